//! The flags that clients pass to z3 and cvc5.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::{ArgAction, Args};

use super::limits::{milliseconds, seconds};

pub const HELP: &str = "\
In the place of z3, it takes -in, -smt2, -T:SECONDS, -t:MILLISECONDS, -memory:MEBIBYTES, -model and -st.
In the place of cvc5, it takes --lang, --incremental, --produce-models, --strings-exp, --tlimit and --tlimit-per.";

#[derive(Args, Debug, Default)]
pub struct PeerArgs {
    /// Standard input is a conversation, whatever it is connected to.
    #[arg(long, hide = true, overrides_with = "interactive")]
    pub interactive: bool,
    /// One of z3's flags was given.
    #[arg(long, hide = true, action = ArgAction::Count)]
    pub as_z3: u8,
    #[arg(long, hide = true, value_parser = seconds, value_name = "SECONDS")]
    pub total_time: Option<Duration>,
    #[arg(long, hide = true, value_parser = milliseconds, value_name = "MILLISECONDS")]
    pub tlimit: Option<Duration>,
    #[arg(long, hide = true, value_parser = milliseconds, value_name = "MILLISECONDS")]
    pub tlimit_per: Option<Duration>,
    #[arg(
        long, short = 'L', hide = true, alias = "output-lang", action = ArgAction::Append,
        value_parser = ["smt2", "smt", "smtlib", "smtlib2", "smt2.6", "smtlib2.6", "auto"]
    )]
    lang: Vec<String>,
    /// Flags that ask for what is always there.
    #[arg(
        long, short = 'i', short_aliases = ['m', 'q'], hide = true, action = ArgAction::Count,
        aliases = [
            "produce-models", "produce-assignments", "produce-unsat-cores", "produce-unsat-assumptions",
            "strings-exp", "no-interactive", "no-incremental", "check-models", "quiet",
        ]
    )]
    incremental: u8,
}

/// Rewrites z3's flags, which have one dash and a colon, as ours.
pub fn translate(args: Vec<OsString>) -> Vec<OsString> {
    let mut args = args.into_iter();
    let mut translated = Vec::from_iter(args.next());
    let mut first = true;
    while let Some(arg) = args.next() {
        // What follows a subcommand or `--` is not z3's.
        let is_last = arg == "--" || (std::mem::take(&mut first) && arg.to_str().is_some_and(is_subcommand));
        match arg.to_str().and_then(from_z3) {
            Some(flags) => translated.extend(flags.into_iter().map(OsString::from)),
            None => translated.push(arg),
        }
        if is_last {
            translated.extend(&mut args);
        }
    }
    translated
}

fn is_subcommand(name: &str) -> bool {
    <super::Command as clap::Subcommand>::has_subcommand(name)
}

fn from_z3(arg: &str) -> Option<Vec<String>> {
    let (name, value) = arg.split_once([':', '=']).unwrap_or((arg, ""));
    let is_parameter = || {
        arg[name.len()..].starts_with('=')
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_')
            && !arg.ends_with(".smt2")
            && !Path::new(arg).exists()
    };
    let flag = match name {
        "-in" => Some("--interactive".into()),
        "-T" => Some(format!("--total-time={value}")),
        "-t" => Some(format!("--tlimit-per={value}")),
        "-memory" => Some(format!("--memory={value}")),
        "-model" => Some("--model".into()),
        "-st" => Some("--stats".into()),
        "-version" => Some("--version".into()),
        "-smt2" | "-nw" => None,
        "-v" if !value.is_empty() => None,
        "timeout" if is_parameter() => Some(format!("--tlimit-per={value}")),
        // The others tune z3's search.
        _ if is_parameter() => None,
        _ => return None,
    };
    Some(flag.into_iter().chain(["--as-z3".into()]).collect())
}
