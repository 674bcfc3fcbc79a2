//! Rules for the connectives and `ite`.

use super::Rules;
use super::SPLICE_LIMIT;
use super::pieces::Pieces;
use crate::{Op, Sort, Term};

impl Rules<'_> {
    pub fn junction(&mut self, op: Op, args: &[Term]) -> Term {
        let (unit, zero) = if op == Op::And { (Term::TRUE, Term::FALSE) } else { (Term::FALSE, Term::TRUE) };
        let mut parts = self.spliced(op, args);
        parts.retain(|part| *part != unit);
        parts.sort_unstable();
        parts.dedup();
        let contradicted = |&part: &Term| {
            self.applied(Op::Not, part).is_some_and(|[inner]| parts.binary_search(&inner).is_ok())
        };
        match parts[..] {
            [] => unit,
            [only] => only,
            _ if parts[0] == zero || parts.iter().any(contradicted) => zero,
            _ => self.terms.app(op, &parts),
        }
    }

    /// The operands, with those of nested applications of `op` in their place.
    pub fn spliced(&self, op: Op, args: &[Term]) -> Pieces {
        let mut parts = Pieces::with_capacity(args.len());
        for &arg in args {
            if self.terms.op(arg) == op && self.terms.args(arg).len() <= SPLICE_LIMIT {
                parts.extend_from_slice(self.terms.args(arg));
            } else {
                parts.push(arg);
            }
        }
        parts
    }

    pub fn ite(&mut self, test: Term, then: Term, otherwise: Term) -> Option<Term> {
        if test == Term::TRUE || then == otherwise {
            return Some(then);
        }
        if test == Term::FALSE {
            return Some(otherwise);
        }
        if let Some([opposite]) = self.applied(Op::Not, test) {
            return Some(self.terms.ite(opposite, otherwise, then));
        }
        if let Some([inner, then, _]) = self.applied(Op::Ite, then)
            && inner == test
        {
            return Some(self.terms.ite(test, then, otherwise));
        }
        if let Some([inner, _, otherwise]) = self.applied(Op::Ite, otherwise)
            && inner == test
        {
            return Some(self.terms.ite(test, then, otherwise));
        }
        if self
            .applied(Op::Eq, test)
            .is_some_and(|sides| sides == [then, otherwise] || sides == [otherwise, then])
        {
            return Some(otherwise);
        }
        if self.terms.sort(then) != Sort::Bool {
            return None;
        }
        Some(match (then, otherwise) {
            _ if then == Term::TRUE || then == test => self.terms.or(&[test, otherwise]),
            _ if otherwise == Term::FALSE || otherwise == test => self.terms.and(&[test, then]),
            (_, Term::TRUE) => self.terms.implies(test, then),
            (Term::FALSE, _) => {
                let opposite = self.terms.not(test);
                self.terms.and(&[opposite, otherwise])
            }
            _ => return None,
        })
    }

    pub fn equivalence(&mut self, left: Term, right: Term) -> Option<Term> {
        for (one, other) in [(left, right), (right, left)] {
            match one {
                Term::TRUE => return Some(other),
                Term::FALSE => return Some(self.terms.not(other)),
                _ if self.applied(Op::Not, one) == Some([other]) => return Some(Term::FALSE),
                _ => {}
            }
        }
        let ([left], [right]) = (self.applied(Op::Not, left)?, self.applied(Op::Not, right)?);
        Some(self.terms.eq(left, right))
    }

    /// The test and the branches of an `ite` that has a constant branch.
    pub fn constant_choice(&self, term: Term) -> Option<[Term; 3]> {
        self.applied(Op::Ite, term)
            .filter(|&[_, then, otherwise]| self.is_constant(then) || self.is_constant(otherwise))
    }

    /// `f(ite(c, k, t), constants)` is `ite(c, f(k, constants), f(t, constants))`, of which one half is a
    /// constant. Unless `f` is a predicate, both halves must be.
    pub fn lift_ite(&mut self, op: Op, args: &[Term]) -> Option<Term> {
        let at = args
            .iter()
            .position(|&arg| self.terms.op(arg) == Op::Ite && self.terms.sort(arg) == Sort::String)?;
        let [test, then, otherwise] = self.constant_choice(args[at])?;
        let folds = op.sort() == Some(Sort::Bool) || (self.is_constant(then) && self.is_constant(otherwise));
        if !folds || !args.iter().enumerate().all(|(index, &arg)| index == at || self.is_constant(arg)) {
            return None;
        }
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let mut args = Pieces::from_slice(args);
            args[at] = branch;
            self.terms.app(op, &args)
        });
        Some(self.terms.ite(test, then, otherwise))
    }
}
