//! What can be assigned to: names, members and destructuring patterns.

use engine::ir::{Expr, Node, Span, Var};
use oxc_ast::ast::{
    AssignmentTarget, AssignmentTargetMaybeDefault, AssignmentTargetProperty, BindingPattern, Expression,
    MemberExpression, SimpleAssignmentTarget,
};

use super::{Lowerer, at, text};
use crate::runtime::primitives as op;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binder {
    Assign,
    Initialise,
}

/// Something that can be read and written, once its object and its key have been evaluated.
pub(super) enum Reference {
    Name(String),
    Member(Node, Node),
    Private(Node, Node),
    Refused(&'static str),
}

/// One part of a pattern: it gets the node for its value, and gives the node that binds it.
type Part<'a> = Box<dyn FnOnce(&mut Lowerer, Node) -> Node + 'a>;

fn has_default_with_effect(node: &Node, is_in_default: bool) -> bool {
    let is_in_default = is_in_default || matches!(node.expr, Expr::If(..));
    (is_in_default && matches!(node.expr, Expr::Call(..) | Expr::Method(..) | Expr::Store(..)))
        || node.children().into_iter().any(|child| has_default_with_effect(child, is_in_default))
}

impl Lowerer {
    pub(super) fn with_default(&mut self, value: Node, default: &Expression, name: &str) -> Node {
        let (span, (kept, set)) = (value.span, self.keep(value));
        span.branch(span.apply(op::IS_UNDEFINED, [set]), self.named(default, name), span.get(&kept))
    }

    pub(super) fn bind(&mut self, pattern: &BindingPattern, value: Node, binder: Binder) -> Node {
        let span = at(pattern);
        let part = |pattern| -> Part { Box::new(move |this, value| this.bind(pattern, value, binder)) };
        match pattern {
            BindingPattern::BindingIdentifier(id) if binder == Binder::Assign => {
                self.assign_name(span, &id.name, value)
            }
            BindingPattern::BindingIdentifier(id) => self.initialise(span, &id.name, value),
            BindingPattern::AssignmentPattern(default) => {
                let value = self.with_default(
                    value,
                    &default.right,
                    default.left.get_identifier_name().as_ref().map_or("", |name| name.as_str()),
                );
                self.bind(&default.left, value, binder)
            }
            BindingPattern::ArrayPattern(array) => {
                let parts = array.elements.iter().map(|element| element.as_ref().map(part)).collect();
                self.by_position(span, value, parts, array.rest.as_ref().map(|rest| part(&rest.argument)))
            }
            BindingPattern::ObjectPattern(object) => {
                let parts = object
                    .properties
                    .iter()
                    .map(|property| (self.key(&property.key), part(&property.value)))
                    .collect();
                self.by_key(span, value, parts, object.rest.as_ref().map(|rest| part(&rest.argument)))
            }
        }
    }

    fn by_position(&mut self, span: Span, value: Node, parts: Vec<Option<Part>>, rest: Option<Part>) -> Node {
        let count = parts.len();
        let (source, set) = self.keep(value);
        let (values, take) =
            self.keep(span.apply(op::TAKE, [set, span.int(count), span.bool(rest.is_some())]));
        let mut nodes = vec![take];
        let last = count + usize::from(rest.is_some());
        for (index, part) in parts.into_iter().chain([rest]).enumerate() {
            let Some(part) = part else { continue };
            let node = part(self, span.apply(op::ITEM, [span.get(&values), span.int(index)]));
            // All the values have been taken, so code that runs between two of them could not change the later one.
            if index + 1 < last && has_default_with_effect(&node, false) {
                return span.refuse("a default that runs code in the middle of a pattern is not supported");
            }
            nodes.push(node);
        }
        nodes.push(span.get(&source));
        span.sequence(nodes)
    }

    fn by_key(&mut self, span: Span, value: Node, parts: Vec<(Node, Part)>, rest: Option<Part>) -> Node {
        let (source, set) = self.keep(value);
        let (mut nodes, mut keys) = (vec![span.apply(op::REQUIRE_VALUE, [set])], Vec::<Var>::new());
        for (mut key, part) in parts {
            if rest.is_some() {
                let kept;
                (kept, key) = self.keep(key);
                keys.push(kept);
            }
            nodes.push(part(self, span.member(span.get(&source), key)));
        }
        let taken = span.items(Vec::from_iter(keys.iter().map(|key| span.get(key))));
        nodes.extend(rest.map(|rest| {
            rest(self, span.apply(op::COPY_MEMBERS, [span.apply(op::OBJECT, []), span.get(&source), taken]))
        }));
        nodes.push(span.get(&source));
        span.sequence(nodes)
    }

    /// Gives the value.
    pub(super) fn assign(&mut self, target: &AssignmentTarget, value: Node) -> Node {
        let span = at(target);
        let plain = |target| -> Part { Box::new(move |this, value| this.assign(target, value)) };
        let part = |target| -> Part { Box::new(move |this, value| this.assign_or_default(target, value)) };
        match target {
            AssignmentTarget::ArrayAssignmentTarget(array) => {
                let parts = array.elements.iter().map(|element| element.as_ref().map(part)).collect();
                self.by_position(span, value, parts, array.rest.as_ref().map(|rest| plain(&rest.target)))
            }
            AssignmentTarget::ObjectAssignmentTarget(object) => {
                let mut parts = Vec::new();
                for property in &object.properties {
                    parts.push(match property {
                        AssignmentTargetProperty::AssignmentTargetPropertyProperty(own) => {
                            (self.key(&own.name), part(&own.binding))
                        }
                        AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(own) => {
                            let name = own.binding.name.as_str();
                            let part: Part = Box::new(move |this, value| {
                                let value = match &own.init {
                                    Some(default) => this.with_default(value, default, name),
                                    None => value,
                                };
                                this.assign_name(span, name, value)
                            });
                            (text(span, name), part)
                        }
                    });
                }
                self.by_key(span, value, parts, object.rest.as_ref().map(|rest| plain(&rest.target)))
            }
            oxc_ast::match_simple_assignment_target!(AssignmentTarget) => {
                let reference = self.reference(target.to_simple_assignment_target());
                self.write(span, reference, value)
            }
        }
    }

    fn assign_or_default(&mut self, target: &AssignmentTargetMaybeDefault, value: Node) -> Node {
        match target {
            AssignmentTargetMaybeDefault::AssignmentTargetWithDefault(own) => {
                let name = if let AssignmentTarget::AssignmentTargetIdentifier(id) = &own.binding {
                    id.name.as_str()
                } else {
                    ""
                };
                let value = self.with_default(value, &own.init, name);
                self.assign(&own.binding, value)
            }
            oxc_ast::match_assignment_target!(AssignmentTargetMaybeDefault) => {
                self.assign(target.to_assignment_target(), value)
            }
        }
    }

    pub(super) fn reference(&mut self, target: &SimpleAssignmentTarget) -> Reference {
        let inner = match target {
            SimpleAssignmentTarget::AssignmentTargetIdentifier(id) => {
                return Reference::Name(id.name.to_string());
            }
            oxc_ast::match_member_expression!(SimpleAssignmentTarget) => {
                return self.member_reference(target.to_member_expression());
            }
            SimpleAssignmentTarget::TSAsExpression(typed) => &typed.expression,
            SimpleAssignmentTarget::TSSatisfiesExpression(typed) => &typed.expression,
            SimpleAssignmentTarget::TSNonNullExpression(typed) => &typed.expression,
            SimpleAssignmentTarget::TSTypeAssertion(typed) => &typed.expression,
        };
        match (inner.get_inner_expression(), inner.get_inner_expression().as_member_expression()) {
            (Expression::Identifier(id), _) => Reference::Name(id.name.to_string()),
            (_, Some(member)) => self.member_reference(member),
            (_, None) => Reference::Refused("this assignment is not supported"),
        }
    }

    pub(super) fn member_reference(&mut self, member: &MemberExpression) -> Reference {
        if member.object().is_super() {
            return Reference::Refused("an assignment to a member of `super` is not supported");
        }
        let object = self.link(member.object(), member.optional());
        match member {
            MemberExpression::PrivateFieldExpression(own) => {
                Reference::Private(object, self.implicit(at(&own.field), &format!("#{}", own.field.name)))
            }
            other => Reference::Member(object, self.member_key(other)),
        }
    }

    pub(super) fn member_key(&mut self, member: &MemberExpression) -> Node {
        match member {
            MemberExpression::StaticMemberExpression(own) => text(at(&own.property), &own.property.name),
            MemberExpression::ComputedMemberExpression(own) => self.expression(&own.expression),
            MemberExpression::PrivateFieldExpression(own) => {
                self.implicit(at(&own.field), &format!("#{}", own.field.name))
            }
        }
    }

    /// Two references to one place, of which the first is to be used first.
    pub(super) fn twice(&mut self, reference: Reference) -> [Reference; 2] {
        let mut both = |node: Node| {
            let (span, (kept, set)) = (node.span, self.keep(node));
            (set, span.get(&kept))
        };
        match reference {
            Reference::Name(name) => [Reference::Name(name.clone()), Reference::Name(name)],
            Reference::Member(object, key) => {
                let (object, key) = (both(object), both(key));
                [Reference::Member(object.0, key.0), Reference::Member(object.1, key.1)]
            }
            Reference::Private(object, key) => {
                let object = both(object);
                [Reference::Private(object.0, key.clone()), Reference::Private(object.1, key)]
            }
            Reference::Refused(message) => [Reference::Refused(message), Reference::Refused(message)],
        }
    }

    pub(super) fn read(&mut self, span: Span, reference: Reference) -> Node {
        match reference {
            Reference::Name(name) => self.read_name(span, &name),
            Reference::Member(object, key) => span.member(object, key),
            Reference::Private(object, key) => span.apply(op::GET_PRIVATE, [object, key]),
            Reference::Refused(message) => span.refuse(message),
        }
    }

    pub(super) fn write(&mut self, span: Span, reference: Reference, value: Node) -> Node {
        match reference {
            Reference::Name(name) => self.assign_name(span, &name, value),
            Reference::Member(object, key) => span.store(object, key, value),
            Reference::Private(object, key) => span.apply(op::SET_PRIVATE, [object, key, value]),
            Reference::Refused(message) => span.refuse(message),
        }
    }
}
