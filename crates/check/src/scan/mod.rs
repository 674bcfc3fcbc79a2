//! Finds the contexts that a function is safe in, and those that it protects only in part.
//!
//! Runs on constants come first, since they rule out nearly every function for nearly every context.
//! The solver gets the rest, with one reading of the function for all contexts. Each function has a
//! fixed allowance of work, so the time of a scan grows with the number of functions and no faster.

mod file;
mod flaws;
mod runs;
mod signs;

use budget::Stop;
use engine::{Error, Function, Machine, Result};
use smtlib::Limits;
use terms::Word;

use crate::contexts::{CONTEXTS, Context, Rule};
use crate::search::{Search, TURN};
use crate::{Question, Verdict, Witness};
pub use file::{Scanned, file, has_string_work};
use runs::Runs;
use signs::SIGNS;

/// The work for all proofs about a function that passes harmless text on, as a sanitiser does.
const PROVING: u64 = 5 * TURN / 2;
/// Any other is safe only by the way, as when it gives a number or a name from a table.
const PROVING_OTHERS: u64 = TURN / 8;
/// The work for all its flaws. One that is too large for a proof gets less.
const SEARCHING: u64 = 2 * TURN;

#[derive(Default)]
pub struct Scan {
    pub safe: Vec<&'static Context>,
    /// What those proofs took for granted.
    pub assumes: Vec<String>,
    /// The contexts that the function is meant to protect, and does not.
    pub findings: Vec<(&'static Context, Witness)>,
    pub has_skipped_imports: bool,
    /// Why a context that may be safe was not decided.
    pub obstacle: Option<Error>,
}

/// Runs `task` with a new budget, and takes what it spends from `work`. That applies only if there is
/// no time limit.
fn limited<T>(
    machine: &mut Machine,
    limits: &Limits,
    work: &mut u64,
    task: impl FnOnce(&mut Machine) -> Result<T>,
) -> Result<T> {
    machine.text.budget = limits.budget().into();
    let allowed = if limits.query_time.is_some() { u64::MAX } else { *work };
    let result = machine.text.budget.clone().turn(allowed, || match task(machine) {
        Err(Error::Stopped(stop)) => Err(stop),
        other => Ok(other),
    })?;
    *work = work.saturating_sub(machine.text.budget.spent());
    machine.text.budget = limits.budget().into();
    result.unwrap_or(Err(Stop::TurnOver.into()))
}

/// `None` if it is no function from strings to strings. An error says why that is not known.
fn function(machine: &mut Machine, function: &Function, limits: &Limits) -> Result<Option<Scan>> {
    let mut runs = Runs::new(machine, function, limits);
    if function.parameters.is_empty() || !runs.is_string_function()? {
        return Ok(None);
    }
    let mut work = if runs.is_like_a_sanitiser()? { PROVING } else { PROVING_OTHERS };
    let mut searching = SEARCHING;
    let (mut scan, mut outputs) = (Scan::default(), Vec::<Word>::new());
    for (context, signs) in CONTEXTS.iter().zip(SIGNS) {
        debug_assert_eq!(context.name, signs.context);
        // After one refusal or limit, the other contexts would mostly meet the same.
        let is_stuck = matches!(scan.obstacle, Some(Error::Refused(_) | Error::Stopped(_)));
        if !is_stuck && !runs.rule_out(context.rule, signs.threats, &outputs)? {
            match prove(&mut runs, context.rule, &mut work) {
                Ok((Verdict::Holds, assumes)) => {
                    scan.safe.push(context);
                    scan.assumes.extend(assumes);
                    continue;
                }
                Ok((Verdict::Violated(witness), _)) => outputs.extend(witness.output().cloned()),
                Ok((Verdict::Unknown(reason), _)) => scan.obstacle = Some(Error::Invalid(reason)),
                Err(error @ Error::Stopped(_)) => (scan.obstacle, searching) = (Some(error), searching / 4),
                Err(error) => scan.obstacle = Some(error),
            }
        }
        let flaw = flaws::find(&mut runs, context, signs, &mut searching)?;
        scan.findings.extend(flaw.map(|witness| (context, witness)));
    }
    scan.has_skipped_imports = runs.machine.has_skipped_imports;
    scan.assumes = crate::without_repeats(scan.assumes);
    Ok(Some(scan))
}

fn prove(runs: &mut Runs, rule: Rule, work: &mut u64) -> Result<(Verdict, Vec<String>)> {
    let (function, property) = (runs.function, rule.property(runs.function.unit)?);
    let question = Question { function, property, assumptions: &[], replays: false };
    limited(runs.machine, runs.limits, work, |machine| {
        let mut search = Search::new(&question, machine);
        search.is_brief = true;
        Ok((search.run()?.0, search.assumes))
    })
}
