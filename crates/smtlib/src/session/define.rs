//! The commands that give names to sorts and functions.

use std::sync::Arc;

use budget::{Budget, Stop};
use terms::{Sort, Term};
use theories::{Definition, Function, Kind};

use super::Session;
use crate::error::{self, Error, Result};
use crate::read::{
    Command, Role, SortAlias, Symbol, Template, Token, TokenKind, datatypes, is_constant, is_function,
    needs_a_query, shown, sort, sort_parameters, variables,
};

impl Session {
    pub(super) fn check_new(&self, command: &Command, name: Token) -> Result<()> {
        let text = command.name(name);
        if self.context.is_taken(text) || is_constant(text) {
            return Err(command.invalid(name, format!("{} is already declared", shown(text))));
        }
        Ok(())
    }

    /// Carries out `declare`, and leaves nothing of it if it fails but a note on the names that it meant to give.
    fn declaring(
        &mut self,
        command: &mut Command,
        declare: impl FnOnce(&mut Self, &mut Command, &mut Vec<Token>) -> Result<()>,
    ) -> Result<()> {
        let symbols = &self.context.symbols;
        let (terms, signature, scope) =
            (self.context.terms.mark(), symbols.signature.mark(), symbols.terms.len());
        let (mut names, kept) = (Vec::new(), self.context.kept());
        let Err(error) = declare(self, command, &mut names) else { return Ok(()) };
        self.context.symbols.terms.truncate(scope);
        self.context.symbols.signature.truncate(signature);
        self.context.symbols.is_defining = false;
        self.context.keep_only(kept);
        self.context.discard_terms(terms);
        for name in names {
            self.note_refusal(command.name(name), &error);
        }
        Err(error)
    }

    /// A later use of the name must pass neither for a slip of the pen nor for a function of the theory.
    fn note_refusal(&mut self, name: &[u8], error: &Error) {
        if (error.kind != error::Kind::Invalid || is_function(name))
            && !self.context.is_taken(name)
            && !is_constant(name)
        {
            self.context.bind(name, Symbol::Refused);
        }
    }

    fn new_name(&self, command: &mut Command, names: &mut Vec<Token>) -> Result<Token> {
        let name = command.symbol()?;
        names.push(name);
        self.check_new(command, name).map(|()| name)
    }

    pub(super) fn declare(
        &mut self,
        command: &mut Command,
        has_parameters: bool,
        budget: &Budget,
    ) -> Result<()> {
        self.declaring(command, |this, command, names| {
            let (name, mut domain) = (this.new_name(command, names)?, Vec::new());
            budget.spend(8).map_err(|stop| command.stopped(name, stop))?;
            if has_parameters {
                command.open()?;
                while !command.at_close() {
                    domain.push(sort(command, &mut this.context.symbols)?);
                }
                command.close()?;
            }
            let range = sort(command, &mut this.context.symbols)?;
            command.end()?;
            if domain.is_empty() {
                this.context.declare(command.name(name), range, name.line);
            } else {
                this.add_function(command, name, domain, range)?;
            }
            Ok(())
        })
    }

    fn add_function(
        &mut self,
        command: &Command,
        name: Token,
        domain: Vec<Sort>,
        range: Sort,
    ) -> Result<u32> {
        let functions = &mut self.context.symbols.signature.functions;
        let too_many = |_| command.stopped(name, Stop::TooLarge("there are more than 2^31 functions"));
        let function = i32::try_from(functions.len()).map_err(too_many)?.unsigned_abs();
        functions.push(Function { name: command.owned_name(name), domain, range, definition: None });
        self.context.bind(command.name(name), Symbol::Function(function));
        Ok(function)
    }

    /// With `role` [`Role::Declared`] it is z3's `model-add`, whose constants are shown in models.
    pub(super) fn define(
        &mut self,
        command: &mut Command,
        has_parameters: bool,
        role: Role,
        budget: &Budget,
    ) -> Result<()> {
        self.declaring(command, |this, command, names| {
            let name = if role == Role::Declared && this.context.is_unused(command.name(command.peek())) {
                command.symbol()?
            } else {
                this.new_name(command, names)?
            };
            let scope = this.context.symbols.terms.len();
            let parameters = if has_parameters {
                variables(command, &mut this.context.scene(budget))?
            } else {
                Vec::new()
            };
            let sort = sort(command, &mut this.context.symbols)?;
            let term = this.body(command, &parameters, sort, budget)?;
            command.end()?;
            this.context.symbols.terms.truncate(scope);
            this.bind_named(command)?;
            if this.reader.named.iter().any(|named| command.name(named.0) == command.name(name)) {
                this.check_new(command, name)?;
            }
            let symbol = if parameters.is_empty() {
                Symbol::Constant { term, role, line: name.line }
            } else {
                let template = Template::new(&this.context.terms, parameters, term);
                Symbol::Template(Arc::new(template.map_err(|stop| command.stopped(name, stop))?))
            };
            this.context.bind(command.name(name), symbol);
            Ok(())
        })
    }

    fn body(
        &mut self,
        command: &mut Command,
        parameters: &[Term],
        sort: Sort,
        budget: &Budget,
    ) -> Result<Term> {
        let (named, scene) = (self.reader.named.len(), &mut self.context.scene(budget));
        let body = self.reader.term_of(sort, command, scene)?;
        self.reader.check_named(named, parameters, command, scene).map(|()| body)
    }

    /// `define-funs-rec` if `has_many`, and else `define-fun-rec`.
    pub(super) fn define_recursive(
        &mut self,
        command: &mut Command,
        has_many: bool,
        budget: &Budget,
    ) -> Result<()> {
        self.declaring(command, |this, command, names| {
            let (start, mut heads) = (command.position(), Vec::new());
            if has_many {
                // All names are noted first, since any head may be refused.
                command.open()?;
                while command.peek().kind == TokenKind::Open {
                    let own = command.position();
                    names.push(command.open().and_then(|_| command.symbol())?);
                    command.return_to(own);
                    command.skip();
                }
                command.return_to(start + 1);
            }
            while heads.is_empty() || (has_many && !command.at_close()) {
                if has_many {
                    command.open()?;
                }
                let (name, scope, position) =
                    (this.new_name(command, names)?, this.context.symbols.terms.len(), command.position());
                let parameters = variables(command, &mut this.context.scene(budget))?;
                let domain = parameters.iter().map(|&parameter| this.context.terms.sort(parameter)).collect();
                this.context.symbols.terms.truncate(scope);
                let range = sort(command, &mut this.context.symbols)?;
                heads.push((this.add_function(command, name, domain, range)?, position, range));
                if has_many {
                    command.close()?;
                }
            }
            if has_many {
                _ = (command.close()?, command.open()?);
            }
            let group = heads[0].0..heads[heads.len() - 1].0 + 1;
            this.context.symbols.is_defining = true;
            for (function, position, range) in heads {
                let (scope, start, place) =
                    (this.context.symbols.terms.len(), command.position(), command.peek());
                command.return_to(position);
                let parameters = variables(command, &mut this.context.scene(budget))?;
                command.return_to(start);
                let mut body = this.body(command, &parameters, range, budget)?;
                this.context.symbols.terms.truncate(scope);
                if this.context.symbols.has_extras {
                    if needs_a_query(&this.context.scene(budget).builder(), body) {
                        return Err(command.unsupported(place, "str.extract in a recursive function"));
                    }
                    body = this
                        .context
                        .elaborated(&[], &[body], budget)
                        .map_err(|stop| command.stopped(place, stop))?
                        .others[0];
                }
                let definition = Definition { parameters, body, group: group.clone(), is_consistent: None };
                this.context.symbols.signature.functions[function as usize].definition = Some(definition);
            }
            this.context.symbols.is_defining = false;
            if has_many {
                command.close()?;
            }
            command.end()?;
            this.bind_named(command)?;
            this.context.keep_terms();
            Ok(())
        })
    }

    pub(super) fn declare_datatypes(&mut self, command: &mut Command, has_many: bool) -> Result<()> {
        let start = command.position();
        let result = self.declaring(command, |this, command, _| {
            let declared = datatypes(command, &mut this.context.symbols, has_many)?;
            for (name, symbol) in declared.terms {
                this.check_new(command, name)?;
                this.context.bind(command.name(name), symbol);
            }
            for (name, alias) in declared.sorts {
                this.context.symbols.sorts.push(command.name(name), alias);
            }
            Ok(())
        });
        command.return_to(start);
        result.inspect_err(|error| self.note_all_refused(command, error))
    }

    /// `define-sort` if `is_alias`, and else `declare-sort`.
    pub(super) fn declare_sort(&mut self, command: &mut Command, is_alias: bool) -> Result<()> {
        let name = command.symbol()?;
        let scope = self.context.symbols.sorts.len();
        let alias = if is_alias { self.alias(command) } else { self.new_sort(command, name) };
        self.context.symbols.sorts.truncate(scope);
        let refused = SortAlias { parameters: 0, sort: None };
        match alias.and_then(|alias| command.end().map(|()| alias)) {
            Ok(alias) => self.context.symbols.sorts.push(command.name(name), alias),
            Err(error) if error.kind == error::Kind::Invalid => return Err(error),
            Err(error) => {
                self.context.symbols.sorts.push(command.name(name), refused);
                return Err(error);
            }
        }
        Ok(())
    }

    fn alias(&mut self, command: &mut Command) -> Result<SortAlias> {
        let parameters = sort_parameters(command, &mut self.context.symbols)?.len();
        Ok(SortAlias { parameters, sort: Some(sort(command, &mut self.context.symbols)?) })
    }

    fn new_sort(&mut self, command: &mut Command, name: Token) -> Result<SortAlias> {
        let parameters =
            if command.at_close() { 0 } else { usize::try_from(command.count()?).unwrap_or(usize::MAX) };
        command.end()?;
        let signature = &mut self.context.symbols.signature;
        let index = u32::try_from(signature.sort_names.len()).expect("each name has a sort");
        let args = (0..).take(parameters).map(|index| signature.sort(Kind::Parameter(index)));
        let sort = args
            .collect::<std::result::Result<_, Stop>>()
            .and_then(|args| signature.sort(Kind::Declared(index, args)));
        let sort = sort.map_err(|stop| command.stopped(name, stop))?;
        signature.sort_names.push(command.owned_name(name));
        Ok(SortAlias { parameters, sort: Some(sort) })
    }

    /// The error for a command that has a meaning only to other solvers.
    pub(super) fn refuse(&mut self, command: &mut Command, head: Token) -> Box<Error> {
        let error = command.unsupported(head, &shown(command.text(head)));
        if !command.text(head).starts_with(b"assert") {
            self.note_all_refused(command, &error);
        }
        error
    }

    /// Any name in the rest of a declaration may be one that it declares, such as a constructor.
    fn note_all_refused(&mut self, command: &mut Command, error: &Error) {
        while command.end().is_err() {
            let name = command.take();
            if matches!(name.kind, TokenKind::Symbol | TokenKind::Quoted)
                && !command.text(name)[0].is_ascii_digit()
            {
                self.note_refusal(command.name(name), error);
            }
        }
    }
}
