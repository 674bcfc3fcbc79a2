//! Values, and models that give them to variables.

use std::sync::Arc;

use automata::Char;

use crate::{Int, Term, TermMap};

pub type Word = Arc<[Char]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Bool(bool),
    Int(Int),
    Word(Word),
}

/// A variable with no entry has its sort's default: `false`, 0, the empty word or the empty language.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: TermMap<Value>,
}

impl Model {
    pub fn set(&mut self, variable: Term, value: Value) {
        self.values.insert(variable, value);
    }

    pub fn get(&self, variable: Term) -> Option<&Value> {
        self.values.get(&variable)
    }
}
