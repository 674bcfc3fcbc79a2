//! Evaluates terms in the last model, from the values of their opaque leaves alone.

use std::convert::Infallible;

use arith::Num;
use smallvec::{SmallVec, smallvec};
use terms::{Int, Model, Op, Sort, Term, Terms};

use super::Search;
use super::encode::operands;

impl Search {
    /// Whether a formula, asserted or not, holds in the last model. An atom never seen is false.
    pub fn holds(&mut self, terms: &Terms, formula: Term) -> bool {
        self.evaluate(terms, formula).is_one()
    }

    /// The value of an integer term in the last model. An opaque term never seen is 0.
    pub fn value(&mut self, terms: &Terms, term: Term) -> Int {
        Int::from(&self.evaluate(terms, term))
    }

    /// Gives `model` the last model's quotients and remainders by zero.
    pub fn record_divisions_by_zero(&self, model: &mut Model) {
        for dividend in self.divisions.divided_by_zero() {
            let results = self.divisions.evaluate(&self.circuit, dividend, &Num::ZERO);
            model.set_divided_by_zero(Int::from(dividend), results.each_ref().map(Int::from));
        }
    }

    /// Operands whose values in the last model are enough to give the term its own.
    pub fn support(&mut self, terms: &Terms, term: Term) -> SmallVec<[Term; 4]> {
        let args = operands(terms, term);
        match terms.op(term) {
            op @ (Op::And | Op::Or) => {
                let decisive = args.iter().find(|&&arg| self.holds(terms, arg) == (op == Op::Or));
                decisive.map_or(args, std::slice::from_ref).into()
            }
            Op::Ite => smallvec![args[0], args[if self.holds(terms, args[0]) { 1 } else { 2 }]],
            _ => args.into(),
        }
    }

    fn evaluate(&mut self, terms: &Terms, root: Term) -> Num {
        let Ok(value) = self.evaluate_paying(terms, root, |_| Ok::<_, Infallible>(()));
        value
    }

    /// Truth values are 0 and 1. `pay` sees each new value, and may stop the evaluation.
    pub(super) fn evaluate_paying<E>(
        &mut self,
        terms: &Terms,
        root: Term,
        pay: impl Fn(&Num) -> Result<(), E>,
    ) -> Result<Num, E> {
        if let Some(known) = self.values.get(&root) {
            return Ok(known.clone());
        }
        let mut pending: SmallVec<[Term; 16]> = smallvec![root];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            if !self.values.contains_key(&term) {
                pending.extend(
                    operands(terms, term).iter().copied().filter(|arg| !self.values.contains_key(arg)),
                );
                if pending.len() > waiting {
                    continue;
                }
                let value = self.apply(terms, term);
                pay(&value)?;
                self.values.insert(term, value);
            }
            pending.pop();
        }
        Ok(self.values[&root].clone())
    }

    fn apply(&self, terms: &Terms, term: Term) -> Num {
        let args = operands(terms, term);
        let arg = |index: usize| &self.values[&args[index]];
        let mut all = (0..args.len()).map(arg);
        let truth = |value: bool| Num::from(i64::from(value));
        match terms.op(term) {
            Op::Bool(value) => truth(value),
            Op::Not => truth(arg(0).is_zero()),
            Op::And => truth(all.all(Num::is_one)),
            Op::Or => truth(all.any(Num::is_one)),
            Op::Ite => arg(if arg(0).is_one() { 1 } else { 2 }).clone(),
            Op::Eq if !args.is_empty() => truth(arg(0) == arg(1)),
            Op::Le => truth(arg(0) <= arg(1)),
            Op::Add => all.fold(Num::ZERO, |sum, part| sum + part),
            Op::Mul => all.fold(Num::ONE, |product, part| product * part),
            Op::Abs => arg(0).abs(),
            op @ (Op::Div | Op::Mod) => {
                self.divisions.evaluate(&self.circuit, arg(0), arg(1))[usize::from(op == Op::Mod)].clone()
            }
            _ if terms.sort(term) == Sort::Bool => {
                truth(self.literals.get(&term).is_some_and(|&literal| self.circuit.sat.value(literal)))
            }
            _ => terms.as_int(term).map(Num::from).unwrap_or_else(|| {
                let stored = self.sums.get(&term).and_then(Option::as_ref);
                stored.map_or(Num::ZERO, |variable| self.circuit.sat.values().evaluate(variable))
            }),
        }
    }
}
