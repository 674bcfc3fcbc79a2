//! Statements and declarations.

use std::rc::Rc;

use automata::CharSet;
use oxc_ast::ast::{
    BindingPattern, Declaration, ExportDefaultDeclarationKind, Expression, ForStatementInit,
    ForStatementLeft, ModuleDeclaration, Statement, SwitchStatement, VariableDeclaration,
};
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;
use terms::Term;

use super::effects::Effects;
use super::machine::{Exit, Jump, Machine, Run};
use super::value::{Code, Kind, Scope, Value, nth};
use crate::Error;

const MAX_ROUNDS: usize = 100_000;
/// How many rounds that depend on the input are followed exactly.
const EXACT_ROUNDS: usize = 2;

pub fn declared_names<'a>(declaration: &'a Declaration<'a>) -> Vec<&'a str> {
    match declaration {
        Declaration::VariableDeclaration(variables) => variable_names(variables),
        _ => Vec::from_iter(declaration.id().map(|name| name.name.as_str())),
    }
}

fn variable_names<'a>(variables: &'a VariableDeclaration<'a>) -> Vec<&'a str> {
    variables
        .declarations
        .iter()
        .flat_map(|one| one.id.get_binding_identifiers())
        .map(|name| name.name.as_str())
        .collect()
}

fn declaration_in<'a>(statement: &'a Statement<'a>) -> Option<&'a Declaration<'a>> {
    if let Statement::ExportDeclaration(export) = statement {
        Some(&export.declaration)
    } else {
        statement.as_declaration()
    }
}

/// The parts of a `for`, a `while` or a `do`.
struct Loop<'a> {
    test: Option<&'a Expression<'a>>,
    body: &'a Statement<'a>,
    update: Option<&'a Expression<'a>>,
}

impl<'a> Machine<'a, '_, '_> {
    pub fn declare(&mut self, name: &'a str, value: Value<'a>) {
        let cell = self.new_cell(value);
        self.scope.names.borrow_mut().insert(name, cell);
        if self.is_loading {
            self.declared.push((name, cell, self.calls));
        }
    }

    /// The statements of a function or of the module, in the current scope.
    pub fn body(&mut self, statements: &'a [Statement<'a>]) -> Run<Value<'a>> {
        // A `var` that is nested in another statement belongs to the function too.
        for statement in statements.iter().filter(|&statement| declaration_in(statement).is_none()) {
            let is_simple =
                matches!(statement, Statement::ExpressionStatement(_) | Statement::ReturnStatement(_));
            if !is_simple && !statement.is_module_declaration() {
                for name in Effects::of(|effects| effects.visit_statement(statement)).declared {
                    if !self.scope.names.borrow().contains_key(name) {
                        self.declare(name, Value::Undefined);
                    }
                }
            }
        }
        self.hoist(statements, true);
        self.statements(statements)
    }

    /// Declares the names of a block before its first statement runs.
    fn hoist(&mut self, statements: &'a [Statement<'a>], is_body: bool) {
        if let Some(first) = statements.first().filter(|_| self.is_loading) {
            self.blocks.push((self.scope.clone(), first.span().start));
        }
        for statement in statements {
            let (names, function) = match (declaration_in(statement), statement.as_module_declaration()) {
                (Some(Declaration::FunctionDeclaration(function)), _) => (Vec::new(), Some(function)),
                (Some(Declaration::VariableDeclaration(variables)), _)
                    if variables.kind.is_var() && !is_body =>
                {
                    continue;
                }
                (
                    Some(Declaration::TSTypeAliasDeclaration(_) | Declaration::TSInterfaceDeclaration(_)),
                    _,
                ) => continue,
                (Some(declaration), _) => (declared_names(declaration), None),
                (_, Some(ModuleDeclaration::ExportDefaultDeclaration(export))) => match &export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                        (Vec::new(), Some(function))
                    }
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                        (Vec::from_iter(class.id.as_ref().map(|name| name.name.as_str())), None)
                    }
                    _ => continue,
                },
                (_, Some(ModuleDeclaration::ImportDeclaration(import))) => {
                    for name in import.specifiers.iter().flatten().map(|one| one.local()) {
                        let message = format!("`{}` comes from another file, which is not read", name.name);
                        let error = self.file.refuse(name.span.start as usize, message);
                        self.declare(name.name.as_str(), Value::Unknown(Rc::new(error)));
                    }
                    continue;
                }
                _ => continue,
            };
            for name in names {
                if !self.scope.names.borrow().contains_key(name) {
                    self.declare(name, Value::Undefined);
                }
            }
            if let Some((function, name)) =
                function.and_then(|function| Some((function, function.id.as_ref()?)))
            {
                let closure = self.closure(Code::Function(function));
                self.declare(name.name.as_str(), closure);
            }
        }
    }

    fn statements(&mut self, statements: &'a [Statement<'a>]) -> Run<Value<'a>> {
        statements.iter().try_fold(Value::Undefined, |_, statement| self.statement(statement))
    }

    /// The value is always `undefined`.
    fn statement(&mut self, statement: &'a Statement<'a>) -> Run<Value<'a>> {
        match self.at(statement.span(), |this| this.execute(statement)) {
            Err(Exit::Failed(error @ Error::Refused { .. })) if self.is_loading => {
                let effects = Effects::of(|effects| effects.visit_statement(statement));
                if effects.returns || effects.breaks {
                    return Err(error.into());
                }
                self.skip(effects, error);
            }
            result => _ = result?,
        }
        Ok(Value::Undefined)
    }

    fn execute(&mut self, statement: &'a Statement<'a>) -> Run<Value<'a>> {
        let inner = || Scope::inside(&self.scope);
        match statement {
            Statement::EmptyStatement(_) | Statement::DebuggerStatement(_) => Ok(Value::Undefined),
            Statement::ExpressionStatement(statement) => self.expression(&statement.expression),
            Statement::BlockStatement(block) => self.within(inner(), |this| {
                this.hoist(&block.body, false);
                this.statements(&block.body)
            }),
            Statement::IfStatement(choice) => {
                let test = self.condition(&choice.test)?;
                self.branch(test, |this, holds| match (holds, &choice.alternate) {
                    (true, _) => this.statement(&choice.consequent),
                    (false, alternate) => {
                        alternate.as_ref().map_or(Ok(Value::Undefined), |other| this.statement(other))
                    }
                })
            }
            Statement::ReturnStatement(exit) => {
                let value =
                    exit.argument.as_ref().map_or(Ok(Value::Undefined), |value| self.expression(value))?;
                self.jump(Jump::Return, value)
            }
            Statement::ThrowStatement(_) => self.throw(),
            Statement::BreakStatement(exit) if exit.label.is_none() => {
                self.jump(Jump::Break, Value::Undefined)
            }
            Statement::ContinueStatement(exit) if exit.label.is_none() => {
                self.jump(Jump::Continue, Value::Undefined)
            }
            Statement::SwitchStatement(switch) => {
                let subject = self.expression(&switch.discriminant)?;
                self.within(Scope::inside(&self.scope), |this| {
                    this.target(Jump::Break, |this| this.switch(switch, &subject))
                })
            }
            Statement::WhileStatement(parts) => {
                self.repeat(&Loop { test: Some(&parts.test), body: &parts.body, update: None }, true)
            }
            Statement::DoWhileStatement(parts) => {
                self.repeat(&Loop { test: Some(&parts.test), body: &parts.body, update: None }, false)
            }
            Statement::ForStatement(parts) => self.within(inner(), |this| {
                match &parts.init {
                    Some(ForStatementInit::VariableDeclaration(variables)) => {
                        this.declare_lexical(variables);
                        this.variables(variables)?;
                    }
                    Some(start) => _ = this.expression(start.to_expression())?,
                    None => {}
                }
                this.repeat(
                    &Loop { test: parts.test.as_ref(), body: &parts.body, update: parts.update.as_ref() },
                    true,
                )
            }),
            Statement::ForOfStatement(parts) if !parts.r#await => {
                let collection = self.expression(&parts.right)?;
                self.each(&collection, |this, collection| {
                    let items = this.items(&collection)?;
                    let before =
                        if let Value::Object(cell) = collection { Some(this.data(cell)?) } else { None };
                    this.for_each(&parts.left, items, &parts.body)?;
                    before
                        .iter()
                        .try_for_each(|before| this.require_unchanged(&collection, before))
                        .map(|()| Value::Undefined)
                })
            }
            Statement::ForInStatement(parts) => {
                let object = self.expression(&parts.right)?;
                let keys = self.entries(&object)?.into_iter().map(|entry| Value::Str(entry.0)).collect();
                self.for_each(&parts.left, keys, &parts.body)
            }
            Statement::TryStatement(_) => self.refuse("`try`"),
            _ if let Some(declaration) = statement.as_declaration() => {
                self.declaration(declaration).map(|()| Value::Undefined)
            }
            _ if let Some(item) = statement.as_module_declaration() => {
                self.module_declaration(item).map(|()| Value::Undefined)
            }
            _ => self.refuse("this kind of statement"),
        }
    }

    pub fn declaration(&mut self, declaration: &'a Declaration<'a>) -> Run<()> {
        match declaration {
            Declaration::VariableDeclaration(variables) if !variables.declare => self.variables(variables),
            Declaration::ClassDeclaration(class) => self.class_declaration(class).map(drop),
            Declaration::FunctionDeclaration(_)
            | Declaration::TSTypeAliasDeclaration(_)
            | Declaration::TSInterfaceDeclaration(_) => Ok(()),
            _ => {
                let unknown = self.unknown("this kind of declaration");
                declared_names(declaration)
                    .into_iter()
                    .try_for_each(|name| self.assign_name(name, unknown.clone()))
            }
        }
    }

    fn declare_lexical(&mut self, variables: &'a VariableDeclaration<'a>) {
        if !variables.kind.is_var() {
            variable_names(variables).into_iter().for_each(|name| self.declare(name, Value::Undefined));
        }
    }

    fn variables(&mut self, variables: &'a VariableDeclaration<'a>) -> Run<()> {
        for variable in &variables.declarations {
            if let Some(start) = &variable.init {
                let value = self.expression(start)?;
                self.bind(&variable.id, value)?;
            }
        }
        Ok(())
    }

    /// Gives the names of `pattern`, which are declared, their parts of `value`.
    pub fn bind(&mut self, pattern: &'a BindingPattern<'a>, value: Value<'a>) -> Run<()> {
        match pattern {
            BindingPattern::BindingIdentifier(name) => self.assign_name(name.name.as_str(), value),
            BindingPattern::AssignmentPattern(pattern) => {
                let value = self.or_default(value, &pattern.right)?;
                self.bind(&pattern.left, value)
            }
            BindingPattern::ObjectPattern(pattern) if pattern.rest.is_none() => {
                pattern.properties.iter().try_for_each(|property| {
                    let key = self.key(&property.key)?;
                    let part = self.member(&value, &key)?;
                    self.bind(&property.value, part)
                })
            }
            BindingPattern::ArrayPattern(pattern) => {
                let items = self.items(&value)?;
                for (index, element) in pattern.elements.iter().enumerate() {
                    element.iter().try_for_each(|element| self.bind(element, nth(&items, index)))?;
                }
                let rest = Value::Object(
                    self.new_data(Kind::Array, items.into_iter().skip(pattern.elements.len()).collect()),
                );
                pattern.rest.iter().try_for_each(|element| self.bind(&element.argument, rest.clone()))
            }
            BindingPattern::ObjectPattern(_) => self.refuse("`...` in the pattern of an object"),
        }
    }

    pub fn or_default(&mut self, value: Value<'a>, default: &'a Expression<'a>) -> Run<Value<'a>> {
        self.each(
            &value,
            |this, value| if let Value::Undefined = value { this.expression(default) } else { Ok(value) },
        )
    }

    fn switch(&mut self, switch: &'a SwitchStatement<'a>, subject: &Value<'a>) -> Run<Value<'a>> {
        switch.cases.iter().for_each(|case| self.hoist(&case.consequent, false));
        // The paths that enter at each case, and at last those that enter nowhere.
        let mut entries = vec![Vec::new(); switch.cases.len() + 1];
        let mut unmatched =
            Some(switch.cases.iter().position(|case| case.test.is_none()).unwrap_or(switch.cases.len()));
        for (index, case) in switch.cases.iter().enumerate() {
            let Some(test) = &case.test else { continue };
            let label = self.expression(test)?;
            let same = self.strictly_equal(subject, &label)?;
            match self.decided(same) {
                Term::TRUE => {
                    entries[index].push((self.state.clone(), Value::Undefined));
                    unmatched = None;
                    break;
                }
                Term::FALSE => {}
                _ => {
                    let mut entering = self.state.clone();
                    entering.path.push(same);
                    entries[index].push((entering, Value::Undefined));
                    self.state.path.push(self.builder.terms.not(same));
                }
            }
        }
        if let Some(index) = unmatched {
            entries[index].push((self.state.clone(), Value::Undefined));
        }
        let mut arrivals = Vec::new();
        for (index, entering) in entries.into_iter().enumerate() {
            arrivals.extend(entering);
            let statements = switch.cases.get(index).map_or(&[][..], |case| &case.consequent);
            match self.join(std::mem::take(&mut arrivals)).and_then(|_| self.statements(statements)) {
                Ok(value) => arrivals.push((std::mem::take(&mut self.state), value)),
                Err(Exit::Left) => {}
                Err(failure) => return Err(failure),
            }
        }
        self.join(arrivals)
    }

    fn for_each(
        &mut self,
        left: &'a ForStatementLeft<'a>,
        items: Vec<Value<'a>>,
        body: &'a Statement<'a>,
    ) -> Run<Value<'a>> {
        self.target(Jump::Break, |this| {
            items.into_iter().try_fold(Value::Undefined, |_, item| {
                this.within(Scope::inside(&this.scope), |this| {
                    match left {
                        ForStatementLeft::VariableDeclaration(variables) => {
                            this.declare_lexical(variables);
                            variables
                                .declarations
                                .iter()
                                .try_for_each(|one| this.bind(&one.id, item.clone()))?;
                        }
                        _ => {
                            let place =
                                this.place(left.to_assignment_target().as_simple_assignment_target())?;
                            this.store(&place, item)?;
                        }
                    }
                    this.target(Jump::Continue, |this| this.statement(body))
                })
            })
        })
    }

    fn repeat(&mut self, parts: &Loop<'a>, tests_first: bool) -> Run<Value<'a>> {
        self.target(Jump::Break, |this| {
            let mut uncertain = 0;
            for round in 0..MAX_ROUNDS {
                let path = this.state.path.clone();
                if round > 0 || tests_first {
                    this.leave_unless(parts.test)?;
                }
                if uncertain == EXACT_ROUNDS {
                    return this.last_round(parts);
                }
                this.round(parts)?;
                // A loop over constants may return early any number of times, and still ends.
                let is_open =
                    parts.test.is_none_or(|test| test.is_literal()) || this.is_open(parts, &path)?;
                uncertain += usize::from(this.state.path != path && is_open);
            }
            this.refuse("a loop of more than 100000 rounds")
        })
    }

    /// Whether the loop's test depends on the input. The state stays as it is.
    fn is_open(&mut self, parts: &Loop<'a>, path: &[Term]) -> Run<bool> {
        let Some(test) = parts.test.filter(|_| self.state.path != path) else { return Ok(false) };
        let state = self.state.clone();
        let test = self.condition(test);
        self.state = state;
        match test {
            Ok(Term::TRUE | Term::FALSE) | Err(Exit::Left) => Ok(false),
            other => other.map(|_| true),
        }
    }

    fn leave_unless(&mut self, test: Option<&'a Expression<'a>>) -> Run<Value<'a>> {
        let test = test.map_or(Ok(Term::TRUE), |test| self.condition(test))?;
        self.branch(
            test,
            |this, holds| if holds { Ok(Value::Undefined) } else { this.jump(Jump::Break, Value::Undefined) },
        )
    }

    fn round(&mut self, parts: &Loop<'a>) -> Run<()> {
        self.target(Jump::Continue, |this| this.statement(parts.body))?;
        // A closure keeps the variables of its own round.
        if parts.update.is_some() {
            let (names, next) = (
                self.scope.names.borrow().clone(),
                Scope::inside(self.scope.parent.as_ref().unwrap_or(&self.scope)),
            );
            let mut names: Vec<_> = names.into_iter().collect();
            names.sort_unstable();
            for (name, cell) in names {
                let copy = self.new_cell(self.read(cell));
                next.names.borrow_mut().insert(name, copy);
            }
            self.scope = next;
        }
        parts.update.iter().try_for_each(|update| self.expression(update).map(drop))
    }

    /// Stands for all further rounds: the strings that the loop writes take any value, and it runs once more.
    fn last_round(&mut self, parts: &Loop<'a>) -> Run<Value<'a>> {
        const REFUSED: &str = "a loop that depends on the input, and changes more than strings,";
        let effects = Effects::of(|effects| {
            effects.visit_statement(parts.body);
            parts.test.into_iter().chain(parts.update).for_each(|part| effects.visit_expression(part));
        });
        let mut cells: Vec<_> =
            self.writes(effects.uses, Vec::new(), false).into_iter().map(|write| write.0).collect();
        cells.extend(effects.declared.iter().filter_map(|name| self.scope.find(name)));
        let (reached, mut fixed) = (self.builder.terms.and(&self.state.path), self.state.clone());
        for &cell in &cells {
            let Value::Str(_) = self.read(cell) else { return self.refuse(REFUSED) };
            let reason = "a loop that may need more than two rounds";
            let any = self.builder.unknown_string(reached, &[], CharSet::range(0, 0xFFFF), reason);
            self.write(cell, Value::Str(any));
            fixed.heap[cell] = None;
        }
        self.builder.place_approximations(self.file.line(self.span.start as usize));
        self.round(parts)?;
        self.leave_unless(parts.test)?;
        // The next round would start from a state that this one has covered.
        if self.has_changed(&fixed) || cells.iter().any(|&cell| !matches!(self.read(cell), Value::Str(_))) {
            return self.refuse(REFUSED);
        }
        self.throw()
    }
}
