//! The rule `equal`, and the classes of strings that are equal if a clause is false.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::error::{invalid, require};
use crate::term::{Op, Sort, Term, Terms};

/// A forest in which each term points to a lesser one.
#[derive(Default)]
pub struct Classes {
    parents: FxHashMap<Term, Term>,
}

/// The sides of an equation of strings that is not negated.
pub fn sides(terms: &Terms, literal: Term) -> Option<(Term, Term)> {
    match (terms.op(literal), terms.args(literal)) {
        (Op::Equal, &[left, right]) if !literal.is_negated() && terms.sort(left) == Sort::String => {
            Some((left, right))
        }
        _ => None,
    }
}

impl Classes {
    pub fn new(terms: &Terms, clause: &[Term]) -> Self {
        let mut classes = Self::default();
        for (left, right) in clause.iter().filter_map(|&literal| sides(terms, !literal)) {
            let (left, right) = (classes.root(left), classes.root(right));
            if left != right {
                classes.parents.insert(left.max(right), left.min(right));
            }
        }
        classes
    }

    pub fn root(&mut self, mut term: Term) -> Term {
        while let Some(&parent) = self.parents.get(&term) {
            let next = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(term, next);
            term = next;
        }
        term
    }
}

/// The first literal is an equation of strings. Its sides are equal by the negated equations, or are one
/// function on arguments that are.
pub fn equal(terms: &Terms, clause: &[Term]) -> Result<()> {
    let Some((left, right)) = clause.first().and_then(|&first| sides(terms, first)) else {
        return invalid("the first literal is no equation of strings");
    };
    let mut classes = Classes::new(terms, clause);
    let mut same = |left, right| classes.root(left) == classes.root(right);
    let follows = same(left, right)
        || (terms.op(left) == terms.op(right)
            && terms.args(left).iter().zip(terms.args(right)).all(|(&left, &right)| same(left, right)));
    require(follows, "the equation does not follow")
}
