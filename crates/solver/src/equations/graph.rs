//! The graph of systems, explored smallest first. Each system is expanded once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use automata::Numbering;
use budget::Result;

use super::simplify::Simplifier;
use super::system::{Rule, System};
use crate::tools::Tools;

/// A step counts as this many symbols, or the search could stay for ever among small hopeless systems.
const DEPTH_WEIGHT: usize = 2;

pub type Node = u32;

/// How a system was first reached.
struct Arrival {
    parent: Option<Node>,
    rules: Vec<Rule>,
    depth: usize,
}

#[derive(Default)]
pub struct Graph {
    systems: Numbering<System>,
    arrivals: Vec<Arrival>,
    /// Among equals, the newest comes first.
    open: BinaryHeap<(Reverse<usize>, Node)>,
    simplifier: Simplifier,
}

impl Graph {
    pub fn new(tools: &mut Tools, root: System) -> Result<Self> {
        let mut graph = Self::default();
        graph.add(tools, None, root, Vec::new())?;
        Ok(graph)
    }

    pub fn next(&mut self) -> Option<Node> {
        self.open.pop().map(|entry| entry.1)
    }

    pub fn system(&self, node: Node) -> &System {
        &self.systems[node]
    }

    pub fn is_root(&self, node: Node) -> bool {
        self.arrivals[node as usize].parent.is_none()
    }

    /// From `node` back to a root: each system, with the rules that led to it.
    pub fn ancestry(&self, node: Node) -> impl Iterator<Item = (&System, &[Rule])> {
        std::iter::successors(Some(node), |&node| self.arrivals[node as usize].parent)
            .map(|node| (&self.systems[node], &self.arrivals[node as usize].rules[..]))
    }

    pub fn expand(&mut self, tools: &mut Tools, node: Node) -> Result<()> {
        tools.budget.spend(16 * self.systems[node].equations.len())?;
        for case in self.systems[node].cases() {
            let mut system = self.systems[node].clone();
            case.nonempty_before.into_iter().for_each(|unknown| system.mark_nonempty(unknown));
            for mut system in system.substitute(tools, &case.rule)? {
                case.nonempty_after.into_iter().for_each(|unknown| system.mark_nonempty(unknown));
                self.add(tools, Some(node), system, vec![case.rule.clone()])?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        tools: &mut Tools,
        parent: Option<Node>,
        system: System,
        rules: Vec<Rule>,
    ) -> Result<()> {
        let depth = parent.map_or(0, |parent| self.arrivals[parent as usize].depth + 1);
        for (mut system, rules) in self.simplifier.settle(tools, system, rules)? {
            if system.equations.is_empty() && system.measures.is_empty() {
                system.serial = self.arrivals.len();
            }
            let weight = system.size() + DEPTH_WEIGHT * depth;
            tools.budget.spend(8 + system.size() / 8)?;
            if let (node, true) = self.systems.insert(system) {
                self.arrivals.push(Arrival { parent, rules, depth });
                self.open.push((Reverse(weight), node));
            }
        }
        Ok(())
    }
}
