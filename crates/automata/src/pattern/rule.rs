//! Which matches a replace function takes: all that differs between the dialects.

/// The winner among the matches that start at the leftmost place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Shortest,
    Longest,
    /// The one that a backtracking matcher finds first.
    First,
}

/// The matches that may start at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Allowed {
    Any,
    NonEmpty,
    Nothing,
}

/// What a backtracking matcher does with the rounds of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Loops {
    /// An optional round that reads nothing fails, and each round forgets the groups inside it.
    Ecma,
    /// An optional round that reads nothing is the last.
    Perl,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub choice: Choice,
    pub loops: Loops,
    /// At a place where no match has just ended.
    pub elsewhere: Allowed,
    /// Where a non-empty match has just ended.
    pub after_match: Allowed,
    /// Where an empty match stands. Never `Any`.
    pub after_empty: Allowed,
    /// How many matches are left as they are before the first replacement.
    pub skip: u32,
    /// The greatest number of replacements.
    pub limit: Option<u32>,
}

impl Rule {
    /// `str.replace_re`, and `str.replace` on a word.
    pub const SHORTEST: Self = Self { choice: Choice::Shortest, ..Self::JAVASCRIPT }.once();
    /// `str.replace_re_all`, and `str.replace_all` on a word.
    pub const SHORTEST_ALL: Self = Self {
        choice: Choice::Shortest,
        elsewhere: Allowed::NonEmpty,
        after_match: Allowed::NonEmpty,
        ..Self::JAVASCRIPT
    };
    /// `str.replace_re_longest`.
    pub const LONGEST: Self = Self::LONGEST_ALL.once();
    /// `str.replace_re_longest_all`: the paper's replaceAll.
    pub const LONGEST_ALL: Self =
        Self { choice: Choice::Longest, after_match: Allowed::Nothing, ..Self::JAVASCRIPT };
    /// `replace` with the flag `g`.
    pub const JAVASCRIPT: Self = Self {
        choice: Choice::First,
        loops: Loops::Ecma,
        elsewhere: Allowed::Any,
        after_match: Allowed::Any,
        after_empty: Allowed::Nothing,
        skip: 0,
        limit: None,
    };
    /// `re.sub` from Python 3.7 on.
    pub const PYTHON: Self = Self { loops: Loops::Perl, after_empty: Allowed::NonEmpty, ..Self::JAVASCRIPT };
    /// GNU sed's `s` with the flag `g`.
    pub const SED: Self = Self {
        choice: Choice::Longest,
        loops: Loops::Perl,
        after_match: Allowed::NonEmpty,
        ..Self::JAVASCRIPT
    };

    /// Replaces only the first match.
    pub const fn once(self) -> Self {
        Self { limit: Some(1), ..self }
    }
}
