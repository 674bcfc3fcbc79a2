//! Memberships and straight-line programs: the paper's procedure, with a step for each inference.
//!
//! First the memberships of each string are intersected. Then `forward` gives each string a language that
//! holds its values, and `backward` takes the languages of results to the arguments, case by case.

mod backward;
mod chains;
mod facts;
mod forward;
mod images;
mod lengths;
mod minimal;
mod store;

use rustc_hash::{FxHashMap, FxHashSet};
use verifier::automata::Regex;
use verifier::term::{Op, Sort, Term, Terms};
use verifier::{Error, Result};

use crate::classes::Classes;
use crate::proof::{Rule, StepId};
use crate::relevance::Relevant;
use crate::search::Search;
use crate::turns::Turns;
use facts::Program;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    Refute,
    /// With the lengths that the arithmetic has chosen.
    RefuteLengths,
    /// Equate a string with the only word that it can be, or the results of two chains.
    FindEquations,
    /// Go forward and backward several times, for strings with more than one definition.
    RefuteByRounds,
}

/// What is kept from one assignment to the next.
pub struct Regular {
    store: store::Store,
    turns: Turns,
    lassos: FxHashMap<Regex, lengths::Lasso>,
    nonempty: FxHashSet<Regex>,
    /// The questions that got no lemma: the goal, the effort and the literals.
    fruitless: FxHashSet<(Goal, u64, Vec<Term>)>,
}

impl Regular {
    pub fn new(terms: &Terms, turns: Turns) -> Self {
        let (lassos, nonempty, fruitless) = Default::default();
        Self { store: store::Store::new(terms), turns, lassos, nonempty, fruitless }
    }
}

/// A regular expression with a variable has no language; the rest of the query may still be refuted.
fn unless_open<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    if let Err(Error::Invalid(_)) = result { Ok(None) } else { result }
}

impl Search {
    /// False if no lemma was added.
    pub fn ask_regular(&mut self, relevant: &Relevant, classes: &Classes, goal: Goal) -> Result<bool> {
        let is_of_strings =
            |literal: &Term| !matches!(self.terms.op(*literal), Op::AtMost(_) | Op::Variable(_));
        let mut literals: Vec<Term> = relevant.literals.iter().copied().filter(is_of_strings).collect();
        literals.sort_unstable();
        let question = (goal, self.effort, literals);
        if self.regular.fruitless.contains(&question) {
            return Ok(false);
        }
        let outcome = self.turns.clone().within(self.effort, || {
            if let Some(lemma) = self.compare_languages(&question.2)? {
                return Ok(vec![lemma]);
            }
            Program::new(self, relevant, classes, &question.2, goal)?.lemmas(&question.2)
        })?;
        self.lacked_effort |= outcome.is_none();
        if outcome.as_ref().is_none_or(|lemmas| lemmas.is_empty() && goal != Goal::RefuteLengths) {
            self.regular.fruitless.insert(question);
        }
        let lemmas = outcome.unwrap_or_default();
        if goal == Goal::FindEquations {
            return self.add_equations(&lemmas);
        }
        for &lemma in &lemmas {
            self.sat.add(lemma);
            for literal in self.proof.clause(lemma).to_vec() {
                if let (Op::AtMost(_), &[form]) = (self.terms.op(literal), self.terms.args(literal))
                    && *self.terms.op(form) == Op::Mod
                {
                    self.add_consequence("division", &self.terms.node(form).args)?;
                }
            }
        }
        Ok(!lemmas.is_empty())
    }

    /// Refutes an equation of languages that has the wrong value.
    fn compare_languages(&mut self, literals: &[Term]) -> Result<Option<StepId>> {
        let (terms, languages) = (&self.terms, &mut self.regular.store.languages);
        for &literal in literals {
            if let (Op::Equal, &[left, right]) = (terms.op(literal), terms.args(literal))
                && terms.sort(left) == Sort::Regex
                && let Some(left) = unless_open(languages.of_term(terms, left).map(Some))?
                && let Some(right) = unless_open(languages.of_term(terms, right).map(Some))?
                && languages.regexes.are_equal(left, right)? == literal.is_negated()
            {
                return Ok(Some(self.proof.add(vec![!literal], Rule::Languages)));
            }
        }
        Ok(None)
    }
}
