//! Where a replace function has matched, for showing a witness.

use std::ops::Range;

use budget::Result;

use super::{Evaluator, replace, transform_edits};
use crate::{Op, Term};

/// A part of the subject, and the number of characters written in its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub matched: Range<usize>,
    pub written: usize,
}

impl Evaluator<'_> {
    /// What `term` does to its first argument, from left to right; `None` if it is no replace function.
    pub fn edits(&mut self, term: Term) -> Result<Option<Vec<Edit>>> {
        if let Some(transform) = self.terms.as_transform(term) {
            let args: Vec<_> =
                self.terms.args(term).iter().map(|&arg| self.written_out(arg)).collect::<Result<_>>()?;
            let words: Vec<_> = args.iter().map(|arg| &**arg.word()).collect();
            let edits = transform_edits(transform, words[0], &words[1..], self.budget)?.into_iter();
            return Ok(Some(
                edits.map(|(matched, written)| Edit { matched, written: written.len() }).collect(),
            ));
        }
        let (Op::Replace(kind), &[subject, pattern, by]) = (self.terms.op(term), self.terms.args(term))
        else {
            return Ok(None);
        };
        let (subject, pattern, by) =
            (self.written_out(subject)?, self.written_out(pattern)?, self.written_out(by)?);
        let matches = replace::matches(kind, subject.word(), &pattern, self.regexes, self.budget)?;
        Ok(Some(matches.into_iter().map(|matched| Edit { matched, written: by.word().len() }).collect()))
    }
}
