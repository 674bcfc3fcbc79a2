//! An intermediate language for string-handling code, and its executor. Internal to tinamou.
//!
//! A front end lowers its language to [`ir`] and implements [`Language`]. The [`Machine`] runs that on
//! terms. On variables it gives a query for the solver, and on constants it confirms a witness. It
//! never asks which language it runs, and the user's code is never run.
//!
//! It fails closed: a construct is followed exactly, or gives an unknown value, or is refused. Refused
//! code is code that may do anything to what it can reach.

mod callbacks;
mod eval;
mod function;
mod heap;
mod imports;
pub mod ir;
mod lists;
mod loops;
mod machine;
mod merge;
mod objects;
mod outline;
mod paths;
mod reach;
mod replay;
mod shapes;
mod source;
mod unknown;
mod value;

use std::rc::Rc;

use automata::Numbering;
use budget::Stop;
use rustc_hash::FxHashSet;
use solver::Solver;
use strings::Builder;
use terms::TermMap;

use heap::{Heap, Location};
use ir::{Code, Span};
use paths::{Pending, Trail};
use reach::Exposure;
use value::LoopId;

pub use callbacks::Match;
pub use function::{Applied, Function, Loaded, Module, Request, Returned};
pub use heap::{Cell, Kind, Native};
pub use imports::Imports;
pub use lists::Content;
pub use machine::{Consumer, Language, Members};
pub use outline::{Definition, Outline};
pub use replay::{Output, Replay, output_of};
pub use source::{Cause, Error, Place, Result, SourceFile};
pub use value::{Id, Items, Key, Unknown, Value};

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

pub type Run<T> = std::result::Result<T, Exit>;

#[derive(Clone, Debug)]
pub struct Arguments {
    pub callee: Value,
    pub this: Value,
    pub values: Vec<Value>,
    /// A name, or `Absent` for a whole mapping, with a value.
    pub keywords: Vec<(Value, Value)>,
    pub extra: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Loading,
    /// Every run of the code is among the results, after any earlier calls.
    Above,
    /// Only the first call after loading, and only so many rounds of a loop that is not followed exactly.
    Below(usize),
}

/// A function that is running, and where it is.
struct Frame {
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
    pub imports: Imports,
    pub has_skipped_imports: bool,
    /// The file whose function is checked.
    pub own_file: String,
    own_line: u32,
    language: Option<Rc<dyn Language>>,
    heap: Heap,
    frames: Vec<Frame>,
    depth: usize,
    trails: Vec<Trail>,
    pending: Vec<Pending>,
    /// Counts the paths that were ended though they are possible.
    drops: u64,
    /// How many handlers would see an exception.
    handlers: u32,
    causes: Numbering<Cause>,
    exposure: Rc<Exposure>,
    /// What was taken for granted while objects were made that stay for all later calls.
    lasting: Vec<String>,
    /// Inputs that were not declared as strings, with their names.
    untyped: TermMap<String>,
    /// The loops that are being studied, with the locations that each has read.
    studies: Vec<(LoopId, FxHashSet<Location>)>,
    /// The cells that are read after a loop that writes them.
    read_later: FxHashSet<(LoopId, Key)>,
    /// The cells of built-ins that the program has written.
    patched: Vec<Location>,
    has_used_invariants: bool,
    has_run_unknown: bool,
    eternal_variables: u32,
}
