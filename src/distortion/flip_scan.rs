//! One point of the tail under independent flips, without the whole distribution.
//!
//! Scan from the top bit. With k bits to go, the error so far is s·2^k and the rest is smaller than
//! 2^k, so whether the error exceeds m is still open only if |s| is ⌊m/2^k⌋ or one more: four states.
//! The scan runs over a tree of the source's prefixes, so it costs the number of distinct words.

use super::{Flip, Linear, Move, worst_word};
use crate::source::{Mixture, mass};

/// The four open states, then the two settled ones.
type States = [f64; 6];
const NO: usize = 4;
const YES: usize = 5;
/// The state of s = 0 before the top bit.
const START: usize = 2;

/// For a sent 0 and a sent 1: its probability after this prefix, and the node that it leads to.
type Node = [(f64, u32); 2];

/// The lowest and the highest probabilities of each bit.
pub(crate) type FlipBounds<'a> = [&'a [Flip]; 2];

/// The source's prefixes, bit by bit. Node 0 of each level is the uniform share.
pub(crate) struct PrefixTree {
    levels: Vec<Vec<Node>>,
    /// The probability of each node of the first level.
    roots: Vec<f64>,
    signed: bool,
}

impl PrefixTree {
    pub fn new(source: &Mixture) -> Self {
        let mut groups: Vec<&[(u32, f64)]> = source.seen.chunks(source.seen.len().max(1)).collect();
        let roots = [source.uniform].into_iter().chain(groups.iter().map(|group| mass(group))).collect();
        let level = |shift: u32| {
            let mut children = Vec::new();
            let mut nodes = vec![[(0.5, 0); 2]];
            for group in &groups {
                let halves = group.split_at(group.partition_point(|&(pattern, _)| pattern >> shift & 1 == 0));
                nodes.push(<[_; 2]>::from(halves).map(|half| {
                    if half.is_empty() || shift == 0 {
                        return (mass(half) / mass(group), 0);
                    }
                    children.push(half);
                    (mass(half) / mass(group), children.len() as u32)
                }));
            }
            groups = children;
            nodes
        };
        let levels = (0..source.word.bits()).rev().map(level).collect();
        Self { levels, roots, signed: source.word.signed() }
    }

    /// The number of nodes, to which the cost of a scan is proportional.
    pub fn size(&self) -> usize {
        self.levels.iter().map(Vec::len).sum()
    }

    /// A lower bound on P(M > m) for all flips within `bounds`. With equal bounds it is exact.
    ///
    /// It lets each node pick the end of each interval that suits it, which no real setting can beat.
    pub fn least(&self, m: u32, bounds: FlipBounds) -> f64 {
        let (mut later, mut values) = (vec![AT_THE_END], Vec::new());
        for index in (0..self.levels.len()).rev() {
            self.fill_values(index, m, bounds, &later, &mut values);
            std::mem::swap(&mut later, &mut values);
        }
        self.total(&later)
    }

    /// A linear lower bound on P(M > m). Case 2i + x is bit i sent as x.
    ///
    /// The true probability is [`PrefixTree::least`] plus, at each node, the chance of being there
    /// times what the real flip probability loses against the best end. That chance is bounded below.
    pub fn linear(&self, m: u32, bounds: FlipBounds) -> Linear {
        let mut values = vec![vec![AT_THE_END]; self.levels.len() + 1];
        for index in (0..self.levels.len()).rev() {
            let (this, later) = values.split_at_mut(index + 1);
            self.fill_values(index, m, bounds, &later[0], &mut this[index]);
        }
        let mut linear = Linear { least: self.total(&values[0]), ..Linear::zero(2 * self.levels.len()) };
        let mut reach: Vec<States> =
            self.roots.iter().map(|&p| std::array::from_fn(|s| if s == START { p } else { 0.0 })).collect();
        for (index, nodes) in self.levels.iter().enumerate() {
            let (step, later) = (self.step(index, m, bounds), &values[index + 1]);
            let mut next = vec![States::default(); later.len()];
            for (node, reach) in nodes.iter().zip(&reach) {
                for (sent, &(p, child)) in node.iter().enumerate().filter(|(_, edge)| edge.0 > 0.0) {
                    let ([low, high], child) = (step.p[sent], child as usize);
                    for (state, reach) in reach[..NO].iter().enumerate().filter(|(_, reach)| **reach > 0.0) {
                        let (kept, flipped) = (step.kept[state], step.flipped[sent][state]);
                        linear.add_slope(2 * index + sent, reach * p * (later[child][flipped] - later[child][kept]));
                        next[child][kept] += reach * p * (1.0 - high);
                        next[child][flipped] += reach * p * low;
                    }
                }
            }
            reach = next;
        }
        linear
    }

    /// The highest P(M > m) of any single word, in the source or not, and that word's pattern.
    pub fn worst_word(&self, m: u32, flips: &[Flip]) -> (f64, u32) {
        let of_level = |step: &Step, sent: usize| {
            let (flip, mut moved) = (step.p[sent][0], [States::default(); 4]);
            for (state, moved) in moved.iter_mut().enumerate() {
                moved[step.kept[state]] += 1.0 - flip;
                moved[step.flipped[sent][state]] += flip;
            }
            Some(Move { open: moved.map(|[a, b, c, d, ..]| [a, b, c, d]), yes: moved.map(|to| to[YES]), next: 0 })
        };
        let steps = (0..flips.len()).map(|index| self.step(index, m, [flips, flips]));
        let moves = steps.map(|step| vec![[0, 1].map(|sent| of_level(&step, sent))]).collect();
        worst_word(
            &moves,
            std::array::from_fn(|state| f64::from(state == START)),
            std::array::from_fn(|state| AT_THE_END[state]),
        )
    }

    fn total(&self, values: &[States]) -> f64 {
        self.roots.iter().zip(values).map(|(p, values)| p * values[START]).sum()
    }

    fn fill_values(&self, index: usize, m: u32, bounds: FlipBounds, later: &[States], values: &mut Vec<States>) {
        let step = self.step(index, m, bounds);
        values.clear();
        values.extend(self.levels[index].iter().map(|node| {
            let mut value = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
            for (sent, &(p, child)) in node.iter().enumerate().filter(|(_, edge)| edge.0 > 0.0) {
                let later = &later[child as usize];
                for (state, value) in value[..NO].iter_mut().enumerate() {
                    let (kept, flipped) = (later[step.kept[state]], later[step.flipped[sent][state]]);
                    let flip = step.p[sent][usize::from(flipped < kept)];
                    *value += p * (flip * flipped + (1.0 - flip) * kept);
                }
            }
            value
        }));
    }

    fn step(&self, index: usize, m: u32, bounds: FlipBounds) -> Step {
        let shift = self.levels.len() - 1 - index;
        let (before, after) = (i64::from(m >> shift >> 1), i64::from(m >> shift));
        let state_of = |s: i64| match (s.abs() - after, s < 0) {
            (..0, _) => NO,
            (1, true) => 0,
            (0, true) => 1,
            (0, false) => 2,
            (1, false) => 3,
            _ => YES,
        };
        let moved = |change: i64| [-before - 1, -before, before, before + 1].map(|s| state_of(2 * s + change));
        let rise = if self.signed && index == 0 { -1 } else { 1 };
        Step {
            kept: moved(0),
            flipped: [moved(rise), moved(-rise)],
            p: [bounds.map(|flips| flips[index].up), bounds.map(|flips| flips[index].down)],
        }
    }
}

/// After the last bit, the error exceeds m in the states where |s| = m + 1.
const AT_THE_END: States = [1.0, 0.0, 0.0, 1.0, 0.0, 1.0];

/// What one bit does to each open state.
struct Step {
    kept: [usize; 4],
    /// By the level sent.
    flipped: [[usize; 4]; 2],
    /// The bounds on the flip probability, by the level sent.
    p: [[f64; 2]; 2],
}
