//! Chooses the patterns whose matches give a quantifier its instances. No answer depends on the choice.

use budget::Result;
use terms::{Op, Sort, Term, TermMap};

use crate::build::{Builder, Quantifier};
use crate::lower::Lowering;
use crate::signature::{Kind, Symbol};

/// Matching recurses on a pattern.
const MAX_PATTERN_SIZE: usize = 32;
const MAX_TRIGGERS: usize = 6;

pub struct Trigger {
    /// Between them they have each variable. A bare variable matches every class of its sort.
    pub patterns: Vec<Term>,
    /// Added to the depth of its instances, which so come later.
    pub penalty: u32,
}

/// What is known of a subterm of the body.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// A bit for each variable of the quantifier.
    variables: u64,
    size: usize,
    /// It has a connective, or a variable of an inner quantifier.
    is_unfit: bool,
    /// A variable stands under `+` or `*`.
    has_sum: bool,
}

/// Whether matching looks at applications like this one.
pub fn is_matched(builder: &Builder, term: Term) -> bool {
    let args = builder.terms.args(term);
    match (builder.symbol(term), builder.terms.op(term)) {
        _ if args.is_empty() => false,
        (Some(Symbol::Forall(_) | Symbol::Trigger | Symbol::Real(_) | Symbol::Bits(_)), _) => false,
        (_, Op::Not | Op::And | Op::Or | Op::Ite | Op::Eq | Op::Le | Op::Add) => false,
        (_, Op::Mul) => !args.iter().any(|&arg| builder.is_literal(arg)),
        _ => true,
    }
}

pub fn choose(builder: &mut Builder, lowering: &Lowering, quantifier: &Quantifier) -> Result<Vec<Trigger>> {
    let variables = &quantifier.variables;
    if variables.len() > 64 {
        return Ok(Vec::new());
    }
    let all = u64::MAX >> (64 - variables.len());
    let given = quantifier.triggers.concat();
    let subterms = builder.terms.open_subterms(&[&[quantifier.body], &given[..]].concat());
    builder.budget.spend(8 * subterms.len())?;
    let shapes = shapes(builder, variables, &subterms);
    let is_fit = |term: &Term| {
        let shape = shapes.get(term).copied().unwrap_or_default();
        shape.variables != 0
            && !shape.is_unfit
            && shape.size <= MAX_PATTERN_SIZE
            && is_matched(builder, *term)
    };
    let covered =
        |patterns: &[Term]| patterns.iter().fold(0, |bits, pattern| bits | shapes[pattern].variables);

    let mut triggers: Vec<Trigger> = (quantifier.triggers.iter())
        .filter(|patterns| patterns.iter().all(is_fit) && covered(patterns) == all)
        .map(|patterns| Trigger { patterns: patterns.clone(), penalty: 0 })
        .collect();
    if !triggers.is_empty() {
        return Ok(triggers);
    }
    // Declared symbols say more about what is wanted than the theories' own, and sums say least.
    let rank = |term: &Term| 2 * u32::from(shapes[term].has_sum) + u32::from(builder.symbol(*term).is_none());
    let mut candidates: Vec<Term> = subterms.iter().copied().filter(is_fit).collect();
    candidates.retain(|&term| {
        let is_as_good = |&part: &Term| {
            part != term
                && is_fit(&part)
                && shapes[&part].variables == shapes[&term].variables
                && rank(&part) <= rank(&term)
        };
        !builder.terms.open_subterms(&[term]).iter().any(is_as_good)
    });
    candidates.sort_by_key(|term| {
        (std::cmp::Reverse(shapes[term].variables.count_ones()), rank(term), shapes[term].size)
    });
    let Some(first) = candidates.first() else {
        return Ok(completed(builder, lowering, variables, Vec::new(), 0).into_iter().collect());
    };
    let (most, best) = (shapes[first].variables.count_ones(), rank(first));
    for start in
        candidates.iter().filter(|term| shapes[term].variables.count_ones() == most).take(MAX_TRIGGERS)
    {
        let mut patterns = vec![*start];
        while let Some(&next) =
            candidates.iter().filter(|term| shapes[term].variables & !covered(&patterns) != 0).min_by_key(
                |term| (rank(term), (all & !covered(&patterns) & !shapes[term].variables).count_ones()),
            )
        {
            patterns.push(next);
        }
        patterns.sort_unstable();
        let (bits, penalty) = (covered(&patterns), (rank(start) - best).min(1));
        if triggers.iter().all(|known| !known.patterns.starts_with(&patterns)) {
            let trigger = completed(builder, lowering, variables, patterns, bits);
            triggers.extend(trigger.map(|trigger| Trigger { penalty: trigger.penalty + penalty, ..trigger }));
        }
    }
    Ok(triggers)
}

/// Adds the variables that are not `covered`, if their sorts have few classes.
fn completed(
    builder: &Builder,
    lowering: &Lowering,
    variables: &[Term],
    mut patterns: Vec<Term>,
    covered: u64,
) -> Option<Trigger> {
    let mut penalty = 0;
    for (index, &variable) in variables.iter().enumerate() {
        if covered >> index & 1 == 0 {
            let sort = builder.sort(variable);
            let is_declared = matches!(builder.kind(variable), Some(Kind::Declared(..) | Kind::Datatype(..)));
            if !(is_declared && lowering.is_named(builder, sort) || sort == Sort::Regex) {
                return None;
            }
            patterns.push(variable);
            penalty = 1;
        }
    }
    Some(Trigger { patterns, penalty })
}

fn shapes(builder: &Builder, variables: &[Term], subterms: &[Term]) -> TermMap<Shape> {
    let inner: Vec<Term> = subterms
        .iter()
        .filter_map(|&term| builder.quantifier(term))
        .flat_map(|inner| inner.variables)
        .collect();
    let mut shapes = TermMap::<Shape>::default();
    for &term in subterms {
        let mut shape = Shape { size: 1, is_unfit: inner.contains(&term), ..Shape::default() };
        if let Some(index) = variables.iter().position(|&variable| variable == term) {
            shape.variables = 1 << index;
        }
        for part in builder.terms.args(term).iter().filter_map(|arg| shapes.get(arg)) {
            shape.variables |= part.variables;
            shape.size = shape.size.saturating_add(if part.variables == 0 { 1 } else { part.size });
            shape.is_unfit |= part.is_unfit;
            shape.has_sum |= part.has_sum;
        }
        if shape.variables != 0 && !builder.terms.is_var(term) && !is_matched(builder, term) {
            let is_sum = matches!(builder.terms.op(term), Op::Add | Op::Mul);
            shape.has_sum |= is_sum;
            shape.is_unfit |= !is_sum;
        }
        shapes.insert(term, shape);
    }
    shapes
}
