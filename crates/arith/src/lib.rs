//! Linear integer arithmetic with explanations. Internal to tinamou.
//!
//! [`Arith`] is the theory half of a CDCL(T) solver. The caller asserts [`Bound`]s, each with a
//! [`Reason`], asks [`Arith::check`] for a rational solution, and asks [`Arith::check_integers`] for
//! an integer one. The caller also makes the case splits that the latter asks for.
//!
//! Every variable is an integer and every bound is too, so there are no strict inequalities and no
//! fractions: a row keeps one denominator.

mod bounds;
mod forms;
mod integers;
mod lattice;
mod linear;
mod num;
mod shrink;
mod simplex;
mod tableau;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use bounds::{Bound, Reason, Side};
pub use forms::Scaled;
pub use integers::Integers;
pub use linear::{Linear, Var};
pub use num::Num;

#[derive(Default)]
pub struct Arith {
    vars: Vec<VarState>,
    rows: Vec<tableau::Row>,
    unused_rows: Vec<tableau::RowId>,
    forms: forms::Forms,
    /// Holds every basic variable that is outside its bounds, and perhaps others.
    suspects: BinaryHeap<Reverse<Var>>,
    trail: Vec<bounds::Undo>,
    /// The length of the trail at each `push`.
    levels: Vec<usize>,
    splits: u64,
}

#[derive(Default)]
struct VarState {
    /// The value of a non-basic variable, always within its bounds. Stale for any other.
    value: Num,
    /// Indexed by [`Side`].
    limits: [Option<bounds::Limit>; 2],
    place: tableau::Place,
    /// The rows in which a non-basic variable occurs; empty for a constant.
    column: Vec<tableau::RowId>,
    /// The index of its definition, if the variable stands for a linear form.
    form: Option<u32>,
    /// Fixed before any `push`, so for ever.
    constant: bool,
    suspect: bool,
    branches: u32,
}

impl Arith {
    /// A new unbounded variable, with the value 0.
    pub fn variable(&mut self) -> Var {
        self.vars.push(VarState::default());
        Var(self.vars.len() as u32 - 1)
    }

    fn var(&self, var: Var) -> &VarState {
        &self.vars[var.index()]
    }

    fn var_mut(&mut self, var: Var) -> &mut VarState {
        &mut self.vars[var.index()]
    }
}
