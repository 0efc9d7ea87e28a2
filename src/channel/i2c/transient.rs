//! SDA and SCL through a given sequence of slots, for plots and circuit simulators.

use serde::{Deserialize, Serialize};

use super::I2c;
use super::circuit::{Circuit, Drive};
use super::noise::{crossing, misread};
use crate::layout::Slot;

/// Points drawn along each stretch of constant drive.
const POINTS_PER_PHASE: u32 = 40;

/// The noiseless waveform of one word, with the ACK before each of its bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Transient {
    /// The slots in the order sent.
    pub slots: Vec<TransientSlot>,
    /// SDA as (seconds, volts). A fall is two points at one time.
    pub sda: Vec<(f64, f64)>,
    /// SCL as (seconds, volts), with ideal edges.
    pub scl: Vec<(f64, f64)>,
}

/// One slot of a [`Transient`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TransientSlot {
    /// What the slot carries. `None` is an ACK.
    pub carries: Option<Slot>,
    /// Whether a 1 is sent.
    pub one: bool,
    /// The modulator's code.
    pub code: u32,
    /// When the slot starts.
    pub start_s: f64,
    /// When the receiver samples.
    pub sample_s: f64,
    /// SDA at that moment.
    pub sample_v: f64,
    /// The probability that the slot is misread.
    pub error_probability: f64,
    /// The probability that it causes a STOP condition.
    pub false_stop: f64,
    /// The energy that it takes from the supply.
    pub energy_j: f64,
}

impl I2c {
    /// Simulates slots given as (what it carries, whether it is 1, code), from a line that rests low
    /// under the nominal code.
    pub(crate) fn transient(&self, slots: impl IntoIterator<Item = (Option<Slot>, bool, u32)>) -> Transient {
        let circuit = Circuit::new(self);
        let timing = circuit.timing;
        let mut before = Drive { pull_up: circuit.pull_up(&self.modulator, self.nominal_code), one: false };
        let mut start_v = circuit.low_v(before.pull_up);
        let mut transient = Transient { slots: Vec::new(), sda: Vec::new(), scl: Vec::new() };
        for (index, (carries, one, code)) in slots.into_iter().enumerate() {
            let start_s = index as f64 * timing.end;
            let now = Drive { pull_up: circuit.pull_up(&self.modulator, code), one };
            let at = |until| circuit.slot_v(before, now, start_v, until);
            let (energy_j, end_v) = circuit.slot_energy(before, now, start_v);
            let sample_v = at(timing.sample);
            let if_one = |p: f64| if one { p } else { 0.0 };
            transient.slots.push(TransientSlot {
                carries,
                one,
                code,
                start_s,
                sample_s: start_s + timing.sample,
                sample_v,
                error_probability: if_one(misread(circuit.z(sample_v)).lost),
                false_stop: if_one(crossing(circuit.z(at(timing.scl_rise)), circuit.z(end_v))),
                energy_j,
            });
            trace(&circuit, timing.phases(before, now, timing.end), (start_s, start_v), &mut transient.sda);
            let clock =
                [(0.0, 0.0), (timing.scl_rise, 0.0), (timing.scl_rise, self.supply_v), (timing.end, self.supply_v)];
            transient.scl.extend(clock.map(|(seconds, volts)| (start_s + seconds, volts)));
            (before, start_v) = (now, end_v);
        }
        transient
    }
}

fn trace(
    circuit: &Circuit,
    phases: impl Iterator<Item = (Drive, f64)>,
    mut from: (f64, f64),
    sda: &mut Vec<(f64, f64)>,
) {
    for (drive, seconds) in phases {
        let count = if drive.one { POINTS_PER_PHASE } else { 1 };
        // Squaring puts more points where the exponential is steep.
        let elapsed = (0..=count).map(|point| seconds * (f64::from(point) / f64::from(count)).powi(2));
        sda.extend(elapsed.map(|elapsed| (from.0 + elapsed, circuit.step_v(drive, elapsed, from.1))));
        from = (from.0 + seconds, circuit.step_v(drive, seconds, from.1));
    }
}
