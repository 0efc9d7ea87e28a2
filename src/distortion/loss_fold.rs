//! The fold for a channel that only loses ones, in O(L·2^L).
//!
//! The lost ones, read as a number, are the error. Folding a bit turns "this bit was sent as 1" into
//! "this bit was lost" with the butterfly (a, b) → (a + kept·b, lost·b). Bits go from the least
//! significant up, so the bits above are still the ones sent, and a loss may depend on them.

use rayon::prelude::*;

use super::simd::{CACHED, PARALLEL, across_quarters, quarters, vectorised};
use crate::word::Word;

/// The two fates of a one. Each is computed on its own, since 1 − p loses small values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Loss {
    pub lost: f64,
    pub kept: f64,
}

impl Loss {
    pub const NEVER: Self = Self { lost: 0.0, kept: 1.0 };

    pub fn with_probability(lost: f64) -> Self {
        Self { lost, kept: 1.0 - lost }
    }

    #[inline(always)]
    fn butterfly(self, zero: f64, one: f64) -> (f64, f64) {
        (zero + self.kept * one, self.lost * one)
    }
}

/// A bit's loss for each number of ones directly above it; the last entry serves longer runs.
pub(crate) type BitLosses = [Loss; 8];

/// Turns the PMF of the patterns sent into the PMF of the error. `bits` is most significant first.
pub(crate) fn fold_losses(word: Word, bits: &[BitLosses], pmf: &mut [f64]) {
    if !word.signed() {
        return fold(bits, 0, pmf);
    }
    let (positive, negative) = pmf.split_at_mut(word.size() / 2);
    fold(&bits[1..], 0, positive);
    fold(&bits[1..], 1, negative);
    // A lost sign adds 2^(L−1), from which the other losses subtract: that half is mirrored.
    let sign = bits[0][0];
    let mirrored = negative[1..].iter().rev();
    for ((error, direct), mirrored) in positive[1..].iter_mut().zip(&negative[1..]).zip(mirrored) {
        *error += sign.kept * direct + sign.lost * mirrored;
    }
    (positive[0], negative[0]) = sign.butterfly(positive[0], negative[0]);
    negative[1..].fill(0.0);
}

/// Folds `bits` in the block of patterns that start with `prefix`, depth first to stay in cache.
fn fold(bits: &[BitLosses], prefix: usize, block: &mut [f64]) {
    if block.len() <= CACHED {
        return vectorised(
            #[inline(always)]
            || fold_cached(bits, prefix, block),
        );
    }
    let fold_quarter = |(i, quarter): (usize, &mut [f64])| fold(&bits[2..], prefix << 2 | i, quarter);
    if block.len() > PARALLEL {
        quarters(block).into_par_iter().enumerate().for_each(fold_quarter);
    } else {
        quarters(block).into_iter().enumerate().for_each(fold_quarter);
    }
    let pair = Pair::new(bits, prefix);
    vectorised(
        #[inline(always)]
        || across_quarters(block, |values| pair.butterfly(values)),
    );
}

/// Folds two bits a pass, which halves the loads and stores.
#[inline(always)]
fn fold_cached(bits: &[BitLosses], prefix: usize, block: &mut [f64]) {
    let mut left = bits.len();
    if left >= 4 {
        left -= 4;
        fold_lowest_four(&bits[left..], prefix << left, block);
    }
    while left >= 2 {
        left -= 2;
        for (i, part) in block.chunks_exact_mut(block.len() >> left).enumerate() {
            let pair = Pair::new(&bits[left..], prefix << left | i);
            across_quarters(part, |values| pair.butterfly(values));
        }
    }
    if left == 1 {
        let loss = bits[0][run(prefix)];
        let (zeros, ones) = block.split_at_mut(block.len() / 2);
        for (zero, one) in zeros.iter_mut().zip(ones) {
            (*zero, *one) = loss.butterfly(*zero, *one);
        }
    }
}

/// The lowest two bits pair up neighbours inside one vector. As a 4×4 matrix they need no shuffles,
/// and the next two bits are folded while the values are still in registers.
#[inline(always)]
fn fold_lowest_four(bits: &[BitLosses], first_prefix: usize, block: &mut [f64]) {
    let matrices: [_; 8] = std::array::from_fn(|run| Pair::new(&bits[2..], (1 << run) - 1).columns());
    let pairs: [_; 8] = std::array::from_fn(|run| Pair::new(bits, (1 << run) - 1));
    for (i, sixteen) in block.as_chunks_mut::<4>().0.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let prefix = first_prefix | i;
        let a = times(&matrices[0], sixteen[0]);
        let b = times(&matrices[1], sixteen[1]);
        let c = times(&matrices[0], sixteen[2]);
        let d = times(&matrices[run(prefix << 2 | 3)], sixteen[3]);
        let pair = &pairs[run(prefix)];
        for lane in 0..4 {
            [sixteen[0][lane], sixteen[1][lane], sixteen[2][lane], sixteen[3][lane]] =
                pair.butterfly([a[lane], b[lane], c[lane], d[lane]]);
        }
    }
}

#[inline(always)]
fn times(columns: &[[f64; 4]; 4], x: [f64; 4]) -> [f64; 4] {
    let [a, b, c, d] = columns;
    let row = |i: usize| (a[i] * x[0] + b[i] * x[1]) + (c[i] * x[2] + d[i] * x[3]);
    [row(0), row(1), row(2), row(3)]
}

#[inline(always)]
fn run(prefix: usize) -> usize {
    (prefix.trailing_ones() as usize).min(7)
}

/// The losses of two adjacent bits after a given prefix.
#[derive(Clone, Copy)]
struct Pair {
    high: Loss,
    after_zero: Loss,
    after_one: Loss,
}

impl Pair {
    #[inline(always)]
    fn new(bits: &[BitLosses], prefix: usize) -> Self {
        Self { high: bits[0][run(prefix)], after_zero: bits[1][0], after_one: bits[1][run(prefix << 1 | 1)] }
    }

    #[inline(always)]
    fn butterfly(&self, [a, b, c, d]: [f64; 4]) -> [f64; 4] {
        let (a, b) = self.after_zero.butterfly(a, b);
        let (c, d) = self.after_one.butterfly(c, d);
        let (a, c) = self.high.butterfly(a, c);
        let (b, d) = self.high.butterfly(b, d);
        [a, b, c, d]
    }

    fn columns(&self) -> [[f64; 4]; 4] {
        std::array::from_fn(|column| self.butterfly(std::array::from_fn(|row| f64::from(row == column))))
    }
}
