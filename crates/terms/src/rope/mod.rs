//! Words that are too long to write out, and the evaluator's means to check them.
//!
//! A rope is a graph with shared parts. A repetition is a chain of doublings, so whatever is computed
//! once for each part takes time logarithmic in the count. Every answer is exact; where there is
//! none, the result is [`Stop::TooLarge`].

mod compare;
mod machine;
mod recall;
mod run;
#[cfg(test)]
mod tests;
mod transduce;

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, mem};

use automata::Char;
use budget::{Budget, Result};
use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;

use crate::word::{MAX_WORD, WORD_TOO_LONG};
use crate::{Int, Word};
use machine::Pattern;
use recall::{Step, recall};

/// Shorter words are joined by copying.
const MIN_PAIR: usize = 32;
/// Replacing squares a length, so even the length of a length needs a limit.
const MAX_LENGTH_BITS: usize = 1 << 16;

/// Two ropes are `==` if they are the same object, which equal words need not be.
#[derive(Clone)]
pub struct Rope(Arc<Node>);

struct Node {
    shape: Shape,
    /// `None` if it is past the limit, or a part is [`Shape::Replaced`].
    length: Option<Int>,
}

enum Shape {
    Word(Word),
    /// Neither is the empty [`Shape::Word`].
    Pair(Rope, Rope),
    /// A replacement that has not been carried out, since the graph would grow too large.
    Replaced {
        subject: Rope,
        pattern: Box<Pattern>,
        by: Rope,
    },
}

impl Rope {
    pub fn word(word: impl Into<Word>) -> Self {
        let word = word.into();
        Self(Arc::new(Node { length: Some(word.len().into()), shape: Shape::Word(word) }))
    }

    pub fn concat(parts: impl IntoIterator<Item = Rope>) -> Self {
        let mut parts: Vec<Rope> = parts.into_iter().collect();
        // Equal neighbours share their pair, so a run of one part takes little room.
        let mut pairs = FxHashMap::default();
        while parts.len() > 1 {
            let join = |two: &[Rope]| match two {
                [left, right] => {
                    pairs.entry((left.clone(), right.clone())).or_insert_with(|| left.then(right)).clone()
                }
                _ => two[0].clone(),
            };
            parts = parts.chunks(2).map(join).collect();
        }
        parts.pop().unwrap_or_else(|| Self::word([]))
    }

    /// The empty word if `count` is not positive.
    pub fn repeat(self, count: Int) -> Self {
        let (count, mut result) = (count.max(Int::ZERO), Self::word([]));
        for bit in (0..count.bit_len()).rev() {
            result = result.then(&result);
            if count.bit(bit) {
                result = result.then(&self);
            }
        }
        result
    }

    fn then(&self, next: &Rope) -> Self {
        match (self.shape(), next.shape()) {
            (Shape::Word(word), _) if word.is_empty() => next.clone(),
            (_, Shape::Word(word)) if word.is_empty() => self.clone(),
            (Shape::Word(left), Shape::Word(right)) if left.len() + right.len() < MIN_PAIR => {
                Self::word([&left[..], right].concat())
            }
            _ => {
                let length = self.length().and_then(|left| Ok(left + next.length()?)).ok();
                let length = length.filter(|length| length.bit_len() <= MAX_LENGTH_BITS);
                Self(Arc::new(Node { shape: Shape::Pair(self.clone(), next.clone()), length }))
            }
        }
    }

    pub(crate) fn as_word(&self) -> Option<&Word> {
        if let Shape::Word(word) = self.shape() { Some(word) } else { None }
    }

    fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn length(&self) -> Result<&Int> {
        self.0.length.as_ref().ok_or(WORD_TOO_LONG)
    }

    /// The length, if it is known to be `limit` at most.
    pub(crate) fn length_within(&self, limit: usize) -> Option<usize> {
        usize::try_from(self.length().ok()?).ok().filter(|&length| length <= limit)
    }

    /// The characters, if there are [`MAX_WORD`] at most.
    pub fn written_out(&self, budget: &Budget) -> Result<Word> {
        if let Shape::Word(word) = self.shape() {
            return Ok(word.clone());
        }
        let mut word: Vec<Char> = Vec::with_capacity(self.length_within(MAX_WORD).ok_or(WORD_TOO_LONG)?);
        budget.spend(word.capacity() / 16)?;
        let (mut written, mut pending) = (FxHashMap::<&Rope, Range<usize>>::default(), vec![self]);
        while let Some(rope) = pending.pop() {
            let start = word.len();
            match (rope.shape(), written.get(rope)) {
                (Shape::Word(part), _) => word.extend_from_slice(part),
                (_, Some(earlier)) => word.extend_from_within(earlier.clone()),
                (Shape::Pair(left, right), None) => {
                    written.insert(rope, start..start + rope.length_within(MAX_WORD).ok_or(WORD_TOO_LONG)?);
                    pending.extend([right, left]);
                }
                (Shape::Replaced { .. }, None) => return Err(WORD_TOO_LONG),
            }
            budget.spend(2)?;
        }
        Ok(word.into())
    }

    /// The characters from `start` up to `end`, as far as there are any.
    pub fn slice(&self, start: &Int, end: &Int, budget: &Budget) -> Result<Rope> {
        let within = |rope: &Rope, start: Int, end: Int| {
            Ok((rope.clone(), start.max(Int::ZERO), end.min(rope.length()?.clone())))
        };
        recall(within(self, start.clone(), end.clone())?, budget, |(rope, start, end), known| {
            Ok(match rope.shape() {
                _ if start >= end => Step::Done(Self::word([])),
                _ if start.is_zero() && end == rope.length()? => Step::Done(rope.clone()),
                Shape::Word(word) => Step::Done(Self::word(&word[index(start)..index(end)])),
                Shape::Pair(left, right) => {
                    let cut = left.length()?;
                    let parts =
                        [within(left, start.clone(), end.clone())?, within(right, start - cut, end - cut)?];
                    Step::after(parts, known, |[left, right]| left.then(right))
                }
                Shape::Replaced { .. } => return Err(WORD_TOO_LONG),
            })
        })
    }

    pub(crate) fn reversed(&self, budget: &Budget) -> Result<Rope> {
        recall(self.clone(), budget, |rope, known| match rope.shape() {
            Shape::Word(word) => {
                budget.spend(word.len() / 16)?;
                Ok(Step::Done(Self::word(word.iter().rev().copied().collect::<Word>())))
            }
            Shape::Pair(left, right) => {
                Ok(Step::after([right.clone(), left.clone()], known, |[first, second]| first.then(second)))
            }
            Shape::Replaced { .. } => Err(WORD_TOO_LONG),
        })
    }

    /// No letter of the word is greater.
    pub(crate) fn greatest_letter(&self, budget: &Budget) -> Result<Option<Char>> {
        recall(self.clone(), budget, |rope, known| {
            Ok(match rope.shape() {
                Shape::Word(word) => Step::Done(word.iter().copied().max()),
                Shape::Pair(first, second) | Shape::Replaced { subject: first, by: second, .. } => {
                    Step::after([first.clone(), second.clone()], known, |[first, second]| *first.max(second))
                }
            })
        })
    }

    /// Whether `part` is one of the objects that this rope joins.
    pub(crate) fn has_part(&self, part: &Rope, budget: &Budget) -> Result<bool> {
        recall(self.clone(), budget, |rope, known| {
            Ok(match rope.shape() {
                Shape::Pair(left, right) if rope != part => {
                    Step::after([left.clone(), right.clone()], known, |[left, right]| *left || *right)
                }
                _ => Step::Done(rope == part),
            })
        })
    }
}

/// A position in a word that is written out.
fn index(position: &Int) -> usize {
    position.try_into().expect("the position lies in a word")
}

impl PartialEq for Rope {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Rope {}

impl Hash for Rope {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.0).hash(hasher);
    }
}

impl fmt::Debug for Rope {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Rope").field("length", &self.0.length).finish_non_exhaustive()
    }
}

impl Node {
    fn take_parts(&mut self, parts: &mut Vec<Rope>) {
        if !matches!(self.shape, Shape::Word(_))
            && let Shape::Pair(first, second) | Shape::Replaced { subject: first, by: second, .. } =
                mem::replace(&mut self.shape, Shape::Word(Word::default()))
        {
            parts.extend([first, second]);
        }
    }
}

/// Without recursion, as a rope is as deep as the terms that it comes from.
impl Drop for Node {
    fn drop(&mut self) {
        let mut parts = Vec::new();
        self.take_parts(&mut parts);
        while let Some(part) = parts.pop() {
            if let Some(mut node) = Arc::into_inner(part.0) {
                node.take_parts(&mut parts);
            }
        }
    }
}
