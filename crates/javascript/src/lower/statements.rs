//! Statements and declarations.

use std::rc::Rc;

use engine::ir::{Expr, Label, Node, Span};
use oxc_ast::ast::{
    Declaration, Expression, ForStatement, ForStatementInit, ForStatementLeft, Statement, SwitchStatement,
    TryStatement, VariableDeclaration, VariableDeclarationKind,
};

use super::hoist::lexical_names;
use super::patterns::Binder;
use super::{BindingKind, Breakable, Lowerer, at};
use crate::runtime::primitives as op;

impl Lowerer {
    /// The statements of a block whose scope is the innermost one.
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Vec<Node> {
        self.declare_block(statements.iter());
        let mut nodes = self.hoisted(statements.iter());
        nodes.extend(statements.iter().map(|statement| self.guarded(statement)));
        nodes
    }

    pub(super) fn guarded(&mut self, statement: &Statement) -> Node {
        at(statement).node(Expr::Statement(Box::new(self.statement(statement, Vec::new()))))
    }

    fn block(&mut self, span: Span, statements: &[Statement]) -> Node {
        self.scoped(span, |this| this.statements(statements))
    }

    /// The body of an `if` or a loop, which sloppy code lets be a function.
    fn branch(&mut self, statement: &Statement) -> Node {
        match statement {
            Statement::FunctionDeclaration(_) => self.block(at(statement), std::slice::from_ref(statement)),
            _ => self.statement(statement, Vec::new()),
        }
    }

    fn statement(&mut self, statement: &Statement, mut names: Vec<String>) -> Node {
        let span = at(statement);
        match statement {
            Statement::LabeledStatement(labelled) => {
                names.push(labelled.label.name.to_string());
                if labelled.body.is_iteration_statement()
                    || matches!(labelled.body, Statement::LabeledStatement(_))
                {
                    return self.statement(&labelled.body, names);
                }
                self.breakable(span, names, false, None, |this| this.statement(&labelled.body, Vec::new()))
            }
            Statement::BlockStatement(block) => self.block(span, &block.body),
            Statement::EmptyStatement(_) | Statement::DebuggerStatement(_) => span.undefined(),
            Statement::ExpressionStatement(statement) => self.expression(&statement.expression),
            Statement::IfStatement(choice) => {
                let (test, then) = (self.expression(&choice.test), self.branch(&choice.consequent));
                span.branch(
                    test,
                    then,
                    choice.alternate.as_ref().map_or(span.undefined(), |other| self.branch(other)),
                )
            }
            Statement::BreakStatement(jump) => {
                self.leave(span, jump.label.as_ref().map(|label| label.name.as_str()), false)
            }
            Statement::ContinueStatement(jump) => {
                self.leave(span, jump.label.as_ref().map(|label| label.name.as_str()), true)
            }
            Statement::ReturnStatement(result) => {
                let value = result.argument.as_ref().map_or(span.undefined(), |value| self.returned(value));
                span.exit(self.function().end, value)
            }
            Statement::ThrowStatement(thrown) => {
                span.node(Expr::Throw(Box::new(self.expression(&thrown.argument))))
            }
            Statement::TryStatement(attempt) => self.attempt(attempt),
            Statement::SwitchStatement(switch) => self.switch(switch),
            Statement::WhileStatement(repeated) => self.looping(span, names, |this, next| {
                let (test, body) = (this.loop_test(Some(&repeated.test)), this.branch(&repeated.body));
                span.node(Expr::Loop(test, Box::new(span.block(next, body))))
            }),
            Statement::DoWhileStatement(repeated) => self.looping(span, names, |this, next| {
                let (body, test) =
                    (span.block(next, this.branch(&repeated.body)), this.expression(&repeated.test));
                let round =
                    span.sequence([body, span.branch(test, span.undefined(), this.leave(span, None, false))]);
                span.node(Expr::Loop(None, Box::new(round)))
            }),
            Statement::ForStatement(repeated) => {
                self.looping(span, names, |this, next| this.counting(repeated, next))
            }
            Statement::ForInStatement(repeated) => self.looping(span, names, |this, next| {
                let source = span.apply(op::KEYS_IN, [this.source_of_loop(&repeated.left, &repeated.right)]);
                this.each(span, &repeated.left, source, &repeated.body, next)
            }),
            Statement::ForOfStatement(repeated) => self.looping(span, names, |this, next| {
                let source = this.source_of_loop(&repeated.left, &repeated.right);
                let source = if repeated.r#await {
                    Self::unsupported(span, "`for await`", vec![source])
                } else {
                    source
                };
                this.each(span, &repeated.left, source, &repeated.body, next)
            }),
            Statement::WithStatement(_) => span.refuse("`with` is not supported"),
            oxc_ast::match_declaration!(Statement) => self.declaration(statement.to_declaration()),
            oxc_ast::match_module_declaration!(Statement) => {
                self.module_declaration(statement.to_module_declaration())
            }
        }
    }

    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Node {
        let span = at(declaration);
        match declaration {
            _ if declaration.declare() => span.undefined(),
            Declaration::VariableDeclaration(variables) => self.variables(variables),
            Declaration::FunctionDeclaration(function) => self.promote(function),
            Declaration::ClassDeclaration(class) => {
                let name = class.id.as_ref().map_or("", |id| id.name.as_str());
                let value = self.class(class, name);
                self.initialise(span, name, value)
            }
            Declaration::TSEnumDeclaration(declaration) => self.enumeration(declaration),
            Declaration::TSNamespaceDeclaration(declaration) => self.namespace(declaration),
            Declaration::TSImportEqualsDeclaration(import) => self.import_equals(import),
            Declaration::TSTypeAliasDeclaration(_)
            | Declaration::TSInterfaceDeclaration(_)
            | Declaration::TSExternalModuleDeclaration(_)
            | Declaration::TSGlobalDeclaration(_) => span.undefined(),
        }
    }

    fn variables(&mut self, declaration: &VariableDeclaration) -> Node {
        let binder = match declaration.kind {
            VariableDeclarationKind::Var => Binder::Assign,
            VariableDeclarationKind::Let | VariableDeclarationKind::Const => Binder::Initialise,
            VariableDeclarationKind::Using | VariableDeclarationKind::AwaitUsing => {
                return at(declaration).refuse("`using` is not supported");
            }
        };
        let mut nodes = Vec::new();
        for declarator in &declaration.declarations {
            let (span, name) = (at(declarator), declarator.id.get_identifier_name());
            let value = match &declarator.init {
                Some(value) => self.named(value, name.as_ref().map_or("", |name| name.as_str())),
                None if binder == Binder::Assign => continue,
                None => span.undefined(),
            };
            nodes.push(span.node(Expr::Statement(Box::new(self.bind(&declarator.id, value, binder)))));
        }
        at(declaration).sequence(nodes)
    }

    fn breakable(
        &mut self,
        span: Span,
        names: Vec<String>,
        is_default: bool,
        next: Option<Label>,
        body: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let end = self.scopes.label();
        self.function().breakables.push(Breakable { names, is_default, end, next });
        let body = body(self);
        self.function().breakables.pop();
        span.block(end, body)
    }

    /// `body` gets the label that `continue` leaves.
    fn looping(
        &mut self,
        span: Span,
        names: Vec<String>,
        body: impl FnOnce(&mut Self, Label) -> Node,
    ) -> Node {
        let next = self.scopes.label();
        self.breakable(span, names, true, Some(next), |this| body(this, next))
    }

    fn leave(&mut self, span: Span, name: Option<&str>, goes_on: bool) -> Node {
        let is_meant = |own: &&Breakable| match name {
            Some(name) => own.names.iter().any(|own| own == name),
            None => own.is_default && (own.next.is_some() || !goes_on),
        };
        let label = self
            .function()
            .breakables
            .iter()
            .rfind(is_meant)
            .and_then(|own| if goes_on { own.next } else { Some(own.end) });
        label.map_or_else(
            || span.refuse("syntax error: this jump has no target"),
            |label| span.exit(label, span.undefined()),
        )
    }

    /// A test that is always true counts no rounds.
    fn loop_test(&mut self, test: Option<&Expression>) -> Option<Box<Node>> {
        let is_true = |test: &&Expression| matches!(self.source(at(*test)), "true" | "1" | "!0");
        test.filter(|test| !is_true(test)).map(|test| Box::new(self.expression(test)))
    }

    fn counting(&mut self, repeated: &ForStatement, next: Label) -> Node {
        let span = at(repeated);
        let lets = if let Some(ForStatementInit::VariableDeclaration(head)) = &repeated.init {
            lexical_names(head)
        } else {
            Vec::new()
        };
        let has_functions = ["=>", "function", "class", "}}", "} }", "get "]
            .iter()
            .any(|sign| self.source(span).contains(sign));
        let is_per_round = has_functions && lets.iter().any(|entry| entry.1 != BindingKind::Const);
        self.scoped(span, |this| {
            let outer: Vec<_> = lets.iter().map(|(name, kind)| this.declare(name, kind.clone())).collect();
            let start = match &repeated.init {
                Some(ForStatementInit::VariableDeclaration(head)) => this.variables(head),
                Some(other) => this.expression(other.to_expression()),
                None => span.undefined(),
            };
            let parts = |this: &mut Self| {
                let (test, body) =
                    (this.loop_test(repeated.test.as_ref()), span.block(next, this.branch(&repeated.body)));
                let update =
                    repeated.update.as_ref().map_or(span.undefined(), |update| this.expression(update));
                let is_captured = lets.iter().any(|entry| {
                    entry.1 != BindingKind::Const
                        && this.scopes.find(entry.0).is_some_and(|found| found.1.is_captured.get())
                });
                (test, body, update, is_captured)
            };
            if !is_per_round {
                let (test, body, update, is_captured) = parts(this);
                let whole = span.node(Expr::Loop(test, Box::new(span.sequence([body, update]))));
                return vec![
                    start,
                    if is_captured {
                        span.refuse("this capture of a loop's variable is not supported")
                    } else {
                        whole
                    },
                ];
            }
            // Each round has its own copies, and steps them before its test.
            let carriers: Vec<_> = outer.iter().map(|var| this.keep(span.get(var))).collect();
            let (is_later, first) = this.keep(span.bool(false));
            let round = this.scoped(span, |this| {
                let own: Vec<_> = lets.iter().map(|(name, kind)| this.declare(name, kind.clone())).collect();
                let mut nodes: Vec<Node> = own
                    .iter()
                    .zip(&carriers)
                    .map(|(var, carrier)| span.set(var, span.get(&carrier.0)))
                    .collect();
                let (test, body, update, _) = parts(this);
                nodes.extend([
                    span.branch(span.get(&is_later), update, span.undefined()),
                    span.set(&is_later, span.bool(true)),
                ]);
                nodes.extend(
                    test.map(|test| span.branch(*test, span.undefined(), this.leave(span, None, false))),
                );
                nodes.push(body);
                nodes.extend(
                    own.iter().zip(&carriers).map(|(var, carrier)| span.set(&carrier.0, span.get(var))),
                );
                nodes
            });
            let copies = carriers.into_iter().map(|carrier| carrier.1);
            [start]
                .into_iter()
                .chain(copies)
                .chain([first, span.node(Expr::Loop(None, Box::new(round)))])
                .collect()
        })
    }

    /// The loop's own names are in scope there, and have no value.
    fn source_of_loop(&mut self, left: &ForStatementLeft, source: &Expression) -> Node {
        let ForStatementLeft::VariableDeclaration(head) = left else { return self.expression(source) };
        let (text, span) = (self.source(at(source)), at(source));
        let hidden: Vec<_> = lexical_names(head).into_iter().filter(|entry| text.contains(entry.0)).collect();
        if head.declarations.iter().any(|declarator| declarator.init.is_some()) {
            return span.refuse("a first value for the variable of this loop is not supported");
        }
        self.scoped(span, |this| {
            hidden.into_iter().for_each(|(name, kind)| _ = this.declare(name, kind));
            vec![this.expression(source)]
        })
    }

    fn each(
        &mut self,
        span: Span,
        left: &ForStatementLeft,
        source: Node,
        body: &Statement,
        next: Label,
    ) -> Node {
        let item = self.scopes.temporary();
        let round = self.scoped(span, |this| {
            let binding = match left {
                ForStatementLeft::VariableDeclaration(head) => {
                    lexical_names(head).into_iter().for_each(|(name, kind)| _ = this.declare(name, kind));
                    match (head.kind, &head.declarations[..]) {
                        (VariableDeclarationKind::Var, [only]) => {
                            this.bind(&only.id, span.get(&item), Binder::Assign)
                        }
                        (VariableDeclarationKind::Let | VariableDeclarationKind::Const, [only]) => {
                            this.bind(&only.id, span.get(&item), Binder::Initialise)
                        }
                        _ => span.refuse("this declaration is not supported"),
                    }
                }
                other => this.assign(other.to_assignment_target(), span.get(&item)),
            };
            vec![binding, span.block(next, this.branch(body))]
        });
        span.node(Expr::Each(Box::new(source), item, Rc::new(round)))
    }

    /// Each case ends a block, so that its code follows that of the case before.
    fn switch(&mut self, switch: &SwitchStatement) -> Node {
        let (span, subject) = (at(switch), self.expression(&switch.discriminant));
        let (subject, keep) = self.keep(subject);
        let all = || switch.cases.iter().flat_map(|case| case.consequent.iter());
        let whole = self.breakable(span, Vec::new(), true, None, |this| {
            this.scoped(span, |this| {
                this.declare_cases(all());
                let (mut nodes, labels) =
                    (this.hoisted(all()), Vec::from_iter(switch.cases.iter().map(|_| this.scopes.label())));
                let mut otherwise = this.leave(span, None, false);
                for (case, &label) in switch.cases.iter().zip(&labels) {
                    let (span, enter) = (at(case), at(case).exit(label, span.undefined()));
                    match &case.test {
                        Some(test) => {
                            let is_it =
                                span.apply(op::STRICTLY_EQUAL, [span.get(&subject), this.expression(test)]);
                            nodes.push(span.branch(is_it, enter, span.undefined()));
                        }
                        None => otherwise = enter,
                    }
                }
                nodes.push(otherwise);
                for (case, label) in switch.cases.iter().zip(labels) {
                    nodes = vec![span.block(label, span.sequence(nodes))];
                    nodes.extend(case.consequent.iter().map(|statement| this.guarded(statement)));
                }
                nodes
            })
        });
        span.sequence([keep, whole])
    }

    fn attempt(&mut self, attempt: &TryStatement) -> Node {
        let span = at(attempt);
        self.function().open_tries += 1;
        let mut whole = self.block(span, &attempt.block.body);
        if let Some(handler) = &attempt.handler {
            let error = self.scopes.temporary();
            let handler = self.scoped(span, |this| {
                let mut nodes = Vec::new();
                if let Some(parameter) = &handler.param {
                    parameter
                        .pattern
                        .get_binding_identifiers()
                        .iter()
                        .for_each(|id| _ = this.declare(&id.name, BindingKind::Var));
                    nodes.push(this.bind(&parameter.pattern, span.get(&error), Binder::Initialise));
                }
                nodes.push(this.block(span, &handler.body.body));
                nodes
            });
            whole = span.node(Expr::Try(Box::new([whole, handler]), error));
        }
        self.function().open_tries -= 1;
        match &attempt.finalizer {
            Some(cleanup) => span.node(Expr::Finally(Box::new([whole, self.block(span, &cleanup.body)]))),
            None => whole,
        }
    }
}
