//! The typed interface for Rust.

mod certificate;
mod expr;
mod outcome;
mod solver;
mod term;
mod value;

pub use certificate::{certify, verify};
pub use outcome::{Answer, Error, Reason};
pub use solver::{Canceller, Solver};
pub use term::{Bool, Int, Match, Regex, Str};
pub use value::{Evaluate, Text};
