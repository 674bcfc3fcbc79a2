//! Sequences of any sort but letters, with the abbreviations of z3 and cvc5.

use budget::Result;
use terms::{Sort, Term};

use super::Builder;
use crate::signature::{Kind, SeqOp, Symbol};

impl Builder<'_> {
    /// An operation whose result has the sort of its first argument.
    pub fn seq(&mut self, op: SeqOp, args: &[Term]) -> Term {
        self.app(Symbol::Seq(op), self.sort(args[0]), args)
    }

    pub fn list(&mut self, sort: Sort, elements: &[Term]) -> Term {
        self.app(Symbol::Seq(SeqOp::List), sort, elements)
    }

    pub fn seq_len(&mut self, sequence: Term) -> Term {
        self.app(Symbol::Seq(SeqOp::Len), Sort::Int, &[sequence])
    }

    /// Also of a string.
    pub fn nth(&mut self, sequence: Term, index: Term) -> Result<Term> {
        let sort = match self.kind(sequence) {
            Some(&Kind::Seq(element)) => element,
            _ => self.signature.sort(Kind::Char)?,
        };
        Ok(self.app(Symbol::Seq(SeqOp::Nth), sort, &[sequence, index]))
    }

    pub fn seq_index_of(&mut self, whole: Term, part: Term, from: Term) -> Term {
        self.app(Symbol::Seq(SeqOp::IndexOf), Sort::Int, &[whole, part, from])
    }

    /// Whether `part` stands in `whole` at `start`, if that is a position of `whole`.
    pub fn seq_occurs(&mut self, whole: Term, part: Term, start: Term) -> Term {
        let length = self.seq_len(part);
        let found = self.seq(SeqOp::Extract, &[whole, start, length]);
        self.terms.eq(found, part)
    }

    pub fn seq_contains(&mut self, whole: Term, part: Term) -> Term {
        let zero = self.terms.int(0);
        let index = self.seq_index_of(whole, part, zero);
        self.terms.le(zero, index)
    }

    pub fn seq_suffix_of(&mut self, part: Term, whole: Term) -> Term {
        let lengths = [self.seq_len(whole), self.seq_len(part)];
        let start = self.terms.sub(lengths[0], lengths[1]);
        self.seq_occurs(whole, part, start)
    }

    /// `whole` with `middle` in the place of the `count` elements from `start` on.
    fn spliced(&mut self, whole: Term, start: Term, count: Term, middle: Term) -> Term {
        let (zero, length, end) = (self.terms.int(0), self.seq_len(whole), self.terms.add(&[start, count]));
        let before = self.seq(SeqOp::Extract, &[whole, zero, start]);
        let after = self.seq(SeqOp::Extract, &[whole, end, length]);
        let rest = self.seq(SeqOp::Concat, &[middle, after]);
        self.seq(SeqOp::Concat, &[before, rest])
    }

    pub fn seq_replace(&mut self, whole: Term, part: Term, by: Term) -> Term {
        let (zero, count) = (self.terms.int(0), self.seq_len(part));
        let start = self.seq_index_of(whole, part, zero);
        let (found, replaced) = (self.terms.le(zero, start), self.spliced(whole, start, count, by));
        self.terms.ite(found, replaced, whole)
    }

    pub fn seq_update(&mut self, whole: Term, start: Term, by: Term) -> Term {
        let (zero, length, count) = (self.terms.int(0), self.seq_len(whole), self.seq_len(by));
        let room = self.terms.sub(length, start);
        let middle = self.seq(SeqOp::Extract, &[by, zero, room]);
        let (inside, updated) = (self.below(start, length), self.spliced(whole, start, count, middle));
        self.terms.ite(inside, updated, whole)
    }
}
