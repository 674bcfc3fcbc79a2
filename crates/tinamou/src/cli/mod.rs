//! The command line. It is public only so that the Python package can install the command.

mod batch;
mod certificate;
mod check;
mod explain;
mod input;
mod limits;
mod peers;
mod report;
mod solve;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};

use clap::{Parser, Subcommand};

use limits::LimitArgs;
use solve::SolveArgs;

const SUCCESS: u8 = 0;
/// A script has an error, or cannot be read.
const FAILURE: u8 = 1;

/// A solver for string constraints with replace-all
#[derive(Parser)]
#[command(name = "tinamou", version, args_conflicts_with_subcommands = true, after_help = peers::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: SolveArgs,
    /// Show on standard error what the solver tries, with what effort, and why it ends
    #[arg(long, global = true)]
    trace: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Prove a property of a JavaScript function or a sed script, or find an input that breaks it
    Check(Box<check::CheckArgs>),
    /// Show a query's program, its fragment, and how the witness flows through it
    Explain(explain::ExplainArgs),
    /// Check a certificate of `unsat`, without the solver
    Verify(certificate::VerifyArgs),
}

/// Runs the command with these arguments, the program's name first, and returns its exit status.
/// The process is expected to end then: memory is left for the system to reclaim.
pub fn run(args: Vec<OsString>) -> u8 {
    // Setting up the parser takes longer than solving most files.
    if let [_, file] = &args[..]
        && file.as_encoded_bytes().ends_with(b".smt2")
        && !file.as_encoded_bytes().starts_with(b"-")
    {
        return SolveArgs::for_file(file.into()).run();
    }
    let parsed = Cli::try_parse_from(peers::translate(args));
    if parsed.as_ref().is_ok_and(|cli| cli.trace) {
        solver::trace_to_standard_error();
    }
    match parsed {
        Ok(Cli { command: None, solve, .. }) => solve.run(),
        Ok(Cli { command: Some(command), .. }) => match command {
            Command::Check(args) => args.run(),
            Command::Explain(args) => args.run(),
            Command::Verify(args) => args.run(),
        },
        Err(error) => {
            _ = error.print();
            error.exit_code() as u8
        }
    }
}

/// Writes a line to standard error, which may be closed.
fn complain(message: impl Display) {
    _ = writeln!(io::stderr(), "tinamou: {message}");
}

/// The exit status after a failed write. A reader that has seen enough is no failure.
fn after_failed_write(error: &io::Error) -> u8 {
    if error.kind() == io::ErrorKind::BrokenPipe {
        return SUCCESS;
    }
    complain(format_args!("cannot write the output: {error}"));
    FAILURE
}
