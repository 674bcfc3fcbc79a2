//! Bit-vectors: the meaning of each symbol on literals, and the standard's abbreviations.

use budget::{Result, Stop};
use dashu_int::ops::{BitTest, RemEuclid};
use terms::{Int, Sort, Term};

use super::Builder;
use crate::signature::{BitOp, Kind, Symbol};

const MAX_WIDTH: u64 = 1 << 14;
const MAX_RUNS: usize = 5;

pub fn power(exponent: u32) -> Int {
    Int::ONE << exponent as usize
}

impl Builder<'_> {
    pub fn bit_sort(&mut self, width: u64) -> Result<Sort> {
        match u32::try_from(width) {
            Ok(bits) if width <= MAX_WIDTH => self.signature.sort(Kind::BitVec(bits)),
            _ => Err(Stop::TooLarge("a bit-vector has more than 2^14 bits")),
        }
    }

    pub fn width(&self, term: Term) -> u32 {
        self.signature.width(self.sort(term)).expect("the term is a bit-vector")
    }

    pub fn as_bits(&self, term: Term) -> Option<&Int> {
        let is_literal = self.symbol(term) == Some(Symbol::Bits(BitOp::FromInt));
        is_literal.then(|| self.terms.as_int(self.arg(term, 0)))?
    }

    pub fn bit_literal(&mut self, sort: Sort, value: Int) -> Term {
        let width = self.signature.width(sort).expect("the sort is one of bit-vectors");
        let value = self.terms.int(value.rem_euclid(power(width)));
        self.app(Symbol::Bits(BitOp::FromInt), sort, &[value])
    }

    /// The application, or its value if the arguments are literals.
    pub fn bits(&mut self, op: BitOp, sort: Sort, args: &[Term]) -> Term {
        let value = |&arg| if op == BitOp::FromInt { self.terms.as_int(arg) } else { self.as_bits(arg) };
        let Some(values) = args.iter().map(value).collect::<Option<Vec<&Int>>>() else {
            return self.masked(op, args).unwrap_or_else(|| self.app(Symbol::Bits(op), sort, args));
        };
        let (left, right) = (values[0].clone(), values[values.len() - 1].clone());
        let distance = |width: u32| usize::try_from(&right).unwrap_or(usize::MAX).min(width as usize);
        let value = match op {
            BitOp::ToInt => return self.terms.int(left),
            BitOp::Le => return self.terms.bool(left <= right),
            BitOp::FromInt => left,
            BitOp::Not => !left,
            BitOp::And => left & right,
            BitOp::Xor => left ^ right,
            BitOp::Add => left + right,
            BitOp::Mul => left * right,
            BitOp::Div if right.is_zero() => Int::NEG_ONE,
            BitOp::Div => left / right,
            BitOp::Rem if right.is_zero() => left,
            BitOp::Rem => left % right,
            BitOp::ShiftLeft => left << distance(self.width(args[0])),
            BitOp::ShiftRight => left >> distance(self.width(args[0])),
            BitOp::Concat => left * power(self.width(args[1])) + right,
            BitOp::Extract(low) => left >> low as usize,
        };
        self.bit_literal(sort, value)
    }

    /// `and` or `xor` with a literal of few runs of bits, as a concatenation of parts. That is linear.
    fn masked(&mut self, op: BitOp, args: &[Term]) -> Option<Term> {
        let (BitOp::And | BitOp::Xor, &[left, right]) = (op, args) else { return None };
        let (mask, vector) = self.as_bits(left).zip(Some(right)).or(self.as_bits(right).zip(Some(left)))?;
        let places: Vec<(u32, bool)> =
            (0..self.width(vector)).map(|place| (place, mask.bit(place as usize))).collect();
        let runs: Vec<_> = places.chunk_by(|low, high| low.1 == high.1).take(MAX_RUNS + 1).collect();
        let mut whole = None;
        for run in runs.iter().take_while(|_| runs.len() <= MAX_RUNS) {
            let part = self.bit_extract(vector, run[run.len() - 1].0, run[0].0).ok()?;
            let part = match (op, run[0].1) {
                (BitOp::And, false) => self.bit_literal(self.sort(part), Int::ZERO),
                (BitOp::Xor, true) => self.bit_not(part),
                _ => part,
            };
            whole = Some(whole.map_or(Ok(part), |low| self.bit_concat(part, low)).ok()?);
        }
        whole
    }

    /// An operation whose result has the sort of its operands.
    pub fn bitwise(&mut self, op: BitOp, left: Term, right: Term) -> Term {
        self.bits(op, self.sort(left), &[left, right])
    }

    pub fn bit_not(&mut self, vector: Term) -> Term {
        self.bits(BitOp::Not, self.sort(vector), &[vector])
    }

    pub fn bit_or(&mut self, left: Term, right: Term) -> Term {
        let (left, right) = (self.bit_not(left), self.bit_not(right));
        let neither = self.bitwise(BitOp::And, left, right);
        self.bit_not(neither)
    }

    pub fn bit_negate(&mut self, vector: Term) -> Term {
        let (flipped, one) = (self.bit_not(vector), self.bit_literal(self.sort(vector), Int::ONE));
        self.bitwise(BitOp::Add, flipped, one)
    }

    /// `left - right`, as `not (not left + right)`.
    pub fn bit_subtract(&mut self, left: Term, right: Term) -> Term {
        let flipped = self.bit_not(left);
        let sum = self.bitwise(BitOp::Add, flipped, right);
        self.bit_not(sum)
    }

    pub fn bit_le(&mut self, left: Term, right: Term, signed: bool) -> Term {
        let unsigned = self.bits(BitOp::Le, Sort::Bool, &[left, right]);
        if !signed {
            return unsigned;
        }
        let signs = [self.is_negative(left), self.is_negative(right)];
        let same = self.terms.eq(signs[0], signs[1]);
        self.choose(same, unsigned, signs[0])
    }

    pub fn is_negative(&mut self, vector: Term) -> Term {
        let half = self.bit_literal(self.sort(vector), power(self.width(vector) - 1));
        self.bits(BitOp::Le, Sort::Bool, &[half, vector])
    }

    pub fn bit_value(&mut self, vector: Term, signed: bool) -> Term {
        let unsigned = self.bits(BitOp::ToInt, Sort::Int, &[vector]);
        if !signed {
            return unsigned;
        }
        let (negative, offset) = (self.is_negative(vector), self.terms.int(-power(self.width(vector))));
        let lowered = self.terms.add(&[unsigned, offset]);
        self.choose(negative, lowered, unsigned)
    }

    pub fn bit_concat(&mut self, high: Term, low: Term) -> Result<Term> {
        let sort = self.bit_sort(u64::from(self.width(high)) + u64::from(self.width(low)))?;
        Ok(self.bits(BitOp::Concat, sort, &[high, low]))
    }

    pub fn bit_extract(&mut self, vector: Term, high: u32, low: u32) -> Result<Term> {
        let sort = self.bit_sort(u64::from(high - low) + 1)?;
        Ok(if sort == self.sort(vector) { vector } else { self.bits(BitOp::Extract(low), sort, &[vector]) })
    }

    pub fn bit_extend(&mut self, vector: Term, extra: u64, signed: bool) -> Result<Term> {
        if extra == 0 {
            return Ok(vector);
        }
        let sort = self.bit_sort(extra)?;
        let (zeros, ones) = (self.bit_literal(sort, Int::ZERO), self.bit_literal(sort, Int::NEG_ONE));
        let negative = if signed { self.is_negative(vector) } else { Term::FALSE };
        let high = self.choose(negative, ones, zeros);
        self.bit_concat(high, vector)
    }

    pub fn bit_rotate_left(&mut self, vector: Term, distance: u32) -> Result<Term> {
        let width = self.width(vector);
        if distance.is_multiple_of(width) {
            return Ok(vector);
        }
        let cut = width - distance % width;
        let (low, high) = (self.bit_extract(vector, cut - 1, 0)?, self.bit_extract(vector, width - 1, cut)?);
        self.bit_concat(low, high)
    }

    pub fn bit_shift_signed(&mut self, vector: Term, distance: Term) -> Term {
        let (negative, flipped) = (self.is_negative(vector), self.bit_not(vector));
        let shifted = self.bitwise(BitOp::ShiftRight, flipped, distance);
        let (ones, zeros) = (self.bit_not(shifted), self.bitwise(BitOp::ShiftRight, vector, distance));
        self.choose(negative, ones, zeros)
    }

    fn negated_if(&mut self, test: Term, vector: Term) -> Term {
        let negated = self.bit_negate(vector);
        self.choose(test, negated, vector)
    }

    /// `bvsdiv` for `Div`, and `bvsrem` for `Rem`.
    pub fn bit_divide_signed(&mut self, op: BitOp, left: Term, right: Term) -> Term {
        let signs = [self.is_negative(left), self.is_negative(right)];
        let (left, right) = (self.negated_if(signs[0], left), self.negated_if(signs[1], right));
        let result = self.bitwise(op, left, right);
        let negative = if op == BitOp::Div { self.differ(signs[0], signs[1]) } else { signs[0] };
        self.negated_if(negative, result)
    }

    /// `bvsmod`, whose sign is that of the divisor.
    pub fn bit_modulo_signed(&mut self, left: Term, right: Term) -> Term {
        let remainder = self.bit_divide_signed(BitOp::Rem, left, right);
        let signs = [self.is_negative(left), self.is_negative(right)];
        let zero = self.bit_literal(self.sort(left), Int::ZERO);
        let cases = [self.terms.eq(remainder, zero), self.terms.eq(signs[0], signs[1])];
        let (stays, moved) = (self.terms.or(&cases), self.bitwise(BitOp::Add, remainder, right));
        self.choose(stays, remainder, moved)
    }

    /// `ite`, or one branch if the test is a literal.
    pub fn choose(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        match test {
            Term::TRUE => then,
            Term::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.terms.ite(test, then, otherwise),
        }
    }
}
