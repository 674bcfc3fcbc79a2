//! What the executor asks of a language, and what it offers about the running code.

use std::any::Any;
use std::rc::Rc;

use automata::Numbering;
use budget::Budget;
use rustc_hash::FxHashSet;
use solver::Solver;
use strings::{Builder, Unit};
use terms::{Term, TermMap};

use crate::heap::Heap;
use crate::ir::{Code, Name};
use crate::{Arguments, Cause, Cell, Exit, Id, Key, Machine, Mode, Place, Run, Value};

impl Arguments {
    pub fn new(callee: Value, this: Value, values: impl Into<Vec<Value>>) -> Self {
        Self { callee, this, values: values.into(), keywords: Vec::new(), extra: Value::Undefined }
    }

    /// `Undefined` past the last one.
    pub fn get(&self, index: usize) -> Value {
        self.values.get(index).cloned().unwrap_or(Value::Undefined)
    }

    pub fn all(&self) -> Vec<Value> {
        let keywords = self.keywords.iter().map(|keyword| &keyword.1);
        [&self.callee, &self.this, &self.extra]
            .into_iter()
            .chain(&self.values)
            .chain(keywords)
            .cloned()
            .collect()
    }
}

/// Takes the values of an iteration. It keeps its state in the heap, since it may be run on many paths.
pub type Consumer = Rc<dyn Fn(&mut Machine, Value) -> Run<()>>;

/// Cells that a lazy object has had all along.
pub struct Members {
    pub cells: Vec<(Key, Cell)>,
    /// It has no others.
    pub is_complete: bool,
}

/// What the executor asks of a front end. No value that it passes is a choice, but for arguments.
pub trait Language: Any {
    fn truth(&self, machine: &mut Machine, value: &Value) -> Run<Term>;

    fn get(&self, machine: &mut Machine, object: &Value, key: &Value) -> Run<Value>;

    fn set(&self, machine: &mut Machine, object: &Value, key: &Value, value: Value) -> Run<()>;

    fn global(&self, machine: &mut Machine, globals: Id, name: &str) -> Run<Value>;

    fn set_global(&self, machine: &mut Machine, globals: Id, name: &str, value: Value) -> Run<()>;

    /// The error for reading a variable that has no value.
    fn unbound(&self, machine: &mut Machine, name: &str) -> Exit;

    fn call(&self, machine: &mut Machine, arguments: Arguments) -> Run<Value>;

    fn iterate(&self, machine: &mut Machine, source: &Value, consumer: Consumer) -> Run<()>;

    /// The cells of a lazy object: at least the one for `key`, or all if that is `None`. What this
    /// allocates is in every version of the heap.
    fn members(&self, machine: &mut Machine, object: Id, key: Option<Key>) -> Run<Members>;

    /// Whether the built-in method `name` of `object` neither changes it nor gives it away.
    fn method_only_reads(&self, machine: &Machine, object: Id, name: &str) -> bool;

    /// Whether the built-in function with this path from a global treats its arguments so.
    fn function_only_reads(&self, path: &[String]) -> bool;

    /// What code that has `object` can get through it, though no cell holds it.
    fn hidden_members(&self, _machine: &Machine, _object: Id) -> Vec<Id> {
        Vec::new()
    }

    /// A name for an object that other code can change, though no export leads to it.
    fn shared_name(&self, _machine: &Machine, _object: Id) -> Option<String> {
        None
    }
}

impl Machine {
    /// `unit` is the widest of the languages that will run.
    pub fn new(unit: Unit, budget: Rc<Budget>) -> Self {
        Self {
            text: Builder::new(unit, budget),
            solver: Solver::default(),
            mode: Mode::Loading,
            invariant_patterns: Vec::new(),
            also_called: Vec::new(),
            assumed: Vec::new(),
            own_file: String::new(),
            own_line: 1,
            lasting: Vec::new(),
            has_skipped_imports: false,
            imports: crate::Imports::All,
            has_open_loops: false,
            language: None,
            heap: Heap::default(),
            frames: Vec::new(),
            depth: 0,
            trails: Vec::new(),
            pending: Vec::new(),
            drops: 0,
            handlers: 0,
            causes: Numbering::default(),
            exposure: Rc::default(),
            untyped: TermMap::default(),
            studies: Vec::new(),
            read_later: FxHashSet::default(),
            patched: Vec::new(),
            has_used_invariants: false,
            has_run_unknown: false,
            eternal_variables: 1 << 31,
        }
    }

    pub fn language(&self) -> Rc<dyn Language> {
        self.language.clone().expect("code runs in a language")
    }

    /// The running language, as its own type.
    pub fn realm<L: Language>(&self) -> Rc<L> {
        let language: Rc<dyn Any> = self.language();
        language.downcast().expect("a front end's code runs in its own language")
    }

    pub fn spend(&self, work: usize) -> Run<()> {
        Ok(self.text.budget.spend(work)?)
    }

    /// Records what the verdict takes for granted.
    pub fn assume(&mut self, sentence: String) {
        if !self.assumed.contains(&sentence) {
            self.assumed.push(sentence);
        }
    }

    /// Records that the code asks what sort of value this is, which matters if it is an input.
    pub fn note_type_test(&mut self, value: &Value) {
        if let Some(name) = value.as_str().and_then(|string| self.untyped.get(&string)) {
            self.assume(format!("`{name}` is a string"));
        }
    }

    /// The running function's code.
    pub fn code(&self) -> Option<Rc<Code>> {
        self.frames.last().map(|frame| frame.code.clone())
    }

    /// The innermost place in the user's code.
    pub fn place(&self) -> Place {
        let frame = self.frames.iter().rfind(|frame| !frame.code.file.is_model);
        let nowhere = || Place { file: self.own_file.clone(), line: self.own_line, column: 1 };
        frame.map_or_else(nowhere, |frame| frame.code.file.place(frame.span.start as usize))
    }

    /// Moves that place on, as into a pattern.
    pub fn advance_place(&mut self, bytes: u32) {
        if let Some(frame) = self.frames.last_mut() {
            frame.span.start = frame.span.end.min(frame.span.start.saturating_add(bytes));
        }
    }

    pub(crate) fn cause_here(&mut self, message: &str, is_refusal: bool) -> usize {
        let place = self.place();
        let own = self
            .frames
            .iter()
            .rfind(|frame| frame.code.file.name == self.own_file)
            .filter(|_| place.file != self.own_file);
        let called_from = own.map(|frame| frame.code.file.place(frame.span.start as usize));
        self.causes.number(Cause { place, called_from, message: message.into(), is_refusal }) as usize
    }

    /// The index of a new cause for refusing.
    pub fn refusal_at(&mut self, place: &Place, message: &str) -> usize {
        self.causes.number(Cause {
            place: place.clone(),
            called_from: None,
            message: message.into(),
            is_refusal: true,
        }) as usize
    }

    pub fn cause(&self, index: usize) -> &Cause {
        &self.causes[index as u32]
    }

    /// Gives the present place to the approximations that have none.
    pub(crate) fn place_approximations(&mut self) {
        for index in (0..self.text.approximations.len()).rev() {
            if self.text.approximations[index].place.is_some() {
                break;
            }
            let reason: Name = self.text.approximations[index].reason.clone();
            self.text.approximations[index].place = Some(self.cause_here(&reason, false));
        }
    }

    pub fn str(&mut self, text: &str) -> Value {
        Value::Str(self.text.terms.text(text))
    }

    pub fn int(&mut self, value: i64) -> Value {
        Value::Int(self.text.int(value))
    }

    /// The key for a name, in code points.
    pub fn name(&mut self, name: &str) -> Key {
        Key::Text(self.text.terms.text(name))
    }
}
