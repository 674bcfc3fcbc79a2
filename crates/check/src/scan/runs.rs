//! Runs a function on constants, and tests what it gives.

use automata::chars;
use engine::{Error, Function, Machine, Mode, Result};
use smtlib::Limits;
use terms::{Term, Word};

use super::limited;
use crate::contexts::{Rule, built_in_test};
use crate::search::TURN;

/// The work for all runs of one function. The first may have a module to load.
const RUNNING: u64 = TURN / 4;

/// A string function returns text for one of these, and not the same for all.
pub const HARMLESS: [&str; 3] = ["qz", "/qz", "zq.txt"];
/// Each breaks many contexts at once.
const MIXED: [&str; 2] = ["//q/../<'\" \r\n&(</script>'z\\", "q/../<'\" \r\n&(</script>z"];

pub struct Runs<'a> {
    pub machine: &'a mut Machine,
    pub function: &'a Function,
    pub limits: &'a Limits,
    done: Vec<(&'static str, Output)>,
    work: u64,
}

#[derive(Clone, PartialEq)]
pub enum Output {
    Text(Term),
    /// The call throws, or returns no string.
    Nothing,
    /// Some text that is known to lack a dangerous letter.
    Filtered,
    Unknown(Error),
}

impl<'a> Runs<'a> {
    pub fn new(machine: &'a mut Machine, function: &'a Function, limits: &'a Limits) -> Self {
        Self { machine, function, limits, done: Vec::new(), work: RUNNING }
    }

    pub fn is_found(&mut self, regex: &'static str, word: Term) -> Result<bool> {
        let test = built_in_test(regex, self.function.unit)?;
        Ok(self.machine.text.is_found(word, &test.pattern)? == Term::TRUE)
    }

    pub fn breaks(&mut self, rule: Rule, word: Term) -> Result<bool> {
        Ok(match rule {
            Rule::Never(regex) => self.is_found(regex, word)?,
            Rule::Always(regex) => !self.is_found(regex, word)?,
        })
    }

    /// The first parameter gets the input, and the others are empty.
    pub fn on(&mut self, input: &'static str) -> Output {
        if let Some((_, output)) = self.done.iter().find(|run| run.0 == input) {
            return output.clone();
        }
        let (function, earlier) = (self.function, self.machine.text.approximations.len());
        let output = limited(self.machine, self.limits, &mut self.work, |machine| {
            let mut args = vec![machine.text.word(&[]); function.parameters.len()];
            args[0] = machine.text.word(&chars(input));
            let applied = machine.apply(function, &args, Term::TRUE, Mode::Below(1))?;
            let refused = applied.refused.first().map(|refusal| refusal.1);
            if refused.is_none() && [applied.returns, applied.is_string].contains(&Term::FALSE) {
                return Ok(Output::Nothing);
            }
            if applied.returns == Term::TRUE && machine.text.as_word(applied.output).is_some() {
                return Ok(Output::Text(applied.output));
            }
            let letters = machine.text.letters(applied.output);
            if refused.is_none() && chars("<\"'/\n").into_iter().any(|letter| !letters.contains(letter)) {
                return Ok(Output::Filtered);
            }
            let approximated = machine.text.approximations.iter().skip(earlier).find_map(|entry| entry.place);
            Err(match refused.or(approximated) {
                Some(cause) => Error::Refused(Box::new(machine.cause(cause).clone())),
                None => Error::Invalid("its result depends on more than its arguments".into()),
            })
        });
        self.machine.text.approximations.truncate(earlier);
        let output = output.unwrap_or_else(Output::Unknown);
        self.done.push((input, output.clone()));
        output
    }

    pub fn is_string_function(&mut self) -> Result<bool> {
        let mut outputs = Vec::new();
        for input in HARMLESS {
            match self.on(input) {
                Output::Unknown(error) => return Err(error),
                Output::Filtered => return Ok(true),
                output => outputs.push(output),
            }
            if outputs.iter().any(|output| *output != outputs[0]) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether it passes harmless text on, and can be followed on dangerous text.
    pub fn is_like_a_sanitiser(&mut self) -> Result<bool> {
        if let Output::Unknown(_) = self.on(MIXED[0]) {
            return Ok(false);
        }
        for input in HARMLESS {
            let is_kept = match self.on(input) {
                Output::Text(output) => self.is_found("[qQ][zZ]|[zZ][qQ]", output)?,
                other => other == Output::Filtered,
            };
            if is_kept {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a run breaks the rule, or one of the `known` outputs does.
    pub fn rule_out(&mut self, rule: Rule, threats: &[&'static str], known: &[Word]) -> Result<bool> {
        for output in known {
            let output = self.machine.text.word(output);
            if self.breaks(rule, output)? {
                return Ok(true);
            }
        }
        for input in HARMLESS[..2].iter().chain(&MIXED).chain(threats) {
            if let Output::Text(output) = self.on(input)
                && self.breaks(rule, output)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
