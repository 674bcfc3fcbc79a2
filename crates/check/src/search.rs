//! Looks for a proof and for a witness, in turns.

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
}

pub(crate) enum Found {
    Violation(Witness, Model),
    Nothing,
    /// The solver's model is no violation.
    Spurious(Model),
    GaveUp(String),
}

#[derive(Debug)]
enum Task {
    /// The query that covers every run.
    Prove,
    /// That query, where nothing is approximated.
    Exact,
    Samples,
    Unrolled(usize),
}

impl<'a> Search<'a> {
    pub fn new(question: &'a Question<'a>, machine: &'a mut Machine) -> Self {
        Self { question, machine, warnings: Vec::new(), assumes: Vec::new(), assertions: Vec::new() }
    }

    pub fn run(&mut self) -> Result<(Verdict, Answer)> {
        self.machine.assumed =
            self.question.functions().flat_map(|function| function.assumes.clone()).collect();
        let encoded = self.question.encode(self.machine, Mode::Above)?;
        self.assumes = crate::without_repeats(std::mem::take(&mut self.machine.assumed));
        self.assertions.clone_from(&encoded.query);
        let inexact = self.inexact(&encoded);
        let mut tasks = vec![Task::Prove];
        if inexact != Term::FALSE {
            tasks.extend([Task::Exact, Task::Samples].into_iter().chain(ROUNDS.map(Task::Unrolled)));
        }
        let (mut work, mut doubt) = (TURN, None);
        while !tasks.is_empty() {
            for task in std::mem::take(&mut tasks) {
                log::debug!(
                    "{task:?}, with {work} units of work, after {}",
                    self.machine.text.budget.spent()
                );
                let (found, query) = match task {
                    Task::Prove => (self.find(&encoded, &encoded.query, work)?, encoded.query.clone()),
                    Task::Exact => {
                        let query = [&encoded.query[..], &[self.machine.text.not(inexact)]].concat();
                        (self.find(&encoded, &query, work)?, query)
                    }
                    Task::Samples => (Some(self.try_samples(&encoded)?), encoded.query.clone()),
                    Task::Unrolled(rounds) => self.try_unrolled(rounds, work)?,
                };
                match (found, task) {
                    (Some(Found::Violation(witness, model)), _) => {
                        return self.violated(&encoded, &query, witness, model);
                    }
                    (Some(Found::Nothing), Task::Prove) => {
                        if self.warn_if_vacuous(&encoded) {
                            let reason = format!(
                                "as we read it, no call of {} returns, so there is nothing to prove",
                                self.question.first().name
                            );
                            return Ok((Verdict::Unknown(reason.clone()), Answer::Unknown(reason)));
                        }
                        return Ok((Verdict::Holds, Answer::Unsat(Vec::new())));
                    }
                    (Some(Found::Spurious(model)), Task::Prove) => {
                        doubt = Some(self.blame(&encoded, &model)?)
                    }
                    (Some(Found::GaveUp(reason)), Task::Prove) => {
                        doubt = Some(Ok(reason));
                        tasks.extend((inexact == Term::FALSE).then_some(Task::Samples));
                    }
                    (None, Task::Prove) => tasks.extend(
                        [Task::Prove]
                            .into_iter()
                            .chain((inexact == Term::FALSE && work == TURN).then_some(Task::Samples)),
                    ),
                    (None, task) if work < MAX_WITNESS_WORK => tasks.push(task),
                    _ => {}
                }
            }
            work = if let [Task::Prove] = tasks[..] { u64::MAX } else { work.saturating_mul(4) };
        }
        let reason = doubt.unwrap_or(Ok(String::new()))?;
        Ok((Verdict::Unknown(reason.clone()), Answer::Unknown(reason)))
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
