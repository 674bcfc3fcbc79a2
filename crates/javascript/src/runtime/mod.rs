//! The semantics of JavaScript, on the executor's values.
//!
//! A number is an `Int` if it is a safe integer, and else a `Float`. A symbol is an object of the class
//! `Symbol`. An accessor is a cell that holds its getter and its setter as items.

pub mod calls;
pub mod convert;
pub mod keys;
pub mod members;
pub mod numbers;
pub mod operators;
pub mod primitives;

use automata::Char;
use engine::{Content, Id, Key, Kind, Machine, Run, Value};

use crate::builtins;
use crate::details::Details;

pub const PROTOTYPE: Key = Key::Hidden("prototype");
/// What a wrapper such as `new String` holds.
pub const PRIMITIVE: Key = Key::Hidden("primitive");
/// Why the runtime threw an error, for our own messages.
pub const WHY: Key = Key::Hidden("why");

pub fn units(text: &str) -> Vec<Char> {
    text.encode_utf16().map(Char::from).collect()
}

pub fn text(m: &mut Machine, text: &str) -> Value {
    Value::Str(m.text.word(&units(text)))
}

pub fn is_strict(m: &Machine) -> bool {
    m.code().is_none_or(|code| Details::of(&code).is_strict)
}

/// Throws a new error of the built-in class `name`.
pub fn throw<T>(m: &mut Machine, name: &str, why: &str) -> Run<T> {
    let (error, prototype) =
        (m.new_object("Error", Kind::Plain), builtins::builtin(m, &format!("{name}.prototype")));
    m.write(error, PROTOTYPE, Value::Object(prototype))?;
    let why = text(m, why);
    m.write(error, WHY, why)?;
    Err(m.throw(Value::Object(error)))
}

pub fn type_error<T>(m: &mut Machine, why: &str) -> Run<T> {
    throw(m, "TypeError", why)
}

pub fn array(m: &mut Machine, content: impl Into<Content>) -> Run<Value> {
    let array = m.new_object("Array", Kind::Plain);
    m.set_content(array, content.into())?;
    Ok(Value::Object(array))
}

/// The object, unless the value is a primitive. A symbol is one.
pub fn as_object(m: &Machine, value: &Value) -> Option<Id> {
    value.as_object().filter(|&id| !matches!(m.class(id), "Symbol" | "PrivateName"))
}

pub fn of_class(m: &Machine, value: &Value, class: &str) -> Option<Id> {
    value.as_object().filter(|&id| m.class(id) == class)
}

pub fn is_callable(m: &Machine, value: &Value) -> bool {
    of_class(m, value, "function").is_some()
}
