//! Definitions that a disjunction implies.
//!
//! Encoders treat special inputs apart: `(x = "" ∧ y = "") ∨ (x ≠ "" ∧ y = f(x))`. Where the special
//! cases agree with `f`, the formula implies `y = f(x)`, and `y` can be inlined.

use automata::Regexes;
use budget::{Budget, Result};
use terms::{Op, Rewriter, Term, Terms};

/// Longer disjunctions are not looked at.
const MAX_CASES: usize = 8;

/// An equation between a variable and a replacement that follows from a rewritten formula.
pub fn implied_definition(
    terms: &mut Terms,
    regexes: &mut Regexes,
    formula: Term,
    budget: &Budget,
) -> Result<Option<Term>> {
    if terms.op(formula) != Op::Or || terms.args(formula).len() > MAX_CASES {
        return Ok(None);
    }
    let equations = |case: &Term| {
        let parts = if terms.op(*case) == Op::And { terms.args(*case) } else { std::slice::from_ref(case) };
        let equations = parts.iter().filter(|&&part| terms.op(part) == Op::Eq);
        let both_ways =
            equations.flat_map(|&part| [0, 1].map(|at| (terms.args(part)[at], terms.args(part)[1 - at])));
        both_ways.filter(|&(variable, _)| terms.is_var(variable)).collect::<Vec<_>>()
    };
    let cases: Vec<Vec<(Term, Term)>> = terms.args(formula).iter().map(equations).collect();
    let is_function =
        |equation: &&(Term, Term)| matches!(terms.op(equation.1), Op::Replace(_) | Op::Transform(_));
    let Some(&(variable, function)) = cases.iter().flatten().find(is_function) else { return Ok(None) };
    let definition = terms.eq(variable, function);
    for case in cases.iter().filter(|case| !case.contains(&(variable, function))) {
        let constants: Vec<_> = case.iter().filter(|equation| terms.is_ground(equation.1)).collect();
        if constants.iter().all(|equation| equation.0 != variable) {
            return Ok(None);
        }
        let mut rewriter = Rewriter::default();
        constants.into_iter().for_each(|&(variable, constant)| rewriter.substitute(variable, constant));
        if rewriter.rewrite(terms, regexes, definition, budget)? != Term::TRUE {
            return Ok(None);
        }
    }
    Ok(Some(definition))
}
