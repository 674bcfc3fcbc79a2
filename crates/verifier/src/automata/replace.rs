//! The transducers of the functions of the theory. Each has a run for every argument and its result.
//!
//! That of a replace function guesses where the matches start and end. It carries what is left of the
//! matches that it has passed over, those that start earlier or end later than the guessed ones, and a
//! run dies when one of them is completed. The replacement is written before the match is read, so that
//! the runs through a long match soon meet.

use rustc_hash::FxHashMap;

use super::{Letters, Matching, Move, Regex, Regexes, Transducer, meeting};
use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    /// A match may start here.
    Seeking,
    Inserting,
    /// At the start of a match that may not be empty.
    Starting,
    /// In a match, with what is left of the pattern.
    Matching(Regex),
    /// After a match of a pattern that has the empty word, the next letter is copied.
    Stepping,
    /// After the only match.
    Done,
}

pub(super) fn replace(regexes: &mut Regexes, pattern: Regex, matching: Matching) -> Result<Transducer> {
    // `str.replace_re_all` alone passes over empty matches.
    let matches_empty = regexes.has_empty_word(pattern) && (matching.longest || !matching.all);
    let after_match = match (matching.all, matches_empty) {
        (false, _) => Mode::Done,
        (true, true) => Mode::Stepping,
        (true, false) => Mode::Seeking,
    };
    let mut states = vec![(Mode::Seeking, Regex::NONE)];
    let mut numbers = FxHashMap::from_iter([(states[0], 0)]);
    let mut transducer = Transducer::default();
    while let Some(&(mode, banned)) = states.get(transducer.moves.len()) {
        let mut moves = Vec::new();
        match mode {
            Mode::Seeking if matches_empty => moves.push((Move::Skip, Mode::Inserting, banned)),
            Mode::Seeking => {
                moves.push((Move::Skip, Mode::Inserting, banned));
                let passed_over = regexes.union(&[banned, pattern])?;
                for (letters, banned) in survivors(regexes, passed_over)? {
                    moves.push((Move::Copy(letters, 0), Mode::Seeking, banned));
                }
            }
            Mode::Inserting if matches_empty => {
                moves.push((Move::Insert(0), Mode::Matching(pattern), banned))
            }
            Mode::Inserting => moves.push((Move::Insert(0), Mode::Starting, banned)),
            Mode::Starting => moves = advance(regexes, pattern, banned)?,
            Mode::Matching(rest) if !regexes.has_empty_word(rest) => moves = advance(regexes, rest, banned)?,
            Mode::Matching(rest) if matching.longest => {
                moves = advance(regexes, rest, banned)?;
                moves.push((Move::Skip, after_match, regexes.union(&[banned, rest])?));
            }
            Mode::Matching(_) => moves.push((Move::Skip, after_match, banned)),
            Mode::Stepping | Mode::Done => {
                let next = if mode == Mode::Done { Mode::Done } else { Mode::Seeking };
                for (letters, banned) in survivors(regexes, banned)? {
                    moves.push((Move::Copy(letters, 0), next, banned));
                }
            }
        }
        regexes.meter.spend(4 + moves.len())?;
        let numbered = moves.into_iter().map(|(step, mode, banned)| {
            let number = numbers.entry((mode, banned)).or_insert_with(|| {
                states.push((mode, banned));
                states.len() - 1
            });
            (step, *number)
        });
        transducer.moves.push(numbered.collect());
        let may_end =
            matches!(mode, Mode::Stepping | Mode::Done) || (mode == Mode::Seeking && !matches_empty);
        transducer.accepts.push(may_end);
    }
    Ok(transducer)
}

/// The letters that complete no word of `banned`, each with what is left of it.
fn survivors(regexes: &mut Regexes, banned: Regex) -> Result<Vec<(Letters, Regex)>> {
    let mut edges = regexes.partition(banned)?;
    edges.retain(|edge| !regexes.has_empty_word(edge.1));
    Ok(edges)
}

/// The moves that read one more letter of a match.
fn advance(regexes: &mut Regexes, rest: Regex, banned: Regex) -> Result<Vec<(Move, Mode, Regex)>> {
    let (allowed, mut moves) = (survivors(regexes, banned)?, Vec::new());
    for (letters, rest) in regexes.partition(rest)? {
        regexes.meter.spend(allowed.len())?;
        if rest != Regex::NONE {
            let read = |(letters, banned)| (Move::Read(letters), Mode::Matching(rest), banned);
            moves.extend(meeting(&allowed, letters).map(read));
        }
    }
    Ok(moves)
}

/// Moves the letters from `first` to `last` by `offset`, and keeps the others.
pub(super) fn shift(alphabet: Letters, first: char, last: char, offset: i32) -> Transducer {
    let moved = Letters { first: first.into(), last: last.into() };
    let below = Letters { last: moved.first - 1, ..alphabet };
    let above = Letters { first: moved.last + 1, ..alphabet };
    let moves = [Move::Copy(below, 0), Move::Copy(moved, offset), Move::Copy(above, 0)];
    Transducer { accepts: vec![true], moves: vec![moves.map(|step| (step, 0)).to_vec()] }
}
