//! The models of the built-ins and of the standard library, as lazy objects.
//!
//! A model's file has only definitions, assignments and imports. Their decorators are marks:
//! `@_spare` stands in for a library's own Python code where no interpreter is at hand to give that.
//! `_lacks_` lists the real members that have no model. Without it, any member may be one.

use std::rc::Rc;

use engine::{Id, Kind, Machine, Run, SourceFile, Value};
use ruff_python_ast::{self as ast, Stmt};

use crate::realm::realm;
use crate::syntax::Source;
use crate::types;

pub const STATIC_METHOD: u8 = 1;
pub const CLASS_METHOD: u8 = 2;
pub const PROPERTY: u8 = 4;
pub const SPARE: u8 = 8;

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

/// A module or a class.
pub struct Model {
    pub module: &'static str,
    /// For a class, its place among the statements of its one file.
    pub class: Option<usize>,
    pub sources: Vec<Rc<Source>>,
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
    pub fn class(&self) -> Option<&ast::StmtClassDef> {
        self.sources[0].body[self.class?].as_class_def_stmt()
    }

    pub fn definition(&self, name: &str) -> Option<(&Rc<Source>, usize, &Stmt)> {
        self.sources.iter().find_map(|source| {
            let body = self.class().map_or(&source.body[..], |class| &class.body);
            body.iter().enumerate().find(|it| defines(it.1, name)).map(|(index, it)| (source, index, it))
        })
    }

    pub fn lacks(&self) -> Option<&str> {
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
    let mut modules = realm.models.borrow_mut();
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
