//! Takes a query apart into conjunctions, and gives each to the procedure for word equations or for numerals.

mod cases;
mod definitions;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use automata::Lang;
use budget::Result;
use terms::Term;

use crate::flat::{Answer, Flat};
use crate::procedure::{Started, started};
use crate::tools::Tools;
use crate::{equations, numerals};
pub use cases::Cases;

/// The work that the equations alone get before the numerals' procedure takes over.
const EQUATIONS_TURN: u64 = 5_000;

/// For the queries on which these procedures go before the main loop.
pub fn start_first(tools: &mut Tools, assertions: &[Term]) -> Started {
    Cases::new(tools.terms, assertions).filter(|cases| cases.go_first).map_or(Ok(None), started)
}

/// For the others.
pub fn start_later(tools: &mut Tools, assertions: &[Term]) -> Started {
    Cases::new(tools.terms, assertions).filter(|cases| !cases.go_first).map_or(Ok(None), started)
}

/// Decides a conjunction; `None` if no procedure here applies or can go on.
fn solve(tools: &mut Tools, literals: &[Term]) -> Result<Option<Answer>> {
    let budget = tools.budget;
    let Some(flat) = Flat::read(tools, literals)? else { return Ok(None) };
    if flat.unknowns.iter().any(|unknown| unknown.language == Lang::NONE) {
        return Ok(Some(Answer::Unsat));
    }
    if flat.unknowns.iter().all(|unknown| unknown.number.is_none()) {
        return equations::solve(tools, &flat);
    }
    if !(flat.equations.is_empty() && flat.exclusions.is_empty())
        && let Some(Some(answer)) = budget.turn(EQUATIONS_TURN, || equations::solve(tools, &flat))?
    {
        return Ok(Some(answer));
    }
    numerals::solve(tools, &flat)
}
