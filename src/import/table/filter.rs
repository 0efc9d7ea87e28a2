//! Keeps the rows whose cell in some column passes a test.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::cells::Cells;
use super::{Row, note_distinct};
use crate::import::Decimal;
use crate::import::error::{ImportError, MOST_LISTED, Result, quoted_list};
use crate::import::number::{self, Number};

/// A test of one column, written `user=33`, `activity!=Sitting` or `time<60`.
///
/// Several `=` tests of one column accept any of their values. All other tests must hold together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    column: String,
    test: Test,
    value: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Test {
    Unequal,
    AtMost,
    AtLeast,
    Equal,
    Below,
    Above,
}

/// In the order of `Test`, longer signs first.
const SIGNS: [(&str, Test); 6] = [
    ("!=", Test::Unequal),
    ("<=", Test::AtMost),
    (">=", Test::AtLeast),
    ("=", Test::Equal),
    ("<", Test::Below),
    (">", Test::Above),
];

impl FromStr for Filter {
    type Err = ImportError;

    fn from_str(text: &str) -> Result<Self> {
        let found = SIGNS.iter().find_map(|&(sign, test)| Some((text.split_once(sign)?, test)));
        let Some(((column, value), test)) = found.filter(|((column, _), _)| !column.trim().is_empty()) else {
            return Err(ImportError::new(format!("\"{text}\" is not a filter such as user=33 or time<60")));
        };
        let value = value.trim_start_matches('=').trim().to_owned();
        let filter = Self { column: column.trim().to_owned(), test, value };
        if filter.number().is_none() && !matches!(test, Test::Equal | Test::Unequal) {
            return Err(ImportError::new(format!("the filter \"{text}\" must compare with a number like 1.5")));
        }
        Ok(filter)
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.column, SIGNS[self.test as usize].0, self.value)
    }
}

impl Filter {
    pub(in crate::import) fn column(&self) -> &str {
        &self.column
    }

    /// Whether the value is written as a bit pattern, such as `0x1F`.
    pub(super) fn is_pattern(&self) -> bool {
        matches!(number::parse(&self.value, Decimal::Point), Some(Number::Pattern(_)))
    }

    /// The value as a number. With a comma it is none: `1,500` could be 1.5 or 1500.
    fn number(&self) -> Option<f64> {
        number::parse(&self.value, Decimal::Point).filter(|_| !self.value.contains(','))?.magnitude()
    }
}

/// A label without what varies as people type it: case, full-width forms and a final full stop.
fn folded(text: &str) -> impl Iterator<Item = char> {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xFEE0) as u8) } else { c };
    text.trim_end_matches('.').chars().map(narrow).flat_map(char::to_lowercase)
}

/// The filters of one column of a table.
pub(super) struct ColumnFilter {
    pub cells: Cells,
    /// Each test with its value, as a number and folded.
    tests: Vec<(Test, Option<f64>, String)>,
    /// A few of the values met, to show when no row passes.
    seen: Vec<String>,
}

impl ColumnFilter {
    pub fn new(cells: Cells) -> Self {
        Self { cells, tests: Vec::new(), seen: Vec::new() }
    }

    pub fn add(&mut self, filter: &Filter) {
        self.tests.push((filter.test, filter.number(), folded(&filter.value).collect()));
    }

    pub fn keeps(&mut self, row: &Row) -> Result<bool> {
        let cell = row.get(self.cells.index);
        note_distinct(&mut self.seen, cell, MOST_LISTED + 1);
        let compares_numbers = self.tests.iter().any(|(_, number, _)| number.is_some());
        let found = if compares_numbers { self.cells.read(row)?.ok().and_then(Number::magnitude) } else { None };
        let (mut any_equal, mut all_others) = (None, true);
        for (test, number, text) in &self.tests {
            let order = match (found, number) {
                (Some(found), Some(number)) => found.partial_cmp(number),
                _ => folded(cell).eq(text.chars()).then_some(Ordering::Equal),
            };
            let is = |wanted: fn(Ordering) -> bool| order.is_some_and(wanted);
            match test {
                Test::Equal => any_equal = Some(any_equal == Some(true) || is(Ordering::is_eq)),
                Test::Unequal => all_others &= !is(Ordering::is_eq),
                Test::AtMost => all_others &= is(Ordering::is_le),
                Test::AtLeast => all_others &= is(Ordering::is_ge),
                Test::Below => all_others &= is(Ordering::is_lt),
                Test::Above => all_others &= is(Ordering::is_gt),
            }
        }
        Ok(all_others && any_equal != Some(false))
    }

    pub fn values_seen(&self) -> String {
        quoted_list(&self.seen)
    }
}
