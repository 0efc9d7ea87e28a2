//! Logic-analyser captures of an I2C bus: which registers were read, and their words.

mod clock;
mod decoder;
mod export;
mod reads;
mod saleae;
pub(super) mod session;
mod sigrok_text;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use clock::Clock;
pub(super) use export::Export;

use super::container::{self, Archive, Content};
use super::error::{ImportError, Remedy, Result, counted};
use super::log::Tally;
use super::options::check_sample_rate;
use super::text::Lines;
use super::{CaptureOptions, Input, LogOptions, Preview, TableOptions};
use reads::Reads;

/// What a bus capture holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Capture {
    /// Every device and register that was read, by address and register.
    pub targets: Vec<Target>,
    /// The bus clock, if the capture has times.
    pub clock: Option<Clock>,
}

/// The reads of one register of one device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// The 7-bit address.
    pub address: u8,
    /// The first one or two bytes last written to the device; empty if none were.
    pub register: Vec<u8>,
    /// How many reads there were.
    pub reads: u64,
    /// The bytes in the shortest read and in the longest.
    pub bytes: (usize, usize),
    /// Whether the samples come from these reads.
    pub used: bool,
}

impl Target {
    /// The register as `0x3B` or `0x2400`, or `none`.
    pub fn register_name(&self) -> String {
        match self.register.as_slice() {
            [] => "none".to_owned(),
            bytes => bytes.iter().fold("0x".to_owned(), |text, byte| format!("{text}{byte:02X}")),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shortest, longest) = self.bytes;
        let from = if shortest < longest { format!("{shortest} to ") } else { String::new() };
        write!(
            f,
            "address 0x{:02X}, register {}: {} of {from}{}",
            self.address,
            self.register_name(),
            counted(self.reads, "read"),
            counted(longest as u64, "byte"),
        )
    }
}

/// What happens on the bus.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    /// A START and its address.
    Address {
        address: u8,
        read: bool,
    },
    Data(u8),
    Stop,
}

/// Takes each event, with its line if the capture has lines.
type Listener<'a> = &'a mut dyn FnMut(Event, Option<u64>) -> Result<()>;

/// A capture that has been recognised but not yet read.
pub(super) enum Recording<'a, 'b> {
    Export(Export, Lines<'a>),
    Session(&'a mut Archive<'b>),
}

impl Recording<'_, '_> {
    /// Adds the chosen register's words to `tally`.
    pub fn read(self, options: &LogOptions, tally: &mut Tally, preview: &mut Preview) -> Result<()> {
        if !options.table.filters.is_empty() {
            preview.warn("a bus capture has no columns, so the filters are not used");
        }
        let mut reads = Reads::new(&options.capture, tally);
        let clock = self.play(&options.table, &options.capture, &mut |event, line| reads.push(event, line), preview)?;
        reads.finish(clock, tally, preview)
    }

    /// Hands every event to `listen`, and returns the clock.
    fn play(
        self,
        table: &TableOptions,
        options: &CaptureOptions,
        listen: Listener<'_>,
        preview: &mut Preview,
    ) -> Result<Option<Clock>> {
        check_sample_rate(options.sample_rate_hz)?;
        let archive = match self {
            Self::Export(export, lines) => return export.play(lines, table, options, listen, preview),
            Self::Session(archive) => archive,
        };
        preview.describe("sigrok session");
        let session = session::Session::open(archive)?;
        let mut decoder = decoder::Decoder::default();
        let scl = session.logic_channel(options.scl.as_deref().unwrap_or("SCL"))?;
        let sda = session.logic_channel(options.sda.as_deref().unwrap_or("SDA"))?;
        session.changes(archive, [scl, sda], &mut |sample, [scl, sda]| {
            decoder.step(sample, scl, sda).map_or(Ok(()), |event| listen(event, None))
        })?;
        Ok(options.sample_rate_hz.or(session.sample_rate_hz).and_then(|rate| decoder.timing.clock(rate)))
    }
}

/// Measures the clock of a bus capture, whatever its devices send.
///
/// `progress` gets the share done, from 0 to 1, and cancels by returning `false`.
///
/// # Errors
/// If the file is not a capture, or has no times.
pub fn read_clock(
    input: &mut Input<'_>,
    table: &TableOptions,
    options: &CaptureOptions,
    progress: &mut dyn FnMut(f64) -> bool,
) -> std::result::Result<Clock, ImportError> {
    input.metered(progress, |stream, decoders| {
        let mut clock = None;
        container::open(stream, decoders, table, &mut Preview::default(), &mut |content, preview| {
            let recording = match content {
                Content::Session(archive) => Some(Recording::Session(archive)),
                Content::Text(lines) => Export::detect(lines.head()).map(|export| Recording::Export(export, lines)),
                Content::Sheet(_) => None,
            };
            let recording = recording.ok_or_else(|| ImportError::new("this is not a Saleae or sigrok capture"))?;
            clock = recording.play(table, options, &mut |_, _| Ok(()), preview)?;
            Ok(())
        })?;
        clock.ok_or_else(|| ImportError::new("the capture has no timed I2C bytes").remedy(Remedy::SampleRate))
    })
}
