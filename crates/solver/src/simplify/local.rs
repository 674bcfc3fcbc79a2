//! Definitions inside a branch: `x = t ∧ φ`, where the conjunction occurs only positively and `x`
//! occurs nowhere else. Then `x` may as well be `t` whether or not the branch is taken.
//!
//! Programs with branches are written so, and inlining turns a chain of choices into one.

use budget::{Budget, Result};
use terms::{Op, Sort, Term, TermMap, Terms};

use super::Definition;

/// What is known of the ways from the assertions down to a term.
#[derive(Clone, Copy)]
struct Position {
    /// The lowest term that all of them pass through; `None` if there is none.
    dominator: Option<Term>,
    /// They pass only through `and` and `or`.
    positive: bool,
}

pub fn local_definitions(terms: &Terms, formulas: &[Term], budget: &Budget) -> Result<Vec<Definition>> {
    if formulas.iter().all(|&formula| terms.op(formula) != Op::Or) {
        return Ok(Vec::new());
    }
    let subterms = terms.open_subterms(formulas);
    let mut positions: TermMap<Position> =
        formulas.iter().map(|&formula| (formula, Position { dominator: None, positive: true })).collect();
    for &term in subterms.iter().rev() {
        let positive = positions[&term].positive && matches!(terms.op(term), Op::And | Op::Or);
        for &arg in terms.args(term).iter().filter(|&&arg| !terms.is_ground(arg)) {
            let mut position = Position { dominator: Some(term), positive };
            if let Some(known) = positions.get(&arg) {
                position = Position {
                    dominator: common_dominator(&positions, known.dominator, term),
                    positive: positive && known.positive,
                };
            }
            budget.spend(2)?;
            positions.insert(arg, position);
        }
    }
    let mut definitions = Vec::new();
    for &branch in subterms.iter().filter(|&&term| terms.op(term) == Op::And && positions[&term].positive) {
        for &part in terms.args(branch) {
            let (Op::Eq, &[left, right]) = (terms.op(part), terms.args(part)) else { continue };
            let is_local = |side: &Term| {
                terms.is_var(*side)
                    && terms.sort(*side) == Sort::String
                    && positions[side].dominator == Some(branch)
            };
            let sides = [(left, right), (right, left)].into_iter().find(|sides| is_local(&sides.0));
            definitions.extend(sides.map(|(variable, term)| Definition { variable, term, position: None }));
        }
    }
    Ok(definitions)
}

/// A far one counts as none, which keeps the analysis linear and only loses definitions.
fn common_dominator(positions: &TermMap<Position>, first: Option<Term>, mut second: Term) -> Option<Term> {
    const MAX_STEPS: usize = 64;
    let mut first = first?;
    for _ in 0..MAX_STEPS {
        if first == second {
            return Some(first);
        }
        // A dominator has a greater id than the terms below it.
        (first, second) = (positions[&first.min(second)].dominator?, first.max(second));
    }
    None
}
