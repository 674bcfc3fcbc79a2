//! Walks a term, with a stack of its own, and gives each subterm its value or the reason why it has none.

use budget::Result;
use rustc_hash::FxHashSet;
use terms::{Op, Sort, Term, TermMap, TermSet};

use super::{Model, NoValue};
use crate::build::Builder;
use crate::signature::Symbol;
use crate::walk;

const MAX_CALLS: usize = 1 << 18;
const ENDLESS: &str = "a call of a recursive function that does not end";

/// What a search for a model of a formula has found.
pub enum Search {
    /// The values of the variables that were asked for.
    Found(Vec<Term>),
    None,
    Undecided,
}

/// Answers what the evaluator asks about quantifiers.
pub trait Prover {
    fn search(&mut self, builder: &mut Builder, formula: Term, variables: &[Term]) -> Result<Search>;
}

/// A value, or the construct that has none.
pub(super) type Known = std::result::Result<Term, &'static str>;

#[derive(Clone)]
pub enum Judgement {
    Holds,
    /// Each entry has a value for each variable.
    Fails(Vec<Vec<Term>>),
    Undecided(&'static str),
}

impl Judgement {
    fn value(&self) -> Known {
        match self {
            Self::Holds => Ok(Term::TRUE),
            Self::Fails(_) => Ok(Term::FALSE),
            Self::Undecided(construct) => Err(construct),
        }
    }
}

enum Step {
    Done(Known),
    Needs(Vec<Term>),
}

pub struct Evaluator<'a> {
    pub(super) model: &'a Model,
    pub(super) prover: &'a mut dyn Prover,
    known: TermMap<Known>,
    pub(super) judgements: TermMap<Judgement>,
    /// How many quantifiers are being judged.
    pub(super) nesting: usize,
    /// For an `and` or an `or`, the next operand to look at, and the reason why an earlier one has no value.
    cursors: TermMap<(usize, Option<&'static str>)>,
    /// The body that each call stands for.
    bodies: TermMap<Term>,
    /// The functions that are no transducers.
    plain: FxHashSet<Op>,
    pub(super) languages: Vec<Term>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, prover: &'a mut dyn Prover) -> Self {
        Self {
            model,
            prover,
            known: TermMap::default(),
            judgements: TermMap::default(),
            nesting: 0,
            cursors: TermMap::default(),
            bodies: TermMap::default(),
            plain: FxHashSet::default(),
            languages: model.languages.clone(),
        }
    }

    pub fn value(&mut self, builder: &mut Builder, root: Term) -> std::result::Result<Term, NoValue> {
        self.known(builder, root)?.map_err(NoValue::Undecided)
    }

    pub(super) fn known(&mut self, builder: &mut Builder, root: Term) -> Result<Known> {
        let (mut pending, mut open) = (vec![root], TermSet::default());
        while let Some(&term) = pending.last() {
            builder.budget.spend(4)?;
            if !self.known.contains_key(&term) {
                let value = match self.step(builder, term)? {
                    Step::Done(value) => value,
                    Step::Needs(parts) if parts.iter().any(|part| open.contains(part)) => Err(ENDLESS),
                    Step::Needs(parts) => {
                        open.insert(term);
                        pending.extend(parts);
                        continue;
                    }
                };
                self.known.insert(term, value);
            }
            open.remove(&term);
            pending.pop();
        }
        Ok(self.known[&root])
    }

    /// Has the value of `other`.
    fn same_as(&self, other: Term) -> Step {
        self.known.get(&other).map_or_else(|| Step::Needs(vec![other]), |&value| Step::Done(value))
    }

    fn step(&mut self, builder: &mut Builder, term: Term) -> Result<Step> {
        let op = builder.terms.op(term);
        match op {
            _ if builder.is_literal(term) => return Ok(Step::Done(Ok(term))),
            _ if builder.is_quantifier(term) => return Ok(Step::Done(self.judge(builder, term)?.value())),
            Op::Var(..) => return Ok(Step::Done(Ok(self.model.constant(builder, term)?))),
            Op::And | Op::Or => return Ok(self.connective(builder, term, builder.terms.bool(op == Op::Or))),
            Op::Ite => {
                return Ok(match self.same_as(builder.arg(term, 0)) {
                    Step::Done(Ok(test)) => {
                        self.same_as(builder.arg(term, if test == Term::TRUE { 1 } else { 2 }))
                    }
                    step => step,
                });
            }
            _ => {}
        }
        let args = builder.args(term);
        let missing: Vec<Term> = args.iter().copied().filter(|arg| !self.known.contains_key(arg)).collect();
        if !missing.is_empty() {
            return Ok(Step::Needs(missing));
        }
        let mut values =
            match args.iter().map(|arg| self.known[arg]).collect::<std::result::Result<Vec<Term>, _>>() {
                Ok(values) => values,
                Err(construct) => return Ok(Step::Done(Err(construct))),
            };
        if matches!(op, Op::Eq | Op::Other(..)) {
            for value in &mut values {
                if builder.sort(*value) == Sort::Regex {
                    *value = builder.canonical(*value, &mut self.languages)?;
                }
            }
        }
        match builder.symbol(term) {
            Some(Symbol::Function(function)) => self.call(builder, function, &values),
            _ => Ok(Step::Done(Ok(self.apply(builder, op, &values)?))),
        }
    }

    /// One operand with the `decisive` value is enough, whatever the others are.
    fn connective(&mut self, builder: &Builder, term: Term, decisive: Term) -> Step {
        let (next, lacking) = self.cursors.entry(term).or_default();
        while let Some(arg) = builder.terms.args(term).get(*next) {
            match self.known.get(arg) {
                None => return Step::Needs(vec![*arg]),
                Some(&Ok(value)) if value == decisive => return Step::Done(Ok(value)),
                Some(value) => *lacking = lacking.or(value.err()),
            }
            *next += 1;
        }
        Step::Done(lacking.map_or(Ok(builder.terms.bool(decisive == Term::FALSE)), Err))
    }

    fn call(&mut self, builder: &mut Builder, function: u32, args: &[Term]) -> Result<Step> {
        let call = builder.call(function, args);
        if let Some(&body) = self.bodies.get(&call) {
            return Ok(self.same_as(body));
        }
        let op = builder.terms.op(call);
        let (parameters, body) = match (builder.definition(call), self.model.macros.get(&function)) {
            (Some(definition), _) => (definition.parameters.clone(), definition.body),
            (None, Some(known)) => (known.parameters.clone(), known.body),
            (None, None) => return Ok(Step::Done(Ok(self.model.look_up(builder, op, args)?))),
        };
        if !self.plain.contains(&op) {
            match walk::relates(builder, call)? {
                Some(holds) => return Ok(Step::Done(Ok(builder.terms.bool(holds)))),
                None => _ = self.plain.insert(op),
            }
        }
        if self.bodies.len() > MAX_CALLS {
            return Ok(Step::Done(Err(ENDLESS)));
        }
        let body = builder.substitute(body, &parameters, args)?;
        self.bodies.insert(call, body);
        Ok(self.same_as(body))
    }
}
