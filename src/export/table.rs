//! The one table from which every file is written.

use super::driver::Driver;
use super::text::quoted;
use crate::channel::{Channel, I2c};
use crate::design::{BurstItem, Design};
use crate::error::{Error, Result};
use crate::link::Evaluation;
use crate::parts::{describe, objections};
use crate::units::si;

const MAX_SENSORS: usize = 8;
/// A sensor's table has room for 255 slots.
const MAX_BYTES: usize = 28;
/// Reserved by the I2C specification, so a design without an address adapts no real device.
const NO_ADDRESS: u8 = 0x03;

pub struct Table<'a> {
    /// The first design's. The others have the same modulator.
    pub channel: &'a Channel,
    pub nominal: u32,
    pub driver: Driver,
    pub reads: Vec<Read<'a>>,
    pub warnings: Vec<String>,
}

/// One sensor's read.
pub struct Read<'a> {
    pub design: &'a Design,
    pub file_name: String,
    pub address: u8,
    pub register: Option<u8>,
    pub keeps_pointer: bool,
    /// The code of every slot in the order sent, nine to a byte.
    pub slots: Vec<u32>,
    pub words: Vec<PlacedWord>,
    /// The limits that the design breaks, as sentences.
    pub violations: Vec<String>,
    warnings: Vec<String>,
}

/// A word, and the number of bytes before it in its read.
pub struct PlacedWord {
    pub design: Design,
    pub offset: usize,
    /// What to add to an average of received values, in counts.
    pub mean_correction: f32,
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
        let mut lines = vec![format!(
            "Made by VDB Explorer {}. Simulated only; never tried on a board.",
            env!("CARGO_PKG_VERSION")
        )];
        lines.push(match self.bus() {
            Some(bus) => {
                format!(
                    "Bus: I2C at {} and {}, with {}.",
                    si(bus.clock_hz, "Hz"),
                    si(bus.supply_v, "V"),
                    describe(&bus.modulator)
                )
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

impl<'a> Read<'a> {
    fn new(design: &'a Design, index: usize) -> Result<Self> {
        let Some(nominal) = design.channel.nominal_code() else {
            let problem = "a bit_flip channel has error probabilities but no modulator codes, so there is no \
                           hardware to export; use an i2c or a states channel";
            return Err(Error::Unsupported(problem.to_owned()));
        };
        let bytes = design.wire_codes()?;
        let evaluation = design.evaluate()?;
        let words = place_words(design, &evaluation)?;
        let sensor = design.sensor.clone().unwrap_or_default();
        let mut warnings: Vec<_> =
            [&evaluation].into_iter().chain(&evaluation.burst).flat_map(|word| word.warnings.clone()).collect();
        if sensor.address.is_none() {
            warnings.push(format!(
                "The design names no I2C address, so vdb_top listens for the reserved {NO_ADDRESS:#04x} and adapts \
                 nothing. Choose a sensor or set sensor.address."
            ));
        }
        warnings.extend(objections(design)?);
        Ok(Self {
            design,
            file_name: if index == 0 { "vdb_design.json".to_owned() } else { format!("vdb_design_{}.json", index + 1) },
            address: sensor.address.unwrap_or(NO_ADDRESS),
            register: sensor.register,
            keeps_pointer: sensor.keeps_pointer,
            slots: bytes.into_iter().take(MAX_BYTES).flat_map(|byte| byte.into_iter().chain([nominal])).collect(),
            words,
            violations: evaluation.violations().map(ToString::to_string).collect(),
            warnings,
        })
    }

    /// The design's name and file, safe in any comment.
    pub fn title(&self) -> String {
        match self.design.name.as_str() {
            "" => self.file_name.clone(),
            name => format!("{} ({})", quoted(name), self.file_name),
        }
    }

    /// The controller's pointer setting: {keeps its pointer, any register, register}.
    pub fn pointer(&self) -> u32 {
        u32::from(self.keeps_pointer) << 9 | self.register.map_or(1 << 8, u32::from)
    }

    /// Requires that this read can share a bus and a controller with `earlier` ones.
    fn check_beside(&self, earlier: &[Read]) -> Result<()> {
        let Some(first) = earlier.first() else { return Ok(()) };
        if let Some(field) = first_difference(&first.design.channel, &self.design.channel) {
            return Err(Error::invalid(field, "differs from the first design's, but sensors on one bus share it"));
        }
        if [first, self].iter().any(|read| read.address == NO_ADDRESS) {
            return Err(Error::invalid("sensor.address", "is needed in every design, to tell the sensors apart"));
        }
        let clashes = |other: &Read| {
            other.address == self.address && other.register.zip(self.register).is_none_or(|(a, b)| a == b)
        };
        match earlier.iter().position(clashes) {
            Some(other) => {
                let problem = format!(
                    "{:#04x} is also design {}'s, and no register tells their reads apart",
                    self.address,
                    other + 1
                );
                Err(Error::invalid("sensor.address", problem))
            }
            None => Ok(()),
        }
    }
}

impl PlacedWord {
    /// The schedule, most significant bit first.
    pub fn codes(&self) -> &[u32] {
        self.design.setting.as_ref().and_then(|setting| setting.codes()).expect("a read is solved")
    }
}

fn place_words(design: &Design, evaluation: &Evaluation) -> Result<Vec<PlacedWord>> {
    let mut words = design.words().into_iter().zip([evaluation].into_iter().chain(&evaluation.burst));
    let (mut placed, mut offset) = (Vec::new(), 0);
    for item in [None].into_iter().chain(design.burst.iter().map(Some)) {
        match item {
            Some(BurstItem::Status { bytes }) => offset += *bytes as usize,
            Some(BurstItem::Crc) => offset += 1,
            Some(BurstItem::Word(_)) | None => {
                let (design, evaluation) = words.next().expect("one design for each word");
                let end = offset + design.wire_layout().bytes as usize;
                if end > MAX_BYTES {
                    let problem =
                        format!("a word ends at byte {end} of the read, but the controller's table holds {MAX_BYTES}");
                    return Err(Error::invalid("burst", problem));
                }
                // C compilers warn of a literal that is too small for a float.
                let correction = Some(-evaluation.metrics.bias as f32).filter(|counts| counts.is_normal());
                placed.push(PlacedWord { design, offset, mean_correction: correction.unwrap_or(0.0) });
                offset = end;
            }
        }
    }
    Ok(placed)
}

/// The first field that belongs to the whole bus and is not the same in both channels.
fn first_difference(a: &Channel, b: &Channel) -> Option<&'static str> {
    let (Some(a), Some(b)) = (a.i2c(), b.i2c()) else { return (a != b).then_some("channel") };
    let fields = [
        ("channel.modulator", a.modulator == b.modulator),
        ("channel.clock_hz", a.clock_hz == b.clock_hz),
        ("channel.supply_v", a.supply_v == b.supply_v),
        ("channel.capacitance_f", a.capacitance_f == b.capacitance_f),
        ("channel.nominal_code", a.nominal_code == b.nominal_code),
    ];
    fields.into_iter().find(|&(_, same)| !same).map(|(field, _)| field)
}
