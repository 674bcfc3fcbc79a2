//! Functions: their parameters, `this` and `arguments`.

use std::rc::Rc;

use engine::ir::{Code, Expr, Given, Node, Span, Var};
use oxc_ast::ast::{
    ArrowFunctionBody, ArrowFunctionExpression, Expression, FormalParameters, Function, FunctionBody,
};

use super::patterns::Binder;
use super::{BindingKind, Lowerer, at, text};
use crate::details::{Details, FunctionKind};
use crate::runtime::primitives as op;

pub(super) enum Body<'a, 'b> {
    Block(&'b FunctionBody<'a>),
    Expression(&'b Expression<'a>),
    /// Code of our own making.
    Made(&'b dyn Fn(&mut Lowerer) -> Node),
}

pub(super) struct Shape<'a, 'b> {
    pub span: Span,
    pub name: &'b str,
    pub kind: FunctionKind,
    pub parameters: Option<&'b FormalParameters<'a>>,
    pub body: Body<'a, 'b>,
    pub is_async: bool,
    pub is_generator: bool,
}

impl<'a, 'b> Shape<'a, 'b> {
    pub fn of(function: &'b Function<'a>, name: &'b str, kind: FunctionKind) -> Self {
        let body = function
            .body
            .as_deref()
            .map_or(Body::Made(&|_| Span::default().refuse("this function has no body")), Body::Block);
        Self {
            span: at(function),
            name,
            kind,
            parameters: Some(&function.params),
            body,
            is_async: function.r#async,
            is_generator: function.generator,
        }
    }

    pub fn made(
        span: Span,
        name: &'b str,
        kind: FunctionKind,
        body: &'b dyn Fn(&mut Lowerer) -> Node,
    ) -> Self {
        Self {
            span,
            name,
            kind,
            parameters: None,
            body: Body::Made(body),
            is_async: false,
            is_generator: false,
        }
    }
}

impl Lowerer {
    /// A function that has a `prototype`.
    pub(super) fn plain_function(&mut self, function: &Function, name: &str) -> Node {
        let closure = self.closure(Shape::of(function, name, FunctionKind::Plain));
        if self.file.is_model || (function.r#async && !function.generator) {
            closure
        } else {
            at(function).apply(op::WITH_PROTOTYPE, [closure])
        }
    }

    pub(super) fn function_expression(&mut self, function: &Function) -> Node {
        let Some(id) = &function.id else { return self.plain_function(function, "") };
        self.scoped(at(function), |this| {
            let own = this.declare(&id.name, BindingKind::OwnName);
            vec![at(function).set(&own, this.plain_function(function, &id.name))]
        })
    }

    pub(super) fn arrow(&mut self, arrow: &ArrowFunctionExpression, name: &str) -> Node {
        let body = match &arrow.body {
            ArrowFunctionBody::FunctionBody(block) => Body::Block(block),
            oxc_ast::match_expression!(ArrowFunctionBody) => Body::Expression(arrow.body.to_expression()),
        };
        let (span, kind, parameters) = (at(arrow), FunctionKind::Arrow, Some(&*arrow.params));
        self.closure(Shape {
            span,
            name,
            kind,
            parameters,
            body,
            is_async: arrow.r#async,
            is_generator: false,
        })
    }

    pub(super) fn method(&mut self, function: &Function, name: &str, home: &Var) -> Node {
        self.at_home(Shape::of(function, name, FunctionKind::Method), home)
    }

    /// A function whose `super` is the prototype of the object in `home`.
    pub(super) fn at_home(&mut self, shape: Shape, home: &Var) -> Node {
        let span = shape.span;
        if !self.source(span).contains("super") {
            return self.closure(shape);
        }
        self.scoped(span, |this| {
            vec![span.set(&this.declare("%home", BindingKind::Const), span.get(home)), this.closure(shape)]
        })
    }

    pub(super) fn closure(&mut self, shape: Shape) -> Node {
        let Shape { span, kind, is_async, .. } = shape;
        let has_directive = matches!(shape.body, Body::Block(block) if block.has_use_strict_directive());
        let is_strict = self.function().is_strict || has_directive;
        let outer_chains = std::mem::take(&mut self.chains);
        self.scopes.enter();
        let end = self.open_function(is_strict, is_async);
        let mut details = Details { kind, is_strict, is_async, ..Details::default() };
        let mut nodes = self.implicit_names(&shape, &mut details);
        let names = self.parameters(&shape, &mut details, &mut nodes);
        let is_simple = shape.parameters.is_none_or(is_simple);
        let body = |this: &mut Self| match shape.body {
            Body::Block(block) => {
                let mut nodes = this.declare_vars(&block.statements, &names, !is_simple);
                if kind == FunctionKind::Constructor {
                    nodes.extend(this.parameter_properties(span, shape.parameters));
                }
                nodes.extend(this.statements(&block.statements));
                nodes.push(span.undefined());
                nodes
            }
            Body::Expression(value) => vec![this.returned(value)],
            Body::Made(make) => vec![make(this)],
        };
        nodes.push(if is_simple { span.sequence(body(self)) } else { self.scoped(span, body) });
        let mut whole = span.block(end, span.sequence(nodes));
        if kind == FunctionKind::Derived {
            let (result, set) = self.keep(whole);
            whole = span.branch(
                span.apply(op::IS_UNDEFINED, [set]),
                self.implicit(span, "this"),
                span.get(&result),
            );
        }
        if shape.is_generator && (is_async || !is_simple) && !self.file.is_model {
            details.is_unsupported = true;
        } else if is_async {
            let error = self.scopes.temporary();
            let outcomes = [span.apply(op::RESOLVED, [whole]), span.apply(op::REJECTED, [span.get(&error)])];
            whole = span.node(Expr::Try(Box::new(outcomes), error));
        }
        self.functions.pop();
        self.chains = outer_chains;
        let mut code =
            Code::new(shape.name.into(), self.file.clone(), self.scopes.leave(), whole, Rc::new(details));
        code.is_generator = shape.is_generator;
        span.node(Expr::Closure(Rc::new(code)))
    }

    /// Only a function whose text has such a word needs its variable.
    fn implicit_names(&mut self, shape: &Shape, details: &mut Details) -> Vec<Node> {
        let (span, mut nodes) = (shape.span, Vec::new());
        if shape.kind == FunctionKind::Arrow {
            return nodes;
        }
        let is_made = matches!(shape.body, Body::Made(_))
            || matches!(shape.kind, FunctionKind::Constructor | FunctionKind::Derived);
        let has = |word| self.source(span).contains(word) || self.source(span).contains("\\u");
        let (has_this, has_target, has_arguments) =
            (is_made || has("this") || has("super"), is_made || has("target"), has("arguments"));
        if has_this {
            let (this, given) = (self.declare("this", BindingKind::Const), span.given(Given::This));
            let value = if details.is_strict { given } else { span.apply(op::SLOPPY_THIS, [given]) };
            nodes.extend((shape.kind != FunctionKind::Derived).then(|| span.set(&this, value)));
        }
        if has_target {
            nodes.push(span.set(
                &self.declare("new.target", BindingKind::Const),
                span.apply(op::NEW_TARGET, [span.given(Given::Extra)]),
            ));
        }
        if shape.kind == FunctionKind::Derived {
            nodes
                .push(span.set(&self.declare("%constructor", BindingKind::Const), span.given(Given::Callee)));
        }
        if has_arguments {
            let is_mirrored = !details.is_strict
                && shape.parameters.is_some_and(|all| is_simple(all) && !all.items.is_empty());
            let object = span.apply(op::ARGUMENTS, [span.given(Given::Rest(0))]);
            let object = if is_mirrored {
                span.set(&self.declare("%arguments", BindingKind::Const), object)
            } else {
                object
            };
            nodes.push(span.set(&self.declare("arguments", BindingKind::Var), object));
            details.reads_arguments = self.source(span).contains("arguments");
        }
        nodes
    }

    /// Gives the names that they bind.
    fn parameters(&mut self, shape: &Shape, details: &mut Details, nodes: &mut Vec<Node>) -> Vec<String> {
        let Some(parameters) = shape.parameters else { return Vec::new() };
        let is_mirrored = self.scopes.find_at(self.scopes.depth() - 1, "%arguments").is_some();
        let (rest, mut names) = (parameters.rest.as_ref().map(|rest| &rest.rest.argument), Vec::new());
        for (index, pattern) in (0..).zip(parameters.items.iter().map(|item| &item.pattern).chain(rest)) {
            for id in pattern.get_binding_identifiers() {
                details.is_unsupported |= is_mirrored && names.iter().any(|name| *name == *id.name);
                self.declare(
                    &id.name,
                    if is_mirrored { BindingKind::Mirrored(index) } else { BindingKind::Var },
                );
                names.push(id.name.to_string());
            }
        }
        for (index, item) in (0..).zip(&parameters.items) {
            let span = at(item);
            let mut value = span.apply(op::OR_UNDEFINED, [span.given(Given::Argument(index))]);
            if let Some(default) = &item.initializer {
                value = self.with_default(
                    value,
                    default,
                    item.pattern.get_identifier_name().as_ref().map_or("", |name| name.as_str()),
                );
            }
            nodes.push(self.bind(&item.pattern, value, Binder::Initialise));
            details.is_unsupported |= !item.decorators.is_empty();
        }
        if let Some(rest) = rest {
            let values =
                at(rest).apply(op::ARRAY, [at(rest).given(Given::Rest(parameters.items.len() as u32))]);
            nodes.push(self.bind(rest, values, Binder::Initialise));
        }
        if let Some((arguments, _)) = self.scopes.find_at(self.scopes.depth() - 1, "%arguments") {
            // Code that gets hold of `arguments` can assign to the parameters, as this function would.
            let (span, vars) = (
                shape.span,
                Vec::from_iter(names.iter().filter_map(|name| self.find(name)).map(|found| found.0)),
            );
            let assign = |_: &mut Self| {
                span.sequence(Vec::from_iter(vars.iter().map(|var| span.set(var, span.undefined()))))
            };
            let writer = self.closure(Shape::made(span, "", FunctionKind::Arrow, &assign));
            nodes.push(span.apply(op::MIRRORS_THROUGH, [span.get(&arguments), writer]));
        }
        details.length = parameters.items.iter().take_while(|item| item.initializer.is_none()).count();
        if !self.file.is_model {
            details.parameters =
                self.types.parameters(parameters, |name| self.find(name).map(|found| found.0));
        }
        details.is_unsupported |=
            shape.kind == FunctionKind::Derived && parameters.items.iter().any(|item| item.has_modifier());
        names
    }

    /// TypeScript's `constructor(private name)`.
    fn parameter_properties(&mut self, span: Span, parameters: Option<&FormalParameters>) -> Vec<Node> {
        let items = parameters.into_iter().flat_map(|all| &all.items).filter(|item| item.has_modifier());
        let names = items.filter_map(|item| item.pattern.get_identifier_name());
        names
            .map(|name| {
                span.store(self.implicit(span, "this"), text(span, &name), self.read_name(span, &name))
            })
            .collect()
    }

    pub(super) fn super_call(&mut self, span: Span, arguments: Node) -> Node {
        let Some((this, ..)) = self.find("this") else {
            return span.refuse("this use of `super` is not supported");
        };
        let made = span.apply(
            op::CONSTRUCT_SUPER,
            [self.implicit(span, "%constructor"), arguments, self.implicit(span, "new.target")],
        );
        // A second call would find `this` bound.
        let (error, (made, make)) = (self.scopes.temporary(), self.keep(made));
        let twice = span.sequence([
            span.get(&this),
            span.apply(op::UNSUPPORTED_HERE, [text(span, "a second call of `super` is not supported")]),
        ]);
        let once = span.node(Expr::Try(Box::new([twice, span.undefined()]), error));
        span.sequence([
            make,
            once,
            span.apply(
                op::ADD_FIELDS,
                [span.set(&this, span.get(&made)), self.implicit(span, "%constructor")],
            ),
        ])
    }
}

fn is_simple(parameters: &FormalParameters) -> bool {
    parameters.rest.is_none()
        && parameters
            .items
            .iter()
            .all(|item| item.initializer.is_none() && item.pattern.is_binding_identifier())
}
