//! A quick try for a model before the complete search: guess one word for each function's result,
//! and trace it back to its arguments.
//!
//! Where the forward languages are exact the guess cannot fail. Where it needs a variable at two
//! different words, the variable is pinned to one of them and the try starts again.

use automata::Lang;
use budget::Result;

use super::backward::{End, Leaf, search};
use super::forward::Forwarded;
use super::narrowing::{Narrowing, Tried};
use super::values::{split, trace};
use super::{Kind, Program, Relation};
use crate::tools::Tools;

const MAX_PINS: usize = 6;

impl Program {
    pub(super) fn dive(
        &self,
        tools: &mut Tools,
        own: &[Lang],
        forward: &[Lang],
    ) -> Result<Option<Vec<Lang>>> {
        if self.relations.iter().all(|relation| relation.kind == Kind::Concat) {
            return Ok(None);
        }
        let (mut own, mut forward) = (own.to_vec(), forward.to_vec());
        for _ in 0..=MAX_PINS {
            let mut state = Narrowing::new(self, &own, &forward, tools)?;
            state.diving = true;
            if let End::Accepted(languages) = search(&mut state, tools, |_, _| Ok(Leaf::Accept))? {
                return Ok(Some(languages));
            }
            let Some((node, word)) = state.disputed.filter(|&(node, word)| own[node] != word) else { break };
            own[node] = tools.languages.intersect(own[node], word, tools.budget)?;
            let Forwarded::Languages(pinned) = self.forward(tools, &own)? else { break };
            forward = pinned.languages;
        }
        Ok(None)
    }
}

impl Narrowing<'_> {
    /// Whether a dive guesses the result of this concatenation, rather than split it in every way.
    pub(super) fn guesses(&self, relation: &Relation) -> bool {
        let nodes = &self.program.nodes;
        self.diving && nodes[relation.result].uses > 0 && relation.args.iter().any(|&arg| nodes[arg].uses > 1)
    }

    /// `transducer` is `None` for a concatenation.
    pub(super) fn guess(
        &mut self,
        tools: &mut Tools,
        relation: &Relation,
        transducer: Option<u32>,
    ) -> Result<Tried> {
        let (result, budget) = (relation.result, tools.budget);
        let Some(output) =
            tools.languages.common_word(self.languages[result], self.forward[result], budget)?
        else {
            return Ok(Tried::NoneLeft);
        };
        let views = relation.args.iter().map(|&arg| self.view(tools, arg)).collect::<Result<Vec<Lang>>>()?;
        let words = match transducer {
            Some(index) => trace(tools, index, &output, &views)?,
            None => split(tools, &output, &views)?.into_iter().enumerate().collect(),
        };
        if words.is_empty() {
            // An argument has been narrowed since the forward pass.
            let narrowed =
                relation.args.iter().zip(views).find(|&(&arg, view)| {
                    self.program.nodes[arg].word.is_none() && view != self.forward[arg]
                });
            self.disputed = narrowed.map(|(&arg, view)| (arg, view));
            return Ok(Tried::NoneLeft);
        }
        let mut demands: Vec<_> =
            words.into_iter().map(|(position, word)| (relation.args[position], word)).collect();
        demands.retain(|demand| self.program.nodes[demand.0].word.is_none());
        // The longest word for a variable is likely the one that does the work.
        demands
            .sort_by(|left, right| (left.0, right.1.len(), &left.1).cmp(&(right.0, left.1.len(), &right.1)));
        demands.dedup();
        for group in demands.chunk_by(|left, right| left.0 == right.0) {
            let (node, word) = (group[0].0, tools.languages.word(&group[0].1));
            if group.len() > 1 {
                self.disputed = Some((node, word));
                return Ok(Tried::NoneLeft);
            }
            self.set(tools, node, word)?;
        }
        Ok(Tried::Taken)
    }
}
