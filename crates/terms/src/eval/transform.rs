//! The functions that a [`Transform`] describes.

use std::ops::Range;

use automata::Char;
use automata::pattern::{Piece, Transform};
use budget::{Budget, Result};

use super::find_matches;
use crate::Word;
use crate::word::{MAX_WORD, WORD_TOO_LONG};

/// The parts of `subject` that are replaced, from left to right, each with what takes its place.
pub fn transform_edits(
    transform: &Transform,
    subject: &[Char],
    inserts: &[&[Char]],
    budget: &Budget,
) -> Result<Vec<(Range<usize>, Vec<Char>)>> {
    let (pattern, rule, replacement) = match transform {
        Transform::Replace { pattern, rule, replacement } => (pattern, *rule, replacement),
        Transform::Machine(machine) => return super::machine::edits(machine, subject, inserts, budget),
        Transform::Translate(translation) => {
            budget.spend(subject.len())?;
            let image = |key: Range<usize>| look_up(translation.entries(), &subject[key]);
            let edit = |at: usize| {
                Some((at..at + 1, image(at.saturating_sub(1)..at + 1).or(image(at..at + 1))?.clone()))
            };
            return Ok((0..subject.len()).filter_map(edit).collect());
        }
    };
    let matches = find_matches(pattern, rule, subject, budget)?;
    let (mut edits, mut end, mut length) = (Vec::new(), 0, 0);
    for found in &matches {
        if !replacement.keeps_before && end < found.span.start {
            edits.push((end..found.span.start, Vec::new()));
        }
        let listed = look_up(replacement.cases(), &subject[found.span.clone()]);
        let mut written = Vec::new();
        for &piece in listed.map_or(replacement.otherwise(), Vec::as_slice) {
            match piece {
                Piece::Char(letter) => written.push(letter),
                Piece::Insert(index) => written.extend(inserts[index as usize]),
                _ => written.extend(found.text(piece, subject).unwrap_or_default()),
            }
            if length + written.len() > MAX_WORD {
                return Err(WORD_TOO_LONG);
            }
        }
        budget.spend(1 + written.len() / 16)?;
        (end, length) = (found.span.end, length + written.len());
        edits.push((found.span.clone(), written));
    }
    let is_over = rule.limit.is_some_and(|limit| matches.len() == limit as usize);
    if end < subject.len() && !(if is_over { replacement.keeps_after } else { replacement.keeps_before }) {
        edits.push((end..subject.len(), Vec::new()));
    }
    Ok(edits)
}

fn look_up<'a, V>(sorted: &'a [(Vec<Char>, V)], key: &[Char]) -> Option<&'a V> {
    sorted.binary_search_by(|entry| entry.0[..].cmp(key)).ok().map(|index| &sorted[index].1)
}

pub(super) fn apply(transform: &Transform, args: &[&[Char]], budget: &Budget) -> Result<Word> {
    let (mut result, mut copied) = (Vec::new(), 0);
    for (span, written) in transform_edits(transform, args[0], &args[1..], budget)? {
        result.extend(&args[0][copied..span.start]);
        result.extend(written);
        copied = span.end;
    }
    result.extend(&args[0][copied..]);
    if result.len() > MAX_WORD { Err(WORD_TOO_LONG) } else { Ok(result.into()) }
}
