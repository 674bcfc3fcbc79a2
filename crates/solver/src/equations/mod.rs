//! Word equations with exclusions, memberships and lengths, by Nielsen's transformations.
//!
//! Every system that has a solution has a successor with a smaller one. So when the graph of
//! successors is finite and holds no solvable system, there is no solution. On quadratic systems, where
//! no unknown occurs more than twice, the graph is always finite.
//!
//! Two graphs share the work. The plain one ignores the arithmetic until it reaches a solved system,
//! and then pumps the loops on the way to meet the lengths. The measured one tracks the lengths that
//! the arithmetic mentions, drops the systems that contradict it, and takes more care at each step.
//! What is left of the exclusions, and equations over flat languages, go to [`crate::powers`].

mod branch;
mod exclusions;
mod graph;
mod lengths;
mod narrow;
mod simplify;
mod solution;
mod system;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{self, Break, Continue};

use budget::Result;

use crate::flat::{Answer, Flat};
use crate::tools::Tools;
use graph::Graph;
use lengths::Lengths;
use simplify::Care;
use solution::Attempt;
use system::System;

/// The work that the plain graph gets before the measured one starts.
const HEAD_START: u64 = 5_000;
/// The sizes up to which exclusions are carried along, tried in turn.
const ROOMS: [usize; 5] = [8, 16, 32, 128, usize::MAX];
/// The search is given up when the evaluator has rejected this many candidates.
const MAX_REJECTIONS: usize = 8;
/// The least work for deciding one system over flat languages. It grows with the search and with the effort.
const FLAT_TURN: u64 = 20_000;

enum End {
    Answer(Answer),
    /// A candidate has failed, perhaps for an exclusion that was dropped.
    NeedsRoom,
    GivenUp,
}

/// `None` if the solutions found are not ones of the whole conjunction.
pub fn solve(tools: &mut Tools, flat: &Flat) -> Result<Option<Answer>> {
    for room in ROOMS {
        let mut search =
            Graphs { lengths: Lengths::new(flat), room, rejections: 0, plain_work: 0, measured_work: 0 };
        match search.run(tools)? {
            End::Answer(answer) => return Ok(Some(answer)),
            End::NeedsRoom => {}
            End::GivenUp => break,
        }
    }
    Ok(None)
}

struct Graphs<'a> {
    lengths: Lengths<'a>,
    room: usize,
    rejections: usize,
    plain_work: u64,
    measured_work: u64,
}

/// A graph, and whether running out of systems in it would still be a refutation.
struct Exploration {
    graph: Graph,
    is_conclusive: bool,
}

impl Graphs<'_> {
    fn run(&mut self, tools: &mut Tools) -> Result<End> {
        let (mut plain, mut measured) = (Some(self.begin(tools, Care::Quick)?), None);
        loop {
            let start = tools.budget.spent();
            if let Some(own) = plain.as_mut().filter(|_| self.plain_work < self.measured_work + HEAD_START) {
                match self.plain_step(tools, own)? {
                    Break(End::GivenUp) if self.lengths.flat.is_measured() => plain = None,
                    Break(end) => return Ok(end),
                    Continue(()) => {}
                }
                self.plain_work += tools.budget.spent() - start;
            } else {
                let own = match &mut measured {
                    Some(own) => own,
                    None => measured.insert(self.begin(tools, Care::Thorough)?),
                };
                if let Break(end) = self.measured_step(tools, own)? {
                    return Ok(end);
                }
                self.measured_work += tools.budget.spent() - start;
            }
        }
    }

    fn begin(&self, tools: &mut Tools, care: Care) -> Result<Exploration> {
        let root = System::new(self.lengths.flat, care == Care::Thorough);
        Ok(Exploration { graph: Graph::new(tools, root, care, self.room)?, is_conclusive: true })
    }

    fn plain_step(&mut self, tools: &mut Tools, own: &mut Exploration) -> Result<ControlFlow<End>> {
        let Some(node) = own.graph.next() else { return Ok(Break(own.exhausted())) };
        let system = own.graph.system(node);
        if !system.equations.is_empty() {
            own.graph.expand(tools, node)?;
            return Ok(Continue(()));
        }
        if self.lengths.flat.is_measured() {
            if !self.lengths.meets_exclusions(tools, system)? {
                return Ok(Continue(()));
            }
            // Other paths to this system give other lengths.
            own.is_conclusive = false;
        }
        let attempt = self.lengths.attempt(tools, &own.graph, node, None)?;
        Ok(self.judge(attempt, own))
    }

    fn measured_step(&mut self, tools: &mut Tools, own: &mut Exploration) -> Result<ControlFlow<End>> {
        let Some(node) = own.graph.next() else { return Ok(Break(own.exhausted())) };
        let (graph, budget) = (&own.graph, tools.budget);
        let system = graph.system(node);
        if system.equations.is_empty() {
            let attempt = self.lengths.attempt(tools, graph, node, None)?;
            return Ok(self.judge(attempt, own));
        }
        if !self.lengths.admits(tools, system, graph.is_root(node))? {
            return Ok(Continue(()));
        }
        for letter in system.filler_letters() {
            if let Attempt::Found(answer) = self.lengths.attempt(tools, graph, node, Some(letter))? {
                return Ok(Break(End::Answer(answer)));
            }
        }
        if self.lengths.is_flat(tools, system)? {
            let work = FLAT_TURN + self.measured_work + tools.effort / 16;
            match budget.turn(work, || self.lengths.attempt(tools, graph, node, None))? {
                Some(Attempt::Rejected) | None => {}
                Some(attempt) => return Ok(self.judge(attempt, own)),
            }
        }
        own.graph.expand(tools, node)?;
        Ok(Continue(()))
    }

    /// Takes the outcome for a system that is not expanded further.
    fn judge(&mut self, attempt: Attempt, own: &mut Exploration) -> ControlFlow<End> {
        match attempt {
            Attempt::Failed => Continue(()),
            Attempt::Found(answer) => Break(End::Answer(answer)),
            Attempt::Rejected if own.graph.has_dropped => Break(End::NeedsRoom),
            Attempt::Rejected => {
                own.is_conclusive = false;
                self.rejections += 1;
                if self.rejections < MAX_REJECTIONS { Continue(()) } else { Break(End::GivenUp) }
            }
        }
    }
}

impl Exploration {
    fn exhausted(&self) -> End {
        if self.is_conclusive { End::Answer(Answer::Unsat) } else { End::GivenUp }
    }
}
