//! Designs to start from. None holds a result: each is solved when it is opened.

pub mod sources;

use vdb_explorer::parts::SensorPreset;
use vdb_explorer::{Bank, Budget, Channel, Design, I2c, Modulator, Source, SpeedMode, State, States, Word};

use crate::jobs::paper;
use sources::Synthetic;

pub struct Example {
    pub name: &'static str,
    /// What it shows.
    pub lesson: &'static str,
    build: fn() -> Design,
}

impl Example {
    pub fn design(&self) -> Design {
        let mut design = (self.build)();
        design.name = self.name.into();
        design
    }
}

pub static ALL: [Example; 5] = [
    Example {
        name: "Pulse sensor",
        lesson: "10 bits on a Fast-mode bus, through four switched resistors",
        build: || on_fast_bus(&sources::PULSE, word(10, false), [(7, 0.3), (15, 0.01), (63, 1e-6)]),
    },
    Example {
        name: "Accelerometer",
        lesson: "14 signed bits, where the sign needs the most care",
        build: || accelerometer(&sources::ACCELEROMETER[0]),
    },
    Example {
        name: "The paper's bus",
        lesson: "Errors from a divider that sags to the threshold",
        build: || {
            design(
                &sources::UNIFORM,
                word(8, false),
                Budget::steps([(3, 0.3), (8, 0.02), (24, 1e-5)]),
                Channel::I2c(I2c::paper()),
            )
        },
    },
    Example {
        name: "Bit flips",
        lesson: "The paper's abstract channel and its search",
        build: paper::flips::search_design,
    },
    Example {
        name: "SPI link",
        lesson: "Any channel, from a table of states (synthetic here)",
        build: || {
            design(
                &sources::PULSE,
                word(12, false),
                Budget::steps([(7, 0.05), (63, 1e-3), (511, 1e-6)]),
                Channel::States(states()),
            )
        },
    },
];

/// The design that a first visit opens on.
pub fn first() -> Design {
    ALL[0].design()
}

/// A made-up link whose swing can be lowered. Its benefit is the share of switching energy saved.
pub fn states() -> States {
    let rows =
        [("1.8 V", 0.0, 0.0), ("1.5 V", 1e-7, 0.31), ("1.2 V", 2e-4, 0.56), ("1.0 V", 8e-3, 0.69), ("0.8 V", 0.1, 0.8)];
    let state = |(name, p, benefit): (&str, f64, f64)| {
        let mut state = State::new(p, p / 4.0, benefit);
        state.name = name.into();
        state
    };
    States::new(rows.map(state).into())
}

pub fn accelerometer(axis: &Synthetic) -> Design {
    let mut design = on_fast_bus(axis, word(14, true), [(40, 0.2), (80, 1e-3), (400, 1e-6)]);
    if let Some(preset) = SensorPreset::find("MMA8451Q") {
        (design.sensor, design.layout) = (Some(preset.sensor()), Some(preset.layout()));
    }
    design
}

fn on_fast_bus(source: &Synthetic, word: Word, points: [(u32, f64); 3]) -> Design {
    let mut bus = I2c::specification(SpeedMode::Fast);
    // Four 1% resistors, each behind a pin of 6 pF and some ohms. Together they meet the mode's rise time.
    let mut bank = Bank::new([100e3, 24e3, 11e3, 4.7e3]);
    bank.capacitance_f = 24e-12;
    bus.modulator = Modulator::Bank(bank);
    (bus.nominal_code, bus.ranges.resistance_scale) = (0b1111, Some([0.99, 1.03]));
    let mut design = design(source, word, Budget::steps(points), Channel::I2c(bus));
    design.budget.false_stop = Some(SpeedMode::FALSE_STOP);
    design
}

fn design(source: &Synthetic, word: Word, budget: Budget, channel: Channel) -> Design {
    let mut design = Design::new(word, Source::Uniform, budget, channel);
    source.feed(&mut design);
    design
}

fn word(bits: u32, signed: bool) -> Word {
    Word::new(bits, signed).expect("the examples' words have 1 to 24 bits")
}

#[cfg(test)]
mod tests {
    use wasm_bindgen_test::wasm_bindgen_test;

    use super::*;

    #[wasm_bindgen_test]
    fn every_synthetic_source_fits_every_word() {
        for (bits, signed) in [(1, false), (1, true), (8, true), (24, false), (24, true)] {
            for (index, source) in sources::ALL.into_iter().enumerate() {
                let design = on_fast_bus(source, word(bits, signed), [(0, 0.5); 3]);
                assert_eq!((design.check(), sources::index_of(&design)), (Ok(()), Some(index)));
            }
        }
    }
}
