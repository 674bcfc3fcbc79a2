//! Sums and comparisons of integers.
//!
//! A comparison is `form ≤ bound` or its negation, where the coefficients of the form have no common
//! divisor and the first is positive. So `2x ≥ 1` is the negation of `x ≤ 0`: rounding needs no rule.

use super::{Int, Op, Sort, Term, Terms};
use crate::{Error, Result};

/// The parts are sorted by term. None is a sum or a number, and none has the coefficient 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub parts: Vec<(Term, Int)>,
    pub constant: Int,
}

/// The least number is refused too, so that every number has a negation.
fn fits(result: Option<Int>) -> Result<Int> {
    result.filter(|&number| number != Int::MIN).ok_or_else(|| Error::Invalid("a number is too large".into()))
}

pub fn gcd(left: Int, right: Int) -> Int {
    let (mut left, mut right) = (left.abs(), right.abs());
    while right != 0 {
        (left, right) = (right, left % right);
    }
    left
}

impl Linear {
    pub fn constant(constant: Int) -> Self {
        Self { parts: Vec::new(), constant }
    }

    /// The sum of `factor · linear` over the items.
    pub fn combine(items: impl IntoIterator<Item = Result<(Int, Self)>>) -> Result<Self> {
        let (mut all, mut sum) = (Vec::new(), Self::default());
        for item in items {
            let (factor, linear) = item?;
            sum.constant = fits(sum.constant.checked_add(fits(factor.checked_mul(linear.constant))?))?;
            for (term, coefficient) in linear.parts {
                all.push((term, fits(factor.checked_mul(coefficient))?));
            }
        }
        all.sort_by_key(|part| part.0);
        for run in all.chunk_by(|left, right| left.0 == right.0) {
            let total = fits(run.iter().try_fold(0, |total: Int, part| total.checked_add(part.1)))?;
            if total != 0 {
                sum.parts.push((run[0].0, total));
            }
        }
        Ok(sum)
    }
}

impl Terms {
    pub fn number(&mut self, value: Int) -> Result<Term> {
        self.intern(Op::Number(fits(Some(value))?), &[], Sort::Int)
    }

    pub fn as_number(&self, term: Term) -> Option<Int> {
        if let Op::Number(value) = *self.op(term) { Some(value) } else { None }
    }

    pub fn linear(&self, term: Term) -> Linear {
        match self.op(term) {
            Op::Number(value) => Linear::constant(*value),
            Op::Sum(numbers) => {
                let parts = self.args(term).iter().copied().zip(numbers[1..].iter().copied()).collect();
                Linear { parts, constant: numbers[0] }
            }
            _ => Linear { parts: vec![(term, 1)], constant: 0 },
        }
    }

    fn sum(&mut self, linear: &Linear) -> Result<Term> {
        match linear.parts[..] {
            [] => self.number(linear.constant),
            [(only, 1)] if linear.constant == 0 => Ok(only),
            _ => {
                let numbers = [linear.constant].into_iter().chain(linear.parts.iter().map(|part| part.1));
                let args: Vec<Term> = linear.parts.iter().map(|part| part.0).collect();
                self.intern(Op::Sum(numbers.collect()), &args, Sort::Int)
            }
        }
    }

    fn combination(&self, constant: Int, factors: &[Int], args: &[Term]) -> Result<Linear> {
        let scaled = factors.iter().zip(args).map(|(&factor, &arg)| {
            self.meter.spend(self.args(arg).len())?;
            Ok((factor, self.linear(arg)))
        });
        Linear::combine(scaled.chain([Ok((1, Linear::constant(constant)))]))
    }

    pub fn weighted_sum(&mut self, constant: Int, factors: &[Int], args: &[Term]) -> Result<Term> {
        let linear = self.combination(constant, factors, args)?;
        self.sum(&linear)
    }

    pub fn less_or_equal(&mut self, left: Term, right: Term) -> Result<Term> {
        self.at_most(self.combination(0, &[1, -1], &[left, right])?, 0)
    }

    pub fn at_most(&mut self, linear: Linear, bound: Int) -> Result<Term> {
        let bound = fits(bound.checked_sub(linear.constant))?;
        let Some(&(_, first)) = linear.parts.first() else { return Ok(Term::of_bool(0 <= bound)) };
        let divisor = linear.parts.iter().fold(0, |divisor, part| gcd(divisor, part.1));
        let bound = bound.div_euclid(divisor);
        // `-form ≤ bound` is the negation of `form ≤ -bound - 1`.
        let (divisor, bound) = if first < 0 { (-divisor, fits(Some(-bound - 1))?) } else { (divisor, bound) };
        let parts = linear.parts.iter().map(|&(term, coefficient)| (term, coefficient / divisor)).collect();
        let form = self.sum(&Linear { parts, constant: 0 })?;
        let atom = self.intern(Op::AtMost(bound), &[form], Sort::Bool)?;
        Ok(atom.negated_if(first < 0))
    }

    /// For a comparison or its negation: a sum that is at most 0 exactly if it holds.
    pub fn excess(&self, literal: Term) -> Result<Option<Linear>> {
        let Op::AtMost(bound) = *self.op(literal) else { return Ok(None) };
        let (constant, factor) =
            if literal.is_negated() { (fits(bound.checked_add(1))?, -1) } else { (-bound, 1) };
        self.combination(constant, &[factor], self.args(literal)).map(Some)
    }

    /// A quotient by 0 stays as it is: the standard leaves its value open.
    pub(super) fn fold_numbers(&mut self, op: &Op, left: Term, right: Term) -> Result<Option<Term>> {
        Ok(Some(match (op, self.as_number(left), self.as_number(right)) {
            (Op::Product, Some(factor), _) => self.weighted_sum(0, &[factor], &[right])?,
            (Op::Product, _, Some(factor)) => self.weighted_sum(0, &[factor], &[left])?,
            (_, _, Some(0)) => return Ok(None),
            (Op::Div, Some(left), Some(right)) => self.number(left.div_euclid(right))?,
            (Op::Mod, Some(left), Some(right)) => self.number(left.rem_euclid(right))?,
            _ => return Ok(None),
        }))
    }
}
