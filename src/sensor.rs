//! The device that sends the words: how it is addressed, and what its counts mean.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, check_optional, check_range};

/// Facts about a sensor that exports and log imports need. None changes the error model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object")]
#[non_exhaustive]
pub struct Sensor {
    /// The part's name.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// Its 7-bit I2C address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<u8>,
    /// The register at which the read starts. Absent for a sensor that is read after a command.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub register: Option<u8>,
    /// Whether a read leaves the register pointer where it was, so that the next read need not set it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub keeps_pointer: bool,
    /// The scale: counts = (physical value − `offset`) × `counts_per_unit`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counts_per_unit: Option<f64>,
    /// The physical value of 0 counts.
    #[serde(skip_serializing_if = "is_zero")]
    pub offset: f64,
    /// The physical unit, such as `g`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub unit: String,
    /// Reads per second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_rate_hz: Option<f64>,
}

/// Lets design files omit a field that is at its default.
pub(crate) fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Sensor {
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(address @ 0x80..) = self.address {
            let problem = format!("{address} has more than 7 bits; without the read bit it is {}", address >> 1);
            return Err(Error::invalid("sensor.address", problem));
        }
        check_optional("sensor.counts_per_unit", self.counts_per_unit, 1e-15..=1e15)?;
        check_range("sensor.offset", self.offset, -1e15..=1e15)?;
        check_optional("sensor.sample_rate_hz", self.sample_rate_hz, 1e-6..=1e9)
    }
}
