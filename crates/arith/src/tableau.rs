//! The sparse, fraction-free tableau.
//!
//! A row says how its basic variable changes with the non-basic ones: `denominator · Δbasic` is the
//! sum of `coefficient · Δvariable`. Its `sum` is `denominator · basic` at the current values. So a
//! row needs no constant term, and variables that are fixed for ever can be left out of it.

use std::cmp::{Ordering, Reverse};
use std::mem::take;

use crate::linear::common_divisor;
use crate::{Arith, Linear, Num, Var, VarState};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RowId(u32);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Place {
    #[default]
    NonBasic,
    Basic(RowId),
    /// A form without bounds, which has no row until it gets one.
    Dormant,
}

/// An unused row has no entries and the denominator 1.
pub(crate) struct Row {
    pub basic: Var,
    /// Positive.
    pub denominator: Num,
    pub sum: Num,
    /// Sorted by variable; no coefficient is zero.
    pub entries: Vec<(Var, Num)>,
}

impl Row {
    fn unused(basic: Var) -> Row {
        Row { basic, denominator: Num::ONE, sum: Num::ZERO, entries: Vec::new() }
    }

    pub fn coefficient(&self, var: Var) -> &Num {
        &self.entries[self.entries.partition_point(|entry| entry.0 < var)].1
    }

    fn reduce(&mut self) {
        if self.denominator.is_one() {
            return;
        }
        let divisor = common_divisor(self.sum.gcd(&self.denominator), &self.entries);
        if !divisor.is_one() {
            let coefficients = self.entries.iter_mut().map(|entry| &mut entry.1);
            for number in coefficients.chain([&mut self.sum, &mut self.denominator]) {
                *number = number.div_euclid(&divisor);
            }
        }
    }
}

impl VarState {
    fn leave(&mut self, row: RowId) {
        if let Some(position) = self.column.iter().rposition(|&other| other == row) {
            self.column.swap_remove(position);
        }
    }
}

impl Arith {
    pub(crate) fn row(&self, id: RowId) -> &Row {
        &self.rows[id.0 as usize]
    }

    fn take_row(&mut self, id: RowId) -> Row {
        let row = &mut self.rows[id.0 as usize];
        std::mem::replace(row, Row::unused(row.basic))
    }

    fn put_row(&mut self, id: RowId, row: Row) {
        self.rows[id.0 as usize] = row;
        self.watch(id);
    }

    /// Records the row's basic variable if it is out of bounds.
    pub(crate) fn watch(&mut self, id: RowId) {
        let row = &self.rows[id.0 as usize];
        let state = &mut self.vars[row.basic.index()];
        if !state.suspect && state.broken_side(&row.sum, &row.denominator).is_some() {
            state.suspect = true;
            self.suspects.push(Reverse(row.basic));
        }
    }

    /// Adds `step` to a non-basic variable.
    pub(crate) fn shift(&mut self, var: Var, step: &Num) {
        self.var_mut(var).value += step;
        for index in 0..self.var(var).column.len() {
            let id = self.var(var).column[index];
            let row = &mut self.rows[id.0 as usize];
            row.sum += &(row.coefficient(var) * step);
            self.watch(id);
        }
    }

    /// Builds the row of a dormant form.
    pub(crate) fn wake(&mut self, basic: Var) {
        let Some(form) = self.form(basic) else { return };
        let row_of = |var| if let Place::Basic(id) = self.var(var).place { Some(self.row(id)) } else { None };
        let rows = form.numerator.terms.iter().filter_map(|term| row_of(term.0));
        let scale = rows.fold(Num::ONE, |scale, row| scale.lcm(&row.denominator));
        let (mut entries, mut sum) = (Vec::new(), &form.numerator.constant * &scale);
        for (var, coefficient) in &form.numerator.terms {
            let factor = coefficient * &scale;
            if let Some(row) = row_of(*var) {
                let factor = factor.div_euclid(&row.denominator);
                sum += &(&factor * &row.sum);
                entries.extend(row.entries.iter().map(|(var, inner)| (*var, &factor * inner)));
            } else {
                sum += &(&factor * &self.var(*var).value);
                entries.push((*var, factor));
            }
        }
        entries.retain(|entry| !self.var(entry.0).constant);
        let entries = Linear::new(entries, Num::ZERO).terms.into_vec();
        let mut row = Row { basic, denominator: scale * &form.divisor, sum, entries };
        row.reduce();
        let id = self.unused_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row::unused(basic));
            RowId(self.rows.len() as u32 - 1)
        });
        for (var, _) in &row.entries {
            self.var_mut(*var).column.push(id);
        }
        self.var_mut(basic).place = Place::Basic(id);
        self.put_row(id, row);
    }

    /// Makes the row's basic variable non-basic at `value`, and `entering` basic. Returns the work done.
    pub(crate) fn pivot(&mut self, id: RowId, entering: Var, value: Num) -> usize {
        let Row { basic: leaving, denominator, sum, mut entries } = self.take_row(id);
        let coefficient = entries.remove(entries.partition_point(|entry| entry.0 < entering)).1;
        let mut sum = sum - &(&coefficient * &self.var(entering).value) - &(&denominator * &value);
        entries.insert(entries.partition_point(|entry| entry.0 < leaving), (leaving, -&denominator));
        entries.retain(|entry| !self.var(entry.0).constant);
        if coefficient.is_positive() {
            for number in entries.iter_mut().map(|entry| &mut entry.1).chain([&mut sum]) {
                *number = -&*number;
            }
        }
        let mut source = Row { basic: entering, denominator: coefficient.abs(), sum, entries };
        source.reduce();

        let state = self.var_mut(leaving);
        (state.value, state.place) = (value, Place::NonBasic);
        if !state.constant {
            state.column.push(id);
        }
        self.var_mut(entering).place = Place::Basic(id);
        let (mut work, mut spare) = (source.entries.len(), Vec::new());
        for other in take(&mut self.var_mut(entering).column) {
            if other != id {
                work += self.substitute(other, &source, &mut spare);
            }
        }
        self.put_row(id, source);
        work
    }

    /// Replaces the basic variable of `source` in another row, or drops that row if nothing needs it.
    fn substitute(&mut self, id: RowId, source: &Row, spare: &mut Vec<(Var, Num)>) -> usize {
        let mut row = self.take_row(id);
        let work = (row.entries.len() + source.entries.len()) * row.sum.cost().max(row.denominator.cost());
        let state = self.var_mut(row.basic);
        if state.form.is_some() && state.limits.iter().all(Option::is_none) {
            state.place = Place::Dormant;
            row.entries.iter().for_each(|entry| self.var_mut(entry.0).leave(id));
            self.unused_rows.push(id);
            return work;
        }
        let coefficient = row.coefficient(source.basic);
        let shared = coefficient.gcd(&source.denominator);
        let (scale, factor) = (source.denominator.div_euclid(&shared), coefficient.div_euclid(&shared));
        let rest = &row.sum - &(coefficient * &self.var(source.basic).value);
        row.sum = rest * &scale + &(&factor * &source.sum);
        row.denominator = row.denominator * &scale;

        let (mut old, mut new) = (&row.entries[..], &source.entries[..]);
        spare.clear();
        spare.reserve(old.len() + new.len());
        loop {
            let order = match (old.first(), new.first()) {
                (Some(left), Some(right)) => left.0.cmp(&right.0),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => break,
            };
            match order {
                Ordering::Less if old[0].0 == source.basic || self.var(old[0].0).constant => {}
                Ordering::Less => spare.push((old[0].0, &old[0].1 * &scale)),
                Ordering::Greater => {
                    self.var_mut(new[0].0).column.push(id);
                    spare.push((new[0].0, &new[0].1 * &factor));
                }
                Ordering::Equal => match &old[0].1 * &scale + &(&new[0].1 * &factor) {
                    total if total.is_zero() => self.var_mut(old[0].0).leave(id),
                    total => spare.push((old[0].0, total)),
                },
            }
            old = &old[usize::from(order.is_le())..];
            new = &new[usize::from(order.is_ge())..];
        }
        std::mem::swap(&mut row.entries, spare);
        row.reduce();
        self.put_row(id, row);
        work
    }
}
