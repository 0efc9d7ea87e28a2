//! Lower bounds on how far the schedules of a box exceed each limit, with one term a slot.
//!
//! A limit is bounded linearly in the risks. Each risk is in turn bounded by the slot's own level and
//! the kindest voltages that the earlier slots can hand over.

use super::BusProblem;
use super::scenario::{BoxEnvelope, STRONG, WEAK};
use crate::channel::i2c::event::{Event, RiskBounds};
use crate::channel::i2c::frame::Frame;
use crate::channel::i2c::table::{Risks, risks, run_before};
use crate::distortion::{Linear, Loss, Moments};
use crate::layout::Slot;
use crate::link::Limit;
use crate::search::branch::Row;
use crate::source::Mixture;

/// A term that cannot reach this share of its limit is left out, which saves its `erfc`.
const NEGLIGIBLE: f64 = 1e-7;

/// A linear bound, and the value above which its limit is broken.
struct Bound {
    linear: Linear,
    ceiling: f64,
}

fn risk_bounds(envelope: &BoxEnvelope, false_stop: bool) -> [Risks; 2] {
    let risk = |slot: usize, run: usize, side: usize| match false_stop {
        true => envelope.false_stop(slot, run, [STRONG, WEAK].map(|end| envelope.level(slot, end)), side),
        false => envelope.misread(slot, run, envelope.level(slot, side), side),
    };
    let low = risks(envelope.slots.len(), |slot, run| risk(slot, run, STRONG));
    let single = envelope.slots.iter().all(|levels| levels.count() == 1);
    let high = if single { low.clone() } else { risks(envelope.slots.len(), |slot, run| risk(slot, run, WEAK)) };
    [low, high]
}

/// The limits on misreads and the limits on false STOPs, each with its bounds on the risks.
fn by_kind(
    envelope: &BoxEnvelope,
    limits: &[(Limit, f64)],
) -> impl Iterator<Item = (bool, [Risks; 2], Vec<(Limit, f64)>)> {
    [false, true].into_iter().filter_map(|false_stop| {
        let own: Vec<_> =
            limits.iter().copied().filter(|&(limit, _)| (limit == Limit::FalseStop) == false_stop).collect();
        (!own.is_empty()).then(|| (false_stop, risk_bounds(envelope, false_stop), own))
    })
}

impl BusProblem<'_> {
    /// Whether a box may hold a schedule that meets `limits`, by the least that each can be.
    pub(super) fn may_meet(&self, envelope: &BoxEnvelope, limits: &[(Limit, f64)]) -> bool {
        let traffic = &self.link.traffic;
        by_kind(envelope, limits).all(|(_, [low, high], limits)| {
            limits.into_iter().all(|(limit, allowed)| {
                let least = match self.events(limit) {
                    Some(events) => events.iter().map(|event| event.least(traffic, [&low, &high])).sum(),
                    None => self.linear(limit, [&low, &high]).iter().map(|linear| linear.least).fold(0.0, f64::max),
                };
                least <= limit.ceiling(allowed)
            })
        })
    }

    /// The rows of `limits`, or `None` if one is broken throughout the box.
    pub(super) fn excesses(&self, envelope: &BoxEnvelope, limits: &[(Limit, f64)]) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        for (false_stop, [low, high], limits) in by_kind(envelope, limits) {
            let mut bounds = Vec::new();
            for (limit, allowed) in limits {
                for linear in self.linear(limit, [&low, &high]) {
                    let ceiling = limit.ceiling(allowed);
                    if linear.least > ceiling {
                        return None;
                    }
                    bounds.push(Bound { linear, ceiling });
                }
            }
            rows.extend(to_rows(envelope, &bounds, [&low, &high], false_stop));
        }
        Some(rows)
    }

    fn events(&self, limit: Limit) -> Option<Vec<Event>> {
        let frame = &self.link.traffic.frame;
        match limit {
            Limit::Tail(m) => Some(Event::exceeds(frame, m)),
            Limit::FalseStop => Some(vec![Event::any(frame)]),
            _ => None,
        }
    }

    fn linear(&self, limit: Limit, bounds: RiskBounds) -> Vec<Linear> {
        let traffic = &self.link.traffic;
        if let Some(events) = self.events(limit) {
            let mut linear = Linear::zero(8 * traffic.frame.slots.len());
            events.iter().for_each(|event| event.add_linear(traffic, bounds, &mut linear));
            return vec![linear];
        }
        let [low, high] = bounds.map(|risks| risks.as_flattened().iter().map(|risk| risk.lost).collect::<Vec<_>>());
        limit.of_moments(self.moments.get_or_init(|| moments(&traffic.frame, &self.link.link.source)), [&low, &high])
    }
}

/// Turns slopes in the risks into terms by level.
fn to_rows(envelope: &BoxEnvelope, bounds: &[Bound], [low, high]: RiskBounds, false_stop: bool) -> Vec<Row> {
    let items = envelope.slots.iter().map(|levels| levels.count()).sum();
    let mut rows: Vec<Row> =
        bounds.iter().map(|bound| Row { base: bound.linear.least - bound.ceiling, terms: vec![0.0; items] }).collect();
    let mut first_item = 0;
    for (slot, levels) in envelope.slots.iter().enumerate() {
        let mut usable = levels.count();
        for (side, run) in [STRONG, WEAK].into_iter().flat_map(|side| (0..=slot % 8).map(move |run| (side, run))) {
            let (low, high) = (low[slot][run], high[slot][run]);
            let slope = |bound: &Bound| [&bound.linear.rising, &bound.linear.falling][side][8 * slot + run];
            if levels.count() == 1
                || bounds.iter().all(|bound| slope(bound) * above(high, low) <= NEGLIGIBLE * bound.ceiling)
            {
                continue;
            }
            for (item, level) in (first_item..first_item + usable).zip(levels.iter()) {
                let risk = match false_stop {
                    true => envelope.false_stop(slot, run, [level; 2], side),
                    false => envelope.misread(slot, run, level, side),
                };
                let distance = if side == STRONG { above(risk, low) } else { above(high, risk) };
                rows.iter_mut().zip(bounds).for_each(|(row, bound)| row.terms[item] += slope(bound) * distance);
                // Misreads only grow with the level, so past a broken limit there is nothing to find.
                if !false_stop && side == STRONG && rows.iter().any(|row| row.base + row.terms[item] > 0.0) {
                    usable = item - first_item;
                    break;
                }
            }
        }
        rows[0].terms[first_item + usable..first_item + levels.count()].fill(f64::INFINITY);
        first_item += levels.count();
    }
    rows
}

/// How much likelier mishap `a` is than `b`, from whichever side keeps the digits.
fn above(a: Loss, b: Loss) -> f64 {
    (if b.lost > 0.5 { b.kept - a.kept } else { a.lost - b.lost }).max(0.0)
}

/// The moments of the error, with the cases of [`Event::add_linear`].
fn moments(frame: &Frame, source: &Mixture) -> Moments {
    let shift = |slot: &Slot| if let Slot::Value(index) = *slot { -frame.word.weight(index) } else { 0.0 };
    let shifts = frame.slots.iter().flat_map(|slot| [shift(slot); 8]).collect();
    let values: Vec<(usize, usize)> = frame.value_slots().collect();
    let groups: Vec<_> =
        values.chunk_by(|a, b| a.0 / 8 == b.0 / 8).map(|byte| byte[0].1..byte[0].1 + byte.len()).collect();
    Moments::new(source, shifts, &groups, |pattern, bits| {
        let case = |&(slot, _): &(usize, usize)| {
            let levels = usize::from(frame.levels(slot - slot % 8..slot + 1, pattern));
            (levels & 1 == 1).then(|| 8 * slot + run_before(levels >> 1))
        };
        values[bits].iter().filter_map(case).collect()
    })
}
