//! The procedures, in the order of their turns, with their shares of the work.

use terms::Term;

use crate::procedure::Started;
use crate::tools::Tools;
use crate::{chains, conjunctions, rounds, split, witness};

pub struct Entry {
    /// As the trace shows it.
    pub name: &'static str,
    /// Called just before the first turn, so a query that is answered earlier pays nothing.
    pub start: fn(&mut Tools, &[Term]) -> Started,
    /// The work of a turn in percent of the effort, while the main loop decides all that it has met.
    pub share: u64,
    /// The same once it has met an obstacle.
    pub share_if_undecided: u64,
}

const fn entry(
    name: &'static str,
    start: fn(&mut Tools, &[Term]) -> Started,
    share: u64,
    share_if_undecided: u64,
) -> Entry {
    Entry { name, start, share, share_if_undecided }
}

pub const PROCEDURES: &[Entry] = &[
    entry("word equations", conjunctions::start_first, 100, 100),
    entry("two chains", chains::start, 200, 200),
    entry(rounds::NAME, rounds::start, 100, 100),
    entry("small witnesses", witness::start, 8, 25),
    entry("word equations", conjunctions::start_later, 8, 25),
    entry("case split", split::start, 50, 50),
];
