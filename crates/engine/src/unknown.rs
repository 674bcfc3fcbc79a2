//! Unknown values, and code that is not followed.

use std::rc::Rc;

use automata::CharSet;
use strings::Domain;
use terms::Term;

use crate::ir::Mentions;
use crate::paths::{Mark, State, Target};
use crate::{Exit, Machine, Mode, Run, Unknown, Value};

impl Machine {
    /// Any value. `what` names the construct that is not followed.
    pub fn unknown(&mut self, what: &str) -> Value {
        let cause = self.cause_here(what, false);
        self.unknown_for(cause, false)
    }

    /// Any value, in place of something that we would refuse if the verdict depended on it.
    pub fn unsupported(&mut self, message: &str) -> Value {
        let cause = self.cause_here(message, true);
        self.unknown_for(cause, false)
    }

    pub fn unknown_number(&mut self, what: &str) -> Value {
        let cause = self.cause_here(what, false);
        self.unknown_for(cause, true)
    }

    pub(crate) fn unknown_for(&mut self, cause: usize, is_number: bool) -> Value {
        Value::Unknown(Unknown { truth: self.variable_for(cause, Domain::Bool), is_number, cause })
    }

    fn variable_for(&mut self, cause: usize, domain: Domain) -> Term {
        self.place_approximations();
        let before = self.text.approximations.len();
        let variable = self.text.unknown(domain, "");
        self.text.approximations[before..].iter_mut().for_each(|entry| entry.place = Some(cause));
        variable
    }

    /// Another unknown value, with the same cause.
    pub fn unknown_like(&mut self, unknown: Unknown) -> Value {
        self.unknown_for(unknown.cause, false)
    }

    pub fn number_like(&mut self, unknown: Unknown) -> Value {
        self.unknown_for(unknown.cause, true)
    }

    /// The answer to some question about an unknown value.
    pub fn unknown_test(&mut self, unknown: Unknown) -> Term {
        self.variable_for(unknown.cause, Domain::Bool)
    }

    /// Some value of `domain` that an unknown value gives.
    pub fn derived(&mut self, unknown: Unknown, domain: Domain) -> Term {
        self.variable_for(unknown.cause, domain)
    }

    /// Some string of the `letters` that an unknown value gives.
    pub fn derived_text(&mut self, unknown: Unknown, letters: CharSet) -> Term {
        let lang = self.text.langs.over(letters);
        self.derived(unknown, Domain::String(lang))
    }

    /// Runs code of which nothing is known but its cause: it gets the `values`, and throws or gives anything.
    pub fn run_unknown(&mut self, unknown: Unknown, values: &[Value]) -> Run<Value> {
        self.run_unknown_for(unknown.cause, values)
    }

    pub(crate) fn run_unknown_for(&mut self, cause: usize, values: &[Value]) -> Run<Value> {
        self.has_run_unknown = true;
        // Any code can reach what the program has put into the built-ins.
        let patches =
            self.patched.clone().into_iter().map(|location| self.load(location)).collect::<Run<Vec<_>>>()?;
        self.escape(&[values, &patches].concat(), cause)?;
        // A file that fails to load has no function to check.
        if self.handlers > 0 || self.mode != Mode::Loading {
            let throws = self.variable_for(cause, Domain::Bool);
            let path = self.text.path;
            self.text.assume(throws);
            let error = self.unknown_for(cause, false);
            self.throw(error);
            let returns = self.text.not(throws);
            self.text.path = self.text.extended(path, returns);
        }
        Ok(self.unknown_for(cause, false))
    }

    /// Runs `body`, which can reach nothing that the program has made. Where it is refused, it gives
    /// any value, and `what` is taken to leave the built-ins alone.
    pub fn or_unknown(&mut self, what: &str, body: impl FnMut(&mut Self) -> Run<Value>) -> Run<Value> {
        let start = self.mark();
        let result = self.explore(body);
        if self.pending[start.pending..].iter().any(|jump| matches!(jump.target, Target::Refusal(_))) {
            self.assume(format!("{what}, which was not read, leaves everything else alone"));
        }
        self.recover(start, result, &[], || None).and_then(|value| self.pick(&value))
    }

    /// Gives unknown values to `consumer`, any number of times.
    pub fn iterate_unknown(
        &mut self,
        unknown: Unknown,
        values: &[Value],
        consumer: &crate::Consumer,
    ) -> Run<()> {
        self.run_unknown(unknown, values)?;
        self.any_number_of_times(&|machine| {
            let value = machine.unknown_like(unknown);
            consumer(machine, value)?;
            machine.run_unknown(unknown, &[]).map(drop)
        })
    }

    /// Takes up the paths since `start` that were refused, and goes on with them as if the code had done
    /// anything to the `values` and to what it mentions. `result` is how the other paths have ended.
    pub(crate) fn recover(
        &mut self,
        start: Mark,
        result: Run<Value>,
        values: &[Value],
        mentions: impl FnOnce() -> Option<(Rc<Mentions>, crate::eval::Context)>,
    ) -> Run<Value> {
        let is_refusal = |target| matches!(target, Target::Refusal(_));
        if !matches!(result, Ok(_) | Err(Exit::Gone))
            || !self.pending[start.pending..].iter().any(|jump| is_refusal(jump.target))
        {
            return result;
        }
        let mentions = mentions();
        if mentions.as_ref().is_some_and(|(own, _)| own.leaves || own.is_opaque) {
            return result;
        }
        let mut ends = Vec::from_iter(result.ok().map(|value| (self.state(), value)));
        for jump in self.arrivals(start, is_refusal) {
            let Target::Refusal(cause) = jump.target else { continue };
            if jump.state.path != start.state.path && self.is_impossible(jump.state.path)? {
                continue;
            }
            self.restore(State { heap: start.state.heap, ..jump.state })?;
            ends.extend(self.outcomes(|machine| {
                if let Some((mentions, context)) = &mentions {
                    machine.escape_mentioned(mentions, context, cause)?;
                }
                machine.run_unknown_for(cause, values)
            })?);
        }
        self.rejoin(start, ends)
    }
}
