//! The paper's procedure: a conjunction as a straight-line program, solved by eliminating its
//! definitions last to first.
//!
//! Beyond the paper, a second definition is *folded* into its result's language once nothing else
//! uses its arguments. Where neither step applies the fold is only an over-approximation, and the
//! program is not [exact](Program::is_exact): it may still refute the facts, but not satisfy them.

mod backward;
mod build;
mod choices;
mod composed;
mod dive;
mod effects;
mod forward;
mod lengths;
mod narrowing;
#[cfg(test)]
mod tests;
mod values;

use std::sync::Arc;

use automata::{Char, Lang, Regex};
use budget::Result;
use terms::Term;

use crate::function::Function;
use crate::text::Texts;
use crate::tools::Tools;

pub use backward::{End, Leaf};
pub use build::Measure;
use forward::Forwarded;
pub use lengths::{Flows, Spelled, Spelling, natural};
pub use values::{apply, split};

/// The share of the effort that the search gets while an earlier step is unfinished.
const EARLY_SEARCH_SHARE: u64 = 8;

/// An index into [`Program::nodes`].
type NodeId = usize;

#[derive(Clone, Default)]
struct Node {
    memberships: Vec<Regex>,
    /// Set for a constant part or replacement, which is never narrowed.
    word: Option<Arc<[Char]>>,
    /// The indices of the facts behind the memberships and the merges.
    reasons: Vec<usize>,
    /// The term that the length must equal.
    length: Option<Term>,
    /// The relation that is eliminated last among those with this result, if the node's value comes from it.
    definition: Option<usize>,
    /// The node is an argument of an exact fold, and gets its value from the fold's result.
    folded: bool,
    /// How often the node is an argument.
    uses: usize,
    is_result: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Concat,
    Apply(Function),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Define,
    Fold,
    Approximate,
}

#[derive(Clone)]
struct Relation {
    result: NodeId,
    kind: Kind,
    args: Vec<NodeId>,
    role: Role,
    reasons: Vec<usize>,
}

pub struct Program {
    nodes: Vec<Node>,
    /// In the order of elimination.
    relations: Vec<Relation>,
    variables: Vec<(Term, NodeId)>,
    exact: bool,
}

pub enum Solution {
    /// They satisfy the facts if the program is exact.
    Values(Texts),
    /// The indices of some facts that contradict each other.
    Conflict(Vec<usize>),
    /// The effort did not suffice.
    Unfinished,
}

impl Program {
    /// Whether the program says all that the facts say.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// Decides a program that has no lengths.
    pub fn solve(&self, tools: &mut Tools) -> Result<Solution> {
        let own = self.own_languages(tools)?;
        if self.has_exponential_results() && !own.contains(&Lang::NONE) {
            let end = tools.budget.turn(tools.effort / 4, || self.compose_effects(tools, &own))?;
            if let Some(end) = end.flatten() {
                return self.solution(tools, end);
            }
        }
        let forward = match self.forward(tools, &own)? {
            Forwarded::Languages(forward) => forward,
            Forwarded::Empty(empty) => return Ok(Solution::Conflict(self.core(vec![empty], &[]))),
        };
        let budget = tools.budget;
        let (mut is_prepared, forward) = (forward.is_whole, forward.languages);
        let mut end = None;
        if is_prepared && !tools.failed_dives.contains(&forward) {
            match budget.turn(tools.effort / 4, || self.dive(tools, &own, &forward))? {
                Some(Some(languages)) => end = Some(End::Accepted(languages)),
                Some(None) => _ = tools.failed_dives.insert(forward.clone()),
                None => is_prepared = false,
            }
        }
        if end.is_none() {
            // The search may be far larger than the steps before it: better to finish those next turn.
            let work = if is_prepared { tools.effort } else { tools.effort / EARLY_SEARCH_SHARE };
            end = budget.turn(work, || self.search(tools, &own, &forward, |_, _| Ok(Leaf::Accept)))?;
        }
        self.solution(tools, end.unwrap_or(End::Cut))
    }

    fn solution(&self, tools: &mut Tools, end: End) -> Result<Solution> {
        Ok(match end {
            End::Accepted(languages) => {
                Solution::Values(self.values(tools, &languages, &Spelling::default())?)
            }
            End::Exhausted(core) => Solution::Conflict(core),
            End::Cut => Solution::Unfinished,
        })
    }

    /// Offers `judge` each way to reduce the program to languages for its inputs.
    pub fn enumerate(
        &self,
        tools: &mut Tools,
        judge: impl FnMut(&mut Tools, &[Lang]) -> Result<Leaf>,
    ) -> Result<End> {
        let own = self.own_languages(tools)?;
        match self.forward(tools, &own)? {
            Forwarded::Languages(forward) => self.search(tools, &own, &forward.languages, judge),
            Forwarded::Empty(empty) => Ok(End::Exhausted(self.core(vec![empty], &[]))),
        }
    }

    fn own_languages(&self, tools: &mut Tools) -> Result<Vec<Lang>> {
        let own = |node: &Node| {
            let regex = tools.regexes().inter(&node.memberships);
            match tools.regexes().as_word(regex) {
                Some(word) => Ok(tools.languages.word(&word)),
                None => tools.languages.regex(regex, tools.budget),
            }
        };
        self.nodes.iter().map(own).collect()
    }

    /// A node whose value is chosen, and not computed from others.
    fn is_input(&self, node: NodeId) -> bool {
        let node = &self.nodes[node];
        node.definition.is_none() && !node.folded && node.word.is_none()
    }

    /// The facts behind `relations`, and behind the forward languages of `nodes`.
    fn core(&self, mut nodes: Vec<NodeId>, relations: &[usize]) -> Vec<usize> {
        let mut facts = Vec::new();
        let mut include = |relation: usize, nodes: &mut Vec<NodeId>| {
            let relation = &self.relations[relation];
            facts.extend(&relation.reasons);
            nodes.extend(relation.args.iter().chain([&relation.result]));
        };
        relations.iter().for_each(|&relation| include(relation, &mut nodes));
        let mut seen = vec![false; self.nodes.len()];
        while let Some(node) = nodes.pop() {
            if !std::mem::replace(&mut seen[node], true)
                && let Some(definition) = self.nodes[node].definition
            {
                include(definition, &mut nodes);
            }
        }
        facts.extend(
            self.nodes.iter().zip(seen).filter(|(_, seen)| *seen).flat_map(|(node, _)| &node.reasons),
        );
        facts.sort_unstable();
        facts.dedup();
        facts
    }
}
