//! Python, as the executor sees it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use engine::{Arguments, Consumer, Exit, Id, Key, Language, Machine, Members, Mode, Run, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use terms::{Term, TermMap};

use crate::lower::Details;
use crate::models::{self, Models};
use crate::modules::{Names, OWN_MODULE};
use crate::primitives::{containers, regex};
use crate::types::{self, fail};
use crate::unicode::Unicode;
use crate::{attributes, calls};

pub struct Realm {
    pub names: Rc<dyn Names>,
    pub models: Models,
    pub unicode: Unicode,
    pub patterns: regex::Patterns,
    /// The object that stands for each tuple that is a key.
    pub tuple_keys: RefCell<FxHashMap<Vec<Key>, Id>>,
    /// The names of the inputs.
    pub inputs: RefCell<TermMap<String>>,
    /// For each string that was encoded as UTF-8, the string.
    pub encoded: RefCell<TermMap<Term>>,
    /// How often code has named a mutable object, and a variable that a function rebinds.
    pub mutable_reads: Cell<(u64, u64)>,
    /// The tables that only the models can reach.
    pub constants: RefCell<FxHashSet<Id>>,
    /// The names by which the code has reached mutable objects.
    known_as: RefCell<FxHashMap<Id, Rc<str>>>,
}

pub fn realm(machine: &Machine) -> Rc<Realm> {
    machine.realm()
}

fn is_mutable(machine: &Machine, id: Id) -> bool {
    matches!(machine.class(id), types::LIST | types::DICT | types::SET | types::INSTANCE)
}

impl Realm {
    pub fn new(names: Rc<dyn Names>) -> Rc<Self> {
        Rc::new(Self {
            unicode: Unicode::new(names.clone()),
            names,
            models: Models::default(),
            patterns: regex::Patterns::default(),
            tuple_keys: RefCell::default(),
            inputs: RefCell::default(),
            encoded: RefCell::default(),
            mutable_reads: Cell::default(),
            constants: RefCell::default(),
            known_as: RefCell::default(),
        })
    }

    /// Notes that `value` was reached as `name`, or as a part of `owner`.
    pub fn note_name(&self, machine: &Machine, value: &Value, owner: Option<Id>, name: &str) {
        let Some(id) = value.as_object().filter(|&id| is_mutable(machine, id)) else { return };
        let (objects, variables) = self.mutable_reads.get();
        self.mutable_reads
            .set((objects + u64::from(owner.is_none_or(|it| !is_mutable(machine, it))), variables));
        let mut known = self.known_as.borrow_mut();
        let name = owner.and_then(|owner| known.get(&owner).cloned()).unwrap_or_else(|| name.into());
        known.entry(id).or_insert(name);
    }

    pub fn note_variable_read(&self) {
        let (objects, variables) = self.mutable_reads.get();
        self.mutable_reads.set((objects, variables + 1));
    }

    /// The `value` of a variable that outlives the call. `rebinders` are the functions that may assign to it.
    pub fn outer_variable(
        &self,
        machine: &mut Machine,
        name: &str,
        value: Value,
        rebinders: &[u32],
    ) -> Value {
        self.note_name(machine, &value, None, name);
        if rebinders.is_empty() || machine.mode == Mode::Loading {
            return value;
        }
        self.note_variable_read();
        let running = machine.code().map(|code| Details::of(&code).start);
        if rebinders.iter().all(|&start| Some(start) == running) {
            machine.assume(format!("only calls of the checked function change `{name}`"));
            return value;
        }
        if matches!(value, Value::Object(_) | Value::Items(_)) {
            machine.assume(format!("no other function assigns to `{name}`"));
            return value;
        }
        machine
            .unsupported(&format!("`{name}` can be changed by another function, so its value is not known"))
    }

    /// A module's own variable, or `Absent`.
    pub fn module_variable(&self, machine: &mut Machine, module: Id, name: &str) -> Run<Value> {
        if let Some(unknown) = machine.escaped(module)? {
            return Ok(machine.unknown_like(unknown));
        }
        let key = machine.name(name);
        let value = machine.read_fixed(module, key)?;
        if models::is_model(machine, module) {
            return Ok(value);
        }
        let source = self.names.source_of(module);
        let rebinders = source.as_ref().and_then(|source| source.rebound.get(name));
        Ok(self.outer_variable(machine, name, value, rebinders.map_or(&[], Vec::as_slice)))
    }
}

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
        let value = match self.module_variable(machine, globals, name)? {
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
            return models::members(machine, object, key);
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
