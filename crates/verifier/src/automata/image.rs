//! What a transducer can write while it reads a word of a language.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Function, Letters, Move, Regex, Regexes, meeting};
use crate::Result;

#[derive(Clone, Copy)]
enum Written {
    Nothing,
    Letter(Letters),
    Replacement(usize),
}

/// An automaton whose states are pairs: what is left of the input's language, and a state of the transducer.
pub struct Image {
    accepts: Vec<bool>,
    edges: Vec<Vec<(Written, usize)>>,
}

impl Image {
    pub fn new(regexes: &mut Regexes, function: &Function, input: Regex) -> Result<Self> {
        let mut states = vec![(input, function.start)];
        let mut numbers = FxHashMap::from_iter([(states[0], 0)]);
        let mut image = Self { accepts: Vec::new(), edges: Vec::new() };
        while let Some(&(input, state)) = states.get(image.edges.len()) {
            let (reads, mut edges) = (regexes.edges(input)?, Vec::new());
            for &(step, target) in &function.transducer.moves[state] {
                regexes.meter.spend(2 + reads.len())?;
                let mut add = |written, rest| {
                    let number = numbers.entry((rest, target)).or_insert_with(|| {
                        states.push((rest, target));
                        states.len() - 1
                    });
                    edges.push((written, *number));
                };
                match step {
                    Move::Skip => add(Written::Nothing, input),
                    Move::Insert(index) => add(Written::Replacement(index), input),
                    Move::Write(letters) => add(Written::Letter(letters), input),
                    Move::Read(read) => meeting(&reads, read).for_each(|edge| add(Written::Nothing, edge.1)),
                    Move::Exchange(read, letters) => {
                        meeting(&reads, read).for_each(|edge| add(Written::Letter(letters), edge.1));
                    }
                    Move::Copy(read, offset) => {
                        meeting(&reads, read)
                            .for_each(|edge| add(Written::Letter(edge.0.shifted(offset)), edge.1));
                    }
                }
            }
            image.accepts.push(function.transducer.accepts[state] && regexes.has_empty_word(input));
            image.edges.push(edges);
        }
        image.trim();
        Ok(image)
    }

    /// Drops the edges after which no accepting state can be reached: most guesses of a match are wrong.
    fn trim(&mut self) {
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (source, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.1].push(source));
        }
        let mut is_live = vec![false; self.edges.len()];
        let mut pending: Vec<usize> = (0..self.edges.len()).filter(|&state| self.accepts[state]).collect();
        while let Some(state) = pending.pop() {
            is_live[state] = true;
            pending.append(&mut sources[state]);
        }
        self.edges.iter_mut().for_each(|edges| edges.retain(|edge| is_live[edge.1]));
    }

    /// Whether a word of `output` can be written. Each insertion may be another word of its replacement,
    /// which only adds to what can be.
    pub fn meets(&self, regexes: &mut Regexes, replacements: &[Regex], output: Regex) -> Result<bool> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([(0, output)]), vec![(0, output)]);
        let mut after_insertion = FxHashMap::default();
        while let Some((state, output)) = pending.pop() {
            if self.accepts[state] && regexes.has_empty_word(output) {
                return Ok(true);
            }
            let writes = regexes.edges(output)?;
            for &(written, target) in &self.edges[state] {
                let rests: &mut dyn Iterator<Item = Regex> = match written {
                    Written::Nothing => &mut [output].into_iter(),
                    Written::Letter(letters) => &mut meeting(&writes, letters).map(|edge| edge.1),
                    Written::Replacement(index) => &mut match after_insertion.entry((output, index)) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => new.insert(states_after(regexes, output, replacements[index])?),
                    }
                    .iter()
                    .copied(),
                };
                regexes.meter.spend(2 + rests.size_hint().0 + writes.len())?;
                pending.extend(rests.map(|rest| (target, rest)).filter(|&next| seen.insert(next)));
            }
        }
        Ok(false)
    }
}

/// The states to which a word of `words` leads from `start`.
fn states_after(regexes: &mut Regexes, start: Regex, words: Regex) -> Result<Vec<Regex>> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([(start, words)]), vec![(start, words)]);
    let mut ends = Vec::new();
    while let Some((state, words)) = pending.pop() {
        if regexes.has_empty_word(words) {
            ends.push(state);
        }
        let edges = regexes.edges(state)?;
        for &(letters, rest) in regexes.edges(words)?.iter() {
            regexes.meter.spend(1 + edges.len())?;
            pending.extend(
                meeting(&edges, letters).map(|edge| (edge.1, rest)).filter(|&next| seen.insert(next)),
            );
        }
    }
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}
