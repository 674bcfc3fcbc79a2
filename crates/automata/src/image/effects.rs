//! The effects that the words of a language really have on an automaton: the paper's sets `T_z`.
//!
//! The search walks the product of the language with the automaton's transition monoid, breadth
//! first, so effects come with a shortest word each, and only as far as the caller asks.

use std::sync::Arc;

use budget::{Budget, Result};

use crate::{Char, CharSet, Nfa, Numbering, State, Weight, partition};

/// Where a word leads from each of the states of interest: sorted pairs of a start and an end.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Effect(Arc<[(State, State)]>);

impl Effect {
    pub fn ends(&self, from: State) -> impl Iterator<Item = State> {
        let first = self.0.partition_point(|pair| pair.0 < from);
        self.0[first..].iter().take_while(move |pair| pair.0 == from).map(|pair| pair.1)
    }

    pub fn is_subset(&self, other: &Effect) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().all(|pair| other.0.binary_search(pair).is_ok())
    }
}

pub struct Effects {
    automaton: Arc<Nfa>,
    words: Arc<Nfa>,
    effects: Numbering<Effect>,
    /// For each effect, once known, the effects that one more letter gives.
    extensions: Vec<Option<Vec<(CharSet, u32)>>>,
    offered: Vec<bool>,
    /// Pairs of a state of `words` and an effect, with the node and the letter that led to each.
    nodes: Numbering<(State, u32)>,
    reached_by: Vec<(usize, Char)>,
    expanded: usize,
    examined: usize,
}

impl Effects {
    pub fn new(automaton: Arc<Nfa>, mut starts: Vec<State>, words: Arc<Nfa>) -> Self {
        starts.sort_unstable();
        let (mut effects, mut nodes) = (Numbering::default(), Numbering::default());
        effects.number(Effect(starts.into_iter().map(|state| (state, state)).collect()));
        nodes.number((0, 0));
        let (extensions, offered, reached_by) = (vec![None], vec![false], vec![(0, 0)]);
        Self { automaton, words, effects, extensions, offered, nodes, reached_by, expanded: 0, examined: 0 }
    }

    /// An effect not given before, with a shortest word that has it.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<(Effect, Vec<Char>)>> {
        loop {
            while let Some(&(state, effect)) = self.nodes.keys().get(self.examined) {
                self.examined += 1;
                if self.words.accepts(state) && !std::mem::replace(&mut self.offered[effect as usize], true) {
                    return Ok(Some((self.effects[effect].clone(), self.word_to(self.examined - 1))));
                }
            }
            let Some(&node) = self.nodes.keys().get(self.expanded) else { return Ok(None) };
            let mut successors = self.successors(node, budget)?;
            successors.sort_by_key(|(set, _)| !set.has_printable());
            for (set, next) in successors {
                if let (Some(char), (_, true)) = (set.pick(), self.nodes.insert(next)) {
                    self.reached_by.push((self.expanded, char));
                }
            }
            self.expanded += 1;
        }
    }

    /// All the words of the language that have exactly this effect.
    pub fn words_with(&mut self, effect: &Effect, budget: &Budget) -> Result<Nfa> {
        let wanted = self.effects.find(effect);
        Nfa::explore((0, 0), budget, |node: (State, u32), edges| {
            // A start that leads nowhere never comes back.
            let current = &self.effects[node.1];
            budget.spend(effect.0.len() / 4)?;
            if effect.0.iter().all(|pair| current.ends(pair.0).next().is_some()) {
                for (set, next) in self.successors(node, budget)? {
                    edges.add(set, Weight::FREE, next);
                }
            }
            Ok(Weight::accepting(Some(node.1) == wanted && self.words.accepts(node.0)))
        })
    }

    fn word_to(&self, mut node: usize) -> Vec<Char> {
        let mut word = Vec::new();
        while node != 0 {
            word.push(self.reached_by[node].1);
            node = self.reached_by[node].0;
        }
        word.reverse();
        word
    }

    fn successors(
        &mut self,
        (state, effect): (State, u32),
        budget: &Budget,
    ) -> Result<Vec<(CharSet, (State, u32))>> {
        if self.extensions[effect as usize].is_none() {
            self.extensions[effect as usize] = Some(self.extend(effect, budget)?);
        }
        let mut successors = Vec::new();
        for &(set, next) in self.extensions[effect as usize].iter().flatten() {
            let edges = self.words.edges(state).iter().filter(|edge| edge.set.meets(set));
            successors.extend(edges.map(|edge| (edge.set & set, (edge.to, next))));
        }
        budget.spend(2 + 2 * successors.len())?;
        Ok(successors)
    }

    fn extend(&mut self, effect: u32, budget: &Budget) -> Result<Vec<(CharSet, u32)>> {
        let pairs = self.effects[effect].0.iter();
        let steps = pairs.flat_map(|&(start, end)| {
            self.automaton.edges(end).iter().map(move |edge| (edge.set, (start, edge.to)))
        });
        let mut classes = partition(steps);
        let stuck = !CharSet::union(classes.iter().map(|class| class.0));
        classes.push((stuck, Default::default()));
        let mut extensions = Vec::new();
        for (set, mut pairs) in classes {
            budget.spend(2 + pairs.len())?;
            pairs.sort_unstable();
            pairs.dedup();
            let (number, new) = self.effects.insert(Effect(pairs[..].into()));
            if new {
                self.extensions.push(None);
                self.offered.push(false);
            }
            extensions.push((set, number));
        }
        Ok(extensions)
    }
}
