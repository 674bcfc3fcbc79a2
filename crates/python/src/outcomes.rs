//! What our reading of a function gives for some inputs, so that the tests can compare it with Python.

use std::path::Path;

use automata::Regexes;
use engine::{Applied, Function, Machine, Mode, Request, SourceFile};
use pyo3::prelude::*;
use terms::{Evaluator, Model, Term, Value};

use crate::check::with_machine;
use crate::convert::Text;
use crate::interpreter::{Subject, session};

#[derive(FromPyObject)]
pub enum Named {
    Live(Py<PyAny>, Subject),
    InFile(String, String),
}

/// Whether the result is known exactly, and the output unless the call raises.
type Outcome = (bool, Option<Text>);

/// For each input, the outcome of running the code on it, and that of the terms built on a variable.
#[pyfunction]
pub fn outcomes(
    py: Python,
    function: Named,
    inputs: Vec<Text>,
    seconds: f64,
) -> PyResult<Vec<(Outcome, Outcome)>> {
    with_machine(py, Some(seconds), move |machine, _| {
        let function = read(machine, function)?;
        let variables = machine.inputs_of(&function);
        let general = machine.apply(&function, &variables, Term::TRUE, Mode::Above)?;
        let is_open = inexact(machine, &general);
        let both = inputs.iter().map(|input| {
            let mut model = Model::default();
            model.set(variables[0], Value::Word(input.0.as_slice().into()));
            let constant = machine.text.word(&input.0);
            let applied = machine.apply(&function, &[constant], Term::TRUE, Mode::Below(0))?;
            let is_unsettled = inexact(machine, &applied);
            Ok((
                outcome(machine, &applied, is_unsettled, &model)?,
                outcome(machine, &general, is_open, &model)?,
            ))
        });
        both.collect()
    })
}

fn read(machine: &mut Machine, function: Named) -> engine::Result<Function> {
    match function {
        Named::Live(objects, subject) => Ok(subject.read(&session(objects), machine, true)?.function),
        Named::InFile(file, name) => {
            machine.own_file.clone_from(&file);
            let module = python_source::load(machine, SourceFile::read(Path::new(&file))?)?;
            module.function(machine, &Request { name: Some(name), is_compared: true, ..Request::default() })
        }
    }
}

/// That the call is refused, or depends on an approximation.
fn inexact(machine: &mut Machine, applied: &Applied) -> Term {
    let text = &mut machine.text;
    let mut conditions: Vec<Term> = applied.refused.iter().map(|refusal| refusal.0).collect();
    let terms = [applied.output, applied.returns, applied.throws].into_iter().chain(conditions.clone());
    let used: Vec<Term> = terms.flat_map(|term| text.variables_in(term).to_vec()).collect();
    let paths: Vec<_> =
        text.approximations.iter().filter(|it| used.contains(&it.variable)).map(|it| it.path).collect();
    conditions.extend(paths.into_iter().map(|path| text.condition(path, strings::Path::START)));
    text.or(&conditions)
}

fn outcome(machine: &Machine, applied: &Applied, inexact: Term, model: &Model) -> engine::Result<Outcome> {
    let mut regexes = Regexes::default();
    let mut evaluator = Evaluator::new(&machine.text.terms, model, &mut regexes, &machine.text.budget);
    let mut holds = |test| evaluator.value(test).map(|value| value == Value::Bool(true));
    let (is_exact, returns) = (!holds(inexact)?, holds(applied.returns)?);
    Ok(match evaluator.value(applied.output)? {
        Value::Word(word) if returns => (is_exact, Some(Text(word.to_vec()))),
        _ => (is_exact, None),
    })
}
