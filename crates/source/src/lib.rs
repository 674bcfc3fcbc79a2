//! Checks properties of string functions written in other languages. Internal to tinamou.
//!
//! A front end is a [`Function`]: it applies the user's code to terms with a [`Builder`]. On
//! variables that gives a query for the solver, and on constants it runs the code, which confirms a
//! witness. The code itself is never run.

mod builder;
mod check;
mod error;
#[cfg(feature = "javascript")]
pub mod javascript;
pub mod sed;
#[cfg(all(test, feature = "javascript"))]
mod tests;

use automata::CharSet;
use terms::Term;

pub use builder::Builder;
pub use check::{Call, Property, Question, Report, Test, Verdict, Witness};
pub use error::{Error, Result, SourceFile};

/// A function of strings.
pub trait Function {
    /// As the user would name it.
    fn name(&self) -> String;

    fn parameters(&self) -> Vec<String>;

    /// The letters of the inputs.
    fn alphabet(&self) -> CharSet;

    /// `args` has a string for each parameter.
    fn apply(&self, builder: &mut Builder, args: &[Term]) -> Result<Applied>;
}

/// The result of a call.
#[derive(Clone, Copy, Debug)]
pub struct Applied {
    /// Where the result is no string, how the language writes it.
    pub output: Term,
    /// That the call does not throw.
    pub returns: Term,
    pub is_string: Term,
}

impl Applied {
    /// A call that always returns a string.
    pub fn string(output: Term) -> Self {
        Self { output, returns: Term::TRUE, is_string: Term::TRUE }
    }
}
