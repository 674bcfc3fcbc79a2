//! The order of two ropes. The same two parts at the same distance are compared once.

use std::cmp::Ordering;

use budget::{Budget, Result};

use super::recall::{Step, recall};
use super::{Rope, Shape, index};
use crate::Int;

impl Rope {
    /// The lexicographic order of the words.
    pub(crate) fn compare(&self, other: &Rope, budget: &Budget) -> Result<Ordering> {
        if self == other {
            return Ok(Ordering::Equal);
        }
        Ok(self.compare_at(&Int::ZERO, other, budget)?.then(self.length()?.cmp(other.length()?)))
    }

    /// The order of the characters that face each other when `other` starts at `shift`.
    pub(crate) fn compare_at(&self, shift: &Int, other: &Rope, budget: &Budget) -> Result<Ordering> {
        recall((self.clone(), shift.clone(), other.clone()), budget, |(upper, shift, lower), known| {
            let start = shift.clone().max(Int::ZERO);
            let end = upper.length()?.clone().min(shift + lower.length()?);
            if start >= end || (upper == lower && shift.is_zero()) {
                return Ok(Step::Done(Ordering::Equal));
            }
            let split_lower = matches!(upper.shape(), Shape::Word(_)) || lower.length()? > upper.length()?;
            let halves = match (upper.shape(), lower.shape()) {
                (Shape::Word(upper), Shape::Word(lower)) => {
                    let (upper, lower) =
                        (&upper[index(&start)..index(&end)], &lower[index(&(&start - shift))..]);
                    budget.spend(upper.len() / 16)?;
                    return Ok(Step::Done(upper.cmp(&lower[..upper.len()])));
                }
                (_, Shape::Pair(left, right)) if split_lower => [
                    (upper.clone(), shift.clone(), left.clone()),
                    (upper.clone(), shift + left.length()?, right.clone()),
                ],
                (Shape::Pair(left, right), _) => [
                    (left.clone(), shift.clone(), lower.clone()),
                    (right.clone(), shift - left.length()?, lower.clone()),
                ],
                _ => unreachable!("a rope with a length is made of words and pairs"),
            };
            let [first, second] = halves;
            Ok(match known.get(&first) {
                None => Step::Needs(vec![first]),
                Some(Ordering::Equal) => {
                    known.get(&second).map_or(Step::Needs(vec![second]), |&order| Step::Done(order))
                }
                Some(&order) => Step::Done(order),
            })
        })
    }
}
