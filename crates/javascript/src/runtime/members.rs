//! Members of objects: own ones, inherited ones, accessors, and those of arrays, strings and functions.

use automata::Char;
use engine::{Content, Id, Key, Machine, Run, Unknown, Value};
use terms::Term;

use super::convert::{to_key, to_number};
use super::numbers::NAN;
use super::{PRIMITIVE, PROTOTYPE, WHY, as_object, is_strict, text, throw, type_error};
use crate::builtins::{self, names, path_of};
use crate::details::{COMPUTED, Details};
use crate::realm::Realm;

pub const READ_ONLY: u8 = 1;
pub const HIDDEN: u8 = 2;
pub const FIXED: u8 = 4;
/// Holds the flags that every member has gained, once no more can be added.
pub const INTEGRITY: Key = Key::Hidden("integrity");
/// On an `arguments` that mirrors the parameters: a function that assigns to them, and is never called.
pub const MIRRORS: Key = Key::Hidden("mirrors");

/// The most holes that a write past the end of an array may leave.
const MAX_HOLES: i64 = 1 << 16;

pub struct Property {
    /// An accessor's is its getter and its setter.
    pub value: Value,
    pub flags: u8,
}

pub fn is_list(m: &Machine, id: Id) -> bool {
    matches!(m.class(id), "Array" | "Arguments") && !m.is_builtin(id)
}

fn is_named(m: &Machine, key: &Value, name: &str) -> bool {
    key.as_str()
        .and_then(|key| m.text.terms.as_word(key))
        .is_some_and(|word| word.iter().copied().eq(name.bytes().map(Char::from)))
}

/// The array index that a constant stands for.
pub fn index_in(word: &[Char]) -> Option<i64> {
    let is_plain = (1..=10).contains(&word.len()) && (word.len() == 1 || word[0] != Char::from('0'));
    let value = word.iter().try_fold(0, |value, &digit| {
        Some(10 * value + i64::from(char::from_u32(digit).filter(|_| is_plain)?.to_digit(10)?))
    });
    value.filter(|&value| is_plain && value < i64::from(u32::MAX))
}

fn as_index(m: &mut Machine, key: &Value) -> Option<Term> {
    match *key {
        Value::Int(number) => Some(number),
        Value::Str(string) => index_in(m.text.terms.as_word(string)?).map(|index| m.text.int(index)),
        _ => None,
    }
}

/// The key as objects store it.
fn spelled(m: &mut Machine, key: &Value) -> Run<Value> {
    Ok(if let Value::Int(number) = key { Value::Str(m.text.numeral(*number, 10)?) } else { key.clone() })
}

/// The unknown value behind an object that unknown code can change.
pub fn unknown_in(m: &mut Machine, value: &Value) -> Run<Option<Unknown>> {
    match *value {
        Value::Unknown(unknown) => Ok(Some(unknown)),
        // Nothing can be changed about a symbol.
        Value::Object(id) if as_object(m, value).is_some() => m.escaped(id),
        _ => Ok(None),
    }
}

pub fn prototype_of(m: &mut Machine, value: &Value) -> Run<Value> {
    let class = match *value {
        Value::Str(_) => "String",
        Value::Int(_) | Value::Float(_) => "Number",
        Value::Bool(_) => "Boolean",
        Value::Object(id) => {
            match if m.class(id) == "Module" { Value::Null } else { m.read_fixed(id, PROTOTYPE)? } {
                Value::Absent => m.class(id),
                own => return Ok(own),
            }
        }
        _ => return m.refuse("the prototype of this value"),
    };
    let class = match class {
        "function" => "Function",
        "generator" => "$Generator",
        "Arguments" => "Object",
        other => other,
    };
    Ok(Value::Object(builtins::builtin(m, &format!("{class}.prototype"))))
}

pub fn integrity(m: &mut Machine, id: Id) -> Run<Option<u8>> {
    let Value::Int(flags) = m.read_fixed(id, INTEGRITY)? else { return Ok(None) };
    Ok(m.constant(flags)?.and_then(|flags| m.text.as_small(flags)).map(|flags| flags as u8))
}

/// The letter at `index`, if the string has one there.
pub fn letter(m: &mut Machine, string: Term, index: Term) -> Run<Option<Term>> {
    let (zero, length) = (m.text.int(0), m.text.length(string)?);
    let tests = [m.text.le(zero, index)?, m.text.lt(index, length)?];
    Ok(if m.decide(tests[0])? && m.decide(tests[1])? { Some(m.text.letter_at(string, index)?) } else { None })
}

fn of_string(m: &mut Machine, string: Term, key: &Value) -> Run<Option<Property>> {
    if is_named(m, key, "length") {
        return Ok(Some(Property {
            value: Value::Int(m.text.length(string)?),
            flags: READ_ONLY | HIDDEN | FIXED,
        }));
    }
    let Some(index) = as_index(m, key) else { return require_constant(m, key).map(|()| None) };
    let letter = letter(m, string, index)?;
    Ok(letter.map(|letter| Property { value: Value::Str(letter), flags: READ_ONLY | FIXED }))
}

fn require_constant(m: &mut Machine, key: &Value) -> Run<()> {
    if m.key_of(key).is_some() {
        Ok(())
    } else {
        m.refuse("a member of a string, an array or a function under a computed name")
    }
}

fn of_list(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
    if is_named(m, key, "length") {
        let content = m.content(id)?;
        return Ok(Some(Property { value: Value::Int(m.count(&content)?), flags: HIDDEN | FIXED }));
    }
    let Some(index) = as_index(m, key) else { return require_constant(m, key).map(|()| None) };
    let content = m.content(id)?;
    Ok(Some(m.item(&content, index)?)
        .filter(|value| !value.is_absent())
        .map(|value| Property { value, flags: 0 }))
}

/// What an object has though no cell holds it.
fn implicit(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
    let fixed = |value| Ok(Some(Property { value, flags: READ_ONLY | HIDDEN }));
    let is_any = |m: &Machine, names: &[&str]| names.iter().any(|name| is_named(m, key, name));
    if let Some(code) = m.code_of(id) {
        require_constant(m, key)?;
        if is_any(m, &["caller", "arguments"])
            || (is_any(m, &["name", "length"]) && (code.file.is_model || code.name.contains(COMPUTED)))
        {
            return fixed(m.unsupported("this member of a function is not supported"));
        }
        if is_named(m, key, "name") {
            return fixed(text(m, &code.name));
        }
        return if is_named(m, key, "length") {
            fixed(m.int(Details::of(&code).length as i64))
        } else {
            Ok(None)
        };
    }
    match m.class(id) {
        "Arguments" if is_any(m, &["callee"]) => m.refuse("`arguments.callee`"),
        "Arguments" if *key == Value::Object(builtins::builtin(m, "Symbol.iterator")) => {
            fixed(Value::Object(builtins::builtin(m, "Array.prototype.values")))
        }
        // The runtime words its own errors in its own way.
        "Error"
            if is_named(m, key, "stack")
                || (is_named(m, key, "message") && !m.read_fixed(id, WHY)?.is_absent()) =>
        {
            let text = m.text.unknown_string(strings::Unit::Utf16.letters(), "the text of an error");
            Ok(Some(Property { value: Value::Str(text), flags: HIDDEN }))
        }
        "Error" if is_any(m, &["code", "input", "base"]) && !m.read_fixed(id, WHY)?.is_absent() => {
            Ok(Some(Property { value: m.unknown("a detail of the runtime's own error"), flags: 0 }))
        }
        _ if m.is_builtin(id) => unlisted(m, id, key),
        _ => Ok(None),
    }
}

/// A member of a built-in that no cell holds.
fn unlisted(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
    let (path, name) = (path_of(m, id), key.as_str().and_then(|word| m.text.as_text(word)));
    let fixed = |value| Ok(Some(Property { value, flags: READ_ONLY | HIDDEN }));
    match (m.class(id), name.as_deref()) {
        ("function", Some("name")) if names::is_class(&path) => fixed(text(m, &path)),
        ("function", Some("name" | "length" | "caller" | "arguments")) => {
            fixed(m.unsupported("this member of a built-in function is not supported"))
        }
        (_, Some(name)) if &*path == "globalThis" => {
            m.assume(format!("there is no global `{name}`, as in Node.js"));
            Ok(None)
        }
        (_, Some("NODE_ENV")) if &*path == "process.env" => {
            m.assume("the environment variable NODE_ENV is not set".into());
            Ok(None)
        }
        (_, Some("toString" | "valueOf" | "hasOwnProperty" | "call" | "apply" | "bind"))
            if m.class(id) == "function" =>
        {
            Ok(None)
        }
        _ if names::is_open(&path) || name.as_ref().is_some_and(|name| names::is_recent(&path, name)) => {
            let value =
                m.unsupported(&format!("`{path}.{}` is not supported", name.as_deref().unwrap_or("…")));
            Ok(Some(Property { value, flags: 0 }))
        }
        _ => Ok(None),
    }
}

/// `key` has passed `to_key`, and the object has not escaped.
pub fn own(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
    let mut found = match m.class(id) {
        _ if is_list(m, id) => of_list(m, id, key)?,
        "String" if let Value::Str(string) = m.read_fixed(id, PRIMITIVE)? => of_string(m, string, key)?,
        _ => None,
    };
    if found.is_none()
        && !(is_list(m, id)
            && matches!(key, Value::Int(index) if !m.text.terms.is_ground(*index))
            && m.keys(id)?.is_empty())
    {
        found = stored(m, id, key)?;
    }
    if found.is_none() {
        found = implicit(m, id, key)?;
    }
    let Some(Property { value, flags }) = found else { return Ok(None) };
    Ok(Some(Property { value, flags: flags | integrity(m, id)?.unwrap_or(0) }))
}

fn stored(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
    let (found, constant) = match *key {
        Value::Int(number) if !m.text.terms.is_ground(number) && !m.has_computed_keys(id)? => {
            (by_number(m, id, number)?, None)
        }
        _ => {
            let key = spelled(m, key)?;
            // Nobody can change a namespace object or a frozen one, so reading them assumes nothing.
            let is_fixed = m.class(id) == "Module" || integrity(m, id)? == Some(READ_ONLY | FIXED);
            match m.key_of(&key) {
                Some(own) if is_fixed && !m.is_builtin(id) && m.read_fixed(id, Key::OTHERS)?.is_absent() => {
                    (m.read_fixed(id, own)?, Some(own))
                }
                own => (m.look_up(id, &key)?, own),
            }
        }
    };
    let value = m.pick(&found)?;
    if let Some(key) =
        constant.filter(|_| m.is_builtin(id) && m.code().is_some_and(|code| code.file.is_model))
        && m.realm::<Realm>().patched.borrow().get(&(id, key)).is_some_and(|original| *original != value)
    {
        return m.refuse("a built-in that uses another one which the program has changed");
    }
    Ok((!value.is_absent()).then(|| Property { value, flags: constant.map_or(0, |key| m.flags(id, key)) }))
}

/// The member whose key is the numeral of `number`.
fn by_number(m: &mut Machine, id: Id, number: Term) -> Run<Value> {
    let (mut entries, any) = (Vec::new(), m.text.langs.over(m.text.alphabet()));
    let any = Value::Str(m.text.input(any));
    for (key, _) in m.candidates(id, &any)? {
        let numeral = if let Key::Text(word) = key { m.text.as_text(word) } else { None };
        if let Some(value) = numeral
            .and_then(|numeral| numeral.parse::<i64>().ok().filter(|value| value.to_string() == numeral))
        {
            entries.push((Key::Null, m.text.is_between(number, value, value)?, m.peek(id, key)?));
        }
    }
    m.select(&Value::Int(number), entries)
}

enum Found {
    Property(Id, Property),
    /// The chain has reached what is not known.
    Unknown(Unknown),
    Nothing,
}

fn find(m: &mut Machine, start: &Value, key: &Value) -> Run<Found> {
    let mut holder = start.clone();
    loop {
        m.spend(1)?;
        if let Some(unknown) =
            unknown_in(m, &holder)?.or(if let Value::Unknown(unknown) = key { Some(*unknown) } else { None })
        {
            return Ok(Found::Unknown(unknown));
        }
        match holder {
            Value::Null => return Ok(Found::Nothing),
            Value::Object(id) if let Some(property) = own(m, id, key)? => {
                return Ok(Found::Property(id, property));
            }
            _ => holder = prototype_of(m, &holder)?,
        }
    }
}

pub fn get(m: &mut Machine, object: &Value, key: &Value) -> Run<Value> {
    get_for(m, object, key, object)
}

pub fn get_named(m: &mut Machine, object: &Value, name: &str) -> Run<Value> {
    let key = text(m, name);
    get(m, object, &key)
}

/// A getter gets `receiver` as its `this`.
pub fn get_for(m: &mut Machine, object: &Value, key: &Value, receiver: &Value) -> Run<Value> {
    if object.is_nullish() {
        return type_error(m, "a member of null or undefined is read");
    }
    let key = to_key(m, key)?;
    if let Value::Str(string) = *object {
        if let Value::Unknown(unknown) = key {
            return Ok(m.unknown_like(unknown));
        }
        if let Some(property) = of_string(m, string, &key)? {
            return Ok(property.value);
        }
    }
    match find(m, object, &key)? {
        Found::Unknown(unknown) if matches!(object, Value::Unknown(own) if own.is_number) => {
            member_of_number(m, unknown, &key)
        }
        Found::Unknown(unknown) => m.run_unknown(unknown, std::slice::from_ref(receiver)),
        Found::Property(_, Property { value: Value::Items(accessor), .. }) => {
            match m.pick(&accessor.get(0).unwrap_or(Value::Undefined))? {
                Value::Undefined => Ok(Value::Undefined),
                getter => m.call(&getter, receiver.clone(), []),
            }
        }
        Found::Property(_, property) => Ok(property.value),
        Found::Nothing => {
            if !matches!(key, Value::Int(_)) {
                m.note_type_test(object);
            }
            Ok(Value::Undefined)
        }
    }
}

fn member_of_number(m: &mut Machine, unknown: Unknown, key: &Value) -> Run<Value> {
    if m.key_of(key).is_some() { get(m, &NAN, key) } else { m.run_unknown(unknown, &[]) }
}

/// Whether an unknown member of this object may also be a missing one.
pub fn may_lack_members(m: &Machine, id: Id) -> bool {
    m.is_builtin(id) || matches!(m.class(id), "function" | "Error")
}

pub fn has(m: &mut Machine, object: &Value, key: &Value) -> Run<bool> {
    let key = to_key(m, key)?;
    match find(m, object, &key)? {
        Found::Unknown(unknown) => maybe(m, unknown, &[object.clone(), key]),
        Found::Property(id, Property { value: Value::Unknown(unknown), .. }) if may_lack_members(m, id) => {
            let is_there = m.unknown_test(unknown);
            m.decide(is_there)
        }
        found => Ok(matches!(found, Found::Property(..))),
    }
}

/// The answer of unknown code, such as a proxy, to a question about the `values`.
pub fn maybe(m: &mut Machine, unknown: Unknown, values: &[Value]) -> Run<bool> {
    m.run_unknown(unknown, values)?;
    let answer = m.unknown_test(unknown);
    m.decide(answer)
}

fn fail(m: &mut Machine) -> Run<()> {
    if is_strict(m) { type_error(m, "a member cannot be written") } else { Ok(()) }
}

pub fn set(m: &mut Machine, object: &Value, key: &Value, value: Value) -> Run<()> {
    if object.is_nullish() {
        return type_error(m, "a member of null or undefined is written");
    }
    let key = to_key(m, key)?;
    if let Some(id) = as_object(m, object)
        .filter(|&id| !is_list(m, id) && m.key_of(&key).is_none() && !matches!(key, Value::Unknown(_)))
        && m.escaped(id)?.is_none()
    {
        return set_computed(m, id, &key, value);
    }
    match (find(m, object, &key)?, as_object(m, object)) {
        (Found::Unknown(unknown), _) => {
            if matches!(object, Value::Unknown(_)) {
                m.assume(
                    "a write to a value that is not known changes no built-in and no other module".into(),
                );
            }
            m.run_unknown(unknown, &[object.clone(), key, value]).map(drop)
        }
        (Found::Property(_, Property { value: Value::Items(accessor), .. }), _) => {
            match m.pick(&accessor.get(1).unwrap_or(Value::Undefined))? {
                Value::Undefined => fail(m),
                setter => m.call(&setter, object.clone(), [value]).map(drop),
            }
        }
        (Found::Property(_, property), _) if property.flags & READ_ONLY != 0 => fail(m),
        (_, None) => fail(m),
        (Found::Property(holder, property), Some(id)) if holder == id => {
            define(m, id, &key, value, property.flags)
        }
        (_, Some(id)) if integrity(m, id)?.is_some() || m.class(id) == "Module" => fail(m),
        (_, Some(id)) => define(m, id, &key, value, 0),
    }
}

/// A cache or a tally: a plain object that gets a member under a key that depends on the input.
fn set_computed(m: &mut Machine, id: Id, key: &Value, value: Value) -> Run<()> {
    let (key, prototype) = (spelled(m, key)?, prototype_of(m, &Value::Object(id))?);
    let usual = builtins::builtin(m, "Object.prototype");
    let mut is_plain = m.class(id) == "Object" && !m.is_builtin(id) && integrity(m, id)?.is_none();
    is_plain &=
        prototype == Value::Null || (prototype == Value::Object(usual) && !builtins::is_patched(m, usual)?);
    for (own, _) in m.candidates(id, &key)? {
        is_plain &= m.flags(id, own) == 0 && !matches!(m.read(id, own)?, Value::Items(_));
    }
    // Under the name `__proto__` an object would become the prototype.
    let (value, special) = (m.pick(&value)?, m.text.terms.text("__proto__"));
    if let Some(string) = key.as_str().filter(|_| {
        prototype != Value::Null && matches!(value, Value::Object(_) | Value::Null | Value::Unknown(_))
    }) {
        let is_special = m.text.eq(string, special)?;
        is_plain &= !m.decide(is_special)?;
    }
    if is_plain {
        m.put_at(id, &key, value)
    } else {
        m.refuse("a write to this object under a computed name")
    }
}

/// Writes an own member without looking at the old one. `Absent` deletes.
pub fn define(m: &mut Machine, id: Id, key: &Value, value: Value, flags: u8) -> Run<()> {
    if is_list(m, id)
        && (is_named(m, key, "length")
            || as_index(m, key).is_some_and(|index| m.text.as_small(index).is_none_or(|index| index >= 0)))
    {
        return define_in_list(m, id, key, value, flags);
    }
    let key = spelled(m, key)?;
    let Some(own) = m.key_of(&key) else {
        let is_data = !matches!(value, Value::Items(_))
            && flags == 0
            && m.class(id) == "Object"
            && !m.is_builtin(id)
            && key.as_str().is_some();
        return if is_data {
            m.put_at(id, &key, value)
        } else {
            m.refuse("such a member under a computed name")
        };
    };
    if m.is_builtin(id) {
        if id == builtins::builtin(m, "process.env") && value.as_str().is_none() && !value.is_absent() {
            let text = Value::Str(super::convert::to_string(m, &value)?);
            return define(m, id, &key, text, flags);
        }
        if m.realm::<Realm>().paths.borrow().get(&id).is_some_and(|path| &**path == "Array.prototype")
            && (as_index(m, &key).is_some() || is_named(m, &key, "length"))
        {
            return m.refuse("an element of `Array.prototype`");
        }
        let hooks = ["match", "matchAll", "replace", "search", "split"];
        if hooks.iter().any(|hook| own == Key::Object(builtins::builtin(m, &format!("Symbol.{hook}")))) {
            return m.refuse("a change to how the built-ins match strings");
        }
        let original = m.read(id, own)?;
        m.realm::<Realm>().patched.borrow_mut().entry((id, own)).or_insert(original);
    }
    m.define(id, own, value, flags)
}

fn define_in_list(m: &mut Machine, id: Id, key: &Value, value: Value, flags: u8) -> Run<()> {
    let is_length = is_named(m, key, "length");
    let plain = if is_length { HIDDEN | FIXED } else { 0 } | integrity(m, id)?.unwrap_or(0);
    if flags != plain
        || matches!(value, Value::Items(_))
        || (m.class(id) == "Arguments" && (is_length || !m.read_fixed(id, MIRRORS)?.is_absent()))
    {
        return m.refuse("this change to an array or to `arguments`");
    }
    let (content, zero) = (m.content(id)?, m.text.int(0));
    let count = m.count(&content)?;
    let index = match as_index(m, key) {
        Some(index) => index,
        None => match to_number(m, &value)? {
            Value::Int(length) if value.as_object().is_none() && plain == HIDDEN | FIXED => length,
            Value::Float(length) if length != 0.0 && value.as_object().is_none() => {
                return throw(m, "RangeError", "an array's length is not valid");
            }
            _ => return m.refuse("this length of an array"),
        },
    };
    let tests = [m.text.lt(index, zero)?, m.text.lt(index, count)?, m.text.eq(index, count)?];
    if m.decide(tests[0])? {
        return if is_length {
            throw(m, "RangeError", "an array's length is not valid")
        } else {
            m.refuse("a negative index that depends on the input")
        };
    }
    let is_inside = m.decide(tests[1])?;
    let changed = if is_inside && is_length {
        m.sublist(&content, zero, index)?
    } else if is_inside {
        m.with_item(&content, index, value)?
    } else {
        let gap = if m.decide(tests[2])? { zero } else { m.text.sub(index, count)? };
        let Some(holes) = m.text.as_small(gap).filter(|&holes| holes <= MAX_HOLES) else {
            return m.refuse("a write far past the end of an array");
        };
        let padded = if holes == 0 {
            content
        } else {
            m.appended(&content, &Content::from(vec![Value::Absent; holes as usize]))?
        };
        let value = if matches!(padded, Content::Items(_)) { value } else { m.pick(&value)? };
        if is_length { padded } else { m.pushed(&padded, value)? }
    };
    m.set_content(id, changed)
}

pub fn delete(m: &mut Machine, object: &Value, key: &Value) -> Run<Value> {
    let (object, key) = (super::convert::to_object(m, object)?, to_key(m, key)?);
    let (None, Value::Object(id), Some(_)) = (unknown_in(m, &object)?, &object, m.key_of(&key)) else {
        return match unknown_in(m, &object)? {
            Some(unknown) => maybe(m, unknown, &[key]).map(Value::bool),
            None => m.refuse("`delete` under a computed name"),
        };
    };
    match own(m, *id, &key)? {
        None => Ok(Value::TRUE),
        Some(_) if implicit(m, *id, &key)?.is_some() || m.class(*id) == "Arguments" => {
            m.refuse("deleting this member")
        }
        Some(property) if property.flags & FIXED != 0 => fail(m).map(|()| Value::FALSE),
        Some(_) => define(m, *id, &key, Value::Absent, 0).map(|()| Value::TRUE),
    }
}
