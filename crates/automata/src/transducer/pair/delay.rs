//! The part of one output that the other has not matched yet.

use smallvec::SmallVec;

use super::Outputs;
use crate::{Char, Output};

/// One of the two sides is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Delay {
    pub letters: SmallVec<[Char; 6]>,
    /// Whether the letters are the right output's. False if there are none.
    pub right_leads: bool,
}

fn written(outputs: &[Output], letter: Char) -> impl DoubleEndedIterator<Item = Char> {
    outputs.iter().map(move |&output| match output {
        Output::Input(offset) => letter.wrapping_add_signed(offset),
        Output::Char(constant) => constant,
        Output::Insert(_) => unreachable!("replacements are bound before transducers are compared"),
    })
}

impl Delay {
    /// The delay after both have written on reading `letter`; `None` if they now differ for good.
    pub fn after(&self, outputs: Outputs, letter: Char) -> Option<Self> {
        self.extended(outputs.map(|side| written(side, letter)))
    }

    /// The same for a walk from the end of the input, whose delays are reversed.
    pub fn before(&self, outputs: Outputs, letter: Char) -> Option<Self> {
        self.extended(outputs.map(|side| written(side, letter).rev()))
    }

    fn extended(&self, [left, right]: [impl Iterator<Item = Char>; 2]) -> Option<Self> {
        let (ahead, mut behind) = if self.right_leads { (right, left) } else { (left, right) };
        let mut ahead = self.letters.iter().copied().chain(ahead);
        loop {
            return Some(match (ahead.next(), behind.next()) {
                (Some(one), Some(other)) if one == other => continue,
                (Some(_), Some(_)) => return None,
                (None, None) => Self::default(),
                (Some(first), None) => Self {
                    letters: [first].into_iter().chain(ahead).collect(),
                    right_leads: self.right_leads,
                },
                (None, Some(first)) => Self {
                    letters: [first].into_iter().chain(behind).collect(),
                    right_leads: !self.right_leads,
                },
            });
        }
    }

    /// Whether the outputs are equal once both have written `ending`.
    pub fn is_closed_by(&self, ending: Outputs) -> bool {
        self.after(ending, 0).is_some_and(|rest| rest.letters.is_empty())
    }
}
