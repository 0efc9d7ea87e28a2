//! A box of schedules: shrinking it, bounding it and cutting it in two.

use std::cmp::Ordering;
use std::sync::Arc;

use super::problem::{Levels, Problem, Relaxation, Row};
use super::simplex::Knapsack;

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
    /// One for each group, once the box has been tightened.
    hints: Vec<Hint>,
}

/// What the linear programme says of one group in a box.
#[derive(Clone, Copy, Debug)]
struct Hint {
    /// The level that it favours; of two, the more costly.
    guess: u16,
    /// The last level of the costly half, should the group be cut in two.
    cut: u16,
    /// Whether it mixes two levels.
    mixed: bool,
    /// What cutting the group last did for the bound, in this box or one around it.
    gain: f32,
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
            hints: Vec::new(),
        })
    }

    pub(super) fn single(candidate: &Candidate) -> Self {
        let slots: Vec<_> = candidate.levels.iter().map(|&level| Levels::only(level)).collect();
        Self { bound: candidate.cost, groups: (0..slots.len()).collect(), slots, hints: Vec::new() }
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
            let knapsack = self.knapsack(&problem.relax(&self.slots)?)?;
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
                hints.push(hint(&knapsack, &useful, solution.used[group], gain));
            }
            self.hints = hints;
            let after = self.log_volume();
            if after > 0.0 && after >= tune(0, 0.85) * before {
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
    fn open_groups(&self) -> impl Iterator<Item = usize> {
        (0..self.hints.len()).filter(|&group| self.levels_of(group).count() > 1)
    }

    fn narrowed(&self, group: usize, first: usize, last: usize) -> Self {
        let mut part = self.clone();
        part.restrict(group, first, last);
        part
    }

    /// Looks for a good schedule by fixing the groups from the top, backing off where one fails.
    pub(super) fn plunge<P: Problem>(&self, problem: &P, cutoff: f64, boxes: &mut u64) -> Option<Vec<usize>> {
        let mut node = self.clone();
        loop {
            let Some(group) = node.open_groups().next() else { return Some(node.guess()) };
            let (first, guess) = (node.levels_of(group).first(), usize::from(node.hints[group].guess));
            *boxes += 1;
            node = match node.narrowed(group, guess, guess).tighten(problem, cutoff) {
                Some(fixed) => fixed,
                None if guess > first => {
                    node.narrowed(group, first, guess - 1 - (guess - first) / 4).tighten(problem, cutoff)?
                }
                None => return None,
            };
        }
    }

    /// Cuts a tightened box in two, and returns the halves that survive, tightened.
    ///
    /// Which cut helps depends on where the relaxation is loose, so cuts are tried out. They are taken
    /// in order of their last gain, until a fresh gain beats the stale ones.
    pub(super) fn branch<P: Problem>(mut self, problem: &P, cutoff: f64, boxes: &mut u64) -> Vec<Self> {
        let room = (cutoff - self.bound).min(self.bound.abs().max(f64::MIN_POSITIVE));
        let mut groups: Vec<usize> = self.open_groups().collect();
        let promise = |hint: Hint| hint.gain * if hint.mixed { tune(1, 4.0) as f32 } else { 1.0 };
        groups.sort_by(|&a, &b| promise(self.hints[b]).total_cmp(&promise(self.hints[a])));
        let mut best: Option<(f32, Vec<Self>)> = None;
        for group in groups {
            let Hint { cut, .. } = self.hints[group];
            if best.as_ref().is_some_and(|&(gain, _)| gain * tune(2, 4.0) as f32 >= promise(self.hints[group])) {
                break;
            }
            let (levels, cut) = (self.levels_of(group), usize::from(cut));
            let halves = [(levels.first(), cut), (cut + 1, levels.last())]
                .map(|(first, last)| self.narrowed(group, first, last).tighten(problem, cutoff));
            *boxes += 2;
            let rise = |half: &Option<Self>| {
                half.as_ref().map_or(1.0, |half| ((half.bound - self.bound) / room).min(1.0)).max(tune(3, 1e-4))
            };
            let gain = (room / self.bound.abs().max(room) * (rise(&halves[0]) * rise(&halves[1])).sqrt()) as f32;
            self.hints[group].gain = gain;
            let halves: Vec<Self> = halves.into_iter().flatten().collect();
            let shrunk = halves.len() < 2;
            if shrunk || best.as_ref().is_none_or(|&(best, _)| gain > best) {
                best = Some((gain, halves));
            }
            if shrunk {
                break;
            }
        }
        let mut halves = best.map(|(_, halves)| halves).unwrap_or_default();
        for half in &mut halves {
            half.hints.iter_mut().zip(&self.hints).for_each(|(hint, ours)| hint.gain = ours.gain);
        }
        halves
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
}

pub(super) fn tune(i: usize, default: f64) -> f64 {
    static T: std::sync::LazyLock<Vec<Option<f64>>> = std::sync::LazyLock::new(|| {
        (0..10).map(|i| std::env::var(format!("T{i}")).ok().map(|s| s.parse().unwrap())).collect()
    });
    T[i].unwrap_or(default)
}

/// Where to cut a group: at a hole in its `useful` items, else between the two that are mixed, else
/// halfway in cost from the favoured item to the farther end.
fn hint(knapsack: &Knapsack, useful: &[usize], used: [usize; 2], gain: f32) -> Hint {
    let (level, cost) = (|at: usize| knapsack.levels[useful[at]], |at: usize| knapsack.costs[useful[at]]);
    let last = useful.len() - 1;
    let [a, b] = used.map(|item| useful.partition_point(|&other| other < item).min(last));
    let hole = (0..last).max_by_key(|&at| level(at + 1) - level(at)).filter(|&at| level(at + 1) - level(at) > 2);
    let (from, to) = match () {
        _ if a < b => (a, b),
        _ if a == last || (a > 0 && cost(0) - cost(a) > cost(a) - cost(last)) => (0, a),
        _ => (a, last),
    };
    let halfway = (from..to).rfind(|&at| cost(at) > cost(from).midpoint(cost(to))).unwrap_or(from.midpoint(to));
    Hint { guess: level(a) as u16, cut: level(hole.unwrap_or(halfway)) as u16, mixed: a < b, gain }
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
