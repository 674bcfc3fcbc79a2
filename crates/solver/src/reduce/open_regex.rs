//! Memberships in regular expressions that have variables. A factor of known length at either end is
//! cut off, which is exact whether the membership holds or not. The rest is deferred.

use budget::Result;
use terms::{Op, Term, Terms};

use super::Reduction;
use crate::tools::Tools;

/// A larger expression is deferred as a whole. This also bounds the recursion.
const MAX_OPERANDS: usize = 64;

impl Reduction {
    pub(super) fn open_membership(&mut self, tools: &mut Tools, term: Term) -> Result<Term> {
        let terms = &mut *tools.terms;
        let (string, regex) = (terms.args(term)[0], terms.args(term)[1]);
        let size: usize =
            terms.open_subterms(&[regex]).into_iter().map(|inner| terms.args(inner).len()).sum();
        tools.budget.spend(size)?;
        let Some(cut) = cut_ends(terms, string, regex).filter(|_| size <= MAX_OPERANDS) else {
            return Ok(self.defer(tools, term));
        };
        let cut = self.rewriter.rewrite(terms, &mut tools.languages.regexes, cut, tools.budget)?;
        self.reduce(tools, cut)
    }
}

/// Tests the first or last factor of a sequence on its own part of the string, and the others on the rest.
fn cut_ends(terms: &mut Terms, string: Term, regex: Term) -> Option<Term> {
    let factors = terms.args(regex).to_vec();
    if terms.op(regex) != Op::ReConcat || factors.len() < 2 {
        return None;
    }
    let (zero, length) = (terms.int(0), terms.length(string));
    let (at, size) =
        [0, factors.len() - 1].into_iter().find_map(|at| Some((at, length_of(terms, factors[at])?)))?;
    let left = terms.sub(length, size);
    let (own_start, rest_start, rest) =
        if at == 0 { (zero, size, &factors[1..]) } else { (left, zero, &factors[..at]) };
    let rest = if let [only] = *rest { only } else { terms.app(Op::ReConcat, rest) };
    let tests = [(own_start, size, factors[at]), (rest_start, left, rest)].map(|(start, count, regex)| {
        let part = terms.app(Op::Substr, &[string, start, count]);
        terms.app(Op::InRe, &[part, regex])
    });
    Some(terms.and(&tests))
}

/// The length that all matches have.
fn length_of(terms: &mut Terms, regex: Term) -> Option<Term> {
    match (terms.op(regex), terms.args(regex)) {
        (Op::ToRe, &[word]) => Some(terms.length(word)),
        (Op::ReAllChar | Op::ReRange, _) => Some(terms.int(1)),
        _ => None,
    }
}
