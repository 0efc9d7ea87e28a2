//! The suite's designs. All sources are synthetic and seeded.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::{BitFlip, Budget, Channel, Design, I2c, Ranges, Source, SpeedMode, TailLimit, Word};

/// Where a bus's errors come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bus {
    /// The paper's bus, whose high level sags towards the threshold.
    Divider,
    /// A Fast-mode bus at its stated values, whose line rises too slowly.
    SlowRise,
    /// The same with its preset's ranges and false-STOP limit.
    Ranges,
}

/// What is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    /// Unsigned and uniform.
    Uniform,
    /// 10,000 unsigned samples, Gaussian around 40% of full scale.
    Unsigned,
    /// 10,000 signed samples, Gaussian around zero.
    Signed,
}

impl Bus {
    pub(super) fn name(self) -> &'static str {
        ["divider", "slow rise", "slow rise with ranges"][self as usize]
    }
}

impl Input {
    pub(super) const ALL: [Self; 3] = [Self::Uniform, Self::Unsigned, Self::Signed];

    pub(super) fn name(self) -> &'static str {
        ["uniform", "unsigned log", "signed log"][self as usize]
    }

    pub(super) fn word_and_source(self, bits: u32) -> (Word, Source) {
        let word = Word::new(bits, self == Self::Signed).expect("the suite's words have 8 to 24 bits");
        if self == Self::Uniform {
            return (word, Source::Uniform);
        }
        let (size, mut random) = (word.size() as f64, Pcg64Mcg::seed_from_u64(bits.into()));
        let mean = if word.signed() { 0.0 } else { 0.4 * size };
        let mut counts = BTreeMap::new();
        for _ in 0..10_000 {
            let sample = mean + 0.05 * size * random.sample::<f64, _>(StandardNormal);
            *counts.entry((sample.round() as i32).clamp(word.min(), word.max())).or_insert(0) += 1;
        }
        (word, Source::from_log(counts))
    }
}

/// An I2C design with 256 taps, whose budget allows errors of 1/64, 1/32 and 3/32 of full scale with
/// probabilities 0.3, 0.02 and 1e-5.
pub fn design(bits: u32, bus: Bus, input: Input) -> Design {
    let (word, source) = input.word_and_source(bits);
    let unit = 1 << (bits - 6);
    let mut budget = Budget::steps([(unit - 1, 0.3), (2 * unit, 0.02), (6 * unit, 1e-5)]);
    budget.false_stop = (bus == Bus::Ranges).then_some(SpeedMode::FALSE_STOP);
    let bus = match bus {
        Bus::Divider => I2c::paper(),
        Bus::SlowRise => I2c { ranges: Ranges::default(), ..I2c::specification(SpeedMode::Fast) },
        Bus::Ranges => I2c::specification(SpeedMode::Fast),
    };
    Design::new(word, source, budget, Channel::I2c(bus))
}

/// A design as in the paper: a uniform source, and a budget from random probabilities.
pub(super) fn flip_design(bits: u32, seed: u64) -> Design {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let p = (0..bits).map(|_| random.random_range(0.0..0.5)).collect();
    let (word, source) = Input::Uniform.word_and_source(bits);
    Design::new(word, source, TailLimit::BitErrors { p }.into(), Channel::BitFlip(BitFlip::default()))
}
