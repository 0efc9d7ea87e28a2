//! The one table from which every file is written.

use super::driver::Driver;
use super::read::{PlacedWord, Read};
use super::text::MADE_BY;
use crate::channel::{Channel, I2c};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::parts::describe;
use crate::units::si;

const MAX_SENSORS: usize = 8;

pub struct Table<'a> {
    /// The first design's. The others have the same modulator.
    pub channel: &'a Channel,
    pub nominal: u32,
    pub driver: Driver,
    pub reads: Vec<Read<'a>>,
    pub warnings: Vec<String>,
}

impl<'a> Table<'a> {
    pub fn new(designs: &'a [Design]) -> Result<Self> {
        if !(1..=MAX_SENSORS).contains(&designs.len()) {
            return Err(Error::Unsupported(format!(
                "a bundle takes 1 to {MAX_SENSORS} designs, not {}",
                designs.len()
            )));
        }
        let mut reads = Vec::new();
        for (index, design) in designs.iter().enumerate() {
            let read = Read::new(design, index).and_then(|read| read.check_beside(&reads).map(|()| read));
            reads.push(read.map_err(|error| match designs.len() {
                1 => error,
                _ => Error::Unsupported(format!("design {}: {error}", index + 1)),
            })?);
        }
        let channel = &designs[0].channel;
        let nominal = channel.nominal_code().expect("a read has codes");
        let (driver, driver_warnings) = Driver::choose(channel, &reads);
        let mut warnings = Vec::new();
        for warning in reads.iter().flat_map(|read| &read.warnings).chain(&driver_warnings) {
            if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        Ok(Self { channel, nominal, driver, reads, warnings })
    }

    pub fn within_budget(&self) -> bool {
        self.reads.iter().all(|read| read.violations.is_empty())
    }

    pub fn bus(&self) -> Option<&I2c> {
        self.channel.i2c()
    }

    pub fn code_bits(&self) -> u32 {
        self.channel.code_count().next_power_of_two().ilog2().max(1)
    }

    /// The resistance at `code`, unless nothing is connected or the channel states none.
    pub fn ohms(&self, code: u32) -> Option<f64> {
        self.bus()?.modulator.resistance_ohm(code)
    }

    pub fn first_word(&self) -> &PlacedWord {
        &self.reads[0].words[0]
    }

    /// Every word, with the index of its read.
    pub fn words(&self) -> impl Iterator<Item = (usize, &PlacedWord)> {
        self.reads.iter().enumerate().flat_map(|(sensor, read)| read.words.iter().map(move |word| (sensor, word)))
    }

    /// The lines that open every file: what made it, and whether that is within budget.
    pub fn origin(&self) -> Vec<String> {
        let mut lines = vec![format!("{MADE_BY}. Simulated only; never tried on a board.")];
        lines.push(match self.bus() {
            Some(bus) => {
                let (clock, supply) = (si(bus.clock_hz, "Hz"), si(bus.supply_v, "V"));
                format!("Bus: I2C at {clock} and {supply}, with {}.", describe(&bus.modulator))
            }
            None => format!("Channel: a table of {} states.", self.channel.code_count()),
        });
        for read in &self.reads {
            let verdict = if read.violations.is_empty() { "within budget." } else { "OVER BUDGET:" };
            lines.push(format!("Design {}: {} word, {verdict}", read.title(), read.design.word));
            lines.extend(read.violations.iter().map(|violation| format!("  {violation}")));
        }
        lines
    }

    /// [`Self::origin`] as comment lines, and a blank line.
    pub fn banner(&self, comment: &str) -> String {
        self.origin().iter().map(|line| format!("{comment} {line}\n")).chain(["\n".to_owned()]).collect()
    }
}
