//! The commands that add to a level: declarations, definitions, assertions and objectives.

use std::sync::Arc;

use budget::Budget;
use terms::{Sort, Term};

use super::Session;
use crate::context::Symbol;
use crate::error::{Error, Kind, Result};
use crate::read::{Command, Template, Token, TokenKind, extras, is_constant, shown, sort, sort_alias};
use crate::{Assertion, Role};

impl Session {
    pub(super) fn assert(&mut self, command: &mut Command, budget: &Budget) -> Result<()> {
        let term = self.constraint(Sort::Bool, command, budget)?;
        let name = self.reader.named.last().filter(|named| named.1 == term);
        let name = name.map(|named| String::from_utf8_lossy(command.name(named.0)).into());
        let term = if self.context.extras.in_use { extras::asserted(&mut self.context, term) } else { term };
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
        let term = self.reader.term_of(sort, command, &mut self.context, budget);
        term.and_then(|term| command.end().and_then(|()| self.bind_named(command)).map(|()| term))
            .inspect_err(|_| self.context.discard_terms(mark))
    }

    /// Gives their names to the terms that `:named` has marked: to all, or to none.
    fn bind_named(&mut self, command: &Command) -> Result<()> {
        let symbols = self.context.symbols.len();
        for &(name, term) in &self.reader.named {
            if let Err(error) = self.check_new(command, name) {
                self.context.symbols.truncate(symbols);
                return Err(error);
            }
            self.context
                .symbols
                .push(command.name(name), Symbol::Constant { term, role: Role::Named, line: name.line });
        }
        if !self.reader.named.is_empty() {
            self.context.keep_terms();
        }
        Ok(())
    }

    fn check_new(&self, command: &Command, name: Token) -> Result<()> {
        let text = command.name(name);
        if self.context.is_taken(text) || is_constant(text) {
            return Err(command.invalid(name, format!("{} is already declared", shown(text))));
        }
        Ok(())
    }

    fn new_name(&self, command: &mut Command) -> Result<Token> {
        let name = command.symbol()?;
        self.check_new(command, name).map(|()| name)
    }

    pub(super) fn declare(
        &mut self,
        command: &mut Command,
        has_parameters: bool,
        budget: &Budget,
    ) -> Result<()> {
        let name = self.new_name(command)?;
        budget.spend(8).map_err(|stop| command.stopped(name, stop))?;
        let mut signature = || {
            if has_parameters {
                command.open()?;
                if !command.at_close() {
                    let what = format!("the uninterpreted function {}", shown(command.name(name)));
                    return Err(command.unsupported(name, &what));
                }
                command.close()?;
            }
            sort(command, &self.context.sorts)
        };
        let sort = signature().inspect_err(|error| self.note_refusal(command.name(name), error))?;
        command.end()?;
        self.context.declare(command.name(name), sort, name.line);
        Ok(())
    }

    pub(super) fn define(
        &mut self,
        command: &mut Command,
        has_parameters: bool,
        budget: &Budget,
    ) -> Result<()> {
        let name = self.new_name(command)?;
        let (mark, symbols) = (self.context.terms.mark(), self.context.symbols.len());
        let definition = self.definition(command, has_parameters, budget);
        self.context.symbols.truncate(symbols);
        let symbol = definition.and_then(|(parameters, term)| {
            if parameters.is_empty() {
                self.bind_named(command)?;
                return Ok(Symbol::Constant { term, role: Role::Defined, line: name.line });
            }
            let template = Template::new(&self.context.terms, parameters, term);
            template
                .map(|template| Symbol::Template(Arc::new(template)))
                .map_err(|stop| command.stopped(name, stop))
        });
        let symbol = symbol.inspect_err(|error| {
            self.context.discard_terms(mark);
            self.note_refusal(command.name(name), error);
        })?;
        self.context.bind(command.name(name), symbol);
        Ok(())
    }

    /// The parameters and the body. The caller takes the parameters' names out of scope.
    fn definition(
        &mut self,
        command: &mut Command,
        has_parameters: bool,
        budget: &Budget,
    ) -> Result<(Vec<Term>, Term)> {
        let mut parameters = Vec::new();
        if has_parameters {
            command.open()?;
            while !command.at_close() {
                command.open()?;
                let name = command.symbol()?;
                let parameter = self.context.terms.var(sort(command, &self.context.sorts)?);
                command.close()?;
                self.context.symbols.push(command.name(name), Symbol::Local(parameter));
                parameters.push(parameter);
            }
            command.close()?;
        }
        let sort = sort(command, &self.context.sorts)?;
        let body = self.reader.term_of(sort, command, &mut self.context, budget)?;
        command.end().map(|()| (parameters, body))
    }

    pub(super) fn define_sort(&mut self, command: &mut Command) -> Result<()> {
        let name = command.symbol()?;
        let alias = sort_alias(command, &self.context.sorts)?;
        command.end()?;
        self.context.sorts.push(command.name(name), alias);
        Ok(())
    }

    /// The error for a command of another theory.
    pub(super) fn refuse(&mut self, command: &mut Command, head: Token) -> Box<Error> {
        let error = command.unsupported(head, &shown(command.text(head)));
        // Any new name in it may be one that it declares, such as a constructor.
        while command.end().is_err() {
            let name = command.take();
            if matches!(name.kind, TokenKind::Symbol | TokenKind::Quoted)
                && self.context.symbols.get(command.name(name)).is_none()
            {
                self.note_refusal(command.name(name), &error);
            }
        }
        error
    }

    /// A later use of a name from another theory must not pass for a slip of the pen.
    fn note_refusal(&mut self, name: &[u8], error: &Error) {
        if error.kind == Kind::Unsupported {
            self.context.bind(name, Symbol::Refused);
        }
    }
}
