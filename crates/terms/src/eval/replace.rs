//! The six replace functions: where they match, and the word that results.

use std::ops::Range;

use automata::{Char, Regexes};
use budget::{Budget, Result};

use super::Meaning;
use super::search::Needle;
use crate::matching::{Rule, regex_matches};
use crate::{Replace, Rope, Value, Word};

/// The parts of `subject` that are replaced, from left to right.
pub(super) fn matches(
    kind: Replace,
    subject: &[Char],
    pattern: &Meaning,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Vec<Range<usize>>> {
    match pattern {
        Meaning::Value(_) => Ok(word_matches(kind, subject, pattern.word())),
        _ => Ok(regex_matches(Rule::of(kind), subject, false, pattern.language(), regexes, budget)?.0),
    }
}

fn word_matches(kind: Replace, subject: &[Char], pattern: &[Char]) -> Vec<Range<usize>> {
    let needle = Needle::new(pattern);
    let next = |from| needle.find(subject, from).map(|start| start..start + pattern.len());
    match kind {
        Replace::WordAll if pattern.is_empty() => Vec::new(),
        Replace::WordAll => std::iter::successors(next(0), |last| next(last.end)).collect(),
        _ => next(0).into_iter().collect(),
    }
}

/// `subject` with `by` in the place of each match.
pub(super) fn splice(subject: &Word, matches: &[Range<usize>], by: &Value, budget: &Budget) -> Result<Value> {
    let result = Rope::spliced(subject, matches, &by.to_rope(), budget)?;
    match result.as_word() {
        Some(word) => Ok(Value::Word(word.clone())),
        None => Value::of_rope(result, budget),
    }
}
