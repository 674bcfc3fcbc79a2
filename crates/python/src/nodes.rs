//! Turns the nodes of `python/tinamou/_expr.py` into terms.
//!
//! A node is an operator, the indices of its arguments among the earlier nodes, and a payload. The
//! Python side has checked the sorts.

use automata::pattern::{Pattern, Replacement, Rule, Template, Transform};
use budget::Budget;
use pyo3::prelude::*;
use smtlib::Function;
use terms::{Op, Sort, Term, Terms, Value};

use crate::convert::{Constant, Part, Text};
use crate::worker::Outcome;

pub struct Node {
    operator: Operator,
    args: Vec<usize>,
}

/// The source and the flags of a pattern.
type Regex = (Text, u32);

enum Operator {
    Variable(Sort),
    Constant(Constant),
    /// A function or a constant of SMT-LIB.
    Standard(String),
    Language(Regex),
    /// With the name of the method: `search`, `match` or `fullmatch`.
    Found(Regex, String),
    /// With the count, which is 0 for all matches.
    Sub(Regex, u32, Replacement),
}

fn template(parts: Vec<Part>) -> Template {
    parts.iter().flat_map(Part::pieces).collect()
}

impl FromPyObject<'_, '_> for Node {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (name, args, payload): (String, _, Bound<PyAny>) = object.extract()?;
        let item = |index: usize| payload.get_item(index);
        let regex = || PyResult::Ok((item(0)?.extract()?, item(1)?.extract()?));
        let operator = match name.as_str() {
            "variable" => Operator::Variable(match item(1)?.extract::<String>()?.as_str() {
                "Bool" => Sort::Bool,
                "Int" => Sort::Int,
                "String" => Sort::String,
                _ => Sort::Regex,
            }),
            "constant" => Operator::Constant(payload.extract()?),
            "py.language" => Operator::Language(regex()?),
            "py.found" => Operator::Found(regex()?, item(2)?.extract()?),
            "py.sub" => {
                let cases: Vec<(Text, Vec<Part>)> = item(4)?.extract()?;
                let cases = cases.into_iter().map(|(word, parts)| (word.0, template(parts))).collect();
                Operator::Sub(
                    regex()?,
                    item(2)?.extract()?,
                    Replacement::table(cases, template(item(3)?.extract()?)),
                )
            }
            _ => Operator::Standard(name),
        };
        Ok(Self { operator, args })
    }
}

impl Node {
    pub fn is_variable(&self) -> bool {
        matches!(self.operator, Operator::Variable(_))
    }
}

/// A term for each node.
pub fn build(nodes: &[Node], terms: &mut Terms, budget: &Budget) -> Outcome<Vec<Term>> {
    let mut built = Vec::new();
    for node in nodes {
        budget.spend(1 + node.args.len()).map_err(|stop| stop.to_string())?;
        let args: Vec<Term> = node.args.iter().map(|&arg| built[arg]).collect();
        built.push(apply(&node.operator, &args, terms, budget)?);
    }
    Ok(built)
}

fn pattern((source, flags): &Regex, method: &str) -> Outcome<Pattern> {
    let parsed = dialects::python::parse(&source.0, *flags);
    let pattern =
        parsed.map_err(|error| format!("{error}, at position {} of the pattern", error.offset))?.pattern;
    Ok(match method {
        "match" => pattern.at_start(),
        "fullmatch" => pattern.at_start().at_end(),
        _ => pattern,
    })
}

fn apply(operator: &Operator, args: &[Term], terms: &mut Terms, budget: &Budget) -> Outcome<Term> {
    Ok(match operator {
        Operator::Variable(sort) => terms.var(*sort),
        Operator::Constant(Constant(value)) => match value {
            Some(Value::Bool(value)) => terms.bool(*value),
            Some(Value::Int(value)) => terms.int(value.clone()),
            Some(Value::Word(word)) => terms.word(word),
            _ => unreachable!("Python's constants are written out"),
        },
        Operator::Standard(name) => match (name.as_str(), Function::named(name.as_bytes())) {
            (_, Some(function)) => function.apply(terms, args).map_err(|misuse| misuse.describe(name))?,
            ("re.all", _) => terms.re_all(),
            ("re.allchar", _) => terms.app(Op::ReAllChar, &[]),
            ("re.none", _) => terms.app(Op::ReNone, &[]),
            _ => return Err(format!("there is no operator {name}")),
        },
        Operator::Language(regex) => dialects::regex_term(terms, &pattern(regex, "search")?)
            .ok_or("a pattern with an anchor or a lookaround can only be given to InRe or a Replace")?,
        Operator::Found(regex, method) => dialects::is_found(terms, args[0], &pattern(regex, method)?),
        Operator::Sub(regex, count, replacement) => {
            let rule = Rule { limit: (*count > 0).then_some(*count), ..Rule::PYTHON };
            let replace = Transform::Replace {
                pattern: pattern(regex, "search")?,
                rule,
                replacement: replacement.clone(),
            };
            dialects::transformed(terms, replace, args, budget).map_err(|stop| stop.to_string())?
        }
    })
}
