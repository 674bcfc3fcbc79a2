//! The congruences that make the basic variables integers, in triangular form.
//!
//! Non-basic variables are integers, so a row with a denominator asks that its sum, after the
//! non-basic variables have taken whole steps, be a multiple of that denominator. Integer row
//! operations bring these congruences to Hermite's form. That decides whether the equalities have an
//! integer solution, gives one near the current point, and gives the forms to split on ("cuts from
//! proofs": Dillig, Dillig and Aiken). Each congruence follows from the definitions and the constants
//! alone, so it holds whatever bounds are retracted.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use budget::Budget;
use rustc_hash::FxBuildHasher;

use crate::forms::Form;
use crate::tableau::Row;
use crate::{Arith, Linear, Num, Reason, Side, Var};

/// Before one split in this many the movable columns are shuffled, which makes every other cut. In one
/// fixed order the cuts can creep along a thin region for ever, and never cross it.
const SHUFFLE_PERIOD: u64 = 4;

/// Each congruence says that a linear expression in the steps is a multiple of `modulus`. Its
/// variables are positions in `columns`, and its numbers are reduced.
pub(crate) struct Lattice {
    modulus: Num,
    /// The non-basic variables: as a rule first those with room on both sides, and always last the fixed ones.
    columns: Vec<Var>,
    /// By their first position, whose coefficient divides the modulus.
    congruences: BTreeMap<Var, Linear>,
}

impl Lattice {
    fn combine(&self, parts: &[(&Num, &Linear)]) -> Linear {
        let mut sum = Linear::sum(parts.iter().copied());
        sum.constant = sum.constant.rem_euclid(&self.modulus);
        sum.terms.retain(|term| {
            term.1 = term.1.rem_euclid(&self.modulus);
            !term.1.is_zero()
        });
        sum
    }

    /// Adds a congruence, and returns what is left of it on the columns from `movable` on.
    fn insert(&mut self, mut new: Linear, movable: usize, budget: &Budget) -> budget::Result<Linear> {
        while let Some((position, lead)) = new.terms.first().filter(|term| term.0.index() < movable).cloned()
        {
            let trivial = || Linear::new([(position, self.modulus.clone())], Num::ZERO);
            let old = self.congruences.remove(&position).unwrap_or_else(trivial);
            budget.spend(2 * (old.terms.len() + new.terms.len()) * self.modulus.cost())?;
            let [divisor, of_old, of_new] = old.terms[0].1.bezout(&lead);
            self.congruences.insert(position, self.combine(&[(&of_old, &old), (&of_new, &new)]));
            let (of_old, of_new) = (-&lead.div_euclid(&divisor), old.terms[0].1.div_euclid(&divisor));
            new = self.combine(&[(&of_old, &old), (&of_new, &new)]);
        }
        Ok(new)
    }
}

impl Arith {
    /// The congruences of the rows, or the fixed variables' bounds that leave them no solution.
    pub(crate) fn lattice(
        &self,
        rows: &[&Row],
        budget: &Budget,
    ) -> budget::Result<Result<Lattice, Vec<Reason>>> {
        let shuffled = self.splits % SHUFFLE_PERIOD == SHUFFLE_PERIOD - 1;
        let rank = |var: Var| {
            let state = self.var(var);
            let blocked = u8::from(state.is_at(Side::Lower)) + u8::from(state.is_at(Side::Upper));
            if shuffled && blocked < 2 {
                (0, FxBuildHasher.hash_one((var, self.splits)), var)
            } else {
                (blocked, 0, var)
            }
        };
        let mut ranks: Vec<_> = rows.iter().flat_map(|row| &row.entries).map(|entry| rank(entry.0)).collect();
        budget.spend(ranks.len())?;
        ranks.sort_unstable();
        ranks.dedup();
        let movable = ranks.partition_point(|rank| rank.0 < 2);
        let mut lattice = Lattice {
            modulus: rows.iter().fold(Num::ONE, |modulus, row| modulus.lcm(&row.denominator)),
            columns: ranks.iter().map(|rank| rank.2).collect(),
            congruences: BTreeMap::new(),
        };
        for row in rows {
            let position = |var| Var(ranks.partition_point(|&other| other < rank(var)) as u32);
            let terms = row.entries.iter().map(|(var, factor)| (position(*var), factor.clone()));
            let scale = lattice.modulus.div_euclid(&row.denominator);
            let congruence = lattice.combine(&[(&scale, &Linear::new(terms, row.sum.clone()))]);
            let rest = lattice.insert(congruence, movable, budget)?;
            if !rest.constant.is_zero() {
                let fixed = rest.terms.iter().map(|term| self.var(lattice.columns[term.0.index()]));
                let reasons = fixed.flat_map(|state| [state.reason(Side::Lower), state.reason(Side::Upper)]);
                return Ok(Err(reasons.flatten().collect()));
            }
        }
        Ok(Ok(lattice))
    }

    /// Short steps, each away from its variable's bound, after which every variable is an integer.
    pub(crate) fn steps_onto(&self, lattice: &Lattice) -> Vec<(Var, Num)> {
        let mut steps = vec![Num::ZERO; lattice.columns.len()];
        for (position, congruence) in lattice.congruences.iter().rev() {
            let (lead, later) = (&congruence.terms[0].1, congruence.terms[1..].iter());
            let rest = later
                .fold(congruence.constant.clone(), |sum, term| sum + &(&term.1 * &steps[term.0.index()]));
            let period = lattice.modulus.div_euclid(lead);
            let up = (-&rest).div_euclid(lead).rem_euclid(&period);
            let (down, state) = (&up - &period, self.var(lattice.columns[position.index()]));
            let go_down = state.is_at(Side::Upper) || !state.is_at(Side::Lower) && down.abs() < up;
            steps[position.index()] = if go_down && !up.is_zero() { down } else { up };
        }
        lattice.columns.iter().copied().zip(steps).filter(|step| !step.1.is_zero()).collect()
    }

    /// A form that must be an integer and is not, over as few movable variables as there can be. If
    /// they all stand at bounds, a split on it implies Gomory's mixed-integer cut.
    pub(crate) fn fractional_form(&self, lattice: &Lattice) -> Option<Form> {
        let congruence = lattice.congruences.values().rfind(|congruence| !congruence.constant.is_zero())?;
        let missing = &lattice.modulus - &congruence.constant;
        let (mut terms, mut constant) = (Vec::new(), congruence.constant.clone());
        for (position, residue) in &congruence.terms {
            let var = lattice.columns[position.index()];
            let (state, negative) = (self.var(var), residue - &lattice.modulus);
            let keep = match (state.is_at(Side::Lower), state.is_at(Side::Upper)) {
                (true, false) => *residue <= missing,
                (false, true) => negative.abs() > missing,
                _ => *residue <= negative.abs(),
            };
            let coefficient = if keep { residue.clone() } else { negative };
            constant = constant - &(&coefficient * &state.value);
            terms.push((var, coefficient));
        }
        let Form { mut numerator, divisor } = self.expand(&Linear::new(terms, constant));
        let divisor = divisor * &lattice.modulus;
        if numerator.terms.first()?.1.is_negative() {
            numerator = numerator.times(&Num::MINUS_ONE);
        }
        numerator.constant = numerator.constant.rem_euclid(&divisor);
        let common = numerator.content(numerator.constant.gcd(&divisor));
        numerator.divide(&common);
        Some(Form { numerator, divisor: divisor.div_euclid(&common) })
    }
}
