//! Rules for the replace functions.

use automata::{CharSet, Regex};
use budget::Result;

use super::Rules;
use super::pieces::Pieces;
use crate::{Op, Replace, Term};

/// The longest constant subject that is split into cases of its pattern.
const SHORT_SUBJECT: usize = 4;

/// Splitting a concatenation is exponential in the unknowns that recur in it, while a chain of
/// replacements is solved one unknown at a time. So a template is spliced only up to this many.
const MAX_REPEATED_UNKNOWNS: usize = 3;

impl Rules<'_> {
    pub fn replace(&mut self, kind: Replace, subject: Term, pattern: Term, by: Term) -> Result<Option<Term>> {
        if let Some(spliced) = self.replace_in_constant(kind, subject, pattern, by)? {
            return Ok(Some(spliced));
        }
        Ok(match kind {
            Replace::Word | Replace::WordAll => self.replace_word(kind, subject, pattern, by),
            _ => self.replace_regex(kind, subject, pattern, by)?,
        })
    }

    /// With a constant subject and pattern the matches are known. Replacing them by a letter that is
    /// not in the subject shows where they are.
    fn replace_in_constant(
        &mut self,
        kind: Replace,
        subject: Term,
        pattern: Term,
        by: Term,
    ) -> Result<Option<Term>> {
        if !self.is_constant(subject) || !self.is_constant(pattern) || self.is_constant(by) {
            return Ok(None);
        }
        let Some(marker) = (CharSet::ALL - self.letters(subject)).first() else { return Ok(None) };
        let args = [subject, pattern, self.terms.word(&[marker])];
        let marked = self.evaluate(Op::Replace(kind), &args)?;
        let Some(marked) = marked.and_then(|marked| self.terms.as_word(marked).cloned()) else {
            return Ok(None);
        };
        let pieces: Pieces =
            marked.split(|&letter| letter == marker).flat_map(|kept| [by, self.terms.word(kept)]).collect();
        Ok(Some(self.terms.concat(&pieces[1..])))
    }

    fn replace_regex(
        &mut self,
        kind: Replace,
        subject: Term,
        pattern: Term,
        by: Term,
    ) -> Result<Option<Term>> {
        if self.cannot_match_in(subject, pattern, kind == Replace::ShortestAll) {
            return Ok(Some(subject));
        }
        if let Some(shorter) = self.same_shortest_matches(kind, pattern) {
            return Ok(Some(self.terms.app(Op::Replace(kind), &[subject, shorter, by])));
        }
        let word = if let Some([word]) = self.applied(Op::ToRe, pattern) {
            word
        } else if self.is_constant(pattern) {
            let language = self.language(pattern)?;
            match self.regexes.as_word(language) {
                _ if language == Regex::NONE => return Ok(Some(subject)),
                _ if kind == Replace::Shortest && self.regexes.nullable(language) => self.empty(),
                Some(word) => self.terms.word(&word),
                None => return Ok(None),
            }
        } else if kind == Replace::Shortest && self.is_nullable(pattern) {
            self.empty()
        } else {
            return Ok(None);
        };
        let kind = match kind {
            Replace::Shortest | Replace::Longest => Replace::Word,
            Replace::LongestAll if self.bounds(word).low == Some(0) => return Ok(None),
            _ => Replace::WordAll,
        };
        Ok(Some(self.terms.app(Op::Replace(kind), &[subject, word, by])))
    }

    /// The pattern without what a shortest match never gets to: later rounds, and an end that may be empty.
    fn same_shortest_matches(&mut self, kind: Replace, pattern: Term) -> Option<Term> {
        let args = Pieces::from_slice(self.terms.args(pattern));
        let skips_empty = match kind {
            Replace::Shortest => false,
            Replace::ShortestAll => true,
            _ => return None,
        };
        match (self.terms.op(pattern), &args[..]) {
            (Op::ReLoop(least @ (0 | 1), None | Some(1..)), &[body]) if skips_empty || least == 1 => {
                Some(body)
            }
            (Op::ReConcat, &[ref start @ .., last]) if !start.is_empty() && self.is_nullable(last) => {
                let start = if let [only] = *start { only } else { self.terms.app(Op::ReConcat, start) };
                (!skips_empty || self.bounds(start).low > Some(0)).then_some(start)
            }
            (Op::ReUnion, _) if !self.terms.is_ground(pattern) => {
                // Powers of one word: the least that is not empty decides.
                let words: Option<Vec<Pieces>> =
                    args.iter().map(|&arg| Some(self.pieces(self.applied::<1>(Op::ToRe, arg)?[0]))).collect();
                let words = words?;
                let least = words.iter().position(|word| !word.is_empty())?;
                let follows = |word: &Pieces| {
                    word.is_empty() || word.chunks(words[least].len()).all(|it| *it == words[least][..])
                };
                ((skips_empty || words.iter().all(|word| !word.is_empty())) && words.iter().all(follows))
                    .then_some(args[least])
            }
            _ => None,
        }
    }

    /// A short constant has few factors, and any other pattern leaves it as it is.
    fn cases_of_pattern(&mut self, kind: Replace, subject: Term, pattern: Term, by: Term) -> Option<Term> {
        let word = self.terms.as_word(subject).filter(|word| word.len() <= SHORT_SUBJECT)?.clone();
        if self.is_constant(pattern) {
            return None;
        }
        let mut factors: Pieces = (1..=word.len())
            .flat_map(|length| word.windows(length))
            .map(|factor| self.terms.word(factor))
            .collect();
        factors.push(self.empty());
        factors.sort_unstable();
        factors.dedup();
        Some(factors.into_iter().fold(subject, |otherwise, factor| {
            let test = self.terms.eq(pattern, factor);
            let replaced = self.terms.app(Op::Replace(kind), &[subject, factor, by]);
            self.terms.ite(test, replaced, otherwise)
        }))
    }

    fn repeated_unknowns(&self, pieces: &[Term]) -> usize {
        let mut unknowns: Pieces = pieces.iter().copied().filter(|&piece| !self.is_constant(piece)).collect();
        unknowns.sort_unstable();
        unknowns.chunk_by(|left, right| left == right).filter(|uses| uses.len() > 1).count()
    }

    fn replace_word(&mut self, kind: Replace, subject: Term, pattern: Term, by: Term) -> Option<Term> {
        let once = kind == Replace::Word;
        if pattern == by || (!once && (self.is_empty(pattern) || self.is_empty(subject))) {
            return Some(subject);
        }
        if self.is_empty(pattern) {
            return Some(self.terms.concat(&[by, subject]));
        }
        if self.cannot_occur(subject, pattern) {
            return Some(subject);
        }
        if self.is_no_shorter(pattern, subject) {
            let skipped = if once { Term::FALSE } else { self.emptiness(pattern) };
            let matched = [self.terms.eq(subject, pattern), self.terms.not(skipped)];
            let matched = self.terms.and(&matched);
            return Some(self.terms.ite(matched, by, subject));
        }
        if let Some(cases) = self.cases_of_pattern(kind, subject, pattern, by) {
            return Some(cases);
        }
        let (mut pieces, patterns) = (self.pieces(subject), self.pieces(pattern));
        if once && pieces.starts_with(&patterns) {
            pieces.drain(1..patterns.len());
            pieces[0] = by;
            return Some(self.terms.concat(&pieces));
        }
        if !once && !self.is_constant(by) && self.repeated_unknowns(&pieces) >= MAX_REPEATED_UNKNOWNS {
            return None;
        }
        if let Some([before, searched, after]) = self.searched_part(subject, pattern, once) {
            let replaced = self.terms.app(Op::Replace(kind), &[searched, pattern, by]);
            return Some(self.terms.concat(&[before, replaced, after]));
        }
        let (replaced, plain) = self.fits_only_unreplaced(subject, pattern).filter(|_| once)?;
        let matched = self.terms.eq(subject, pattern);
        let whole = self.terms.ite(matched, by, subject);
        let inside = self.terms.app(Op::Replace(kind), &[subject, plain, by]);
        Some(self.terms.ite(replaced, whole, inside))
    }
}
