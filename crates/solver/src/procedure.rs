//! The one contract that every procedure for a whole query keeps.
//!
//! - It is given simplified assertions, and may add terms and automata to the [`Tools`].
//! - It spends the budget in every loop that can grow. When its turn is over it passes the error on,
//!   and stays in a state from which the next turn, with more effort, can go on or start again.
//! - It concludes `Unsat` only from an argument that covers all models, never from a bounded search.
//! - Its model need not be trusted: the evaluator checks it.
//! - A size limit (`Stop::TooLarge`) retires it. The other procedures go on.

use budget::Result;
use terms::{Model, Term};

use crate::outcome::Reason;
use crate::tools::Tools;

pub enum Conclusion {
    Sat(Model),
    Unsat,
    /// Assertions with the same models. The other procedures start again on them.
    Simpler(Vec<Term>),
    /// More effort may bring an answer.
    NotYet,
    /// No effort will.
    GivenUp,
}

pub trait Procedure {
    /// Works for one turn. `tools.effort` is the effort of the pass, of which the turn is a share.
    fn take_turn(&mut self, tools: &mut Tools, assertions: &[Term]) -> Result<Conclusion>;

    /// What it has met that keeps it from deciding the query, though it still searches.
    fn obstacle(&self) -> Option<Reason> {
        None
    }
}

/// A procedure that is ready for its first turn; `None` if the query is not of its kind.
pub type Started = Result<Option<Box<dyn Procedure>>>;

pub fn started(procedure: impl Procedure + 'static) -> Started {
    Ok(Some(Box::new(procedure)))
}
