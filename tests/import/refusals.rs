//! Files that could be misread, and must be refused with the cause.

use vdb_explorer::import::{Decimal, Delimiter, Remedy};

use crate::support::*;

#[test]
fn each_refusal_names_its_cause() {
    for (text, cause) in [
        ("", "the file is empty"),
        ("\n\n", "no rows"),
        ("time,x\n", "no rows of numbers"),
        ("x,y\n1,2\n3,1\n", "several columns could hold the readings: 1 \"x\", 2 \"y\""),
        ("9,81\n9,79\n", "line 1: \"9,81\" may be two columns or one number"),
        ("v\n987\n\"1,234\"\n", "line 3: \"1,234\" may be a fraction or"),
        ("987\n1,234\n990\n991\n", "line 2: \"1,234\" may be a fraction or"),
        ("v\n987\n1.234\n", "line 3: \"1.234\" may be a fraction or"),
        ("t;v\n0;1,5\n1;2,5\n2;3.5\n", "line 4: \"3.5\" has another decimal mark"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "both delimiter and decimal mark"),
        ("v\n5\n(7)\n6\n", "line 3: malformed number in 1 row of 3, first \"(7)\""),
        ("v\n5\n7-\n6\n", "malformed number"),
        ("v\n1 V\n2 V\n900 mV\n", "malformed number"),
        ("v,unit\n1,V\n900,mV\n", "line 3: the unit changes from V to mV"),
        ("t,v\n0,5\n1,\"6\n2,7\n", "line 3: a quote opens here and is not closed"),
        ("time,v\n0,5\n1,6\nv,time\n7,2\n", "line 4: a second header has \"time\" in place of \"v\""),
        ("time,ax\n0,5\n1,6\n\ntime,gx\n0,700\n", "line 5: a second header has \"gx\""),
        ("volt\n1,5\n2,5\n3,5\n", "may be two columns or one number"),
        ("Ready.\n512,300\n510,299\n", "may be two columns or one number"),
        ("time,v\n0,5\n1,6\n2,7\n3,8\n4,1,200\n5,1,300\n6,1,400\n", "wrong number of fields in 3 rows of 7"),
        ("%PDF-1.7", "a PDF document"),
        ("PK\x03\x04 and no more", "the archive cannot be read"),
    ] {
        assert_has(reader().refusal(text), cause);
    }
    assert_has(reader().refusal((0..=255).cycle().take(4096).collect::<Vec<u8>>()), "binary data");
}

#[test]
fn hexadecimal_without_a_prefix_is_not_read_as_decimal() {
    for text in ["199\n19A\n200\n", "99\nA0\n98\n", "time,v\n0,99\n1,FF\n"] {
        assert_eq!(reader().refusal(text).remedies, [Remedy::Hex, Remedy::SkipDamaged], "{text:?}");
    }
}

#[test]
fn the_remedies_settle_the_doubt() {
    let decimal = |mark| reader().scale(1000.0).word(24, true).with(|options| options.table.decimal = Some(mark));
    assert_eq!(decimal(Decimal::Comma).values("9,81\n9,79\n"), [9790, 9810]);
    assert_eq!(decimal(Decimal::Comma).values("v\n987\n\"1,234\"\n"), [1234, 987_000]);
    assert_eq!(decimal(Decimal::Point).values("v\n987\n\"1,234\"\n"), [987_000, 1_234_000]);
    assert_eq!(reader().column("2").values("9,81\n9,79\n"), [79, 81]);
    assert_eq!(
        reader().column("1").with(|o| o.table.delimiter = Some(Delimiter::Comma)).values("9,81\n8,05\n"),
        [8, 9]
    );
    assert_eq!(reader().with(|options| options.table.skip_damaged = true).values("v\n5\n(7)\n6\n"), [5, 6]);
    assert_eq!(reader().with(|options| options.table.skip_lines = 2500).values("9\n".repeat(2500) + "5\n"), [5]);
}

#[test]
fn a_doubt_after_the_first_lines_is_still_caught() {
    let late = format!("v\n{}\"1,234\"\n", "987\n".repeat(3000));
    assert_has(reader().refusal(late), "line 3002: \"1,234\" may be");
    assert_eq!(reader().scale(2.0).counts(format!("v\n{}1,5\n", "1\n".repeat(3000))), [(2, 3000), (3, 1)]);
}

#[test]
fn columns_that_do_not_exist_or_hold_text() {
    let text = "x,X,name\n1,2,ann\n3,4,bo\n";
    assert_has(reader().column("z").refusal(text), "no column \"z\"; the columns are 1 \"x\", 2 \"X\", 3 \"name\"");
    assert_has(reader().column("0").refusal(text), "no column \"0\"");
    assert_has(reader().column("name").refusal(text), "holds no numbers");
    assert_eq!(reader().column("X").values(text), [2, 4]);
    assert_eq!(reader().column("z").preview(text).columns.len(), 3);
}
