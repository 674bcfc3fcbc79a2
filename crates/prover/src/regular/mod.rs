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
use crate::state::Search;
use crate::turns::Turns;
use facts::Program;

const FIRST_EFFORT: u64 = 1_000_000;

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
    /// The work that one question may take, and whether one has run out of it since it was last raised.
    pub effort: u64,
    pub lacked_effort: bool,
    lassos: FxHashMap<Regex, lengths::Lasso>,
    nonempty: FxHashSet<Regex>,
    /// The questions that got no lemma: the goal, the effort and the literals.
    fruitless: FxHashSet<(Goal, u64, Vec<Term>)>,
}

impl Regular {
    pub fn new(terms: &Terms, turns: Turns) -> Self {
        let (lassos, nonempty, fruitless) = Default::default();
        Self {
            store: store::Store::new(terms),
            turns,
            effort: FIRST_EFFORT,
            lacked_effort: false,
            lassos,
            nonempty,
            fruitless,
        }
    }
}

/// A regular expression with a variable has no language; the rest of the query may still be refuted.
fn unless_open<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    if let Err(Error::Invalid(_)) = result { Ok(None) } else { result }
}

impl Regular {
    /// False if no lemma was added.
    pub fn ask(
        &mut self,
        search: &mut Search,
        relevant: &Relevant,
        classes: &Classes,
        goal: Goal,
    ) -> Result<bool> {
        let is_of_strings =
            |literal: &Term| !matches!(search.terms.op(*literal), Op::AtMost(_) | Op::Variable(_));
        let mut literals: Vec<Term> = relevant.literals.iter().copied().filter(is_of_strings).collect();
        literals.sort_unstable();
        let question = (goal, self.effort, literals);
        if self.fruitless.contains(&question) {
            return Ok(false);
        }
        let outcome = self.turns.clone().within(self.effort, || {
            if let Some(lemma) = self.compare_languages(search, &question.2)? {
                return Ok(vec![lemma]);
            }
            Program::new(search, self, relevant, classes, &question.2, goal)?.lemmas(&question.2)
        })?;
        self.lacked_effort |= outcome.is_none();
        if outcome.as_ref().is_none_or(|lemmas| lemmas.is_empty() && goal != Goal::RefuteLengths) {
            self.fruitless.insert(question);
        }
        let lemmas = outcome.unwrap_or_default();
        if goal == Goal::FindEquations {
            return search.add_equations(&lemmas);
        }
        for &lemma in &lemmas {
            search.sat.add(lemma);
            for literal in search.proof.clause(lemma).to_vec() {
                if let (Op::AtMost(_), &[form]) = (search.terms.op(literal), search.terms.args(literal))
                    && *search.terms.op(form) == Op::Mod
                {
                    search.add_consequence("division", &search.terms.node(form).args)?;
                }
            }
        }
        Ok(!lemmas.is_empty())
    }

    /// Refutes an equation of languages that has the wrong value.
    fn compare_languages(&mut self, search: &mut Search, literals: &[Term]) -> Result<Option<StepId>> {
        let (terms, languages) = (&search.terms, &mut self.store.languages);
        for &literal in literals {
            if let (Op::Equal, &[left, right]) = (terms.op(literal), terms.args(literal))
                && terms.sort(left) == Sort::Regex
                && let Some(left) = unless_open(languages.of_term(terms, left).map(Some))?
                && let Some(right) = unless_open(languages.of_term(terms, right).map(Some))?
                && languages.regexes.are_equal(left, right)? == literal.is_negated()
            {
                return Ok(Some(search.proof.add(vec![!literal], Rule::Languages)));
            }
        }
        Ok(None)
    }
}
