//! Asks the solver, and keeps its answer for the questions that follow.

use std::panic::{AssertUnwindSafe, catch_unwind};

use automata::Regexes;
use budget::{Budget, Stop};
use solver::{Outcome, Reason, Solver, Stats};
use terms::{Model, Term};
use theories::{Answer, Builder};

use super::Context;
use crate::read::{Elaborated, elaborate};

/// The size at which the expressions built for `get-value` are dropped.
const MAX_REGEXES: usize = 1 << 16;

pub(super) struct Query {
    pub outcome: Outcome,
    pub assumptions: Vec<Term>,
    /// The best model of an optimisation that did not finish.
    pub best: Option<Model>,
    /// What the model says of other theories, once that was needed.
    other: Option<Box<theories::Model>>,
    /// The work that the answer took.
    pub work: u64,
}

/// A model.
pub(super) struct Found {
    pub core: Model,
    pub other: Option<Box<theories::Model>>,
}

/// How a search ends: with a model or without one, or with no answer.
pub(super) type Solved = Result<Option<Found>, Reason>;

impl Context {
    /// Marks the terms from here on as needed by the next query alone. Its assumptions come next.
    pub fn begin_query(&mut self) {
        self.forget_answer();
        self.query_terms = Some(self.terms.mark());
    }

    /// Decides the assertions together with `assumptions`, after [`Context::begin_query`].
    pub fn check(&mut self, assumptions: &[Term], budget: &Budget) -> &Outcome {
        let start = budget.spent();
        let solved = match self.gap.clone() {
            Some(reason @ Reason::Stopped(_)) => Err(reason),
            gap => match (self.solve(&self.goals(assumptions), budget), gap) {
                (Ok(Some(_)), Some(reason)) => Err(reason),
                (Ok(Some(found)), None) => self.check_definitions(budget).map(|()| Some(found)),
                (solved, _) => solved,
            },
        };
        let work = budget.spent() - start;
        let (outcome, best, other) = match solved {
            Ok(Some(mut found)) => match self.optimize(assumptions, &mut found, budget) {
                Ok(()) => (Outcome::Sat(found.core), None, found.other),
                Err(reason) => (Outcome::Unknown(reason), Some(found.core), found.other),
            },
            Ok(None) => (Outcome::Unsat, None, None),
            Err(reason) => (Outcome::Unknown(reason), None, None),
        };
        &self.query.insert(Query { outcome, assumptions: assumptions.to_vec(), best, other, work }).outcome
    }

    /// The assertions, and then `more`.
    pub(super) fn goals(&self, more: &[Term]) -> Vec<Term> {
        self.assertions.iter().map(|assertion| assertion.term).chain(more.iter().copied()).collect()
    }

    /// Whether the terms have only strings, integers and Booleans.
    pub(super) fn is_plain(&self, terms: &[Term]) -> bool {
        theories::is_plain(&self.terms, &self.symbols.signature, terms)
    }

    /// The assertions and the last assumptions as the string solver takes them; `None` if they need another theory.
    pub fn plain_goals(&mut self, budget: &Budget) -> Option<Vec<Term>> {
        let goals = self.elaborated(&self.goals(self.assumptions()), &[], budget).ok()?.goals;
        self.is_plain(&goals).then_some(goals)
    }

    pub(crate) fn elaborated(
        &mut self,
        goals: &[Term],
        others: &[Term],
        budget: &Budget,
    ) -> Result<Elaborated, Stop> {
        if !self.symbols.has_extras {
            return Ok(Elaborated { goals: goals.to_vec(), others: others.to_vec(), patterns: Vec::new() });
        }
        elaborate(&mut self.scene(budget).builder(), goals, others)
    }

    /// A recursive definition is an assertion, even if nothing calls it.
    fn check_definitions(&mut self, budget: &Budget) -> Result<(), Reason> {
        if self.symbols.signature.functions.is_empty() {
            return Ok(());
        }
        let consistent = self.guarded(|this| {
            let mut builder = Builder::new(&mut this.terms, &mut this.symbols.signature, budget);
            theories::are_definitions_consistent(&mut builder, &mut this.solver).map_err(Reason::Stopped)
        });
        if consistent? {
            Ok(())
        } else {
            Err(Reason::Incomplete("a recursive definition that may have no solution"))
        }
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Reason>) -> Result<T, Reason> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            self.solver = Solver::default();
            Err(Reason::Internal("the solver panicked".into()))
        })
    }

    /// Answers the query that has begun with `unknown`, without a search.
    pub(crate) fn give_up(&mut self, stop: Stop) {
        let outcome = Outcome::Unknown(Reason::Stopped(stop));
        self.query = Some(Query { outcome, assumptions: Vec::new(), best: None, other: None, work: 0 });
    }

    /// The terms that the search adds are kept only for a model, which may need them.
    pub(super) fn solve(&mut self, goals: &[Term], budget: &Budget) -> Solved {
        let mark = self.terms.mark();
        let solved = self.guarded(|this| this.search(goals, budget));
        match solved {
            Ok(None) => self.terms.truncate(mark),
            Err(Reason::Stopped(Stop::Memory)) => {
                self.terms.truncate(mark);
                self.terms.shrink_to_fit();
                self.solver = Solver::default();
            }
            // After a time-out the reply comes first.
            _ => {}
        }
        solved
    }

    fn search(&mut self, goals: &[Term], budget: &Budget) -> Solved {
        let goals = self.elaborated(goals, &[], budget).map_err(Reason::Stopped)?.goals;
        if self.is_plain(&goals) {
            return match self.solver.check(&mut self.terms, &goals, budget) {
                Outcome::Sat(core) => Ok(Some(Found { core, other: None })),
                Outcome::Unsat => Ok(None),
                Outcome::Unknown(reason) => Err(reason),
            };
        }
        let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
        match theories::decide(&mut builder, &mut self.solver, &goals) {
            Answer::Sat(model) => Ok(Some(Found { core: model.core.clone(), other: Some(model) })),
            Answer::Unsat => Ok(None),
            Answer::Unknown(reason) => Err(reason),
        }
    }

    /// The last answer, until the assertions change.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.query.as_ref().map(|query| &query.outcome)
    }

    /// The assumptions of the last query.
    pub fn assumptions(&self) -> &[Term] {
        self.query.as_ref().map_or(&[], |query| &query.assumptions)
    }

    pub fn model(&self) -> Option<&Model> {
        self.query.as_ref()?.model()
    }

    pub fn stats(&self) -> Stats {
        self.solver.stats()
    }
}

impl Query {
    pub fn other_model(&mut self) -> &theories::Model {
        if self.other.is_none() {
            self.other = Some(Box::new(theories::Model::of_core(self.model().cloned().unwrap_or_default())));
        }
        self.other.get_or_insert_default()
    }

    pub fn model(&self) -> Option<&Model> {
        if let Outcome::Sat(model) = &self.outcome { Some(model) } else { self.best.as_ref() }
    }
}

pub(super) fn small(regexes: &mut Option<Regexes>) -> &mut Regexes {
    regexes.take_if(|regexes| regexes.count() > MAX_REGEXES);
    regexes.get_or_insert_default()
}
