//! Searches over automata and their products that build nothing.

use budget::{Budget, Result};
use smallvec::SmallVec;

use super::Nfa;
use crate::{Char, Numbering, State, Weight, Weights};

impl Nfa {
    /// A shortest word of both automata. The product is walked only up to its first accepting state.
    pub fn common_word(&self, other: &Nfa, budget: &Budget) -> Result<Option<Vec<Char>>> {
        let mut pairs = Numbering::with_capacity(14);
        pairs.number((0, 0));
        let mut reached_by = vec![(0, crate::CharSet::ALL)];
        let mut current = 0;
        while let Some(&(own, others)) = pairs.keys().get(current) {
            if self.accepts(own) && other.accepts(others) {
                let mut word = Vec::new();
                while current != 0 {
                    word.extend(reached_by[current].1.pick());
                    current = reached_by[current].0;
                }
                word.reverse();
                return Ok(Some(word));
            }
            budget.spend(2 + self.edges(own).len() * other.edges(others).len() / 4)?;
            // Printable letters first, so that they win among words of one length.
            let mut unprintable: SmallVec<[_; 4]> = SmallVec::new();
            for left in self.edges(own) {
                for right in other.edges(others).iter().filter(|right| right.set.meets(left.set)) {
                    let set = left.set & right.set;
                    if !set.has_printable() {
                        unprintable.push((set, (left.to, right.to)));
                    } else if pairs.insert((left.to, right.to)).1 {
                        reached_by.push((current, set));
                    }
                }
            }
            for (set, pair) in unprintable {
                if pairs.insert(pair).1 {
                    reached_by.push((current, set));
                }
            }
            current += 1;
        }
        Ok(None)
    }

    /// Where `word` leads from `from`, with the weight of getting there.
    pub fn run(
        &self,
        from: State,
        word: &[Char],
        weights: &mut Weights,
        budget: &Budget,
    ) -> Result<Vec<(State, Weight)>> {
        let (mut current, mut next) = (vec![(from, Weight::FREE)], Vec::new());
        for &char in word {
            budget.spend(current.len())?;
            for (state, carried) in current.drain(..) {
                for edge in self.edges(state).iter().filter(|edge| edge.set.contains(char)) {
                    next.push((edge.to, weights.then(carried, edge.weight)));
                }
            }
            if next.len() > 1 {
                next.sort_unstable();
                next.dedup_by(|later, kept| {
                    let same = later.0 == kept.0;
                    if same {
                        kept.1 = weights.or(kept.1, later.1);
                    }
                    same
                });
            }
            std::mem::swap(&mut current, &mut next);
            if current.is_empty() {
                break;
            }
        }
        Ok(current)
    }

    pub fn contains(&self, word: &[Char], weights: &mut Weights, budget: &Budget) -> Result<bool> {
        Ok(self.run(0, word, weights, budget)?.iter().any(|&(state, _)| self.accepts(state)))
    }

    /// Where the words of `words` lead from `from`, the nearest first.
    pub fn reach(&self, from: State, words: &Nfa, budget: &Budget) -> Result<Vec<State>> {
        let (mut pairs, mut ends) = (Numbering::with_capacity(14), Numbering::default());
        pairs.number((from, 0));
        let mut current = 0;
        while let Some(&(own, other)) = pairs.keys().get(current) {
            if words.accepts(other) {
                ends.number(own);
            }
            budget.spend(2 + self.edges(own).len() * words.edges(other).len() / 4)?;
            for left in self.edges(own) {
                for right in words.edges(other).iter().filter(|right| right.set.meets(left.set)) {
                    pairs.number((left.to, right.to));
                }
            }
            current += 1;
        }
        Ok(ends.keys().to_vec())
    }

    /// The only word of a trimmed automaton that is written as a line.
    pub fn as_word(&self) -> Option<Vec<Char>> {
        let mut word = Vec::new();
        for state in self.states() {
            match (self.edges(state), self.exit(state)) {
                ([], Weight::FREE) => return Some(word),
                ([edge], Weight::NEVER) if edge.to == state + 1 && edge.weight == Weight::FREE => {
                    word.push(edge.set.as_single()?)
                }
                _ => return None,
            }
        }
        None
    }
}
