//! `str.substr`: an equation `whole = before · part · after` whose outer lengths are known terms.

use budget::Result;
use terms::{Int, Op, Sort, Term, Terms};

use super::Reduction;
use crate::tools::Tools;

impl Reduction {
    /// A parser's cut before or after the first separator, as a piece of the equation that finds the
    /// separator. That needs no length, so the steps of a parser stay a straight-line program.
    fn beside_separator(&mut self, terms: &mut Terms, whole: Term, start: Term, count: Term) -> Option<Term> {
        let (index, skipped) = match (terms.op(start), terms.args(start)) {
            (Op::Add, &[index, skipped]) => (index, terms.as_int(skipped)?.clone()),
            _ => (count, terms.as_int(start).filter(|start| start.is_zero())?.clone()),
        };
        let &(_, separator) = self.first_indices.get(&index).filter(|searched| searched.0 == whole)?;
        let (before, after) = self.shared[&(Op::IndexOf, whole, separator)];
        let (length, found) = (terms.as_word(separator)?.len(), terms.app(Op::Contains, &[whole, separator]));
        if terms.as_int(start).is_some() {
            let empty = terms.word(&[]);
            return Some(terms.ite(found, before, empty));
        }
        if length == 0 || skipped != length.into() || !self.takes_rest(terms, whole, index, length, count) {
            return None;
        }
        // Where the index is -1, the cut starts at the last letter of the separator's place.
        let (from, size) = (terms.int(length - 1), terms.length(whole));
        let otherwise = if length == 1 { whole } else { terms.app(Op::Substr, &[whole, from, size]) };
        Some(terms.ite(found, after, otherwise))
    }

    /// Whether `count` is the length of `whole`, or that less `index + skipped`.
    fn takes_rest(
        &mut self,
        terms: &mut Terms,
        whole: Term,
        index: Term,
        skipped: usize,
        count: Term,
    ) -> bool {
        let (size, back) = (self.length(terms, whole), terms.scale(-1, index));
        if count == size {
            return true;
        }
        let (Op::Add, &[first, second, constant]) = (terms.op(count), terms.args(count)) else {
            return false;
        };
        ([first, second] == [size, back] || [first, second] == [back, size])
            && terms.as_int(constant).is_some_and(|constant| *constant == -Int::from(skipped))
    }

    pub(super) fn substring(
        &mut self,
        tools: &mut Tools,
        whole: Term,
        start: Term,
        count: Term,
    ) -> Result<Term> {
        if let Some(piece) = self.beside_separator(tools.terms, whole, start, count) {
            return self.reduce(tools, piece);
        }
        let part = tools.terms.var(Sort::String);
        let (size, length) = (self.length(tools.terms, whole), self.length(tools.terms, part));
        let terms = &mut *tools.terms;
        let (zero, empty, available) = (terms.int(0), terms.word(&[]), terms.sub(size, start));
        let excess = terms.sub(count, available);
        let excess = self.rewriter.rewrite(terms, &mut tools.languages.regexes, excess, tools.budget)?;
        let reaches_end = terms.as_int(excess).is_some_and(|excess| *excess >= Int::ZERO);

        let mut pieces = vec![part];
        if start != zero {
            pieces.insert(0, terms.var(Sort::String));
            self.gap_lengths.insert(pieces[0], start);
        }
        if !reaches_end {
            let after = terms.var(Sort::String);
            self.gap_lengths.insert(after, terms.sub(available, length));
            pieces.push(after);
        }
        let has_length = if reaches_end {
            terms.eq(length, available)
        } else if terms.as_int(count).is_some_and(Int::is_one) {
            terms.eq(length, count)
        } else {
            let (fits, all_asked, all_left) =
                (terms.le(count, available), terms.eq(length, count), terms.eq(length, available));
            terms.ite(fits, all_asked, all_left)
        };
        let in_range = [terms.le(zero, start), terms.lt(start, size), terms.lt(zero, count)];
        let (in_range, pieces) = (terms.and(&in_range), terms.concat(&pieces));
        let cut = terms.eq(whole, pieces);
        let (cut, is_empty) = (terms.and(&[cut, has_length]), terms.eq(part, empty));
        let definition = terms.ite(in_range, cut, is_empty);
        self.define(tools, part, definition)
    }
}
