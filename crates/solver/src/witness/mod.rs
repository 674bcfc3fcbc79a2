//! Small witnesses: tries values made from the query's own constants, and runs the evaluator.
//!
//! The variables get their values in a fixed order, and each assertion is tested as soon as its
//! variables have theirs. A round tries the choices whose ranks multiply to no more than its limit, so
//! one variable can go far down its list while the others stay near the top. Finding nothing proves nothing.
//!
//! Invariant: the values of all levels but the last pass their tests, and a level blames only earlier ones.

mod plan;
mod pool;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;

use automata::Regexes;
use budget::{Budget, Result, Stop};
use terms::{Evaluator, Memo, Model, Term, Terms, Value};

use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::tools::Tools;
use plan::Plan;
use pool::Pools;

const FIRST_LIMIT: usize = 8;
const LAST_LIMIT: usize = 1 << 19;
const LEAST_TRIED: usize = 4;

/// The state of the choice of one variable's value.
struct Choice {
    /// Bounds the values that may be tried, of which long words count as several.
    allowance: usize,
    used: usize,
    tried: usize,
    /// How many of them passed this level's tests.
    passed: usize,
    /// The earlier levels that had a part in the failures so far.
    blamed: BTreeSet<usize>,
    /// The sources and tests of this level whose variables are among the blamed.
    counted: Vec<Term>,
}

impl Choice {
    fn new(allowance: usize) -> Self {
        Self { allowance, used: 0, tried: 0, passed: 0, blamed: BTreeSet::new(), counted: Vec::new() }
    }
}

pub struct Witnesses {
    plan: Plan,
    pools: Pools,
    model: Model,
    memo: Memo,
    choices: Vec<Choice>,
    limit: usize,
    /// Whether this round has left out a value for the sake of its limit.
    cut_short: bool,
}

pub fn start(tools: &mut Tools, assertions: &[Term]) -> Started {
    let witnesses = Witnesses::new(tools.terms, assertions);
    tools.budget.spend(witnesses.plan.subterms.len())?;
    started(witnesses)
}

impl Procedure for Witnesses {
    fn take_turn(&mut self, tools: &mut Tools, _: &[Term]) -> Result<Conclusion> {
        let model = self.search(tools.terms, &mut tools.languages.regexes, tools.budget)?;
        Ok(model.map_or(Conclusion::GivenUp, Conclusion::Sat))
    }
}

impl Witnesses {
    pub fn new(terms: &Terms, assertions: &[Term]) -> Self {
        let plan = Plan::new(terms, assertions);
        Self {
            pools: Pools::new(plan.levels.len()),
            plan,
            model: Model::default(),
            memo: Memo::default(),
            choices: Vec::new(),
            limit: FIRST_LIMIT / 2,
            cut_short: true,
        }
    }

    /// A model of the assertions, or `None` once the search is given up. After an error, a later call
    /// goes on where this one stopped.
    pub fn search(&mut self, terms: &Terms, regexes: &mut Regexes, budget: &Budget) -> Result<Option<Model>> {
        loop {
            budget.spend(4)?;
            let Some(level) = self.choices.len().checked_sub(1) else {
                if !self.cut_short || self.limit >= LAST_LIMIT {
                    return Ok(None);
                }
                (self.limit, self.cut_short) = (self.limit * 2, false);
                self.choices.push(Choice::new(self.limit));
                continue;
            };
            if !self.assign(level, terms, regexes, budget)? {
                self.jump_back();
                continue;
            }
            let failed = self.failed_test(level, terms, regexes, budget)?;
            if failed.is_none() && level + 1 == self.plan.levels.len() {
                return Ok(Some(self.model.clone()));
            }
            if let Some(test) = failed {
                self.blame(level, test, terms, budget)?;
            }
            let choice = &mut self.choices[level];
            choice.tried += 1;
            choice.used +=
                match self.plan.levels[level].variable.and_then(|variable| self.model.get(variable)) {
                    Some(Value::Word(word)) => 1 + word.len() / 4,
                    _ => 1,
                };
            if failed.is_none() {
                choice.passed += 1;
                let allowance = choice.allowance / choice.passed;
                self.choices.push(Choice::new(allowance.max(1)));
            }
        }
    }

    /// Gives the level's variable its next value; false if it has none left in this round.
    fn assign(
        &mut self,
        level: usize,
        terms: &Terms,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<bool> {
        let Some(variable) = self.plan.levels[level].variable else {
            return Ok(self.choices[level].tried == 0);
        };
        let value = loop {
            let (planned, Choice { tried, allowance, used, .. }) =
                (&self.plan.levels[level], &self.choices[level]);
            if let Some(&source) = planned.sources.get(*tried) {
                self.blame(level, source, terms, budget)?;
                match self.evaluate(source, terms, regexes, budget)? {
                    Some(value) => break value,
                    None => self.choices[level].tried += 1,
                }
                continue;
            }
            if planned.defined {
                return Ok(false);
            }
            // A variable that is computed in some case of a disjunction is seldom free in the others.
            let computed = planned.sources.iter().any(|&source| !terms.is_ground(source));
            let rank = tried - planned.sources.len();
            let is_spent = if computed {
                rank >= allowance.ilog2() as usize / 2
            } else {
                *used >= LEAST_TRIED + 2 * allowance
            };
            if is_spent {
                self.cut_short = true;
                return Ok(false);
            }
            match self.pools.value(&self.plan, level, rank, terms, regexes, budget)? {
                Some(value) => break value,
                None => return Ok(false),
            }
        };
        let dependents = &self.plan.levels[level].dependents;
        budget.spend(dependents.len() / 4)?;
        self.model.set(variable, value);
        self.memo.forget(dependents);
        Ok(true)
    }

    fn failed_test(
        &mut self,
        level: usize,
        terms: &Terms,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Option<Term>> {
        for index in 0..self.plan.levels[level].tests.len() {
            let (test, wanted) = self.plan.levels[level].tests[index];
            if self.evaluate(test, terms, regexes, budget)? != Some(Value::Bool(wanted)) {
                return Ok(Some(test));
            }
        }
        Ok(None)
    }

    /// `None` if the value is too large.
    fn evaluate(
        &mut self,
        term: Term,
        terms: &Terms,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Option<Value>> {
        match Evaluator::new(terms, &self.model, regexes, budget).value_with(&mut self.memo, term) {
            Err(Stop::TooLarge(_)) => Ok(None),
            result => result.map(Some),
        }
    }

    fn blame(&mut self, level: usize, term: Term, terms: &Terms, budget: &Budget) -> Result<()> {
        let choice = &mut self.choices[level];
        budget.spend(choice.counted.len() / 16)?;
        if !choice.counted.contains(&term) {
            let levels = self.plan.levels_in(term, terms, budget)?;
            choice.blamed.extend(levels.iter().filter(|&&other| other < level));
            choice.counted.push(term);
        }
        Ok(())
    }

    /// Returns to the latest level that had a part in the failure of the last one.
    fn jump_back(&mut self) {
        let mut blamed = self.choices.pop().map(|choice| choice.blamed).unwrap_or_default();
        debug_assert!(blamed.last().is_none_or(|&level| level < self.choices.len()));
        self.choices.truncate(blamed.pop_last().map_or(0, |level| level + 1));
        if let Some(choice) = self.choices.last_mut() {
            choice.blamed.extend(blamed);
        }
    }
}
