//! Options, information about the solver, and `echo`.

use std::io::Write;

use solver::Outcome;
use terms::Alphabet;

use super::Session;
use crate::error::Result;
use crate::options::{Refusal, first_value, normal_name};
use crate::print;
use crate::read::{Command, TokenKind};

impl Session {
    /// Gives an empty context what the options ask of it.
    pub(super) fn start_context(&mut self) {
        self.context.global_names = self.options.global_names;
        self.transcript.is_wanted |= self.options.produce_proofs;
        _ = self.options.alphabet.map(|alphabet| self.context.set_alphabet(alphabet));
    }

    pub(super) fn set_option(&mut self, command: &mut Command) -> Result<()> {
        let name = normal_name(&String::from_utf8_lossy(command.keyword()?));
        let place = command.peek();
        let (value, mut options) = (String::from_utf8_lossy(command.text(place)), self.options.clone());
        match options.set(&name, &value) {
            Ok(()) if place.kind == TokenKind::Close => return Err(command.expected(place, "a value")),
            Ok(()) => command.skip(),
            Err(Refusal::Value(wanted)) => return Err(command.expected(place, wanted)),
            Err(Refusal::Unknown | Refusal::Unsupported) => {
                self.unsupported();
                return Ok(());
            }
        }
        command.end()?;
        if options.global_names != self.context.global_names && self.context.depth() > 0 {
            return Err(command.invalid(place, "this option cannot change after push"));
        }
        if !self.context.set_alphabet(options.alphabet.unwrap_or(Alphabet::SMTLIB)) {
            return Err(command.invalid(place, "this option must come before the first term"));
        }
        self.context.global_names = options.global_names;
        self.transcript.is_wanted |= options.produce_proofs;
        self.options = options;
        self.values.insert(name, value.into());
        Ok(())
    }

    pub(super) fn get_option(&mut self, command: &mut Command) -> Result<()> {
        let name = normal_name(&String::from_utf8_lossy(command.keyword()?));
        command.end()?;
        let value = self.options.get(&name).or_else(|| self.values.get(&name).cloned());
        _ = writeln!(self.reply, "{}", value.as_deref().or(first_value(&name)).unwrap_or("unsupported"));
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
