//! Rewrites the assertions and inlines their definitions, until no definition is left.
//!
//! An assertion `x = t` defines `x` if no cycle comes of it, and so does an equation in a branch
//! outside of which `x` does not occur. Boolean definitions are inlined like any other, so that the
//! equations under them occur only positively.

mod cycles;
mod local;

use std::cmp::Reverse;

use automata::Regexes;
use budget::{Budget, Result};
use terms::{Op, Rewriter, Sort, Term, TermMap, Terms};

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
    }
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
    // Of two concatenations, the one that is not inlined should be the one most like a pattern. So
    // they wait while a Boolean definition may hide one, and the one with more constant text wins.
    let hides_equations = |candidate: &Definition| terms.op(candidate.term) == Op::And;
    if round == 0 && candidates.iter().any(hides_equations) {
        candidates
            .retain(|candidate| terms.op(candidate.term) != Op::Concat || terms.is_ground(candidate.term));
    }
    candidates.sort_by_cached_key(|&Definition { term, .. }| {
        let words = terms
            .args(term)
            .iter()
            .filter(|_| terms.sort(term) == Sort::String)
            .filter_map(|&arg| terms.as_word(arg));
        (!terms.is_ground(term), !terms.is_var(term), Reverse(words.map(|word| word.len()).sum::<usize>()))
    });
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
