//! The state of the backward pass: a language for each node, with a trail to undo its changes.
//!
//! Invariant: values in the present languages that satisfy the relations not yet eliminated extend to
//! a model of the program.

use automata::{Char, Lang};
use budget::Result;

use super::{Kind, NodeId, Program, Relation};
use crate::tools::Tools;

/// What came of trying the next choice of a step.
pub enum Tried {
    Taken,
    /// The choice left this node no value.
    Empty(NodeId),
    NoneLeft,
}

pub fn tried(has_value: bool, node: NodeId) -> Tried {
    if has_value { Tried::Taken } else { Tried::Empty(node) }
}

/// What a node holds at some time: its language or, for the cursor, a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Held {
    Language(Lang),
    Cursor(u32),
}

/// The languages so far, with what it takes to undo them.
pub(super) struct Narrowing<'a> {
    pub program: &'a Program,
    pub forward: &'a [Lang],
    /// One for each node, and one more that gathers the weights of constants.
    pub languages: Vec<Lang>,
    /// The state that the parts of the current concatenation have reached.
    pub cursor: u32,
    /// Words are guessed for the results of functions, so a failure proves nothing.
    pub diving: bool,
    /// A node that a dive needed at two different words, and the one to try.
    pub disputed: Option<(NodeId, Lang)>,
    /// Some choices were left out.
    pub partial: bool,
    trail: Vec<(NodeId, Held)>,
}

impl<'a> Narrowing<'a> {
    pub fn new(program: &'a Program, own: &[Lang], forward: &'a [Lang], tools: &mut Tools) -> Result<Self> {
        let mut languages = own.to_vec();
        for node in program.counted() {
            let counting = tools.languages.counting(node as u32);
            languages[node] = tools.languages.intersect(languages[node], counting, tools.budget)?;
        }
        languages.push(tools.languages.word(&[]));
        Ok(Self {
            program,
            forward,
            languages,
            cursor: 0,
            diving: false,
            disputed: None,
            partial: false,
            trail: Vec::new(),
        })
    }

    /// The extra node whose weight is that of the constants passed so far.
    pub fn constants_node(&self) -> NodeId {
        self.program.nodes.len()
    }

    pub fn cursor_node(&self) -> NodeId {
        self.program.nodes.len() + 1
    }

    fn held(&self, node: NodeId) -> Held {
        self.languages.get(node).map_or(Held::Cursor(self.cursor), |&lang| Held::Language(lang))
    }

    pub fn all_held(&self, nodes: &[NodeId]) -> Vec<Held> {
        nodes.iter().map(|&node| self.held(node)).collect()
    }

    fn put(&mut self, node: NodeId, held: Held) {
        match held {
            Held::Language(lang) => self.languages[node] = lang,
            Held::Cursor(state) => self.cursor = state,
        }
    }

    /// Replaces the node's language by a part of it; `false` if no value is left.
    pub fn set(&mut self, tools: &mut Tools, node: NodeId, lang: Lang) -> Result<bool> {
        if lang != self.languages[node] {
            self.touch(node);
            self.put(node, Held::Language(lang));
        }
        let is_defined = self.program.nodes.get(node).is_some_and(|node| node.definition.is_some());
        tools.languages.meets(lang, if is_defined { self.forward[node] } else { Lang::ALL }, tools.budget)
    }

    pub fn narrow(&mut self, tools: &mut Tools, node: NodeId, lang: Lang) -> Result<bool> {
        let narrowed = tools.languages.intersect(self.languages[node], lang, tools.budget)?;
        self.set(tools, node, narrowed)
    }

    /// Makes the current step count as a change of the node, so that a failure of it is not jumped over.
    pub fn touch(&mut self, node: NodeId) {
        self.trail.push((node, self.held(node)));
    }

    /// The node's language, less the words that its definition cannot give.
    pub fn view(&self, tools: &mut Tools, node: NodeId) -> Result<Lang> {
        if self.program.nodes[node].definition.is_none() {
            return Ok(self.program.language(tools, node, &self.languages));
        }
        tools.languages.intersect(self.languages[node], self.forward[node], tools.budget)
    }

    pub fn trail_length(&self) -> usize {
        self.trail.len()
    }

    /// Returns to an earlier length of the trail, and tells whether that changes one of the sorted `nodes`.
    pub fn undo(&mut self, length: usize, nodes: &[NodeId]) -> bool {
        debug_assert!(nodes.is_sorted());
        let mut changed = false;
        while self.trail.len() > length {
            let Some((node, held)) = self.trail.pop() else { break };
            changed |= nodes.binary_search(&node).is_ok();
            self.put(node, held);
        }
        changed
    }
}

pub fn word_of<'a>(program: &'a Program, relation: &Relation, slot: u32) -> &'a [Char] {
    program.nodes[relation.args[slot as usize + 1]].word.as_deref().unwrap_or(&[])
}

/// The unweighted language within which a subject's pre-image is built. That keeps a chain of
/// pre-images from multiplying, but would only add states at which to split a concatenation.
pub fn subject_bound(state: &Narrowing, subject: NodeId) -> Lang {
    let definition = state.program.nodes[subject].definition;
    if definition.is_some_and(|index| state.program.relations[index].kind == Kind::Concat) {
        Lang::ALL
    } else {
        state.forward[subject]
    }
}
