//! Names that lead to the objects of a running interpreter. Each is read when the code first needs it.

use std::cell::RefCell;
use std::rc::Rc;

use automata::Char;
use engine::{Cell, Id, Key, Kind, Machine, Members, Place, Result, Run, SourceFile, Value};
use rustc_hash::FxHashMap;

use crate::calls::DEFAULTS;
use crate::details::{Details, Parameter};
use crate::function::{Reading, Target};
use crate::lower::Lowering;
use crate::models;
use crate::names::Names;
use crate::primitives::{dicts, regex};
use crate::realm::{Realm, realm};
use crate::syntax::Source;
use crate::types::{self, cell};

/// The interpreter's number for an object.
pub type Handle = usize;

#[derive(Clone, Debug)]
pub enum Live {
    None,
    Bool(bool),
    Int(terms::Int),
    Float(f64),
    Text(Vec<Char>),
    Bytes(Vec<Char>),
    Tuple(Vec<Live>),
    Object(Handle),
}

pub struct LiveFunction {
    pub file: String,
    /// Of its `def` or `lambda`, in bytes.
    pub offset: u32,
    pub globals: Live,
    pub cells: Vec<(String, Live)>,
}

pub enum Description {
    Function(LiveFunction),
    /// With the file of its code, if it has one.
    Module(Option<String>),
    Class,
    /// With its class.
    Instance(Live),
    Method,
    List,
    Dict,
    Set,
    FrozenSet,
    Cell,
    Pattern {
        source: Vec<Char>,
        flags: u32,
        is_bytes: bool,
    },
    /// What a model, named by its module and its name, gives for these arguments.
    Made(String, String, Vec<Live>),
    /// With a sentence that says why it is not read.
    Opaque(String),
}

/// A running Python. It never runs the user's functions.
pub trait Interpreter {
    /// The module and the qualified name of a function or a class of the standard library.
    fn origin(&self, object: Handle) -> Option<(String, String)>;

    fn describe(&self, object: Handle) -> Description;

    /// The attributes or the entries of an object; of a module or a class, the one with this name.
    /// What is no attribute has a name in angle brackets. `None` if the object cannot be read.
    fn members(&self, object: Handle, name: Option<&str>) -> Option<Vec<(Live, Live)>>;

    fn source(&self, file: &str) -> String;

    /// `Live::None` if there is no such module.
    fn import(&self, name: &str) -> Live;

    fn letters(&self, class: &str) -> Option<Vec<(Char, Char)>>;

    fn case_mapping(&self, method: &str) -> Option<Vec<(Char, Vec<Char>)>>;
}

struct Objects {
    interpreter: Rc<dyn Interpreter>,
    values: RefCell<FxHashMap<Handle, Value>>,
    handles: RefCell<FxHashMap<Id, Handle>>,
    sources: RefCell<FxHashMap<String, Option<Rc<Source>>>>,
    files: RefCell<FxHashMap<Id, String>>,
}

/// Functions of one interpreter, which share its objects.
pub struct Session {
    objects: Rc<Objects>,
    realm: Rc<Realm>,
}

impl Session {
    pub fn new(interpreter: Rc<dyn Interpreter>) -> Self {
        let (values, handles, sources, files) = Default::default();
        let objects = Rc::new(Objects { interpreter, values, handles, sources, files });
        Self { realm: Realm::new(objects.clone()), objects }
    }

    /// The interpreter's classes of letters, for the patterns of properties.
    pub fn letters(&self) -> &dyn dialects::python::Letters {
        &self.realm.unicode
    }

    /// With `is_compared`, `None` and truth values are results like strings.
    pub fn read(
        &self,
        machine: &mut Machine,
        callable: &Live,
        (name, place): (String, Place),
        parameters: Vec<Parameter>,
        is_compared: bool,
    ) -> Result<Reading> {
        machine.own_file.clone_from(&place.file);
        let callee = machine.load_with(
            self.realm.clone(),
            |_, _| String::new(),
            |machine| self.objects.value(machine, callable),
        )?;
        Target { name, place, callee, parameters, fixed: Vec::new(), is_compared }.read(machine)
    }
}

impl Objects {
    fn value(&self, machine: &mut Machine, live: &Live) -> Run<Value> {
        Ok(match live {
            Live::None => Value::Null,
            Live::Bool(value) => Value::bool(*value),
            Live::Int(value) => Value::Int(machine.text.terms.int(value.clone())),
            Live::Float(value) => Value::Float(*value),
            Live::Text(letters) => Value::Str(machine.text.word(letters)),
            Live::Bytes(letters) => Value::Bytes(machine.text.word(letters)),
            Live::Tuple(parts) => Value::items(self.all(machine, parts)?),
            &Live::Object(handle) => {
                if let Some(known) = self.values.borrow().get(&handle) {
                    return Ok(known.clone());
                }
                let origin = self.interpreter.origin(handle);
                let model = origin
                    .map(|(module, name)| models::in_place_of(machine, &module, &name))
                    .transpose()?
                    .flatten();
                let value =
                    model.map_or_else(|| machine.deeper(|machine| self.object(machine, handle)), Ok)?;
                self.values.borrow_mut().insert(handle, value.clone());
                value
            }
        })
    }

    fn all(&self, machine: &mut Machine, parts: &[Live]) -> Run<Vec<Value>> {
        parts.iter().map(|part| self.value(machine, part)).collect()
    }

    /// The object itself, though it may have a model. Modules and classes count as part of the runtime,
    /// so that code which is not followed does not reach all of the interpreter through them.
    fn object(&self, machine: &mut Machine, handle: Handle) -> Run<Value> {
        let id = match self.interpreter.describe(handle) {
            Description::Function(function) => match self.function(machine, &function)? {
                Some(kind) if self.interpreter.origin(handle).is_some() => {
                    machine.builtin_object(types::FUNCTION, kind)
                }
                Some(kind) => machine.eternal_object(types::FUNCTION, kind, true),
                None => {
                    return Ok(types::opaque(
                        machine,
                        format!("a function of {} could not be read", function.file),
                    ));
                }
            },
            Description::Module(file) => {
                let id = machine.builtin_object(types::MODULE, Kind::Plain);
                self.files.borrow_mut().extend(file.map(|file| (id, file)));
                id
            }
            Description::Class => machine.builtin_object(types::TYPE, Kind::Plain),
            Description::Instance(class) => match self.value(machine, &class)? {
                Value::Object(class) if machine.class(class) == types::TYPE => {
                    let tag =
                        if models::is_model(machine, class) { types::MODELLED } else { types::INSTANCE };
                    machine.eternal_object(tag, Kind::Plain, true)
                }
                _ => {
                    return Ok(types::opaque(
                        machine,
                        "an iterator that outlives the call is not supported".into(),
                    ));
                }
            },
            Description::Method => machine.eternal_object(types::METHOD, Kind::Plain, true),
            Description::List => machine.eternal_object(types::LIST, Kind::Plain, true),
            Description::Dict => machine.eternal_object(types::DICT, Kind::Plain, true),
            Description::Set => machine.eternal_object(types::SET, Kind::Plain, true),
            Description::FrozenSet => machine.builtin_object(types::FROZEN_SET, Kind::Host(Rc::new(()))),
            Description::Cell => machine.eternal_object(types::CELL, Kind::Plain, true),
            Description::Pattern { source, flags, is_bytes } => {
                return Ok(regex::live(machine, &source, flags, is_bytes));
            }
            Description::Made(module, name, arguments) => {
                let (maker, arguments) =
                    (models::member(machine, &module, &name)?, self.all(machine, &arguments)?);
                let made = machine.eternally(|machine| machine.call(&maker, Value::Undefined, arguments))?;
                realm(machine).constants.borrow_mut().extend(made.as_object());
                return Ok(made);
            }
            Description::Opaque(message) => return Ok(types::opaque(machine, message)),
        };
        self.handles.borrow_mut().insert(id, handle);
        Ok(Value::Object(id))
    }

    fn source(&self, file: &str) -> Option<Rc<Source>> {
        let parse = || Source::parse(SourceFile::new(file, &self.interpreter.source(file))).ok();
        self.sources.borrow_mut().entry(file.into()).or_insert_with(parse).clone()
    }

    fn function(&self, machine: &mut Machine, function: &LiveFunction) -> Run<Option<Kind>> {
        let (Some(source), Value::Object(globals)) =
            (self.source(&function.file), self.value(machine, &function.globals)?)
        else {
            return Ok(None);
        };
        let Some((definition, class)) = source.definition_at(function.offset) else { return Ok(None) };
        self.files.borrow_mut().entry(globals).or_insert_with(|| function.file.clone());
        let (names, cells): (Vec<String>, Vec<Live>) = function.cells.iter().cloned().unzip();
        let (code, scope) = Lowering::new(&source).detached(definition, class, &names);
        if names.is_empty() {
            return Ok(Some(Kind::Closure { code, scope: None, globals }));
        }
        let outer = machine.eternal_object(
            "scope",
            Kind::Scope { scope, parent: None, globals, code: code.clone() },
            false,
        );
        for (slot, value) in (0..).zip(self.all(machine, &cells)?) {
            machine.give(outer, Key::Slot(slot), cell(value));
        }
        Ok(Some(Kind::Closure { code, scope: Some(outer), globals }))
    }

    fn attribute_key(machine: &Machine, name: terms::Term) -> Key {
        match machine.text.as_text(name).as_deref() {
            Some("<class>") => types::CLASS,
            Some("<value>") => types::VALUE,
            Some("<name>") => types::NAME,
            Some("<ancestors>") => types::ANCESTORS,
            Some("<content>") => Key::CONTENT,
            Some("<defaults>") => DEFAULTS,
            _ => Key::Text(name),
        }
    }

    fn cells(&self, machine: &mut Machine, object: Id, members: Vec<(Live, Live)>) -> Run<Vec<(Key, Cell)>> {
        let mut cells = Vec::new();
        machine.spend(members.len())?;
        for (key, value) in members {
            let (key, mut value) = (self.value(machine, &key)?, self.value(machine, &value)?);
            let key = if dicts::has_keys(machine, object) {
                let (key, is_exact) = dicts::canonical(machine, &key)?;
                cells.extend((!is_exact).then_some((dicts::INEXACT, cell(Value::TRUE))));
                machine
                    .key_of(&key)
                    .map_or_else(|| machine.refuse("a table with a key that is not known"), Ok)?
            } else {
                let Value::Str(name) = key else { continue };
                Self::attribute_key(machine, name)
            };
            if key == DEFAULTS {
                value = in_order(machine, object, &value);
            }
            cells.push((key, cell(value)));
        }
        Ok(cells)
    }

    fn member(&self, machine: &mut Machine, module: &str, name: &str) -> Option<Live> {
        _ = machine.spend(1);
        let Live::Object(module) = self.interpreter.import(module) else { return None };
        Some(self.interpreter.members(module, Some(name))?.pop()?.1)
    }
}

/// Pairs of a name and a default, as a value for each parameter.
fn in_order(machine: &mut Machine, function: Id, pairs: &Value) -> Value {
    let (Some(code), Value::Items(pairs)) = (machine.code_of(function), pairs) else { return Value::Absent };
    let default = |parameter: &Parameter| {
        let name = machine.str(&parameter.name);
        let is_own = |pair: Value| {
            if let Value::Items(pair) = pair {
                pair.get(1).filter(|_| pair.get(0) == Some(name.clone()))
            } else {
                None
            }
        };
        pairs.to_vec().into_iter().find_map(is_own).unwrap_or(Value::Absent)
    };
    Value::items(Details::of(&code).parameters.iter().map(default).collect::<Vec<_>>())
}

impl Names for Objects {
    fn import(&self, machine: &mut Machine, name: &str) -> Run<Value> {
        match self.interpreter.import(name) {
            Live::None => Ok(Value::Absent),
            module => self.value(machine, &module),
        }
    }

    fn builtin(&self, machine: &mut Machine, name: &str) -> Run<Value> {
        self.member(machine, "builtins", name).map_or(Ok(Value::Absent), |live| self.value(machine, &live))
    }

    fn original(&self, machine: &mut Machine, module: &str, name: &str) -> Run<Value> {
        match self.member(machine, module, name) {
            Some(Live::Object(handle)) => self.object(machine, handle),
            _ => machine.refuse(&format!("this use of `{module}.{name}`")),
        }
    }

    fn members(&self, machine: &mut Machine, object: Id, key: Option<Key>) -> Run<Members> {
        let Some(handle) = self.handles.borrow().get(&object).copied() else {
            return Ok(Members { cells: Vec::new(), is_complete: true });
        };
        let is_complete = !matches!(machine.class(object), types::MODULE | types::TYPE);
        let name = match key {
            Some(Key::Text(name)) if !is_complete => machine.text.as_text(name),
            _ => None,
        };
        let Some(members) = self.interpreter.members(handle, name.as_deref()) else {
            return machine.refuse("an object that could not be read");
        };
        Ok(Members { cells: self.cells(machine, object, members)?, is_complete })
    }

    fn source_of(&self, module: Id) -> Option<Rc<Source>> {
        let file = self.files.borrow().get(&module)?.clone();
        self.source(&file)
    }

    fn letters(&self, class: &str) -> Option<Vec<(Char, Char)>> {
        self.interpreter.letters(class)
    }

    fn case_mapping(&self, method: &str) -> Option<Vec<(Char, Vec<Char>)>> {
        self.interpreter.case_mapping(method)
    }
}
