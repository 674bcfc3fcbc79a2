//! Gives captures, looks and patterns with variables their meaning in one query.
//!
//! That meaning follows from the query's assertions alone, in any order: nothing that was popped or
//! refused has a part in it, and a core is judged by the same rules as the query.

use automata::pattern::Transform;
use budget::Stop;
use dialects::{is_found, pattern_of, transformed};
use terms::{Note, Op, Sort, Term, TermMap, TermSet, Terms, Word};
use theories::Builder;

use super::extras::{Definitions, Search};
use super::literal;
use super::misuse::Misuse;

/// Boolean operators on patterns with looks are taken apart this deep.
const MAX_DEPTH: usize = 8;
const NO_PATTERN: Stop = Stop::TooLarge("a pattern has a variable that no assertion equates with a pattern");

#[derive(Default)]
pub struct Elaborated {
    pub goals: Vec<Term>,
    /// The images of the other terms.
    pub others: Vec<Term>,
    /// The variables that stand for patterns with looks, and so have no value.
    pub patterns: Vec<Term>,
}

/// `others` are read in the light of `goals`, and add nothing to it.
pub fn elaborate(builder: &mut Builder, goals: &[Term], others: &[Term]) -> Result<Elaborated, Stop> {
    let mut roots = [goals, others].concat();
    let is_extra =
        |term: Term| matches!(builder.terms.op(term), Op::ReNote(_)) || search(builder, term).is_some();
    if builder.terms.subterms(goals).into_iter().any(is_extra) {
        rebuild(builder, &mut roots, |builder, term| Ok(legacy_range(builder.terms, term)))?;
    }
    let mut patterns = Vec::new();
    // A definition is not rewritten here, so the variables in it keep their equations.
    let bodies = builder.signature.functions.iter().filter_map(|it| Some(it.definition.as_ref()?.body));
    let defining = builder.terms.open_subterms(&bodies.collect::<Vec<_>>());
    while let Some((variable, regex)) = equations(builder, &roots[..goals.len()])
        .into_iter()
        .filter(|sides| !defining.contains(&sides.0))
        .find(|&(variable, regex)| has_looks(builder.terms, regex) && !builder.mentions(regex, &[variable]))
    {
        rebuild(builder, &mut roots, |builder, term| {
            let is_trivial = builder.terms.op(term) == Op::Eq && builder.terms.args(term) == [regex, regex];
            Ok(if term == variable {
                regex
            } else if is_trivial {
                Term::TRUE
            } else {
                term
            })
        })?;
        patterns.push(variable);
    }

    let definitions: TermMap<Term> = equations(builder, &roots[..goals.len()]).into_iter().rev().collect();
    let known = |variable| definitions.get(&variable).copied();
    // For each `str.extract`, the test that its pattern matches.
    let mut conditions = TermMap::default();
    let before = roots.clone();
    let images = rebuild(builder, &mut roots, |builder, term| {
        let args = builder.args(term);
        let Some(search) = search(builder, term) else {
            let has_meaning = builder.terms.op(term) == Op::InRe && has_looks(builder.terms, args[1]);
            return Ok(if has_meaning {
                membership(builder.terms, &known, args[0], args[1], 0)
            } else {
                term
            });
        };
        let (transform, strings) =
            search.transform(builder.terms, &args, &known).map_err(|misuse| match misuse {
                Misuse::Stopped(stop) => stop,
                _ => NO_PATTERN,
            })?;
        let (Search::Extract(_), Transform::Replace { pattern, .. }) = (search, &transform) else {
            return transformed(builder.terms, transform, &strings, builder.budget);
        };
        let found = is_found(builder.terms, args[0], pattern);
        let extracted = builder.terms.transform(transform, &strings);
        conditions.insert(extracted, found);
        Ok(extracted)
    })?;
    for (goal, &written) in roots[..goals.len()].iter_mut().zip(&before).filter(|_| !conditions.is_empty()) {
        let (subterms, mut parts) = (builder.terms.open_subterms(&[written]), vec![*goal]);
        builder.budget.spend(subterms.len())?;
        let bound: Vec<Term> = subterms
            .iter()
            .filter_map(|&term| builder.quantifier(term))
            .flat_map(|it| it.variables)
            .collect();
        for term in
            subterms.into_iter().filter(|&term| matches!(search(builder, term), Some(Search::Extract(_))))
        {
            if builder.mentions(term, &bound) {
                return Err(Stop::TooLarge("str.extract is applied to the variable of a quantifier"));
            }
            parts.push(conditions[&images[&term]]);
        }
        *goal = builder.terms.and(&parts);
    }
    let others = roots.split_off(goals.len());
    Ok(Elaborated { goals: roots, others, patterns })
}

/// Whether the meaning of `term` can depend on other assertions than its own.
pub fn needs_a_query(builder: &Builder, term: Term) -> bool {
    let is_extract = |&part: &Term| matches!(search(builder, part), Some(Search::Extract(_)));
    builder.terms.open_subterms(&[term]).iter().any(is_extract)
}

fn search(builder: &Builder, term: Term) -> Option<Search> {
    builder.symbol(term).and_then(Search::of)
}

/// Applies `change` to each subterm, after its arguments. Returns the images that differ.
fn rebuild(
    builder: &mut Builder,
    roots: &mut [Term],
    mut change: impl FnMut(&mut Builder, Term) -> Result<Term, Stop>,
) -> Result<TermMap<Term>, Stop> {
    let mut images = TermMap::default();
    for term in builder.terms.subterms(roots) {
        builder.budget.spend(4)?;
        let args: Vec<Term> =
            builder.terms.args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
        let rebuilt = if args == builder.terms.args(term) {
            term
        } else {
            builder.terms.app(builder.terms.op(term), &args)
        };
        let image = change(builder, rebuilt)?;
        if image != term {
            images.insert(term, image);
        }
    }
    roots.iter_mut().for_each(|root| *root = *images.get(root).unwrap_or(root));
    Ok(images)
}

/// The variables of sort `RegLan` that the goals equate with an expression, each with that expression.
fn equations(builder: &mut Builder, goals: &[Term]) -> Vec<(Term, Term)> {
    let (mut found, mut defined) = (Vec::new(), TermSet::default());
    for goal in builder.flattened(Op::And, goals) {
        if let (Op::Eq, &[left, right]) = (builder.terms.op(goal), builder.terms.args(goal)) {
            let is_new = |side: &(Term, Term)| matches!(builder.terms.op(side.0), Op::Var(_, Sort::Regex));
            found.extend([(left, right), (right, left)].into_iter().filter(is_new));
        }
    }
    // A variable that equals another is defined by it only once that one is.
    found.sort_by_key(|side| builder.terms.is_var(side.1));
    found.retain(|side| {
        (!builder.terms.is_var(side.1) || defined.contains(&side.1)) && defined.insert(side.0)
    });
    found
}

/// OSTRICH reads `"\xff"` as one letter. The standard would make such a range empty.
fn legacy_range(terms: &mut Terms, term: Term) -> Term {
    let letter = |word: &Word| {
        let text: String = word.iter().map(|&code| char::from_u32(code).unwrap_or('?')).collect();
        literal::hexadecimal(text.strip_prefix("\\x").filter(|digits| digits.len() == 2)?)
    };
    let (Op::ReRange, &[low, high]) = (terms.op(term), terms.args(term)) else { return term };
    let ends =
        [low, high].map(|end| terms.as_word(end).and_then(letter).map_or(end, |code| terms.word(&[code])));
    terms.app(Op::ReRange, &ends)
}

fn has_looks(terms: &Terms, regex: Term) -> bool {
    terms.subterms(&[regex]).iter().any(|&part| matches!(terms.op(part), Op::ReNote(Note::Look { .. })))
}

/// An anchor speaks of the whole string, so only a membership gives it a meaning.
fn membership(terms: &mut Terms, known: Definitions, string: Term, regex: Term, depth: usize) -> Term {
    let connective = match terms.op(regex) {
        Op::ReComp => Some(Op::Not),
        Op::ReInter => Some(Op::And),
        Op::ReUnion => Some(Op::Or),
        _ => None,
    };
    match (pattern_of(terms, regex, known), connective) {
        (Ok(pattern), _) => is_found(terms, string, &pattern.at_start().at_end()),
        (_, Some(op)) if depth < MAX_DEPTH => {
            let parts = terms.args(regex).to_vec();
            let parts: Vec<Term> =
                parts.into_iter().map(|part| membership(terms, known, string, part, depth + 1)).collect();
            terms.app(op, &parts)
        }
        _ => terms.app(Op::InRe, &[string, regex]),
    }
}
