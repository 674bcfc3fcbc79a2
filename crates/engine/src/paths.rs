//! Forks and jumps.
//!
//! A front end writes straight-line code and calls [`Machine::decide`] where a test is not settled. The
//! nearest [`Machine::explore`] then runs that code again for the other answer, and merges the results.
//! A jump puts its path aside until the block or the handler that it aims at takes it up.
//!
//! Invariants:
//! - Code under `explore` changes nothing but the machine, and takes the same decisions when it is run
//!   again. That is checked.
//! - Whatever merges paths runs its body under an `explore` of its own.

use budget::Stop;
use solver::Outcome;
use strings::Path;
use terms::Term;

use crate::heap::Version;
use crate::ir::Label;
use crate::{Exit, Id, Machine, Run, Value};

/// The most runs of one operation.
const MAX_RUNS: usize = 5000;
/// The solver's work to show that a refusal lies on no path.
const REFUTING: u64 = 400_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub heap: Version,
    pub path: Path,
    pub next_variable: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A block in the call that has this scope.
    Block(Id, Label),
    Handler,
    /// With the index of its cause.
    Refusal(usize),
}

pub(crate) struct Pending {
    pub target: Target,
    pub value: Value,
    pub state: State,
}

#[derive(Default)]
pub(crate) struct Trail {
    decisions: Vec<(Term, bool)>,
    taken: usize,
    /// The number of jumps and of approximations when the run began.
    before: (usize, usize),
}

/// All that an attempt may have to undo.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub state: State,
    pub pending: usize,
    pub drops: u64,
    pub approximations: usize,
}

impl Machine {
    pub(crate) fn state(&self) -> State {
        State { heap: self.heap.version, path: self.text.path, next_variable: self.text.next_variable }
    }

    pub(crate) fn restore(&mut self, state: State) -> Run<()> {
        let work = self.heap.check_out(state.heap);
        (self.text.path, self.text.next_variable) = (state.path, state.next_variable);
        self.spend(work / 2)
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            state: self.state(),
            pending: self.pending.len(),
            drops: self.drops,
            approximations: self.text.approximations.len(),
        }
    }

    pub(crate) fn rewind(&mut self, mark: Mark) -> Run<()> {
        self.pending.truncate(mark.pending);
        self.text.approximations.truncate(mark.approximations);
        self.drops = mark.drops;
        self.restore(mark.state)
    }

    /// Whether `test` holds. If the path does not say, the code is run for both answers.
    pub fn decide(&mut self, test: Term) -> Run<bool> {
        if let Some(value) = self.text.implied(test)? {
            return Ok(value);
        }
        let Some(trail) = self.trails.last_mut() else {
            return Err(Stop::TooLarge("a decision has no place").into());
        };
        let value = match trail.decisions.get(trail.taken) {
            Some(&(earlier, _)) if earlier != test => {
                return Err(Stop::TooLarge("an operation does not repeat itself").into());
            }
            Some(&(_, value)) => {
                // Up to the last recorded decision, this run has only repeated an earlier one.
                if trail.taken + 1 == trail.decisions.len() {
                    self.pending.truncate(trail.before.0);
                    self.text.approximations.truncate(trail.before.1);
                }
                value
            }
            None => {
                trail.decisions.push((test, true));
                true
            }
        };
        trail.taken += 1;
        let literal = if value { test } else { self.text.not(test) };
        self.text.assume(literal);
        Ok(value)
    }

    /// Runs `body` for each way to take its decisions, and gives the ends of those runs that return.
    pub(crate) fn outcomes<T>(&mut self, mut body: impl FnMut(&mut Self) -> Run<T>) -> Run<Vec<(State, T)>> {
        let (start, mut ends, mut decisions) = (self.mark(), Vec::new(), Vec::new());
        for _ in 0..MAX_RUNS {
            self.trails.push(Trail {
                decisions,
                taken: 0,
                before: (self.pending.len(), self.text.approximations.len()),
            });
            let result = body(self);
            let trail = self.trails.pop().unwrap_or_default();
            match result {
                Ok(_) | Err(Exit::Gone) if trail.taken < trail.decisions.len() => {
                    return self.refuse_all(start, "an operation does not repeat itself");
                }
                Ok(value) => ends.push((self.state(), value)),
                Err(Exit::Gone) => {}
                Err(Exit::Stop(Stop::TooLarge(limit))) => return self.refuse_all(start, limit),
                Err(exit) => return Err(exit),
            }
            decisions = trail.decisions;
            while decisions.pop_if(|decision| !decision.1).is_some() {}
            let Some(last) = decisions.last_mut() else { return Ok(ends) };
            last.1 = false;
            self.restore(start.state)?;
        }
        self.refuse_all(start, "an operation has too many cases")
    }

    fn refuse_all<T>(&mut self, start: Mark, limit: &str) -> Run<Vec<T>> {
        self.rewind(start)?;
        self.refuse_with(limit);
        Ok(Vec::new())
    }

    /// Runs `body` on every path through it, and merges them. The result may be a choice.
    pub fn explore(&mut self, body: impl FnMut(&mut Self) -> Run<Value>) -> Run<Value> {
        let start = self.mark();
        let ends = self.outcomes(body)?;
        self.rejoin(start, ends)
    }

    /// As [`Machine::explore`], for a test.
    pub fn explore_test(&mut self, mut body: impl FnMut(&mut Self) -> Run<Term>) -> Run<Term> {
        match self.explore(|machine| body(machine).map(Value::Bool))? {
            Value::Bool(test) => Ok(test),
            _ => unreachable!("truth values merge into one"),
        }
    }

    /// As [`Machine::explore`], for a string.
    pub fn explore_text(&mut self, mut body: impl FnMut(&mut Self) -> Run<Term>) -> Run<Term> {
        Ok(self.explore(|machine| body(machine).map(Value::Str))?.as_str().expect("strings merge into one"))
    }

    /// Goes on with the merged `ends`. If no path has left since `start`, they are all of its paths.
    pub(crate) fn rejoin(&mut self, start: Mark, ends: Vec<(State, Value)>) -> Run<Value> {
        let (mut state, value) = self.merged(ends)?.ok_or(Exit::Gone)?;
        if self.pending.len() == start.pending && self.drops == start.drops {
            state.path = start.state.path;
        }
        self.restore(state)?;
        Ok(value)
    }

    pub(crate) fn jump(&mut self, target: Target, value: Value) -> Exit {
        self.pending.push(Pending { target, value, state: self.state() });
        Exit::Gone
    }

    /// Takes up the jumps since `start` whose target is `wanted`.
    pub(crate) fn arrivals(&mut self, start: Mark, wanted: impl Fn(Target) -> bool) -> Vec<Pending> {
        self.pending.extract_if(start.pending.., |pending| wanted(pending.target)).collect()
    }

    /// Runs `body`, which may jump to `target`.
    pub(crate) fn block(&mut self, target: Target, body: impl FnMut(&mut Self) -> Run<Value>) -> Run<Value> {
        let start = self.mark();
        let mut ends = self.outcomes(body)?;
        ends.extend(
            self.arrivals(start, |own| own == target).into_iter().map(|jump| (jump.state, jump.value)),
        );
        self.rejoin(start, ends)
    }

    pub fn throw(&mut self, value: Value) -> Exit {
        self.jump(Target::Handler, value)
    }

    /// Runs `body`, and `handler` on what that throws.
    pub fn catch(
        &mut self,
        body: impl FnMut(&mut Self) -> Run<Value>,
        mut handler: impl FnMut(&mut Self, Value) -> Run<Value>,
    ) -> Run<Value> {
        let start = self.mark();
        self.handlers += 1;
        let ends = self.outcomes(body);
        self.handlers -= 1;
        let mut ends = ends?;
        let thrown = self.arrivals(start, |target| target == Target::Handler);
        if let Some((state, value)) =
            self.merged(thrown.into_iter().map(|jump| (jump.state, jump.value)).collect())?
        {
            self.restore(state)?;
            ends.extend(self.outcomes(|machine| handler(machine, value.clone()))?);
        }
        self.rejoin(start, ends)
    }

    /// Runs `body`, and then `cleanup` on each way out of it.
    pub(crate) fn finally(
        &mut self,
        body: impl FnMut(&mut Self) -> Run<Value>,
        mut cleanup: impl FnMut(&mut Self) -> Run<Value>,
    ) -> Run<Value> {
        let start = self.mark();
        self.handlers += 1;
        let normal = self.outcomes(body);
        self.handlers -= 1;
        let (mut ways, mut ends) = (vec![(None, normal?)], Vec::new());
        for jump in self.arrivals(start, |target| !matches!(target, Target::Refusal(_))) {
            match ways.iter_mut().find(|way| way.0 == Some(jump.target)) {
                Some(way) => way.1.push((jump.state, jump.value)),
                None => ways.push((Some(jump.target), vec![(jump.state, jump.value)])),
            }
        }
        for (target, arrivals) in ways {
            let Some((state, value)) = self.merged(arrivals)? else { continue };
            self.restore(state)?;
            ends.extend(self.outcomes(|machine| {
                cleanup(machine)?;
                target.map_or(Ok(value.clone()), |target| Err(machine.jump(target, value.clone())))
            })?);
        }
        self.rejoin(start, ends)
    }

    /// Ends this path as one that is not followed. `what` names the construct.
    pub fn refuse<T>(&mut self, what: &str) -> Run<T> {
        Err(self.refuse_with(&format!("{what} is not supported")))
    }

    /// As [`Machine::refuse`], with a whole sentence.
    pub fn refuse_with(&mut self, message: &str) -> Exit {
        let cause = self.cause_here(message, true);
        log::debug!("{}", self.cause(cause));
        self.jump(Target::Refusal(cause), Value::Undefined)
    }

    /// Refuses for the reason that a value is unknown.
    pub fn refuse_like(&mut self, unknown: crate::Unknown) -> Exit {
        self.jump(Target::Refusal(unknown.cause), Value::Undefined)
    }

    /// Refuses at a place of its own, such as a syntax error in another file.
    pub fn refuse_for(&mut self, mut cause: crate::Cause) -> Exit {
        let here = self.cause_here("", true);
        let here = self.cause(here);
        if cause.place.file != self.own_file {
            cause.called_from = Some(here.called_from.as_ref().unwrap_or(&here.place).clone());
        }
        let cause = self.causes.number(cause) as usize;
        self.jump(Target::Refusal(cause), Value::Undefined)
    }

    /// Ends a path that may be possible, because other paths stand for it or only a witness is sought.
    pub(crate) fn drop_path(&mut self) -> Exit {
        self.drops += 1;
        Exit::Gone
    }

    /// That `formula` holds and its variables lie in their domains.
    pub fn with_domains(&mut self, formula: Term) -> budget::Result<Vec<Term>> {
        let mut query = Vec::new();
        for &variable in self.text.variables_in(formula).iter() {
            query.push(self.text.constraint(variable)?);
        }
        query.push(formula);
        query.retain(|&part| part != Term::TRUE);
        Ok(query)
    }

    /// Whether the solver quickly shows that `path` is never taken.
    pub(crate) fn is_impossible(&mut self, path: Path) -> Run<bool> {
        let condition = self.text.condition(path, Path::START);
        if self.text.terms.is_ground(condition) {
            return Ok(condition == Term::FALSE);
        }
        let (query, budget) = (self.with_domains(condition)?, self.text.budget.clone());
        let outcome =
            budget.turn(REFUTING, || Ok(self.solver.check(&mut self.text.terms, &query, &budget)))?;
        Ok(matches!(outcome, Some(Outcome::Unsat)))
    }

    /// One alternative of a choice.
    pub fn pick(&mut self, value: &Value) -> Run<Value> {
        self.pick_by(value, &mut Self::decide)
    }

    pub(crate) fn pick_by(
        &mut self,
        value: &Value,
        decide: &mut dyn FnMut(&mut Self, Term) -> Run<bool>,
    ) -> Run<Value> {
        let Value::Either(all) = self.narrowed(value.clone())? else { return self.narrowed(value.clone()) };
        let ((_, last), others) = all.split_last().expect("a choice has alternatives");
        for (condition, value) in others {
            if decide(self, *condition)? {
                return Ok(value.clone());
            }
        }
        Ok(last.clone())
    }

    /// Without the alternatives that the path rules out.
    pub(crate) fn narrowed(&mut self, value: Value) -> Run<Value> {
        let Value::Either(all) = &value else { return Ok(value) };
        let mut possible = Vec::new();
        for (condition, alternative) in all.iter() {
            match self.text.implied(*condition)? {
                Some(true) => return Ok(alternative.clone()),
                Some(false) => {}
                None => possible.push((*condition, alternative.clone())),
            }
        }
        Ok(match possible.len() {
            0 => all[0].1.clone(),
            1 => possible.swap_remove(0).1,
            count if count == all.len() => value,
            _ => Value::Either(possible.into()),
        })
    }

    /// The branch of a choice that this path takes.
    pub fn without_choice(&mut self, mut term: Term) -> Run<Term> {
        while let Some([test, then, otherwise]) = self.text.as_choice(term) {
            term = if self.decide(test)? { then } else { otherwise };
        }
        Ok(term)
    }

    /// `term` as a constant, if it is one, a choice of them, or a string with few values.
    pub fn constant(&mut self, mut term: Term) -> Run<Option<Term>> {
        if self.text.is_choice_of_constants(term) {
            term = self.without_choice(term)?;
        }
        if self.text.terms.is_ground(term) || self.text.terms.sort(term) != terms::Sort::String {
            return Ok(self.text.terms.is_ground(term).then_some(term));
        }
        let lang = self.text.language(term)?;
        let Some(mut words) = self.text.langs.words(lang, 64) else { return Ok(None) };
        let last = words.pop().unwrap_or_default();
        for word in words {
            let word = self.text.word(&word);
            let is_it = self.text.eq(term, word)?;
            if self.decide(is_it)? {
                return Ok(Some(word));
            }
        }
        Ok(Some(self.text.word(&last)))
    }
}
