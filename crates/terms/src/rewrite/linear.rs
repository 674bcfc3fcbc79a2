//! Linear sums of integer terms.

use smallvec::SmallVec;

use super::pieces::Pieces;
use crate::{Int, Op, Term, Terms};

/// The monomials are sorted by atom, with distinct atoms and no zero factor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Linear {
    pub monomials: SmallVec<[(Term, Int); 3]>,
    pub constant: Int,
}

impl Linear {
    pub fn constant(value: impl Into<Int>) -> Self {
        Self { monomials: SmallVec::new(), constant: value.into() }
    }

    /// Reads a normal term.
    pub fn of(terms: &Terms, term: Term) -> Self {
        Self::sum(
            terms,
            if terms.op(term) == Op::Add { terms.args(term) } else { std::slice::from_ref(&term) },
        )
    }

    /// The sum of constants, atoms and multiples of atoms.
    pub fn sum(terms: &Terms, summands: &[Term]) -> Self {
        let mut sum = Self::default();
        for &summand in summands {
            if let Some(value) = terms.as_int(summand) {
                sum.constant += value;
            } else if let (Op::Mul, &[factor, atom]) = (terms.op(summand), terms.args(summand))
                && let Some(factor) = terms.as_int(factor)
            {
                sum.monomials.push((atom, factor.clone()));
            } else {
                sum.monomials.push((summand, Int::ONE));
            }
        }
        sum.tidied()
    }

    /// Restores the invariant after monomials were pushed.
    pub fn tidied(mut self) -> Self {
        if self.monomials.len() > 1 {
            self.monomials.sort_by_key(|monomial| monomial.0);
            self.monomials.dedup_by(|later, kept| {
                let same = later.0 == kept.0;
                if same {
                    kept.1 += &later.1;
                }
                same
            });
        }
        self.monomials.retain(|monomial| !monomial.1.is_zero());
        self
    }

    pub fn plus_multiple(&self, factor: &Int, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.constant += factor * &other.constant;
        sum.monomials.extend(other.monomials.iter().map(|(atom, own)| (*atom, own * factor)));
        sum.tidied()
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.plus_multiple(&Int::ONE, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus_multiple(&Int::NEG_ONE, other)
    }

    pub fn times(&self, factor: &Int) -> Self {
        Self::default().plus_multiple(factor, self)
    }

    pub fn offset(&self, by: i64) -> Self {
        Self { monomials: self.monomials.clone(), constant: &self.constant + by }
    }

    pub fn as_small(&self) -> Option<i64> {
        if self.monomials.is_empty() { (&self.constant).try_into().ok() } else { None }
    }

    pub fn term(&self, terms: &mut Terms) -> Term {
        debug_assert!(self.monomials.is_sorted_by(|left, right| left.0 < right.0));
        let mut summands: Pieces =
            self.monomials.iter().map(|(atom, factor)| terms.scale(factor.clone(), *atom)).collect();
        if summands.is_empty() || !self.constant.is_zero() {
            summands.push(terms.int(self.constant.clone()));
        }
        if let [only] = summands[..] { only } else { terms.app(Op::Add, &summands) }
    }
}
