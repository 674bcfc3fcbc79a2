//! What the reader of Python functions asks about a pattern of `re`.

use std::sync::Arc;

use automata::pattern::Pattern as Syntax;
use dialects::{Parsed, python};
use pyo3::prelude::*;

use crate::convert::{Part, Text};
use crate::worker::{self, Outcome};

pub fn parse(source: &Text, flags: u32) -> Outcome<Parsed> {
    python::parse(&source.0, flags)
        .map_err(|error| format!("{error}, at position {} of the pattern", error.offset))
}

#[pyclass(frozen, module = "tinamou._native")]
pub struct Pattern(Arc<Parsed>);

impl Pattern {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&Parsed) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let parsed = self.0.clone();
        worker::run(py, None, None, move |_| question(&parsed))
    }
}

#[pymethods]
impl Pattern {
    #[new]
    fn new(py: Python, source: Text, flags: u32) -> PyResult<Self> {
        worker::run(py, None, None, move |_| Ok(Self(parse(&source, flags)?.into())))
    }

    /// Whether it has an anchor or a lookaround.
    fn has_looks(&self, py: Python) -> PyResult<bool> {
        self.ask(py, |parsed| Ok(parsed.pattern.has_looks()))
    }

    /// Whether the group takes part in every match, outside any lookaround.
    fn always_captures(&self, py: Python, group: u32) -> PyResult<bool> {
        self.ask(py, move |parsed| Ok(group == 0 || always_captures(&parsed.pattern, group)))
    }

    /// Each word that a match can be, if there are at most `limit`.
    fn words(&self, py: Python, limit: usize) -> PyResult<Option<Vec<Text>>> {
        self.ask(py, move |parsed| {
            Ok(parsed.pattern.words(limit).map(|all| all.into_iter().map(Text).collect()))
        })
    }

    /// Reads the replacement string of `re.sub`.
    fn template(&self, py: Python, text: Text) -> PyResult<Vec<Part>> {
        self.ask(py, move |parsed| {
            let template = python::template(&text.0, parsed).map_err(|error| error.to_string())?;
            Ok(template.into_iter().map(Part::of).collect())
        })
    }
}

fn always_captures(pattern: &Syntax, group: u32) -> bool {
    let inside = |part| always_captures(part, group);
    match pattern {
        Syntax::Group(number, _) if *number == group => true,
        Syntax::Choice(_) | Syntax::Look { .. } | Syntax::Repeat { min: 0, .. } => false,
        _ => pattern.parts().iter().any(inside),
    }
}
