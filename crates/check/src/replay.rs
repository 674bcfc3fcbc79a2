//! Compares a verdict with the real function: on the witness, or on samples.

use automata::Char;
use engine::{Function, Output};
use explain::visible;
use terms::{Term, Word};

use crate::search::Search;
use crate::{Call, Property, Verdict, samples};

const SAMPLES: usize = 200;

pub(crate) enum Replayed {
    Agrees(&'static str),
    /// With the input.
    Differs(String),
    Failed(String),
    Nothing,
}

fn shown(output: Option<&[Char]>) -> String {
    output.map_or("none: the call throws".into(), |word| format!("\"{}\"", visible(word)))
}

fn shown_args(args: &[Word]) -> String {
    args.iter().map(|arg| shown(Some(arg))).collect::<Vec<_>>().join(", ")
}

fn run(function: &Function, calls: &[&[Word]]) -> Result<(&'static str, Vec<Output>), String> {
    let replay =
        function.replay.as_ref().ok_or_else(|| format!("{} cannot be run from here", function.name))?;
    let outputs = (replay.run)(&Vec::from_iter(
        calls.iter().map(|args| args.iter().map(|arg| arg.to_vec()).collect()),
    ))?;
    if outputs.len() == calls.len() {
        Ok((replay.program, outputs))
    } else {
        Err(format!("{} ended before the last call", replay.program))
    }
}

impl Search<'_> {
    pub fn replay(&mut self, verdict: &Verdict) -> Replayed {
        let result = match verdict {
            Verdict::Violated(witness) => self.compare(&witness.calls, false),
            Verdict::Holds => self.replay_samples(),
            Verdict::Unknown(_) => Ok(Replayed::Nothing),
        };
        result.unwrap_or_else(Replayed::Failed)
    }

    /// `is_batch` runs all the calls of a function in one process.
    fn compare(&self, calls: &[Call], is_batch: bool) -> Result<Replayed, String> {
        let mut result = Replayed::Nothing;
        for (function, is_other) in self.question.functions().zip([false, true]) {
            let own: Vec<&Call> = calls.iter().filter(|call| call.is_other == is_other).collect();
            for batch in own.chunks(if is_batch { own.len().max(1) } else { 1 }) {
                let (program, outputs) =
                    run(function, &Vec::from_iter(batch.iter().map(|call| &call.args[..])))?;
                if let Some((call, real)) =
                    batch.iter().zip(&outputs).find(|pair| pair.0.output.as_deref() != pair.1.as_deref())
                {
                    let (args, real, expected) =
                        (shown_args(&call.args), shown(real.as_deref()), shown(call.output.as_deref()));
                    return Ok(Replayed::Differs(format!(
                        "on {args}, {program} gives {real}, and we expected {expected}"
                    )));
                }
                result = Replayed::Agrees(program);
            }
        }
        Ok(result)
    }

    /// Where our reading gives one result, the real one must be the same. Elsewhere it must have the property.
    fn replay_samples(&mut self) -> Result<Replayed, String> {
        let (question, stopped) = (self.question, |error: engine::Error| error.to_string());
        let is_stateless = question.functions().all(|function| self.machine.is_stateless(function));
        let (mut expected, mut open) = (Vec::new(), Vec::new());
        for inputs in samples::of(question, &self.machine.text, &self.assertions, SAMPLES) {
            let Some(violation) = self.run_on(&inputs).map_err(stopped)? else { continue };
            let (text, mut is_known) = (&self.machine.text, is_stateless);
            for (is_other, args, applied) in violation.calls {
                let output = text.as_word(applied.output).filter(|_| applied.returns == Term::TRUE);
                is_known &= output.is_some() || applied.throws == Term::TRUE;
                if is_known {
                    let ends = output.is_none();
                    expected.push(Call {
                        is_other,
                        args: args.iter().filter_map(|&arg| text.as_word(arg)).collect(),
                        output,
                    });
                    if ends {
                        break;
                    }
                }
            }
            open.extend((!is_known).then_some(inputs));
        }
        let compared = self.compare(&expected, true)?;
        let (Property::Never(test) | Property::Always(test), false) =
            (&question.property, open.is_empty() || matches!(compared, Replayed::Differs(_)))
        else {
            return Ok(compared);
        };
        let (program, outputs) = run(question.function, &Vec::from_iter(open.iter().map(|args| &args[..])))?;
        for (args, output) in open.iter().zip(outputs).filter_map(|(args, output)| Some((args, output?))) {
            let word = self.machine.text.word(&output);
            let found = self.machine.text.is_found(word, &test.pattern).map_err(|stop| stop.to_string())?;
            if (found == Term::TRUE) == matches!(question.property, Property::Never(_)) {
                return Ok(Replayed::Differs(format!(
                    "on {}, {program} gives {}, which we had ruled out",
                    shown_args(args),
                    shown(Some(&output))
                )));
            }
        }
        Ok(Replayed::Agrees(program))
    }
}
