//! `str.contains`, `str.prefixof`, `str.suffixof` and `str.indexof`. Against a constant, the first
//! three are memberships.

use automata::{Char, CharSet, Regex, Regexes};
use budget::Result;
use terms::{Op, Sort, Term};

use super::{Atom, Reduction};
use crate::tools::Tools;

/// For each position of `word`, the language of the rest from there, or of the rest's prefixes.
fn tails(regexes: &mut Regexes, word: &[Char], may_stop: bool) -> Vec<Regex> {
    let mut tails = vec![Regex::EPSILON];
    for &char in word.iter().rev() {
        let letter = regexes.set(CharSet::single(char));
        let tail = regexes.concat(letter, tails[tails.len() - 1]);
        tails.push(if may_stop { regexes.union(&[Regex::EPSILON, tail]) } else { tail });
    }
    tails
}

/// The words that occur in `word`.
pub fn factors(regexes: &mut Regexes, word: &[Char]) -> Regex {
    let prefixes_of_tails = tails(regexes, word, true);
    regexes.union(&prefixes_of_tails)
}

impl Reduction {
    pub(super) fn affix(&mut self, tools: &mut Tools, op: Op, part: Term, whole: Term) -> Result<Term> {
        let (terms, regexes) = (&mut *tools.terms, &mut tools.languages.regexes);
        let is_prefix = op == Op::PrefixOf;
        if let Some(word) = terms.as_word(part) {
            let word = regexes.word(word);
            let regex =
                if is_prefix { regexes.concat(word, Regex::ALL) } else { regexes.concat(Regex::ALL, word) };
            return Ok(self.member(tools, whole, regex));
        }
        if let Some(word) = terms.as_word(whole) {
            let tails = tails(regexes, word, is_prefix);
            let regex = if is_prefix { tails[word.len()] } else { regexes.union(&tails) };
            return Ok(self.member(tools, part, regex));
        }
        let (size, length) = (terms.length(whole), terms.length(part));
        let start = if is_prefix { terms.int(0) } else { terms.sub(size, length) };
        let there = terms.app(Op::Substr, &[whole, start, length]);
        let same = terms.eq(part, there);
        self.reduce(tools, same)
    }

    pub(super) fn contains(&mut self, tools: &mut Tools, whole: Term, part: Term) -> Result<Term> {
        let (terms, regexes) = (&mut *tools.terms, &mut tools.languages.regexes);
        if let Some(word) = terms.as_word(part) {
            let word = regexes.word(word);
            let regex = regexes.containing(word);
            return Ok(self.member(tools, whole, regex));
        }
        if let Some(word) = terms.as_word(whole) {
            let regex = factors(regexes, word);
            return Ok(self.member(tools, part, regex));
        }
        let pieces = [terms.var(Sort::String), part, terms.var(Sort::String)];
        let pieces = terms.concat(&pieces);
        let occurs = terms.eq(whole, pieces);
        let atom = self.atom(tools, Atom::Contains(whole, part));
        let definition = tools.terms.implies(atom, occurs);
        self.define(tools, atom, definition)
    }

    /// What stands before and after the first occurrence of `part`, if `whole` has one.
    pub(super) fn first_occurrence(
        &mut self,
        tools: &mut Tools,
        whole: Term,
        part: Term,
    ) -> Result<(Term, Term)> {
        if let Some(&known) = self.shared.get(&(Op::IndexOf, whole, part)) {
            return Ok(known);
        }
        let terms = &mut *tools.terms;
        let (before, after, empty) = (terms.var(Sort::String), terms.var(Sort::String), terms.word(&[]));
        let all_but_last = match terms.as_word(part).cloned() {
            Some(word) => terms.word(&word[..word.len().saturating_sub(1)]),
            None => {
                let (zero, one, length) = (terms.int(0), terms.int(1), terms.length(part));
                let count = terms.sub(length, one);
                terms.app(Op::Substr, &[part, zero, count])
            }
        };
        let (earlier, pieces) = (terms.concat(&[before, all_but_last]), terms.concat(&[before, part, after]));
        let occurs_earlier = terms.app(Op::Contains, &[earlier, part]);
        let mut is_first = terms.not(occurs_earlier);
        if terms.as_word(part).is_none_or(|word| word.is_empty()) {
            let (nothing_sought, at_start) = (terms.eq(part, empty), terms.eq(before, empty));
            is_first = terms.ite(nothing_sought, at_start, is_first);
        }
        let (found, cut) = (terms.app(Op::Contains, &[whole, part]), terms.eq(whole, pieces));
        let cut = terms.and(&[cut, is_first]);
        let definition = terms.implies(found, cut);
        self.define(tools, before, definition)?;
        self.definitions.insert(after, self.definitions[&before]);
        self.shared.insert((Op::IndexOf, whole, part), (before, after));
        Ok((before, after))
    }

    pub(super) fn index_of(
        &mut self,
        tools: &mut Tools,
        whole: Term,
        part: Term,
        start: Term,
    ) -> Result<Term> {
        let (zero, size) = (tools.terms.int(0), tools.terms.length(whole));
        let mut rest = whole;
        if start != zero {
            let count = tools.terms.sub(size, start);
            let tail = tools.terms.app(Op::Substr, &[whole, start, count]);
            rest = self.reduce(tools, tail)?;
        }
        let (before, _) = self.first_occurrence(tools, rest, part)?;
        let terms = &mut *tools.terms;
        let (index, skipped, absent) = (terms.var(Sort::Int), terms.length(before), terms.int(-1));
        if start == zero {
            self.first_indices.insert(index, (whole, part));
        }
        let found = [terms.le(zero, start), terms.le(start, size), terms.app(Op::Contains, &[rest, part])];
        let (found, position) = (terms.and(&found), terms.add(&[start, skipped]));
        let (is_position, is_absent) = (terms.eq(index, position), terms.eq(index, absent));
        let definition = terms.ite(found, is_position, is_absent);
        self.define(tools, index, definition)
    }
}
