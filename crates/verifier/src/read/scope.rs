//! Names, and the terms that are written with them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::functions;
use super::syntax::{self, Sexp, Sexp::*, is_numeral};
use crate::Result;
use crate::error::{invalid, require};
use crate::term::{Int, Sort, Term, Terms};

/// A constant, or a function as a term over variables that stand for its parameters.
#[derive(Clone)]
pub struct Definition {
    pub parameters: Rc<[Term]>,
    pub body: Term,
}

impl Definition {
    pub fn constant(body: Term) -> Self {
        Self { parameters: Rc::new([]), body }
    }

    pub fn apply(&self, terms: &mut Terms, args: &[Term]) -> Result<Term> {
        let sorts: Vec<Sort> = self.parameters.iter().map(|&parameter| terms.sort(parameter)).collect();
        require(functions::has_sorts(terms, args, &sorts), "a function has the wrong arguments")?;
        if args.is_empty() {
            return Ok(self.body);
        }
        terms.substitute(self.body, &mut self.parameters.iter().copied().zip(args.iter().copied()).collect())
    }
}

/// What a script is read with, and what more.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Script,
    /// `exists`, and the functions for the first letter of a string and for its rest.
    Transducer,
    /// The names that start with `#`.
    Certificate,
}

#[derive(Default)]
pub struct Scope {
    /// A name whose meaning was not read has the reason instead. It still hides a function of the theory.
    pub(super) globals: FxHashMap<String, std::result::Result<Definition, String>>,
    /// The innermost binding is the last.
    locals: FxHashMap<String, Vec<Term>>,
    pub(super) sorts: FxHashMap<String, Sort>,
    /// The `:named` terms that were met, and that the script has not defined yet.
    pub(super) named: Vec<(String, Term)>,
    /// The terms `#1`, `#2` and so on.
    pub numbered: Vec<Term>,
    pub dialect: Dialect,
}

impl Scope {
    pub fn sort(&self, sexp: &Sexp) -> Result<Sort> {
        match sexp {
            Symbol("Bool") => Ok(Sort::Bool),
            Symbol("Int") => Ok(Sort::Int),
            Symbol("String") => Ok(Sort::String),
            Symbol("RegLan") => Ok(Sort::Regex),
            List(items) if matches!(items[..], [Symbol("RegEx"), Symbol("String")]) => Ok(Sort::Regex),
            Symbol(name) if self.sorts.contains_key(*name) => Ok(self.sorts[*name]),
            _ => invalid("a sort is not one of Bool, Int, String and RegLan"),
        }
    }

    pub fn definition(&mut self, terms: &mut Terms, parameters: &[Sexp], body: &Sexp) -> Result<Definition> {
        let mut bindings = Vec::new();
        for parameter in parameters {
            let (name, sort) = binding(parameter)?;
            bindings.push((name, terms.variable(name, self.sort(sort)?)?));
        }
        let body = self.term_with(terms, &bindings, body)?;
        Ok(Definition { parameters: bindings.iter().map(|binding| binding.1).collect(), body })
    }

    pub fn terms(&mut self, terms: &mut Terms, items: &[Sexp]) -> Result<Vec<Term>> {
        items.iter().map(|item| self.term(terms, item)).collect()
    }

    pub fn formula(&mut self, terms: &mut Terms, sexp: &Sexp) -> Result<Term> {
        let term = self.term(terms, sexp)?;
        require(terms.sort(term) == Sort::Bool, "a formula was expected")?;
        Ok(term)
    }

    pub fn term(&mut self, terms: &mut Terms, sexp: &Sexp) -> Result<Term> {
        terms.meter.spend(1)?;
        let items = match sexp {
            Literal(text) => return terms.word(&syntax::letters(text, terms.last_letter, &terms.meter)?),
            Token(text) if is_numeral(text) => return terms.number(sexp.numeral()?),
            List(items) => items,
            _ => return self.call(terms, sexp, &[]),
        };
        match &items[..] {
            [Symbol("let"), List(bindings), body] => {
                let mut values = Vec::new();
                for item in bindings {
                    let (name, value) = binding(item)?;
                    values.push((name, self.term(terms, value)?));
                }
                self.term_with(terms, &values, body)
            }
            [Symbol("!"), body, attributes @ ..] => {
                let term = self.term(terms, body)?;
                for pair in attributes.windows(2) {
                    if let [Token(":named"), Symbol(name)] = pair {
                        self.named.push((name.to_string(), term));
                    }
                }
                Ok(term)
            }
            [Symbol("_"), Symbol("char"), Token(code)] if code.starts_with("#x") => {
                terms.word(&[syntax::hexadecimal(&code[2..], terms.last_letter)?])
            }
            // A new variable can stand for a witness if there is one, and then the body says the same.
            [Symbol("exists"), List(variables), body] if self.dialect == Dialect::Transducer => {
                Ok(self.definition(terms, variables, body)?.body)
            }
            [Symbol("forall" | "exists"), ..] => invalid("quantifiers are not read"),
            [head, args @ ..] if !args.is_empty() => {
                let args = self.terms(terms, args)?;
                self.call(terms, head, &args)
            }
            _ => invalid("a term was expected"),
        }
    }

    fn term_with(&mut self, terms: &mut Terms, bindings: &[(&str, Term)], body: &Sexp) -> Result<Term> {
        let mut names: Vec<&str> = bindings.iter().map(|binding| binding.0).collect();
        names.sort_unstable();
        require(names.windows(2).all(|pair| pair[0] != pair[1]), "a name is bound twice")?;
        for &(name, value) in bindings {
            self.locals.entry(name.to_owned()).or_default().push(value);
        }
        let result = self.term(terms, body);
        for name in names {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
        result
    }

    fn call(&mut self, terms: &mut Terms, head: &Sexp, args: &[Term]) -> Result<Term> {
        match head {
            Symbol(name) => self.call_by_name(terms, name, args),
            Token(name) if self.dialect == Dialect::Certificate => {
                match name.strip_prefix('#').filter(|digits| is_numeral(digits) && args.is_empty()) {
                    None => functions::auxiliary(terms, name, args),
                    Some(digits) => {
                        let known =
                            digits.parse().ok().and_then(|n: usize| self.numbered.get(n.checked_sub(1)?));
                        known.map_or_else(|| invalid(format!("{name} is not defined")), |&term| Ok(term))
                    }
                }
            }
            List(items) if let [Symbol("_"), Symbol(name), indices @ ..] = &items[..] => {
                let indices = indices.iter().map(Sexp::numeral).collect::<Result<Vec<u64>>>()?;
                functions::indexed(terms, name, &indices, args)
            }
            Token(text) => invalid(format!("{text} is not known")),
            _ => invalid("a name was expected"),
        }
    }

    fn call_by_name(&mut self, terms: &mut Terms, name: &str, args: &[Term]) -> Result<Term> {
        if let Some(&value) = self.locals.get(name).and_then(|values| values.last()) {
            require(args.is_empty(), "a bound name has arguments")?;
            return Ok(value);
        }
        match self.globals.get(name) {
            Some(Ok(definition)) => return definition.apply(terms, args),
            Some(Err(reason)) => return invalid(reason),
            None => {}
        }
        if name.strip_prefix('-').is_some_and(is_numeral) && args.is_empty() {
            return terms.number(name.parse::<Int>().or_else(|_| invalid("a numeral is too large"))?);
        }
        if self.dialect == Dialect::Transducer
            && let Some(term) = functions::of_transducers(terms, name, args)?
        {
            return Ok(term);
        }
        functions::standard(terms, name, args)
    }
}

/// The two parts of `(name value)` or `(name sort)`.
fn binding<'s, 'a>(sexp: &'s Sexp<'a>) -> Result<(&'a str, &'s Sexp<'a>)> {
    match sexp {
        List(items) if let [Symbol(name), value] = &items[..] => {
            require(!is_reserved(name), "a reserved word is bound")?;
            Ok((name, value))
        }
        _ => invalid("a binding was expected"),
    }
}

pub(super) fn is_reserved(name: &str) -> bool {
    matches!(name, "let" | "!" | "_" | "forall" | "exists")
}
