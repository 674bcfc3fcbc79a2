//! Confirms a witness by running the intermediate code on it, and makes it shorter.

use budget::Stop;
use engine::{Error, Mode, Result};
use explain::Answer;
use terms::{Model, Op, Term, Value, Word};

use crate::encode::{Encoded, Violation};
use crate::search::{Found, Search, TURN};
use crate::{Call, Verdict, Witness, samples};

/// The work for one run on constants, and for all runs on samples.
const RUNNING: u64 = 8 * TURN;
const SAMPLING: u64 = 2 * TURN;
const SAMPLES: usize = 2000;
/// After so many samples in a row that are not followed, the others would not be either.
const MAX_UNSURE: usize = 30;

fn model_of(inputs: &[Term], witness: &Witness) -> Model {
    let mut model = Model::default();
    inputs
        .iter()
        .zip(&witness.inputs)
        .for_each(|(&input, (_, word))| model.set(input, Value::Word(word.clone())));
    model
}

impl Search<'_> {
    /// The calls on constants. This uses no transducer. `None` if the inputs are not asked about.
    pub fn run_on(&mut self, inputs: &[Word]) -> Result<Option<Violation>> {
        let (question, approximations) = (self.question, self.machine.text.approximations.len());
        let constants: Vec<Term> = inputs.iter().map(|input| self.machine.text.word(input)).collect();
        if question.assumed(self.machine, &constants)? != Term::TRUE {
            return Ok(None);
        }
        let violation = self
            .within(RUNNING, |this| question.violation(this.machine, &constants, Term::TRUE, Mode::Below(1)));
        self.machine.text.approximations.truncate(approximations);
        match violation {
            Err(Error::Invalid(_)) => Ok(None),
            other => other,
        }
    }

    pub fn confirm(&mut self, inputs: &[Word]) -> Result<Option<Witness>> {
        Ok(self.run_on(inputs)?.and_then(|violation| self.witness_of(inputs, violation)))
    }

    fn witness_of(&self, inputs: &[Word], violation: Violation) -> Option<Witness> {
        if violation.formula != Term::TRUE {
            return None;
        }
        let (text, mut calls) = (&self.machine.text, Vec::new());
        for (is_other, args, applied) in violation.calls {
            let output = text.as_word(applied.output).filter(|_| applied.returns == Term::TRUE);
            if output.is_none() && applied.throws != Term::TRUE {
                return None;
            }
            calls.push(Call {
                is_other,
                args: args.iter().filter_map(|&arg| text.as_word(arg)).collect(),
                output,
            });
        }
        let inputs = self.question.first().parameters.iter().cloned().zip(inputs.iter().cloned()).collect();
        Some(Witness { inputs, calls })
    }

    /// Where the query `is_exact`, the solver finds what a few samples do not.
    pub fn try_samples(&mut self, encoded: &Encoded, is_exact: bool) -> Result<Found> {
        let count = if is_exact { SAMPLES / 20 } else { SAMPLES };
        let (end, mut unsure) = (self.machine.text.budget.spent().saturating_add(SAMPLING), 0);
        for inputs in samples::of(self.question, &self.machine.text, &encoded.query, count) {
            if let Some(violation) = self.run_on(&inputs)? {
                unsure = if violation.formula == Term::FALSE && violation.refused.is_empty() {
                    0
                } else {
                    unsure + 1
                };
                if let Some(witness) = self.witness_of(&inputs, violation) {
                    let model = model_of(&encoded.inputs, &witness);
                    return Ok(Found::Violation(witness, model));
                }
            }
            if unsure > MAX_UNSURE || self.machine.text.budget.spent() > end {
                break;
            }
        }
        Ok(Found::Nothing)
    }

    pub fn violated(
        &mut self,
        encoded: &Encoded,
        query: &[Term],
        witness: Witness,
        model: Model,
    ) -> Result<(Verdict, Answer)> {
        if self.is_brief {
            return Ok((Verdict::Violated(witness), Answer::Sat(model)));
        }
        let mut best = (witness, model);
        match self.shorten(encoded, query, &mut best) {
            Ok(()) | Err(Error::Stopped(Stop::Timeout | Stop::Memory)) => {}
            Err(error) => return Err(error),
        }
        let (witness, model) = best;
        // An approximation may have a wrong value in the model. Then the steps are not shown.
        let variables = self.machine.text.terms.and(&encoded.query);
        let is_approximate = self.machine.text.variables_in(variables).len() > encoded.inputs.len()
            || !encoded.violation.refused.is_empty();
        let mut outputs = encoded.violation.calls.iter().zip(&witness.calls);
        if is_approximate
            && !outputs.all(|(own, call)| {
                call.output.is_none() || self.word_in(&model, own.2.output).ok() == call.output
            })
        {
            self.assertions = vec![encoded.assumed];
        }
        Ok((Verdict::Violated(witness), Answer::Sat(model)))
    }

    /// Lowers the length of each input in turn, and then that of all together.
    fn shorten(&mut self, encoded: &Encoded, query: &[Term], best: &mut (Witness, Model)) -> Result<()> {
        let (work, count) = (TURN.max(self.machine.text.budget.spent()).min(16 * TURN), encoded.inputs.len());
        let mut is_shortest = true;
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
                    None | Some(Found::Spurious(_) | Found::GaveUp(_)) => {
                        is_shortest = false;
                        break;
                    }
                }
            }
        }
        if is_shortest { Ok(()) } else { self.drop_letters(encoded, best) }
    }

    /// Leaves out each letter that the violation does not need.
    fn drop_letters(&mut self, encoded: &Encoded, best: &mut (Witness, Model)) -> Result<()> {
        for index in 0..encoded.inputs.len() {
            for at in (0..best.0.inputs[index].1.len().min(200)).rev() {
                let mut inputs: Vec<Word> = best.0.inputs.iter().map(|input| input.1.clone()).collect();
                inputs[index] = [&inputs[index][..at], &inputs[index][at + 1..]].concat().into();
                if let Some(witness) = self.confirm(&inputs)? {
                    *best = (witness.clone(), model_of(&encoded.inputs, &witness));
                }
            }
        }
        Ok(())
    }

    fn at_most(&mut self, strings: &[Term], bound: usize) -> budget::Result<Term> {
        let text = &mut self.machine.text;
        let lengths: Vec<Term> = strings.iter().map(|&string| text.terms.app(Op::Len, &[string])).collect();
        let (total, bound) = (text.terms.add(&lengths), text.terms.int(bound));
        if let [_] = strings { text.le(total, bound) } else { Ok(text.terms.le(total, bound)) }
    }
}
