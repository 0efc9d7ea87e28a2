//! A whole read: the codes that its modulator goes through, and what its words cost.

use crate::design::Design;
use crate::error::Result;
use crate::link::Evaluation;

/// The code of each slot of a read's data bytes in the order sent, nine to a byte: the ninth is the ACK's.
///
/// # Errors
/// If the design is wrong or unsolved, or its channel has no codes.
pub(crate) fn slot_codes(design: &Design) -> Result<Vec<u32>> {
    let ack = design.channel.nominal_code();
    Ok(design.wire_codes()?.into_iter().flat_map(|byte| byte.into_iter().chain(ack)).collect())
}

/// Each change of code in a read, as (from, to). The read starts from the nominal code.
///
/// # Errors
/// As for [`slot_codes`].
pub(crate) fn code_changes(design: &Design) -> Result<Vec<(u32, u32)>> {
    let codes = slot_codes(design)?;
    let before = design.channel.nominal_code().into_iter().chain(codes.iter().copied());
    Ok(before.zip(codes.iter().copied()).filter(|(from, to)| from != to).collect())
}

/// The evaluation of each word of the read.
pub fn each_word(evaluation: &Evaluation) -> impl Iterator<Item = &Evaluation> {
    std::iter::once(evaluation).chain(&evaluation.burst)
}

/// The data energy of all words of the read. Off a bus it is their benefit, negated.
pub(crate) fn cost(evaluation: &Evaluation) -> f64 {
    each_word(evaluation).map(|word| word.data_energy_j.unwrap_or_else(|| -word.benefit.unwrap_or(0.0))).sum()
}
