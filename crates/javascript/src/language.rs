//! JavaScript, as the executor sees it.

use engine::{Arguments, Consumer, Exit, Id, Key, Language, Machine, Members, Run, Value};
use terms::Term;

use crate::builtins;
use crate::library::{self, modules::Require};
use crate::realm::Realm;
use crate::regex::Regex;
use crate::runtime::{calls, convert, is_strict, members, text, throw};

impl Language for Realm {
    fn truth(&self, m: &mut Machine, value: &Value) -> Run<Term> {
        convert::truth(m, value)
    }

    fn get(&self, m: &mut Machine, object: &Value, key: &Value) -> Run<Value> {
        members::get(m, object, key)
    }

    fn set(&self, m: &mut Machine, object: &Value, key: &Value, value: Value) -> Run<()> {
        members::set(m, object, key, value)
    }

    fn global(&self, m: &mut Machine, globals: Id, name: &str) -> Run<Value> {
        if name.starts_with('$') && m.code().is_some_and(|code| code.file.is_model) {
            return Ok(Value::Object(builtins::builtin(m, name)));
        }
        let (globals, key) = (Value::Object(globals), text(m, name));
        if members::has(m, &globals, &key)? {
            return members::get(m, &globals, &key);
        }
        // Where the name is missing the code throws, and where it is not the code may do anything with it.
        let unknown = m.unsupported(&format!("`{name}` is not defined"));
        let Value::Unknown(cause) = unknown else { return Ok(unknown) };
        m.run_unknown(cause, &[])?;
        Ok(if matches!(name, "window" | "self") { globals } else { unknown })
    }

    fn set_global(&self, m: &mut Machine, globals: Id, name: &str, value: Value) -> Run<()> {
        let (globals, key) = (Value::Object(globals), text(m, name));
        if is_strict(m) && !members::has(m, &globals, &key)? {
            return m.refuse(&format!("an assignment to `{name}`, which is not declared,"));
        }
        members::set(m, &globals, &key, value)
    }

    fn unbound(&self, m: &mut Machine, name: &str) -> Exit {
        throw::<()>(m, "ReferenceError", &format!("`{name}` has no value yet")).err().unwrap_or(Exit::Gone)
    }

    fn call(&self, m: &mut Machine, arguments: Arguments) -> Run<Value> {
        calls::call(m, arguments)
    }

    fn iterate(&self, m: &mut Machine, source: &Value, consumer: Consumer) -> Run<()> {
        calls::iterate(m, source, consumer)
    }

    fn members(&self, m: &mut Machine, object: Id, _: Option<Key>) -> Run<Members> {
        Ok(Members { cells: library::members_of(m, object), is_complete: true })
    }

    fn method_only_reads(&self, m: &Machine, object: Id, name: &str) -> bool {
        let names = match m.class(object) {
            "RegExp" if m.host::<Regex>(object).is_some_and(|regex| !regex.has_state()) => {
                "test exec toString"
            }
            "Array" => "includes indexOf lastIndexOf join slice concat at toString",
            "Map" | "Set" => "has get",
            "Object" => "hasOwnProperty",
            _ => "",
        };
        names.split(' ').any(|own| own == name)
    }

    fn hidden_members(&self, m: &Machine, object: Id) -> Vec<Id> {
        m.host::<Require>(object).map(|require| require.records(&self.modules)).unwrap_or_default()
    }

    fn function_only_reads(&self, path: &[String]) -> bool {
        let reading = [
            "Object.keys",
            "Object.values",
            "Object.entries",
            "Object.hasOwn",
            "Object.prototype.hasOwnProperty.call",
            "Array.isArray",
        ];
        reading.contains(&path.join(".").as_str())
    }
}
