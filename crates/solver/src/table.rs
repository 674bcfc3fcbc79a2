//! The procedures, in the order of their turns, with their shares of the work.

use budget::Result;
use terms::Term;

use crate::flat::{Answer, Cases};
use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::tools::Tools;
use crate::witness::Witnesses;
use crate::{chains, rounds, split};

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
    entry("word equations", |tools, assertions| start_cases(tools, assertions, true), 100, 100),
    entry("two chains", chains::start, 200, 200),
    entry(rounds::NAME, rounds::start, 100, 100),
    entry("small witnesses", |tools, assertions| started(Witnesses::new(tools.terms, assertions)), 8, 25),
    entry("word equations", |tools, assertions| start_cases(tools, assertions, false), 8, 25),
    entry("case split", split::start, 50, 50),
];

fn start_cases(tools: &mut Tools, assertions: &[Term], is_first: bool) -> Started {
    let cases = Cases::new(tools.terms, assertions);
    if cases.go_first() == is_first { started(cases) } else { Ok(None) }
}

impl Procedure for Cases {
    fn take_turn(&mut self, tools: &mut Tools, _: &[Term]) -> Result<Conclusion> {
        Ok(match Cases::take_turn(self, tools, u64::MAX)? {
            Some(Answer::Sat(model)) => Conclusion::Sat(model),
            Some(Answer::Unsat) => Conclusion::Unsat,
            None => Conclusion::GivenUp,
        })
    }
}

impl Procedure for Witnesses {
    fn take_turn(&mut self, tools: &mut Tools, _: &[Term]) -> Result<Conclusion> {
        let model = self.search(tools.terms, &mut tools.languages.regexes, tools.budget)?;
        Ok(model.map_or(Conclusion::GivenUp, Conclusion::Sat))
    }
}
