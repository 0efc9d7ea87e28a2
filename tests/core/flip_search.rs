//! The searches on the bit-flip channel, against plain loops.

use serde_json::json;
use vdb_explorer::{Design, Method, Setting, Source, Word};

use crate::optimum::seeds;
use crate::random::{Random, design};
use crate::support::{references, solved, untimed};

fn random_design(seed: u64, most_bits: u32, max_p: f64, resolution: f64) -> Design {
    let mut random = Random::new(seed);
    let word = random.word(most_bits);
    design(&random.document(word, json!({"kind": "bit_flip", "max_p": max_p, "resolution": resolution})))
}

/// The benefit of `p`, which is every `p_down` and then every `p_up`, if it is within budget.
fn benefit(design: &Design, p: &[f64]) -> Option<f64> {
    let (p_down, p_up) = p.split_at(p.len() / 2);
    let mut trial = design.clone();
    trial.setting = Some(Setting::Flips { p_down: p_down.to_vec(), p_up: p_up.to_vec() });
    let evaluation = trial.evaluate().unwrap();
    evaluation.benefit.filter(|_| evaluation.within_budget)
}

fn probabilities(design: &Design, method: Method) -> Vec<f64> {
    let Some(Setting::Flips { p_down, p_up }) = solved(design, method).design.setting else { panic!("not flips") };
    [p_down, p_up].concat()
}

#[test]
fn the_word_level_search_matches_a_loop_over_the_grid() {
    for seed in seeds(40) {
        let design = random_design(seed, 7, 1.0, 1.0 / 16.0);
        let setting =
            |n: u32| [n % 17, n / 17].map(|steps| vec![f64::from(steps) / 16.0; design.word.bits() as usize]).concat();
        let best = (0..17 * 17).filter_map(|n| benefit(&design, &setting(n))).fold(0.0, f64::max);
        assert_eq!(solved(&design, Method::Fixed).evaluation.benefit, Some(best), "{seed}");
    }
}

#[test]
fn the_adaptive_search_matches_a_loop_over_every_step() {
    for seed in seeds(30) {
        let design = random_design(seed, 4, 0.5, 1.0 / 128.0);
        let mut p = vec![0.0; 2 * design.word.bits() as usize];
        for n in 1..=6 {
            let raised = |digits: u32| {
                (0..p.len()).map(|i| p[i] + f64::from(digits >> i & 1) * 0.5f64.powi(n + 1)).collect::<Vec<_>>()
            };
            let fitting = (0..1 << p.len()).map(raised).filter_map(|p| Some((benefit(&design, &p)?, p)));
            p = fitting.reduce(|first, next| if next.0 > first.0 { next } else { first }).unwrap().1;
        }
        assert_eq!(probabilities(&design, Method::Paper), p, "{seed}");
    }
}

#[test]
fn our_search_stays_on_the_grid_and_never_loses_to_the_papers() {
    for seed in seeds(16) {
        let (max_p, resolution) = [(0.5, 1.0 / 128.0), (0.3, 0.1), (1.0, 1e-4)][seed as usize % 3];
        let design = random_design(seed, 6, max_p, resolution);
        let ours = probabilities(&design, Method::Optimal);
        assert!(
            ours.iter().all(|&p| p <= max_p && ((p / resolution).round() * resolution - p).abs() < 1e-12),
            "{ours:?}"
        );
        for method in [Method::Fixed, Method::Paper] {
            assert!(
                benefit(&design, &ours).unwrap() >= solved(&design, method).evaluation.benefit.unwrap() * (1.0 - 1e-12),
                "{seed}"
            );
        }
    }
}

#[test]
fn our_search_finds_the_optimum_of_a_grid_small_enough_to_list() {
    for seed in seeds(16) {
        let design = random_design(seed, 3, 0.5, 1.0 / 6.0);
        let count = 2 * design.word.bits();
        let setting = |n: u32| (0..count).map(|i| f64::from(n >> (2 * i) & 3) / 6.0).collect::<Vec<_>>();
        let best = (0..1 << (2 * count)).filter_map(|n| benefit(&design, &setting(n))).fold(0.0, f64::max);
        assert!(solved(&design, Method::Optimal).evaluation.benefit.unwrap() >= best * (1.0 - 1e-12), "{seed}");
    }
}

#[test]
fn the_oracle_copies_the_budget_and_refuses_when_that_breaks_it() {
    let (_, mut design, _) = references("search-8-flip-0").remove(0);
    assert_eq!(
        probabilities(&design, Method::Oracle),
        [[0.256, 0.475, 0.072, 0.474, 0.156, 0.212, 0.414, 0.205]; 2].concat()
    );
    design.budget.rms = Some(1.0);
    assert!(design.solve(&untimed(Method::Oracle)).unwrap_err().to_string().contains("over budget"));
}

#[test]
fn the_adaptive_search_refuses_a_long_word_and_ours_takes_it() {
    let budget = vdb_explorer::Budget::steps([(255, 0.1), (4000, 1e-6)]);
    let channel = vdb_explorer::Channel::BitFlip(Default::default());
    let design = Design::new(Word::new(18, true).unwrap(), Source::Uniform, budget, channel);
    assert!(design.solve(&untimed(Method::Paper)).unwrap_err().to_string().contains("too long"));
    // The low eight bits are free, and each gives 2 × 0.5².
    assert!(solved(&design, Method::Optimal).evaluation.benefit.unwrap() >= 4.0);
}
