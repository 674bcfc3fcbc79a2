//! The comments of a file and what its code defines, as its parser sees them.

use std::ops::Range;

#[derive(Default)]
pub struct Outline {
    /// In the order of the text, with their delimiters.
    pub comments: Vec<Range<usize>>,
    /// Of those that start at one place, the outermost comes first.
    pub definitions: Vec<Definition>,
}

/// A statement, a member or an expression that a comment can stand above.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definition {
    pub start: usize,
    /// The name by which a user would ask for its value.
    pub name: Option<String>,
    /// Whether the name starts at the top level, so that no other scope can have it.
    pub is_top_level: bool,
    /// Where the function starts, if the value is written as one.
    pub function: Option<usize>,
}
