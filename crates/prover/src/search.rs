//! The main loop: find an assignment, ask the procedures for lemmas against it, and start again.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use verifier::read::Query;
use verifier::term::{Op, Sort, Term, Terms};
use verifier::{Error, Result};

use crate::classes::Classes;
use crate::print;
use crate::proof::StepId;
use crate::regular::{Goal, Regular};
use crate::relevance::Relevant;
use crate::state::{Search, Stage};
use crate::turns::Turns;

/// Some tens of seconds.
const MOST_WORK: u64 = 600_000_000;
/// A query without arithmetic is left to `regular` until that has had this much.
const EFFORT_BEFORE_LENGTHS: u64 = 30_000_000;
/// The rounds on positions may never end, so the costlier axioms get their turns between them.
const ROUNDS_BEFORE_COUNTING: usize = 12;
const ROUNDS_BETWEEN_SPLITS: usize = 4;

pub fn certify(query: Query, turns: Turns) -> Result<String> {
    let Query { terms, facts, left_out, .. } = query;
    let mut regular = Regular::new(&terms, turns.clone());
    let mut search = Search::new(terms, &facts);
    let reason = match (turns.within(MOST_WORK, || run(&mut search, &mut regular))?, left_out) {
        (Some(Some(last)), _) => return Ok(print::certificate(&search.terms, &search.proof, last)),
        (_, Some(left_out)) => format!("no rule reads an assertion ({left_out})"),
        (Some(None), None) => format!("no rule refutes this use of {}", functions(&search.terms, facts)),
        (None, None) => {
            format!("no rule was found in time for this use of {}", functions(&search.terms, facts))
        }
    };
    Err(Error::Invalid(reason))
}

/// The names of the functions in the formulas, but for the connectives and the regular expressions.
fn functions(terms: &Terms, mut pending: Vec<Term>) -> String {
    let (mut seen, mut names) = (FxHashSet::default(), BTreeSet::new());
    while let Some(term) = pending.pop() {
        if terms.sort(term) == Sort::Regex || !seen.insert(term.without_sign()) {
            continue;
        }
        pending.extend(terms.args(term));
        match terms.op(term) {
            Op::AtMost(_) => names.insert("<=".into()),
            Op::Related(_) => names.insert("transducers".into()),
            Op::And | Op::Ite | Op::Sum(_) => false,
            op => !terms.args(term).is_empty() && names.insert(print::function_name(terms, op)),
        };
    }
    if names.is_empty() { "the connectives".into() } else { Vec::from_iter(names).join(", ") }
}

/// The empty clause, unless the procedures run out of lemmas.
fn run(search: &mut Search, regular: &mut Regular) -> Result<Option<StepId>> {
    let mut position_rounds = 0;
    loop {
        if let Some(last) = search.sat.solve(&search.terms, &mut search.proof)? {
            return Ok(Some(last));
        }
        let is_refined = refine(search, regular, &mut position_rounds)?;
        if !is_refined && !regular.lacked_effort {
            return Ok(None);
        }
        if regular.lacked_effort && (!is_refined || search.terms.meter.spent() > 6 * regular.effort) {
            (regular.effort, regular.lacked_effort) = (4 * regular.effort, false);
        }
    }
}

/// Asks the procedures in turn, the cheap ones first. False if none has anything to add.
fn refine(search: &mut Search, regular: &mut Regular, position_rounds: &mut usize) -> Result<bool> {
    let relevant = &Relevant::new(&search.terms, &search.sat, &search.roots)?;
    let has_arithmetic =
        relevant.literals.iter().any(|&literal| matches!(search.terms.op(literal), Op::AtMost(_)));
    if search.instantiate(relevant, if has_arithmetic { Stage::Lengths } else { Stage::Choices })? {
        return Ok(true);
    }
    if let Some(atom) = search.sat.simplex.split(&mut search.terms)? {
        search.sat.introduce(&search.terms, &mut search.proof, atom)?;
        return Ok(true);
    }
    let classes = &Classes::new(&search.terms, relevant);
    let equations = classes.lemmas(&mut search.terms, &mut search.proof, relevant)?;
    if search.add_equations(&equations)? || regular.ask(search, relevant, classes, Goal::Refute)? {
        return Ok(true);
    }
    if regular.lacked_effort && !has_arithmetic && regular.effort < EFFORT_BEFORE_LENGTHS {
        return Ok(false);
    }
    if search.instantiate(relevant, Stage::Lengths)?
        || regular.ask(search, relevant, classes, Goal::RefuteLengths)?
        || regular.ask(search, relevant, classes, Goal::FindEquations)?
        || search.instantiate(relevant, Stage::Letters)?
    {
        return Ok(true);
    }
    *position_rounds += 1;
    Ok((*position_rounds == ROUNDS_BEFORE_COUNTING && search.count_letters(relevant)?)
        || (position_rounds.is_multiple_of(ROUNDS_BETWEEN_SPLITS) && search.split_substrings(relevant)?)
        || search.check_positions(relevant)?
        || search.split_substrings(relevant)?
        || search.refine_numbers(relevant)?
        || search.count_letters(relevant)?
        || regular.ask(search, relevant, classes, Goal::RefuteByRounds)?)
}
