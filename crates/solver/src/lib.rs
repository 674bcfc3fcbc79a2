//! The Boolean search and the string procedures. Internal to tinamou.
//!
//! A query flows through [`simplify`], then [`schedule`], which gives turns to the search for small
//! [`witness`]es and to the main loop in [`rounds`]. That loop [`reduce`]s the assertions to atoms,
//! lets [`boolean`] assign them, and has [`theory`] check the assignment with [`program`] (the
//! paper's procedure), [`chains`] (two chains on one input) and `theory::align` (equations and lengths).

mod boolean;
mod chains;
mod classes;
mod conjunctions;
mod equations;
mod fact;
mod flat;
mod function;
mod lemma;
mod minimize;
mod numerals;
mod outcome;
mod powers;
mod procedure;
mod program;
mod ranges;
mod reduce;
mod rounds;
mod schedule;
mod simplify;
mod split;
mod table;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
mod theory;
mod tools;
mod trace;
mod witness;

use std::time::{Duration, Instant};

use automata::{Languages, Regexes};
use budget::{Budget, Result, Stop};
use log::info;
use terms::{Evaluator, Model, Sort, Term, Terms};

use function::Functions;
pub use outcome::{Outcome, Reason, Stats};
use tools::Tools;
pub use trace::trace_to_standard_error;

/// The caches are emptied between queries once they hold as much as this many of the largest queries
/// have added, within these bounds on states, edges and entries. Small queries so stay in little memory.
const CACHED_QUERIES: usize = 16;
const MIN_CACHE_SIZE: usize = 1 << 14;
const MAX_CACHE_SIZE: usize = 1 << 18;

const WIDE_LETTER: Reason = Reason::Incomplete("a letter past the alphabet");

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
        let outcome = self.decide_within_alphabet(terms, assertions, budget);
        self.stats.states += self.languages.states_built() - states_before;
        self.largest_growth = self.largest_growth.max(self.cache_size().saturating_sub(size_before));
        if matches!(outcome, Err(Stop::Memory)) {
            self.forget();
        }
        let outcome = outcome.unwrap_or_else(|stop| Outcome::Unknown(Reason::Stopped(stop)));
        match &outcome {
            Outcome::Sat(_) => info!("sat"),
            Outcome::Unsat => info!("unsat"),
            Outcome::Unknown(reason) => info!("unknown, {reason}"),
        }
        outcome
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

    /// The automata range over all of Unicode, so a model may have a letter that the store lacks.
    fn decide_within_alphabet(
        &mut self,
        terms: &mut Terms,
        assertions: &[Term],
        budget: &Budget,
    ) -> Result<Outcome> {
        match self.decide(terms, assertions, false, budget)? {
            Outcome::Unknown(reason) if reason == WIDE_LETTER => info!("again, within the alphabet"),
            outcome => return Ok(outcome),
        }
        let mut restricted = assertions.to_vec();
        for term in terms.open_subterms(assertions) {
            if terms.is_var(term) && terms.sort(term) == Sort::String {
                restricted.push(terms.within_alphabet(term));
            }
        }
        self.decide(terms, &restricted, true, budget)
    }

    /// `is_restricted` says that the assertions themselves keep their variables within the alphabet.
    fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &[Term],
        is_restricted: bool,
        budget: &Budget,
    ) -> Result<Outcome> {
        let mut definitions = Vec::new();
        let simplified = timed(&mut self.stats.simplify_time, || {
            simplify::simplify(terms, &mut self.languages.regexes, assertions, &mut definitions, budget)
        })?;
        info!(
            "simplified {} assertions to {}, inlining {} definitions",
            assertions.len(),
            simplified.len(),
            definitions.len()
        );
        let mut check_time = Duration::ZERO;
        let mut judge = |tools: &mut Tools, mut model: Model| {
            if !is_restricted && !model.is_over(tools.terms.alphabet(), budget)? {
                return Ok(Outcome::Unknown(WIDE_LETTER));
            }
            definitions.iter().for_each(|&(variable, term)| model.define(variable, term));
            Ok(match timed(&mut check_time, || first_false(tools.terms, assertions, &model, budget))? {
                None => Outcome::Sat(model),
                Some(index) => Outcome::Unknown(Reason::Internal(format!(
                    "the model found breaks assertion {}",
                    index + 1
                ))),
            })
        };
        let mut tools = Tools::new(terms, &mut self.languages, &mut self.functions, budget);
        let outcome =
            timed(&mut self.stats.search_time, || schedule::decide(&mut tools, &simplified, &mut judge));
        self.stats.search_time = self.stats.search_time.saturating_sub(check_time);
        self.stats.model_check_time += check_time;
        self.stats.choices += tools.choices;
        self.stats.conflicts += tools.conflicts;
        outcome
    }
}

fn timed<T>(total: &mut Duration, phase: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = phase();
    *total += start.elapsed();
    result
}

/// The check shares no automaton and no store with the search.
fn first_false(terms: &Terms, assertions: &[Term], model: &Model, budget: &Budget) -> Result<Option<usize>> {
    let mut regexes = Regexes::default();
    let mut evaluator = Evaluator::new(terms, model, &mut regexes, budget).with_plain_matcher();
    for (index, &assertion) in assertions.iter().enumerate() {
        if !evaluator.holds(assertion)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
