//! The graph of systems, explored smallest first. Each system is expanded once.
//!
//! Invariant: each solution of an expanded system comes, through the rules of an edge, from a smaller
//! solution of a system in the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use automata::Numbering;
use budget::Result;

use super::branch::Case;
use super::simplify::{Care, Simplifier};
use super::system::{Rule, System};
use crate::tools::Tools;

/// A step counts as this many symbols, or the search could stay for ever among small hopeless systems.
const DEPTH_WEIGHT: usize = 2;
/// When two splits are compared, a system counts as this many symbols more than it has.
const SYSTEM_WEIGHT: usize = 8;

pub type Node = u32;
/// A simplified system, with the rules that led to it.
type Successor = (System, Vec<Rule>);

/// How a system was first reached.
struct Arrival {
    parent: Option<Node>,
    rules: Vec<Rule>,
    depth: usize,
}

pub struct Graph {
    systems: Numbering<System>,
    arrivals: Vec<Arrival>,
    /// Among equals, the newest comes first.
    open: BinaryHeap<(Reverse<usize>, Node)>,
    simplifier: Simplifier,
    /// An exclusion with more symbols is dropped, so that a loop of the equations stays a loop.
    room: usize,
    pub has_dropped: bool,
}

impl Graph {
    pub fn new(tools: &mut Tools, root: System, care: Care, room: usize) -> Result<Self> {
        let mut graph = Self {
            systems: Numbering::default(),
            arrivals: Vec::new(),
            open: BinaryHeap::new(),
            simplifier: Simplifier::new(care),
            room,
            has_dropped: false,
        };
        let roots = graph.simplifier.settle(tools, root, Vec::new())?;
        graph.add(tools, None, roots)?;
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

    /// A thorough graph tries both ends of the equation, and keeps the split that leaves less to do.
    pub fn expand(&mut self, tools: &mut Tools, node: Node) -> Result<()> {
        tools.budget.spend(16 * self.systems[node].equations.len())?;
        let [likely, other] = self.systems[node].splits();
        let mut successors = self.successors(tools, node, likely)?;
        if self.simplifier.care == Care::Thorough && !other.is_empty() && !successors.is_empty() {
            let rivals = self.successors(tools, node, other)?;
            if self.work_left(&rivals) < self.work_left(&successors) {
                successors = rivals;
            }
        }
        self.add(tools, Some(node), successors)
    }

    fn successors(&mut self, tools: &mut Tools, node: Node, cases: Vec<Case>) -> Result<Vec<Successor>> {
        let mut successors = Vec::new();
        for case in cases {
            let mut system = self.systems[node].clone();
            if let Some(unknown) = case.nonempty_before {
                system.mark_nonempty(unknown);
            }
            for mut system in system.substitute(tools, &case.rule)? {
                if let Some(unknown) = case.nonempty_after {
                    system.mark_nonempty(unknown);
                }
                successors.extend(self.simplifier.settle(tools, system, vec![case.rule.clone()])?);
            }
        }
        Ok(successors)
    }

    fn work_left(&self, successors: &[Successor]) -> usize {
        let new = successors.iter().filter(|(system, _)| self.systems.find(system).is_none());
        new.map(|(system, _)| SYSTEM_WEIGHT + system.size()).sum()
    }

    fn add(&mut self, tools: &mut Tools, parent: Option<Node>, successors: Vec<Successor>) -> Result<()> {
        let depth = parent.map_or(0, |parent| self.arrivals[parent as usize].depth + 1);
        for (mut system, rules) in successors {
            debug_assert!(system.unsettled.is_empty() && system.equations.iter().all(|it| it[0] <= it[1]));
            if !system.equations.is_empty() {
                let before = system.exclusions.len();
                system.exclusions.retain(|exclusion| exclusion.size() <= self.room);
                self.has_dropped |= system.exclusions.len() < before;
            } else if system.measures.is_empty() {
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
