//! From a rational solution to an integer one, a conflict, or a case split.

use budget::Budget;

use crate::lattice::Lattice;
use crate::tableau::{Place, Row};
use crate::{Arith, Bound, Num, Reason, Side, Var};

/// One split in this many is on a form from the lattice, the others on a variable.
const CUT_PERIOD: u64 = 2;
/// A cut's coefficients may be this many bits longer than the caller's. Without a limit, each cut
/// would feed longer numbers to the next.
const CUT_EXTRA_BITS: usize = 6;

#[derive(Debug)]
pub enum Integers {
    /// Every variable is an integer within its bounds.
    Solved,
    Conflict(Vec<Reason>),
    /// The current values break this bound and its negation. Assert one of them, preferably this.
    Split(Bound),
}

impl Arith {
    /// Call it after a `check` that found no conflict.
    pub fn check_integers(&mut self, budget: &Budget) -> budget::Result<Integers> {
        budget.spend(self.rows.len() / 4)?;
        if self.fractional().next().is_some() {
            self.pivot_out_equalities(budget)?;
        }
        let Some(least_tried) = self.fractional().min_by_key(|&var| self.var(var).branches) else {
            self.shrink(budget)?;
            debug_assert!(self.is_solved());
            return Ok(Integers::Solved);
        };
        let lattice = match self.lattice(&self.divided_rows().collect::<Vec<_>>(), budget)? {
            Ok(lattice) => lattice,
            Err(conflict) => return Ok(Integers::Conflict(conflict)),
        };
        if self.try_steps(&self.steps_onto(&lattice)) {
            self.shrink(budget)?;
            debug_assert!(self.is_solved());
            return Ok(Integers::Solved);
        }
        self.splits += 1;
        let cut = if self.splits.is_multiple_of(CUT_PERIOD) { self.cut(&lattice) } else { None };
        let var = cut.unwrap_or(least_tried);
        self.var_mut(var).branches += 1;
        let below = Bound { var, side: Side::Upper, limit: self.value(var) };
        Ok(Integers::Split(if below.limit.is_negative() { below.negated() } else { below }))
    }

    fn is_solved(&self) -> bool {
        let mut rows = self.rows.iter().filter(|row| !row.entries.is_empty());
        self.fractional().next().is_none() && rows.all(|row| self.broken(row, &row.sum).is_none())
    }

    /// Only the caller's variables count: the forms are integers whenever they are.
    fn divided_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| !row.denominator.is_one() && self.var(row.basic).form.is_none())
    }

    fn fractional(&self) -> impl Iterator<Item = Var> {
        self.divided_rows().filter(|row| !row.denominator.divides(&row.sum)).map(|row| row.basic)
    }

    /// Makes the fixed variables non-basic, for the congruences see no other equality. No value changes.
    fn pivot_out_equalities(&mut self, budget: &Budget) -> budget::Result<()> {
        for index in 0..self.rows.len() {
            let (row, basic) = (&self.rows[index], self.rows[index].basic);
            let movable = row.entries.iter().filter(|entry| !self.var(entry.0).is_fixed());
            if self.var(basic).is_fixed()
                && let Place::Basic(id) = self.var(basic).place
                && let Some(entering) = self.cheapest(movable)
            {
                budget.spend(self.pivot(id, entering, self.value(basic)) / 2)?;
            }
        }
        Ok(())
    }

    /// Takes the steps if all bounds hold after them.
    fn try_steps(&mut self, steps: &[(Var, Num)]) -> bool {
        steps.iter().for_each(|(var, step)| self.shift(*var, step));
        let sound = steps.iter().map(|step| self.var(step.0)).all(|state| {
            state.broken_side(&state.value, &Num::ONE).is_none()
                && state.column.iter().all(|&id| self.broken(self.row(id), &self.row(id).sum).is_none())
        });
        if !sound {
            steps.iter().for_each(|(var, step)| self.shift(*var, &-step));
        }
        sound
    }

    fn cut(&mut self, lattice: &Lattice) -> Option<Var> {
        let form = self.fractional_form(lattice)?;
        if form.numerator.longest_coefficient() > self.forms.longest_coefficient + CUT_EXTRA_BITS {
            return None;
        }
        let var = self.name(form);
        if self.var(var).place == Place::Dormant {
            self.wake(var);
        }
        Some(var)
    }
}
