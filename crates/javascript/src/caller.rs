//! One call of the checked function, from its inputs to the text that the properties speak of.

use std::cell::RefCell;
use std::rc::Rc;

use engine::ir::{Expr, Node};
use engine::{Arguments, Error, Kind, Machine, Result, Returned, Run, SourceFile, Value};
use strings::Unit;
use terms::Term;

use crate::builtins;
use crate::inputs::Inputs;
use crate::library;
use crate::runtime::calls::AWAITED;
use crate::runtime::{array, convert, members, of_class, primitives, text};

pub struct Caller {
    pub name: String,
    pub callee: Value,
    pub this: Value,
    /// From [`argument_maker`].
    pub maker: Value,
    /// Whether the output is the input that the function accepts.
    pub is_test: bool,
    pub warnings: Rc<RefCell<Vec<String>>>,
}

impl Caller {
    pub fn call(&self, m: &mut Machine, args: &[Term]) -> Run<Returned> {
        let strings = array(m, Vec::from_iter(args.iter().copied().map(Value::Str)))?;
        let list = m.call(&self.maker, Value::Undefined, [strings])?;
        let values = m.collect(&list).and_then(|content| m.items(&content))?;
        let arguments =
            Arguments { extra: AWAITED, ..Arguments::new(self.callee.clone(), self.this.clone(), values) };
        let result = m.catch(|m| m.call_with(arguments.clone()), throw_to_caller)?;
        let mut result = m.pick(&result)?;
        if of_class(m, &result, "Promise").is_some() {
            result = primitives::settled(m, &result)?;
        }
        if !self.is_test {
            return self.written(m, result);
        }
        let is_accepted = m.truth(&result)?;
        if m.decide(is_accepted)? {
            Ok(Returned { text: args[0], is_string: true })
        } else {
            Err(m.throw(Value::Undefined))
        }
    }

    fn written(&self, m: &mut Machine, result: Value) -> Run<Returned> {
        if let Some(unknown) = members::unknown_in(m, &result)? {
            let (text, is_string) = (m.derived_text(unknown, Unit::Utf16.letters()), m.unknown_test(unknown));
            return Ok(Returned { text, is_string: m.decide(is_string)? });
        }
        let is_string = result.as_str().is_some();
        // A result that cannot be written is still a result.
        let written = m.catch(
            |m| convert::to_string(m, &result).map(Value::Str),
            |m, _| m.refuse("a result that cannot be written as a string"),
        )?;
        if let Value::Bool(_) = result {
            self.warn(
                "a truth value, which is tested as the text \"true\" or \"false\"; \
                 with --accepted the properties speak of the inputs that it accepts",
            );
        } else if !is_string && written == text(m, "[object Object]") {
            self.warn("an object, which is tested as the text \"[object Object]\"");
        }
        m.give_away(&[result], "an object that an earlier call has returned")?;
        written.as_str().map_or_else(|| m.refuse("this result"), |text| Ok(Returned { text, is_string }))
    }

    fn warn(&self, result: &str) {
        let (mut warnings, warning) = (self.warnings.borrow_mut(), format!("{} returns {result}", self.name));
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}

/// The caller can change what it catches. An error is taken for new.
fn throw_to_caller(m: &mut Machine, thrown: Value) -> Run<Value> {
    let mut objects = Vec::new();
    thrown.each_object(&mut |id| objects.extend((m.class(id) != "Error").then_some(Value::Object(id))));
    m.give_away(&objects, "an object that an earlier call has thrown")?;
    Err(m.throw(thrown))
}

fn has_free_names(node: &Node) -> bool {
    match &node.expr {
        Expr::Global(name) => !name.starts_with('$') && !["NaN", "Infinity"].contains(&&**name),
        _ => node.children().into_iter().any(has_free_names),
    }
}

/// The function that makes the list of arguments.
pub fn argument_maker(m: &mut Machine, inputs: &Inputs) -> Result<Value> {
    let code = crate::lower::lower(Rc::new(SourceFile::model("arguments.js", &inputs.model())))
        .ok()
        .and_then(|code| library::first_closure(&code.body));
    let code = code.filter(|code| !has_free_names(&code.body));
    let code = code.ok_or_else(|| {
        Error::Invalid("a value of --arg is no constant of JavaScript; a string needs its quotes".into())
    })?;
    let globals = builtins::builtin(m, "globalThis");
    Ok(Value::Object(m.eternal_object("function", Kind::Closure { code, scope: None, globals }, false)))
}
