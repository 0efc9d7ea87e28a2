//! Synthetic sources, for use until there is a log. Each is drawn afresh for any word.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg32;
use vdb_explorer::{Design, Source, Word};

const SAMPLES: u32 = 10_000;

/// A made-up sensor.
pub struct Synthetic {
    pub label: &'static str,
    /// Its reading from −1 to 1 of full scale, given a phase from 0 to 1 and unit Gaussian noise.
    /// None is the uniform source.
    signal: Option<fn(f64, f64) -> f64>,
}

pub const PULSE: Synthetic = Synthetic {
    label: "Synthetic pulse sensor",
    signal: Some(|phase, noise| 0.55 * peak(phase, 0.25, 0.07) + 0.2 * peak(phase, 0.55, 0.1) - 0.15 + 0.04 * noise),
};

/// Someone who walks, at ±2 g full scale, with gravity along y.
pub const ACCELEROMETER: [Synthetic; 3] = [
    Synthetic {
        label: "Synthetic accelerometer, x",
        signal: Some(|phase, noise| 0.16 * (TAU * phase).sin() + 0.1 * noise),
    },
    Synthetic {
        label: "Synthetic accelerometer, y",
        signal: Some(|phase, noise| 0.5 + 0.2 * (TAU * phase).sin().powi(3) + 0.06 * noise),
    },
    Synthetic {
        label: "Synthetic accelerometer, z",
        signal: Some(|phase, noise| 0.3 * peak(phase, 0.5, 0.08) - 0.04 + 0.07 * noise),
    },
];

const THERMOMETER: Synthetic = Synthetic {
    label: "Synthetic thermometer",
    signal: Some(|phase, noise| 0.17 + 0.02 * (TAU * phase).sin() + 0.003 * noise),
};

pub const UNIFORM: Synthetic = Synthetic { label: "Synthetic: every value alike", signal: None };

pub const ALL: [&Synthetic; 6] =
    [&PULSE, &ACCELEROMETER[0], &ACCELEROMETER[1], &ACCELEROMETER[2], &THERMOMETER, &UNIFORM];

/// The place in [`ALL`] of the design's source, if it is one of these.
pub fn index_of(design: &Design) -> Option<usize> {
    let is_uniform = matches!(design.source, Source::Uniform);
    ALL.iter().position(
        |synthetic| if is_uniform { synthetic.signal.is_none() } else { synthetic.label == design.source_label },
    )
}

impl Synthetic {
    // Inlined, its loop would have the browser optimise the whole of the page's start-up.
    #[inline(never)]
    pub fn source(&self, word: Word) -> Source {
        let Some(signal) = self.signal else { return Source::Uniform };
        let (low, high) = (f64::from(word.min()), f64::from(word.max()));
        let mut rng = Pcg32::seed_from_u64(2020);
        let mut counts = BTreeMap::new();
        for _ in 0..SAMPLES {
            let reading = signal(rng.random(), rng.sample(StandardNormal)).clamp(-1.0, 1.0);
            *counts.entry((low.midpoint(high) + reading * (high - low) / 2.0).round() as i32).or_default() += 1;
        }
        Source::from_log(counts)
    }

    /// Makes this the design's source.
    pub fn feed(&self, design: &mut Design) {
        (design.source, design.source_label) = (self.source(design.word), self.label.into());
    }
}

fn peak(phase: f64, centre: f64, width: f64) -> f64 {
    (-0.5 * ((phase - centre) / width).powi(2)).exp()
}
