//! From bytes to terms. Nothing here recurses on the input's depth or allocates for each token.

mod callee;
mod command;
mod datatype;
mod decode;
mod elaborate;
pub(crate) mod extras;
mod function;
mod lexer;
mod literal;
mod misuse;
mod names;
mod scope;
mod sort;
mod symbols;
mod template;
mod term;
mod theory;

pub(crate) use callee::Scene;
pub(crate) use command::{Command, Token, TokenKind, shown};
pub(crate) use datatype::datatypes;
pub(crate) use elaborate::{Elaborated, elaborate, needs_a_query};
pub use function::Function;
pub(crate) use lexer::Lexer;
pub use misuse::Misuse;
pub(crate) use names::{is_constant, is_function};
pub(crate) use sort::{sort, sort_parameters};
pub use symbols::Role;
pub(crate) use symbols::{SortAlias, Symbol, Symbols};
pub(crate) use template::Template;
pub(crate) use term::{TermReader, variables};
