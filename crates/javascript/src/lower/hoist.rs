//! The names that a function or a block declares before its code runs.

use engine::ir::{Expr, Node};
use oxc_ast::ast::{
    Declaration, ExportDefaultDeclarationKind, ForStatementInit, ForStatementLeft, Function, Statement,
    VariableDeclaration,
};

use super::{BindingKind, Lowerer, at};

fn names_of<'a>(declaration: &'a VariableDeclaration) -> impl Iterator<Item = (&'a str, u32)> {
    let declarators = declaration.declarations.iter().filter(|_| !declaration.declare);
    declarators.flat_map(|one| {
        one.id.get_binding_identifiers().into_iter().map(|id| (id.name.as_str(), one.span.end))
    })
}

fn declaration_of<'a, 'b>(statement: &'b Statement<'a>) -> Option<&'b Declaration<'a>> {
    match statement {
        Statement::ExportDeclaration(export) => Some(&export.declaration),
        Statement::LabeledStatement(labelled) => declaration_of(&labelled.body),
        other => other.as_declaration(),
    }
}

fn function_of<'a, 'b>(statement: &'b Statement<'a>) -> Option<&'b Function<'a>> {
    let function = match (statement, declaration_of(statement)) {
        (_, Some(Declaration::FunctionDeclaration(function))) => function,
        (Statement::ExportDefaultDeclaration(export), _)
            if let ExportDefaultDeclarationKind::FunctionDeclaration(function) = &export.declaration =>
        {
            function
        }
        _ => return None,
    };
    function.body.is_some().then_some(function)
}

fn function_name<'a>(function: &'a Function) -> &'a str {
    function.id.as_ref().map_or("%default", |id| id.name.as_str())
}

pub(super) fn lexical_names<'a>(declaration: &'a VariableDeclaration) -> Vec<(&'a str, BindingKind)> {
    let kind = |end| {
        if declaration.kind == oxc_ast::ast::VariableDeclarationKind::Let {
            BindingKind::Let(end)
        } else {
            BindingKind::Const
        }
    };
    names_of(declaration)
        .filter(|_| !declaration.kind.is_var())
        .map(|(name, end)| (name, kind(end)))
        .collect()
}

/// The names that a statement binds in its block, other than functions.
fn lexical_of<'a>(statement: &'a Statement) -> Vec<(&'a str, BindingKind)> {
    let class = match (statement, declaration_of(statement)) {
        (_, Some(Declaration::VariableDeclaration(declaration))) => return lexical_names(declaration),
        (_, Some(Declaration::TSImportEqualsDeclaration(import))) => {
            return vec![(import.id.name.as_str(), BindingKind::Const)];
        }
        (_, Some(Declaration::ClassDeclaration(class))) => class,
        (Statement::ExportDefaultDeclaration(export), _)
            if let ExportDefaultDeclarationKind::ClassDeclaration(class) = &export.declaration =>
        {
            class
        }
        _ => return Vec::new(),
    };
    class
        .id
        .iter()
        .filter(|_| !class.declare)
        .map(|id| (id.name.as_str(), BindingKind::Let(class.span.end)))
        .collect()
}

/// Finds the `var`s of a function, and the functions in its blocks that sloppy code makes `var`s too.
#[derive(Default)]
struct Vars<'a> {
    names: Vec<&'a str>,
    promoted: Vec<(&'a str, u32)>,
    /// The lexical names around the statement at hand.
    blocking: Vec<&'a str>,
}

impl<'a> Vars<'a> {
    fn block<'b: 'a>(&mut self, statements: impl Iterator<Item = &'a Statement<'b>> + Clone, is_top: bool) {
        let outer = self.blocking.len();
        self.blocking.extend(statements.clone().flat_map(lexical_of).map(|entry| entry.0));
        let functions: Vec<&Function> =
            statements.clone().filter_map(function_of).filter(|_| !is_top).collect();
        let plain = functions.iter().filter(|function| !function.generator && !function.r#async);
        let free = plain
            .map(|function| (function_name(function), function.span.start))
            .filter(|entry| !self.blocking.contains(&entry.0));
        self.promoted.extend(free.collect::<Vec<_>>());
        self.blocking.extend(functions.into_iter().map(function_name));
        statements.for_each(|statement| self.statement(statement));
        self.blocking.truncate(outer);
    }

    fn body(&mut self, head: Option<&'a VariableDeclaration>, body: &'a Statement) {
        let outer = self.blocking.len();
        if let Some(head) = head {
            if head.kind.is_var() { &mut self.names } else { &mut self.blocking }
                .extend(names_of(head).map(|entry| entry.0));
        }
        self.block([body].into_iter(), false);
        self.blocking.truncate(outer);
    }

    fn statement(&mut self, statement: &'a Statement) {
        let head = |left: &'a ForStatementLeft| {
            if let ForStatementLeft::VariableDeclaration(head) = left { Some(&**head) } else { None }
        };
        match (statement, declaration_of(statement)) {
            (_, Some(Declaration::VariableDeclaration(declaration))) if declaration.kind.is_var() => {
                self.names.extend(names_of(declaration).map(|entry| entry.0));
            }
            (_, Some(Declaration::TSEnumDeclaration(declaration))) if !declaration.declare => {
                self.names.push(declaration.id.name.as_str())
            }
            (_, Some(Declaration::TSNamespaceDeclaration(declaration))) if !declaration.declare => {
                self.names.push(declaration.id.name.as_str())
            }
            (Statement::BlockStatement(block), _) => self.block(block.body.iter(), false),
            (Statement::IfStatement(choice), _) => [&choice.consequent]
                .into_iter()
                .chain(&choice.alternate)
                .for_each(|branch| self.body(None, branch)),
            (Statement::WhileStatement(repeated), _) => self.body(None, &repeated.body),
            (Statement::DoWhileStatement(repeated), _) => self.body(None, &repeated.body),
            (Statement::ForStatement(repeated), _) => {
                let head = if let Some(ForStatementInit::VariableDeclaration(head)) = &repeated.init {
                    Some(&**head)
                } else {
                    None
                };
                self.body(head, &repeated.body);
            }
            (Statement::ForInStatement(repeated), _) => self.body(head(&repeated.left), &repeated.body),
            (Statement::ForOfStatement(repeated), _) => self.body(head(&repeated.left), &repeated.body),
            (Statement::LabeledStatement(labelled), _) => self.statement(&labelled.body),
            (Statement::WithStatement(with), _) => self.body(None, &with.body),
            (Statement::SwitchStatement(switch), _) => {
                self.block(switch.cases.iter().flat_map(|case| case.consequent.iter()), false)
            }
            (Statement::TryStatement(attempt), _) => {
                let blocks = [
                    Some(&attempt.block),
                    attempt.handler.as_ref().map(|handler| &handler.body),
                    attempt.finalizer.as_ref(),
                ];
                blocks.into_iter().flatten().for_each(|block| self.block(block.body.iter(), false));
            }
            // No other statement holds a statement or declares a `var`.
            _ => {}
        }
    }
}

impl Lowerer {
    /// Declares the `var`s of a function's `statements` in the innermost scope, and gives them their
    /// first values. With `is_apart`, the `parameters` are in the scope around it.
    pub(super) fn declare_vars(
        &mut self,
        statements: &[Statement],
        parameters: &[String],
        is_apart: bool,
    ) -> Vec<Node> {
        let mut vars = Vars::default();
        vars.block(statements.iter(), true);
        vars.promoted
            .retain(|entry| !self.function().is_strict && !parameters.iter().any(|name| name == entry.0));
        let (level, span, mut nodes) =
            (self.scopes.depth() - 1, statements.first().map(at).unwrap_or_default(), Vec::new());
        (self.function().vars, self.function().promoted) =
            (level, vars.promoted.iter().map(|entry| entry.1).collect());
        // A class comes before a namespace that adds to it, and is no `var`.
        for (name, kind) in statements.iter().flat_map(lexical_of) {
            self.declare(name, kind);
        }
        for name in vars.names.into_iter().chain(vars.promoted.into_iter().map(|entry| entry.0)) {
            if self.scopes.find_at(level, name).is_none() {
                let is_given = is_apart && (parameters.iter().any(|own| own == name) || name == "arguments");
                let value = if is_given { self.read_name(span, name) } else { span.undefined() };
                nodes.push(span.set(&self.declare(name, BindingKind::Var), value));
            }
        }
        nodes
    }

    /// Declares what the `statements` bind in the innermost scope.
    pub(super) fn declare_block<'a, 'b: 'a>(&mut self, statements: impl Iterator<Item = &'a Statement<'b>>) {
        for statement in statements {
            let function = function_of(statement).map(|function| (function_name(function), BindingKind::Var));
            for (name, kind) in lexical_of(statement).into_iter().chain(function) {
                self.declare(name, kind);
            }
        }
    }

    /// A jump to a case can pass over a declaration, so every use of its name is tested.
    pub(super) fn declare_cases<'a, 'b: 'a>(&mut self, statements: impl Iterator<Item = &'a Statement<'b>>) {
        for statement in statements {
            let function = function_of(statement).map(|function| (function_name(function), BindingKind::Var));
            for (name, kind) in lexical_of(statement).into_iter().chain(function) {
                self.declare(
                    name,
                    if let BindingKind::Let(_) = kind { BindingKind::Let(u32::MAX) } else { kind },
                );
            }
        }
    }

    /// Makes the functions that the `statements` declare.
    pub(super) fn hoisted<'a, 'b: 'a>(
        &mut self,
        statements: impl Iterator<Item = &'a Statement<'b>>,
    ) -> Vec<Node> {
        let hoist = |function: &Function| {
            let (span, name) = (at(function), function_name(function));
            let value = self.plain_function(function, name.trim_start_matches('%'));
            let set = if matches!(self.find(name), Some((_, BindingKind::Mirrored(_), _))) {
                self.assign_name(span, name, value)
            } else {
                self.initialise(span, name, value)
            };
            span.node(Expr::Statement(Box::new(set)))
        };
        statements.filter_map(function_of).map(hoist).collect()
    }

    /// Where a function in a block of sloppy code is declared, the `var` of its name gets it too.
    pub(super) fn promote(&mut self, function: &Function) -> Node {
        let (span, name, level) = (at(function), function_name(function), self.function().vars);
        match self.scopes.find_at(level, name).map(|found| found.0) {
            Some(var) if self.function().promoted.contains(&span.start) => {
                span.set(&var, self.read_name(span, name))
            }
            _ => span.undefined(),
        }
    }
}
