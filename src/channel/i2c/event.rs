//! The probability of one event, such as "the error exceeds m", without the whole distribution.
//!
//! Comparing the error with m is a scan from the top bit: at each slot, a mishap or its absence
//! settles the comparison or leaves it open. A false STOP is the same kind of scan. One pass over the
//! [`Traffic`] gives the probability; a second gives its slope in every slot's risk.

use super::frame::Frame;
use super::table::{ByRun, run_before};
use super::traffic::Traffic;
use crate::distortion::{Linear, Loss};
use crate::layout::Slot;

/// Where one slot leaves the scan. A later variant makes the event more likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    No,
    Open,
    Yes,
}

use Verdict::{No, Open, Yes};

impl Verdict {
    /// The verdict as weights on "the event happened" and "the scan goes on".
    fn weights(self) -> [f64; 2] {
        [f64::from(self == Yes), f64::from(self == Open)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rule {
    mishap: Verdict,
    clean: Verdict,
}

/// The lowest and the highest risks that each slot may have.
pub(crate) type RiskBounds<'a> = [&'a [ByRun<Loss>]; 2];

/// A scan over a frame's slots.
#[derive(Clone, Debug)]
pub(crate) struct Event {
    rules: Vec<Rule>,
    /// Whether the event happened if the scan is still open after the last rule.
    if_open: bool,
}

/// Values at the nodes of a byte's binary tree: the root is at 1, and node n has children 2n, 2n + 1.
type Tree = [f64; 512];

impl Event {
    /// Some slot has a mishap.
    pub fn any(frame: &Frame) -> Self {
        Self { rules: vec![Rule { mishap: Yes, clean: Open }; frame.slots.len()], if_open: false }
    }

    /// Disjoint events whose union is "the error exceeds `m`".
    pub fn exceeds(frame: &Frame, m: u32) -> Vec<Self> {
        let top = frame.word.bits() - 1;
        let rule = |mishap, clean| Rule { mishap, clean };
        let above = [rule(Yes, Open), rule(Open, No)];
        if !frame.word.signed() {
            return vec![Self::scan(frame, m, above[(m >> top & 1) as usize], above, false)];
        }
        if m >> top != 0 {
            return Vec::new();
        }
        // With the sign lost, the error is 2^(L−1) less the other lost bits: they must be at most !m.
        let at_most_complement = [rule(Open, Yes), rule(No, Open)];
        vec![
            Self::scan(frame, m, rule(No, Open), above, false),
            Self::scan(frame, m, rule(Open, No), at_most_complement, true),
        ]
    }

    fn scan(frame: &Frame, m: u32, top: Rule, by_bit_of_m: [Rule; 2], if_open: bool) -> Self {
        let rule = |&slot: &Slot| match slot {
            Slot::Value(0) => top,
            Slot::Value(_) => by_bit_of_m[usize::from(slot.level(frame.word, m))],
            _ => Rule { mishap: Open, clean: Open },
        };
        let mut rules: Vec<Rule> = frame.slots.iter().map(rule).collect();
        // Rules at the end that cannot change the outcome need no scan.
        let opposite = if if_open { No } else { Yes };
        while rules.pop_if(|rule| rule.mishap != opposite && rule.clean != opposite).is_some() {}
        Self { rules, if_open }
    }

    /// The smallest probability that risks within `bounds` can give. With equal bounds it is exact,
    /// and with the bounds swapped it is the largest.
    pub fn least(&self, traffic: &Traffic, bounds: RiskBounds) -> f64 {
        self.values(traffic, bounds)[0][0]
    }

    /// Adds a lower bound that holds for all risks within `bounds`. Case 8s + r is slot s after run r.
    ///
    /// Move the risks from their least-likely ends to their true values one slot at a time, from the
    /// top. Each move adds (change in risk) × P(the scan is open there) × (what a mishap then changes).
    /// The last factor is exact, as later slots have not moved yet; the middle one is bounded below.
    pub fn add_linear(&self, traffic: &Traffic, bounds: RiskBounds, linear: &mut Linear) {
        let values = self.values(traffic, bounds);
        let mut slopes = vec![ByRun::default(); traffic.frame.slots.len()];
        let mut open = vec![1.0];
        for (index, slots) in traffic.frame.bytes().enumerate().take(values.len() - 1) {
            let scan = self.byte(slots.start, slots.len(), bounds);
            let stays_open = scan.stays_open();
            let (mut mass, mut value): (Tree, Tree) = ([0.0; 512], [0.0; 512]);
            let mut next = vec![0.0; traffic.children(index)];
            let deeper = index + 2 < values.len();
            for (edges, &open) in traffic.levels[index].nodes().zip(&open).filter(|&(_, &open)| open > 0.0) {
                for edge in edges {
                    let (leaf, p) = (scan.leaf(edge.byte), open * edge.p);
                    mass[leaf] += p;
                    if deeper {
                        value[leaf] += p * values[index + 1][edge.child as usize];
                        next[edge.child as usize] += p * stays_open[leaf];
                    }
                }
            }
            if !deeper && self.if_open {
                value = mass;
            }
            scan.slopes(&stays_open, mass, value, &mut slopes[slots]);
            open = next;
        }
        linear.least += values[0][0];
        slopes.as_flattened().iter().enumerate().for_each(|(case, &slope)| linear.add_slope(case, slope));
    }

    /// For each node of each level, the event's least probability given that the scan is open there.
    fn values(&self, traffic: &Traffic, bounds: RiskBounds) -> Vec<Vec<f64>> {
        let depth = self.rules.len().div_ceil(8);
        let if_open = f64::from(self.if_open);
        let mut values = vec![vec![if_open]; depth + 1];
        for (index, slots) in traffic.frame.bytes().enumerate().take(depth).rev() {
            let scan = self.byte(slots.start, slots.len(), bounds);
            let (mut yes, open) = scan.outcomes();
            let nodes = traffic.levels[index].nodes();
            values[index] = if index + 1 == depth {
                yes.iter_mut().zip(open).for_each(|(yes, open)| *yes += open * if_open);
                nodes.map(|edges| sum(edges, |edge| edge.p * yes[scan.leaf(edge.byte)])).collect()
            } else {
                let later = &values[index + 1];
                let of_leaf = |leaf: usize, child: u32| yes[leaf] + open[leaf] * later[child as usize];
                nodes.map(|edges| sum(edges, |edge| edge.p * of_leaf(scan.leaf(edge.byte), edge.child))).collect()
            };
        }
        values
    }

    fn byte<'a>(&'a self, first: usize, width: usize, bounds: RiskBounds<'a>) -> ByteScan<'a> {
        let rules = &self.rules[first..self.rules.len().min(first + width)];
        ByteScan { rules, bounds: bounds.map(|risks| &risks[first..]), unscanned: width - rules.len() }
    }
}

/// Sums in four lanes, so that no addition waits for the one before.
#[inline]
fn sum<T>(items: &[T], term: impl Fn(&T) -> f64) -> f64 {
    let (fours, rest) = items.as_chunks::<4>();
    let add = |s: [f64; 4], [a, b, c, d]: &[T; 4]| [s[0] + term(a), s[1] + term(b), s[2] + term(c), s[3] + term(d)];
    let [a, b, c, d] = fours.iter().fold([0.0; 4], add);
    rest.iter().fold((a + b) + (c + d), |total, item| total + term(item))
}

/// The part of a scan that lies in one byte.
struct ByteScan<'a> {
    rules: &'a [Rule],
    bounds: RiskBounds<'a>,
    /// The byte's slots after the last rule.
    unscanned: usize,
}

impl ByteScan<'_> {
    #[inline]
    fn leaf(&self, byte: u8) -> usize {
        (1 << self.rules.len() | usize::from(byte) >> self.unscanned) % 512
    }

    /// The weights of the verdicts on a 1 in `slot`, by run, with the risk at one end of its bounds.
    fn on_one(&self, slot: usize, end: usize) -> ByRun<[f64; 2]> {
        let (mishap, clean) = (self.rules[slot].mishap.weights(), self.rules[slot].clean.weights());
        self.bounds[end][slot].map(|risk| [0, 1].map(|i| risk.lost * mishap[i] + risk.kept * clean[i]))
    }

    /// The end of the slot's bounds at which the event is least likely.
    fn least_end(&self, slot: usize) -> usize {
        usize::from(self.rules[slot].mishap < self.rules[slot].clean)
    }

    /// The nodes at which `slot` is decided, each with the run of ones that leads to it.
    fn nodes(slot: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..1 << slot).map(move |prefix| ((1 << slot | prefix) % 256, run_before(prefix)))
    }

    /// At each node, the probabilities that the event has happened and that the scan is still open.
    fn outcomes(&self) -> (Tree, Tree) {
        let (mut yes, mut open): (Tree, Tree) = ([0.0; 512], [0.0; 512]);
        open[1] = 1.0;
        for (slot, rule) in self.rules.iter().enumerate() {
            let (zero, ones) = (rule.clean.weights(), self.on_one(slot, self.least_end(slot)));
            for (node, run) in Self::nodes(slot) {
                let (so_far, reach) = (yes[node], open[node]);
                (yes[2 * node], open[2 * node]) = (so_far + reach * zero[0], reach * zero[1]);
                (yes[2 * node + 1], open[2 * node + 1]) = (so_far + reach * ones[run][0], reach * ones[run][1]);
            }
        }
        (yes, open)
    }

    /// At each node, a lower bound on the probability that the scan is still open.
    fn stays_open(&self) -> Tree {
        let mut open: Tree = [0.0; 512];
        open[1] = 1.0;
        for (slot, rule) in self.rules.iter().enumerate() {
            let (zero, ones) = (rule.clean.weights(), self.on_one(slot, usize::from(rule.clean == Open)));
            for (node, run) in Self::nodes(slot) {
                (open[2 * node], open[2 * node + 1]) = (open[node] * zero[1], open[node] * ones[run][1]);
            }
        }
        open
    }

    /// Walks from the leaves up. `mass` is the traffic through a node, and `value` the part of it for
    /// which the event happens if the scan is open there.
    fn slopes(&self, open: &Tree, mut mass: Tree, mut value: Tree, slopes: &mut [ByRun<f64>]) {
        for (slot, rule) in self.rules.iter().enumerate().rev() {
            let (zero, ones) = (rule.clean.weights(), self.on_one(slot, self.least_end(slot)));
            let change = [0, 1].map(|i| rule.mishap.weights()[i] - zero[i]);
            for (node, run) in Self::nodes(slot) {
                let worth = |child: usize, [yes, open]: [f64; 2]| yes * mass[child] + open * value[child];
                slopes[slot][run] += open[node] * worth(2 * node + 1, change);
                value[node] = worth(2 * node, zero) + worth(2 * node + 1, ones[run]);
                mass[node] = mass[2 * node] + mass[2 * node + 1];
            }
        }
    }
}
