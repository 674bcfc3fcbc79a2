//! Gives the procedures turns with growing budgets. Turns are counted in work, never in time, so a
//! query gets the same answer and model on every run.

use budget::Result;
use terms::{Model, Term};

use crate::chains::{Comparisons, Progress};
use crate::flat::Cases;
use crate::outcome::{Outcome, Reason};
use crate::rounds::{RoundEnd, Rounds};
use crate::split;
use crate::tools::Tools;
use crate::witness::Witnesses;

/// A few milliseconds: most queries end in the first turn of the first procedure.
const FIRST_EFFORT: u64 = 1 << 17;

/// A large query needs a first turn in which it can at least be read through.
const FIRST_EFFORT_PER_TERM: u64 = 256;
/// With no deadline, a query outside the decided fragments is given up at this effort: some seconds.
const LAST_UNDECIDED_EFFORT: u64 = 1 << 28;

pub fn decide(tools: &mut Tools, assertions: &[Term]) -> Result<Outcome> {
    let comparisons = Comparisons::new(tools, assertions)?;
    decide_with(tools, assertions, comparisons)
}

fn decide_with(tools: &mut Tools, assertions: &[Term], comparisons: Comparisons) -> Result<Outcome> {
    match assertions {
        [] => return Ok(Outcome::Sat(Model::default())),
        _ if assertions.contains(&Term::FALSE) => return Ok(Outcome::Unsat),
        _ => {}
    }
    let mut rounds = None;
    let outcome = take_turns(tools, &mut rounds, assertions, comparisons);
    if let Some(rounds) = rounds {
        tools.choices += rounds.theory.search.decisions();
        tools.conflicts += rounds.theory.search.conflicts();
    }
    outcome
}

fn take_turns(
    tools: &mut Tools,
    rounds: &mut Option<Rounds>,
    assertions: &[Term],
    mut comparisons: Comparisons,
) -> Result<Outcome> {
    let (budget, mut witnesses) = (tools.budget, None);
    let mut cases = Cases::new(tools.terms, assertions);
    tools.effort = FIRST_EFFORT.max(FIRST_EFFORT_PER_TERM * tools.terms.count() as u64);
    loop {
        let start = budget.spent();
        if cases.go_first()
            && let Some(answer) = cases.take_turn(tools, tools.effort)?
        {
            return Ok(answer.into());
        }
        match comparisons.advance(tools, assertions)? {
            Some(Progress::Sat(model)) => return Ok(Outcome::Sat(model)),
            Some(Progress::Merged(merged)) => return decide_with(tools, &merged, Comparisons::default()),
            None => {}
        }
        let rounds = match rounds {
            Some(rounds) => rounds,
            None => rounds.insert(Rounds::new(tools, assertions)?),
        };
        match budget.turn(tools.effort, || rounds.run(tools))? {
            Some(RoundEnd::Sat(model)) => return Ok(Outcome::Sat(model)),
            Some(RoundEnd::Unsat) => return Ok(Outcome::Unsat),
            Some(RoundEnd::Spent) | None => {}
        }
        // While the main loop is a decision procedure for all it has met, the others get little.
        let (share, growth) = if rounds.theory.undecided.is_some() { (4, 2) } else { (12, 4) };
        let witnesses = witnesses.get_or_insert_with(|| Witnesses::new(tools.terms, assertions));
        let found = budget.turn(tools.effort / share, || {
            witnesses.search(tools.terms, &mut tools.languages.regexes, budget)
        })?;
        if let Some(model) = found.flatten() {
            return Ok(Outcome::Sat(model));
        }
        if !cases.go_first()
            && let Some(answer) = cases.take_turn(tools, tools.effort / share)?
        {
            return Ok(answer.into());
        }
        if let Some(outcome) = split::by_cases(tools, assertions)? {
            return Ok(outcome);
        }

        let is_idle = budget.spent() - start < tools.effort / 64;
        let is_last = tools.effort >= LAST_UNDECIDED_EFFORT && (is_idle || budget.deadline().is_none());
        if let Some(construct) = rounds.theory.undecided.filter(|_| is_last) {
            return Ok(Outcome::Unknown(Reason::Incomplete(construct)));
        }
        tools.effort = tools.effort.saturating_mul(growth);
    }
}
