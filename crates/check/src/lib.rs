//! Decides whether a function has a property, whatever the function's language. Internal to tinamou.
//!
//! `holds` needs an `unsat` of a query that covers every run of the code. `violated` needs an input on
//! which the intermediate code, run on constants, breaks the property.

mod certify;
mod contexts;
mod encode;
mod languages;
mod patterns;
mod replay;
mod samples;
pub mod scan;
mod search;
mod witness;

use std::rc::Rc;

use automata::pattern::Pattern;
use budget::{Budget, Stop};
use engine::{Error, Function, Machine, Result};
use explain::{Answer, Explanation};
use terms::Word;

pub use contexts::{CONTEXTS, Context, Rule};
pub use languages::{FrontEnd, Options};
pub use patterns::Syntax;

/// The warning on a witness that was found without some imports.
pub const UNCONFIRMED: &str =
    "this takes it that the imports which were left out change nothing; --replay tests that";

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
    SameAs(&'a Function),
    /// Applied to an output of this function, the checked one gives back its first input.
    Undoes(&'a Function),
    /// A second application, to the first one's output, changes nothing.
    Idempotent,
}

#[derive(Clone)]
pub struct Question<'a> {
    pub function: &'a Function,
    pub property: Property<'a>,
    /// Tests that inputs pass, each with the name of its parameter.
    pub assumptions: &'a [(String, Test)],
    /// Whether to run the real function, on the witness or on samples.
    pub replays: bool,
}

pub struct Report {
    pub verdict: Verdict,
    /// What was proved or found, or why nothing was.
    pub sentence: String,
    /// What a proof took for granted about this function.
    pub assumes: Vec<String>,
    /// Reasons to doubt that the question is the intended one.
    pub warnings: Vec<String>,
    /// The program that ran the real function, and agreed.
    pub replayed: Option<&'static str>,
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
    pub fn other(&self) -> Option<&Function> {
        match self.property {
            Property::SameAs(other) | Property::Undoes(other) => Some(other),
            _ => None,
        }
    }

    fn functions(&self) -> impl Iterator<Item = &Function> {
        [self.function].into_iter().chain(self.other())
    }

    /// The property, as a clause.
    pub fn claim(&self) -> String {
        let name = &self.function.name;
        match &self.property {
            Property::Never(test) => format!("no output of {name} matches /{}/", test.text),
            Property::Always(test) => format!("every output of {name} matches /{}/", test.text),
            Property::SameAs(other) => format!("{name} is the same as {}", other.name),
            Property::Undoes(other) => format!("{name} undoes {}", other.name),
            Property::Idempotent => format!("{name} is idempotent"),
        }
    }

    fn denial(&self) -> String {
        let name = &self.function.name;
        match &self.property {
            Property::Never(test) => format!("an output of {name} matches /{}/", test.text),
            Property::Always(test) => format!("an output of {name} does not match /{}/", test.text),
            Property::SameAs(other) => format!("{name} differs from {}", other.name),
            Property::Undoes(other) => format!("{name} does not undo {}", other.name),
            Property::Idempotent => format!("{name} is not idempotent"),
        }
    }

    /// A limit that is reached gives `Unknown`. The functions were loaded by `machine`.
    pub fn check(&self, machine: &mut Machine, budget: Budget) -> Result<Report> {
        machine.text.budget = Rc::new(budget);
        let mut search = search::Search::new(self, machine);
        let (mut verdict, answer) = match search.run() {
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
        let mut replayed = None;
        if self.replays {
            match search.replay(&verdict) {
                replay::Replayed::Agrees(program) => replayed = Some(program),
                replay::Replayed::Differs(reason) => verdict = Verdict::Unknown(reason),
                replay::Replayed::Failed(reason) => {
                    search.warnings.push(format!("the replay could not run: {reason}"))
                }
                replay::Replayed::Nothing => {}
            }
        }
        let search::Search { mut warnings, mut assumes, assertions, .. } = search;
        self.functions().for_each(|function| warnings.extend(function.warnings.borrow().iter().cloned()));
        if machine.has_skipped_imports && replayed.is_none() && matches!(verdict, Verdict::Violated(_)) {
            warnings.push(UNCONFIRMED.into());
        }
        let warnings = without_repeats(warnings);
        let sentence = match &verdict {
            Verdict::Holds if !assumes.is_empty() => format!("{}, under assumptions", self.claim()),
            Verdict::Holds if self.assumptions.is_empty() => format!("{}, for all inputs", self.claim()),
            Verdict::Holds => format!("{}, for all assumed inputs", self.claim()),
            Verdict::Violated(_) => self.denial(),
            Verdict::Unknown(reason) => reason.clone(),
        };
        if !matches!(verdict, Verdict::Holds) {
            assumes.clear();
        }
        let text = &mut machine.text;
        text.query.title = self.claim();
        let shown = terms::TermSet::from_iter(text.terms.subterms(&assertions));
        let is_variable = |term| matches!(text.terms.op(term), terms::Op::Var(..));
        let unused = text
            .query
            .names
            .keys()
            .filter(|&&term| is_variable(term) && !text.is_input(term) && !shown.contains(&term));
        for term in Vec::from_iter(unused.copied()) {
            text.query.names.remove(&term);
        }
        text.query.assertions =
            assertions.into_iter().map(|term| explain::Assertion { term, line: None }).collect();
        let on_page =
            if assumes.is_empty() { sentence.clone() } else { format!("{sentence}: {}", assumes.join("; ")) };
        // The limit may have been reached while the witness was being shortened.
        let explanation = Explanation::new(&text.query, &mut text.terms, &answer, &Budget::unlimited())
            .with_verdict(verdict.word(), &on_page);
        Ok(Report { verdict, sentence, assumes, warnings, replayed, explanation })
    }
}

fn without_repeats(all: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    all.into_iter().filter(|line| seen.insert(line.clone())).collect()
}
