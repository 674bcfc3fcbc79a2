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

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use limits::LimitArgs;
use solve::SolveArgs;

const SUCCESS: u8 = 0;
/// A script has an error, or cannot be read.
const FAILURE: u8 = 1;
/// The command line is wrong.
const MISUSE: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  tinamou query.smt2                                        solve a query
  tinamou explain query.smt2 --html page.html               show how its witness flows
  tinamou check escape.js:escapeHtml --safe-in html-text    prove a property of a function
  tinamou scan src                                          find what the string functions are safe in
  tinamou check .                                           check the properties that a repository declares";

/// A solver for string constraints with replace-all
#[derive(Parser)]
#[command(name = "tinamou", version, args_conflicts_with_subcommands = true, after_help = format!("{EXAMPLES}\n\n{}", peers::HELP))]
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
    /// Prove properties of string functions, or find inputs that break them
    Check(Box<check::CheckArgs>),
    /// Find the string functions of a repository, what each is safe in, and those that are flawed
    Scan(check::ScanArgs),
    /// Show a query's program, its fragment, and how the witness flows through it
    Explain(explain::ExplainArgs),
    /// Check a certificate of `unsat`, without the solver
    Verify(certificate::VerifyArgs),
    /// Print the script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(tinamou completions bash)")]
    Completions { shell: Shell },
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
    if let Some((typed, meant)) = args.get(1).and_then(|first| mistyped_subcommand(first.to_str()?)) {
        complain(format_args!("there is no subcommand or file `{typed}`; did you mean `tinamou {meant}`?"));
        return MISUSE;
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
            Command::Scan(args) => args.run(),
            Command::Completions { shell } => completions(shell),
        },
        Err(error) => {
            _ = error.print();
            error.exit_code() as u8
        }
    }
}

/// A word that is no file, and the subcommand that is nearly spelled so.
fn mistyped_subcommand(word: &str) -> Option<(&str, String)> {
    let is_word = word.bytes().all(|byte| byte.is_ascii_alphabetic());
    if !is_word || Command::has_subcommand(word) || word == "help" || std::path::Path::new(word).exists() {
        return None;
    }
    let distance = |name: &String| strsim::damerau_levenshtein(&word.to_lowercase(), name);
    let nearest = Cli::command().get_subcommands().map(|it| it.get_name().to_owned()).min_by_key(distance)?;
    (distance(&nearest) <= (nearest.len() + 1) / 3).then_some((word, nearest))
}

fn completions(shell: Shell) -> u8 {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "tinamou", &mut script);
    io::stdout().write_all(&script).map_or_else(|error| after_failed_write(&error), |()| SUCCESS)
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
