//! Branch and bound over schedules, for any channel with a list of modulator codes.
//!
//! A node is a box: an interval of levels for each slot. The channel bounds the cost and each limit
//! from below by sums with one term a slot. That is a multiple-choice knapsack, whose linear
//! programme bounds the box and strikes out levels. Limits enter as cuts when a candidate breaks
//! them, so a budget with 2^L limits costs only the few that bind. A box is cut at a level, or by the
//! answer to one of the channel's questions.
//!
//! Work goes in rounds whose content depends only on the results so far. Threads share a round but
//! never change it, so a search that finishes gives one answer on any number of them.

mod dive;
mod hint;
mod node;
mod problem;
mod simplex;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

pub(super) use node::Node;
pub(super) use problem::{Answers, Levels, Problem, Question, Relaxation, Row, Verdict};

use super::{Found, Method, Monitor, SolveOptions};
use dive::Dive;
use node::Candidate;

/// Costs closer than this share count as equal. It stands well above the rounding in a bound.
const TIE: f64 = 1e-10;
/// The most boxes that a round starts from.
const MAX_ROUND: usize = 64;
/// Beyond this many open boxes (about 100 MB), the search goes depth first and stops growing.
const MAX_OPEN: usize = 1 << 17;

/// Where to search.
pub(super) struct Space {
    /// Boxes that between them hold every allowed schedule.
    pub roots: Vec<Node>,
    /// Likewise for the schedules that give all unlocked bits one code.
    pub fixed: Vec<Node>,
    /// A schedule to try first.
    pub start: Vec<usize>,
}

pub(super) fn search<P: Problem>(
    problem: &mut P,
    Space { roots, fixed, start }: Space,
    options: &SolveOptions,
    monitor: &mut Monitor,
) -> Found {
    let mut search = Search { problem, best: None, undecided: f64::INFINITY };
    let only_fixed = options.method == Method::Fixed;
    if (if only_fixed { &fixed } else { &roots }).iter().any(|root| root.contains(&start)) {
        let cost = search.problem.cost(&start);
        search.consider(Candidate { cost, levels: start }, monitor);
    }
    // The best fixed setting comes first, so that however early the search stops, it does no worse.
    let (_, fixed_finished) = monitor.untimed(|monitor| search.run(fixed, 0.0, monitor));
    let (bound, finished) =
        if only_fixed { (search.first_bound(roots), fixed_finished) } else { search.run(roots, options.gap, monitor) };
    let setting = search.best.map(|best| search.problem.setting(&best.levels));
    Found { setting, bound: Some(bound), finished }
}

struct Search<'a, P> {
    problem: &'a mut P,
    best: Option<Candidate>,
    /// The lowest cost of a schedule that could be neither cleared nor refuted.
    undecided: f64,
}

impl<P: Problem> Search<'_, P> {
    /// A schedule must cost less than this to be of interest.
    fn cutoff(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost - TIE * best.cost.abs())
    }

    /// A bound on every schedule in `roots`, without branching.
    fn first_bound(&self, roots: Vec<Node>) -> f64 {
        let (problem, cutoff) = (&*self.problem, self.cutoff());
        let bounds = roots.into_par_iter().filter_map(|root| Some(root.tighten(problem, cutoff)?.bound));
        bounds.reduce(|| cutoff, f64::min)
    }

    /// Returns a bound on every schedule in `roots`, and whether the search reached `gap`.
    fn run(&mut self, roots: Vec<Node>, gap: f64, monitor: &mut Monitor) -> (f64, bool) {
        let mut open: BinaryHeap<Reverse<Node>> = roots.into_iter().map(Reverse).collect();
        let mut deep: Vec<Node> = Vec::new();
        for round in 0.. {
            let cutoff = self.cutoff();
            let bounds = open.peek().map(|node| &node.0).into_iter().chain(&deep).map(|node| node.bound);
            let lowest_open = bounds.fold(cutoff, f64::min);
            let bound = lowest_open.min(self.undecided);
            let gap_to = |bound: f64| self.best.as_ref().map(|best| relative_gap(best.cost, bound));
            monitor.progress.gap = gap_to(bound).filter(|gap| gap.is_finite());
            let reached = lowest_open >= cutoff || gap_to(lowest_open).is_some_and(|left| left <= gap);
            // The first round always runs, so that even a search with no time has a bound.
            if reached || (round > 0 && !monitor.keep_going()) {
                return (bound, reached);
            }
            let size = (1 + round).min(MAX_ROUND).min(self.problem.boxes_per_round());
            let next = std::iter::from_fn(|| deep.pop().or_else(|| open.pop().map(|node| node.0)));
            let starts: Vec<Node> = next.take(size).filter(|node| node.bound < cutoff).collect();
            let (problem, deadline) = (&*self.problem, monitor.deadline);
            let explore = |(index, node)| Dive::run(problem, node, cutoff, index == 0, deadline);
            let dives: Vec<Dive<P>> = starts.into_par_iter().with_max_len(1).enumerate().map(explore).collect();
            let mut candidates = Vec::new();
            for dive in dives {
                monitor.progress.evaluations += dive.boxes;
                candidates.extend(dive.candidates);
                if open.len() < MAX_OPEN {
                    open.extend(dive.open.into_iter().map(Reverse));
                } else {
                    deep.extend(dive.open);
                }
            }
            candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            for candidate in candidates {
                if monitor.deadline.passed() {
                    // Its box may be closed already, so it stays open as a box of its own.
                    open.push(Reverse(Node::single(&candidate)));
                } else {
                    self.consider(candidate, monitor);
                }
            }
        }
        unreachable!("the rounds never run out")
    }

    fn consider(&mut self, candidate: Candidate, monitor: &mut Monitor) {
        if candidate.cost >= self.cutoff() || !self.problem.passes_cuts(&candidate.levels) {
            return;
        }
        match self.problem.verify(&candidate.levels) {
            Verdict::Within => {
                monitor.record(self.problem.setting(&candidate.levels), P::SIGN * candidate.cost);
                self.best = Some(candidate);
            }
            Verdict::Undecided => self.undecided = self.undecided.min(candidate.cost),
            Verdict::Over => {}
        }
    }
}

/// How far `bound` lies below `cost`, as a share of the cost. Ties count as no gap.
pub(crate) fn relative_gap(cost: f64, bound: f64) -> f64 {
    let gap = cost - bound;
    if gap <= 10.0 * TIE * cost.abs() { 0.0 } else { gap / cost.abs() }
}
