//! Automata made of other automata. Only reachable states are built; dead ones are left to `reduce`.

use budget::{Budget, Result};

use super::Nfa;
use crate::{State, Weight, Weights};

impl Nfa {
    pub fn intersect(&self, other: &Nfa, weights: &mut Weights, budget: &Budget) -> Result<Nfa> {
        self.segment(0, None, other, weights, budget)
    }

    /// The words of `within` that lead from `from` to `to`, or to an exit if `to` is `None`.
    pub fn segment(
        &self,
        from: State,
        to: Option<State>,
        within: &Nfa,
        weights: &mut Weights,
        budget: &Budget,
    ) -> Result<Nfa> {
        Nfa::explore((from, 0), budget, |(own, other), edges| {
            for left in self.edges(own) {
                for right in within.edges(other) {
                    let set = left.set & right.set;
                    if !set.is_empty() {
                        edges.add(set, weights.then(left.weight, right.weight), (left.to, right.to));
                    }
                }
            }
            budget.spend(self.edges(own).len() * within.edges(other).len() / 8)?;
            let exit = to.map_or(self.exit(own), |to| Weight::accepting(own == to));
            Ok(weights.then(exit, within.exit(other)))
        })
    }

    pub fn concat(parts: &[&Nfa], weights: &mut Weights, budget: &Budget) -> Result<Nfa> {
        Nfa::explore((0, 0), budget, |(first, mut state): (usize, State), edges| {
            let mut carried = Weight::FREE;
            for (index, part) in parts.iter().enumerate().skip(first) {
                for edge in part.edges(state) {
                    edges.add(edge.set, weights.then(carried, edge.weight), (index, edge.to));
                }
                carried = weights.then(carried, part.exit(state));
                if carried == Weight::NEVER {
                    break;
                }
                state = 0;
            }
            Ok(carried)
        })
    }

    pub fn union(parts: &[&Nfa], weights: &mut Weights, budget: &Budget) -> Result<Nfa> {
        Nfa::explore(None, budget, |key: Option<(usize, State)>, edges| {
            let (chosen, state) = key.map_or((0..parts.len(), 0), |(index, state)| (index..index + 1, state));
            let mut exit = Weight::NEVER;
            for index in chosen {
                for edge in parts[index].edges(state) {
                    edges.add(edge.set, edge.weight, Some((index, edge.to)));
                }
                exit = weights.or(exit, parts[index].exit(state));
            }
            Ok(exit)
        })
    }

    /// The words written backwards.
    pub fn reversed(&self, weights: &mut Weights, budget: &Budget) -> Result<Nfa> {
        let incoming = self.incoming();
        Nfa::explore(None, budget, |key: Option<State>, edges| {
            for state in key.map_or(self.states(), |state| state..state + 1) {
                let carried = if key.is_some() { Weight::FREE } else { self.exit(state) };
                for &(source, index) in incoming.of(state).iter().filter(|_| carried != Weight::NEVER) {
                    let edge = self.edges[index as usize];
                    edges.add(edge.set, weights.then(carried, edge.weight), Some(source));
                }
            }
            Ok(key.map_or(self.exit(0), |state| Weight::accepting(state == 0)))
        })
    }
}
