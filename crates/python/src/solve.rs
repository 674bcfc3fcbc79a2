//! Solves scripts, and the assertions of the z3-style interface.

use automata::Regexes;
use budget::Budget;
use explain::Explanation;
use pyo3::prelude::*;
use smtlib::{Assertion, Context, Limits, Options, Role, Session, print};
use terms::{Evaluator, Model, Sort, Term, Value};

use crate::convert::Constant;
use crate::nodes::{self, Node};
use crate::worker::{self, Cancellation, Outcome};

/// The answer, the reason for `unknown`, and after `sat` the value of each variable.
type Answer<Name> = (&'static str, String, Vec<(Name, Constant)>);

fn answer<Name>(context: &mut Context, mut variables: Vec<(Name, Term)>, budget: &Budget) -> Answer<Name> {
    let (word, reason) = match context.outcome() {
        Some(solver::Outcome::Unknown(reason)) => ("unknown", print::reason(reason)),
        outcome => (outcome.map_or("unknown", print::answer), String::new()),
    };
    variables.retain(|variable| context.terms.sort(variable.1) != Sort::Regex && context.model().is_some());
    let terms: Vec<Term> = variables.iter().map(|variable| variable.1).collect();
    let mut values = context.values(&terms, budget);
    // The value of another theory's sort is given as SMT-LIB writes it.
    for (&term, value) in terms.iter().zip(&mut values) {
        if matches!(context.terms.sort(term), Sort::Other(_)) {
            let text = context.printed_values(&[term], budget).and_then(Result::ok);
            *value = text
                .map(|text| Value::Word(automata::chars(&String::from_utf8_lossy(&text.concat())).into()));
        }
    }
    let values = variables.into_iter().zip(values).map(|((name, _), value)| (name, Constant(value)));
    (word, reason, values.collect())
}

/// What `read` makes of the script's last query. A script with none is asked at its end.
fn last_query<T>(script: &[u8], limits: &Limits, read: impl Fn(&mut Context) -> T) -> Outcome<T> {
    let mut session =
        Session::new(Options { limits: limits.clone(), answers_only: true, ..Options::default() });
    let mut last = None;
    for mut text in [script, b"(check-sat)"] {
        let mut answered = |context: &mut Context| last = Some(read(context));
        session
            .run_with(&mut text, &mut std::io::sink(), &mut answered)
            .map_err(|failure| failure.to_string())?;
        if let Some(last) = last {
            return Ok(last);
        }
    }
    Err("the script was not answered".into())
}

#[pyfunction]
pub fn solve_script(
    py: Python,
    script: Vec<u8>,
    seconds: Option<f64>,
    cancellation: Option<&Cancellation>,
) -> PyResult<Answer<String>> {
    worker::run(py, seconds, cancellation, move |limits| {
        last_query(&script, limits, |context| {
            let declared = context.constants().filter(|constant| constant.role == Role::Declared);
            let variables = declared.map(|constant| (constant.name.into_owned(), constant.term)).collect();
            answer(context, variables, &limits.budget())
        })
    })
}

/// The page of `tinamou explain`.
#[pyfunction]
pub fn explain_script(py: Python, script: Vec<u8>, seconds: Option<f64>) -> PyResult<String> {
    worker::run(py, seconds, None, move |limits| {
        Ok(last_query(&script, limits, |context| Explanation::of_script("", context, limits))?.html())
    })
}

/// A context that has the terms of the nodes. Building takes linear time, and so has no limit.
fn context_of(nodes: &[Node]) -> Outcome<(Context, Vec<Term>)> {
    let budget = Budget::unlimited();
    let mut store = terms::Terms::default();
    let terms = nodes::build(nodes, &mut store, &budget)?;
    let mut context = Context::default();
    context.terms = store;
    Ok((context, terms))
}

/// The context after the query. All indices are of nodes.
fn checked(
    nodes: &[Node],
    [assertions, assumptions, objectives]: [&[usize]; 3],
    limits: &Limits,
) -> Outcome<(Context, Vec<Term>)> {
    let (mut context, terms) = context_of(nodes)?;
    for &index in assertions {
        context.assert(Assertion { term: terms[index], name: None, line: 0 });
    }
    objectives.iter().for_each(|&index| context.minimize(terms[index]));
    context.begin_query();
    context.check(&Vec::from_iter(assumptions.iter().map(|&index| terms[index])), &limits.budget());
    Ok((context, terms))
}

/// A variable is named by the index of its node. The objectives are minimised, the first one first.
#[pyfunction]
pub fn solve(
    py: Python,
    nodes: Vec<Node>,
    assertions: Vec<usize>,
    objectives: Vec<usize>,
    seconds: Option<f64>,
    cancellation: &Cancellation,
) -> PyResult<Answer<usize>> {
    worker::run(py, seconds, Some(cancellation), move |limits| {
        let (mut context, terms) = checked(&nodes, [&assertions, &[], &objectives], limits)?;
        let variables = terms.into_iter().enumerate().filter(|&(index, _)| nodes[index].is_variable());
        Ok(answer(&mut context, variables.collect(), &limits.budget()))
    })
}

/// The places of the needed assumptions, of a query that is known to be unsatisfiable.
#[pyfunction]
pub fn unsat_core(
    py: Python,
    nodes: Vec<Node>,
    assertions: Vec<usize>,
    assumptions: Vec<usize>,
    seconds: Option<f64>,
) -> PyResult<Vec<usize>> {
    worker::run(py, seconds, None, move |limits| {
        let core = checked(&nodes, [&assertions, &assumptions, &[]], limits)?
            .0
            .unsat_core(|_| false, &limits.budget());
        Ok(core.map_or_else(|| (0..assumptions.len()).collect(), |core| core.1))
    })
}

/// The value of the last node, which has no variable. A language is given in SMT-LIB's syntax.
#[pyfunction]
pub fn evaluate(py: Python, nodes: Vec<Node>) -> PyResult<Constant> {
    worker::run(py, None, None, move |limits| {
        let (context, terms) = context_of(&nodes)?;
        let (model, mut regexes, budget) = (Model::default(), Regexes::default(), limits.budget());
        let mut evaluator = Evaluator::new(&context.terms, &model, &mut regexes, &budget);
        let (term, mut text) = (*terms.last().ok_or("there is nothing to evaluate")?, Vec::new());
        let value = match context.terms.sort(term) {
            Sort::Regex => (evaluator.regex(term))
                .and_then(|regex| print::regex(regex, evaluator.regexes(), &mut text, &budget))
                .map(|()| Value::Word(text.into_iter().map(u32::from).collect())),
            _ => evaluator.value(term),
        };
        match value.map_err(|stop| stop.to_string())? {
            Value::Long(_) => Err(terms::WORD_TOO_LONG.to_string()),
            value => Ok(Constant(Some(value))),
        }
    })
}
