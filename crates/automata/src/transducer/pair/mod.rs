//! Two functional transducers on one input: where do their outputs differ, and where do they agree?
//!
//! Both questions walk the product of the two and keep the [`Delay`] between the outputs. Inputs on
//! which either has no run are left out.

mod agree;
mod balance;
mod delay;
mod differ;

use budget::{Budget, Result, Stop};

pub use agree::Agreement;
use delay::Delay;

use super::{Output, Transducer};
use crate::{Char, CharSet, Numbering, State};

const EDGE_LIMIT: usize = 1 << 22;

type Outputs<'a> = [&'a [Output]; 2];

#[derive(Clone, Copy)]
struct Edge<'a> {
    input: CharSet,
    outputs: Outputs<'a>,
    to: State,
}

impl Edge<'_> {
    /// Whether what is written depends on the letter that is read.
    fn copies(&self) -> bool {
        self.outputs.iter().copied().flatten().any(|output| matches!(output, Output::Input(_)))
    }
}

/// The product. Every edge leads to a state from which the input can end.
pub struct Pair<'a> {
    edges: Vec<Vec<Edge<'a>>>,
    endings: Vec<Option<Outputs<'a>>>,
}

impl<'a> Pair<'a> {
    /// Neither may write `Output::Insert`.
    pub fn new(left: &'a Transducer, right: &'a Transducer, budget: &Budget) -> Result<Self> {
        let (mut states, mut pair) = (Numbering::default(), Self { edges: Vec::new(), endings: Vec::new() });
        states.number((0, 0));
        let mut size = 0;
        while let Some(&(one, other)) = states.keys().get(pair.edges.len()) {
            let mut edges = Vec::new();
            for first in left.moves(one) {
                budget.spend(1 + right.moves(other).len() / 8)?;
                for second in right.moves(other).iter().filter(|second| second.input.meets(first.input)) {
                    edges.push(Edge {
                        input: first.input & second.input,
                        outputs: [left.output(first), right.output(second)],
                        to: states.number((first.to, second.to)),
                    });
                }
            }
            size += edges.len();
            if size > EDGE_LIMIT {
                return Err(Stop::TooLarge("two chains of replacements have too large a product"));
            }
            budget.spend(2 * edges.len())?;
            pair.edges.push(edges);
            pair.endings.push(left.ending(one).zip(right.ending(other)).map(Outputs::from));
        }
        pair.trim();
        Ok(pair)
    }

    fn trim(&mut self) {
        let sources = self.sources();
        let mut live: Vec<bool> = self.endings.iter().map(Option::is_some).collect();
        let mut pending: Vec<usize> = (0..live.len()).filter(|&state| live[state]).collect();
        while let Some(state) = pending.pop() {
            let found = sources[state].iter().map(|edge| edge.to as usize);
            pending.extend(found.filter(|&source| !std::mem::replace(&mut live[source], true)));
        }
        for edges in &mut self.edges {
            edges.retain(|edge| live[edge.to as usize]);
        }
    }

    /// For each state the edges into it, turned round.
    fn sources(&self) -> Vec<Vec<Edge<'a>>> {
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (edges, from) in self.edges.iter().zip(0..) {
            for edge in edges {
                sources[edge.to as usize].push(Edge { to: from, ..*edge });
            }
        }
        sources
    }
}

/// The tree of a breadth-first search: for each node its parent and the letter between them.
#[derive(Default)]
struct Trail(Vec<Option<(usize, Char)>>);

impl Trail {
    /// The letters from `node` back to its root.
    fn backwards(&self, node: usize) -> Vec<Char> {
        std::iter::successors(self.0[node], |&(parent, _)| self.0[parent]).map(|link| link.1).collect()
    }

    fn forwards(&self, node: usize) -> Vec<Char> {
        self.backwards(node).into_iter().rev().collect()
    }
}
