//! From any automaton to the minimal deterministic one, whose states are numbered in a fixed order.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use verifier::automata::{Automaton, Letters};
use verifier::term::Char;
use verifier::{Meter, Result};

/// An edge without letters reads nothing.
pub type Edges<S> = Vec<(Option<Letters>, S)>;

/// The states that can be reached from the first.
pub struct Graph<S> {
    pub states: Vec<S>,
    pub accepts: Vec<bool>,
    pub edges: Vec<Edges<usize>>,
}

impl<S: Clone + Eq + Hash> Graph<S> {
    /// `expand` lists the edges of a state, and says whether it accepts.
    pub fn explore(
        start: S,
        meter: &Meter,
        mut expand: impl FnMut(&S, &mut Edges<S>) -> Result<bool>,
    ) -> Result<Self> {
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let (mut graph, mut found) =
            (Self { states: vec![start], accepts: Vec::new(), edges: Vec::new() }, Vec::new());
        while let Some(state) = graph.states.get(graph.edges.len()) {
            graph.accepts.push(expand(state, &mut found)?);
            meter.spend(6 + 2 * found.len())?;
            let numbered = found.drain(..).map(|(letters, target)| {
                let number = numbers.entry(target).or_insert_with_key(|target| {
                    graph.states.push(target.clone());
                    graph.states.len() - 1
                });
                (letters, *number)
            });
            graph.edges.push(numbered.collect());
        }
        Ok(graph)
    }
}

impl<S> Graph<S> {
    fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut predecessors = vec![Vec::new(); self.edges.len()];
        for (source, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|edge| predecessors[edge.1].push(source));
        }
        predecessors
    }

    /// Drops the edges to states that lead to no accepting one, and says which states do.
    pub fn trim(&mut self) -> Vec<bool> {
        let (predecessors, mut is_live) = (self.predecessors(), self.accepts.clone());
        let mut pending: Vec<usize> = (0..is_live.len()).filter(|&state| is_live[state]).collect();
        while let Some(state) = pending.pop() {
            pending.extend(
                predecessors[state].iter().filter(|&&source| !std::mem::replace(&mut is_live[source], true)),
            );
        }
        self.edges.iter_mut().for_each(|edges| edges.retain(|edge| is_live[edge.1]));
        is_live
    }

    pub fn into_minimal(mut self, alphabet: Letters, meter: &Meter) -> Result<Automaton> {
        self.trim();
        self.skip_silent_chains();
        let are_apart = |pair: &[(Option<Letters>, usize)]| {
            pair[0].0.zip(pair[1].0).is_some_and(|(a, b)| a.last < b.first)
        };
        let is_deterministic = |edges: &Edges<usize>| {
            edges.iter().all(|edge| edge.0.is_some()) && edges.windows(2).all(are_apart)
        };
        if self.edges.iter().all(is_deterministic) {
            self.merge(meter)
        } else {
            self.subsets(alphabet, meter)?.merge(meter)
        }
    }

    /// Leads each edge past the states that only pass on, and sorts the edges. After [`Graph::trim`], such
    /// states form no cycle.
    fn skip_silent_chains(&mut self) {
        let next = |state: usize| match self.edges[state][..] {
            [(None, target)] if !self.accepts[state] => target,
            _ => state,
        };
        let mut ends: Vec<usize> = (0..self.edges.len()).map(next).collect();
        for edges in &mut self.edges {
            for (_, target) in edges.iter_mut() {
                while ends[*target] != *target {
                    ends[*target] = ends[ends[*target]];
                    *target = ends[*target];
                }
            }
            edges.sort_unstable();
            edges.dedup();
        }
    }

    fn subsets(&self, alphabet: Letters, meter: &Meter) -> Result<Graph<Vec<usize>>> {
        let mut stamps = vec![0; self.edges.len()];
        let mut time = 0;
        let mut closure = |mut pending: Vec<usize>| {
            time += 1;
            let mut closed = Vec::new();
            while let Some(state) = pending.pop() {
                if std::mem::replace(&mut stamps[state], time) == time {
                    continue;
                }
                let edges = &self.edges[state];
                if self.accepts[state] && edges.contains(&(Some(alphabet), state)) {
                    return vec![state];
                }
                pending.extend(edges.iter().take_while(|edge| edge.0.is_none()).map(|edge| edge.1));
                if self.accepts[state] || edges.last().is_some_and(|edge| edge.0.is_some()) {
                    closed.push(state);
                }
            }
            closed.sort_unstable();
            closed
        };
        Graph::explore(closure(vec![0]), meter, |states, found| {
            let edges = states
                .iter()
                .flat_map(|&state| &self.edges[state])
                .filter_map(|edge| Some((edge.0?, edge.1)));
            for (letters, targets) in split(edges.collect()) {
                meter.spend(2 + 2 * targets.len())?;
                found.push((Some(letters), closure(targets)));
            }
            Ok(states.iter().any(|&state| self.accepts[state]))
        })
    }

    fn edges_between(&self, state: usize, blocks: &[usize]) -> Vec<(Letters, usize)> {
        let mut edges: Vec<_> =
            self.edges[state].iter().filter_map(|edge| Some((edge.0?, blocks[edge.1]))).collect();
        edges.dedup_by(|next, kept| {
            let touch = next.1 == kept.1 && kept.0.last + 1 == next.0.first;
            if touch {
                kept.0.last = next.0.last;
            }
            touch
        });
        edges
    }

    /// Splits blocks of states until they agree. A round looks only at the states with a successor that moved.
    fn merge(&self, meter: &Meter) -> Result<Automaton> {
        let (predecessors, count) = (self.predecessors(), self.edges.len());
        let (mut blocks, mut sizes, mut touched) = (vec![0; count], vec![count], Vec::from_iter(0..count));
        while !touched.is_empty() {
            meter.spend(touched.iter().map(|&state| 6 + self.edges[state].len()).sum())?;
            let key = |&state: &usize| {
                (blocks[state], self.accepts[state], self.edges_between(state, &blocks), state)
            };
            let mut keys: Vec<_> = touched.iter().map(key).collect();
            keys.sort_unstable();
            touched.clear();
            for block in keys.chunk_by(|left, right| left.0 == right.0) {
                let mut groups: Vec<_> =
                    block.chunk_by(|left, right| (left.1, &left.2) == (right.1, &right.2)).collect();
                if block.len() == sizes[block[0].0] {
                    groups.sort_by_key(|group| group.len());
                    groups.pop();
                }
                for group in groups {
                    sizes[block[0].0] -= group.len();
                    for &(.., state) in group {
                        blocks[state] = sizes.len();
                        touched.extend(&predecessors[state]);
                    }
                    sizes.push(group.len());
                }
            }
            touched.sort_unstable();
            touched.dedup();
            touched.retain(|&state| sizes[blocks[state]] > 1);
        }
        let mut members = vec![0; sizes.len()];
        (0..count).for_each(|state| members[blocks[state]] = state);
        let (mut automaton, mut order, mut numbers) =
            (Automaton::default(), vec![blocks[0]], vec![None; sizes.len()]);
        numbers[blocks[0]] = Some(0);
        while let Some(&block) = order.get(automaton.edges.len()) {
            let mut edges = self.edges_between(members[block], &blocks);
            for (_, target) in &mut edges {
                *target = *numbers[*target].get_or_insert_with(|| {
                    order.push(*target);
                    order.len() - 1
                });
            }
            automaton.accepts.push(self.accepts[members[block]]);
            automaton.edges.push(edges);
        }
        Ok(automaton)
    }
}

/// Ranges that do not overlap, in order, each with the items of the given ranges that hold it.
pub fn split<T: Copy>(mut ranges: Vec<(Letters, T)>) -> Vec<(Letters, Vec<T>)> {
    let mut cuts: Vec<Char> = ranges.iter().flat_map(|range| [range.0.first, range.0.last + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    ranges.sort_by_key(|range| range.0.first);
    let (mut waiting, mut open, mut pieces) = (ranges.into_iter().peekable(), Vec::new(), Vec::new());
    for pair in cuts.windows(2) {
        open.extend(std::iter::from_fn(|| waiting.next_if(|range| range.0.first <= pair[0])));
        open.retain(|range| range.0.last >= pair[0]);
        if !open.is_empty() {
            pieces.push((
                Letters { first: pair[0], last: pair[1] - 1 },
                open.iter().map(|range| range.1).collect(),
            ));
        }
    }
    pieces
}
