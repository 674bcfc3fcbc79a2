//! Rules for integer terms and their comparisons.

use budget::Result;
use dashu_int::ops::{BitTest, DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{Sign, UBig};

use super::SPLICE_LIMIT;
use super::linear::Linear;
use super::pieces::Pieces;
use super::{Rules, Step};
use crate::{Int, Op, Term};

/// Constants are not multiplied out past this many bits.
const PRODUCT_BITS: usize = 1 << 20;

fn bits(number: &Int) -> usize {
    number.unsigned_abs().bit_len()
}

/// Divides the factors by their greatest common divisor, signed so that the first becomes positive.
fn reduce(sum: &mut Linear) -> Int {
    let first = sum.monomials[0].1.clone();
    let mut common = (&first).unsigned_abs();
    for (_, factor) in &sum.monomials[1..] {
        if common != UBig::ONE {
            common = common.gcd(factor.unsigned_abs());
        }
    }
    let divisor = Int::from_parts(first.sign(), common);
    if !divisor.is_one() {
        sum.monomials.iter_mut().for_each(|monomial| monomial.1 /= &divisor);
    }
    divisor
}

impl Rules<'_> {
    pub fn linear(&self, term: Term) -> Linear {
        Linear::of(self.terms, term)
    }

    pub fn sum(&mut self, args: &[Term]) -> Term {
        Linear::sum(self.terms, &self.spliced(Op::Add, args)).term(self.terms)
    }

    pub fn product(&mut self, args: &[Term]) -> Result<Option<Term>> {
        let (mut factor, mut atoms) = (Int::ONE, Pieces::new());
        for part in self.spliced(Op::Mul, args) {
            match self.terms.as_int(part) {
                Some(value) if bits(value) + bits(&factor) > PRODUCT_BITS => return Ok(None),
                Some(value) => factor *= value,
                None => atoms.push(part),
            }
            self.budget.spend(bits(&factor) / 64)?;
        }
        atoms.sort_unstable();
        let rest = match atoms[..] {
            [] => Linear::constant(1),
            [only] if self.terms.args(only).len() <= SPLICE_LIMIT => self.linear(only),
            [only] => Linear::sum(self.terms, &[only]),
            _ => {
                let product = self.terms.app(Op::Mul, &atoms);
                Linear::sum(self.terms, &[product])
            }
        };
        Ok(Some(rest.times(&factor).term(self.terms)))
    }

    pub fn at_most(&mut self, left: Term, right: Term) -> Step {
        if let (Some(left), Some(right)) = (self.terms.as_int(left), self.terms.as_int(right)) {
            return Step::Done(self.terms.bool(left <= right));
        }
        let mut sum = self.linear(left).minus(&self.linear(right));
        if let Some(holds) = self.is_at_most_zero(&sum) {
            return Step::Done(self.terms.bool(holds));
        }
        let limit = -std::mem::take(&mut sum.constant);
        let divisor = reduce(&mut sum);
        // -d·s ≤ k is the negation of d·s ≤ -k - 1.
        let negated = divisor.sign() == Sign::Negative;
        let limit =
            if negated { (-limit - Int::ONE).div_euclid(-divisor) } else { limit.div_euclid(divisor) };
        let (sum, limit) = (sum.term(self.terms), self.terms.int(limit));
        let simpler = self.choice_compared(Op::Le, sum, limit).or_else(|| self.function_at_most(sum, limit));
        let atom = simpler.unwrap_or_else(|| self.terms.le(sum, limit));
        match (negated, simpler) {
            (false, None) => Step::Done(atom),
            (false, Some(_)) => Step::Again(atom),
            // The atom is visited by itself, since it may have a substitute.
            (true, _) => Step::Again(self.terms.not(atom)),
        }
    }

    pub fn equal_numbers(&mut self, left: Term, right: Term) -> Step {
        let mut sum = self.linear(left).minus(&self.linear(right));
        if sum.monomials.is_empty() {
            return Step::Done(self.terms.bool(sum.constant.is_zero()));
        }
        let divisor = reduce(&mut sum);
        if !(&sum.constant % &divisor).is_zero() {
            return Step::Done(Term::FALSE);
        }
        sum.constant /= divisor;
        if self.is_nonzero(&sum) {
            return Step::Done(Term::FALSE);
        }
        let mut positive = Linear { constant: Int::ZERO, ..sum.clone() };
        positive.monomials.retain(|monomial| monomial.1.sign() == Sign::Positive);
        let (left, right) = (positive.term(self.terms), positive.minus(&sum).term(self.terms));
        if self.terms.as_int(right).is_some()
            && let Some(simpler) =
                self.choice_compared(Op::Eq, left, right).or_else(|| self.function_equal(left, right))
        {
            return Step::Again(simpler);
        }
        Step::Done(self.terms.eq(left.min(right), left.max(right)))
    }

    fn choice_compared(&mut self, op: Op, choice: Term, constant: Term) -> Option<Term> {
        let [test, then, otherwise] = self.constant_choice(choice)?;
        let [then, otherwise] = [then, otherwise].map(|branch| self.terms.app(op, &[branch, constant]));
        Some(self.terms.ite(test, then, otherwise))
    }

    /// `(d·s + r) div d` is `s + r div d`, and `(d·s + r) mod d` is `r mod d`.
    pub fn division(&mut self, op: Op, dividend: Term, divisor: Term) -> Option<Term> {
        let by = self.terms.as_int(divisor).filter(|by| !by.is_zero())?.clone();
        let sum = self.linear(dividend);
        let mut quotient = Linear::default();
        let multiples = sum.monomials.iter().filter(|(_, factor)| (factor % &by).is_zero());
        quotient.monomials.extend(multiples.map(|(atom, factor)| (*atom, factor / &by)));
        if quotient.monomials.is_empty() {
            return None;
        }
        let rest = sum.minus(&quotient.times(&by)).term(self.terms);
        let rest = self.terms.app(op, &[rest, divisor]);
        let quotient = quotient.term(self.terms);
        Some(if op == Op::Div { self.terms.add(&[quotient, rest]) } else { rest })
    }

    pub fn absolute(&mut self, number: Term) -> Option<Term> {
        Some(if self.is_at_most_zero(&self.linear(number).offset(1))? {
            self.terms.scale(-1, number)
        } else {
            number
        })
    }

    /// A number that is written and read back is itself, if it can be written.
    pub fn conversion(&mut self, op: Op, string: Term) -> Option<Term> {
        let [number] = self.applied(if op == Op::ToInt { Op::FromInt } else { Op::FromCode }, string)?;
        let (unwritten, failure) = (self.emptiness(string), self.terms.int(-1));
        Some(self.terms.ite(unwritten, failure, number))
    }
}
