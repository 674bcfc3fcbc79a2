//! The solver as Rust programs see it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use budget::Budget;
use smtlib::{Assertion, Context, Limits};
use terms::Term;

use super::expr::Unknowns;
use super::value::FromValue;
use super::{Answer, Bool, Error, Evaluate, Int};

/// A stack of assertions, and the answer to the last question about them. See the [tutorial](crate).
#[derive(Default)]
pub struct Solver {
    context: Context,
    timeout: Option<Duration>,
    cancelled: Arc<AtomicBool>,
}

/// Stops a [`Solver`] from another thread.
#[derive(Clone, Debug)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// Stops the check, the core or the value that the solver is working on, or else the next one.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Solver {
    /// A solver with no assertions and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the time of each check, core and value.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// A handle that can be sent to another thread.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.cancelled.clone())
    }

    /// Adds a formula that must hold.
    pub fn assert(&mut self, formula: impl Into<Bool>) -> Result<(), Error> {
        self.add(None, &formula.into())
    }

    /// Adds a formula that [`Solver::unsat_core`] can name.
    pub fn assert_named(&mut self, name: &str, formula: impl Into<Bool>) -> Result<(), Error> {
        self.add(Some(name.into()), &formula.into())
    }

    fn add(&mut self, name: Option<Box<str>>, formula: &Bool) -> Result<(), Error> {
        self.context.forget_answer();
        let term = formula.0.build(&mut self.context, Unknowns::Declare)?;
        self.context.assert(Assertion { term, name, line: 0 });
        Ok(())
    }

    /// Asks for a model with the least value of `objective`. An earlier objective comes first. Where
    /// the least value cannot be proved, the answer is [`Answer::Unknown`], with the best model found.
    pub fn minimize(&mut self, objective: impl Into<Int>) -> Result<(), Error> {
        self.context.forget_answer();
        let term = objective.into().0.build(&mut self.context, Unknowns::Declare)?;
        self.context.minimize(term);
        Ok(())
    }

    /// Opens a level of assertions and objectives.
    pub fn push(&mut self) {
        self.context.push(1);
    }

    /// Drops the last level.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.context.pop(1).then_some(()).ok_or(Error::NothingToPop)
    }

    /// Decides whether the assertions can all hold.
    pub fn check(&mut self) -> Answer {
        self.context.begin_query();
        self.decide(&[])
    }

    /// As [`Solver::check`], with more formulas for this once.
    pub fn check_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = impl Into<Bool>>,
    ) -> Result<Answer, Error> {
        self.context.begin_query();
        let built = assumptions
            .into_iter()
            .map(|formula| formula.into().0.build(&mut self.context, Unknowns::Declare));
        let assumptions = built.collect::<Result<Vec<Term>, Error>>()?;
        Ok(self.decide(&assumptions))
    }

    fn decide(&mut self, assumptions: &[Term]) -> Answer {
        self.within_limits(|context, budget| Answer::of(context.check(assumptions, budget)))
    }

    /// The value of any term in the last model: a `bool`, an `i128` or a [`Text`](crate::Text). A variable
    /// that no assertion mentions is `false`, 0 or empty.
    pub fn value<T: Evaluate>(&mut self, term: &T) -> Result<T::Value, Error> {
        self.within_limits(|context, budget| {
            let mark = context.terms.mark();
            let value = term.expr().build(context, Unknowns::Ignore).and_then(|term| {
                context.evaluator(budget).ok_or(Error::NoModel)?.value(term).map_err(Error::stopped)
            });
            context.terms.truncate(mark);
            T::Value::from_value(value?)
        })
    }

    /// After [`Answer::Unsat`], the names in a minimal set of named assertions and assumptions that
    /// contradicts the unnamed assertions. One is kept without need only if the rest cannot be decided.
    pub fn unsat_core(&mut self) -> Result<Vec<String>, Error> {
        let core = self.within_limits(|context, budget| context.unsat_core(|it| it.name.is_some(), budget));
        let assertions =
            core.ok_or(Error::NoCore)?.0.into_iter().map(|index| &self.context.assertions()[index]);
        Ok(assertions.filter_map(|assertion| Some(assertion.name.as_deref()?.into())).collect())
    }

    /// The assertions, with the assumptions of the last check, as a script for [`certify`](crate::certify)
    /// or for another solver.
    pub fn to_smtlib(&mut self) -> Result<String, Error> {
        self.within_limits(|context, budget| {
            let asserted = context.assertions().iter().map(|assertion| assertion.term);
            let formulas: Vec<Term> = asserted.chain(context.assumptions().iter().copied()).collect();
            let names =
                context.constants().map(|constant| (constant.term, constant.name.into_owned())).collect();
            let mut text = Vec::new();
            smtlib::script(&mut context.terms, &formulas, &names, &mut text, budget)
                .map_err(Error::stopped)?;
            Ok(String::from_utf8_lossy(&text).into())
        })
    }

    fn within_limits<T>(&mut self, work: impl FnOnce(&mut Context, &Budget) -> T) -> T {
        let limits =
            Limits { query_time: self.timeout, cancelled: Some(self.cancelled.clone()), ..Limits::default() };
        let result = work(&mut self.context, &limits.budget());
        self.cancelled.store(false, Ordering::Relaxed);
        result
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("assertions", &self.context.assertions().len())
            .finish_non_exhaustive()
    }
}
