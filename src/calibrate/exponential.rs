//! The least-squares fit of V(t) = level − depth · e^(−t/τ).

use super::line_through;

pub(super) struct Exponential {
    pub level_v: f64,
    pub depth_v: f64,
    pub tau_s: f64,
    /// The root-mean-square residual.
    pub residual_v: f64,
}

impl Exponential {
    /// Searches τ within a factor of 8 of `guess_s`. For each τ the rest is a straight-line fit.
    pub fn fit(points: &[(f64, f64)], guess_s: f64) -> Self {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let at = |log_tau: f64| Self::with_tau(points, guess_s * log_tau.exp());
        let (mut low, mut high) = (-(8f64.ln()), 8f64.ln());
        let mut inner = low + GOLDEN * (high - low);
        let mut best = at(inner);
        for _ in 0..28 {
            let mirror = low + high - inner;
            let other = at(mirror);
            let worse = if other.residual_v < best.residual_v {
                best = other;
                std::mem::replace(&mut inner, mirror)
            } else {
                mirror
            };
            if worse < inner { low = worse } else { high = worse }
        }
        best
    }

    fn with_tau(points: &[(f64, f64)], tau_s: f64) -> Self {
        let decayed: Vec<(f64, f64)> = points.iter().map(|&(t, v)| ((-t / tau_s).exp(), v)).collect();
        let (slope, level_v) = line_through(decayed.iter().copied());
        let squares: f64 = decayed.iter().map(|(x, v)| (level_v + slope * x - v).powi(2)).sum();
        Self { level_v, depth_v: -slope, tau_s, residual_v: (squares / points.len() as f64).sqrt() }
    }
}
