//! The paper's bus, and buses that follow the I2C specification (NXP UM10204).

use serde::{Deserialize, Serialize};

use super::{Dcp, I2c, Modulator, Ranges};

/// A speed mode of the I2C specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SpeedMode {
    /// Up to 100 kHz.
    Standard,
    /// Up to 400 kHz.
    Fast,
    /// Up to 1 MHz.
    FastPlus,
}

impl SpeedMode {
    /// Every mode, slowest first.
    pub const ALL: &[Self] = &[Self::Standard, Self::Fast, Self::FastPlus];

    /// The false-STOP limit that goes with [`I2c::specification`]: one word in a million.
    pub const FALSE_STOP: f64 = 1e-6;

    /// The slowest mode that allows `clock_hz`.
    pub fn for_clock(clock_hz: f64) -> Option<Self> {
        Self::ALL.iter().copied().find(|mode| clock_hz <= mode.clock_hz())
    }

    /// The specification's name for it.
    pub fn name(self) -> &'static str {
        ["Standard-mode", "Fast-mode", "Fast-mode Plus"][self as usize]
    }

    /// The highest clock frequency.
    pub fn clock_hz(self) -> f64 {
        [100e3, 400e3, 1e6][self as usize]
    }

    /// The longest rise from 30% to 70% of the supply.
    pub fn rise_time_s(self) -> f64 {
        [1000e-9, 300e-9, 120e-9][self as usize]
    }

    /// The current that every device can sink at 0.4 V.
    pub fn sink_current_a(self) -> f64 {
        [3e-3, 3e-3, 20e-3][self as usize]
    }

    /// The shortest SCL low time, and that time less the data set-up time, as shares of a slot.
    fn scl_low_and_sample_at(self) -> (f64, f64) {
        [(0.47, 0.445), (0.52, 0.48), (0.5, 0.45)][self as usize]
    }
}

impl I2c {
    /// The bus of the paper's tail plots, with its 10 kΩ potentiometer.
    ///
    /// It is optimistic: it samples at the end of the slot against half the supply, with no
    /// tolerances. Its errors come from the divider that the pull-up forms with `off_ohm`.
    pub fn paper() -> Self {
        Self {
            supply_v: 2.5,
            clock_hz: 200e3,
            capacitance_f: 100e-12,
            noise_v: 0.02,
            threshold_v: 1.25,
            on_ohm: 16.0,
            off_ohm: Some(3940.0),
            internal_pullup_ohm: None,
            sample_at: 1.0,
            scl_low: 0.5,
            data_valid_s: 0.0,
            leakage_a: 0.0,
            modulator: Modulator::Dcp(Dcp::new(256, 10e3, 0.0)),
            nominal_code: 50,
            ranges: Ranges::default(),
        }
    }

    /// A 3.3 V bus of 100 pF at the mode's highest clock, whose errors come from a slow rise.
    ///
    /// SDA must pass 0.7 of the supply one set-up time before SCL rises. The ranges let a receiver
    /// switch anywhere from 0.3 to 0.7 of the supply, and a potentiometer be off by 20%. The nominal
    /// code is the weakest that meets the mode's rise time.
    pub fn specification(mode: SpeedMode) -> Self {
        let (scl_low, sample_at) = mode.scl_low_and_sample_at();
        let (capacitance_f, wiper_ohm, full_scale_ohm) = (100e-12, 70.0, 100e3);
        let largest_ohm = mode.rise_time_s() / (libm::log(7.0 / 3.0) * capacitance_f);
        Self {
            supply_v: 3.3,
            clock_hz: mode.clock_hz(),
            capacitance_f,
            threshold_v: 2.31,
            on_ohm: if mode == SpeedMode::FastPlus { 20.0 } else { 50.0 },
            off_ohm: None,
            sample_at,
            scl_low,
            modulator: Modulator::Dcp(Dcp::new(256, full_scale_ohm, wiper_ohm)),
            nominal_code: ((largest_ohm - wiper_ohm) / full_scale_ohm * 255.0) as u32,
            ranges: Ranges { threshold_v: Some([0.99, 2.31]), resistance_scale: Some([0.8, 1.2]), ..Ranges::default() },
            ..Self::paper()
        }
    }
}
