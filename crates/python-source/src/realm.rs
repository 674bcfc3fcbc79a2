//! The runtime's state that is the same in every version of the heap.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use engine::{Id, Key, Machine, Mode, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use terms::{Term, TermMap, Word};

use crate::details::Details;
use crate::names::Names;
use crate::types::is_mutable;
use crate::unicode::Unicode;

/// A pattern, as `re.compile` gets it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Written {
    pub source: Word,
    pub flags: u32,
    pub is_bytes: bool,
}

pub struct Realm {
    pub names: Rc<dyn Names>,
    /// The modelled modules that have been named.
    pub models: RefCell<FxHashMap<&'static str, Id>>,
    pub unicode: Unicode,
    pub patterns: RefCell<FxHashMap<Written, Id>>,
    /// The object that stands for each tuple that is a key.
    pub tuple_keys: RefCell<FxHashMap<Vec<Key>, Id>>,
    /// The instances that a class keeps by name, as `logging` does.
    pub only_instances: RefCell<FxHashMap<(Id, String), Id>>,
    /// The names of the inputs.
    pub inputs: RefCell<TermMap<String>>,
    /// For each string that was encoded as UTF-8, the string.
    pub encoded: RefCell<TermMap<Term>>,
    /// How often code has named a mutable object, and a variable that a function rebinds.
    pub mutable_reads: Cell<(u64, u64)>,
    /// The tables that only the models can reach.
    pub constants: RefCell<FxHashSet<Id>>,
    /// The names by which the code has reached mutable objects.
    pub known_as: RefCell<FxHashMap<Id, Rc<str>>>,
}

pub fn realm(machine: &Machine) -> Rc<Realm> {
    machine.realm()
}

impl Realm {
    pub fn new(names: Rc<dyn Names>) -> Rc<Self> {
        Rc::new(Self {
            unicode: Unicode::new(names.clone()),
            names,
            models: RefCell::default(),
            patterns: RefCell::default(),
            tuple_keys: RefCell::default(),
            only_instances: RefCell::default(),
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
}
