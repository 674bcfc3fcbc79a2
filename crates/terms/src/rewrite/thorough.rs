//! Rules that cost more, or that help some queries and hinder others. They are for a second look at a
//! small query that has resisted.

use budget::Result;

use super::Rules;
use crate::{Op, Replace, Term};

/// A bound on a length up to this one becomes a membership.
const SHORT_LENGTH: i64 = 8;
/// The work for telling whether two patterns are one language.
const COMPARISON_TURN: u64 = 2_000;
const MOST_PATTERNS: usize = 8;

impl Rules<'_> {
    pub fn thoroughly(&mut self, op: Op, args: &[Term]) -> Result<Option<Term>> {
        Ok(match (op, args) {
            (Op::Substr, &[whole, start, count]) => self.substring_of_letter(whole, start, count),
            (Op::Transform(_), &[subject]) => self.translation(op, subject),
            (Op::Replace(kind), &[subject, pattern, by])
                if !matches!(kind, Replace::Word | Replace::WordAll) =>
            {
                self.known_pattern(pattern)?.map(|pattern| self.terms.app(op, &[subject, pattern, by]))
            }
            _ => None,
        })
    }

    /// `length ≤ limit`, or `length = limit` if `exactly`, as a membership: the procedures that ignore lengths see that.
    pub fn short_length(&mut self, length: Term, limit: Term, exactly: bool) -> Option<Term> {
        let [string] = self.applied(Op::Len, length).filter(|_| self.is_thorough)?;
        let limit = u32::try_from(self.small(limit).filter(|&limit| limit <= SHORT_LENGTH)?).ok()?;
        let words = self.any(if exactly { limit } else { 0 }, Some(limit));
        Some(self.terms.app(Op::InRe, &[string, words]))
    }

    fn substring_of_letter(&mut self, whole: Term, start: Term, count: Term) -> Option<Term> {
        self.bounds(whole).high.filter(|&high| high <= 1)?;
        let (zero, empty) = (self.terms.int(0), self.empty());
        let taken = [self.terms.eq(start, zero), self.terms.lt(zero, count)];
        let taken = self.terms.and(&taken);
        Some(self.terms.ite(taken, whole, empty))
    }

    /// A word, or an earlier pattern, that is written otherwise and has the same language.
    fn known_pattern(&mut self, pattern: Term) -> Result<Option<Term>> {
        if !self.is_constant(pattern) || self.facts.patterns.iter().any(|known| known.0 == pattern) {
            return Ok(None);
        }
        let (language, budget) = (self.language(pattern)?, self.budget);
        // One word in a roundabout form.
        if let Some(Some(word)) =
            budget.turn(COMPARISON_TURN, || self.regexes.short_word(language, budget))?
        {
            let alone = self.regexes.word(&word);
            if budget.turn(COMPARISON_TURN, || self.regexes.is_subset(language, alone, budget))? == Some(true)
            {
                let word = self.terms.word(&word);
                return Ok(Some(self.terms.app(Op::ToRe, &[word])).filter(|&plain| plain != pattern));
            }
        }
        for &(known, other) in &self.facts.patterns {
            if budget.turn(COMPARISON_TURN, || self.regexes.equivalent(language, other, budget))?
                == Some(true)
            {
                return Ok(Some(known));
            }
        }
        if self.facts.patterns.len() < MOST_PATTERNS {
            self.facts.patterns.push((pattern, language));
        }
        Ok(None)
    }
}
