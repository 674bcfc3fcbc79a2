//! A solver for string constraints with replace-all.

#[doc(hidden)]
pub mod cli;
