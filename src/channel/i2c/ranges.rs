//! Tolerances on the bus's parameters.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use super::{FARADS, I2c, Modulator, VOLTS};
use crate::error::{Error, Result, check_range};
use crate::units::{plain, short, si};

/// A parameter that may have a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Parameter {
    /// The supply voltage.
    SupplyV,
    /// The bus capacitance.
    CapacitanceF,
    /// The noise.
    NoiseV,
    /// The receiver's threshold.
    ThresholdV,
    /// A factor on the modulator's resistance.
    ResistanceScale,
}

impl Parameter {
    /// Every parameter.
    pub const ALL: &[Self] =
        &[Self::SupplyV, Self::CapacitanceF, Self::NoiseV, Self::ThresholdV, Self::ResistanceScale];

    /// Its name in a design file.
    pub fn field(self) -> &'static str {
        ["supply_v", "capacitance_f", "noise_v", "threshold_v", "resistance_scale"][self as usize]
    }

    /// A value of it in words, such as `supply 3.3 V`.
    pub fn describe(self, value: f64) -> String {
        match self {
            Self::SupplyV => format!("supply {}", si(value, "V")),
            Self::CapacitanceF => format!("capacitance {}", si(value, "F")),
            Self::NoiseV => format!("noise {}", si(value, "V")),
            Self::ThresholdV => format!("threshold {}", si(value, "V")),
            Self::ResistanceScale => format!("resistance ×{}", short(value)),
        }
    }
}

/// One value for each [`Parameter`], which indexes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Corner {
    /// The supply voltage.
    pub supply_v: f64,
    /// The bus capacitance, without the modulator's.
    pub capacitance_f: f64,
    /// The noise.
    pub noise_v: f64,
    /// The receiver's threshold.
    pub threshold_v: f64,
    /// The factor on the modulator's resistance.
    pub resistance_scale: f64,
}

/// A [low, high] pair for each parameter that varies. Each varies independently of the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an object of [low, high] pairs")]
#[non_exhaustive]
pub struct Ranges {
    /// The supply voltage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply_v: Option<[f64; 2]>,
    /// The bus capacitance, without the modulator's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacitance_f: Option<[f64; 2]>,
    /// The noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise_v: Option<[f64; 2]>,
    /// The receiver's threshold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold_v: Option<[f64; 2]>,
    /// The factor on the modulator's resistance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resistance_scale: Option<[f64; 2]>,
}

macro_rules! index_by_parameter {
    ($type:ty, $output:ty) => {
        impl Index<Parameter> for $type {
            type Output = $output;

            fn index(&self, parameter: Parameter) -> &$output {
                let Self { supply_v, capacitance_f, noise_v, threshold_v, resistance_scale } = self;
                [supply_v, capacitance_f, noise_v, threshold_v, resistance_scale][parameter as usize]
            }
        }

        impl IndexMut<Parameter> for $type {
            fn index_mut(&mut self, parameter: Parameter) -> &mut $output {
                match parameter {
                    Parameter::SupplyV => &mut self.supply_v,
                    Parameter::CapacitanceF => &mut self.capacitance_f,
                    Parameter::NoiseV => &mut self.noise_v,
                    Parameter::ThresholdV => &mut self.threshold_v,
                    Parameter::ResistanceScale => &mut self.resistance_scale,
                }
            }
        }
    };
}

index_by_parameter!(Corner, f64);
index_by_parameter!(Ranges, Option<[f64; 2]>);

impl fmt::Display for Corner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = Parameter::ALL.iter().map(|&parameter| parameter.describe(self[parameter])).collect();
        f.write_str(&parts.join(", "))
    }
}

impl Ranges {
    /// Whether no parameter varies.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn check(&self) -> Result<()> {
        for &parameter in Parameter::ALL {
            let Some([low, high]) = self[parameter] else { continue };
            let allowed = match parameter {
                Parameter::CapacitanceF => FARADS,
                Parameter::ResistanceScale => 1e-3..=1e3,
                _ => VOLTS,
            };
            check_range(parameter.field(), low, allowed.clone())?;
            check_range(parameter.field(), high, allowed)?;
            if low > high {
                let problem = format!("[{}, {}] must run from low to high", plain(low), plain(high));
                return Err(Error::invalid(parameter.field(), problem));
            }
        }
        Ok(())
    }
}

impl I2c {
    /// The stated values of the parameters.
    pub fn stated(&self) -> Corner {
        let Self { supply_v, capacitance_f, noise_v, threshold_v, .. } = *self;
        Corner { supply_v, capacitance_f, noise_v, threshold_v, resistance_scale: 1.0 }
    }

    /// The lowest and the highest value of each parameter.
    pub fn extremes(&self) -> [Corner; 2] {
        [0, 1].map(|end| {
            let mut corner = self.stated();
            for &parameter in Parameter::ALL {
                corner[parameter] = self.ranges[parameter].map_or(corner[parameter], |range| range[end]);
            }
            corner
        })
    }

    /// The same bus with its parameters at `corner`, and no ranges.
    pub fn at(&self, corner: Corner) -> Self {
        let Corner { supply_v, capacitance_f, noise_v, threshold_v, resistance_scale } = corner;
        let mut bus = Self { supply_v, capacitance_f, noise_v, threshold_v, ranges: Ranges::default(), ..self.clone() };
        match &mut bus.modulator {
            Modulator::Dcp(dcp) => {
                dcp.full_scale_ohm *= resistance_scale;
                dcp.wiper_ohm *= resistance_scale;
            }
            Modulator::Bank(bank) => bank.resistors_ohm.iter_mut().for_each(|ohms| *ohms *= resistance_scale),
        }
        bus
    }
}
