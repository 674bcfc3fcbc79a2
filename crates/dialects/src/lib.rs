//! The regex dialects of JavaScript, Python and POSIX as [`Pattern`]s, and patterns as terms.
//! Internal to tinamou.

pub mod case;
mod class;
mod encoding;
pub mod javascript;
mod language;
mod lower;
mod notes;
mod parser;
pub mod posix;
pub mod python;

use automata::pattern::Pattern;

pub use language::{containing, is_found, pattern_term, regex_term};
pub use lower::{piece_of_first, runs, spelled, transformed};
pub use notes::{pattern_of, template_of};

/// A regular expression that has been read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parsed {
    pub pattern: Pattern,
    /// The number of capturing groups. Those inside a look are missing from the pattern.
    pub groups: u32,
    pub names: Vec<(String, u32)>,
}

impl Parsed {
    /// A pattern without groups.
    pub fn plain(pattern: Pattern) -> Self {
        Self { pattern, groups: 0, names: Vec::new() }
    }

    pub fn group_named(&self, name: &str) -> Option<u32> {
        self.names.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// Fails for a group whose capture we do not follow. `offset` is the place of the reference.
    pub fn require_group(&self, group: u32, offset: usize) -> Result<u32> {
        if group == 0 || self.pattern.has_group(group) {
            return Ok(group);
        }
        Err(Error::unsupported(offset, "the use of a group inside a lookahead or lookbehind"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    /// An index into the characters of the pattern or the template.
    pub offset: usize,
    pub message: String,
}

impl Error {
    fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    fn unsupported(offset: usize, what: &str) -> Self {
        Self::new(offset, format!("{what} is not supported"))
    }
}

pub type Result<T> = std::result::Result<T, Error>;
