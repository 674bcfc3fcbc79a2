//! Unsat cores, by solving again with parts left out.
//!
//! A part is dropped only when the rest is proved unsatisfiable, so a core is always one. It is
//! minimal unless the solver fails to decide one of the smaller queries.

use budget::Budget;
use solver::Outcome;
use terms::Term;

use super::Context;

/// A smaller query may be far harder, or undecidable. It gets this much work, some seconds' worth,
/// beside a multiple of what the whole query took.
const WORK_PER_TRIAL: u64 = 100_000_000;
/// Trials that end without an answer may together take as much as this many. Then the rest stays.
const UNDECIDED_TRIALS: u64 = 4;

/// The indices of assertions, and those of assumptions.
pub type Core = (Vec<usize>, Vec<usize>);

impl Context {
    /// After `unsat`: which of the `optional` assertions, by their index in [`Context::assertions`],
    /// and which assumptions, by their index in the query, are needed.
    pub fn unsat_core(
        &mut self,
        optional: impl Fn(&super::Assertion) -> bool,
        budget: &Budget,
    ) -> Option<Core> {
        let query = self.query.as_ref().filter(|query| matches!(query.outcome, Outcome::Unsat))?;
        let work = WORK_PER_TRIAL.saturating_add(query.work.saturating_mul(10));
        let assertions = self.assertions.len();
        let goals = self.goals(&query.assumptions);
        let candidates: Vec<usize> =
            (0..goals.len()).filter(|&index| self.assertions.get(index).is_none_or(&optional)).collect();

        let mut kept = vec![true; goals.len()];
        let mut blocks = vec![&candidates[..]];
        let mut patience = work.saturating_mul(UNDECIDED_TRIALS);
        while let Some(block) = blocks.pop()
            && !block.is_empty()
            && patience > 0
            && budget.spend(goals.len()).is_ok()
        {
            block.iter().for_each(|&index| kept[index] = false);
            let rest: Vec<Term> =
                goals.iter().zip(&kept).filter(|(_, kept)| **kept).map(|(goal, _)| *goal).collect();
            let start = budget.spent();
            let is_refuted = self.refutes(&rest, work, budget);
            if is_refuted.is_none() {
                patience = patience.saturating_sub(budget.spent() - start);
            }
            if is_refuted != Some(true) {
                block.iter().for_each(|&index| kept[index] = true);
                if block.len() > 1 {
                    let (earlier, later) = block.split_at(block.len() / 2);
                    blocks.extend([earlier, later]);
                }
            }
        }
        let (asserted, assumed): (Vec<_>, Vec<_>) =
            candidates.iter().filter(|&&index| kept[index]).partition(|&&index| index < assertions);
        Some((asserted, assumed.into_iter().map(|index| index - assertions).collect()))
    }

    /// `None` if the goals are not decided.
    fn refutes(&mut self, goals: &[Term], work: u64, budget: &Budget) -> Option<bool> {
        let mark = self.terms.mark();
        let outcome = budget.turn(work, || Ok(self.solve(goals, budget)));
        self.terms.truncate(mark);
        Some(outcome.ok()??.ok()?.is_none())
    }
}
