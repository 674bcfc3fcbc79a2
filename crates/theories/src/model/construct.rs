//! Builds a model from a snapshot. It is a guess until the evaluator has passed it.

use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Term, TermMap, TermSet};

use super::macros::add_macros;
use super::{Model, NoValue};
use crate::build::Builder;
use crate::lemmas::{MAX_LENGTH, arrays};
use crate::signature::{Kind, RealOp, SeqOp, Symbol};
use crate::snapshot::{self, Snapshot};
use crate::values;

/// The terms from which the value of a class is made.
#[derive(Default)]
struct Sources {
    /// An application of a constructor, or the term that defines an array.
    built: Option<Term>,
    /// Reads of an array or a sequence.
    reads: Vec<Term>,
    length: Option<Term>,
    filling: Option<Term>,
}

/// The model, and the value that it is meant to give each relevant term.
pub fn construct(
    builder: &mut Builder,
    snapshot: &mut Snapshot,
    goals: &[Term],
    witnesses: &TermMap<Vec<Term>>,
) -> std::result::Result<(Model, TermMap<Term>), NoValue> {
    let mut model = Model::of_core(snapshot.model.clone());
    let mut values = elements(builder, snapshot, &mut model);
    let sources = sources(builder, snapshot);
    let mut open = TermSet::default();
    for root in snapshot.relevant.clone() {
        // Only a language that something else holds needs a value, and it may have none.
        let mut pending = Vec::from_iter((builder.sort(root) != terms::Sort::Regex).then_some(root));
        while let Some(&term) = pending.last() {
            builder.budget.spend(4)?;
            let mut parts = parts(builder, snapshot, &sources, term);
            parts.retain(|part| !values.contains_key(part));
            if values.contains_key(&term) {
                pending.pop();
            } else if parts.is_empty() {
                let value = assemble(builder, snapshot, &model, sources.get(&term), &values, term)?;
                values.insert(term, value);
            } else if open.insert(term) {
                pending.extend(parts);
            } else {
                return Err(NoValue::Undecided(
                    "a datatype that holds itself through an array or a sequence",
                ));
            }
        }
    }
    for term in snapshot.relevant.clone() {
        let is_open = match builder.symbol(term) {
            Some(Symbol::Function(_)) => builder.definition(term).is_none(),
            Some(Symbol::Select(..) | Symbol::Seq(SeqOp::Nth) | Symbol::Real(RealOp::Div)) => true,
            _ => false,
        };
        if is_open {
            let mut value =
                |term| values.get(&term).map_or_else(|| snapshot.value(builder, term), |&value| Ok(value));
            let result = value(term)?;
            let args = builder.args(term).into_iter();
            let key = args
                .map(|arg| values.get(&arg).map_or_else(|| snapshot.value(builder, arg), |&value| Ok(value)));
            let key = key.collect::<Result<Vec<Term>>>()?;
            model.tables.entry(builder.terms.op(term)).or_default().entry(key).or_insert(result);
        } else if builder.terms.is_var(term) && builder.kind(term).is_some() {
            model.constants.insert(term, values[&term]);
        } else if let Some(constants) = witnesses.get(&term) {
            model.hints.insert(term, constants.clone());
        }
    }
    model.languages = snapshot.languages.clone();
    add_macros(builder, &mut model, goals)?;
    Ok((model, values))
}

/// Numbers the classes of each declared sort.
fn elements(builder: &mut Builder, snapshot: &mut Snapshot, model: &mut Model) -> TermMap<Term> {
    let mut members = snapshot.relevant.clone();
    members.retain(|&term| matches!(builder.kind(term), Some(Kind::Declared(..))));
    let mut values = TermMap::default();
    for &term in &members {
        if let Some(Symbol::Element(number)) = builder.symbol(term) {
            let size = model.sizes.entry(builder.sort(term)).or_default();
            *size = (*size).max(number + 1);
            values.insert(snapshot.root(term), term);
        }
    }
    for term in members {
        values.entry(snapshot.root(term)).or_insert_with(|| {
            let size = model.sizes.entry(builder.sort(term)).or_default();
            *size += 1;
            builder.app(Symbol::Element(*size - 1), builder.sort(term), &[])
        });
    }
    values
}

fn sources(builder: &Builder, snapshot: &mut Snapshot) -> TermMap<Sources> {
    let (mut sources, mut fillings) = (TermMap::<Sources>::default(), TermMap::default());
    let mut families = arrays::families(builder, snapshot);
    for term in snapshot.relevant.clone() {
        let first = builder.terms.args(term).first().copied().unwrap_or(term);
        match builder.symbol(term) {
            Some(Symbol::Construct(_)) => {
                _ = sources.entry(snapshot.root(term)).or_default().built.get_or_insert(term)
            }
            Some(Symbol::Read | Symbol::Seq(SeqOp::Nth)) if builder.kind(first).is_some() => {
                sources.entry(snapshot.root(first)).or_default().reads.push(term);
            }
            Some(Symbol::Seq(SeqOp::Len)) => {
                sources.entry(snapshot.root(first)).or_default().length = Some(term)
            }
            Some(Symbol::Filled) => {
                _ = fillings.insert(snapshot::root(&mut families, snapshot.root(term)), first)
            }
            _ => {}
        }
    }
    for (class, definition) in arrays::definitions(builder, snapshot) {
        sources.insert(class, Sources { built: Some(definition), ..Sources::default() });
    }
    for term in snapshot.relevant.clone() {
        if let Some(&filling) = fillings.get(&snapshot::root(&mut families, term)) {
            sources.entry(term).or_default().filling = Some(filling);
        }
    }
    sources
}

/// The terms whose values must come before that of `term`.
fn parts(builder: &Builder, snapshot: &mut Snapshot, sources: &TermMap<Sources>, term: Term) -> Vec<Term> {
    if !snapshot.lowering.is_named(builder, builder.sort(term)) {
        return Vec::new();
    }
    if snapshot.root(term) != term {
        return vec![snapshot.root(term)];
    }
    let Some(sources) = sources.get(&term) else { return Vec::new() };
    let mut parts: Vec<Term> = sources.reads.iter().flat_map(|&read| [read, builder.arg(read, 1)]).collect();
    parts.extend(sources.length.into_iter().chain(sources.filling));
    parts.extend(sources.built.iter().flat_map(|&built| builder.terms.args(built)));
    parts
}

fn assemble(
    builder: &mut Builder,
    snapshot: &mut Snapshot,
    model: &Model,
    sources: Option<&Sources>,
    values: &TermMap<Term>,
    term: Term,
) -> Result<Term> {
    let sort = builder.sort(term);
    if !snapshot.lowering.is_named(builder, sort) {
        return snapshot.value(builder, term);
    }
    if snapshot.root(term) != term {
        return Ok(values[&snapshot.root(term)]);
    }
    let Some(sources) = sources else { return values::default(builder, sort) };
    let entries: Vec<(Term, Term)> =
        sources.reads.iter().map(|read| (values[&builder.arg(*read, 1)], values[read])).collect();
    match (builder.signature.kind(sort), sources.built) {
        (Some(Kind::Array(..)), Some(built)) if let &[below, index, element] = builder.terms.args(built) => {
            let (filling, mut entries) = values::entries(builder, values[&below]);
            entries.insert(0, (values[&index], values[&element]));
            values::array(builder, sort, filling, entries, &|sort| model.size(sort))
        }
        (Some(&Kind::Array(_, element)), None) => {
            let filling =
                sources.filling.map_or_else(|| values::default(builder, element), |it| Ok(values[&it]))?;
            values::array(builder, sort, filling, entries, &|sort| model.size(sort))
        }
        (Some(&Kind::Seq(element)), _) => {
            let count = |number: Term| builder.terms.as_int(number).and_then(|it| usize::try_from(it).ok());
            let length = sources
                .length
                .map_or(Some(0), |length| count(values[&length]))
                .filter(|&it| it <= MAX_LENGTH);
            let length = length.ok_or(Stop::TooLarge("a sequence has more than 4096 elements"))?;
            let entries: FxHashMap<usize, Term> =
                entries.into_iter().filter_map(|(at, it)| Some((count(at)?, it))).collect();
            let filling = values::default(builder, element)?;
            let elements: Vec<Term> = (0..length).map(|at| *entries.get(&at).unwrap_or(&filling)).collect();
            Ok(builder.list(sort, &elements))
        }
        (_, Some(built)) => {
            let fields: Vec<Term> = builder.terms.args(built).iter().map(|field| values[field]).collect();
            Ok(builder.terms.app(builder.terms.op(built), &fields))
        }
        _ => values::default(builder, sort),
    }
}
