//! The literals that an assignment needs to make the formulas true, and the terms in them.

use rustc_hash::FxHashSet;
use verifier::Result;
use verifier::term::{Op, Sort, Term, Terms};

use crate::sat::Sat;

#[derive(Default)]
pub struct Relevant {
    /// True atoms and negations of atoms.
    pub literals: Vec<Term>,
    /// Their strings and integers, each after its arguments. An `ite` has no arguments here: its axiom
    /// brings in the branch that is taken.
    pub terms: Vec<Term>,
    /// Whether some of them are beyond the axioms on letters: memberships, and functions that replace all.
    pub has_languages: bool,
    seen: FxHashSet<Term>,
}

impl Relevant {
    /// Roots that are not true are passed over.
    pub fn new(terms: &Terms, sat: &Sat, roots: &[Term]) -> Result<Self> {
        let mut relevant = Self::default();
        let is_true = |literal: &Term| sat.value(*literal) == Some(true);
        let mut pending: Vec<Term> = roots.iter().copied().filter(is_true).rev().collect();
        // Disjunctions wait, since what is needed anyway may satisfy them.
        let mut choices = Vec::new();
        loop {
            let Some(literal) = pending.pop() else {
                let Some(choice) = choices.pop() else { return Ok(relevant) };
                let cost = |option: &Term| match terms.op(*option) {
                    _ if relevant.seen.contains(option) => 0,
                    Op::Variable(_) | Op::AtMost(_) => 1,
                    Op::And | Op::Ite => 2,
                    _ => 3,
                };
                pending.extend(terms.args(choice).iter().map(|&arg| !arg).filter(is_true).min_by_key(cost));
                continue;
            };
            terms.meter.spend(4)?;
            if !relevant.seen.insert(literal) {
                continue;
            }
            match (terms.op(literal), terms.args(literal)) {
                (Op::And, _) if literal.is_negated() => choices.push(literal),
                (Op::And, args) => pending.extend(args.iter().rev()),
                (Op::Ite, &[test, then, otherwise]) => {
                    let (test, branch) = if is_true(&test) { (test, then) } else { (!test, otherwise) };
                    pending.extend([test, branch.negated_if(literal.is_negated())]);
                }
                (op, args) => {
                    relevant.has_languages |= matches!(op, Op::Member | Op::Related(_));
                    relevant.literals.push(literal);
                    args.iter().for_each(|&arg| relevant.visit(terms, arg));
                }
            }
        }
    }

    fn visit(&mut self, terms: &Terms, term: Term) {
        if terms.sort(term) != Sort::Regex && self.seen.insert(term) {
            if *terms.op(term) != Op::Ite {
                terms.args(term).iter().for_each(|&arg| self.visit(terms, arg));
            }
            self.has_languages |=
                matches!(terms.op(term), Op::ReplaceAll | Op::ReplaceMatches(_) | Op::ToLower | Op::ToUpper);
            self.terms.push(term);
        }
    }
}
