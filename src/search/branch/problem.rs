//! What branch and bound needs to know of a channel.

use crate::channel::Setting;

/// The levels that a slot may take, both ends included. Level 0 costs the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search) struct Levels {
    first: u16,
    last: u16,
}

impl Levels {
    pub fn new(first: usize, last: usize) -> Self {
        Self { first: first as u16, last: last as u16 }
    }

    pub fn only(level: usize) -> Self {
        Self::new(level, level)
    }

    pub fn first(self) -> usize {
        self.first.into()
    }

    pub fn last(self) -> usize {
        self.last.into()
    }

    pub fn count(self) -> usize {
        (self.last() + 1).saturating_sub(self.first())
    }

    pub fn iter(self) -> std::ops::Range<usize> {
        self.first()..self.last() + 1
    }

    pub fn intersect(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }
}

/// A lower bound that is `base` plus one term for each slot. `terms` lists the first slot's term for
/// each of its levels, then the second's, and so on. An infinite term rules its level out.
#[derive(Clone, Debug)]
pub(in crate::search) struct Row {
    pub base: f64,
    pub terms: Vec<f64>,
}

/// Lower bounds that hold throughout a box.
#[derive(Clone, Debug)]
pub(in crate::search) struct Relaxation {
    pub cost: Row,
    /// Quantities that are at most zero for every schedule within budget.
    pub excesses: Vec<Row>,
}

/// A yes-or-no question about a schedule, by the channel's own number for it.
pub(in crate::search) type Question = u32;

/// The answers that every schedule of a box gives.
pub(in crate::search) type Answers = [(Question, bool)];

/// The full check's answer.
pub(in crate::search) enum Verdict {
    Within,
    Over,
    /// Too close to a limit to tell over the ranges. It may not be returned, nor counted as refuted.
    Undecided,
}

/// A schedule is a level for each slot.
pub(in crate::search) trait Problem: Sync {
    /// Turns a cost into what users see: 1 for an energy, −1 for a benefit.
    const SIGN: f64;

    /// Bounds for a box, or `None` if no schedule in it is within budget.
    fn relax(&self, slots: &[Levels], answers: &Answers) -> Option<Relaxation>;

    /// A question not yet answered, either answer to which would let [`Self::relax`] rule `levels` out.
    fn question(&self, _levels: &[usize], _answers: &Answers) -> Option<Question> {
        None
    }

    fn cost(&self, levels: &[usize]) -> f64;

    /// Whether a box may hold a schedule within budget, by the least that each cut can be in it.
    fn may_hold(&self, slots: &[Levels]) -> bool;

    /// Whether a schedule meets the cuts so far.
    fn passes_cuts(&self, levels: &[usize]) -> bool {
        self.may_hold(&levels.iter().map(|&level| Levels::only(level)).collect::<Vec<_>>())
    }

    /// Checks every limit. A broken one becomes a cut.
    fn verify(&mut self, levels: &[usize]) -> Verdict;

    fn setting(&self, levels: &[usize]) -> Setting;

    /// How many boxes to start from between two reports. It must not depend on the machine.
    fn boxes_per_round(&self) -> usize;
}
