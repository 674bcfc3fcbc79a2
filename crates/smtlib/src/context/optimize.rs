//! Least values of objectives, by solving again under bounds.

use budget::Budget;
use solver::Reason;
use terms::{Int, Term};

use super::Context;
use super::query::Found;

/// After this many improvements in a row, each twice the last, the objective is taken to have no bound.
const MAX_DOUBLINGS: usize = 128;

impl Context {
    /// Improves `model` until it is the best, objective by objective.
    pub(super) fn optimize(
        &mut self,
        assumptions: &[Term],
        model: &mut Found,
        budget: &Budget,
    ) -> Result<(), Reason> {
        if self.objectives.is_empty() {
            return Ok(());
        }
        let mut goals = self.goals(assumptions);
        let objectives =
            self.elaborated(&goals, &self.objectives.clone(), budget).map_err(Reason::Stopped)?.others;
        for objective in objectives {
            let mut best = self.number(objective, model, budget).map_err(Reason::Stopped)?;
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
                match self.solve(&goals, budget)? {
                    Some(better) => {
                        *model = better;
                        best = self.number(objective, model, budget).map_err(Reason::Stopped)?;
                    }
                    None => too_low = Some(target),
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
}
