//! Integers: sums in a normal form, bounds, and comparisons, which become regular tests where they can.

use automata::CharSet;
use automata::pattern::Pattern;
use budget::Result;
use terms::{Op, Term};

use crate::domains::MAX_LENGTH;
use crate::{Bounds, Builder, Domain};

/// A greater bound on a length is left to the arithmetic.
const MAX_COUNTED: i64 = 1000;

/// A constant plus multiples of terms, which are sorted and distinct.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sum {
    pub constant: i64,
    pub atoms: Vec<(Term, i64)>,
}

impl Sum {
    /// Adds `factor` times `other`; `None` if a number grows too large.
    pub fn with(mut self, factor: i64, other: &Self) -> Option<Self> {
        let scaled = |own: i64, value: i64| {
            own.checked_add(value.checked_mul(factor)?).filter(|sum| sum.unsigned_abs() < 1 << 60)
        };
        self.constant = scaled(self.constant, other.constant)?;
        for &(atom, count) in &other.atoms {
            match self.atoms.binary_search_by_key(&atom, |entry| entry.0) {
                Ok(index) => self.atoms[index].1 = scaled(self.atoms[index].1, count)?,
                Err(index) => self.atoms.insert(index, (atom, scaled(0, count)?)),
            }
        }
        self.atoms.retain(|entry| entry.1 != 0);
        Some(self)
    }

    pub fn factor_of(&self, atom: Term) -> i64 {
        self.atoms.iter().find(|entry| entry.0 == atom).map_or(0, |entry| entry.1)
    }

    pub fn atom(atom: Term) -> Self {
        Self { constant: 0, atoms: vec![(atom, 1)] }
    }

    pub fn substituted(self, atom: Term, value: &Self) -> Option<Self> {
        let factor = self.factor_of(atom);
        self.with(-factor, &Self::atom(atom))?.with(factor, value)
    }
}

impl Builder {
    pub(crate) fn sum_of(&self, term: Term) -> Sum {
        let args = self.terms.args(term);
        let read = match self.terms.op(term) {
            Op::Int(_) => self
                .as_small(term)
                .and_then(|constant| Sum::default().with(1, &Sum { constant, atoms: Vec::new() })),
            Op::Add => args.iter().try_fold(Sum::default(), |sum, &arg| sum.with(1, &self.sum_of(arg))),
            Op::Mul if args.len() == 2 => {
                self.as_small(args[0]).and_then(|factor| Sum::default().with(factor, &self.sum_of(args[1])))
            }
            _ => None,
        };
        read.unwrap_or_else(|| Sum::atom(term))
    }

    pub(crate) fn term_of(&mut self, sum: &Sum) -> Term {
        let mut parts: Vec<Term> =
            sum.atoms.iter().map(|&(atom, factor)| self.terms.scale(factor, atom)).collect();
        parts.push(self.int(sum.constant));
        self.terms.add(&parts)
    }

    /// `left + factor * right`.
    fn combined(&mut self, left: Term, factor: i64, right: Term) -> Result<Term> {
        if let Some((left, right)) = self.terms.as_int(left).zip(self.terms.as_int(right)) {
            return Ok(self.terms.int(left + right * factor));
        }
        match self.sum_of(left).with(factor, &self.sum_of(right)) {
            Some(sum) => {
                let term = self.term_of(&sum);
                self.folded(term)
            }
            None => {
                let scaled = self.terms.scale(factor, right);
                self.app(Op::Add, &[left, scaled])
            }
        }
    }

    pub fn add(&mut self, left: Term, right: Term) -> Result<Term> {
        self.combined(left, 1, right)
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Result<Term> {
        self.combined(left, -1, right)
    }

    pub fn plus(&mut self, term: Term, constant: i64) -> Result<Term> {
        let constant = self.int(constant);
        self.add(term, constant)
    }

    pub fn mul(&mut self, left: Term, right: Term) -> Result<Term> {
        let zero = self.int(0);
        match (self.as_small(left), self.as_small(right)) {
            (Some(factor), _) => self.combined(zero, factor, right),
            (_, Some(factor)) => self.combined(zero, factor, left),
            _ => self.app(Op::Mul, &[left, right]),
        }
    }

    /// The quotient by a positive constant, rounded down.
    pub fn div(&mut self, dividend: Term, divisor: i64) -> Result<Term> {
        let Bounds { low, high } = self.bounds(dividend);
        if divisor == 1 || (low >= 0 && high < divisor) {
            return Ok(if divisor == 1 { dividend } else { self.int(0) });
        }
        let divisor = self.int(divisor);
        self.app(Op::Div, &[dividend, divisor])
    }

    /// The remainder by a positive constant, which is not negative.
    pub fn rem(&mut self, dividend: Term, divisor: i64) -> Result<Term> {
        if self.bounds(dividend).is_within(Bounds::new(0, divisor - 1)) {
            return Ok(dividend);
        }
        let divisor = self.int(divisor);
        self.app(Op::Mod, &[dividend, divisor])
    }

    pub fn max(&mut self, left: Term, right: Term) -> Result<Term> {
        let ordered = self.is_in_order(left, right)?;
        self.choose(ordered, right, left)
    }

    pub fn min(&mut self, left: Term, right: Term) -> Result<Term> {
        let ordered = self.is_in_order(left, right)?;
        self.choose(ordered, left, right)
    }

    /// `left <= right`, but for equal numbers, where the answer is whichever needs no test.
    fn is_in_order(&mut self, left: Term, right: Term) -> Result<Term> {
        let reversed = self.le(right, left)?;
        if self.implied(reversed)? == Some(true) { Ok(Term::FALSE) } else { self.le(left, right) }
    }

    /// As [`Builder::ite`], but takes a branch if the path settles the test.
    pub fn choose(&mut self, test: Term, then: Term, otherwise: Term) -> Result<Term> {
        let test = self.implied(test)?.map_or(test, |value| self.terms.bool(value));
        Ok(self.ite(test, then, otherwise))
    }

    pub fn bounds(&mut self, term: Term) -> Bounds {
        if let Some(value) = self.as_small(term) {
            return Bounds::of(value.into(), value.into());
        }
        if let Some(&known) = self.bounds.get(&term) {
            return known;
        }
        let bounds = self.derive_bounds(term, &mut Self::bounds);
        self.bounds.insert(term, bounds);
        bounds
    }

    /// The bounds of `term`, given those of its integer arguments.
    pub(crate) fn derive_bounds(
        &mut self,
        term: Term,
        inner: &mut dyn FnMut(&mut Self, Term) -> Bounds,
    ) -> Bounds {
        let args = self.terms.args(term).to_vec();
        let divisor = args.get(1).and_then(|&arg| self.as_small(arg)).filter(|&divisor| divisor > 0);
        match (self.terms.op(term), divisor) {
            (Op::Var(..), _) if let Some(Domain::Int(bounds)) = self.domain(term) => bounds,
            (Op::Int(_), _) if let Some(value) = self.as_small(term) => {
                Bounds::of(value.into(), value.into())
            }
            (Op::Add, _) => args.iter().fold(Bounds::new(0, 0), |sum, &arg| sum.plus(inner(self, arg))),
            (Op::Mul, _) => {
                args.iter().fold(Bounds::new(1, 1), |product, &arg| product.times(inner(self, arg)))
            }
            (Op::Ite, _) => inner(self, args[1]).hull(inner(self, args[2])),
            (Op::Div, Some(divisor)) => {
                let Bounds { low, high } = inner(self, args[0]);
                let divided = |bound: i64| {
                    if [i64::MIN, i64::MAX].contains(&bound) { bound } else { bound.div_euclid(divisor) }
                };
                Bounds::new(divided(low), divided(high))
            }
            (Op::Mod, Some(divisor)) => Bounds::new(0, divisor - 1),
            (Op::Len, _) => Bounds::LENGTH,
            (Op::IndexOf, _) => Bounds::new(-1, MAX_LENGTH),
            (Op::ToInt, _) => Bounds::new(0, i64::MAX),
            (Op::ToCode, _) => codes(self.letters(args[0])),
            _ => Bounds::ANY,
        }
    }

    pub fn le(&mut self, left: Term, right: Term) -> Result<Term> {
        self.compare(left, right, false)
    }

    pub fn lt(&mut self, left: Term, right: Term) -> Result<Term> {
        let opposite = self.le(right, left)?;
        Ok(self.not(opposite))
    }

    pub(crate) fn equal_numbers(&mut self, left: Term, right: Term) -> Result<Term> {
        self.compare(left, right, true)
    }

    /// Whether `low <= term <= high`.
    pub fn is_between(&mut self, term: Term, low: i64, high: i64) -> Result<Term> {
        self.sum_is_within(self.sum_of(term), Bounds::new(low, high), 0)
    }

    fn compare(&mut self, left: Term, right: Term, is_equation: bool) -> Result<Term> {
        if let Some((left, right)) = self.terms.as_int(left).zip(self.terms.as_int(right)) {
            return Ok(self.terms.bool(left == right || (!is_equation && left < right)));
        }
        self.note_compared(left, right);
        match self.sum_of(left).with(-1, &self.sum_of(right)) {
            Some(sum) => self.sum_is_within(sum, Bounds::new(if is_equation { 0 } else { i64::MIN }, 0), 0),
            None => self.app(if is_equation { Op::Eq } else { Op::Le }, &[left, right]),
        }
    }

    /// `spread` counts the choices that have been taken apart.
    fn sum_is_within(&mut self, sum: Sum, wanted: Bounds, spread: u32) -> Result<Term> {
        if let Some(value) = self.settled_by_bounds(&sum, wanted) {
            return Ok(value);
        }
        let choice = sum.atoms.iter().map(|entry| entry.0).find(|&atom| self.is_small_choice(atom, |_| true));
        if let Some(choice) = choice.filter(|_| spread < 2) {
            return self.spread(choice, &mut |this, leaf| match sum
                .clone()
                .substituted(choice, &this.sum_of(leaf))
            {
                Some(sum) => this.sum_is_within(sum, wanted, spread + 1),
                None => Ok(this.arithmetic_test(&sum, wanted)),
            });
        }
        let mut sum = self.in_windows(sum);
        if let Some(value) = self.settled_by_bounds(&sum, wanted) {
            return Ok(value);
        }
        let mut rest = wanted.plus(Bounds::new(-sum.constant, -sum.constant));
        sum.constant = 0;
        if sum.atoms.first().is_some_and(|entry| entry.1 < 0) {
            sum.atoms.iter_mut().for_each(|entry| entry.1 = -entry.1);
            rest = rest.times(Bounds::new(-1, -1));
        }
        Ok(match self.regular_test(&sum, rest)? {
            Some(test) => test,
            None => self.arithmetic_test(&sum, rest),
        })
    }

    fn settled_by_bounds(&mut self, sum: &Sum, wanted: Bounds) -> Option<Term> {
        let term = self.term_of(sum);
        let own = self.bounds(term);
        if own.low > wanted.high || own.high < wanted.low {
            return Some(Term::FALSE);
        }
        own.is_within(wanted).then_some(Term::TRUE)
    }

    fn arithmetic_test(&mut self, sum: &Sum, wanted: Bounds) -> Term {
        let (term, low, high) = (self.term_of(sum), self.int(wanted.low), self.int(wanted.high));
        if low == high {
            return self.terms.eq(term, low);
        }
        let above = if wanted.low == i64::MIN { Term::TRUE } else { self.terms.le(low, term) };
        let below = if wanted.high == i64::MAX { Term::TRUE } else { self.terms.le(term, high) };
        self.terms.and(&[above, below])
    }

    /// A bound on a code, on lengths or on the distance of two positions needs no arithmetic.
    fn regular_test(&mut self, sum: &Sum, wanted: Bounds) -> Result<Option<Term>> {
        let argument = |this: &Self, atom, op| (this.terms.op(atom) == op).then(|| this.terms.args(atom)[0]);
        if let [(atom, 1)] = sum.atoms[..]
            && let Some(letter) = argument(self, atom, Op::ToCode)
        {
            let [low, high] =
                [wanted.low, wanted.high].map(|bound| bound.clamp(0, automata::MAX_CHAR.into()) as u32);
            return self.matches(letter, Pattern::Set(CharSet::range(low, high) & self.alphabet())).map(Some);
        }
        let is_small = |bound: i64| [i64::MIN, i64::MAX].contains(&bound) || bound.abs() < MAX_COUNTED;
        if !is_small(wanted.low) || !is_small(wanted.high) {
            return Ok(None);
        }
        if let [(first, 1), (second, -1)] = sum.atoms[..] {
            let Some((ahead, behind)) = self.texts_between(second, first)? else { return Ok(None) };
            // At least one of the two is empty.
            let forwards =
                self.has_length(ahead, Bounds::new(wanted.low.min(wanted.high.max(0)), wanted.high.max(0)))?;
            let mirrored = wanted.times(Bounds::new(-1, -1));
            let backwards = self.has_length(
                behind,
                Bounds::new(mirrored.low.min(mirrored.high.max(0)), mirrored.high.max(0)),
            )?;
            return Ok(Some(match wanted {
                Bounds { low: 1.., .. } => forwards,
                Bounds { high: ..0, .. } => backwards,
                _ => self.and(&[forwards, backwards]),
            }));
        }
        let strings: Option<Vec<Term>> = sum
            .atoms
            .iter()
            .map(|&(atom, factor)| argument(self, atom, Op::Len).filter(|_| factor == 1))
            .collect();
        let Some(strings) = strings else { return Ok(None) };
        let whole = self.concat(&strings)?;
        self.has_length(whole, wanted).map(Some)
    }

    fn has_length(&mut self, string: Term, wanted: Bounds) -> Result<Term> {
        match (wanted.low.max(0), wanted.high) {
            (low, high) if low > high => Ok(Term::FALSE),
            (0, i64::MAX) => Ok(Term::TRUE),
            (0, 0) => self.is_empty(string),
            (1, i64::MAX) => self.is_empty(string).map(|is_empty| self.not(is_empty)),
            (low, high) => self.matches(string, Pattern::ANY.repeat(low as u32, u32::try_from(high).ok())),
        }
    }
}

pub(crate) fn codes(letters: CharSet) -> Bounds {
    let ranges = letters.ranges();
    let ends = ranges.first().zip(ranges.last());
    ends.map_or(Bounds::new(0, 0), |(first, last)| Bounds::new(first.0.into(), last.1.into()))
}
