//! From bytes of text to rows: the encoding, the lines, and how each line splits.

mod dialect;
mod encoding;
mod labelled;
mod lines;
mod split;

pub use encoding::{Decoder, Decoders, built_in_decoders};
pub(super) use lines::{Line, Lines};
pub(super) use split::Splitter;

use super::error::Result;
use super::table::{Row, Rows};
use super::{Preview, TableOptions};
use dialect::Dialect;
pub(super) use dialect::Expect;

/// The rows of a text file, in whichever dialect its first lines show.
pub(super) fn rows<'a>(
    lines: Lines<'a>,
    options: &TableOptions,
    expect: Expect,
    preview: &mut Preview,
) -> Result<Box<dyn Rows + 'a>> {
    Ok(match dialect::detect(lines.head(), options, expect, preview)? {
        Dialect::Delimited(style) => {
            preview.describe(style.to_string());
            Box::new(split::Delimited::new(lines, style))
        }
        Dialect::Labelled(labels) => {
            preview.describe("labelled values");
            Box::new(labelled::Labelled::new(lines, labels))
        }
    })
}

/// Begins `row` as the row of `line`.
fn start_row(row: &mut Row, line: &Line) {
    row.start(line.number);
    row.unfinished = !line.ended;
    row.skip = line.skip();
}
