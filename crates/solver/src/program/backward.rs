//! The backward pass: a depth-first search that eliminates the relations one by one.
//!
//! A failure is a set of nodes whose present languages admit no solution from some step on. A step
//! that narrowed none of them is jumped over, and a step that has run out of choices remembers the set.

use automata::Lang;
use budget::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{Choices, Outcome, Step};
use super::{NodeId, Program};
use crate::tools::Tools;

/// The caller's verdict on the languages of the inputs, once every relation is eliminated.
pub enum Leaf {
    Accept,
    /// Their lengths do not fit.
    Reject,
    Stop,
}

pub enum End {
    Accepted(Vec<Lang>),
    /// Every leaf was rejected, but for those whose lengths a rejected one has too. With no leaf at
    /// all, these facts contradict each other.
    Exhausted(Vec<usize>),
    /// Some leaves were not offered.
    Cut,
}

/// What a node holds at some time: its language or, for the cursor, a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Held {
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

/// Some nodes, and what they held each time that they were the cause of a failure.
type Failures = (Vec<NodeId>, FxHashSet<Vec<Held>>);

struct Frame {
    choices: Choices,
    trail_length: usize,
    failure: Vec<NodeId>,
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

    pub fn spill(&self) -> NodeId {
        self.program.nodes.len()
    }

    pub fn cursor_node(&self) -> NodeId {
        self.program.nodes.len() + 1
    }

    fn held(&self, node: NodeId) -> Held {
        self.languages.get(node).map_or(Held::Cursor(self.cursor), |&lang| Held::Language(lang))
    }

    fn all_held(&self, nodes: &[NodeId]) -> Vec<Held> {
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

    /// Returns to an earlier length of the trail, and tells whether that changes one of `nodes`.
    fn undo(&mut self, length: usize, nodes: &[NodeId]) -> bool {
        let mut changed = false;
        while self.trail.len() > length {
            let Some((node, held)) = self.trail.pop() else { break };
            changed |= nodes.binary_search(&node).is_ok();
            self.put(node, held);
        }
        changed
    }

    pub fn search(
        &mut self,
        tools: &mut Tools,
        mut judge: impl FnMut(&mut Tools, &[Lang]) -> Result<Leaf>,
    ) -> Result<End> {
        let steps = Step::all(self);
        let mut first_changed_by = vec![usize::MAX; self.cursor_node() + 1];
        for (position, step) in steps.iter().enumerate().rev() {
            step.writes(self).into_iter().for_each(|node| first_changed_by[node] = position);
        }
        let mut known_failures: FxHashMap<usize, Vec<Failures>> = FxHashMap::default();
        let (mut frames, mut involved) = (Vec::<Frame>::new(), Vec::new());
        loop {
            let position = frames.len();
            let known = known_failures.get(&position).map_or(&[][..], Vec::as_slice);
            tools.budget.spend(4 + known.iter().map(|failures| failures.0.len()).sum::<usize>())?;
            let mut failure = known
                .iter()
                .find(|(nodes, seen)| seen.contains(&self.all_held(nodes)))
                .map(|failures| failures.0.clone());
            match steps.get(position) {
                _ if failure.is_some() => {}
                Some(step) => frames.push(Frame {
                    choices: step.choices(self, tools)?,
                    trail_length: self.trail.len(),
                    failure: Vec::new(),
                }),
                None => match judge(tools, &self.languages)? {
                    Leaf::Accept => return Ok(End::Accepted(std::mem::take(&mut self.languages))),
                    Leaf::Stop => return Ok(End::Cut),
                    Leaf::Reject => failure = Some(self.program.length_carriers()),
                },
            }
            // Backs up to a step that has another choice, and takes it.
            loop {
                let Some(position) = frames.len().checked_sub(1) else {
                    return Ok(if self.partial {
                        End::Cut
                    } else {
                        End::Exhausted(self.program.core(Vec::new(), &involved))
                    });
                };
                let (frame, step) = (&mut frames[position], &steps[position]);
                let cause = failure.take();
                if let Some(cause) = &cause {
                    if !self.undo(frame.trail_length, cause) {
                        frames.pop();
                        failure = Some(cause.clone());
                        continue;
                    }
                    frame.failure.extend(cause);
                    frame.failure.sort_unstable();
                    frame.failure.dedup();
                }
                tools.choices += 1;
                match frame.choices.take_next(step, self, tools, cause.as_deref())? {
                    Outcome::Taken => break,
                    Outcome::Empty(node) => failure = Some(vec![node]),
                    Outcome::NoneLeft if self.disputed.is_some() => return Ok(End::Cut),
                    Outcome::NoneLeft => {
                        self.undo(frame.trail_length, &[]);
                        let mut nodes = std::mem::take(&mut frame.failure);
                        nodes.retain(|&node| node != self.cursor_node());
                        nodes.extend(step.reads(self));
                        nodes.retain(|&node| first_changed_by[node] < position);
                        nodes.sort_unstable();
                        nodes.dedup();
                        let known = known_failures.entry(position).or_default();
                        let index =
                            known.iter().position(|failures| failures.0 == nodes).unwrap_or(known.len());
                        known.extend((index == known.len()).then(|| (nodes.clone(), FxHashSet::default())));
                        known[index].1.insert(self.all_held(&nodes));
                        involved.push(step.relation);
                        frames.pop();
                        failure = Some(nodes);
                    }
                }
            }
        }
    }
}

impl Program {
    pub(super) fn search(
        &self,
        tools: &mut Tools,
        own: &[Lang],
        forward: &[Lang],
        judge: impl FnMut(&mut Tools, &[Lang]) -> Result<Leaf>,
    ) -> Result<End> {
        Narrowing::new(self, own, forward, tools)?.search(tools, judge)
    }
}
