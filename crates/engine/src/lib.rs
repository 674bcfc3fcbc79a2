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
pub mod ir;
mod lists;
mod loops;
mod machine;
mod merge;
mod objects;
mod paths;
mod reach;
mod replay;
mod shapes;
mod source;
mod unknown;
mod value;

pub use callbacks::Match;
pub use function::{Applied, Function, Loaded, Mode, Module, Request, Returned};
pub use heap::{Cell, Kind, Native};
pub use lists::Content;
pub use machine::{Arguments, Consumer, Exit, Language, Machine, Members, Run, STACK_SIZE};
pub use replay::{Output, Replay, output_of};
pub use source::{Cause, Error, Place, Result, SourceFile};
pub use value::{Id, Items, Key, Unknown, Value};
