//! Values, and the scopes that give them names.

use std::cell::RefCell;
use std::rc::Rc;

use automata::Char;
use dialects::Parsed;
use dialects::javascript::Flags;
use oxc_ast::ast::{ArrowFunctionExpression, FormalParameters, Function};
use oxc_span::Span;
use rustc_hash::FxHashMap;
use terms::Term;

use crate::Error;

/// An index into the heap.
pub type Cell = usize;

#[derive(Clone)]
pub enum Value<'a> {
    Undefined,
    Null,
    Bool(Term),
    Int(Term),
    NaN,
    Str(Term),
    Regex(Rc<Regex>),
    Object(Cell),
    Closure(Rc<Closure<'a>>),
    /// A built-in object or function, by its path, such as `String.prototype.trim`.
    Native(Rc<str>),
    /// Two values or more of different kinds, with conditions of which exactly one holds.
    Cases(Rc<[(Term, Value<'a>)]>),
    /// It may be passed around, but any look at it gives this error.
    Unknown(Rc<Error>),
    /// What the cell of an object holds. No expression has this value.
    Data(Rc<Data<'a>>),
}

pub struct Regex {
    pub parsed: Parsed,
    pub flags: Flags,
    pub source: Vec<Char>,
    /// Holds whether `lastIndex` is 0.
    pub is_reset: Cell,
}

#[derive(Clone, Copy)]
pub enum Code<'a> {
    Function(&'a Function<'a>),
    Arrow(&'a ArrowFunctionExpression<'a>),
}

pub struct Closure<'a> {
    pub code: Code<'a>,
    pub scope: Rc<Scope<'a>>,
    /// The function as an object.
    pub properties: Cell,
}

#[derive(Clone)]
pub enum Kind {
    Plain,
    /// Without a prototype.
    Bare,
    /// It may have any property beside those that we know.
    Open,
    Array,
    Map,
    Set,
    /// The array that `split` makes of a string that is no constant.
    Split {
        subject: Term,
        separator: Separator,
        is_reversed: bool,
    },
}

#[derive(Clone)]
pub enum Separator {
    Word(Term),
    Regex(Rc<Regex>),
}

#[derive(Clone)]
pub struct Data<'a> {
    pub kind: Kind,
    pub is_frozen: bool,
    pub items: Vec<Value<'a>>,
    /// By constant words, in the order of their creation. A map or a set has its entries here.
    pub properties: Vec<(Term, Value<'a>)>,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub parent: Option<Rc<Scope<'a>>>,
    pub names: RefCell<FxHashMap<&'a str, Cell>>,
}

impl Value<'_> {
    pub fn native(path: &str) -> Self {
        Self::Native(path.into())
    }

    pub fn bool(value: bool) -> Self {
        Self::Bool(if value { Term::TRUE } else { Term::FALSE })
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Self::Undefined | Self::Null)
    }

    pub fn is_primitive(&self) -> bool {
        self.is_nullish() || matches!(self, Self::Bool(_) | Self::Int(_) | Self::NaN | Self::Str(_))
    }

    /// Whether the two are plainly the same value.
    pub fn is(&self, other: &Self) -> bool {
        use Value::*;
        match (self, other) {
            (Undefined, Undefined) | (Null, Null) | (NaN, NaN) | (Unknown(_), Unknown(_)) => true,
            (Bool(left), Bool(right)) | (Int(left), Int(right)) | (Str(left), Str(right)) => left == right,
            (Object(left), Object(right)) => left == right,
            (Native(left), Native(right)) => left == right,
            (Regex(left), Regex(right)) => Rc::ptr_eq(left, right),
            (Closure(left), Closure(right)) => Rc::ptr_eq(left, right),
            (Cases(left), Cases(right)) => Rc::ptr_eq(left, right),
            (Data(left), Data(right)) => Rc::ptr_eq(left, right),
            _ => false,
        }
    }
}

impl<'a> Code<'a> {
    pub fn parameters(self) -> &'a FormalParameters<'a> {
        match self {
            Self::Function(function) => &function.params,
            Self::Arrow(arrow) => &arrow.params,
        }
    }

    pub fn span(self) -> Span {
        match self {
            Self::Function(function) => function.span,
            Self::Arrow(arrow) => arrow.span,
        }
    }
}

impl<'a> Data<'a> {
    pub fn get(&self, key: Term) -> Option<&Value<'a>> {
        self.properties.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn set(&mut self, key: Term, value: Value<'a>) {
        match self.properties.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = value,
            None => self.properties.push((key, value)),
        }
    }
}

impl<'a> Scope<'a> {
    pub fn inside(parent: &Rc<Self>) -> Rc<Self> {
        Rc::new(Self { parent: Some(parent.clone()), names: RefCell::default() })
    }

    pub fn find(&self, name: &str) -> Option<Cell> {
        let mut scopes = std::iter::successors(Some(self), |scope| scope.parent.as_deref());
        scopes.find_map(|scope| scope.names.borrow().get(name).copied())
    }
}

/// The argument at `index`.
pub fn nth<'a>(args: &[Value<'a>], index: usize) -> Value<'a> {
    args.get(index).cloned().unwrap_or(Value::Undefined)
}
