//! Word equations with memberships and lengths, by Nielsen's transformations.
//!
//! Every system that has a solution has a successor with a smaller one. So when the graph of
//! successors is finite and holds no solved system, there is no solution. On quadratic systems, where
//! no unknown occurs more than twice, the graph is always finite.
//!
//! Two graphs share the work. The plain one ignores the arithmetic until it reaches a solved system,
//! and then pumps the loops on the way to meet the lengths. The measured one tracks the lengths that
//! the arithmetic mentions, and drops the systems that contradict it.

mod branch;
mod graph;
mod lengths;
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
use solution::Attempt;
use system::System;

/// The work that the plain graph gets before the measured one starts.
const HEAD_START: u64 = 5_000;

/// `None` if a solution of the equations is not one of the whole conjunction.
pub fn solve(tools: &mut Tools, flat: &Flat) -> Result<Option<Answer>> {
    let (budget, mut lengths) = (tools.budget, Lengths::new(flat));
    let mut plain = Some(Graph::new(tools, System::new(flat, false))?);
    let (mut measured, mut solvable) = (None, false);
    let mut credit = HEAD_START as i64;
    loop {
        let start = budget.spent();
        if let Some(graph) = plain.as_mut().filter(|_| credit > 0) {
            let Some(node) = graph.next() else {
                if !solvable {
                    return Ok(Some(Answer::Unsat));
                }
                plain = None;
                continue;
            };
            if !graph.system(node).equations.is_empty() {
                graph.expand(tools, node)?;
            } else if let Attempt::Final(answer) = lengths.attempt(tools, graph, node, None)? {
                return Ok(answer);
            } else {
                solvable = true;
            }
            credit -= (budget.spent() - start) as i64;
        } else {
            let graph = match &mut measured {
                Some(graph) => graph,
                None => measured.insert(Graph::new(tools, System::new(flat, true))?),
            };
            if let Break(answer) = measured_step(tools, graph, &mut lengths)? {
                return Ok(answer);
            }
            credit += (budget.spent() - start) as i64;
        }
    }
}

fn measured_step(
    tools: &mut Tools,
    graph: &mut Graph,
    lengths: &mut Lengths,
) -> Result<ControlFlow<Option<Answer>>> {
    let Some(node) = graph.next() else { return Ok(Break(Some(Answer::Unsat))) };
    let system = graph.system(node);
    if !system.equations.is_empty() && !lengths.admits(tools, system, graph.is_root(node))? {
        return Ok(Continue(()));
    }
    let letters =
        if system.equations.is_empty() { vec![None] } else { system.filler_letters().map(Some).collect() };
    for letter in letters {
        if let Attempt::Final(answer) = lengths.attempt(tools, graph, node, letter)? {
            return Ok(Break(answer));
        }
    }
    graph.expand(tools, node)?;
    Ok(Continue(()))
}
