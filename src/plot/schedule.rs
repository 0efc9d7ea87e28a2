//! The plot of a design's setting, bit by bit.

use super::{Axis, Column, Figure, Mark, Series, Tone};
use crate::channel::i2c::Modulator;
use crate::channel::{Channel, Setting};
use crate::design::Design;

/// The resistance at which a code that connects nothing is drawn: well above every other code's.
pub fn open_ohm(modulator: &Modulator) -> f64 {
    10.0 * (0..modulator.code_count()).filter_map(|code| modulator.resistance_ohm(code)).fold(0.0, f64::max)
}

/// The pull-up for each bit, or on other channels its flip probabilities or its state.
/// A design without a setting gives an empty plot.
pub fn schedule(design: &Design) -> Figure {
    let bits = design.word.bits() as usize;
    let x = Axis::named("Bit, most significant first", (0..bits).rev().map(|bit| bit.to_string()));
    let mut figure = match (&design.setting, &design.channel) {
        (Some(Setting::Codes { codes, .. }), Channel::I2c(bus)) => {
            let open = open_ohm(&bus.modulator);
            let ohms = |code| bus.modulator.resistance_ohm(code).unwrap_or(open);
            let y = Axis {
                floor: Some(codes.iter().fold(ohms(bus.nominal_code), |low, &code| low.min(ohms(code))) / 2.0),
                ..Axis::new("Pull-up", "Ω").log().with_zero()
            };
            let y = Axis { names: vec![(open, "open".into())], ..y };
            tunable(Figure::new("Schedule", x, y), "Pull-up", codes.iter().map(|&code| ohms(code)))
                .with(Series::level("Nominal", ohms(bus.nominal_code), (-0.5, bits as f64 - 0.5)).toned(Tone::Muted))
        }
        (Some(Setting::Codes { codes, .. }), _) => tunable(
            Figure::new("Schedule", x, Axis::counts("State").with_zero()),
            "State",
            codes.iter().map(|&code| code.into()),
        ),
        (Some(Setting::Flips { p_down, p_up }), _) => {
            Figure::new("Schedule", x, Axis::new("Flip probability", "").with_zero())
                .with(Series::new("1 read as 0", Mark::Bars, by_bit(p_down.iter().copied())))
                .with(Series::new("0 read as 1", Mark::Dots, by_bit(p_up.iter().copied())).toned(Tone::Hue(1)))
        }
        (None, _) => return Figure::new("Schedule", x, Axis::default()),
    };
    let column = |index| Column { from: index as f64 - 0.5, to: index as f64 + 0.5, index, note: String::new() };
    figure.columns = (0..bits).map(column).collect();
    let values: Vec<_> = figure.series[0].points.iter().map(|point| figure.y.format(point.1)).collect();
    figure.summary = format!("{}, from the most significant bit down: {}.", figure.series[0].name, values.join(", "));
    figure
}

/// Adds bars with a handle on each.
fn tunable(figure: Figure, name: &str, values: impl Iterator<Item = f64> + Clone) -> Figure {
    figure.with(Series::new(name, Mark::Bars, by_bit(values.clone()))).with(Series::new(
        "",
        Mark::Handles,
        by_bit(values),
    ))
}

fn by_bit(values: impl Iterator<Item = f64>) -> impl Iterator<Item = (f64, f64)> {
    (0..).map(f64::from).zip(values)
}
