//! The operators on arguments that are ropes. Where the rope's structure does not give the answer,
//! it is written out if it can be.

use automata::{CharSet, Regex, Regexes};
use budget::{Budget, Result, Stop};

use super::replace;
use super::{Meaning, apply_to_words};
use crate::matching::Rule;
use crate::word::{MAX_DERIVED, WORD_TOO_LONG};
use crate::{Alphabet, Int, MAX_WORD, Op, Replace, Rope, Value};

const MAX_NEEDLE: usize = 1 << 10;

pub(super) fn apply(
    op: Op,
    args: &[Meaning],
    alphabet: Alphabet,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Meaning> {
    let mut by_structure = || Long { args, regexes, budget }.apply(op);
    // A search of a word that can be written out gets no more work than the plain search would take.
    let result = match args[0].rope().length_within(MAX_WORD) {
        Some(length) if matches!(op, Op::InRe | Op::Contains | Op::IndexOf) => {
            let result = budget.turn(length.max(MAX_DERIVED) as u64 / 4, by_structure);
            result.and_then(|result| result.ok_or(WORD_TOO_LONG))
        }
        _ => by_structure(),
    };
    match (op, result) {
        (Op::Replace(_), Err(stop)) => Err(stop),
        (Op::ReRange, _)
            if args.iter().any(|arg| arg.rope().length().is_ok_and(|length| !length.is_one())) =>
        {
            Ok(Meaning::Language(Regex::NONE))
        }
        (_, Err(Stop::TooLarge(_))) => {
            let words: Result<Vec<Meaning>> = args.iter().map(|arg| arg.written_out(budget)).collect();
            apply_to_words(op, &words?, alphabet, regexes, budget)
        }
        (_, result) => result.map(Meaning::Value),
    }
}

struct Long<'a> {
    args: &'a [Meaning],
    regexes: &'a mut Regexes,
    budget: &'a Budget,
}

/// The result of `second` if `first` was too large.
fn or_else<T>(first: Result<T>, second: impl FnOnce() -> Result<T>) -> Result<T> {
    if matches!(first, Err(Stop::TooLarge(_))) { second() } else { first }
}

impl Long<'_> {
    fn apply(&mut self, op: Op) -> Result<Value> {
        let (args, budget) = (self.args, self.budget);
        let rope = |index: usize| args[index].rope();
        Ok(match op {
            Op::Concat => Value::of_rope(Rope::concat(args.iter().map(Meaning::rope)), budget)?,
            Op::Len => Value::Int(rope(0).length()?.clone()),
            Op::Eq => Value::Bool(self.equal(&rope(0), &rope(1))?),
            Op::LexLe => Value::Bool(rope(0).compare(&rope(1), budget)?.is_le()),
            Op::PrefixOf | Op::SuffixOf => {
                Value::Bool(self.is_end(&rope(0), &rope(1), op == Op::PrefixOf)?)
            }
            Op::Contains => Value::Bool(self.contains(&rope(0), &rope(1))?),
            Op::Substr if *args[1].int() < Int::ZERO => Value::Word([].into()),
            Op::Substr => Value::of_rope(
                rope(0).slice(args[1].int(), &(args[1].int() + args[2].int()), budget)?,
                budget,
            )?,
            Op::IndexOf => Value::Int(self.index_of(&rope(0), &rope(1), args[2].int())?),
            Op::Replace(kind) => self.replace(kind)?,
            Op::ToCode if !rope(0).is_in(Regex::ANY, self.regexes, budget)? => Value::Int(Int::NEG_ONE),
            Op::ToInt if !self.is_numeral(&rope(0))? => Value::Int(Int::NEG_ONE),
            Op::Reverse => Value::Long(rope(0).reversed(budget)?),
            Op::InRe => Value::Bool(rope(0).is_in(args[1].language(), self.regexes, budget)?),
            _ => return Err(WORD_TOO_LONG),
        })
    }

    /// Whether `text` is `word` with something of `before` and of `after` around it.
    fn surrounds(&mut self, text: &Rope, before: Regex, word: &Rope, after: Regex) -> Result<bool> {
        let word = self.regexes.word(&word.written_out(self.budget)?);
        let language = self.regexes.sequence(&[before, word, after]);
        text.is_in(language, self.regexes, self.budget)
    }

    fn equal(&mut self, left: &Rope, right: &Rope) -> Result<bool> {
        match (left.length(), right.length()) {
            (Ok(left), Ok(right)) if left != right => Ok(false),
            (Err(_), Ok(_)) => self.surrounds(left, Regex::EPSILON, right, Regex::EPSILON),
            (Ok(_), Err(_)) => self.surrounds(right, Regex::EPSILON, left, Regex::EPSILON),
            _ => Ok(left.compare(right, self.budget)?.is_eq()),
        }
    }

    fn is_end(&mut self, part: &Rope, text: &Rope, is_prefix: bool) -> Result<bool> {
        let Ok(length) = text.length() else {
            let (before, after) =
                if is_prefix { (Regex::EPSILON, Regex::ALL) } else { (Regex::ALL, Regex::EPSILON) };
            return self.surrounds(text, before, part, after);
        };
        let rest = length - part.length()?;
        let shift = if is_prefix { Int::ZERO } else { rest.clone() };
        Ok(rest >= Int::ZERO && text.compare_at(&shift, part, self.budget)?.is_eq())
    }

    fn contains(&mut self, text: &Rope, part: &Rope) -> Result<bool> {
        if text.has_part(part, self.budget)? {
            return Ok(true);
        }
        if let (Ok(long), Ok(short)) = (text.length(), part.length()) {
            let at_an_end = self.is_end(part, text, true)? || self.is_end(part, text, false)?;
            if at_an_end || short >= long {
                return Ok(at_an_end);
            }
        }
        // The derivatives for a long word grow with its square.
        if part.length_within(MAX_NEEDLE).is_none() {
            return Err(WORD_TOO_LONG);
        }
        self.surrounds(text, Regex::ALL, part, Regex::ALL)
    }

    /// Finds the end of the first occurrence by halving.
    fn index_of(&mut self, text: &Rope, part: &Rope, from: &Int) -> Result<Int> {
        let (mut too_early, mut end) = (from + part.length()? - 1, text.length()?.clone());
        if *from < Int::ZERO || *from > end || !self.contains(&text.slice(from, &end, self.budget)?, part)? {
            return Ok(Int::NEG_ONE);
        }
        while &end - &too_early > Int::ONE {
            let middle: Int = (&too_early + &end) >> 1;
            if self.contains(&text.slice(from, &middle, self.budget)?, part)? {
                end = middle;
            } else {
                too_early = middle;
            }
        }
        Ok(end - part.length()?)
    }

    fn is_numeral(&mut self, text: &Rope) -> Result<bool> {
        let digit = self.regexes.set(CharSet::DIGITS);
        text.is_in(self.regexes.repeat(digit, 1, None), self.regexes, self.budget)
    }

    fn replace(&mut self, kind: Replace) -> Result<Value> {
        let (args, budget) = (self.args, self.budget);
        let (subject, by) = (args[0].rope(), args[2].value());
        if let Meaning::Value(Value::Long(pattern)) = &args[1] {
            if self.equal(&subject, pattern) == Ok(true)
                && pattern.length().is_ok_and(|length| !length.is_zero())
            {
                return Ok(by.clone());
            }
            if self.contains(&subject, pattern) == Ok(false) {
                return Ok(args[0].value().clone());
            }
        }
        let pattern = args[1].written_out(budget)?;
        let on_word = |regexes: &mut Regexes| {
            let subject = subject.written_out(budget)?;
            replace::splice(
                &subject,
                &replace::matches(kind, &subject, &pattern, regexes, budget)?,
                by,
                budget,
            )
        };
        if matches!(args[0], Meaning::Value(Value::Word(_))) {
            return on_word(self.regexes);
        }
        let language = match pattern {
            Meaning::Value(_) => self.regexes.word(pattern.word()),
            _ => pattern.language(),
        };
        let rule = Rule::of(kind);
        let in_parts = subject.replace(rule, language, &by.to_rope(), self.regexes, budget);
        let result =
            or_else(in_parts.and_then(|rope| Value::of_rope(rope, budget)), || on_word(self.regexes));
        or_else(result, || {
            subject.replace_lazily(rule, language, &by.to_rope(), self.regexes, budget).map(Value::Long)
        })
    }
}
