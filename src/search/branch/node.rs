//! A box of schedules: shrinking it and bounding it.

use std::cmp::Ordering;
use std::sync::Arc;

use super::hint::Hint;
use super::problem::{Levels, Problem, Question, Relaxation, Row};
use super::simplex::Knapsack;

/// Tightening stops when a pass leaves more than this share of the box's volume, in bits.
const STALLED: f64 = 0.7;

/// A schedule and its cost.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub cost: f64,
    pub levels: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(in crate::search) struct Node {
    /// No schedule in the box that is within budget costs less.
    pub(super) bound: f64,
    pub(super) slots: Vec<Levels>,
    /// Each slot's group, numbered from 0. The slots of a group take the same level.
    pub(super) groups: Arc<[usize]>,
    /// The box holds only the schedules that give these answers.
    pub(super) answers: Vec<(Question, bool)>,
    /// One for each group, once the box has been tightened.
    pub(super) hints: Vec<Hint>,
}

impl Node {
    /// A box in which slots with equal `labels` are tied. `None` if the ties leave no schedule.
    pub fn new(slots: &[Levels], labels: &[usize]) -> Option<Self> {
        let mut distinct = Vec::new();
        let number = |label| {
            distinct.iter().position(|&seen| seen == label).unwrap_or_else(|| {
                distinct.push(label);
                distinct.len() - 1
            })
        };
        let groups: Arc<[usize]> = labels.iter().map(number).collect();
        let shared = |&group: &usize| {
            let members = slots.iter().zip(groups.iter()).filter(|&(_, &other)| other == group);
            members.map(|(&levels, _)| levels).reduce(Levels::intersect).filter(|levels| levels.count() > 0)
        };
        Some(Self {
            bound: f64::NEG_INFINITY,
            slots: groups.iter().map(shared).collect::<Option<_>>()?,
            groups,
            answers: Vec::new(),
            hints: Vec::new(),
        })
    }

    pub(super) fn single(candidate: &Candidate) -> Self {
        let slots: Vec<_> = candidate.levels.iter().map(|&level| Levels::only(level)).collect();
        Self {
            bound: candidate.cost,
            groups: (0..slots.len()).collect(),
            slots,
            answers: Vec::new(),
            hints: Vec::new(),
        }
    }

    pub(super) fn contains(&self, levels: &[usize]) -> bool {
        let only: Vec<_> =
            self.slots.iter().zip(levels).map(|(slot, &level)| slot.intersect(Levels::only(level))).collect();
        Self::new(&only, &self.groups).is_some()
    }

    /// Strikes out the levels that cannot give a schedule within budget and under `cutoff`, for as
    /// long as that pays, and raises the bound. `None` if nothing is left.
    pub(super) fn tighten<P: Problem>(mut self, problem: &P, cutoff: f64) -> Option<Self> {
        loop {
            let before = self.log_volume();
            if before == 0.0 {
                self.bound = problem.cost(&self.guess());
                return (self.bound < cutoff && problem.passes_cuts(&self.guess())).then_some(self);
            }
            let knapsack = self.knapsack(&problem.relax(&self.slots, &self.answers)?)?;
            let solution = knapsack.solve()?;
            self.bound = self.bound.max(solution.bound);
            if self.bound >= cutoff {
                return None;
            }
            let mut hints = Vec::with_capacity(solution.used.len());
            for (group, items) in knapsack.groups().enumerate() {
                let useful: Vec<usize> =
                    items.filter(|&item| solution.bound + solution.regrets[item] < cutoff).collect();
                self.restrict(group, knapsack.levels[*useful.first()?], knapsack.levels[*useful.last()?]);
                let gain = self.hints.get(group).map_or(f32::INFINITY, |hint| hint.gain);
                hints.push(Hint::new(&knapsack, &useful, solution.used[group], gain));
            }
            self.hints = hints;
            let after = self.log_volume();
            if after > 0.0 && after >= STALLED * before {
                return Some(self);
            }
        }
    }

    pub(super) fn is_tightened(&self) -> bool {
        !self.hints.is_empty()
    }

    /// A schedule in the box that is worth trying.
    pub(super) fn guess(&self) -> Vec<usize> {
        let level = |(slot, &group): (&Levels, &usize)| {
            self.hints.get(group).map_or(0, |hint| usize::from(hint.guess)).clamp(slot.first(), slot.last())
        };
        self.slots.iter().zip(self.groups.iter()).map(level).collect()
    }

    /// The groups that still have a choice, most significant first.
    pub(super) fn open_groups(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.hints.len()).filter(|&group| self.levels_of(group).count() > 1)
    }

    pub(super) fn narrowed(&self, group: usize, first: usize, last: usize) -> Self {
        let mut part = self.clone();
        part.restrict(group, first, last);
        part
    }

    pub(super) fn answered(&self, question: Question, answer: bool) -> Self {
        let mut part = self.clone();
        part.answers.push((question, answer));
        part
    }

    fn log_volume(&self) -> f64 {
        self.slots.iter().map(|slot| libm::log2(slot.count() as f64)).sum()
    }

    pub(super) fn levels_of(&self, group: usize) -> Levels {
        self.slots[self.groups.iter().position(|&other| other == group).expect("groups are numbered without gaps")]
    }

    fn restrict(&mut self, group: usize, first: usize, last: usize) {
        for (slot, _) in self.slots.iter_mut().zip(self.groups.iter()).filter(|&(_, &other)| other == group) {
            *slot = Levels::new(first, last);
        }
    }

    /// Adds up the terms of tied slots, so that each group chooses one item.
    fn knapsack(&self, relaxation: &Relaxation) -> Option<Knapsack> {
        let choices: Vec<Levels> = (0..=*self.groups.iter().max()?).map(|group| self.levels_of(group)).collect();
        let mut starts = vec![0];
        choices.iter().for_each(|levels| starts.push(starts[starts.len() - 1] + levels.count()));
        let merge = |row: &Row| {
            let mut merged = Row { base: row.base, terms: vec![0.0; starts[choices.len()]] };
            let mut terms = row.terms.iter();
            for &group in self.groups.iter() {
                merged.terms[starts[group]..starts[group + 1]]
                    .iter_mut()
                    .zip(&mut terms)
                    .for_each(|(sum, term)| *sum += term);
            }
            merged
        };
        Knapsack::new(&choices, &merge(&relaxation.cost), relaxation.excesses.iter().map(merge).collect())
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        let shape = || (&self.slots, &self.groups, &self.answers).cmp(&(&other.slots, &other.groups, &other.answers));
        self.bound.total_cmp(&other.bound).then_with(shape)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
