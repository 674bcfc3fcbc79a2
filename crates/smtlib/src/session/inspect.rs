//! The commands that ask about the last answer.

use std::io::Write;

use budget::Budget;
use terms::{Sort, Term};

use super::Session;
use crate::error::{Error, Result};
use crate::read::Command;
use crate::{Role, print};

impl Session {
    pub(super) fn get_model(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        command.end()?;
        self.write_model(command, budget)
    }

    pub(super) fn write_model(&mut self, command: &Command, budget: &Budget) -> Result<()> {
        let (names, terms) = self.named(|role, _| role == Role::Declared);
        let values = self.values(&terms, command, budget)?;
        self.reply.extend_from_slice(b"(\n");
        for ((name, term), value) in names.into_iter().zip(terms).zip(values) {
            self.reply.extend_from_slice(b"  (define-fun ");
            self.reply.extend(name);
            _ = write!(self.reply, " () {} ", print::sort_name(self.context.terms.sort(term)));
            self.reply.extend(value);
            self.reply.extend_from_slice(b")\n");
        }
        self.reply.extend_from_slice(b")\n");
        Ok(())
    }

    pub(super) fn get_value(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let mark = self.context.terms.mark();
        let result = self.write_values(command, budget);
        self.context.truncate_terms(mark);
        result
    }

    fn write_values(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let (mut texts, mut terms) = (Vec::new(), Vec::new());
        command.open()?;
        while !command.at_close() {
            let (position, mut text) = (command.position(), Vec::new());
            terms.push(self.reader.term(command, &mut self.context, budget)?);
            command.write_since(position, &mut text);
            texts.push(text);
        }
        command.close()?;
        self.write_pairs(texts, &terms, command, budget)
    }

    pub(super) fn get_assignment(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let (names, terms) = self.named(|role, sort| role == Role::Named && sort == Sort::Bool);
        self.write_pairs(names, &terms, command, budget)
    }

    pub(super) fn get_objectives(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let (texts, terms): (Vec<_>, Vec<_>) = self.objectives.iter().cloned().unzip();
        self.write_pairs(texts, &terms, command, budget)?;
        let head: &[u8] = if terms.is_empty() { b"objectives" } else { b"objectives " };
        self.reply.splice(1..1, head.iter().copied());
        Ok(())
    }

    /// As in z3, a core lists the needed assumptions too.
    pub(super) fn get_core(
        &mut self,
        command: &mut Command,
        with_names: bool,
        reading: &Budget,
    ) -> Result<()> {
        command.end()?;
        let budget = self.settings.limits.for_check(reading);
        let core = self.context.unsat_core(|assertion| with_names && assertion.name.is_some(), &budget);
        let (asserted, assumed) = core.ok_or_else(|| self.unavailable("unsat core", command))?;
        let names =
            asserted.iter().filter_map(|&index| self.context.assertions()[index].name.as_deref()).map(symbol);
        let texts = assumed.iter().map(|&index| self.assumed.0[self.assumed.1[index].clone()].to_vec());
        write_list(names.chain(texts), &mut self.reply);
        Ok(())
    }

    /// The printed names and the terms of the `wanted` constants.
    fn named(&self, wanted: impl Fn(Role, Sort) -> bool) -> (Vec<Vec<u8>>, Vec<Term>) {
        self.context
            .constants()
            .filter(|constant| wanted(constant.role, self.context.terms.sort(constant.term)))
            .map(|constant| (symbol(&constant.name), constant.term))
            .unzip()
    }

    /// Ends a command whose reply is a list of each text with its term's value.
    fn write_pairs(
        &mut self,
        texts: Vec<Vec<u8>>,
        terms: &[Term],
        command: &mut Command,
        budget: &Budget,
    ) -> Result<()> {
        command.end()?;
        let values = self.values(terms, command, budget)?;
        let pairs =
            texts.iter().zip(values).map(|(text, value)| [b"(", &text[..], b" ", &value, b")"].concat());
        write_list(pairs, &mut self.reply);
        Ok(())
    }

    fn values(&mut self, terms: &[Term], command: &Command, budget: &Budget) -> Result<Vec<Vec<u8>>> {
        let values =
            self.context.printed_values(terms, budget).ok_or_else(|| self.unavailable("model", command))?;
        values.map_err(|stop| command.invalid(command.first(), format!("cannot print the values: {stop}")))
    }

    pub(super) fn unavailable(&self, what: &str, command: &Command) -> Box<Error> {
        let cause = match self.context.outcome() {
            Some(outcome) => format!("there is no {what}: the answer was {}", print::answer(outcome)),
            None => format!("there is no {what}: check-sat must come first"),
        };
        command.invalid(command.first(), cause)
    }
}

fn symbol(name: &str) -> Vec<u8> {
    let mut text = Vec::new();
    print::symbol(name, &mut text);
    text
}

fn write_list(items: impl Iterator<Item = Vec<u8>>, out: &mut Vec<u8>) {
    out.push(b'(');
    for (index, item) in items.enumerate() {
        if index > 0 {
            out.push(b' ');
        }
        out.extend(item);
    }
    out.extend_from_slice(b")\n");
}
