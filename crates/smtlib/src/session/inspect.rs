//! The commands that ask about the last answer.

use budget::{Budget, Stop};
use solver::Outcome;
use terms::{Sort, Term};

use super::Session;
use super::worker::Job;
use crate::error::{Error, Result};
use crate::print;
use crate::read::{Command, Role};

impl Session {
    pub(super) fn get_model(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        command.end()?;
        self.write_model(command, budget)
    }

    pub(super) fn write_model(&mut self, command: &Command, budget: &Budget) -> Result<()> {
        let entries = self.context.printed_model(budget).ok_or_else(|| self.unavailable("model", command))?;
        let entries = entries.map_err(|stop| unprintable(stop, command))?;
        self.reply.extend([b"(\n", &entries[..], b")\n"].concat());
        Ok(())
    }

    /// Runs `ask`, and frees the terms that it makes.
    fn asking(&mut self, ask: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mark = self.context.terms.mark();
        let result = ask(self);
        self.context.truncate_terms(mark);
        result
    }

    pub(super) fn get_value(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        self.asking(|this| this.write_values(command, budget))
    }

    /// z3's form for one value. Its options only ask for what is always done.
    pub(super) fn eval(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        self.asking(|this| {
            let term = this.term_with_options(command, budget)?;
            let value = this.values(&[term], command, budget)?.concat();
            this.reply.extend([&value[..], b"\n"].concat());
            Ok(())
        })
    }

    pub(super) fn simplify(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        self.asking(|this| {
            let term = this.term_with_options(command, budget)?;
            let text = this.context.simplified(term, budget).map_err(|stop| unprintable(stop, command))?;
            this.reply.extend([&text[..], b"\n"].concat());
            Ok(())
        })
    }

    /// A term in a question. It gives no name, as the question changes nothing.
    fn asked_term(&mut self, command: &mut Command, budget: &Budget) -> Result<Term> {
        let term = self.reader.term(command, &mut self.context.scene(budget))?;
        match self.reader.named.first() {
            Some(named) => Err(command.invalid(named.0, "a question cannot name a term")),
            None => Ok(term),
        }
    }

    fn term_with_options(&mut self, command: &mut Command, budget: &Budget) -> Result<Term> {
        let term = self.asked_term(command, budget)?;
        while !command.at_close() {
            command.keyword()?;
            command.skip();
        }
        Ok(term)
    }

    fn write_values(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let (mut texts, mut terms) = (Vec::new(), Vec::new());
        command.open()?;
        while !command.at_close() {
            let (position, mut text) = (command.position(), Vec::new());
            terms.push(self.asked_term(command, budget)?);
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

    pub(super) fn get_core(
        &mut self,
        command: &mut Command,
        with_names: bool,
        reading: &Budget,
    ) -> Result<()> {
        command.end()?;
        self.write_core(command, with_names, reading)
    }

    /// As in z3, a core lists the needed assumptions too. If the time runs out, all are needed.
    pub(super) fn write_core(&mut self, command: &Command, with_names: bool, reading: &Budget) -> Result<()> {
        if !matches!(self.context.outcome(), Some(Outcome::Unsat)) {
            return Err(self.unavailable("unsat core", command));
        }
        let names: Vec<Option<Vec<u8>>> = self
            .context
            .assertions()
            .iter()
            .map(|it| it.name.as_deref().filter(|_| with_names).map(symbol))
            .collect();
        let all = ((0..names.len()).collect(), (0..self.assumed.1.len()).collect());
        let (asserted, assumed) =
            self.work(Job::Core(with_names), self.options.limits.for_check(reading)).unwrap_or(all);
        let texts = assumed.iter().map(|&index| self.assumed.0[self.assumed.1[index].clone()].to_vec());
        write_list(asserted.iter().filter_map(|&index| names[index].clone()).chain(texts), &mut self.reply);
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
        values.map_err(|stop| unprintable(stop, command))
    }

    pub(super) fn unavailable(&self, what: &str, command: &Command) -> Box<Error> {
        let cause = match self.context.outcome() {
            Some(outcome) => format!("there is no {what}: the answer was {}", print::answer(outcome)),
            None => format!("there is no {what}: check-sat must come first"),
        };
        command.invalid(command.first(), cause)
    }
}

fn unprintable(stop: Stop, command: &Command) -> Box<Error> {
    command.invalid(command.first(), format!("cannot print the values: {stop}"))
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
