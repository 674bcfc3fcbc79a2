//! Reading and writing attributes: classes, descriptors and hooks.

use engine::{Id, Key, Kind, Machine, Run, Value};

use crate::classes::{fail, misuse, order, type_of};
use crate::details::Details;
use crate::models::{self, CLASS_METHOD, PROPERTY, STATIC_METHOD};
use crate::modules;
use crate::realm::realm;
use crate::types::{self, STRUCTURAL, with_unknown};

/// An attribute of a class.
pub struct Found {
    pub value: Value,
    pub owner: Id,
    flags: u8,
}

pub fn find_in(machine: &mut Machine, classes: &[Id], name: &str) -> Run<Option<Found>> {
    let key = machine.name(name);
    for &owner in classes {
        let value = match machine.escaped(owner)? {
            Some(unknown) => machine.unknown_like(unknown),
            None => machine.read_fixed(owner, key)?,
        };
        if !value.is_absent() {
            return Ok(Some(Found { value, owner, flags: machine.flags(owner, key) }));
        }
    }
    Ok(None)
}

pub fn find(machine: &mut Machine, class: Id, name: &str) -> Run<Option<Found>> {
    let classes = order(machine, class)?;
    find_in(machine, &classes, name)
}

pub fn method(machine: &mut Machine, function: Value, this: Value) -> Run<Value> {
    let id = machine.new_object(types::METHOD, Kind::Plain);
    for (name, value) in [("__func__", function), ("__self__", this)] {
        let key = machine.name(name);
        machine.write(id, key, value)?;
    }
    Ok(Value::Object(id))
}

/// What `found` gives for `object`, or for `class` itself.
pub fn bind(
    machine: &mut Machine,
    found: Found,
    name: &str,
    object: Option<&Value>,
    class: Id,
) -> Run<Value> {
    let Found { value, flags, .. } = found;
    let instance = object.cloned().unwrap_or(Value::Null);
    if types::is_a(machine, &value, types::FUNCTION) {
        return match object {
            _ if flags & STATIC_METHOD != 0 || name == "__new__" => Ok(value),
            _ if flags & CLASS_METHOD != 0 || matches!(name, "__init_subclass__" | "__class_getitem__") => {
                method(machine, value, Value::Object(class))
            }
            Some(_) if flags & PROPERTY != 0 => machine.call(&value, Value::Undefined, [instance]),
            Some(_) => method(machine, value, instance),
            None if flags & PROPERTY != 0 => machine.refuse(&format!("the descriptor `{name}`")),
            None => Ok(value),
        };
    }
    if let Some(unknown) = types::unknown_of(machine, &value)? {
        return machine.run_unknown(unknown, &[instance]);
    }
    match hook(machine, &value, "__get__")? {
        Some(get) => machine.call(&get, Value::Undefined, [instance, Value::Object(class)]),
        None => Ok(value),
    }
}

fn is_instance(machine: &Machine, value: &Value) -> bool {
    value
        .as_object()
        .is_some_and(|id| matches!(machine.class(id), types::INSTANCE | types::MODELLED | types::TYPE))
}

/// A special method of an instance, bound. Those of `object` do not count.
fn hook(machine: &mut Machine, value: &Value, name: &str) -> Run<Option<Value>> {
    if !is_instance(machine, value) {
        return Ok(None);
    }
    let class = type_of(machine, value)?;
    let classes = order(machine, class)?;
    let found = find_in(machine, &classes[..classes.len() - 1], name)?;
    found.map(|found| bind(machine, found, name, Some(value), class)).transpose()
}

fn is_data_descriptor(machine: &mut Machine, found: &Found) -> Run<bool> {
    Ok(found.flags & PROPERTY != 0
        || types::unknown_of(machine, &found.value)?.is_some()
        || hook(machine, &found.value, "__set__")?.is_some()
        || hook(machine, &found.value, "__delete__")?.is_some())
}

pub fn get(machine: &mut Machine, object: &Value, name: &str) -> Run<Value> {
    if let Some(result) = with_unknown(machine, std::slice::from_ref(object))? {
        return Ok(result);
    }
    let (first, last) = (hook(machine, object, "__getattribute__")?, hook(machine, object, "__getattr__")?);
    let usual = |machine: &mut Machine| match &first {
        Some(hook) => {
            let name = machine.str(name);
            machine.call(hook, Value::Undefined, [name])
        }
        None => get_plainly(machine, object, name),
    };
    let Some(last) = last else { return usual(machine) };
    let result = machine.catch(usual, |machine, error| {
        let name = machine.str(name);
        models::call(machine, "_missing_attribute", [last.clone(), name, error])
    })?;
    machine.pick(&result)
}

/// `object.__getattribute__`
pub fn get_plainly(machine: &mut Machine, object: &Value, name: &str) -> Run<Value> {
    let class = type_of(machine, object)?;
    let mut inherited = find(machine, class, name)?;
    if let Some(found) = inherited.take() {
        if is_data_descriptor(machine, &found)? {
            return bind(machine, found, name, Some(object), class);
        }
        inherited = Some(found);
    }
    let own = own(machine, object, name)?;
    let is_of_instance = !own.is_absent() && types::is_a(machine, object, types::INSTANCE);
    let owner =
        if own.is_absent() { inherited.as_ref().map(|found| found.owner) } else { object.as_object() };
    let is_fixed =
        owner.is_none_or(|id| models::is_model(machine, id) || machine.class(id) == types::MODELLED);
    if !is_of_instance
        && !is_fixed
        && machine
            .code()
            .is_some_and(|code| !code.file.is_model && Details::of(&code).source.may_assign(name))
    {
        realm(machine).note_variable_read();
        machine.assume(format!("no other function assigns to the attribute `{name}`"));
    }
    let value = match (own, inherited) {
        (Value::Absent, Some(found)) => bind(machine, found, name, Some(object), class)?,
        (Value::Absent, None) => return missing(machine, object, class, name),
        (value, _) => value,
    };
    realm(machine).note_name(machine, &value, object.as_object(), name);
    Ok(value)
}

fn own(machine: &mut Machine, object: &Value, name: &str) -> Run<Value> {
    let (Some(id), key) = (object.as_object(), machine.name(name)) else { return Ok(Value::Absent) };
    match machine.class(id) {
        types::TYPE => {
            find(machine, id, name)?.map_or(Ok(Value::Absent), |found| bind(machine, found, name, None, id))
        }
        types::MODULE => modules::module_variable(machine, id, name),
        types::METHOD => machine.read_fixed(id, key),
        types::FUNCTION => match machine.escaped(id)? {
            Some(unknown) => Ok(machine.unknown_like(unknown)),
            None => machine.read_fixed(id, key),
        },
        types::INSTANCE | types::MODELLED => machine.read(id, key),
        _ => Ok(Value::Absent),
    }
}

fn missing(machine: &mut Machine, object: &Value, class: Id, name: &str) -> Run<Value> {
    let mut owners = order(machine, class)?;
    match object.as_object().map(|id| (id, machine.class(id))) {
        Some((id, types::MODULE)) => return modules::missing_member(machine, id, name),
        Some((id, types::METHOD)) => {
            let key = machine.name("__func__");
            let function = machine.read_fixed(id, key)?;
            return machine.deeper(|machine| get(machine, &function, name));
        }
        Some((id, types::TYPE)) => owners.extend(order(machine, id)?),
        _ => {}
    }
    if owners.iter().any(|&owner| models::is_partial(machine, owner)) {
        let unknown =
            types::unsupported(machine, &format!("the attribute `{name}` of this object is not supported"));
        return machine.run_unknown(unknown, std::slice::from_ref(object));
    }
    Err(misuse(machine, "AttributeError", std::slice::from_ref(object)))
}

/// `Absent` deletes.
pub fn set(machine: &mut Machine, object: &Value, name: &str, value: Value) -> Run<()> {
    if let Some(unknown) = types::unknown_of(machine, object)? {
        if matches!(object, Value::Unknown(_)) {
            machine.assume("a write to a value that is not known changes no module or class".into());
        }
        return machine.run_unknown(unknown, &[object.clone(), value]).map(drop);
    }
    match hook(machine, object, if value.is_absent() { "__delattr__" } else { "__setattr__" })? {
        Some(hook) => {
            let operands = [machine.str(name), value].into_iter().filter(|it| !it.is_absent());
            machine.call(&hook, Value::Undefined, operands.collect::<Vec<_>>()).map(drop)
        }
        None => set_plainly(machine, object, name, value),
    }
}

/// `object.__setattr__`
pub fn set_plainly(machine: &mut Machine, object: &Value, name: &str, value: Value) -> Run<()> {
    let (class, key) = (type_of(machine, object)?, machine.name(name));
    if STRUCTURAL.contains(&name) {
        return machine.refuse(&format!("an assignment to `{name}`"));
    }
    if let Some(found) = find(machine, class, name)?
        && is_data_descriptor(machine, &found)?
    {
        if with_unknown(machine, &[found.value.clone(), object.clone(), value.clone()][..])?.is_some() {
            return Ok(());
        }
        let Some(hook) = hook(machine, &found.value, "__set__")?.filter(|_| !value.is_absent()) else {
            return machine.refuse(&format!("this change of `{name}`"));
        };
        return machine.call(&hook, Value::Undefined, [object.clone(), value]).map(drop);
    }
    let id = match object.as_object().map(|id| (id, machine.class(id))) {
        Some((id, types::TYPE)) if models::is_model(machine, id) => {
            return machine.refuse("a change to a library's class");
        }
        Some((id, types::TYPE | types::MODULE | types::FUNCTION)) => id,
        Some((id, types::INSTANCE | types::MODELLED)) => {
            check_room(machine, class, name)?;
            id
        }
        _ => return Err(misuse(machine, "AttributeError", std::slice::from_ref(object))),
    };
    if value.is_absent() && machine.read(id, key)?.is_absent() {
        return Err(fail(machine, "AttributeError"));
    }
    machine.write(id, key, value)
}

/// An instance without a dictionary has only its slots.
fn check_room(machine: &mut Machine, class: Id, name: &str) -> Run<()> {
    let (key, mut slots): (Key, _) = (machine.name("__slots__"), Vec::new());
    for owner in order(machine, class)? {
        match machine.read_fixed(owner, key)? {
            Value::Absent => return Ok(()),
            own => slots.push(own),
        }
    }
    let name = machine.str(name);
    models::call(machine, "_check_slot", [Value::items(slots), name]).map(drop)
}
