//! Decides whether a function has a property, whatever the function's language.

mod encode;
mod search;

use automata::pattern::Pattern;
use budget::{Budget, Stop};
use explain::{Answer, Explanation};
use terms::Word;

use crate::{Error, Function, Result};

/// A regular expression, which a string passes if it contains a match.
#[derive(Clone, Debug)]
pub struct Test {
    /// As the user wrote it.
    pub text: String,
    pub pattern: Pattern,
}

#[derive(Clone)]
pub enum Property<'a> {
    /// No output passes the test. A call that throws has no output.
    Never(Test),
    /// Every output passes it.
    Always(Test),
    SameAs(&'a dyn Function),
    /// Applied to an output of this function, the checked one gives back its first input.
    Undoes(&'a dyn Function),
    /// A second application, to the first one's output, changes nothing.
    Idempotent,
}

#[derive(Clone)]
pub struct Question<'a> {
    pub function: &'a dyn Function,
    pub property: Property<'a>,
    /// Tests that inputs pass, each with the name of its parameter.
    pub assumptions: &'a [(String, Test)],
}

pub struct Report {
    pub verdict: Verdict,
    /// What was proved or found, or why nothing was.
    pub sentence: String,
    /// Reasons to doubt that the question is the intended one.
    pub warnings: Vec<String>,
    pub explanation: Explanation,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Holds,
    Violated(Witness),
    Unknown(String),
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Violated(_) => "violated",
            Self::Unknown(_) => "unknown",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// In the order of the parameters.
    pub inputs: Vec<(String, Word)>,
    /// The one or two calls that show the fault, in the order in which they are made.
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// Whether the function is the one that the property names, and not the checked one.
    pub is_other: bool,
    pub args: Vec<Word>,
    /// `None` if the call throws.
    pub output: Option<Word>,
}

impl Witness {
    /// What the first call of the checked function returns.
    pub fn output(&self) -> Option<&Word> {
        self.calls.iter().find(|call| !call.is_other)?.output.as_ref()
    }
}

impl Question<'_> {
    /// The function that the property names.
    pub fn other(&self) -> Option<&dyn Function> {
        match self.property {
            Property::SameAs(other) | Property::Undoes(other) => Some(other),
            _ => None,
        }
    }

    /// The property, as a clause.
    pub fn claim(&self) -> String {
        let name = self.function.name();
        match &self.property {
            Property::Never(test) => format!("no output of {name} matches /{}/", test.text),
            Property::Always(test) => format!("every output of {name} matches /{}/", test.text),
            Property::SameAs(other) => format!("{name} is the same as {}", other.name()),
            Property::Undoes(other) => format!("{name} undoes {}", other.name()),
            Property::Idempotent => format!("{name} is idempotent"),
        }
    }

    fn denial(&self) -> String {
        let name = self.function.name();
        match &self.property {
            Property::Never(test) => format!("an output of {name} matches /{}/", test.text),
            Property::Always(test) => format!("an output of {name} does not match /{}/", test.text),
            Property::SameAs(other) => format!("{name} differs from {}", other.name()),
            Property::Undoes(other) => format!("{name} does not undo {}", other.name()),
            Property::Idempotent => format!("{name} is not idempotent"),
        }
    }

    /// A limit that is reached gives `Unknown`.
    pub fn check(&self, budget: &Budget) -> Result<Report> {
        let mut search = search::Search::new(self, budget);
        let (verdict, answer) = match search.run() {
            Ok(found) => found,
            Err(Error::Stopped(stop)) => {
                let reason = if stop == Stop::Timeout {
                    "the time limit was reached".into()
                } else {
                    stop.to_string()
                };
                (Verdict::Unknown(reason.clone()), Answer::Unknown(reason))
            }
            Err(error) => return Err(error),
        };
        let inputs = if self.assumptions.is_empty() { "all inputs" } else { "all assumed inputs" };
        let sentence = match &verdict {
            Verdict::Holds => format!("{}, for {inputs}", self.claim()),
            Verdict::Violated(_) => self.denial(),
            Verdict::Unknown(reason) => reason.clone(),
        };
        let search::Search { mut builder, warnings, .. } = search;
        builder.query.title = self.claim();
        // The limit may have been reached while the witness was being shortened.
        let explanation = Explanation::new(&builder.query, &mut builder.terms, &answer, &Budget::unlimited());
        let explanation = explanation.with_verdict(verdict.word(), &sentence);
        Ok(Report { verdict, sentence, warnings, explanation })
    }
}
