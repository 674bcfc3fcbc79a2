//! Hash-consed regular expressions with intersection, complement and counted loops.
//!
//! An expression is also a state of a lazy automaton, whose edges are its partial derivatives.

mod build;
mod derive;
mod search;
mod words;

use std::ops::Range;
use std::sync::Arc;

use crate::{Char, CharSet, Numbering};
pub use words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Regex(u32);

impl Regex {
    pub const NONE: Regex = Regex(0);
    /// The empty word alone.
    pub const EPSILON: Regex = Regex(1);
    /// Any one character.
    pub const ANY: Regex = Regex(2);
    pub const ALL: Regex = Regex(3);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Epsilon,
    Set(CharSet),
    /// A stored word from an offset on, two characters or more: see [`Regexes::as_word`].
    Word(u32, u32),
    Concat(Regex, Regex),
    Union(Arc<[Regex]>),
    Inter(Arc<[Regex]>),
    Not(Regex),
    Loop(Regex, u32, Option<u32>),
}

/// What is known of a language without a search. Lengths saturate at `u64::MAX`.
#[derive(Clone, Copy)]
struct Facts {
    /// No word is shorter. It is 0 exactly if the empty word is in the language.
    min: u64,
    /// No word is longer; `u64::MAX` is no bound.
    max: u64,
    /// A guess at the length of the shortest word, to steer searches.
    distance: u32,
    /// A guess at how many letters of a word must be unprintable; a stored word counts as one at most.
    unprintable: u32,
    /// There is no intersection and no complement inside, so the bounds are reached.
    plain: bool,
}

pub struct Regexes {
    nodes: Numbering<Node>,
    facts: Vec<Facts>,
    words: Numbering<Arc<[Char]>>,
    /// For each word, where its last unprintable letter ends.
    printable_from: Vec<u32>,
    derived: Vec<Option<Range<u32>>>,
    edges: Vec<(CharSet, Regex)>,
}

impl Default for Regexes {
    fn default() -> Self {
        let mut regexes = Self {
            nodes: Numbering::with_capacity(100),
            facts: Vec::new(),
            words: Numbering::default(),
            printable_from: Vec::new(),
            derived: Vec::new(),
            edges: Vec::new(),
        };
        for node in [
            Node::Set(CharSet::EMPTY),
            Node::Epsilon,
            Node::Set(CharSet::ALL),
            Node::Loop(Regex::ANY, 0, None),
        ] {
            regexes.intern(node);
        }
        regexes
    }
}

impl Regexes {
    pub fn node(&self, regex: Regex) -> &Node {
        &self.nodes[regex.0]
    }

    /// The number of expressions and edges held, as a measure of memory.
    pub fn size(&self) -> usize {
        self.facts.len()
            + self.edges.len()
            + self.words.keys().iter().map(|word| word.len() / 8).sum::<usize>()
    }

    /// The number of expressions built.
    pub fn count(&self) -> usize {
        self.facts.len()
    }

    pub fn nullable(&self, regex: Regex) -> bool {
        self.facts(regex).min == 0
    }

    /// Bounds on the lengths of the words, which need not be reached.
    pub fn length_bounds(&self, regex: Regex) -> (u64, Option<u64>) {
        let facts = self.facts(regex);
        (facts.min, (facts.max != u64::MAX).then_some(facts.max))
    }

    /// The word, if the expression is written as one word.
    pub fn as_word(&self, mut regex: Regex) -> Option<Vec<Char>> {
        let mut word = Vec::new();
        loop {
            let (head, tail) = match *self.node(regex) {
                Node::Epsilon => return Some(word),
                Node::Concat(head, tail) => (head, tail),
                _ => (regex, Regex::EPSILON),
            };
            match *self.node(head) {
                Node::Set(set) => word.push(set.as_single()?),
                Node::Word(index, offset) => word.extend_from_slice(&self.words[index][offset as usize..]),
                _ => return None,
            }
            regex = tail;
        }
    }

    fn facts(&self, regex: Regex) -> Facts {
        self.facts[regex.0 as usize]
    }

    fn intern(&mut self, node: Node) -> Regex {
        let (number, new) = self.nodes.insert(node);
        if new {
            self.facts.push(self.facts_of(&self.nodes[number]));
            self.derived.push(None);
        }
        Regex(number)
    }

    fn facts_of(&self, node: &Node) -> Facts {
        let exactly = |length: usize| Facts {
            min: length as u64,
            max: length as u64,
            distance: length as u32,
            unprintable: 0,
            plain: true,
        };
        match *node {
            Node::Epsilon => exactly(0),
            Node::Set(set) => Facts { unprintable: u32::from(!set.has_printable()), ..exactly(1) },
            Node::Word(index, offset) => Facts {
                unprintable: u32::from(offset < self.printable_from[index as usize]),
                ..exactly(self.words[index].len() - offset as usize)
            },
            Node::Concat(head, tail) => {
                let (head, tail) = (self.facts(head), self.facts(tail));
                Facts {
                    min: head.min.saturating_add(tail.min),
                    max: head.max.saturating_add(tail.max),
                    distance: head.distance.saturating_add(tail.distance),
                    unprintable: head.unprintable.saturating_add(tail.unprintable),
                    plain: head.plain && tail.plain,
                }
            }
            Node::Union(ref parts) => parts.iter().map(|&part| self.facts(part)).fold(
                Facts { min: u64::MAX, max: 0, distance: u32::MAX, unprintable: u32::MAX, plain: true },
                |all, part| Facts {
                    min: all.min.min(part.min),
                    max: all.max.max(part.max),
                    distance: all.distance.min(part.distance),
                    unprintable: all.unprintable.min(part.unprintable),
                    plain: all.plain && part.plain,
                },
            ),
            Node::Inter(ref parts) => parts.iter().map(|&part| self.facts(part)).fold(
                Facts { min: 0, max: u64::MAX, distance: 0, unprintable: 0, plain: false },
                |all, part| Facts {
                    min: all.min.max(part.min),
                    max: all.max.min(part.max),
                    distance: all.distance.saturating_add(part.distance),
                    unprintable: all.unprintable.max(part.unprintable),
                    plain: false,
                },
            ),
            Node::Not(inner) => {
                let min = u32::from(self.nullable(inner));
                Facts { min: min.into(), max: u64::MAX, distance: min, unprintable: 0, plain: false }
            }
            Node::Loop(body, min, max) => {
                let body = self.facts(body);
                Facts {
                    min: body.min.saturating_mul(min.into()),
                    max: max.map_or(u64::MAX, |max| body.max.saturating_mul(max.into())),
                    distance: body.distance.saturating_mul(min),
                    unprintable: body.unprintable.saturating_mul(min),
                    plain: body.plain,
                }
            }
        }
    }
}
