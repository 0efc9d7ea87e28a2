//! The fold for independent flips in both directions, in O(L·2^L).
//!
//! After k bits, each pattern of the remaining high bits holds the distribution of the signed error
//! so far, which lies within ±2^k. That is 2^(L−k) blocks of 2^(k+1) values, so the state never
//! grows, and two neighbouring blocks merge in place into one.

use rayon::prelude::*;

use super::simd::{CACHED, PARALLEL, across_quarters, vectorised};
use super::{Distribution, Flip, sum_tail};
use crate::source::Mixture;

/// The error's distribution. `bits` is most significant first.
pub(crate) fn fold_flips(source: &Mixture, bits: &[Flip]) -> Distribution {
    let mut fold = FlipFold::new(source);
    fold.pmf(bits);
    Distribution::from_first_half(fold.state)
}

/// The fold with its buffer, for searches that run it many times.
pub(crate) struct FlipFold<'a> {
    source: &'a Mixture,
    state: Vec<f64>,
}

impl<'a> FlipFold<'a> {
    pub fn new(source: &'a Mixture) -> Self {
        Self { source, state: vec![0.0; 2 * source.word.size()] }
    }

    /// P(M > m) for every m.
    pub fn tail(&mut self, bits: &[Flip]) -> &[f64] {
        self.pmf(bits);
        let (pmf, tail) = self.state.split_at_mut(self.source.word.size());
        sum_tail(pmf, tail);
        tail
    }

    /// P(M = m) for every m.
    pub fn pmf(&mut self, bits: &[Flip]) -> &[f64] {
        let word = self.source.word;
        // Flipping the sign bit makes two's complement an unsigned number with an offset, which
        // leaves every difference as it was.
        let mut bits = bits.to_vec();
        let mut offset = 0;
        if word.signed() {
            bits[0] = Flip { down: bits[0].up, up: bits[0].down };
            offset = word.size() / 2;
        }
        if self.source.seen.is_empty() {
            fold_uniform(&bits, &mut self.state);
        } else {
            self.state.fill(self.source.floor());
            for &(pattern, p) in &self.source.seen {
                self.state[2 * (pattern as usize ^ offset) + 1] += p;
            }
            fold(&bits, &mut self.state);
        }
        let (negative, positive) = self.state.split_at_mut(word.size());
        negative[1..].reverse();
        negative[0] = 0.0;
        negative.iter_mut().zip(positive).for_each(|(negative, positive)| *negative += *positive);
        negative
    }
}

/// The probabilities that bring the blocks of a sent 0 and a sent 1 together.
#[derive(Clone, Copy)]
struct Merge {
    flip: Flip,
    zero_kept: f64,
    one_kept: f64,
}

impl Merge {
    #[inline(always)]
    fn new(flip: Flip) -> Self {
        Self { flip, zero_kept: 1.0 - flip.up, one_kept: 1.0 - flip.down }
    }

    /// From the negative and non-negative halves of both blocks to the four quarters of the result.
    #[inline(always)]
    fn butterfly(self, [zero_low, zero_high, one_low, one_high]: [f64; 4]) -> [f64; 4] {
        let Flip { down, up } = self.flip;
        [
            down * one_low,
            self.zero_kept * zero_low + self.one_kept * one_low + down * one_high,
            self.zero_kept * zero_high + self.one_kept * one_high + up * zero_low,
            up * zero_high,
        ]
    }

    #[inline(always)]
    fn apply(self, block: &mut [f64]) {
        across_quarters(block, |values| self.butterfly(values));
    }
}

/// Folds a block whose odd entries hold the source, depth first to stay in cache.
fn fold(bits: &[Flip], block: &mut [f64]) {
    let length = block.len();
    if length <= CACHED {
        return vectorised(
            #[inline(always)]
            || fold_cached(bits, block),
        );
    }
    if length > PARALLEL {
        block.par_chunks_mut(length / 2).for_each(|half| fold(&bits[1..], half));
    } else {
        block.chunks_mut(length / 2).for_each(|half| fold(&bits[1..], half));
    }
    vectorised(
        #[inline(always)]
        || Merge::new(bits[0]).apply(block),
    );
}

#[inline(always)]
fn fold_cached(bits: &[Flip], block: &mut [f64]) {
    for (folded, &flip) in bits.iter().rev().enumerate() {
        let merge = Merge::new(flip);
        // Short blocks get loops of a constant length, which the compiler unrolls.
        match folded {
            0 => block.as_chunks_mut::<4>().0.iter_mut().for_each(|x| *x = merge.butterfly([0.0, x[1], 0.0, x[3]])),
            1 => block.as_chunks_mut::<8>().0.iter_mut().for_each(|part| merge.apply(part)),
            2 => block.as_chunks_mut::<16>().0.iter_mut().for_each(|part| merge.apply(part)),
            3 => block.as_chunks_mut::<32>().0.iter_mut().for_each(|part| merge.apply(part)),
            _ => {
                for part in block.chunks_exact_mut(4 << folded) {
                    merge.apply(part);
                }
            }
        }
    }
}

/// With a uniform source all blocks are alike, so one is folded and copied: O(2^L).
fn fold_uniform(bits: &[Flip], state: &mut [f64]) {
    (state[0], state[1]) = (0.0, 2.0 / state.len() as f64);
    vectorised(
        #[inline(always)]
        || {
            for (folded, &flip) in bits.iter().rev().enumerate() {
                let merge = Merge::new(flip);
                across_quarters(&mut state[..4 << folded], |[low, high, ..]| merge.butterfly([low, high, low, high]));
            }
        },
    );
}
