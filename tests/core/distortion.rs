//! The folds against the paper's enumeration and its closed form.

use serde_json::json;
use vdb_explorer::{Design, ErrorSets, Setting, Slot, Source, Word};

use crate::random::{Random, design};
use crate::support::{assert_all_close, assert_close};

pub fn flip_design(random: &mut Random, word: Word) -> (Design, Vec<f64>, Vec<f64>) {
    let [p_down, p_up] = [(); 2].map(|()| (0..word.bits()).map(|_| random.probability()).collect::<Vec<_>>());
    let mut document = random.document(word, json!({"kind": "bit_flip"}));
    document["setting"] = json!({"p_down": p_down, "p_up": p_up});
    (design(&document), p_down, p_up)
}

fn enumerated(design: &Design, p_down: &[f64], p_up: &[f64]) -> Vec<f64> {
    let fates = |pattern: u32, index: usize| {
        let p = if Slot::Value(index).level(design.word, pattern) { p_down[index] } else { p_up[index] };
        [1.0 - p, p]
    };
    ErrorSets::new(design.word).unwrap().pmf(&design.source, fates).unwrap()
}

/// Every pair of a word sent and a word received: (probability, received − sent).
fn pairs(design: &Design, p_down: &[f64], p_up: &[f64]) -> Vec<(f64, f64)> {
    let (word, sent) = (design.word, design.source.mixture(design.word).dense());
    let pair = |x: u32, y: u32| {
        let bit = |index: usize| {
            let [was, is] = [x, y].map(|pattern| Slot::Value(index).level(word, pattern));
            let p = if was { p_down[index] } else { p_up[index] };
            if was == is { 1.0 - p } else { p }
        };
        (sent[x as usize] * (0..p_down.len()).map(bit).product::<f64>(), f64::from(word.value(y) - word.value(x)))
    };
    (0..word.size() as u32).flat_map(|x| (0..word.size() as u32).map(move |y| pair(x, y))).collect()
}

#[test]
fn the_enumeration_and_the_metrics_follow_their_definitions() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let word = random.word(6);
        let (design, p_down, p_up) = flip_design(&mut random, word);
        let pairs = pairs(&design, &p_down, &p_up);
        let mean = |of: &dyn Fn(f64) -> f64| pairs.iter().map(|&(p, error)| p * of(error)).sum::<f64>();
        let pmf: Vec<_> = (0..word.size()).map(|m| mean(&|error| f64::from(error.abs() == m as f64))).collect();
        assert_all_close(&enumerated(&design, &p_down, &p_up), &pmf, seed);

        let metrics = design.evaluate().unwrap().metrics;
        assert_close(metrics.error_probability, mean(&|error| f64::from(error != 0.0)), 1e-9, seed);
        assert_close(metrics.mean_absolute, mean(&f64::abs), 1e-9, seed);
        assert_close(metrics.rms, mean(&|error| error * error).sqrt(), 1e-9, seed);
        assert!((metrics.bias - mean(&|error| error)).abs() <= 1e-9 * metrics.mean_absolute, "{seed}");
        assert_eq!(metrics.worst_case as usize, pmf.iter().rposition(|&p| p > 0.0).unwrap(), "{seed}");
        let share_up_to = |m: u32| mean(&|error| f64::from(error.abs() <= f64::from(m)));
        assert!(
            share_up_to(metrics.p90) >= 0.9 - 1e-12 && (metrics.p90 == 0 || share_up_to(metrics.p90 - 1) < 0.9 + 1e-12)
        );
    }
}

#[test]
fn the_flip_fold_matches_the_enumeration_and_the_closed_form() {
    for seed in 0..80 {
        let mut random = Random::new(seed);
        let word = if seed < 2 { Word::new(12, seed == 0).unwrap() } else { random.word(9) };
        let (mut design, p_down, p_up) = flip_design(&mut random, word);
        assert_all_close(design.distribution().unwrap().pmf(), &enumerated(&design, &p_down, &p_up), seed);
        design.source = Source::Uniform;
        let closed = ErrorSets::new(word).unwrap().uniform_pmf(&p_down, &p_up).unwrap();
        assert_all_close(design.distribution().unwrap().pmf(), &closed, seed);
    }
}

pub fn scheduled(random: &mut Random, word: Word, with_layout: bool) -> Design {
    let bus = random.bus(16);
    let mut document = random.document(word, bus);
    if with_layout {
        document["layout"] = random.layout(word);
    }
    let mut design = design(&document);
    let codes = (0..word.bits()).map(|_| random.below(16)).collect();
    design.setting = Some(Setting::Codes { codes, free_code: Some(random.below(16)) });
    design
}

/// The tables and scans against a slot-by-slot simulation of every word.
#[test]
fn the_bus_model_matches_a_simulation_of_each_word() {
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let word = random.word(if seed < 30 { 11 } else { 7 });
        let design = scheduled(&mut random, word, seed % 2 == 0);
        let sent = design.source.mixture(word).dense();
        let waves: Vec<_> = (0..word.size() as u32).map(|x| design.transient(word.value(x)).unwrap().slots).collect();
        let mean = |of: &dyn Fn(&[vdb_explorer::TransientSlot]) -> f64| {
            waves.iter().zip(&sent).map(|(slots, p)| p * of(slots)).sum::<f64>()
        };
        let bus = design.channel.i2c().unwrap();
        let fates = |x: u32, index: usize| {
            let slot = waves[x as usize].iter().find(|slot| slot.carries == Some(Slot::Value(index))).unwrap();
            let right = 0.5 * libm::erfc((bus.threshold_v - slot.sample_v) / bus.noise_v / 2f64.sqrt());
            [if slot.one { right } else { 1.0 }, slot.error_probability]
        };
        let pmf = ErrorSets::new(word).unwrap().pmf(&design.source, fates).unwrap();
        assert_all_close(design.distribution().unwrap().pmf(), &pmf, seed);

        let evaluation = design.evaluate().unwrap();
        let energy_j =
            mean(&|slots| slots.iter().filter(|slot| slot.carries.is_some()).map(|slot| slot.energy_j).sum());
        assert_close(evaluation.data_energy_j.unwrap(), energy_j, 1e-9, seed);
        let false_stop = mean(&|slots| slots.iter().fold(0.0, |any, slot| any + (1.0 - any) * slot.false_stop));
        assert_close(evaluation.false_stop.unwrap(), false_stop, 1e-6, seed);
    }
}

/// Long words take the recursive and threaded paths, which the enumeration cannot reach.
#[test]
fn long_words_match_a_sum_over_the_errors_of_each_word() {
    for (seed, bits) in [(0, 13), (1, 16), (2, 19), (3, 20)] {
        let mut random = Random::new(seed);
        let word = Word::new(bits, seed % 2 == 1).unwrap();
        let values = [(); 3].map(|()| word.value(random.below(1 << bits)));
        let (mut flips, p_down, p_up) = flip_design(&mut random, word);
        let mut bus = scheduled(&mut random, word, false);
        flips.source = Source::Histogram { counts: values.map(|value| (value, 1.0)).to_vec(), unseen: 0.0 };
        bus.source = flips.source.clone();
        let pmf = |fates: &dyn Fn(i32) -> Vec<[f64; 2]>| {
            let mut pmf = vec![0.0; word.size()];
            for value in values {
                let outcomes = fates(value)
                    .iter()
                    .fold(vec![1.0 / 3.0], |sofar, fate| sofar.iter().flat_map(|p| fate.map(|q| p * q)).collect());
                for (flipped, p) in (0..).zip(outcomes) {
                    pmf[word.value(word.pattern(value) ^ flipped).abs_diff(value) as usize] += p;
                }
            }
            pmf
        };
        let of_flips = |value: i32| {
            let p = |i: usize| if Slot::Value(i).level(word, word.pattern(value)) { p_down[i] } else { p_up[i] };
            (0..p_down.len()).map(|i| [1.0 - p(i), p(i)]).collect()
        };
        assert_all_close(flips.distribution().unwrap().pmf(), &pmf(&of_flips), seed);
        let i2c = bus.channel.i2c().unwrap();
        let of_bus = |value: i32| {
            let right = |v: f64| 0.5 * libm::erfc((i2c.threshold_v - v) / i2c.noise_v / 2f64.sqrt());
            let slots = bus.transient(value).unwrap().slots.into_iter().filter(|slot| slot.carries.is_some());
            slots.map(|slot| [if slot.one { right(slot.sample_v) } else { 1.0 }, slot.error_probability]).collect()
        };
        assert_all_close(bus.distribution().unwrap().pmf(), &pmf(&of_bus), seed);
    }
}

#[test]
fn the_enumeration_refuses_a_word_that_would_not_fit_in_memory() {
    assert!(ErrorSets::new(Word::new(17, false).unwrap()).unwrap_err().to_string().contains("up to 16 bits"));
}
