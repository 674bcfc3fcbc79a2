//! The main loop: find an assignment, ask the procedures for lemmas against it, and start again.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use verifier::read::Query;
use verifier::rules::axioms::Axioms;
use verifier::term::{Op, Term, Terms};
use verifier::{Error, Result};

use crate::classes::Classes;
use crate::instances::Stage;
use crate::print;
use crate::proof::{Proof, Rule, StepId};
use crate::regular::{Goal, Regular};
use crate::relevance::Relevant;
use crate::sat::Sat;
use crate::turns::Turns;

/// Some tens of seconds.
const MOST_WORK: u64 = 600_000_000;
const FIRST_EFFORT: u64 = 1_000_000;
/// A query without arithmetic is left to `regular` until that has had this much.
const EFFORT_BEFORE_LENGTHS: u64 = 30_000_000;
/// Letters are counted once so many rounds on positions have not sufficed.
const ROUNDS_BEFORE_COUNTING: usize = 12;
const ROUNDS_BETWEEN_SPLITS: usize = 4;

pub struct Search {
    pub terms: Terms,
    pub proof: Proof,
    pub sat: Sat,
    pub axioms: Axioms,
    /// The formulas whose literals the procedures look at, while they are true.
    pub roots: Vec<Term>,
    pub instances: FxHashSet<(&'static str, Vec<Term>)>,
    pub instantiated: FxHashSet<(Term, Stage)>,
    pub regular: Regular,
    pub turns: Turns,
    /// The work that one call of `regular` may take.
    pub effort: u64,
    /// Whether one has run out of it since it was last raised.
    pub lacked_effort: bool,
    position_rounds: usize,
}

pub fn certify(query: Query, turns: Turns) -> Result<String> {
    let Query { terms, facts, left_out, .. } = query;
    let mut search = Search {
        regular: Regular::new(&terms, turns.clone()),
        terms,
        proof: Proof::default(),
        sat: Sat::default(),
        axioms: Axioms::default(),
        roots: facts.clone(),
        instances: FxHashSet::default(),
        instantiated: FxHashSet::default(),
        turns: turns.clone(),
        effort: FIRST_EFFORT,
        lacked_effort: false,
        position_rounds: 0,
    };
    for &fact in &facts {
        search.sat.add(search.proof.add(vec![fact], Rule::Input));
    }
    let reason = match (turns.within(MOST_WORK, || search.run())?, left_out) {
        (Some(Some(last)), _) => return Ok(print::certificate(&search.terms, &search.proof, last)),
        (_, Some(left_out)) => format!("no rule reads an assertion ({left_out})"),
        (Some(None), None) => format!("no rule refutes this use of {}", functions(&search.terms, facts)),
        (None, None) => {
            format!("no rule was found in time for this use of {}", functions(&search.terms, facts))
        }
    };
    Err(Error::Invalid(reason))
}

/// The names of the functions in the formulas, but for the connectives and the regular expressions.
fn functions(terms: &Terms, mut pending: Vec<Term>) -> String {
    let (mut seen, mut names) = (FxHashSet::default(), BTreeSet::new());
    while let Some(term) = pending.pop() {
        if terms.sort(term) == verifier::term::Sort::Regex || !seen.insert(term.without_sign()) {
            continue;
        }
        pending.extend(terms.args(term));
        match terms.op(term) {
            Op::AtMost(_) => names.insert("<=".into()),
            Op::Related(_) => names.insert("transducers".into()),
            Op::And | Op::Ite | Op::Sum(_) => false,
            op => !terms.args(term).is_empty() && names.insert(print::function_name(terms, op)),
        };
    }
    if names.is_empty() { "the connectives".into() } else { Vec::from_iter(names).join(", ") }
}

impl Search {
    fn run(&mut self) -> Result<Option<StepId>> {
        loop {
            if let Some(last) = self.sat.solve(&self.terms, &mut self.proof)? {
                return Ok(Some(last));
            }
            let is_refined = self.refine()?;
            if !is_refined && !self.lacked_effort {
                return Ok(None);
            }
            if self.lacked_effort && (!is_refined || self.turns.meter.spent() > 6 * self.effort) {
                (self.effort, self.lacked_effort) = (4 * self.effort, false);
            }
        }
    }

    /// Lets the procedures look at a formula whenever it is true.
    pub fn add_root(&mut self, formula: Term) -> Result<()> {
        self.roots.push(formula);
        self.sat.introduce(&self.terms, &mut self.proof, formula)
    }

    /// False if no procedure has anything to add.
    fn refine(&mut self) -> Result<bool> {
        let relevant = &Relevant::new(&self.terms, &self.sat, &self.roots)?;
        let has_arithmetic =
            relevant.literals.iter().any(|&literal| matches!(self.terms.op(literal), Op::AtMost(_)));
        if self.instantiate(relevant, if has_arithmetic { Stage::Lengths } else { Stage::Choices })? {
            return Ok(true);
        }
        if let Some(atom) = self.sat.simplex.split(&mut self.terms)? {
            self.sat.introduce(&self.terms, &mut self.proof, atom)?;
            return Ok(true);
        }
        let classes = &Classes::new(&self.terms, relevant);
        let equations = classes.lemmas(&mut self.terms, &mut self.proof, relevant)?;
        if self.add_equations(&equations)? || self.ask_regular(relevant, classes, Goal::Refute)? {
            return Ok(true);
        }
        if self.lacked_effort && !has_arithmetic && self.effort < EFFORT_BEFORE_LENGTHS {
            return Ok(false);
        }
        if self.instantiate(relevant, Stage::Lengths)?
            || self.ask_regular(relevant, classes, Goal::RefuteLengths)?
            || self.ask_regular(relevant, classes, Goal::FindEquations)?
            || self.instantiate(relevant, Stage::Letters)?
        {
            return Ok(true);
        }
        self.position_rounds += 1;
        Ok((self.position_rounds == ROUNDS_BEFORE_COUNTING && self.count_letters(relevant)?)
            || (self.position_rounds.is_multiple_of(ROUNDS_BETWEEN_SPLITS)
                && self.split_substrings(relevant)?)
            || self.check_positions(relevant)?
            || self.split_substrings(relevant)?
            || self.refine_numbers(relevant)?
            || self.count_letters(relevant)?
            || self.ask_regular(relevant, classes, Goal::RefuteByRounds)?)
    }

    /// Adds lemmas whose first literals are equations that the procedures should use.
    pub fn add_equations(&mut self, lemmas: &[StepId]) -> Result<bool> {
        for &lemma in lemmas {
            self.sat.add(lemma);
            self.add_root(self.proof.clause(lemma)[0])?;
        }
        Ok(!lemmas.is_empty())
    }
}
