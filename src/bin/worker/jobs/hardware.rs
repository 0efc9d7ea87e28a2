//! Exporting files for the hardware.

use super::Entry;

pub const JOBS: &[Entry] = &[];
