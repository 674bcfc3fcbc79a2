//! What the construction asks of a pattern: the steps that its threads can take at one place.

use std::hash::Hash;

use budget::{Budget, Stop};
use smallvec::SmallVec;

use crate::{CharSet, Regex, Regexes};

/// What a thread does to a group on its way to a step.
#[derive(Clone, Copy, Debug)]
pub enum Mark {
    /// `repeats` tells that a later round of a loop may undo the capture.
    Open {
        group: u32,
        repeats: bool,
    },
    Close(u32),
    Forget(u32),
}

#[derive(Clone)]
pub struct Step<T> {
    /// The index of the thread that takes the step.
    pub origin: usize,
    pub marks: SmallVec<[Mark; 2]>,
    /// The letters read and the thread that goes on; `None` accepts.
    pub read: Option<(CharSet, T)>,
}

/// A test of the text around a place. Anchors and word boundaries are made of these too.
#[derive(Clone, Copy)]
pub struct Look<T> {
    pub behind: bool,
    pub start: T,
}

/// Whether looks, given by their indices, hold at the current place.
pub type Guesses = [(usize, bool)];

pub enum Halt {
    Stopped(Stop),
    /// A thread met a look that has not been guessed.
    Undecided(usize),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub trait Machine {
    type Thread: Copy + Ord + Hash;

    fn start(&self) -> Self::Thread;

    fn looks(&self) -> &[Look<Self::Thread>];

    /// The steps of `threads` in the order of their priority. At most one accepts.
    fn steps(
        &mut self,
        threads: &[Self::Thread],
        guesses: &Guesses,
        budget: &Budget,
    ) -> Result<Vec<Step<Self::Thread>>, Halt>;
}

/// A regular expression, whose threads are its partial derivatives. It has no priorities.
pub struct Derivatives<'a> {
    pub regexes: &'a mut Regexes,
    pub pattern: Regex,
}

impl Machine for Derivatives<'_> {
    type Thread = Regex;

    fn start(&self) -> Regex {
        self.pattern
    }

    fn looks(&self) -> &[Look<Regex>] {
        &[]
    }

    fn steps(&mut self, threads: &[Regex], _: &Guesses, budget: &Budget) -> Result<Vec<Step<Regex>>, Halt> {
        let step = |read| Step { origin: 0, marks: SmallVec::new(), read };
        let mut steps = Vec::new();
        for &thread in threads {
            steps.extend(self.regexes.edges(thread, budget)?.iter().map(|&edge| step(Some(edge))));
        }
        if threads.iter().any(|&thread| self.regexes.nullable(thread)) {
            steps.push(step(None));
        }
        budget.spend(steps.len())?;
        Ok(steps)
    }
}
