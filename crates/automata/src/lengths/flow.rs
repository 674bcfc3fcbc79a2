//! A weighted automaton as a flow graph, whose connected flows are its Parikh image.
//!
//! Letters no longer matter here, so states are eliminated wherever that adds no edge, and each
//! edge keeps one word that it stands for.

use budget::{Budget, Result};
use rustc_hash::FxHashSet;

use super::Repeats;
use crate::weight::{COUNTS_TOO_LARGE, add_counts};
use crate::{Char, Counts, Nfa, Weights};

#[derive(Clone, Debug)]
pub struct FlowEdge {
    pub from: usize,
    pub to: usize,
    pub counts: Counts,
    word: Vec<Char>,
}

/// A run is a walk from [`FlowGraph::SOURCE`], which no edge enters, to [`FlowGraph::SINK`].
#[derive(Clone, Debug)]
pub struct FlowGraph {
    pub node_count: usize,
    pub edges: Vec<FlowEdge>,
}

/// A graph under elimination. The lists by node may name edges that are gone.
struct Shrinking {
    edges: Vec<Option<FlowEdge>>,
    entering: Vec<Vec<usize>>,
    leaving: Vec<Vec<usize>>,
    known: FxHashSet<(usize, usize, Counts)>,
}

impl Shrinking {
    fn add(&mut self, edge: FlowEdge) {
        let idle = edge.from == edge.to && edge.counts.is_empty();
        if !idle && self.known.insert((edge.from, edge.to, edge.counts.clone())) {
            self.entering[edge.to].push(self.edges.len());
            self.leaving[edge.from].push(self.edges.len());
            self.edges.push(Some(edge));
        }
    }

    fn eliminate(&mut self, node: usize, budget: &Budget) -> Result<bool> {
        let edges = &mut self.edges;
        self.entering[node].retain(|&edge| edges[edge].is_some());
        self.leaving[node].retain(|&edge| edges[edge].is_some());
        let (entering, leaving) = (&self.entering[node], &self.leaving[node]);
        budget.spend(1 + entering.len() + leaving.len())?;
        let grows = entering.len() * leaving.len() > entering.len() + leaving.len();
        if entering.is_empty() || grows || entering.iter().any(|edge| leaving.contains(edge)) {
            return Ok(false);
        }
        let firsts: Vec<FlowEdge> = entering.iter().filter_map(|&edge| edges[edge].take()).collect();
        let seconds: Vec<FlowEdge> = leaving.iter().filter_map(|&edge| edges[edge].take()).collect();
        for first in &firsts {
            for second in &seconds {
                let word = [&first.word[..], &second.word[..]].concat();
                budget.spend(8 + word.len() / 16)?;
                self.add(FlowEdge {
                    from: first.from,
                    to: second.to,
                    counts: add_counts(&first.counts, &second.counts).ok_or(COUNTS_TOO_LARGE)?,
                    word,
                });
            }
        }
        Ok(true)
    }
}

impl FlowGraph {
    pub const SOURCE: usize = 0;
    pub const SINK: usize = 1;

    pub fn new(nfa: &Nfa, weights: &Weights, budget: &Budget) -> Result<Self> {
        let nodes = nfa.state_count() + 2;
        let lists = vec![Vec::new(); nodes];
        let mut graph = Shrinking {
            edges: Vec::new(),
            entering: lists.clone(),
            leaving: lists,
            known: FxHashSet::default(),
        };
        graph.add(FlowEdge { from: Self::SOURCE, to: 2, counts: Counts::new(), word: Vec::new() });
        for state in nfa.states() {
            let mut steps: Vec<_> =
                nfa.edges(state).iter().map(|edge| (edge.to as usize + 2, edge.weight, edge.set)).collect();
            steps.sort_by_key(|step| !step.2.has_printable());
            steps.push((Self::SINK, nfa.exit(state), crate::CharSet::EMPTY));
            for (to, weight, set) in steps {
                for counts in weights.choices(weight)? {
                    budget.spend(8)?;
                    graph.add(FlowEdge {
                        from: state as usize + 2,
                        to,
                        counts: counts.clone(),
                        word: set.pick().into_iter().collect(),
                    });
                }
            }
        }
        let mut shrinking = true;
        while std::mem::take(&mut shrinking) {
            for node in (2..nodes).rev() {
                shrinking |= graph.eliminate(node, budget)?;
            }
        }
        let mut numbers = crate::Numbering::default();
        numbers.number(Self::SOURCE);
        numbers.number(Self::SINK);
        let mut renumber = |node| numbers.number(node) as usize;
        let edges = graph
            .edges
            .into_iter()
            .flatten()
            .map(|edge| FlowEdge { from: renumber(edge.from), to: renumber(edge.to), ..edge })
            .collect();
        Ok(Self { node_count: numbers.keys().len(), edges })
    }

    /// The parts of a balanced flow that the source does not reach, each as its nodes.
    pub fn islands(&self, flow: &[u128]) -> Vec<Vec<usize>> {
        let mut used = vec![Vec::new(); self.node_count];
        for (edge, _) in self.edges.iter().zip(flow).filter(|(_, amount)| **amount > 0) {
            used[edge.from].push(edge.to);
        }
        let mut seen = vec![false; self.node_count];
        let mut parts = Vec::new();
        for start in (0..self.node_count).filter(|&node| !used[node].is_empty()) {
            let (mut part, mut pending) = (Vec::new(), vec![start]);
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut seen[node], true) {
                    part.push(node);
                    pending.extend(&used[node]);
                }
            }
            parts.extend((start != Self::SOURCE && !part.is_empty()).then_some(part));
        }
        parts
    }

    /// A word whose run takes each edge as often as `flow` says. The flow is balanced and has no islands.
    pub fn word(&self, flow: &[u128]) -> Repeats {
        let mut left = flow.to_vec();
        let mut leaving = vec![Vec::new(); self.node_count];
        for (index, edge) in self.edges.iter().enumerate() {
            leaving[edge.from].push(index);
        }
        // Simple cycles are taken off the flow until a path is left.
        let mut cycles: Vec<(Vec<usize>, u128)> = Vec::new();
        let mut path = Vec::new();
        for start in 0..self.node_count {
            let (mut walk, mut node) = (Vec::<usize>::new(), start);
            while let Some(&edge) = leaving[node].iter().find(|&&edge| left[edge] > 0) {
                walk.push(edge);
                node = self.edges[edge].to;
                if let Some(back) = walk.iter().position(|&edge| self.edges[edge].from == node) {
                    let cycle = walk.split_off(back);
                    let times = cycle.iter().map(|&edge| left[edge]).min().unwrap_or(0);
                    cycle.iter().for_each(|&edge| left[edge] -= times);
                    cycles.push((cycle, times));
                }
            }
            walk.iter().for_each(|&edge| left[edge] -= 1);
            path.extend(walk);
        }
        let spell =
            |edges: &[usize]| edges.iter().flat_map(|&edge| &self.edges[edge].word).copied().collect();
        // Each cycle goes in at the first of its nodes that the walk meets; its last round is walked
        // edge by edge, so that other cycles can go in there.
        let mut pieces = Repeats::new();
        path.reverse();
        while let Some(edge) = path.pop() {
            pieces.push((spell(&[edge]), 1));
            let node = self.edges[edge].to;
            cycles.retain_mut(|(cycle, times)| {
                let Some(at) = cycle.iter().position(|&edge| self.edges[edge].from == node) else {
                    return true;
                };
                cycle.rotate_left(at);
                pieces.push((spell(cycle), *times - 1));
                path.extend(cycle.iter().rev());
                false
            });
        }
        pieces
    }
}
