//! Hash-consed terms, the evaluator that defines their meaning, and the rewriter. Internal to tinamou.

mod alphabet;
mod build;
mod eval;
mod matching;
mod op;
mod rewrite;
mod rope;
mod store;
mod value;
mod word;

pub use alphabet::Alphabet;
pub use dashu_int::IBig as Int;
pub use eval::{Edit, Evaluator, Found, Memo, find_matches, transform_edits};
pub use op::{Note, Op, Replace, Sort};
pub use rewrite::Rewriter;
pub use rope::Rope;
pub use store::{Mark, Term, Terms};
pub use value::{Model, Value};
pub use word::{MAX_WORD, WORD_TOO_LONG, Word};

pub type TermMap<V> = rustc_hash::FxHashMap<Term, V>;
pub type TermSet = rustc_hash::FxHashSet<Term>;
