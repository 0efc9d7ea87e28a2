//! The linear programme of a multiple-choice knapsack: pick one item from each group, at the least
//! cost, within a few capacities.
//!
//! A dual simplex finds prices for the capacities. The bound is then computed from those prices
//! alone, and any prices of zero or more give a true one, so trouble in the simplex can weaken a
//! bound but never falsify it. A general solver would spend longer setting up than this spends solving.

use std::ops::Range;

use super::problem::{Levels, Row};

const EPSILON: f64 = 1e-9;

pub(super) struct Knapsack {
    base_cost: f64,
    /// Each item's level.
    pub levels: Vec<usize>,
    pub costs: Vec<f64>,
    /// For each capacity, the share of it that each item takes.
    shares: Vec<Vec<f64>>,
    /// Where each group's items start, and where the last group's end.
    starts: Vec<usize>,
}

pub(super) struct Solution {
    /// No choice within the capacities costs less.
    pub bound: f64,
    /// What choosing each item adds to the bound.
    pub regrets: Vec<f64>,
    /// For each group, the first and the last item that the fractional optimum uses.
    pub used: Vec<[usize; 2]>,
}

fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

fn most(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

impl Knapsack {
    /// Keeps the items that fit on their own, and the capacities that can bind. `None` if a group is
    /// left with no item.
    pub fn new(choices: &[Levels], cost: &Row, mut excesses: Vec<Row>) -> Option<Self> {
        for row in &mut excesses {
            let mut rest = row.terms.as_mut_slice();
            for levels in choices {
                let terms = rest.split_off_mut(..levels.count())?;
                let floor = least(terms);
                terms.iter_mut().for_each(|term| *term -= floor);
                row.base += floor;
            }
        }
        let mut knapsack =
            Self { base_cost: cost.base, levels: Vec::new(), costs: Vec::new(), shares: Vec::new(), starts: vec![0] };
        let (mut kept, mut items) = (Vec::new(), 0..);
        for levels in choices {
            for (level, item) in levels.iter().zip(&mut items) {
                if excesses.iter().all(|row| row.base + row.terms[item] <= 0.0) {
                    kept.push(item);
                    knapsack.levels.push(level);
                    knapsack.costs.push(cost.terms[item]);
                }
            }
            if knapsack.starts.last() == Some(&kept.len()) {
                return None;
            }
            knapsack.starts.push(kept.len());
        }
        for row in excesses.iter().filter(|row| row.base < 0.0) {
            let shares: Vec<f64> = kept.iter().map(|&item| row.terms[item] / -row.base).collect();
            if knapsack.groups().map(|items| most(&shares[items])).sum::<f64>() > 1.0 {
                knapsack.shares.push(shares);
            }
        }
        Some(knapsack)
    }

    /// The items of each group.
    pub fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The sum of an item's shares of the capacities.
    pub fn bulk(&self, item: usize) -> f64 {
        self.shares.iter().map(|shares| shares[item]).sum()
    }

    /// `None` if even a fractional choice cannot meet the capacities.
    pub fn solve(&self) -> Option<Solution> {
        let dearest: f64 = self.groups().map(|items| most(&self.costs[items])).sum();
        let cheapest: f64 = self.groups().map(|items| least(&self.costs[items])).sum();
        let span = (dearest - cheapest).max(1e-6 * self.base_cost.abs()).max(f64::MIN_POSITIVE);
        let mut tableau = Tableau::new(self);
        let prices = tableau.optimise(span);
        let mut regrets = self.costs.clone();
        for (shares, price) in self.shares.iter().zip(&prices) {
            regrets.iter_mut().zip(shares).for_each(|(regret, share)| *regret += price * share);
        }
        let mut bound = -prices.iter().sum::<f64>() * (1.0 + 1e-13);
        for items in self.groups() {
            let floor = least(&regrets[items.clone()]);
            regrets[items].iter_mut().for_each(|regret| *regret -= floor);
            bound += floor;
        }
        (bound <= dearest + 0.5 * span).then(|| Solution {
            bound: self.base_cost + bound,
            regrets,
            used: tableau.used(),
        })
    }
}

/// A simplex tableau with a row for each capacity. "One item a group" needs no row: each group has
/// a key item that takes whatever share its other items leave.
struct Tableau<'a> {
    knapsack: &'a Knapsack,
    /// The items' columns, the slacks' columns, then the right-hand side.
    rows: Vec<Vec<f64>>,
    reduced_costs: Vec<f64>,
    /// The column that is basic in each row.
    basis: Vec<usize>,
    keys: Vec<usize>,
}

impl<'a> Tableau<'a> {
    /// Starts from each group's cheapest item, which is optimal if it fits.
    fn new(knapsack: &'a Knapsack) -> Self {
        let Knapsack { costs, shares, .. } = knapsack;
        let cheapest = |items: Range<usize>| items.min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        let keys: Vec<usize> = knapsack.groups().filter_map(cheapest).collect();
        let against_keys = |values: &[f64]| {
            let mut row = Vec::with_capacity(costs.len() + shares.len() + 1);
            for (items, &key) in knapsack.groups().zip(&keys) {
                row.extend(values[items].iter().map(|value| value - values[key]));
            }
            row.resize(costs.len() + shares.len() + 1, 0.0);
            row
        };
        let row = |(index, values): (usize, &Vec<f64>)| {
            let mut row = against_keys(values);
            row[costs.len() + index] = 1.0;
            row[costs.len() + shares.len()] = 1.0 - keys.iter().map(|&key| values[key]).sum::<f64>();
            row
        };
        let (rows, reduced_costs) = (shares.iter().enumerate().map(row).collect(), against_keys(costs));
        Self { knapsack, rows, reduced_costs, basis: (costs.len()..).take(shares.len()).collect(), keys }
    }

    fn value(&self, row: usize) -> f64 {
        self.rows[row][self.reduced_costs.len() - 1]
    }

    fn group_of(&self, column: usize) -> Option<usize> {
        (column < self.knapsack.costs.len()).then(|| self.knapsack.starts.partition_point(|&start| start <= column) - 1)
    }

    /// The rows in which an item of `group` is basic.
    fn rows_of(&self, group: usize) -> impl Iterator<Item = usize> {
        let items = self.knapsack.starts[group]..self.knapsack.starts[group + 1];
        (0..self.rows.len()).filter(move |&row| items.contains(&self.basis[row]))
    }

    fn key_value(&self, group: usize) -> f64 {
        1.0 - self.rows_of(group).map(|row| self.value(row)).sum::<f64>()
    }

    /// Pivots until no variable is negative, and returns the capacities' prices. If that cannot be,
    /// the prices lift the bound by more than `span`.
    fn optimise(&mut self, span: f64) -> Vec<f64> {
        let columns = self.reduced_costs.len() - 1;
        for _ in 0..4 * columns {
            let Some(row) = self.leaving_row() else { break };
            let entries = self.rows[row][..columns].iter().zip(&self.reduced_costs).enumerate();
            let ratios = entries
                .filter(|(_, (entry, _))| **entry < -EPSILON)
                .map(|(column, (entry, cost))| (cost / -entry, column));
            let Some((_, column)) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                let step = 2.0 * span / self.value(row);
                subtract(&mut self.reduced_costs, step, &self.rows[row]);
                break;
            };
            self.pivot(row, column);
        }
        let prices = &self.reduced_costs[self.knapsack.costs.len()..columns];
        prices.iter().map(|&price| if price.is_finite() { price.max(0.0) } else { 0.0 }).collect()
    }

    /// The row of the most negative variable. A negative key first trades places with a basic item.
    fn leaving_row(&mut self) -> Option<usize> {
        let basics = (0..self.rows.len()).map(|row| (self.value(row), row, None));
        let groups = (0..self.rows.len()).filter_map(|row| Some((row, self.group_of(self.basis[row])?)));
        let keys = groups.map(|(row, group)| (self.key_value(group), row, Some(group)));
        let (_, row, group) =
            basics.chain(keys).filter(|found| found.0 < -EPSILON).min_by(|a, b| a.0.total_cmp(&b.0))?;
        if let Some(group) = group {
            let mut key_row = vec![0.0; self.reduced_costs.len()];
            key_row[self.knapsack.starts[group]..self.knapsack.starts[group + 1]].fill(1.0);
            key_row[self.reduced_costs.len() - 1] = 1.0;
            self.rows_of(group).for_each(|row| subtract(&mut key_row, 1.0, &self.rows[row]));
            self.rows[row] = key_row;
            std::mem::swap(&mut self.basis[row], &mut self.keys[group]);
        }
        Some(row)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let scale = pivot_row[column].recip();
        pivot_row.iter_mut().for_each(|entry| *entry *= scale);
        pivot_row[column] = 1.0;
        for other in self.rows.iter_mut().chain([&mut self.reduced_costs]).filter(|other| !other.is_empty()) {
            let factor = other[column];
            subtract(other, factor, &pivot_row);
        }
        (self.rows[row], self.basis[row]) = (pivot_row, column);
    }

    fn used(&self) -> Vec<[usize; 2]> {
        let of_group = |(group, &key): (usize, &usize)| {
            let basics = self.rows_of(group).map(|row| (self.basis[row], self.value(row)));
            let used = basics.chain([(key, self.key_value(group))]).filter(|&(_, share)| share > EPSILON);
            used.map(|(item, _)| [item; 2]).reduce(|[a, b], [item, _]| [a.min(item), b.max(item)]).unwrap_or([key; 2])
        };
        self.keys.iter().enumerate().map(of_group).collect()
    }
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    if factor != 0.0 {
        row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
    }
}
