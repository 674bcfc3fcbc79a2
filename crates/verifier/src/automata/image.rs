//! Whether a transducer can write a word of a language.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Move, Regex, Regexes, Transducer, meeting};
use crate::Result;

impl Transducer {
    /// Each insertion may be another word of its replacement, which only adds to what can be written.
    pub(crate) fn can_write(
        &self,
        regexes: &mut Regexes,
        replacements: &[Regex],
        output: Regex,
    ) -> Result<bool> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([(0, output)]), vec![(0, output)]);
        let (mut after_insertion, mut rests) = (FxHashMap::<_, Vec<Regex>>::default(), Vec::new());
        while let Some((state, output)) = pending.pop() {
            if self.accepts[state] && regexes.has_empty_word(output) {
                return Ok(true);
            }
            for &(step, target) in &self.moves[state] {
                match (step, step.writes()) {
                    (_, Some(letters)) => {
                        rests.extend(meeting(&regexes.edges(output)?, letters).map(|edge| edge.1))
                    }
                    (Move::Insert(index), _) => {
                        rests.extend_from_slice(match after_insertion.entry((output, index)) {
                            Entry::Occupied(known) => known.into_mut(),
                            Entry::Vacant(new) => {
                                new.insert(states_after(regexes, output, replacements[index])?)
                            }
                        })
                    }
                    _ => rests.push(output),
                }
                regexes.meter.spend(2 + rests.len())?;
                pending.extend(rests.drain(..).map(|rest| (target, rest)).filter(|&next| seen.insert(next)));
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
