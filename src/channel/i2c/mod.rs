//! An I2C bus whose SDA pull-up is switched for each bit.

pub(crate) mod circuit;
pub(crate) mod envelope;
pub(crate) mod event;
pub(crate) mod frame;
mod modulator;
pub(crate) mod noise;
mod presets;
mod ranges;
pub(crate) mod table;
pub(crate) mod traffic;
mod transient;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub use modulator::{Bank, Dcp, Modulator};
pub use presets::SpeedMode;
pub use ranges::{Corner, Parameter, Ranges};
pub use transient::{Transient, TransientSlot};

use crate::error::{Error, Result, check_optional, check_range};
use crate::sensor::is_zero;
use crate::units::{plain, si};

// Far wider than any real bus, yet narrow enough that no formula overflows.
const VOLTS: RangeInclusive<f64> = 1e-9..=1e3;
const FARADS: RangeInclusive<f64> = 1e-18..=1e-3;
const OHMS: RangeInclusive<f64> = 1e-6..=1e18;

/// The electrical model of SDA. A slot lasts one clock period and begins as SCL falls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct I2c {
    /// The pull-up's supply.
    pub supply_v: f64,
    /// The SCL frequency.
    pub clock_hz: f64,
    /// The capacitance on SDA, without the modulator's own.
    pub capacitance_f: f64,
    /// The standard deviation of the Gaussian noise on SDA.
    pub noise_v: f64,
    /// The level above which the receiver reads a 1.
    pub threshold_v: f64,
    /// The resistance with which a device pulls SDA low.
    pub on_ohm: f64,
    /// A permanent path from SDA to ground.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub off_ohm: Option<f64>,
    /// A permanent pull-up beside the modulator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub internal_pullup_ohm: Option<f64>,
    /// When the receiver samples, as a share of the slot.
    pub sample_at: f64,
    /// How long SCL stays low, as a share of the slot.
    pub scl_low: f64,
    /// How long the sensor keeps the previous bit after SCL falls.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub data_valid_s: f64,
    /// A constant current that the pins draw from SDA while it is above ground.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub leakage_a: f64,
    /// The switchable pull-up.
    pub modulator: Modulator,
    /// The code of reliable operation, used for addresses and ACKs.
    pub nominal_code: u32,
    /// Tolerances over which the budget must hold.
    #[serde(default, skip_serializing_if = "Ranges::is_empty")]
    pub ranges: Ranges,
}

impl I2c {
    /// The fewest slots for which the modulator must hold a code. It is 1 for a part that keeps up.
    pub fn hold_slots(&self) -> u32 {
        // A write that takes exactly one slot must not round up to two.
        ((self.modulator.write_s() * self.clock_hz * (1.0 - 1e-12)).ceil() as u32).clamp(1, 1 << 20)
    }

    /// Whether a new code takes effect within its own slot. If not, the next ACK would not get the
    /// nominal pull-up, so the code may not change at all.
    pub fn responds_within_slot(&self) -> bool {
        self.modulator.response_s() * self.clock_hz < 1.0
    }

    /// The level of a 0 under `code`.
    pub fn low_level_v(&self, code: u32) -> f64 {
        let circuit = circuit::Circuit::new(self);
        circuit.low_v(circuit.pull_up(&self.modulator, code))
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_range("supply_v", self.supply_v, VOLTS)?;
        check_range("clock_hz", self.clock_hz, 1e-3..=1e10)?;
        check_range("capacitance_f", self.capacitance_f, FARADS)?;
        check_range("noise_v", self.noise_v, VOLTS)?;
        check_range("threshold_v", self.threshold_v, VOLTS)?;
        if self.threshold_v >= self.supply_v {
            let problem = format!("{} is not below supply_v ({})", plain(self.threshold_v), plain(self.supply_v));
            return Err(Error::invalid("threshold_v", problem));
        }
        check_range("on_ohm", self.on_ohm, OHMS)?;
        check_optional("off_ohm", self.off_ohm, OHMS)?;
        check_optional("internal_pullup_ohm", self.internal_pullup_ohm, OHMS)?;
        check_range("sample_at", self.sample_at, 1e-6..=1.0)?;
        check_range("scl_low", self.scl_low, 1e-6..=1.0)?;
        check_range("leakage_a", self.leakage_a, 0.0..=1.0)?;
        check_range("data_valid_s", self.data_valid_s, 0.0..=1e3)?;
        let latest_s = self.sample_at.min(self.scl_low) / self.clock_hz;
        if self.data_valid_s >= latest_s {
            let (delay, latest) = (plain(self.data_valid_s), si(latest_s, "s"));
            let problem = format!("{delay} is too late: SDA is sampled or SCL rises after {latest}");
            return Err(Error::invalid("data_valid_s", problem));
        }
        self.modulator.check().map_err(|error| error.under("modulator"))?;
        self.modulator.check_code("nominal_code", self.nominal_code)?;
        self.ranges.check().map_err(|error| error.under("ranges"))
    }
}
