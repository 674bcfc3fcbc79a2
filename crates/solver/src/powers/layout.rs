//! A word under the arithmetic's present model, as a row of blocks.
//!
//! Invariant: in every model of a layout's conditions, the word is these blocks, between the values
//! that the terms of their places have there.

use automata::Char;
use terms::{Int, Rope, Term};

use super::forms::Root;
use crate::tools::Tools;

/// A position or a length: in the present model, and as a term.
#[derive(Clone)]
pub struct Place {
    pub value: Int,
    pub term: Term,
}

impl Place {
    pub fn constant(tools: &mut Tools, value: impl Into<Int>) -> Self {
        let value = value.into();
        Self { term: tools.terms.int(value.clone()), value }
    }

    pub fn plus(&self, tools: &mut Tools, other: &Self) -> Self {
        Self { value: &self.value + &other.value, term: tools.terms.add(&[self.term, other.term]) }
    }

    pub fn minus(&self, tools: &mut Tools, other: &Self) -> Self {
        Self { value: &self.value - &other.value, term: tools.terms.sub(self.term, other.term) }
    }

    /// Says that it leaves its present remainder by the root's length.
    pub fn keeps_phase(&self, tools: &mut Tools, root: &Root) -> Term {
        tools.congruent(self.term, phase(&self.value, root) as u64, root.len() as u64)
    }
}

#[derive(Clone, PartialEq)]
pub enum Content {
    /// The start of `root·root·…`.
    Repeat(Root),
    /// An unknown whose language is not flat.
    Opaque(usize),
}

pub struct Block {
    pub content: Content,
    pub start: Place,
    pub end: Place,
}

pub struct Layout {
    pub blocks: Vec<Block>,
    pub length: Place,
    pub conditions: Vec<Term>,
}

impl Layout {
    pub fn new(tools: &mut Tools) -> Self {
        Self { blocks: Vec::new(), length: Place::constant(tools, 0), conditions: Vec::new() }
    }

    /// Letters that go on with the period of the last block join it.
    pub fn push(&mut self, tools: &mut Tools, content: Content, length: &Place) {
        let end = self.length.plus(tools, length);
        let start = std::mem::replace(&mut self.length, end.clone());
        if let (Some(last), Content::Repeat(next)) = (self.blocks.last_mut(), &content)
            && let Content::Repeat(root) = &last.content
            && common_letters([(root, phase(&(&start.value - &last.start.value), root)), (next, 0)]).is_none()
        {
            self.conditions.push(start.minus(tools, &last.start).keeps_phase(tools, root));
            last.end = end;
        } else {
            self.blocks.push(Block { content, start, end });
        }
    }

    pub fn longest_root(&self) -> usize {
        let length = |block: &Block| match &block.content {
            Content::Repeat(root) => root.len(),
            Content::Opaque(_) => 0,
        };
        self.blocks.iter().map(length).max().unwrap_or(0)
    }

    /// The word, if no block is opaque.
    pub fn rope(&self) -> Option<Rope> {
        let mut parts = Vec::new();
        for block in &self.blocks {
            let Content::Repeat(root) = &block.content else { return None };
            let length = &block.end.value - &block.start.value;
            parts.push(Rope::word(&root[..]).repeat(&length / Int::from(root.len())));
            parts.push(Rope::word(&root[..phase(&length, root)]));
        }
        Some(Rope::concat(parts))
    }
}

/// The index in `root` of the letter that follows `distance ≥ 0` letters of `root·root·…`.
pub fn phase(distance: &Int, root: &Root) -> usize {
    usize::try_from(distance % Int::from(root.len())).expect("a remainder lies below the root's length")
}

/// For how many letters two endless repetitions agree, each read from its phase; `None` if for ever.
/// By the theorem of Fine and Wilf, they do if they agree for both periods together.
pub fn common_letters(sides: [(&Root, usize); 2]) -> Option<usize> {
    let letter = |side: usize, index: usize| -> Char {
        let (root, phase) = sides[side];
        root[(phase + index) % root.len()]
    };
    (0..sides[0].0.len() + sides[1].0.len()).find(|&index| letter(0, index) != letter(1, index))
}
