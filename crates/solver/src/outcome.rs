//! What a query returns.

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

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub simplify_time: Duration,
    pub search_time: Duration,
    pub model_check_time: Duration,
    pub states: u64,
    pub choices: u64,
    pub conflicts: u64,
}
