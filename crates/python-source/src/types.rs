//! What Python's values are made of.
//!
//! `None` is `Null`, and a tuple is the content of a list, as a value. An instance of a subclass of a
//! built-in type wraps a value of that type. `Undefined` is the models' `_missing`.

use std::rc::Rc;

use engine::{Cell, Content, Exit, Id, Key, Kind, Machine, Run, Unknown, Value};
use terms::Term;

use crate::models;
use crate::realm::realm;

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

pub fn type_of(machine: &mut Machine, value: &Value) -> Run<Id> {
    let name = match *value {
        Value::Null => "_NoneType",
        Value::Bool(_) => "bool",
        Value::Int(_) => "int",
        Value::Float(_) => "float",
        Value::Str(_) => "str",
        Value::Bytes(_) => "bytes",
        Value::Items(_) | Value::Pieces(_) | Value::Many(_) => "tuple",
        Value::Object(id) => match machine.class(id) {
            tag @ (LIST | DICT | SET | FROZEN_SET) => tag,
            FUNCTION => "_function",
            BUILTIN => "_builtin_function_or_method",
            METHOD => "_method",
            MODULE => "_module",
            PATTERN => return models::class(machine, "re", "Pattern"),
            _ if machine.is_generator(id) => "_generator",
            _ => match machine.read_fixed(id, CLASS)? {
                Value::Object(class) if machine.class(class) == TYPE => return Ok(class),
                _ => return machine.refuse("an object whose class is not known"),
            },
        },
        Value::Undefined => "object",
        _ => return machine.refuse("a value whose class is not known"),
    };
    models::class(machine, "builtins", name)
}

/// The method resolution order.
pub fn order(machine: &mut Machine, class: Id) -> Run<Vec<Id>> {
    let mut order = vec![class];
    let Value::Items(ancestors) = machine.read_fixed(class, ANCESTORS)? else {
        return machine.refuse("a class whose bases are not known");
    };
    for ancestor in ancestors.to_vec() {
        match machine.pick(&ancestor)? {
            Value::Object(id) if machine.class(id) == TYPE => order.push(id),
            _ => return machine.refuse("a class whose bases are not known"),
        }
    }
    Ok(order)
}

/// The C3 linearisation of the `bases`, if they have one.
pub fn linearised(machine: &mut Machine, bases: &[Id]) -> Run<Option<Value>> {
    let mut orders = bases.iter().map(|&base| order(machine, base)).collect::<Run<Vec<_>>>()?;
    orders.push(bases.to_vec());
    let mut merged = Vec::new();
    loop {
        orders.retain(|order| !order.is_empty());
        let mut heads = orders.iter().map(|order| order[0]);
        let Some(next) = heads.find(|head| orders.iter().all(|order| !order[1..].contains(head))) else {
            return Ok(orders.is_empty().then(|| Value::items(merged)));
        };
        orders.iter_mut().for_each(|order| order.retain(|&class| class != next));
        merged.push(Value::Object(next));
    }
}

pub fn new_instance(machine: &mut Machine, class: Id) -> Run<Id> {
    let id =
        machine.new_object(if models::is_model(machine, class) { MODELLED } else { INSTANCE }, Kind::Plain);
    machine.write(id, CLASS, Value::Object(class))?;
    Ok(id)
}

pub fn new_list(machine: &mut Machine, content: Content) -> Run<Value> {
    let list = machine.new_object(LIST, Kind::Plain);
    machine.set_content(list, content)?;
    Ok(Value::Object(list))
}

pub fn cell(value: Value) -> Cell {
    Cell::new(value, 0)
}

/// Raises a built-in exception, whose message is not known.
pub fn fail(machine: &mut Machine, class: &str) -> Exit {
    misuse(machine, class, &[])
}

/// As [`fail`], for an error that is due to the types of the `values`.
pub fn misuse(machine: &mut Machine, class: &str, values: &[Value]) -> Exit {
    let mut make = || {
        let class = models::class(machine, "builtins", class)?;
        let error = new_instance(machine, class)?;
        for value in values {
            let input = value.as_str().and_then(|text| realm(machine).inputs.borrow().get(&text).cloned());
            if let Some(name) = input.map(|name| machine.str(&name)) {
                machine.note_type_test(value);
                machine.write(error, MISUSED, name)?;
            }
        }
        Ok(Value::Object(error))
    };
    match make() {
        Ok(error) => machine.throw(error),
        Err(exit) => exit,
    }
}
