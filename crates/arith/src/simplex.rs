//! The rational check: the simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
//! DPLL(T)". It prefers sparse pivots, and falls back on Bland's rule, which cannot cycle.

use std::cmp::Reverse;

use budget::Budget;

use crate::tableau::{Place, Row};
use crate::{Arith, Num, Reason, Side, Var};

/// Repairs allowed in one check beyond two a row, before Bland's rule takes over.
const FREE_REPAIRS: usize = 50;
/// Longer columns are not searched for a repair without a pivot.
const SHORT_COLUMN: usize = 16;

impl Arith {
    /// Finds rational values within all bounds, or a conflict. It may be interrupted and called again.
    pub fn check(&mut self, budget: &Budget) -> budget::Result<Option<Vec<Reason>>> {
        let mut repairs = 0;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            let broken = match self.var(basic).place {
                Place::Basic(id) => self.broken(self.row(id), &self.row(id).sum).map(|found| (id, found)),
                _ => None,
            };
            let Some((id, (side, limit))) = broken else {
                self.suspects.pop();
                self.var_mut(basic).suspect = false;
                continue;
            };
            let (row, limit) = (self.row(id), limit.clone());
            budget.spend(row.entries.len() + 1)?;
            repairs += 1;
            let bland = repairs > FREE_REPAIRS + 2 * self.rows.len();
            if !bland && let Some((var, step)) = self.harmless_repair(row, &limit) {
                self.shift(var, &step);
            } else if let Some(entering) = self.entering(row, side, bland) {
                budget.spend(self.pivot(id, entering, limit) / 2)?;
            } else {
                let blocked = row.entries.iter().map(|(var, factor)| (*var, side.opposite().through(factor)));
                let bounds = blocked.chain([(basic, side)]);
                return Ok(Some(bounds.filter_map(|(var, side)| self.var(var).reason(side)).collect()));
            }
        }
        Ok(None)
    }

    /// The limit that the row's basic variable would break if the row had this sum.
    pub(crate) fn broken(&self, row: &Row, sum: &Num) -> Option<(Side, &Num)> {
        let state = self.var(row.basic);
        state.broken_side(sum, &row.denominator).and_then(|side| Some((side, state.limit(side)?)))
    }

    /// A whole step of one non-basic variable that brings the row to `target` and breaks no sound row.
    /// It saves a pivot, and keeps a chain of inequalities from filling the tableau.
    fn harmless_repair(&self, row: &Row, target: &Num) -> Option<(Var, Num)> {
        let gap = target * &row.denominator - &row.sum;
        row.entries.iter().rev().find_map(|(var, coefficient)| {
            let state = self.var(*var);
            if state.column.len() > SHORT_COLUMN || state.is_fixed() || !coefficient.divides(&gap) {
                return None;
            }
            let step = gap.div_euclid(coefficient);
            let harmless = state.broken_side(&(&state.value + &step), &Num::ONE).is_none()
                && state.column.iter().map(|&id| self.row(id)).all(|other| {
                    self.broken(other, &(other.coefficient(*var) * &step + &other.sum)).is_none()
                        || self.broken(other, &other.sum).is_some()
                });
            harmless.then_some((*var, step))
        })
    }

    /// A variable with room to move the row back from the side that it breaks.
    fn entering(&self, row: &Row, broken: Side, bland: bool) -> Option<Var> {
        let mut movable = row
            .entries
            .iter()
            .filter(|(var, factor)| !self.var(*var).is_at(broken.opposite().through(factor)));
        if bland { movable.next().map(|entry| entry.0) } else { self.cheapest(movable) }
    }

    /// The entry whose pivot brings in no denominator, and touches the fewest rows.
    pub(crate) fn cheapest<'a>(&self, entries: impl Iterator<Item = &'a (Var, Num)>) -> Option<Var> {
        entries
            .min_by_key(|(var, factor)| (factor.bits() > 1, self.var(*var).column.len()))
            .map(|entry| entry.0)
    }
}
