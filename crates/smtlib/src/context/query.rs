//! Asks the solver, and keeps its answer for the questions that follow.

use std::panic::{AssertUnwindSafe, catch_unwind};

use automata::Regexes;
use budget::{Budget, Stop};
use solver::{Outcome, Reason, Solver, Stats};
use terms::{Evaluator, Model, Sort, Term};

use super::Context;
use crate::print;

/// The size at which the expressions built for `get-value` are dropped.
const MAX_REGEXES: usize = 1 << 16;

pub(super) struct Query {
    pub outcome: Outcome,
    pub assumptions: Vec<Term>,
    /// The best model of an optimisation that did not finish.
    pub best: Option<Model>,
    /// The work that the answer took.
    pub work: u64,
}

impl Context {
    /// Marks the terms from here on as needed by the next query alone. Its assumptions come next.
    pub fn begin_query(&mut self) {
        self.forget_answer();
        self.query_terms = Some(self.terms.mark());
    }

    /// Decides the assertions together with `assumptions`, after [`Context::begin_query`].
    pub fn check(&mut self, assumptions: &[Term], budget: &Budget) -> &Outcome {
        let mut goals: Vec<Term> = self.assertions.iter().map(|assertion| assertion.term).collect();
        goals.extend_from_slice(assumptions);
        let start = budget.spent();
        let outcome = match self.gap.clone() {
            Some(reason @ Reason::Stopped(_)) => Outcome::Unknown(reason),
            gap => match (self.solve(&goals, budget), gap) {
                (Outcome::Sat(_), Some(reason)) => Outcome::Unknown(reason),
                (outcome, _) => outcome,
            },
        };
        let work = budget.spent() - start;
        let (outcome, best) = match outcome {
            Outcome::Sat(mut model) => match self.optimize(goals, &mut model, budget) {
                Ok(()) => (Outcome::Sat(model), None),
                Err(reason) => (Outcome::Unknown(reason), Some(model)),
            },
            outcome => (outcome, None),
        };
        &self.query.insert(Query { outcome, assumptions: assumptions.to_vec(), best, work }).outcome
    }

    /// Answers the query that has begun with `unknown`, without a search.
    pub(crate) fn give_up(&mut self, stop: Stop) {
        let outcome = Outcome::Unknown(Reason::Stopped(stop));
        self.query = Some(Query { outcome, assumptions: Vec::new(), best: None, work: 0 });
    }

    /// The terms that the search adds are kept only for a model, which may need them.
    pub(super) fn solve(&mut self, goals: &[Term], budget: &Budget) -> Outcome {
        let mark = self.terms.mark();
        let check = AssertUnwindSafe(|| self.solver.check(&mut self.terms, goals, budget));
        let outcome = catch_unwind(check).unwrap_or_else(|_| {
            self.solver = Solver::default();
            Outcome::Unknown(Reason::Internal("the solver panicked".into()))
        });
        match outcome {
            Outcome::Unsat => self.terms.truncate(mark),
            Outcome::Unknown(Reason::Stopped(Stop::Memory)) => {
                self.terms.truncate(mark);
                self.terms.shrink_to_fit();
                self.solver = Solver::default();
            }
            // After a time-out the reply comes first.
            _ => {}
        }
        outcome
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

    /// Evaluates terms under the last model.
    pub fn evaluator<'a>(&'a mut self, budget: &'a Budget) -> Option<Evaluator<'a>> {
        let model = self.query.as_ref()?.model()?;
        Some(Evaluator::new(&self.terms, model, small(&mut self.regexes), budget))
    }

    /// The values of `terms` under the last model, in SMT-LIB's syntax.
    pub fn printed_values(&mut self, terms: &[Term], budget: &Budget) -> Option<Result<Vec<Vec<u8>>, Stop>> {
        let languages: Vec<bool> = terms.iter().map(|&term| self.terms.sort(term) == Sort::Regex).collect();
        let mut evaluator = self.evaluator(budget)?;
        let printed = terms.iter().zip(languages).map(|(&term, is_language)| {
            let mut text = Vec::new();
            if is_language {
                print::regex(evaluator.regex(term)?, evaluator.regexes(), &mut text, budget)?;
            } else {
                print::value(&evaluator.value(term)?, &mut text, budget)?;
            }
            Ok(text)
        });
        Some(printed.collect())
    }

    pub fn stats(&self) -> Stats {
        self.solver.stats()
    }
}

impl Query {
    fn model(&self) -> Option<&Model> {
        if let Outcome::Sat(model) = &self.outcome { Some(model) } else { self.best.as_ref() }
    }
}

pub(super) fn small(regexes: &mut Option<Regexes>) -> &mut Regexes {
    regexes.take_if(|regexes| regexes.count() > MAX_REGEXES);
    regexes.get_or_insert_default()
}
