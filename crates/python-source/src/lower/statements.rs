//! Statements.

use engine::ir::{Constant, Expr, Node, Span, Var};
use ruff_python_ast::{self as ast, Stmt};

use super::expressions::operator_name;
use super::{Lowering, apply, none, span, text, unsupported};
use crate::syntax::Definition;
use crate::types::STRUCTURAL;

fn throw(error: Node) -> Node {
    error.span.node(Expr::Throw(Box::new(error)))
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, at: Span, body: &[Stmt]) -> Node {
        let is_idle = |it: &&Stmt| it.as_expr_stmt().is_some_and(|it| it.value.is_string_literal_expr());
        let statements = body
            .iter()
            .filter(|it| !is_idle(it))
            .map(|it| span(it).node(Expr::Statement(Box::new(self.statement(it)))));
        at.sequence(statements.collect::<Vec<_>>())
    }

    fn statement(&mut self, statement: &Stmt) -> Node {
        let at = span(statement);
        match statement {
            Stmt::FunctionDef(it) => {
                let function =
                    self.decorated(&it.decorator_list, |this| this.function(at, Definition::Function(it)));
                self.bind(at, &it.name, function)
            }
            Stmt::ClassDef(it) => {
                let class = self.decorated(&it.decorator_list, |this| this.class(it));
                self.bind(at, &it.name, class)
            }
            Stmt::Return(it) => match self.flow.end {
                Some(end) => at.exit(end, self.optional(at, it.value.as_deref())),
                None => unsupported(at, "`return` outside a function"),
            },
            Stmt::Delete(it) => at.sequence(it.targets.iter().map(|it| self.delete(it)).collect::<Vec<_>>()),
            Stmt::TypeAlias(it) => {
                self.assign(&it.name, apply(at, "unsupported", [text(at, "a type alias")]))
            }
            Stmt::Assign(it) => match (&it.targets[..], self.expr(&it.value)) {
                ([target], value) => self.assign(target, value),
                (targets, value) => self.with_value(value, |this, var| {
                    at.sequence(targets.iter().map(|it| this.assign(it, at.get(var))).collect::<Vec<_>>())
                }),
            },
            Stmt::AugAssign(it) => self.update(at, it),
            Stmt::AnnAssign(it) => self.annotated(at, it),
            Stmt::For(it) if it.is_async => unsupported(at, "`async for`"),
            Stmt::For(it) => {
                let source = self.expr(&it.iter);
                self.repeated(at, &it.orelse, |this| {
                    this.each(source, &it.target, |this| this.round(at, &it.body))
                })
            }
            Stmt::While(it) => {
                let is_endless = it.test.as_boolean_literal_expr().is_some_and(|it| it.value);
                let test = (!is_endless).then(|| Box::new(self.test(&it.test)));
                self.repeated(at, &it.orelse, |this| {
                    let rounds = at.node(Expr::Loop(test, Box::new(this.round(at, &it.body))));
                    this.scanned(it, rounds)
                })
            }
            Stmt::If(it) => {
                let mut clauses = vec![(Some(self.test(&it.test)), self.block(at, &it.body))];
                for clause in &it.elif_else_clauses {
                    clauses.push((
                        clause.test.as_ref().map(|test| self.test(test)),
                        self.block(at, &clause.body),
                    ));
                }
                clauses.into_iter().rfold(at.undefined(), |rest, (test, body)| match test {
                    Some(test) => at.branch(test, body, rest),
                    None => body,
                })
            }
            Stmt::With(it) if it.is_async => unsupported(at, "`async with`"),
            Stmt::With(it) => self.with(at, &it.items, &it.body),
            Stmt::Match(it) => self.cases(at, it),
            Stmt::Raise(it) => self.raise(at, it),
            Stmt::Try(it) if it.is_star => unsupported(at, "`except*`"),
            Stmt::Try(it) if it.finalbody.is_empty() => self.attempt(at, it),
            Stmt::Try(it) => {
                let body = self.attempt(at, it);
                // What a bare `raise` means here depends on how the body has ended.
                let handled = std::mem::take(&mut self.flow.handled);
                let cleanup = self.block(at, &it.finalbody);
                self.flow.handled = handled;
                at.node(Expr::Finally(Box::new([body, cleanup])))
            }
            Stmt::Assert(it) => {
                let test = self.test(&it.test);
                let message: Vec<Node> = it.msg.iter().map(|message| self.expr(message)).collect();
                let error = at.call(apply(at, "helper", [text(at, "AssertionError")]), message);
                at.branch(test, at.undefined(), throw(error))
            }
            Stmt::Import(it) => at.sequence(it.names.iter().map(|it| self.import(it)).collect::<Vec<_>>()),
            Stmt::ImportFrom(it) => self.import_from(at, it),
            Stmt::Global(_) | Stmt::Nonlocal(_) | Stmt::Pass(_) => at.undefined(),
            Stmt::Expr(it) => self.expr(&it.value),
            Stmt::Break(_) | Stmt::Continue(_) => match self.flow.loops.last() {
                Some(&(end, next)) => {
                    at.exit(if statement.is_break_stmt() { end } else { next }, at.undefined())
                }
                None => unsupported(at, "a jump outside a loop"),
            },
            Stmt::IpyEscapeCommand(_) => unsupported(at, "a command of IPython"),
        }
    }

    fn repeated(&mut self, at: Span, otherwise: &[Stmt], make: impl FnOnce(&mut Self) -> Node) -> Node {
        let labels = (self.scopes.label(), self.scopes.label());
        self.flow.loops.push(labels);
        let rounds = make(self);
        self.flow.loops.pop();
        at.block(labels.0, at.sequence([rounds, self.block(at, otherwise)]))
    }

    fn round(&mut self, at: Span, body: &[Stmt]) -> Node {
        let next = self.flow.loops.last().expect("a loop is open").1;
        at.block(next, at.sequence([self.block(at, body), at.undefined()]))
    }

    fn delete(&mut self, target: &ast::Expr) -> Node {
        use ast::Expr as E;
        let at = span(target);
        match target {
            E::Name(it) => {
                at.sequence([self.load(at, &it.id), self.bind(at, &it.id, at.constant(Constant::Absent))])
            }
            E::Attribute(it) => at.store(
                self.expr(&it.value),
                text(at, &self.mangled(&it.attr)),
                at.constant(Constant::Absent),
            ),
            E::Subscript(it) => apply(at, "delete_item", [self.expr(&it.value), self.expr(&it.slice)]),
            E::Tuple(ast::ExprTuple { elts, .. }) | E::List(ast::ExprList { elts, .. }) => {
                at.sequence(elts.iter().map(|it| self.delete(it)).collect::<Vec<_>>())
            }
            _ => unsupported(at, "this target"),
        }
    }

    fn update(&mut self, at: Span, update: &ast::StmtAugAssign) -> Node {
        let updated = |this: &mut Self, old: Node| {
            apply(at, "update", [text(at, operator_name(update.op)), old, this.expr(&update.value)])
        };
        match &*update.target {
            ast::Expr::Name(name) => {
                let old = self.load(at, &name.id);
                let new = updated(self, old);
                self.bind(at, &name.id, new)
            }
            ast::Expr::Attribute(it) if !STRUCTURAL.contains(&it.attr.as_str()) => {
                let (object, name) = (self.expr(&it.value), text(at, &self.mangled(&it.attr)));
                self.with_value(object, |this, object| {
                    let new = updated(this, apply(at, "attribute", [at.get(object), name.clone()]));
                    at.store(at.get(object), name, new)
                })
            }
            ast::Expr::Subscript(it) => {
                let (object, key) = (self.expr(&it.value), self.expr(&it.slice));
                self.with_value(object, |this, object| {
                    this.with_value(key, |this, key| {
                        let new = updated(this, apply(at, "item", [at.get(object), at.get(key)]));
                        apply(at, "set_item", [at.get(object), at.get(key), new])
                    })
                })
            }
            _ => unsupported(at, "this target"),
        }
    }

    /// Annotations are not evaluated. A class keeps their text.
    fn annotated(&mut self, at: Span, it: &ast::StmtAnnAssign) -> Node {
        let mut steps = Vec::new();
        if let Some(value) = &it.value {
            let value = self.expr(value);
            steps.push(self.assign(&it.target, value));
        }
        if let ast::Expr::Name(name) = &*it.target
            && self.namespaces.last().is_some_and(|it| it.is_class)
        {
            let (name, written) = (self.mangled(&name.id), self.quoted(&*it.annotation));
            steps.push(apply(
                at,
                "annotate",
                [self.load(at, "__class__"), text(at, &name), text(at, written)],
            ));
        }
        at.sequence(steps)
    }

    fn raise(&mut self, at: Span, raise: &ast::StmtRaise) -> Node {
        match (raise.exc.as_deref(), self.flow.handled.last()) {
            (None, Some(handled)) => throw(at.get(handled)),
            (None, None) => unsupported(at, "a bare `raise` outside a handler"),
            // A model's errors have no message, since the runtime's own are not known.
            (Some(ast::Expr::Name(class)), _) if self.is_model() => apply(at, "fail", [text(at, &class.id)]),
            (Some(error), _) => {
                let operands = [self.expr(error), self.optional(at, raise.cause.as_deref())];
                throw(apply(at, "raised", operands))
            }
        }
    }

    fn attempt(&mut self, at: Span, attempt: &ast::StmtTry) -> Node {
        let body = self.block(at, &attempt.body);
        if attempt.handlers.is_empty() {
            return body;
        }
        let end = self.scopes.label();
        let guarded = self.with_variable(at, |this, error| {
            this.flow.handled.push(error.clone());
            let clauses: Vec<_> = attempt.handlers.iter().map(|it| this.handler(it, error)).collect();
            this.flow.handled.pop();
            let handler = clauses
                .into_iter()
                .rfold(throw(at.get(error)), |rest, (test, body)| at.branch(test, body, rest));
            let handler = at.sequence([handler, at.exit(end, at.undefined())]);
            at.node(Expr::Try(Box::new([body, handler]), error.clone()))
        });
        at.block(end, at.sequence([guarded, self.block(at, &attempt.orelse)]))
    }

    /// The test and the body of an `except` clause.
    fn handler(&mut self, handler: &ast::ExceptHandler, error: &Var) -> (Node, Node) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        let at = span(clause);
        let test = match &clause.type_ {
            Some(classes) => apply(at, "catches", [at.get(error), self.expr(classes)]),
            None => at.bool(true),
        };
        let body = self.block(at, &clause.body);
        let Some(name) = &clause.name else { return (test, body) };
        let body = at.sequence([self.bind(at, name, at.get(error)), body]);
        (test, at.node(Expr::Finally(Box::new([body, self.bind(at, name, at.constant(Constant::Absent))]))))
    }

    fn with(&mut self, at: Span, items: &[ast::WithItem], body: &[Stmt]) -> Node {
        let Some((item, others)) = items.split_first() else { return self.block(at, body) };
        let entered = apply(at, "enter", [self.expr(&item.context_expr)]);
        self.with_value(entered, |this, pair| {
            let part = |index: u32| apply(at, "nth", [at.get(pair), at.int(index)]);
            let mut steps =
                Vec::from_iter(item.optional_vars.as_ref().map(|target| this.assign(target, part(0))));
            steps.push(this.with(at, others, body));
            this.with_value(at.bool(true), |this, is_calm| {
                let guarded = this.with_variable(at, |_, error| {
                    let leave = at.branch(
                        apply(at, "leave", [part(1), at.get(error)]),
                        at.undefined(),
                        throw(at.get(error)),
                    );
                    let handler = at.sequence([at.set(is_calm, at.bool(false)), leave]);
                    at.node(Expr::Try(Box::new([at.sequence(steps), handler]), error.clone()))
                });
                let leave = at.branch(
                    at.get(is_calm),
                    at.call(part(1), [none(at), none(at), none(at)]),
                    at.undefined(),
                );
                at.node(Expr::Finally(Box::new([guarded, leave])))
            })
        })
    }

    fn import(&mut self, alias: &ast::Alias) -> Node {
        let at = span(alias);
        let module = |name: &str| apply(at, "import", [text(at, name), at.int(0), none(at)]);
        match (&alias.asname, alias.name.split_once('.')) {
            (Some(name), _) => self.bind(at, name, module(&alias.name)),
            (None, Some((top, _))) => at.sequence([module(&alias.name), self.bind(at, top, module(top))]),
            (None, None) => self.bind(at, &alias.name, module(&alias.name)),
        }
    }

    fn import_from(&mut self, at: Span, import: &ast::StmtImportFrom) -> Node {
        let global = |name: &str| at.node(Expr::Global(name.into()));
        let name = text(at, import.module.as_ref().map_or("", ast::Identifier::as_str));
        let package = if import.level == 0 { none(at) } else { global("__package__") };
        self.with_value(apply(at, "import", [name, at.int(import.level), package]), |this, module| {
            let steps = import.names.iter().map(|alias| match alias.name.as_str() {
                "*" => apply(at, "import_all", [at.get(module), global(crate::modules::OWN_MODULE)]),
                "modules" if import.module.as_ref().is_some_and(|it| it.as_str() == "sys") => {
                    unsupported(at, "`sys.modules`")
                }
                name => {
                    let value = apply(span(alias), "import_name", [at.get(module), text(at, name)]);
                    this.bind(at, alias.asname.as_ref().unwrap_or(&alias.name), value)
                }
            });
            at.sequence(steps.collect::<Vec<_>>())
        })
    }
}
