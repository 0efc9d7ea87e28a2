//! The bus at one point of its ranges, tabulated by level, and the voltages that a box allows there.

use crate::channel::I2c;
use crate::channel::i2c::Corner;
use crate::channel::i2c::circuit::{Circuit, Rise};
use crate::channel::i2c::noise::{crossing, misread};
use crate::channel::i2c::table::ByRun;
use crate::distortion::Loss;
use crate::search::branch::Levels;

pub(super) const SAMPLE: usize = 0;
pub(super) const SCL_RISE: usize = 1;
pub(super) const END: usize = 2;

/// The ends of a box: every slot at its strongest level, or at its weakest.
pub(super) const STRONG: usize = 0;
pub(super) const WEAK: usize = 1;

/// How one pull-up moves a released line. Each table is by whether the previous bit was a 1, then
/// by the moment at which the movement ends.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub low_v: f64,
    /// In the next slot, until the modulator responds.
    pub lingering: [[Rise; 3]; 2],
    /// In its own slot.
    pub own: [[Rise; 3]; 2],
    /// While SCL is high, if it is in charge by then.
    pub high: Rise,
}

impl Level {
    fn new(circuit: &Circuit, pull_up: f64) -> Self {
        let timing = circuit.timing;
        let moments = [timing.sample, timing.scl_rise, timing.end];
        let rise = |from: f64, until: f64| circuit.rise(pull_up, (until - from).max(0.0));
        let released = [timing.data_valid, 0.0];
        Self {
            low_v: circuit.low_v(pull_up),
            lingering: released.map(|from| moments.map(|until| rise(from, until.min(timing.response)))),
            own: released.map(|from| moments.map(|until| rise(from.max(timing.response), until))),
            high: rise(timing.scl_rise, timing.end),
        }
    }
}

pub(super) struct Scenario {
    pub corner: Corner,
    pub circuit: Circuit,
    pub ack: Level,
    /// A risk too small for any cut to notice, and the |z| beyond which risks are that small. Rounding
    /// those outwards saves most calls to `erfc`.
    faint: (f64, f64),
    pub levels: Vec<Level>,
}

impl Scenario {
    pub fn new(bus: &I2c, corner: Corner, codes: &[u32]) -> Self {
        let circuit = Circuit::at(bus, corner);
        let level = |&code: &u32| Level::new(&circuit, circuit.pull_up(&bus.modulator, code));
        Self {
            corner,
            circuit,
            faint: (0.0, f64::INFINITY),
            ack: level(&bus.nominal_code),
            levels: codes.iter().map(level).collect(),
        }
    }

    /// From now on, bounds may be loose by `risk`.
    pub fn neglect(&mut self, risk: f64) {
        // Φ(−z) < exp(−z²/2).
        self.faint = (risk, (-2.0 * libm::log(risk)).sqrt());
    }

    pub fn envelope<'a>(&'a self, slots: &'a [Levels]) -> BoxEnvelope<'a> {
        let mut envelope =
            BoxEnvelope { scenario: self, slots, handovers: [0, 1].map(|_| Vec::with_capacity(slots.len())) };
        for side in [STRONG, WEAK] {
            for slot in 0..slots.len() {
                let before = if slot % 8 == 0 { &self.ack } else { &self.levels[envelope.level(slot - 1, side)] };
                let mut handover = ByRun::default();
                for (run, volts) in handover.iter_mut().enumerate().take(slot % 8 + 1) {
                    let start = match run {
                        0 => before.low_v,
                        _ => envelope.volts(slot - 1, run - 1, envelope.level(slot - 1, side), side, END),
                    };
                    *volts = before.lingering[run.min(1)].map(|rise| rise.from(start));
                }
                envelope.handovers[side].push(handover);
            }
        }
        envelope
    }
}

/// The highest and the lowest voltages that the earlier slots of a box can hand to each slot.
pub(super) struct BoxEnvelope<'a> {
    pub scenario: &'a Scenario,
    pub slots: &'a [Levels],
    /// By side, slot, run and moment: SDA as the slot's own pull-up takes over.
    handovers: [Vec<ByRun<[f64; 3]>>; 2],
}

impl BoxEnvelope<'_> {
    pub fn level(&self, slot: usize, side: usize) -> usize {
        if side == STRONG { self.slots[slot].first() } else { self.slots[slot].last() }
    }

    /// The highest voltage from which the slot's own pull-up can start.
    pub fn highest_start_v(&self, slot: usize, run: usize) -> f64 {
        self.start_v(slot, run, self.level(slot, STRONG), STRONG, END)
    }

    #[inline]
    pub fn start_v(&self, slot: usize, run: usize, level: usize, side: usize, moment: usize) -> f64 {
        let timing = &self.scenario.circuit.timing;
        let switched_while_low = run == 0 && timing.response < timing.data_valid;
        if switched_while_low { self.scenario.levels[level].low_v } else { self.handovers[side][slot][run][moment] }
    }

    /// SDA at `moment`, with this slot at `level` and the earlier ones on `side`.
    #[inline]
    pub fn volts(&self, slot: usize, run: usize, level: usize, side: usize, moment: usize) -> f64 {
        self.scenario.levels[level].own[run.min(1)][moment].from(self.start_v(slot, run, level, side, moment))
    }

    /// The lowest (`STRONG`) or the highest (`WEAK`) risk of a misread with this slot at `level`.
    #[inline]
    pub fn misread(&self, slot: usize, run: usize, level: usize, side: usize) -> Loss {
        let (z, (faint, far)) =
            (self.scenario.circuit.z(self.volts(slot, run, level, side, SAMPLE)), self.scenario.faint);
        match z {
            _ if z < -far => Loss::with_probability([0.0, faint][side]),
            _ if z > far => Loss { lost: [1.0 - faint, 1.0][side], kept: [faint, 0.0][side] },
            _ => misread(z),
        }
    }

    /// The lowest (`side` 0) or the highest (1) risk of a false STOP, with the slot's level between
    /// `strongest` and `weakest`.
    #[inline]
    pub fn false_stop(&self, slot: usize, run: usize, [strongest, weakest]: [usize; 2], side: usize) -> Loss {
        let z = |side: usize, moment| {
            self.scenario.circuit.z(self.volts(slot, run, [strongest, weakest][side], side, moment))
        };
        let (z_rise, z_end, (faint, far)) = (z(side, SCL_RISE), z(1 - side, END), self.scenario.faint);
        Loss::with_probability(match () {
            () if z_rise < -far || z_end > far => [0.0, faint][side],
            () if z_rise > far && z_end < -far => [1.0 - 2.0 * faint, 1.0][side],
            () => crossing(z_rise, z_end),
        })
    }
}
