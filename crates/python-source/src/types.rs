//! What Python's values are made of.
//!
//! `None` is `Null`, and a tuple is the content of a list, as a value. An instance of a subclass of a
//! built-in type wraps a value of that type. `Undefined` is the models' `_missing`.

use std::rc::Rc;

use engine::{Cell, Content, Id, Key, Kind, Machine, Run, Unknown, Value};
use terms::Term;

pub const FUNCTION: &str = "function";
/// A function that does not become a method.
pub const BUILTIN: &str = "builtin";
pub const METHOD: &str = "method";
pub const LIST: &str = "list";
pub const DICT: &str = "dict";
pub const SET: &str = "set";
pub const FROZEN_SET: &str = "frozenset";
pub const TYPE: &str = "type";
pub const MODULE: &str = "module";
pub const PATTERN: &str = "pattern";
pub const CELL: &str = "cell";
/// An instance of a class that is read, and of one that is a model.
pub const INSTANCE: &str = "instance";
pub const MODELLED: &str = "modelled";
/// Its host data says why nothing is known of it.
pub const OPAQUE: &str = "opaque";

/// The types whose values an instance can wrap.
pub const WRAPPED: [&str; 9] = ["str", "bytes", "int", "float", "tuple", LIST, DICT, SET, FROZEN_SET];
/// Assigning to these changes what an object is.
pub const STRUCTURAL: [&str; 6] =
    ["__class__", "__dict__", "__bases__", "__code__", "__defaults__", "__kwdefaults__"];

pub const CLASS: Key = Key::Hidden("class");
pub const VALUE: Key = Key::Hidden("value");
pub const NAME: Key = Key::Hidden("name");
/// The classes that come after this one in its method resolution order.
pub const ANCESTORS: Key = Key::Hidden("ancestors");
/// The name of the input whose use as something else than a string raised this exception.
pub const MISUSED: Key = Key::Hidden("misused");

pub fn opaque(machine: &mut Machine, message: String) -> Value {
    let id = machine.builtin_object(OPAQUE, Kind::Host(Rc::new(message)));
    Value::Object(id)
}

/// What stands for a value of which nothing is known, or of which other code can change anything.
pub fn unknown_of(machine: &mut Machine, value: &Value) -> Run<Option<Unknown>> {
    match *value {
        Value::Unknown(unknown) => Ok(Some(unknown)),
        Value::Object(id) => match machine.class(id) {
            OPAQUE => {
                let message = machine.host::<String>(id).unwrap_or_default();
                Ok(Some(unsupported(machine, &message)))
            }
            FUNCTION | METHOD | FROZEN_SET => Ok(None),
            _ => machine.escaped(id),
        },
        _ => Ok(None),
    }
}

pub fn unsupported(machine: &mut Machine, message: &str) -> Unknown {
    let Value::Unknown(unknown) = machine.unsupported(message) else { unreachable!("it is unknown") };
    unknown
}

/// The result of unknown code on the `values`, if one of them is unknown.
pub fn with_unknown(machine: &mut Machine, values: &[Value]) -> Run<Option<Value>> {
    for value in values {
        if let Some(unknown) = unknown_of(machine, value)? {
            return machine.run_unknown(unknown, values).map(Some);
        }
    }
    Ok(None)
}

pub fn is_a(machine: &Machine, value: &Value, tag: &str) -> bool {
    value.as_object().is_some_and(|id| machine.class(id) == tag)
}

pub fn is_mutable(machine: &Machine, id: Id) -> bool {
    matches!(machine.class(id), LIST | DICT | SET | INSTANCE)
}

pub fn as_tuple(value: &Value) -> Option<Content> {
    match value {
        Value::Items(items) => Some(Content::Items(items.clone())),
        Value::Pieces(list) => Some(Content::Pieces(*list)),
        Value::Many(shape) => Some(Content::Many(shape.clone())),
        _ => None,
    }
}

/// A truth value is an integer too.
pub fn as_int(machine: &mut Machine, value: &Value) -> Option<Term> {
    match *value {
        Value::Int(number) => Some(number),
        Value::Bool(test) => {
            let (one, zero) = (machine.text.int(1), machine.text.int(0));
            Some(machine.text.ite(test, one, zero))
        }
        _ => None,
    }
}

/// The value that an instance wraps, or else the value itself.
pub fn plain(machine: &mut Machine, value: &Value) -> Run<Value> {
    match *value {
        Value::Object(id) if matches!(machine.class(id), INSTANCE | MODELLED) => {
            match machine.read_fixed(id, VALUE)? {
                Value::Absent => Ok(value.clone()),
                inner => Ok(inner),
            }
        }
        _ => Ok(value.clone()),
    }
}

pub fn name_in(machine: &mut Machine, value: &Value) -> Run<String> {
    let constant = plain(machine, value)?.as_str().map(|text| machine.constant(text)).transpose()?.flatten();
    constant
        .and_then(|text| machine.text.as_text(text))
        .map_or_else(|| machine.refuse("a name that is no constant"), Ok)
}

pub fn new_list(machine: &mut Machine, content: Content) -> Run<Value> {
    let list = machine.new_object(LIST, Kind::Plain);
    machine.set_content(list, content)?;
    Ok(Value::Object(list))
}

pub fn cell(value: Value) -> Cell {
    Cell::new(value, 0)
}
