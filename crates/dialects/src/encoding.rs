//! Code points and UTF-16.

use automata::pattern::Pattern;
use automata::{Char, CharSet};

use crate::class::Class;

pub(crate) const HIGH: (Char, Char) = (0xD800, 0xDBFF);
pub(crate) const LOW: (Char, Char) = (0xDC00, 0xDFFF);

/// What a letter of a pattern and of its subject is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf16,
    CodePoints,
}

impl Encoding {
    pub fn encode(self, code_points: &[Char]) -> Vec<Char> {
        let mut letters = Vec::with_capacity(code_points.len());
        for &code in code_points {
            match self {
                Self::Utf16 if code > 0xFFFF => letters.extend(pair(code)),
                _ => letters.push(code),
            }
        }
        letters
    }

    /// The code points; a surrogate without its partner stays as it is.
    pub fn decode(self, letters: &[Char]) -> Vec<Char> {
        let mut code_points: Vec<Char> = Vec::with_capacity(letters.len());
        for &letter in letters {
            match (code_points.last_mut(), letter) {
                (Some(high @ 0xD800..=0xDBFF), 0xDC00..=0xDFFF) if self == Self::Utf16 => {
                    *high = joined(*high, letter)
                }
                _ => code_points.push(letter),
            }
        }
        code_points
    }
}

fn pair(code: Char) -> [Char; 2] {
    [HIGH.0 + ((code - 0x10000) >> 10), LOW.0 + (code & 0x3FF)]
}

pub(crate) fn joined(high: Char, low: Char) -> Char {
    0x10000 + ((high - HIGH.0) << 10) + (low - LOW.0)
}

/// One code point of `class`. In UTF-16 a surrogate matches only where it has no partner.
pub(crate) fn class_pattern(class: &Class, encoding: Encoding) -> Pattern {
    if encoding == Encoding::CodePoints {
        return Pattern::Set(class.set());
    }
    let [high, low] = [HIGH, LOW].map(|(first, last)| CharSet::range(first, last));
    let mut lows = vec![Vec::new(); 0x400];
    for &(first, last) in class.ranges().iter().filter(|range| range.1 > 0xFFFF) {
        let (first, last) = (pair(first.max(0x10000)), pair(last));
        for lead in first[0]..=last[0] {
            let range = (
                if lead == first[0] { first[1] } else { LOW.0 },
                if lead == last[0] { last[1] } else { LOW.1 },
            );
            lows[(lead - HIGH.0) as usize].push(range);
        }
    }
    // The high surrogates that share their low ones.
    let mut pairs: Vec<(Vec<_>, &[(Char, Char)])> = Vec::new();
    for (lead, ranges) in (HIGH.0..).zip(&lows).filter(|(_, ranges)| !ranges.is_empty()) {
        match pairs.iter_mut().find(|pair| pair.1 == ranges) {
            Some(pair) => pair.0.push((lead, lead)),
            None => pairs.push((vec![(lead, lead)], ranges)),
        }
    }
    let units = class.set() & CharSet::range(0, 0xFFFF);
    let sets = |ranges: &[(Char, Char)]| Pattern::Set(CharSet::from_ranges(ranges.iter().copied()));
    let mut alternatives = vec![Pattern::Set(units - high - low)];
    alternatives.extend(pairs.iter().map(|(leads, trails)| Pattern::sequence([sets(leads), sets(trails)])));
    if units.meets(high) {
        alternatives.push(Pattern::sequence([Pattern::Set(units & high), Pattern::Set(low).ahead(false)]));
    }
    if units.meets(low) {
        alternatives.push(Pattern::sequence([Pattern::Set(high).behind(false), Pattern::Set(units & low)]));
    }
    alternatives.retain(|part| *part != Pattern::Set(CharSet::EMPTY));
    Pattern::choice(alternatives)
}
