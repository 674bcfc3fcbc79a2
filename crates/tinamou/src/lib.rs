//! A solver for string constraints with replace-all.
//!
//! # Tutorial
//!
//! A sanitiser removes `<script>` from its input. Can its output still hold one? Describe the output
//! as a term over a variable, assert the bad thing, and ask.
//!
//! ```
//! use tinamou::{Answer, Solver, Str};
//!
//! let input = Str::var("input");
//! let output = input.replace_all("<script>", "");
//!
//! let mut solver = Solver::new();
//! solver.assert(output.contains("<script>"))?;
//! solver.minimize(input.len())?;
//! assert_eq!(solver.check(), Answer::Sat);
//!
//! // Removing the inner tag joins the halves of an outer one.
//! assert_eq!(solver.value(&input)?.len(), 16);
//! assert_eq!(solver.value(&output)?, "<script>");
//! # Ok::<(), tinamou::Error>(())
//! ```
//!
//! [`Answer::Unsat`] is a proof for inputs of every length. Escaping `<` is safe, even where the result
//! goes into a template as the replacement:
//!
//! ```
//! use tinamou::{Answer, Regex, Solver, Str};
//!
//! let name = Str::var("name");
//! let page = Str::from("<b>{{name}}</b>").replace_all("{{name}}", name.replace_all("<", "&lt;"));
//! let harmless = Regex::word("<b>") + (!Regex::word("<") & Regex::any_char()).star() + Regex::word("</b>");
//!
//! let mut solver = Solver::new();
//! solver.assert(!page.is_in(harmless))?;
//! assert_eq!(solver.check(), Answer::Unsat);
//! # Ok::<(), tinamou::Error>(())
//! ```
//!
//! ## Terms
//!
//! A term is a [`Str`], an [`Int`], a [`Bool`] or a [`Regex`]. It is cheap to clone, and belongs to no
//! solver: two variables are the same if they have the same type and name. Methods take terms by
//! value or by reference, and Rust's strings and integers as constants. A string is not a regex:
//!
//! ```compile_fail,E0277
//! use tinamou::Str;
//!
//! Str::var("x").is_in(Str::var("y"));
//! ```
//!
//! ## Several questions
//!
//! [`Solver::pop`] takes back what was asserted since [`Solver::push`], and keeps the automata that
//! were built. Named assertions tell why there is no solution.
//!
//! ```
//! use tinamou::{Answer, Regex, Solver, Str};
//!
//! let pin = Str::var("pin");
//! let mut solver = Solver::new();
//! solver.assert_named("digits", pin.is_in(Regex::range('0', '9').plus()))?;
//! solver.assert_named("short", pin.len().le(4))?;
//!
//! solver.push();
//! solver.assert_named("signed", pin.starts_with("-"))?;
//! assert_eq!(solver.check(), Answer::Unsat);
//! assert_eq!(solver.unsat_core()?, ["digits", "signed"]);
//! solver.pop()?;
//!
//! assert_eq!(solver.check_assuming([pin.to_int().equals(1234)])?, Answer::Sat);
//! assert_eq!(solver.value(&pin)?, "1234");
//! # Ok::<(), tinamou::Error>(())
//! ```
//!
//! ## Limits
//!
//! Strings with lengths and replace-all are undecidable in general, so a query may not end. Give it a
//! time limit, or stop it from another thread. The answer is then [`Answer::Unknown`], and the solver
//! can go on.
//!
//! ```
//! use std::time::Duration;
//! use tinamou::{Answer, Reason, Solver, Str};
//!
//! let mut solver = Solver::new();
//! solver.set_timeout(Some(Duration::from_secs(5)));
//! solver.assert(Str::var("x").contains("a"))?;
//!
//! let canceller = solver.canceller();
//! std::thread::spawn(move || canceller.cancel()).join().unwrap();
//! assert_eq!(solver.check(), Answer::Unknown(Reason::Cancelled));
//! assert_eq!(solver.check(), Answer::Sat);
//! # Ok::<(), tinamou::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
#[doc(hidden)]
pub mod cli;

pub use api::{
    Answer, Bool, Canceller, Error, Evaluate, Int, Match, Reason, Regex, Solver, Str, Text, certify, verify,
};
