//! Asks the solver for a violation, confirms it by running the function, and makes it shorter.

use automata::pattern::Pattern;
use automata::{CharSet, Regexes};
use budget::{Budget, Stop};
use explain::{Answer, Assertion};
use solver::{Outcome, Reason, Solver};
use terms::{Evaluator, Model, Op, Term, Value, Word};

use super::encode::Encoded;
use super::{Call, Property, Question, Verdict, Witness};
use crate::builder::TOO_LONG;
use crate::{Builder, Error, Result};

/// The least work for a query that only improves the answer, and for the first turn of the others.
const TURN: u64 = 1 << 20;

pub(super) struct Search<'a> {
    question: &'a Question<'a>,
    solver: Solver,
    pub builder: Builder<'a>,
    pub warnings: Vec<String>,
}

enum Found {
    Violation(Witness, Model),
    Nothing,
    /// The solver gave up, or its model is no violation.
    Doubt(String),
}

impl<'a> Search<'a> {
    pub fn new(question: &'a Question<'a>, budget: &'a Budget) -> Self {
        Self { question, solver: Solver::default(), builder: Builder::new(budget), warnings: Vec::new() }
    }

    pub fn run(&mut self) -> Result<(Verdict, Answer)> {
        let encoded = self.question.encode(&mut self.builder)?;
        let all: Vec<Term> = self.builder.query.assertions.iter().map(|assertion| assertion.term).collect();
        let mut queries = vec![all.clone()];
        // Where no approximation applies, every model is a violation.
        let conditions: Vec<Term> = self.builder.approximations.iter().map(|entry| entry.condition).collect();
        let applies = self.builder.terms.or(&conditions);
        if !matches!(applies, Term::TRUE | Term::FALSE) {
            queries.push([&all[..], &[self.builder.terms.not(applies)]].concat());
        }
        let (mut work, mut doubt) = (TURN, None);
        while !queries.is_empty() {
            for query in std::mem::take(&mut queries) {
                let is_alone = matches!(applies, Term::TRUE | Term::FALSE);
                match self.find(&encoded, &query, if is_alone { u64::MAX } else { work })? {
                    None => queries.push(query),
                    Some(Found::Violation(witness, model)) => {
                        return self.violated(&encoded, &query, witness, model);
                    }
                    Some(Found::Nothing) if query == all => {
                        self.warn_if_vacuous(&encoded);
                        return Ok((Verdict::Holds, Answer::Unsat(Vec::new())));
                    }
                    Some(Found::Nothing) => {}
                    Some(Found::Doubt(reason)) => _ = doubt.get_or_insert(reason),
                }
            }
            work = work.saturating_mul(4);
        }
        let reason = doubt.unwrap_or_default();
        Ok((Verdict::Unknown(reason.clone()), Answer::Unknown(reason)))
    }

    /// `None` if `work` did not suffice.
    fn solve(&mut self, query: &[Term], work: u64) -> budget::Result<Option<Outcome>> {
        let budget = self.builder.budget;
        budget.turn(work, || match self.solver.check(&mut self.builder.terms, query, budget) {
            Outcome::Unknown(Reason::Stopped(stop)) if !matches!(stop, Stop::TooLarge(_)) => Err(stop),
            outcome => Ok(outcome),
        })
    }

    fn find(&mut self, encoded: &Encoded, query: &[Term], work: u64) -> Result<Option<Found>> {
        let Some(outcome) = self.solve(query, work)? else { return Ok(None) };
        Ok(Some(match outcome {
            Outcome::Unsat => Found::Nothing,
            Outcome::Unknown(reason) => Found::Doubt(smtlib::print::reason(&reason)),
            Outcome::Sat(model) => {
                let inputs = encoded.inputs.iter().map(|&input| self.word_in(&model, input));
                match self.confirm(&inputs.collect::<Result<Vec<_>>>()?)? {
                    Some(witness) => Found::Violation(witness, model),
                    None => Found::Doubt(self.blame(&model)?),
                }
            }
        }))
    }

    fn value_in(&self, model: &Model, term: Term) -> budget::Result<Value> {
        Evaluator::new(&self.builder.terms, model, &mut Regexes::default(), self.builder.budget).value(term)
    }

    fn word_in(&self, model: &Model, term: Term) -> Result<Word> {
        let Value::Word(word) = self.value_in(model, term)? else { return Err(TOO_LONG.into()) };
        Ok(word)
    }

    /// Runs the functions on the inputs. This uses no transducer and no approximation.
    fn confirm(&self, inputs: &[Word]) -> Result<Option<Witness>> {
        let mut builder = Builder::new(self.builder.budget);
        let constants: Vec<Term> = inputs.iter().map(|input| builder.word(input)).collect();
        let violation = self.question.violation(&mut builder, &constants)?;
        let calls = violation.calls.iter().map(|(is_other, args, applied)| Call {
            is_other: *is_other,
            args: args.iter().filter_map(|&arg| builder.as_word(arg)).collect(),
            output: builder.as_word(applied.output).filter(|_| applied.returns == Term::TRUE),
        });
        let inputs = self.question.input_names().into_iter().zip(inputs.iter().cloned()).collect();
        Ok((violation.formula == Term::TRUE).then(|| Witness { inputs, calls: calls.collect() }))
    }

    /// Why a model is no violation.
    fn blame(&self, model: &Model) -> Result<String> {
        for approximation in &self.builder.approximations {
            if self.value_in(model, approximation.condition)? == Value::Bool(true) {
                let place = approximation.line.map(|line| format!("line {line} has ")).unwrap_or_default();
                return Ok(format!("{place}{}, which is followed only in part", approximation.reason));
            }
        }
        Ok("internal error: a witness was not confirmed".into())
    }

    fn violated(
        &mut self,
        encoded: &Encoded,
        query: &[Term],
        witness: Witness,
        model: Model,
    ) -> Result<(Verdict, Answer)> {
        let mut best = (witness, model);
        match self.shorten(encoded, query, &mut best) {
            Ok(()) | Err(Error::Stopped(Stop::Timeout | Stop::Memory)) => {}
            Err(error) => return Err(error),
        }
        let (witness, model) = best;
        // An approximation may have a wrong value in the model. Then the steps are not shown.
        let mut outputs = encoded.violation.calls.iter().zip(&witness.calls);
        let is_right = |((.., applied), call): (&(_, _, crate::Applied), &Call)| {
            call.output.is_none() || self.word_in(&model, applied.output).ok() == call.output
        };
        if !self.builder.approximations.is_empty() && !outputs.all(is_right) {
            self.builder.query.assertions =
                encoded.assumed.iter().map(|&term| Assertion { term, line: None }).collect();
        }
        Ok((Verdict::Violated(witness), Answer::Sat(model)))
    }

    /// Lowers the length of each input in turn, and then that of all together.
    fn shorten(&mut self, encoded: &Encoded, query: &[Term], best: &mut (Witness, Model)) -> Result<()> {
        let work = TURN.max(2 * self.builder.budget.spent());
        let count = encoded.inputs.len();
        for chosen in (0..count).map(|index| index..index + 1).chain((count > 1).then_some(0..count)) {
            let length = |witness: &Witness| {
                witness.inputs[chosen.clone()].iter().map(|input| input.1.len()).sum::<usize>()
            };
            // The first witness is often the shortest, so the first try is one letter less.
            let (mut least, mut is_first) = (0, true);
            while least < length(&best.0) {
                let bound = if std::mem::take(&mut is_first) {
                    length(&best.0) - 1
                } else {
                    (least + length(&best.0) - 1) / 2
                };
                let mut bounded = query.to_vec();
                bounded.push(self.at_most(&encoded.inputs[chosen.clone()], bound)?);
                for index in (0..count).filter(|index| !chosen.contains(index)) {
                    bounded.push(self.at_most(&encoded.inputs[index..=index], best.0.inputs[index].1.len())?);
                }
                match self.find(encoded, &bounded, work)? {
                    Some(Found::Violation(witness, model)) => *best = (witness, model),
                    Some(Found::Nothing) => least = bound + 1,
                    None | Some(Found::Doubt(_)) => break,
                }
            }
        }
        Ok(())
    }

    fn at_most(&mut self, strings: &[Term], bound: usize) -> budget::Result<Term> {
        let lengths: Vec<Term> =
            strings.iter().map(|&string| self.builder.terms.app(Op::Len, &[string])).collect();
        let (total, bound) = (self.builder.terms.add(&lengths), self.builder.terms.int(bound));
        self.builder.le(total, bound)
    }

    /// A property that holds for an empty reason is seldom what the user meant.
    fn warn_if_vacuous(&mut self, encoded: &Encoded) {
        let question = self.question;
        if question.other().is_some_and(|other| other.alphabet() != question.function.alphabet()) {
            self.warnings.push("only the inputs that both languages write alike were compared".into());
        }
        let is_unsat =
            |this: &mut Self, query: &[Term]| matches!(this.solve(query, TURN), Ok(Some(Outcome::Unsat)));
        let returns = encoded.violation.calls[0].2.returns;
        if (!question.assumptions.is_empty() || returns != Term::TRUE)
            && is_unsat(self, &[&encoded.assumed[..], &[returns]].concat())
        {
            self.warnings.push("no input meets the assumptions and returns".into());
        }
        let always = if let Property::Always(test) = &question.property { Some(test) } else { None };
        for test in always.into_iter().chain(question.assumptions.iter().map(|assumption| &assumption.1)) {
            if self.misses(&test.pattern).is_ok_and(|fails| is_unsat(self, &[fails])) {
                self.warnings.push(format!(
                    "every string contains a match of /{}/: anchor it with ^ and $",
                    test.text
                ));
            }
        }
    }

    /// That a new string has no match.
    fn misses(&mut self, pattern: &Pattern) -> budget::Result<Term> {
        let string = self.builder.variable(CharSet::ALL);
        let found = self.builder.is_found(string, pattern)?;
        Ok(self.builder.terms.not(found))
    }
}
