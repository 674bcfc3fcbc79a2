//! From terms to literals and linear expressions. A term is encoded after its arguments, and whole or
//! not at all, so an interrupted encoding can be taken up again.

use std::collections::BTreeMap;

use arith::{Linear, Num};
use budget::Budget;
use smallvec::SmallVec;
use terms::{Op, Sort, Term, Terms};

use super::Search;
use super::circuit::Lits;
use super::sat::Lit;

/// Sums of more variables are not stored: a long chain of additions would take quadratic space.
const STORED_VARIABLES: usize = 8;
/// The budget's units for encoding one term.
const TERM_COST: usize = 8;

/// The arguments that the search interprets; none for an opaque term.
pub fn operands(terms: &Terms, term: Term) -> &[Term] {
    let args = terms.args(term);
    match terms.op(term) {
        Op::Not | Op::And | Op::Or | Op::Ite | Op::Le | Op::Add | Op::Mul | Op::Div | Op::Mod | Op::Abs => {
            args
        }
        Op::Eq if matches!(terms.sort(args[0]), Sort::Bool | Sort::Int) => args,
        _ => &[],
    }
}

impl Search {
    /// Encodes the waiting assertions, with no literals for their outermost connectives.
    pub(super) fn encode_assertions(&mut self, terms: &Terms, budget: &Budget) -> budget::Result<()> {
        while let Some(&(term, positive)) = self.unasserted.last() {
            budget.spend(1)?;
            let (args, mut conjuncts) = (operands(terms, term), &[][..]);
            match terms.op(term) {
                _ if self.asserted.contains(&(term, positive)) => {}
                Op::Not => conjuncts = args,
                op @ (Op::And | Op::Or) if (op == Op::And) == positive => conjuncts = args,
                Op::And | Op::Or => {
                    let signed = |&arg| Ok(self.literal(terms, arg, budget)? ^ !positive);
                    let clause = args.iter().map(signed).collect::<budget::Result<Lits>>()?;
                    self.circuit.clause(&clause);
                }
                Op::Eq if positive && args.first().is_some_and(|&arg| terms.sort(arg) == Sort::Int) => {
                    self.encode(terms, args, budget)?;
                    let [left, right] = self.linear_pair(terms, args, budget)?;
                    self.circuit.equate_unless(&[], &left, &right);
                }
                _ => {
                    let literal = self.literal(terms, term, budget)? ^ !positive;
                    self.circuit.clause(&[literal]);
                }
            }
            self.unasserted.pop();
            self.asserted.insert((term, positive));
            let positive = positive != (terms.op(term) == Op::Not);
            self.unasserted.extend(conjuncts.iter().rev().map(|&conjunct| (conjunct, positive)));
        }
        Ok(())
    }

    pub(super) fn literal(&mut self, terms: &Terms, formula: Term, budget: &Budget) -> budget::Result<Lit> {
        self.encode(terms, &[formula], budget)?;
        Ok(self.literals[&formula])
    }

    fn is_encoded(&self, terms: &Terms, term: Term) -> bool {
        if terms.sort(term) == Sort::Bool {
            self.literals.contains_key(&term)
        } else {
            self.sums.contains_key(&term)
        }
    }

    fn encode(&mut self, terms: &Terms, roots: &[Term], budget: &Budget) -> budget::Result<()> {
        let mut pending: SmallVec<[Term; 16]> = roots.iter().rev().copied().collect();
        while let Some(&term) = pending.last() {
            if self.is_encoded(terms, term) {
                pending.pop();
                continue;
            }
            let (args, waiting) = (operands(terms, term), pending.len());
            pending.extend(args.iter().rev().copied().filter(|&arg| !self.is_encoded(terms, arg)));
            if pending.len() > waiting {
                continue;
            }
            budget.spend(TERM_COST + args.len())?;
            if terms.sort(term) == Sort::Bool {
                let literal = self.encode_formula(terms, term, budget)?;
                self.literals.insert(term, literal);
            } else {
                let sum = self.encode_integer(terms, term, budget)?;
                budget.spend(sum.iter().flat_map(Linear::terms).map(|term| term.1.cost()).sum())?;
                self.sums.insert(term, sum);
            }
            pending.pop();
        }
        Ok(())
    }

    fn encode_formula(&mut self, terms: &Terms, term: Term, budget: &Budget) -> budget::Result<Lit> {
        let args = operands(terms, term);
        let part = |index: usize| self.literals[&args[index]];
        Ok(match terms.op(term) {
            Op::Bool(value) => self.circuit.constant(value),
            Op::Not => !part(0),
            Op::And => self.circuit.and((0..args.len()).map(part)),
            Op::Or => !self.circuit.and((0..args.len()).map(|index| !part(index))),
            Op::Ite => self.circuit.ite(part(0), part(1), part(2)),
            _ if args.is_empty() => self.circuit.sat.literal(false),
            Op::Eq if terms.sort(args[0]) == Sort::Bool => self.circuit.ite(part(0), part(1), !part(1)),
            op => {
                let [left, right] = self.linear_pair(terms, args, budget)?;
                if op == Op::Le { self.circuit.le(&left, &right) } else { self.circuit.eq(&left, &right) }
            }
        })
    }

    /// `None` for a sum, or a multiple of one, that is too long to store.
    fn encode_integer(
        &mut self,
        terms: &Terms,
        term: Term,
        budget: &Budget,
    ) -> budget::Result<Option<Linear>> {
        let args = operands(terms, term);
        Ok(Some(match terms.op(term) {
            Op::Add => {
                let parts = args.iter().map(|arg| Some((&Num::ONE, self.sums[arg].as_ref()?)));
                let sum = parts.collect::<Option<SmallVec<[_; 4]>>>().map(Linear::sum);
                return Ok(sum.filter(|sum| sum.terms().len() <= STORED_VARIABLES));
            }
            Op::Mul => {
                let (factor, unknowns) = self.factors(args);
                budget.spend(factor.cost())?;
                if matches!(unknowns[..], [only] if self.sums[&only].is_none()) {
                    return Ok(None);
                }
                let mut product = Linear::from(factor);
                for unknown in unknowns {
                    let next = self.linear(terms, unknown, budget)?;
                    product = self.products.multiply(&mut self.circuit, &product, &next);
                }
                product
            }
            Op::Ite => {
                let [then, otherwise] = self.linear_pair(terms, &args[1..], budget)?;
                self.choose(self.literals[&args[0]], then, otherwise)
            }
            Op::Abs => {
                let inner = self.linear(terms, args[0], budget)?;
                let (negated, zero) = (inner.times(&Num::MINUS_ONE), Linear::default());
                let test = self.circuit.le(&zero, &inner);
                self.choose(test, inner, negated)
            }
            op @ (Op::Div | Op::Mod) => {
                let operands = self.linear_pair(terms, args, budget)?;
                let results = self.divisions.divide(&mut self.circuit, &mut self.products, operands);
                results[usize::from(op == Op::Mod)].clone()
            }
            _ => terms.as_int(term).map_or_else(|| self.circuit.integer(), |value| Num::from(value).into()),
        }))
    }

    fn choose(&mut self, test: Lit, then: Linear, otherwise: Linear) -> Linear {
        if let Some(value) = self.circuit.sat.settled(test) {
            return if value { then } else { otherwise };
        }
        let result = self.circuit.integer();
        self.circuit.equate_unless(&[!test], &result, &then);
        self.circuit.equate_unless(&[test], &result, &otherwise);
        // When the branches differ by a constant, the result lies between them whatever the test says.
        if let Some(gap) = then.minus(&otherwise).as_constant() {
            let (low, high) = if gap.is_negative() { (&then, &otherwise) } else { (&otherwise, &then) };
            for between in [self.circuit.le(low, &result), self.circuit.le(&result, high)] {
                self.circuit.clause(&[between]);
            }
        }
        result
    }

    /// The product of the constant factors, and the other factors.
    fn factors(&self, args: &[Term]) -> (Num, SmallVec<[Term; 2]>) {
        let (mut product, mut unknowns) = (Num::ONE, SmallVec::new());
        for arg in args {
            match self.sums[arg].as_ref().and_then(Linear::as_constant) {
                Some(constant) => product = product * constant,
                None => unknowns.push(*arg),
            }
        }
        (product, unknowns)
    }

    fn linear_pair(&self, terms: &Terms, args: &[Term], budget: &Budget) -> budget::Result<[Linear; 2]> {
        Ok([self.linear(terms, args[0], budget)?, self.linear(terms, args[1], budget)?])
    }

    /// The expression of an encoded term. Weights flow down from the newest term, so a shared term is
    /// visited once.
    fn linear(&self, terms: &Terms, root: Term, budget: &Budget) -> budget::Result<Linear> {
        if let Some(stored) = &self.sums[&root] {
            return Ok(stored.clone());
        }
        let (mut weights, mut parts) = (BTreeMap::from([(root, Num::ONE)]), Vec::new());
        while let Some((term, weight)) = weights.pop_last() {
            budget.spend(TERM_COST * weight.cost())?;
            if let Some(stored) = &self.sums[&term] {
                parts.push((weight, stored));
            } else if terms.op(term) == Op::Add {
                terms.args(term).iter().for_each(|&arg| *weights.entry(arg).or_default() += &weight);
            } else {
                let (factor, unknowns) = self.factors(terms.args(term));
                *weights.entry(unknowns[0]).or_default() += &(factor * &weight);
            }
        }
        Ok(Linear::sum(parts.iter().map(|(weight, part)| (weight, *part))))
    }
}
