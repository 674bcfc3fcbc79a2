//! Imports, and the one thing in which files and live objects differ: where names lead.

use std::rc::Rc;

use automata::Char;
use engine::{Id, Key, Machine, Members, Run, Value};

use crate::models;
use crate::realm::realm;
use crate::syntax::Source;
use crate::types::{self, fail, name_in};

/// A global that no program can name, which gives the module itself.
pub const OWN_MODULE: &str = "<module>";

pub trait Names {
    /// The module with this absolute name, or `Absent` if there is none.
    fn import(&self, machine: &mut Machine, name: &str) -> Run<Value>;

    /// A submodule that has been imported and is no variable of its package, or `Absent`.
    fn submodule(&self, _machine: &mut Machine, _name: &str) -> Value {
        Value::Absent
    }

    /// What a name that the module lacks means, or `Absent`.
    fn builtin(&self, machine: &mut Machine, name: &str) -> Run<Value>;

    /// The library's own function, which a model can fall back on.
    fn original(&self, machine: &mut Machine, module: &str, name: &str) -> Run<Value>;

    /// The cells of a lazy object that this has made.
    fn members(&self, machine: &mut Machine, object: Id, key: Option<Key>) -> Run<Members>;

    fn source_of(&self, module: Id) -> Option<Rc<Source>>;

    /// A class of letters, if there is an interpreter to ask. See [`crate::unicode`].
    fn letters(&self, _class: &str) -> Option<Vec<(Char, Char)>> {
        None
    }

    /// The letters that a method of `str` changes, with their images, if there is an interpreter to ask.
    fn case_mapping(&self, _method: &str) -> Option<Vec<(Char, Vec<Char>)>> {
        None
    }
}

/// The operands are a name, the number of dots before it, and the importing package.
pub fn import(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let mut name = name_in(machine, &operands[0])?;
    let dots = types::as_int(machine, &operands[1]).and_then(|dots| machine.text.as_small(dots)).unwrap_or(0)
        as usize;
    if dots > 0 {
        let package = name_in(machine, &operands[2])?;
        let mut parts: Vec<&str> = package.split('.').filter(|part| !part.is_empty()).collect();
        if parts.len() < dots {
            let unknown = types::unsupported(machine, "a relative import outside a package is not supported");
            return machine.run_unknown(unknown, &[]);
        }
        parts.truncate(parts.len() + 1 - dots);
        parts.extend(Some(name.as_str()).filter(|name| !name.is_empty()));
        name = parts.join(".");
    }
    match realm(machine).names.import(machine, &name)? {
        Value::Absent => Err(fail(machine, "ModuleNotFoundError")),
        module => Ok(module),
    }
}

pub fn missing_member(machine: &mut Machine, module: Id, name: &str) -> Run<Value> {
    let realm = realm(machine);
    let own = realm.module_variable(machine, module, "__name__")?;
    let full = format!("{}.{name}", name_in(machine, &own)?);
    let (submodule, hook) =
        (realm.names.submodule(machine, &full), realm.module_variable(machine, module, "__getattr__")?);
    if !submodule.is_absent() {
        return Ok(types::with_unknown(machine, std::slice::from_ref(&submodule))?.unwrap_or(submodule));
    }
    if !hook.is_absent() {
        let name = machine.str(name);
        return machine.call(&hook, Value::Undefined, [name]);
    }
    if models::is_partial(machine, module) {
        // The real module may lack it too.
        let unknown = types::unsupported(machine, &format!("`{full}` is not supported"));
        return machine.run_unknown(unknown, &[]);
    }
    Err(fail(machine, "AttributeError"))
}

/// The names of a module's variables, as far as it has been run.
pub fn variables(machine: &mut Machine, operands: &[Value]) -> Run<Value> {
    let Some(module) = operands[0].as_object() else { return machine.refuse("this import") };
    Ok(Value::items(machine.keys(module)?.into_iter().filter_map(Key::value).collect::<Vec<_>>()))
}
