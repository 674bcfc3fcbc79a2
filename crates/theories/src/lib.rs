//! Reduces other theories to Booleans, integers and strings. Internal to tinamou.
//!
//! A [`Signature`] has the sorts and symbols, and a [`Builder`] makes terms of them. [`decide`] goes round
//! a loop: `lower` gives the goals an image that the string solver takes, a `snapshot` reads that solver's
//! model, and `lemmas` and `quantifiers` add what the model gets wrong. When nothing is left to add, `model`
//! builds values and evaluates the goals as they were written. `walk` turns recursive functions that walk a
//! string into transducers.

mod build;
mod consistency;
mod engine;
mod lemmas;
mod lower;
mod model;
mod quantifiers;
mod search;
mod signature;
mod snapshot;
mod values;
mod walk;

pub use build::{Builder, Quantifier, Ratio};
pub use model::{Interpretation, Model, NoValue};
pub use search::{Answer, are_definitions_consistent, decide, evaluate, is_plain, only_value};
pub use signature::{
    BitOp, Constructor, Datatype, Definition, Function, Kind, Mark, RealOp, SeqOp, Signature, Symbol,
};
pub use walk::{Transduced, as_transducer};
