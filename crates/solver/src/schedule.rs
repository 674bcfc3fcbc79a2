//! Gives the procedures of the table their turns, pass after pass, with growing effort.
//!
//! Turns are counted in work, never in time, so a query gets the same answer and model on every run.

use budget::{Result, Stop};
use log::{debug, info};
use terms::{Model, Term};

use crate::outcome::{Outcome, Reason};
use crate::procedure::{Conclusion, Procedure};
use crate::table::{Entry, PROCEDURES};
use crate::tools::Tools;

/// A few milliseconds: most queries end in the first turn of the first procedure.
const FIRST_EFFORT: u64 = 1 << 17;
/// A large query needs a first turn in which it can at least be read through.
const FIRST_EFFORT_PER_TERM: u64 = 256;
/// With no deadline, a query outside the decided fragments is given up at this effort: some seconds.
const LAST_UNDECIDED_EFFORT: u64 = 1 << 28;
/// After a size limit, the search for another way ends at this effort.
const LAST_TOO_LARGE_EFFORT: u64 = 1 << 25;
/// Years of work, and far from an overflow.
const MAX_EFFORT: u64 = 1 << 52;

/// Completes and checks a procedure's model.
pub type Judge<'a> = dyn FnMut(&mut Tools, Model) -> Result<Outcome> + 'a;

enum Seat {
    Waiting,
    Working(Box<dyn Procedure>),
    /// With the size limit that was the cause, if one was.
    Retired(Option<Stop>),
}

pub fn decide(tools: &mut Tools, assertions: &[Term], judge: &mut Judge) -> Result<Outcome> {
    let mut assertions = assertions.to_vec();
    let mut seats: Vec<Seat> = PROCEDURES.iter().map(|_| Seat::Waiting).collect();
    tools.effort = FIRST_EFFORT.max(FIRST_EFFORT_PER_TERM * tools.terms.count() as u64);
    'passes: loop {
        if assertions.contains(&Term::FALSE) {
            return Ok(Outcome::Unsat);
        }
        if assertions.is_empty() {
            return judge(tools, Model::default());
        }
        debug!("pass with effort {}", tools.effort);
        let spent_before = tools.budget.spent();
        for (index, entry) in PROCEDURES.iter().enumerate() {
            let share = if obstacle(&seats).is_some() { entry.share_if_undecided } else { entry.share };
            let answer = match take_turn(tools, entry, &mut seats[index], &assertions, share) {
                Ok(Conclusion::Sat(model)) => judge(tools, model),
                Ok(Conclusion::Unsat) => Ok(Outcome::Unsat),
                Ok(Conclusion::NotYet | Conclusion::GivenUp) => continue,
                Ok(Conclusion::Simpler(simpler)) => {
                    assertions = simpler;
                    seats.fill_with(|| Seat::Waiting);
                    seats[index] = Seat::Retired(None);
                    continue 'passes;
                }
                Err(stop) => Err(stop),
            };
            let Err(limit @ Stop::TooLarge(_)) = answer else { return answer };
            info!("{}: retired, {limit}", entry.name);
            seats[index] = Seat::Retired(Some(limit));
        }
        let obstacle = obstacle(&seats);
        let is_idle = tools.budget.spent() - spent_before < tools.effort / 64;
        let is_last = match obstacle {
            Some(Reason::Stopped(_)) => tools.effort >= LAST_TOO_LARGE_EFFORT,
            _ => tools.effort >= LAST_UNDECIDED_EFFORT && (is_idle || tools.budget.deadline().is_none()),
        };
        let growth = match obstacle {
            Some(reason) if is_last => return Ok(Outcome::Unknown(reason)),
            None if is_idle && tools.effort == MAX_EFFORT => {
                return Ok(Outcome::Unknown(Reason::Incomplete(
                    "constraints that no procedure can go on with",
                )));
            }
            Some(_) => 2,
            None => 4,
        };
        tools.effort = MAX_EFFORT.min(tools.effort * growth);
    }
}

/// Why the query may get no answer. A size limit counts only where it has left no complete procedure.
fn obstacle(seats: &[Seat]) -> Option<Reason> {
    let of_seat = |(seat, entry): (&Seat, &Entry)| match seat {
        Seat::Working(procedure) => procedure.obstacle(),
        Seat::Retired(Some(limit)) if entry.name == crate::rounds::NAME => Some(Reason::Stopped(*limit)),
        Seat::Waiting | Seat::Retired(_) => None,
    };
    seats.iter().zip(PROCEDURES).find_map(of_seat)
}

fn take_turn(
    tools: &mut Tools,
    entry: &Entry,
    seat: &mut Seat,
    assertions: &[Term],
    share: u64,
) -> Result<Conclusion> {
    let (budget, name, spent_before) = (tools.budget, entry.name, tools.budget.spent());
    if let Seat::Waiting = seat {
        *seat = (entry.start)(tools, assertions)?.map_or(Seat::Retired(None), Seat::Working);
    }
    let Seat::Working(procedure) = seat else { return Ok(Conclusion::GivenUp) };
    let work = tools.effort * share / 100;
    let conclusion = budget.turn(work, || procedure.take_turn(tools, assertions));
    info!(
        "{name}: {} (work {} of {work}){}",
        match &conclusion {
            Ok(Some(Conclusion::Sat(_))) => "found a model".into(),
            Ok(Some(Conclusion::Unsat)) => "refuted the query".into(),
            Ok(Some(Conclusion::Simpler(_))) => "simplified the query".into(),
            Ok(Some(Conclusion::NotYet)) => "needs more effort".into(),
            Ok(Some(Conclusion::GivenUp)) => "gave up".into(),
            Ok(None) => "turn over".into(),
            Err(stop) => format!("stopped, {stop}"),
        },
        budget.spent() - spent_before,
        procedure.obstacle().map_or(String::new(), |reason| format!("; {reason}")),
    );
    let conclusion = conclusion?.unwrap_or(Conclusion::NotYet);
    if let Conclusion::GivenUp = conclusion {
        *seat = Seat::Retired(None);
    }
    Ok(conclusion)
}
