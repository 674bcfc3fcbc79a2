//! Trimming, case and slices. A transducer serves the solver better than arithmetic, where one does it.

use automata::CharSet;
use automata::pattern::{Pattern, Piece, Replacement, Rule};
use budget::Result;
use dialects::case::Case;
use dialects::javascript::Encoding;
use terms::{Op, Term};

use super::Builder;

/// The greatest counts from the front and from the back that are worth a state each.
const MAX_FRONT: i64 = 1000;
const MAX_BACK: i64 = 32;

impl Builder<'_> {
    /// Removes the letters of `set` from the start, from the end, or from both.
    pub fn trim(&mut self, subject: Term, set: CharSet, start: bool, end: bool) -> Result<Term> {
        let run = Pattern::Set(set).repeat(1, None);
        let ends = [start.then(|| run.clone().at_start()), end.then(|| run.at_end())];
        let pattern = Pattern::choice(ends.into_iter().flatten());
        self.replace(subject, &pattern, Rule::JAVASCRIPT, Replacement::new(Vec::new()), &[])
    }

    pub fn change_case(&mut self, subject: Term, case: Case, encoding: Encoding) -> Result<Term> {
        if self.letters(subject).is_subset(CharSet::range(0, 127)) {
            return self.transform(subject, case.in_ascii(), &[]);
        }
        case.in_unicode(encoding)
            .into_iter()
            .try_fold(subject, |text, transform| self.transform(text, transform, &[]))
    }

    /// `subject[start:end]` as in Python, and `slice` in JavaScript: a negative index counts from the end.
    pub fn slice(&mut self, subject: Term, start: Term, end: Option<Term>) -> Result<Term> {
        let small = |index| self.as_small(index).filter(|index| (-MAX_BACK..=MAX_FRONT).contains(index));
        match (small(start), end.map(small)) {
            (Some(start), None) => self.cut(subject, start, false),
            (Some(start @ 0..), Some(Some(end))) => {
                let front = self.cut(subject, end, true)?;
                self.cut(front, start, false)
            }
            (Some(start), Some(Some(end @ ..0))) => {
                let back = self.cut(subject, start, false)?;
                self.cut(back, end, true)
            }
            _ => {
                let (zero, length) = (self.terms.int(0), self.app(Op::Len, &[subject])?);
                let mut ends = [start, end.unwrap_or(length)];
                for index in ends.iter_mut().filter(|index| **index != length) {
                    let from_end = self.app(Op::Add, &[length, *index])?;
                    let (is_negative, clamped) = (self.lt(*index, zero)?, self.max(from_end, zero)?);
                    *index = self.ite(is_negative, clamped, *index);
                }
                let count = self.sub(ends[1], ends[0])?;
                self.app(Op::Substr, &[subject, ends[0], count])
            }
        }
    }

    pub fn max(&mut self, left: Term, right: Term) -> Result<Term> {
        let ordered = self.le(left, right)?;
        Ok(self.ite(ordered, right, left))
    }

    pub fn min(&mut self, left: Term, right: Term) -> Result<Term> {
        let ordered = self.le(left, right)?;
        Ok(self.ite(ordered, left, right))
    }

    /// The part before the index, or the part from it on.
    fn cut(&mut self, subject: Term, index: i64, before: bool) -> Result<Term> {
        if index == 0 {
            return Ok(if before { self.word(&[]) } else { subject });
        }
        let letters = Pattern::ANY.repeat(0, Some(index.unsigned_abs() as u32));
        let pattern = if index > 0 { letters.at_start() } else { letters.at_end() };
        let keeps_match = before == (index > 0);
        let replacement =
            if keeps_match { Replacement::only(vec![Piece::Group(0)]) } else { Replacement::new(Vec::new()) };
        self.replace(subject, &pattern, Rule::JAVASCRIPT.once(), replacement, &[])
    }
}
