//! Decides whether the outputs differ on some input, in polynomial time.
//!
//! The same rest of an input cannot close two different delays. So if a third delay at a state leads
//! to a difference, one of the first two does too, and no later: two for each state are enough. Two
//! letters for each edge are enough as well, since a place of the output depends on one letter at most.

use budget::{Budget, Result};
use smallvec::SmallVec;

use super::{Delay, Pair, Trail};
use crate::{Char, CharSet, State};

impl Pair<'_> {
    /// A shortest input on which the outputs differ; `None` if there is none.
    pub fn difference(&self, budget: &Budget) -> Result<Option<Vec<Char>>> {
        // A node without a delay has outputs that differ whatever follows.
        let mut nodes: Vec<(State, Option<Delay>)> = vec![(0, Some(Delay::default()))];
        let mut trail = Trail(vec![None]);
        let mut kept = vec![SmallVec::<[usize; 2]>::new(); self.edges.len()];
        kept[0].push(0);
        let mut next = 0;
        while let Some((state, delay)) = nodes.get(next).cloned() {
            if let Some(ending) = self.endings[state as usize]
                && !delay.as_ref().is_some_and(|delay| delay.is_closed_by(ending))
            {
                return Ok(Some(trail.forwards(next)));
            }
            for edge in &self.edges[state as usize] {
                let first = edge.input.pick();
                let second = first
                    .filter(|_| edge.copies())
                    .and_then(|first| (edge.input - CharSet::single(first)).pick());
                for letter in first.into_iter().chain(second) {
                    let kept = &mut kept[edge.to as usize];
                    if kept.len() == 2 {
                        break;
                    }
                    let reached = delay.as_ref().and_then(|delay| delay.after(edge.outputs, letter));
                    budget.spend(2 + reached.as_ref().map_or(0, |delay| delay.letters.len() / 4))?;
                    if kept.iter().all(|&node| nodes[node].1 != reached) {
                        kept.push(nodes.len());
                        nodes.push((edge.to, reached));
                        trail.0.push(Some((next, letter)));
                    }
                }
            }
            next += 1;
        }
        Ok(None)
    }
}
