//! Python, as the executor sees it.

use engine::{Arguments, Consumer, Exit, Id, Key, Language, Machine, Members, Run, Value};
use terms::Term;

use crate::classes::fail;
use crate::modules::{OWN_MODULE, module_variable};
use crate::primitives::containers;
use crate::realm::Realm;
use crate::types::{self, is_mutable};
use crate::{attributes, calls, definitions, models};

impl Language for Realm {
    fn truth(&self, machine: &mut Machine, value: &Value) -> Run<Term> {
        if let Some(unknown) = types::unknown_of(machine, value)? {
            return Ok(machine.unknown_test(unknown));
        }
        let is_false = match *value {
            Value::Bool(test) => return Ok(test),
            Value::Null | Value::Undefined | Value::Absent => Term::TRUE,
            Value::Int(number) => machine.text.is_between(number, 0, 0)?,
            Value::Float(number) => machine.text.terms.bool(number == 0.0),
            Value::Str(text) | Value::Bytes(text) | Value::Pieces(text) => machine.text.is_empty(text)?,
            Value::Object(id) if machine.class(id) == types::LIST => {
                let content = machine.content(id)?.into();
                return self.truth(machine, &content);
            }
            Value::Object(_) => {
                let truth = models::call(machine, "_truth", [value.clone()])?;
                return machine.truth(&truth);
            }
            _ => {
                let count = containers::length(machine, value)?;
                machine.text.is_between(count, 0, 0)?
            }
        };
        Ok(machine.text.not(is_false))
    }

    fn get(&self, machine: &mut Machine, object: &Value, key: &Value) -> Run<Value> {
        let name = types::name_in(machine, key)?;
        attributes::get(machine, object, &name)
    }

    fn set(&self, machine: &mut Machine, object: &Value, key: &Value, value: Value) -> Run<()> {
        let name = types::name_in(machine, key)?;
        attributes::set(machine, object, &name, value)
    }

    fn global(&self, machine: &mut Machine, globals: Id, name: &str) -> Run<Value> {
        if name == OWN_MODULE {
            return Ok(Value::Object(globals));
        }
        let value = match module_variable(machine, globals, name)? {
            Value::Absent if models::is_model(machine, globals) => models::builtin(machine, name)?,
            Value::Absent => self.names.builtin(machine, name)?,
            value => value,
        };
        if value.is_absent() { Err(fail(machine, "NameError")) } else { Ok(value) }
    }

    fn set_global(&self, machine: &mut Machine, globals: Id, name: &str, value: Value) -> Run<()> {
        let key = machine.name(name);
        machine.write(globals, key, value)
    }

    fn unbound(&self, machine: &mut Machine, _: &str) -> Exit {
        fail(machine, "UnboundLocalError")
    }

    fn call(&self, machine: &mut Machine, arguments: Arguments) -> Run<Value> {
        calls::call(machine, arguments)
    }

    fn iterate(&self, machine: &mut Machine, source: &Value, consumer: Consumer) -> Run<()> {
        containers::iterate(machine, source, consumer)
    }

    fn members(&self, machine: &mut Machine, object: Id, key: Option<Key>) -> Run<Members> {
        if models::is_model(machine, object) {
            return definitions::members(machine, object, key);
        }
        self.names.members(machine, object, key)
    }

    fn method_only_reads(&self, _: &Machine, _: Id, _: &str) -> bool {
        false
    }

    fn function_only_reads(&self, _: &[String]) -> bool {
        false
    }

    fn shared_name(&self, machine: &Machine, object: Id) -> Option<String> {
        if !is_mutable(machine, object) || self.constants.borrow().contains(&object) {
            return None;
        }
        // An object without a name is most often a part of one that has been named.
        let is_first = !machine.assumed.iter().any(|sentence| sentence.starts_with("nobody changes"));
        let name = self.known_as.borrow().get(&object).map(|name| format!("`{name}`"));
        name.or(is_first.then(|| "the objects that the function holds".into()))
    }
}
