//! A simplex whose conflicts come with their factors (Dutertre and de Moura, *A Fast Linear-Arithmetic
//! Solver for DPLL(T)*).
//!
//! A variable without a row has an integer value within its bounds.

mod ratio;

use std::collections::BTreeSet;

use ratio::{Ratio, common_denominator};
use rustc_hash::FxHashMap;
use verifier::term::{Int, Op, Term, Terms, gcd};
use verifier::{Meter, Result};

/// After so many pivots of one check, Bland's rule makes sure that it ends.
const FREE_PIVOTS: usize = 300;
const LOWER: usize = 0;
const UPPER: usize = 1;

/// Literals that cannot all be true, each with its factor.
pub type Conflict = Vec<(Term, Int)>;
/// Sorted by variable.
type Row = Vec<(usize, Ratio)>;

#[derive(Clone, Copy)]
struct Bound {
    value: Ratio,
    literal: Term,
}

struct Variable {
    form: Term,
    value: Ratio,
    bounds: [Option<Bound>; 2],
    row: Option<Row>,
    /// The variables in whose rows this one occurs.
    users: Vec<usize>,
}

#[derive(Default)]
pub struct Simplex {
    variables: Vec<Variable>,
    numbers: FxHashMap<Term, usize>,
    /// Holds every variable that is outside its bounds.
    suspects: BTreeSet<usize>,
    /// The time of each change to a bound, and the bound before it.
    trail: Vec<(usize, usize, usize, Option<Bound>)>,
}

impl Simplex {
    pub fn variable(&mut self, terms: &Terms, form: Term) -> Result<usize> {
        if let Some(&known) = self.numbers.get(&form) {
            return Ok(known);
        }
        let (mut row, mut value) = (None, Ratio::ZERO);
        if matches!(terms.op(form), Op::Sum(_)) {
            let mut sum = Vec::new();
            for (part, factor) in terms.linear(form).parts {
                let (part, factor) = (self.variable(terms, part)?, Ratio::new(factor, 1)?);
                value = value.plus(factor, self.variables[part].value)?;
                let alone = [(part, Ratio::ONE)];
                sum =
                    add_rows(&sum, factor, self.variables[part].row.as_deref().unwrap_or(&alone), |_, _| {})?;
            }
            let number = self.variables.len();
            sum.iter().for_each(|entry| self.variables[entry.0].users.push(number));
            row = Some(sum);
        }
        self.numbers.insert(form, self.variables.len());
        self.variables.push(Variable { form, value, bounds: [None; 2], row, users: Vec::new() });
        Ok(self.variables.len() - 1)
    }

    /// Whether the comparison holds of the present values.
    pub fn satisfies(&self, terms: &Terms, atom: Term) -> Option<bool> {
        let Op::AtMost(bound) = *terms.op(atom) else { return None };
        Some(self.variables[self.numbers[&terms.args(atom)[0]]].value.floor() <= bound)
    }

    /// The value of an integer term. A part that no comparison mentions is 0.
    pub fn value(&self, terms: &Terms, term: Term) -> Int {
        let linear = terms.linear(term);
        linear.parts.iter().fold(linear.constant, |sum, &(part, factor)| {
            let value = self.numbers.get(&part).map_or(0, |&part| self.variables[part].value.floor());
            sum.saturating_add(factor.saturating_mul(value))
        })
    }

    pub fn assert(&mut self, terms: &Terms, literal: Term, time: usize) -> Result<Option<Conflict>> {
        let Op::AtMost(bound) = *terms.op(literal) else { return Ok(None) };
        let number = self.numbers[&terms.args(literal)[0]];
        let (side, bound) =
            if literal.is_negated() { (LOWER, bound.saturating_add(1)) } else { (UPPER, bound) };
        let (value, variable) = (Ratio::new(bound, 1)?, &mut self.variables[number]);
        if variable.bounds[side].is_some_and(|old| !is_past(old.value, side, value)) {
            return Ok(None);
        }
        if let Some(other) = variable.bounds[1 - side].filter(|other| is_past(other.value, side, value)) {
            return Ok(Some(vec![(literal, 1), (other.literal, 1)]));
        }
        self.trail.push((time, number, side, variable.bounds[side].replace(Bound { value, literal })));
        if is_past(variable.value, side, value) {
            if variable.row.is_some() {
                self.suspects.insert(number);
            } else {
                self.set(number, value)?;
            }
        }
        Ok(None)
    }

    /// Takes back the bounds of this time and later.
    pub fn retract(&mut self, time: usize) {
        while let Some((_, variable, side, old)) = self.trail.pop_if(|change| change.0 >= time) {
            self.variables[variable].bounds[side] = old;
        }
    }

    fn row(&self, variable: usize) -> &[(usize, Ratio)] {
        self.variables[variable].row.as_deref().unwrap_or_default()
    }

    fn factor(&self, user: usize, variable: usize) -> Ratio {
        let row = self.row(user);
        row[row.partition_point(|entry| entry.0 < variable)].1
    }

    fn set(&mut self, variable: usize, value: Ratio) -> Result<()> {
        let change = value.plus(Ratio::MINUS_ONE, self.variables[variable].value)?;
        self.variables[variable].value = value;
        for index in 0..self.variables[variable].users.len() {
            let user = self.variables[variable].users[index];
            self.variables[user].value =
                self.variables[user].value.plus(self.factor(user, variable), change)?;
            if self.broken_side(user).is_some() {
                self.suspects.insert(user);
            }
        }
        Ok(())
    }

    fn broken_side(&self, variable: usize) -> Option<usize> {
        let Variable { value, bounds, .. } = &self.variables[variable];
        [LOWER, UPPER]
            .into_iter()
            .find(|&side| bounds[side].is_some_and(|bound| is_past(*value, side, bound.value)))
    }

    /// Finds rational values within all bounds.
    pub fn check(&mut self, meter: &Meter) -> Result<Option<Conflict>> {
        let mut pivots = 0;
        while let Some(basic) = self.suspects.pop_first() {
            let Some(side) = self.broken_side(basic) else { continue };
            let broken = self.variables[basic].bounds[side].expect("a side with a bound is broken");
            // The bound that keeps an entry from moving the way that would help.
            let obstacle = |&(variable, factor): &(usize, Ratio)| {
                let Variable { value, bounds, .. } = &self.variables[variable];
                bounds[if factor.numerator() > 0 { 1 - side } else { side }]
                    .filter(|bound| bound.value == *value)
            };
            let row = self.row(basic);
            meter.spend(row.len())?;
            let cost = |variable: &usize| {
                if pivots < FREE_PIVOTS { self.variables[*variable].users.len() } else { 0 }
            };
            let movable = row.iter().filter(|entry| obstacle(entry).is_none()).map(|entry| entry.0);
            let Some(entering) = movable.min_by_key(cost) else {
                let scale = common_denominator(row.iter().map(|entry| entry.1))?;
                let weight = |factor: Ratio| scale / factor.denominator() * factor.numerator().abs();
                let stuck = row.iter().filter_map(|entry| Some((obstacle(entry)?.literal, weight(entry.1))));
                let conflict = stuck.chain([(broken.literal, scale)]).collect();
                self.suspects.insert(basic);
                return Ok(Some(conflict));
            };
            self.pivot(basic, entering, meter)?;
            self.set(basic, broken.value)?;
            pivots += 1;
        }
        Ok(None)
    }

    fn pivot(&mut self, leaving: usize, entering: usize, meter: &Meter) -> Result<()> {
        let scale = Ratio::MINUS_ONE.over(self.factor(leaving, entering))?;
        let old = self.variables[leaving].row.take().unwrap_or_default();
        old.iter().for_each(|entry| self.variables[entry.0].users.retain(|&user| user != leaving));
        // A sum that is 0, in which `entering` has the factor -1.
        let zero = add_rows(
            &[],
            scale,
            &add_rows(&old, Ratio::MINUS_ONE, &[(leaving, Ratio::ONE)], |_, _| {})?,
            |_, _| {},
        )?;
        for user in std::mem::take(&mut self.variables[entering].users) {
            let factor = self.factor(user, entering);
            let row = self.variables[user].row.take().unwrap_or_default();
            meter.spend(2 + (row.len() + zero.len()) / 2)?;
            let row = add_rows(&row, factor, &zero, |variable, appears| {
                match &mut self.variables[variable].users {
                    users if appears => users.push(user),
                    users => users.retain(|&other| other != user),
                }
            })?;
            self.variables[user].row = Some(row);
        }
        let row: Row = zero.into_iter().filter(|entry| entry.0 != entering).collect();
        row.iter().for_each(|entry| self.variables[entry.0].users.push(entering));
        self.variables[entering].row = Some(row);
        Ok(())
    }

    /// A comparison that the values make neither true nor false, unless they are all integers.
    pub fn split(&self, terms: &mut Terms) -> Result<Option<Term>> {
        let is_fraction = |&variable: &usize| self.variables[variable].value.denominator() != 1;
        let fractions: Vec<usize> = (0..self.variables.len()).filter(is_fraction).collect();
        terms.meter.spend(self.variables.len() / 8)?;
        for &variable in &fractions {
            if let Some(atom) = self.split_by_divisor(terms, variable)? {
                return Ok(Some(atom));
            }
        }
        let original = fractions.iter().map(|&variable| &self.variables[variable]);
        let Some(chosen) = original.min_by_key(|variable| terms.args(variable.form).len()) else {
            return Ok(None);
        };
        terms.apply(Op::AtMost(chosen.value.floor()), &[chosen.form]).map(Some)
    }

    /// If the fixed entries of a row give the others a sum that their common divisor does not divide, both
    /// sides of a split on that sum fail at once.
    fn split_by_divisor(&self, terms: &mut Terms, basic: usize) -> Result<Option<Term>> {
        let scale = common_denominator(self.row(basic).iter().map(|entry| entry.1))?;
        let (mut forms, mut factors, mut sum) = (vec![self.variables[basic].form], vec![scale], Ratio::ZERO);
        for &(variable, factor) in self.row(basic) {
            let Variable { form, value, bounds, .. } = self.variables[variable];
            let factor = factor.times(Ratio::new(scale, 1)?)?;
            if bounds.iter().all(|bound| bound.is_some_and(|bound| bound.value == value)) {
                sum = sum.plus(factor, value)?;
            } else {
                forms.push(form);
                factors.push(-factor.numerator());
            }
        }
        if sum.numerator() % factors.iter().fold(0, |divisor, &factor| gcd(divisor, factor)) == 0 {
            return Ok(None);
        }
        let form = terms.weighted_sum(0, &factors, &forms)?;
        terms.apply(Op::AtMost(sum.numerator()), &[form]).map(Some)
    }
}

/// Whether `value` is outside a bound on this side.
fn is_past(value: Ratio, side: usize, bound: Ratio) -> bool {
    if side == LOWER { value.compare(bound).is_lt() } else { value.compare(bound).is_gt() }
}

/// `left + factor · right`. `changed` is told of each variable that appears or disappears.
fn add_rows(
    left: &[(usize, Ratio)],
    factor: Ratio,
    right: &[(usize, Ratio)],
    mut changed: impl FnMut(usize, bool),
) -> Result<Row> {
    let (mut sum, mut left) = (Vec::with_capacity(left.len() + right.len()), left.iter().copied().peekable());
    for &(variable, entry) in right {
        sum.extend(std::iter::from_fn(|| left.next_if(|other| other.0 < variable)));
        let old = left.next_if(|other| other.0 == variable).map(|other| other.1);
        let new = old.unwrap_or(Ratio::ZERO).plus(factor, entry)?;
        if new != Ratio::ZERO {
            sum.push((variable, new));
        }
        if old.is_none() || new == Ratio::ZERO {
            changed(variable, old.is_none());
        }
    }
    sum.extend(left);
    Ok(sum)
}
