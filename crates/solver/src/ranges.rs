//! Formulas that put an integer term into a set.

use automata::{CharSet, Progression};
use terms::{Op, Term, Terms};

/// `min ≤ value ≤ max`.
pub fn within(terms: &mut Terms, value: Term, min: u64, max: Option<u64>) -> Term {
    let low = terms.int(min);
    let above = terms.le(low, value);
    let Some(max) = max else { return above };
    let high = terms.int(max);
    let below = terms.le(value, high);
    terms.and(&[above, below])
}

pub fn in_progressions(terms: &mut Terms, value: Term, progressions: &[Progression]) -> Term {
    let mut cases = Vec::new();
    for &Progression { first, step, last } in progressions {
        let mut case = vec![within(terms, value, first, last)];
        if step > 1 {
            let (divisor, wanted) = (terms.int(step), terms.int(first % step));
            let remainder = terms.app(Op::Mod, &[value, divisor]);
            case.push(terms.eq(remainder, wanted));
        }
        cases.push(terms.and(&case));
    }
    terms.or(&cases)
}

pub fn in_set(terms: &mut Terms, code: Term, set: CharSet) -> Term {
    let cases: Vec<Term> = set
        .ranges()
        .into_iter()
        .map(|(low, high)| within(terms, code, low.into(), Some(high.into())))
        .collect();
    terms.or(&cases)
}
