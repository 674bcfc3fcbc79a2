//! The operations that lowered code uses, other than the binary operators.

use std::rc::Rc;

use engine::ir::Primitive;
use engine::{Arguments, Id, Key, Kind, Machine, Run, Value};

use super::calls::{self, AWAITED, FIELDS};
use super::convert::{self, to_object, to_string};
use super::members::{self, FIXED, HIDDEN, INTEGRITY, MIRRORS, Property, READ_ONLY, unknown_in};
use super::{PROTOTYPE, array, as_object, keys, of_class, operators, text, type_error};
use crate::builtins;
use crate::realm::{Realm, hooks};
use crate::regex::Regex;

type Run1 = fn(&mut Machine, &[Value]) -> Run<Value>;

const fn reading(name: &'static str, run: Run1) -> Primitive {
    Primitive { name, only_reads: true, run }
}

const fn keeping(name: &'static str, run: Run1) -> Primitive {
    Primitive { name, only_reads: false, run }
}

fn items(value: &Value) -> Vec<Value> {
    if let Value::Items(items) = value { items.to_vec() } else { Vec::new() }
}

fn message(m: &Machine, value: &Value) -> String {
    value.as_str().and_then(|word| m.text.as_text(word)).unwrap_or_default()
}

/// The object that lowered code has just made.
fn made(m: &mut Machine, value: &Value) -> Run<Id> {
    value.as_object().map_or_else(|| m.refuse("this use of a value that is not known"), Ok)
}

fn nullish_test(m: &mut Machine, value: &Value, is_it: bool) -> Run<Value> {
    m.note_type_test(value);
    Ok(match *value {
        Value::Unknown(unknown) if !unknown.is_number => {
            let (may_be, is_false) = (m.unknown_test(unknown), m.text.not(unknown.truth));
            Value::Bool(m.text.and(&[may_be, is_false]))
        }
        _ => Value::bool(is_it),
    })
}

pub const IGNORE: Primitive = reading("ignore", |_, _| Ok(Value::Undefined));
pub const OR_UNDEFINED: Primitive =
    keeping("or_undefined", |_, all| Ok(if all[0].is_absent() { Value::Undefined } else { all[0].clone() }));
pub const IS_UNDEFINED: Primitive =
    reading("is_undefined", |m, all| nullish_test(m, &all[0], all[0] == Value::Undefined));
pub const IS_NULLISH: Primitive =
    reading("is_nullish", |m, all| nullish_test(m, &all[0], all[0].is_nullish()));
pub const NOT: Primitive =
    reading("!", |m, all| convert::truth(m, &all[0]).map(|test| Value::Bool(m.text.not(test))));
pub const NEGATE: Primitive = reading("negate", operators::negate);
pub const STRICTLY_EQUAL: Primitive =
    reading("===", |m, all| operators::strictly_equal(m, &all[0], &all[1]).map(Value::Bool));
pub const TYPE_OF: Primitive = reading("typeof", |m, all| convert::type_of(m, &all[0]));
pub const TO_STRING: Primitive = reading("to_string", |m, all| to_string(m, &all[0]).map(Value::Str));
pub const TO_KEY: Primitive = reading("to_key", |m, all| convert::to_key(m, &all[0]));
pub const THROW_TYPE_ERROR: Primitive =
    reading("throw_type_error", |m, _| type_error(m, "a constant is assigned to"));
pub const DELETE: Primitive = keeping("delete", |m, all| members::delete(m, &all[0], &all[1]));
pub const OBJECT: Primitive =
    keeping("object", |m, _| Ok(Value::Object(m.new_object("Object", Kind::Plain))));
pub const ARRAY: Primitive = keeping("array", |m, all| array(m, items(&all[0])));
pub const COLLECT: Primitive = reading("collect", |m, all| m.collect(&all[0]).map(Value::from));
pub const ITEM: Primitive = keeping("item", |m, all| {
    let index = if let Value::Int(index) = all[1] { m.text.as_small(index) } else { None };
    index
        .and_then(|index| items(&all[0]).get(index as usize).cloned())
        .map_or_else(|| m.refuse("this pattern"), Ok)
});
pub const REGEX: Primitive = keeping("regex", |m, all| new_regex(m, &all[0], &all[1]));
pub const PRIVATE_NAME: Primitive =
    keeping("private_name", |m, _| Ok(Value::Object(m.new_object("PrivateName", Kind::Plain))));
pub const NEW: Primitive = keeping("new", |m, all| calls::construct(m, &all[0], items(&all[1]), &all[0]));
pub const NEW_TARGET: Primitive =
    keeping("new_target", |_, all| Ok(if all[0] == AWAITED { Value::Undefined } else { all[0].clone() }));
pub const CALL: Primitive = keeping("call", |m, all| call(m, all, Value::Undefined));
pub const AWAITED_CALL: Primitive = keeping("awaited_call", |m, all| call(m, all, AWAITED));
pub const TAIL_CALL: Primitive =
    keeping("tail_call", |m, all| call(m, all, if all[3] == AWAITED { AWAITED } else { Value::Undefined }));
pub const IMPORT: Primitive = keeping("import", |m, all| (hooks(m).import)(m, &all[0], &message(m, &all[1])));
pub const EXPORT_ALL: Primitive = keeping("export_all", |m, all| export_all(m, &all[0], &all[1]));
pub const KEYS_IN: Primitive = reading("keys_in", |m, all| builtins::call_model(m, "$keysIn", all));
pub const ENUM_MEMBER: Primitive =
    keeping("enum_member", |m, all| builtins::call_model(m, "$enumMember", all));
pub const COPY_MEMBERS: Primitive = keeping("copy_members", |m, all| {
    let taken = array(m, items(&all[2]))?;
    builtins::call_model(m, "$copyMembers", [all[0].clone(), all[1].clone(), taken])
});

/// The value of a construct that runs no code.
pub const UNKNOWN: Primitive = keeping("unknown", |m, all| Ok(m.unsupported(&message(m, &all[0]))));
pub const UNSUPPORTED_HERE: Primitive = keeping("refuse", |m, all| Err(m.refuse_with(&message(m, &all[0]))));
pub const UNSUPPORTED: Primitive =
    keeping("unsupported", |m, all| builtins::unsupported(m, &message(m, &all[0]), &items(&all[1])));

/// `x++` on a BigInt gives one.
pub const TO_NUMBER: Primitive = reading("to_number", |m, all| match all[0] {
    Value::Unknown(unknown) if !unknown.is_number => m.run_unknown(unknown, &[]),
    _ => convert::to_number(m, &all[0]),
});

pub const CONCAT: Primitive = reading("concat", |m, all| {
    let parts = all.iter().map(|part| to_string(m, part)).collect::<Run<Vec<_>>>()?;
    Ok(Value::Str(m.text.concat(&parts)?))
});

pub const REQUIRE_VALUE: Primitive = reading("require_value", |m, all| {
    if all[0].is_nullish() {
        type_error(m, "null or undefined is destructured")
    } else {
        Ok(Value::Undefined)
    }
});

pub const TYPE_OF_GLOBAL: Primitive = reading("typeof_global", |m, all| {
    let globals = Value::Object(builtins::builtin(m, "globalThis"));
    let value = members::get(m, &globals, &all[0])?;
    convert::type_of(m, &value)
});

pub const SLOPPY_THIS: Primitive = keeping("sloppy_this", |m, all| {
    if all[0].is_nullish() {
        Ok(Value::Object(builtins::builtin(m, "globalThis")))
    } else {
        to_object(m, &all[0])
    }
});

pub const ARGUMENTS: Primitive = keeping("arguments", |m, all| {
    let object = m.new_object("Arguments", Kind::Plain);
    m.set_content(object, items(&all[0]).into())?;
    Ok(Value::Object(object))
});

pub const MIRRORS_THROUGH: Primitive = keeping("mirrors_through", |m, all| {
    made(m, &all[0]).and_then(|id| m.write(id, MIRRORS, all[1].clone())).map(|()| Value::Undefined)
});

/// A sloppy function's `arguments` shows what is assigned to a parameter.
pub const MIRROR: Primitive = keeping("mirror", |m, all| {
    let (Value::Object(object), Value::Int(index)) = (&all[1], &all[2]) else {
        return m.refuse("this use of `arguments`");
    };
    if m.escaped(*object)?.is_some() {
        return m.refuse("an assignment to a parameter after `arguments` was given away");
    }
    let content = m.content(*object)?;
    if !m.item(&content, *index)?.is_absent() {
        let changed = m.with_item(&content, *index, all[0].clone())?;
        m.set_content(*object, changed)?;
    }
    Ok(all[0].clone())
});

pub const APPEND: Primitive = keeping("append", |m, all| {
    let list = made(m, &all[0])?;
    let more = match &all[1] {
        Value::Items(items) => engine::Content::Items(items.clone()),
        Value::Pieces(pieces) => m.pieces(*pieces)?,
        Value::Many(shape) => engine::Content::Many(shape.clone()),
        _ => return m.refuse("this array"),
    };
    let content = m.content(list)?;
    let whole = m.appended(&content, &more)?;
    m.set_content(list, whole).map(|()| all[0].clone())
});

/// The first values of a source, and perhaps an array of the others, as items.
pub const TAKE: Primitive = reading("take", |m, all| {
    let taken = builtins::call_model(m, "$take", all)?;
    let taken = made(m, &taken)?;
    m.read(taken, Key::CONTENT)
});

/// Each place in the code has one such object.
pub const TEMPLATE_STRINGS: Primitive = keeping("template_strings", |m, all| {
    let (realm, place) = (m.realm::<Realm>(), m.place());
    if let Some(known) = realm.templates.borrow().get(&place).filter(|known| known.0 == all) {
        return Ok(known.1.clone());
    }
    let strings = m.eternally(|m| {
        let (strings, raw) = (array(m, items(&all[0]))?, array(m, items(&all[1]))?);
        let (name, frozen) = (m.name("raw"), m.int((READ_ONLY | FIXED).into()));
        let ids = [made(m, &strings)?, made(m, &raw)?];
        m.define(ids[0], name, raw, HIDDEN)?;
        ids.into_iter().try_for_each(|id| m.write(id, INTEGRITY, frozen.clone())).map(|()| strings)
    })?;
    realm.templates.borrow_mut().insert(place, (all.to_vec(), strings.clone()));
    Ok(strings)
});

fn call(m: &mut Machine, all: &[Value], extra: Value) -> Run<Value> {
    m.call_with(Arguments { extra, ..Arguments::new(all[0].clone(), all[1].clone(), items(&all[2])) })
}

pub fn new_regex(m: &mut Machine, source: &Value, flags: &Value) -> Run<Value> {
    let key = (to_string(m, source)?, to_string(m, flags)?);
    let Some((source, flags)) = m.text.as_word(key.0).zip(m.text.as_text(key.1)) else {
        return m.refuse("a regular expression that is built from the input");
    };
    let make = || Rc::new(Regex::new(source.to_vec().into(), flags));
    let regex = m.realm::<Realm>().regexes.borrow_mut().entry(key).or_insert_with(make).clone();
    let (id, name, zero) = (m.new_object("RegExp", Kind::Host(regex)), m.name("lastIndex"), m.int(0));
    m.define(id, name, zero, HIDDEN | FIXED).map(|()| Value::Object(id))
}

fn export_all(m: &mut Machine, namespace: &Value, source: &Value) -> Run<Value> {
    if let Value::Unknown(unknown) = *source
        && m.is_skipped_import(unknown)
    {
        return m.run_unknown(unknown, std::slice::from_ref(namespace));
    }
    let (Some(namespace), Some(source)) = (namespace.as_object(), source.as_object()) else {
        m.assume("no name that is used comes by `export *` from a module that was not read".into());
        return Ok(Value::Undefined);
    };
    let default = text(m, "default");
    for key in keys::own_keys(m, source)? {
        if let Some(property) = members::own(m, source, &key)?.filter(|_| key != default)
            && members::own(m, namespace, &key)?.is_none()
        {
            members::define(m, namespace, &key, property.value, 0)?;
        }
    }
    Ok(Value::Undefined)
}

/// The operands are an object, a key, a value and whether the member is listed.
fn define(m: &mut Machine, all: &[Value], half: Option<usize>) -> Run<Value> {
    if let Some(unknown) = unknown_in(m, &all[0])? {
        return m.run_unknown(unknown, all);
    }
    let (id, is_private) = (made(m, &all[0])?, of_class(m, &all[1], "PrivateName").is_some());
    let old = if m.key_of(&all[1]).is_some() { members::own(m, id, &all[1])? } else { None };
    if old.as_ref().is_some_and(|old| old.flags & FIXED != 0 || (is_private && half.is_none()))
        || members::integrity(m, id)?.is_some()
    {
        return m.refuse("a second definition of this member");
    }
    let value = half.map_or(all[2].clone(), |half| {
        let mut accessor = if let Some(Property { value: Value::Items(old), .. }) = old {
            old.to_vec()
        } else {
            vec![Value::Undefined; 2]
        };
        accessor[half] = all[2].clone();
        Value::items(accessor)
    });
    let is_method = all[3] != Value::TRUE;
    let flags = if is_private && is_method { READ_ONLY | HIDDEN } else { HIDDEN * u8::from(is_method) };
    members::define(m, id, &all[1], value, flags).map(|()| Value::Undefined)
}

pub const DEFINE: Primitive = keeping("define", |m, all| define(m, all, None));
pub const DEFINE_GETTER: Primitive = keeping("define_getter", |m, all| define(m, all, Some(0)));
pub const DEFINE_SETTER: Primitive = keeping("define_setter", |m, all| define(m, all, Some(1)));

pub const SET_PROTOTYPE: Primitive = keeping("set_prototype", |m, all| {
    let id = made(m, &all[0])?;
    match &all[2] {
        Value::Unknown(_) => m.refuse("a prototype that is not known"),
        value if *value == Value::Null || as_object(m, value).is_some() => {
            m.write(id, PROTOTYPE, value.clone()).map(|()| Value::Undefined)
        }
        _ => Ok(Value::Undefined),
    }
});

fn link(m: &mut Machine, function: Id, prototype: Id, flags: u8) -> Run<()> {
    let names = [m.name("prototype"), m.name("constructor")];
    m.define(function, names[0], Value::Object(prototype), flags)?;
    if m.code_of(function).is_some_and(|code| code.is_generator) {
        Ok(())
    } else {
        m.define(prototype, names[1], Value::Object(function), HIDDEN)
    }
}

pub const WITH_PROTOTYPE: Primitive = keeping("with_prototype", |m, all| {
    let function = made(m, &all[0])?;
    if m.code_of(function).is_some_and(|code| code.is_generator) {
        let (name, prototype) =
            (m.name("prototype"), m.unsupported("the prototype of a generator is not supported"));
        m.define(function, name, prototype, HIDDEN | FIXED)?;
    } else {
        let prototype = m.new_object("Object", Kind::Plain);
        link(m, function, prototype, HIDDEN | FIXED)?;
    }
    Ok(all[0].clone())
});

/// The operands are the parent, the constructor and the prototype.
pub const CLASS: Primitive = keeping("class", |m, all| {
    let (constructor, prototype) = (made(m, &all[1])?, made(m, &all[2])?);
    match &all[0] {
        Value::Absent => {}
        Value::Null => m.write(prototype, PROTOTYPE, Value::Null)?,
        parent if matches!(parent, Value::Unknown(_)) || calls::is_constructor(m, parent)? => {
            let inherited = members::get_named(m, parent, "prototype")?;
            if !matches!(inherited, Value::Null | Value::Unknown(_)) && as_object(m, &inherited).is_none() {
                return type_error(m, "a class extends something without a prototype");
            }
            m.write(prototype, PROTOTYPE, inherited)?;
            m.write(constructor, PROTOTYPE, parent.clone())?;
        }
        _ => return type_error(m, "a class extends what is no constructor"),
    }
    link(m, constructor, prototype, READ_ONLY | HIDDEN | FIXED).map(|()| all[1].clone())
});

pub const SET_FIELDS: Primitive = keeping("set_fields", |m, all| {
    made(m, &all[0]).and_then(|id| m.write(id, FIELDS, all[1].clone())).map(|()| Value::Undefined)
});
pub const ADD_FIELDS: Primitive = keeping("add_fields", |m, all| {
    made(m, &all[1]).and_then(|constructor| calls::add_fields(m, &all[0], constructor))
});

fn parent_of(m: &mut Machine, home: &Value) -> Run<Value> {
    match unknown_in(m, home)? {
        Some(unknown) => Ok(m.unknown_like(unknown)),
        None => members::prototype_of(m, home),
    }
}

pub const CONSTRUCT_SUPER: Primitive = keeping("construct_super", |m, all| {
    let parent = parent_of(m, &all[0])?;
    calls::construct(m, &parent, items(&all[1]), &all[2])
});

pub const GET_SUPER: Primitive = keeping("get_super", |m, all| {
    let parent = parent_of(m, &all[1])?;
    members::get_for(m, &parent, &all[2], &all[0])
});

fn has_private(m: &mut Machine, all: &[Value]) -> Run<bool> {
    match (unknown_in(m, &all[0])?, as_object(m, &all[0])) {
        (Some(_), _) => m.refuse("a private member of an object that code which is not followed can reach"),
        (None, Some(id)) if members::integrity(m, id)?.is_some() => {
            m.refuse("a private member of a frozen object")
        }
        (None, Some(id)) => Ok(members::own(m, id, &all[1])?.is_some()),
        (None, None) => type_error(m, "a primitive has no private members"),
    }
}

pub const HAS_PRIVATE: Primitive = reading("has_private", |m, all| has_private(m, all).map(Value::bool));
pub const GET_PRIVATE: Primitive = keeping("get_private", |m, all| {
    if has_private(m, all)? {
        members::get(m, &all[0], &all[1])
    } else {
        type_error(m, "a private member is missing")
    }
});
pub const SET_PRIVATE: Primitive = keeping("set_private", |m, all| match has_private(m, all)? {
    true => members::set(m, &all[0], &all[1], all[2].clone()).map(|()| all[2].clone()),
    false => type_error(m, "a private member is missing"),
});

/// Holds whether a promise is fulfilled, and its value.
const SETTLED: Key = Key::Hidden("settled");

fn promise(m: &mut Machine, is_fulfilled: bool, value: &Value) -> Run<Value> {
    let promise = m.new_object("Promise", Kind::Plain);
    m.write(promise, SETTLED, Value::items([Value::bool(is_fulfilled), value.clone()]))?;
    Ok(Value::Object(promise))
}

/// What waiting for `value` gives.
pub fn settled(m: &mut Machine, value: &Value) -> Run<Value> {
    if let Some(unknown) = unknown_in(m, value)? {
        return m.run_unknown(unknown, &[]);
    }
    if let Some(id) = of_class(m, value, "Promise") {
        let outcome = items(&m.read(id, SETTLED)?);
        let [Value::Bool(is_fulfilled), result] = &outcome[..] else { return m.refuse("this promise") };
        return if m.decide(*is_fulfilled)? { m.pick(result) } else { Err(m.throw(result.clone())) };
    }
    let then = text(m, "then");
    if as_object(m, value).is_some() && members::has(m, value, &then)? {
        m.refuse("an object with `then`")
    } else {
        Ok(value.clone())
    }
}

pub const RESOLVED: Primitive =
    keeping("resolved", |m, all| settled(m, &all[0]).and_then(|value| promise(m, true, &value)));
pub const REJECTED: Primitive = keeping("rejected", |m, all| promise(m, false, &all[0]));
pub const AWAIT: Primitive = keeping("await", |m, all| {
    m.assume("no other code runs while it awaits".into());
    settled(m, &all[0])
});
