//! A comparison in words, and as a plot.

use super::{Approach, BreakEven, Candidate, Comparison, Draw};
use crate::assess::section::{Row, Section, Standing, microwatts, percent};
use crate::plot::{Axis, Figure, Mark, Series, Tone};
use crate::units::{short, si};

impl Approach {
    /// Its name in a table.
    pub fn name(self) -> &'static str {
        ["Nominal resistor", "Largest in specification", "Best fixed resistor", "Fewer bytes", "Per-bit schedule"]
            [self as usize]
    }
}

impl Comparison {
    /// The recommendation, and the table behind it.
    pub fn section(&self) -> Section {
        let remarks = self.candidates.iter().filter(|c| !c.remark.is_empty() && Some(c.approach) != self.recommended);
        Section::new("What to build", self.recommendation())
            .standing(Standing::of(self.recommended.is_some()))
            .table(
                &["Approach", "Pull-up", "Power", "Saving", "In specification", "Verdict"],
                self.candidates.iter().map(|candidate| self.row(candidate)),
            )
            .note("Power is that of the whole read. The schedule's includes its modulator and controller.")
            .notes(self.warnings.clone())
            .notes(remarks.map(|candidate| format!("{}: {}.", candidate.approach.name(), candidate.remark)))
    }

    /// The share of the nominal resistor's power that `candidate` saves.
    fn saving(&self, candidate: &Candidate) -> Option<f64> {
        Some(1.0 - candidate.power_w? / self.of(Approach::Nominal).power_w?)
    }

    fn recommendation(&self) -> String {
        let Some(chosen) = self.recommended.map(|approach| self.of(approach)) else {
            return "No approach keeps this budget. Loosen it, narrow the ranges or change the bus.".to_owned();
        };
        let ohms = si(chosen.resistance_ohm.unwrap_or_default(), "Ω");
        let advice = match chosen.approach {
            Approach::Nominal => format!("Keep the plain {ohms} resistor."),
            Approach::Specification | Approach::Fixed => format!("Fit a plain {ohms} resistor."),
            Approach::FewerBytes => format!("Fit a plain {ohms} resistor and read fewer bytes: {}.", chosen.remark),
            Approach::PerBit => "Build the per-bit schedule.".to_owned(),
        };
        let (rate, power) = (short(self.sample_rate_hz), microwatts(chosen.power_w.unwrap_or_default()));
        let gain = match self.saving(chosen).unwrap_or_default() {
            _ if chosen.approach == Approach::Nominal => "and nothing else saves enough to matter".to_owned(),
            saving @ 0.0.. => format!("{} less than with the nominal resistor", percent(saving)),
            saving => format!("{} more than with the nominal resistor, which is over budget", percent(-saving)),
        };
        let outside = if chosen.within_specification { "" } else { " That pull-up is outside the I2C specification." };
        format!("{advice}{outside} At {rate} samples a second the bus then takes {power}, {gain}.")
    }

    fn row(&self, candidate: &Candidate) -> Row {
        let (verdict, standing) = match candidate {
            _ if Some(candidate.approach) == self.recommended => ("recommended", Standing::Good),
            Candidate { power_w: None, .. } => ("not possible", Standing::Neutral),
            Candidate { within_budget: true, .. } => ("within budget", Standing::Neutral),
            _ => ("over budget", Standing::Bad),
        };
        let saving = |share: f64| match share {
            ..-0.005 => format!("costs {}×", short(1.0 - share)),
            _ => percent(share),
        };
        let figures = [
            candidate.power_w.map(|_| candidate.resistance_ohm.map_or_else(|| "switched".into(), |ohms| si(ohms, "Ω"))),
            candidate.power_w.map(microwatts),
            self.saving(candidate).map(saving),
            candidate.power_w.map(|_| if candidate.within_specification { "yes" } else { "no" }.to_owned()),
        ];
        let figures = figures.map(|cell| cell.unwrap_or_else(|| "–".to_owned()));
        Row::new([candidate.approach.name().to_owned()].into_iter().chain(figures).chain([verdict.to_owned()]))
            .standing(standing)
    }

    /// When adaptation pays for itself, and where the power goes.
    pub fn power_section(&self) -> Section {
        let columns = [(Approach::Nominal, "Nominal"), (Approach::Fixed, "Best fixed"), (Approach::PerBit, "Per-bit")];
        let (heads, draws): (Vec<&str>, Vec<Draw>) =
            columns.into_iter().filter_map(|(approach, head)| Some((head, self.of(approach).draw?))).unzip();
        let rate_hz = self.sample_rate_hz;
        let row = |name: &str, watts: &dyn Fn(&Draw) -> f64| {
            let used = draws.iter().any(|draw| watts(draw) > 0.0);
            let cells = draws.iter().map(|draw| short(watts(draw).max(0.0) * 1e6));
            used.then(|| Row::new([name.to_owned()].into_iter().chain(cells)))
        };
        let loads = draws[0].loads().into_iter().enumerate();
        let rows = loads.map(|(index, (name, _))| row(name, &|draw| draw.loads()[index].1.watts(rate_hz)));
        let rows = rows.chain([row("Total", &|draw| draw.watts(rate_hz))]).flatten();
        let first = format!("µW at {}", si(rate_hz, "Hz"));
        Section::new("Power of the whole read", self.break_even())
            .table(&[&[first.as_str()][..], &heads].concat(), rows)
            .notes(self.allowance())
    }

    fn break_even(&self) -> String {
        let rivals = [("nominal", self.break_even_nominal), ("best fixed", self.break_even_fixed)];
        let clause = |(rival, break_even): (&str, Option<BreakEven>)| {
            Some(match break_even? {
                BreakEven::Always => format!("beats the {rival} resistor at every sample rate"),
                BreakEven::Above(hz) => {
                    format!("breaks even with the {rival} resistor at {}, and wins above", si(hz, "Hz"))
                }
                BreakEven::Below(hz) => {
                    format!("breaks even with the {rival} resistor at {}, and wins below", si(hz, "Hz"))
                }
                BreakEven::Never => format!("never breaks even with the {rival} resistor"),
            })
        };
        let clauses: Vec<String> = rivals.into_iter().filter_map(clause).collect();
        let finding = match rivals.map(|rival| rival.1) {
            [Some(BreakEven::Never), Some(BreakEven::Never)] => {
                "breaks even with neither resistor at any sample rate".into()
            }
            _ => clauses.join(". It "),
        };
        format!("With its modulator and controller, the schedule {finding}.")
    }

    /// What a leaner controller would have to achieve.
    fn allowance(&self) -> Option<String> {
        let (draw, rate_hz) = (self.of(Approach::PerBit).draw?, self.sample_rate_hz);
        let overhead_w = draw.overhead_w(rate_hz);
        let spare_w = self.of(Approach::Fixed).power_w? - (draw.watts(rate_hz) - overhead_w);
        Some(if spare_w > 0.0 {
            let (spare, overhead) = (microwatts(spare_w), microwatts(overhead_w));
            format!(
                "To beat the best fixed resistor at this rate, the modulator and controller must take under {spare}. They take {overhead}."
            )
        } else {
            "Even with a free modulator and controller, the best fixed resistor would win.".to_owned()
        })
    }

    /// The power of each approach that keeps the budget, against the sample rate.
    pub fn figure(&self) -> Figure {
        const POINTS: i32 = 60;
        let fastest_hz = self.of(Approach::PerBit).draw.map_or(self.sample_rate_hz, |draw| draw.fastest_hz());
        let slowest_hz = (self.sample_rate_hz / 10.0).min(1.0);
        let rate = |step: i32| slowest_hz * (fastest_hz / slowest_hz).powf(f64::from(step) / f64::from(POINTS));
        let mut figure = Figure::new(
            "Power against sample rate",
            Axis::new("Sample rate", "Hz").log(),
            Axis::new("Power", "W").log(),
        )
        .summarised(self.break_even());
        let lines = [
            (Approach::Nominal, "Nominal", Tone::Muted),
            (Approach::Fixed, "Best fixed", Tone::Hue(1)),
            (Approach::FewerBytes, "Fewer bytes", Tone::Hue(2)),
            (Approach::PerBit, "Per-bit", Tone::MAIN),
        ];
        let mut present = Vec::new();
        for (approach, name, tone) in lines {
            let candidate = self.of(approach);
            let Some(draw) = candidate.draw.filter(|_| candidate.within_budget || approach != Approach::FewerBytes)
            else {
                continue;
            };
            let line = Series::new(name, Mark::Line, (0..=POINTS).map(rate).map(|hz| (hz, draw.watts(hz)))).toned(tone);
            figure.series.push(if approach == Approach::Nominal { line.dashed() } else { line });
            present.push(
                Series::new("", Mark::Dots, [(self.sample_rate_hz, draw.watts(self.sample_rate_hz))]).toned(tone),
            );
        }
        figure.series.extend(present);
        figure
    }
}
