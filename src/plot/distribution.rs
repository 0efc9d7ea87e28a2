//! The plots of what is sent, and of how far off it arrives.

use super::{Axis, Figure, Mark, Series, Tone, reduce};
use crate::budget::TailLimit;
use crate::design::Design;
use crate::distortion::Distribution;
use crate::source::Source;
use crate::units::short;

/// The most bars in the plot of a source.
const SOURCE_BARS: i64 = 2048;
/// A budget with more points than this is a curve, not a few handles.
const MOST_HANDLES: usize = 16;
const ERROR: &str = "Error (counts)";

/// The probability of each value that the design's source sends, over the values that it lists.
/// Where many values share a bar, the bar is their largest.
pub fn source(design: &Design) -> Figure {
    let (word, mixture) = (design.word, design.source.mixture(design.word));
    let values = || mixture.seen.iter().map(|&(pattern, p)| (i64::from(word.value(pattern)), p));
    let low = values().map(|value| value.0).min().unwrap_or(word.min().into());
    let high = values().map(|value| value.0).max().unwrap_or(word.max().into());
    let width = (high - low) / SOURCE_BARS + 1;
    let mut bars: Vec<_> = (low..=high).step_by(width as usize).map(|value| (value as f64, mixture.floor())).collect();
    for (value, p) in values() {
        let bar = &mut bars[((value - low) / width) as usize].1;
        *bar = bar.max(p + mixture.floor());
    }
    let summary = match design.source {
        Source::Uniform => format!("Every value from {low} to {high} is equally likely."),
        Source::Histogram { .. } => format!("{} different values from {low} to {high}.", mixture.seen.len()),
    };
    let name = if design.source_label.is_empty() { "Source" } else { &design.source_label };
    Figure::new("Values sent", Axis::counts("Value (counts)"), Axis::new("Probability", "").with_zero())
        .with(Series::new(name, Mark::Bars, bars))
        .summarised(summary)
}

/// P(M = m), up to the largest error that is likely enough to show.
pub fn pmf(distribution: &Distribution) -> Figure {
    let pmf = distribution.pmf();
    let summary = format!(
        "A word arrives exactly with probability {}, and 99% are within {} counts.",
        short(pmf[0]),
        distribution.percentile(0.99)
    );
    let shown = &pmf[..pmf.len().min(distribution.percentile(1.0 - 1e-13).max(7) as usize + 1)];
    Figure::new("Size of errors", Axis::counts(ERROR).log(), Axis::new("Probability", "").log())
        .with(Series::new("P(error = m)", Mark::Bars, reduce(shown)))
        .summarised(summary)
}

/// P(M > m) against the design's budget. `band` is from [`Design::tail_band`], given [`reduce`].
pub fn tail(design: &Design, distribution: &Distribution, band: Option<[Vec<(f64, f64)>; 2]>) -> Figure {
    let (tail, curve) = (reduce(distribution.tail()), design.budget.curve(design.word));
    let last = distribution.tail().len() as u32 - 1;
    let corners: &[(u32, f64)] = match &design.budget.tail {
        TailLimit::Steps { points } if points.len() <= MOST_HANDLES => points,
        _ => &[],
    };
    let mut places: Vec<u32> = match corners {
        [] => tail.iter().map(|point| point.0 as u32).collect(),
        _ => corners.iter().map(|corner| corner.0.min(last)).chain([0, last]).collect(),
    };
    places.sort_unstable();
    places.dedup();
    let limit: Vec<_> = places.into_iter().map(|m| (f64::from(m), curve.at(m))).collect();

    // The axis reaches below the strictest limit, and far enough that the tail shows at all.
    let any_error = band.as_ref().map_or(&tail, |band| &band[1])[0].1;
    let lowest = limit.iter().map(|point| point.1).chain([any_error]).filter(|&p| p > 0.0).fold(0.01, f64::min);
    let y = Axis { floor: Some(lowest / 100.0), ..Axis::new("P(larger error)", "").log().with_zero() };
    let x = Axis { range: Some((0.0, last.into())), ..Axis::counts(ERROR).log() };
    let at = |&(m, p): &(u32, f64)| {
        format!("beyond {m}, {} of {} allowed", short(distribution.tail()[m.min(last) as usize]), short(p))
    };
    let summary = match corners {
        [] => format!("The probability of any error is {}, of {} allowed.", short(tail[0].1), short(curve.at(0))),
        _ => format!("The probability of an error {}.", corners.iter().map(at).collect::<Vec<_>>().join("; ")),
    };

    let mut figure = Figure::new("Error against budget", x, y).summarised(summary);
    if let Some([low, high]) = band {
        figure = figure
            .with(Series::new("Within tolerances", Mark::Steps, low).up_to(high.into_iter().map(|point| point.1)));
    }
    figure
        .with(Series::new("This design", Mark::Steps, tail))
        .with(Series::new("Budget", Mark::Steps, limit).toned(Tone::Limit).dashed())
        .with(Series::new("", Mark::Handles, corners.iter().map(|&(m, p)| (m.into(), p))).toned(Tone::Limit))
}
