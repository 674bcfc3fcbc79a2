//! Options, information about the solver, and `echo`.

use std::io::Write;
use std::time::Duration;

use solver::Outcome;

use super::{Options, Session};
use crate::error::Result;
use crate::read::{Command, TokenKind};
use crate::{Limits, print};

/// Options that change nothing, with their first values: all that they ask for is always there, and
/// the search has no randomness and prints no diagnostics.
const WITHOUT_EFFECT: [(&str, &str); 11] = [
    (":produce-models", "true"),
    (":produce-assignments", "true"),
    (":produce-unsat-cores", "true"),
    (":produce-unsat-assumptions", "true"),
    (":incremental", "true"),
    (":strings-exp", "true"),
    (":model", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
    (":diagnostic-output-channel", "\"stderr\""),
    (":regular-output-channel", "\"stdout\""),
];

pub(super) struct Settings {
    pub print_success: bool,
    pub limits: Limits,
    /// The values that were set, by their index in [`WITHOUT_EFFECT`].
    values: [Option<Box<[u8]>>; WITHOUT_EFFECT.len()],
}

impl Settings {
    pub fn new(options: &Options) -> Self {
        Self { print_success: false, limits: options.limits.clone(), values: Default::default() }
    }
}

fn without_effect(option: &[u8]) -> Option<usize> {
    WITHOUT_EFFECT.iter().position(|known| known.0.as_bytes() == option)
}

/// Reads the value and the end of the command.
fn switch(command: &mut Command) -> Result<bool> {
    let token = command.take();
    match command.text(token) {
        value @ (b"true" | b"false") => command.end().map(|()| value == b"true"),
        _ => Err(command.expected(token, "true or false")),
    }
}

impl Session {
    pub(super) fn set_option(&mut self, command: &mut Command) -> Result<()> {
        let option = command.keyword()?;
        let (place, value) = (command.peek(), command.text(command.peek()));
        match (option, without_effect(option)) {
            (b":print-success", _) => self.settings.print_success = switch(command)?,
            (b":produce-proofs", _) => self.transcript.is_wanted |= switch(command)?,
            (b":global-declarations" | b":global-decls", _) => {
                let global = switch(command)?;
                if global != self.context.global_names && self.context.depth() > 0 {
                    return Err(command.invalid(place, "this option cannot change after push"));
                }
                self.context.global_names = global;
            }
            (b":timeout" | b":tlimit-per", _) => {
                let milliseconds = command.count()?;
                command.end()?;
                self.settings.limits.check_time =
                    (milliseconds > 0).then(|| Duration::from_millis(milliseconds));
            }
            (b":regular-output-channel", _) if value != b"\"stdout\"" => self.unsupported(),
            (_, Some(index)) => {
                match WITHOUT_EFFECT[index].1 {
                    "true" => _ = switch(command)?,
                    "0" => _ = command.count()?,
                    _ => _ = command.expect(TokenKind::Literal, "a string literal")?,
                }
                command.end()?;
                self.settings.values[index] = Some(value.into());
            }
            _ => self.unsupported(),
        }
        Ok(())
    }

    pub(super) fn get_option(&mut self, command: &mut Command) -> Result<()> {
        let option = command.keyword()?;
        command.end()?;
        let value = match (option, without_effect(option)) {
            (b":print-success", _) => self.settings.print_success.to_string(),
            (b":produce-proofs", _) => self.transcript.is_wanted.to_string(),
            (b":global-declarations" | b":global-decls", _) => self.context.global_names.to_string(),
            (b":timeout" | b":tlimit-per", _) => {
                self.settings.limits.check_time.unwrap_or_default().as_millis().to_string()
            }
            (_, Some(index)) => match &self.settings.values[index] {
                Some(value) => String::from_utf8_lossy(value).into(),
                None => WITHOUT_EFFECT[index].1.into(),
            },
            _ => "unsupported".into(),
        };
        _ = writeln!(self.reply, "{value}");
        Ok(())
    }

    pub(super) fn get_info(&mut self, command: &mut Command) -> Result<()> {
        let keyword = command.keyword()?;
        command.end()?;
        if keyword != b":reason-unknown" {
            self.catch_up();
        }
        let mut value = Vec::new();
        match keyword {
            b":name" => print::message("tinamou", &mut value),
            b":version" => print::message(env!("CARGO_PKG_VERSION"), &mut value),
            b":authors" => print::message("the tinamou authors", &mut value),
            b":error-behavior" if self.options.live => value.extend_from_slice(b"continued-execution"),
            b":error-behavior" => value.extend_from_slice(b"immediate-exit"),
            b":assertion-stack-levels" => _ = write!(value, "{}", self.context.depth()),
            // Clients of z3 ask after any answer, and get an empty text.
            b":reason-unknown" => match self.context.outcome() {
                Some(Outcome::Unknown(reason)) => print::message(&print::reason(reason), &mut value),
                _ => print::message("", &mut value),
            },
            b":all-statistics" => {
                let statistics = self.statistics();
                _ = writeln!(self.reply, "{statistics}");
                return Ok(());
            }
            _ => {
                self.unsupported();
                return Ok(());
            }
        }
        self.reply.extend([b"(", keyword, b" ", &value, b")\n"].concat());
        Ok(())
    }

    /// Totals for the session as an SMT-LIB list, with times in seconds.
    pub fn statistics(&mut self) -> String {
        let stats = self.context().stats();
        let times = [
            ("read-time", self.started.elapsed().saturating_sub(self.checking)),
            ("simplify-time", stats.simplify_time),
            ("search-time", stats.search_time),
            ("model-check-time", stats.model_check_time),
        ];
        let counts = [
            ("queries", self.queries),
            ("states", stats.states),
            ("choices", stats.choices),
            ("conflicts", stats.conflicts),
        ];
        let times = times.map(|(name, time)| format!(":{name} {:.6}", time.as_secs_f64()));
        let counts = counts.map(|(name, count)| format!(":{name} {count}"));
        format!("({})", [times, counts].concat().join("\n "))
    }

    pub(super) fn echo(&mut self, command: &mut Command) -> Result<()> {
        let literal = command.expect(TokenKind::Literal, "a string literal")?;
        command.end()?;
        let text = String::from_utf8_lossy(command.text(literal));
        if self.options.bare_echo {
            _ = writeln!(self.reply, "{}", text[1..text.len() - 1].replace("\"\"", "\""));
        } else {
            _ = writeln!(self.reply, "{text}");
        }
        Ok(())
    }

    pub(super) fn unsupported(&mut self) {
        self.reply.extend_from_slice(b"unsupported\n");
    }
}
