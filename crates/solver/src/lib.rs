//! The Boolean search and the string procedures. Internal to tinamou.
//!
//! A query flows through [`simplify`], then [`schedule`], which gives turns to the search for small
//! [`witness`]es and to the main loop in [`rounds`]. That loop [`reduce`]s the assertions to atoms,
//! lets [`boolean`] assign them, and has [`theory`] check the assignment with [`program`] (the
//! paper's procedure), [`chains`] (two chains on one input) and [`align`] (equations and lengths).

mod align;
mod boolean;
mod chains;
mod classes;
mod equations;
mod fact;
mod flat;
mod function;

mod minimize;
mod numerals;
mod outcome;
mod program;
mod ranges;
mod reduce;
mod rounds;
mod schedule;
mod simplify;
mod split;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod theory;
mod tools;
mod witness;

use std::time::Instant;

use automata::Languages;
use budget::{Budget, Result, Stop};
use terms::{Evaluator, Model, Op, Term, Terms};

use function::Functions;
pub use outcome::{Outcome, Reason, Stats};
use tools::Tools;

/// The caches are emptied between queries once they hold as much as this many of the largest queries
/// have added, within these bounds on states, edges and entries. Small queries so stay in little memory.
const CACHED_QUERIES: usize = 16;
const MIN_CACHE_SIZE: usize = 1 << 14;
const MAX_CACHE_SIZE: usize = 1 << 18;

/// Holds the automata and their caches from one query to the next. It keeps no term.
#[derive(Default)]
pub struct Solver {
    languages: Languages,
    functions: Functions,
    /// The most that one query has added to the caches.
    largest_growth: usize,
    stats: Stats,
}

impl Solver {
    /// Decides the conjunction of `assertions`. A model has passed the evaluator, and refers to
    /// terms that the search adds to the store; once it is dropped they may be truncated.
    pub fn check(&mut self, terms: &mut Terms, assertions: &[Term], budget: &Budget) -> Outcome {
        if self.cache_size() > (CACHED_QUERIES * self.largest_growth).clamp(MIN_CACHE_SIZE, MAX_CACHE_SIZE) {
            self.forget();
        }
        let size_before = self.cache_size();
        let states_before = self.languages.states_built();
        let outcome = self.decide(terms, assertions, budget);
        self.stats.states += self.languages.states_built() - states_before;
        self.largest_growth = self.largest_growth.max(self.cache_size().saturating_sub(size_before));
        if matches!(outcome, Err(Stop::Memory)) {
            self.forget();
        }
        outcome.unwrap_or_else(|stop| Outcome::Unknown(Reason::Stopped(stop)))
    }

    /// Totals over all queries so far.
    pub fn stats(&self) -> Stats {
        self.stats.clone()
    }

    fn cache_size(&self) -> usize {
        self.languages.size() + self.functions.size()
    }

    fn forget(&mut self) {
        (self.languages, self.functions) = Default::default();
    }

    fn decide(&mut self, terms: &mut Terms, assertions: &[Term], budget: &Budget) -> Result<Outcome> {
        let mut definitions = Vec::new();
        let simplified = timed(&mut self.stats.simplify_time, || {
            simplify::simplify(terms, &mut self.languages.regexes, assertions, &mut definitions, budget)
        })?;
        let (languages, functions) = (&mut self.languages, &mut self.functions);
        let mut tools = Tools::new(terms, languages, functions, budget);
        let outcome = timed(&mut self.stats.search_time, || schedule::decide(&mut tools, &simplified));
        self.stats.choices += tools.choices;
        self.stats.conflicts += tools.conflicts;
        let mut model = match outcome? {
            Outcome::Sat(model) => model,
            other => return Ok(other),
        };
        for (variable, term) in definitions {
            model.define(variable, term);
        }
        let broken = timed(&mut self.stats.model_check_time, || {
            first_false(terms, &mut self.languages, assertions, &model, budget)
        })?;
        Ok(match broken {
            None => Outcome::Sat(model),
            Some(_) if may_divide_by_zero(terms, assertions) => {
                Outcome::Unknown(Reason::Incomplete("a division by zero"))
            }
            Some(index) => {
                Outcome::Unknown(Reason::Internal(format!("the model found breaks assertion {}", index + 1)))
            }
        })
    }
}

fn timed<T>(total: &mut std::time::Duration, phase: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = phase();
    *total += start.elapsed();
    result
}

fn first_false(
    terms: &Terms,
    languages: &mut Languages,
    assertions: &[Term],
    model: &Model,
    budget: &Budget,
) -> Result<Option<usize>> {
    let mut evaluator = Evaluator::new(terms, model, &mut languages.regexes, budget);
    for (index, &assertion) in assertions.iter().enumerate() {
        if !evaluator.holds(assertion)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// SMT-LIB leaves the quotient by zero open, so the search may choose another than the evaluator's.
fn may_divide_by_zero(terms: &Terms, assertions: &[Term]) -> bool {
    terms.subterms(assertions).into_iter().any(|term| {
        matches!(terms.op(term), Op::Div | Op::Mod)
            && terms.as_int(terms.args(term)[1]).is_none_or(|divisor| divisor.is_zero())
    })
}
