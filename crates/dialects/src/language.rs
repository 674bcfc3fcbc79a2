//! Where only the existence of a match counts, a pattern is an ordinary regular expression.

use automata::CharSet;
use automata::pattern::{Choice, Pattern, Piece, Replacement, Rule, Transform};
use terms::{Note, Op, Term, Terms};

/// Whether `pattern` matches somewhere in `subject`.
pub fn is_found(terms: &mut Terms, subject: Term, pattern: &Pattern) -> Term {
    if let Some(language) = containing(terms, pattern) {
        return terms.app(Op::InRe, &[subject, language]);
    }
    // Looks inside loops, or both ways in one place: a transducer writes a letter for the first match.
    let rule = Rule { choice: Choice::Shortest, ..Rule::JAVASCRIPT }.once();
    let replacement = Replacement::only(vec![Piece::Char('1'.into())]);
    let found =
        terms.transform(Transform::Replace { pattern: pattern.clone(), rule, replacement }, &[subject]);
    let yes = terms.text("1");
    terms.eq(found, yes)
}

/// The language of a pattern without looks.
pub fn regex_term(terms: &mut Terms, pattern: &Pattern) -> Option<Term> {
    (!pattern.has_looks()).then(|| written(terms, pattern, false))
}

/// The pattern with notes for all that a regular expression lacks.
pub fn pattern_term(terms: &mut Terms, pattern: &Pattern) -> Term {
    written(terms, pattern, true)
}

fn written(terms: &mut Terms, pattern: &Pattern, with_notes: bool) -> Term {
    let letter = |part: &Pattern| if let Pattern::Set(set) = part { set.as_single() } else { None };
    let is_sequence = matches!(pattern, Pattern::Sequence(_));
    let mut parts = Vec::new();
    for run in
        pattern.parts().chunk_by(|left, right| is_sequence && letter(left).and(letter(right)).is_some())
    {
        parts.push(match run {
            [only] => written(terms, only, with_notes),
            _ => {
                let word = terms.word(&run.iter().filter_map(letter).collect::<Vec<_>>());
                terms.app(Op::ToRe, &[word])
            }
        });
    }
    let (plain, note) = match *pattern {
        Pattern::Set(set) => (set_term(terms, set), None),
        Pattern::Sequence(_) => (joined(terms, Op::ReConcat, &parts), None),
        Pattern::Choice(_) => (joined(terms, Op::ReUnion, &parts), None),
        Pattern::Group(group, _) => (parts[0], Some(Note::Capture(group))),
        Pattern::Repeat { min, max, greedy, .. } => {
            (terms.app(Op::ReLoop(min, max), &parts), (!greedy).then_some(Note::Lazy))
        }
        Pattern::Look { behind, negated, .. } => (parts[0], Some(Note::Look { behind, negated })),
    };
    note.filter(|_| with_notes).map_or(plain, |note| terms.app(Op::ReNote(note), &[plain]))
}

fn set_term(terms: &mut Terms, set: CharSet) -> Term {
    let alphabet = terms.alphabet();
    let mut range = |(low, high)| {
        let ends = [terms.word(&[low]), terms.word(&[high])];
        match (low, high) {
            (0, _) if high == alphabet.last() => terms.app(Op::ReAllChar, &[]),
            _ if low == high => terms.app(Op::ToRe, &ends[..1]),
            _ => terms.app(Op::ReRange, &ends),
        }
    };
    let ranges: Vec<Term> = (set & alphabet.letters()).ranges().into_iter().map(&mut range).collect();
    joined(terms, Op::ReUnion, &ranges)
}

fn epsilon(terms: &mut Terms) -> Term {
    let empty = terms.word(&[]);
    terms.app(Op::ToRe, &[empty])
}

/// A concatenation or a union of any number of parts.
fn joined(terms: &mut Terms, op: Op, parts: &[Term]) -> Term {
    let unit = if op == Op::ReConcat { epsilon(terms) } else { terms.app(Op::ReNone, &[]) };
    let parts: Vec<Term> = parts.iter().copied().filter(|&part| part != unit).collect();
    match parts[..] {
        [] => unit,
        [only] => only,
        _ => terms.app(op, &parts),
    }
}

/// The words with a match, if each alternative has a place with no look-ahead before it and no
/// look-behind after it.
pub fn containing(terms: &mut Terms, pattern: &Pattern) -> Option<Term> {
    let parts = match pattern {
        Pattern::Group(_, body) => return containing(terms, body),
        Pattern::Choice(parts) if pattern.has_looks() => {
            let parts: Vec<Term> = parts.iter().map(|part| containing(terms, part)).collect::<Option<_>>()?;
            return Some(joined(terms, Op::ReUnion, &parts));
        }
        Pattern::Sequence(parts) => parts,
        _ => std::slice::from_ref(pattern),
    };
    let looks_behind =
        |part: &Pattern| part.contains(&|inner| matches!(inner, Pattern::Look { behind: true, .. }));
    let (left, right) = parts.split_at(parts.iter().rposition(looks_behind).map_or(0, |index| index + 1));
    let all = terms.re_all();
    let sides = [extend(terms, left, all, true)?, extend(terms, right, all, false)?];
    Some(joined(terms, Op::ReConcat, &sides))
}

/// The words of `known` followed by a match of `parts` if `behind`, and else preceded by one.
/// Only the looks towards `known` can be answered.
fn extend(terms: &mut Terms, parts: &[Pattern], mut known: Term, behind: bool) -> Option<Term> {
    let mut runs: Vec<&[Pattern]> =
        parts.chunk_by(|left, right| !left.has_looks() && !right.has_looks()).collect();
    if !behind {
        runs.reverse();
    }
    let all = terms.re_all();
    for run in runs {
        known = match &run[0] {
            first if !first.has_looks() => {
                let plain = regex_term(terms, &Pattern::sequence(run.iter().cloned()))?;
                joined(terms, Op::ReConcat, &if behind { [known, plain] } else { [plain, known] })
            }
            Pattern::Look { body, behind: towards, negated } if *towards == behind => {
                let seen = extend(terms, std::slice::from_ref(body), all, behind)?;
                let allowed = match negated {
                    true if **body == Pattern::ANY => epsilon(terms),
                    true => terms.app(Op::ReComp, &[seen]),
                    false => seen,
                };
                if known == all { allowed } else { terms.app(Op::ReInter, &[known, allowed]) }
            }
            part @ (Pattern::Sequence(_) | Pattern::Group(..)) => extend(terms, part.parts(), known, behind)?,
            Pattern::Choice(parts) => {
                let parts = parts.chunks(1).map(|part| extend(terms, part, known, behind));
                let parts: Vec<Term> = parts.collect::<Option<_>>()?;
                joined(terms, Op::ReUnion, &parts)
            }
            Pattern::Repeat { .. } | Pattern::Look { .. } | Pattern::Set(_) => return None,
        };
    }
    Some(known)
}
