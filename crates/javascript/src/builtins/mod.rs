//! The built-in objects, by their paths. Each is lazy: `library` gives it its members and its behaviour.

pub mod names;

use std::rc::Rc;

use engine::{Id, Key, Kind, Machine, Run, Value};

use crate::realm::Realm;

pub fn path_of(m: &Machine, id: Id) -> Rc<str> {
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

/// Whether the built-in has members that `names` does not list.
pub fn is_open(m: &Machine, id: Id) -> bool {
    names::is_open(&path_of(m, id))
}

pub fn is_class(m: &Machine, id: Id) -> bool {
    names::is_class(&path_of(m, id))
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

pub fn call_model(m: &mut Machine, name: &str, values: impl Into<Vec<Value>>) -> Run<Value> {
    let function = Value::Object(builtin(m, name));
    m.call(&function, Value::Undefined, values)
}
