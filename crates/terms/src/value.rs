//! Values, and models that give them to variables.

use std::collections::BTreeMap;

use budget::{Budget, Result};

use crate::word::MAX_DERIVED;
use crate::{Alphabet, Int, Rope, Term, TermMap, Word};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Bool(bool),
    Int(Int),
    Word(Word),
    /// A word that is not written out.
    Long(Rope),
}

impl Value {
    /// The word itself, if it is short.
    pub(crate) fn of_rope(rope: Rope, budget: &Budget) -> Result<Self> {
        Self::Long(rope).written_out_within(MAX_DERIVED, budget)
    }

    pub(crate) fn written_out_within(self, limit: usize, budget: &Budget) -> Result<Self> {
        match self {
            Self::Long(rope) if rope.length_within(limit).is_some() => {
                rope.written_out(budget).map(Self::Word)
            }
            value => Ok(value),
        }
    }

    /// Of a string.
    pub(crate) fn to_rope(&self) -> Rope {
        match self {
            Self::Word(word) => Rope::word(word.clone()),
            Self::Long(rope) => rope.clone(),
            _ => unreachable!("not a string"),
        }
    }
}

/// A variable with no entry has its sort's default: `false`, 0, the empty word or the empty language.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: TermMap<Value>,
    definitions: TermMap<Term>,
    /// By dividend: the quotient and the remainder for the divisor zero.
    by_zero: BTreeMap<Int, [Int; 2]>,
}

impl Model {
    pub fn set(&mut self, variable: Term, value: Value) {
        self.values.insert(variable, value);
    }

    pub fn get(&self, variable: Term) -> Option<&Value> {
        self.values.get(&variable)
    }

    /// Gives `variable` the meaning of `term`, unless it is also [set](Model::set). Definitions
    /// form no cycle, and `term` stays in the store for as long as the model is used.
    pub fn define(&mut self, variable: Term, term: Term) {
        self.definitions.insert(variable, term);
    }

    /// The quotient and the remainder of `dividend` by zero: 0 and the dividend, unless they are set.
    pub fn divided_by_zero(&self, dividend: &Int) -> [Int; 2] {
        self.by_zero.get(dividend).cloned().unwrap_or_else(|| [Int::ZERO, dividend.clone()])
    }

    pub fn set_divided_by_zero(&mut self, dividend: Int, results: [Int; 2]) {
        if results != self.divided_by_zero(&dividend) {
            self.by_zero.insert(dividend, results);
        }
    }

    /// The dividends whose results are set, in order.
    pub fn divisions_by_zero(&self) -> impl Iterator<Item = (&Int, &[Int; 2])> {
        self.by_zero.iter()
    }

    /// Whether no value that is set has a letter past `alphabet`.
    pub fn is_over(&self, alphabet: Alphabet, budget: &Budget) -> Result<bool> {
        for value in self.values.values() {
            let greatest = match value {
                Value::Word(word) => word.iter().copied().max(),
                Value::Long(rope) => rope.greatest_letter(budget)?,
                Value::Bool(_) | Value::Int(_) => None,
            };
            if greatest > Some(alphabet.last()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn definition(&self, variable: Term) -> Option<Term> {
        self.definitions.get(&variable).copied()
    }
}
