//! Functions, classes, instances, exceptions and imports.

use std::rc::Rc;

use engine::{Kind, Machine, Run, Value};
use strings::{Bounds, Domain};

use super::{Table, object};
use crate::calls::{COROUTINE, DEFAULTS};
use crate::classes::{self, fail, order, type_of};
use crate::details::Details;
use crate::realm::realm;
use crate::types::{self, name_in, unknown_of, with_unknown};
use crate::{attributes, models, modules};

pub const TABLE: Table = &[
    ("helper", |machine, operands| {
        name_in(machine, &operands[0]).and_then(|name| models::builtin(machine, &name))
    }),
    ("function", |machine, operands| {
        let function = object(machine, &operands[1])?;
        machine.write(function, DEFAULTS, operands[0].clone()).map(|()| operands[1].clone())
    }),
    ("has_defaults", |machine, operands| {
        let code = operands[0].as_object().and_then(|id| machine.code_of(id));
        Ok(Value::bool(
            code.is_some_and(|code| Details::of(&code).parameters.iter().any(|it| it.has_default)),
        ))
    }),
    ("is_absent", |_, operands| Ok(Value::bool(operands[0].is_absent()))),
    ("plain", |machine, operands| types::plain(machine, &operands[0])),
    ("attribute", |machine, operands| {
        let name = name_in(machine, &operands[1])?;
        attributes::get(machine, &operands[0], &name)
    }),
    ("get_plainly", |machine, operands| {
        let name = name_in(machine, &operands[1])?;
        with_unknown(machine, operands)?
            .map_or_else(|| attributes::get_plainly(machine, &operands[0], &name), Ok)
    }),
    ("set_attribute", |machine, operands| {
        let name = name_in(machine, &operands[1])?;
        attributes::set(machine, &operands[0], &name, operands.get(2).cloned().unwrap_or(Value::Absent))
            .map(|()| Value::Null)
    }),
    ("set_plainly", |machine, operands| {
        let (name, value) =
            (name_in(machine, &operands[1])?, operands.get(2).cloned().unwrap_or(Value::Absent));
        attributes::set_plainly(machine, &operands[0], &name, value).map(|()| Value::Null)
    }),
    ("has_own", |machine, operands| Ok(Value::bool(!own(machine, operands)?.is_absent()))),
    ("own", |machine, operands| {
        own(machine, operands).map(|value| if value.is_absent() { Value::Undefined } else { value })
    }),
    ("set_own", |machine, operands| {
        let (id, name) = (object(machine, &operands[0])?, name_in(machine, &operands[1])?);
        let key = machine.name(&name);
        machine.write(id, key, operands[2].clone()).map(|()| Value::Null)
    }),
    ("own_names", modules::variables),
    ("has_escaped", |machine, operands| {
        let id = object(machine, &operands[0])?;
        Ok(Value::bool(machine.escaped(id)?.is_some()))
    }),
    ("special", |machine, operands| special(machine, operands, false)),
    ("override", |machine, operands| special(machine, operands, true)),
    ("inherited", inherited),
    ("bound", |machine, operands| attributes::method(machine, operands[0].clone(), operands[1].clone())),
    ("type_of", |machine, operands| {
        machine.note_type_test(&operands[0]);
        match unknown_of(machine, &operands[0])? {
            Some(unknown) => Ok(machine.unknown_like(unknown)),
            None => type_of(machine, &operands[0]).map(Value::Object),
        }
    }),
    ("is_exactly", |machine, operands| {
        let is_known = unknown_of(machine, &operands[0])?.is_none();
        Ok(Value::bool(is_known && Value::Object(type_of(machine, &operands[0])?) == operands[1]))
    }),
    // Whether it is a value of a built-in type that cannot change.
    ("is_basic", |_, operands| {
        Ok(Value::bool(!matches!(operands[0], Value::Object(_) | Value::Unknown(_) | Value::Undefined)))
    }),
    ("is_text", |machine, operands| Ok(Value::bool(types::plain(machine, &operands[0])?.as_str().is_some()))),
    ("is_class", |machine, operands| Ok(Value::bool(types::is_a(machine, &operands[0], types::TYPE)))),
    ("is_model", |machine, operands| {
        Ok(Value::bool(operands[0].as_object().is_some_and(|id| models::is_model(machine, id))))
    }),
    ("inherits", inherits),
    ("order", |machine, operands| {
        let class = object(machine, &operands[0])?;
        Ok(Value::items(order(machine, class)?.into_iter().map(Value::Object).collect::<Vec<_>>()))
    }),
    ("name_of", |machine, operands| {
        let id = object(machine, &operands[0])?;
        machine
            .code_of(id)
            .map_or_else(|| Ok(None), |code| Ok(Some(machine.str(&code.name))))
            .and_then(|name| name.map_or_else(|| machine.read_fixed(id, types::NAME), Ok))
    }),
    ("new_class", new_class),
    ("new_instance", |machine, operands| {
        let class = object(machine, &operands[0])?;
        let id = classes::new_instance(machine, class)?;
        operands
            .get(1)
            .map_or(Ok(()), |value| machine.write(id, types::VALUE, value.clone()))
            .map(|()| Value::Object(id))
    }),
    // The one instance of a class that has this name. Other modules can get it too.
    ("only_instance", |machine, operands| {
        let (class, name) = (object(machine, &operands[0])?, name_in(machine, &operands[1])?);
        let realm = realm(machine);
        let id = *realm.only_instances.borrow_mut().entry((class, name)).or_insert_with(|| {
            let id = machine.eternal_object(types::MODELLED, Kind::Plain, false);
            machine.give(id, types::CLASS, types::cell(Value::Object(class)));
            id
        });
        Ok(Value::Object(id))
    }),
    ("read_cell", read_cell),
    ("write_cell", |machine, operands| {
        let cell = object(machine, &operands[0])?;
        machine.write(cell, types::VALUE, operands[1].clone()).map(|()| operands[1].clone())
    }),
    ("fail", |machine, operands| name_in(machine, &operands[0]).and_then(|class| Err(fail(machine, &class)))),
    ("misuse", |machine, operands| Err(classes::misuse(machine, "TypeError", operands))),
    ("throw", |machine, operands| Err(machine.throw(operands[0].clone()))),
    ("await", |machine, operands| match awaited(machine, &operands[0])? {
        Some(result) => Ok(result),
        None => {
            let unknown =
                types::unsupported(machine, "awaiting something that is no coroutine is not supported");
            machine.run_unknown(unknown, operands)
        }
    }),
    ("import", modules::import),
    ("original", |machine, operands| {
        let (module, name) = (name_in(machine, &operands[0])?, name_in(machine, &operands[1])?);
        realm(machine).names.original(machine, &module, &name)
    }),
    ("is_unknown", |machine, operands| Ok(Value::bool(unknown_of(machine, &operands[0])?.is_some()))),
    ("with_unknown", |machine, operands| {
        with_unknown(machine, operands)?.map_or_else(|| machine.refuse("this call"), Ok)
    }),
    ("unsupported", |machine, operands| {
        let what = name_in(machine, &operands[0])?;
        Ok(machine.unsupported(&format!("{what} is not supported")))
    }),
    ("refuse", |machine, operands| name_in(machine, &operands[0]).and_then(|what| machine.refuse(&what))),
    ("give_away", |machine, operands| {
        machine.give_away(operands, "names that come from code that is not followed").map(|()| Value::Null)
    }),
    ("maybe", |machine, operands| {
        name_in(machine, &operands[0]).map(|what| Value::Bool(machine.text.unknown_bool(&what)))
    }),
    ("some_integer", |machine, operands| {
        let what = name_in(machine, &operands[0])?;
        Ok(Value::Int(machine.text.unknown(Domain::Int(Bounds::ANY), &what)))
    }),
    ("cached", cached),
    // Whether a function was made inside another, whose variables it may read.
    ("is_nested", |machine, operands| {
        let Some(Kind::Closure { scope, .. }) = operands[0].as_object().map(|id| machine.kind(id)) else {
            return Ok(Value::TRUE);
        };
        Ok(Value::bool(
            scope.and_then(|scope| machine.scope_code(scope)).is_some_and(|code| &*code.name != "<module>"),
        ))
    }),
];

fn own(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (id, name) = (object(machine, &operands[0])?, name_in(machine, &operands[1])?);
    let key = machine.name(&name);
    // Code that is not followed is taken to leave it alone which function this one wraps.
    if name == "__wrapped__" { machine.read_fixed(id, key) } else { machine.read(id, key) }
}

/// A special method, bound, or `None`. With `only_overrides`, one that a primitive does not cover.
fn special(machine: &mut Machine, operands: &[Value], only_overrides: bool) -> Run<Value> {
    if let Some(result) = with_unknown(machine, &operands[..1])? {
        return Ok(result);
    }
    let (class, name) = (type_of(machine, &operands[0])?, name_in(machine, &operands[1])?);
    let Some(found) = attributes::find(machine, class, &name)? else { return Ok(Value::Null) };
    for basic in ["object", "str", "bytes", "int", "tuple"].into_iter().filter(|_| only_overrides) {
        if found.owner == models::class(machine, "builtins", basic)? {
            return Ok(Value::Null);
        }
    }
    attributes::bind(machine, found, &name, Some(&operands[0]), class)
}

/// The operands are those of `super`, and a name.
fn inherited(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    if let Some(result) = with_unknown(machine, operands)? {
        return Ok(result);
    }
    let (after, name) = (object(machine, &operands[0])?, name_in(machine, &operands[2])?);
    let as_class = operands[1].as_object().filter(|&id| machine.class(id) == types::TYPE);
    let (class, instance) = match as_class {
        Some(class) if order(machine, class)?.contains(&after) => (class, None),
        _ => (type_of(machine, &operands[1])?, Some(&operands[1])),
    };
    let classes = order(machine, class)?;
    let Some(place) = classes.iter().position(|&class| class == after) else {
        return Err(fail(machine, "TypeError"));
    };
    match attributes::find_in(machine, &classes[place + 1..], &name)? {
        Some(found) => attributes::bind(machine, found, &name, instance, class),
        None => machine.refuse(&format!("`{name}` of this superclass")),
    }
}

fn inherits(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    match operands {
        &[Value::Object(class), Value::Object(base)]
            if [class, base].iter().all(|&id| machine.class(id) == types::TYPE) =>
        {
            Ok(Value::bool(order(machine, class)?.contains(&base)))
        }
        [Value::Unknown(unknown), _] => Ok(Value::Bool(machine.unknown_test(*unknown))),
        _ => match unknown_of(machine, &operands[1])? {
            Some(unknown) => Ok(Value::Bool(machine.unknown_test(unknown))),
            None => machine.refuse("this test of a class"),
        },
    }
}

/// The operands are a metaclass, a name and the bases.
fn new_class(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let mut bases = Vec::new();
    for base in super::containers::values(machine, &operands[2])? {
        let base = machine.pick(&base)?;
        bases.push(object(machine, &base)?);
    }
    let Some(ancestors) = classes::linearised(machine, &bases)? else {
        return Err(fail(machine, "TypeError"));
    };
    let class = machine.new_object(types::TYPE, Kind::Plain);
    for (key, value) in
        [(types::CLASS, &operands[0]), (types::NAME, &operands[1]), (types::ANCESTORS, &ancestors)]
    {
        machine.write(class, key, value.clone())?;
    }
    Ok(Value::Object(class))
}

fn read_cell(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (cell, name) = (object(machine, &operands[0])?, name_in(machine, &operands[1])?);
    let value = machine.read_fixed(cell, types::VALUE)?;
    if value.is_absent() {
        return Err(fail(machine, "NameError"));
    }
    let rebinders = machine
        .code()
        .and_then(|code| Details::of(&code).source.rebound.get(&name).cloned())
        .unwrap_or_default();
    if let Some(unknown) = machine.escaped(cell)?.filter(|_| !rebinders.is_empty()) {
        return Ok(machine.unknown_like(unknown));
    }
    Ok(realm(machine).outer_variable(machine, &name, value, &rebinders))
}

/// The result of a coroutine, or `None` if `value` is none. It may be a choice.
pub fn awaited(machine: &mut Machine, value: &Value) -> Run<Option<Value>> {
    let Some(coroutine) = value.as_object().filter(|&id| machine.is_generator(id)) else { return Ok(None) };
    if machine.read_fixed(coroutine, COROUTINE)?.is_absent() {
        return Ok(None);
    }
    let result = machine.new_object(types::CELL, Kind::Plain);
    machine.run_generator(
        coroutine,
        Rc::new(move |machine, value| machine.write(result, types::VALUE, value)),
    )?;
    let value = machine.peek(result, types::VALUE)?;
    if value.is_absent() { Err(fail(machine, "RuntimeError")) } else { Ok(Some(value)) }
}

/// Calls a function without arguments in place of a cache, whose name is the second operand.
fn cached(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let (realm, name) = (realm(machine), name_in(machine, &operands[1])?);
    let before = realm.mutable_reads.get();
    let result = machine.without_effects("a cached function that changes something", |machine| {
        machine.call(&operands[0], Value::Undefined, [])
    })?;
    let after = realm.mutable_reads.get();
    if after.1 != before.1 {
        return Err(machine.refuse_with(&format!("`{name}` is cached, and reads a variable that can change")));
    }
    if after.0 != before.0 || operands[2] != Value::FALSE {
        machine.assume(format!("the cache of `{name}` makes no difference"));
    }
    Ok(result)
}
