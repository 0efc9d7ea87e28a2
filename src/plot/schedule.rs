//! The plot of a design's setting, bit by bit.

use super::{Axis, Column, Figure, Mark, Series, Tone};
use crate::channel::i2c::Modulator;
use crate::channel::{I2c, Setting};
use crate::design::Design;

/// The resistance at which a code that connects nothing is drawn: a power of ten, so that it has a
/// tick, well above every other code's.
pub fn open_ohm(modulator: &Modulator) -> f64 {
    let largest = (0..modulator.code_count()).filter_map(|code| modulator.resistance_ohm(code)).fold(1.0, f64::max);
    10f64.powi((5.0 * largest).log10().ceil() as i32)
}

/// The pull-up for each bit, or on other channels its flip probabilities or its state.
/// A design without a setting gives an empty plot.
pub fn schedule(design: &Design) -> Figure {
    let bits = design.word.bits() as usize;
    let x = Axis::named("Bit, most significant first", (0..bits).rev().map(|bit| bit.to_string()));
    let (y, series) = match (&design.setting, design.channel.i2c()) {
        (Some(Setting::Codes { codes, .. }), Some(bus)) => pull_ups(bus, codes),
        (Some(Setting::Codes { codes, .. }), None) => {
            (Axis::counts("State").with_zero(), tunable("State", codes.iter().map(|&code| code.into())))
        }
        (Some(Setting::Flips { p_down, p_up }), _) => {
            let falls = Series::new("1 read as 0", Mark::Bars, by_bit(p_down.iter().copied()));
            let rises = Series::new("0 read as 1", Mark::Dots, by_bit(p_up.iter().copied())).toned(Tone::Hue(1));
            (Axis::new("Flip probability", "").with_zero(), vec![falls, rises])
        }
        (None, _) => return Figure::new("Schedule", x, Axis::default()),
    };
    let column = |(index, &(at, value)): (usize, &(f64, f64))| {
        let note = y.name_of(value).unwrap_or_default().into();
        Column { from: at - 0.5, to: at + 0.5, index, note }
    };
    let columns = series[0].points.iter().enumerate().map(column).collect();
    let values: Vec<_> = series[0].points.iter().map(|point| y.format(point.1)).collect();
    let summary = format!("{}, from the most significant bit down: {}.", series[0].name, values.join(", "));
    Figure { title: "Schedule".into(), summary, x, y, series, columns }
}

fn pull_ups(bus: &I2c, codes: &[u32]) -> (Axis, Vec<Series>) {
    let open = open_ohm(&bus.modulator);
    let ohms = |code: &u32| bus.modulator.resistance_ohm(*code).unwrap_or(open);
    let nominal = ohms(&bus.nominal_code);
    let floor = Some(codes.iter().map(ohms).fold(nominal, f64::min) / 2.0);
    let y = Axis { floor, names: vec![(open, "open".into())], ..Axis::new("Pull-up", "Ω").log().with_zero() };
    let mut series = tunable("Pull-up", codes.iter().map(ohms));
    series.push(Series::level("Nominal", nominal, (-0.5, codes.len() as f64 - 0.5)).toned(Tone::Hue(1)));
    (y, series)
}

/// Bars with a handle on each.
fn tunable(name: &str, values: impl Iterator<Item = f64> + Clone) -> Vec<Series> {
    vec![Series::new(name, Mark::Bars, by_bit(values.clone())), Series::new("", Mark::Handles, by_bit(values))]
}

fn by_bit(values: impl Iterator<Item = f64>) -> impl Iterator<Item = (f64, f64)> {
    (0..).map(f64::from).zip(values)
}
