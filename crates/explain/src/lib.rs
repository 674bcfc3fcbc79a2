//! Explains a query: its program, the paper's measures and fragment, and how a witness flows through
//! it. Internal to tinamou.
//!
//! It reads the terms as the user wrote them, before any rewriting. The paper is "What Is
//! Decidable about String Constraints with the ReplaceAll Function".

mod formula;
mod fragment;
mod measures;
mod notation;
mod program;
mod render;
mod report;
mod script;
mod witness;

use terms::{Model, Term, TermMap};

pub use notation::{visible, visible_text};
pub use render::JsonWord;
pub use report::Explanation;

/// What the user wrote.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// The file or the function, for the heading.
    pub title: String,
    pub assertions: Vec<Assertion>,
    /// Names for variables, and for any other term that has one.
    pub names: TermMap<String>,
    /// Where a term was written. A term with no entry takes the line of its first assertion.
    pub lines: TermMap<u32>,
    /// How a term was written, such as `s.replace(/</g, "&lt;")`. It is shown in place of our notation.
    pub code: TermMap<String>,
    /// The variables that are no inputs, but stand for values which are known only roughly. Sorted.
    pub approximations: Vec<Term>,
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub term: Term,
    pub line: Option<u32>,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Sat(Model),
    /// The indices of assertions that conflict; none if they are not to be shown.
    Unsat(Vec<usize>),
    /// Why there is no answer.
    Unknown(String),
}
