//! Guesses, from the quantifiers among the goals, what the declared functions are outside their tables.

use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Op, Sort, Term, TermSet};

use super::{Interpretation, Model};
use crate::build::Builder;
use crate::signature::Symbol;

/// What the goals say of one function.
struct Cases {
    parameters: Vec<Term>,
    /// Conditions on them, each with the value that it asks for.
    cases: Vec<(Term, Term)>,
}

pub fn add_macros(builder: &mut Builder, model: &mut Model, goals: &[Term]) -> Result<()> {
    let quantifiers: Vec<_> =
        builder.flattened(Op::And, goals).into_iter().filter_map(|goal| builder.quantifier(goal)).collect();
    let mut known = FxHashMap::default();
    // Outright definitions come first.
    for is_outright in [true, false] {
        for quantifier in &quantifiers {
            for clause in builder.flattened(Op::And, &[quantifier.body]) {
                let literals = builder.flattened(Op::Or, &[clause]);
                if is_outright == (literals.len() == 1) {
                    add_case(builder, &mut known, &quantifier.variables, &literals)?;
                }
            }
        }
    }
    for function in (0..).take(builder.signature.functions.len()).filter(|_| !quantifiers.is_empty()) {
        let interpretation = match known.remove(&function) {
            Some(cases) => Some(by_cases(builder, model, function, cases)?),
            None => in_steps(builder, model, function),
        };
        model.macros.extend(interpretation.map(|interpretation| (function, interpretation)));
    }
    Ok(())
}

/// Notes a clause of the form `condition => f(variables) = value`, unless it would close a cycle.
fn add_case(
    builder: &mut Builder,
    known: &mut FxHashMap<u32, Cases>,
    variables: &[Term],
    literals: &[Term],
) -> Result<()> {
    for &literal in literals.iter().rev() {
        for (head, value) in equations(builder, literal, 64) {
            let (Some(Symbol::Function(function)), parameters) = (builder.symbol(head), builder.args(head))
            else {
                continue;
            };
            let is_general =
                parameters.len() == variables.len() && variables.iter().all(|it| parameters.contains(it));
            if !is_general || builder.definition(head).is_some() {
                continue;
            }
            let others: Vec<Term> = literals.iter().copied().filter(|&other| other != literal).collect();
            let excused = builder.terms.or(&others);
            builder.budget.spend(8 * literals.len())?;
            let is_settled = known.get(&function).is_some_and(|it| it.cases[0].0 == Term::TRUE);
            if is_settled || [excused, value].iter().any(|&part| reaches(builder, known, part, function)) {
                continue;
            }
            let entry = known
                .entry(function)
                .or_insert_with(|| Cases { parameters: parameters.clone(), cases: Vec::new() });
            let test = builder.terms.not(excused);
            let [test, value] =
                [test, value].map(|part| builder.substitute(part, &parameters, &entry.parameters));
            entry.cases.push((test?, value?));
            return Ok(());
        }
    }
    Ok(())
}

/// The table comes first unless the function is defined outright, so that a quantifier that it breaks gets an instance.
fn by_cases(
    builder: &mut Builder,
    model: &Model,
    function: u32,
    Cases { parameters, cases }: Cases,
) -> Result<Interpretation> {
    let call = builder.call(function, &parameters);
    let op = builder.terms.op(call);
    let otherwise = model.look_up(builder, op, &[])?;
    let body = cases
        .iter()
        .rev()
        .fold(otherwise, |otherwise, &(test, value)| builder.choose(test, value, otherwise));
    let body = if cases[0].0 == Term::TRUE { body } else { model.cases(builder, op, &parameters, body)? };
    Ok(Interpretation { parameters, body })
}

/// A function of one integer keeps each value up to the next entry, which keeps it monotone if its table is.
fn in_steps(builder: &mut Builder, model: &Model, function: u32) -> Option<Interpretation> {
    let declared = &builder.signature.functions[function as usize];
    if declared.domain != [Sort::Int] || declared.definition.is_some() {
        return None;
    }
    let parameter = builder.terms.var(Sort::Int);
    let call = builder.call(function, &[parameter]);
    let mut entries: Vec<(Term, Term)> =
        model.tables.get(&builder.terms.op(call))?.iter().map(|(key, &value)| (key[0], value)).collect();
    entries.sort_by(|left, right| builder.terms.as_int(left.0).cmp(&builder.terms.as_int(right.0)));
    entries.dedup_by_key(|entry| entry.1);
    let step = |below, &(start, value): &(Term, Term)| {
        let has_begun = builder.terms.le(start, parameter);
        builder.terms.ite(has_begun, value, below)
    };
    Some(Interpretation { parameters: vec![parameter], body: entries[1..].iter().fold(entries[0].1, step) })
}

/// The ways to read `formula` as `head = body`.
fn equations(builder: &mut Builder, formula: Term, depth: usize) -> Vec<(Term, Term)> {
    match (builder.terms.op(formula), builder.terms.args(formula)) {
        (Op::Eq, &[left, right]) => vec![(left, right), (right, left)],
        (Op::Not, &[atom]) => vec![(atom, Term::FALSE)],
        (Op::Ite, &[test, then, otherwise]) if depth > 0 && builder.budget.spend(8).is_ok() => {
            let (mut found, others) =
                (equations(builder, then, depth - 1), equations(builder, otherwise, depth - 1));
            found.retain_mut(|(head, body)| {
                let other = others.iter().find(|other| other.0 == *head);
                other.inspect(|other| *body = builder.terms.ite(test, *body, other.1)).is_some()
            });
            found
        }
        _ => vec![(formula, Term::TRUE)],
    }
}

/// Whether evaluating `root` can call `function`.
fn reaches(builder: &Builder, known: &FxHashMap<u32, Cases>, root: Term, function: u32) -> bool {
    let (mut pending, mut seen) = (vec![root], TermSet::default());
    while let Some(term) = pending.pop() {
        if builder.terms.is_ground(term) || !seen.insert(term) {
            continue;
        }
        if let Some(Symbol::Function(called)) = builder.symbol(term) {
            if called == function {
                return true;
            }
            pending.extend(
                known.get(&called).iter().flat_map(|it| &it.cases).flat_map(|&(test, value)| [test, value]),
            );
            pending.extend(builder.definition(term).map(|definition| definition.body));
        }
        pending.extend_from_slice(builder.terms.args(term));
    }
    false
}
