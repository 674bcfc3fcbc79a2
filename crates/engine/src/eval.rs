//! Runs the intermediate code.

use std::rc::Rc;

use terms::Term;

use crate::ir::{Code, Constant, Expr, Given, Mentions, Node, Scope, Var};
use crate::paths::Target;
use crate::{Arguments, Consumer, Frame, Id, Key, Kind, Machine, Mode, Run, Value};

pub(crate) const GENERATOR: &str = "generator";
const CALL: Key = Key::Hidden("call");
/// Absent before a generator runs, false while it does or after it was left early, and true at its end.
const FINISHED: Key = Key::Hidden("finished");

const MAX_DEPTH: usize = 20_000;
const MAX_CALLS: usize = 400;
/// How often a function may call itself where that depends on the input.
const MAX_RECURSION: usize = 3;
/// The longest code that is quoted for a step.
const MAX_QUOTE: usize = 200;

/// One run of a function.
pub(crate) struct Call {
    pub code: Rc<Code>,
    pub arguments: Arguments,
    pub globals: Id,
    /// The function's own scope, which tells this run from all others.
    pub scope: Id,
    consumer: Option<Consumer>,
}

#[derive(Clone)]
pub(crate) struct Context {
    pub call: Rc<Call>,
    pub scope: Id,
    /// Whether a handler of this function is around the code.
    is_guarded: bool,
}

impl Machine {
    pub fn closure(&mut self, code: Rc<Code>, globals: Id) -> Id {
        self.new_object("function", Kind::Closure { code, scope: None, globals })
    }

    /// A closure whose free variables have these values. `scopes` are those around its code, outermost first.
    pub fn closure_in(
        &mut self,
        code: Rc<Code>,
        globals: Id,
        scopes: Vec<(Rc<Scope>, Vec<Value>)>,
    ) -> Run<Id> {
        let mut parent = None;
        for (scope, values) in scopes {
            let id = self.new_object("scope", Kind::Scope { scope, parent, globals, code: code.clone() });
            (0..).zip(values).try_for_each(|(slot, value)| self.write(id, Key::Slot(slot), value))?;
            parent = Some(id);
        }
        Ok(self.new_object("function", Kind::Closure { code, scope: parent, globals }))
    }

    /// Calls anything that the language can call.
    pub fn call(&mut self, callee: &Value, this: Value, values: impl Into<Vec<Value>>) -> Run<Value> {
        let result = self.call_with(Arguments::new(callee.clone(), this, values))?;
        self.pick(&result)
    }

    /// The result may be a choice.
    pub fn call_with(&mut self, arguments: Arguments) -> Run<Value> {
        self.deeper(|machine| {
            machine.explore(|machine| {
                let callee = machine.pick(&arguments.callee)?;
                machine.language().call(machine, Arguments { callee, ..arguments.clone() })
            })
        })
    }

    /// Calls a function of the front end, on arguments that are no choices.
    pub fn call_native(&mut self, native: crate::Native, mut arguments: Arguments) -> Run<Value> {
        let keywords = arguments.keywords.iter_mut().map(|keyword| &mut keyword.1);
        for value in arguments.values.iter_mut().chain(keywords).chain([&mut arguments.this]) {
            *value = self.pick(value)?;
        }
        native(self, &arguments)
    }

    /// Guards a recursion that the checked code drives.
    pub fn deeper<T>(&mut self, body: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        self.spend(2)?;
        if self.depth >= MAX_DEPTH {
            return self.refuse("nesting as deep as this");
        }
        self.depth += 1;
        let result = body(self);
        self.depth -= 1;
        result
    }

    /// Runs the code of `closure`, whose parameters take `arguments.values`. The result may be a choice.
    pub fn enter(&mut self, closure: Id, arguments: Arguments) -> Run<Value> {
        let Kind::Closure { code, .. } = self.kind(closure) else { return self.refuse("this call") };
        if code.is_generator {
            let generator = self.new_object(GENERATOR, Kind::Plain);
            let Arguments { callee, this, values, extra, .. } = arguments;
            self.write(
                generator,
                CALL,
                Value::items([Value::Object(closure), callee, this, extra, Value::items(values)]),
            )?;
            return Ok(Value::Object(generator));
        }
        // A refusal in the checked function itself stays one, and so does one at the top of a file.
        let is_outermost = !code.file.is_model && self.frames.iter().all(|frame| frame.code.file.is_model);
        // A model relies on what its helpers guard, so it is refused as a whole.
        let is_helper =
            code.file.is_model && self.frames.last().is_some_and(|frame| frame.code.file.is_model);
        if is_outermost || is_helper {
            return self.run_closure(closure, arguments, None);
        }
        let (start, mut values) = (self.mark(), arguments.all());
        let result = self.run_closure(closure, arguments, None);
        values.push(Value::Object(closure));
        self.recover(start, result, &values, || None)
    }

    /// Runs the top level of a file. It is refused as a whole if a statement cannot be passed.
    pub fn run_top_level(&mut self, closure: Id, arguments: Arguments) -> Run<Value> {
        self.run_closure(closure, arguments, None)
    }

    fn run_closure(&mut self, closure: Id, arguments: Arguments, consumer: Option<Consumer>) -> Run<Value> {
        let Kind::Closure { code, scope: parent, globals } = self.kind(closure).clone() else {
            return self.refuse("this call");
        };
        let mut paths: Vec<_> = self
            .frames
            .iter()
            .filter(|frame| Rc::ptr_eq(&frame.code, &code))
            .map(|frame| frame.path)
            .collect();
        paths.push(self.text.path);
        paths.dedup();
        let limit =
            if let Mode::Below(rounds) = self.mode { MAX_RECURSION.max(rounds + 1) } else { MAX_RECURSION };
        if self.frames.len() >= MAX_CALLS || (paths.len() > limit && !code.file.is_model) {
            self.has_open_loops = true;
            return self.refuse("recursion as deep as this");
        }
        let scope = self.new_object(
            "scope",
            Kind::Scope { scope: code.scope.clone(), parent, globals, code: code.clone() },
        );
        self.frames.push(Frame { code: code.clone(), span: code.span, path: self.text.path });
        let context = Context {
            call: Rc::new(Call { code, arguments, globals, scope, consumer }),
            scope,
            is_guarded: false,
        };
        let result = self.eval(&context.call.code.body, &context);
        self.frames.pop();
        result
    }

    pub fn is_generator(&self, id: Id) -> bool {
        self.class(id) == GENERATOR
    }

    /// Runs a generator, whose `yield` calls `consumer`. One that was left early cannot go on.
    pub fn run_generator(&mut self, generator: Id, consumer: Consumer) -> Run<()> {
        if let Some(unknown) = self.escaped(generator)? {
            return self.iterate_unknown(unknown, &[], &consumer);
        }
        match self.read(generator, FINISHED)? {
            Value::Absent => {}
            Value::Bool(finished) if self.decide(finished)? => return Ok(()),
            _ => return self.refuse("a generator that is used again after it was left"),
        }
        let Value::Items(call) = self.read_fixed(generator, CALL)? else {
            return self.refuse("this generator");
        };
        let [Value::Object(closure), callee, this, extra, Value::Items(values)] = &call.to_vec()[..] else {
            return self.refuse("this generator");
        };
        let arguments = Arguments {
            extra: extra.clone(),
            ..Arguments::new(callee.clone(), this.clone(), values.to_vec())
        };
        self.write(generator, FINISHED, Value::FALSE)?;
        self.explore(|machine| machine.run_closure(*closure, arguments.clone(), Some(consumer.clone())))?;
        self.write(generator, FINISHED, Value::TRUE)
    }

    pub fn iterate(&mut self, source: &Value, consumer: Consumer) -> Run<()> {
        let each = |machine: &mut Self| {
            let source = machine.pick(source)?;
            machine.language().iterate(machine, &source, consumer.clone()).map(|()| Value::Undefined)
        };
        self.deeper(|machine| machine.explore(each)).map(drop)
    }

    /// Whether the value, which may be a choice, counts as true.
    pub fn truth(&mut self, value: &Value) -> Run<Term> {
        if let Value::Bool(test) = value {
            return Ok(*test);
        }
        self.explore_test(|machine| {
            let value = machine.pick(value)?;
            machine.language().truth(machine, &value)
        })
    }

    pub(crate) fn scope_of(&self, mut id: Id, var: &Var) -> Option<Id> {
        loop {
            let Kind::Scope { scope, parent, .. } = self.kind(id) else { return None };
            if scope.id == var.scope {
                return Some(id);
            }
            id = (*parent)?;
        }
    }

    fn variable(&mut self, var: &Var, context: &Context) -> Run<Id> {
        self.scope_of(context.scope, var).map_or_else(|| self.refuse("a variable outside its scope"), Ok)
    }

    fn get_variable(&mut self, var: &Var, context: &Context) -> Run<Value> {
        let scope = self.variable(var, context)?;
        self.note_exposed(scope, Key::Slot(var.slot));
        let value = self.load((scope, Key::Slot(var.slot)))?;
        let is_bound = self.is_present(&value);
        if is_bound == Term::TRUE {
            return Ok(value);
        }
        self.explore(|machine| match machine.pick(&value)? {
            Value::Absent => Err(machine.language().unbound(machine, &var.name)),
            bound => Ok(bound),
        })
    }

    fn set_variable(&mut self, var: &Var, value: &Value, context: &Context) -> Run<Value> {
        let scope = self.variable(var, context)?;
        if let Some(string) = value.as_str().filter(|&string| !self.text.terms.is_ground(string))
            && !var.name.is_empty()
            && !context.call.code.file.is_model
        {
            self.text.query.names.entry(string).or_insert_with(|| var.name.to_string());
        }
        self.explore(|machine| {
            machine.write(scope, Key::Slot(var.slot), value.clone()).map(|()| value.clone())
        })
    }

    pub(crate) fn eval(&mut self, node: &Node, context: &Context) -> Run<Value> {
        self.locate(node);
        self.deeper(|machine| machine.eval_node(node, context))
    }

    fn locate(&mut self, node: &Node) {
        if let Some(frame) = self.frames.last_mut() {
            frame.span = node.span;
        }
    }

    /// An operation of the language at `node`, on operands that may be choices.
    fn operate(
        &mut self,
        node: &Node,
        context: &Context,
        mut body: impl FnMut(&mut Self) -> Run<Value>,
    ) -> Run<Value> {
        self.locate(node);
        let earlier = self.text.terms.count();
        let result = self.explore(&mut body);
        let file = &context.call.code.file;
        if !file.is_model {
            self.locate(node);
            self.place_approximations();
            if let Some(string) = result
                .as_ref()
                .ok()
                .and_then(Value::as_str)
                .filter(|&string| !self.text.terms.is_ground(string))
            {
                let code =
                    file.text.get(node.span.start as usize..node.span.end as usize).unwrap_or_default();
                let code = &code[code.ceil_char_boundary(code.len().saturating_sub(MAX_QUOTE))..];
                self.text.describe(string, earlier, file.line(node.span.start as usize), code);
            }
        }
        result
    }

    fn eval_all<const N: usize>(&mut self, nodes: &[Node; N], context: &Context) -> Run<[Value; N]> {
        let mut values = [const { Value::Absent }; N];
        for (value, node) in values.iter_mut().zip(nodes) {
            *value = self.eval(node, context)?;
        }
        Ok(values)
    }

    fn member(&mut self, object: &Value, key: &Value) -> Run<Value> {
        let (object, key) = (self.pick(object)?, self.pick(key)?);
        self.language().get(self, &object, &key)
    }

    fn eval_node(&mut self, node: &Node, context: &Context) -> Run<Value> {
        let call = &context.call;
        match &node.expr {
            Expr::Constant(constant) => Ok(self.value_of(constant)),
            Expr::Given(given) => Ok(match *given {
                Given::Argument(index) => {
                    call.arguments.values.get(index as usize).cloned().unwrap_or(Value::Absent)
                }
                Given::Rest(first) => {
                    Value::items(call.arguments.values.get(first as usize..).unwrap_or_default())
                }
                Given::This => call.arguments.this.clone(),
                Given::Callee => call.arguments.callee.clone(),
                Given::Extra => call.arguments.extra.clone(),
            }),
            Expr::Get(var) => self.get_variable(var, context),
            Expr::Set(var, value) => {
                let value = self.eval(value, context)?;
                self.set_variable(var, &value, context)
            }
            Expr::Global(name) => {
                self.operate(node, context, |machine| machine.language().global(machine, call.globals, name))
            }
            Expr::SetGlobal(name, value) => {
                let value = self.eval(value, context)?;
                self.operate(node, context, |machine| {
                    machine
                        .language()
                        .set_global(machine, call.globals, name, value.clone())
                        .map(|()| value.clone())
                })
            }
            Expr::Member(parts) => {
                let [object, key] = self.eval_all(parts, context)?;
                self.operate(node, context, |machine| machine.member(&object, &key))
            }
            Expr::Store(parts) => {
                let [object, key, value] = self.eval_all(parts, context)?;
                self.operate(node, context, |machine| {
                    let (object, key) = (machine.pick(&object)?, machine.pick(&key)?);
                    machine.language().set(machine, &object, &key, value.clone()).map(|()| value.clone())
                })
            }
            Expr::Primitive(primitive, operands) => {
                let operands =
                    operands.iter().map(|operand| self.eval(operand, context)).collect::<Run<Vec<_>>>()?;
                self.operate(node, context, |machine| {
                    let picked =
                        operands.iter().map(|operand| machine.pick(operand)).collect::<Run<Vec<_>>>()?;
                    (primitive.run)(machine, &picked)
                })
            }
            Expr::Closure(code) => {
                let kind =
                    Kind::Closure { code: code.clone(), scope: Some(context.scope), globals: call.globals };
                Ok(Value::Object(self.new_object("function", kind)))
            }
            Expr::Call(callee, args) => {
                let callee = self.eval(callee, context)?;
                self.eval_call(node, Arguments::new(callee, Value::Undefined, []), args, context)
            }
            Expr::Method(member, args) => {
                let [object, key] = self.eval_all(member, context)?;
                let callee = self.operate(&member[1], context, |machine| machine.member(&object, &key))?;
                self.eval_call(node, Arguments::new(callee, object, []), args, context)
            }
            Expr::Items(items) => {
                let parts = self.eval_arguments(items, context)?;
                self.operate(node, context, |machine| Ok(Value::items(machine.flattened(&parts)?.values)))
            }
            Expr::Spread(_) | Expr::Keyword(_) => self.refuse("this place for an argument"),
            Expr::Refuse(message) => Err(self.refuse_with(message)),
            _ => self.eval_control(node, context),
        }
    }

    fn value_of(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Absent => Value::Absent,
            Constant::Undefined => Value::Undefined,
            Constant::Null => Value::Null,
            Constant::Bool(value) => Value::bool(*value),
            Constant::Int(value) => Value::Int(self.text.terms.int(value.clone())),
            Constant::Float(value) => Value::Float(*value),
            Constant::Text(letters) => Value::Str(self.text.word(letters)),
            Constant::Bytes(letters) => Value::Bytes(self.text.word(letters)),
        }
    }

    fn eval_arguments(&mut self, args: &[Node], context: &Context) -> Run<Vec<Argument>> {
        let evaluated = args.iter().map(|arg| {
            Ok(match &arg.expr {
                Expr::Spread(source) => {
                    let source = self.eval(source, context)?;
                    Argument::Many(
                        self.operate(arg, context, |machine| machine.collect(&source).map(Value::from))?,
                    )
                }
                Expr::Keyword(parts) => {
                    let [name, value] = self.eval_all(parts, context)?;
                    Argument::Keyword(name, value)
                }
                _ => Argument::One(self.eval(arg, context)?),
            })
        });
        evaluated.collect()
    }

    fn flattened(&mut self, parts: &[Argument]) -> Run<Arguments> {
        let mut arguments = Arguments::new(Value::Undefined, Value::Undefined, []);
        for part in parts {
            match part {
                Argument::One(value) => arguments.values.push(value.clone()),
                Argument::Keyword(name, value) => arguments.keywords.push((name.clone(), value.clone())),
                Argument::Many(content) => match self.pick(content)? {
                    Value::Items(items) => arguments.values.extend(items.to_vec()),
                    _ => return self.refuse("a number of arguments that depends on the input"),
                },
            }
        }
        Ok(arguments)
    }

    fn eval_call(&mut self, node: &Node, target: Arguments, args: &[Node], context: &Context) -> Run<Value> {
        let parts = self.eval_arguments(args, context)?;
        self.operate(node, context, |machine| {
            let Arguments { values, keywords, .. } = machine.flattened(&parts)?;
            let (callee, this) = (machine.pick(&target.callee)?, machine.narrowed(target.this.clone())?);
            machine
                .language()
                .call(machine, Arguments { callee, this, values, keywords, extra: Value::Undefined })
        })
    }

    fn eval_control(&mut self, node: &Node, context: &Context) -> Run<Value> {
        let guarded = || Context { is_guarded: true, ..context.clone() };
        match &node.expr {
            Expr::Sequence(nodes) => {
                nodes.iter().try_fold(Value::Undefined, |_, node| self.eval(node, context))
            }
            Expr::Statement(inner) if context.call.code.file.is_model => self.eval(inner, context),
            Expr::Statement(inner) => {
                let start = self.mark();
                let result = self.eval(inner, context).map(|_| Value::Undefined);
                self.recover(start, result, &[], || {
                    Some((Rc::new(Mentions::of(inner, None)), context.clone()))
                })
                .map(|_| Value::Undefined)
            }
            Expr::Scope(scope, body) => {
                let Call { globals, code, .. } = &*context.call;
                let kind = Kind::Scope {
                    scope: scope.clone(),
                    parent: Some(context.scope),
                    globals: *globals,
                    code: code.clone(),
                };
                let scope = self.new_object("scope", kind);
                self.eval(body, &Context { scope, ..context.clone() })
            }
            Expr::If(parts) => {
                let test = self.eval_test(&parts[0], context)?;
                if self.text.terms.is_ground(test) {
                    return self.eval(&parts[if test == Term::TRUE { 1 } else { 2 }], context);
                }
                self.explore(|machine| {
                    let branch = if machine.decide(test)? { 1 } else { 2 };
                    machine.eval(&parts[branch], context)
                })
            }
            Expr::Block(label, body) => {
                self.block(Target::Block(context.call.scope, *label), |machine| machine.eval(body, context))
            }
            Expr::Exit(label, value) => {
                let value = self.eval(value, context)?;
                Err(self.jump(Target::Block(context.call.scope, *label), value))
            }
            Expr::Loop(test, body) => self.eval_loop(node, test.as_deref(), body, context),
            Expr::Each(source, var, body) => {
                let source = self.eval(source, context)?;
                let (var, body, inner) = (var.clone(), body.clone(), context.clone());
                let consumer: Consumer = Rc::new(move |machine, value| {
                    machine.frames.push(Frame {
                        code: inner.call.code.clone(),
                        span: body.span,
                        path: strings::Path::START,
                    });
                    let result =
                        machine.set_variable(&var, &value, &inner).and_then(|_| machine.eval(&body, &inner));
                    machine.frames.pop();
                    result.map(drop)
                });
                self.operate(node, context, |machine| {
                    machine.iterate(&source, consumer.clone()).map(|()| Value::Undefined)
                })
            }
            Expr::Yield(value) => match (self.eval(value, context)?, &context.call.consumer) {
                (value, Some(consumer)) if !context.is_guarded => {
                    self.explore(|machine| consumer(machine, value.clone()).map(|()| Value::Undefined))
                }
                _ => self.refuse("`yield` inside `try`"),
            },
            Expr::Throw(value) => {
                let value = self.eval(value, context)?;
                Err(self.throw(value))
            }
            Expr::Try(parts, var) => self.catch(
                |machine| machine.eval(&parts[0], &guarded()),
                |machine, error| {
                    machine.set_variable(var, &error, context).and_then(|_| machine.eval(&parts[1], context))
                },
            ),
            Expr::Finally(parts) => self.finally(
                |machine| machine.eval(&parts[0], &guarded()),
                |machine| machine.eval(&parts[1], &guarded()),
            ),
            _ => self.refuse("this construct"),
        }
    }

    pub(crate) fn eval_test(&mut self, node: &Node, context: &Context) -> Run<Term> {
        let value = self.eval(node, context)?;
        self.truth(&value)
    }
}

enum Argument {
    One(Value),
    /// The content of a list.
    Many(Value),
    Keyword(Value, Value),
}
