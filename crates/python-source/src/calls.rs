//! Calls: what can be called, and how arguments reach parameters.

use engine::{Arguments, Id, Key, Kind, Machine, Run, Value};

use crate::classes::{self, fail, misuse};
use crate::details::{Details, Passing};
use crate::types;
use crate::{attributes, models};

/// A value for each parameter, which is `Absent` if that has no default.
pub const DEFAULTS: Key = Key::Hidden("defaults");
/// Marks the generator that stands for a coroutine.
pub const COROUTINE: Key = Key::Hidden("coroutine");

pub fn call(machine: &mut Machine, mut arguments: Arguments) -> Run<Value> {
    let callee = arguments.callee.clone();
    if let Some(unknown) = types::unknown_of(machine, &callee)? {
        return machine.run_unknown(unknown, &arguments.all());
    }
    let Value::Object(id) = callee else { return Err(misuse(machine, "TypeError", &[callee])) };
    match machine.class(id) {
        types::FUNCTION | types::BUILTIN => return enter(machine, id, arguments),
        types::METHOD => {
            let (function, this) = (machine.name("__func__"), machine.name("__self__"));
            arguments.callee = machine.read_fixed(id, function)?;
            arguments.values.insert(0, machine.read_fixed(id, this)?);
        }
        _ => {
            let class = classes::type_of(machine, &callee)?;
            let Some(found) = attributes::find(machine, class, "__call__")? else {
                return Err(fail(machine, "TypeError"));
            };
            arguments.callee = attributes::bind(machine, found, "__call__", Some(&callee), class)?;
        }
    }
    machine.call_with(arguments)
}

/// The keywords, with each `**mapping` taken apart.
fn named(machine: &mut Machine, keywords: Vec<(Value, Value)>) -> Run<Vec<(String, Value)>> {
    let mut named = Vec::new();
    for (name, value) in keywords {
        if !name.is_absent() {
            named.push((types::name_in(machine, &name)?, value));
            continue;
        }
        let mapping = match machine.pick(&value)? {
            Value::Object(id) if machine.class(id) == types::DICT => id,
            other => {
                let copy = machine.new_object(types::DICT, Kind::Plain);
                models::call(machine, "_merge", [Value::Object(copy), other])?;
                copy
            }
        };
        for key in machine.keys(mapping)? {
            let name = types::name_in(machine, &key.value().unwrap_or(Value::Absent))?;
            named.push((name, machine.peek(mapping, key)?));
        }
    }
    Ok(named)
}

fn enter(machine: &mut Machine, function: Id, arguments: Arguments) -> Run<Value> {
    let Some(code) = machine.code_of(function) else { return machine.refuse("this call") };
    let Details { parameters, is_async, .. } = Details::of(&code);
    let mut given = arguments.values.into_iter();
    let mut values: Vec<Value> = parameters
        .iter()
        .map(|parameter| match parameter.passing {
            Passing::ByPosition | Passing::Either => given.next().unwrap_or(Value::Absent),
            Passing::Rest => Value::items(given.by_ref().collect::<Vec<_>>()),
            Passing::ByName => Value::Absent,
            Passing::OtherNames => Value::Object(machine.new_object(types::DICT, Kind::Plain)),
        })
        .collect();
    // A model may lack a parameter that the real function has.
    let mismatch = |machine: &mut Machine| match code.file.is_model {
        true => machine.refuse_with(&format!("these arguments of `{}` are not supported", code.name)),
        false => fail(machine, "TypeError"),
    };
    if given.next().is_some() {
        return Err(mismatch(machine));
    }
    let others = parameters
        .iter()
        .position(|it| it.passing == Passing::OtherNames)
        .and_then(|at| values[at].as_object());
    for (name, value) in named(machine, arguments.keywords)? {
        let place = parameters
            .iter()
            .position(|it| it.name == name && matches!(it.passing, Passing::Either | Passing::ByName));
        let key = machine.str(&name);
        match (place, others) {
            (Some(place), _) if values[place].is_absent() => values[place] = value,
            (None, Some(others)) if machine.look_up(others, &key)?.is_absent() => {
                machine.put_at(others, &key, value)?
            }
            _ => return Err(mismatch(machine)),
        }
    }
    for (index, (value, parameter)) in values.iter_mut().zip(parameters).enumerate() {
        if value.is_absent() && !(code.file.is_model && parameter.has_default) {
            if let Value::Items(defaults) = machine.read_fixed(function, DEFAULTS)? {
                *value = defaults.get(index).unwrap_or(Value::Absent);
            }
            if value.is_absent() {
                return Err(mismatch(machine));
            }
        }
    }
    let result = machine.enter(function, Arguments::new(arguments.callee, Value::Undefined, values))?;
    if let Some(coroutine) = result.as_object().filter(|_| *is_async) {
        machine.write(coroutine, COROUTINE, Value::TRUE)?;
    }
    Ok(result)
}
