//! The letters that the strings of one store may hold.
//!
//! Automata always range over all letters up to [`MAX_CHAR`]. For a smaller alphabet that is a relaxation: on its
//! words every function and every membership is unchanged, so a refutation stands, and only a model
//! needs a look at its letters.

use automata::{Char, CharSet, MAX_CHAR};

/// The letters from 0 to a last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet(Char);

impl Alphabet {
    pub const SMTLIB: Self = Self(0x2FFFF);
    pub const UNICODE: Self = Self(0x10FFFF);

    /// `last` is from 1 to [`MAX_CHAR`].
    pub const fn up_to(last: Char) -> Self {
        assert!(0 < last && last <= MAX_CHAR);
        Self(last)
    }

    pub const fn last(self) -> Char {
        self.0
    }

    pub fn letters(self) -> CharSet {
        CharSet::range(0, self.last())
    }

    /// The set for `re.range`. What lies past the alphabet goes with its last letter, so that a
    /// complement seldom leaves only letters that no model may use.
    pub fn range(self, low: Char, high: Char) -> CharSet {
        CharSet::range(low, if high == self.last() { MAX_CHAR } else { high })
    }
}
