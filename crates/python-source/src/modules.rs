//! Imports, and the variables of modules.

use engine::{Id, Key, Machine, Run, Value};

use crate::classes::fail;
use crate::models;
use crate::realm::realm;
use crate::types::{self, name_in};

/// A global that no program can name, which gives the module itself.
pub const OWN_MODULE: &str = "<module>";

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

/// A module's own variable, or `Absent`.
pub fn module_variable(machine: &mut Machine, module: Id, name: &str) -> Run<Value> {
    if let Some(unknown) = machine.escaped(module)? {
        return Ok(machine.unknown_like(unknown));
    }
    let key = machine.name(name);
    let value = machine.read_fixed(module, key)?;
    if models::is_model(machine, module) {
        return Ok(value);
    }
    let realm = realm(machine);
    let source = realm.names.source_of(module);
    let rebinders = source.as_ref().and_then(|source| source.rebound.get(name));
    Ok(realm.outer_variable(machine, name, value, rebinders.map_or(&[], Vec::as_slice)))
}

pub fn missing_member(machine: &mut Machine, module: Id, name: &str) -> Run<Value> {
    let realm = realm(machine);
    let own = module_variable(machine, module, "__name__")?;
    let full = format!("{}.{name}", name_in(machine, &own)?);
    let (submodule, hook) =
        (realm.names.submodule(machine, &full), module_variable(machine, module, "__getattr__")?);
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
