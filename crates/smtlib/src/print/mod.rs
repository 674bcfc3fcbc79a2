//! Values, names and reasons in SMT-LIB's syntax.

mod other;
mod term;
mod transducer;
mod values;

use budget::Stop;
use solver::{Outcome, Reason};

pub(crate) use other::element_name;
pub(crate) use term::{Form, form, term};
pub(crate) use transducer::transducer;
pub(crate) use values::regex_over;
pub use values::{message, regex, value, word};

pub use crate::syntax::{sort_name, symbol};

pub fn answer(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Sat(_) => "sat",
        Outcome::Unsat => "unsat",
        Outcome::Unknown(_) => "unknown",
    }
}

pub fn reason(reason: &Reason) -> String {
    match reason {
        Reason::Stopped(Stop::Memory) => "memout".into(),
        Reason::Stopped(stop) => stop.to_string(),
        Reason::Incomplete(construct) => format!("incomplete: {construct}"),
        Reason::Internal(fault) => format!("internal error: {fault}"),
    }
}
