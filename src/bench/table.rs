//! The suite's results as Markdown.

use super::Row;
use crate::units::{short, si};

/// A table for each kind of work, with a column for each named run.
pub fn table(runs: &[(String, Vec<Row>)]) -> String {
    let names: Vec<&str> = runs.iter().map(|(name, _)| name.as_str()).collect();
    let first = runs.first().map_or(&[][..], |(_, rows)| rows);
    let section = |rows: &[Row]| {
        let head =
            format!("### {}\n\n| Case | {} |\n|---|{}\n", rows[0].work, names.join(" | "), "---|".repeat(runs.len()));
        rows.iter().fold(head, |text, row| {
            let same = |other: &&Row| (&other.work, &other.case) == (&row.work, &row.case);
            let cells: Vec<String> =
                runs.iter().map(|(_, rows)| rows.iter().find(same).map(cell).unwrap_or_default()).collect();
            format!("{text}| {} | {} |\n", row.case, cells.join(" | "))
        })
    };
    first.chunk_by(|a, b| a.work == b.work).map(section).collect::<Vec<_>>().join("\n")
}

fn cell(row: &Row) -> String {
    let ratio =
        row.baseline_seconds.map(|plain| format!("{}× faster than {}", short(plain / row.seconds), si(plain, "s")));
    let parts = [Some(si(row.seconds, "s")), ratio, Some(row.note.clone()).filter(|note| !note.is_empty())];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
