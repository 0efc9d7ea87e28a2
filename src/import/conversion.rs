//! Scales for logs in physical units, from a sensor's own scale.

use super::LogOptions;
use super::error::{ImportError, list};
use crate::Sensor;

/// A unit's spellings, and the `size` and `zero` with which base = value × size + zero.
type Unit = (&'static [&'static str], f64, f64);

const STANDARD_GRAVITY: f64 = 9.806_65;

/// Units that convert into each other.
const FAMILIES: [&[Unit]; 5] = [
    &[(&["g"], 1.0, 0.0), (&["mg"], 1e-3, 0.0), (&["m/s²", "m/s2", "m/s^2"], 1.0 / STANDARD_GRAVITY, 0.0)],
    &[(&["°C", "C", "degC"], 1.0, 0.0), (&["°F", "F", "degF"], 5.0 / 9.0, -160.0 / 9.0), (&["K"], 1.0, -273.15)],
    &[(&["V"], 1.0, 0.0), (&["mV"], 1e-3, 0.0), (&["µV", "uV"], 1e-6, 0.0)],
    &[(&["°/s", "deg/s", "dps"], 1.0, 0.0), (&["rad/s"], 180.0 / std::f64::consts::PI, 0.0)],
    &[(&["Pa"], 1.0, 0.0), (&["hPa", "mbar"], 100.0, 0.0), (&["kPa"], 1e3, 0.0)],
];

fn find(family: &[Unit], name: &str) -> Option<Unit> {
    family.iter().copied().find(|(names, ..)| names.iter().any(|n| n.eq_ignore_ascii_case(name.trim())))
}

fn family(unit: &str) -> &'static [Unit] {
    FAMILIES.into_iter().find(|family| find(family, unit).is_some()).unwrap_or(&[])
}

/// The units in which a log of `sensor` can be read. None, if the sensor has no scale.
pub fn units_of(sensor: &Sensor) -> Vec<String> {
    match family(&sensor.unit) {
        _ if sensor.counts_per_unit.is_none() || sensor.unit.is_empty() => Vec::new(),
        [] => vec![sensor.unit.clone()],
        family => family.iter().map(|(names, ..)| names[0].to_owned()).collect(),
    }
}

impl LogOptions {
    /// Sets the scale and offset for a log of `sensor` whose values are in `unit`.
    ///
    /// # Errors
    /// If `unit` is not among [`units_of`] the sensor.
    pub fn convert(&mut self, unit: &str, sensor: &Sensor) -> Result<(), ImportError> {
        let Some(counts_per_unit) = sensor.counts_per_unit else {
            return Err(ImportError::new("the sensor has no scale with which to convert units"));
        };
        let family = family(&sensor.unit);
        let (size, zero) = match (find(family, unit), find(family, &sensor.unit)) {
            (Some((_, size, zero)), Some((_, own_size, own_zero))) => (size / own_size, (zero - own_zero) / own_size),
            _ if unit.trim().eq_ignore_ascii_case(&sensor.unit) => (1.0, 0.0),
            _ => {
                let units = list(units_of(sensor));
                return Err(ImportError::new(format!("the sensor does not measure \"{unit}\"; its units are {units}")));
            }
        };
        (self.scale, self.offset) = (Some(counts_per_unit * size), (sensor.offset - zero) / size);
        Ok(())
    }
}
