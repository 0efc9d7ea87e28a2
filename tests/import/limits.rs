//! Limits, progress and cancel.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use vdb_explorer::import::{Input, limits, read_log};

use crate::support::*;

/// A file of `size` bytes that fails the test if it is read.
struct Unread(u64);

impl Read for Unread {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("a file past the limit was read")
    }
}

impl Seek for Unread {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Ok(self.0)
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let input = Input::new("huge", Unread(limits::FILE_BYTES + 1));
    let import = read_log(&mut [input], reader().word, &reader().options, &mut |_| true);
    assert_has(import.outcome.unwrap_err(), "the limit is 4 GiB");
}

#[test]
fn long_lines_and_wide_rows() {
    assert_has(reader().refusal(format!("1\n{}", "2".repeat(limits::LINE_BYTES + 1))), "line 2: the line is longer");
    let row = |columns| format!("{}\n", vec!["1"; columns].join(",")).repeat(2);
    assert_eq!(reader().column("4096").values(row(limits::COLUMNS)), [1, 1]);
    assert_has(reader().column("1").refusal(row(limits::COLUMNS + 1)), "more columns than the limit of 4096");
}

#[test]
fn an_archive_that_would_unpack_past_the_limit() {
    let mut file = zip(&[("a", b"1"), ("b", b"1"), ("c", b"1")]);
    let entries: Vec<usize> = (0..file.len()).filter(|&at| file[at..].starts_with(b"PK\x01\x02")).collect();
    for at in entries {
        file[at + 24..at + 28].copy_from_slice(&(3u32 << 30).to_le_bytes());
    }
    assert_has(reader().refusal(file), "unpacks to 9 GiB, and the limit is 8 GiB");
}

#[test]
fn progress_rises_and_cancel_stops_the_read() {
    let log = "512\n".repeat(200_000);
    let read = |progress: &mut dyn FnMut(f64) -> bool| {
        let mut inputs = ["a", "b"].map(|name| Input::new(name, Cursor::new(&log)));
        read_log(&mut inputs, reader().word, &reader().options, progress)
    };
    let mut shares = Vec::new();
    let whole = read(&mut |share| {
        shares.push(share);
        true
    });
    assert_eq!(whole.outcome.unwrap().total, 400_000);
    assert!(shares.len() > 10 && shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
    let cancelled = read(&mut |share| share < 0.2);
    assert_eq!(cancelled.outcome.unwrap_err().to_string(), "cancelled");
    assert!(cancelled.previews.len() == 1 && cancelled.previews[0].used < 100_000);
}
