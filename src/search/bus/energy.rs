//! A lower bound on the energy throughout a box.
//!
//! While SDA is low, the supply gives the current (Gon + Goff)·V0. Over a run of ones it gives
//! C·(Vend − Vstart) and what leaks away. A stronger pull-up raises every voltage, and so every one of
//! these terms but −C·Vstart, where Vstart is the V0 before the run. So a schedule takes at least the
//! energy of the box's weakest corner plus, for each slot, the change in its V0 times a weight. The
//! weight is negative only on a bus too slow for its clock, and the bound holds there too.

use crate::channel::i2c::circuit::Circuit;
use crate::link::BusLink;
use crate::search::branch::{Levels, Row};

pub(super) struct EnergyBound {
    /// V0 at each level.
    low_v: Vec<f64>,
    /// Each slot's joules per volt of V0.
    weights: Vec<f64>,
}

impl EnergyBound {
    pub fn new(link: &BusLink, codes: &[u32]) -> Self {
        let circuit = Circuit::new(link.bus);
        let (timing, occupancy) = (circuit.timing, &link.traffic.occupancy);
        let weight = |slot: usize| {
            let low_s = occupancy[slot].zero.iter().sum::<f64>() * (timing.end - timing.driven());
            // A rise starts from the V0 of whichever pull-up applies as the sensor lets go.
            let riser = if timing.response < timing.data_valid {
                Some(slot)
            } else {
                Some(slot + 1).filter(|next| next % 8 != 0)
            };
            let rises = riser.and_then(|slot| occupancy.get(slot)).map_or(0.0, |share| share.one[0]);
            circuit.supply_v * ((circuit.on + circuit.off) * low_s - circuit.capacitance_f * rises)
        };
        Self {
            low_v: codes.iter().map(|&code| circuit.low_v(circuit.pull_up(&link.bus.modulator, code))).collect(),
            weights: (0..occupancy.len()).map(weight).collect(),
        }
    }

    pub fn row(&self, slots: &[Levels], weakest_j: f64) -> Row {
        let terms = |(levels, weight): (&Levels, &f64)| {
            let (weakest_v, weight) = (self.low_v[levels.last()], *weight);
            self.low_v[levels.iter()].iter().map(move |v| weight * (v - weakest_v))
        };
        Row { base: weakest_j, terms: slots.iter().zip(&self.weights).flat_map(terms).collect() }
    }
}
