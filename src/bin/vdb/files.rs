//! Reading designs, and writing files and standard output.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use vdb_explorer::Design;

use crate::Failure;
use crate::samples::LogArgs;

/// A design file, and optionally a log to use in place of its source.
#[derive(clap::Args)]
pub struct DesignArgs {
    /// The design file
    pub design: PathBuf,
    /// Use this log in place of the design's source; repeat it to merge several
    #[arg(long, value_name = "LOG")]
    pub samples: Vec<PathBuf>,
    #[command(flatten)]
    log: LogArgs,
}

impl DesignArgs {
    pub fn read(&self) -> Result<Design, Failure> {
        let mut design = read_design(&self.design)?;
        if !self.samples.is_empty() {
            design.source = self.log.read(&self.samples, &design)?;
            design.source_label = names(&self.samples);
        }
        Ok(design)
    }
}

/// The files' names without their folders, as a label.
pub fn names(paths: &[PathBuf]) -> String {
    let names: Vec<_> = paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
    names.join(", ")
}

/// Reads a design or a file of limits. One byte over their largest size is enough for the library to refuse it.
pub fn read_small(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(Design::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| Failure::at(path, error))
}

pub fn read_design(path: &Path) -> Result<Design, Failure> {
    Design::from_json(read_small(path)?).map_err(|error| Failure::at(path, error))
}

/// Refuses to write a result over one of the files that it was made from.
pub fn keep_inputs<'a>(
    outputs: &[&Option<PathBuf>],
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let existing: Vec<PathBuf> = outputs.iter().filter_map(|path| path.as_ref()?.canonicalize().ok()).collect();
    match inputs.into_iter().find(|input| input.canonicalize().is_ok_and(|input| existing.contains(&input))) {
        Some(input) => Err(Failure::at(input, "is an input, so it will not be overwritten")),
        None => Ok(()),
    }
}

/// Replaces a file in one step, so that a failed write leaves the old one whole.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    let replace = || match fs::metadata(path) {
        Ok(old) if old.is_file() => {
            let target = fs::canonicalize(path)?;
            let fresh = target.with_added_extension(format!("{}.tmp", std::process::id()));
            let written = fs::write(&fresh, &contents)
                .and_then(|()| fs::set_permissions(&fresh, old.permissions()))
                .and_then(|()| fs::rename(&fresh, target));
            written.inspect_err(|_| drop(fs::remove_file(&fresh)))
        }
        _ => fs::write(path, &contents),
    };
    replace().map_err(|error| Failure::at(path, error))
}

/// Prints a line. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout().lock(), "{}", text.trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(&serde_json::to_string(value)?)
}
