//! Bounds on a schedule's risks over a whole box of parameters.
//!
//! Voltages are monotone in the supply and the resistance, but not in the capacitance, which slows a
//! decay as well as a rise. Noise hurts a voltage above the threshold and helps one below it. So each
//! step takes its own worst capacitance, and each sample its own worst noise. The bounds are exact
//! where all steps agree, and tighten as the box shrinks where they do not.

use std::f64::consts::TAU;

use super::circuit::Circuit;
use super::noise::{crossing, misread};
use super::table::{ByRun, PullUps, Risks, Voltages, risks};
use super::{Corner, I2c};
use crate::distortion::Loss;

/// The lowest and the highest value of every parameter.
pub(crate) type Region = [Corner; 2];

/// One side of the envelope: the slowest or the fastest that the line can be.
struct Side {
    circuit: Circuit,
    pull_ups: PullUps,
    voltages: Vec<ByRun<Voltages>>,
}

impl Side {
    fn new(bus: &I2c, codes: &[u32], corner: Corner, other_capacitance_f: f64, pick: fn(f64, f64) -> f64) -> Self {
        let circuit = Circuit::at(bus, corner);
        let other = Circuit::at(bus, Corner { capacitance_f: other_capacitance_f, ..corner });
        let pull_ups = PullUps::new(&circuit, &bus.modulator, bus.nominal_code, codes);
        let voltages = pull_ups.voltages(&circuit, |drive, seconds, v| {
            let one = circuit.step_v(drive, seconds, v);
            if other.capacitance_f == circuit.capacitance_f { one } else { pick(one, other.step_v(drive, seconds, v)) }
        });
        Self { circuit, pull_ups, voltages }
    }
}

pub(crate) struct Envelope {
    region: Region,
    slow: Side,
    fast: Side,
}

impl Envelope {
    /// `codes` has one code for each slot of the frame.
    pub fn new(bus: &I2c, codes: &[u32], region: Region) -> Self {
        let [low, high] = region;
        Self {
            region,
            slow: Side::new(bus, codes, Corner { supply_v: low.supply_v, ..high }, low.capacitance_f, f64::min),
            fast: Side::new(bus, codes, Corner { supply_v: high.supply_v, ..low }, high.capacitance_f, f64::max),
        }
    }

    /// The lowest and the highest risk that each 1 is misread.
    pub fn misreads(&self) -> [Risks; 2] {
        let slots = self.slow.voltages.len();
        [
            risks(slots, |slot, run| misread(self.lowest_z(self.fast.voltages[slot][run].sample))),
            risks(slots, |slot, run| misread(self.highest_z(self.slow.voltages[slot][run].sample))),
        ]
    }

    /// The highest risk that each 1 causes a STOP condition.
    pub fn false_stops(&self) -> Risks {
        risks(self.slow.voltages.len(), |slot, run| {
            let z_rise = self.highest_z(self.slow.voltages[slot][run].scl_rise);
            let z_end = self.lowest_z(self.fast.voltages[slot][run].end);
            // A line at rest near the threshold has a wide envelope, yet barely moves within it.
            let nearest = z_end.max(0.0).min(z_rise);
            let density = libm::exp(-0.5 * nearest * nearest) / TAU.sqrt();
            let by_slope = self.largest_climb_v(slot, run).map_or(1.0, |v| density * v / self.region[0].noise_v);
            Loss::with_probability(crossing(z_rise, z_end).min(by_slope))
        })
    }

    /// The most that SDA can climb while SCL is high, if its drive is constant by then: the largest
    /// starting slope, decaying with the longest time constant.
    fn largest_climb_v(&self, slot: usize, run: usize) -> Option<f64> {
        let (slow, fast) = (&self.slow.circuit, &self.fast.circuit);
        let timing = slow.timing;
        let weakest = self.slow.pull_ups.slots[slot];
        if timing.driven() > timing.scl_rise || weakest == 0.0 {
            return None;
        }
        let start_v = self.slow.voltages[slot][run].driven;
        let inflow_a = self.fast.pull_ups.slots[slot] * (fast.supply_v - start_v) - slow.off * start_v - slow.leakage_a;
        let tau = slow.capacitance_f / (weakest + slow.off);
        let decayed = libm::exp((timing.driven() - timing.scl_rise) / tau);
        Some(
            inflow_a.max(0.0) / fast.capacitance_f * decayed * tau * -libm::expm1((timing.scl_rise - timing.end) / tau),
        )
    }

    fn highest_z(&self, volts: f64) -> f64 {
        let [a, b] = self.region.map(|corner| (self.region[1].threshold_v - volts) / corner.noise_v);
        a.max(b)
    }

    fn lowest_z(&self, volts: f64) -> f64 {
        let [a, b] = self.region.map(|corner| (self.region[0].threshold_v - volts) / corner.noise_v);
        a.min(b)
    }
}
