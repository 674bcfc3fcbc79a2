//! What the lowering keeps about a function, for calling it and for choosing its inputs.

use std::rc::Rc;

use engine::ir::{Code, Var};

/// Stands for a name that a function gets from a computed key.
pub const COMPUTED: &str = "[computed]";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FunctionKind {
    #[default]
    Plain,
    Arrow,
    Method,
    /// Of a class that extends nothing.
    Constructor,
    Derived,
    /// The top level of a CommonJS module.
    Script,
    Module,
}

/// What an annotation says of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Untyped,
    String,
    /// A string, or something else.
    Mixed,
    /// A type from another file.
    Named,
    Boolean,
    Other,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub var: Option<Var>,
    pub sort: Sort,
    pub is_optional: bool,
    /// It has a default that is no string.
    pub keeps_default: bool,
    pub is_rest: bool,
    /// Of a destructured object, if they are all that is taken from it.
    pub fields: Vec<Parameter>,
}

#[derive(Default)]
pub struct Details {
    pub kind: FunctionKind,
    pub is_strict: bool,
    pub is_async: bool,
    /// Calling it is refused.
    pub is_unsupported: bool,
    pub reads_arguments: bool,
    pub length: usize,
    pub parameters: Vec<Parameter>,
}

impl Details {
    pub fn of(code: &Code) -> Rc<Self> {
        code.details.clone().downcast().unwrap_or_default()
    }
}
