//! The commands that change the query: assertions and objectives.

use budget::Budget;
use terms::{Sort, Term};

use super::Session;
use crate::context::Assertion;
use crate::error::Result;
use crate::read::{Command, Role, Symbol};

impl Session {
    pub(super) fn assert(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let term = self.constraint(Sort::Bool, command, budget)?;
        let name = self.reader.named.last().filter(|named| named.1 == term);
        let name = name.map(|named| String::from_utf8_lossy(command.name(named.0)).into());
        self.context.assert(Assertion { term, name, line: command.first().line });
        Ok(())
    }

    pub(super) fn objective(&mut self, command: &mut Command, maximize: bool, budget: &Budget) -> Result<()> {
        let (position, mut text) = (command.position(), Vec::new());
        let term = self.constraint(Sort::Int, command, budget)?;
        command.write_since(position, &mut text);
        self.objectives.push((text, term));
        let least = if maximize { self.context.terms.scale(-1, term) } else { term };
        self.context.minimize(least);
        Ok(())
    }

    /// Reads the one term of a command that changes the query.
    fn constraint(&mut self, sort: Sort, command: &mut Command, budget: &Budget) -> Result<Term> {
        self.context.forget_answer();
        let mark = self.context.terms.mark();
        let term = self.reader.term_of(sort, command, &mut self.context.scene(budget));
        term.and_then(|term| command.end().and_then(|()| self.bind_named(command)).map(|()| term))
            .inspect_err(|_| self.context.discard_terms(mark))
    }

    /// Gives their names to the terms that `:named` has marked: to all, or to none.
    pub(super) fn bind_named(&mut self, command: &Command) -> Result<()> {
        let symbols = self.context.symbols.terms.len();
        for &(name, term) in &self.reader.named {
            if let Err(error) = self.check_new(command, name) {
                self.context.symbols.terms.truncate(symbols);
                return Err(error);
            }
            self.context
                .symbols
                .bind(command.name(name), Symbol::Constant { term, role: Role::Named, line: name.line });
        }
        if !self.reader.named.is_empty() {
            self.context.keep_terms();
        }
        Ok(())
    }
}
