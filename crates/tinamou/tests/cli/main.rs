//! The built command and the Rust interface, as their users meet them.

mod api;
mod batch;
mod captures;
mod certificates;
mod check;
mod conversations;
mod declarations;
mod docs;
mod errors;
mod explain;
mod flags;
mod functions;
mod input;
mod limits;
mod protocol;
mod repository;
mod scan;
mod support;
