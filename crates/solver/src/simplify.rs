//! Rewrites the assertions and inlines their definitions, until no definition is left.
//!
//! An assertion `x = t` defines `x` if no cycle comes of it. Boolean definitions are inlined like
//! any other, so that the equations under them occur only positively.

use automata::Regexes;
use budget::{Budget, Result};
use terms::{Op, Rewriter, Term, TermMap, Terms};

use crate::fact::conjuncts;
use crate::implied::implied_definition;

/// Each round rewrites the whole query, so a query that yields one definition a round must not go on.
const MAX_ROUNDS: usize = 12;

/// Assertions with the same models as `assertions`, once the variables that are gone have the terms in `defined`.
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
        let definitions = definitions(terms, &formulas, budget)?;
        if definitions.is_empty() && round > 0 {
            break;
        }
        for &(variable, term, position) in &definitions {
            rewriter.substitute(variable, term);
            defined.push((variable, term));
            formulas[position] = Term::TRUE;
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
            formulas.extend(implied_definition(terms, regexes, formulas[index], budget)?);
        }
    }
    Ok(formulas)
}

/// Variables with their terms and the positions of the formulas that say so. They form no cycle.
fn definitions(terms: &Terms, formulas: &[Term], budget: &Budget) -> Result<Vec<(Term, Term, usize)>> {
    budget.spend(formulas.len())?;
    let mut candidates = Vec::new();
    for (position, &formula) in formulas.iter().enumerate() {
        match (terms.op(formula), terms.args(formula)) {
            (Op::Var(..), _) => candidates.push((formula, Term::TRUE, position)),
            (Op::Not, &[inner]) if terms.is_var(inner) => candidates.push((inner, Term::FALSE, position)),
            (Op::Eq, &[left, right]) => candidates.push((left, right, position)),
            _ => {}
        }
    }
    // Constants first, then other variables: they lose nothing when a second definition stays behind.
    let rank = |term: Term| {
        if terms.is_ground(term) {
            0
        } else if terms.is_var(term) {
            1
        } else {
            2
        }
    };
    candidates.sort_by_key(|&(left, right, _)| (rank(left).max(rank(right)), rank(left).min(rank(right))));
    let mut chosen = TermMap::default();
    candidates.retain_mut(|(left, right, _)| {
        let is_free = |term: Term| terms.is_var(term) && !chosen.contains_key(&term);
        if !is_free(*left) {
            std::mem::swap(left, right);
        }
        is_free(*left) && chosen.insert(*left, *right).is_none()
    });
    break_cycles(terms, &mut chosen, candidates.iter().map(|candidate| candidate.0), budget)?;
    candidates.retain(|candidate| chosen.contains_key(&candidate.0));
    Ok(candidates)
}

/// Drops one definition of each cycle that a depth-first walk meets.
fn break_cycles(
    terms: &Terms,
    chosen: &mut TermMap<Term>,
    variables: impl Iterator<Item = Term>,
    budget: &Budget,
) -> Result<()> {
    let mut finished: TermMap<bool> = TermMap::default();
    let mut path: Vec<(Term, usize)> = Vec::new();
    for variable in variables {
        if !finished.contains_key(&variable) {
            finished.insert(variable, false);
            path.push((variable, 0));
        }
        while let Some((term, next)) = path.pop() {
            budget.spend(1)?;
            let below = chosen.get(&term).map_or(terms.args(term), std::slice::from_ref);
            let Some(&child) = below.get(next) else {
                finished.insert(term, true);
                continue;
            };
            path.push((term, next + 1));
            match finished.get(&child) {
                None if !terms.is_ground(child) => {
                    finished.insert(child, false);
                    path.push((child, 0));
                }
                Some(false) => {
                    while let Some((open, _)) = path.pop() {
                        if chosen.remove(&open).is_some() {
                            finished.insert(open, true);
                            break;
                        }
                        finished.remove(&open);
                    }
                }
                _ => {}
            }
        }
    }
    Ok(())
}
