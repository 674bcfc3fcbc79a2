//! CDCL(T) over terms: Boolean structure and integer arithmetic.
//!
//! It interprets the connectives, `ite`, equality of truth values and of integers, and all arithmetic.
//! Every other formula is an opaque atom, and every other integer term an opaque variable.

mod circuit;
mod divisions;
mod encode;
mod model;
mod products;
mod sat;
#[cfg(test)]
mod tests;

use arith::{Linear, Num};
use budget::Budget;
use rustc_hash::FxHashSet;
use terms::{Term, TermMap, Terms};

use circuit::Circuit;
use divisions::Divisions;
pub use encode::operands;
use products::Products;
use sat::Lit;

/// The budget's units for looking at one product.
const PRODUCT_COST: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    /// The assumptions that were needed.
    Unsat(Vec<Term>),
}

pub struct Search {
    circuit: Circuit,
    products: Products,
    divisions: Divisions,
    literals: TermMap<Lit>,
    /// The encoded integer terms; `None` for a sum that is too long to store.
    sums: TermMap<Option<Linear>>,
    assertions: Vec<Term>,
    /// Formulas, each with the truth value that it must have.
    asserted: FxHashSet<(Term, bool)>,
    unasserted: Vec<(Term, bool)>,
    /// The terms evaluated in the last model.
    values: TermMap<Num>,
}

impl Search {
    pub fn new() -> Self {
        Self {
            circuit: Circuit::new(),
            products: Products::default(),
            divisions: Divisions::default(),
            literals: TermMap::default(),
            sums: TermMap::default(),
            assertions: Vec::new(),
            asserted: FxHashSet::default(),
            unasserted: Vec::new(),
            values: TermMap::default(),
        }
    }

    /// Adds a formula for good, even if the budget ends: the next call then finishes its encoding.
    /// The last model stays readable until the next `solve`.
    pub fn assert(&mut self, terms: &mut Terms, formula: Term, budget: &Budget) -> budget::Result<()> {
        self.assertions.push(formula);
        self.unasserted.push((formula, true));
        self.encode_assertions(terms, budget)
    }

    /// Looks for a model of the assertions and the assumptions, starting from the last one. If the
    /// budget ends, a later call goes on with what this one has learnt.
    pub fn solve(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        budget: &Budget,
    ) -> budget::Result<Verdict> {
        self.encode_assertions(terms, budget)?;
        let given = assumptions.iter().map(|&formula| self.literal(terms, formula, budget));
        let given = given.collect::<budget::Result<Vec<Lit>>>()?;
        // Two preferences are assumed too, and given up when they take part in a refutation.
        let mut conventional = self.divisions.conventional;
        let (mut radius, mut small_factors) = (Num::from(4), None);
        loop {
            self.values.clear();
            let assumed: Vec<Lit> = given.iter().copied().chain(conventional).chain(small_factors).collect();
            self.circuit.rely_on(&assumed);
            budget.spend(self.products.len() * PRODUCT_COST * radius.cost())?;
            if let Some(core) = self.circuit.sat.solve(&assumed, budget)? {
                let core: FxHashSet<Lit> = core.into_iter().collect();
                let blamed = |literal: Lit| core.contains(&literal) && !given.contains(&literal);
                if small_factors.is_some_and(blamed) {
                    radius = radius * &Num::from(4);
                    small_factors = None;
                } else if conventional.is_some_and(blamed) {
                    conventional = None;
                } else {
                    let needed = assumptions.iter().zip(&given).filter(|(_, literal)| core.contains(literal));
                    return Ok(Verdict::Unsat(needed.map(|(&formula, _)| formula).collect()));
                }
            } else if !self.divisions.refine(&mut self.circuit) {
                if self.products.are_exact(&self.circuit) || self.satisfies_all(terms, assumptions, budget)? {
                    return Ok(Verdict::Sat);
                }
                self.products.refine(&mut self.circuit);
                // Small factors first: within a box the refinement ends, so no model is missed.
                small_factors =
                    small_factors.or_else(|| Some(self.products.within(&mut self.circuit, &radius)));
            }
        }
    }

    /// Whether the last model is one with the true products too.
    fn satisfies_all(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        budget: &Budget,
    ) -> budget::Result<bool> {
        for formula in [&self.assertions, assumptions].concat() {
            // Nested squares can outgrow any memory.
            if self.evaluate_paying(terms, formula, |value| budget.spend(value.cost()))?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn decisions(&self) -> u64 {
        self.circuit.sat.decisions()
    }

    pub fn conflicts(&self) -> u64 {
        self.circuit.sat.conflicts()
    }
}
