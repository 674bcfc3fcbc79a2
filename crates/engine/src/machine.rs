//! The executor's state, and what it asks of a language.

use std::any::Any;
use std::rc::Rc;

use automata::Numbering;
use budget::{Budget, Stop};
use rustc_hash::FxHashSet;
use solver::Solver;
use strings::{Builder, Unit};
use terms::{Term, TermMap};

use crate::heap::{Heap, Location};
use crate::ir::{Code, Name, Span};
use crate::loops::LoopId;
use crate::paths::{Pending, Trail};
use crate::reach::Exposure;
use crate::{Cause, Cell, Id, Key, Mode, Place, Value};

/// The stack that a thread needs to read and run any code that is not refused for its depth.
pub const STACK_SIZE: usize = 1 << 30;

/// Why the code at hand does not go on.
#[derive(Debug)]
pub enum Exit {
    /// Every path has ended, or waits for the block or the handler that it jumped to.
    Gone,
    Stop(Stop),
    /// The study of a loop has learnt something, and starts again.
    Restudy(LoopId),
    /// A value that a loop left is needed after all, so the whole run starts again.
    Rerun,
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub type Run<T> = Result<T, Exit>;

#[derive(Clone, Debug)]
pub struct Arguments {
    pub callee: Value,
    pub this: Value,
    pub values: Vec<Value>,
    /// A name, or `Absent` for a whole mapping, with a value.
    pub keywords: Vec<(Value, Value)>,
    pub extra: Value,
}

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

/// A function that is running, and where it is.
pub(crate) struct Frame {
    pub code: Rc<Code>,
    pub span: Span,
    /// The path on which it was called.
    pub path: strings::Path,
}

pub struct Machine {
    pub text: Builder,
    pub solver: Solver,
    pub mode: Mode,
    /// Patterns that a loop's strings may well always have, or never have: those of the property.
    pub invariant_patterns: Vec<(automata::pattern::Pattern, bool)>,
    /// The functions that the question calls. Each can change what the other reads.
    pub also_called: Vec<Id>,
    /// What has been taken for granted, in sentences.
    pub assumed: Vec<String>,
    /// Whether a loop has been approximated, so that unrolling it could find more.
    pub has_open_loops: bool,
    /// The file whose function is checked.
    pub own_file: String,
    pub(crate) own_line: u32,
    pub(crate) language: Option<Rc<dyn Language>>,
    pub(crate) heap: Heap,
    pub(crate) frames: Vec<Frame>,
    pub(crate) depth: usize,
    pub(crate) trails: Vec<Trail>,
    pub(crate) pending: Vec<Pending>,
    /// Counts the paths that were ended though they are possible.
    pub(crate) drops: u64,
    /// How many handlers would see an exception.
    pub(crate) handlers: u32,
    pub(crate) causes: Numbering<Cause>,
    pub(crate) exposure: Rc<Exposure>,
    /// Inputs that were not declared as strings, with their names.
    pub(crate) untyped: TermMap<String>,
    /// The loops that are being studied, with the locations that each has read.
    pub(crate) studies: Vec<(LoopId, FxHashSet<Location>)>,
    /// The cells that are read after a loop that writes them.
    pub(crate) read_later: FxHashSet<(LoopId, Key)>,
    /// The cells of built-ins that the program has written.
    pub(crate) patched: Vec<Location>,
    pub(crate) has_used_invariants: bool,
    pub(crate) eternal_variables: u32,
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
