//! Carries out a replacement on a rope, part by part.
//!
//! Between two parts, all that matters is the text whose fate is still open, because a match that
//! starts in it may go on. A part is rewritten once for each such text before it.

use std::ops::Range;
use std::sync::Arc;

use automata::{Regex, Regexes};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use super::machine::Pattern;
use super::recall::{Step, recall};
use super::{Node, Rope, Shape};
use crate::matching::{Rule, regex_matches};
use crate::word::{MAX_DERIVED, MAX_WORD, WORD_TOO_LONG, Word};

/// Each replacement may double the graph.
const MAX_PARTS: usize = 1 << 14;
const MAX_OPEN_TEXT: usize = 1 << 12;

/// The open text; `None` once a function that replaces one match has done so.
type State = Option<Word>;

impl Rope {
    /// `subject` with `by` in the place of each match. It is written out unless it grows much.
    pub(crate) fn spliced(
        subject: &Word,
        matches: &[Range<usize>],
        by: &Rope,
        budget: &Budget,
    ) -> Result<Rope> {
        let Some(last) = matches.last() else { return Ok(Rope::word(subject.clone())) };
        let starts = [0].into_iter().chain(matches.iter().map(|found| found.end));
        let gaps = starts.zip(matches).map(|(start, found)| &subject[start..found.start]);
        let rest = &subject[last.end..];
        if let Some(by) = by.as_word()
            && matches.len() * by.len() <= MAX_DERIVED.max(subject.len().saturating_mul(4).min(MAX_WORD))
        {
            budget.spend(matches.len() * (4 + by.len()) / 16)?;
            let mut result = Vec::with_capacity(subject.len() + matches.len() * by.len());
            gaps.flat_map(|gap| [gap, by]).chain([rest]).for_each(|part| result.extend_from_slice(part));
            return Ok(Rope::word(result));
        }
        let (mut shared, mut parts) = (FxHashMap::default(), Vec::new());
        for gap in gaps {
            budget.spend(8)?;
            parts.push(
                shared.entry(gap).or_insert_with(|| Rope::concat([Rope::word(gap), by.clone()])).clone(),
            );
        }
        parts.push(Rope::word(rest));
        Ok(Rope::concat(parts))
    }

    pub(crate) fn replace(
        &self,
        rule: Rule,
        pattern: Regex,
        by: &Rope,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Rope> {
        let mut rewrite = |text: Word, goes_on: bool| -> Result<(Rope, State)> {
            let (matches, settled) = regex_matches(rule, &text, goes_on, pattern, regexes, budget)?;
            if text.len() - settled > MAX_OPEN_TEXT {
                return Err(WORD_TOO_LONG);
            }
            let state = (rule.all || matches.is_empty()).then(|| text[settled..].into());
            Ok((Rope::spliced(&text[..settled].into(), &matches, by, budget)?, state))
        };
        let (most, state) = recall((self.clone(), Some(Word::default())), budget, |(rope, state), known| {
            let Some(open) = state else { return Ok(Step::Done((rope.clone(), None))) };
            match rope.shape() {
                _ if known.len() > MAX_PARTS => Err(WORD_TOO_LONG),
                Shape::Word(word) => rewrite([&open[..], word].concat().into(), true).map(Step::Done),
                Shape::Pair(left, right) => {
                    let first = (left.clone(), state.clone());
                    let Some((start, middle)) = known.get(&first) else {
                        return Ok(Step::Needs(vec![first]));
                    };
                    let second = (right.clone(), State::clone(middle));
                    let Some((end, last)) = known.get(&second) else { return Ok(Step::Needs(vec![second])) };
                    Ok(Step::Done((Rope::then(start, end), last.clone())))
                }
                Shape::Replaced { .. } => Err(WORD_TOO_LONG),
            }
        })?;
        Ok(match state {
            Some(open) => most.then(&rewrite(open, false)?.0),
            None => most,
        })
    }

    /// The same word as [`Rope::replace`] gives, at no cost; but only its memberships can be checked.
    pub(crate) fn replace_lazily(
        &self,
        rule: Rule,
        pattern: Regex,
        by: &Rope,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Rope> {
        let pattern = Box::new(Pattern::new(rule, pattern, regexes, budget)?);
        let shape = Shape::Replaced { subject: self.clone(), pattern, by: by.clone() };
        Ok(Rope(Arc::new(Node { shape, length: None })))
    }
}
