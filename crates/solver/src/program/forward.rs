//! The forward pass: for each node, a language that holds every value that it can take.
//!
//! Each use of a variable and each insertion is treated as if it chose its own word. That is exact on
//! tree-shaped programs, refutes most safe sanitisers with no branching, and prunes the backward pass.

use automata::{Lang, Nfa, Recipe};
use budget::Result;

use super::{Kind, NodeId, Program, Relation, Role};
use crate::function::Function;
use crate::tools::Tools;

/// A larger language costs the later steps more than it prunes.
const SIZE_PER_EFFORT: u64 = 16;

pub struct Forward {
    pub languages: Vec<Lang>,
    /// The effort sufficed for all of them.
    pub is_whole: bool,
}

pub enum Forwarded {
    Languages(Forward),
    /// This node can have no value.
    Empty(NodeId),
}

impl Program {
    pub(super) fn forward(&self, tools: &mut Tools, own: &[Lang]) -> Result<Forwarded> {
        if let Some(empty) = own.iter().position(|&lang| lang == Lang::NONE) {
            return Ok(Forwarded::Empty(empty));
        }
        let (mut languages, budget) = (own.to_vec(), tools.budget);
        let (needed, end) = (self.constrained(own), budget.spent() + tools.effort / 2);
        for relation in self.relations.iter().rev().filter(|relation| relation.role == Role::Define) {
            // The backward pass splits a last concatenation faster than its image is built.
            if !needed[relation.result]
                || (relation.kind == Kind::Concat && self.nodes[relation.result].uses == 0)
            {
                continue;
            }
            let args: Vec<Lang> =
                relation.args.iter().map(|&arg| self.language(tools, arg, &languages)).collect();
            let mut lang =
                self.bounded_image(tools, relation, args.clone(), own, end.saturating_sub(budget.spent()))?;
            if lang.is_none() {
                let widened = args
                    .into_iter()
                    .map(|arg| tools.languages.widened(arg, budget))
                    .collect::<Result<_>>()?;
                lang = self.bounded_image(
                    tools,
                    relation,
                    widened,
                    own,
                    (end + tools.effort / 16).saturating_sub(budget.spent()),
                )?;
            }
            match lang {
                Some(Lang::NONE) => return Ok(Forwarded::Empty(relation.result)),
                Some(lang) => languages[relation.result] = lang,
                None => {}
            }
        }
        Ok(Forwarded::Languages(Forward { languages, is_whole: budget.spent() < end }))
    }

    /// `None` if the language takes more than `work`, or is too large to be of use.
    fn bounded_image(
        &self,
        tools: &mut Tools,
        relation: &Relation,
        args: Vec<Lang>,
        own: &[Lang],
        work: u64,
    ) -> Result<Option<Lang>> {
        let budget = tools.budget;
        let lang = budget.turn(work, || {
            let image = self.image_of(tools, relation.kind, args)?;
            tools.languages.intersect(image, own[relation.result], budget)
        })?;
        Ok(lang.filter(|&lang| {
            lang == Lang::NONE || tools.languages.nfa(lang).size() as u64 <= tools.effort / SIZE_PER_EFFORT
        }))
    }

    /// For each node, whether any constraint can reach it.
    fn constrained(&self, own: &[Lang]) -> Vec<bool> {
        let mut reached: Vec<bool> = self
            .nodes
            .iter()
            .zip(own)
            .map(|(node, &own)| own != Lang::ALL || node.length.is_some())
            .collect();
        for relation in &self.relations {
            reached[relation.result] |= relation.role != Role::Define;
            if reached[relation.result] {
                relation.args.iter().for_each(|&arg| reached[arg] = true);
            }
        }
        reached
    }

    /// The relation's results for arguments in `languages`.
    pub(super) fn image(&self, tools: &mut Tools, relation: &Relation, languages: &[Lang]) -> Result<Lang> {
        let args: Vec<Lang> = relation.args.iter().map(|&arg| self.language(tools, arg, languages)).collect();
        self.image_of(tools, relation.kind, args)
    }

    pub(super) fn image_of(&self, tools: &mut Tools, kind: Kind, args: Vec<Lang>) -> Result<Lang> {
        let budget = tools.budget;
        match kind {
            Kind::Concat => tools.languages.concat(&args, budget),
            Kind::Apply(Function::Reverse) => tools.languages.reversed(args[0], budget),
            Kind::Apply(Function::Transducer(index)) => {
                let transducer = tools.functions.transducer(index);
                tools.languages.cached(Recipe::Image(index, args.clone()), budget, |languages| {
                    let automata: Vec<&Nfa> = args.iter().map(|&arg| &**languages.nfa(arg)).collect();
                    automata::image(&transducer, automata[0], &automata[1..], budget)
                })
            }
        }
    }

    /// The node's entry in `languages`, which does not cover constants.
    pub(super) fn language(&self, tools: &mut Tools, node: NodeId, languages: &[Lang]) -> Lang {
        self.nodes[node].word.as_ref().map_or(languages[node], |word| tools.languages.word(word))
    }
}
