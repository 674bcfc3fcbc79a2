//! Makes the members of the models from their definitions, each when it is first read.

use std::rc::Rc;

use engine::{Cell, Id, Key, Kind, Machine, Members, Run, Value};
use ruff_python_ast::{self as ast, Stmt};

use crate::classes;
use crate::lower::Lowering;
use crate::models::{self, CLASS_METHOD, Model, PROPERTY, SPARE, STATIC_METHOD};
use crate::realm::realm;
use crate::syntax::{Definition, Source};
use crate::types::{self, cell};

/// Their functions are written in C, and so do not become methods.
const NATIVE: [&str; 4] = ["builtins", "itertools", "operator", "unicodedata"];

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
    let globals = models::module(machine, model.module).expect("a model is in its module");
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
            let import = statement.as_import_stmt().and_then(|it| models::module(machine, &it.names[0].name));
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
            .map_or_else(|| models::class(machine, "builtins", name), Ok)
    };
    let mut names: Vec<&str> =
        class.bases().iter().filter_map(|base| Some(base.as_name_expr()?.id.as_str())).collect();
    if names.is_empty() && class.name.as_str() != "object" {
        names.push("object");
    }
    let bases = names.into_iter().map(|name| named(machine, name)).collect::<Run<Vec<_>>>()?;
    let ancestors = classes::linearised(machine, &bases)?.unwrap_or(Value::Absent);
    machine.give(id, types::ANCESTORS, cell(ancestors));
    let name = machine.str(class.name.trim_start_matches('_'));
    machine.give(id, types::NAME, cell(name));
    let metaclass = class.keywords().first().and_then(|keyword| keyword.value.as_name_expr());
    let metaclass = named(machine, metaclass.map_or("type", |name| name.id.as_str()))?;
    machine.give(id, types::CLASS, cell(Value::Object(metaclass)));
    Ok(())
}
