//! `str.substr`: an equation `whole = before · part · after` whose outer lengths are known terms.

use budget::Result;
use terms::{Int, Sort, Term};

use super::Reduction;
use crate::tools::Tools;

impl Reduction {
    pub(super) fn substring(
        &mut self,
        tools: &mut Tools,
        whole: Term,
        start: Term,
        count: Term,
    ) -> Result<Term> {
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
