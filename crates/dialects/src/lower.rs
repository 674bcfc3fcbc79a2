//! The simplest term for a transform: a standard function if one is the same, and transforms that a
//! transducer can compute wherever that is possible.

use automata::Char;
use automata::pattern::{Allowed, Pattern, Piece, Replacement, Rule, Template, Transform, constant};
use budget::{Budget, Result};
use terms::{Op, Replace, Term, Terms, find_matches};

use crate::language::{is_found, regex_term};

/// A pattern with more words is not turned into a table.
const MAX_TABLE: usize = 512;

/// `args` are the subject and then the inserted words.
pub fn transformed(terms: &mut Terms, transform: Transform, args: &[Term], budget: &Budget) -> Result<Term> {
    let Transform::Replace { pattern, rule, replacement } = &transform else {
        return Ok(terms.transform(transform, args));
    };
    if let Some(term) = standard(terms, pattern, *rule, replacement, args) {
        return Ok(term);
    }
    if !transform.is_one_way() && replacement.cases().is_empty() {
        if let Some(replacement) = tabulated(pattern, *rule, replacement, budget)? {
            return Ok(terms
                .transform(Transform::Replace { pattern: pattern.clone(), rule: *rule, replacement }, args));
        }
        if rule.limit == Some(1) && rule.skip == 0 && rule.elsewhere == Allowed::Any {
            return Ok(in_pieces(terms, pattern, *rule, replacement, args));
        }
    }
    Ok(terms.transform(transform, args))
}

/// The concatenation of [`runs`].
pub fn spelled(terms: &mut Terms, template: &[Piece], other: impl FnMut(&mut Terms, Piece) -> Term) -> Term {
    let parts = runs(terms, template, other);
    terms.concat(&parts)
}

/// A word for each run of a template's letters, and what `other` gives for its other pieces.
pub fn runs(
    terms: &mut Terms,
    template: &[Piece],
    mut other: impl FnMut(&mut Terms, Piece) -> Term,
) -> Vec<Term> {
    let letter = |piece: &Piece| if let Piece::Char(letter) = piece { Some(*letter) } else { None };
    let mut parts = Vec::new();
    for run in template.chunk_by(|left, right| letter(left).and(letter(right)).is_some()) {
        parts.push(match run.iter().map(letter).collect::<Option<Vec<Char>>>() {
            Some(word) => terms.word(&word),
            None => other(terms, run[0]),
        });
    }
    parts
}

/// The dialects agree on a pattern whose matches all have one length, which is not 0.
fn standard(
    terms: &mut Terms,
    pattern: &Pattern,
    rule: Rule,
    replacement: &Replacement,
    args: &[Term],
) -> Option<Term> {
    let (least, most) = pattern.lengths();
    let is_plain = replacement.cases().is_empty() && replacement.keeps_before && replacement.keeps_after;
    let is_usual =
        rule.skip == 0 && matches!(rule.limit, None | Some(1)) && rule.after_match != Allowed::Nothing;
    if least == 0 || least != most || !is_plain || !is_usual {
        return None;
    }
    let word = pattern.as_word().map(|word| terms.word(&word));
    let is_known = |piece: &Piece| match piece {
        Piece::Char(_) | Piece::Insert(_) => true,
        _ => *piece == Piece::Group(0) && word.is_some(),
    };
    if !replacement.otherwise().iter().all(is_known) {
        return None;
    }
    let (kind, pattern) = match (word, rule.limit) {
        (Some(word), None) => (Replace::WordAll, word),
        (Some(word), _) => (Replace::Word, word),
        (None, None) => (Replace::ShortestAll, regex_term(terms, pattern)?),
        (None, _) => (Replace::Shortest, regex_term(terms, pattern)?),
    };
    let by = spelled(terms, replacement.otherwise(), |_, piece| match piece {
        Piece::Insert(index) => args[1 + index as usize],
        _ => pattern,
    });
    Some(terms.app(Op::Replace(kind), &[args[0], pattern, by]))
}

/// Without looks, the matched word decides what the groups capture.
fn tabulated(
    pattern: &Pattern,
    rule: Rule,
    replacement: &Replacement,
    budget: &Budget,
) -> Result<Option<Replacement>> {
    let template = replacement.otherwise();
    let is_local =
        !pattern.has_looks() && !template.iter().any(|piece| matches!(piece, Piece::Before | Piece::After));
    let Some(words) = pattern.words(MAX_TABLE).filter(|_| is_local) else { return Ok(None) };
    let (whole, mut cases) = (pattern.clone().at_start().at_end(), Vec::new());
    for word in words {
        for found in find_matches(&whole, rule.once(), &word, budget)? {
            let filled =
                template.iter().flat_map(|&piece| found.text(piece, &word).map_or(vec![piece], constant));
            cases.push((word.clone(), filled.collect::<Template>()));
        }
    }
    let mut table = Replacement::table(cases, Template::new());
    (table.keeps_before, table.keeps_after) = (replacement.keeps_before, replacement.keeps_after);
    Ok(Some(table))
}

/// A part of the first match or of the text around it. Without a match, all the text is before it.
pub fn piece_of_first(terms: &mut Terms, subject: Term, pattern: &Pattern, rule: Rule, piece: Piece) -> Term {
    let mut replacement =
        Replacement::only(if let Piece::Group(_) = piece { vec![piece] } else { Vec::new() });
    (replacement.keeps_before, replacement.keeps_after) = (piece == Piece::Before, piece == Piece::After);
    terms.transform(
        Transform::Replace { pattern: pattern.clone(), rule: rule.once(), replacement },
        &[subject],
    )
}

/// One replacement is a concatenation of pieces, each of which a transducer cuts from the subject.
fn in_pieces(
    terms: &mut Terms,
    pattern: &Pattern,
    rule: Rule,
    replacement: &Replacement,
    args: &[Term],
) -> Term {
    let mut template = Template::from_iter(replacement.keeps_before.then_some(Piece::Before));
    template.extend(replacement.otherwise());
    template.extend(replacement.keeps_after.then_some(Piece::After));
    let replaced = spelled(terms, &template, |terms, piece| match piece {
        Piece::Insert(index) => args[1 + index as usize],
        _ => piece_of_first(terms, args[0], pattern, rule, piece),
    });
    let unmatched = if replacement.keeps_before { args[0] } else { terms.word(&[]) };
    let found = is_found(terms, args[0], pattern);
    terms.ite(found, replaced, unmatched)
}
