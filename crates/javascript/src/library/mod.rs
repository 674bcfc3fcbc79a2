//! The built-ins. `names` says which exist. One is modelled by a function in Rust, or by a function of
//! the prelude whose name is its path with `_` for `.`; any other is code that is not followed.
//!
//! The prelude's own helpers, and the operations that Rust gives it, have names that start with `$`.

mod arrays;
mod intrinsics;
mod json;
mod math;
pub mod modules;
mod names;
pub mod regexes;
mod replace;
pub mod strings;

use std::rc::Rc;

use engine::ir::{Expr, Node};
use engine::{Arguments, Cell, Id, Key, Kind, Machine, Native, Run, SourceFile, Value};

use crate::runtime::members::{FIXED, HIDDEN, Property, READ_ONLY};
use crate::runtime::{PRIMITIVE, PROTOTYPE, Realm, numbers, text};

/// Why the runtime threw an error, for our own messages.
pub const WHY: Key = Key::Hidden("why");

const PRELUDE: [&str; 7] = [
    include_str!("../prelude/language.js"),
    include_str!("../prelude/objects.js"),
    include_str!("../prelude/arrays.js"),
    include_str!("../prelude/strings.js"),
    include_str!("../prelude/collections.js"),
    include_str!("../prelude/encodings.js"),
    include_str!("../prelude/paths.js"),
];

fn path_of(m: &Machine, id: Id) -> Rc<str> {
    m.realm::<Realm>().paths.borrow().get(&id).cloned().unwrap_or_default()
}

pub fn builtin(m: &mut Machine, path: &str) -> Id {
    let (realm, path) = (m.realm::<Realm>(), names::canonical(path));
    if let Some(&id) = realm.builtins.borrow().get(path) {
        return id;
    }
    let class = names::class_of(path);
    let id = m.builtin_object(
        class,
        if matches!(class, "function" | "Symbol") { Kind::Host(Rc::new(())) } else { Kind::Plain },
    );
    let path: Rc<str> = path.into();
    realm.builtins.borrow_mut().insert(path.clone(), id);
    realm.paths.borrow_mut().insert(id, path);
    id
}

pub fn members_of(m: &mut Machine, id: Id) -> Vec<(Key, Cell)> {
    let (path, mut cells) = (path_of(m, id), Vec::new());
    let function = |m: &mut Machine, path: &str| Value::Object(builtin(m, path));
    if let Some(parent) = names::parent_of(&path) {
        cells.push((
            PROTOTYPE,
            Cell::new(if parent.is_empty() { Value::Null } else { function(m, parent) }, 0),
        ));
    }
    let held = match &*path {
        "String.prototype" => text(m, ""),
        "Number.prototype" => m.int(0),
        "Boolean.prototype" => Value::FALSE,
        own if m.class(id) == "Symbol" => text(m, own),
        _ => Value::Absent,
    };
    cells.push((PRIMITIVE, Cell::new(held, 0)));
    for entry in names::members_of(&path) {
        let (entry, given) = entry.split_once('=').map_or((entry, None), |(name, value)| (name, Some(value)));
        let (name, is_accessor) = entry.strip_prefix('?').map_or((entry, false), |name| (name, true));
        let key = match name.strip_prefix('@') {
            Some(symbol) => Key::Object(builtin(m, &format!("Symbol.{symbol}"))),
            None => m.name(name),
        };
        let own =
            if &*path == "globalThis" { name.into() } else { format!("{path}.{}", name.replace('@', "$")) };
        let (value, flags) = match given {
            _ if is_accessor && name == "__proto__" => {
                (Value::items([function(m, &own), function(m, "$setPrototypeMember")]), HIDDEN)
            }
            // The setters of a URL are not modelled, so one that is called makes the URL unknown.
            _ if is_accessor && &*path == "URL.prototype" && !matches!(name, "origin" | "searchParams") => {
                (Value::items([function(m, &own), function(m, &format!("{own}="))]), HIDDEN)
            }
            _ if is_accessor => (Value::items([function(m, &own), Value::Undefined]), HIDDEN),
            Some("undefined") => (Value::Undefined, READ_ONLY | HIDDEN | FIXED),
            Some(given) if let Ok(number) = given.parse() => {
                (numbers::number(m, number), READ_ONLY | HIDDEN | FIXED)
            }
            Some(given) if let Some(word) = given.strip_prefix('\'') => {
                (text(m, word), if name.starts_with('@') { READ_ONLY | HIDDEN } else { HIDDEN })
            }
            Some(other) => (function(m, other), HIDDEN),
            None if name == "prototype" || names::class_of(&own) == "Symbol" => {
                (function(m, &own), READ_ONLY | HIDDEN | FIXED)
            }
            None if name == "constructor" => (function(m, path.trim_end_matches(".prototype")), HIDDEN),
            None => {
                (function(m, &own), if name == "@hasInstance" { READ_ONLY | HIDDEN | FIXED } else { HIDDEN })
            }
        };
        cells.push((key, Cell::new(value, flags)));
    }
    cells
}

/// Whether the built-in has members that `names` does not list.
pub fn is_open(m: &Machine, id: Id) -> bool {
    names::is_open(&path_of(m, id))
}

pub fn is_class(m: &Machine, id: Id) -> bool {
    names::is_class(&path_of(m, id))
}

/// A member of a built-in that no cell holds.
pub fn unlisted(m: &mut Machine, id: Id, key: &Value) -> Run<Option<Property>> {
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

/// Whether the program has changed a member of the built-in, or may have.
pub fn is_patched(m: &mut Machine, id: Id) -> Run<bool> {
    let patched: Vec<_> = m
        .realm::<Realm>()
        .patched
        .borrow()
        .iter()
        .filter(|entry| entry.0.0 == id)
        .map(|(place, old)| (place.1, old.clone()))
        .collect();
    // The look notes the assumption that no other function changes it.
    let mut is_patched = !m.peek(id, Key::OTHERS)?.is_absent();
    for (key, original) in patched {
        is_patched |= m.peek(id, key)? != original;
    }
    Ok(is_patched)
}

/// Runs code that is not followed, on the `values`.
pub fn unsupported(m: &mut Machine, message: &str, values: &[Value]) -> Run<Value> {
    match m.unsupported(message) {
        Value::Unknown(unknown) => m.run_unknown(unknown, values),
        other => Ok(other),
    }
}

fn native(path: &str) -> Option<Native> {
    let tables =
        [strings::native, regexes::native, arrays::native, intrinsics::native, math::native, json::native];
    tables.into_iter().find_map(|table| table(path))
}

/// The function of the prelude with this name. Each is read when it is first needed.
fn model(m: &mut Machine, name: &str) -> Option<Id> {
    let realm = m.realm::<Realm>();
    if let Some(&known) = realm.models.borrow().get(name) {
        return known;
    }
    let headings = [format!("\nfunction {name}("), format!("\nfunction* {name}(")];
    let start = PRELUDE
        .iter()
        .find_map(|file| headings.iter().find_map(|heading| file.find(heading)).map(|at| &file[at + 1..]));
    let source = start.and_then(|rest| {
        let first_line = rest.lines().next()?;
        Some(if first_line.ends_with('}') { first_line } else { &rest[..rest.find("\n}\n")? + 2] })
    });
    let code =
        source.and_then(|source| crate::lower::lower(Rc::new(SourceFile::model("prelude.js", source))).ok());
    let function = code.and_then(|code| first_closure(&code.body)).map(|code| {
        let globals = builtin(m, "globalThis");
        m.eternal_object("function", Kind::Closure { code, scope: None, globals }, false)
    });
    realm.models.borrow_mut().insert(name.into(), function);
    function
}

pub fn first_closure(node: &Node) -> Option<Rc<engine::ir::Code>> {
    if let Expr::Closure(code) = &node.expr {
        Some(code.clone())
    } else {
        node.children().into_iter().find_map(first_closure)
    }
}

pub fn call_builtin(m: &mut Machine, id: Id, arguments: Arguments) -> Run<Value> {
    if let Some(require) = m.host::<modules::Require>(id) {
        return require.call(m, &arguments);
    }
    let path = path_of(m, id);
    if let Some(native) = native(&path) {
        return m.call_native(native, arguments);
    }
    match model(m, &path.replace('.', "_")) {
        Some(function) => m.enter(function, arguments),
        None => unsupported(m, &format!("`{path}` is not supported"), &arguments.all()),
    }
}

pub fn call_model(m: &mut Machine, name: &str, values: impl Into<Vec<Value>>) -> Run<Value> {
    let function = Value::Object(builtin(m, name));
    m.call(&function, Value::Undefined, values)
}
