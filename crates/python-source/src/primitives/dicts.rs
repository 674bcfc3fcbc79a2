//! Dictionaries and sets: objects whose cells are their entries.

use std::rc::Rc;

use engine::{Consumer, Content, Id, Key, Kind, Machine, Mode, Run, Value};

use super::{Table, object};
use crate::classes::{self, fail};
use crate::realm::realm;
use crate::types;
use crate::{attributes, models};

/// Set once a key was stored that only equals the value of its cell's name, as `True` equals 1.
pub const INEXACT: Key = Key::Hidden("inexact");
const TUPLE_KEY: &str = "tuple key";
/// A larger set is not run through in each of its orders.
const MAX_PERMUTED: usize = 3;

pub const TABLE: Table = &[
    ("new_dict", |machine, _| Ok(Value::Object(machine.new_object(types::DICT, Kind::Plain)))),
    ("new_set", |machine, operands| new_set(machine, types::SET, &operands[0])),
    ("new_frozenset", |machine, operands| new_set(machine, types::FROZEN_SET, &operands[0])),
    ("put", |machine, operands| {
        let id = container(machine, &operands[0])?;
        put(machine, id, &operands[1], operands.get(2).cloned().unwrap_or(Value::Absent))
            .map(|()| Value::Null)
    }),
    ("get", |machine, operands| {
        let id = container(machine, &operands[0])?;
        let found = get(machine, id, &operands[1])?;
        Ok(Some(machine.pick(&found)?).filter(|value| !value.is_absent()).unwrap_or(Value::Undefined))
    }),
    ("keys", |machine, operands| {
        container(machine, &operands[0]).and_then(|id| keys(machine, id)).map(Value::items)
    }),
    ("clear", |machine, operands| {
        container(machine, &operands[0]).and_then(|id| machine.clear(id)).map(|()| Value::Null)
    }),
];

pub fn has_keys(machine: &Machine, id: Id) -> bool {
    matches!(machine.class(id), types::DICT | types::SET | types::FROZEN_SET)
}

fn container(machine: &mut Machine, value: &Value) -> Run<Id> {
    let id = object(machine, value)?;
    if has_keys(machine, id) { Ok(id) } else { machine.refuse("this use of an object as a dictionary") }
}

/// A set as a tuple, for code to which its order means nothing. Anything else stays as it is.
pub fn unordered(machine: &mut Machine, source: &Value) -> Run<Value> {
    match *source {
        Value::Object(id) if has_keys(machine, id) => keys(machine, id).map(Value::items),
        _ => Ok(source.clone()),
    }
}

fn new_set(machine: &mut Machine, tag: &'static str, members: &Value) -> Run<Value> {
    let set = machine.new_object(tag, Kind::Plain);
    let add: Consumer = Rc::new(move |machine, member| {
        machine.pick(&member).and_then(|it| put(machine, set, &it, Value::TRUE))
    });
    let members = unordered(machine, members)?;
    machine.iterate(&members, add).map(|()| Value::Object(set))
}

/// The value that stands for `key` and for all that equals it, and whether that is `key` itself.
pub fn canonical(machine: &mut Machine, key: &Value) -> Run<(Value, bool)> {
    if let Some(unknown) = types::unknown_of(machine, key)? {
        return Ok((machine.run_unknown(unknown, std::slice::from_ref(key))?, true));
    }
    Ok(match *key {
        Value::Bool(_) => (types::as_int(machine, key).map_or(Value::Null, Value::Int), false),
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            (machine.int(number as i64), false)
        }
        Value::Float(number) if number.is_nan() || number.abs() >= 1e15 => {
            return machine.refuse("this number as a key");
        }
        _ if let Some(tuple) = types::as_tuple(key) => tuple_key(machine, &tuple)?,
        Value::Object(id) => match machine.class(id) {
            types::LIST | types::DICT | types::SET => return Err(fail(machine, "TypeError")),
            types::FROZEN_SET | types::METHOD => return machine.refuse("this kind of key"),
            types::INSTANCE | types::MODELLED => {
                let inner = types::plain(machine, key)?;
                if is_redefined(machine, key, "__eq__")?
                    || (inner != *key && is_redefined(machine, key, "__hash__")?)
                {
                    return machine.refuse("a key with an equality of its own");
                }
                if inner == *key { (inner, true) } else { (canonical(machine, &inner)?.0, false) }
            }
            _ => (key.clone(), true),
        },
        _ => (key.clone(), true),
    })
}

fn is_redefined(machine: &mut Machine, value: &Value, name: &str) -> Run<bool> {
    let class = classes::type_of(machine, value)?;
    let Some(found) = attributes::find(machine, class, name)? else { return Ok(false) };
    for basic in ["object", "str", "bytes", "int", "tuple"] {
        if found.owner == models::class(machine, "builtins", basic)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn tuple_key(machine: &mut Machine, tuple: &Content) -> Run<(Value, bool)> {
    let (mut parts, mut is_exact) = (Vec::new(), true);
    for part in machine.items(tuple)? {
        let part = machine.pick(&part)?;
        let (part, is_itself) = machine.deeper(|machine| canonical(machine, &part))?;
        let Some(key) = machine.key_of(&part) else { return machine.refuse("a tuple of the input as a key") };
        parts.push(key);
        is_exact &= is_itself;
    }
    let realm = realm(machine);
    let mut known = realm.tuple_keys.borrow_mut();
    let id = known
        .entry(parts.clone())
        .or_insert_with(|| machine.builtin_object(TUPLE_KEY, Kind::Host(Rc::new(parts))));
    Ok((Value::Object(*id), is_exact))
}

fn value_of(machine: &Machine, key: Key) -> Value {
    match key {
        Key::Object(id) if let Some(parts) = machine.host::<Vec<Key>>(id) => {
            Value::items(parts.iter().map(|&part| value_of(machine, part)).collect::<Vec<_>>())
        }
        _ => key.value().unwrap_or(Value::Absent),
    }
}

/// `Absent` if there is no such key. The result may be a choice.
pub fn get(machine: &mut Machine, id: Id, key: &Value) -> Run<Value> {
    let key = canonical(machine, key)?.0;
    machine.look_up(id, &key)
}

/// `Absent` deletes.
pub fn put(machine: &mut Machine, id: Id, key: &Value, value: Value) -> Run<()> {
    let (key, is_exact) = canonical(machine, key)?;
    if !is_exact {
        machine.write(id, INEXACT, Value::TRUE)?;
    }
    machine.put_at(id, &key, value)
}

pub fn keys(machine: &mut Machine, id: Id) -> Run<Vec<Value>> {
    let keys = machine.keys(id)?;
    if !machine.read(id, INEXACT)?.is_absent() {
        return machine.refuse("listing keys that are truth values, fractions or instances of subclasses");
    }
    Ok(keys.into_iter().map(|key| value_of(machine, key)).collect())
}

pub fn iterate(machine: &mut Machine, id: Id, consumer: Consumer) -> Run<()> {
    let before = keys(machine, id)?;
    let mut order = before.clone();
    if machine.class(id) != types::DICT && (order.len() > MAX_PERMUTED || machine.mode == Mode::Loading) {
        if order.len() > 1 {
            let place = machine.place();
            machine
                .assume(format!("the order of the set at {}:{} makes no difference", place.file, place.line));
        }
    } else if machine.class(id) != types::DICT {
        for last in 1..order.len() {
            for at in (0..last).rev() {
                let comes_earlier = machine.text.unknown_bool("the order of a set");
                if !machine.decide(comes_earlier)? {
                    break;
                }
                order.swap(at, at + 1);
            }
        }
    }
    let checked: Consumer = Rc::new(move |machine, key| {
        consumer(machine, key)?;
        // Listing the keys after each round would take quadratic time.
        if before.len() <= 64 && keys(machine, id)? != before {
            return machine.refuse("a loop that changes the keys that it runs over");
        }
        Ok(())
    });
    let count = order.len();
    machine.each_in(&order.into(), &checked)?;
    if machine.keys(id)?.len() == count {
        Ok(())
    } else {
        machine.refuse("a loop that changes the keys that it runs over")
    }
}
