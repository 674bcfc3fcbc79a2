//! The rule `axiom`: an instance of one of the formulas in `axioms.smt2`.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::error::invalid;
use crate::read::{Definition, Dialect, Parser, Scope, Sexp};
use crate::term::{Term, Terms};

pub const TEXT: &str = include_str!("axioms.smt2");

/// The axioms that have been read so far.
#[derive(Default)]
pub struct Axioms(FxHashMap<String, Definition>);

impl Axioms {
    pub fn instance(&mut self, terms: &mut Terms, name: &str, args: &[Term]) -> Result<Term> {
        if !self.0.contains_key(name) {
            self.0.insert(name.to_owned(), read(terms, name)?);
        }
        self.0[name].apply(terms, args)
    }
}

fn read(terms: &mut Terms, name: &str) -> Result<Definition> {
    if let Some(start) = TEXT.find(&format!("\n({name} "))
        && let Some((_, items)) = Parser::new(&TEXT.as_bytes()[start..]).command(&terms.meter)?
        && let [Sexp::Symbol(found), Sexp::List(parameters), body] = &items[..]
        && *found == name
    {
        // A scope of its own, since the script may have given the names of the theory other meanings.
        let mut scope = Scope::default();
        scope.dialect = Dialect::Certificate;
        return scope.definition(terms, parameters, body);
    }
    invalid(format!("there is no axiom {name}"))
}
