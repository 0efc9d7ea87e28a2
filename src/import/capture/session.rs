//! A sigrok session (`.sr`): an archive of metadata and chunks of raw samples.

use std::io::Read;

use crate::import::container::{Archive, member};
use crate::import::error::{ImportError, Remedy, Result, excerpt, list};
use crate::import::typed;

/// A channel's number, from 1, and its name.
type Channel = (usize, String);

#[derive(Default)]
pub(in crate::import) struct Session {
    pub sample_rate_hz: Option<f64>,
    pub analog: Vec<Channel>,
    logic: Vec<Channel>,
    logic_file: String,
    /// Bytes in one sample of all logic channels.
    unit_size: usize,
}

impl Session {
    pub fn open(archive: &mut Archive<'_>) -> Result<Self> {
        let mut metadata = Vec::new();
        member(archive, "metadata")?.take(1 << 20).read_to_end(&mut metadata).map_err(ImportError::unreadable)?;
        let mut session = Self { unit_size: 1, ..Self::default() };
        let metadata = String::from_utf8_lossy(&metadata);
        let first_device = metadata.lines().take_while(|line| line.trim() != "[device 2]");
        for (key, value) in first_device.filter_map(|line| line.split_once('=')) {
            let (key, value) = (key.trim(), value.trim());
            let channel = |kind| {
                let number = key.strip_prefix(kind)?.parse().ok().filter(|&number| number > 0)?;
                Some((number, value.to_owned()))
            };
            session.logic.extend(channel("probe"));
            session.analog.extend(channel("analog"));
            match key {
                "samplerate" => session.sample_rate_hz = typed::parse(value, "Hz").ok().filter(|&rate| rate > 0.0),
                "capturefile" => session.logic_file = value.to_owned(),
                "unitsize" => session.unit_size = value.parse().unwrap_or(0),
                _ => {}
            }
        }
        Ok(session)
    }

    /// The bit of the logic channel with this name, or with this word in its name.
    pub fn logic_channel(&self, name: &str) -> Result<usize> {
        let has_word =
            |channel: &str| channel.split(|c: char| !c.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(name));
        let mut found: Vec<&Channel> = self.logic.iter().filter(|(_, n)| n.eq_ignore_ascii_case(name)).collect();
        if found.is_empty() {
            found.extend(self.logic.iter().filter(|(_, channel)| has_word(channel)));
        }
        match found[..] {
            [(number, _)] if self.unit_size <= 64 && *number <= self.unit_size * 8 => Ok(number - 1),
            [_] => Err(ImportError::new("the session's metadata is damaged: unitsize does not fit the channels")),
            _ if self.logic.is_empty() => Err(ImportError::new("the session has no logic channels")),
            _ => {
                let names = list(self.logic.iter().map(|(_, name)| excerpt(name)));
                let message = format!("no one channel is named \"{}\"; the channels are {names}", excerpt(name));
                Err(ImportError::new(message).remedy(Remedy::Channels))
            }
        }
    }

    /// Calls `change` with the sample number and both levels, at the start and whenever one changes.
    pub fn changes(
        &self,
        archive: &mut Archive<'_>,
        bits: [usize; 2],
        change: &mut dyn FnMut(u64, [bool; 2]) -> Result<()>,
    ) -> Result<()> {
        let (mut number, mut last) = (0, None);
        read_samples(archive, &self.logic_file, self.unit_size, &mut |samples| {
            for sample in samples.chunks_exact(self.unit_size) {
                let levels = bits.map(|bit| sample[bit / 8] >> (bit % 8) & 1 == 1);
                if last.replace(levels) != Some(levels) {
                    change(number, levels)?;
                }
                number += 1;
            }
            Ok(())
        })
    }

    /// Calls `take` with each value of an analog channel.
    pub fn analog_values(
        archive: &mut Archive<'_>,
        channel: usize,
        take: &mut dyn FnMut(f32) -> Result<()>,
    ) -> Result<()> {
        read_samples(archive, &format!("analog-1-{channel}"), 4, &mut |samples| {
            samples.as_chunks().0.iter().try_for_each(|bytes| take(f32::from_le_bytes(*bytes)))
        })
    }
}

/// Streams whole samples from the member `stem`, or from `stem-1`, `stem-2` and so on.
fn read_samples(
    archive: &mut Archive<'_>,
    stem: &str,
    sample_bytes: usize,
    take: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let exists = |name: &String| archive.index_for_name(name).is_some();
    let mut names: Vec<String> = (1..).map(|chunk| format!("{stem}-{chunk}")).take_while(exists).collect();
    if names.is_empty() {
        names.push(stem.to_owned());
    }
    let mut buffer = Vec::new();
    for name in names {
        let mut chunk = member(archive, &name)?;
        while (&mut chunk).take(1 << 16).read_to_end(&mut buffer).map_err(ImportError::unreadable)? > 0 {
            let whole = buffer.len() - buffer.len() % sample_bytes;
            take(&buffer[..whole])?;
            buffer.drain(..whole);
        }
    }
    Ok(())
}
