//! Runs the benchmark suite natively, on one thread and on two, and prints its tables.

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use vdb_explorer::bench::{self, Row};

#[derive(Parser)]
struct Args {
    /// Run only the measurements whose name contains this
    #[arg(long, default_value = "")]
    filter: String,
    /// Runs made elsewhere, as JSON files of `[name, rows]`, to show beside the native ones
    others: Vec<PathBuf>,
    /// `cargo bench` passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let args = Args::parse();
    let mut runs = Vec::new();
    for (threads, name) in [(1, "Native, 1 thread"), (2, "Native, 2 threads")] {
        let mut rows = Vec::new();
        rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(|| {
            bench::run(&args.filter, &mut |row: Row| {
                eprintln!("{name}: {}: {}", row.work, row.case);
                rows.push(row);
            });
        });
        runs.push((name.to_owned(), rows));
    }
    for path in &args.others {
        runs.push(serde_json::from_slice(&std::fs::read(path)?)?);
    }
    print!("{}", bench::table(&runs));
    Ok(())
}
