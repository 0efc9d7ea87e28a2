//! Solving and evaluating the design.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use vdb_explorer::plot::{self, Figure};
use vdb_explorer::units::si;
use vdb_explorer::{Baseline, Design, Evaluation, Method, Outcome as Searched, Shortfall, SolveOptions};

use super::protocol::{Context, Failure, Job, Lane};
use super::{Entry, entry};

pub const JOBS: &[Entry] = &[entry::<Solve>()];

/// A search that takes longer than this shows its best so far, and then runs in full.
const DRAFT_SECONDS: f64 = 0.3;
/// Beyond this, plotting a draft would itself take too long.
const DRAFT_BITS: u32 = 18;

/// Evaluates a design, after solving it if it has no setting.
#[derive(Serialize, Deserialize)]
pub struct Solve {
    #[serde(with = "super::packed")]
    pub design: Design,
    pub options: SolveOptions,
}

/// What a search says on the way.
#[derive(Serialize, Deserialize)]
pub enum Report {
    /// A setting within budget, in full.
    Draft(Arc<Outcome>),
    /// The share by which the optimum may still beat the best so far.
    Gap(f64),
}

/// All that the page shows of a result.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// The design with the setting that was evaluated.
    #[serde(with = "super::packed")]
    pub design: Design,
    pub within_budget: bool,
    pub evaluation: Evaluation,
    /// Present if a search found the setting.
    pub proof: Option<Proof>,
    /// If a search found nothing: which limit fails, and what would help.
    pub shortfall: Option<String>,
    /// The baselines, and last the setting itself.
    pub worths: Vec<Worth>,
    /// One for each word of the burst.
    pub plots: Vec<Plots>,
}

/// What a search established about its setting.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub method: Method,
    /// The share by which the optimum may beat it, if that is known. Zero is a proof.
    pub gap: Option<f64>,
    pub had_locks: bool,
}

/// A setting's energy, or its benefit.
#[derive(Clone, Serialize, Deserialize)]
pub struct Worth {
    pub name: String,
    pub detail: String,
    pub value: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Plots {
    pub name: String,
    pub source: Figure,
    pub pmf: Figure,
    pub tail: Figure,
    pub schedule: Figure,
}

impl Job for Solve {
    const NAME: &'static str = "solve";
    const LANE: Lane = Lane::Result;
    type Progress = Report;
    type Output = Outcome;

    fn run(self, context: &Context<Report>) -> Result<Outcome, Failure> {
        let Self { design, mut options } = self;
        if design.is_solved() {
            let evaluation = design.evaluate()?;
            return Outcome::new(design, evaluation, context);
        }
        if options.method == Method::Paper && design.channel.nominal_code().is_some() {
            options.method = Method::Optimal;
        }
        let search = |seconds| {
            design.solve_with(&options.clone().within(seconds), &mut |progress| match progress.gap {
                Some(gap) => context.report(&Report::Gap(gap)),
                None => context.keep_going(),
            })
        };
        let mut draft = None;
        if options.method == Method::Optimal && options.seconds > DRAFT_SECONDS && design.word.bits() <= DRAFT_BITS {
            match search(DRAFT_SECONDS)? {
                Searched::Found(found) if !found.finished && context.keep_going() => {
                    let outcome = Outcome::of_search(Searched::Found(found), &options, context)?;
                    context.send(&Report::Draft(Arc::clone(draft.insert(Arc::new(outcome)))));
                }
                Searched::NothingFits(shortfall) if !shortfall.proven && context.keep_going() => {}
                ended => return Outcome::of_search(ended, &options, context),
            }
        }
        let last = Outcome::of_search(search(options.seconds)?, &options, context)?;
        // The full search starts afresh, so if it is stopped at once the draft may be ahead of it.
        Ok(draft.and_then(Arc::into_inner).filter(|draft| draft.beats(&last)).unwrap_or(last))
    }
}

impl Outcome {
    pub fn is_energy(&self) -> bool {
        self.evaluation.data_energy_j.is_some()
    }

    fn new(design: Design, evaluation: Evaluation, context: &Context<Report>) -> Result<Self, Failure> {
        if context.is_abandoned() {
            return Err("nobody waits for this result".into());
        }
        let baselines = design.baselines()?;
        let (nominal, fixed) = match design.channel.i2c() {
            Some(_) => ("Nominal resistor", "Best fixed resistor"),
            None => ("Nominal state", "Best fixed setting"),
        };
        let baselines = [(nominal, baselines.nominal), (fixed, baselines.fixed)];
        let mut worths: Vec<_> =
            baselines.into_iter().filter_map(|(name, baseline)| Some(Worth::of_baseline(name, &baseline?))).collect();
        worths.push(Worth { name: "This schedule".into(), detail: String::new(), value: worth(&evaluation) });
        let mut plots: Vec<_> =
            design.words().iter().zip(1..).map(|(word, number)| Plots::new(word, number)).collect::<Result<_, _>>()?;
        plots[0].name = "Word 1".into();
        Ok(Self {
            within_budget: evaluation.within_budget,
            design,
            evaluation,
            proof: None,
            shortfall: None,
            worths,
            plots,
        })
    }

    fn of_search(searched: Searched, options: &SolveOptions, context: &Context<Report>) -> Result<Self, Failure> {
        Ok(match searched {
            Searched::Found(found) => {
                let proof = Proof {
                    method: options.method,
                    gap: found.gap,
                    had_locks: options.locks.iter().any(Option::is_some),
                };
                Self { proof: Some(proof), ..Self::new(found.design, found.evaluation, context)? }
            }
            // A search that was stopped at once has not even tried the nominal code.
            Searched::NothingFits(shortfall) if shortfall.evaluation.within_budget => {
                let proof = Proof { method: options.method, gap: None, had_locks: false };
                Self { proof: Some(proof), ..Self::new(shortfall.nominal, shortfall.evaluation, context)? }
            }
            Searched::NothingFits(shortfall) => Self {
                shortfall: Some(explain(&shortfall)),
                ..Self::new(shortfall.nominal, shortfall.evaluation, context)?
            },
        })
    }

    fn beats(&self, other: &Self) -> bool {
        let (own, theirs) = (worth(&self.evaluation), worth(&other.evaluation));
        let is_proven = other.proof.is_some_and(|proof| proof.gap == Some(0.0));
        !other.within_budget || !is_proven && if self.is_energy() { own < theirs } else { own > theirs }
    }
}

fn explain(shortfall: &Shortfall) -> String {
    let opening = if shortfall.proven { "No setting fits" } else { "The search found no setting that fits" };
    let failure = shortfall.evaluation.violations().next().map(|check| format!(" Even at the nominal code, {check}."));
    format!("{opening}.{} {}", failure.unwrap_or_default(), shortfall.advice.join(" "))
}

/// The energy of a word on an I2C bus, or its benefit on any other channel.
pub fn worth(evaluation: &Evaluation) -> f64 {
    evaluation.data_energy_j.or(evaluation.benefit).unwrap_or_default()
}

impl Worth {
    fn of_baseline(name: &str, baseline: &Baseline) -> Self {
        let over = (!baseline.evaluation.within_budget).then(|| "over budget".to_owned());
        let details: Vec<_> = baseline.resistance_ohm.map(|ohms| si(ohms, "Ω")).into_iter().chain(over).collect();
        Self { name: name.into(), detail: details.join(", "), value: worth(&baseline.evaluation) }
    }
}

impl Plots {
    fn new(word: &Design, number: usize) -> vdb_explorer::Result<Self> {
        // The band first: a 24-bit distribution is too large to hold while another is computed.
        let band = word.tail_band(plot::reduce)?;
        let distribution = word.distribution()?;
        Ok(Self {
            name: if word.name.is_empty() { format!("Word {number}") } else { word.name.clone() },
            source: plot::source(word),
            pmf: plot::pmf(&distribution),
            tail: plot::tail(word, &distribution, band),
            schedule: plot::schedule(word),
        })
    }
}
