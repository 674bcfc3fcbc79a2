//! Reads SMT-LIB commands, runs them and prints the replies. Internal to tinamou.
//!
//! `read` turns bytes into terms, a [`Context`] holds the assertions and answers queries about them,
//! and a [`Session`] connects the two. [`load`] reads a query without solving it.

pub mod certificate;
mod context;
mod error;
mod limits;
pub mod print;
mod read;
mod script;
mod session;

pub use context::{Assertion, Constant, Context, Role};
pub use error::{Error, Failure};
pub use limits::Limits;
pub use read::{Function, Misuse};
pub use script::script;
pub use session::{Options, Session, load};
