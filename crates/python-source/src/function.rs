//! A Python callable as a function of strings.

use std::cell::Cell;
use std::rc::Rc;

use engine::{Arguments, Cause, Error, Function, Machine, Place, Result, Returned, Run, Value};
use strings::Unit;
use terms::Term;

use crate::classes;
use crate::details::{Parameter, Passing};
use crate::models;
use crate::primitives::objects::awaited;
use crate::realm::realm;
use crate::signature::Typed;
use crate::types;

/// The kinds of results that calls were seen to have.
#[derive(Clone, Copy, Default)]
pub struct Results {
    pub has_text: bool,
    /// A truth value or a match.
    pub has_verdict: bool,
    has_none: bool,
    has_unknown: bool,
    /// A string that need not be empty, unlike that of `text and text.isalpha()`.
    has_words: bool,
}

impl Results {
    /// Whether the function only raises or returns `None`.
    pub fn accepts_none(self) -> bool {
        !self.has_text && !self.has_verdict && !self.has_unknown
    }

    /// Whether the function's output is the input that it accepts.
    pub fn is_test(self) -> bool {
        !self.has_text && (self.has_verdict || (self.has_none && !self.has_unknown))
    }
}

pub struct Reading {
    pub function: Function,
    pub results: Rc<Cell<Results>>,
}

pub(crate) struct Target {
    pub name: String,
    pub place: Place,
    pub callee: Value,
    pub parameters: Vec<Parameter>,
    /// The values that the user has given to parameters.
    pub fixed: Vec<(String, Value)>,
    /// Whether `None` and truth values are results like strings, as when two functions are compared.
    pub is_compared: bool,
}

impl Target {
    fn fixed(&self, parameter: &Parameter) -> Option<&Value> {
        self.fixed.iter().find(|it| it.0 == parameter.name).map(|it| &it.1)
    }

    fn is_input(&self, parameter: &Parameter) -> bool {
        !parameter.has_default && !parameter.is_variadic() && self.fixed(parameter).is_none()
    }

    pub fn read(self, machine: &mut Machine) -> Result<Reading> {
        let (mut inputs, mut untyped, mut assumes) =
            (Vec::new(), Vec::new(), std::mem::take(&mut machine.assumed));
        for parameter in self.parameters.iter().filter(|it| self.fixed(it).is_none()) {
            let name = &parameter.name;
            if !self.is_input(parameter) {
                assumes.push(format!(
                    "`{name}` {}",
                    if parameter.has_default { "keeps its default" } else { "is empty" }
                ));
                continue;
            }
            match parameter.typed() {
                Typed::String => {}
                Typed::Perhaps if inputs.is_empty() => untyped.push(name.clone()),
                Typed::Perhaps | Typed::Unclear => assumes.push(format!("`{name}` is a string")),
                Typed::NoString => {
                    let message =
                        format!("the parameter {name} is no string and has no default: give it a value");
                    return Err(Error::Refused(Box::new(Cause {
                        place: self.place,
                        called_from: None,
                        message,
                        is_refusal: true,
                    })));
                }
            }
            inputs.push(name.clone());
        }
        if inputs.is_empty() {
            return Err(Error::Invalid(format!(
                "{} has no parameter without a default, and so no input",
                self.name
            )));
        }
        let (results, object) = (Rc::<Cell<Results>>::default(), self.callee.as_object());
        let (seen, named) = (results.clone(), (self.name.clone(), self.place.clone()));
        let call = move |machine: &mut Machine, inputs: &[Term]| self.call(machine, inputs, &seen);
        let mut function = Function::new(machine, named, inputs, Unit::CodePoint, call);
        (function.untyped, function.assumes, function.object) = (untyped, assumes, object);
        Ok(Reading { function, results })
    }

    fn arguments(&self, machine: &mut Machine, inputs: &[Term]) -> Arguments {
        let (mut arguments, mut inputs) =
            (Arguments::new(self.callee.clone(), Value::Undefined, []), inputs.iter());
        let mut by_name = false;
        for parameter in &self.parameters {
            let input = self.is_input(parameter).then(|| inputs.next().copied()).flatten();
            if let Some(input) = input.filter(|&input| machine.text.terms.is_var(input)) {
                realm(machine).inputs.borrow_mut().insert(input, parameter.name.clone());
            }
            match input.map(Value::Str).or_else(|| self.fixed(parameter).cloned()) {
                Some(value) if by_name || parameter.passing == Passing::ByName => {
                    arguments.keywords.push((machine.str(&parameter.name), value));
                }
                Some(value) => arguments.values.push(value),
                None => by_name = true,
            }
        }
        arguments
    }

    fn refuse(&self, machine: &mut Machine, message: String) -> engine::Exit {
        machine.refuse_for(Cause { place: self.place.clone(), called_from: None, message, is_refusal: true })
    }

    fn call(&self, machine: &mut Machine, inputs: &[Term], seen: &Cell<Results>) -> Run<Returned> {
        let arguments = self.arguments(machine, inputs);
        let call = |machine: &mut Machine| {
            let result = machine.call_with(arguments.clone())?;
            machine.explore(|machine| {
                let result = machine.pick(&result)?;
                let result = awaited(machine, &result)?.unwrap_or(result);
                let result = machine.pick(&result)?;
                self.classified(machine, &result, seen)
            })
        };
        let result = machine.catch(call, |machine, error| {
            if let Some(id) = machine.pick(&error)?.as_object()
                && let name @ Value::Str(_) = machine.read_fixed(id, types::MISUSED)?
            {
                let name = types::name_in(machine, &name)?;
                return Err(self.refuse(
                    machine,
                    format!("the parameter {name} is used as something else than a string: give it a value"),
                ));
            }
            Err(machine.throw(error))
        })?;
        let is_accepted = match machine.pick(&result)? {
            Value::Str(text) => return Ok(Returned { text, is_string: true }),
            Value::Unknown(unknown) => {
                let is_string = if self.is_compared { machine.unknown_test(unknown) } else { Term::TRUE };
                return Ok(Returned {
                    text: machine.derived_text(unknown, machine.text.alphabet()),
                    is_string: machine.decide(is_string)?,
                });
            }
            Value::Bool(truth) if self.is_compared => {
                let [yes, no] = ["True", "False"].map(|word| machine.text.terms.text(word));
                return Ok(Returned { text: machine.text.ite(truth, yes, no), is_string: false });
            }
            _ if self.is_compared => {
                return Ok(Returned { text: machine.text.terms.text("None"), is_string: false });
            }
            Value::Bool(truth) => machine.decide(truth)?,
            _ => seen.get().accepts_none(),
        };
        match inputs {
            _ if !is_accepted => Err(machine.throw(Value::Null)),
            _ if seen.get().has_words => Err(self.refuse(
                machine,
                "a function that returns both strings and truth values is not supported".into(),
            )),
            &[text] => Ok(Returned { text, is_string: true }),
            _ => Err(self
                .refuse(machine, "a test of several inputs, which has no output, is not supported".into())),
        }
    }

    /// A result as a string, a truth value, `None` or an unknown value.
    fn classified(&self, machine: &mut Machine, result: &Value, seen: &Cell<Results>) -> Run<Value> {
        let mut result = types::plain(machine, result)?;
        if let Some(unknown) = types::unknown_of(machine, &result)? {
            result = Value::Unknown(unknown);
        } else if result.as_object().is_some()
            && classes::type_of(machine, &result)? == models::class(machine, "re", "Match")?
        {
            result = Value::TRUE;
        }
        let mut kinds = seen.get();
        match result {
            Value::Str(text) => {
                let is_empty = machine.text.is_empty(text)?;
                kinds.has_words |= machine.text.implied(is_empty)? != Some(true);
                kinds.has_text = true;
            }
            Value::Bool(_) => kinds.has_verdict = true,
            Value::Null => kinds.has_none = true,
            Value::Unknown(_) => kinds.has_unknown = true,
            _ => {
                let class = classes::type_of(machine, &result)?;
                let name = machine.read_fixed(class, types::NAME)?;
                let name = types::name_in(machine, &name)?;
                return Err(self.refuse(machine, format!("a result of the type `{name}` is not supported")));
            }
        }
        // The call on arbitrary inputs comes first and sees all kinds.
        if machine.mode == engine::Mode::Above {
            seen.set(kinds);
        }
        Ok(result)
    }
}
