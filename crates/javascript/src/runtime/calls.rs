//! Calling, constructing and iterating.

use engine::{Arguments, Consumer, Id, Key, Kind, Machine, Run, Value};

use super::members::{self, unknown_in};
use super::{PROTOTYPE, as_object, is_callable, of_class, type_error};
use crate::builtins;
use crate::details::{Details, FunctionKind};
use crate::realm::hooks;

/// The function that gives an instance its fields.
pub const FIELDS: Key = Key::Hidden("fields");
/// What a bound function calls, with its `this` and its first arguments.
pub const BOUND: Key = Key::Hidden("bound");
/// In place of `new.target`: the caller waits for the result at once.
pub const AWAITED: Value = Value::Null;

pub fn call(m: &mut Machine, mut arguments: Arguments) -> Run<Value> {
    let id = match arguments.callee {
        Value::Unknown(unknown) => return m.run_unknown(unknown, &arguments.all()),
        Value::Object(id) if is_callable(m, &arguments.callee) => id,
        _ => return type_error(m, "what is called is no function"),
    };
    if let Some(code) = m.code_of(id) {
        let details = Details::of(&code);
        let has_await = || code.file.text[code.span.start as usize..code.span.end as usize].contains("await");
        return match details.kind {
            _ if details.is_unsupported => m.refuse("this kind of function"),
            FunctionKind::Constructor | FunctionKind::Derived => {
                type_error(m, "a class is called without `new`")
            }
            _ if details.is_async && arguments.extra != AWAITED && has_await() => {
                m.refuse("a call of an `async` function that is not awaited at once")
            }
            _ => m.enter(id, arguments),
        };
    }
    if let Some((target, this, values)) = bound(m, id)? {
        (arguments.callee, arguments.this, arguments.values) =
            (target, this, [values, arguments.values].concat());
        return m.call_with(arguments);
    }
    (hooks(m).call_builtin)(m, id, arguments)
}

fn bound(m: &mut Machine, id: Id) -> Run<Option<(Value, Value, Vec<Value>)>> {
    let Value::Items(parts) = m.read_fixed(id, BOUND)? else { return Ok(None) };
    let mut values = parts.to_vec();
    let (target, this) = (values.remove(0), values.remove(0));
    Ok(Some((target, this, values)))
}

pub fn is_constructor(m: &mut Machine, value: &Value) -> Run<bool> {
    let Some(id) = of_class(m, value, "function") else { return Ok(false) };
    if let Some(code) = m.code_of(id) {
        let details = Details::of(&code);
        let has_prototype = details.kind == FunctionKind::Plain && !details.is_async && !code.is_generator;
        return Ok(has_prototype || matches!(details.kind, FunctionKind::Constructor | FunctionKind::Derived));
    }
    match bound(m, id)? {
        Some((target, ..)) => m.pick(&target).and_then(|target| m.deeper(|m| is_constructor(m, &target))),
        None => Ok(builtins::is_class(m, id)),
    }
}

pub fn construct(m: &mut Machine, callee: &Value, values: Vec<Value>, target: &Value) -> Run<Value> {
    let mut arguments =
        Arguments { extra: target.clone(), ..Arguments::new(callee.clone(), Value::Undefined, values) };
    let id = match *callee {
        Value::Unknown(unknown) => return m.run_unknown(unknown, &arguments.all()),
        Value::Object(id) if is_constructor(m, callee)? => id,
        _ => return type_error(m, "what is constructed is no constructor"),
    };
    if let Some((inner, _, values)) = bound(m, id)? {
        let inner = m.pick(&inner)?;
        return m.deeper(|m| {
            construct(
                m,
                &inner,
                [values, arguments.values].concat(),
                if target == callee { &inner } else { target },
            )
        });
    }
    let Some(code) = m.code_of(id) else {
        let made = (hooks(m).call_builtin)(m, id, arguments).and_then(|made| m.pick(&made))?;
        if let Some(object) = made.as_object().filter(|_| target != callee) {
            inherit(m, object, target)?;
        }
        return Ok(made);
    };
    let details = Details::of(&code);
    if details.is_unsupported {
        return m.refuse("this kind of constructor");
    }
    if details.kind != FunctionKind::Derived {
        let object = m.new_object("Object", Kind::Plain);
        inherit(m, object, target)?;
        arguments.this = add_fields(m, &Value::Object(object), id)?;
    }
    let this = arguments.this.clone();
    match m.enter(id, arguments).and_then(|result| m.pick(&result))? {
        Value::Unknown(unknown) => m.run_unknown(unknown, &[this]),
        result if as_object(m, &result).is_some() => Ok(result),
        _ if details.kind == FunctionKind::Derived => type_error(m, "a constructor returns a primitive"),
        _ => Ok(this),
    }
}

fn inherit(m: &mut Machine, object: Id, target: &Value) -> Run<()> {
    // Nobody can change the `prototype` of a class, so reading it assumes nothing.
    let name = m.name("prototype");
    let prototype = match target
        .as_object()
        .filter(|&id| m.code_of(id).is_some_and(|code| Details::of(&code).kind != FunctionKind::Plain))
    {
        Some(class) => m.read_fixed(class, name)?,
        None => members::get_named(m, target, "prototype")?,
    };
    if matches!(prototype, Value::Unknown(_)) || as_object(m, &prototype).is_some() {
        m.write(object, PROTOTYPE, prototype)
    } else {
        Ok(())
    }
}

pub fn add_fields(m: &mut Machine, this: &Value, constructor: Id) -> Run<Value> {
    let fields = m.read_fixed(constructor, FIELDS)?;
    if !fields.is_absent() {
        m.call(&fields, this.clone(), [])?;
    }
    Ok(this.clone())
}

pub fn iterate(m: &mut Machine, source: &Value, consumer: Consumer) -> Run<()> {
    if let Some(unknown) = unknown_in(m, source)? {
        return m.iterate_unknown(unknown, &[], &consumer);
    }
    if let Some(generator) = source.as_object().filter(|&id| m.is_generator(id)) {
        return if m.keys(generator)?.is_empty() {
            m.run_generator(generator, consumer)
        } else {
            m.refuse("a generator with members of its own")
        };
    }
    let key = Value::Object(builtins::builtin(m, "Symbol.iterator"));
    let method = members::get(m, source, &key)?;
    if let Some(list) = source.as_object().filter(|&id| {
        members::is_list(m, id) && method == Value::Object(builtins::builtin(m, "Array.prototype.values"))
    }) {
        let (prototype, usual) =
            (members::prototype_of(m, source)?, builtins::builtin(m, "Object.prototype"));
        let has_plain_holes =
            prototype.as_object().is_some_and(|id| m.is_builtin(id)) && !builtins::is_patched(m, usual)?;
        let filled: Consumer = std::rc::Rc::new(move |m, item| match m.is_present(&item) {
            terms::Term::TRUE => consumer(m, item),
            _ if !has_plain_holes => m.refuse("a hole in this array"),
            _ => m
                .pick(&item)
                .and_then(|item| consumer(m, if item.is_absent() { Value::Undefined } else { item })),
        });
        return m.each_item(list, &filled);
    }
    if !matches!(method, Value::Unknown(_)) && !is_callable(m, &method) {
        return type_error(m, "what is iterated is not iterable");
    }
    let iterator = m.call(&method, source.clone(), [])?;
    if matches!(iterator, Value::Unknown(_)) || iterator.as_object().is_some_and(|id| m.is_generator(id)) {
        return iterate(m, &iterator, consumer);
    }
    let steps = builtins::call_model(m, "$steps", [iterator])?;
    m.iterate(&steps, consumer)
}
