//! Decides a property of a live function.

use std::rc::Rc;

use ::check::{Context, Property, Question, Test, Verdict};
use automata::Char;
use engine::{Error, Machine, Output, Replay};
use pyo3::prelude::*;
use python_source::{Reading, Session};
use smtlib::Limits;
use strings::Unit;

use crate::convert::Text;
use crate::interpreter::{Subject, session};
use crate::worker;

pyo3::import_exception!(tinamou._errors, UnsupportedError);

#[derive(FromPyObject)]
pub struct Compiled {
    pattern: Text,
    flags: u32,
}

impl Compiled {
    fn test(&self, session: &Session) -> engine::Result<Test> {
        let letters =
            self.pattern.0.iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        let text = letters.flat_map(|letter| match letter.is_control() {
            true => letter.escape_default().collect(),
            false => vec![letter],
        });
        let parsed = dialects::python::parse_with(&self.pattern.0, self.flags, session.letters()).map_err(
            |error| Error::Invalid(format!("{error}, at position {} of the pattern", error.offset)),
        )?;
        Ok(Test { text: text.collect(), pattern: parsed.pattern })
    }
}

/// The class `_Task` of `python/tinamou/_check.py`.
#[derive(FromPyObject)]
pub struct Task {
    objects: Py<PyAny>,
    function: Subject,
    /// The keyword of the property. `context`, `pattern` or `other` is its argument, if it has one.
    kind: String,
    context: Option<String>,
    pattern: Option<Compiled>,
    other: Option<Subject>,
    assumptions: Vec<(String, Compiled)>,
    /// Calls the real functions, if the user has asked for that.
    replay: Option<Py<PyAny>>,
    certify: bool,
}

#[derive(Default, IntoPyObject)]
pub struct Report {
    verdict: &'static str,
    reason: String,
    witness: Vec<(String, Text)>,
    /// What the function returns for the witness.
    output: Option<Text>,
    certified: bool,
    assumes: Vec<String>,
    warnings: Vec<String>,
    page: String,
    /// Whether `None` is how the function accepts an input.
    accepts_none: bool,
    /// Whether one of the functions is a test.
    has_test: bool,
}

/// Runs `task` on a machine with the stack that it needs. A refusal becomes an `UnsupportedError`.
pub fn with_machine<T: Send + 'static>(
    py: Python,
    seconds: Option<f64>,
    task: impl FnOnce(&mut Machine, &Limits) -> engine::Result<T> + Send + 'static,
) -> PyResult<T> {
    let result = worker::run_with_stack(py, engine::STACK_SIZE, seconds, None, move |limits| {
        Ok(task(&mut Machine::new(Unit::CodePoint, Rc::new(limits.budget())), limits))
    })?;
    result.map_err(|error| match error {
        Error::Refused(cause) => UnsupportedError::new_err(match cause.called_from {
            Some(own) => (
                format!("{} (in {}, line {})", cause.message, cause.place.file, cause.place.line),
                own.file,
                own.line,
            ),
            None => (cause.message, cause.place.file, cause.place.line),
        }),
        other => crate::Error::new_err(other.to_string()),
    })
}

#[pyfunction]
pub fn check(py: Python, task: Task, seconds: Option<f64>) -> PyResult<Report> {
    with_machine(py, seconds, move |machine, limits| match task.run(machine, limits) {
        Err(Error::Stopped(stop)) => {
            Ok(Report { verdict: "unknown", reason: stop.to_string(), ..Report::default() })
        }
        result => result,
    })
}

fn replay(call: Rc<Py<PyAny>>, is_other: bool, reading: &Reading) -> Replay {
    let results = reading.results.clone();
    let run = move |calls: &[Vec<Vec<Char>>]| -> Result<Vec<Output>, String> {
        let calls: Vec<Vec<Text>> =
            calls.iter().map(|args| args.iter().cloned().map(Text).collect()).collect();
        let outputs = Python::try_attach(|py| {
            let outputs = call.bind(py).call1((is_other, results.get().accepts_none(), calls));
            outputs
                .and_then(|outputs| outputs.extract::<Vec<Option<Text>>>())
                .map_err(|error| error.to_string())
        });
        Ok(outputs
            .ok_or("Python is shutting down")??
            .into_iter()
            .map(|output| output.map(|text| text.0))
            .collect())
    };
    Replay { program: "Python", run: Rc::new(run) }
}

impl Task {
    fn run(self, machine: &mut Machine, limits: &Limits) -> engine::Result<Report> {
        let (session, call) = (session(self.objects), self.replay.map(Rc::new));
        let mut read = |subject: &Subject, is_other| {
            let mut reading = subject.read(&session, machine, self.kind == "same_as")?;
            reading.function.replay = call.clone().map(|call| replay(call, is_other, &reading));
            engine::Result::Ok(reading)
        };
        let (own, other) =
            (read(&self.function, false)?, self.other.as_ref().map(|it| read(it, true)).transpose()?);
        let context = self.context.as_deref().map(Context::named).transpose().map_err(Error::Invalid)?;
        let property = match (self.kind.as_str(), &self.pattern, &other) {
            _ if let Some(context) = context => context.rule.property(Unit::CodePoint)?,
            ("never", Some(pattern), _) => Property::Never(pattern.test(&session)?),
            (_, Some(pattern), _) => Property::Always(pattern.test(&session)?),
            ("undoes", _, Some(other)) => Property::Undoes(&other.function),
            (_, _, Some(other)) => Property::SameAs(&other.function),
            _ => Property::Idempotent,
        };
        let assumptions =
            self.assumptions.iter().map(|(name, pattern)| Ok((name.clone(), pattern.test(&session)?)));
        let assumptions = &assumptions.collect::<engine::Result<Vec<_>>>()?;
        let question = Question { function: &own.function, property, assumptions, replays: call.is_some() };
        let mut report = question.check(machine, limits.budget())?;
        if let Some(context) = context {
            report = context.reword(&question, report);
        }
        let certified = (self.certify && matches!(report.verdict, Verdict::Holds))
            .then(|| question.certify(machine, limits));
        if let Some(Err(reason)) = &certified {
            report.warnings.push(format!("not certified: {reason}"));
        }
        let (witness, output) = match &report.verdict {
            Verdict::Violated(witness) => (&witness.inputs[..], witness.output()),
            _ => (&[][..], None),
        };
        Ok(Report {
            verdict: report.verdict.word(),
            witness: witness.iter().map(|(name, word)| (name.clone(), Text(word.to_vec()))).collect(),
            output: output.map(|word| Text(word.to_vec())),
            certified: certified == Some(Ok(())),
            page: report.explanation.html(),
            reason: report.sentence,
            assumes: report.assumes,
            warnings: report.warnings,
            accepts_none: own.results.get().accepts_none(),
            has_test: [&own].into_iter().chain(&other).any(|it| it.results.get().is_test()),
        })
    }
}
