//! The unit that a trace's column states: `ms`, `time_us`, `I (mA)`.

use crate::import::Column;
use crate::import::table::has_word;
use crate::units::{PREFIXES, shifted};

const SPELT_PREFIXES: [(&str, i32); 2] = [("milli", -3), ("micro", -6)];
const NAMES: [(Unit, &[&str]); 3] = [
    (Unit::Second, &["s", "sec", "second", "seconds"]),
    (Unit::Volt, &["v", "volt", "volts"]),
    (Unit::Ampere, &["a", "amp", "amps", "ampere", "amperes"]),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Second,
    Volt,
    Ampere,
}

impl Unit {
    /// The unit and its prefix's power of ten, from the cells, or else the row of units, or else the name.
    pub fn of(column: &Column, cell_unit: &str) -> Option<(Self, i32)> {
        let name = if ends_in_channel_letter(&column.name) { "" } else { &column.name };
        [cell_unit, &column.unit, name].into_iter().find_map(Self::ending)
    }

    /// How many of this unit one of the column's is; `None` if the column states another unit, or none.
    pub fn size_in(self, column: &Column, cell_unit: &str) -> Option<f64> {
        let (_, power) = Self::of(column, cell_unit).filter(|&(unit, _)| unit == self)?;
        shifted("1", power)
    }

    /// The unit that is the last word of `text`. Headers are often in capitals, so `MS` is milliseconds.
    fn ending(text: &str) -> Option<(Self, i32)> {
        let text = text.to_lowercase();
        let word = text.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?;
        PREFIXES.iter().chain(&SPELT_PREFIXES).find_map(|&(prefix, power)| {
            let name = word.strip_prefix(prefix)?;
            NAMES.iter().find(|(_, names)| names.contains(&name)).map(|&(unit, _)| (unit, power))
        })
    }
}

/// `Channel A` is not in amperes, but `current_A` and `supply (A)` are.
fn ends_in_channel_letter(name: &str) -> bool {
    let last_word = name.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    last_word.eq_ignore_ascii_case("a") && !has_word(name, &["current", "i"])
}
