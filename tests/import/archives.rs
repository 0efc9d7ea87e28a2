//! Zipped exports and workbooks.

use vdb_explorer::import::{Decimal, Remedy, Skip};

use crate::support::*;

#[test]
fn a_zipped_export_is_read_past_its_metadata() {
    let file = zip(&[("meta/time.csv", b"t\n9\n"), ("Raw Data.csv", b"x\n1\n2\n"), ("__MACOSX/._Raw Data.csv", b"9")]);
    assert_eq!(reader().values(file), [1, 2]);
}

#[test]
fn several_logs_in_a_zip_need_a_choice() {
    let file = zip(&[("run/Gravity.csv", b"1\n"), ("run/Gyroscope.csv", b"2\n"), ("run/Metadata.csv", b"3\n")]);
    let parts = vec!["run/Gravity.csv".to_owned(), "run/Gyroscope.csv".to_owned()];
    assert_eq!(reader().refusal(&file).remedies, [Remedy::Part(parts)]);
    assert_eq!(reader().with(|options| options.table.part = Some("gyroscope.csv".into())).values(&file), [2]);
}

#[test]
fn a_corrupt_member_is_refused() {
    let mut file = zip(&[("log.csv", "1\n2\n".repeat(50).as_bytes())]);
    let index = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    file[index + 16] ^= 1;
    assert_has(reader().refusal(file), "cannot be read");
}

#[test]
fn a_sheet_reads_like_text() {
    let sheet = "Walk\n\n|time|ax|note\n|s|g\n|0|1.234\n|1|987|ok\n|2||lost\n|3|-2\n|Total|986.234";
    let file = workbook(&[("Empty", ""), ("Notes", "Taken on the bench"), ("Data", sheet), ("Metadata Device", "a|1")]);
    let milli = reader().word(24, true).scale(1000.0);
    assert_eq!(milli.values(&file), [-2000, 1234, 987_000]);
    assert_eq!(skipped_lines(&milli.preview(&file), Skip::Missing), [7]);
}

#[test]
fn several_sheets_need_a_choice() {
    let file = workbook(&[("One", "1\n2"), ("Two", "3\n4")]);
    assert_has(reader().refusal(&file), "several sheets; choose one of \"One\", \"Two\"");
    assert_eq!(reader().with(|options| options.table.part = Some("two".into())).values(&file), [3, 4]);
}

#[test]
fn a_stored_number_is_never_read_as_digit_groups() {
    let milli = || reader().word(24, true).scale(1000.0);
    let mixed = workbook(&[("Data", "v\n1.234\n2,5\n3,5\n4.5\n5,5")]);
    let comma = milli().with(|options| options.table.decimal = Some(Decimal::Comma));
    assert_eq!(comma.values(&mixed), [1234, 2500, 3500, 4500, 5500]);
    assert_has(milli().refusal(&mixed), "line 2: \"1.2340\" has another decimal mark");
}
