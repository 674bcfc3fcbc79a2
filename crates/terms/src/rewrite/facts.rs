//! What holds of a term under every model: bounds on its value or length, and the letters that it may have.
//!
//! Facts are found on demand and remembered. The recursion stops at a fixed depth, and knows nothing there.

use automata::{CharSet, Regex};

use super::Rules;
use super::linear::Linear;
use crate::{Op, Replace, Sort, Term, TermMap};

const DEPTH: u32 = 24;

#[derive(Default)]
pub(super) struct Facts {
    bounds: TermMap<Bounds>,
    letters: TermMap<CharSet>,
    /// Constant patterns of different languages, as they were first written.
    pub patterns: Vec<(Term, Regex)>,
    /// For the proof about a regular expression that is under way.
    pub steps_left: usize,
}

/// Inclusive. `None` is no bound, which is also what an overflow gives.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub low: Option<i64>,
    pub high: Option<i64>,
}

fn both(left: Option<i64>, right: Option<i64>, combine: fn(i64, i64) -> Option<i64>) -> Option<i64> {
    combine(left?, right?)
}

impl Bounds {
    fn exactly(value: Option<i64>) -> Self {
        Self { low: value, high: value }
    }

    fn from(low: i64, high: Option<i64>) -> Self {
        Self { low: Some(low), high }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            low: both(self.low, other.low, i64::checked_add),
            high: both(self.high, other.high, i64::checked_add),
        }
    }

    fn times(self, factor: Option<i64>) -> Self {
        let [low, high] = [self.low, self.high].map(|bound| both(bound, factor, i64::checked_mul));
        if factor < Some(0) { Self { low: high, high: low } } else { Self { low, high } }
    }

    fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.into_iter().chain(other.high).min() }
    }

    fn either(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: both(self.high, other.high, |a, b| Some(a.max(b))) }
    }
}

impl Rules<'_> {
    /// Bounds on the value of an integer term, or on the length of a string or of a match of a regular expression.
    pub fn bounds(&mut self, term: Term) -> Bounds {
        self.bounds_within(term, DEPTH)
    }

    pub fn sum_bounds(&mut self, sum: &Linear) -> Bounds {
        sum.monomials
            .iter()
            .fold(Bounds::exactly((&sum.constant).try_into().ok()), |total, (atom, factor)| {
                total.plus(self.bounds(*atom).times(factor.try_into().ok()))
            })
    }

    fn bounds_within(&mut self, term: Term, depth: u32) -> Bounds {
        if let Some(word) = self.terms.as_word(term) {
            return Bounds::exactly(word.len().try_into().ok());
        }
        let trivial = Bounds {
            low: matches!(self.terms.sort(term), Sort::String | Sort::Regex).then_some(0),
            high: None,
        };
        match self.terms.op(term) {
            Op::Int(_) => Bounds::exactly(self.small(term)),
            Op::Var(..) => trivial,
            _ if let Some(&known) = self.facts.bounds.get(&term) => known,
            _ if depth == 0 => trivial,
            _ => {
                let mut found = self.derive_bounds(term, depth - 1);
                found.low = found.low.max(trivial.low);
                self.facts.bounds.insert(term, found);
                found
            }
        }
    }

    fn derive_bounds(&mut self, term: Term, depth: u32) -> Bounds {
        let (op, count) = (self.terms.op(term), self.terms.args(term).len());
        let mut arg = |index: usize| self.bounds_within(self.terms.args(term)[index], depth);
        match op {
            Op::Len | Op::Reverse | Op::ToRe => arg(0),
            Op::Ite => arg(1).either(arg(2)),
            Op::ReAllChar | Op::ReRange => Bounds::exactly(Some(1)),
            Op::ReUnion => (0..count).map(arg).reduce(Bounds::either).unwrap_or_default(),
            Op::ReInter => (0..count).map(arg).reduce(Bounds::within).unwrap_or_default(),
            Op::ReLoop(least, most) => Bounds {
                low: arg(0).times(Some(least.into())).low,
                high: arg(0).times(most.map(i64::from)).high,
            },
            Op::Add | Op::Concat | Op::ReConcat => {
                (0..count).fold(Bounds::exactly(Some(0)), |sum, index| sum.plus(arg(index)))
            }
            Op::Mul if count == 2 && arg(0).low == arg(0).high => arg(1).times(arg(0).low),
            Op::Mul if (0..count).all(|index| arg(index).low >= Some(0)) => Bounds::from(0, None),
            Op::Mod if arg(1).low > Some(0) => Bounds::from(0, arg(1).high.map(|high| high - 1)),
            Op::Div if arg(1).low > Some(0) && arg(0).low >= Some(0) => Bounds::from(0, arg(0).high),
            Op::Abs => Bounds::from(0, None),
            Op::IndexOf => Bounds::from(-1, both(arg(0).high, arg(1).low, |a, b| Some((a - b).max(-1)))),
            Op::ToCode => {
                let single = arg(0).low == Some(1) && arg(0).high == Some(1);
                Bounds::from(if single { 0 } else { -1 }, Some(self.terms.alphabet().last().into()))
            }
            Op::ToInt => Bounds::from(-1, None),
            Op::FromCode => Bounds::from(0, Some(1)),
            Op::FromInt => Bounds::from(
                (arg(0).low >= Some(0)).into(),
                arg(0).high.map(|high| i64::from(high.max(1).ilog10()) + 1),
            ),
            Op::Substr => {
                let rest = arg(0).high.map(|high| high - arg(1).low.unwrap_or(0).max(0));
                Bounds::from(0, [rest, arg(2).high].into_iter().flatten().min().map(|high| high.max(0)))
            }
            Op::Replace(kind) => {
                let (subject, pattern, by) = (arg(0), arg(1), arg(2));
                let shortest = i64::from(matches!(kind, Replace::WordAll | Replace::ShortestAll));
                let grows = pattern.high.is_some() && pattern.high <= by.low;
                let shrinks = by.high.is_some() && by.high <= pattern.low.max(Some(shortest));
                let once = matches!(kind, Replace::Word | Replace::Shortest | Replace::Longest);
                Bounds {
                    low: if grows { subject.low } else { subject.low.min(by.low) },
                    high: if shrinks { subject.high } else { subject.plus(by).high.filter(|_| once) },
                }
            }
            _ => Bounds::default(),
        }
    }

    /// A set that holds every letter of the string, or of the matches of the regular expression.
    pub fn letters(&mut self, string: Term) -> CharSet {
        self.letters_within(string, DEPTH)
    }

    /// The letters of a `re.range` between two single letters.
    pub fn range(&self, regex: Term) -> Option<CharSet> {
        let [low, high] =
            self.applied(Op::ReRange, regex)?.map(|end| self.terms.as_word(end).map(|word| &word[..]));
        let (&[low], &[high]) = (low?, high?) else { return None };
        Some(if low <= high { CharSet::range(low, high) } else { CharSet::EMPTY })
    }

    fn letters_within(&mut self, string: Term, depth: u32) -> CharSet {
        if depth == 0 || self.terms.is_var(string) {
            return CharSet::ALL;
        }
        if let Some(&known) = self.facts.letters.get(&string) {
            return known;
        }
        let (op, count) = (self.terms.op(string), self.terms.args(string).len());
        let removed = match self.applied(Op::Replace(Replace::WordAll), string) {
            Some([_, pattern, _])
                if let Some(&[letter]) = self.terms.as_word(pattern).map(|word| &word[..]) =>
            {
                CharSet::single(letter)
            }
            _ => CharSet::EMPTY,
        };
        let mut arg = |index: usize| self.letters_within(self.terms.args(string)[index], depth - 1);
        let found = match op {
            Op::Concat | Op::ReConcat | Op::ReUnion => {
                (0..count).fold(CharSet::EMPTY, |all, index| all | arg(index))
            }
            Op::Ite => arg(1) | arg(2),
            Op::Substr | Op::Reverse | Op::ToRe | Op::ReLoop(..) => arg(0),
            Op::ReInter => (0..count).fold(CharSet::ALL, |all, index| all & arg(index)),
            Op::ReRange => self.range(string).unwrap_or(CharSet::ALL),
            Op::Replace(_) => (arg(0) - removed) | arg(2),
            Op::FromInt => CharSet::DIGITS,
            _ => self.terms.as_word(string).map_or(CharSet::ALL, |word| {
                CharSet::from_ranges(word.iter().map(|&letter| (letter, letter)))
            }),
        };
        self.facts.letters.insert(string, found);
        found
    }
}
