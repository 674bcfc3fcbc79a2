//! The rule `linear`.

use crate::Result;
use crate::error::{invalid, require};
use crate::term::{Int, Linear, Term, Terms};

/// The negations of the literals, each times its factor, add up to `c ≤ 0` for a positive number `c`.
pub fn linear(terms: &Terms, clause: &[Term], factors: &[Int]) -> Result<()> {
    require(factors.len() == clause.len(), "each literal needs one factor")?;
    let sum =
        Linear::combine(clause.iter().zip(factors).map(
            |(&literal, &factor)| match terms.excess(!literal)? {
                Some(excess) if factor >= 0 => Ok((factor, excess)),
                _ => invalid("a literal is no comparison, or its factor is negative"),
            },
        ))?;
    require(sum.parts.is_empty() && sum.constant > 0, "the sum is no contradiction")
}
