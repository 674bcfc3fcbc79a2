//! Loads the models of the built-ins and of the standard library, one definition at a time.
//!
//! A model's file has only definitions, assignments and imports. Their decorators are marks:
//! `@_spare` stands in for a library's own Python code where no interpreter is at hand to give that.
//! `_lacks_` lists the real members that have no model. Without it, any member may be one.

use std::cell::RefCell;
use std::rc::Rc;

use engine::{Cell, Id, Key, Kind, Machine, Members, Run, SourceFile, Value};
use ruff_python_ast::{self as ast, Stmt};
use rustc_hash::FxHashMap;

use crate::lower::Lowering;
use crate::realm::realm;
use crate::syntax::{Definition, Source};
use crate::types::{self, cell};

pub const STATIC_METHOD: u8 = 1;
pub const CLASS_METHOD: u8 = 2;
pub const PROPERTY: u8 = 4;
const SPARE: u8 = 8;

macro_rules! files {
    ($($module:literal: $($file:literal),+;)+) => {
        &[$(($module, &[$(include_str!(concat!("../models/", $file, ".py"))),+])),+]
    };
}

const MODULES: &[(&str, &[&str])] = files! {
    "builtins": "protocols", "objects", "functions", "containers", "text", "encodings", "formatting", "exceptions";
    "__future__": "future";
    "abc": "abc";
    "collections": "collections";
    "dataclasses": "dataclasses";
    "functools": "functools";
    "html": "html";
    "itertools": "itertools";
    "json": "json";
    "logging": "logging";
    "operator": "operator";
    "os": "os";
    "posixpath": "posixpath";
    "re": "re";
    "shlex": "shlex";
    "string": "string";
    "sys": "sys";
    "typing": "typing";
    "unicodedata": "unicodedata";
    "urllib": "urllib";
    "urllib.parse": "urllib_parse";
    "warnings": "warnings";
};
/// Their functions are written in C, and so do not become methods.
const NATIVE: [&str; 4] = ["builtins", "itertools", "operator", "unicodedata"];

#[derive(Default)]
pub struct Models {
    modules: RefCell<FxHashMap<&'static str, Id>>,
}

/// A module or a class.
struct Model {
    module: &'static str,
    /// For a class, its place among the statements of its one file.
    class: Option<usize>,
    sources: Vec<Rc<Source>>,
}

fn defines(statement: &Stmt, name: &str) -> bool {
    let binds = |alias: &ast::Alias| alias.asname.as_ref().unwrap_or(&alias.name).as_str() == name;
    match statement {
        Stmt::FunctionDef(it) => it.name.as_str() == name,
        Stmt::ClassDef(it) => it.name.as_str() == name,
        Stmt::Assign(it) => {
            it.targets.iter().any(|target| target.as_name_expr().is_some_and(|it| it.id == name))
        }
        Stmt::Import(it) => it.names.iter().any(binds),
        _ => false,
    }
}

impl Model {
    fn class(&self) -> Option<&ast::StmtClassDef> {
        self.sources[0].body[self.class?].as_class_def_stmt()
    }

    fn definition(&self, name: &str) -> Option<(&Rc<Source>, usize, &Stmt)> {
        self.sources.iter().find_map(|source| {
            let body = self.class().map_or(&source.body[..], |class| &class.body);
            body.iter().enumerate().find(|it| defines(it.1, name)).map(|(index, it)| (source, index, it))
        })
    }

    fn lacks(&self) -> Option<&str> {
        Some(self.definition("_lacks_")?.2.as_assign_stmt()?.value.as_string_literal_expr()?.value.to_str())
    }
}

pub fn is_model(machine: &Machine, id: Id) -> bool {
    matches!(machine.kind(id), Kind::Host(data) if data.is::<Model>())
}

/// Whether the real module or class may have members that the model does not list.
pub fn is_partial(machine: &Machine, id: Id) -> bool {
    machine.host::<Model>(id).is_some_and(|model| model.lacks().is_none())
}

pub fn exists(name: &str) -> bool {
    MODULES.iter().any(|it| it.0 == name)
}

pub fn module(machine: &mut Machine, name: &str) -> Option<Id> {
    let (realm, &(module, texts)) = (realm(machine), MODULES.iter().find(|it| it.0 == name)?);
    let mut modules = realm.models.modules.borrow_mut();
    Some(*modules.entry(module).or_insert_with(|| {
        let parse =
            |text: &&str| Source::parse(SourceFile::model(module, text)).expect("the models are valid");
        let model = Model { module, class: None, sources: texts.iter().map(parse).collect() };
        machine.builtin_object(types::MODULE, Kind::Host(Rc::new(model)))
    }))
}

/// `Absent` if there is no such member.
pub fn member(machine: &mut Machine, module: &str, name: &str) -> Run<Value> {
    let (Some(module), key) = (self::module(machine, module), machine.name(name)) else {
        return Ok(Value::Absent);
    };
    machine.read_fixed(module, key)
}

pub fn builtin(machine: &mut Machine, name: &str) -> Run<Value> {
    member(machine, "builtins", name)
}

pub fn class(machine: &mut Machine, module: &str, name: &str) -> Run<Id> {
    member(machine, module, name)?.as_object().map_or_else(|| machine.refuse(&format!("`{name}`")), Ok)
}

pub fn call(machine: &mut Machine, helper: &str, values: impl Into<Vec<Value>>) -> Run<Value> {
    let helper = builtin(machine, helper)?;
    machine.call(&helper, Value::Undefined, values)
}

/// The model that takes the place of a live object of the standard library.
pub fn in_place_of(machine: &mut Machine, module: &str, qualified: &str) -> Run<Option<Value>> {
    let Some(mut owner) = self::module(machine, module) else { return Ok(None) };
    for name in qualified.split('.') {
        let Some(model) = machine.host::<Model>(owner) else { return Ok(None) };
        // Types without a built-in name, such as that of functions, are private among the models.
        let private = (module == "builtins" && model.class.is_none()).then(|| format!("_{name}"));
        let is_class = |name: &String| model.definition(name).is_some_and(|it| it.2.is_class_def_stmt());
        let name = private.filter(is_class).unwrap_or_else(|| name.into());
        if model.definition(&name).is_none() {
            return Ok(None);
        }
        let key = machine.name(&name);
        match machine.read_fixed(owner, key)? {
            Value::Object(id) if machine.flags(owner, key) & SPARE == 0 => owner = id,
            _ => return Ok(None),
        }
    }
    Ok(Some(Value::Object(owner)))
}

fn flags_of(decorators: &[ast::Decorator]) -> u8 {
    let marks = [
        ("staticmethod", STATIC_METHOD),
        ("classmethod", CLASS_METHOD),
        ("property", PROPERTY),
        ("_spare", SPARE),
    ];
    let is_there =
        |name: &str| decorators.iter().any(|it| it.expression.as_name_expr().is_some_and(|it| it.id == name));
    marks.into_iter().filter(|mark| is_there(mark.0)).map(|mark| mark.1).sum()
}

pub fn members(machine: &mut Machine, id: Id, key: Option<Key>) -> Run<Members> {
    let mut members = Members { cells: Vec::new(), is_complete: false };
    let (Some(model), Some(key @ Key::Text(name))) = (machine.host::<Model>(id), key) else {
        return Ok(members);
    };
    let name = machine.text.as_text(name).unwrap_or_default();
    let globals = module(machine, model.module).expect("a model is in its module");
    if let Some((source, index, statement)) = model.definition(&name) {
        members.cells.push((key, defined(machine, &model, globals, (source, index, statement), &name)?));
    } else if model.lacks().is_some_and(|names| names.split_whitespace().any(|it| it == name)) {
        let owner = model.class().map_or(model.module, |class| class.name.trim_start_matches('_'));
        members.cells.push((key, cell(types::opaque(machine, format!("`{owner}.{name}` is not supported")))));
    } else if name == "__name__" && model.class.is_none() || name == "__module__" && model.class.is_some() {
        members.cells.push((key, cell(machine.str(model.module))));
    }
    Ok(members)
}

fn defined(
    machine: &mut Machine,
    model: &Model,
    globals: Id,
    (source, index, statement): (&Rc<Source>, usize, &Stmt),
    name: &str,
) -> Run<Cell> {
    match statement {
        Stmt::FunctionDef(function) => {
            let class = model.class().map(|class| class.name.as_str());
            let code = Lowering::new(source).detached(Definition::Function(function), class, &[]).0;
            let tag = if class.is_none() && NATIVE.contains(&model.module) {
                types::BUILTIN
            } else {
                types::FUNCTION
            };
            let id = machine.builtin_object(tag, Kind::Closure { code, scope: None, globals });
            Ok(Cell::new(Value::Object(id), flags_of(&function.decorator_list)))
        }
        Stmt::ClassDef(class) => {
            let own = Model { module: model.module, class: Some(index), sources: vec![source.clone()] };
            let id = machine.builtin_object(types::TYPE, Kind::Host(Rc::new(own)));
            let key = machine.name(name);
            let made = Cell::new(Value::Object(id), flags_of(&class.decorator_list));
            // `object` and `type` refer to each other.
            machine.give(globals, key, made.clone());
            give_bases(machine, id, class, globals)?;
            Ok(made)
        }
        Stmt::Assign(it) => {
            let code = Lowering::new(source).thunk(&it.value);
            let value = machine.eternally(|machine| {
                let thunk = Value::Object(machine.closure(code, globals));
                machine.call(&thunk, Value::Undefined, [])
            })?;
            realm(machine).constants.borrow_mut().extend(value.as_object());
            Ok(cell(value))
        }
        _ => {
            let import = statement.as_import_stmt().and_then(|it| module(machine, &it.names[0].name));
            Ok(cell(import.map_or(Value::Absent, Value::Object)))
        }
    }
}

fn give_bases(machine: &mut Machine, id: Id, class: &ast::StmtClassDef, globals: Id) -> Run<()> {
    let named = |machine: &mut Machine, name: &str| {
        let key = machine.name(name);
        machine
            .read_fixed(globals, key)?
            .as_object()
            .map_or_else(|| self::class(machine, "builtins", name), Ok)
    };
    let mut names: Vec<&str> =
        class.bases().iter().filter_map(|base| Some(base.as_name_expr()?.id.as_str())).collect();
    if names.is_empty() && class.name.as_str() != "object" {
        names.push("object");
    }
    let bases = names.into_iter().map(|name| named(machine, name)).collect::<Run<Vec<_>>>()?;
    let ancestors = types::linearised(machine, &bases)?.unwrap_or(Value::Absent);
    machine.give(id, types::ANCESTORS, cell(ancestors));
    let name = machine.str(class.name.trim_start_matches('_'));
    machine.give(id, types::NAME, cell(name));
    let metaclass = class.keywords().first().and_then(|keyword| keyword.value.as_name_expr());
    let metaclass = named(machine, metaclass.map_or("type", |name| name.id.as_str()))?;
    machine.give(id, types::CLASS, cell(Value::Object(metaclass)));
    Ok(())
}
