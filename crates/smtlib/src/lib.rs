//! Reads SMT-LIB commands, runs them and prints the replies. Internal to tinamou.
//!
//! `read` turns bytes into terms, a [`Context`] holds the assertions and answers queries about them,
//! and a [`Session`] connects the two. [`load`] reads a query without solving it.

pub mod certificate;
mod context;
mod error;
mod limits;
mod options;
pub mod print;
mod read;
mod script;
mod session;
mod syntax;

pub use context::{Assertion, Constant, Context, PlainView};
pub use error::{Error, Failure};
pub use limits::Limits;
pub use options::{Options, Refusal};
pub use read::{Function, Misuse, Role};
pub use script::script;
pub use session::{Session, load};
