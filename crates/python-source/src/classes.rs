//! The classes of values, their order, and their instances. The built-in exceptions are among them.

use engine::{Exit, Id, Kind, Machine, Run, Value};

use crate::models;
use crate::realm::realm;
use crate::types::{
    ANCESTORS, BUILTIN, CLASS, DICT, FROZEN_SET, FUNCTION, INSTANCE, LIST, METHOD, MISUSED, MODELLED, MODULE,
    PATTERN, SET, TYPE,
};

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
