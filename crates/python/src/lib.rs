//! The extension module of the Python package. Internal to tinamou: `python/tinamou/` is the interface,
//! and `_native.pyi` there has the types of what is here.

mod certificate;
mod check;
mod conversation;
mod convert;
mod interpreter;
mod nodes;
mod outcomes;
mod solve;
mod worker;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: budget::Allocator = budget::Allocator;

pyo3::import_exception!(tinamou._errors, Error);

/// The exit status of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the `tinamou` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python, args: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = std::panic::catch_unwind(|| tinamou::cli::run(args)).unwrap_or(PANICKED);
        _ = std::io::stdout().flush();
        status
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        certificate::{certify, verify},
        check::check,
        conversation::Conversation,
        outcomes::outcomes,
        run_command,
        solve::{evaluate, explain_script, solve, solve_script, unsat_core},
        worker::Cancellation,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
