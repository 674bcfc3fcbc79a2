//! Keeps in the arithmetic what the rewriter has moved out of it.
//!
//! A bound on `str.indexof`, `str.to_code` or `str.to_int` is rewritten to a membership. If the number
//! is still used elsewhere, the arithmetic would propose values past the bound, and learn it back one
//! lemma at a time.

use automata::Regexes;
use budget::{Budget, Result};
use terms::{Op, Rewriter, Term, Terms};

/// Those of the `asserted` bounds whose numbers occur in `formulas`, which `rewriter` has made of them.
pub fn lost_bounds(
    terms: &mut Terms,
    regexes: &mut Regexes,
    rewriter: &mut Rewriter,
    asserted: &[Term],
    formulas: &[Term],
    budget: &Budget,
) -> Result<Vec<Term>> {
    let mut bounds = Vec::new();
    for &literal in asserted {
        let atom = if terms.op(literal) == Op::Not { terms.args(literal)[0] } else { literal };
        let (op @ (Op::Le | Op::Eq), &[left, right]) = (terms.op(atom), terms.args(atom)) else { continue };
        let mut sides = [left, right];
        let Some(open) = (0..2).find(|&side| terms.as_int(sides[1 - side]).is_some()) else { continue };
        sides[open] = rewriter.rewrite(terms, regexes, sides[open], budget)?;
        if matches!(terms.op(sides[open]), Op::IndexOf | Op::ToCode | Op::ToInt) {
            let bound = terms.app(op, &sides);
            bounds.push((sides[open], if atom == literal { bound } else { terms.not(bound) }));
        }
    }
    if !bounds.is_empty() {
        let subterms = terms.open_subterms(formulas);
        bounds.retain(|(number, _)| subterms.binary_search(number).is_ok());
    }
    Ok(bounds.into_iter().map(|(_, bound)| bound).collect())
}
