//! The transducers of the functions of the theory. Each has a run for every argument and its result.
//!
//! That of a replace function guesses where the matches start and end. It carries what is left of the
//! matches that it has passed over, those that start earlier or end later than the guessed ones, and a
//! run dies when one of them is completed. The replacement is written before the match is read, so that
//! the runs through a long match soon meet.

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

pub fn replace(regexes: &mut Regexes, pattern: Regex, matching: Matching) -> Result<Transducer> {
    // `str.replace_re_all` alone passes over empty matches.
    let matches_empty = regexes.has_empty_word(pattern) && (matching.longest || !matching.all);
    let after_match = match (matching.all, matches_empty) {
        (false, _) => Mode::Done,
        (true, true) => Mode::Stepping,
        (true, false) => Mode::Seeking,
    };
    Transducer::explore((Mode::Seeking, Regex::NONE), &regexes.meter.clone(), |(mode, banned), moves| {
        match mode {
            Mode::Seeking if matches_empty => moves.push((Move::Skip, (Mode::Inserting, banned))),
            Mode::Seeking => {
                moves.push((Move::Skip, (Mode::Inserting, banned)));
                let passed_over = regexes.union(&[banned, pattern])?;
                moves.extend(copy(regexes, passed_over, Mode::Seeking)?);
            }
            Mode::Inserting if matches_empty => {
                moves.push((Move::Insert(0), (Mode::Matching(pattern), banned)))
            }
            Mode::Inserting => moves.push((Move::Insert(0), (Mode::Starting, banned))),
            Mode::Starting => moves.extend(advance(regexes, pattern, banned)?),
            Mode::Matching(rest) if !regexes.has_empty_word(rest) => {
                moves.extend(advance(regexes, rest, banned)?)
            }
            Mode::Matching(rest) if matching.longest => {
                moves.extend(advance(regexes, rest, banned)?);
                moves.push((Move::Skip, (after_match, regexes.union(&[banned, rest])?)));
            }
            Mode::Matching(_) => moves.push((Move::Skip, (after_match, banned))),
            Mode::Stepping => moves.extend(copy(regexes, banned, Mode::Seeking)?),
            Mode::Done => moves.extend(copy(regexes, banned, Mode::Done)?),
        }
        Ok(matches!(mode, Mode::Stepping | Mode::Done) || (mode == Mode::Seeking && !matches_empty))
    })
}

/// Each leads to a mode, with what is left of the banned matches.
type Moves = Vec<(Move, (Mode, Regex))>;

fn copy(regexes: &mut Regexes, banned: Regex, next: Mode) -> Result<Moves> {
    let edges = survivors(regexes, banned)?;
    Ok(edges.into_iter().map(|(letters, banned)| (Move::Copy(letters, 0), (next, banned))).collect())
}

/// The letters that complete no word of `banned`, each with what is left of it.
fn survivors(regexes: &mut Regexes, banned: Regex) -> Result<Vec<(Letters, Regex)>> {
    let mut edges = regexes.partition(banned)?;
    edges.retain(|edge| !regexes.has_empty_word(edge.1));
    Ok(edges)
}

/// The moves that read one more letter of a match.
fn advance(regexes: &mut Regexes, rest: Regex, banned: Regex) -> Result<Moves> {
    let (allowed, mut moves) = (survivors(regexes, banned)?, Vec::new());
    for (letters, rest) in regexes.partition(rest)? {
        regexes.meter.spend(allowed.len())?;
        if rest != Regex::NONE {
            let read = |(letters, banned)| (Move::Read(letters), (Mode::Matching(rest), banned));
            moves.extend(meeting(&allowed, letters).map(read));
        }
    }
    Ok(moves)
}

/// Moves the letters from `first` to `last` by `offset`, and keeps the others.
pub fn shift(alphabet: Letters, first: char, last: char, offset: i32) -> Transducer {
    let moved = Letters { first: first.into(), last: last.into() };
    let below = Letters { last: moved.first - 1, ..alphabet };
    let above = Letters { first: moved.last + 1, ..alphabet };
    let moves = [Move::Copy(below, 0), Move::Copy(moved, offset), Move::Copy(above, 0)];
    Transducer { accepts: vec![true], moves: vec![moves.map(|step| (step, 0)).to_vec()] }
}
