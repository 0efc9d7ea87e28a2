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
