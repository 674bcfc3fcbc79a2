//! The six replace functions: where they match, and the word that results.

use std::ops::Range;

use automata::{Char, Regex, Regexes};
use budget::{Budget, Result};

use super::Meaning;
use super::search::Needle;
use crate::value::{MAX_WORD, WORD_TOO_LONG};
use crate::{Replace, Value, Word};

/// The parts of `subject` that are replaced, from left to right.
pub(super) fn matches(
    kind: Replace,
    subject: &[Char],
    pattern: &Meaning,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Vec<Range<usize>>> {
    match *pattern {
        Meaning::Language(regex) => regex_matches(kind, subject, regex, regexes, budget),
        Meaning::Value(_) => Ok(word_matches(kind, subject, pattern.word())),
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

fn regex_matches(
    kind: Replace,
    subject: &[Char],
    pattern: Regex,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Vec<Range<usize>>> {
    let longest = matches!(kind, Replace::Longest | Replace::LongestAll);
    let matches_empty = regexes.nullable(pattern) && kind != Replace::ShortestAll;
    // The state that the last attempt had after each character. An attempt that meets it there
    // can find no further end, or the earlier attempt would have taken it.
    let mut tried = vec![Regex::NONE; subject.len()];
    let (mut found, mut start) = (Vec::new(), 0);
    while start <= subject.len() {
        let (mut state, mut end) = (pattern, matches_empty.then_some(start));
        for at in start..subject.len() {
            if end.is_some() && !longest {
                break;
            }
            state = regexes.step(state, subject[at], budget)?;
            if state == Regex::NONE || state == std::mem::replace(&mut tried[at], state) {
                break;
            }
            if regexes.nullable(state) {
                end = Some(at + 1);
            }
        }
        found.extend(end.map(|end| start..end));
        start = match (end, kind) {
            (None, _) => start + 1,
            // The paper's rule: a pattern that matches the empty word always copies the next letter.
            (Some(end), Replace::LongestAll) if matches_empty => end + 1,
            (Some(end), Replace::LongestAll | Replace::ShortestAll) => end,
            _ => break,
        };
    }
    Ok(found)
}

/// `subject` with `by` in the place of each match.
pub(super) fn splice(
    subject: &Word,
    matches: &[Range<usize>],
    by: &[Char],
    budget: &Budget,
) -> Result<Value> {
    if matches.is_empty() {
        return Ok(Value::Word(subject.clone()));
    }
    let length = subject.len() - matches.iter().map(Range::len).sum::<usize>() + matches.len() * by.len();
    if length > MAX_WORD {
        return Err(WORD_TOO_LONG);
    }
    budget.spend(length / 16)?;
    let (mut result, mut copied) = (Vec::with_capacity(length), 0);
    for found in matches {
        result.extend_from_slice(&subject[copied..found.start]);
        result.extend_from_slice(by);
        copied = found.end;
    }
    result.extend_from_slice(&subject[copied..]);
    Ok(Value::Word(result.into()))
}
