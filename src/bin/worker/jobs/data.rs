//! Reading logs, captures and measurements.

use serde::{Deserialize, Serialize};
use vdb_explorer::calibrate::{self, EdgeFit, NoiseFit, Plateaus};
use vdb_explorer::import::{
    Import, ImportError, Input, LogOptions, Preview, Quantity, Samples, Trace, TraceOptions, read_log, read_trace,
};
use vdb_explorer::plot::{self, Figure};
use vdb_explorer::{Source, Word};

use super::protocol::{Context, Failure, Job, Lane};
use super::{Entry, Upload, entry};

pub const JOBS: &[Entry] = &[entry::<ReadLog>(), entry::<Measure>()];

fn input(upload: &Upload) -> Input<'static> {
    Input::new(upload.name(), upload.reader())
}

/// Streams `files`, in a worker.
pub fn import(files: &[Upload], word: Word, options: &LogOptions, progress: &mut dyn FnMut(f64) -> bool) -> Import {
    read_log(&mut files.iter().map(input).collect::<Vec<_>>(), word, options, progress)
}

/// Reads logs or captures into a source.
#[derive(Serialize, Deserialize)]
pub struct ReadLog {
    pub files: Vec<Upload>,
    pub word: Word,
    pub options: LogOptions,
}

/// A refusal is an outcome too: the previews show how to settle it.
#[derive(Serialize, Deserialize)]
pub struct LogRead {
    pub previews: Vec<Preview>,
    pub warnings: Vec<String>,
    pub outcome: Result<Histogram, ImportError>,
}

#[derive(Serialize, Deserialize)]
pub struct Histogram {
    /// Each value and its count in 12 bytes. A million small arrays would stall the page.
    #[serde(with = "serde_bytes")]
    packed: Vec<u8>,
    pub samples: f64,
    pub range: (i32, i32),
}

impl Histogram {
    fn new(samples: &Samples) -> Self {
        let Samples { counts, total, .. } = samples;
        let pack = |(value, count): &(i32, u64)| value.to_le_bytes().into_iter().chain(count.to_le_bytes());
        let range = (counts[0].0, counts[counts.len() - 1].0);
        Self { packed: counts.iter().flat_map(pack).collect(), samples: *total as f64, range }
    }

    pub fn source(&self) -> Source {
        let unpack =
            |&[a, b, c, d, count @ ..]: &[u8; 12]| (i32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(count));
        Source::from_log(self.packed.as_chunks().0.iter().map(unpack))
    }
}

impl Job for ReadLog {
    const NAME: &'static str = "read log";
    const LANE: Lane = Lane::Files;
    type Progress = f64;
    type Output = LogRead;

    fn run(self, context: &Context<f64>) -> Result<LogRead, Failure> {
        let import = import(&self.files, self.word, &self.options, &mut |share| context.report(&share));
        let warnings = import.warnings();
        let outcome = import.outcome.map(|samples| Histogram::new(&samples));
        Ok(LogRead { previews: import.previews, warnings, outcome })
    }
}

/// Reads traces and fits them.
#[derive(Serialize, Deserialize)]
pub struct Measure {
    pub files: Vec<Upload>,
    pub options: TraceOptions,
    pub method: Method,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Method {
    Edges,
    Noise,
    Power { supply_v: f64, threshold_a: Option<f64> },
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub previews: Vec<Preview>,
    pub outcome: Result<(Fit, Figure), String>,
}

#[derive(Serialize, Deserialize)]
pub enum Fit {
    Edges(EdgeFit),
    Noise(NoiseFit),
    Power(Vec<Plateaus>),
}

impl Job for Measure {
    const NAME: &'static str = "measure";
    const LANE: Lane = Lane::Files;
    type Progress = f64;
    type Output = Measured;

    fn run(self, context: &Context<f64>) -> Result<Measured, Failure> {
        let mut previews = Vec::new();
        let mut read = |index: usize, quantity| {
            let progress = &mut |share| context.report(&((index as f64 + share) / self.files.len() as f64));
            let (preview, trace) = read_trace(&mut input(&self.files[index]), quantity, &self.options, progress);
            previews.push(preview);
            trace
        };
        let outcome = self.fit(&mut read).map_err(|error| error.to_string());
        Ok(Measured { previews, outcome })
    }
}

impl Measure {
    fn fit(
        &self,
        read: &mut dyn FnMut(usize, Quantity) -> Result<Trace, ImportError>,
    ) -> Result<(Fit, Figure), Failure> {
        match self.method {
            Method::Edges => {
                let fit = calibrate::fit_edges(&read(0, Quantity::VoltsOverTime)?)?;
                Ok((Fit::Edges(fit.clone()), plot::edge_fit(&fit)))
            }
            Method::Noise => {
                let fit = calibrate::fit_noise(read(0, Quantity::Volts)?.values())?;
                Ok((Fit::Noise(fit.clone()), plot::noise_fit(&fit)))
            }
            Method::Power { supply_v, threshold_a } => {
                let mut logs = Vec::new();
                for (index, file) in self.files.iter().enumerate() {
                    let trace = read(index, Quantity::Amperes)?;
                    let found = calibrate::find_plateaus(trace.values(), supply_v, threshold_a);
                    logs.push((trace, found.map_err(|error| format!("{}: {error}", file.name()))?));
                }
                let figure = plot::current_logs(&logs);
                Ok((Fit::Power(logs.into_iter().map(|(_, found)| found).collect()), figure))
            }
        }
    }
}
