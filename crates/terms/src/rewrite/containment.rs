//! Rules for `str.contains`, `str.prefixof`, `str.suffixof` and `str.indexof`.

use automata::Char;

use super::Rules;
use super::pieces::{Cancelled, End, Pieces};
use crate::{Op, Term};

/// Searches that would compare more pairs than this are left to the solver.
const SEARCH_LIMIT: usize = 1 << 16;

/// The first place of a non-empty `part` in `whole`: `Some(None)` if it has none, `None` if that is too
/// costly to tell.
pub(super) fn find<T: PartialEq>(whole: &[T], part: &[T]) -> Option<Option<usize>> {
    (whole.len().saturating_mul(part.len()) <= SEARCH_LIMIT)
        .then(|| whole.windows(part.len()).position(|window| window == part))
}

impl Rules<'_> {
    pub fn contains(&mut self, whole: Term, part: Term) -> Option<Term> {
        if self.must_occur(whole, part) {
            Some(Term::TRUE)
        } else if self.cannot_occur(whole, part) {
            Some(Term::FALSE)
        } else if self.is_no_shorter(part, whole) {
            Some(self.terms.eq(whole, part))
        } else if let Some([_, searched, _]) = self.searched_part(whole, part, true) {
            Some(self.terms.app(Op::Contains, &[searched, part]))
        } else {
            let (replaced, plain) = self.fits_only_unreplaced(whole, part)?;
            let (same, inside) = (self.terms.eq(whole, part), self.terms.app(Op::Contains, &[whole, plain]));
            Some(self.terms.ite(replaced, same, inside))
        }
    }

    pub fn is_no_shorter(&mut self, left: Term, right: Term) -> bool {
        if self.terms.is_var(right) && self.terms.args(left).is_empty() {
            return left == right;
        }
        let (left, right) = (self.length_of(left), self.length_of(right));
        self.is_at_least(&left, &right)
    }

    /// Whether `part` is proved to be a factor of `whole`.
    pub fn must_occur(&mut self, whole: Term, mut part: Term) -> bool {
        let wholes = self.pieces(whole);
        // A replacement's result is its subject, or holds its replacement.
        let cases = match (self.terms.op(whole), self.terms.args(whole)) {
            (Op::Replace(_), &[subject, _, by]) => Some([self.pieces(subject), self.pieces(by)]),
            _ => None,
        };
        // A substring of a factor is a factor.
        for _ in 0..4 {
            let parts = self.pieces(part);
            if parts.is_empty() || self.has_factor(&wholes, &parts) {
                return true;
            }
            if cases.as_ref().is_some_and(|cases| cases.iter().all(|case| self.has_factor(case, &parts))) {
                return true;
            }
            let Some([outer, _, _]) = self.applied(Op::Substr, part) else { break };
            part = outer;
        }
        false
    }

    pub fn has_factor(&self, wholes: &[Term], parts: &[Term]) -> bool {
        let words = |outer: Term, inner: Term, test: fn(&[Char], &[Char]) -> bool| {
            outer == inner
                || self
                    .terms
                    .as_word(outer)
                    .zip(self.terms.as_word(inner))
                    .is_some_and(|(a, b)| self.affords(a.len() / 16) && test(a, b))
        };
        match parts {
            _ if wholes.len().saturating_mul(parts.len()) > SEARCH_LIMIT => false,
            [] => true,
            [only] => wholes.iter().any(|&outer| words(outer, *only, |a, b| find(a, b).flatten().is_some())),
            [first, middle @ .., last] => wholes.windows(parts.len()).any(|window| {
                window[1..parts.len() - 1] == *middle
                    && words(window[0], *first, <[Char]>::ends_with)
                    && words(window[parts.len() - 1], *last, <[Char]>::starts_with)
            }),
        }
    }

    /// Whether `part` is proved to be no factor of `whole`.
    pub fn cannot_occur(&mut self, whole: Term, part: Term) -> bool {
        if self.terms.is_var(part) || (self.terms.is_var(whole) && self.terms.args(part).is_empty()) {
            return false;
        }
        let (parts, letters) = (self.pieces(part), self.letters(whole));
        for &piece in &parts {
            let foreign = match self.terms.as_word(piece) {
                Some(word) => word.iter().any(|&letter| !letters.contains(letter)),
                None => self.bounds(piece).low > Some(0) && !self.letters(piece).meets(letters),
            };
            if foreign {
                return true;
            }
        }
        let source = self.applied(Op::Substr, whole).map_or(whole, |[source, _, _]| source);
        if let Some(mut rest) = self.terms.as_word(source).map(|word| &word[..]) {
            for word in parts.iter().filter_map(|&piece| self.terms.as_word(piece)) {
                match find(rest, word) {
                    Some(Some(at)) => rest = &rest[at + word.len()..],
                    Some(None) => return true,
                    None => break,
                }
            }
        }
        let (needed, room) = (self.total_length(&parts), self.length_of(whole));
        self.is_at_least(&needed, &room.offset(1))
    }

    pub fn affix(&mut self, end: End, part: Term, whole: Term) -> Option<Term> {
        let (mut parts, mut wholes) = (self.pieces(part), self.pieces(whole));
        match self.cancel(end, &mut parts, &mut wholes) {
            Cancelled::Clash(..) => return Some(Term::FALSE),
            _ if parts.is_empty() => return Some(Term::TRUE),
            Cancelled::Nothing => {}
            Cancelled::Something => {
                let sides = [self.terms.concat(&parts), self.terms.concat(&wholes)];
                return Some(
                    self.terms.app(if end == End::Front { Op::PrefixOf } else { Op::SuffixOf }, &sides),
                );
            }
        }
        if let Some([source, start, count]) = self.applied(Op::Substr, part)
            && source == whole
            && if end == End::Front {
                self.small(start) == Some(0)
            } else {
                self.reaches_end(whole, start, count)
            }
        {
            return Some(Term::TRUE);
        }
        if let Some(shorter) = self.up_to_one_period(end, &parts, &wholes) {
            return Some(
                self.terms.app(if end == End::Front { Op::PrefixOf } else { Op::SuffixOf }, &[part, shorter]),
            );
        }
        if wholes.len() > 1
            && end.without(&wholes, 1) == &parts[..]
            && let Some(periodic) = self.periodic(end, part, wholes[end.index(wholes.len(), 0)])
        {
            return Some(periodic);
        }
        if self.cannot_occur(whole, part) {
            Some(Term::FALSE)
        } else if self.is_no_shorter(part, whole) {
            Some(self.terms.eq(part, whole))
        } else {
            let short = self.bounds(whole).high.is_some_and(|high| high <= 1);
            short.then(|| self.terms.app(Op::Contains, &[whole, part]))
        }
    }

    /// `x` is a prefix of `v·v·…·v·x·y` just if it is one of `v·x`, and likewise for suffixes.
    fn up_to_one_period(&mut self, end: End, parts: &[Term], wholes: &[Term]) -> Option<Term> {
        let from_end = |pieces: &[Term]| -> Pieces {
            (0..pieces.len()).map(|at| pieces[end.index(pieces.len(), at)]).collect()
        };
        let (parts, wholes) = (from_end(parts), from_end(wholes));
        let lead = &wholes[..find(&wholes, &parts)??];
        let period = (1..=lead.len()).find(|&period| {
            lead.len().is_multiple_of(period) && lead[period..] == lead[..lead.len() - period]
        })?;
        (period + parts.len() < wholes.len())
            .then(|| self.terms.concat(&from_end(&[&lead[..period], &parts].concat())))
    }

    pub fn index_of(&mut self, whole: Term, part: Term, from: Term) -> Option<Term> {
        let (start, room, needed) = (self.linear(from), self.length_of(whole), self.length_of(part));
        let (zero, missing) = (self.terms.int(0), self.terms.int(-1));
        if self.is_negative(from)
            || self.cannot_occur(whole, part)
            || self.is_at_least(&start.plus(&needed), &room.offset(1))
        {
            return Some(missing);
        }
        if self.is_empty(part) {
            let room = room.term(self.terms);
            let inside = [self.terms.le(zero, from), self.terms.le(from, room)];
            let inside = self.terms.and(&inside);
            return Some(self.terms.ite(inside, from, missing));
        }
        if self.is_at_least(&needed, &room) {
            let found = [self.terms.eq(from, zero), self.terms.eq(whole, part)];
            let found = self.terms.and(&found);
            return Some(self.terms.ite(found, zero, missing));
        }
        let (wholes, parts) = (self.pieces(whole), self.pieces(part));
        if from == zero && wholes.starts_with(&parts) {
            return Some(zero);
        }
        if let Some([before, searched, after]) = self.searched_part(whole, part, from == zero)
            && !self.is_empty(after)
        {
            let shorter = self.terms.concat(&[before, searched]);
            return Some(self.terms.app(Op::IndexOf, &[shorter, part, from]));
        }
        let skipped = usize::try_from(start.as_small()?).ok()?;
        let head = self.terms.as_word(*wholes.first()?)?.get(skipped..)?;
        let at = find(head, self.terms.as_word(part)?)??;
        Some(self.terms.int(skipped + at))
    }
}
