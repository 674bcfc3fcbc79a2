//! The fast path for a constant word: the banned threads are a state of Knuth, Morris and Pratt's automaton.

use budget::{Budget, Result};

use crate::{Char, CharSet, Output, Transducer};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// The copied text ends in this many letters of the word, and in no more.
    Copying(usize),
    /// This many letters of a match have been read.
    Matching(usize),
    Done,
}

/// `word` is not empty. The result has at most two states for each of its letters.
pub fn transducer(word: &[Char], all: bool, budget: &Budget) -> Result<Transducer> {
    // For each prefix: its longest border, and the letters that lead to a non-empty prefix.
    let mut borders = vec![0, 0];
    let mut forward: Vec<Vec<(Char, usize)>> = vec![vec![(word[0], 1)]];
    for (length, &letter) in word.iter().enumerate().skip(1) {
        let mut edges = forward[borders[length]].clone();
        let fallback = edges.iter().position(|edge| edge.0 == letter);
        borders.push(fallback.map_or(0, |index| edges.remove(index).1));
        edges.push((letter, length + 1));
        budget.spend(edges.len())?;
        forward.push(edges);
    }
    // A match may not start after a prefix that it would complete to an earlier match.
    let mut overlaps = vec![false; word.len()];
    let mut border = borders[word.len()];
    while border > 0 {
        overlaps[word.len() - border] = true;
        border = borders[border];
    }
    for length in 1..word.len() {
        overlaps[length] |= overlaps[borders[length]];
    }
    let after = |read: usize| match read == word.len() {
        false => Place::Matching(read),
        true if all => Place::Copying(0),
        true => Place::Done,
    };
    let copy = [Output::Input(0)];
    Transducer::explore(Place::Copying(0), budget, |place, moves| {
        match place {
            Place::Matching(read) => {
                moves.add(CharSet::single(word[read]), &[], after(read + 1));
                return Ok(());
            }
            Place::Copying(length) => {
                let listed = CharSet::from_ranges(forward[length].iter().map(|edge| (edge.0, edge.0)));
                moves.add(!listed, &copy, Place::Copying(0));
                for &(letter, to) in forward[length].iter().filter(|edge| edge.1 < word.len()) {
                    moves.add(CharSet::single(letter), &copy, Place::Copying(to));
                }
                if !overlaps[length] {
                    moves.add(CharSet::single(word[0]), &[Output::Insert(0)], after(1));
                }
            }
            Place::Done => moves.add(CharSet::ALL, &copy, Place::Done),
        }
        moves.accept(&[]);
        Ok(())
    })
}
