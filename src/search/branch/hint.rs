//! What a box's linear programme suggests for one group.

use super::simplex::Knapsack;

/// A range of capacity shares wider than this makes the relaxation loose, and is worth halving.
const WIDE: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Hint {
    /// The level that it favours; of two, the more costly.
    pub guess: u16,
    /// The last level of the costly half, should the group be cut in two.
    pub cut: u16,
    /// Whether it mixes two levels.
    pub mixed: bool,
    /// What cutting the group last did for the bound, in this box or one around it.
    pub gain: f32,
}

impl Hint {
    /// The cut goes at a hole in the group's `useful` items if there is one. Else it halves their
    /// share of the capacities, or else their cost: between the two `used` items if they differ, and
    /// otherwise from that item to the farther end.
    pub fn new(knapsack: &Knapsack, useful: &[usize], used: [usize; 2], gain: f32) -> Self {
        let level = |at: usize| knapsack.levels[useful[at]];
        let (cost, bulk) = (|at: usize| knapsack.costs[useful[at]], |at: usize| knapsack.bulk(useful[at]));
        let last = useful.len() - 1;
        let [a, b] = used.map(|item| useful.partition_point(|&other| other < item).min(last));
        let mixed = a < b;

        let hole = (0..last).max_by_key(|&at| level(at + 1) - level(at)).filter(|&at| level(at + 1) - level(at) > 2);
        let by_bulk = || {
            let (from, to, least) = if mixed { (a, b, 0.0) } else { (0, last, WIDE) };
            let middle = bulk(from).midpoint(bulk(to));
            (from..to).rfind(|&at| bulk(at) < middle).filter(|_| bulk(to) - bulk(from) > least)
        };
        let by_cost = || {
            let towards_costly = a == last || (a > 0 && cost(0) - cost(a) > cost(a) - cost(last));
            let (from, to) = if mixed { (a, b) } else { [(a, last), (0, a)][usize::from(towards_costly)] };
            (from..to).rfind(|&at| cost(at) > cost(from).midpoint(cost(to))).unwrap_or(from.midpoint(to))
        };
        let cut = hole.or_else(by_bulk).unwrap_or_else(by_cost);
        Self { guess: level(a) as u16, cut: level(cut) as u16, mixed, gain }
    }

    /// How much to expect from cutting the group.
    pub fn promise(self) -> f32 {
        self.gain * if self.mixed { 4.0 } else { 1.0 }
    }
}
