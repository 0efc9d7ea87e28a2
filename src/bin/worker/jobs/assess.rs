//! Studies behind the verdict. Each comes back as words, figures and files, ready to show.

use std::io::Read;

use serde::{Deserialize, Serialize};
use vdb_explorer::Design;
use vdb_explorer::assess::{
    AnySource, Comparison, Compliance, Drift, Effort, Holes, Margin, MonteCarlo, NoiseFamily, Replay, Report,
    SecondLog, Section, at_worst_corner, limits,
};
use vdb_explorer::import::{LogOptions, Samples};
use vdb_explorer::plot::Figure;

use super::design_file::Opened;
use super::protocol::{Context, Failure, Job, Lane};
use super::{Entry, Upload, data, entry};

pub const JOBS: &[Entry] = &[entry::<Investigate>(), entry::<LoadLimits>()];

#[derive(Serialize, Deserialize)]
pub struct Investigate {
    #[serde(with = "super::packed")]
    pub design: Design,
    pub study: Study,
}

#[derive(Serialize, Deserialize)]
pub enum Study {
    Comparison,
    Power,
    Specification,
    Tolerances,
    Sources,
    SecondLog(Log),
    Replay(Trial, Log),
    /// The replay as a file.
    ReceivedLog(Trial, Log),
    /// With this many words.
    MonteCarlo(Trial, u32),
    /// At these levels, or if there are none at the usual ones.
    Noise(Vec<f64>),
    Report(Option<Log>),
}

/// Files, and how to read them.
#[derive(Clone, Serialize, Deserialize)]
pub struct Log {
    pub files: Vec<Upload>,
    pub options: LogOptions,
}

/// What a simulation sends its words through.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// The word's place in its burst.
    pub word: usize,
    pub at_worst_corner: bool,
    pub seed: u32,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    pub sections: Vec<Section>,
    pub figures: Vec<Figure>,
    /// Names and contents.
    pub files: Vec<(String, String)>,
}

impl Findings {
    fn new(sections: impl IntoIterator<Item = Section>, figures: impl IntoIterator<Item = Figure>) -> Self {
        Self { sections: sections.into_iter().collect(), figures: figures.into_iter().collect(), files: Vec::new() }
    }

    fn file(name: &str, text: String) -> Self {
        Self { files: vec![(name.to_owned(), text)], ..Self::default() }
    }
}

impl Job for Investigate {
    const NAME: &'static str = "investigate";
    const LANE: Lane = Lane::Study;
    type Progress = ();
    type Output = Findings;

    fn run(self, context: &Context<()>) -> Result<Findings, Failure> {
        let keep_going = || context.keep_going();
        let (design, effort) = (&self.design, &Effort::within(Effort::SECONDS).only_while(&keep_going));
        Ok(match self.study {
            Study::Comparison => Findings::new([Comparison::new(design)?.section()], []),
            Study::Power => {
                let comparison = Comparison::new(design)?;
                Findings::new([comparison.power_section()], [comparison.figure()])
            }
            Study::Specification => {
                let compliance = Compliance::new(design)?;
                Findings::new([compliance.section()], [compliance.figure(design)])
            }
            Study::Tolerances => {
                Findings::new([Margin::new(design, effort)?.section(), Drift::new(design, effort)?.section()], [])
            }
            Study::Sources => {
                let holes = Holes::new(design, effort)?.map(|holes| holes.section(design));
                Findings::new(holes.into_iter().chain([AnySource::new(design, effort)?.section(design)]), [])
            }
            Study::SecondLog(log) => {
                let (second, warnings) = log.judge(design, context)?;
                Findings::new([with_notes(second.section(), warnings)], [])
            }
            Study::Replay(trial, log) => {
                let design = trial.design(design)?;
                let (replay, warnings) = log.replay(&design, trial, context)?;
                Findings::new([with_notes(replay.section(&design), warnings)], replay.figures())
            }
            Study::ReceivedLog(trial, log) => {
                let (replay, _) = log.replay(&trial.design(design)?, trial, context)?;
                Findings::file("received.csv", replay.to_csv(&log.options))
            }
            Study::MonteCarlo(trial, words) => {
                let design = trial.design(design)?;
                let check = MonteCarlo::new(&design, words.into(), trial.seed.into(), effort)?;
                Findings::new([check.section(&design)], [check.figure(&design)?])
            }
            Study::Noise(levels) => {
                let family = NoiseFamily::new(design, &levels, effort)?;
                let files = family.firmware().into_iter().flatten().map(|(name, text)| (name.to_owned(), text));
                let figure = family.solved().next().map(|_| family.figure());
                Findings { files: files.collect(), ..Findings::new([family.section()], figure) }
            }
            Study::Report(log) => {
                let mut report = Report::new(design, effort)?;
                report.second_log = log.map(|log| log.judge(&report.design, context)).transpose()?.map(|found| found.0);
                Findings::file("report.html", report.to_html()?)
            }
        })
    }
}

fn with_notes(mut section: Section, warnings: Vec<String>) -> Section {
    section.notes.extend(warnings.into_iter().map(|warning| format!("In the log: {warning}.")));
    section
}

impl Trial {
    fn design(self, read: &Design) -> Result<Design, Failure> {
        let word = read.words().into_iter().take(self.word + 1).next_back().ok_or("a read has a word")?;
        Ok(if self.at_worst_corner { at_worst_corner(&word)? } else { word })
    }
}

impl Log {
    fn read(
        &self,
        design: &Design,
        keep_order: bool,
        context: &Context<()>,
    ) -> Result<(Samples, Vec<String>), Failure> {
        let mut options = self.options.clone();
        (options.keep_order, options.layout) = (keep_order, design.layout.clone().or(options.layout));
        let import = data::import(&self.files, design.word, &options, &mut |_| context.keep_going());
        let warnings = import.warnings();
        Ok((import.outcome?, warnings))
    }

    fn judge(&self, design: &Design, context: &Context<()>) -> Result<(SecondLog, Vec<String>), Failure> {
        let (samples, warnings) = self.read(design, false, context)?;
        Ok((SecondLog::new(design, &self.name(), &samples.counts)?, warnings))
    }

    fn replay(&self, design: &Design, trial: Trial, context: &Context<()>) -> Result<(Replay, Vec<String>), Failure> {
        let (samples, warnings) = self.read(design, true, context)?;
        Ok((Replay::new(design, samples.sequence, trial.seed.into())?, warnings))
    }

    pub fn name(&self) -> String {
        self.files.iter().map(Upload::name).collect::<Vec<_>>().join(", ")
    }
}

/// Gives back the design with the file's limits.
#[derive(Serialize, Deserialize)]
pub struct LoadLimits {
    #[serde(with = "super::packed")]
    pub design: Design,
    pub file: Upload,
}

impl Job for LoadLimits {
    const NAME: &'static str = "load limits";
    const LANE: Lane = Lane::Files;
    type Progress = ();
    type Output = Opened;

    fn run(mut self, _: &Context<()>) -> Result<Opened, Failure> {
        let mut bytes = Vec::new();
        self.file.reader().take(Design::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        limits::load(&mut self.design, &bytes).map_err(|problem| format!("{}: {problem}", self.file.name()))?;
        Ok(Opened(self.design))
    }
}
