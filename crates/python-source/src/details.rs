//! What the lowering keeps about a function, for calling it and for choosing its inputs.

use std::rc::Rc;

use engine::ir::Code;

use crate::syntax::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    ByPosition,
    Either,
    ByName,
    /// `*args`
    Rest,
    /// `**keywords`
    OtherNames,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub passing: Passing,
    pub has_default: bool,
    /// As it is written.
    pub annotation: Option<String>,
}

/// What is kept with a function's code.
pub struct Details {
    pub source: Rc<Source>,
    pub parameters: Vec<Parameter>,
    pub is_async: bool,
    pub start: u32,
}

impl Details {
    pub fn new(source: &Rc<Source>, parameters: Vec<Parameter>) -> Self {
        Self { source: source.clone(), parameters, is_async: false, start: 0 }
    }

    pub fn of(code: &Code) -> &Self {
        code.details.downcast_ref().expect("the code is Python's")
    }
}
