//! Where a replace function with a regular pattern matches, found by derivatives.

use std::ops::Range;

use automata::{Char, Regex, Regexes};
use budget::{Budget, Result};

use crate::Replace;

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
