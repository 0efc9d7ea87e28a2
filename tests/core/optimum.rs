//! Branch and bound against exhaustive search. A false proof is the worst fault there can be.

use serde_json::{Value, json};
use vdb_explorer::{Design, Evaluation, Method, Outcome, Setting, Slot, Solution, SolveOptions, Word};

use crate::random::{Random, design};
use crate::support::{solved, untimed};

/// `VDB_SEEDS=100` runs a hundred times as many designs.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("VDB_SEEDS").map_or(1, |times| times.parse().unwrap())
}

fn cost(evaluation: &Evaluation) -> f64 {
    evaluation.data_energy_j.unwrap_or_else(|| -evaluation.benefit.unwrap())
}

fn bound(solution: &Solution) -> f64 {
    solution.lower_bound_j.or(solution.upper_bound_benefit.map(|benefit| -benefit)).unwrap_or(f64::NEG_INFINITY)
}

/// The least cost within budget, of all settings and of the fixed ones.
fn exhaustive(design: &Design, locks: &[Option<u32>]) -> [Option<f64>; 2] {
    let allowed = |&code: &u32| {
        design
            .channel
            .i2c()
            .is_none_or(|bus| bus.modulator.conductance(code) <= bus.modulator.conductance(bus.nominal_code))
    };
    let codes: Vec<u32> = (0..design.channel.code_count()).filter(allowed).collect();
    let bits = design.word.bits() as usize;
    let padded = design
        .layout
        .as_ref()
        .is_some_and(|layout| layout.slots(design.word).iter().any(|slot| matches!(slot, Slot::Zero | Slot::Sign)));
    let free: Vec<usize> =
        (0..bits + usize::from(padded)).filter(|&i| locks.get(i).is_none_or(Option::is_none)).collect();
    let (mut trial, mut best) = (design.clone(), [None::<f64>; 2]);
    for number in 0..codes.len().pow(free.len() as u32) {
        let digits: Vec<u32> =
            (0..free.len()).map(|place| codes[number / codes.len().pow(place as u32) % codes.len()]).collect();
        let code = |i: usize| {
            free.iter().position(|&slot| slot == i).map(|place| digits[place]).or(locks.get(i).copied().flatten())
        };
        trial.setting = Some(Setting::Codes { codes: (0..bits).filter_map(code).collect(), free_code: code(bits) });
        let evaluation = trial.evaluate().unwrap();
        let kinds = 1 + usize::from(digits.windows(2).all(|pair| pair[0] == pair[1]));
        for best in best.iter_mut().take(kinds).filter(|_| evaluation.within_budget) {
            *best = Some(cost(&evaluation).min(best.unwrap_or(f64::INFINITY)));
        }
    }
    best
}

/// Returns whether the design has a per-bit optimum that beats every fixed setting.
fn agrees(document: &Value, locks: Vec<Option<u32>>) -> bool {
    let design = design(document);
    let [optimum, fixed] = exhaustive(&design, &locks);
    let slack = |cost: f64| 1e-9 * cost.abs();
    for (method, expected, seconds) in
        [(Method::Optimal, optimum, f64::INFINITY), (Method::Fixed, fixed, f64::INFINITY), (Method::Optimal, None, 0.0)]
    {
        let mut options = SolveOptions::new(method).within(seconds);
        options.locks.clone_from(&locks);
        let context = format!("{method:?} in {seconds} s, locks {locks:?}: {document}");
        match design.solve(&options).unwrap_or_else(|error| panic!("{error}: {context}")) {
            Outcome::Found(solution) => {
                let (found, optimum) = (cost(&solution.evaluation), optimum.expect(&context));
                assert!(solution.design.evaluate().unwrap().within_budget, "{context}");
                assert!(
                    bound(&solution) <= optimum + 1e-3 * slack(optimum),
                    "false bound {}, {optimum}: {context}",
                    bound(&solution)
                );
                assert!(!solution.proven_optimal() || found <= optimum + slack(optimum), "false proof: {context}");
                assert!(
                    found <= fixed.map_or(f64::INFINITY, |fixed| fixed + slack(fixed)),
                    "worse than fixed: {context}"
                );
                assert!(
                    seconds == 0.0 || (found - expected.expect(&context)).abs() <= slack(found),
                    "{found}, {expected:?}: {context}"
                );
                let decidable = design.channel.i2c().is_none_or(|bus| bus.ranges.is_empty());
                assert!(
                    solution.proven_optimal() || !(decidable && method == Method::Optimal && seconds > 0.0),
                    "no proof: {context}"
                );
            }
            Outcome::NothingFits(shortfall) => {
                assert!(
                    expected.is_none() && (!shortfall.proven || optimum.is_none()),
                    "missed {optimum:?}: {context}"
                );
                assert!(
                    seconds == 0.0 || (!shortfall.advice.is_empty() && !shortfall.evaluation.within_budget),
                    "{context}"
                );
            }
        }
    }
    optimum.is_some_and(|optimum| fixed.is_none_or(|fixed| optimum < fixed))
}

/// Runs `case` for each seed, and checks that enough of the designs were worth searching.
fn holds_for(usual: u64, case: impl Fn(&mut Random) -> (Value, Vec<Option<u32>>)) {
    let cases = seeds(usual).map(|seed| case(&mut Random::new(seed)));
    let interesting = cases.filter(|(document, locks)| agrees(document, locks.clone())).count() as u64;
    assert!(6 * interesting >= seeds(usual).end, "only {interesting} designs gained from a schedule");
}

fn bus_document(random: &mut Random, word: Word, codes: u32) -> Value {
    let bus = random.bus(codes);
    random.document(word, bus)
}

#[test]
fn short_words_with_many_codes() {
    holds_for(150, |random| {
        let word = random.word(4);
        (bus_document(random, word, [64, 24, 9, 5][word.bits() as usize - 1]), vec![])
    });
}

#[test]
fn runs_of_ones_that_must_not_cross_while_the_clock_is_high() {
    holds_for(120, |random| {
        let word = Word::new(2 + random.below(4), random.chance(0.3)).unwrap();
        let buses = std::iter::repeat_with(|| random.bus([48, 16, 8, 5][word.bits() as usize - 2]));
        let mut bus = { buses }.find(|bus| bus.get("off_ohm").or(bus.get("leakage_a")).is_none()).unwrap();
        bus["noise_v"] = json!(bus["supply_v"].as_f64().unwrap() * random.scale(0.002, 0.04));
        // A line that takes up to a few slots to reach the threshold.
        bus["capacitance_f"] = json!(bus["capacitance_f"].as_f64().unwrap() * random.scale(0.7, 2.5));
        let mut document = random.document(word, bus);
        document["budget"] = json!({
            "kind": "steps", "points": [[word.size() >> random.below(2), random.scale(0.01, 1.0)]],
            "false_stop": random.scale(1e-9, 0.03), "any_source": random.chance(0.2),
        });
        (document, vec![])
    });
}

#[test]
fn words_of_two_bytes() {
    holds_for(24, |random| {
        let word = Word::new(9 + random.below(3), random.chance(0.5)).unwrap();
        let mut document = bus_document(random, word, 4);
        document["channel"]["nominal_code"] =
            json!(if document["channel"]["modulator"]["kind"] == "bank" { 3 } else { 0 });
        let (nominal, start) =
            (document["channel"]["nominal_code"].as_u64().map(|code| code as u32), random.below(word.bits()));
        let locks =
            (0..word.bits()).map(|bit| nominal.filter(|_| (bit + start) * 5 % word.bits() >= 4 && bit != 8)).collect();
        (document, locks)
    });
}

#[test]
fn layouts_and_locks() {
    holds_for(80, |random| {
        let word = random.word(4);
        let mut document = bus_document(random, word, 4);
        document["layout"] = random.layout(word);
        (document, (0..word.bits()).map(|_| Some(random.below(4)).filter(|_| random.chance(0.1))).collect())
    });
}

#[test]
fn potentiometers_that_cannot_follow_every_bit() {
    holds_for(40, |random| {
        let word = Word::new(5 + random.below(6), random.chance(0.5)).unwrap();
        let dcp = std::iter::repeat_with(|| random.bus(if word.bits() > 6 { 2 } else { 3 }))
            .find(|bus| bus["modulator"]["kind"] == "dcp");
        let mut bus = dcp.unwrap();
        bus["modulator"]["write_s"] = json!(random.pick(&[1.14, 2.0, 2.28, 4.5]) / bus["clock_hz"].as_f64().unwrap());
        let mut document = random.document(word, bus);
        document["budget"] =
            json!({"kind": "steps", "points": [[word.size() >> (1 + random.below(3)), random.scale(1e-4, 0.3)]]});
        if random.chance(0.5) {
            document["layout"] = random.layout(word);
        }
        (document, vec![])
    });
}

#[test]
fn budgets_that_hold_over_ranges() {
    holds_for(40, |random| {
        let word = random.word(3);
        let mut document = bus_document(random, word, 4);
        document["channel"]["ranges"] = random.ranges(&document["channel"]);
        (document, vec![])
    });
}

#[test]
fn tables_of_states() {
    holds_for(150, |random| {
        let word = random.word(6);
        let table = random.states([16, 12, 7, 5, 3, 3][word.bits() as usize - 1]);
        (
            random.document(word, table),
            (0..word.bits()).map(|_| Some(random.below(3)).filter(|_| random.chance(0.05))).collect(),
        )
    });
}

#[test]
fn a_finished_search_does_not_depend_on_the_number_of_threads() {
    for seed in 0..9 {
        let mut random = Random::new(seed);
        let word = Word::new(if seed % 3 == 2 { 5 } else { 8 }, seed % 2 == 0).unwrap();
        let channel = [random.bus(32), random.states(4), json!({"kind": "bit_flip"})][seed as usize % 3].clone();
        let design = design(&random.document(word, channel));
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let solution = pool.install(|| design.solve(&untimed(Method::Optimal)).unwrap().solution());
            solution.map(|solution| (solution.design, solution.evaluations))
        });
        assert_eq!(one, three, "{seed}");
    }
}

#[test]
fn a_cancelled_search_returns_its_best_and_a_true_bound() {
    let (_, design, _) = crate::support::references("i2c-8-divider-reliable").remove(0);
    let optimum = cost(&solved(&design, Method::Optimal).evaluation);
    let stopped = design.solve_with(&untimed(Method::Optimal), &mut |_| false).unwrap().solution().unwrap();
    assert!(stopped.evaluation.within_budget && !stopped.finished && !stopped.proven_optimal());
    assert!(0.0 < bound(&stopped) && bound(&stopped) <= optimum && optimum < cost(&stopped.evaluation));
}
