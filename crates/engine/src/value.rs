//! Values. Strings, integers and truth values are terms, so one value stands for many runs.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use terms::Term;

use strings::{Bounds, Lang};

/// An object of the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(crate) u32);

/// Any primitive, or any object that code which is not followed can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unknown {
    /// Whether it counts as true. This variable also tells it from other unknown values.
    pub truth: Term,
    /// It is a number, perhaps a fraction, so that using it runs no code.
    pub is_number: bool,
    pub(crate) cause: usize,
}

#[derive(Clone, Debug)]
pub enum Value {
    /// The lack of a value.
    Absent,
    Undefined,
    Null,
    Bool(Term),
    Int(Term),
    Float(f64),
    Str(Term),
    /// A string of letters below 256.
    Bytes(Term),
    Object(Id),
    Unknown(Unknown),
    /// Values in a row: the content of a list, or the operands of a primitive.
    Items(Items),
    /// The content of a list of any number of strings.
    Pieces(Term),
    /// Any number of values of this shape.
    Many(Rc<Shape>),
    /// One of several values, each with the condition for it. `Machine::pick` takes it apart.
    Either(Rc<[(Term, Value)]>),
    /// Only in a cell: code that is not followed can write it at any time.
    Shared(usize),
    /// Only in a cell: a loop writes it, and was taken not to need it.
    Unread(LoopId),
    /// Only in a cell: the paths disagree on more than its value.
    Lost,
}

impl Value {
    pub const TRUE: Self = Self::Bool(Term::TRUE);
    pub const FALSE: Self = Self::Bool(Term::FALSE);

    pub fn bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn items(values: impl Into<Vec<Value>>) -> Self {
        Self::Items(values.into().into())
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    pub fn is_nullish(&self) -> bool {
        matches!(self, Self::Undefined | Self::Null | Self::Absent)
    }

    pub fn as_object(&self) -> Option<Id> {
        if let Self::Object(id) = self { Some(*id) } else { None }
    }

    pub fn as_str(&self) -> Option<Term> {
        if let Self::Str(term) = self { Some(*term) } else { None }
    }

    pub(crate) fn alternatives(&self) -> Vec<(Term, Self)> {
        if let Self::Either(all) = self { all.to_vec() } else { vec![(Term::TRUE, self.clone())] }
    }

    /// Calls `visit` for each object that the value can be or hold.
    pub fn each_object(&self, visit: &mut impl FnMut(Id)) {
        match self {
            Self::Object(id) => visit(*id),
            Self::Items(items) => items.to_vec().iter().for_each(|item| item.each_object(visit)),
            Self::Either(all) => all.iter().for_each(|entry| entry.1.each_object(visit)),
            Self::Many(shape) => shape.constants.iter().for_each(|constant| constant.each_object(visit)),
            _ => {}
        }
    }
}

/// The same value in every run, which is more than a language's equality asks.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bool(left), Self::Bool(right))
            | (Self::Int(left), Self::Int(right))
            | (Self::Str(left), Self::Str(right))
            | (Self::Bytes(left), Self::Bytes(right))
            | (Self::Pieces(left), Self::Pieces(right)) => left == right,
            (Self::Float(left), Self::Float(right)) => left.to_bits() == right.to_bits(),
            (Self::Object(left), Self::Object(right)) => left == right,
            (Self::Unknown(left), Self::Unknown(right)) => left == right,
            (Self::Items(left), Self::Items(right)) => left == right,
            (Self::Many(left), Self::Many(right)) => left == right,
            (Self::Either(left), Self::Either(right)) => left == right,
            (Self::Unread(left), Self::Unread(right)) => left == right,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        if let Self::Bool(term) | Self::Int(term) | Self::Str(term) = self {
            term.hash(state);
        }
    }
}

/// A row of values that never changes. Longer rows share their start with it, so that pushing is cheap.
#[derive(Clone, Debug, Default)]
pub struct Items {
    shared: Rc<RefCell<Vec<Value>>>,
    len: usize,
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Self {
        Self { len: values.len(), shared: Rc::new(RefCell::new(values)) }
    }
}

impl PartialEq for Items {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len
            && (Rc::ptr_eq(&self.shared, &other.shared)
                || self.shared.borrow()[..self.len] == other.shared.borrow()[..self.len])
    }
}

impl Items {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// It may be a choice.
    pub fn get(&self, index: usize) -> Option<Value> {
        self.shared.borrow()[..self.len].get(index).cloned()
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.shared.borrow()[..self.len].to_vec()
    }

    /// Whether [`Items::pushed`] copies nothing.
    pub(crate) fn can_grow(&self) -> bool {
        self.shared.borrow().len() == self.len
    }

    pub(crate) fn pushed(&self, value: Value) -> Self {
        let longer = if self.can_grow() { self.clone() } else { self.to_vec().into() };
        longer.shared.borrow_mut().push(value);
        Self { len: self.len + 1, ..longer }
    }

    pub fn truncated(&self, len: usize) -> Self {
        Self { len: len.min(self.len), ..self.clone() }
    }
}

/// The name of a cell in an object. The terms are constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Text(Term),
    Bytes(Term),
    Int(Term),
    Bool(bool),
    Float(u64),
    Object(Id),
    Undefined,
    Null,
    /// A cell that no program can name.
    Hidden(&'static str),
    /// A variable of a scope.
    Slot(u32),
    /// Set once code that is not followed can read that variable.
    Watched(u32),
}

impl Key {
    /// The content of a list.
    pub const CONTENT: Self = Self::Hidden("content");
    pub(crate) const BORN: Self = Self::Hidden("born");
    /// Holds the unknown value that the object has become, once code that is not followed can change it.
    pub(crate) const ESCAPED: Self = Self::Hidden("escaped");
    /// Set once code that is not followed can read the members.
    pub(crate) const WATCHED: Self = Self::Hidden("watched");
    /// Set once such code can call the object's methods, because it has none of its own yet.
    pub(crate) const LENT: Self = Self::Hidden("lent");
    /// Set if the order of the keys depends on the path.
    pub(crate) const DISORDERED: Self = Self::Hidden("disordered");
    /// What was stored under keys that are no constants.
    pub const OTHERS: Self = Self::Hidden("others");

    /// `None` for a key that no program can name.
    pub fn value(self) -> Option<Value> {
        Some(match self {
            Self::Text(term) => Value::Str(term),
            Self::Bytes(term) => Value::Bytes(term),
            Self::Int(term) => Value::Int(term),
            Self::Bool(value) => Value::bool(value),
            Self::Float(bits) => Value::Float(f64::from_bits(bits)),
            Self::Object(id) => Value::Object(id),
            Self::Undefined => Value::Undefined,
            Self::Null => Value::Null,
            Self::Hidden(_) | Self::Slot(_) | Self::Watched(_) => return None,
        })
    }
}

/// A loop's place in the code, and how many loops around it are being studied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId {
    pub(crate) code: usize,
    pub(crate) start: u32,
    pub(crate) depth: usize,
}

/// A set of values that does not depend on any variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// Values that hold no term, and truth values.
    pub(crate) constants: Vec<Value>,
    pub(crate) strings: Lang,
    pub(crate) bytes: Lang,
    /// Lists of strings, as their terms.
    pub(crate) lists: Lang,
    pub(crate) ints: Option<Bounds>,
    pub(crate) many: Option<Rc<Shape>>,
    /// Any unknown value, with its cause and whether it is surely a number.
    pub(crate) unknown: Option<(usize, bool)>,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            constants: Vec::new(),
            strings: Lang::NONE,
            bytes: Lang::NONE,
            lists: Lang::NONE,
            ints: None,
            many: None,
            unknown: None,
        }
    }
}

impl Shape {
    pub(crate) fn strings(strings: Lang) -> Self {
        Self { strings, ..Self::default() }
    }

    pub(crate) fn unknown(cause: usize) -> Self {
        Self { unknown: Some((cause, false)), ..Self::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
