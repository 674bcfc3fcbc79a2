//! What a word must not look like: disequations, and the negations of containment and of memberships
//! in regular expressions that have variables.

use automata::Regex;

use super::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Piece {
    Symbol(Symbol),
    /// Any word of the language.
    Gap(Regex),
    /// Any word but the empty one.
    Nonempty,
}

impl Piece {
    pub const ANY: Self = Self::Gap(Regex::ALL);

    pub fn as_symbol(self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

/// Says that `word` is no concatenation of the pieces of `pattern`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exclusion {
    pub word: Vec<Symbol>,
    pub pattern: Vec<Piece>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Margin {
    Empty,
    Any,
    /// Only behind the part.
    Nonempty,
}

/// An occurrence of `part` in `whole`.
pub struct Factor {
    pub whole: Vec<Symbol>,
    pub part: Vec<Symbol>,
    pub before: Margin,
    pub after: Margin,
}

impl Exclusion {
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.word.iter().copied().chain(self.pattern.iter().filter_map(|piece| piece.as_symbol()))
    }

    pub fn size(&self) -> usize {
        self.word.len() + self.pattern.len()
    }

    /// The occurrence that it rules out, if it has gaps only as margins.
    pub fn as_factor(&self) -> Option<Factor> {
        let (before, rest) = match &self.pattern[..] {
            [Piece::ANY, rest @ ..] => (Margin::Any, rest),
            rest => (Margin::Empty, rest),
        };
        let (after, part) = match rest {
            [part @ .., Piece::ANY] => (Margin::Any, part),
            [part @ .., Piece::Nonempty] => (Margin::Nonempty, part),
            part => (Margin::Empty, part),
        };
        let part = part.iter().map(|piece| piece.as_symbol()).collect::<Option<_>>()?;
        Some(Factor { whole: self.word.clone(), part, before, after })
    }
}
