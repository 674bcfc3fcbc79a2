//! Classes. Fields are a method that the constructor calls, and a private name is a symbol in a variable.

use engine::ir::{Expr, Given, Node, Span, Var};
use oxc_ast::ast::{
    Class, ClassElement, MethodDefinition, MethodDefinitionKind, PropertyDefinition, PropertyDefinitionType,
    PropertyKey, StaticBlock,
};

use super::functions::Shape;
use super::{BindingKind, Lowerer, at, text};
use crate::details::FunctionKind;
use crate::runtime::primitives as op;

/// What is done to each instance, or to the class once it is made. Variables hold the keys.
enum Step<'a, 'b> {
    Field(Var, &'b PropertyDefinition<'a>),
    /// With the variable for the function.
    PrivateMethod(Var, engine::ir::Primitive, Var),
    Block(&'b StaticBlock<'a>),
}

impl Lowerer {
    pub(super) fn class(&mut self, class: &Class, name: &str) -> Node {
        let span = at(class);
        if !class.decorators.is_empty() || class.body.body.iter().any(ClassElement::has_decorator) {
            return span.refuse("a decorator is not supported");
        }
        let was_strict = std::mem::replace(&mut self.function().is_strict, true);
        let whole = self.scoped(span, |this| this.class_body(class, name));
        self.function().is_strict = was_strict;
        whole
    }

    fn class_body(&mut self, class: &Class, name: &str) -> Vec<Node> {
        let (span, mut nodes) = (at(class), Vec::new());
        let own = class.id.as_ref().map(|id| self.declare(&id.name, BindingKind::Const));
        let parent = class
            .heritage
            .as_ref()
            .map_or(Self::absent(span), |heritage| self.expression(&heritage.expression));
        for key in class.body.body.iter().filter_map(ClassElement::property_key) {
            if let PropertyKey::PrivateIdentifier(id) = key {
                nodes.push(span.set(
                    &self.declare(&format!("#{}", id.name), BindingKind::Const),
                    span.apply(op::PRIVATE_NAME, []),
                ));
            }
        }
        let (prototype, create) = self.keep(span.apply(op::OBJECT, []));
        let constructor = self.constructor(class, name, &prototype);
        let (constructor, make) =
            self.keep(span.apply(op::CLASS, [parent, constructor, span.get(&prototype)]));
        nodes.extend([create, make]);
        let (mut instance, mut statics) = (Vec::new(), Vec::new());
        for element in &class.body.body {
            let (home, steps) = if element.r#static() || element.is_static_block() {
                (&constructor, &mut statics)
            } else {
                (&prototype, &mut instance)
            };
            match element {
                ClassElement::MethodDefinition(method) => {
                    nodes.extend(self.class_method(method, home, steps))
                }
                ClassElement::PropertyDefinition(field)
                    if field.declare
                        || field.r#type == PropertyDefinitionType::TSAbstractPropertyDefinition => {}
                ClassElement::PropertyDefinition(field) => {
                    let key = self.key(&field.key);
                    let (key, set) = self.keep(key);
                    nodes.push(set);
                    steps.push(Step::Field(key, field));
                }
                ClassElement::StaticBlock(block) => steps.push(Step::Block(block)),
                ClassElement::AccessorProperty(_) => nodes.push(span.refuse("`accessor` is not supported")),
                ClassElement::TSIndexSignature(_) => {}
            }
        }
        if !instance.is_empty() {
            nodes.push(span.apply(
                op::SET_FIELDS,
                [span.get(&constructor), self.initialiser(span, &instance, &prototype)],
            ));
        }
        nodes.extend(own.map(|own| span.set(&own, span.get(&constructor))));
        if !statics.is_empty() {
            nodes.push(span.apply(
                op::CALL,
                [
                    self.initialiser(span, &statics, &constructor),
                    span.get(&constructor),
                    span.items([]),
                    span.undefined(),
                ],
            ));
        }
        nodes.push(span.get(&constructor));
        nodes
    }

    fn constructor(&mut self, class: &Class, name: &str, prototype: &Var) -> Node {
        let (span, kind) = (
            at(class),
            if class.heritage.is_some() { FunctionKind::Derived } else { FunctionKind::Constructor },
        );
        for element in &class.body.body {
            if let ClassElement::MethodDefinition(method) = element
                && method.kind == MethodDefinitionKind::Constructor
                && method.value.body.is_some()
            {
                return self.at_home(Shape::of(&method.value, name, kind), prototype);
            }
        }
        let body = |this: &mut Self| match kind {
            FunctionKind::Derived => {
                span.sequence([this.super_call(span, span.given(Given::Rest(0))), span.undefined()])
            }
            _ => span.undefined(),
        };
        self.closure(Shape::made(Span { end: span.start, ..span }, name, kind, &body))
    }

    fn class_method(&mut self, method: &MethodDefinition, home: &Var, steps: &mut Vec<Step>) -> Vec<Node> {
        let (primitive, prefix) = match method.kind {
            _ if method.value.body.is_none() => return Vec::new(),
            MethodDefinitionKind::Constructor => return Vec::new(),
            MethodDefinitionKind::Method => (op::DEFINE, ""),
            MethodDefinitionKind::Get => (op::DEFINE_GETTER, "get "),
            MethodDefinitionKind::Set => (op::DEFINE_SETTER, "set "),
        };
        let (span, key) = (at(method), self.key(&method.key));
        let function = self.method(
            &method.value,
            &format!("{prefix}{}", Self::key_name(&method.key, method.computed)),
            home,
        );
        if !method.key.is_private_identifier() {
            return vec![span.apply(primitive, [span.get(home), key, function, span.bool(false)])];
        }
        let (key, function) = (self.keep(key), self.keep(function));
        steps.insert(0, Step::PrivateMethod(key.0, primitive, function.0));
        vec![key.1, function.1]
    }

    fn initialiser(&mut self, span: Span, steps: &[Step], home: &Var) -> Node {
        let body = |this: &mut Self| {
            let mut nodes = Vec::new();
            for step in steps {
                let target = this.implicit(span, "this");
                nodes.push(match step {
                    Step::PrivateMethod(key, primitive, function) => {
                        span.apply(*primitive, [target, span.get(key), span.get(function), span.bool(false)])
                    }
                    Step::Field(key, field) => {
                        let name = Self::key_name(&field.key, field.computed);
                        let value =
                            field.value.as_ref().map_or(span.undefined(), |value| this.named(value, &name));
                        at(*field).apply(op::DEFINE, [target, span.get(key), value, span.bool(true)])
                    }
                    Step::Block(block) => {
                        let body = |this: &mut Self| {
                            let vars = this.declare_vars(&block.body, &[], false);
                            span.sequence([vars, this.statements(&block.body)].concat())
                        };
                        span.call(this.closure(Shape::made(span, "", FunctionKind::Arrow, &body)), [])
                    }
                });
            }
            nodes.push(span.undefined());
            span.sequence(nodes)
        };
        self.at_home(Shape::made(span, "", FunctionKind::Method, &body), home)
    }

    /// TypeScript's `enum`.
    pub(super) fn enumeration(&mut self, declaration: &oxc_ast::ast::TSEnumDeclaration) -> Node {
        let span = at(declaration);
        let (object, create) = self.shared_object(span, &declaration.id.name);
        let members =
            self.scoped(span, |this| {
                let (mut nodes, mut next) = (Vec::new(), span.int(0));
                for member in &declaration.body.members {
                    let (name, value) = (
                        member.id.static_name(),
                        member.initializer.as_ref().map_or(next, |value| this.expression(value)),
                    );
                    let own = this.declare(&name, BindingKind::Const);
                    nodes.push(span.apply(
                        op::ENUM_MEMBER,
                        [span.get(&object), text(span, &name), span.set(&own, value)],
                    ));
                    next = span.apply(
                        crate::runtime::operators::binary(oxc_syntax::operator::BinaryOperator::Addition),
                        [span.get(&own), span.int(1)],
                    );
                }
                nodes
            });
        span.sequence([create, members])
    }

    /// The object in the variable `name`, which several declarations may add to.
    pub(super) fn shared_object(&mut self, span: Span, name: &str) -> (Var, Node) {
        let (known, new) =
            (self.read_name(span, name), self.initialise(span, name, span.apply(op::OBJECT, [])));
        let (object, keep) = self.keep(known);
        let set = span.set(&object, new);
        (object, span.node(Expr::If(Box::new([keep, span.undefined(), set]))))
    }
}
