//! Whether the chosen part can follow a schedule, and whether that is worth its switching energy.

use serde::{Deserialize, Serialize};

use super::{bus_of, by_strength, cautions, code_changes, cost};
use crate::channel::i2c::Modulator;
use crate::channel::{Channel, I2c};
use crate::design::Design;
use crate::error::Result;
use crate::units::{short, si};

/// The feasibility report. Its energies are for all the words of one read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feasibility {
    /// Whether the part can give every slot a code of its own.
    pub per_bit_possible: bool,
    /// Whether the schedule, with its switching, takes less energy than a pull-up that never changes.
    pub saves_energy: bool,
    /// The fewest slots for which the part must hold a code.
    pub hold_slots: u32,
    /// The changes of code in one read.
    pub changes: usize,
    /// The energy of those changes. For a bank it is an upper bound, from its pins' capacitance.
    pub switching_energy_j: f64,
    /// The schedule's data energy.
    pub data_energy_j: f64,
    /// The data energy under the nominal code.
    pub nominal_energy_j: f64,
    /// The best pull-up that never changes, if one is within budget.
    pub fixed: Option<FixedValue>,
    /// The conclusions and what to do about them, as sentences.
    pub findings: Vec<String>,
}

/// One resistance for the whole bus, at all times.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FixedValue {
    /// The modulator's code for it.
    pub code: u32,
    /// Its resistance, unless it connects nothing.
    pub resistance_ohm: Option<f64>,
    /// Its data energy.
    pub energy_j: f64,
}

impl Feasibility {
    /// # Errors
    /// If the design is wrong, unsolved or not I2C.
    pub fn new(design: &Design) -> Result<Self> {
        let bus = bus_of(design)?;
        let changes = code_changes(design)?;
        let mut report = Self {
            per_bit_possible: bus.hold_slots() == 1 && bus.responds_within_slot(),
            saves_energy: false,
            hold_slots: bus.hold_slots(),
            changes: changes.len(),
            switching_energy_j: changes.iter().fold(0.0, |sum, &(from, to)| sum + switching_energy_j(bus, from, to)),
            data_energy_j: cost(&design.evaluate()?),
            nominal_energy_j: cost(&design.with_fixed_code(bus.nominal_code).evaluate()?),
            fixed: fixed_value(design, bus)?,
            findings: Vec::new(),
        };
        report.saves_energy = report.total_energy_j() < report.rival_energy_j();
        report.findings = [report.speed_finding(bus), report.energy_finding()].into();
        report.findings.extend(report.offers(bus));
        report.findings.extend(cautions(design, bus));
        Ok(report)
    }

    /// The schedule's data energy and its switching energy.
    fn total_energy_j(&self) -> f64 {
        self.data_energy_j + self.switching_energy_j
    }

    /// Whether the report advises against running this schedule on this part.
    pub fn has_objection(&self) -> bool {
        !(self.per_bit_possible && self.saves_energy)
    }

    fn rival_energy_j(&self) -> f64 {
        self.fixed.map_or(self.nominal_energy_j, |fixed| fixed.energy_j)
    }

    fn speed_finding(&self, bus: &I2c) -> String {
        let (hold, clock) = (self.hold_slots, si(bus.clock_hz, "Hz"));
        let impossible = format!("Per-bit control is impossible with this part at {clock}");
        match bus.modulator.dcp() {
            None => "The bank can switch in every slot.".to_owned(),
            Some(dcp) if !bus.responds_within_slot() => {
                let response = si(dcp.response_s, "s");
                format!("{impossible}: its wiper takes {response}, a slot or more, so the code cannot change.")
            }
            Some(dcp) if hold > 1 => {
                let write = si(dcp.write_s, "s");
                format!("{impossible}: a write takes {write}, so the code changes only every {hold} slots.")
            }
            Some(dcp) if dcp.write_s == 0.0 => {
                "This potentiometer is ideal: it takes no time to write. Choose a real part or a bank before building."
                    .to_owned()
            }
            Some(_) => format!("The part can take a new code in every slot at {clock}."),
        }
    }

    fn energy_finding(&self) -> String {
        let rival = if self.fixed.is_some() { "the best fixed pull-up" } else { "the nominal pull-up" };
        let (total, rival_j) = (self.total_energy_j(), self.rival_energy_j());
        let against = format!("{} a read against {} for {rival}", si(total, "J"), si(rival_j, "J"));
        match self.saves_energy {
            true => format!(
                "With its switching, the schedule saves {}%: {against}.",
                short(100.0 * (1.0 - total / rival_j))
            ),
            false if total == rival_j => format!("The schedule saves nothing: {against}."),
            false => format!("With its switching, the schedule loses energy: {against}."),
        }
    }

    fn offers(&self, bus: &I2c) -> Vec<String> {
        let bank = (self.has_objection() && bus.modulator.dcp().is_some())
            .then(|| "A resistor bank switches at any I2C speed, for almost no energy.".to_owned());
        let fixed = self.fixed.filter(|fixed| self.has_objection() && fixed.code != bus.nominal_code).map(|fixed| {
            let value = fixed.resistance_ohm.map_or_else(|| "open circuit".to_owned(), |ohms| si(ohms, "Ω"));
            format!(
                "A fixed {value} (code {}) is within budget and needs no controller. It also slows the address and \
                 ACK bits, which the budget does not cover.",
                fixed.code
            )
        });
        bank.into_iter().chain(fixed).collect()
    }
}

/// What speaks against running a solved design on its part, as sentences. The energies are compared
/// only for a potentiometer whose switching takes time or energy, since that needs a search.
///
/// # Errors
/// As for [`Feasibility::new`], except that other channels simply have no objections.
pub fn objections(design: &Design) -> Result<Vec<String>> {
    let Some(bus) = design.channel.i2c() else { return Ok(Vec::new()) };
    if bus.modulator.dcp().is_some_and(|dcp| dcp.write_s + dcp.response_s + dcp.write_energy_j > 0.0) {
        let report = Feasibility::new(design)?;
        if report.has_objection() {
            return Ok(report.findings);
        }
    }
    Ok(cautions(design, bus))
}

fn switching_energy_j(bus: &I2c, from: u32, to: u32) -> f64 {
    match &bus.modulator {
        Modulator::Dcp(dcp) => dcp.write_energy_j,
        // At worst, a pin that starts to drive has to be charged from ground.
        Modulator::Bank(bank) => {
            let pin_f = bank.capacitance_f / bank.resistors_ohm.len() as f64;
            f64::from((to & !from).count_ones()) * pin_f * bus.supply_v * bus.supply_v
        }
    }
}

/// The weakest code that keeps every word within budget when it is the nominal code too.
fn fixed_value(design: &Design, bus: &I2c) -> Result<Option<FixedValue>> {
    let conductance = |code| bus.modulator.conductance(code);
    let mut weakest = 0.0_f64;
    for word in design.words() {
        let Some(baseline) = word.baselines()?.fixed else { return Ok(None) };
        weakest = weakest.max(baseline.setting.codes().map_or(0.0, |codes| conductance(codes[0])));
    }
    // A word's own best keeps the nominal code in the ACK, so it may just fail without that help.
    let range = weakest..=conductance(bus.nominal_code);
    for code in by_strength(&bus.modulator).into_iter().filter(|&code| range.contains(&conductance(code))) {
        let mut fixed = design.with_fixed_code(code);
        fixed.channel = Channel::I2c(I2c { nominal_code: code, ..bus.clone() });
        let evaluation = fixed.evaluate()?;
        if evaluation.within_budget {
            return Ok(Some(FixedValue {
                code,
                resistance_ohm: bus.modulator.resistance_ohm(code),
                energy_j: cost(&evaluation),
            }));
        }
    }
    Ok(None)
}
