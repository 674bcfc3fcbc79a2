//! What a replace function writes for a match.

use crate::Char;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Char(Char),
    /// The function's replacement argument with this index.
    Insert(u32),
    /// What a group captured, or nothing if it took no part. Group 0 is the match.
    Group(u32),
    /// The subject up to the match.
    Before,
    /// The subject from the end of the match.
    After,
}

pub type Template = Vec<Piece>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replacement {
    /// Templates for particular matched words, sorted by the word, each word once.
    cases: Vec<(Vec<Char>, Template)>,
    otherwise: Template,
    /// Whether text is copied while a replacement may still come.
    pub keeps_before: bool,
    /// Whether text is copied after the last replacement that the rule's limit allows.
    pub keeps_after: bool,
}

impl Replacement {
    pub fn new(template: Template) -> Self {
        Self::table(Vec::new(), template)
    }

    /// A template for each listed word, of which the first listing counts, and one for other matches.
    pub fn table(mut cases: Vec<(Vec<Char>, Template)>, otherwise: Template) -> Self {
        cases.sort_by(|left, right| left.0.cmp(&right.0));
        cases.dedup_by(|later, kept| later.0 == kept.0);
        Self { cases, otherwise, keeps_before: true, keeps_after: true }
    }

    /// Writes the template, and nothing of the text around the matches.
    pub fn only(template: Template) -> Self {
        Self { keeps_before: false, keeps_after: false, ..Self::new(template) }
    }

    pub fn cases(&self) -> &[(Vec<Char>, Template)] {
        &self.cases
    }

    pub fn otherwise(&self) -> &[Piece] {
        &self.otherwise
    }

    pub fn templates(&self) -> impl Iterator<Item = &[Piece]> {
        self.cases.iter().map(|case| &case.1[..]).chain([self.otherwise()])
    }
}

/// A template that writes `word`.
pub fn constant(word: &[Char]) -> Template {
    word.iter().copied().map(Piece::Char).collect()
}
