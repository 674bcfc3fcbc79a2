//! The front end for JavaScript and TypeScript, as Node.js runs them. Internal to tinamou.
//!
//! `lower` makes the intermediate code, `runtime` is the language's semantics, and `library` has the
//! built-ins: some in Rust, and the others in JavaScript, under `prelude`.

mod caller;
mod details;
mod entry;
mod inputs;
mod library;
mod lower;
mod replay;
mod runtime;

pub use entry::load;
