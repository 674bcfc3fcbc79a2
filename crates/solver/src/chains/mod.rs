//! Two chains of replacements on one input, which no straight-line program can express.
//!
//! Each chain becomes one transducer, and [`automata::Pair`] compares the two. That is used on the
//! [`facts`] of one assignment, and on the whole query, to [`merge`] terms that are always equal.

mod facts;
mod merge;

use std::sync::Arc;

use automata::{Char, Regex, Transducer};
use budget::{Budget, Result, Stop};

use crate::tools::Tools;
pub use facts::{Compared, compare};
pub use merge::start;

/// A function of one string.
#[derive(Clone)]
enum Stage {
    /// One of [`crate::function::Functions`], with constant replacements.
    Apply(u32, Vec<Arc<[Char]>>),
    /// Writes one word before the string and one after it.
    Surround(Vec<Char>, Vec<Char>),
    /// Lets only the words of a language through.
    Filter(Regex),
}

/// The transducer that applies the stages in order.
fn compose<'a>(tools: &mut Tools, stages: impl Iterator<Item = &'a Stage>) -> Result<Transducer> {
    let budget = tools.budget;
    let transducer = |stage: &Stage| match stage {
        Stage::Apply(index, words) => {
            let words: Vec<&[Char]> = words.iter().map(|word| &word[..]).collect();
            tools.functions.transducer(*index).bind(&words, budget)
        }
        Stage::Surround(before, after) => Transducer::surround(before, after, budget),
        Stage::Filter(language) => Transducer::filter(tools.regexes(), *language, budget),
    };
    let transducers = stages.map(transducer).collect::<Result<Vec<_>>>()?;
    Transducer::chain(&transducers.iter().collect::<Vec<_>>(), budget)
}

/// A turn that also ends quietly at a size limit, since other procedures may still succeed.
fn attempt<T>(budget: &Budget, work: u64, task: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match budget.turn(work, task) {
        Err(Stop::TooLarge(_)) => Ok(None),
        result => result,
    }
}
