//! The Boolean search and the string procedures. Internal to tinamou.

mod boolean;
mod outcome;
mod witness;

use budget::Budget;
use terms::{Term, Terms};

pub use outcome::{Outcome, Reason, Stats};

/// Holds the automata and their caches from one query to the next. It keeps no term.
#[derive(Default)]
pub struct Solver {
    stats: Stats,
}

impl Solver {
    /// Decides the conjunction of `assertions`. A model has passed the evaluator. Terms that the
    /// search adds to the store may be truncated afterwards.
    pub fn check(&mut self, _terms: &mut Terms, _assertions: &[Term], _budget: &Budget) -> Outcome {
        Outcome::Unknown(Reason::Incomplete("no procedure applies"))
    }

    /// Totals over all queries so far.
    pub fn stats(&self) -> Stats {
        self.stats.clone()
    }
}
