//! Finds a word in a word in linear time (Knuth, Morris and Pratt).

use automata::Char;
use smallvec::SmallVec;

const BLOCK: usize = 64;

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
            if matched == 0 {
                // Whole blocks are tested for the first letter at once.
                let blocks = text.get(end..)?.chunks_exact(BLOCK);
                end += BLOCK * blocks.take_while(|block| !block.contains(&self.word[0])).count();
            }
            for &char in text.get(end..).filter(|rest| !rest.is_empty())?.iter().take(BLOCK) {
                (matched, end) = (self.step(matched, char), end + 1);
                if matched == self.word.len() {
                    break;
                }
            }
        }
        Some(end - matched)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_what_a_plain_search_finds() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..2000 {
            let rarity = rng.u32(2..100);
            let text: Vec<u32> = (0..rng.usize(..300)).map(|_| u32::from(rng.u32(..rarity) == 0)).collect();
            let word: Vec<u32> = (0..rng.usize(..5)).map(|_| rng.u32(..2)).collect();
            let from = rng.usize(..=text.len());
            let plainly = (from..=text.len()).find(|&start| text[start..].starts_with(&word));
            assert_eq!(super::Needle::new(&word).find(&text, from), plainly);
        }
    }
}
