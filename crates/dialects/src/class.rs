//! Character classes over all of Unicode, which is more than a [`CharSet`] holds.

use automata::{Char, CharSet};
use regex_syntax::hir::{Class as HirClass, HirKind};

pub const MAX_CODE_POINT: Char = 0x10FFFF;

/// Sorted inclusive ranges with gaps between them.
#[derive(Clone, Debug, Default)]
pub struct Class(Vec<(Char, Char)>);

impl Class {
    pub fn new(ranges: impl IntoIterator<Item = (Char, Char)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|later, kept| {
            let touches = later.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(later.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn single(letter: Char) -> Self {
        Self(vec![(letter, letter)])
    }

    /// The ranges whose two ends follow one another in `ends`.
    pub fn of(ends: &str) -> Self {
        Self::new(automata::chars(ends).chunks_exact(2).map(|ends| (ends[0], ends[1])))
    }

    /// A class in the notation of the `regex` crate, which has the tables of Unicode's properties.
    pub fn unicode(notation: &str) -> Option<Self> {
        match regex_syntax::parse(notation).ok()?.kind() {
            HirKind::Class(HirClass::Unicode(class)) => {
                Some(Self::new(class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
            HirKind::Literal(only) => {
                Some(Self::single(str::from_utf8(&only.0).ok()?.chars().next()?.into()))
            }
            _ => None,
        }
    }

    /// As [`Class::unicode`], for a notation of our own.
    pub fn known(notation: &'static str) -> Self {
        Self::unicode(notation).expect("the tables of this property are compiled in")
    }

    pub fn ranges(&self) -> &[(Char, Char)] {
        &self.0
    }

    pub fn contains(&self, letter: Char) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < letter)).is_some_and(|range| range.0 <= letter)
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.0.iter().chain(&other.0).copied())
    }

    pub fn negated_if(self, negated: bool) -> Self {
        if !negated {
            return self;
        }
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0).chain([MAX_CODE_POINT + 1]);
        Self(
            starts
                .zip(ends)
                .filter(|(start, end)| start < end)
                .map(|(start, end)| (start, end - 1))
                .collect(),
        )
    }

    /// With all of each group of `equals` that has a member here.
    pub fn closed(&self, equals: &[Vec<Char>]) -> Self {
        let met = equals.iter().filter(|group| group.iter().any(|&letter| self.contains(letter)));
        Self::new(met.flatten().map(|&letter| (letter, letter)).chain(self.0.iter().copied()))
    }

    pub fn set(&self) -> CharSet {
        CharSet::from_ranges(self.0.iter().copied())
    }
}
