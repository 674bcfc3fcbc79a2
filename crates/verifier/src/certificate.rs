//! Goes through the lines of a certificate.
//!
//! Every clause that is kept is true in every model of the query. So there is none once a clause is empty.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::automata::{Automaton, Letters};
use crate::error::{invalid, require};
use crate::languages::Languages;
use crate::read::{Dialect, Parser, Query, Scope, Sexp, Sexp::*, decode};
use crate::rules::axioms::Axioms;
use crate::rules::{boolean, chains, equality, linear, regular};
use crate::term::{Op, Term, Terms};
use crate::{Error, Result};

/// A certificate starts with `(HEADER VERSION)`.
pub const HEADER: &str = "tinamou-certificate";
pub const VERSION: u32 = 1;

struct Checker {
    terms: Terms,
    scope: Scope,
    facts: FxHashSet<Term>,
    left_out: Option<String>,
    languages: Languages,
    axioms: Axioms,
    clauses: Vec<Vec<Term>>,
}

pub fn check(query: Query, certificate: &[u8]) -> Result<()> {
    let Query { terms, mut scope, facts, left_out } = query;
    scope.dialect = Dialect::Certificate;
    let (meter, languages) = (terms.meter.clone(), Languages::new(&terms));
    let (facts, axioms) = (facts.into_iter().collect(), Axioms::default());
    let mut checker = Checker { terms, scope, facts, left_out, languages, axioms, clauses: Vec::new() };

    let in_certificate = |error: Error| error.within("the certificate");
    let text = decode(certificate).map_err(in_certificate)?;
    let mut parser = Parser::new(&text);
    check_header(parser.command(&meter)).map_err(in_certificate)?;
    while let Some((line, items)) = parser.command(&meter).map_err(in_certificate)? {
        let step = checker.clauses.len() + 1;
        checker.line(&items).map_err(|error| match items[..] {
            [Symbol("step"), _, _, Symbol(rule), ..]
                if rule.bytes().all(|byte| byte.is_ascii_lowercase()) =>
            {
                error.within(format_args!("step {step} ({rule:.20}), line {line}"))
            }
            _ => in_certificate(error.within(format_args!("line {line}"))),
        })?;
    }
    let is_finished = checker.clauses.last().is_some_and(Vec::is_empty);
    require(is_finished, "it does not end with the empty clause").map_err(in_certificate)
}

fn check_header(first: Result<Option<(usize, Vec<Sexp>)>>) -> Result<()> {
    match first {
        Ok(Some((_, ref items))) if let [Symbol(HEADER), version] = &items[..] => match version.numeral()? {
            VERSION => Ok(()),
            other => invalid(format!("it has version {other}, and this release reads version {VERSION}")),
        },
        Err(stop @ Error::Stopped(_)) => Err(stop),
        _ => invalid(format!("it does not start with ({HEADER} {VERSION})")),
    }
}

impl Checker {
    fn line(&mut self, items: &[Sexp]) -> Result<()> {
        let term = match items {
            [Symbol("step"), number, List(literals), Symbol(rule), args @ ..] => {
                require(number.numeral::<usize>()? == self.clauses.len() + 1, "the number is out of order")?;
                let literals = literals.iter().map(|literal| self.scope.formula(&mut self.terms, literal));
                let clause = literals.collect::<Result<Vec<Term>>>()?;
                self.step(&clause, rule, args)?;
                self.clauses.push(clause);
                return Ok(());
            }
            [Symbol("term"), Token(_), body] => self.scope.term(&mut self.terms, body)?,
            [Symbol("automaton"), Token(_), states @ ..] => self.automaton(states)?,
            _ => return invalid("a term, an automaton or a step was expected"),
        };
        self.scope.numbered.push(term);
        let expected = format!("#{}", self.scope.numbered.len());
        require(matches!(items[1], Token(name) if name == expected), "the number is out of order")
    }

    fn step(&mut self, clause: &[Term], rule: &str, args: &[Sexp]) -> Result<()> {
        let Self { terms, scope, languages, .. } = self;
        match (rule, args) {
            ("input", []) => match (clause, &self.left_out) {
                ([fact], _) if self.facts.contains(fact) => Ok(()),
                (_, None) => invalid("the query does not assert this"),
                (_, Some(reason)) => {
                    invalid(format!("this is not among the assertions that were read ({reason})"))
                }
            },
            ("gate", []) => boolean::gate(terms, clause),
            ("resolve", _) => {
                let premise = |item: &Sexp| match self.clauses.get(item.numeral::<usize>()?.wrapping_sub(1)) {
                    Some(premise) => Ok(&premise[..]),
                    None => invalid("a premise is no earlier step"),
                };
                boolean::resolve(&terms.meter, clause, &args.iter().map(premise).collect::<Result<Vec<_>>>()?)
            }
            ("linear", _) => {
                linear::linear(terms, clause, &args.iter().map(Sexp::numeral).collect::<Result<Vec<_>>>()?)
            }
            ("axiom", [Symbol(name), args @ ..]) => {
                let args = scope.terms(terms, args)?;
                let instance = self.axioms.instance(terms, name, &args)?;
                require(clause == [instance], "the clause is not this instance")
            }
            ("equal", []) => equality::equal(terms, clause),
            ("empty", [string]) => {
                let string = scope.term(terms, string)?;
                regular::empty(terms, languages, clause, string)
            }
            ("image", [term]) => {
                let term = scope.term(terms, term)?;
                regular::image(terms, languages, clause, term)
            }
            ("chains", [input, List(first), List(second)]) => {
                let input = scope.term(terms, input)?;
                let (first, second) = (scope.terms(terms, first)?, scope.terms(terms, second)?);
                chains::chains(terms, languages, clause, input, [&first, &second])
            }
            ("languages", []) => regular::languages(terms, languages, clause),
            _ => invalid("there is no such rule, or not with these arguments"),
        }
    }

    /// Each state is `(accept edges...)` or `(reject edges...)`, and each edge is `first last target`.
    fn automaton(&mut self, states: &[Sexp]) -> Result<Term> {
        require(!states.is_empty(), "an automaton has no state")?;
        let mut automaton = Automaton::default();
        for state in states {
            let List(items) = state else { return invalid("a state was expected") };
            let [Symbol(kind @ ("accept" | "reject")), numbers @ ..] = &items[..] else {
                return invalid("a state starts with accept or reject");
            };
            self.terms.meter.spend(items.len())?;
            let (triples, rest) = numbers.as_chunks();
            require(rest.is_empty(), "an edge has three numbers")?;
            let edges = triples.iter().map(|[first, last, target]| {
                match (Letters::new(first.numeral()?, last.numeral()?), target.numeral()?) {
                    (Some(letters), target)
                        if letters.last <= self.terms.last_letter && target < states.len() =>
                    {
                        Ok((letters, target))
                    }
                    _ => invalid("an edge has no such letters or no such target"),
                }
            });
            automaton.edges.push(edges.collect::<Result<_>>()?);
            automaton.accepts.push(*kind == "accept");
        }
        self.terms.apply(Op::Automaton(Rc::new(automaton)), &[])
    }
}
