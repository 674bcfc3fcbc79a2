//! Shorthands for building terms. They drop units and double negations, and rewrite nothing else.

use automata::pattern::Transform;
use automata::{Nfa, Transducer};
use budget::{Budget, Result};
use smallvec::SmallVec;

use crate::{Int, Op, Term, Terms};

impl Terms {
    pub fn bool(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn text(&mut self, text: &str) -> Term {
        self.word(&automata::chars(text))
    }

    pub fn not(&mut self, term: Term) -> Term {
        match self.op(term) {
            Op::Bool(value) => self.bool(!value),
            Op::Not => self.args(term)[0],
            _ => self.app(Op::Not, &[term]),
        }
    }

    pub fn and(&mut self, parts: &[Term]) -> Term {
        if parts.contains(&Term::FALSE) { Term::FALSE } else { self.without_unit(Op::And, Term::TRUE, parts) }
    }

    pub fn or(&mut self, parts: &[Term]) -> Term {
        if parts.contains(&Term::TRUE) { Term::TRUE } else { self.without_unit(Op::Or, Term::FALSE, parts) }
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    pub fn ite(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        self.app(Op::Ite, &[test, then, otherwise])
    }

    pub fn eq(&mut self, left: Term, right: Term) -> Term {
        self.app(Op::Eq, &[left, right])
    }

    pub fn le(&mut self, left: Term, right: Term) -> Term {
        self.app(Op::Le, &[left, right])
    }

    pub fn lt(&mut self, left: Term, right: Term) -> Term {
        let opposite = self.le(right, left);
        self.not(opposite)
    }

    pub fn add(&mut self, parts: &[Term]) -> Term {
        let zero = self.int(0);
        self.without_unit(Op::Add, zero, parts)
    }

    pub fn scale(&mut self, factor: impl Into<Int>, term: Term) -> Term {
        let factor = factor.into();
        if let Some(value) = self.as_int(term) {
            return self.int(factor * value);
        }
        if factor.is_one() {
            return term;
        }
        let factor = self.int(factor);
        self.app(Op::Mul, &[factor, term])
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Term {
        let negated = self.scale(-1, right);
        self.add(&[left, negated])
    }

    pub fn concat(&mut self, parts: &[Term]) -> Term {
        let empty = self.word(&[]);
        self.without_unit(Op::Concat, empty, parts)
    }

    pub fn length(&mut self, string: Term) -> Term {
        self.app(Op::Len, &[string])
    }

    pub fn re_all(&mut self) -> Term {
        let any = self.app(Op::ReAllChar, &[]);
        self.app(Op::ReLoop(0, None), &[any])
    }

    /// Says that `nfa` accepts `string`.
    pub fn accepted_by(&mut self, nfa: &Nfa, string: Term, budget: &Budget) -> Result<Term> {
        let indicator = Transducer::indicator(&nfa.reduced(budget)?, budget)?;
        let (written, one) = (self.transform(Transform::Machine(indicator), &[string]), self.text("1"));
        Ok(self.eq(written, one))
    }

    /// Says that `string` has no letter past the alphabet, in a way that the automata can see.
    pub fn within_alphabet(&mut self, string: Term) -> Term {
        // A range that ends with the last letter would take in all later ones.
        let last = self.alphabet().last();
        let [first, last_but_one, last] = [0, last - 1, last].map(|letter| self.word(&[letter]));
        let parts = [self.app(Op::ReRange, &[first, last_but_one]), self.app(Op::ToRe, &[last])];
        let letter = self.app(Op::ReUnion, &parts);
        let words = self.app(Op::ReLoop(0, None), &[letter]);
        self.app(Op::InRe, &[string, words])
    }

    fn without_unit(&mut self, op: Op, unit: Term, parts: &[Term]) -> Term {
        let parts: SmallVec<[Term; 8]> = parts.iter().copied().filter(|&part| part != unit).collect();
        match parts[..] {
            [] => unit,
            [only] => only,
            _ => self.app(op, &parts),
        }
    }
}
