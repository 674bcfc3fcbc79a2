//! Formulas. The only connectives are negation, `and` and `ite`.

use super::{Op, Sort, Term, Terms};
use crate::Result;

impl Terms {
    pub fn and(&mut self, args: &[Term]) -> Result<Term> {
        let mut args = args.to_vec();
        args.retain(|&arg| arg != Term::TRUE);
        args.sort_unstable();
        args.dedup();
        // A formula and its negation are neighbours in the order.
        if args.contains(&Term::FALSE) || args.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(Term::FALSE);
        }
        match args[..] {
            [] => Ok(Term::TRUE),
            [only] => Ok(only),
            _ => self.intern(Op::And, &args, Sort::Bool),
        }
    }

    pub fn or(&mut self, args: &[Term]) -> Result<Term> {
        let negations: Vec<Term> = args.iter().map(|&arg| !arg).collect();
        Ok(!self.and(&negations)?)
    }

    pub fn ite(&mut self, test: Term, then: Term, otherwise: Term) -> Result<Term> {
        if test.is_negated() {
            return self.ite(!test, otherwise, then);
        }
        match (then, otherwise) {
            _ if test == Term::TRUE || then == otherwise => Ok(then),
            (Term::TRUE, _) => self.or(&[test, otherwise]),
            (Term::FALSE, _) => self.and(&[!test, otherwise]),
            (_, Term::TRUE) => self.or(&[!test, then]),
            (_, Term::FALSE) => self.and(&[test, then]),
            _ => self.intern(Op::Ite, &[test, then, otherwise], self.sort(then)),
        }
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Result<Term> {
        match self.sort(left) {
            _ if left == right => Ok(Term::TRUE),
            Sort::Bool => self.ite(left, right, !right),
            // How symbolic executors spell a test: `(= (ite test 1 0) 0)`.
            Sort::Int
                if let (Op::Ite, &[test, then, otherwise]) = (self.op(left), self.args(left))
                    && let [Some(then), Some(otherwise), Some(right)] =
                        [then, otherwise, right].map(|term| self.as_number(term)) =>
            {
                self.ite(test, Term::of_bool(then == right), Term::of_bool(otherwise == right))
            }
            Sort::Int => {
                let both = [self.less_or_equal(left, right)?, self.less_or_equal(right, left)?];
                self.and(&both)
            }
            _ if self.as_word(left).is_some() && self.as_word(right).is_some() => Ok(Term::FALSE),
            _ => self.intern(Op::Equal, &[left.min(right), left.max(right)], Sort::Bool),
        }
    }
}
