//! Measurements with their fits drawn over them.

use super::{Axis, Figure, Mark, Series, Tone};
use crate::calibrate::{EdgeFit, NoiseFit, Plateaus, PowerComparison};
use crate::import::Trace;
use crate::units::si;

const CURVE_POINTS: u32 = 200;
const LOG_POINTS: usize = 1000;

fn curve((from, to): (f64, f64), y: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, f64)> {
    let xs = (0..=CURVE_POINTS).map(move |step| from + (to - from) * f64::from(step) / f64::from(CURVE_POINTS));
    xs.map(move |x| (x, y(x)))
}

fn ascending(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

/// The rising edges on top of each other, and the fitted exponential.
pub fn edge_fit(fit: &EdgeFit) -> Figure {
    let points = ascending(fit.points.clone());
    let end_s = points.last().map_or(fit.tau_s, |point| point.0);
    let (level, tau) = (si(fit.high_v, "V"), si(fit.tau_s, "s"));
    Figure::new(
        "Rising edges",
        Axis::new("Time since the edge began", "s").with_zero(),
        Axis::new("SDA", "V").with_zero(),
    )
    .with(Series::new("Samples", Mark::Dots, points).toned(Tone::Muted))
    .with(Series::new("Fit", Mark::Line, curve((0.0, end_s), |time_s| fit.volts_at(time_s))))
    .summarised(format!("{} edges rise to {level} with a time constant of {tau}.", fit.edges))
}

/// The histogram of a steady level's noise, and the fitted Gaussian.
pub fn noise_fit(fit: &NoiseFit) -> Figure {
    let bars = fit.histogram.iter().map(|&(volts, density)| (volts - fit.mean_v, density));
    let reach = (-4.0 * fit.noise_v, 4.0 * fit.noise_v);
    let gaussian = curve(reach, |volts| fit.density(fit.mean_v + volts));
    let x = Axis::new(format!("Distance from the mean of {}", si(fit.mean_v, "V")), "V");
    Figure::new("Noise", x, Axis::new("Density per volt", "").with_zero())
        .with(Series::new("Samples", Mark::Bars, bars).toned(Tone::Muted))
        .with(Series::new("Gaussian", Mark::Line, gaussian))
        .summarised(format!("{} samples with a standard deviation of {}.", fit.samples, si(fit.noise_v, "V")))
}

/// Supply-current logs end to end, with the level and the baseline found for each plateau.
pub fn current_logs(logs: &[(Trace, Plateaus)]) -> Figure {
    let stride = logs.iter().map(|(trace, _)| trace.values().len()).sum::<usize>().div_ceil(LOG_POINTS).max(1);
    let (mut current, mut levels, mut baselines, mut start) = (Vec::new(), Vec::new(), Vec::new(), 1);
    for (trace, found) in logs {
        for (index, chunk) in trace.values().chunks(stride).enumerate() {
            let mean = chunk.iter().map(|&value| f64::from(value)).sum::<f64>() / chunk.len() as f64;
            current.push(((start + index * stride + chunk.len() / 2) as f64, mean));
        }
        for plateau in &found.plateaus {
            let middle = (start + plateau.samples.start.midpoint(plateau.samples.end - 1)) as f64;
            levels.push((middle, plateau.current_a));
            baselines.push((middle, plateau.baseline_a));
        }
        start += trace.values().len();
    }
    Figure::new("Supply current", Axis::counts("Point"), Axis::new("Current", "A"))
        .summarised(format!("{} plateaus in {} points.", levels.len(), start - 1))
        .with(Series::new("Log", Mark::Line, current).toned(Tone::Muted))
        .with(Series::new("Plateau", Mark::Dots, levels))
        .with(Series::new("Baseline", Mark::Dots, baselines).toned(Tone::Hue(1)))
}

/// Each plateau's power against its pull-up, beside the model.
pub fn power_comparison(comparison: &PowerComparison) -> Figure {
    let PowerComparison { points, curve, rest_w } = comparison;
    let measured = ascending(points.iter().map(|point| (point.pullup_ohm, point.measured_w)).collect());
    let raised = curve.iter().map(|&(ohms, watts)| (ohms, watts + rest_w));
    Figure::new("Power against pull-up", Axis::new("Pull-up", "Ω").log(), Axis::new("Power", "W").with_zero())
        .with(Series::new("Model of SDA", Mark::Line, curve.iter().copied()).toned(Tone::Hue(1)))
        .with(Series::new("Model and a constant", Mark::Line, raised).toned(Tone::Muted).dashed())
        .with(Series::new("Measured", Mark::Dots, measured))
        .summarised(format!("The plateaus draw {} more than the model of SDA, on average.", si(*rest_w, "W")))
}
