//! Functions, classes and comprehensions: the constructs with names of their own.

use std::rc::Rc;

use engine::ir::{Code, Constant, Expr, Given, Node, Span};
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{self as ast};

use super::{Binding, Flow, Lowering, Namespace, apply, none, span, text, unsupported};
use crate::details::{Details, Parameter, Passing};
use crate::syntax::{Bindings, Definition};

/// Each parameter with its default, in the order of the text.
fn listed(all: Option<&ast::Parameters>) -> Vec<(&ast::Parameter, Passing, Option<&ast::Expr>)> {
    let Some(all) = all else { return Vec::new() };
    let mut listed = Vec::new();
    for (group, passing) in [(&all.posonlyargs, Passing::ByPosition), (&all.args, Passing::Either)] {
        listed.extend(group.iter().map(|it| (&it.parameter, passing, it.default.as_deref())));
    }
    listed.extend(all.vararg.as_deref().map(|it| (it, Passing::Rest, None)));
    listed.extend(all.kwonlyargs.iter().map(|it| (&it.parameter, Passing::ByName, it.default.as_deref())));
    listed.extend(all.kwarg.as_deref().map(|it| (it, Passing::OtherNames, None)));
    listed
}

impl<'a> Definition<'a> {
    fn parameters(self) -> Option<&'a ast::Parameters> {
        match self {
            Self::Function(function) => Some(&function.parameters),
            Self::Lambda(lambda) => lambda.parameters.as_deref(),
        }
    }
}

impl Lowering<'_> {
    /// Opens a namespace for `bindings`. `local` says where one of its own names is kept.
    fn open(&mut self, bindings: &Bindings, is_class: bool, local: impl Fn(&mut Self, &str) -> Binding) {
        let mut namespace = Namespace { is_class, ..Namespace::default() };
        for name in &bindings.globals {
            namespace.names.insert(self.mangled(name), Binding::Global);
        }
        for name in bindings.bound.iter().filter(|name| !bindings.nonlocals.contains(name)) {
            let name = self.mangled(name);
            if !namespace.names.contains_key(&name) {
                namespace.names.insert(name.clone(), local(self, &name));
            }
        }
        self.namespaces.push(namespace);
    }

    fn open_locals(&mut self, bindings: &Bindings) {
        self.scopes.enter();
        self.open(bindings, false, |this, name| Binding::Local(this.scopes.declare(name, ())));
    }

    /// Evaluates the defaults, and makes the function.
    pub(super) fn function(&mut self, at: Span, definition: Definition) -> Node {
        let defaults: Vec<Node> = listed(definition.parameters())
            .into_iter()
            .map(|(_, _, default)| match default.filter(|_| !self.is_model()) {
                Some(default) => self.expr(default),
                None => at.constant(Constant::Absent),
            })
            .collect();
        apply(at, "function", [at.items(defaults), at.node(Expr::Closure(self.code(definition)))])
    }

    pub(super) fn code(&mut self, definition: Definition) -> Rc<Code> {
        let listed = listed(definition.parameters());
        let mut bindings =
            Bindings { bound: listed.iter().map(|it| it.0.name.as_str()).collect(), ..Bindings::default() };
        let (at, name, is_async) = match definition {
            Definition::Function(function) => {
                bindings.visit_body(&function.body);
                (span(function), function.name.as_str(), function.is_async)
            }
            Definition::Lambda(lambda) => {
                bindings.visit_expr(&lambda.body);
                (span(lambda), "<lambda>", false)
            }
        };
        self.open_locals(&bindings);
        let end = self.scopes.label();
        let first_parameter = listed.first().map(|it| it.0.name.to_string());
        let outer =
            std::mem::replace(&mut self.flow, Flow { end: Some(end), first_parameter, ..Flow::default() });

        let (mut steps, mut parameters) = (Vec::new(), Vec::new());
        for (index, &(parameter, passing, default)) in (0..).zip(&listed) {
            let mut value = at.given(Given::Argument(index));
            if self.is_model() {
                value = self.argument_of_model(value, &parameter.name, default);
            }
            steps.push(self.bind(span(parameter), &parameter.name, value));
            let annotation = parameter.annotation.as_deref().map(|it| self.quoted(it).to_string());
            let name = self.mangled(&parameter.name);
            parameters.push(Parameter { name, passing, has_default: default.is_some(), annotation });
        }
        steps.push(match definition {
            Definition::Function(_) if is_async && bindings.yields => unsupported(at, "an async generator"),
            Definition::Function(function) => {
                let body = at.block(end, at.sequence([self.block(at, &function.body), none(at)]));
                // A coroutine is a generator of its one result.
                if is_async { at.node(Expr::Yield(Box::new(body))) } else { body }
            }
            Definition::Lambda(lambda) => self.expr(&lambda.body),
        });

        self.flow = outer;
        self.namespaces.pop();
        let details = Details { is_async, start: at.start, ..Details::new(self.source, parameters) };
        let (file, scope) = (self.source.file.clone(), self.scopes.leave());
        let mut code = Code::new(name.into(), file, scope, at.sequence(steps), Rc::new(details));
        (code.is_generator, code.span) = (bindings.yields || is_async, at);
        Rc::new(code)
    }

    /// A model evaluates its own defaults. A method of a built-in type sees through instances of
    /// subclasses: in `self`, and in all the arguments of a text's method but `instance` and `value`.
    fn argument_of_model(&mut self, given: Node, name: &str, default: Option<&ast::Expr>) -> Node {
        let at = given.span;
        let class = self.class.as_deref().unwrap_or_default();
        let is_plain = match class {
            "str" | "bytes" => !matches!(name, "instance" | "value"),
            _ => name == "self" && crate::types::WRAPPED.contains(&class),
        };
        let value = if is_plain { apply(at, "plain", [given.clone()]) } else { given.clone() };
        match default {
            Some(default) => at.branch(apply(at, "is_absent", [given]), self.expr(default), value),
            None => value,
        }
    }

    pub(super) fn decorated(
        &mut self,
        decorators: &[ast::Decorator],
        make: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let decorators: Vec<Node> = decorators.iter().map(|it| self.expr(&it.expression)).collect();
        decorators.into_iter().rfold(make(self), |inner, decorator| decorator.span.call(decorator, [inner]))
    }

    pub(super) fn class(&mut self, class: &ast::StmtClassDef) -> Node {
        let at = span(&class.name);
        let mut header = vec![text(at, &class.name), at.node(Expr::Global("__name__".into()))];
        header.extend(class.arguments.iter().flat_map(|arguments| self.arguments(arguments)));
        let header = apply(at, "start_class", header);
        let mut bindings = Bindings::default();
        bindings.visit_body(&class.body);

        let outer = (self.class.replace(class.name.to_string()), std::mem::take(&mut self.flow));
        let made = self.with_value(header, |this, started| {
            this.with_value(apply(at, "item", [at.get(started), at.int(0)]), |this, own| {
                let names = [("__class__".to_string(), Binding::Local(own.clone()))].into_iter().collect();
                this.namespaces.push(Namespace { names, is_class: false });
                bindings.bound.push("__annotations__");
                this.open(&bindings, true, |_, _| Binding::InClass(own.clone()));
                let body = this.block(at, &class.body);
                this.namespaces.truncate(this.namespaces.len() - 2);
                at.sequence([body, apply(at, "finish_class", [at.get(started)])])
            })
        });
        (self.class, self.flow) = outer;
        made
    }

    /// The loops of a comprehension around what `element` makes. `first` is the first source.
    fn clauses(
        &mut self,
        first: Node,
        clauses: &[ast::Comprehension],
        element: &dyn Fn(&mut Self) -> Node,
    ) -> Node {
        let (clause, at) = (&clauses[0], span(&clauses[0]));
        if clause.is_async {
            return unsupported(at, "`async for`");
        }
        self.each(first, &clause.target, |this| {
            let tests: Vec<Node> = clause.ifs.iter().map(|test| this.expr(test)).collect();
            let inner = match clauses.get(1) {
                Some(next) => {
                    let source = this.expr(&next.iter);
                    this.clauses(source, &clauses[1..], element)
                }
                None => element(this),
            };
            tests.into_iter().rfold(inner, |inner, test| at.branch(test, inner, at.undefined()))
        })
    }

    fn open_targets(&mut self, clauses: &[ast::Comprehension]) {
        let mut bindings = Bindings::default();
        clauses.iter().for_each(|clause| bindings.visit_expr(&clause.target));
        self.open_locals(&bindings);
    }

    /// Fills the `empty` container by running what `add` makes of it.
    pub(super) fn comprehension(
        &mut self,
        empty: Node,
        clauses: &[ast::Comprehension],
        add: &dyn Fn(&mut Self, Node) -> Node,
    ) -> Node {
        let (at, first) = (empty.span, self.expr(&clauses[0].iter));
        self.with_value(empty, |this, result| {
            this.open_targets(clauses);
            let loops = this.clauses(first, clauses, &|this| add(this, at.get(result)));
            this.namespaces.pop();
            at.sequence([at.scope(this.scopes.leave(), loops), at.get(result)])
        })
    }

    pub(super) fn generator(&mut self, generator: &ast::ExprGenerator) -> Node {
        let (at, clauses) = (span(generator), &generator.generators);
        let first = apply(at, "started", [self.expr(&clauses[0].iter)]);
        self.open_targets(clauses);
        let element = |this: &mut Self| at.node(Expr::Yield(Box::new(this.expr(&generator.elt))));
        let body = self.clauses(at.given(Given::Argument(0)), clauses, &element);
        self.namespaces.pop();
        let source = Parameter {
            name: ".0".into(),
            passing: Passing::ByPosition,
            has_default: false,
            annotation: None,
        };
        let details = Rc::new(Details::new(self.source, vec![source]));
        let mut code =
            Code::new("<genexpr>".into(), self.source.file.clone(), self.scopes.leave(), body, details);
        code.is_generator = true;
        at.call(at.node(Expr::Closure(Rc::new(code))), [first])
    }
}
