//! Explicit automata: flat tables, character sets on the edges, no ε-edges, and state 0 as the start.

mod combine;
mod minimize;
mod reduce;
mod walk;

use std::hash::Hash;

use budget::{Budget, Result};

use crate::numbering::narrow;
use crate::{Char, CharSet, Numbering, Regex, Regexes, State, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub set: CharSet,
    pub to: State,
    pub weight: Weight,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Nfa {
    /// The edges of state `s` are `edges[bounds[s]..bounds[s + 1]]`.
    bounds: Vec<u32>,
    edges: Vec<Edge>,
    exits: Vec<Weight>,
}

/// Takes the edges of one state during [`Nfa::explore`].
pub struct Edges<'a, K> {
    states: &'a mut Numbering<K>,
    edges: &'a mut Vec<Edge>,
}

impl<K: Hash + Eq> Edges<'_, K> {
    #[inline]
    pub fn add(&mut self, set: CharSet, weight: Weight, to: K) {
        if !set.is_empty() {
            self.edges.push(Edge { set, to: self.states.number(to), weight });
        }
    }
}

impl Nfa {
    /// Builds the states that `start` reaches. `expand` gives the edges of each, and returns its exit.
    pub fn explore<K: Hash + Eq + Clone>(
        start: K,
        budget: &Budget,
        mut expand: impl FnMut(K, &mut Edges<K>) -> Result<Weight>,
    ) -> Result<Self> {
        let (mut states, mut nfa) = (Numbering::with_capacity(14), Self::with_capacity(14, 16));
        states.number(start);
        while let Some(key) = states.keys().get(nfa.exits.len()).cloned() {
            let before = nfa.edges.len();
            let exit = expand(key, &mut Edges { states: &mut states, edges: &mut nfa.edges })?;
            budget.spend(2 + nfa.edges.len() - before)?;
            merge_parallel(&mut nfa.edges, before);
            nfa.close_state(exit);
        }
        Ok(nfa)
    }

    /// Has no state yet.
    fn with_capacity(states: usize, edges: usize) -> Self {
        let mut bounds = Vec::with_capacity(states + 1);
        bounds.push(0);
        Self { bounds, edges: Vec::with_capacity(edges), exits: Vec::with_capacity(states) }
    }

    /// Adds a state that owns the edges pushed since the last one.
    fn close_state(&mut self, exit: Weight) {
        self.bounds.push(narrow(self.edges.len()));
        self.exits.push(exit);
    }

    /// One state, with a loop on `set` if that is not empty.
    pub fn single_state(set: CharSet, weight: Weight, exit: Weight) -> Self {
        let mut nfa = Self::with_capacity(1, 1);
        nfa.edges.extend((!set.is_empty()).then_some(Edge { set, to: 0, weight }));
        nfa.close_state(exit);
        nfa
    }

    pub fn word(word: &[Char]) -> Self {
        let mut nfa = Self::with_capacity(word.len() + 1, word.len());
        for (&char, to) in word.iter().zip(1..) {
            nfa.edges.push(Edge { set: CharSet::single(char), to, weight: Weight::FREE });
            nfa.close_state(Weight::NEVER);
        }
        nfa.close_state(Weight::FREE);
        nfa
    }

    pub fn from_regex(regexes: &mut Regexes, regex: Regex, budget: &Budget) -> Result<Self> {
        Self::explore(regex, budget, |state, edges| {
            for &(set, target) in regexes.edges(state, budget)? {
                edges.add(set, Weight::FREE, target);
            }
            Ok(Weight::accepting(regexes.nullable(state)))
        })
    }

    pub fn state_count(&self) -> usize {
        self.exits.len()
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.exits.len() as State
    }

    pub fn size(&self) -> usize {
        self.exits.len() + self.edges.len()
    }

    #[inline]
    pub fn edges(&self, state: State) -> &[Edge] {
        &self.edges[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }

    pub fn all_edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline]
    pub fn exit(&self, state: State) -> Weight {
        self.exits[state as usize]
    }

    #[inline]
    pub fn accepts(&self, state: State) -> bool {
        self.exit(state) != Weight::NEVER
    }

    pub fn is_weighted(&self) -> bool {
        self.edges.iter().any(|edge| edge.weight != Weight::FREE)
            || self.exits.iter().any(|&exit| exit > Weight::FREE)
    }

    /// The edges by their target: for each state, the sources with the edges' indices.
    pub(crate) fn incoming(&self) -> Incoming {
        let mut bounds = vec![0u32; self.state_count() + 2];
        for edge in &self.edges {
            bounds[edge.to as usize + 2] += 1;
        }
        for index in 2..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        let mut sources = vec![(0, 0); self.edges.len()];
        for state in self.states() {
            for (edge, index) in self.edges(state).iter().zip(self.bounds[state as usize]..) {
                let slot = &mut bounds[edge.to as usize + 1];
                sources[*slot as usize] = (state, index);
                *slot += 1;
            }
        }
        Incoming { bounds, sources }
    }
}

pub(crate) struct Incoming {
    bounds: Vec<u32>,
    sources: Vec<(State, u32)>,
}

impl Incoming {
    pub fn of(&self, state: State) -> &[(State, u32)] {
        &self.sources[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }
}

/// Joins the edges from index `start` on that differ only in their sets.
#[inline]
fn merge_parallel(edges: &mut Vec<Edge>, start: usize) {
    if !edges[start..].is_sorted_by(|one, next| one.to < next.to) {
        sort_and_merge(edges, start);
    }
}

fn sort_and_merge(edges: &mut Vec<Edge>, start: usize) {
    let own = &mut edges[start..];
    own.sort_unstable_by_key(|edge| (edge.to, edge.weight));
    let (mut kept, mut next) = (0, 0);
    while let Some(&(mut first)) = own.get(next) {
        let is_parallel = |edge: &&Edge| (edge.to, edge.weight) == (first.to, first.weight);
        let end = next + 1 + own[next + 1..].iter().take_while(is_parallel).count();
        if end > next + 1 {
            first.set = CharSet::union(own[next..end].iter().map(|edge| edge.set));
        }
        own[kept] = first;
        (kept, next) = (kept + 1, end);
    }
    edges.truncate(start + kept);
}
