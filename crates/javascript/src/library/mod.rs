//! What the built-ins do. One is modelled by a function in Rust, or by a function of the prelude whose
//! name is its path with `_` for `.`; any other is code that is not followed.
//!
//! The prelude's own helpers, and the operations that Rust gives it, have names that start with `$`.

mod arrays;
mod intrinsics;
mod json;
mod math;
pub mod modules;
mod regexes;
mod replace;
mod strings;

use std::rc::Rc;

use engine::ir::{Expr, Node};
use engine::{Arguments, Cell, Id, Key, Kind, Machine, Native, Run, SourceFile, Value};

use crate::builtins::{builtin, names, path_of, unsupported};
use crate::realm::{Hooks, Realm};
use crate::runtime::members::{FIXED, HIDDEN, READ_ONLY};
use crate::runtime::{PRIMITIVE, PROTOTYPE, numbers, text};

pub const HOOKS: Hooks = Hooks { call_builtin, import: modules::import };

const PRELUDE: [&str; 7] = [
    include_str!("../prelude/language.js"),
    include_str!("../prelude/objects.js"),
    include_str!("../prelude/arrays.js"),
    include_str!("../prelude/strings.js"),
    include_str!("../prelude/collections.js"),
    include_str!("../prelude/encodings.js"),
    include_str!("../prelude/paths.js"),
];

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

fn native(path: &str) -> Option<Native> {
    let tables = [
        strings::native,
        regexes::native,
        replace::native,
        arrays::native,
        intrinsics::native,
        math::native,
        json::native,
    ];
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

fn call_builtin(m: &mut Machine, id: Id, arguments: Arguments) -> Run<Value> {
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
