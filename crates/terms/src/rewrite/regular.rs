//! Tests of a function against a constant that are memberships of its argument, which removes the function.

use automata::Char;
use budget::Result;
use dashu_int::ops::BitTest;

use super::Rules;
use super::pieces::{End, Pieces};
use crate::{Int, Op, Term};

/// The greatest offset from the front, and the most digits, that are written into a regular expression.
const FRONT_LIMIT: u32 = 128;

/// The greatest offset from the back: the complement of `Σ*·a·Σⁿ` has 2ⁿ states.
const BACK_LIMIT: u32 = 4;

/// A longer number is not written in digits.
const MOST_BITS: usize = 1 << 18;

/// A substring at constant distances from the ends of its argument.
#[derive(Clone, Copy)]
enum Window {
    /// At most `count` letters, after the first `skipped`.
    Front { skipped: u32, count: u32 },
    /// All but the first `skipped` and the last `left`.
    Middle { skipped: u32, left: u32 },
    /// The `count` letters before the last `left`, or nothing if there are fewer.
    Back { count: u32, left: u32 },
}

fn within(limit: u32, number: i64) -> Option<u32> {
    u32::try_from(number).ok().filter(|&number| number <= limit)
}

impl Rules<'_> {
    pub fn membership(&mut self, string: Term, regex: Term) -> Option<Term> {
        let args = Pieces::from_slice(self.terms.args(regex));
        match self.terms.op(regex) {
            Op::ReNone => Some(Term::FALSE),
            Op::ToRe => Some(self.terms.eq(string, args[0])),
            _ if self.is_everything(regex) => Some(Term::TRUE),
            _ if !self.terms.is_ground(regex) => self.open_membership(string, regex),
            _ => None,
        }
    }

    pub fn is_everything(&self, regex: Term) -> bool {
        self.applied(Op::ReLoop(0, None), regex).is_some_and(|[body]| self.terms.op(body) == Op::ReAllChar)
    }

    /// `x` is a prefix of `w·x` just if it is one of `w·w·w…`, and likewise for suffixes.
    pub fn periodic(&mut self, end: End, string: Term, period: Term) -> Option<Term> {
        let word = self.terms.as_word(period).filter(|word| word.len() <= FRONT_LIMIT as usize)?.clone();
        let begun = (1..=word.len()).map(|missing| {
            let part = if end == End::Front { &word[..word.len() - missing] } else { &word[missing..] };
            let part = self.terms.word(part);
            self.terms.app(Op::ToRe, &[part])
        });
        let (begun, once): (Pieces, _) = (begun.collect(), self.terms.app(Op::ToRe, &[period]));
        let begun = begun.into_iter().reduce(|one, other| self.either(one, other))?;
        let repeated = self.terms.app(Op::ReLoop(0, None), &[once]);
        let regex = self.sequence(&if end == End::Front { [repeated, begun] } else { [begun, repeated] });
        Some(self.terms.app(Op::InRe, &[string, regex]))
    }

    /// `function ≤ limit`, for a limit that the function's bounds do not decide.
    pub fn function_at_most(&mut self, function: Term, limit: Term) -> Option<Term> {
        let (args, small) = (Pieces::from_slice(self.terms.args(function)), self.small(limit));
        let above = match self.terms.op(function) {
            Op::Len if small == Some(0) => return Some(self.emptiness(args[0])),
            Op::Len if self.terms.op(args[0]) != Op::Substr => {
                return self.short_length(function, limit, false);
            }
            Op::Len => self.substring_reaches(args[0], small.filter(|&small| small > 0)?.checked_add(1)?)?,
            Op::IndexOf if small == Some(-1) && self.small(args[2]) == Some(0) => {
                self.terms.app(Op::Contains, &args[..2])
            }
            Op::IndexOf => self.index_between(&args, small?.checked_add(1)?, None)?,
            Op::ToCode => {
                let last = self.terms.alphabet().last();
                let letters = self.letter_range(within(last, small?.checked_add(1)?)?, last);
                self.terms.app(Op::InRe, &[args[0], letters])
            }
            Op::ToInt => {
                let numerals = self.numerals_above(self.terms.as_int(limit)?.clone())?;
                self.terms.app(Op::InRe, &[args[0], numerals])
            }
            _ => return None,
        };
        Some(self.terms.not(above))
    }

    /// `function = value`, for a constant value.
    pub fn function_equal(&mut self, function: Term, value: Term) -> Option<Term> {
        let (args, small) = (Pieces::from_slice(self.terms.args(function)), self.small(value));
        match self.terms.op(function) {
            Op::IndexOf | Op::ToCode | Op::ToInt if small == Some(-1) => Some(self.terms.le(function, value)),
            Op::Len if small == Some(0) => Some(self.emptiness(args[0])),
            Op::Len if self.terms.op(args[0]) == Op::Substr => {
                let sides = [self.terms.le(function, value), self.terms.le(value, function)];
                Some(self.terms.and(&sides))
            }
            Op::Len => self.short_length(function, value, true),
            Op::IndexOf if small == Some(0) && self.small(args[2]) == Some(0) => {
                Some(self.terms.app(Op::PrefixOf, &[args[1], args[0]]))
            }
            Op::IndexOf => self.index_between(&args, small?, small),
            Op::ToCode => {
                let letter = self.terms.word(&[within(self.terms.alphabet().last(), small?)?]);
                Some(self.terms.eq(args[0], letter))
            }
            Op::ToInt => {
                let digits = self.digits(self.terms.as_int(value).filter(|value| **value >= Int::ZERO)?)?;
                let digits = self.terms.text(&digits);
                let padded = [self.zeros(), self.terms.app(Op::ToRe, &[digits])];
                let padded = self.sequence(&padded);
                Some(self.terms.app(Op::InRe, &[args[0], padded]))
            }
            _ => None,
        }
    }

    /// The search for a constant from a constant place first succeeds between `low ≥ 0` and `high`.
    fn index_between(&mut self, args: &[Term], low: i64, high: Option<i64>) -> Option<Term> {
        self.terms.as_word(args[1])?;
        let (from, low) = (within(FRONT_LIMIT, self.small(args[2])?)?, within(FRONT_LIMIT, low)?);
        let high = if let Some(high) = high { Some(within(FRONT_LIMIT, high)?) } else { None };
        if high.is_some_and(|high| high < from) {
            return Some(Term::FALSE);
        }
        let mut found_between = |low, high| {
            let parts = [self.any(low, high), self.terms.app(Op::ToRe, &args[1..2]), self.any(0, None)];
            let regex = self.sequence(&parts);
            self.terms.app(Op::InRe, &[args[0], regex])
        };
        let found = found_between(low.max(from), high);
        let earlier = if low > from { found_between(from, Some(low - 1)) } else { Term::FALSE };
        let first = self.terms.not(earlier);
        Some(self.terms.and(&[found, first]))
    }

    fn digits(&self, number: &Int) -> Option<String> {
        (number.bit_len() <= MOST_BITS && self.affords(number.bit_len() / 8)).then(|| number.to_string())
    }

    /// The strings of digits whose value is above `limit ≥ -1`.
    fn numerals_above(&mut self, limit: Int) -> Option<Term> {
        const ZERO: Char = '0' as Char;
        let digit = self.letter_range(ZERO, ZERO + 9);
        if limit < Int::ZERO {
            return (limit == Int::NEG_ONE).then(|| self.terms.app(Op::ReLoop(1, None), &[digit]));
        }
        let digits = automata::chars(&self.digits(&limit)?);
        let count = within(FRONT_LIMIT, digits.len().try_into().ok()?)?;
        let mut as_long = self.terms.app(Op::ReNone, &[]);
        for (&own, later) in digits.iter().rev().zip(0..) {
            let same = [self.letter_range(own, own), as_long];
            let greater = [
                self.letter_range(own + 1, ZERO + 9),
                self.terms.app(Op::ReLoop(later, Some(later)), &[digit]),
            ];
            let cases = [self.sequence(&same), self.sequence(&greater)];
            as_long = self.terms.app(Op::ReUnion, &cases);
        }
        let longer =
            [self.letter_range(ZERO + 1, ZERO + 9), self.terms.app(Op::ReLoop(count, None), &[digit])];
        let cases = [as_long, self.sequence(&longer)];
        let padded = [self.zeros(), self.terms.app(Op::ReUnion, &cases)];
        Some(self.sequence(&padded))
    }

    /// A test of a substring at constant offsets against a constant, as a membership of the whole string.
    pub fn window_test(&mut self, op: Op, args: &[Term]) -> Result<Option<Term>> {
        let (substring, constant) = match (op, args) {
            (Op::Eq, &[left, right]) if self.is_constant(left) => (right, left),
            (Op::Eq | Op::Contains | Op::InRe, &[left, right]) => (left, right),
            (Op::PrefixOf | Op::SuffixOf, &[part, whole]) => (whole, part),
            _ => return Ok(None),
        };
        if self.terms.op(substring) != Op::Substr || !self.is_constant(constant) {
            return Ok(None);
        }
        let Some((whole, window)) = self.window(substring) else { return Ok(None) };
        let on_empty: Pieces =
            args.iter().map(|&arg| if arg == substring { self.terms.word(&[]) } else { arg }).collect();
        let Some(on_empty) = self.evaluate(op, &on_empty)? else { return Ok(None) };
        let language = if op == Op::InRe {
            constant
        } else {
            let (word, all) = (self.terms.app(Op::ToRe, &[constant]), self.any(0, None));
            match op {
                Op::Contains => self.sequence(&[all, word, all]),
                Op::PrefixOf => self.sequence(&[word, all]),
                Op::SuffixOf => self.sequence(&[all, word]),
                _ => word,
            }
        };
        let regex = self.window_language(window, language, on_empty == Term::TRUE);
        Ok(Some(self.terms.app(Op::InRe, &[whole, regex])))
    }

    fn window(&mut self, substring: Term) -> Option<(Term, Window)> {
        let [whole, start, count] = self.applied(Op::Substr, substring)?;
        let (from, most, length) = (self.linear(start), self.linear(count), self.length_of(whole));
        let left =
            length.minus(&from).minus(&most).as_small().and_then(|left| within(BACK_LIMIT, left.max(0)));
        let window = match (from.as_small(), most.as_small()) {
            (Some(skipped), Some(count)) => {
                Window::Front { skipped: within(FRONT_LIMIT, skipped)?, count: within(FRONT_LIMIT, count)? }
            }
            (Some(skipped), None) => Window::Middle { skipped: within(FRONT_LIMIT, skipped)?, left: left? },
            (None, _) => {
                let behind = within(BACK_LIMIT, length.minus(&from).as_small()?)?;
                Window::Back { count: behind.checked_sub(left?)?, left: left? }
            }
        };
        Some((whole, window))
    }

    /// The strings whose window is in `language`.
    fn window_language(&mut self, window: Window, language: Term, nullable: bool) -> Term {
        let all = self.any(0, None);
        let (parts, shortest): (Pieces, u32) = match window {
            Window::Front { skipped, count } => {
                let full = [self.with_length(language, count, count), all];
                let full = self.sequence(&full);
                let cut_short = self.with_length(language, 0, count.saturating_sub(1));
                let rest = self.either(full, cut_short);
                ([self.any(skipped, Some(skipped)), rest][..].into(), skipped)
            }
            Window::Middle { skipped, left } => (
                [self.any(skipped, Some(skipped)), language, self.any(left, Some(left))][..].into(),
                skipped + left,
            ),
            Window::Back { count, left } => (
                [all, self.with_length(language, count, count), self.any(left, Some(left))][..].into(),
                count + left,
            ),
        };
        let long_enough = self.sequence(&parts);
        if !nullable || shortest == 0 {
            return long_enough;
        }
        let too_short = self.any(0, Some(shortest - 1));
        self.either(long_enough, too_short)
    }

    fn with_length(&mut self, language: Term, low: u32, high: u32) -> Term {
        match self.applied(Op::ToRe, language).and_then(|[word]| self.terms.as_word(word)) {
            Some(word) if (low as usize..=high as usize).contains(&word.len()) => language,
            Some(_) => self.terms.app(Op::ReNone, &[]),
            None => {
                let lengths = self.any(low, Some(high));
                self.terms.app(Op::ReInter, &[language, lengths])
            }
        }
    }

    fn either(&mut self, one: Term, other: Term) -> Term {
        if self.terms.op(other) == Op::ReNone { one } else { self.terms.app(Op::ReUnion, &[one, other]) }
    }

    fn sequence(&mut self, parts: &[Term]) -> Term {
        self.terms.app(Op::ReConcat, parts)
    }

    pub fn any(&mut self, low: u32, high: Option<u32>) -> Term {
        let letter = self.terms.app(Op::ReAllChar, &[]);
        self.terms.app(Op::ReLoop(low, high), &[letter])
    }

    pub fn letter_range(&mut self, low: Char, high: Char) -> Term {
        let ends = [self.terms.word(&[low]), self.terms.word(&[high])];
        self.terms.app(Op::ReRange, &ends)
    }

    fn zeros(&mut self) -> Term {
        let zero = self.letter_range('0'.into(), '0'.into());
        self.terms.app(Op::ReLoop(0, None), &[zero])
    }
}
