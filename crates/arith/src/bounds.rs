//! Asserting and retracting bounds. Retracting changes no value, so the next check starts warm.

use crate::tableau::Place;
use crate::{Arith, Num, Var, VarState};

/// The caller's name for an assertion. A conflict is a list of them, which leaves out the
/// assertions made before any `push`.
pub type Reason = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side that a variable moves to when its multiple by `coefficient` moves to this one.
    pub(crate) fn through(self, coefficient: &Num) -> Side {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// Whether `value` lies beyond a limit on this side.
    pub(crate) fn exceeds(self, value: &Num, limit: &Num) -> bool {
        if self == Side::Lower { value < limit } else { value > limit }
    }
}

/// `var ≥ limit` or `var ≤ limit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub var: Var,
    pub side: Side,
    pub limit: Num,
}

impl Bound {
    pub fn negated(&self) -> Bound {
        let step = if self.side == Side::Upper { Num::ONE } else { Num::MINUS_ONE };
        Bound { var: self.var, side: self.side.opposite(), limit: step + &self.limit }
    }
}

pub(crate) struct Limit {
    pub value: Num,
    /// `None` if the limit holds for ever.
    pub reason: Option<Reason>,
}

pub(crate) struct Undo(Var, Side, Option<Limit>);

impl VarState {
    pub(crate) fn limit(&self, side: Side) -> Option<&Num> {
        self.limits[side as usize].as_ref().map(|limit| &limit.value)
    }

    pub(crate) fn reason(&self, side: Side) -> Option<Reason> {
        self.limits[side as usize].as_ref().and_then(|limit| limit.reason)
    }

    /// Whether a non-basic variable has no room on this side.
    pub(crate) fn is_at(&self, side: Side) -> bool {
        self.limit(side) == Some(&self.value)
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.limit(Side::Lower).is_some() && self.limit(Side::Lower) == self.limit(Side::Upper)
    }

    /// The side whose limit the value `sum / denominator` breaks.
    pub(crate) fn broken_side(&self, sum: &Num, denominator: &Num) -> Option<Side> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .find(|&side| self.limit(side).is_some_and(|limit| side.exceeds(sum, &(limit * denominator))))
    }
}

impl Arith {
    /// Adds a bound, or gives the conflict with the variable's opposite bound.
    pub fn assert(&mut self, bound: &Bound, reason: Reason) -> Result<(), Vec<Reason>> {
        let &Bound { var, side, ref limit } = bound;
        let reason = (!self.levels.is_empty()).then_some(reason);
        let state = self.var_mut(var);
        if state.limit(side).is_some_and(|old| !side.exceeds(old, limit)) {
            return Ok(());
        }
        if state.limit(side.opposite()).is_some_and(|opposite| side.exceeds(opposite, limit)) {
            return Err(reason.into_iter().chain(state.reason(side.opposite())).collect());
        }
        let old = state.limits[side as usize].replace(Limit { value: limit.clone(), reason });
        match state.place {
            Place::Dormant => self.wake(var),
            Place::Basic(row) => self.watch(row),
            Place::NonBasic if side.exceeds(&state.value, limit) => {
                let step = limit - &state.value;
                self.shift(var, &step);
            }
            Place::NonBasic => {}
        }
        if reason.is_some() {
            self.trail.push(Undo(var, side, old));
        } else if self.var(var).is_fixed() {
            self.var_mut(var).constant = true;
            self.var_mut(var).column = Vec::new();
        }
        Ok(())
    }

    /// Whether the last solution satisfies the bound.
    pub fn satisfies(&self, bound: &Bound) -> bool {
        !bound.side.exceeds(&self.value(bound.var), &bound.limit)
    }

    pub fn push(&mut self) {
        self.levels.push(self.trail.len());
    }

    /// Retracts the bounds asserted since the last `count` pushes.
    pub fn pop(&mut self, count: usize) {
        let Some(kept) = self.levels.drain(self.levels.len() - count..).next() else { return };
        for Undo(var, side, old) in self.trail.drain(kept..).rev() {
            self.vars[var.index()].limits[side as usize] = old;
        }
    }
}
