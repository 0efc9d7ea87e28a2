//! The bus clock, as the median over the bytes of a capture.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::units::si;

/// The clock of a captured bus.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clock {
    /// The clock rate.
    pub rate_hz: f64,
    /// The share of a period for which SCL is low, if the capture has SCL's edges.
    pub low_share: Option<f64>,
    /// The rate comes from the spacing of whole bytes, so pauses between bytes make it read low.
    pub from_byte_spacing: bool,
}

impl Clock {
    /// Why the rate should be checked before a design relies on it, if it should.
    pub fn caveat(self) -> Option<&'static str> {
        self.from_byte_spacing.then_some(
            "the export has only the times of bytes, so pauses between them make the clock read low; \
             a design for too slow a clock is optimistic",
        )
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rate = si(self.rate_hz, "Hz");
        match self.low_share {
            Some(share) => write!(f, "{rate}, low for {:.0}% of a period", share * 100.0),
            None if self.from_byte_spacing => write!(f, "at least {rate}, from the spacing of bytes"),
            None => f.write_str(&rate),
        }
    }
}

/// One period and one low share for each of the first bytes.
#[derive(Default)]
pub(super) struct Timing {
    periods: Vec<f64>,
    low_shares: Vec<f64>,
    pub from_byte_spacing: bool,
}

impl Timing {
    const BYTES_KEPT: usize = 100_000;

    pub fn add(&mut self, period: f64, low_share: Option<f64>) {
        if self.periods.len() < Self::BYTES_KEPT && period > 0.0 {
            self.periods.push(period);
            self.low_shares.extend(low_share);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.periods.is_empty()
    }

    /// The clock, given how many of the periods' units make a second.
    pub fn clock(mut self, ticks_per_s: f64) -> Option<Clock> {
        let rate_hz = ticks_per_s / median(&mut self.periods)?;
        let low_share = median(&mut self.low_shares);
        let clock = Clock { rate_hz, low_share, from_byte_spacing: self.from_byte_spacing };
        (rate_hz.is_finite() && rate_hz > 0.0).then_some(clock)
    }
}

fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
