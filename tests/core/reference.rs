//! Designs whose answers were found by brute force, by a program that shares no code with this one.

use serde_json::{Value, from_value};
use vdb_explorer::{Method, Setting};

use crate::support::{assert_all_close, assert_close, references, solved};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn evaluations_match() {
    for (name, design, answer) in references("flip-").into_iter().chain(references("i2c-")) {
        let (evaluation, distribution) = (design.evaluate().unwrap(), design.distribution().unwrap());
        for (key, expected) in answer.as_object().unwrap() {
            let what = format!("{name} {key}");
            let list = || from_value::<Vec<f64>>(expected.clone()).unwrap();
            match key.as_str() {
                "within_budget" => assert_eq!(evaluation.within_budget, *expected, "{what}"),
                "benefit" => assert_close(evaluation.benefit.unwrap(), number(expected), 1e-9, what),
                "data_energy_j" => assert_close(evaluation.data_energy_j.unwrap(), number(expected), 1e-9, what),
                "false_stop" => assert_close(evaluation.false_stop.unwrap(), number(expected), 1e-6, what),
                "pmf" => assert_all_close(distribution.pmf(), &list(), what),
                "tail" => assert_all_close(distribution.tail(), &list(), what),
                "tail_at" => {
                    for (m, p) in from_value::<Vec<(usize, f64)>>(expected.clone()).unwrap() {
                        assert_close(distribution.tail()[m], p, 1e-9, format!("{what} {m}"));
                    }
                }
                _ => panic!("{what} is not checked"),
            }
        }
    }
}

#[test]
fn schedules_are_the_proven_optimum() {
    for (name, design, answer) in references("solve-") {
        let (solution, optimum) = (solved(&design, Method::Optimal), number(&answer["data_energy_j"]));
        assert_close(solution.evaluation.data_energy_j.unwrap(), optimum, 1e-9, &name);
        assert_eq!(solution.design.setting, Some(from_value::<Setting>(answer["setting"].clone()).unwrap()), "{name}");
        assert!(solution.proven_optimal() && solution.lower_bound_j.unwrap() <= optimum, "{name}");
        assert_close(solution.lower_bound_j.unwrap(), optimum, 1e-9, &name);
    }
}

#[test]
fn the_papers_searches_are_reproduced() {
    for (name, design, answer) in references("search-") {
        for (method, key) in [(Method::Fixed, "word_level"), (Method::Paper, "adaptive")] {
            assert_eq!(solved(&design, method).evaluation.benefit.unwrap(), number(&answer[key]), "{name} {key}");
        }
    }
}

#[test]
fn our_flip_search_comes_within_half_a_percent_of_the_best_known() {
    for (name, design, answer) in references("search-") {
        let benefit = solved(&design, Method::Optimal).evaluation.benefit.unwrap();
        assert!(benefit >= 0.995 * number(&answer["best_known"]), "{name}: {benefit}");
    }
}
