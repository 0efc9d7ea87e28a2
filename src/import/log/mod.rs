//! Logs and captures to a histogram of words.

mod choose;
mod column;
mod fit;
mod quality;
mod tally;

use serde::{Deserialize, Serialize};

pub(super) use tally::{Tally, check_ordered};

use super::capture::{Export, Recording};
use super::container::{self, Content};
use super::error::{ImportError, Result};
use super::table::Table;
use super::text::{self, Expect};
use super::{Input, LogOptions, Preview};
use crate::{Source, Word};

/// The result of reading logs, with the account of each file whether or not reading succeeded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Import {
    /// One for each file that was opened, in order.
    pub previews: Vec<Preview>,
    /// The merged samples, or why there are none.
    pub outcome: std::result::Result<Samples, ImportError>,
}

/// A histogram of words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Samples {
    /// Each value with how often it occurred, ascending.
    pub counts: Vec<(i32, u64)>,
    /// The sum of the counts.
    pub total: u64,
    /// Every sample in order, if the options ask for it.
    pub sequence: Vec<i32>,
    /// Signs that the scale or the word does not suit the values.
    pub warnings: Vec<String>,
}

impl Samples {
    /// The source that these samples describe, with the default `unseen` share.
    pub fn source(&self) -> Source {
        Source::from_log(self.counts.iter().copied())
    }
}

impl Import {
    /// Every warning about the files and the samples. Among several files, each names its own.
    pub fn warnings(&self) -> Vec<String> {
        let mut all = Vec::new();
        for preview in &self.previews {
            all.extend(preview.warnings.iter().map(|warning| match self.previews.len() {
                1 => warning.clone(),
                _ => format!("{}: {warning}", preview.file),
            }));
        }
        all.extend(self.outcome.iter().flat_map(|samples| samples.warnings.clone()));
        all
    }
}

/// Reads logs or bus captures and merges their samples.
///
/// `progress` gets the share done, from 0 to 1, and cancels by returning `false`. Memory grows with
/// the number of distinct values, not with the length of the files.
pub fn read_log(
    inputs: &mut [Input<'_>],
    word: Word,
    options: &LogOptions,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Import {
    let mut previews: Vec<Preview> = Vec::new();
    let files = inputs.len() as f64;
    let outcome = Tally::new(word, options).and_then(|mut tally| {
        for (done, input) in inputs.iter_mut().enumerate() {
            let mut preview = Preview { file: input.name.clone(), ..Preview::default() };
            let read = input.metered(&mut |share| progress((done as f64 + share) / files), |stream, decoders| {
                container::open(stream, decoders, &options.table, &mut preview, &mut |content, preview| {
                    read_content(content, options, &mut tally, preview)
                })
            });
            tally.end_file(&mut preview);
            warn_of_other_column(&previews, &mut preview);
            previews.push(preview);
            read?;
        }
        tally.finish()
    });
    Import { previews, outcome }
}

fn read_content(
    content: Content<'_, '_>,
    options: &LogOptions,
    tally: &mut Tally,
    preview: &mut Preview,
) -> Result<()> {
    let rows = match content {
        Content::Session(archive) => return Recording::Session(archive).read(options, tally, preview),
        Content::Sheet(rows) => rows,
        Content::Text(lines) => match Export::detect(lines.head()) {
            Some(export) => return Recording::Export(export, lines).read(options, tally, preview),
            None => text::rows(lines, &options.table, expectation(options), preview)?,
        },
    };
    if options.capture.address.is_some() || options.capture.register.is_some() {
        preview.warn("this is not a bus capture, so the address and register are not used");
    }
    column::read(&mut Table::open(rows, &options.table, preview)?, options, tally)
}

fn expectation(options: &LogOptions) -> Expect {
    let number = |column: &str| column.trim().parse::<usize>().ok();
    let filters_later_column = options.table.filters.iter().any(|filter| number(filter.column()) > Some(1));
    match options.column.as_deref().and_then(number) {
        _ if options.count_column.is_some() || filters_later_column => Expect::SeveralColumns,
        Some(2..) => Expect::SeveralColumns,
        Some(_) if options.scale.is_none() => Expect::WholeFirstColumn,
        _ => Expect::Anything,
    }
}

/// Merging `x` of one log with `z` of another is seldom meant.
fn warn_of_other_column(earlier: &[Preview], preview: &mut Preview) {
    let name = |preview: &Preview| {
        let name = preview.columns[preview.chosen?].name.to_lowercase();
        (!name.is_empty()).then_some(name)
    };
    if let (Some(first), Some(this)) = (earlier.iter().find_map(name), name(preview))
        && first != this
    {
        preview.warn(format!("its column \"{this}\" is merged with \"{first}\" of an earlier file"));
    }
}
