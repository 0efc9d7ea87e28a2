//! `vdb export` and `vdb parts`, as a user runs them.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use vdb_explorer::{Design, Source};

use crate::design;

/// The exit code, standard output and standard error.
fn vdb(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_vdb")).args(arguments.split(' ')).current_dir(folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn folder_with(design: &Design) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.json"), design.to_json()).unwrap();
    folder
}

#[test]
fn export_writes_the_files_that_it_lists_and_exits_with_the_verdict() {
    for (code, exit) in [(12, 0), (200, 1)] {
        let folder = folder_with(&design(json!({})).with_fixed_code(code));
        for _ in 0..2 {
            let (status, output, _) = vdb(folder.path(), "export in.json --out a/b --json");
            let files: Vec<String> = serde_json::from_value(output.parse::<Value>().unwrap()["files"].take()).unwrap();
            assert_eq!((status, files.len()), (exit, fs::read_dir(folder.path().join("a/b")).unwrap().count()));
            assert!(
                ["vdb_core.v", "vdb_top.v", "vdb_table.h"].iter().all(|&name| files.iter().any(|file| file == name))
            );
        }
    }
}

#[test]
fn export_leaves_a_projects_own_files_alone() {
    let folder = folder_with(&design(json!({})).with_fixed_code(12));
    fs::write(folder.path().join("Makefile"), "mine").unwrap();
    let (status, _, errors) = vdb(folder.path(), "export in.json --out .");
    assert!(status == 2 && errors.contains("Makefile: is not from an export"), "{errors}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_second_export_leaves_no_netlist_of_the_first() {
    let burst = json!({ "burst": [{ "kind": "word", "source": { "kind": "uniform" } }] });
    let folder = folder_with(&design(burst).with_fixed_code(12));
    let exports_two_words = || {
        assert_eq!(vdb(folder.path(), "export in.json --out out").0, 0);
        folder.path().join("out/word_1.cir").exists()
    };
    assert!(exports_two_words());
    fs::write(folder.path().join("in.json"), design(json!({})).with_fixed_code(12).to_json()).unwrap();
    assert!(!exports_two_words());
}

#[test]
fn parts_gives_a_log_to_the_named_word_at_the_sensors_scale() {
    let folder = folder_with(&design(json!({})));
    fs::write(folder.path().join("log.csv"), "x,y\n0.25,-1.0\n0.25,0.5\n").unwrap();
    let options = "--sensor MMA8451Qfastread --samples log.csv --column y --unit g --seconds 1 --out in.json --word";
    let (status, _, errors) = vdb(folder.path(), &format!("parts in.json {options} y"));
    assert_eq!(status, 0, "{errors}");
    let words = Design::from_json(fs::read(folder.path().join("in.json")).unwrap()).unwrap().words();
    let sources: Vec<_> = words.into_iter().map(|word| word.source).collect();
    assert_eq!(sources, [Source::Uniform, Source::from_log([(-64, 1), (32, 1)]), Source::Uniform]);
    assert!(vdb(folder.path(), &format!("parts in.json {options} w")).2.contains("no word called \"w\""));
}

#[test]
fn export_of_an_unsolved_design_writes_nothing() {
    let folder = folder_with(&design(json!({})));
    let (status, _, errors) = vdb(folder.path(), "export in.json --out out");
    assert!(status == 2 && errors.contains("in.json: setting: is missing"), "{errors}");
    assert!(!folder.path().join("out").exists());
}

#[test]
fn parts_fits_a_sensor_and_a_part_and_reports() {
    let folder = folder_with(&design(json!({})));
    let (status, output, _) =
        vdb(folder.path(), "parts in.json --sensor mma8451q-fast-read --potentiometer isl23415w --out in.json");
    assert!(
        status == 0 && output.contains("Within budget with the ISL23415W") && output.contains("every 3 slots"),
        "{output}"
    );
    let design = Design::from_json(fs::read(folder.path().join("in.json")).unwrap()).unwrap();
    assert!(design.is_solved() && design.words().len() == 3 && design.source == Source::Uniform);

    assert!(vdb(folder.path(), "parts").1.contains("TMP102"));
    let (status, _, errors) = vdb(folder.path(), "parts in.json --sensor TMP999");
    assert!(status == 2 && errors.contains("no sensor called \"TMP999\""), "{errors}");
}

#[test]
fn parts_exits_with_1_if_no_bank_is_within_budget() {
    let folder = folder_with(&design(json!({ "channel": { "nominal_code": 200 } })));
    let (status, output, errors) = vdb(folder.path(), "parts in.json --bank 2 --out out.json --json");
    assert_eq!((status, output.trim()), (1, r#"{"within_budget":false}"#));
    assert!(errors.contains("no bank is within budget") && !folder.path().join("out.json").exists(), "{errors}");
}
