//! A quick try for a model before the complete search: guess one word for each function's result,
//! and trace it back to its arguments.
//!
//! Where the forward languages are exact the guess cannot fail. Where it needs a variable at two
//! different words, the variable is pinned to one of them and the try starts again.

use automata::{Lang, Nfa};
use budget::Result;

use super::backward::{End, Leaf, Narrowing};
use super::choices::Outcome;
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
            if let End::Accepted(languages) = state.search(tools, |_, _| Ok(Leaf::Accept))? {
                return Ok(Some(languages));
            }
            let Some((node, word)) = state.disputed.filter(|&(node, word)| own[node] != word) else { break };
            own[node] = tools.languages.intersect(own[node], word, tools.budget)?;
            let Ok(pinned) = self.forward(tools, &own)? else { break };
            forward = pinned;
        }
        Ok(None)
    }
}

impl Narrowing<'_> {
    pub(super) fn guess(
        &mut self,
        tools: &mut Tools,
        relation: &Relation,
        transducer: u32,
    ) -> Result<Outcome> {
        let (result, budget) = (relation.result, tools.budget);
        let Some(output) =
            tools.languages.common_word(self.languages[result], self.forward[result], budget)?
        else {
            return Ok(Outcome::NoneLeft);
        };
        let views = relation.args.iter().map(|&arg| self.view(tools, arg)).collect::<Result<Vec<Lang>>>()?;
        let automata: Vec<&Nfa> = views.iter().map(|&view| &**tools.languages.nfa(view)).collect();
        let transducer = tools.functions.transducer(transducer);
        let Some(origin) = automata::origin(&transducer, automata[0], &automata[1..], &output, budget)?
        else {
            // An argument has been narrowed since the forward pass.
            let narrowed =
                relation.args.iter().zip(views).find(|&(&arg, view)| {
                    self.program.nodes[arg].word.is_none() && view != self.forward[arg]
                });
            self.disputed = narrowed.map(|(&arg, view)| (arg, view));
            return Ok(Outcome::NoneLeft);
        };
        let mut demands: Vec<_> = origin
            .inserted
            .into_iter()
            .map(|(slot, word)| (relation.args[slot as usize + 1], word))
            .collect();
        demands.retain(|demand| self.program.nodes[demand.0].word.is_none());
        demands.push((relation.args[0], origin.subject));
        // The longest word for a variable is likely the one that does the work.
        demands
            .sort_by(|left, right| (left.0, right.1.len(), &left.1).cmp(&(right.0, left.1.len(), &right.1)));
        demands.dedup();
        for group in demands.chunk_by(|left, right| left.0 == right.0) {
            let (node, word) = (group[0].0, tools.languages.word(&group[0].1));
            if group.len() > 1 {
                self.disputed = Some((node, word));
                return Ok(Outcome::NoneLeft);
            }
            self.set(tools, node, word)?;
        }
        Ok(Outcome::Taken)
    }
}
