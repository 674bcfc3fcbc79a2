//! Rules for the functions that map each letter by itself, such as `str.to_upper`.

use automata::CharSet;
use automata::pattern::Transform;

use super::Rules;
use super::pieces::Pieces;
use crate::{Op, Term};

/// A regular expression is written for at most this many ranges of changed letters.
const MOST_RANGES: usize = 16;

pub(super) struct LetterMap {
    subject: Term,
    changed: CharSet,
    pub keeps_length: bool,
}

impl Rules<'_> {
    pub fn letter_map(&self, term: Term) -> Option<LetterMap> {
        let Transform::Translate(translation) = &**self.terms.as_transform(term)? else { return None };
        let entries = translation.entries();
        if !self.affords(entries.len() / 4) || entries.iter().any(|(key, _)| key.len() != 1) {
            return None;
        }
        let changed = entries.iter().filter(|(key, image)| key != image).map(|(key, _)| (key[0], key[0]));
        Some(LetterMap {
            subject: self.terms.args(term)[0],
            changed: CharSet::from_ranges(changed),
            keeps_length: entries.iter().all(|(_, image)| image.len() == 1),
        })
    }

    /// It leaves a string that has none of its letters, and takes a concatenation piece by piece.
    pub fn translation(&mut self, op: Op, subject: Term) -> Option<Term> {
        let term = self.terms.app(op, &[subject]);
        let changed = self.letter_map(term)?.changed;
        if !self.letters(subject).meets(changed) {
            return Some(subject);
        }
        let pieces = Some(self.pieces(subject)).filter(|pieces| pieces.len() > 1)?;
        let images: Pieces = pieces.iter().map(|&piece| self.terms.app(op, &[piece])).collect();
        Some(self.terms.concat(&images))
    }

    /// A string is its own image, letter for letter, just if it has no letter that changes.
    pub fn is_own_image(&mut self, image: Term, string: Term) -> Option<Term> {
        let map = self.letter_map(image).filter(|map| map.keeps_length && map.subject == string)?;
        let ranges = Some(map.changed.ranges()).filter(|ranges| (1..=MOST_RANGES).contains(&ranges.len()))?;
        let ranges: Pieces = ranges.into_iter().map(|(low, high)| self.letter_range(low, high)).collect();
        let (all, changed) = (self.terms.re_all(), self.terms.app(Op::ReUnion, &ranges));
        let around = self.terms.app(Op::ReConcat, &[all, changed, all]);
        let has_one = self.terms.app(Op::InRe, &[string, around]);
        Some(self.terms.not(has_one))
    }
}
