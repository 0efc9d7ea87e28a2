//! What each column holds, and which one a name means.

use super::Row;
use super::header::Header;
use crate::import::error::{ImportError, Remedy, Result, excerpt, list};
use crate::import::number::{Kind, is_missing, kind, resembles_number, rough_value};
use crate::import::{Column, Role};

/// Words that make a column a time or an index, whatever it holds.
#[rustfmt::skip]
const TIME_WORDS: [&str; 19] = [
    "time", "timer", "timestamp", "datetime", "uptime", "date", "epoch", "elapsed", "seconds",
    "second", "millis", "micros", "ticks", "index", "idx", "sequence", "rtc", "zeit", "temps",
];
/// Words that do so if the column also never falls.
#[rustfmt::skip]
const COUNTER_WORDS: [&str; 18] = [
    "t", "s", "ts", "ms", "us", "ns", "sec", "i", "n", "no", "nr", "id", "seq", "row", "sample",
    "number", "counter", "frame",
];

pub(super) fn describe(header: &Header, width: usize, body: &[&Row], hex: bool) -> Vec<Column> {
    let text = |cells: &[String], index: usize| cells.get(index).cloned().unwrap_or_default();
    let mut columns: Vec<Column> = (0..width)
        .map(|index| {
            let (name, unit) = (text(&header.names, index), text(&header.units, index));
            let role = role(&name, &unit, index, body, hex);
            Column { number: index + 1, name, unit, role }
        })
        .collect();
    while columns.pop_if(|last| last.role == Role::Empty && last.name.is_empty()).is_some() {}
    if let [only] = &mut columns[..]
        && !has_word(&only.name, &TIME_WORDS)
    {
        only.role = Role::Values;
    }
    columns
}

fn role(name: &str, unit: &str, index: usize, body: &[&Row], hex: bool) -> Role {
    let cells = || body.iter().map(|row| row.get(index)).filter(|cell| !is_missing(cell));
    let has_number = cells().any(|cell| kind(cell, hex) == Kind::Number);
    let words = cells().filter(|cell| kind(cell, hex) == Kind::Text && !resembles_number(cell)).count();
    if !has_number || words * 2 > cells().count() {
        return if cells().next().is_none() { Role::Empty } else { Role::Text };
    }
    let values: Vec<f64> = body.iter().filter_map(|row| rough_value(row.get(index))).collect();
    let never_falls = values.is_sorted() && values.first() < values.last();
    let rises = values.len() >= 3 && values.is_sorted_by(|a, b| a < b);
    let unit = unit.trim_matches(['(', ')', '[', ']']);
    let is_time_unit = has_word(unit, &TIME_WORDS) || has_word(unit, &COUNTER_WORDS);
    let is_time = has_word(name, &TIME_WORDS)
        || (never_falls && (has_word(name, &COUNTER_WORDS) || is_time_unit))
        || (rises && name.trim_matches('#').is_empty() && index == 0);
    if is_time { Role::Time } else { Role::Values }
}

/// Whether the name, without its unit, has one of the words: `seconds_elapsed`, `loggingTime`.
pub(in crate::import) fn has_word(name: &str, words: &[&str]) -> bool {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in without_unit(name).chars() {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        previous = c;
    }
    spaced.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word))
}

fn without_unit(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or(name)
}

fn squeezed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The index of the column that `wanted` names or numbers.
///
/// A number is always a position. A name is matched ever more loosely, until something fits.
pub(in crate::import) fn find(columns: &[Column], wanted: &str) -> Result<usize> {
    let wanted = wanted.trim();
    let loose = squeezed(wanted);
    let tests: [&dyn Fn(&Column) -> bool; 7] = [
        &|column| wanted.parse() == Ok(column.number),
        &|column| column.name == wanted,
        &|column| column.name.to_lowercase() == wanted.to_lowercase(),
        &|column| squeezed(&column.name) == loose,
        &|column| squeezed(without_unit(&column.name)) == loose,
        &|column| {
            let last_word = without_unit(&column.name).split_whitespace().next_back();
            wanted.parse::<usize>().is_err() && last_word.is_some_and(|word| squeezed(word) == loose)
        },
        &|column| squeezed(&column.unit) == loose,
    ];
    let usable = if loose.is_empty() { 3 } else { tests.len() };
    let mut matches = tests[..usable].iter().map(|test| columns.iter().filter(|c| test(c)).collect::<Vec<_>>());
    let wanted = excerpt(wanted);
    let error = match matches.find(|found| !found.is_empty()).as_deref() {
        Some([only]) => return Ok(only.index()),
        Some(several) => format!("\"{wanted}\" fits the columns {}; give its number", list(several)),
        None => format!("there is no column \"{wanted}\"; the columns are {}", list(columns)),
    };
    let error = ImportError::new(error).remedy(Remedy::Column);
    let may_be_garbled = !wanted.is_ascii() && columns.iter().any(|column| !column.name.is_ascii());
    Err(if may_be_garbled { error.remedy(Remedy::Encoding) } else { error })
}
