//! Expressions, and the places that can be assigned to.

use automata::{Char, chars};
use dialects::javascript::Encoding;
use oxc_ast::ast::{
    ArrayExpression, ArrayExpressionElement, AssignmentExpression, ChainElement, Expression, LogicalOperator,
    MemberExpression, ObjectExpression, ObjectPropertyKind, PropertyKey, PropertyKind,
    SimpleAssignmentTarget, TemplateLiteral, UpdateOperator,
};
use oxc_ast_visit::Visit;
use oxc_span::GetSpan;
use oxc_syntax::operator::BinaryOperator;
use terms::Term;

use super::effects::Effects;
use super::machine::{Exit, Jump, Machine, Run};
use super::value::{Code, Kind, Scope, Value};
use crate::Error;

/// Larger integers are rounded in JavaScript.
pub const MAX_INTEGER: i64 = 1 << 53;

pub enum Place<'a> {
    Name(&'a str),
    Member(Value<'a>, Value<'a>),
}

/// The parser writes a lone surrogate, and then U+FFFD itself, as U+FFFD and four hexadecimal digits.
fn units(text: &str, has_lone_surrogates: bool) -> Vec<Char> {
    let mut parts = text.split(|char| has_lone_surrogates && char == char::REPLACEMENT_CHARACTER);
    let mut letters = chars(parts.next().unwrap_or_default());
    for (code, rest) in parts.filter_map(|part| part.split_at_checked(4)) {
        letters.extend(Char::from_str_radix(code, 16).into_iter().chain(chars(rest)));
    }
    Encoding::Utf16.encode(&letters)
}

impl<'a> Machine<'a, '_, '_> {
    pub fn expression(&mut self, expression: &'a Expression<'a>) -> Run<Value<'a>> {
        let expression = expression.get_inner_expression();
        match self.at(expression.span(), |this| this.evaluate(expression)) {
            Err(Exit::Failed(error @ Error::Refused { .. })) if self.is_loading => {
                Ok(self.skip(Effects::of(|effects| effects.visit_expression(expression)), error))
            }
            result => result,
        }
    }

    pub fn condition(&mut self, expression: &'a Expression<'a>) -> Run<Term> {
        let value = self.expression(expression)?;
        self.truthy(&value)
    }

    fn evaluate(&mut self, expression: &'a Expression<'a>) -> Run<Value<'a>> {
        Ok(match expression {
            Expression::BooleanLiteral(literal) => Value::bool(literal.value),
            Expression::NullLiteral(_) => Value::Null,
            Expression::NumericLiteral(literal)
                if literal.value.fract() == 0.0 && literal.value <= MAX_INTEGER as f64 =>
            {
                self.number(literal.value as i64)
            }
            Expression::NumericLiteral(_) => self.unknown("a number that is no safe integer"),
            Expression::StringLiteral(literal) => self.word(&units(&literal.value, literal.lone_surrogates)),
            Expression::RegExpLiteral(literal) => {
                let flags = literal.regex.flags.to_inline_string();
                self.regex(units(&literal.regex.pattern.text, false), &flags, true)?
            }
            Expression::TemplateLiteral(template) => self.template(template)?,
            Expression::Identifier(name) => self.look_up(name.name.as_str())?,
            Expression::ThisExpression(_) => self.look_up("this")?,
            Expression::ArrayExpression(array) => self.array_literal(array)?,
            Expression::ObjectExpression(object) => self.object_literal(object)?,
            Expression::ArrowFunctionExpression(arrow) => self.closure(Code::Arrow(arrow)),
            Expression::FunctionExpression(function) => self.within(Scope::inside(&self.scope), |this| {
                let closure = this.closure(Code::Function(function));
                function.id.iter().for_each(|name| this.declare(name.name.as_str(), closure.clone()));
                Ok(closure)
            })?,
            Expression::ClassExpression(class) => self.class(class)?,
            Expression::CallExpression(call) => self.call_expression(call)?,
            Expression::NewExpression(new) => self.new_expression(new)?,
            Expression::ChainExpression(chain) => {
                self.target(Jump::Shortcut, |this| match &chain.expression {
                    ChainElement::CallExpression(call) => this.call_expression(call),
                    ChainElement::TSNonNullExpression(inner) => this.expression(&inner.expression),
                    member => this.member_expression(member.to_member_expression()).map(|found| found.1),
                })?
            }
            Expression::ConditionalExpression(choice) => {
                let test = self.condition(&choice.test)?;
                self.branch(test, |this, holds| {
                    this.expression(if holds { &choice.consequent } else { &choice.alternate })
                })?
            }
            Expression::LogicalExpression(logical) => {
                let left = self.expression(&logical.left)?;
                self.logical(logical.operator, &left, |this| this.expression(&logical.right))?
            }
            Expression::BinaryExpression(binary) => {
                let (left, right) = (self.expression(&binary.left)?, self.expression(&binary.right)?);
                self.binary(binary.operator, &left, &right)?
            }
            Expression::UnaryExpression(unary) => {
                let operand = self.expression(&unary.argument)?;
                self.unary(unary.operator, &operand)?
            }
            Expression::SequenceExpression(sequence) => {
                sequence.expressions.iter().try_fold(Value::Undefined, |_, part| self.expression(part))?
            }
            Expression::AssignmentExpression(assignment) => self.assignment(assignment)?,
            Expression::UpdateExpression(update) => {
                let place = self.place(Some(&update.argument))?;
                let (old, step) = (
                    self.fetch(&place)?,
                    self.number(if update.operator == UpdateOperator::Increment { -1 } else { 1 }),
                );
                let new = self.binary(BinaryOperator::Subtraction, &old, &step)?;
                self.store(&place, new.clone())?;
                if update.prefix { new } else { old }
            }
            Expression::TaggedTemplateExpression(_) => return self.refuse("a tagged template"),
            _ if let Some(member) = expression.as_member_expression() => self.member_expression(member)?.1,
            _ => return self.refuse("this kind of expression"),
        })
    }

    fn template(&mut self, template: &'a TemplateLiteral<'a>) -> Run<Value<'a>> {
        let mut parts = Vec::new();
        for (index, piece) in template.quasis.iter().enumerate() {
            let cooked = piece.value.cooked.as_deref().unwrap_or_default();
            parts.push(self.builder.word(&units(cooked, piece.lone_surrogates)));
            if let Some(inner) = template.expressions.get(index) {
                let value = self.expression(inner)?;
                parts.push(self.text(&value)?);
            }
        }
        Ok(Value::Str(self.builder.concat(&parts)?))
    }

    fn array_literal(&mut self, array: &'a ArrayExpression<'a>) -> Run<Value<'a>> {
        let mut items = Vec::new();
        for element in &array.elements {
            match element {
                ArrayExpressionElement::Elision(_) => return self.refuse("an array with a hole"),
                ArrayExpressionElement::SpreadElement(spread) => items.extend(self.spread(&spread.argument)?),
                _ => items.push(self.expression(element.to_expression())?),
            }
        }
        Ok(self.array(items))
    }

    pub fn spread(&mut self, collection: &'a Expression<'a>) -> Run<Vec<Value<'a>>> {
        let collection = self.expression(collection)?;
        self.items(&collection)
    }

    fn object_literal(&mut self, literal: &'a ObjectExpression<'a>) -> Run<Value<'a>> {
        let object = self.new_data(Kind::Plain, Vec::new());
        for property in &literal.properties {
            let entries = match property {
                ObjectPropertyKind::SpreadProperty(spread) => {
                    let other = self.expression(&spread.argument)?;
                    self.entries(&other)?
                }
                ObjectPropertyKind::ObjectProperty(property) => {
                    let key = self.key(&property.key)?;
                    let value = match property.kind {
                        PropertyKind::Init => self.expression(&property.value)?,
                        _ => self.at(property.span, |this| Ok(this.unknown("a getter or a setter")))?,
                    };
                    vec![(self.constant_key(&key)?, value)]
                }
            };
            for (key, value) in entries {
                self.set_member(&Value::Object(object), &Value::Str(key), value)?;
            }
        }
        Ok(Value::Object(object))
    }

    pub fn key(&mut self, key: &'a PropertyKey<'a>) -> Run<Value<'a>> {
        match key {
            PropertyKey::StaticIdentifier(name) => Ok(self.string(&name.name)),
            PropertyKey::PrivateIdentifier(name) => Ok(self.string(&format!("#{}", name.name))),
            _ => self.expression(key.to_expression()),
        }
    }

    /// The object and its member.
    pub fn member_expression(&mut self, member: &'a MemberExpression<'a>) -> Run<(Value<'a>, Value<'a>)> {
        let (object, key) = self.object_and_key(member)?;
        let span = if let MemberExpression::StaticMemberExpression(named) = member {
            named.property.span
        } else {
            self.span
        };
        let value = self.at(span, |this| this.member(&object, &key))?;
        Ok((object, value))
    }

    fn object_and_key(&mut self, member: &'a MemberExpression<'a>) -> Run<(Value<'a>, Value<'a>)> {
        let object = self.expression(member.object())?;
        let object = if member.optional() { self.unless_nullish(&object)? } else { object };
        let key = match member {
            MemberExpression::ComputedMemberExpression(computed) => self.expression(&computed.expression)?,
            MemberExpression::StaticMemberExpression(named) => self.string(&named.property.name),
            MemberExpression::PrivateFieldExpression(private) => {
                self.string(&format!("#{}", private.field.name))
            }
        };
        Ok((object, key))
    }

    pub fn unless_nullish(&mut self, value: &Value<'a>) -> Run<Value<'a>> {
        self.each(value, |this, value| {
            if value.is_nullish() { this.jump(Jump::Shortcut, Value::Undefined) } else { Ok(value) }
        })
    }

    fn logical(
        &mut self,
        operator: LogicalOperator,
        left: &Value<'a>,
        mut right: impl FnMut(&mut Self) -> Run<Value<'a>>,
    ) -> Run<Value<'a>> {
        self.each(left, |this, left| {
            let test = match operator {
                LogicalOperator::Coalesce => this.builder.terms.bool(!left.is_nullish()),
                _ => this.truthy(&left)?,
            };
            this.branch(test, |this, holds| {
                if holds == (operator == LogicalOperator::And) { right(this) } else { Ok(left.clone()) }
            })
        })
    }

    fn assignment(&mut self, assignment: &'a AssignmentExpression<'a>) -> Run<Value<'a>> {
        let place = self.place(assignment.left.as_simple_assignment_target())?;
        let old = if assignment.operator.is_assign() { Value::Undefined } else { self.fetch(&place)? };
        let assign = |this: &mut Self| {
            let mut value = this.expression(&assignment.right)?;
            if let Some(operator) = assignment.operator.to_binary_operator() {
                value = this.binary(operator, &old, &value)?;
            }
            this.store(&place, value.clone()).map(|()| value)
        };
        match assignment.operator.to_logical_operator() {
            Some(operator) => self.logical(operator, &old, assign),
            None => assign(self),
        }
    }

    pub fn place(&mut self, target: Option<&'a SimpleAssignmentTarget<'a>>) -> Run<Place<'a>> {
        match target {
            Some(SimpleAssignmentTarget::AssignmentTargetIdentifier(name)) => {
                Ok(Place::Name(name.name.as_str()))
            }
            _ if let Some(member) = target.and_then(SimpleAssignmentTarget::as_member_expression) => {
                self.object_and_key(member).map(|(object, key)| Place::Member(object, key))
            }
            _ => self.refuse("this kind of assignment"),
        }
    }

    fn fetch(&mut self, place: &Place<'a>) -> Run<Value<'a>> {
        match place {
            Place::Name(name) => self.look_up(name),
            Place::Member(object, key) => self.member(object, key),
        }
    }

    pub fn store(&mut self, place: &Place<'a>, value: Value<'a>) -> Run<()> {
        match place {
            Place::Name(name) => self.assign_name(name, value),
            Place::Member(object, key) => self.set_member(object, key, value),
        }
    }

    fn look_up(&mut self, name: &str) -> Run<Value<'a>> {
        Ok(match (self.scope.find(name), name) {
            (Some(cell), _) => self.read(cell),
            // A wrapper looks for `define` to tell the module systems apart.
            (None, "undefined" | "define") => Value::Undefined,
            (None, "NaN") => Value::NaN,
            _ => self.built_in(name)?,
        })
    }

    pub fn assign_name(&mut self, name: &'a str, value: Value<'a>) -> Run<()> {
        match self.scope.find(name) {
            Some(cell) => self.write(cell, value),
            None if self.is_loading && self.calls == 0 => self.declare(name, value),
            None => return self.refuse(&format!("an assignment to the undeclared `{name}`")),
        }
        Ok(())
    }
}
