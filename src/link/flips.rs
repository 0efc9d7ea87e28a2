//! Quick judgements on a channel whose bits flip independently.

use std::sync::OnceLock;

use super::{Check, Limit, Link};
use crate::distortion::{Flip, FlipBounds, Linear, Moments, PrefixTree};

/// A link on a bit-flip or states channel.
pub(crate) struct FlipLink<'a> {
    pub link: &'a Link<'a>,
    pub tree: PrefixTree,
    moments: OnceLock<Moments>,
}

impl<'a> FlipLink<'a> {
    pub fn new(link: &'a Link<'a>) -> Self {
        Self { link, tree: PrefixTree::new(&link.source), moments: OnceLock::new() }
    }

    /// The limit that the flips break by the most.
    pub fn violation(&self, flips: &[Flip]) -> Option<Check> {
        let limits = self.link.first_limits();
        let checks = if self.link.scannable() && limits.iter().all(|(limit, _)| matches!(limit, Limit::Tail(_))) {
            self.link.tightest_tail(|m| self.tree.least(m, [flips, flips])).into_iter().collect()
        } else {
            self.link.evaluate_flips(flips).checks
        };
        Check::tightest(checks).filter(|check| !check.holds())
    }

    /// Whether every setting within `bounds` breaks the limit. It may miss that, but never invents it.
    pub fn rules_out(&self, (limit, allowed): (Limit, f64), bounds: FlipBounds) -> bool {
        let ceiling = limit.ceiling(allowed);
        match limit {
            Limit::Tail(m) => self.tree.least(m, bounds) > ceiling,
            _ => self.linear(limit, bounds).iter().any(|linear| linear.least > ceiling),
        }
    }

    /// Linear lower bounds on what [`Limit::ceiling`] limits. Case 2i + x is bit i sent as x.
    pub fn linear(&self, limit: Limit, bounds: FlipBounds) -> Vec<Linear> {
        if let Limit::Tail(m) = limit {
            return vec![self.tree.linear(m, bounds)];
        }
        let [low, high] = bounds.map(|flips| flips.iter().flat_map(|flip| [flip.up, flip.down]).collect::<Vec<_>>());
        limit.of_moments(self.moments.get_or_init(|| Moments::of_flips(&self.link.source)), [&low, &high])
    }
}
