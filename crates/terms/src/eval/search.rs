//! Finds a word in a word in linear time (Knuth, Morris and Pratt).

use automata::Char;
use smallvec::SmallVec;

pub(super) struct Needle<'a> {
    word: &'a [Char],
    /// For each non-empty prefix, the length of its longest proper suffix that is a prefix too.
    borders: SmallVec<[u32; 32]>,
}

impl<'a> Needle<'a> {
    pub fn new(word: &'a [Char]) -> Self {
        let mut needle = Self { word, borders: smallvec::smallvec![0] };
        let mut matched = 0;
        for &char in word.iter().skip(1) {
            matched = needle.step(matched, char);
            needle.borders.push(matched as u32);
        }
        needle
    }

    /// How much of the needle ends at `char`, if `matched` characters, not all, ended before it.
    pub fn step(&self, mut matched: usize, char: Char) -> usize {
        while matched > 0 && self.word[matched] != char {
            matched = self.borders[matched - 1] as usize;
        }
        matched + usize::from(self.word[matched] == char)
    }

    /// The start of the first occurrence at `from` or later.
    pub fn find(&self, text: &[Char], from: usize) -> Option<usize> {
        let (mut matched, mut end) = (0, from);
        while matched < self.word.len() {
            matched = self.step(matched, *text.get(end)?);
            end += 1;
        }
        Some(end - matched)
    }
}
