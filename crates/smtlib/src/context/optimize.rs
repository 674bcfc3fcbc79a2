//! Least values of objectives, by solving again under bounds.

use budget::Budget;
use solver::{Outcome, Reason};
use terms::{Evaluator, Int, Model, Term, Value};

use super::Context;
use super::query::small;

/// After this many improvements in a row, each twice the last, the objective is taken to have no bound.
const MAX_DOUBLINGS: usize = 128;

impl Context {
    /// Improves `model` of `goals` until it is the best, objective by objective.
    pub(super) fn optimize(
        &mut self,
        mut goals: Vec<Term>,
        model: &mut Model,
        budget: &Budget,
    ) -> Result<(), Reason> {
        for objective in self.objectives.clone() {
            let mut best = self.reached(objective, model, budget)?;
            // No model reaches this value.
            let mut too_low: Option<Int> = None;
            let mut doublings = 0;
            while too_low != Some(&best - 1) {
                let target = match &too_low {
                    Some(too_low) => (too_low + &best) >> 1,
                    None if doublings == MAX_DOUBLINGS => {
                        return Err(Reason::Incomplete("an objective seems to have no bound"));
                    }
                    None => &best - (Int::ONE << doublings),
                };
                doublings += 1;
                goals.push(self.at_most(objective, &target));
                match self.solve(&goals, budget) {
                    Outcome::Sat(better) => {
                        *model = better;
                        best = self.reached(objective, model, budget)?;
                    }
                    Outcome::Unsat => too_low = Some(target),
                    Outcome::Unknown(reason) => return Err(reason),
                }
                goals.pop();
            }
            goals.push(self.at_most(objective, &best));
        }
        Ok(())
    }

    fn at_most(&mut self, objective: Term, bound: &Int) -> Term {
        let bound = self.terms.int(bound.clone());
        self.terms.le(objective, bound)
    }

    fn reached(&mut self, objective: Term, model: &Model, budget: &Budget) -> Result<Int, Reason> {
        match Evaluator::new(&self.terms, model, small(&mut self.regexes), budget).value(objective) {
            Ok(Value::Int(value)) => Ok(value),
            Ok(_) => unreachable!("an objective is an integer"),
            Err(stop) => Err(Reason::Stopped(stop)),
        }
    }
}
