//! Gives a Python function that has been read to the property checker.

use std::collections::HashMap;

use automata::CharSet;
use pyo3::prelude::*;
use source::{Applied, Builder, Function, Property, Question, Test, Verdict};
use terms::Term;

use crate::convert::Text;
use crate::nodes::{self, Node};
use crate::pattern::parse;
use crate::worker::{self, Outcome};

/// The class `Reading` of `python/tinamou/_reader`.
#[derive(FromPyObject)]
pub struct Reading {
    name: String,
    parameters: Vec<String>,
    /// The first ones are the parameters.
    nodes: Vec<Node>,
    /// The line and the code of some nodes.
    labels: HashMap<usize, (u32, String)>,
    output: usize,
    returns: usize,
    is_string: usize,
}

impl Function for Reading {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn parameters(&self) -> Vec<String> {
        self.parameters.clone()
    }

    fn alphabet(&self) -> CharSet {
        CharSet::ALL
    }

    fn apply(&self, builder: &mut Builder, args: &[Term]) -> source::Result<Applied> {
        let terms = nodes::build(&self.nodes, builder, Some(args), |builder, index, term| {
            if let Some((line, code)) = self.labels.get(&index) {
                builder.describe(term, *line, code);
                builder.place_approximations(*line);
            }
        })?;
        Ok(Applied {
            output: terms[self.output],
            returns: terms[self.returns],
            is_string: terms[self.is_string],
        })
    }
}

#[derive(FromPyObject)]
pub struct Compiled {
    pattern: Text,
    flags: u32,
}

impl Compiled {
    fn test(&self) -> Outcome<Test> {
        let letters =
            self.pattern.0.iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        let text = letters.flat_map(|letter| match letter.is_control() {
            true => letter.escape_default().collect(),
            false => vec![letter],
        });
        Ok(Test { text: text.collect(), pattern: parse(&self.pattern, self.flags)?.pattern })
    }
}

/// The verdict, the sentence, the witness's inputs, the warnings and the page.
type Report = (&'static str, String, Vec<(String, Text)>, Vec<String>, String);

/// `kind` is the keyword of the property. `pattern` or `other` is its argument, if it has one.
#[pyfunction]
pub fn check(
    py: Python,
    function: Reading,
    kind: String,
    pattern: Option<Compiled>,
    other: Option<Reading>,
    assumptions: Vec<(String, Compiled)>,
    seconds: Option<f64>,
) -> PyResult<Report> {
    worker::run(py, seconds, None, move |limits| {
        let property = match (kind.as_str(), pattern, &other) {
            ("never", Some(pattern), _) => Property::Never(pattern.test()?),
            (_, Some(pattern), _) => Property::Always(pattern.test()?),
            ("undoes", _, Some(other)) => Property::Undoes(other),
            (_, _, Some(other)) => Property::SameAs(other),
            _ => Property::Idempotent,
        };
        let assumptions = assumptions.into_iter().map(|(name, pattern)| Ok((name, pattern.test()?)));
        let assumptions = &assumptions.collect::<Outcome<Vec<_>>>()?;
        let question = Question { function: &function, property, assumptions };
        let report = question.check(&limits.budget()).map_err(|error| error.to_string())?;
        let inputs = match &report.verdict {
            Verdict::Violated(witness) => &witness.inputs[..],
            _ => &[],
        };
        let inputs = inputs.iter().map(|(name, word)| (name.clone(), Text(word.to_vec()))).collect();
        Ok((report.verdict.word(), report.sentence, inputs, report.warnings, report.explanation.html()))
    })
}
