//! The operations that lowered code and the models stand on.

pub mod containers;
pub mod dicts;
mod letters;
pub mod objects;
mod operators;
pub mod regex;
mod text;

use engine::ir::Primitive;
use engine::{Machine, Run, Value};
use terms::Term;

use crate::classes::{self, misuse};
use crate::types;

type Table = &'static [(&'static str, fn(&mut Machine, &[Value]) -> Run<Value>)];

const TABLES: [Table; 7] = [
    containers::TABLE,
    dicts::TABLE,
    letters::TABLE,
    objects::TABLE,
    operators::TABLE,
    regex::TABLE,
    text::TABLE,
];

pub fn named(name: &str) -> Option<Primitive> {
    let &(name, run) = TABLES.iter().flat_map(|table| table.iter()).find(|entry| entry.0 == name)?;
    Some(Primitive { name, only_reads: name == "is", run })
}

/// An operand that must be a string. An unknown value is some string, or else the operation fails.
fn string(machine: &mut Machine, value: &Value) -> Run<Term> {
    if let Value::Str(text) = types::plain(machine, value)? {
        return Ok(text);
    }
    let Some(unknown) = types::unknown_of(machine, value)? else {
        return Err(classes::fail(machine, "TypeError"));
    };
    machine.run_unknown(unknown, &[])?;
    Ok(machine.derived_text(unknown, machine.text.alphabet()))
}

/// An operand that must be an integer.
fn integer(machine: &mut Machine, value: &Value) -> Run<Term> {
    let inner = types::plain(machine, value)?;
    if let Some(number) = types::as_int(machine, &inner) {
        return Ok(number);
    }
    if let Some(unknown) = types::unknown_of(machine, value)? {
        machine.run_unknown(unknown, &[])?;
        return Ok(machine.derived(unknown, strings::Domain::Int(strings::Bounds::ANY)));
    }
    if types::is_a(machine, value, types::INSTANCE) {
        return machine.refuse("an object in the place of an integer");
    }
    Err(misuse(machine, "TypeError", std::slice::from_ref(value)))
}

/// An integer that is the same in every run of this path.
fn small(machine: &mut Machine, value: &Value) -> Run<i64> {
    let number = integer(machine, value)?;
    let constant = machine.constant(number)?.and_then(|number| machine.text.as_small(number));
    constant.map_or_else(|| machine.refuse("a number that depends on the input, in this place,"), Ok)
}

fn object(machine: &mut Machine, value: &Value) -> Run<engine::Id> {
    value.as_object().map_or_else(|| machine.refuse("this use of a value"), Ok)
}
