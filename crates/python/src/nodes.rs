//! Turns the nodes of `python/tinamou/_expr.py` into terms.
//!
//! A node is an operator, the indices of its arguments among the earlier nodes, and a payload. The
//! Python side has checked the sorts.

use automata::CharSet;
use automata::pattern::{Pattern, Piece, Replacement, Rule, Template, Transform, Translation, constant};
use dialects::case::Case;
use dialects::javascript::Encoding;
use pyo3::prelude::*;
use smtlib::Function;
use source::{Builder, Error, Result};
use terms::{Op, Sort, Term, Value};

use crate::convert::{Constant, Part, Text};
use crate::pattern::parse;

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
    Part(Regex, String, Piece),
    /// With the count, which is 0 for all matches.
    Sub(Regex, u32, Replacement),
    Translate(Translation),
    Case(Case),
    /// The letters if they are not white space, and whether at the start and at the end.
    Strip(Option<Text>, bool, bool),
    Slice,
    /// The second argument, unless the first holds: then nothing is known, for this reason.
    Unknown(String, u32),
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
            "py.part" => {
                Operator::Part(regex()?, item(2)?.extract()?, item(3)?.extract::<Part>()?.pieces()[0])
            }
            "py.sub" => {
                let cases: Vec<(Text, Vec<Part>)> = item(4)?.extract()?;
                let cases = cases.into_iter().map(|(word, parts)| (word.0, template(parts))).collect();
                Operator::Sub(
                    regex()?,
                    item(2)?.extract()?,
                    Replacement::table(cases, template(item(3)?.extract()?)),
                )
            }
            "py.tally" => {
                Operator::Sub(regex()?, item(2)?.extract()?, Replacement::only(constant(&['|'.into()])))
            }
            "py.translate" => {
                let images: Vec<(Text, Text)> = payload.extract()?;
                Operator::Translate(Translation::new(
                    images.into_iter().map(|(from, to)| (from.0, to.0)).collect(),
                ))
            }
            "py.lower" => Operator::Case(Case::Lower),
            "py.upper" => Operator::Case(Case::Upper),
            "py.strip" => Operator::Strip(item(0)?.extract()?, item(1)?.extract()?, item(2)?.extract()?),
            "py.slice" => Operator::Slice,
            "py.unknown" => Operator::Unknown(item(0)?.extract()?, item(1)?.extract()?),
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

/// A term for each node. With `inputs`, these stand for the first nodes, and constants are folded.
/// `note` is told of each term that is made, with the index of its node.
pub fn build(
    nodes: &[Node],
    builder: &mut Builder,
    inputs: Option<&[Term]>,
    mut note: impl FnMut(&mut Builder, usize, Term),
) -> Result<Vec<Term>> {
    let mut built = inputs.unwrap_or_default().to_vec();
    for node in &nodes[built.len()..] {
        builder.budget.spend(1 + node.args.len())?;
        let args: Vec<Term> = node.args.iter().map(|&arg| built[arg]).collect();
        let term = apply(&node.operator, &args, builder)?;
        let (op, args) = (builder.terms.op(term), builder.terms.args(term).to_vec());
        built.push(match (op, &args[..]) {
            _ if inputs.is_none() || builder.terms.sort(term) == Sort::Regex => term,
            (Op::Ite, &[test, then, otherwise]) => builder.ite(test, then, otherwise),
            _ => builder.app(op, &args)?,
        });
        note(builder, built.len() - 1, built[built.len() - 1]);
    }
    Ok(built)
}

fn pattern((source, flags): &Regex, method: &str) -> Result<Pattern> {
    let pattern = parse(source, *flags).map_err(Error::Invalid)?.pattern;
    Ok(match method {
        "match" => pattern.at_start(),
        "fullmatch" => pattern.at_start().at_end(),
        _ => pattern,
    })
}

fn apply(operator: &Operator, args: &[Term], builder: &mut Builder) -> Result<Term> {
    let terms = &mut builder.terms;
    Ok(match operator {
        Operator::Variable(Sort::String) => builder.variable(CharSet::ALL),
        Operator::Variable(sort) => terms.var(*sort),
        Operator::Constant(Constant(value)) => match value {
            Some(Value::Bool(value)) => terms.bool(*value),
            Some(Value::Int(value)) => terms.int(value.clone()),
            Some(Value::Word(word)) => terms.word(word),
            _ => unreachable!("Python's constants are written out"),
        },
        Operator::Standard(name) => match (name.as_str(), Function::named(name.as_bytes())) {
            (_, Some(function)) => {
                function.apply(terms, args).map_err(|misuse| Error::Invalid(misuse.describe(name)))?
            }
            ("re.all", _) => terms.re_all(),
            ("re.allchar", _) => terms.app(Op::ReAllChar, &[]),
            ("re.none", _) => terms.app(Op::ReNone, &[]),
            _ => return Err(Error::Invalid(format!("there is no operator {name}"))),
        },
        Operator::Language(regex) => {
            dialects::regex_term(terms, &pattern(regex, "search")?).ok_or_else(|| {
                Error::Invalid(
                    "a pattern with an anchor or a lookaround can only be given to InRe or a Replace".into(),
                )
            })?
        }
        Operator::Found(regex, method) => builder.is_found(args[0], &pattern(regex, method)?)?,
        Operator::Part(regex, method, piece) => {
            builder.piece_of_first(args[0], &pattern(regex, method)?, Rule::PYTHON, *piece)?
        }
        Operator::Sub(regex, count, replacement) => {
            let rule = Rule { limit: (*count > 0).then_some(*count), ..Rule::PYTHON };
            builder.replace(args[0], &pattern(regex, "search")?, rule, replacement.clone(), &args[1..])?
        }
        Operator::Translate(table) => builder.transform(args[0], Transform::Translate(table.clone()), &[])?,
        Operator::Case(case) => builder.change_case(args[0], *case, Encoding::CodePoints)?,
        Operator::Strip(letters, start, end) => {
            let set = letters.as_ref().map_or_else(dialects::python::whitespace, |letters| {
                CharSet::from_ranges(letters.0.iter().map(|&letter| (letter, letter)))
            });
            builder.trim(args[0], set, *start, *end)?
        }
        Operator::Slice => builder.slice(args[0], args[1], args.get(2).copied())?,
        Operator::Unknown(reason, line) => {
            let term = builder.approximate(args[0], args[1], &[], CharSet::ALL, reason);
            builder.place_approximations(*line);
            term
        }
    })
}
