//! Serial-monitor lines that name their values: `AcX = 512 | AcY = -88`, `ax:512,ay:-88`.
//!
//! A line counts only if its whole list of labels recurs, so a cut line never lands in the wrong
//! column, and the `Y` of an acceleration line stays apart from the `Y` of a rotation line.

use std::ops::Range;

use super::{Line, Lines, start_row};
use crate::import::error::Result;
use crate::import::number::{Kind, is_unit, kind};
use crate::import::table::{Row, Rows};
use crate::import::{Preview, Skip, limits};

/// The labels and values of one line.
#[derive(Default)]
struct Parsed {
    /// The labels, each followed by a line feed. A value without a label has an empty one.
    labels: String,
    values: Vec<Range<usize>>,
}

impl Parsed {
    fn read(&mut self, text: &str) {
        self.labels.clear();
        self.values.clear();
        let (mut label_start, mut assigned) = (0, false);
        for range in tokens(text) {
            let token = &text[range.clone()];
            let has_label = self.labels.len() > label_start;
            let names_next = text[range.end..].trim_start_matches([' ', '"']).starts_with([':', '=']);
            let could_be_value = assigned || !has_label;
            if token == ":" || token == "=" {
                assigned = has_label;
                continue;
            } else if could_be_value && !names_next && is_value(token) {
                self.labels.push('\n');
                self.values.push(range);
                label_start = self.labels.len();
            } else if !has_label && !names_next && is_unit(token) && !self.values.is_empty() {
                // The unit belongs to the value before it, whose column checks that it is constant.
                self.values.last_mut().expect("there is a value").end = range.end;
            } else if token.starts_with(char::is_alphabetic) || (has_label && token.len() <= 2) {
                if has_label {
                    self.labels.push(' ');
                }
                self.labels.push_str(token);
            }
            assigned = false;
        }
        self.labels.truncate(label_start);
    }
}

fn is_value(token: &str) -> bool {
    !matches!(kind(token, false), Kind::Text | Kind::Empty)
}

/// Words, numbers, and each `:` or `=`. `12:03:44` is one token, and so is a lone `23,5`.
fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let digits_from = move |at: usize| (at..).take_while(|&at| digit(at)).count();
    let divides = |byte: u8| b" \t|,;\"{}[]()<>".contains(&byte);
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = (at..bytes.len()).find(|&at| !divides(bytes[at]))?;
        at = start + 1;
        let assigns = |byte: u8| byte == b':' || byte == b'=';
        let whole = start + usize::from(bytes[start] == b'-');
        let in_list = start > 1 && bytes[start - 1] == b',' && digit(start - 2);
        while !assigns(bytes[start]) && at < bytes.len() {
            let in_time = bytes[at] == b':' && digit(start) && digit(at - 1) && digit(at + 1);
            let is_decimal = bytes[at] == b',' && !in_list && start > 0 && {
                let after = at + 1 + digits_from(at + 1);
                let goes_on = matches!(bytes.get(after..after + 2), Some([b',' | b'.', b'0'..=b'9' | b'-']));
                whole + digits_from(whole) == at && digit(at - 1) && digit(at + 1) && !goes_on
            };
            if (divides(bytes[at]) || assigns(bytes[at])) && !in_time && !is_decimal {
                break;
            }
            at += 1;
        }
        Some(start..at)
    })
}

/// The kinds of line in a file, each known by its labels. Their values side by side are the columns.
pub(super) struct Labels {
    kinds: Vec<String>,
    /// How many of the first lines are of these kinds.
    pub lines: usize,
}

impl Labels {
    pub fn find(lines: &[&Line]) -> Option<Self> {
        let mut parsed = Parsed::default();
        let mut kinds: Vec<(String, usize)> = Vec::new();
        for line in lines {
            parsed.read(line.content());
            let labels = parsed.labels.lines().filter(|label| !label.is_empty()).count();
            // `a/g:` and then tabs is a delimited line whose first column is text.
            let is_tag = labels == 1 && parsed.values.len() > 1 && line.content().contains(":\t");
            if labels == 0 || is_tag || parsed.values.len() > limits::COLUMNS {
                continue;
            }
            match kinds.iter_mut().find(|(labels, _)| *labels == parsed.labels) {
                Some((_, count)) => *count += 1,
                None => kinds.push((parsed.labels.clone(), 1)),
            }
        }
        let most = kinds.iter().map(|&(_, count)| count).max()?;
        // `Sample 1: 512`, `Sample 2: 513`: labels that never recur are data.
        if most == 1 && kinds.len() > 2 {
            return None;
        }
        kinds.retain(|&(_, count)| count == most || (count > 1 && count * 50 > most));
        let lines = kinds.iter().map(|(_, count)| count).sum();
        Some(Self { kinds: kinds.into_iter().map(|(labels, _)| labels).collect(), lines })
    }

    /// The values after `acc:` become `acc 1`, `acc 2`; a `Y` on two kinds of line gets the line's
    /// first word.
    fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for kind in &self.kinds {
            let labels: Vec<&str> = kind.lines().collect();
            let topic = kind.split_whitespace().next().unwrap_or("");
            for list in labels.chunk_by(|_, next| next.is_empty()) {
                let label = list[0];
                let shared = self.kinds.iter().any(|k| k != kind && k.lines().any(|l| l == label));
                let name = match shared && !label.starts_with(topic) {
                    true => format!("{topic} {label}"),
                    false => label.to_owned(),
                };
                match list.len() {
                    count if label.is_empty() => names.extend(vec![String::new(); count]),
                    1 => names.push(name),
                    count => names.extend((1..=count).map(|n| format!("{name} {n}"))),
                }
            }
        }
        names
    }
}

/// The rows of a labelled file.
pub(super) struct Labelled<'a> {
    lines: Lines<'a>,
    labels: Labels,
    line: Line,
    parsed: Parsed,
    started: bool,
}

impl<'a> Labelled<'a> {
    pub fn new(lines: Lines<'a>, labels: Labels) -> Self {
        Self { lines, labels, line: Line::default(), parsed: Parsed::default(), started: false }
    }
}

impl Rows for Labelled<'_> {
    fn next(&mut self, row: &mut Row, _: &mut Preview) -> Result<bool> {
        if !self.lines.next(&mut self.line)? {
            return Ok(false);
        }
        start_row(row, &self.line);
        let text = self.line.content();
        self.parsed.read(text);
        let kind = self.labels.kinds.iter().position(|kind| *kind == self.parsed.labels);
        if let (Some(kind), None) = (kind, row.skip) {
            self.started = true;
            row.may_lack = limits::COLUMNS;
            let before = self.labels.kinds[..kind].iter().flat_map(|kind| kind.lines());
            before
                .map(|_| "")
                .chain(self.parsed.values.iter().map(|at| &text[at.clone()]))
                .try_for_each(|cell| row.push(cell))?;
        } else {
            row.push(text)?;
            row.skip = row.skip.or(Some(match self.started {
                false => Skip::Preamble,
                true if row.unfinished => Skip::Cut,
                true if self.parsed.values.is_empty() => Skip::Text,
                true => Skip::FieldCount,
            }));
        }
        Ok(true)
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.labels.names())
    }
}
