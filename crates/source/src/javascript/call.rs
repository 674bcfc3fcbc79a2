//! Functions, classes and calls.

use std::rc::Rc;

use oxc_ast::ast::{
    Argument, ArrowFunctionBody, CallExpression, Class, ClassElement, Expression, MemberExpression,
    MethodDefinitionKind, NewExpression,
};
use oxc_span::{GetSpan, Span};

use super::machine::{Jump, Machine, Run};
use super::value::{Closure, Code, Kind, Scope, Value, nth};

const MAX_CALLS: usize = 100;

impl<'a> Machine<'a, '_, '_> {
    pub fn closure(&mut self, code: Code<'a>) -> Value<'a> {
        let properties = self.new_data(Kind::Open, Vec::new());
        Value::Closure(Rc::new(Closure { code, scope: self.scope.clone(), properties }))
    }

    pub fn class_declaration(&mut self, class: &'a Class<'a>) -> Run<Value<'a>> {
        let value = self.class(class)?;
        class.id.iter().try_for_each(|name| self.assign_name(name.name.as_str(), value.clone()))?;
        Ok(value)
    }

    /// An object with the static members.
    pub fn class(&mut self, class: &'a Class<'a>) -> Run<Value<'a>> {
        let object = Value::Object(self.new_data(Kind::Open, Vec::new()));
        self.within(Scope::inside(&self.scope), |this| {
            this.declare("this", object.clone());
            class.id.iter().for_each(|name| this.declare(name.name.as_str(), object.clone()));
            for element in &class.body.body {
                let (key, value) = match element {
                    _ if !class.decorators.is_empty() || element.has_decorator() => {
                        return this.refuse("a decorator");
                    }
                    ClassElement::MethodDefinition(method)
                        if method.r#static && method.kind == MethodDefinitionKind::Method =>
                    {
                        (this.key(&method.key)?, this.closure(Code::Function(&method.value)))
                    }
                    ClassElement::PropertyDefinition(field) if field.r#static => {
                        let key = this.key(&field.key)?;
                        (
                            key,
                            field
                                .value
                                .as_ref()
                                .map_or(Ok(Value::Undefined), |value| this.expression(value))?,
                        )
                    }
                    ClassElement::StaticBlock(_) => return this.refuse("a static block"),
                    _ => continue,
                };
                this.set_member(&object, &key, value)?;
            }
            Ok(object)
        })
    }

    fn arguments(&mut self, arguments: &'a [Argument<'a>]) -> Run<Vec<Value<'a>>> {
        let mut values = Vec::new();
        for argument in arguments {
            match argument {
                Argument::SpreadElement(spread) => values.extend(self.spread(&spread.argument)?),
                _ => values.push(self.expression(argument.to_expression())?),
            }
        }
        Ok(values)
    }

    pub fn call_expression(&mut self, call: &'a CallExpression<'a>) -> Run<Value<'a>> {
        let member = call.callee.get_inner_expression().as_member_expression();
        let (this, function) = match member {
            Some(member) => self.member_expression(member)?,
            None => (Value::Undefined, self.expression(&call.callee)?),
        };
        let function = if call.optional { self.unless_nullish(&function)? } else { function };
        let args = self.arguments(&call.arguments)?;
        // A step of a chain is shown without the steps before it.
        let start = match member {
            Some(MemberExpression::StaticMemberExpression(named))
                if !matches!(named.object, Expression::Identifier(_)) =>
            {
                named.property.span.start
            }
            _ => call.span.start,
        };
        let span = Span::new(start, call.span.end);
        let earlier = self.builder.terms.count();
        let result = self.at(span, |machine| machine.call(&function, &this, &args))?;
        let line = self.file.line(start as usize);
        if let Value::Str(term) = result {
            self.builder.describe_parts(term, earlier, line, span.source_text(&self.file.text));
        }
        self.builder.place_approximations(line);
        Ok(result)
    }

    pub fn new_expression(&mut self, new: &'a NewExpression<'a>) -> Run<Value<'a>> {
        let (function, args) = (self.expression(&new.callee)?, self.arguments(&new.arguments)?);
        self.each(&function, |this, function| match function {
            Value::Native(path) if matches!(&*path, "RegExp" | "Map" | "Set") => {
                this.call_native(&path, Value::Undefined, &args)
            }
            Value::Closure(_) => {
                let object = Value::Object(this.new_data(Kind::Open, Vec::new()));
                let result = this.call(&function, &object, &args)?;
                this.each(&result, |_, result| {
                    Ok(if result.is_primitive() { object.clone() } else { result })
                })
            }
            _ => this.refuse(&format!("`new {}`", new.callee.span().source_text(&this.file.text))),
        })
    }

    pub fn call(&mut self, function: &Value<'a>, this: &Value<'a>, args: &[Value<'a>]) -> Run<Value<'a>> {
        self.each(function, |machine, function| match function {
            Value::Native(path) => machine.each(this, |machine, this| machine.call_native(&path, this, args)),
            Value::Closure(_) if machine.calls == MAX_CALLS => machine.refuse("recursion as deep as this"),
            Value::Closure(closure) => {
                machine.calls += 1;
                let run = |machine: &mut Self| {
                    machine.target(Jump::Return, |machine| machine.enter(closure.code, this, args))
                };
                let result = machine.within(Scope::inside(&closure.scope), run);
                machine.calls -= 1;
                result
            }
            _ => machine.refuse("a call of what is no function"),
        })
    }

    fn enter(&mut self, code: Code<'a>, this: &Value<'a>, args: &[Value<'a>]) -> Run<Value<'a>> {
        if let Code::Function(_) = code {
            self.declare("this", this.clone());
        }
        let parameters = code.parameters();
        let patterns = parameters
            .items
            .iter()
            .map(|one| &one.pattern)
            .chain(parameters.rest.iter().map(|one| &one.rest.argument));
        for name in patterns.flat_map(|pattern| pattern.get_binding_identifiers()) {
            self.declare(name.name.as_str(), Value::Undefined);
        }
        for (index, parameter) in parameters.items.iter().enumerate() {
            let value = match &parameter.initializer {
                Some(default) => self.or_default(nth(args, index), default)?,
                None => nth(args, index),
            };
            self.bind(&parameter.pattern, value)?;
        }
        if let Some(parameter) = &parameters.rest {
            let rest = self.array(args.iter().skip(parameters.items.len()).cloned().collect());
            self.bind(&parameter.rest.argument, rest)?;
        }
        match code {
            Code::Function(function)
                if let Some(body) = &function.body
                    && !function.r#async
                    && !function.generator =>
            {
                self.body(&body.statements)
            }
            Code::Arrow(arrow) if !arrow.r#async => match &arrow.body {
                ArrowFunctionBody::FunctionBody(body) => self.body(&body.statements),
                value => self.expression(value.to_expression()),
            },
            _ => self.at(code.span(), |this| {
                this.refuse("a function that is asynchronous, a generator or without a body")
            }),
        }
    }
}
