//! The backward pass: a depth-first search that eliminates the relations one by one.
//!
//! A failure is a set of nodes whose present languages admit no solution from some step on. A step
//! that narrowed none of them is jumped over, and a step that has run out of choices remembers the set.
//!
//! Take `x = y·z` with `x` in `ab|cd`, then `u = v·w`, then `y = f(s)`, where `f` never writes an `a`.
//! The first step chooses the state at which `y` ends, say that after `a`. The steps for `u` choose
//! theirs. The pre-image of `a` leaves `s` no word, so that step fails for the set `{y}`. No step for
//! `u` narrowed `y`, so their other choices are not tried: the search goes straight back to the first.

use automata::Lang;
use budget::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{Choices, Step};
use super::narrowing::{Held, Narrowing, Tried};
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

/// Some nodes, and what they held each time that they were the cause of a failure.
type Failures = (Vec<NodeId>, FxHashSet<Vec<Held>>);

/// A step that has taken a choice.
struct Frame {
    choices: Choices,
    trail_length: usize,
    /// The nodes that its choices have failed for so far. Sorted.
    blamed: Vec<NodeId>,
}

struct Backward<'a, 'p> {
    state: &'a mut Narrowing<'p>,
    steps: Vec<Step>,
    frames: Vec<Frame>,
    /// For each node, the position of the first step that may narrow it.
    first_changed_by: Vec<usize>,
    /// By the position of the step.
    known_failures: FxHashMap<usize, Vec<Failures>>,
    /// The relations whose steps have run out of choices.
    exhausted: Vec<usize>,
}

pub(super) fn search(
    state: &mut Narrowing,
    tools: &mut Tools,
    mut judge: impl FnMut(&mut Tools, &[Lang]) -> Result<Leaf>,
) -> Result<End> {
    let steps = Step::all(state);
    let mut first_changed_by = vec![usize::MAX; state.cursor_node() + 1];
    for (position, step) in steps.iter().enumerate().rev() {
        step.writes(state).into_iter().for_each(|node| first_changed_by[node] = position);
    }
    let (frames, known_failures, exhausted) = Default::default();
    let mut search = Backward { state, steps, frames, first_changed_by, known_failures, exhausted };
    loop {
        let mut failure = search.known_failure(tools)?;
        if failure.is_none() {
            match search.steps.get(search.frames.len()) {
                Some(step) => search.frames.push(Frame {
                    choices: step.choices(search.state, tools)?,
                    trail_length: search.state.trail_length(),
                    blamed: Vec::new(),
                }),
                None => match judge(tools, &search.state.languages)? {
                    Leaf::Accept => return Ok(End::Accepted(std::mem::take(&mut search.state.languages))),
                    Leaf::Stop => return Ok(End::Cut),
                    Leaf::Reject => failure = Some(search.state.program.length_carriers()),
                },
            }
        }
        if let Some(end) = search.choose(tools, failure)? {
            return Ok(end);
        }
    }
}

impl Backward<'_, '_> {
    /// Nodes that hold now what they held when the next step failed for them.
    fn known_failure(&self, tools: &Tools) -> Result<Option<Vec<NodeId>>> {
        let known = self.known_failures.get(&self.frames.len()).map_or(&[][..], Vec::as_slice);
        tools.budget.spend(4 + known.iter().map(|(nodes, _)| nodes.len()).sum::<usize>())?;
        let again = known.iter().find(|(nodes, seen)| seen.contains(&self.state.all_held(nodes)));
        Ok(again.map(|(nodes, _)| nodes.clone()))
    }

    /// Takes the next choice of the latest step that can mend `failure`. Returns the end if none can.
    fn choose(&mut self, tools: &mut Tools, mut failure: Option<Vec<NodeId>>) -> Result<Option<End>> {
        while let Some(position) = self.frames.len().checked_sub(1) {
            let frame = &mut self.frames[position];
            if let Some(nodes) = &failure {
                let has_narrowed_one = self.state.undo(frame.trail_length, nodes);
                if !has_narrowed_one {
                    self.frames.pop();
                    continue;
                }
                frame.blamed.extend(nodes);
                frame.blamed.sort_unstable();
                frame.blamed.dedup();
            }
            tools.choices += 1;
            failure = match frame.choices.take_next(
                &self.steps[position],
                self.state,
                tools,
                failure.as_deref(),
            )? {
                Tried::Taken => return Ok(None),
                Tried::Empty(node) => Some(vec![node]),
                Tried::NoneLeft if self.state.disputed.is_some() => return Ok(Some(End::Cut)),
                Tried::NoneLeft => Some(self.leave_exhausted_step()),
            };
        }
        if self.state.partial {
            return Ok(Some(End::Cut));
        }
        Ok(Some(End::Exhausted(self.state.program.core(Vec::new(), &self.exhausted))))
    }

    /// Remembers and returns the failure of the last step: of the nodes that it read or that its choices
    /// failed for, those that an earlier step may have narrowed.
    fn leave_exhausted_step(&mut self) -> Vec<NodeId> {
        let Frame { trail_length, blamed: mut nodes, .. } = self.frames.pop().expect("a step has been tried");
        let position = self.frames.len();
        self.state.undo(trail_length, &[]);
        nodes.retain(|&node| node != self.state.cursor_node());
        nodes.extend(self.steps[position].reads(self.state));
        nodes.retain(|&node| self.first_changed_by[node] < position);
        nodes.sort_unstable();
        nodes.dedup();
        let (known, held) = (self.known_failures.entry(position).or_default(), self.state.all_held(&nodes));
        match known.iter_mut().find(|(others, _)| *others == nodes) {
            Some((_, seen)) => _ = seen.insert(held),
            None => known.push((nodes.clone(), FxHashSet::from_iter([held]))),
        }
        self.exhausted.push(self.steps[position].relation);
        nodes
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
        search(&mut Narrowing::new(self, own, forward, tools)?, tools, judge)
    }
}
