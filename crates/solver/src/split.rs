//! Splits a small query into cases, and simplifies each by itself.
//!
//! In one case an `ite` or a `str.replace` is a plain concatenation, so the rewriter sees through the
//! functions around it. That proves identities between nested functions, which the main loop meets
//! only as long word equations. The cases of a split cover all models, so refuting each refutes the query.

use budget::Result;
use terms::{Op, Replace, Rewriter, Sort, Term, Terms};

use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::rounds::Rounds;
use crate::simplify::simplify;
use crate::tools::Tools;

/// Queries with more subterms have too many cases.
const MAX_SIZE: usize = 120;
const MAX_DEPTH: usize = 8;
/// Each case is first given to the main loop, with the effort divided by this.
const SHARE: u64 = 48;

const REPLACE: Op = Op::Replace(Replace::Word);

/// Under the conditions, each of some terms equals another.
struct Case {
    conditions: Vec<Term>,
    equal: Vec<(Term, Term)>,
}

struct Splitter;

pub fn start(tools: &mut Tools, assertions: &[Term]) -> Started {
    if first_cases(tools.terms, assertions).is_some() { started(Splitter) } else { Ok(None) }
}

impl Procedure for Splitter {
    fn take_turn(&mut self, tools: &mut Tools, assertions: &[Term]) -> Result<Conclusion> {
        let Some(cases) = first_cases(tools.terms, assertions) else { return Ok(Conclusion::GivenUp) };
        let effort = tools.effort;
        tools.effort /= SHARE;
        let conclusion = split(tools, assertions, cases, MAX_DEPTH);
        tools.effort = effort;
        conclusion
    }
}

fn split(tools: &mut Tools, assertions: &[Term], cases: Vec<Case>, depth: usize) -> Result<Conclusion> {
    for Case { conditions, equal } in cases {
        let (regexes, mut rewriter) = (&mut tools.languages.regexes, Rewriter::default());
        equal.into_iter().for_each(|(term, value)| rewriter.substitute(term, value));
        let mut formulas = conditions;
        for &assertion in assertions {
            formulas.push(rewriter.rewrite(tools.terms, regexes, assertion, tools.budget)?);
        }
        let mut definitions = Vec::new();
        let formulas = simplify(tools.terms, regexes, &formulas, &mut definitions, tools.budget)?;
        match solve(tools, &formulas, depth - 1)? {
            Conclusion::Unsat => {}
            Conclusion::Sat(mut model) => {
                definitions.into_iter().for_each(|(variable, term)| model.define(variable, term));
                return Ok(Conclusion::Sat(model));
            }
            _ => return Ok(Conclusion::NotYet),
        }
    }
    Ok(Conclusion::Unsat)
}

fn solve(tools: &mut Tools, assertions: &[Term], depth: usize) -> Result<Conclusion> {
    if assertions == [Term::FALSE] {
        return Ok(Conclusion::Unsat);
    }
    let (budget, mut rounds) = (tools.budget, Rounds::new(tools, assertions)?);
    let mut run = |tools: &mut Tools, work: u64| {
        Ok(budget.turn(work, || rounds.take_turn(tools, assertions))?.unwrap_or(Conclusion::NotYet))
    };
    match run(tools, tools.effort)? {
        Conclusion::NotYet
            if depth > 0
                && let Some(cases) = first_cases(tools.terms, assertions) =>
        {
            split(tools, assertions, cases, depth)
        }
        Conclusion::NotYet => run(tools, tools.effort * SHARE / 4),
        conclusion => Ok(conclusion),
    }
}

/// The cases of the innermost term that has some.
fn first_cases(terms: &mut Terms, assertions: &[Term]) -> Option<Vec<Case>> {
    let subterms = Some(terms.open_subterms(assertions)).filter(|subterms| subterms.len() <= MAX_SIZE)?;
    subterms.into_iter().find_map(|term| cases(terms, term))
}

fn cases(terms: &mut Terms, term: Term) -> Option<Vec<Case>> {
    match (terms.op(term), terms.args(term)) {
        (Op::Ite, &[test, then, otherwise]) if terms.sort(term) != Sort::Bool => {
            Some(either(terms, test, term, [then, otherwise]))
        }
        (REPLACE, &[subject, pattern, by]) => Some(match terms.as_word(pattern) {
            Some(word) if word.len() == 1 && terms.op(subject) == Op::Concat => {
                by_piece(terms, term, [subject, pattern, by])
            }
            _ => by_occurrence(terms, term, [subject, pattern, by]),
        }),
        _ => None,
    }
}

/// `term` is the first of the `values` if `test` holds, and else the second.
fn either(terms: &mut Terms, test: Term, term: Term, values: [Term; 2]) -> Vec<Case> {
    let case = |(holds, value): (bool, Term)| Case {
        conditions: vec![if holds { test } else { terms.not(test) }],
        equal: vec![(term, value), (test, terms.bool(holds))],
    };
    [true, false].into_iter().zip(values).map(case).collect()
}

/// A letter is replaced in the first piece of a concatenation, or in the rest.
fn by_piece(terms: &mut Terms, term: Term, [subject, letter, by]: [Term; 3]) -> Vec<Case> {
    let pieces = terms.args(subject).to_vec();
    let (first, rest) = (pieces[0], terms.concat(&pieces[1..]));
    let values =
        [[terms.app(REPLACE, &[first, letter, by]), rest], [first, terms.app(REPLACE, &[rest, letter, by])]];
    let (values, found) =
        (values.map(|parts| terms.concat(&parts)), terms.app(Op::Contains, &[first, letter]));
    either(terms, found, term, values)
}

/// The pattern is missing, is empty, or cuts the subject where it first occurs.
fn by_occurrence(terms: &mut Terms, term: Term, [subject, pattern, by]: [Term; 3]) -> Vec<Case> {
    let (before, after, empty) = (terms.var(Sort::String), terms.var(Sort::String), terms.word(&[]));
    let (found, blank) = (terms.app(Op::Contains, &[subject, pattern]), terms.eq(pattern, empty));
    let (zero, one, length) = (terms.int(0), terms.int(1), terms.length(pattern));
    let shorter = terms.sub(length, one);
    let almost = terms.app(Op::Substr, &[pattern, zero, shorter]);
    let (early, cut) = (terms.concat(&[before, almost]), terms.concat(&[before, pattern, after]));
    let found_early = terms.app(Op::Contains, &[early, pattern]);
    vec![
        Case { conditions: vec![terms.not(found)], equal: vec![(term, subject), (found, Term::FALSE)] },
        Case { conditions: vec![blank], equal: vec![(term, terms.concat(&[by, subject]))] },
        Case {
            conditions: vec![terms.eq(subject, cut), terms.not(found_early)],
            equal: vec![(term, terms.concat(&[before, by, after])), (found, Term::TRUE)],
        },
    ]
}
