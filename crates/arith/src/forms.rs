//! Variables that stand for linear forms. Multiples and shifts of one form share a variable.
//!
//! A definition mentions only the caller's own variables, so its row can be dropped from the tableau
//! and built again at any time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::tableau::Place;
use crate::{Arith, Bound, Linear, Num, Side, Var};

/// `numerator / divisor`. The divisor is 1 but for the splits of [`crate::lattice`], whose quotient is
/// an integer in every integer solution.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub numerator: Linear,
    pub divisor: Num,
}

#[derive(Default)]
pub(crate) struct Forms {
    definitions: Vec<Rc<Form>>,
    variables: FxHashMap<Rc<Form>, Var>,
    /// In bits, among the caller's forms.
    pub longest_coefficient: usize,
}

/// `factor · var + offset`, where the factor is not zero.
#[derive(Clone, Debug)]
pub struct Scaled {
    pub factor: Num,
    pub var: Var,
    pub offset: Num,
}

impl Scaled {
    /// The bound that says that the expression is at most zero.
    pub fn at_most_zero(&self) -> Bound {
        let quotient = (-&self.offset).div_euclid(&self.factor.abs());
        if self.factor.is_positive() {
            Bound { var: self.var, side: Side::Upper, limit: quotient }
        } else {
            Bound { var: self.var, side: Side::Lower, limit: -&quotient }
        }
    }
}

impl Arith {
    /// The expression in terms of one variable; `None` for a constant.
    pub fn scaled(&mut self, expression: &Linear) -> Option<Scaled> {
        let mut numerator = self.expand(expression).numerator;
        let offset = std::mem::take(&mut numerator.constant);
        let content = numerator.content(Num::ZERO);
        let factor = if numerator.terms.first()?.1.is_negative() { -&content } else { content };
        numerator.divide(&factor);
        self.forms.longest_coefficient = self.forms.longest_coefficient.max(numerator.longest_coefficient());
        Some(Scaled { factor, var: self.name(Form { numerator, divisor: Num::ONE }), offset })
    }

    /// The value in the last solution, rounded down if that was not integral.
    pub fn value(&self, var: Var) -> Num {
        match self.var(var).place {
            Place::NonBasic => self.var(var).value.clone(),
            Place::Basic(row) => self.row(row).sum.div_euclid(&self.row(row).denominator),
            Place::Dormant => self
                .form(var)
                .map_or(Num::ZERO, |form| self.evaluate(&form.numerator).div_euclid(&form.divisor)),
        }
    }

    pub fn evaluate(&self, expression: &Linear) -> Num {
        let terms = expression.terms.iter();
        terms.fold(expression.constant.clone(), |sum, (var, factor)| sum + &(factor * &self.value(*var)))
    }

    pub(crate) fn form(&self, var: Var) -> Option<&Rc<Form>> {
        self.var(var).form.map(|index| &self.forms.definitions[index as usize])
    }

    /// The same expression over the caller's own variables.
    pub(crate) fn expand(&self, expression: &Linear) -> Form {
        let mut forms = expression.terms.iter().filter_map(|term| self.form(term.0)).peekable();
        if forms.peek().is_none() {
            return Form { numerator: expression.clone(), divisor: Num::ONE };
        }
        let divisor = forms.fold(Num::ONE, |divisor, form| divisor.lcm(&form.divisor));
        let (mut terms, mut constant) = (Vec::new(), &expression.constant * &divisor);
        for (var, coefficient) in &expression.terms {
            let factor = coefficient * &divisor;
            if let Some(form) = self.form(*var) {
                let factor = factor.div_euclid(&form.divisor);
                constant += &(&factor * &form.numerator.constant);
                terms.extend(form.numerator.terms.iter().map(|(var, inner)| (*var, &factor * inner)));
            } else {
                terms.push((*var, factor));
            }
        }
        Form { numerator: Linear::new(terms, constant), divisor }
    }

    pub(crate) fn name(&mut self, form: Form) -> Var {
        if let [(var, coefficient)] = form.numerator.terms()
            && coefficient.is_one()
            && form.divisor.is_one()
            && form.numerator.constant.is_zero()
        {
            return *var;
        }
        if let Some(&var) = self.forms.variables.get(&form) {
            return var;
        }
        let (var, form) = (self.variable(), Rc::new(form));
        self.var_mut(var).form = Some(self.forms.definitions.len() as u32);
        self.var_mut(var).place = Place::Dormant;
        self.forms.definitions.push(Rc::clone(&form));
        self.forms.variables.insert(form, var);
        var
    }
}
