//! What a query returns.

use std::fmt;
use std::time::Duration;

use budget::Stop;
use terms::Model;

#[derive(Clone, Debug)]
pub enum Outcome {
    Sat(Model),
    Unsat,
    Unknown(Reason),
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Stopped(Stop),
    /// The text names the construct that no procedure decides.
    Incomplete(&'static str),
    /// A model failed the evaluator's check: a fault in tinamou.
    Internal(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stopped(stop) => stop.fmt(formatter),
            Self::Incomplete(construct) => write!(formatter, "not decided: {construct}"),
            Self::Internal(fault) => write!(formatter, "internal fault: {fault}"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub simplify_time: Duration,
    pub search_time: Duration,
    pub model_check_time: Duration,
    pub states: u64,
    pub choices: u64,
    pub conflicts: u64,
}
