//! Studies behind the verdict.

use super::Entry;

pub const JOBS: &[Entry] = &[];
