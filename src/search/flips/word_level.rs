//! The paper's word-level search: one `p_down` and one `p_up` for all bits.
//!
//! It gives the answer of a loop over the whole grid, but takes rectangles in order of their best
//! corner and skips those that a bound rules out. The first point within budget is then the best.

use std::collections::BinaryHeap;

use super::grid::{Grid, Point, score};
use crate::search::Monitor;

/// Returns the best point, and whether the search finished.
pub(super) fn search(grid: &mut Grid, monitor: &mut Monitor) -> (Point, bool) {
    let bits = grid.bits();
    let spread = |pair: [u32; 2]| -> Point { pair.into_iter().flat_map(|steps| vec![steps; bits]).collect() };
    let rectangle = |low: [u32; 2], high: [u32; 2]| (score(&high), high, low);
    let mut open = BinaryHeap::from([rectangle([0; 2], [grid.channel.steps(); 2])]);
    while let Some((_, high, low)) = open.pop() {
        monitor.progress.evaluations += 1;
        if !monitor.keep_going() {
            return (spread([0; 2]), false);
        }
        if grid.rules_out(&spread(low), &spread(high)) {
            continue;
        }
        // The best corner's check finds the limits that can rule rectangles out.
        if !grid.rules_out(&spread(high), &spread(high)) && grid.within_budget(&spread(high)) {
            grid.record(&spread(high), monitor);
            return (spread(high), true);
        }
        if low != high {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            let (mut lower_end, mut upper_start) = (high, low);
            lower_end[axis] = low[axis].midpoint(high[axis]);
            upper_start[axis] = lower_end[axis] + 1;
            open.extend([rectangle(low, lower_end), rectangle(upper_start, high)]);
        }
    }
    (spread([0; 2]), true)
}
