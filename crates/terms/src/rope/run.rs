//! Membership of a rope: where each part leads from each state in which it is met.
//!
//! A replacement that was not carried out is passed by reading its subject with another machine.
//! Equal machines share their results, which keeps a deep chain of replacements from branching.

use std::rc::Rc;

use automata::{Char, Numbering, Regex, Regexes, State};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use super::machine::{Pullback, Table};
use super::recall::{Step, recall};
use super::{Rope, Shape};
use crate::word::WORD_TOO_LONG;

const MAX_STEPS: usize = 1 << 20;

/// The number of a table; `None` for the derivatives of the expression, which are built as they are met.
type Machine = Option<u32>;
type Key = (Rope, Machine, State);

struct Run<'a> {
    regexes: &'a mut Regexes,
    budget: &'a Budget,
    derivatives: Numbering<Regex>,
    steps: FxHashMap<(State, Char), State>,
    /// All the derivatives, under the same numbers.
    complete: Option<Rc<Table>>,
    tables: Numbering<Rc<Table>>,
    /// For a replacement and a machine, the machine for its subject, with its table's number.
    pullbacks: FxHashMap<(Rope, Machine), (u32, Pullback)>,
}

impl Rope {
    pub(crate) fn is_in(&self, regex: Regex, regexes: &mut Regexes, budget: &Budget) -> Result<bool> {
        let mut run = Run {
            regexes,
            budget,
            derivatives: Numbering::default(),
            steps: FxHashMap::default(),
            complete: None,
            tables: Numbering::default(),
            pullbacks: FxHashMap::default(),
        };
        let start = run.derivatives.number(regex);
        let end = recall((self.clone(), None, start), budget, |key, known| run.through(key, known))?;
        Ok(run.regexes.nullable(run.derivatives[end]))
    }
}

impl Run<'_> {
    fn through(
        &mut self,
        (rope, machine, state): &Key,
        known: &FxHashMap<Key, State>,
    ) -> Result<Step<Key, State>> {
        let after = |key: Key, then: &dyn Fn(State) -> Step<Key, State>| match known.get(&key) {
            Some(&state) => then(state),
            None => Step::Needs(vec![key]),
        };
        Ok(match rope.shape() {
            _ if machine.is_none() && matches!(self.derivatives[*state], Regex::NONE | Regex::ALL) => {
                Step::Done(*state)
            }
            Shape::Word(word) => {
                Step::Done(word.iter().try_fold(*state, |state, &char| self.step(*machine, state, char))?)
            }
            Shape::Pair(left, right) => after((left.clone(), *machine, *state), &|middle| {
                after((right.clone(), *machine, middle), &Step::Done)
            }),
            Shape::Replaced { subject, pattern, by } => {
                let place = (rope.clone(), *machine);
                if !self.pullbacks.contains_key(&place) {
                    let outer = self.table(*machine)?;
                    let keys: Vec<Key> =
                        (0..outer.states()).map(|state| (by.clone(), *machine, state)).collect();
                    let Some(jumps) =
                        keys.iter().map(|key| known.get(key).copied()).collect::<Option<Vec<_>>>()
                    else {
                        return Ok(Step::Needs(keys));
                    };
                    let pullback = pattern.pull_back(&outer, &jumps, self.budget)?;
                    self.pullbacks
                        .insert(place.clone(), (self.tables.number(pullback.table.clone()), pullback));
                }
                let (inner, Pullback { entries, exits, .. }) = &self.pullbacks[&place];
                after((subject.clone(), Some(*inner), entries[*state as usize]), &|end| {
                    Step::Done(exits[end as usize])
                })
            }
        })
    }

    fn step(&mut self, machine: Machine, state: State, char: Char) -> Result<State> {
        self.budget.spend(1)?;
        if let Some(table) = machine {
            return Ok(self.tables[table].step(state, char));
        }
        if let Some(&next) = self.steps.get(&(state, char)) {
            return Ok(next);
        }
        let next = self.derivatives.number(self.regexes.step(self.derivatives[state], char, self.budget)?);
        self.steps.insert((state, char), next);
        if self.steps.len() > MAX_STEPS { Err(WORD_TOO_LONG) } else { Ok(next) }
    }

    fn table(&mut self, machine: Machine) -> Result<Rc<Table>> {
        if let Some(table) = machine.map(|table| &self.tables[table]).or(self.complete.as_ref()) {
            return Ok(table.clone());
        }
        let table = Table::of_derivatives(&mut self.derivatives, self.regexes, self.budget)?;
        Ok(self.complete.insert(Rc::new(table)).clone())
    }
}
