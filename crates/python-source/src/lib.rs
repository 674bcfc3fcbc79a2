//! The front end for Python. Internal to tinamou.
//!
//! Code is lowered alike whether it comes from a file or from a live function. What differs is where
//! names lead ([`modules::Names`]): to other files, or to the objects of a running interpreter.
//!
//! The built-ins and the standard library are models in Python, in `models/`. They stand on the
//! primitives, which they call by name with a leading underscore.

mod attributes;
mod calls;
mod files;
mod function;
mod live;
mod lower;
mod models;
mod modules;
mod primitives;
mod realm;
mod replay;
mod signature;
mod syntax;
mod types;
mod unicode;

pub use files::{load, reads};
pub use function::{Reading, Results};
pub use live::{Description, Handle, Interpreter, Live, LiveFunction, Session};
pub use lower::{Parameter, Passing};
