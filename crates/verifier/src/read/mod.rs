//! From text to terms.

mod functions;
mod relation;
mod scope;
mod script;
mod syntax;
mod ways;

pub use scope::{Definition, Dialect, Scope};
pub use script::Query;
pub use syntax::{Parser, Sexp, decode};
