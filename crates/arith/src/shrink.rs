//! Moves an integer solution towards zero. Without this, values forced by bounds that have since been
//! retracted would stay, and the strings built from them would be needlessly long.

use budget::Budget;

use crate::tableau::Place;
use crate::{Arith, Num, Side, Var, VarState};

const PASSES: usize = 3;

/// What a move of one non-basic variable does, counted in its smallest steps that keep all integers.
#[derive(Default)]
struct Move {
    /// The change of the sum of the magnitudes of the caller's variables in one step.
    slope: Num,
    /// The steps until a bound, or until a magnitude stops falling.
    steps: Option<Num>,
}

impl Move {
    fn include(&mut self, state: &VarState, value: &Num, change: &Num) {
        let (side, size) = (Side::Upper.through(change), change.abs());
        let mut stop_within = |distance: Num| {
            let steps = distance.abs().div_euclid(&size);
            if self.steps.as_ref().is_none_or(|old| steps < *old) {
                self.steps = Some(steps);
            }
        };
        if let Some(limit) = state.limit(side) {
            stop_within(limit - value);
        }
        if state.form.is_some() {
            return;
        }
        if side.exceeds(&Num::ZERO, value) {
            stop_within(value.clone());
            self.slope += &-&size;
        } else {
            self.slope += &size;
        }
    }
}

impl Arith {
    pub(crate) fn shrink(&mut self, budget: &Budget) -> budget::Result<()> {
        for _ in 0..PASSES {
            let mut moved = false;
            for var in (0..self.vars.len() as u32).map(Var) {
                let state = self.var(var);
                let idle = state.column.is_empty() && state.value.is_zero();
                if state.place != Place::NonBasic || idle || state.is_fixed() {
                    continue;
                }
                budget.spend(1 + state.column.len())?;
                if let Some(step) = self.descent(var, Side::Lower).or_else(|| self.descent(var, Side::Upper))
                {
                    self.shift(var, &step);
                    moved = true;
                }
            }
            if !moved {
                break;
            }
        }
        Ok(())
    }

    /// A step of `var` to one side that makes the solution smaller.
    fn descent(&self, var: Var, side: Side) -> Option<Num> {
        let state = self.var(var);
        if state.is_at(side) {
            return None;
        }
        let rows = || state.column.iter().map(|&id| self.row(id));
        let size = rows().filter(|row| !row.denominator.is_one()).fold(Num::ONE, |size, row| {
            size.lcm(&row.denominator.div_euclid(&row.denominator.gcd(row.coefficient(var))))
        });
        let unit = if side == Side::Upper { size } else { -&size };
        let mut effect = Move::default();
        effect.include(state, &state.value, &unit);
        for row in rows() {
            if effect.steps.as_ref().is_some_and(Num::is_zero) {
                return None;
            }
            let change = (row.coefficient(var) * &unit).div_euclid(&row.denominator);
            effect.include(self.var(row.basic), &row.sum.div_euclid(&row.denominator), &change);
        }
        effect.steps.filter(|steps| effect.slope.is_negative() && !steps.is_zero()).map(|steps| steps * &unit)
    }
}
