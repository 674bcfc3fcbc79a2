//! Regular expressions and transducers. They know nothing of terms.

mod image;
mod regex;
pub(crate) mod replace;
mod transducer;

pub use regex::{Regex, Regexes, meeting};
pub use transducer::{Move, Transducer};

pub type Char = u32;

/// The letters from `first` to `last`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letters {
    pub first: Char,
    pub last: Char,
}

impl Letters {
    pub fn new(first: Char, last: Char) -> Option<Self> {
        (first <= last).then_some(Self { first, last })
    }

    pub fn only(letter: Char) -> Self {
        Self { first: letter, last: letter }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// The results must be letters.
    pub fn shifted(self, offset: i32) -> Self {
        Self { first: self.first.wrapping_add_signed(offset), last: self.last.wrapping_add_signed(offset) }
    }
}

/// An automaton that a certificate spells out. It has a state 0, where it starts.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub accepts: Vec<bool>,
    pub edges: Vec<Vec<(Letters, usize)>>,
}

/// Which matches of a pattern are replaced. Each is the leftmost that is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Matching {
    pub all: bool,
    pub longest: bool,
}
