//! The runtime's state that is the same in every version of the heap.

use std::cell::{Cell, OnceCell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;

use engine::ir::Code;
use engine::{Arguments, Id, Key, Machine, Run, Value};
use oxc_resolver::Resolver;
use rustc_hash::FxHashMap;
use terms::Term;

use crate::regex::Regex;

/// What the semantics asks of the library. Both may lower more code, which in turn needs the semantics.
#[derive(Clone, Copy)]
pub struct Hooks {
    /// Calls or constructs a function that has no code and is not bound.
    pub call_builtin: fn(&mut Machine, Id, Arguments) -> Run<Value>,
    /// The namespace of a module, given the importer's `require` and the module's name.
    pub import: fn(&mut Machine, &Value, &str) -> Run<Value>,
}

#[derive(Default)]
pub struct Modules {
    /// For `require`, and for `import`.
    pub resolvers: [OnceCell<Resolver>; 2],
    pub files: RefCell<FxHashMap<PathBuf, Rc<Code>>>,
    /// The `module` object of a CommonJS module, or the namespace of an ES module.
    pub records: RefCell<Vec<(PathBuf, Id)>>,
}

pub struct Realm {
    pub hooks: Hooks,
    /// The built-in objects by their paths, such as `Array.prototype.map`, and back.
    pub builtins: RefCell<FxHashMap<Rc<str>, Id>>,
    pub paths: RefCell<FxHashMap<Id, Rc<str>>>,
    /// The members of built-ins that the program has written, with what they were.
    pub patched: RefCell<FxHashMap<(Id, Key), Value>>,
    pub models: RefCell<FxHashMap<String, Option<Id>>>,
    pub regexes: RefCell<FxHashMap<(Term, Term), Rc<Regex>>>,
    /// The strings of tagged templates, with what they were made from.
    pub templates: RefCell<FxHashMap<engine::Place, (Vec<Value>, Value)>>,
    pub mentions_compile: Cell<bool>,
    pub modules: Modules,
}

impl Realm {
    pub fn new(hooks: Hooks) -> Self {
        Self {
            hooks,
            builtins: RefCell::default(),
            paths: RefCell::default(),
            patched: RefCell::default(),
            models: RefCell::default(),
            regexes: RefCell::default(),
            templates: RefCell::default(),
            mentions_compile: Cell::default(),
            modules: Modules::default(),
        }
    }
}

pub fn hooks(m: &Machine) -> Hooks {
    m.realm::<Realm>().hooks
}
