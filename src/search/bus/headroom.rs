//! Rows that tie together the slots of one run of ones.
//!
//! A 1 inherits its start from the slots before it, so those can stand in for each other, and a bound
//! that gives each slot its strongest predecessors is loose. But the headroom Vdd − V shrinks by a factor
//! in each slot, so its logarithm is a sum with one term a slot. A limit on a single risk then becomes
//! a row. The factors are exact with no path to ground; with one, they are least from the lowest start.

use super::scenario::{BoxEnvelope, END, SAMPLE, WEAK};
use crate::channel::i2c::noise::z_at_least;
use crate::search::branch::Row;

/// The row that keeps the 1 in `slot`, after `run` ones, from being misread more often than `risk`.
pub(super) fn row(envelope: &BoxEnvelope, slot: usize, run: usize, risk: f64) -> Option<Row> {
    let circuit = &envelope.scenario.circuit;
    let (first, timing) = (slot - run, circuit.timing);
    let switched_while_low = timing.response < timing.data_valid;
    let before = (first % 8 != 0 && timing.response > timing.data_valid).then(|| first - 1);
    let choices = (before.unwrap_or(first)..=slot).filter(|&k| envelope.slots[k].count() > 1).count();
    let headroom = |volts: f64| (circuit.supply_v - volts).max(1e-30);
    let allowed = headroom(circuit.threshold_v - z_at_least(risk) * circuit.noise_v);
    let moment = |k: usize| if k == slot { SAMPLE } else { END };
    let lowest_start = |k: usize| envelope.start_v(k, k - first, envelope.level(k, WEAK), WEAK, moment(k));
    // Close to the supply, the headroom has too few digits left.
    if choices < 2
        || (first..=slot).map(|k| headroom(lowest_start(k))).chain([allowed]).any(|y| y < 1e-3 * circuit.supply_v)
    {
        return None;
    }
    let factor = |k: usize, level: usize| {
        let own = &envelope.scenario.levels[level];
        if k + 1 == first && first % 8 != 0 && !switched_while_low {
            return headroom(own.lingering[0][moment(first)].from(own.low_v));
        }
        if !(first..=slot).contains(&k) {
            return 1.0;
        }
        let end = envelope.volts(k, k - first, level, WEAK, moment(k));
        let handed_on = if k == slot { end } else { own.lingering[1][moment(k + 1)].from(end) };
        // Where no earlier slot sets the run's start, this factor includes it.
        let starts_run = k == first && (switched_while_low || first % 8 == 0);
        headroom(handed_on) / if starts_run { 1.0 } else { headroom(lowest_start(k)) }
    };
    let items = envelope.slots.iter().enumerate().flat_map(|(k, levels)| levels.iter().map(move |level| (k, level)));
    Some(Row { base: -libm::log(allowed) - 1e-9, terms: items.map(|(k, level)| libm::log(factor(k, level))).collect() })
}
