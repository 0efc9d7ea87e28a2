//! Plain versions of the fast paths: what a careful reader of the method would write first.

use crate::budget::meets;
use crate::design::Design;
use crate::distortion::BitLosses;

/// The I2C fold of an unsigned word, one butterfly at a time.
pub(super) fn plain_loss_fold(bits: &[BitLosses], pmf: &mut [f64]) {
    for (folded, losses) in bits.iter().rev().enumerate() {
        let half = 1 << folded;
        for prefix in 0..pmf.len() / (2 * half) {
            let loss = losses[(prefix.trailing_ones() as usize).min(7)];
            for zero in 2 * half * prefix..2 * half * prefix + half {
                pmf[zero] += loss.kept * pmf[zero + half];
                pmf[zero + half] *= loss.lost;
            }
        }
    }
}

/// The paper's adaptive search for a uniform source, as a loop over every setting of every step.
/// Returns every `p_down`, then every `p_up`.
pub(super) fn plain_adaptive(design: &Design) -> Vec<f64> {
    let bits = design.word.bits() as usize;
    let curve = design.budget.curve(design.word);
    let allowed: Vec<f64> = (0..design.word.size() as u32).map(|m| curve.at(m)).collect();
    let (mut errors, mut next) = (Vec::new(), Vec::new());
    // The closed form is a product over bits, so the signed error's PMF is a convolution.
    let mut within_budget = |p: &[f64]| {
        errors.clear();
        errors.push(1.0);
        for (step, index) in (0..bits).map(|i| (1 << i, bits - 1 - i)) {
            let (down, up) = (p[index] / 2.0, p[bits + index] / 2.0);
            next.clear();
            next.resize(errors.len() + 2 * step, 0.0);
            for (at, mass) in errors.iter().enumerate() {
                next[at] += mass * down;
                next[at + step] += mass * (1.0 - down - up);
                next[at + 2 * step] += mass * up;
            }
            std::mem::swap(&mut errors, &mut next);
        }
        let (zero, mut tail) = (allowed.len() - 1, 0.0);
        (1..=zero).rev().all(|m| {
            tail += errors[zero + m] + errors[zero - m];
            meets(tail, allowed[m - 1])
        })
    };
    let benefit = |p: &[f64]| p.iter().map(|p| p * p).sum::<f64>();
    let mut best = vec![0.0; 2 * bits];
    let mut trial = best.clone();
    for n in 1..=6 {
        let (base, increment) = (best.clone(), 0.5f64.powi(n + 1));
        for digits in 0..1u32 << (2 * bits) {
            (0..2 * bits).for_each(|i| trial[i] = base[i] + f64::from(digits >> i & 1) * increment);
            if benefit(&trial) > benefit(&best) && within_budget(&trial) {
                best.clone_from(&trial);
            }
        }
    }
    best
}
