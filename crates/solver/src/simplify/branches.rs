//! Assignments under branches, as equations with `ite`: `(ite c (= x s) (= x t))` is `x = (ite c s t)`,
//! and so are its forms with `or` and with two implications.
//!
//! Only a run of such steps that each append to a string is changed: an unrolled loop, for `choices`.

use rustc_hash::FxHashMap;
use terms::{Op, Term, Terms};

const MIN_STEPS: usize = 4;
const MAX_DEPTH: usize = 16;

/// Equivalent formulas.
pub fn join_branches(terms: &mut Terms, formulas: &mut [Term]) {
    let mut changes: Vec<(usize, Term)> = Vec::new();
    // By variable and condition, the position of an implication that has no partner yet, and its value.
    let mut halves: FxHashMap<(Term, Term), (usize, Term)> = FxHashMap::default();
    let mut steps = 0;
    for (position, &formula) in formulas.iter().enumerate() {
        if !matches!(terms.op(formula), Op::Ite | Op::Or) {
            continue;
        }
        let Some(variable) = appended(terms, formula, MAX_DEPTH) else { continue };
        let mut value = value_of(terms, formula, variable, MAX_DEPTH);
        if value.is_none()
            && let Some((excuse, then)) = beside_value(terms, formula, Op::Or, variable, MAX_DEPTH)
        {
            let condition = terms.not(excuse);
            if let Some((partner, otherwise)) = halves.remove(&(variable, excuse)) {
                changes.push((partner, Term::TRUE));
                value = Some(terms.ite(condition, then, otherwise));
            } else {
                halves.insert((variable, condition), (position, then));
            }
        }
        if let Some(value) = value {
            changes.push((position, terms.eq(variable, value)));
            steps += 1;
        }
    }
    if steps >= MIN_STEPS {
        changes.into_iter().for_each(|(position, formula)| formulas[position] = formula);
    }
}

/// A variable that one of the first or the last branches of `formula` equates with a concatenation.
fn appended(terms: &Terms, formula: Term, depth: usize) -> Option<Term> {
    match (terms.op(formula), terms.args(formula)) {
        (Op::Eq, &[left, right]) => {
            let is_assignment =
                |&(variable, value): &(Term, Term)| terms.is_var(variable) && terms.op(value) == Op::Concat;
            [(left, right), (right, left)].into_iter().find(is_assignment).map(|sides| sides.0)
        }
        (Op::Ite | Op::Or | Op::And, [.., first, second]) if depth > 0 => {
            appended(terms, *second, depth - 1).or_else(|| appended(terms, *first, depth.min(3) - 1))
        }
        _ => None,
    }
}

/// A term such that `formula` says just that `variable` equals it.
fn value_of(terms: &mut Terms, formula: Term, variable: Term, depth: usize) -> Option<Term> {
    let depth = depth.checked_sub(1)?;
    match (terms.op(formula), terms.args(formula)) {
        (Op::Eq, &[left, right]) if left == variable => Some(right),
        (Op::Eq, &[left, right]) if right == variable => Some(left),
        (Op::Ite, &[test, then, otherwise]) => {
            let then = value_of(terms, then, variable, depth / 2)?;
            let otherwise = value_of(terms, otherwise, variable, depth)?;
            Some(terms.ite(test, then, otherwise))
        }
        (Op::Or, &[first, second]) => {
            let (test, then) = beside_value(terms, first, Op::And, variable, depth / 2)?;
            let (opposite, otherwise) = beside_value(terms, second, Op::And, variable, depth)?;
            (terms.not(test) == opposite).then(|| terms.ite(test, then, otherwise))
        }
        _ => None,
    }
}

/// For `op` on a condition and a formula that gives `variable` a value: the two.
fn beside_value(
    terms: &mut Terms,
    formula: Term,
    op: Op,
    variable: Term,
    depth: usize,
) -> Option<(Term, Term)> {
    let &[first, second] = terms.args(formula) else { return None };
    if terms.op(formula) != op {
        return None;
    }
    match value_of(terms, second, variable, depth) {
        Some(value) => Some((first, value)),
        None => Some((second, value_of(terms, first, variable, depth.min(1))?)),
    }
}
