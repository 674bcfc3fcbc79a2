//! Transducers: relations of words, as graphs whose edges read and write at most one letter.

use std::collections::VecDeque;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Char, Letters, Regex, Regexes};
use crate::{Meter, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Skip,
    Read(Letters),
    Write(Letters),
    /// Reads any of the first letters, and writes any of the second.
    Exchange(Letters, Letters),
    /// Reads a letter, and writes the one whose code is greater by the offset.
    Copy(Letters, i32),
    /// Writes the replacement with this index.
    Insert(usize),
}

impl Move {
    fn reads(self) -> Option<Letters> {
        match self {
            Self::Read(letters) | Self::Exchange(letters, _) | Self::Copy(letters, _) => Some(letters),
            Self::Skip | Self::Write(_) | Self::Insert(_) => None,
        }
    }

    pub(super) fn writes(self) -> Option<Letters> {
        self.inverse().reads()
    }

    fn inverse(self) -> Self {
        match self {
            Self::Read(letters) => Self::Write(letters),
            Self::Write(letters) => Self::Read(letters),
            Self::Exchange(read, written) => Self::Exchange(written, read),
            Self::Copy(letters, offset) => Self::Copy(letters.shifted(offset), -offset),
            Self::Skip | Self::Insert(_) => self,
        }
    }

    /// Both moves at once, where `next` reads the letter that this one writes.
    fn then(self, next: Self) -> Option<Self> {
        let between = self.writes()?.meet(next.reads()?)?;
        let read =
            if let Self::Copy(_, offset) = self { Some(between.shifted(-offset)) } else { self.reads() };
        let written =
            if let Self::Copy(_, offset) = next { Some(between.shifted(offset)) } else { next.writes() };
        Some(match (self, next, read, written) {
            (Self::Copy(_, first), Self::Copy(_, second), Some(read), _) => Self::Copy(read, first + second),
            (.., Some(read), Some(written)) => Self::Exchange(read, written),
            (.., Some(read), None) => Self::Read(read),
            (.., None, Some(written)) => Self::Write(written),
            (.., None, None) => Self::Skip,
        })
    }
}

/// It starts in state 0, unless a start is given with it.
#[derive(Debug, Default)]
pub struct Transducer {
    pub accepts: Vec<bool>,
    pub moves: Vec<Vec<(Move, usize)>>,
}

impl Transducer {
    /// The states that are reached from `start`. `expand` lists the moves of one, and says if it accepts.
    pub(super) fn explore<S: Copy + Eq + Hash>(
        start: S,
        meter: &Meter,
        mut expand: impl FnMut(S, &mut Vec<(Move, S)>) -> Result<bool>,
    ) -> Result<Self> {
        let (mut states, mut numbers) = (vec![start], FxHashMap::from_iter([(start, 0)]));
        let (mut transducer, mut moves) = (Self::default(), Vec::new());
        while let Some(&state) = states.get(transducer.moves.len()) {
            transducer.accepts.push(expand(state, &mut moves)?);
            meter.spend(4 + moves.len())?;
            let numbered = moves.drain(..).map(|(step, target)| {
                let number = numbers.entry(target).or_insert_with(|| {
                    states.push(target);
                    states.len() - 1
                });
                (step, *number)
            });
            transducer.moves.push(numbered.collect());
        }
        Ok(transducer.trimmed())
    }

    /// Without the moves after which no accepting state can be reached.
    fn trimmed(mut self) -> Self {
        let mut sources = vec![Vec::new(); self.moves.len()];
        for (source, moves) in self.moves.iter().enumerate() {
            moves.iter().for_each(|step| sources[step.1].push(source));
        }
        let mut is_live = vec![false; self.moves.len()];
        let mut pending: Vec<usize> = (0..self.moves.len()).filter(|&state| self.accepts[state]).collect();
        while let Some(state) = pending.pop() {
            is_live[state] = true;
            pending.append(&mut sources[state]);
        }
        self.moves.iter_mut().for_each(|moves| moves.retain(|step| is_live[step.1]));
        self
    }

    /// Copies the words of a language, and has no run on others.
    pub(crate) fn filter(regexes: &mut Regexes, language: Regex) -> Result<Self> {
        Self::explore(language, &regexes.meter.clone(), |state, moves| {
            moves.extend(regexes.edges(state)?.iter().map(|&(letters, rest)| (Move::Copy(letters, 0), rest)));
            Ok(regexes.has_empty_word(state))
        })
    }

    /// Copies its input between the replacements 0 and 1.
    pub(crate) fn frame(alphabet: Letters) -> Self {
        let middle = vec![(Move::Copy(alphabet, 0), 1), (Move::Insert(1), 2)];
        Self {
            accepts: vec![false, false, true],
            moves: vec![vec![(Move::Insert(0), 1)], middle, Vec::new()],
        }
    }

    /// The same relation, where the replacements are these words. A state may be a place in one of them.
    pub(crate) fn inserting(&self, start: usize, words: &[Rc<[Char]>], meter: &Meter) -> Result<Self> {
        let enter = |target, index: usize, at| (target, (at < words[index].len()).then_some((index, at)));
        Self::explore((start, None::<(usize, usize)>), meter, |(state, place), moves| {
            match place {
                Some((index, at)) => {
                    moves.push((Move::Write(Letters::only(words[index][at])), enter(state, index, at + 1)))
                }
                None => moves.extend(self.moves[state].iter().map(|&(step, target)| match step {
                    Move::Insert(index) => (Move::Skip, enter(target, index, 0)),
                    _ => (step, (target, None)),
                })),
            }
            Ok(place.is_none() && self.accepts[state])
        })
    }

    /// From its outputs to its inputs. It must not insert.
    pub(crate) fn inverse(mut self) -> Self {
        self.moves.iter_mut().flatten().for_each(|step| step.0 = step.0.inverse());
        self
    }

    /// This one, which must not insert, and then `next` from `start`. The first moves only while the second
    /// waits for a letter or for the end: any two runs can be put in that order.
    pub(crate) fn then(&self, next: &Self, start: usize, meter: &Meter) -> Result<Self> {
        let enter =
            |own, other: usize| (own, other, next.moves[other].iter().all(|step| step.0.reads().is_some()));
        Self::explore(enter(0, start), meter, |(own, other, is_waiting), moves| {
            if !is_waiting {
                let alone = next.moves[other].iter().filter(|step| step.0.reads().is_none());
                moves.extend(alone.map(|&(step, target)| (step, enter(own, target))));
                if moves.len() < next.moves[other].len() || next.accepts[other] {
                    moves.push((Move::Skip, (own, other, true)));
                }
                meter.spend(next.moves[other].len())?;
                return Ok(false);
            }
            for &(step, target) in &self.moves[own] {
                meter.spend(1 + next.moves[other].len())?;
                if step.writes().is_none() {
                    moves.push((step, (target, other, true)));
                }
                let together =
                    |&(second, after): &(Move, usize)| Some((step.then(second)?, enter(target, after)));
                moves.extend(next.moves[other].iter().filter_map(together));
            }
            Ok(self.accepts[own] && next.accepts[other])
        })
    }

    /// Whether each run writes what it reads. It must not insert.
    ///
    /// That is so if all ways into a state leave one side ahead of the other by the same word, its *delay*,
    /// which is empty where the state accepts. A move is tried on the ends of its ranges: two letters leave
    /// the same delay only if each is read and written at once, and then so is every letter between them.
    pub(crate) fn is_identity(&self, meter: &Meter) -> Result<bool> {
        let mut delays: Vec<Option<[VecDeque<Char>; 2]>> = vec![None; self.moves.len()];
        delays[0] = Some(Default::default());
        let mut pending = vec![0];
        while let Some(state) = pending.pop() {
            let delay = delays[state].clone().unwrap_or_default();
            if self.accepts[state] && delay.iter().any(|ahead| !ahead.is_empty()) {
                return Ok(false);
            }
            for &(step, target) in &self.moves[state] {
                meter.spend(4 + delay[0].len() + delay[1].len())?;
                let ends = |letters: Option<Letters>| {
                    [letters.map(|range| range.first), letters.map(|range| range.last)]
                };
                let (reads, writes) = (ends(step.reads()), ends(step.writes()));
                let is_copy = matches!(step, Move::Copy(..));
                for (read, written) in [(0, 0), (1, 1), (0, usize::from(!is_copy))] {
                    let [mut input, mut output] = delay.clone();
                    input.extend(reads[read]);
                    output.extend(writes[written]);
                    if !input.is_empty() && !output.is_empty() && input.pop_front() != output.pop_front() {
                        return Ok(false);
                    }
                    let after = [input, output];
                    if delays[target].is_none() {
                        pending.push(target);
                    }
                    if *delays[target].get_or_insert_with(|| after.clone()) != after {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}
