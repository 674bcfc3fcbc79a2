//! Concatenations: their normal form, their length, and cancelling what two of them have in common.

use automata::Char;
use budget::Result;
use smallvec::{SmallVec, smallvec};

use super::{Rules, Step};
use crate::{Op, Replace, Term};

pub(super) type Pieces = SmallVec<[Term; 8]>;

/// Words are not merged past this length, since sharing can double it at each level.
const LONGEST_MERGE: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Front,
    Back,
}

impl End {
    /// The index of the item that has `skipped` others between it and this end.
    pub fn index(self, length: usize, skipped: usize) -> usize {
        if self == End::Front { skipped } else { length - 1 - skipped }
    }

    pub fn without<T>(self, items: &[T], count: usize) -> &[T] {
        if self == End::Front { &items[count..] } else { &items[..items.len() - count] }
    }

    pub fn common<T: PartialEq>(self, left: &[T], right: &[T]) -> usize {
        (0..left.len().min(right.len()))
            .take_while(|&at| left[self.index(left.len(), at)] == right[self.index(right.len(), at)])
            .count()
    }
}

pub(super) enum Cancelled {
    Nothing,
    Something,
    /// The two strings have different letters at the same distance from the end: left, then right.
    Clash(Char, Char),
}

impl Rules<'_> {
    pub fn pieces(&self, string: Term) -> Pieces {
        match self.terms.op(string) {
            Op::Concat => Pieces::from_slice(self.terms.args(string)),
            _ if self.is_empty(string) => Pieces::new(),
            _ => smallvec![string],
        }
    }

    pub fn concat(&mut self, args: &[Term]) -> Result<Term> {
        let (parts, mut merged) = (self.spliced(Op::Concat, args), Pieces::new());
        let mut rest = &parts[..];
        while let Some(&first) = rest.first() {
            let mut length = 0;
            let words = rest.iter().map_while(|&part| {
                length += self.terms.as_word(part)?.len();
                (length <= LONGEST_MERGE).then_some(())
            });
            let count = words.count().max(1);
            if count == 1 {
                merged.push(first);
            } else {
                let words = rest[..count].iter().filter_map(|&part| self.terms.as_word(part));
                let word: Vec<Char> = words.flat_map(|word| word.iter().copied()).collect();
                self.budget.spend(word.len() / 8)?;
                merged.push(self.terms.word(&word));
            }
            rest = &rest[count..];
        }
        Ok(self.terms.concat(&merged))
    }

    pub fn length(&mut self, string: Term) -> Option<Step> {
        let bounds = self.bounds(string);
        if let Some(length) = bounds.high.filter(|_| bounds.low == bounds.high) {
            return Some(Step::Done(self.terms.int(length)));
        }
        let args = Pieces::from_slice(self.terms.args(string));
        let simpler = match self.terms.op(string) {
            Op::Concat => {
                let lengths: Pieces = args.iter().map(|&piece| self.terms.length(piece)).collect();
                self.terms.add(&lengths)
            }
            Op::Reverse => self.terms.length(args[0]),
            Op::Transform(_) if self.letter_map(string).is_some_and(|map| map.keeps_length) => {
                self.terms.length(args[0])
            }
            Op::Replace(Replace::Word | Replace::WordAll)
                if self.length_of(args[1]) == self.length_of(args[2]) =>
            {
                self.terms.length(args[0])
            }
            _ => self.lift_ite(Op::Len, &[string])?,
        };
        Some(Step::Again(simpler))
    }

    pub fn reverse(&mut self, string: Term) -> Option<Term> {
        match self.terms.op(string) {
            Op::Reverse => Some(self.terms.args(string)[0]),
            Op::Concat => {
                let pieces = self.pieces(string);
                let reversed: Pieces =
                    pieces.iter().rev().map(|&piece| self.terms.app(Op::Reverse, &[piece])).collect();
                Some(self.terms.concat(&reversed))
            }
            _ => self.bounds(string).high.is_some_and(|high| high <= 1).then_some(string),
        }
    }

    /// Removes the pieces and letters that both sides have at one end.
    pub fn cancel(&mut self, end: End, left: &mut Pieces, right: &mut Pieces) -> Cancelled {
        let shared = end.common(left, right);
        if shared > 0 {
            *left = Pieces::from_slice(end.without(left, shared));
            *right = Pieces::from_slice(end.without(right, shared));
        }
        let outermost = |side: &Pieces| {
            if side.is_empty() { None } else { self.terms.as_word(side[end.index(side.len(), 0)]).cloned() }
        };
        let (Some(one), Some(other)) = (outermost(left), outermost(right)) else {
            return if shared > 0 { Cancelled::Something } else { Cancelled::Nothing };
        };
        let letters = end.common(&one, &other);
        if letters < one.len().min(other.len()) {
            return Cancelled::Clash(
                one[end.index(one.len(), letters)],
                other[end.index(other.len(), letters)],
            );
        }
        for (side, word) in [(left, one), (right, other)] {
            let at = end.index(side.len(), 0);
            match end.without(&word, letters) {
                [] => _ = side.remove(at),
                rest => side[at] = self.terms.word(rest),
            }
        }
        Cancelled::Something
    }
}
