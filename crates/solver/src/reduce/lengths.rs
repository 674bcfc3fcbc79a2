//! Lengths as integer terms, and what atoms and functions say about them.

use budget::Result;
use terms::{Op, Replace, Sort, Term, Terms};

use super::{Atom, Reduction};
use crate::ranges::within;
use crate::tools::Tools;

impl Reduction {
    /// The length of a reduced string term. From the first call on, atoms get their length axioms.
    pub fn length(&mut self, terms: &mut Terms, string: Term) -> Term {
        self.measuring = true;
        if terms.op(string) == Op::Concat {
            let parts: Vec<Term> =
                terms.args(string).to_vec().into_iter().map(|part| self.length(terms, part)).collect();
            return terms.add(&parts);
        }
        if let Some(word) = terms.as_word(string) {
            return terms.int(word.len());
        }
        if let Some(&length) = self.gap_lengths.get(&string) {
            return length;
        }
        let length = terms.length(string);
        if self.with_length.insert(string) {
            let zero = terms.int(0);
            self.axioms.push(terms.le(zero, length));
        }
        length
    }

    /// Turns the length axioms on; `false` if they already were.
    pub fn start_measuring(&mut self) -> bool {
        !std::mem::replace(&mut self.measuring, true)
    }

    pub(super) fn length_axiom(&mut self, tools: &mut Tools, subject: Term) -> Term {
        let Some(&atom) = self.atoms.get(&subject) else {
            return self.application_axiom(tools.terms, subject);
        };
        let terms = &mut *tools.terms;
        let implied = match atom {
            Atom::Equal(left, right) => {
                self.relate_codes(terms, subject, [left, right]);
                let (left, right) = (self.length(terms, left), self.length(terms, right));
                terms.eq(left, right)
            }
            Atom::Contains(whole, part) => {
                let (part, zero) = (self.length(terms, part), terms.int(0));
                let (whole, is_empty) = (self.length(terms, whole), terms.le(part, zero));
                let fits = terms.le(part, whole);
                let (absent, nonempty) = (terms.not(subject), terms.not(is_empty));
                let nonempty = terms.implies(absent, nonempty);
                self.axioms.push(nonempty);
                fits
            }
            Atom::Code(string, code) => {
                let length = self.length(terms, string);
                let bounds = [
                    within(terms, length, 1, Some(1)),
                    within(terms, code, 0, Some(terms.alphabet().last().into())),
                ];
                terms.and(&bounds)
            }
            Atom::Member(string, regex) => {
                let (length, (min, max)) =
                    (self.length(terms, string), tools.languages.regexes.length_bounds(regex));
                if min == 0 {
                    let is_empty = within(terms, length, 0, Some(0));
                    self.axioms.push(terms.implies(is_empty, subject));
                }
                within(terms, length, min, max)
            }
        };
        terms.implies(subject, implied)
    }

    /// What the lengths of the arguments alone say of the length of the result.
    fn application_axiom(&mut self, terms: &mut Terms, result: Term) -> Term {
        let term = self.applications[&result].term;
        let (op, args) = (terms.op(term), terms.args(term).to_vec());
        let (before, after) = (self.length(terms, args[0]), self.length(terms, result));
        let word_length = |index: usize| terms.as_word(*args.get(index)?).map(|word| word.len() as i64);
        match (op, word_length(1), word_length(2)) {
            (Op::Reverse, ..) => terms.eq(before, after),
            (Op::Replace(kind), Some(pattern @ 1..), Some(replacement)) => {
                let matches = terms.var(Sort::Int);
                let (matched, growth) =
                    (terms.scale(pattern, matches), terms.scale(replacement - pattern, matches));
                let grown = terms.add(&[before, growth]);
                let at_most = within(terms, matches, 0, (kind == Replace::Word).then_some(1));
                let facts = [at_most, terms.le(matched, before), terms.eq(after, grown)];
                terms.and(&facts)
            }
            _ => Term::TRUE,
        }
    }

    /// Whether the length of a function's result follows from a definition, and needs no counter.
    pub fn has_length_definition(&self, result: Term) -> bool {
        self.applications.contains_key(&result) && self.refined.contains(&result)
    }

    /// Defines the length of a result with variable replacements: that with empty ones, plus for
    /// each replacement its length times the number of its insertions. `false` if nothing is new.
    pub fn define_length(&mut self, tools: &mut Tools, result: Term) -> Result<bool> {
        let Some(application) = self.applications.get(&result).filter(|_| !self.refined.contains(&result))
        else {
            return Ok(false);
        };
        let terms = &mut *tools.terms;
        let (op, mut args) = (terms.op(application.term), terms.args(application.term).to_vec());
        let slots = args.len() + 1 - application.args.len()..args.len();
        let inserts: Vec<(usize, Term)> =
            slots.map(|slot| (slot, args[slot])).filter(|insert| !terms.is_ground(insert.1)).collect();
        if inserts.is_empty() {
            return Ok(false);
        }
        let mut length_with = |terms: &mut Terms, filled: Option<usize>| {
            for &(slot, _) in &inserts {
                args[slot] = terms.text(if filled == Some(slot) { "a" } else { "" });
            }
            let variant = terms.app(op, &args);
            terms.length(variant)
        };
        let kept = length_with(terms, None);
        let (mut summands, mut facts) = (vec![kept], Vec::new());
        for &(slot, insert) in &inserts {
            let (marked, insertions, size) =
                (length_with(terms, Some(slot)), terms.var(Sort::Int), terms.length(insert));
            let difference = terms.sub(marked, kept);
            facts.extend([terms.eq(insertions, difference), terms.le(kept, marked)]);
            summands.push(terms.app(Op::Mul, &[insertions, size]));
        }
        let (length, sum) = (terms.length(result), terms.add(&summands));
        facts.push(terms.eq(length, sum));
        let definition = terms.and(&facts);
        self.define(tools, result, definition)?;
        self.refined.insert(result);
        Ok(true)
    }
}
