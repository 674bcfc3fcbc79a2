//! The strings that the true equations make equal, and which equations do so.

use rustc_hash::FxHashMap;
use verifier::term::{Op, Sort, Term, Terms};

use crate::proof::{Proof, Rule, StepId};
use crate::relevance::Relevant;

#[derive(Clone, Copy)]
struct Place {
    class: usize,
    depth: usize,
    /// The next string on the way to the first of the class, and the equation with it.
    parent: (Term, Term),
}

#[derive(Default)]
pub struct Classes {
    places: FxHashMap<Term, Place>,
    pub members: Vec<Vec<Term>>,
}

/// The sides of an equation of strings, or of its negation.
pub fn sides(terms: &Terms, literal: Term) -> Option<(Term, Term)> {
    match (terms.op(literal), terms.args(literal)) {
        (Op::Equal, &[left, right]) if terms.sort(left) == Sort::String => Some((left, right)),
        _ => None,
    }
}

impl Classes {
    pub fn new(terms: &Terms, relevant: &Relevant) -> Self {
        let mut neighbours: FxHashMap<Term, Vec<(Term, Term)>> = FxHashMap::default();
        for &literal in relevant.literals.iter().filter(|literal| !literal.is_negated()) {
            if let Some((left, right)) = sides(terms, literal) {
                neighbours.entry(left).or_default().push((right, literal));
                neighbours.entry(right).or_default().push((left, literal));
            }
        }
        let mut classes = Self::default();
        for &first in &relevant.terms {
            if terms.sort(first) != Sort::String || classes.places.contains_key(&first) {
                continue;
            }
            let (class, mut members, mut next) = (classes.members.len(), vec![first], 0);
            classes.places.insert(first, Place { class, depth: 0, parent: (first, Term::TRUE) });
            while let Some(&member) = members.get(next) {
                let depth = classes.places[&member].depth + 1;
                for &(other, equation) in neighbours.get(&member).into_iter().flatten() {
                    classes.places.entry(other).or_insert_with(|| {
                        members.push(other);
                        Place { class, depth, parent: (member, equation) }
                    });
                }
                next += 1;
            }
            classes.members.push(members);
        }
        classes
    }

    pub fn of(&self, string: Term) -> usize {
        self.places[&string].class
    }

    pub fn word(&self, terms: &Terms, string: Term) -> Option<Term> {
        let is_word = |term: &Term| matches!(terms.op(*term), Op::Word(_));
        Some(string).filter(is_word).or_else(|| self.members[self.of(string)].iter().copied().find(is_word))
    }

    /// Adds the negations of the equations that join two strings of one class.
    pub fn explain(&self, mut left: Term, mut right: Term, clause: &mut Vec<Term>) {
        while left != right {
            if self.places[&left].depth < self.places[&right].depth {
                (left, right) = (right, left);
            }
            let (parent, equation) = self.places[&left].parent;
            clause.push(!equation);
            left = parent;
        }
    }

    /// Lemmas whose first literal is an equation that follows, and that is false or not known.
    pub fn lemmas(
        &self,
        terms: &mut Terms,
        proof: &mut Proof,
        relevant: &Relevant,
    ) -> verifier::Result<Vec<StepId>> {
        for &literal in relevant.literals.iter().filter(|literal| literal.is_negated()) {
            if let Some((left, right)) =
                sides(terms, literal).filter(|sides| self.of(sides.0) == self.of(sides.1))
            {
                let mut clause = vec![!literal];
                self.explain(left, right, &mut clause);
                return Ok(vec![proof.add(clause, Rule::Equal)]);
            }
        }
        let (mut lemmas, mut applications) = (Vec::new(), FxHashMap::default());
        for &term in &relevant.terms {
            let node = terms.node(term);
            // The procedures see through the other functions by themselves.
            if !matches!(
                node.op,
                Op::Substring
                    | Op::Replace
                    | Op::ReplaceAll
                    | Op::ReplaceMatches(_)
                    | Op::ToLower
                    | Op::ToUpper
            ) {
                continue;
            }
            let leader = |arg: &Term| self.places.get(arg).map_or(*arg, |place| self.members[place.class][0]);
            let key = (node.op.clone(), node.args.iter().map(leader).collect::<Vec<_>>());
            let other = *applications.entry(key).or_insert(term);
            if self.of(other) != self.of(term) {
                let mut clause = vec![terms.equal(term, other)?];
                node.args
                    .iter()
                    .zip(terms.args(other))
                    .for_each(|(&own, &its)| self.explain(own, its, &mut clause));
                lemmas.push(proof.add(clause, Rule::Equal));
            }
        }
        Ok(lemmas)
    }
}
