//! Reading logs, captures and measurements.

use super::Entry;

pub const JOBS: &[Entry] = &[];
