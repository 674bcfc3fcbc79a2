//! The lengths and the counter values that a language allows, and words that have given ones.

mod flow;
mod length_set;

pub use flow::{FlowEdge, FlowGraph};
pub use length_set::{LengthSet, Progression};

use crate::Char;

/// A word that may be too long to write out: pieces, each with its number of repetitions.
pub type Repeats = Vec<(Vec<Char>, u128)>;
