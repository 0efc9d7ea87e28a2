//! The library in a browser, where the folds run on WebAssembly's vector instructions.
#![cfg(target_arch = "wasm32")]

use serde_json::{Value, from_value};
use vdb_explorer::{Design, Method, SolveOptions};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

// Searches block while they wait for threads, which only a worker may do.
wasm_bindgen_test_configure!(run_in_dedicated_worker);

/// A reference design, and its answer by brute force.
macro_rules! case {
    ($name:literal) => {
        (
            Design::from_json(include_str!(concat!("core/reference/", $name, ".design.json"))).unwrap(),
            serde_json::from_str::<Value>(include_str!(concat!("core/reference/", $name, ".expect.json"))).unwrap(),
        )
    };
}

#[wasm_bindgen_test]
fn tails_match_brute_force() {
    let cases = [case!("flip-8-rare-errors"), case!("flip-10-signed"), case!("i2c-8-slow-rise"), case!("i2c-10-bank")];
    for (design, answer) in cases {
        let expected: Vec<f64> = from_value(answer["tail"].clone()).unwrap();
        let distribution = design.distribution().unwrap();
        assert_eq!(distribution.tail().len(), expected.len());
        for (&actual, expected) in distribution.tail().iter().zip(expected) {
            assert!((actual - expected).abs() <= 1e-9 * expected || actual.max(expected) <= 1e-250);
        }
        assert_eq!(design.evaluate().unwrap().within_budget, answer["within_budget"]);
    }
}

#[wasm_bindgen_test]
fn searches_prove_the_true_optimum() {
    for (design, answer) in [case!("solve-4-signed"), case!("solve-4-false-stop"), case!("solve-5-bank")] {
        let solution = design.solve(&SolveOptions::default().within(f64::INFINITY)).unwrap().solution().unwrap();
        assert!(solution.proven_optimal());
        assert_eq!(solution.design.setting, from_value(answer["setting"].clone()).unwrap());
    }
}

#[wasm_bindgen_test]
fn the_papers_adaptive_search_breaks_ties_as_it_does_natively() {
    let (design, answer) = case!("search-8-flip-0");
    let solution = design.solve(&SolveOptions::new(Method::Paper).within(f64::INFINITY)).unwrap().solution().unwrap();
    assert_eq!(solution.evaluation.benefit, answer["adaptive"].as_f64());
}
