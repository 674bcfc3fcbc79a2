//! What the reader of Python functions asks about a pattern of `re`.

use automata::pattern::Pattern as Syntax;
use dialects::{Parsed, python};
use pyo3::prelude::*;

use crate::convert::{Part, Text};
use crate::worker::{Outcome, at_once};

pub fn parse(source: &Text, flags: u32) -> Outcome<Parsed> {
    python::parse(&source.0, flags)
        .map_err(|error| format!("{error}, at position {} of the pattern", error.offset))
}

#[pyclass(frozen, module = "tinamou._native")]
pub struct Pattern(Parsed);

#[pymethods]
impl Pattern {
    #[new]
    fn new(source: Text, flags: u32) -> PyResult<Self> {
        at_once(|| parse(&source, flags).map(Self))
    }

    /// Whether it has an anchor or a lookaround.
    fn has_looks(&self) -> bool {
        self.0.pattern.has_looks()
    }

    /// Whether the group takes part in every match, outside any lookaround.
    fn always_captures(&self, group: u32) -> bool {
        group == 0 || always_captures(&self.0.pattern, group)
    }

    /// Each word that a match can be, if there are at most `limit`.
    fn words(&self, limit: usize) -> PyResult<Option<Vec<Text>>> {
        at_once(|| Ok(self.0.pattern.words(limit).map(|words| words.into_iter().map(Text).collect())))
    }

    /// Reads the replacement string of `re.sub`.
    fn template(&self, text: Text) -> PyResult<Vec<Part>> {
        at_once(|| {
            let template = python::template(&text.0, &self.0).map_err(|error| error.to_string())?;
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
