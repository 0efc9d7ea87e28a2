//! One thread's share of a round: cutting a box, and looking for schedules in it.
//!
//! The choices made here decide only how fast a search is. Any of them leaves its proof intact.

use super::node::{Candidate, Node};
use super::problem::{Levels, Problem};
use crate::search::monitor::Deadline;

/// A dive hands its boxes back after tightening this many, so that threads finish close together.
const BOXES: u64 = 8;
/// Trials of further cuts stop once their promise is under this many times the best gain.
const CONTENT: f32 = 4.0;

pub(super) struct Dive<'a, P> {
    problem: &'a P,
    cutoff: f64,
    /// Boxes that remain to be searched.
    pub open: Vec<Node>,
    /// Schedules under the cutoff that meet the cuts.
    pub candidates: Vec<Candidate>,
    /// How many boxes were tightened.
    pub boxes: u64,
}

impl<'a, P: Problem> Dive<'a, P> {
    /// Follows the better half of `node` for a few levels. With `plunge`, it first looks for a schedule.
    pub fn run(problem: &'a P, node: Node, cutoff: f64, plunge: bool, deadline: Deadline) -> Self {
        let mut dive = Self { problem, cutoff, open: Vec::new(), candidates: Vec::new(), boxes: 0 };
        let fresh = !node.is_tightened();
        let mut next = if fresh { dive.tighten(node) } else { Some(node) };
        if let Some(schedule) = next.as_ref().filter(|_| plunge).and_then(|node| dive.plunge(node)) {
            dive.offer(schedule);
        }
        // A root goes back at once, to take its place among the other roots.
        let mut rest = fresh && next.as_ref().is_some_and(Node::is_tightened);
        while let Some(node) = next.take_if(|_| !rest) {
            dive.offer(node.guess());
            let mut halves = dive.branch(node);
            halves.sort_by(|a, b| b.cmp(a));
            next = halves.pop();
            dive.open.extend(halves);
            rest = dive.boxes >= BOXES || deadline.passed();
        }
        dive.open.extend(next);
        dive
    }

    fn tighten(&mut self, node: Node) -> Option<Node> {
        self.boxes += 1;
        node.tighten(self.problem, self.cutoff)
    }

    fn offer(&mut self, levels: Vec<usize>) {
        let cost = self.problem.cost(&levels);
        if cost < self.cutoff && self.problem.passes_cuts(&levels) {
            self.candidates.push(Candidate { cost, levels });
        }
    }

    /// Fixes the groups at their guesses from the top, and backs off where one fails.
    fn plunge(&mut self, start: &Node) -> Option<Vec<usize>> {
        let mut node = start.clone();
        loop {
            let Some(group) = node.open_groups().next() else { return Some(node.guess()) };
            let (first, guess) = (node.levels_of(group).first(), usize::from(node.hints[group].guess));
            node = match self.tighten(node.narrowed(group, guess, guess)) {
                Some(fixed) => fixed,
                None if guess > first => self.tighten(node.narrowed(group, first, guess - 1 - (guess - first) / 4))?,
                None => return None,
            };
        }
    }

    /// Cuts a tightened box in two, and returns the halves that survive, tightened.
    ///
    /// Which cut helps depends on where the relaxation is loose, so cuts are tried out. They are taken
    /// in order of their last gain, until a fresh gain beats the stale ones or a half is ruled out.
    fn branch(&mut self, mut node: Node) -> Vec<Node> {
        if let Some(question) = self.problem.question(&node.guess(), &node.answers) {
            return [false, true]
                .into_iter()
                .filter_map(|answer| self.tighten(node.answered(question, answer)))
                .collect();
        }
        let mut groups: Vec<usize> = node.open_groups().collect();
        if let Some(conflict) = self.conflict(&node) {
            groups.retain(|group| conflict.contains(group) || node.hints[*group].mixed);
        }
        groups.sort_by(|&a, &b| node.hints[b].promise().total_cmp(&node.hints[a].promise()));
        let mut best: Option<(f32, Vec<Node>)> = None;
        for group in groups {
            if best.as_ref().is_some_and(|&(gain, _)| CONTENT * gain >= node.hints[group].promise()) {
                break;
            }
            let (gain, halves) = self.try_cut(&node, group);
            node.hints[group].gain = gain;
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
            half.hints.iter_mut().zip(&node.hints).for_each(|(hint, ours)| hint.gain = ours.gain);
        }
        halves
    }

    /// The halves that survive, and the geometric mean of how far their bounds rose.
    fn try_cut(&mut self, node: &Node, group: usize) -> (f32, Vec<Node>) {
        let (levels, cut) = (node.levels_of(group), usize::from(node.hints[group].cut));
        let ends = [(levels.first(), cut), (cut + 1, levels.last())];
        let halves = ends.map(|(first, last)| self.tighten(node.narrowed(group, first, last)));
        let scale = node.bound.abs().max(f64::MIN_POSITIVE);
        let room = (self.cutoff - node.bound).min(scale);
        let rise =
            |half: &Option<Node>| half.as_ref().map_or(1.0, |half| ((half.bound - node.bound) / room).clamp(1e-4, 1.0));
        let gain = room / scale * (rise(&halves[0]) * rise(&halves[1])).sqrt();
        (gain as f32, halves.into_iter().flatten().collect())
    }

    /// If the guess breaks a cut, some groups whose guessed levels are enough to break it. The
    /// relaxation missed that, so it is loose in one of them.
    fn conflict(&self, node: &Node) -> Option<Vec<usize>> {
        let mut slots: Vec<Levels> = node.guess().into_iter().map(Levels::only).collect();
        if self.problem.may_hold(&slots) {
            return None;
        }
        let needed = |&group: &usize| {
            let widen = |slot: usize| if node.groups[slot] == group { node.slots[slot] } else { slots[slot] };
            let wider: Vec<Levels> = (0..slots.len()).map(widen).collect();
            let needed = self.problem.may_hold(&wider);
            if !needed {
                slots = wider;
            }
            needed
        };
        Some(node.open_groups().rev().filter(needed).collect::<Vec<_>>()).filter(|groups| !groups.is_empty())
    }
}
