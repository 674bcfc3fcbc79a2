//! Character sets, regular expressions, automata and transducers. Internal to tinamou.

/// A code point from 0 to [`MAX_CHAR`], surrogates included.
pub type Char = u32;

pub const MAX_CHAR: Char = 0x2FFFF;

/// The characters of a Rust string.
pub fn chars(text: &str) -> Vec<Char> {
    text.chars().map(Char::from).collect()
}
