//! `vdb export`: writes the bundle.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;
use vdb_explorer::export::Bundle;

use crate::{Failure, files};

#[derive(clap::Args)]
pub struct Args {
    /// Solved design files, one for each sensor on the bus
    #[arg(required = true, value_name = "DESIGN")]
    designs: Vec<PathBuf>,
    /// The folder to write to. Files of the bundle's names are replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    files: Vec<&'a str>,
    within_budget: bool,
    warnings: &'a [String],
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let designs = args.designs.iter().map(|path| files::read_design(path)).collect::<Result<Vec<_>, _>>()?;
    let bundle = Bundle::new(&designs).map_err(|error| match args.designs.as_slice() {
        [path] => Failure::at(path, error),
        _ => error.into(),
    })?;
    check_folder(&args.out)?;
    fs::create_dir_all(&args.out).map_err(|error| Failure::at(&args.out, error))?;
    for file in &bundle.files {
        files::write(&args.out.join(&file.name), &file.text)?;
    }
    remove_stale_netlists(&args.out, &bundle)?;

    for warning in &bundle.warnings {
        eprintln!("warning: {warning}");
    }
    if !bundle.within_budget {
        eprintln!("warning: Over budget. Every file says so in its first lines.");
    }
    let names: Vec<&str> = bundle.files.iter().map(|file| file.name.as_str()).collect();
    if args.json {
        files::print_json(&Json { files: names, within_budget: bundle.within_budget, warnings: &bundle.warnings })?;
    } else {
        files::print(&format!(
            "Wrote {} files to {}; start with README.md.\n  {}",
            names.len(),
            args.out.display(),
            names.join("\n  ")
        ))?;
    }
    Ok(crate::verdict(bundle.within_budget))
}

/// Whether the file came from an export, if it exists.
fn is_exported(path: &Path) -> Option<bool> {
    fs::read(path).ok().map(|old| String::from_utf8_lossy(&old).contains("Made by VDB Explorer"))
}

/// Refuses to replace a project's own files of common names, as `--out .` would.
fn check_folder(folder: &Path) -> Result<(), Failure> {
    match ["README.md", "Makefile"].map(|name| folder.join(name)).iter().find(|path| is_exported(path) == Some(false)) {
        Some(path) => {
            Err(Failure::at(path, "is not from an export, and would be replaced; choose a folder of its own"))
        }
        None => Ok(()),
    }
}

/// An earlier export may have had more words, and `make spice` would go on checking them.
fn remove_stale_netlists(folder: &Path, bundle: &Bundle) -> Result<(), Failure> {
    let netlists = bundle.files.iter().filter(|file| file.name.ends_with(".cir")).count();
    let later = (netlists..).map(|word| folder.join(format!("word_{word}.cir")));
    let mut stale = later.take_while(|path| is_exported(path) == Some(true));
    stale.try_for_each(|path| fs::remove_file(&path).map_err(|error| Failure::at(&path, error)))
}
