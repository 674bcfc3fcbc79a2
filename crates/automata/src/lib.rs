//! Character sets, regular expressions, automata and transducers. Internal to tinamou.

mod charset;
mod image;
mod languages;
mod lengths;
mod nfa;
mod numbering;
pub mod pattern;
mod regex;
mod transducer;
mod weight;

pub use charset::{CharSet, partition};
pub use image::{Effect, Effects, Origin, apply, image, origin, pre_image};
pub use languages::{Lang, Languages, Recipe};
pub use lengths::{FlowEdge, FlowGraph, LengthSet, Progression, Repeats};
pub use nfa::{Edge, Edges, Nfa};
pub use numbering::Numbering;
pub use pattern::{Rule, replace_transducer};
pub use regex::{Node, Regex, Regexes, Words};
pub use transducer::{Agreement, Move, Moves, Output, Pair, Transducer};
pub use weight::{Counts, Weight, Weights};

/// A code point from 0 to [`MAX_CHAR`], surrogates included.
pub type Char = u32;

/// Unicode, and 256 letters past it that can serve as markers. A store of terms may have a smaller alphabet.
pub const MAX_CHAR: Char = 0x1100FF;

/// A state of an automaton or a transducer. The start is always 0.
pub type State = u32;

/// The characters of a Rust string.
pub fn chars(text: &str) -> Vec<Char> {
    text.chars().map(Char::from).collect()
}
