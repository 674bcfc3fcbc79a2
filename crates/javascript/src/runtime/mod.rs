//! The semantics of JavaScript, on the executor's values.
//!
//! A number is an `Int` if it is a safe integer, and else a `Float`. A symbol is an object of the class
//! `Symbol`. An accessor is a cell that holds its getter and its setter as items.

pub mod calls;
pub mod convert;
pub mod members;
pub mod numbers;
pub mod operators;
pub mod primitives;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use engine::{Arguments, Consumer, Content, Exit, Id, Key, Kind, Language, Machine, Members, Run, Value};
use rustc_hash::FxHashMap;
use terms::Term;

use crate::details::Details;
use crate::library::{
    self,
    modules::{Modules, Require},
    regexes::Regex,
};
use crate::lower::units;

pub const PROTOTYPE: Key = Key::Hidden("prototype");
/// What a wrapper such as `new String` holds.
pub const PRIMITIVE: Key = Key::Hidden("primitive");

/// The runtime's state that is the same in every version of the heap.
#[derive(Default)]
pub struct Realm {
    /// The built-in objects by their paths, such as `Array.prototype.map`, and back.
    pub builtins: RefCell<FxHashMap<Rc<str>, Id>>,
    pub paths: RefCell<FxHashMap<Id, Rc<str>>>,
    /// The members of built-ins that the program has written, with what they were.
    pub patched: RefCell<FxHashMap<(Id, Key), Value>>,
    pub models: RefCell<FxHashMap<String, Option<Id>>>,
    pub regexes: RefCell<FxHashMap<(Term, Term), Rc<Regex>>>,
    /// The strings of tagged templates, with what they were made from.
    pub templates: RefCell<FxHashMap<engine::Place, (Vec<Value>, Value)>>,
    pub mentions_compile: Cell<bool>,
    pub modules: Modules,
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
        (m.new_object("Error", Kind::Plain), library::builtin(m, &format!("{name}.prototype")));
    m.write(error, PROTOTYPE, Value::Object(prototype))?;
    let why = text(m, why);
    m.write(error, library::WHY, why)?;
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

impl Language for Realm {
    fn truth(&self, m: &mut Machine, value: &Value) -> Run<Term> {
        convert::truth(m, value)
    }

    fn get(&self, m: &mut Machine, object: &Value, key: &Value) -> Run<Value> {
        members::get(m, object, key)
    }

    fn set(&self, m: &mut Machine, object: &Value, key: &Value, value: Value) -> Run<()> {
        members::set(m, object, key, value)
    }

    fn global(&self, m: &mut Machine, globals: Id, name: &str) -> Run<Value> {
        if name.starts_with('$') && m.code().is_some_and(|code| code.file.is_model) {
            return Ok(Value::Object(library::builtin(m, name)));
        }
        let (globals, key) = (Value::Object(globals), text(m, name));
        if members::has(m, &globals, &key)? {
            return members::get(m, &globals, &key);
        }
        // Where the name is missing the code throws, and where it is not the code may do anything with it.
        let unknown = m.unsupported(&format!("`{name}` is not defined"));
        let Value::Unknown(cause) = unknown else { return Ok(unknown) };
        m.run_unknown(cause, &[])?;
        Ok(if matches!(name, "window" | "self") { globals } else { unknown })
    }

    fn set_global(&self, m: &mut Machine, globals: Id, name: &str, value: Value) -> Run<()> {
        let (globals, key) = (Value::Object(globals), text(m, name));
        if is_strict(m) && !members::has(m, &globals, &key)? {
            return m.refuse(&format!("an assignment to `{name}`, which is not declared,"));
        }
        members::set(m, &globals, &key, value)
    }

    fn unbound(&self, m: &mut Machine, name: &str) -> Exit {
        throw::<()>(m, "ReferenceError", &format!("`{name}` has no value yet")).err().unwrap_or(Exit::Gone)
    }

    fn call(&self, m: &mut Machine, arguments: Arguments) -> Run<Value> {
        calls::call(m, arguments)
    }

    fn iterate(&self, m: &mut Machine, source: &Value, consumer: Consumer) -> Run<()> {
        calls::iterate(m, source, consumer)
    }

    fn members(&self, m: &mut Machine, object: Id, _: Option<Key>) -> Run<Members> {
        Ok(Members { cells: library::members_of(m, object), is_complete: true })
    }

    fn method_only_reads(&self, m: &Machine, object: Id, name: &str) -> bool {
        let names = match m.class(object) {
            "RegExp" if m.host::<Regex>(object).is_some_and(|regex| !regex.has_state()) => {
                "test exec toString"
            }
            "Array" => "includes indexOf lastIndexOf join slice concat at toString",
            "Map" | "Set" => "has get",
            "Object" => "hasOwnProperty",
            _ => "",
        };
        names.split(' ').any(|own| own == name)
    }

    fn hidden_members(&self, m: &Machine, object: Id) -> Vec<Id> {
        m.host::<Require>(object).map(|require| require.records(&self.modules)).unwrap_or_default()
    }

    fn function_only_reads(&self, path: &[String]) -> bool {
        let reading = [
            "Object.keys",
            "Object.values",
            "Object.entries",
            "Object.hasOwn",
            "Object.prototype.hasOwnProperty.call",
            "Array.isArray",
        ];
        reading.contains(&path.join(".").as_str())
    }
}
