//! Looks for a proof and for a witness, in turns.

use std::rc::Rc;

use automata::Regexes;
use budget::Stop;
use engine::{Error, Machine, Mode, Result};
use explain::Answer;
use solver::{Outcome, Reason};
use strings::Path;
use terms::{Evaluator, Model, Term, Value, Word};

use crate::encode::Encoded;
use crate::{Property, Question, Verdict, Witness};

/// The least work for a query that only improves the answer, and for the first turn of the others.
pub(crate) const TURN: u64 = 1 << 20;
/// The numbers of rounds for which loops are unrolled in search of a witness.
const ROUNDS: [usize; 4] = [1, 2, 3, 5];
/// The work after which a search that can only find a witness is given up.
const MAX_WITNESS_WORK: u64 = 16 * TURN;

pub(crate) struct Search<'a> {
    pub question: &'a Question<'a>,
    pub machine: &'a mut Machine,
    pub warnings: Vec<String>,
    pub assumes: Vec<String>,
    /// What the explanation shows.
    pub assertions: Vec<Term>,
    /// The precise one, and the rough one.
    readings: [Option<Reading>; 2],
    /// Whether only a proof is sought, so that a witness may be long, or missed.
    pub is_brief: bool,
}

pub(crate) enum Found {
    Violation(Witness, Model),
    Nothing,
    /// The solver's model is no violation.
    Spurious(Model),
    GaveUp(String),
}

/// A way to an answer. One that runs out of work gets another turn, with more.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Task {
    /// Reads the code precisely or roughly, and solves the query that covers every run.
    Prove {
        is_rough: bool,
    },
    /// That query, where nothing is approximated.
    Exact,
    Samples,
    Unrolled(usize),
}

impl std::fmt::Display for Task {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Prove { is_rough: false } => out.write_str("a proof"),
            Self::Prove { is_rough: true } => out.write_str("a proof from a rough reading"),
            Self::Exact => out.write_str("a witness where nothing is approximated"),
            Self::Samples => out.write_str("sample inputs"),
            Self::Unrolled(rounds) => write!(out, "a witness in {rounds} rounds of each loop"),
        }
    }
}

/// The code as a query, with what that takes for granted.
#[derive(Clone)]
struct Reading {
    encoded: Rc<Encoded>,
    assumes: Vec<String>,
    /// That a call is not followed exactly.
    inexact: Term,
}

enum Step {
    Answer(Verdict, Answer),
    /// The task has ended, perhaps with a refusal or a reason for `unknown`.
    Done(Option<Result<String>>),
    Unfinished,
}

impl<'a> Search<'a> {
    pub fn new(question: &'a Question<'a>, machine: &'a mut Machine) -> Self {
        Self {
            question,
            machine,
            warnings: Vec::new(),
            assumes: Vec::new(),
            assertions: Vec::new(),
            readings: [None, None],
            is_brief: false,
        }
    }

    pub fn run(&mut self) -> Result<(Verdict, Answer)> {
        let (precise, rough) = (Task::Prove { is_rough: false }, Task::Prove { is_rough: true });
        let mut tasks = Vec::from_iter(
            [precise, rough, Task::Exact, Task::Samples].into_iter().chain(ROUNDS.map(Task::Unrolled)),
        );
        tasks.retain(|task| !self.is_brief || matches!(task, Task::Prove { .. }));
        let (mut work, mut doubt) = (TURN, None);
        log::info!(
            "{}",
            explain::visible_text(&format!(
                "{}: whether {}",
                self.question.function.place,
                self.question.claim()
            ))
        );
        while !tasks.is_empty() {
            for task in std::mem::take(&mut tasks) {
                log::debug!("{task}, with {work} units of work, after {}", self.machine.text.budget.spent());
                match self.step(task, work)? {
                    Step::Answer(verdict, answer) => return Ok((verdict, answer)),
                    Step::Done(own) if task == precise => doubt = own,
                    Step::Done(own) => doubt = doubt.or(own),
                    Step::Unfinished if work < MAX_WITNESS_WORK || matches!(task, Task::Prove { .. }) => {
                        tasks.push(task)
                    }
                    Step::Unfinished => {}
                }
            }
            work = if tasks == [precise] { u64::MAX / 4 } else { work.saturating_mul(4).min(u64::MAX / 4) };
        }
        let reason = doubt.unwrap_or(Ok("the code is too large to follow".into()))?;
        Ok((Verdict::Unknown(reason.clone()), Answer::Unknown(reason)))
    }

    fn step(&mut self, task: Task, work: u64) -> Result<Step> {
        let reading = match task {
            Task::Prove { is_rough } => return self.prove(is_rough, work),
            _ => self.readings.iter().flatten().next().cloned(),
        };
        let Some(Reading { encoded, inexact, .. }) = reading else { return Ok(Step::Unfinished) };
        let (found, query) = match task {
            Task::Samples => {
                (Some(self.try_samples(&encoded, inexact == Term::FALSE)?), encoded.query.clone())
            }
            _ if inexact == Term::FALSE => return Ok(Step::Done(None)),
            Task::Unrolled(rounds) if self.machine.has_open_loops => self.try_unrolled(rounds, work)?,
            Task::Exact => {
                let query = [&encoded.query[..], &[self.machine.text.not(inexact)]].concat();
                (self.find(&encoded, &query, work)?, query)
            }
            Task::Unrolled(_) | Task::Prove { .. } => return Ok(Step::Done(None)),
        };
        match found {
            Some(Found::Violation(witness, model)) => self
                .violated(&encoded, &query, witness, model)
                .map(|(verdict, answer)| Step::Answer(verdict, answer)),
            Some(_) => Ok(Step::Done(None)),
            None => Ok(Step::Unfinished),
        }
    }

    fn read(&mut self, is_rough: bool, work: u64) -> Result<Option<Reading>> {
        if let Some(reading) = &self.readings[usize::from(is_rough)] {
            return Ok(Some(reading.clone()));
        }
        let question = self.question;
        self.machine.assumed = question.functions().flat_map(|function| function.assumes.clone()).collect();
        self.machine.text.is_rough = is_rough;
        let encoded = self.within(2 * work, |this| question.encode(this.machine, Mode::Above));
        self.machine.text.is_rough = false;
        let Some(encoded) = encoded? else { return Ok(None) };
        if let Some(&(_, cause)) = encoded.violation.refused.iter().find(|refusal| refusal.0 == Term::TRUE) {
            return Err(Error::Refused(Box::new(self.machine.cause(cause).clone())));
        }
        let (assumes, inexact) =
            (crate::without_repeats(std::mem::take(&mut self.machine.assumed)), self.inexact(&encoded));
        Ok(Some(
            self.readings[usize::from(is_rough)]
                .insert(Reading { encoded: Rc::new(encoded), assumes, inexact })
                .clone(),
        ))
    }

    fn prove(&mut self, is_rough: bool, work: u64) -> Result<Step> {
        let Some(Reading { encoded, assumes, .. }) = self.read(is_rough, work)? else {
            return Ok(if work == u64::MAX / 4 { Step::Done(None) } else { Step::Unfinished });
        };
        if is_rough && self.readings[0].as_ref().is_some_and(|precise| precise.encoded.query == encoded.query)
        {
            return Ok(Step::Done(None));
        }
        if !is_rough || self.readings[0].is_none() {
            self.assertions.clone_from(&encoded.query);
        }
        let found = match self.find(&encoded, &encoded.query, work)? {
            None | Some(Found::GaveUp(_))
                if self.within(work, |this| this.holds_by_language(&encoded))? == Some(true) =>
            {
                Some(Found::Nothing)
            }
            other => other,
        };
        Ok(match found {
            None => Step::Unfinished,
            Some(Found::Violation(witness, model)) => {
                let (verdict, answer) = self.violated(&encoded, &encoded.query, witness, model)?;
                Step::Answer(verdict, answer)
            }
            Some(Found::Nothing) if self.warn_if_vacuous(&encoded) => {
                let reason = format!(
                    "as we read it, no call of {} returns, so there is nothing to prove",
                    self.question.first().name
                );
                Step::Answer(Verdict::Unknown(reason.clone()), Answer::Unknown(reason))
            }
            Some(Found::Nothing) => {
                (self.assumes, self.assertions) = (assumes, encoded.query.clone());
                Step::Answer(Verdict::Holds, Answer::Unsat(Vec::new()))
            }
            Some(Found::Spurious(model)) => Step::Done(Some(self.blame(&encoded, &model)?)),
            Some(Found::GaveUp(reason)) => Step::Done(Some(Ok(reason))),
        })
    }

    /// Whether a language that holds every output already shows the property. Where one step of the
    /// code is too large for the solver, that language keeps only its letters.
    fn holds_by_language(&mut self, encoded: &Encoded) -> Result<bool> {
        let (Property::Never(test) | Property::Always(test), []) =
            (&self.question.property, &encoded.violation.refused[..])
        else {
            return Ok(false);
        };
        let (text, applied) = (&mut self.machine.text, &encoded.violation.calls[0].2);
        let mut allowed = text.language_of_test(&test.pattern)?;
        if let Property::Never(_) = self.question.property {
            allowed = text.langs.not(allowed, &text.budget)?;
        }
        let known = text.and(&[encoded.assumed, applied.returns]);
        (text.path, text.is_rough) = (text.extended(Path::START, known), true);
        let outputs = text.language(applied.output);
        (text.path, text.is_rough) = (Path::START, false);
        Ok(text.langs.is_subset(outputs?, allowed, &text.budget)?)
    }

    /// The approximations that the query has: the condition of each, and its cause.
    fn approximations(&mut self, encoded: &Encoded) -> Vec<(Term, usize)> {
        let text = &mut self.machine.text;
        let whole = text.terms.and(&encoded.query);
        let variables = text.variables_in(whole);
        let used =
            text.approximations.iter().filter(|entry| variables.binary_search(&entry.variable).is_ok());
        let used: Vec<(Path, usize)> = used.filter_map(|entry| Some((entry.path, entry.place?))).collect();
        used.into_iter().map(|(path, cause)| (text.condition(path, Path::START), cause)).collect()
    }

    /// That a call is not followed exactly.
    fn inexact(&mut self, encoded: &Encoded) -> Term {
        let all = self.approximations(encoded).into_iter().chain(encoded.violation.refused.iter().copied());
        let conditions: Vec<Term> = all.map(|entry| entry.0).collect();
        self.machine.text.or(&conditions)
    }

    /// `None` if `work` did not suffice.
    fn solve(&mut self, query: &[Term], work: u64) -> budget::Result<Option<Outcome>> {
        let Machine { solver, text, .. } = &mut *self.machine;
        text.budget.turn(work, || match solver.check(&mut text.terms, query, &text.budget) {
            Outcome::Unknown(Reason::Stopped(stop)) if !matches!(stop, Stop::TooLarge(_)) => Err(stop),
            outcome => Ok(outcome),
        })
    }

    pub fn find(&mut self, encoded: &Encoded, query: &[Term], work: u64) -> Result<Option<Found>> {
        let Some(outcome) = self.solve(query, work)? else { return Ok(None) };
        Ok(Some(match outcome {
            Outcome::Unsat => Found::Nothing,
            Outcome::Unknown(reason) => Found::GaveUp(smtlib::print::reason(&reason)),
            Outcome::Sat(model) => {
                let inputs = encoded
                    .inputs
                    .iter()
                    .map(|&input| self.word_in(&model, input))
                    .collect::<Result<Vec<_>>>()?;
                match self.confirm(&inputs)? {
                    Some(witness) => Found::Violation(witness, model),
                    None => Found::Spurious(model),
                }
            }
        }))
    }

    /// `task`, unless it needs more than `work`.
    pub fn within<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let result = self.machine.text.budget.clone().turn(work, || match task(self) {
            Err(Error::Stopped(Stop::TooLarge(_))) => Ok(None),
            Err(Error::Stopped(stop)) => Err(stop),
            other => Ok(Some(other)),
        })?;
        result.flatten().transpose()
    }

    fn try_unrolled(&mut self, rounds: usize, work: u64) -> Result<(Option<Found>, Vec<Term>)> {
        let question = self.question;
        let Some(encoded) =
            self.within(4 * work, |this| question.encode(this.machine, Mode::Below(rounds)))?
        else {
            return Ok((None, Vec::new()));
        };
        let inexact = self.inexact(&encoded);
        let query = [&encoded.query[..], &[self.machine.text.not(inexact)]].concat();
        Ok((self.find(&encoded, &query, work)?, query))
    }

    pub fn value_in(&self, model: &Model, term: Term) -> budget::Result<Value> {
        let text = &self.machine.text;
        Evaluator::new(&text.terms, model, &mut Regexes::default(), &text.budget).value(term)
    }

    pub fn word_in(&self, model: &Model, term: Term) -> Result<Word> {
        let Value::Word(word) = self.value_in(model, term)? else { return Err(strings::TOO_LONG.into()) };
        Ok(word)
    }

    /// Why a model is no violation: a refusal, or the reason for `unknown`.
    fn blame(&mut self, encoded: &Encoded, model: &Model) -> Result<Result<String>> {
        let mut causes = Vec::new();
        for (condition, cause) in
            encoded.violation.refused.iter().copied().chain(self.approximations(encoded))
        {
            if self.value_in(model, condition)? == Value::Bool(true) {
                causes.push(self.machine.cause(cause));
            }
        }
        Ok(match causes.iter().find(|cause| cause.is_refusal).or(causes.first()) {
            Some(&cause) if cause.is_refusal => Err(Error::Refused(Box::new(cause.clone()))),
            Some(cause) => {
                let file = cause
                    .called_from
                    .as_ref()
                    .map(|_| format!(" of {}", cause.place.file))
                    .unwrap_or_default();
                Ok(format!(
                    "line {}{file} has {}, which is followed only in part",
                    cause.place.line, cause.message
                ))
            }
            None => {
                Ok("the input that the solver found was not confirmed by running the code's reading on it"
                    .into())
            }
        })
    }

    /// A property that holds for an empty reason is seldom what the user meant. Gives whether no call
    /// returns whatever its input, which more likely shows a missing global or a wrong argument.
    fn warn_if_vacuous(&mut self, encoded: &Encoded) -> bool {
        let question = self.question;
        if question.functions().any(|function| function.alphabet != question.alphabet()) {
            self.warnings.push("only the inputs that both languages write alike were compared".into());
        }
        let is_unsat = |this: &mut Self, formula: Term| {
            this.machine
                .with_domains(formula)
                .is_ok_and(|query| matches!(this.solve(&query, TURN), Ok(Some(Outcome::Unsat))))
        };
        let returns = self.machine.text.and(&[encoded.assumed, encoded.violation.calls[0].2.returns]);
        if returns != Term::TRUE && is_unsat(self, returns) {
            if question.assumptions.is_empty() {
                return true;
            }
            self.warnings.push("no input meets the assumptions and returns".into());
        }
        if self.is_brief {
            return false;
        }
        let always = if let Property::Always(test) = &question.property { Some(test) } else { None };
        for test in always.into_iter().chain(question.assumptions.iter().map(|assumption| &assumption.1)) {
            let text = &mut self.machine.text;
            let any = text.input(strings::Lang::ALL);
            let misses = text.is_found(any, &test.pattern).map(|found| text.not(found));
            if misses.is_ok_and(|misses| is_unsat(self, misses)) {
                self.warnings.push(format!(
                    "every string contains a match of /{}/: anchor it with ^ and $",
                    test.text
                ));
            }
        }
        false
    }
}
