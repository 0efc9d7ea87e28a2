//! A scan within one byte, for all of the byte's values at once.

use super::RiskBounds;
use super::lanes::Lanes;
use super::rule::Rule;
use super::rule::Verdict::Open;
use crate::channel::i2c::table::{ByRun, run_before};

/// Values at the nodes of a byte's binary tree: the root is at 1, and node n has children 2n, 2n + 1.
type Tree<T = f64> = [T; 512];

/// The part of a scan that lies in one byte.
pub(super) struct ByteScan<'a> {
    pub rules: &'a [Rule],
    pub bounds: RiskBounds<'a>,
    /// The byte's slots after the last rule.
    pub unscanned: usize,
}

impl ByteScan<'_> {
    #[inline]
    pub fn leaf(&self, byte: u8) -> usize {
        (1 << self.rules.len() | usize::from(byte) >> self.unscanned) % 512
    }

    /// The weights of the verdicts on a 1 in `slot`, by run, with the risk at one end of its bounds.
    fn on_one(&self, slot: usize, end: usize) -> ByRun<[f64; 2]> {
        self.bounds[end][slot].map(|risk| self.rules[slot].weights(risk))
    }

    /// The nodes at which `slot` is decided, each with the run of ones that leads to it.
    fn nodes(slot: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..1 << slot).map(move |prefix| ((1 << slot | prefix) % 256, run_before(prefix)))
    }

    /// At each node, the probabilities that the event has happened and that the scan is still open.
    pub fn outcomes(&self) -> (Tree, Tree) {
        let (mut yes, mut open): (Tree, Tree) = ([0.0; 512], [0.0; 512]);
        open[1] = 1.0;
        for (slot, rule) in self.rules.iter().enumerate() {
            let (zero, ones) = (rule.clean.weights(), self.on_one(slot, rule.least_end()));
            for (node, run) in Self::nodes(slot) {
                let (so_far, reach) = (yes[node], open[node]);
                (yes[2 * node], open[2 * node]) = (so_far + reach * zero[0], reach * zero[1]);
                (yes[2 * node + 1], open[2 * node + 1]) = (so_far + reach * ones[run][0], reach * ones[run][1]);
            }
        }
        (yes, open)
    }

    /// At each node, the probability that the scan is still open.
    pub fn stays_open(&self) -> Tree<Lanes> {
        let mut open = [Lanes::default(); 512];
        open[1] = Lanes::ONE;
        for (slot, rule) in self.rules.iter().enumerate() {
            let [at_least_end, lowest] =
                [rule.least_end(), usize::from(rule.clean == Open)].map(|end| self.on_one(slot, end));
            let ones: ByRun<Lanes> = std::array::from_fn(|run| Lanes([at_least_end[run][1], lowest[run][1]]));
            let zero = rule.clean.weights()[1];
            for (node, run) in Self::nodes(slot) {
                (open[2 * node], open[2 * node + 1]) = (open[node] * zero, open[node] * ones[run]);
            }
        }
        open
    }

    /// Walks from the leaves up. `mass` is the traffic through a node, and `value` the part of it for
    /// which the event happens if the scan is open there.
    pub fn slopes(
        &self,
        open: &Tree<Lanes>,
        mass: &mut Tree<Lanes>,
        value: &mut Tree<Lanes>,
        slopes: &mut [ByRun<Lanes>],
    ) {
        for (slot, rule) in self.rules.iter().enumerate().rev() {
            let (zero, ones) = (rule.clean.weights(), self.on_one(slot, rule.least_end()));
            let change = [0, 1].map(|i| rule.mishap.weights()[i] - zero[i]);
            for (node, run) in Self::nodes(slot) {
                let worth = |child: usize, [yes, open]: [f64; 2]| mass[child] * yes + value[child] * open;
                slopes[slot][run] += open[node] * worth(2 * node + 1, change);
                value[node] = worth(2 * node, zero) + worth(2 * node + 1, ones[run]);
                mass[node] = mass[2 * node] + mass[2 * node + 1];
            }
        }
    }
}
