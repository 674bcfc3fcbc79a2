//! Runs one script, for work on the solver without building the command line: `solve FILE [--stats] [--trace]`.

use std::fs::File;
use std::io;
use std::process::exit;

use tinamou_smtlib::{Options, Session};

fn main() -> io::Result<()> {
    let (flags, files): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    if flags.iter().any(|flag| flag == "--trace") {
        solver::trace_to_standard_error();
    }
    let mut session = Session::new(Options::default());
    let result = match files.first() {
        Some(path) => session.run(&mut File::open(path)?, &mut io::stdout()),
        None => session.run(&mut io::stdin(), &mut io::stdout()),
    };
    if flags.iter().any(|flag| flag == "--stats") {
        eprintln!("{}", session.statistics());
    }
    exit(result.is_err().into())
}
