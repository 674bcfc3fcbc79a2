//! `--certificate` and `tinamou verify`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use smtlib::{Session, certificate};

use super::{FAILURE, LimitArgs, SUCCESS, complain};

/// Without `--memory`: a short certificate can call for an automaton of any size.
const USUAL_MEMORY: usize = 2 << 30;

#[derive(Args, Debug)]
pub struct VerifyArgs {
    /// The SMT-LIB file, or `-` for standard input. Its last query is meant
    #[arg(value_name = "FILE")]
    script: PathBuf,
    /// What --certificate wrote for it, or `-` for standard input
    #[arg(value_name = "CERTIFICATE")]
    certificate: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

impl VerifyArgs {
    pub fn run(self) -> u8 {
        let (verdict, status) = match self.verify() {
            Ok(()) => ("verified".to_owned(), SUCCESS),
            Err(reason) => (format!("not verified: {reason}"), FAILURE),
        };
        match writeln!(io::stdout(), "{verdict}") {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                complain(format_args!("cannot write the output: {error}"));
                FAILURE
            }
            _ => status,
        }
    }

    fn verify(&self) -> Result<(), String> {
        if self.script == Path::new("-") && self.certificate == self.script {
            return Err("only one of the two can be standard input".into());
        }
        let mut limits = self.limits.limits();
        limits.memory.get_or_insert(USUAL_MEMORY);
        let budget = limits.budget();
        let (script, certificate) = (read(&self.script, &budget)?, read(&self.certificate, &budget)?);
        // The verifier's thread counts its own memory only.
        limits.memory = limits.memory.map(|bytes| bytes.saturating_sub(script.len() + certificate.len()));
        limits.end = budget.deadline();
        certificate::verify(&script, &certificate, &limits).map_err(|error| error.to_string())
    }
}

/// In pieces, so that the limits hold for a file without end.
fn read(path: &Path, budget: &budget::Budget) -> Result<Vec<u8>, String> {
    const PIECE: u64 = 1 << 20;
    let failed = |cause: &dyn std::fmt::Display| format!("cannot read {}: {cause}", path.display());
    let mut input: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|error| failed(&error))?)
    };
    let mut text = Vec::new();
    while input.by_ref().take(PIECE).read_to_end(&mut text).map_err(|error| failed(&error))? > 0 {
        budget.spend(PIECE as usize).map_err(|stop| failed(&stop))?;
    }
    Ok(text)
}

pub fn is_same_file(left: &Path, right: &Path) -> bool {
    left.canonicalize().is_ok_and(|left| right.canonicalize().is_ok_and(|right| left == right))
}

/// Reports a wrong command line, and returns its exit status.
pub fn misuse(message: &str) -> u8 {
    complain(message);
    2
}

/// Writes the certificate of the session's last query. That there is none is no failure.
pub fn save(session: &Session, path: &Path, script_ran: bool) -> u8 {
    let certificate = if script_ran {
        session.certificate()
    } else {
        Err(certificate::Error::Invalid("the script did not run".into()))
    };
    match certificate.map(|text| fs::write(path, text)) {
        Ok(Ok(())) => {}
        Ok(Err(error)) => {
            complain(format_args!("cannot write {}: {error}", path.display()));
            return FAILURE;
        }
        Err(reason) => complain(format_args!("no certificate: {reason}")),
    }
    SUCCESS
}
