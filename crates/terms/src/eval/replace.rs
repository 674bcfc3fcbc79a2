//! The six replace functions: where they match, and the word that results.

use std::ops::Range;

use automata::{Char, Regex, Regexes};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use super::Meaning;
use super::search::Needle;
use crate::value::{MAX_DERIVED, MAX_WORD};
use crate::{Replace, Rope, Value, Word};

/// Which matches a function replaces. Each is the leftmost that is left.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub all: bool,
    pub longest: bool,
}

impl Rule {
    pub fn of(kind: Replace) -> Self {
        Self {
            all: matches!(kind, Replace::WordAll | Replace::ShortestAll | Replace::LongestAll),
            longest: matches!(kind, Replace::Longest | Replace::LongestAll),
        }
    }

    pub fn allows_empty(self) -> bool {
        self.longest || !self.all
    }
}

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

/// The matches in `subject`, and how much of it they settle: all, unless it `goes_on` with more text.
pub(crate) fn regex_matches(
    rule: Rule,
    subject: &[Char],
    goes_on: bool,
    pattern: Regex,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<(Vec<Range<usize>>, usize)> {
    let matches_empty = rule.allows_empty() && regexes.nullable(pattern);
    // The state that the last attempt had after each character. An attempt that meets it there
    // can find no further end, or the earlier attempt would have taken it.
    let mut tried = vec![Regex::NONE; subject.len()];
    let (mut found, mut start) = (Vec::new(), 0);
    while start <= subject.len() {
        let (mut state, mut at, mut end) = (pattern, start, matches_empty.then_some(start));
        while end.is_none() || rule.longest {
            match subject.get(at) {
                Some(&char) => state = regexes.step(state, char, budget)?,
                None if goes_on => return Ok((found, start)),
                None => break,
            }
            if state == Regex::NONE || state == std::mem::replace(&mut tried[at], state) {
                break;
            }
            at += 1;
            if regexes.nullable(state) {
                end = Some(at);
            }
        }
        found.extend(end.map(|end| start..end));
        start = match end {
            None => start + 1,
            Some(_) if !rule.all => break,
            // The paper's rule: a pattern that matches the empty word always copies the next letter.
            Some(end) => end + usize::from(matches_empty),
        };
    }
    Ok((found, subject.len()))
}

/// `subject` with `by` in the place of each match.
pub(crate) fn splice(subject: &Word, matches: &[Range<usize>], by: &Value, budget: &Budget) -> Result<Value> {
    let Some(last) = matches.last() else { return Ok(Value::Word(subject.clone())) };
    let starts = [0].into_iter().chain(matches.iter().map(|found| found.end));
    let gaps = starts.zip(matches).map(|(start, found)| &subject[start..found.start]);
    let rest = &subject[last.end..];
    if let Value::Word(by) = by
        && matches.len() * by.len() <= MAX_DERIVED.max(subject.len().saturating_mul(4).min(MAX_WORD))
    {
        budget.spend(matches.len() * (4 + by.len()) / 16)?;
        let mut result = Vec::with_capacity(subject.len() + matches.len() * by.len());
        gaps.flat_map(|gap| [gap, by]).chain([rest]).for_each(|part| result.extend_from_slice(part));
        return Ok(Value::Word(result.into()));
    }
    let (by, mut shared, mut parts) = (by.to_rope(), FxHashMap::default(), Vec::new());
    for gap in gaps {
        budget.spend(8)?;
        parts.push(shared.entry(gap).or_insert_with(|| Rope::concat([Rope::word(gap), by.clone()])).clone());
    }
    parts.push(Rope::word(rest));
    Value::of_rope(Rope::concat(parts), budget)
}
