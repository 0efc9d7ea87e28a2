//! A box of schedules: shrinking it, bounding it and cutting it in two.

use std::cmp::Ordering;
use std::sync::Arc;

use super::problem::{Levels, Problem, Relaxation, Row};
use super::simplex::{Knapsack, Solution};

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
    slots: Vec<Levels>,
    /// Each slot's group, numbered from 0. The slots of a group take the same level.
    groups: Arc<[usize]>,
}

/// What is left of a box that may hold a better schedule.
pub(super) struct Split {
    /// A schedule in it that is worth trying.
    pub guess: Vec<usize>,
    /// Its halves, the one with the guess first. A box of one schedule has none.
    pub halves: Option<[Node; 2]>,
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
        Some(Self { bound: f64::NEG_INFINITY, slots: groups.iter().map(shared).collect::<Option<_>>()?, groups })
    }

    pub(super) fn single(candidate: &Candidate) -> Self {
        let slots: Vec<_> = candidate.levels.iter().map(|&level| Levels::only(level)).collect();
        Self { bound: candidate.cost, groups: (0..slots.len()).collect(), slots }
    }

    pub(super) fn contains(&self, levels: &[usize]) -> bool {
        let only: Vec<_> =
            self.slots.iter().zip(levels).map(|(slot, &level)| slot.intersect(Levels::only(level))).collect();
        Self::new(&only, &self.groups).is_some()
    }

    /// Strikes out the levels that cannot give a schedule within budget and under `cutoff`, for as
    /// long as that pays, and raises the bound. `None` if nothing is left.
    pub(super) fn tighten<P: Problem>(&mut self, problem: &P, cutoff: f64) -> Option<Split> {
        loop {
            let before = self.log_volume();
            if before == 0.0 {
                return Some(Split { guess: self.slots.iter().map(|slot| slot.first()).collect(), halves: None });
            }
            let knapsack = self.knapsack(&problem.relax(&self.slots)?)?;
            let solution = knapsack.solve()?;
            self.bound = self.bound.max(solution.bound);
            if self.bound >= cutoff {
                return None;
            }
            for (group, items) in knapsack.groups().enumerate() {
                let mut useful = items.filter(|&item| solution.bound + solution.regrets[item] < cutoff);
                let first = useful.next()?;
                self.restrict(group, knapsack.levels[first], knapsack.levels[useful.next_back().unwrap_or(first)]);
            }
            let after = self.log_volume();
            if after > 0.0 && after >= 0.85 * before {
                return Some(self.split(&knapsack, &solution));
            }
        }
    }

    fn log_volume(&self) -> f64 {
        self.slots.iter().map(|slot| libm::log2(slot.count() as f64)).sum()
    }

    fn levels_of(&self, group: usize) -> Levels {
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

    fn split(&self, knapsack: &Knapsack, solution: &Solution) -> Split {
        let mode: u32 = std::env::var("MODE").map_or(0, |s| s.parse().unwrap());
        let level = |group: usize, item: usize| {
            let levels = self.levels_of(group);
            knapsack.levels[item].clamp(levels.first(), levels.last())
        };
        let guess: Vec<usize> = self.groups.iter().map(|&group| level(group, solution.used[group][0])).collect();
        let stake = |group: usize| {
            let levels = self.levels_of(group);
            let [a, b] = solution.used[group];
            let mixed = (knapsack.costs[a] - knapsack.costs[b]).abs();
            let spread = knapsack.cost_spread(group, levels);
            match mode {
                0 => spread,
                1 => mixed + 1e-3 * spread,
                2 => mixed + 0.2 * spread,
                3 => -(group as f64),
                _ => levels.count() as f64,
            }
        };
        let open = (0..solution.used.len()).filter(|&group| self.levels_of(group).count() > 1);
        let halves = open.rev().max_by(|&a, &b| stake(a).total_cmp(&stake(b))).map(|group| {
            let (levels, chosen) = (self.levels_of(group), level(group, solution.used[group][0]));
            let cut = chosen.min(levels.last() - 1);
            let (mut costly, mut cheap) = (self.clone(), self.clone());
            costly.restrict(group, levels.first(), cut);
            cheap.restrict(group, cut + 1, levels.last());
            if chosen <= cut { [costly, cheap] } else { [cheap, costly] }
        });
        Split { guess, halves }
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        let shape = || (&self.slots, &self.groups).cmp(&(&other.slots, &other.groups));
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
