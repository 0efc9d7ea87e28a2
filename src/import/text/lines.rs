//! Cuts a stream into lines, whatever their ends.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

use super::encoding::{self, Decoders};
use crate::import::error::{ImportError, Result};
use crate::import::table::is_comment;
use crate::import::{Preview, Skip, TableOptions, limits};

/// One line, without its end.
#[derive(Clone, Debug, Default)]
pub(in crate::import) struct Line {
    /// Counted from 1.
    pub number: u64,
    pub text: String,
    /// False for a last line without a line end, which may be cut.
    pub ended: bool,
    /// The options say to skip it.
    ignored: bool,
}

impl Line {
    /// The text without the `12:03:44.120 -> ` that Arduino's serial monitor adds.
    pub fn content(&self) -> &str {
        let stamp = |text: &str| text.bytes().all(|b| b.is_ascii_digit() || b == b':' || b == b'.');
        match self.text.split_at_checked(12) {
            Some((time, rest)) if rest.starts_with(" ->") && stamp(time) => {
                rest[3..].strip_prefix(' ').unwrap_or(&rest[3..])
            }
            _ => &self.text,
        }
    }

    /// Why the line holds no data, where that shows without splitting it.
    pub fn skip(&self) -> Option<Skip> {
        let text = self.content().trim();
        if self.ignored {
            Some(Skip::Filtered)
        } else if text.is_empty() {
            Some(Skip::Blank)
        } else {
            (is_comment(text) || self.declared_delimiter().is_some()).then_some(Skip::Comment)
        }
    }

    /// The character that a `sep=` line gives Excel.
    pub fn declared_delimiter(&self) -> Option<u8> {
        match self.text.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, ..] if !mark.is_ascii_digit() => Some(*mark),
            _ => None,
        }
    }
}

/// The lines of a stream. The first ones are read ahead, so that the format can be detected.
pub(in crate::import) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    head: VecDeque<Line>,
    bytes: Vec<u8>,
    count: u64,
    skip_lines: u64,
    decoders: Decoders,
    /// Filled at the first line that is not UTF-8.
    code_page: Option<Vec<char>>,
}

impl<'a> Lines<'a> {
    pub fn open(
        stream: &'a mut dyn Read,
        decoders: Decoders,
        options: &TableOptions,
        preview: &mut Preview,
    ) -> Result<Self> {
        let (name, decoded) = encoding::to_utf8(stream, decoders, options)?;
        let mut lines = Self {
            reader: BufReader::with_capacity(1 << 16, decoded),
            head: VecDeque::new(),
            bytes: Vec::new(),
            count: 0,
            skip_lines: options.skip_lines,
            decoders,
            code_page: None,
        };
        lines.read_head(preview)?;
        preview.describe(match lines.code_page {
            Some(_) => "text that is not UTF-8, read as windows-1252".to_owned(),
            None => format!("{name} text"),
        });
        Ok(lines)
    }

    fn read_head(&mut self, preview: &mut Preview) -> Result<()> {
        let (mut line, mut bytes) = (Line::default(), 0);
        while self.head.len() < limits::HEAD_LINES && bytes < limits::HEAD_BYTES {
            if !self.read(&mut line)? {
                break;
            } else if line.ignored {
                preview.skip(Skip::Filtered, line.number, || line.text.clone());
            } else {
                bytes += line.text.len();
                self.head.push_back(line.clone());
            }
        }
        Ok(())
    }

    /// The first lines, until `next` has been called.
    pub fn head(&self) -> &[Line] {
        self.head.as_slices().0
    }

    /// Puts the next line in `line`, or returns `false` at the end.
    pub fn next(&mut self, line: &mut Line) -> Result<bool> {
        match self.head.pop_front() {
            Some(ahead) => *line = ahead,
            None => return self.read(line),
        }
        Ok(true)
    }

    fn read(&mut self, line: &mut Line) -> Result<bool> {
        line.ended = self.read_bytes()?;
        if !line.ended && self.bytes.is_empty() {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.ignored = self.count <= self.skip_lines;
        // Joined files repeat their byte-order marks, and old programs pad with NUL or Ctrl-Z.
        let padding = ['\u{FEFF}', '\0', '\u{1A}'];
        line.text.clear();
        if let Ok(text) = std::str::from_utf8(&self.bytes) {
            line.text.push_str(text.trim_matches(padding));
        } else {
            let code_page = self.code_page.get_or_insert_with(|| encoding::code_page(self.decoders));
            let bytes = self.bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.bytes);
            let text: String = bytes.iter().map(|&byte| code_page[usize::from(byte)]).collect();
            line.text.push_str(text.trim_matches(padding));
        }
        if self.bytes.contains(&0x1B) {
            line.text = without_colours(&line.text);
        }
        Ok(true)
    }

    /// Fills `bytes` up to the next LF, CR or CR LF, and says whether there was one.
    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(ImportError::unreadable)?;
            if buffer.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let taken = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..taken]);
            if self.bytes.len() > limits::LINE_BYTES {
                let limit = limits::size(limits::LINE_BYTES as u64);
                let message = format!("the line is longer than the limit of {limit}");
                return Err(ImportError::new(message).at(self.count + 1));
            }
            let Some(end) = end.map(|end| buffer[end]) else {
                self.reader.consume(taken);
                continue;
            };
            self.reader.consume(taken + 1);
            if end == b'\r' && self.reader.fill_buf().map_err(ImportError::unreadable)?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            return Ok(true);
        }
    }
}

/// Removes the escape sequences with which firmware colours a terminal.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1B[");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |text, piece| {
        let from_command = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        text + from_command.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or(piece)
    })
}
