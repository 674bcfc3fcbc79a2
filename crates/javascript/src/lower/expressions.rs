//! Expressions.

use std::rc::Rc;

use engine::ir::{Constant, Expr, Node, Span};
use oxc_ast::ast::{
    Argument, ArrayExpression, ArrayExpressionElement, AssignmentExpression, AssignmentTarget,
    CallExpression, ChainElement, Expression, MemberExpression, ObjectExpression, ObjectPropertyKind,
    PropertyKey, PropertyKind, TaggedTemplateExpression, TemplateLiteral, UnaryExpression,
};
use oxc_syntax::operator::{BinaryOperator, LogicalOperator, UnaryOperator, UpdateOperator};

use super::patterns::Reference;
use super::{Lowerer, at, literal_units, text};
use crate::runtime::{numbers, operators, primitives as op};

impl Lowerer {
    /// A function or a class without a name of its own takes this one.
    pub(super) fn named(&mut self, expression: &Expression, name: &str) -> Node {
        match expression.get_inner_expression() {
            Expression::FunctionExpression(function) if function.id.is_none() => {
                self.plain_function(function, name)
            }
            Expression::ArrowFunctionExpression(arrow) => self.arrow(arrow, name),
            Expression::ClassExpression(class) if class.id.is_none() => self.class(class, name),
            _ => self.expression(expression),
        }
    }

    /// An `async` function waits for what it returns, but only after it has left its `try`s.
    pub(super) fn returned(&mut self, value: &Expression) -> Node {
        match value.get_inner_expression() {
            Expression::CallExpression(call)
                if self.function().is_async && self.function().open_tries == 0 =>
            {
                self.call(call, Some(op::TAIL_CALL))
            }
            _ => self.expression(value),
        }
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Node {
        let span = at(expression);
        match expression {
            Expression::BooleanLiteral(literal) => span.bool(literal.value),
            Expression::NullLiteral(_) => span.constant(Constant::Null),
            Expression::NumericLiteral(literal) => span.constant(numbers::constant(literal.value)),
            Expression::BigIntLiteral(_) => Self::unsupported(span, "a BigInt", Vec::new()),
            Expression::StringLiteral(literal) => {
                span.word(&literal_units(&literal.value, literal.lone_surrogates))
            }
            Expression::RegExpLiteral(literal) => span.apply(
                op::REGEX,
                [text(span, &literal.regex.pattern.text), text(span, &literal.regex.flags.to_string())],
            ),
            Expression::TemplateLiteral(template) => self.template(template),
            Expression::TaggedTemplateExpression(tagged) => self.tagged(tagged),
            Expression::Identifier(id) => self.read_name(span, &id.name),
            Expression::ThisExpression(_) => self.implicit(span, "this"),
            Expression::NewTarget(_) => self.implicit(span, "new.target"),
            Expression::Super(_) => span.refuse("this use of `super` is not supported"),
            Expression::ArrayExpression(array) => self.array(array),
            Expression::ObjectExpression(object) => self.object(object),
            Expression::FunctionExpression(function) => self.function_expression(function),
            Expression::ArrowFunctionExpression(arrow) => self.arrow(arrow, ""),
            Expression::ClassExpression(class) => {
                self.class(class, class.id.as_ref().map_or("", |id| id.name.as_str()))
            }
            Expression::AssignmentExpression(assignment) => self.assignment(assignment),
            Expression::UpdateExpression(update) => {
                let reference = self.reference(&update.argument);
                let [read, write] = self.twice(reference);
                let old = span.apply(op::TO_NUMBER, [self.read(span, read)]);
                let ((kept, old), step) =
                    (self.keep(old), if update.operator == UpdateOperator::Increment { 1 } else { -1 });
                let new = span
                    .apply(operators::binary(BinaryOperator::Addition), [span.get(&kept), span.int(step)]);
                let nodes = [old, self.write(span, write, new)]
                    .into_iter()
                    .chain((!update.prefix).then(|| span.get(&kept)));
                span.sequence(Vec::from_iter(nodes))
            }
            Expression::UnaryExpression(unary) => self.unary(unary),
            Expression::BinaryExpression(binary) => span.apply(
                operators::binary(binary.operator),
                [self.expression(&binary.left), self.expression(&binary.right)],
            ),
            Expression::LogicalExpression(logical) => {
                let (left, right) = (self.expression(&logical.left), self.expression(&logical.right));
                self.logical(span, logical.operator, left, right)
            }
            Expression::ConditionalExpression(choice) => span.branch(
                self.expression(&choice.test),
                self.expression(&choice.consequent),
                self.expression(&choice.alternate),
            ),
            Expression::SequenceExpression(sequence) => {
                span.sequence(Vec::from_iter(sequence.expressions.iter().map(|part| self.expression(part))))
            }
            Expression::CallExpression(call) => self.call(call, None),
            Expression::NewExpression(new) => span
                .apply(op::NEW, [self.expression(&new.callee), span.items(self.arguments(&new.arguments))]),
            Expression::ChainExpression(chain) => {
                let label = self.scopes.label();
                self.chains.push(label);
                let value = match &chain.expression {
                    ChainElement::CallExpression(call) => self.call(call, None),
                    ChainElement::TSNonNullExpression(typed) => self.expression(&typed.expression),
                    oxc_ast::match_member_expression!(ChainElement) => {
                        self.member(chain.expression.to_member_expression())
                    }
                };
                self.chains.pop();
                span.block(label, value)
            }
            oxc_ast::match_member_expression!(Expression) => self.member(expression.to_member_expression()),
            Expression::PrivateInExpression(test) => span.apply(
                op::HAS_PRIVATE,
                [self.expression(&test.right), self.implicit(span, &format!("#{}", test.left.name))],
            ),
            Expression::AwaitExpression(wait) => {
                let value = match wait.argument.get_inner_expression() {
                    Expression::CallExpression(call) => self.call(call, Some(op::AWAITED_CALL)),
                    _ => self.expression(&wait.argument),
                };
                span.apply(op::AWAIT, [value, span.given(engine::ir::Given::Extra)])
            }
            Expression::YieldExpression(given) => {
                let value = given.argument.as_ref().map_or(span.undefined(), |value| self.expression(value));
                if !given.delegate {
                    return span.node(Expr::Yield(Box::new(value)));
                }
                let item = self.scopes.temporary();
                let each = span.node(Expr::Each(
                    Box::new(value),
                    item.clone(),
                    Rc::new(span.node(Expr::Yield(Box::new(span.get(&item))))),
                ));
                span.sequence([
                    each,
                    span.apply(op::UNKNOWN, [text(span, "the result of `yield*` is not supported")]),
                ])
            }
            Expression::ImportExpression(import) => {
                let name = ["%require", "require"].into_iter().find(|name| self.find(name).is_some());
                let loader = name.map(|name| self.implicit(span, name));
                Self::unsupported(
                    span,
                    "`import()`",
                    Vec::from_iter(loader.into_iter().chain([self.expression(&import.source)])),
                )
            }
            Expression::ImportMeta(_) => {
                span.apply(op::UNKNOWN, [text(span, "`import.meta` is not supported")])
            }
            Expression::JSXElement(_) | Expression::JSXFragment(_) => span.refuse("JSX is not supported"),
            Expression::V8IntrinsicExpression(_) => span.refuse("an intrinsic of V8 is not supported"),
            Expression::ParenthesizedExpression(inner) => self.expression(&inner.expression),
            Expression::TSAsExpression(typed) => self.expression(&typed.expression),
            Expression::TSSatisfiesExpression(typed) => self.expression(&typed.expression),
            Expression::TSTypeAssertion(typed) => self.expression(&typed.expression),
            Expression::TSNonNullExpression(typed) => self.expression(&typed.expression),
            Expression::TSInstantiationExpression(typed) => self.expression(&typed.expression),
        }
    }

    fn logical(&mut self, span: Span, operator: LogicalOperator, left: Node, right: Node) -> Node {
        let (kept, left) = self.keep(left);
        match operator {
            LogicalOperator::And => span.branch(left, right, span.get(&kept)),
            LogicalOperator::Or => span.branch(left, span.get(&kept), right),
            LogicalOperator::Coalesce => {
                span.branch(span.apply(op::IS_NULLISH, [left]), right, span.get(&kept))
            }
        }
    }

    fn assignment(&mut self, assignment: &AssignmentExpression) -> Node {
        let (span, operator) = (at(assignment), assignment.operator);
        let is_plain_name = self.source(span).starts_with(|first| first != '(');
        let name = match &assignment.left {
            AssignmentTarget::AssignmentTargetIdentifier(id)
                if is_plain_name && (operator.is_assign() || operator.is_logical()) =>
            {
                id.name.as_str()
            }
            _ => "",
        };
        let value = self.named(&assignment.right, name);
        let Some(target) = assignment.left.as_simple_assignment_target().filter(|_| !operator.is_assign())
        else {
            return self.assign(&assignment.left, value);
        };
        let reference = self.reference(target);
        let [read, write] = self.twice(reference);
        let old = self.read(span, read);
        match (operator.to_logical_operator(), operator.to_binary_operator()) {
            (Some(operator), _) => {
                let write = self.write(span, write, value);
                self.logical(span, operator, old, write)
            }
            (None, Some(operator)) => {
                let (new, set) = self.keep(span.apply(operators::binary(operator), [old, value]));
                span.sequence([set, self.write(span, write, span.get(&new))])
            }
            (None, None) => span.refuse("this assignment is not supported"),
        }
    }

    fn unary(&mut self, unary: &UnaryExpression) -> Node {
        let (span, inner) = (at(unary), unary.argument.get_inner_expression());
        let global = if let Expression::Identifier(id) = inner {
            Some(id.name.as_str()).filter(|name| self.find(name).is_none())
        } else {
            None
        };
        let primitive = match unary.operator {
            UnaryOperator::Typeof if let Some(name) = global.filter(|&name| name != "arguments") => {
                // The branch is never taken. It tells that the global is read.
                let mention = span.branch(
                    span.bool(false),
                    span.apply(op::IGNORE, [self.read_name(span, name)]),
                    span.undefined(),
                );
                return span.sequence([mention, span.apply(op::TYPE_OF_GLOBAL, [text(span, name)])]);
            }
            UnaryOperator::Delete => return self.deletion(span, inner),
            UnaryOperator::Typeof => op::TYPE_OF,
            UnaryOperator::Void => op::IGNORE,
            UnaryOperator::LogicalNot => op::NOT,
            UnaryOperator::UnaryPlus => op::TO_NUMBER,
            UnaryOperator::UnaryNegation => op::NEGATE,
            UnaryOperator::BitwiseNot => {
                return span.apply(
                    operators::binary(BinaryOperator::BitwiseXOR),
                    [self.expression(inner), span.int(-1)],
                );
            }
        };
        span.apply(primitive, [self.expression(&unary.argument)])
    }

    fn deletion(&mut self, span: Span, operand: &Expression) -> Node {
        match (operand, operand.as_member_expression().map(|member| self.member_reference(member))) {
            (_, Some(Reference::Member(object, key))) => span.apply(op::DELETE, [object, key]),
            (Expression::Identifier(id), _) if self.find(&id.name).is_some() => span.bool(false),
            (Expression::Identifier(_) | Expression::ChainExpression(_), _) | (_, Some(_)) => {
                span.refuse("this `delete` is not supported")
            }
            (_, None) => span.sequence([self.expression(operand), span.bool(true)]),
        }
    }

    /// The object of a member, or the function of a call. Past `?.` a missing one ends the chain.
    pub(super) fn link(&mut self, expression: &Expression, is_optional: bool) -> Node {
        let value = self.expression(expression);
        if is_optional { self.present(value) } else { value }
    }

    fn present(&mut self, value: Node) -> Node {
        let (span, (kept, set)) = (value.span, self.keep(value));
        let end = self.chains.last().map_or_else(
            || span.refuse("this `?.` is not supported"),
            |&label| span.exit(label, span.undefined()),
        );
        span.branch(span.apply(op::IS_NULLISH, [set]), end, span.get(&kept))
    }

    fn member(&mut self, member: &MemberExpression) -> Node {
        let span = at(member);
        if member.object().is_super() {
            return span.apply(
                op::GET_SUPER,
                [self.implicit(span, "this"), self.implicit(span, "%home"), self.member_key(member)],
            );
        }
        let reference = self.member_reference(member);
        self.read(span, reference)
    }

    fn arguments(&mut self, arguments: &[Argument]) -> Vec<Node> {
        let lowered = arguments.iter().map(|argument| match argument {
            Argument::SpreadElement(spread) => {
                at(argument).node(Expr::Spread(Box::new(self.expression(&spread.argument))))
            }
            oxc_ast::match_expression!(Argument) => self.expression(argument.to_expression()),
        });
        lowered.collect()
    }

    /// `waiting` calls in place of the plain call.
    fn call(&mut self, call: &CallExpression, waiting: Option<engine::ir::Primitive>) -> Node {
        let span = at(call);
        match call.callee.get_inner_expression() {
            Expression::Super(_) => {
                let arguments = span.items(self.arguments(&call.arguments));
                self.super_call(span, arguments)
            }
            Expression::Identifier(id) if id.name == "eval" && self.find("eval").is_none() => {
                span.refuse("`eval` is not supported")
            }
            _ => self
                .call_on(span, &call.callee, call.optional, waiting, |this| this.arguments(&call.arguments)),
        }
    }

    fn call_on(
        &mut self,
        span: Span,
        callee: &Expression,
        is_optional: bool,
        waiting: Option<engine::ir::Primitive>,
        arguments: impl FnOnce(&mut Self) -> Vec<Node>,
    ) -> Node {
        let is_plain = !is_optional && waiting.is_none();
        let (function, this) = match callee.get_inner_expression().as_member_expression() {
            None if matches!(callee.get_inner_expression(), Expression::ChainExpression(_)) => {
                return span.refuse("a call of a chain in brackets is not supported");
            }
            None if is_plain => return span.call(self.expression(callee), arguments(self)),
            None => (self.expression(callee), span.undefined()),
            Some(member) if member.object().is_super() => (self.member(member), self.implicit(span, "this")),
            Some(member) => match self.member_reference(member) {
                Reference::Member(object, key) if is_plain => {
                    return span.node(Expr::Method(Box::new([object, key]), arguments(self)));
                }
                reference => match self.twice(reference) {
                    [first, Reference::Member(object, _) | Reference::Private(object, _)] => {
                        (self.read(span, first), object)
                    }
                    [_, Reference::Name(_) | Reference::Refused(_)] => {
                        return span.refuse("this call is not supported");
                    }
                },
            },
        };
        let function = if is_optional { self.present(function) } else { function };
        span.apply(
            waiting.unwrap_or(op::CALL),
            [function, this, span.items(arguments(self)), span.given(engine::ir::Given::Extra)],
        )
    }

    fn template(&mut self, template: &TemplateLiteral) -> Node {
        let (span, mut parts) = (at(template), Vec::new());
        for (index, quasi) in template.quasis.iter().enumerate() {
            parts.push(span.word(&literal_units(
                quasi.value.cooked.as_ref().map_or("", |cooked| cooked.as_str()),
                quasi.lone_surrogates,
            )));
            parts.extend(
                template
                    .expressions
                    .get(index)
                    .map(|part| at(part).apply(op::TO_STRING, [self.expression(part)])),
            );
        }
        span.apply(op::CONCAT, parts)
    }

    fn tagged(&mut self, tagged: &TaggedTemplateExpression) -> Node {
        let (span, quasis) = (at(tagged), &tagged.quasi.quasis);
        let cooked = quasis.iter().map(|quasi| {
            quasi
                .value
                .cooked
                .as_ref()
                .map_or(span.undefined(), |text| span.word(&literal_units(text, quasi.lone_surrogates)))
        });
        let raw = quasis.iter().map(|quasi| text(span, &quasi.value.raw));
        let strings = span.apply(
            op::TEMPLATE_STRINGS,
            [span.items(Vec::from_iter(cooked)), span.items(Vec::from_iter(raw))],
        );
        self.call_on(span, &tagged.tag, false, None, |this| {
            [strings]
                .into_iter()
                .chain(tagged.quasi.expressions.iter().map(|part| this.expression(part)))
                .collect()
        })
    }

    fn array(&mut self, array: &ArrayExpression) -> Node {
        let (span, mut whole, mut run) = (at(array), None, Vec::new());
        let append = |whole: Option<Node>, items: Vec<Node>| match whole {
            None => span.apply(op::ARRAY, [span.items(items)]),
            Some(whole) => span.apply(op::APPEND, [whole, span.items(items)]),
        };
        for element in &array.elements {
            match element {
                ArrayExpressionElement::SpreadElement(spread) => {
                    let front = append(whole, std::mem::take(&mut run));
                    whole = Some(span.apply(
                        op::APPEND,
                        [front, span.apply(op::COLLECT, [self.expression(&spread.argument)])],
                    ));
                }
                ArrayExpressionElement::Elision(_) => run.push(Self::absent(span)),
                oxc_ast::match_expression!(ArrayExpressionElement) => {
                    run.push(self.expression(element.to_expression()))
                }
            }
        }
        append(whole, run)
    }

    pub(super) fn key(&mut self, key: &PropertyKey) -> Node {
        let span = at(key);
        match key {
            PropertyKey::StaticIdentifier(id) => text(span, &id.name),
            PropertyKey::PrivateIdentifier(id) => self.implicit(span, &format!("#{}", id.name)),
            PropertyKey::StringLiteral(_) => self.expression(key.to_expression()),
            oxc_ast::match_expression!(PropertyKey) => {
                span.apply(op::TO_KEY, [self.expression(key.to_expression())])
            }
        }
    }

    /// The name that a function gets from its key. That of a computed key is not followed.
    pub(super) fn key_name(key: &PropertyKey, is_computed: bool) -> String {
        match key {
            PropertyKey::PrivateIdentifier(id) => format!("#{}", id.name),
            _ => key
                .static_name()
                .filter(|_| !is_computed)
                .map_or(crate::details::COMPUTED.into(), |name| name.into_owned()),
        }
    }

    fn object(&mut self, object: &ObjectExpression) -> Node {
        let span = at(object);
        let (target, create) = self.keep(span.apply(op::OBJECT, []));
        let mut nodes = vec![create];
        for property in &object.properties {
            let own = match property {
                ObjectPropertyKind::ObjectProperty(own) => own,
                ObjectPropertyKind::SpreadProperty(spread) => {
                    nodes.push(span.apply(
                        op::COPY_MEMBERS,
                        [span.get(&target), self.expression(&spread.argument), span.items([])],
                    ));
                    continue;
                }
            };
            let (key, name, span) =
                (self.key(&own.key), Self::key_name(&own.key, own.computed), at(property));
            let (primitive, value) = match (own.kind, &own.value) {
                (kind, Expression::FunctionExpression(function))
                    if own.method || kind != PropertyKind::Init =>
                {
                    let (primitive, prefix) = match kind {
                        PropertyKind::Init => (op::DEFINE, ""),
                        PropertyKind::Get => (op::DEFINE_GETTER, "get "),
                        PropertyKind::Set => (op::DEFINE_SETTER, "set "),
                    };
                    (primitive, self.method(function, &format!("{prefix}{name}"), &target))
                }
                (_, value) if name == "__proto__" && !own.shorthand => {
                    (op::SET_PROTOTYPE, self.expression(value))
                }
                (_, value) => (op::DEFINE, self.named(value, &name)),
            };
            nodes.push(span.apply(primitive, [span.get(&target), key, value, span.bool(true)]));
        }
        nodes.push(span.get(&target));
        span.sequence(nodes)
    }
}
