//! The command without a subcommand: runs scripts.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use smtlib::{Failure, Limits, Options, Session};

use super::input::open;
use super::limits::unless_zero;
use super::peers::PeerArgs;
use super::report::Format;
use super::{FAILURE, LimitArgs, SUCCESS, after_failed_write, batch, certificate, complain};

/// How long a client has after the end of `-T` to collect its `unknown` and to ask why.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Args, Debug, Default)]
pub struct SolveArgs {
    /// SMT-LIB files, or directories to search for *.smt2; standard input if there is none, or `-`
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the model after each `sat`
    #[arg(long, alias = "dump-models", overrides_with = "model")]
    pub model: bool,
    /// Print the time of each phase and the size of the search to standard error
    #[arg(long, overrides_with = "stats")]
    pub stats: bool,
    /// Print one JSON object for each file
    #[arg(long)]
    pub json: bool,
    /// Write a certificate to this file if the last answer is `unsat`, for `tinamou verify`
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    certificate: Option<PathBuf>,
    /// Solve this many files at a time [default: the number of processors]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    peers: PeerArgs,
}

impl SolveArgs {
    pub fn for_file(file: PathBuf) -> Self {
        Self { files: vec![file], ..Self::default() }
    }

    pub fn run(mut self) -> u8 {
        if self.files.is_empty() {
            self.files.push("-".into());
        }
        let total = unless_zero(self.peers.total_time).or(unless_zero(self.peers.tlimit));
        let limits = Limits {
            check_time: unless_zero(self.peers.tlimit_per),
            end: total.and_then(|total| Instant::now().checked_add(total)),
            ..self.limits.limits()
        };
        let mut options = Options {
            limits,
            bare_echo: self.peers.as_z3 > 0,
            print_models: self.model,
            ..Options::default()
        };
        self.peers.set_options(&mut options);
        let format = Format { json: self.json, model: options.print_models, stats: self.stats };
        match &self.files[..] {
            [file] if !self.json && !file.is_dir() => self.converse(file, options),
            _ if self.certificate.is_some() => certificate::misuse("--certificate takes one script"),
            _ => batch::run(&self.files, self.jobs, format, &options),
        }
    }

    /// Runs one script, with its replies on standard output.
    fn converse(&self, path: &Path, mut options: Options) -> u8 {
        if path == "-" {
            if io::stdin().is_terminal() {
                complain("reading SMT-LIB commands from the terminal; see --help");
            }
            options.live = self.peers.interactive || !input_is_a_file();
            if let Some(end) = options.limits.end {
                std::thread::spawn(move || end_at(end));
            }
        }
        let mut session = Session::new(Options { punctual: true, ..options });
        if let Some(target) = &self.certificate {
            if certificate::is_same_file(path, target) {
                return certificate::misuse("the certificate would overwrite the query");
            }
            session.keep_transcript();
        }
        let result = open(path).and_then(|mut input| session.run(&mut input, &mut io::stdout().lock()));
        if self.stats {
            _ = writeln!(io::stderr(), "{}", session.statistics());
        }
        let saved =
            self.certificate.as_ref().map(|target| certificate::save(&session, target, result.is_ok()));
        std::mem::forget(session);
        match result {
            Ok(()) => saved.unwrap_or(SUCCESS),
            Err(Failure::Script(_)) => FAILURE,
            Err(Failure::Output(error)) => after_failed_write(&error),
            Err(Failure::Input(error)) => {
                complain(format_args!("cannot read {}: {error}", path.display()));
                FAILURE
            }
        }
    }
}

fn input_is_a_file() -> bool {
    Path::new("/dev/stdin").is_file()
}

/// The limit on the whole run also holds while the input is awaited.
fn end_at(end: Instant) {
    std::thread::sleep(end.saturating_duration_since(Instant::now()).saturating_add(GRACE));
    complain("the time for the whole run is over");
    std::process::exit(SUCCESS.into());
}
