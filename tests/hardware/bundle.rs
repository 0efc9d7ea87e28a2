//! What an export holds, warns of and refuses.

use std::io::{Cursor, Read};

use serde_json::{Value, json};
use vdb_explorer::Design;
use vdb_explorer::export::Bundle;
use vdb_explorer::parts::Potentiometer;

use crate::{design, solved};

fn at(address: u8, register: Value) -> Design {
    design(json!({ "sensor": { "address": address, "register": register } })).with_fixed_code(12)
}

fn text<'a>(bundle: &'a Bundle, name: &str) -> &'a str {
    &bundle.files.iter().find(|file| file.name == name).unwrap().text
}

fn refusal(designs: &[Design]) -> String {
    Bundle::new(designs).unwrap_err().to_string()
}

fn warns(bundle: &Bundle, words: &str) -> bool {
    bundle.warnings.iter().any(|warning| warning.contains(words) && text(bundle, "README.md").contains(warning))
}

#[test]
fn every_file_states_its_design_and_its_verdict() {
    for (code, within_budget) in [(12, true), (200, false)] {
        let bundle = Bundle::new(&[design(json!({ "name": "Wrist band" })).with_fixed_code(code)]).unwrap();
        assert_eq!(bundle.within_budget, within_budget);
        for file in &bundle.files {
            assert!(file.text.contains("Wrist band"), "{}", file.name);
            let marked = file.text.contains("OVER BUDGET") && file.text.contains("times its limit of 1e-6");
            assert_eq!(marked, !within_budget && file.name != "vdb_design.json", "{}", file.name);
        }
        assert!(text(&bundle, "vdb_table.h").contains(&format!("VDB_WITHIN_BUDGET {}", u8::from(within_budget))));
    }
}

#[test]
fn the_bundles_design_files_make_the_same_bundle() {
    let bundle = Bundle::new(&[at(0x1c, json!(1)), at(0x48, json!(null))]).unwrap();
    let designs = ["vdb_design.json", "vdb_design_2.json"].map(|name| Design::from_json(text(&bundle, name)).unwrap());
    assert_eq!(Bundle::new(&designs).unwrap().zip(), bundle.zip());
}

#[test]
fn the_zip_holds_every_file() {
    let bundle = Bundle::new(&[at(0x1c, json!(1))]).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(bundle.zip())).unwrap();
    assert_eq!(archive.len(), bundle.files.len());
    for file in &bundle.files {
        let mut text = String::new();
        archive.by_name(&format!("vdb/{}", file.name)).unwrap().read_to_string(&mut text).unwrap();
        assert_eq!(text, file.text);
    }
}

#[test]
fn names_are_text_in_the_diagram() {
    let name = "</text><script>&\n# Title";
    let design = design(json!({ "name": name, "sensor": { "name": name } })).with_fixed_code(12);
    let bundle = Bundle::new(&[design]).unwrap();
    assert_eq!(text(&bundle, "wiring.svg").matches("&lt;/text&gt;&lt;script&gt;&amp; # Title").count(), 2);
    assert!(
        text(&bundle, "README.md").lines().filter(|line| line.contains("Title")).all(|line| line.starts_with("    "))
    );
}

#[test]
fn what_cannot_be_exported_says_why() {
    let flips = json!({ "channel": { "kind": "bit_flip", "max_p": 0.5, "resolution": 0.25 } });
    assert!(refusal(&[design(flips)]).contains("no modulator codes"));
    assert!(refusal(&[design(json!({}))]).contains("solve the design first"));
    assert!(refusal(&[]).contains("1 to 8 designs"));

    let word = json!({ "kind": "word", "source": { "kind": "uniform" } });
    let long = |bytes: u32| {
        design(json!({ "burst": [{ "kind": "status", "bytes": bytes }, word, { "kind": "crc" }] })).with_fixed_code(12)
    };
    assert!(Bundle::new(&[long(26)]).is_ok());
    assert!(refusal(&[long(27)]).contains("ends at byte 29"));
}

#[test]
fn sensors_on_one_bus_must_agree_on_it_and_be_told_apart() {
    let first = at(0x1c, json!(1));
    let beside = |second: Design| refusal(&[first.clone(), second]);
    assert!(Bundle::new(&[first.clone(), at(0x1c, json!(2))]).is_ok());
    assert!(beside(at(0x1c, json!(1))).contains("0x1c is also design 1's"));
    assert!(beside(at(0x1c, json!(null))).contains("0x1c is also design 1's"));
    assert!(beside(design(json!({})).with_fixed_code(12)).contains("sensor.address: is needed"));
    let slower = design(json!({ "sensor": { "address": 9 }, "channel": { "clock_hz": 1e5 } })).with_fixed_code(12);
    assert!(beside(slower).starts_with("design 2: channel.clock_hz: differs"));
}

#[test]
fn a_bank_without_its_pins_capacitance_is_warned_of() {
    for (capacitance_f, is_warned) in [(0.0, true), (12e-12, false)] {
        let bank = json!({ "kind": "bank", "resistors_ohm": [10e3, 4.7e3], "capacitance_f": capacitance_f });
        let design = design(json!({ "channel": { "modulator": bank, "nominal_code": 3 } })).with_fixed_code(2);
        let bundle = Bundle::new(&[design]).unwrap();
        assert_eq!(warns(&bundle, "pins add about 12 pF"), is_warned);
        assert!(text(&bundle, "README.md").contains("R1  3 kΩ: SCL's fixed pull-up"));
    }
}

#[test]
fn the_potentiometer_is_driven_only_with_a_schedule_that_it_can_follow() {
    let driver = |bundle: &Bundle| text(bundle, "vdb_top.v").contains("DRIVER = 2,");
    let ideal = Bundle::new(&[design(json!({ "word": { "bits": 16 } })).with_fixed_code(12)]).unwrap();
    assert!(!driver(&ideal) && warns(&ideal, "a write takes 3 slots at 400 kHz"));

    let slow = Bundle::new(&[design(json!({ "channel": { "clock_hz": 1e5 } })).with_fixed_code(12)]).unwrap();
    assert!(driver(&slow) && warns(&slow, "leaves out some of that part's delay") && warns(&slow, "no I2C address"));

    let with = |part: &str| {
        let mut design = at(0x1c, json!(1));
        Potentiometer::find(part).unwrap().apply(&mut design).unwrap();
        Bundle::new(&[solved(&design)]).unwrap()
    };
    let real = with("ISL23415W");
    assert!(driver(&real) && !warns(&real, "ISL23415"));
    assert!(warns(&real, "loses energy") && warns(&real, "resistor bank") && warns(&real, "A fixed"));
    let other = with("MCP41010");
    assert!(!driver(&other) && warns(&other, "only potentiometer driver") && warns(&other, "borrowed"));
}
