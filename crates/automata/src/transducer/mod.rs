//! Transducers: the one form in which the procedures see every replace function.
//!
//! A transducer may guess, but it stands for a total function: on each input it has at least one
//! accepting run, and all of them write the same output.

mod compose;
mod pair;
mod reduce;
#[cfg(test)]
mod tests;

use std::hash::Hash;
use std::ops::Range;

use budget::{Budget, Result};

pub use pair::{Agreement, Pair};

use crate::numbering::narrow;
use crate::{Char, CharSet, Nfa, Numbering, State, partition};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// The letter just read, with an offset added to its code. Never written at the end of the input.
    Input(i32),
    Char(Char),
    /// The whole of the function's replacement argument with this index.
    Insert(u32),
}

/// Reads one letter of `input` and writes [`Transducer::output`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub input: CharSet,
    pub to: State,
    output: Range<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transducer {
    /// Where the moves of each state end.
    ends: Vec<u32>,
    moves: Vec<Move>,
    endings: Vec<Option<Range<u32>>>,
    outputs: Vec<Output>,
}

/// Takes the moves of one state during [`Transducer::explore`].
pub struct Moves<'a, K> {
    states: &'a mut Numbering<K>,
    built: &'a mut Transducer,
}

impl<K: Hash + Eq> Moves<'_, K> {
    pub fn add(&mut self, input: CharSet, output: &[Output], to: K) {
        if !input.is_empty() {
            let output = self.built.store(output);
            self.built.moves.push(Move { input, to: self.states.number(to), output });
        }
    }

    /// Lets the input end in this state, and writes `output` then.
    pub fn accept(&mut self, output: &[Output]) {
        let ending = self.built.store(output);
        self.built.endings[self.built.ends.len()] = Some(ending);
    }
}

impl Transducer {
    /// Builds the states that `start` reaches. `expand` gives the moves of each.
    pub fn explore<K: Hash + Eq + Clone>(
        start: K,
        budget: &Budget,
        mut expand: impl FnMut(K, &mut Moves<K>) -> Result<()>,
    ) -> Result<Self> {
        let (mut states, mut built) = (Numbering::default(), Self::default());
        states.number(start);
        while let Some(key) = states.keys().get(built.ends.len()).cloned() {
            let before = built.moves.len();
            built.endings.push(None);
            expand(key, &mut Moves { states: &mut states, built: &mut built })?;
            built.ends.push(narrow(built.moves.len()));
            budget.spend(2 + 2 * (built.moves.len() - before))?;
        }
        Ok(built)
    }

    /// Writes `1` for a word of `nfa`, and nothing for any other. This determinises `nfa`.
    pub fn indicator(nfa: &Nfa, budget: &Budget) -> Result<Self> {
        Self::explore(vec![0], budget, |states: Vec<State>, moves| {
            let edges = states.iter().flat_map(|&state| nfa.edges(state));
            moves.add(!CharSet::union(edges.clone().map(|edge| edge.set)), &[], Vec::new());
            for (letters, mut targets) in partition(edges.map(|edge| (edge.set, edge.to))) {
                budget.spend(targets.len())?;
                targets.sort_unstable();
                targets.dedup();
                moves.add(letters, &[], targets.to_vec());
            }
            let accepts = states.iter().any(|&state| nfa.accepts(state));
            moves.accept(if accepts { &[Output::Char('1' as Char)] } else { &[] });
            Ok(())
        })
    }

    /// The same function, with no dead states and with those that behave alike merged.
    pub fn reduced(&self, budget: &Budget) -> Result<Self> {
        reduce::reduce(self, budget)
    }

    fn store(&mut self, output: &[Output]) -> Range<u32> {
        let start = narrow(self.outputs.len());
        self.outputs.extend_from_slice(output);
        start..narrow(self.outputs.len())
    }

    pub fn state_count(&self) -> usize {
        self.ends.len()
    }

    /// The number of moves and outputs, as a measure of memory.
    pub fn size(&self) -> usize {
        self.moves.len() + self.outputs.len()
    }

    pub fn moves(&self, state: State) -> &[Move] {
        let start = if state == 0 { 0 } else { self.ends[state as usize - 1] };
        &self.moves[start as usize..self.ends[state as usize] as usize]
    }

    pub fn output(&self, step: &Move) -> &[Output] {
        &self.outputs[step.output.start as usize..step.output.end as usize]
    }

    /// What is written if the input ends in `state`; `None` if it may not end there.
    pub fn ending(&self, state: State) -> Option<&[Output]> {
        self.endings[state as usize]
            .as_ref()
            .map(|range| &self.outputs[range.start as usize..range.end as usize])
    }
}
