//! The flags that clients pass to z3 and cvc5.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::{ArgAction, Args};
use smtlib::{Options, Refusal};

use super::limits::{milliseconds, seconds};

pub const HELP: &str = "\
In the place of z3, it takes -in, -smt2, -T:SECONDS, -t:MILLISECONDS, -memory:MEBIBYTES, -model, -st and NAME=VALUE.
In the place of cvc5, it takes --lang, --incremental, --tlimit, --tlimit-per and other options as --NAME[=VALUE].";

/// Names of other solvers' options that are flags of our own.
const OWN: [&str; 7] = ["timeout", "model", "dump-models", "stats", "trace", "tlimit-per", "no-interactive"];

#[derive(Args, Debug, Default)]
pub struct PeerArgs {
    /// Standard input is a conversation, whatever it is connected to.
    #[arg(long, hide = true, overrides_with = "interactive")]
    pub interactive: bool,
    /// One of z3's flags was given.
    #[arg(long, hide = true, action = ArgAction::Count)]
    pub as_z3: u8,
    #[arg(long, hide = true, value_parser = seconds, value_name = "SECONDS", overrides_with = "total_time")]
    pub total_time: Option<Duration>,
    #[arg(long, hide = true, value_parser = milliseconds, value_name = "MILLISECONDS", overrides_with = "tlimit")]
    pub tlimit: Option<Duration>,
    #[arg(long, hide = true, value_parser = milliseconds, value_name = "MILLISECONDS", overrides_with = "tlimit_per")]
    pub tlimit_per: Option<Duration>,
    #[arg(
        long, short = 'L', hide = true, aliases = ["output-lang", "output-language", "input-language"], action = ArgAction::Append,
        value_parser = ["smt2", "smt", "smtlib", "smtlib2", "smt2.6", "smtlib2.6", "auto"]
    )]
    lang: Vec<String>,
    /// Flags that ask for what is always there.
    #[arg(long, short = 'i', short_aliases = ['m', 'q', 'v'], hide = true, action = ArgAction::Count, aliases = ["no-interactive", "verbose"])]
    incremental: u8,
    /// An option, as `set-option` takes it.
    #[arg(long, hide = true, value_parser = setting, value_name = "NAME=VALUE")]
    set_option: Vec<(String, String)>,
}

impl PeerArgs {
    pub fn set_options(&self, options: &mut Options) {
        for (name, value) in &self.set_option {
            _ = options.set(name, value);
        }
    }
}

/// An unknown name is taken to tune the other solver's search.
fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "true"));
    let value = if name.replace('_', "-").ends_with("output-channel") {
        format!("\"{value}\"")
    } else {
        value.into()
    };
    match Options::default().set(name, &value) {
        Ok(()) | Err(Refusal::Unknown) => Ok((name.into(), value)),
        Err(Refusal::Value(wanted)) => Err(format!("expected {wanted}")),
        Err(Refusal::Unsupported) => Err(format!("{name} would change the replies, and is not supported")),
    }
}

/// Rewrites the flags of z3 and cvc5 as ours.
pub fn translate(args: Vec<OsString>) -> Vec<OsString> {
    let mut args = args.into_iter();
    let mut translated = Vec::from_iter(args.next());
    let mut first = true;
    while let Some(arg) = args.next() {
        // What follows a subcommand or `--` is not z3's.
        let is_last = arg == "--" || (std::mem::take(&mut first) && arg.to_str().is_some_and(is_subcommand));
        match arg.to_str().and_then(|arg| from_z3(arg).or_else(|| from_cvc5(arg, &mut args))) {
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
    let has_colon = arg[name.len()..].starts_with(':');
    let is_parameter = || {
        arg[name.len()..].starts_with('=')
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
            && !arg.ends_with(".smt2")
            && !Path::new(arg).exists()
    };
    // z3 takes its flags with two dashes too.
    let doubled = name
        .strip_prefix('-')
        .filter(|name| has_colon && name.starts_with('-') || ["-in", "-smt2", "-nw", "-st"].contains(name));
    let flag = match doubled.unwrap_or(name) {
        "-in" => Some("--interactive".into()),
        "-file" if has_colon => {
            Some(if value.starts_with('-') { format!("./{value}") } else { value.into() })
        }
        "-T" => Some(format!("--total-time={value}")),
        "-t" => Some(format!("--tlimit-per={value}")),
        "-memory" => Some(format!("--memory={value}")),
        "-model" => Some("--model".into()),
        "-st" => Some("--stats".into()),
        "-version" => Some("--version".into()),
        "-?" => Some("--help".into()),
        "-smt2" | "-nw" => None,
        "-v" if !value.is_empty() => None,
        "timeout" if is_parameter() => Some(format!("--tlimit-per={value}")),
        "stats" if is_parameter() && value == "true" => Some("--stats".into()),
        _ if is_parameter() => Some(format!("--set-option={arg}")),
        _ => return None,
    };
    Some(flag.into_iter().chain(["--as-z3".into()]).collect())
}

/// `--name`, `--no-name`, `--name=value` or `--name value`, for an option that is known.
fn from_cvc5(arg: &str, rest: &mut dyn Iterator<Item = OsString>) -> Option<Vec<String>> {
    let text = if arg == "-s" { "seed" } else { arg.strip_prefix("--")? };
    let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
    let (name, switch) = name
        .strip_prefix("no-")
        .filter(|_| !OWN.contains(&name))
        .map_or((name, "true"), |name| (name, "false"));
    let value = match (Options::default().set(name, switch), value) {
        (Err(Refusal::Unknown), _) => return None,
        _ if OWN.contains(&name) && switch == "true" => return None,
        (_, Some(value)) => value.into(),
        (Err(Refusal::Value(_)), None) => rest.next().unwrap_or_default().to_string_lossy().into_owned(),
        (_, None) => switch.into(),
    };
    Some(vec![format!("--set-option={name}={value}")])
}
