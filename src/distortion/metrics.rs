//! The usual one-number summaries of an error distribution.

use serde::{Deserialize, Serialize};

use super::Distribution;

/// Summaries of the error M, in counts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// P(M > 0).
    pub error_probability: f64,
    /// The mean of M.
    pub mean_absolute: f64,
    /// The root of the mean of M².
    pub rms: f64,
    /// The largest error whose probability a double can hold (above 5e-324).
    pub worst_case: u32,
    /// The mean of value received − value sent. Subtract it to correct an average.
    pub bias: f64,
    /// The error that half of all words do not exceed.
    pub p50: u32,
    /// The same for 90%.
    pub p90: u32,
    /// The same for 99%.
    pub p99: u32,
    /// The same for 99.9%.
    pub p999: u32,
}

impl Metrics {
    /// The distribution of M has lost the error's sign, so the caller supplies `bias`.
    pub(crate) fn new(distribution: &Distribution, bias: f64) -> Self {
        let tail = distribution.tail();
        let [p50, p90, p99, p999] = [0.5, 0.9, 0.99, 0.999].map(|q| distribution.percentile(q));
        Self {
            error_probability: tail[0].min(1.0),
            mean_absolute: tail.iter().sum(),
            rms: Self::rms_of_tail(tail),
            worst_case: distribution.percentile(1.0),
            bias,
            p50,
            p90,
            p99,
            p999,
        }
    }

    /// E[M²] = Σ (2m + 1)·P(M > m), so a bound on the tail bounds the RMS error too.
    pub(crate) fn rms_of_tail(tail: &[f64]) -> f64 {
        tail.iter().zip((1..).step_by(2)).map(|(above, odd): (_, u32)| above * f64::from(odd)).sum::<f64>().sqrt()
    }
}
