//! Deterministic machines as tables, and the machine that reads a subject in the place of its result.

use std::hash::Hash;
use std::rc::Rc;

use automata::{Char, MAX_CHAR, Numbering, Regex, Regexes, State};
use budget::{Budget, Result};

use crate::matching::Rule;
use crate::word::WORD_TOO_LONG;

const MAX_CELLS: usize = 1 << 20;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Table {
    /// The first character of each column, from 0 upwards.
    columns: Vec<Char>,
    /// A row for each state.
    cells: Vec<State>,
}

impl Table {
    /// The derivatives of `states`, which it extends with them.
    pub fn of_derivatives(
        states: &mut Numbering<Regex>,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<Self> {
        let mut columns = vec![0];
        let mut done = 0;
        while let Some(&state) = states.keys().get(done) {
            for (set, target) in regexes.deterministic_edges(state, budget)? {
                columns.extend(set.ranges().into_iter().flat_map(|(low, high)| [low, high + 1]));
                states.number(target);
            }
            if columns.len() > MAX_CELLS {
                return Err(WORD_TOO_LONG);
            }
            done += 1;
        }
        Self::explore(columns, states, budget, |&state, char| regexes.step(state, char, budget))
    }

    /// All that `step` reaches from `states`. It treats the characters between two of `columns` alike.
    fn explore<S: Hash + Eq + Clone>(
        mut columns: Vec<Char>,
        states: &mut Numbering<S>,
        budget: &Budget,
        mut step: impl FnMut(&S, Char) -> Result<S>,
    ) -> Result<Self> {
        columns.retain(|&char| char <= MAX_CHAR);
        columns.sort_unstable();
        columns.dedup();
        let mut cells = Vec::new();
        while let Some(state) = states.keys().get(cells.len() / columns.len()).cloned() {
            budget.spend(4 * columns.len())?;
            if cells.len() > MAX_CELLS {
                return Err(WORD_TOO_LONG);
            }
            for &char in &columns {
                cells.push(states.number(step(&state, char)?));
            }
        }
        Ok(Self { columns, cells })
    }

    pub fn states(&self) -> State {
        (self.cells.len() / self.columns.len()) as State
    }

    pub fn step(&self, state: State, char: Char) -> State {
        self.row(state as usize)[self.columns.partition_point(|&first| first <= char) - 1]
    }

    fn row(&self, state: usize) -> &[State] {
        &self.cells[state * self.columns.len()..][..self.columns.len()]
    }

    /// Merges the states that no word tells apart by `labels` (Moore), and gives each state's new number.
    fn minimized(&self, labels: Vec<State>, budget: &Budget) -> Result<(Self, Vec<State>)> {
        let mut classes = labels;
        loop {
            budget.spend(self.cells.len())?;
            let mut rows = Numbering::default();
            let row = |state| self.row(state).iter().map(|&next| classes[next as usize]).collect::<Vec<_>>();
            let finer: Vec<State> =
                (0..classes.len()).map(|state| rows.number((classes[state], row(state)))).collect();
            if finer == classes {
                let cells = rows.keys().iter().flat_map(|(_, row)| row).copied().collect();
                return Ok((Self { columns: self.columns.clone(), cells }, classes));
            }
            classes = finer;
        }
    }
}

/// A pattern that needs no store of expressions. Its start is state 0.
pub(super) struct Pattern {
    rule: Rule,
    table: Table,
    accepts: Vec<bool>,
    /// The state from which nothing is accepted.
    dead: State,
}

/// A machine for subjects that stands for one that reads the results.
pub(super) struct Pullback {
    pub table: Rc<Table>,
    /// For each state of the other machine, where to start this one.
    pub entries: Vec<State>,
    /// For each state of this machine, where the other one has ended.
    pub exits: Vec<State>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    /// The matches that may still end, leftmost first: the pattern's state, and the outer state
    /// before the match if no attempt before it succeeds.
    attempts: Vec<(State, State)>,
    /// The outer state if no attempt succeeds.
    outer: State,
    /// The same for whether a match has been replaced, where only one is.
    finished: bool,
}

impl Pattern {
    pub fn new(rule: Rule, pattern: Regex, regexes: &mut Regexes, budget: &Budget) -> Result<Self> {
        let mut states = Numbering::default();
        states.number(pattern);
        let dead = states.number(Regex::NONE);
        let table = Table::of_derivatives(&mut states, regexes, budget)?;
        Ok(Self {
            rule,
            table,
            accepts: states.keys().iter().map(|&state| regexes.nullable(state)).collect(),
            dead,
        })
    }

    /// `jumps` has, for each state of `outer`, where the replacement leads from there.
    pub fn pull_back(&self, outer: &Table, jumps: &[State], budget: &Budget) -> Result<Pullback> {
        let matches_empty = self.rule.allows_empty() && self.accepts[0];
        let mut states = Numbering::default();
        let start = |state| {
            let mut progress = Progress { attempts: Vec::new(), outer: state, finished: false };
            if matches_empty {
                self.match_empty(&mut progress, jumps);
            }
            states.number(progress)
        };
        let starts: Vec<State> = (0..outer.states()).map(start).collect();
        let columns = [&outer.columns[..], &self.table.columns].concat();
        let table = Table::explore(columns, &mut states, budget, |before, char| {
            budget.spend(before.attempts.len())?;
            Ok(self.step(before, char, matches_empty, outer, jumps))
        })?;
        let labels: Vec<State> = states.keys().iter().map(|progress| progress.outer).collect();
        let (table, classes) = table.minimized(labels.clone(), budget)?;
        let mut exits = vec![0; table.states() as usize];
        classes.iter().zip(labels).for_each(|(&class, label)| exits[class as usize] = label);
        Ok(Pullback {
            table: Rc::new(table),
            entries: starts.iter().map(|&start| classes[start as usize]).collect(),
            exits,
        })
    }

    fn step(
        &self,
        before: &Progress,
        char: Char,
        matches_empty: bool,
        outer: &Table,
        jumps: &[State],
    ) -> Progress {
        let mut after = Progress { attempts: Vec::new(), outer: outer.step(before.outer, char), ..*before };
        let fresh = (!before.finished && !matches_empty).then_some((0, before.outer));
        for (state, from) in before.attempts.iter().copied().chain(fresh) {
            let state = self.table.step(state, char);
            let accepts = self.accepts[state as usize];
            if self.rule.longest || !accepts {
                self.add_attempt(&mut after, state, from);
            }
            if accepts {
                return Progress { outer: jumps[from as usize], finished: !self.rule.all, ..after };
            }
        }
        if matches_empty && !after.finished {
            self.match_empty(&mut after, jumps);
        }
        after
    }

    fn match_empty(&self, progress: &mut Progress, jumps: &[State]) {
        if self.rule.longest {
            self.add_attempt(progress, 0, progress.outer);
        }
        (progress.outer, progress.finished) = (jumps[progress.outer as usize], !self.rule.all);
    }

    /// An attempt in the state of an earlier one can succeed only where that one does.
    fn add_attempt(&self, progress: &mut Progress, state: State, from: State) {
        if state != self.dead && progress.attempts.iter().all(|attempt| attempt.0 != state) {
            progress.attempts.push((state, from));
        }
    }
}
