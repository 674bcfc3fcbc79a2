//! Rules for `str.substr`.

use super::Rules;
use super::linear::Linear;
use crate::{Op, Term};

impl Rules<'_> {
    pub fn substring(&mut self, whole: Term, start: Term, count: Term) -> Option<Term> {
        let (from, most, length) = (self.linear(start), self.linear(count), self.length_of(whole));
        let zero = Linear::default();
        if self.is_empty(whole)
            || self.is_negative(start)
            || self.is_at_least(&zero, &most)
            || self.is_at_least(&from, &length)
        {
            return Some(self.empty());
        }
        if from == zero && self.is_at_least(&most, &length) {
            return Some(whole);
        }
        if self.terms.op(whole) == Op::Substr {
            self.nested_substring(whole, start, count)
        } else if self.terms.op(whole) == Op::Concat {
            self.substring_of_pieces(whole, from, most)
        } else {
            None
        }
    }

    fn substring_term(&mut self, whole: Term, from: &Linear, most: &Linear) -> Term {
        let args = [whole, from.term(self.terms), most.term(self.terms)];
        self.terms.app(Op::Substr, &args)
    }

    /// Whether the substring is proved to leave nothing of `whole` behind it.
    pub fn reaches_end(&mut self, whole: Term, start: Term, count: Term) -> bool {
        let length = self.length_of(whole);
        self.is_at_least(&self.linear(start).plus(&self.linear(count)), &length)
    }

    /// Only a constant offset is moved inwards. One that was computed from the inner substring, by
    /// `str.indexof` say, is easier to solve where it is.
    fn nested_substring(&mut self, inner: Term, start: Term, count: Term) -> Option<Term> {
        let [whole, inner_start, inner_count] = self.applied(Op::Substr, inner)?;
        let (skipped, inner_from) =
            (self.small(start).filter(|&skipped| skipped >= 0)?, self.linear(inner_start));
        if skipped > 0 && !self.is_natural(&inner_from) {
            return None;
        }
        let (most, left) = (self.linear(count), self.linear(inner_count).offset(-skipped));
        let most = if self.is_at_least(&most, &left) || self.reaches_end(inner, start, count) {
            left
        } else if most.monomials.is_empty()
            && (self.is_at_least(&left, &most) || self.reaches_end(whole, inner_start, inner_count))
        {
            most
        } else {
            return None;
        };
        Some(self.substring_term(whole, &inner_from.offset(skipped), &most))
    }

    /// Drops the pieces that lie before or behind the substring, and takes out those at its front.
    fn substring_of_pieces(&mut self, whole: Term, mut from: Linear, mut most: Linear) -> Option<Term> {
        let pieces = self.pieces(whole);
        let (mut first, mut last) = (0, pieces.len());
        while first < last {
            let length = self.total_length(&pieces[first..=first]);
            if !self.is_at_least(&from, &length) {
                break;
            }
            (from, first) = (from.minus(&length), first + 1);
        }
        let (end, mut reach) = (from.plus(&most), Linear::default());
        for index in first..last {
            reach = reach.plus(&self.total_length(&pieces[index..=index]));
            if self.is_at_least(&reach, &end) {
                last = index + 1;
                break;
            }
            if reach.monomials.len() > super::SPLICE_LIMIT {
                break;
            }
        }
        if last - first < pieces.len() {
            let rest = self.terms.concat(&pieces[first..last]);
            return Some(self.substring_term(rest, &from, &most));
        }
        let skipped = usize::try_from(from.as_small()?).ok()?;
        if skipped > 0 {
            let (head, mut pieces) = (self.terms.as_word(pieces[0])?.get(skipped..)?.to_vec(), pieces);
            pieces[0] = self.terms.word(&head);
            let rest = self.terms.concat(&pieces);
            return Some(self.substring_term(rest, &Linear::default(), &most));
        }
        while first < last {
            let length = self.total_length(&pieces[first..=first]);
            if !self.is_at_least(&most, &length) {
                break;
            }
            (most, first) = (most.minus(&length), first + 1);
        }
        (first > 0).then(|| {
            let (taken, rest) = (self.terms.concat(&pieces[..first]), self.terms.concat(&pieces[first..]));
            let rest = self.substring_term(rest, &from, &most);
            self.terms.concat(&[taken, rest])
        })
    }

    /// The formula, without the `str.substr`, that says that it has `length ≥ 1` letters or more.
    pub fn substring_reaches(&mut self, substring: Term, length: i64) -> Option<Term> {
        let [whole, start, count] = self.applied(Op::Substr, substring)?;
        let (zero, length, room) = (self.terms.int(0), self.terms.int(length), self.terms.length(whole));
        let end = self.terms.add(&[start, length]);
        let conditions = [self.terms.le(zero, start), self.terms.le(length, count), self.terms.le(end, room)];
        Some(self.terms.and(&conditions))
    }
}
