//! The operations on objects that the prelude cannot write itself.

use engine::{Arguments, Id, Key, Kind, Machine, Native, Run, Value};
use strings::{Domain, Unit};
use terms::Term;

use crate::builtins::{builtin, call_model, is_open, path_of, unsupported};
use crate::realm::Realm;
use crate::runtime::calls::BOUND;
use crate::runtime::convert::{self, to_key, to_object, to_string};
use crate::runtime::members::{self, FIXED, HIDDEN, INTEGRITY, READ_ONLY, unknown_in};
use crate::runtime::{PRIMITIVE, PROTOTYPE, array, as_object, is_callable, keys, numbers, text};

/// Holds the object whose cells are the entries of a map or a set.
const ENTRIES: Key = Key::Hidden("entries");
const CLASSES: [&str; 7] = ["Object", "Error", "Map", "Set", "WeakMap", "WeakSet", "URL"];

pub fn constant_text(m: &mut Machine, value: &Value) -> Run<String> {
    let string = to_string(m, value)?;
    m.constant(string)?
        .and_then(|word| m.text.as_text(word))
        .map_or_else(|| m.refuse("this use of a string that depends on the input"), Ok)
}

/// An object of which everything is known.
fn known(m: &mut Machine, value: &Value) -> Run<Id> {
    match (unknown_in(m, value)?, as_object(m, value)) {
        (None, Some(id)) => Ok(id),
        (Some(unknown), _) => Err(m.refuse_like(unknown)),
        (None, None) => m.refuse("this use of a primitive"),
    }
}

fn small(m: &mut Machine, value: &Value) -> Run<u8> {
    let flags = if let Value::Int(flags) = *value { m.constant(flags)? } else { None };
    flags
        .and_then(|flags| m.text.as_small(flags))
        .map_or_else(|| m.refuse("attributes that depend on the input"), |flags| Ok(flags as u8))
}

fn unknown_or(m: &mut Machine, value: &Value, answer: bool) -> Run<Value> {
    Ok(if let Value::Unknown(unknown) = value {
        Value::Bool(m.unknown_test(*unknown))
    } else {
        Value::bool(answer)
    })
}

/// The `length` of an array or of something like one.
fn length_of(m: &mut Machine, object: &Value) -> Run<Term> {
    let length = members::get_named(m, object, "length")?;
    let (length, zero) = (convert::to_integer(m, &length)?, m.text.int(0));
    Ok(m.text.max(length, zero)?)
}

/// The values of an array or of something like one.
fn argument_list(m: &mut Machine, list: &Value) -> Run<Vec<Value>> {
    let copy = call_model(m, "$argumentList", [list.clone()])?;
    let copy = known(m, &copy)?;
    m.content(copy).and_then(|content| m.items(&content))
}

fn entries(m: &mut Machine, call: &Arguments) -> Run<(Id, Value)> {
    let id = known(m, &call.get(0))?;
    let Value::Object(entries) = m.read_fixed(id, ENTRIES)? else {
        return m.refuse("this use of a collection");
    };
    let key = match call.get(1) {
        Value::Float(0.0) => m.int(0),
        Value::Float(number) if number.is_nan() => numbers::NAN,
        key => key,
    };
    Ok((entries, key))
}

/// Code in a string can change the built-ins, and no text of the program shows how.
fn run_text(m: &mut Machine, call: &Arguments) -> Run<Value> {
    if matches!(call.values[..], [Value::Str(body)] if m.text.as_text(body).is_some_and(|body| body.trim_end_matches(';') == "return this"))
    {
        return Ok(Value::Object(builtin(m, "$globalObject")));
    }
    let paths = [
        "globalThis",
        "Object.prototype",
        "String.prototype",
        "RegExp.prototype",
        "Array.prototype",
        "Function.prototype",
    ];
    let all: Vec<Value> =
        paths.into_iter().map(|path| Value::Object(builtin(m, path))).chain(call.all()).collect();
    unsupported(m, "code that is made from a string is not supported", &all)
}

/// A format string can call methods of the other arguments, and a symbol that inspects them can too.
fn log(m: &mut Machine, call: &Arguments) -> Run<Value> {
    let may_format = call
        .get(0)
        .as_str()
        .is_some_and(|format| m.text.as_text(format).is_none_or(|text| text.contains('%')));
    let may_inspect =
        m.realm::<Realm>().builtins.borrow().contains_key("Symbol.for nodejs.util.inspect.custom");
    let mut has_objects = false;
    call.values.iter().for_each(|value| value.each_object(&mut |_| has_objects = true));
    if has_objects && (may_format || may_inspect) {
        unsupported(m, "logging an object that may write itself is not supported", &call.values)?;
    } else {
        m.give_away(&call.values, "an object that is logged")?;
    }
    Ok(Value::Undefined)
}

pub fn native(path: &str) -> Option<Native> {
    Some(match path {
        "Function" | "eval" => run_text,
        "Function.prototype" => |_, _| Ok(Value::Undefined),
        "Function.prototype.call" => {
            |m, call| m.call(&call.this, call.get(0), call.values.get(1..).unwrap_or_default())
        }
        "$call" => |m, call| m.call(&call.get(0), call.get(1), call.values.get(2..).unwrap_or_default()),
        "Function.prototype.apply" => |m, call| {
            let values = if call.get(1).is_nullish()
                || !is_callable(m, &call.this) && !matches!(call.this, Value::Unknown(_))
            {
                Vec::new()
            } else {
                argument_list(m, &call.get(1))?
            };
            m.call(&call.this, call.get(0), values)
        },
        "Function.prototype.bind" => |m, call| {
            if !is_callable(m, &call.this) {
                return if let Value::Unknown(unknown) = call.this {
                    m.run_unknown(unknown, &call.values)
                } else {
                    crate::runtime::type_error(m, "`bind` needs a function")
                };
            }
            let bound = m.new_object("function", Kind::Plain);
            m.write(
                bound,
                BOUND,
                Value::items(
                    [&[call.this.clone(), call.get(0)], call.values.get(1..).unwrap_or_default()].concat(),
                ),
            )?;
            for name in ["name", "length"] {
                let (key, value) =
                    (m.name(name), m.unsupported("this member of a bound function is not supported"));
                m.define(bound, key, value, READ_ONLY | HIDDEN)?;
            }
            Ok(Value::Object(bound))
        },
        "Function.prototype.toString" => |m, call| {
            let Some(id) = call.this.as_object().filter(|_| is_callable(m, &call.this)) else {
                return m.refuse("the text of this value");
            };
            let path = path_of(m, id);
            match (
                m.code_of(id),
                path.rsplit('.').next().filter(|name| {
                    !name.is_empty() && !name.starts_with('$') && !path.starts_with("console")
                }),
            ) {
                (None, Some(name)) if !path.starts_with("URL") && !path.starts_with("Buffer") => {
                    Ok(text(m, &format!("function {name}() {{ [native code] }}")))
                }
                _ => Ok(Value::Str(m.text.unknown_string(Unit::Utf16.letters(), "the text of a function"))),
            }
        },
        "Symbol" => |m, call| {
            if call.extra.as_object().is_some() {
                return crate::runtime::type_error(m, "`Symbol` is no constructor");
            }
            let description = if call.get(0) == Value::Undefined {
                Value::Undefined
            } else {
                Value::Str(to_string(m, &call.get(0))?)
            };
            let symbol = m.new_object("Symbol", Kind::Plain);
            m.write(symbol, PRIMITIVE, description).map(|()| Value::Object(symbol))
        },
        "Symbol.for" => |m, call| {
            let name = constant_text(m, &call.get(0))?;
            let (symbol, description) = (builtin(m, &format!("Symbol.for {name}")), text(m, &name));
            m.give(symbol, PRIMITIVE, engine::Cell::new(description, 0));
            Ok(Value::Object(symbol))
        },
        "console.log" => log,
        "Date.now" | "Math.random" => |m, _| Ok(m.unknown_number("the time, or a random number")),
        "$globalObject" => |m, _| Ok(Value::Object(builtin(m, "globalThis"))),
        "$refuse" => |m, call| constant_text(m, &call.get(0)).and_then(|what| m.refuse(&what)),
        "$assume" => |m, call| {
            constant_text(m, &call.get(0)).map(|sentence| m.assume(sentence)).map(|()| Value::Undefined)
        },
        "$throw" => |m, call| {
            constant_text(m, &call.get(0))
                .and_then(|name| crate::runtime::throw(m, &name, "a built-in function rejects its arguments"))
        },
        "$unknown" => |m, call| constant_text(m, &call.get(0)).map(|what| m.unknown(&what)),
        "$unknownBoolean" => |m, call| {
            constant_text(m, &call.get(0)).map(|what| Value::Bool(m.text.unknown(Domain::Bool, &what)))
        },
        "$unknownNumber" => |m, call| constant_text(m, &call.get(0)).map(|what| m.unknown_number(&what)),
        // Whether a witness is being sought or confirmed, for which one call is enough.
        "$isOneCall" => |m, _| Ok(Value::bool(matches!(m.mode, engine::Mode::Below(_)))),
        "$isConstant" => |m, call| Ok(Value::bool(m.key_of(&call.get(0)).is_some())),
        "$isUnknown" => |m, call| unknown_in(m, &call.get(0)).map(|unknown| Value::bool(unknown.is_some())),
        "$isObject" => |m, call| unknown_or(m, &call.get(0), as_object(m, &call.get(0)).is_some()),
        // These three are no test of a value's type by the program.
        "$isString" => |_, call| Ok(Value::bool(call.get(0).as_str().is_some())),
        "$isSymbol" => {
            |m, call| Ok(Value::bool(crate::runtime::of_class(m, &call.get(0), "Symbol").is_some()))
        }
        "$isMissing" => |_, call| Ok(Value::bool(call.get(0).is_nullish())),
        "$isBound" => |m, call| {
            Ok(Value::bool(!known(m, &call.get(0)).and_then(|id| m.read_fixed(id, BOUND))?.is_absent()))
        },
        "$classOf" => |m, call| match call.get(0) {
            Value::Unknown(unknown) => Err(m.refuse_like(unknown)),
            value => {
                m.note_type_test(&value);
                Ok(text(m, value.as_object().map_or("", |id| m.class(id))))
            }
        },
        "$primitiveOf" => {
            |m, call| call.get(0).as_object().map_or(Ok(call.get(0)), |id| m.read_fixed(id, PRIMITIVE))
        }
        "$toString" => |m, call| to_string(m, &call.get(0)).map(Value::Str),
        "$toNumber" => |m, call| convert::to_number(m, &call.get(0)),
        "$toInteger" => |m, call| convert::to_integer(m, &call.get(0)).map(Value::Int),
        "$toKey" => |m, call| to_key(m, &call.get(0)),
        "$toObject" => |m, call| to_object(m, &call.get(0)),
        "$length" => |m, call| length_of(m, &call.get(0)).map(Value::Int),
        "$new" => |m, call| {
            let name = constant_text(m, &call.get(0))?;
            let id = m.new_object(
                CLASSES.into_iter().find(|&class| class == name).unwrap_or("Object"),
                Kind::Plain,
            );
            if name.ends_with("Map") || name.ends_with("Set") {
                let entries = m.new_object("entries", Kind::Plain);
                m.write(id, ENTRIES, Value::Object(entries))?;
            }
            if let Some(prototype) = call.values.get(1) {
                m.write(id, PROTOTYPE, prototype.clone())?;
            }
            Ok(Value::Object(id))
        },
        "$hold" => |m, call| {
            known(m, &call.get(0)).and_then(|id| m.write(id, PRIMITIVE, call.get(1))).map(|()| call.get(0))
        },
        "$prototypeOf" => |m, call| {
            let object = to_object(m, &call.get(0))?;
            m.note_type_test(&call.get(0));
            match (unknown_in(m, &object)?, object.as_object()) {
                (Some(unknown), _) => m.run_unknown(unknown, &[]),
                (None, Some(id))
                    if m.is_generator(id)
                        || m.code_of(id).is_some_and(|code| {
                            code.is_generator || crate::details::Details::of(&code).is_async
                        }) =>
                {
                    m.refuse("the prototype of a generator or of an `async` function")
                }
                _ => members::prototype_of(m, &object),
            }
        },
        "$setPrototype" => |m, call| match known(m, &call.get(0))? {
            id if m.is_builtin(id) || m.is_generator(id) => {
                m.refuse("a change to the prototype of a built-in")
            }
            id => m.write(id, PROTOTYPE, call.get(1)).map(|()| call.get(0)),
        },
        // `[flags, value]` or `[flags, getter, setter]`.
        "$own" => |m, call| {
            let (id, key) = (known(m, &call.get(0))?, to_key(m, &call.get(1))?);
            if m.key_of(&key).is_none()
                || m.has_computed_keys(id)?
                || m.class(id) == "Module"
                || (m.is_builtin(id) && is_open(m, id))
            {
                return m.refuse("the attributes of this member");
            }
            let Some(property) = members::own(m, id, &key)? else { return Ok(Value::Undefined) };
            let parts = if let Value::Items(accessor) = property.value {
                accessor.to_vec()
            } else {
                vec![property.value]
            };
            let flags = m.int(property.flags.into());
            array(m, [vec![flags], parts].concat())
        },
        "$hasOwn" => |m, call| {
            let (object, key) = (call.get(0), to_key(m, &call.get(1))?);
            if let Some(unknown) = unknown_in(m, &object)?.or(unknown_in(m, &key)?) {
                return members::maybe(m, unknown, &[]).map(Value::bool);
            }
            let id = known(m, &object)?;
            match members::own(m, id, &key)? {
                Some(members::Property { value: Value::Unknown(unknown), .. })
                    if members::may_lack_members(m, id) =>
                {
                    Ok(Value::Bool(m.unknown_test(unknown)))
                }
                found => Ok(Value::bool(found.is_some())),
            }
        },
        "$define" => |m, call| {
            let (id, key, flags) =
                (known(m, &call.get(0))?, to_key(m, &call.get(1))?, small(m, &call.get(2))?);
            let value = if call.values.len() > 4 { Value::items(&call.values[3..]) } else { call.get(3) };
            members::define(m, id, &key, value, flags).map(|()| Value::Undefined)
        },
        "$ownKeys" => |m, call| match known(m, &call.get(0))? {
            id if m.is_builtin(id) || !matches!(m.class(id), "Object" | "Array" | "String") => {
                m.refuse("listing all the members of this object")
            }
            id => keys::own_keys(m, id).and_then(|keys| array(m, keys)),
        },
        "$enumerableKeys" => |m, call| {
            known(m, &call.get(0)).and_then(|id| keys::enumerable_keys(m, id)).and_then(|keys| array(m, keys))
        },
        "$integrity" => |m, call| {
            let id = known(m, &call.get(0))?;
            Ok(members::integrity(m, id)?.map_or(Value::Undefined, |flags| m.int(flags.into())))
        },
        "$lock" => |m, call| {
            let (id, flags) = (known(m, &call.get(0))?, small(m, &call.get(1))?);
            if m.is_builtin(id) || matches!(m.class(id), "Arguments" | "RegExp" | "Module") {
                return m.refuse("freezing this object");
            }
            let all = (flags | members::integrity(m, id)?.unwrap_or(0)) & (READ_ONLY | FIXED);
            let all = m.int(all.into());
            m.write(id, INTEGRITY, all).map(|()| call.get(0))
        },
        "$entry" => |m, call| {
            let (entries, key) = entries(m, call)?;
            let found = m.look_up(entries, &key)?;
            match m.pick(&found)? {
                Value::Absent => Ok(call.get(2)),
                value => Ok(value),
            }
        },
        "$hasEntry" => |m, call| {
            let (entries, key) = entries(m, call)?;
            let found = m.look_up(entries, &key)?;
            Ok(Value::Bool(m.is_present(&found)))
        },
        "$setEntry" => |m, call| {
            let (entries, key) = entries(m, call)?;
            m.put_at(entries, &key, call.values.get(2).cloned().unwrap_or(Value::Absent))
                .map(|()| call.get(0))
        },
        "$entryKeys" => |m, call| {
            let keys = entries(m, call).and_then(|(entries, _)| m.keys(entries))?;
            array(m, Vec::from_iter(keys.into_iter().filter_map(Key::value)))
        },
        // It changes when a key comes or goes.
        "$entryState" => |m, call| {
            let entries = entries(m, call)?.0;
            let stamps = Vec::from_iter(m.keys(entries)?.into_iter().map(|key| m.stamp(entries, key)));
            Ok(text(m, &format!("{} {:?}", stamps.len(), stamps.last())))
        },
        "$clearEntries" => {
            |m, call| entries(m, call).and_then(|(entries, _)| m.clear(entries)).map(|()| Value::Undefined)
        }
        _ => return None,
    })
}
