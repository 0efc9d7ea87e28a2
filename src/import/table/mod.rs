//! A table with its header found, whose data rows stream past while every other row is accounted for.

mod cells;
mod columns;
mod distinct;
mod filter;
mod header;
mod row;
mod shape;

use std::collections::VecDeque;

pub(super) use cells::Cells;
pub(super) use columns::{find as find_column, has_word};
pub(super) use distinct::{are_distinct, note_distinct};
pub use filter::Filter;
pub(super) use header::is_prose;
pub(super) use row::{Row, Rows, is_comment};

use super::error::{ImportError, Remedy, Result, counted, excerpt, list};
use super::number::{Kind, Number, is_missing, kind, rough_value};
use super::{Preview, Role, Skip, TableOptions, limits};
use filter::ColumnFilter;
use header::Header;
use shape::Shape;

const PREVIEW_ROWS: usize = 6;

pub(super) struct Table<'a> {
    pub preview: &'a mut Preview,
    /// The rows above the data.
    preamble: Vec<Row>,
    source: Box<dyn Rows + 'a>,
    options: &'a TableOptions,
    /// Rows that were read ahead and are still to be handed out.
    head: VecDeque<Row>,
    shape: Shape,
    header: Header,
    filters: Vec<ColumnFilter>,
    /// A second header that moves the chosen column. It matters only if data follow it.
    conflict: Option<ImportError>,
}

impl<'a> Table<'a> {
    pub fn open(mut source: Box<dyn Rows + 'a>, options: &'a TableOptions, preview: &'a mut Preview) -> Result<Self> {
        let mut preamble = read_head(&mut *source, preview)?;
        let names = source.names();
        let shape = match &names {
            Some(names) => Some(Shape::sparse(names.len(), options.hex)),
            None => Shape::of(&preamble, options.hex),
        };
        let found = shape.and_then(|shape| Some((preamble.iter().position(|row| shape.is_first_data(row))?, shape)));
        let Some((start, mut shape)) = found else {
            return Err(no_numbers(&preamble));
        };
        let head = preamble.split_off(start).into();
        let header = match names {
            Some(names) => Header { names, ..Header::default() },
            None => Header::find(&preamble, &shape, source.delimiter(), preview)?,
        };
        shape.width = shape.width.max(header.names.iter().rposition(|n| !n.is_empty()).map_or(0, |i| i + 1));
        let mut table =
            Self { preview, preamble, source, options, head, shape, header, filters: Vec::new(), conflict: None };
        table.describe();
        table.bind_filters()?;
        Ok(table)
    }

    fn describe(&mut self) {
        for row in &self.preamble {
            let is_number = |cell| kind(cell, self.options.hex) == Kind::Number;
            let reason = match self.shape.judge(row) {
                _ if self.header.lines.contains(&row.line) => Skip::Header,
                None if row.cells().all(is_missing) => Skip::Missing,
                None | Some(Skip::FieldCount) if row.line == 1 => Skip::Cut,
                Some(Skip::Text) if row.line == 1 && row.cells().all(is_number) => Skip::Cut,
                None | Some(Skip::Text | Skip::Summary) => Skip::Preamble,
                Some(reason) => reason,
            };
            self.preview.skip(reason, row.line, || row.joined());
        }
        let body = self.body();
        let columns = columns::describe(&self.header, self.shape.width, &body, self.options.hex);
        let shown = |row: &&Row| (row.line, (0..columns.len()).map(|i| excerpt(row.get(i))).collect());
        self.preview.rows = body.iter().take(PREVIEW_ROWS).map(shown).collect();
        self.preview.columns = columns;
    }

    fn bind_filters(&mut self) -> Result<()> {
        for filter in &self.options.filters {
            let index = find_column(&self.preview.columns, filter.column())
                .map_err(|error| ImportError::new(format!("in the filter {filter}: {}", error.message)))?;
            if !self.filters.iter().any(|bound| bound.cells.index == index) {
                // Beside hexadecimal values, a time or an identifier is still mostly decimal.
                let is_decimal =
                    |row: &&Row| matches!(kind(row.get(index), false), Kind::Number | Kind::Missing | Kind::Empty);
                let hex = self.options.hex && (filter.is_pattern() || !self.body().iter().all(is_decimal));
                let cells = self.cells_in_radix(index, hex)?;
                self.filters.push(ColumnFilter::new(cells));
            }
            self.filters.iter_mut().filter(|bound| bound.cells.index == index).for_each(|b| b.add(filter));
        }
        Ok(())
    }

    /// The first data rows, until `next` has been called.
    pub fn body(&self) -> Vec<&Row> {
        self.head.iter().filter(|row| self.shape.judge(row).is_none()).collect()
    }

    /// The numbers that the first data rows have in a column. For judging it, not for samples.
    pub fn first_values(&self, index: usize) -> Vec<f64> {
        self.body().iter().filter_map(|row| rough_value(row.get(index))).collect()
    }

    /// A reader for the column at `index`.
    pub fn cells(&mut self, index: usize) -> Result<Cells> {
        self.cells_in_radix(index, self.options.hex)
    }

    fn cells_in_radix(&mut self, index: usize, hex: bool) -> Result<Cells> {
        let body: Vec<&Row> = self.head.iter().filter(|row| self.shape.judge(row).is_none()).collect();
        Cells::new(index, &body, self.source.delimiter(), self.options.decimal, hex, self.preview)
    }

    /// Puts the next data row that passes the filters in `row`, or returns `false` at the end.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        'rows: loop {
            match self.head.pop_front() {
                Some(ahead) => *row = ahead,
                None if self.source.next(row, self.preview)? => {}
                None => return Ok(false),
            }
            if let Some(reason) = self.shape.judge(row) {
                self.skip_row(row, reason);
                continue;
            }
            if let Some(conflict) = self.conflict.take() {
                return Err(conflict);
            }
            for filter in &mut self.filters {
                if !filter.keeps(row)? {
                    self.preview.skip(Skip::Filtered, row.line, || row.joined());
                    continue 'rows;
                }
            }
            return Ok(true);
        }
    }

    /// The number in a column of `row`. Without one, the row is recorded as skipped.
    pub fn number(&mut self, cells: &mut Cells, row: &Row) -> Result<Option<Number>> {
        let cell = row.get(cells.index);
        match cells.read(row)? {
            Ok(number) => return cells.check_unit(row).map(|()| Some(number)),
            Err(_) if cell.is_empty() && self.header.is_from_labels() => {
                self.preview.skip(Skip::OtherLabels, row.line, String::new);
            }
            Err(_) if self.header.is_repeated_by(row) => self.skip_row(row, Skip::Header),
            Err(reason) => self.preview.skip(reason, row.line, || cell.to_owned()),
        }
        Ok(None)
    }

    fn skip_row(&mut self, row: &Row, mut reason: Skip) {
        let is_known = |above: &Row| above.cells().eq(row.cells());
        if matches!(reason, Skip::Text | Skip::Comment)
            && !self.options.skip_damaged
            && !self.preamble.iter().any(is_known)
            && let Some(conflict) = self.preview.chosen.and_then(|index| self.header.conflict(row, index))
        {
            self.conflict.get_or_insert(conflict);
        }
        if reason == Skip::Text && self.header.is_repeated_by(row) {
            reason = Skip::Header;
        } else if reason == Skip::Text && self.is_bare_hex(row) {
            reason = Skip::Malformed;
        }
        self.preview.skip(reason, row.line, || row.joined());
    }

    /// `FF` or `A3` among decimal-looking numbers means that they are all hexadecimal.
    fn is_bare_hex(&self, row: &Row) -> bool {
        let is_hex = |cell: &str| !cell.is_empty() && cell.bytes().all(|b| b.is_ascii_hexdigit());
        self.preview.chosen.is_some_and(|index| is_hex(row.get(index)))
    }

    /// Fails if no row was used, or if so many were damaged that the rest may be biased.
    pub fn finish(&mut self) -> Result<()> {
        let used = self.preview.used;
        // A malformed number is seldom chance: it tends to be every negative or every large value.
        for (reason, fewest, one_in) in [(Skip::Malformed, 1, 100), (Skip::FieldCount, 3, 10)] {
            if let Some(skipped) = self.preview.skipped_for(reason)
                && skipped.rows >= fewest
                && skipped.rows * one_in > used + skipped.rows
                && !self.options.skip_damaged
            {
                let mut error = ImportError::new(format!(
                    "{reason} in {} of {}, first \"{}\"; leaving them out could bias the rest",
                    counted(skipped.rows, "row"),
                    used + skipped.rows,
                    skipped.example,
                ));
                if !self.options.hex && skipped.example.bytes().all(|b| b.is_ascii_hexdigit()) {
                    error = error.remedy(Remedy::Hex);
                }
                return Err(error.at(skipped.lines[0]).remedy(Remedy::SkipDamaged));
            }
        }
        // In a column of labels, `Max` may be a name and not a summary.
        let has_labels = self.preview.columns.first().is_some_and(|column| column.role == Role::Text);
        let may_be_data = |reason: Skip| reason.loses_data() || (reason == Skip::Summary && has_labels);
        let lost = self.preview.skipped.iter().filter(|skipped| may_be_data(skipped.reason));
        let lost: Vec<String> = lost.map(|skipped| format!("skipped {skipped}")).collect();
        if used > 0 {
            self.preview.warnings.extend(lost);
            Ok(())
        } else if lost.is_empty() && !self.filters.is_empty() {
            let holds = |filter: &ColumnFilter| {
                format!("column {} holds {}", self.preview.columns[filter.cells.index], filter.values_seen())
            };
            let holds: Vec<String> = self.filters.iter().map(holds).collect();
            let filters = list(&self.options.filters);
            Err(ImportError::new(format!("no row passes {filters}; {}", holds.join("; "))))
        } else {
            let message = format!("the column holds no numbers: {}", lost.join("; "));
            Err(ImportError::new(message).remedy(Remedy::Column))
        }
    }
}

fn read_head(source: &mut dyn Rows, preview: &mut Preview) -> Result<Vec<Row>> {
    let (mut head, mut row, mut bytes) = (Vec::new(), Row::default(), 0);
    while head.len() < limits::HEAD_LINES && bytes < limits::HEAD_BYTES && source.next(&mut row, preview)? {
        if row.skip == Some(Skip::Filtered) {
            preview.skip(Skip::Filtered, row.line, || row.joined());
        } else {
            bytes += row.bytes();
            head.push(row.clone());
        }
    }
    Ok(head)
}

fn no_numbers(head: &[Row]) -> ImportError {
    let Some(first) = head.iter().find(|row| row.filled_len() > 0) else {
        return ImportError::new("the file has no rows");
    };
    let begins = excerpt(&first.joined());
    if head.len() < limits::HEAD_LINES {
        return ImportError::new(format!("there are no rows of numbers; the file begins \"{begins}\""));
    }
    let lines = limits::HEAD_LINES;
    ImportError::new(format!("the first {lines} lines have no rows of numbers; they begin \"{begins}\""))
        .remedy(Remedy::SkipLines)
}
