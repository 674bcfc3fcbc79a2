//! Rewrites the assertions and inlines their definitions, until no definition is left.
//!
//! An assertion `x = t` defines `x` if no cycle comes of it, and so does an equation in a branch
//! outside of which `x` does not occur. Boolean definitions are inlined like any other, so that the
//! equations under them occur only positively.

mod bounds;
mod branches;
mod choices;
mod cycles;
mod implied;
mod local;
mod paths;
#[cfg(test)]
mod tests;

use automata::Regexes;
use budget::{Budget, Result};
use terms::{Op, Rewriter, Term, TermMap, Terms};

use crate::fact::conjuncts;

/// Each round rewrites the whole query, so a query that yields one definition a round must not go on.
const MAX_ROUNDS: usize = 12;

#[derive(Clone, Copy)]
struct Definition {
    variable: Term,
    term: Term,
    /// The position of the assertion that says so, if it is one.
    position: Option<usize>,
}

/// Assertions that have a model if `assertions` have. It is one of theirs once the variables that are
/// gone have the terms in `defined`.
pub fn simplify(
    terms: &mut Terms,
    regexes: &mut Regexes,
    assertions: &[Term],
    defined: &mut Vec<(Term, Term)>,
    budget: &Budget,
) -> Result<Vec<Term>> {
    let mut rewriter = Rewriter::default();
    let mut formulas = conjuncts(terms, assertions.iter().copied());
    branches::join_branches(terms, &mut formulas);
    let asserted = formulas.clone();
    for round in 0..MAX_ROUNDS {
        budget.spend(formulas.len())?;
        let mut candidates = asserted_equations(terms, &formulas, round);
        if round > 0 {
            candidates.extend(local::local_definitions(terms, &formulas, budget)?);
        }
        let definitions = acyclic(terms, candidates, budget)?;
        if definitions.is_empty() && round > 0 {
            break;
        }
        for Definition { variable, term, position } in definitions {
            rewriter.substitute(variable, term);
            defined.push((variable, term));
            position.into_iter().for_each(|position| formulas[position] = Term::TRUE);
        }
        rewriter.forget();
        for formula in &mut formulas {
            *formula = rewriter.rewrite(terms, regexes, *formula, budget)?;
            if *formula == Term::FALSE {
                return Ok(vec![Term::FALSE]);
            }
        }
        formulas = conjuncts(terms, formulas);
        for index in 0..if round == 0 { formulas.len() } else { 0 } {
            formulas.extend(implied::implied_definition(terms, regexes, formulas[index], budget)?);
        }
    }
    let unfolded = choices::run_over_choices(terms, regexes, &formulas, budget)?;
    let mut formulas = unfolded.map_or(formulas, |unfolded| conjuncts(terms, unfolded));
    formulas.extend(bounds::lost_bounds(terms, regexes, &mut rewriter, &asserted, &formulas, budget)?);
    Ok(formulas)
}

/// The assertions that may define a variable on either side, the best first.
fn asserted_equations(terms: &Terms, formulas: &[Term], round: usize) -> Vec<Definition> {
    let mut candidates = Vec::new();
    for (position, &formula) in formulas.iter().enumerate() {
        let (variable, term) = match (terms.op(formula), terms.args(formula)) {
            (Op::Var(..), _) => (formula, Term::TRUE),
            (Op::Not, &[inner]) => (inner, Term::FALSE),
            (Op::Eq, &[left, right]) if terms.is_var(left) => (left, right),
            (Op::Eq, &[left, right]) => (right, left),
            _ => continue,
        };
        candidates.extend(terms.is_var(variable).then_some(Definition {
            variable,
            term,
            position: Some(position),
        }));
    }
    // A variable that equals two concatenations keeps both: inlining one would spread the variable's
    // length over parts that may be a mere pattern. So they wait while a Boolean definition may hide one.
    let is_concat = |term: Term| terms.op(term) == Op::Concat && !terms.is_ground(term);
    let some_hidden =
        round == 0 && candidates.iter().any(|candidate| matches!(terms.op(candidate.term), Op::And | Op::Or));
    let mut concatenations = TermMap::<usize>::default();
    for candidate in candidates.iter().filter(|candidate| is_concat(candidate.term)) {
        *concatenations.entry(candidate.variable).or_default() += 1;
    }
    candidates.retain(|candidate| {
        !is_concat(candidate.term) || (!some_hidden && concatenations[&candidate.variable] == 1)
    });
    candidates.sort_by_key(|candidate| (!terms.is_ground(candidate.term), !terms.is_var(candidate.term)));
    candidates
}

/// The first definition of each variable, less those that close a cycle.
fn acyclic(terms: &Terms, mut candidates: Vec<Definition>, budget: &Budget) -> Result<Vec<Definition>> {
    let mut chosen = TermMap::default();
    candidates.retain_mut(|Definition { variable, term, position }| {
        if position.is_some() && chosen.contains_key(variable) {
            std::mem::swap(variable, term);
        }
        terms.is_var(*variable) && !chosen.contains_key(variable) && chosen.insert(*variable, *term).is_none()
    });
    cycles::break_cycles(terms, &mut chosen, candidates.iter().map(|candidate| candidate.variable), budget)?;
    candidates.retain(|candidate| chosen.contains_key(&candidate.variable));
    Ok(candidates)
}
