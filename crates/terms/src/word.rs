//! Words that are written out, and the limits on their lengths.

use std::sync::Arc;

use automata::Char;
use budget::Stop;

pub type Word = Arc<[Char]>;

/// The greatest length of a word that is written out.
pub const MAX_WORD: usize = 1 << 24;
/// A longer result of an operator is a rope, until its characters are asked for.
pub(crate) const MAX_DERIVED: usize = 1 << 16;
pub const WORD_TOO_LONG: Stop = Stop::TooLarge("a string has more than 2^24 characters");
