//! From bytes to terms. Nothing here recurses on the input's depth or allocates for each token.

mod command;
mod decode;
pub(crate) mod extras;
mod function;
mod lexer;
mod literal;
mod names;
mod sort;
mod template;
mod term;

pub(crate) use command::{Command, Token, TokenKind, shown};
pub use function::{Function, Misuse};
pub(crate) use lexer::{Lexer, is_symbol_byte};
pub(crate) use names::is_constant;
pub(crate) use sort::{SortAlias, sort, sort_alias};
pub(crate) use template::Template;
pub(crate) use term::TermReader;
