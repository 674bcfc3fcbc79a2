//! The ways to split a query.

use terms::{Op, Replace, Sort, Term, TermSet, Terms};

const REPLACE: Op = Op::Replace(Replace::Word);

/// Under the conditions, each of some terms equals another.
#[derive(Default)]
pub struct Case {
    pub conditions: Vec<Term>,
    pub equal: Vec<(Term, Term)>,
}

/// The cases of the innermost term that has some, by the first way that applies. A split that could be
/// made again without end adds to `settled` what stops that.
pub fn first_cases(terms: &mut Terms, assertions: &[Term], settled: &mut TermSet) -> Option<Vec<Case>> {
    let subterms = terms.open_subterms(assertions);
    let has_lengths =
        subterms.iter().any(|&term| matches!(terms.op(term), Op::Len | Op::ToCode | Op::IndexOf));
    let mut found = subterms.iter().find_map(|&term| exact_cases(terms, term));
    found = found.or_else(|| subterms.iter().find_map(|&term| by_match(terms, term, has_lengths, settled)));
    found.or_else(|| subterms.iter().find_map(|&term| by_emptiness(terms, term, settled)))
}

/// A query that is one disjunction, such as the denial of many identities, has a case for each part.
pub fn by_disjunct(terms: &Terms, assertions: &[Term]) -> Option<Vec<Case>> {
    let &[whole] = assertions else { return None };
    let (op, parts) = match terms.op(whole) {
        Op::Not => (Op::And, terms.args(whole)[0]),
        _ => (Op::Or, whole),
    };
    let case = |&part: &Term| Case { conditions: Vec::new(), equal: vec![(parts, part)] };
    (terms.op(parts) == op).then(|| terms.args(parts).iter().map(case).collect())
}

/// Cases in which the term is gone, and nothing is lost.
fn exact_cases(terms: &mut Terms, term: Term) -> Option<Vec<Case>> {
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

/// The pattern has no match, or a first one. That it is the leftmost is said only in part.
///
/// This is for what no transducer settles: a pattern with variables, or lengths across the function.
fn by_match(terms: &mut Terms, term: Term, has_lengths: bool, settled: &mut TermSet) -> Option<Vec<Case>> {
    let (op @ Op::Replace(kind), &[subject, pattern, by]) = (terms.op(term), terms.args(term)) else {
        return None;
    };
    let goes_on = match kind {
        Replace::Shortest => false,
        Replace::WordAll | Replace::ShortestAll => true,
        Replace::Word | Replace::Longest | Replace::LongestAll => return None,
    };
    let is_hard = !terms.is_ground(pattern) || (has_lengths && !(goes_on && terms.is_ground(by)));
    if !is_hard || settled.contains(&subject) {
        return None;
    }
    let [before, after] = [(); 2].map(|()| terms.var(Sort::String));
    let (all, empty) = (terms.re_all(), terms.word(&[]));
    let (matched, mut conditions) = (terms.var(Sort::String), Vec::new());
    let regex = if kind == Replace::WordAll { terms.app(Op::ToRe, &[pattern]) } else { pattern };
    let around = terms.app(Op::ReConcat, &[all, regex, all]);
    let [found, found_early] = [subject, before].map(|string| terms.app(Op::InRe, &[string, around]));
    let (cut, nullable) = (terms.concat(&[before, matched, after]), terms.app(Op::InRe, &[empty, regex]));
    conditions.extend([terms.eq(subject, cut), terms.app(Op::InRe, &[matched, regex])]);
    let (no_before, no_match) = (terms.eq(before, empty), terms.eq(matched, empty));
    let (not_early, mut missing) = (terms.not(found_early), terms.not(found));
    let rest = if goes_on {
        // Empty matches are passed over, so `found` says nothing of a pattern that has one.
        settled.insert(after);
        conditions.extend([terms.not(no_match), terms.or(&[nullable, not_early])]);
        missing = terms.or(&[nullable, missing]);
        terms.app(op, &[after, pattern, by])
    } else {
        let at_start = terms.and(&[no_before, no_match]);
        conditions.push(terms.ite(nullable, at_start, not_early));
        after
    };
    Some(vec![
        Case { conditions: vec![missing], equal: vec![(term, subject)] },
        Case { conditions, equal: vec![(term, terms.concat(&[before, by, rest]))] },
    ])
}

/// A variable that steers a function, as a pattern or by its length, is empty or not.
fn by_emptiness(terms: &mut Terms, term: Term, settled: &mut TermSet) -> Option<Vec<Case>> {
    let steering = match (terms.op(term), terms.args(term)) {
        (Op::InRe | Op::Replace(_), args) => &args[1..2],
        (Op::FromCode | Op::FromInt, args) => args,
        _ => return None,
    };
    let is_candidate =
        |&inner: &Term| terms.is_var(inner) && terms.sort(inner) == Sort::String && !settled.contains(&inner);
    let variable = terms.open_subterms(steering).into_iter().find(is_candidate)?;
    settled.insert(variable);
    let empty = terms.word(&[]);
    let is_empty = terms.eq(variable, empty);
    Some(
        [is_empty, terms.not(is_empty)].map(|test| Case { conditions: vec![test], equal: Vec::new() }).into(),
    )
}
