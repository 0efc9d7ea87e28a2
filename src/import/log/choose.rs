//! Which column holds the values, and whether another one counts them.

use crate::import::error::{ImportError, Remedy, Result, list};
use crate::import::table::{Table, are_distinct, find_column, has_word};
use crate::import::{Column, LogOptions, Role};

const COUNT_WORDS: [&str; 8] = ["count", "counts", "n", "frequency", "freq", "occurrences", "weight", "hits"];
const VALUE_WORDS: [&str; 9] = ["value", "values", "val", "code", "bin", "word", "level", "reading", "raw"];

/// The indices of the value column and, in a value-and-count table, of the count column.
pub(super) fn columns(table: &mut Table<'_>, options: &LogOptions) -> Result<(usize, Option<usize>)> {
    let all = table.preview.columns.clone();
    let find = |name: &Option<String>| name.as_deref().map(|name| find_column(&all, name)).transpose();
    let (value, mut count) = (find(&options.column)?, find(&options.count_column)?);
    if count.is_some() && count == value {
        return Err(ImportError::new("the values and the counts must be different columns"));
    }
    let numeric: Vec<&Column> = all.iter().filter(|c| matches!(c.role, Role::Values | Role::Time)).collect();
    if let ([first, second], None) = (&numeric[..], count) {
        count = count_column(table, [first, second], value);
    }
    let value = match value {
        Some(index) => index,
        None => default_column(table, options, &numeric, count)?,
    };
    if options.column.is_some() && all[value].role == Role::Time && count.is_none() {
        table.preview.warn(format!("column {} looks like a time or an index", all[value]));
    }
    Ok((value, count))
}

fn are_counts(values: &[f64]) -> bool {
    values.iter().all(|&count| count >= 0.0 && count.fract() == 0.0)
}

/// In a table of two numeric columns, the one whose name and content say that it counts the other.
fn count_column(table: &mut Table<'_>, pair: [&Column; 2], chosen: Option<usize>) -> Option<usize> {
    let [value, count] = if has_word(&pair[1].name, &COUNT_WORDS) { pair } else { [pair[1], pair[0]] };
    let values = table.first_values(value.index());
    let counts = table.first_values(count.index());
    let is_counter = counts.len() > 3 && counts.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    let is_named = has_word(&count.name, &COUNT_WORDS) && chosen != Some(count.index());
    let is_histogram = are_distinct(&values) && are_counts(&counts) && !is_counter;
    if is_named && is_histogram && value.role == Role::Values && has_word(&value.name, &VALUE_WORDS) {
        return Some(count.index());
    }
    if is_named && !is_counter && chosen.is_some() {
        table
            .preview
            .warn(format!("each row is one sample; if column {count} counts the values, name it as the count column"));
    }
    None
}

/// The only column that could hold readings.
fn default_column(
    table: &mut Table<'_>,
    options: &LogOptions,
    numeric: &[&Column],
    count: Option<usize>,
) -> Result<usize> {
    let is_filter = |column: &Column| {
        let index = |name| find_column(&table.preview.columns, name).ok();
        options.table.filters.iter().any(|filter| index(filter.column()) == Some(column.index()))
    };
    let mut candidates: Vec<&Column> = numeric.to_vec();
    // Ascending values of a histogram look like an index.
    candidates.retain(|c| count != Some(c.index()) && (c.role == Role::Values || count.is_some()));
    if candidates.iter().any(|column| !is_filter(column)) {
        candidates.retain(|column| !is_filter(column));
    }
    let message = match (&candidates[..], numeric) {
        ([only], [first, _]) if count.is_none() && first.role == Role::Time && first.name.is_empty() => {
            return after_unnamed_index(table, first, only);
        }
        ([only], _) => return Ok(only.index()),
        ([], []) => "no column holds mostly numbers".to_owned(),
        ([], _) => format!("the only numbers look like times or an index: column {}", list(numeric)),
        (several, _) => format!("several columns could hold the readings: {}", list(several)),
    };
    let error = ImportError::new(message).remedy(Remedy::Column);
    let has_counts = numeric.len() == 2 && numeric.iter().any(|c| has_word(&c.name, &COUNT_WORDS));
    Err(if has_counts { error.remedy(Remedy::CountColumn) } else { error })
}

/// Without a header, `index, reading` and `value, count` look alike.
fn after_unnamed_index(table: &mut Table<'_>, first: &Column, second: &Column) -> Result<usize> {
    let firsts = table.first_values(first.index());
    if firsts.iter().all(|value| value.fract() == 0.0) && are_counts(&table.first_values(second.index())) {
        let starts_an_index = firsts[0] == 0.0 || firsts[0] == 1.0;
        let has_neighbours = firsts.windows(2).any(|pair| pair[1] - pair[0] == 1.0);
        if has_neighbours && !starts_an_index {
            let message = "the two columns may be times and readings, or values and their counts";
            return Err(ImportError::new(message).remedy(Remedy::Column).remedy(Remedy::CountColumn));
        }
        table.preview.warn(format!(
            "column {first} is taken for a time or an index and column {second} for the readings; \
             if they are values and counts, name the count column"
        ));
    }
    Ok(second.index())
}
