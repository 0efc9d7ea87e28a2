//! The text exports of logic analysers, line by line to bus events.

use super::clock::Timing;
use super::{Clock, Event, Listener, saleae, sigrok_text};
use crate::import::error::{ImportError, Remedy, Result, quoted_list};
use crate::import::text::{Line, Lines};
use crate::import::{CaptureOptions, Preview, Skip, TableOptions};

pub(super) const MOST_BUSES: usize = 16;

/// A text export's format.
pub(in crate::import) enum Export {
    Saleae(Box<saleae::Table>),
    Sigrok,
}

/// What one line of an export says.
#[derive(Default)]
pub(super) struct Record {
    /// The analyser's or decoder's name.
    pub bus: String,
    /// Addresses are as written, which may include the read bit.
    pub events: Vec<Event>,
    /// When a data byte starts, in seconds.
    pub start_s: Option<f64>,
    /// How many samples the eight bits of a data byte take.
    pub samples: Option<f64>,
}

impl Export {
    pub fn detect(head: &[Line]) -> Option<Self> {
        let saleae =
            head.iter().take(20).find_map(saleae::Table::from_header).map(|table| Self::Saleae(Box::new(table)));
        saleae.or_else(|| head.iter().any(|line| sigrok_text::is_annotation(&line.text)).then_some(Self::Sigrok))
    }

    pub(super) fn play(
        mut self,
        mut lines: Lines<'_>,
        table: &TableOptions,
        options: &CaptureOptions,
        listen: Listener<'_>,
        preview: &mut Preview,
    ) -> Result<Option<Clock>> {
        preview.describe(match &self {
            Self::Saleae(table) => table.name(),
            Self::Sigrok => "sigrok's decoded I2C",
        });
        let shift = u8::from(self.has_eight_bit_addresses(lines.head()));
        if shift == 1 {
            preview.describe("8-bit addresses, shown here as 7-bit ones");
        }
        let (mut line, mut timing, mut last_start) = (Line::default(), Timing::default(), None);
        // In an archive, the part has already chosen the file.
        let chosen = table.part.as_deref().filter(|_| preview.parts.is_empty());
        let mut buses = Vec::new();
        while lines.next(&mut line)? {
            let record = match self.parse(&line) {
                Err(_) if !line.ended => {
                    preview.skip(Skip::Cut, line.number, || line.text.clone());
                    continue;
                }
                record => record.map_err(|error| error.at(line.number))?,
            };
            if !record.events.is_empty() && !buses.contains(&record.bus) && buses.len() < MOST_BUSES {
                buses.push(record.bus.clone());
            }
            if record.events.is_empty() || chosen.is_some_and(|bus| bus != record.bus) {
                continue;
            }
            for mut event in record.events {
                if let Event::Address { address, .. } = &mut event {
                    *address = seven_bits(*address >> shift, line.number)?;
                    last_start = None;
                }
                listen(event, Some(line.number))?;
            }
            if let (Some(start), Some(before)) = (record.start_s, last_start) {
                timing.add((start - before) / 9.0, None);
                timing.from_byte_spacing = true;
            }
            last_start = record.start_s;
            record.samples.into_iter().for_each(|samples| timing.add(samples / 8.0, None));
        }
        check_one_bus(buses, chosen, preview)?;
        Ok(match (self, options.sample_rate_hz) {
            (Self::Saleae(_), _) => timing.clock(1.0),
            (Self::Sigrok, Some(rate)) => timing.clock(rate),
            (Self::Sigrok, None) if timing.is_empty() => None,
            (Self::Sigrok, None) => {
                preview.describe("sample numbers, which give the clock if the sample rate is stated");
                None
            }
        })
    }

    fn parse(&mut self, line: &Line) -> Result<Record> {
        match self {
            _ if line.skip().is_some() => Ok(Record::default()),
            Self::Saleae(table) => table.parse(line),
            Self::Sigrok => sigrok_text::parse(&line.text),
        }
    }

    /// Analysers can show the address with its read bit. Then reads are odd and writes even.
    fn has_eight_bit_addresses(&mut self, head: &[Line]) -> bool {
        let events = head.iter().filter_map(|line| self.parse(line).ok()).flat_map(|record| record.events);
        let addresses: Vec<(u8, bool)> = events
            .filter_map(|event| match event {
                Event::Address { address, read } => Some((address, read)),
                _ => None,
            })
            .collect();
        if let Self::Saleae(table) = self {
            table.rewind();
        }
        let pairs_up = addresses.windows(2).any(|pair| !pair[0].1 && pair[1] == (pair[0].0 | 1, true));
        addresses.iter().any(|&(address, _)| address > 0x7F)
            || (pairs_up && addresses.iter().all(|&(address, read)| (address & 1 == 1) == read))
    }
}

fn seven_bits(address: u8, line: u64) -> Result<u8> {
    let problem = || ImportError::new(format!("the address 0x{address:02X} has more than 7 bits")).at(line);
    (address <= 0x7F).then_some(address).ok_or_else(problem)
}

/// Two buses in one export would interleave their bytes.
fn check_one_bus(buses: Vec<String>, chosen: Option<&str>, preview: &mut Preview) -> Result<()> {
    match (&buses[..], chosen) {
        ([only], Some(wanted)) if only != wanted => {
            return Err(ImportError::new(format!("it holds one bus, which is not named \"{wanted}\"")));
        }
        ([] | [_], _) => return Ok(()),
        _ => {}
    }
    preview.parts.clone_from(&buses);
    if buses.iter().any(|bus| Some(bus.as_str()) == chosen) {
        return Ok(());
    }
    let names = quoted_list(&buses);
    Err(ImportError::new(format!("it holds several buses; choose one of {names}")).remedy(Remedy::Part(buses)))
}
