//! The `tinamou` command.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: budget::Allocator = budget::Allocator;

fn main() -> ExitCode {
    tinamou::cli::run(std::env::args_os().collect()).into()
}
