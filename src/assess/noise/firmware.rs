//! A noise family as a C header and a Rust module.

use super::{NoiseFamily, microvolts};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::export::text::{fill, list, quoted, rows};

/// The controller's table has room for this many bytes of a read.
const MAX_BYTES: usize = 28;

impl NoiseFamily {
    /// `vdb_noise.h` and `vdb_noise.rs`, each with its name.
    ///
    /// # Errors
    /// If no level has a schedule.
    pub fn firmware(&self) -> Result<[(&'static str, String); 2]> {
        let Some((_, first)) = self.solved().next() else {
            return Err(Error::Unsupported("no level has a schedule, so there is nothing to export".to_owned()));
        };
        let tables: Vec<Vec<u32>> = self.solved().map(|(_, design)| slots(design)).collect::<Result<_>>()?;
        let schedules = || self.solved().filter_map(|(_, design)| design.setting.as_ref()?.codes());
        let name = if first.name.is_empty() { String::new() } else { format!(" for {}", quoted(&first.name)) };
        let file = |template: &str, [open, close]: [char; 2]| {
            let table = |slots: &Vec<u32>| format!("    {open}\n{}\n    {close},\n", rows(slots.chunks(9), 8));
            let values = [
                ("ORIGIN", format!("Made by VDB Explorer {}{name}.", env!("CARGO_PKG_VERSION"))),
                ("LEVELS", tables.len().to_string()),
                ("BITS", first.word.bits().to_string()),
                ("SLOTS", tables[0].len().to_string()),
                ("MICROVOLTS", list(self.solved().map(|(noise_v, _)| microvolts(noise_v)))),
                ("CODES", schedules().map(|codes| format!("    {open}{}{close},\n", list(codes))).collect()),
                ("TABLES", tables.iter().map(table).collect()),
            ];
            fill(template, &values)
        };
        Ok([
            ("vdb_noise.h", file(include_str!("vdb_noise.h"), ['{', '}'])),
            ("vdb_noise.rs", file(include_str!("vdb_noise.rs.in"), ['[', ']'])),
        ])
    }
}

/// The code of each slot of the read, nine to a byte.
fn slots(design: &Design) -> Result<Vec<u32>> {
    let bytes = design.wire_codes()?.into_iter().take(MAX_BYTES);
    Ok(bytes.flat_map(|byte| byte.into_iter().chain(design.channel.nominal_code())).collect())
}
