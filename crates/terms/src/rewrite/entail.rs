//! Proves that a sum is never negative, by replacing its atoms with bounds in terms of other lengths.

use dashu_int::Sign;
use smallvec::SmallVec;

use super::Rules;
use super::linear::Linear;
use crate::{Int, Op, Replace, Term};

/// How many replacements one proof may try.
const ATTEMPTS: u32 = 8;

/// Longer sums are judged by their numeric bounds alone.
const LONGEST_SUM: usize = 8;

impl Rules<'_> {
    /// The length of a normal string term.
    pub fn length_of(&mut self, string: Term) -> Linear {
        let pieces = self.pieces(string);
        self.total_length(&pieces)
    }

    pub fn total_length(&mut self, pieces: &[Term]) -> Linear {
        let mut sum = Linear::default();
        for &piece in pieces {
            let bounds = self.bounds(piece);
            match bounds.high {
                Some(length) if bounds.low == bounds.high => sum.constant += length,
                _ => sum.monomials.push((self.terms.length(piece), Int::ONE)),
            }
        }
        sum.tidied()
    }

    /// Whether `left ≥ right` is proved.
    pub fn is_at_least(&mut self, left: &Linear, right: &Linear) -> bool {
        self.is_natural(&left.minus(right))
    }

    /// Whether `sum ≥ 0` is proved.
    pub fn is_natural(&mut self, sum: &Linear) -> bool {
        self.prove(sum, &mut { ATTEMPTS })
    }

    /// The truth of `sum ≤ 0`, if it is the same in all models.
    pub fn is_at_most_zero(&mut self, sum: &Linear) -> Option<bool> {
        if sum.monomials.is_empty() {
            Some(sum.constant <= Int::ZERO)
        } else if self.is_natural(&sum.times(&Int::NEG_ONE)) {
            Some(true)
        } else {
            self.is_natural(&sum.offset(-1)).then_some(false)
        }
    }

    pub fn is_nonzero(&mut self, sum: &Linear) -> bool {
        self.is_natural(&sum.offset(-1)) || self.is_natural(&sum.times(&Int::NEG_ONE).offset(-1))
    }

    pub fn is_negative(&mut self, number: Term) -> bool {
        self.is_at_least(&Linear::constant(-1), &self.linear(number))
    }

    fn prove(&mut self, sum: &Linear, attempts: &mut u32) -> bool {
        if !self.affords(sum.monomials.len() / 4) {
            return false;
        }
        if self.sum_bounds(sum).low >= Some(0) {
            return true;
        }
        // One atom has nothing to cancel against, so its numeric bounds say all.
        if !(2..=LONGEST_SUM).contains(&sum.monomials.len()) {
            return false;
        }
        for (index, (atom, factor)) in sum.monomials.iter().enumerate().rev() {
            let upper = factor.sign() == Sign::Negative;
            for estimate in self.estimates(*atom, upper, attempts) {
                if *attempts == 0 {
                    return false;
                }
                *attempts -= 1;
                let mut rest = sum.clone();
                rest.monomials.remove(index);
                if self.prove(&rest.plus_multiple(factor, &estimate), attempts) {
                    return true;
                }
            }
        }
        false
    }

    /// Sums that are never below the atom if `upper`, and else never above it.
    fn estimates(&mut self, atom: Term, upper: bool, attempts: &mut u32) -> SmallVec<[Linear; 2]> {
        let mut found = SmallVec::new();
        if *attempts == 0 {
            return found;
        }
        if let Some([whole, part, _]) = self.applied(Op::IndexOf, atom)
            && upper
        {
            let nonempty = self.bounds(part).low > Some(0);
            found.push(self.length_of(whole).offset(-i64::from(nonempty)));
        }
        let Some([string]) = self.applied(Op::Len, atom) else { return found };
        if let Some([whole, _, count]) = self.applied(Op::Substr, string)
            && upper
        {
            found.push(self.length_of(whole));
            if self.bounds(count).low >= Some(0) {
                found.push(self.linear(count));
            }
        }
        if let Op::Replace(kind) = self.terms.op(string)
            && let Some(args) = self.applied(Op::Replace(kind), string)
        {
            *attempts -= 1;
            found.extend(self.replaced_length(kind, args, upper, attempts));
        }
        found
    }

    /// A bound on the length of what a replace function gives.
    fn replaced_length(
        &mut self,
        kind: Replace,
        args: [Term; 3],
        upper: bool,
        attempts: &mut u32,
    ) -> Option<Linear> {
        let (subject, by) = (self.length_of(args[0]), self.length_of(args[2]));
        // What has been replaced holds the whole replacement.
        if !upper && self.sum_bounds(&by.minus(&subject)).low >= Some(0) {
            return Some(subject);
        }
        let mut matched = match kind {
            Replace::Word | Replace::WordAll => self.length_of(args[1]),
            _ if upper => self.shortest_match(args[1]),
            _ => Linear::constant(self.bounds(args[1]).high?),
        };
        if upper
            && matches!(kind, Replace::WordAll | Replace::ShortestAll)
            && self.bounds(args[1]).low <= Some(0)
            && by.monomials.is_empty()
        {
            matched = Linear::constant(1);
        }
        // How far one replacement can move the length towards the bound.
        let drift = if upper { by.minus(&matched) } else { matched.minus(&by) };
        if self.prove(&drift.times(&Int::NEG_ONE), attempts) {
            return Some(subject);
        }
        if !matches!(kind, Replace::Word | Replace::Shortest | Replace::Longest) {
            return None;
        }
        let is_sure = self.sum_bounds(&drift).low >= Some(0);
        Some(if upper {
            subject.plus(if is_sure { &drift } else { &by })
        } else {
            subject.minus(if is_sure { &drift } else { &matched })
        })
    }
}
