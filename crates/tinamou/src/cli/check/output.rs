//! The verdict, for people and as JSON.

use std::fmt::Write;

use check::{Property, Question, Report, Verdict};
use engine::Error;
use explain::{JsonWord, visible, visible_text};
use serde::{Serialize, Serializer};
use terms::Word;

use crate::cli::explain::wants_colour;

pub struct Outcome {
    pub report: Report,
    claim: String,
    /// What the outputs of the first and the second call are called.
    labels: [&'static str; 2],
}

struct Inputs<'a>(&'a [(String, Word)]);

impl Serialize for Inputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, JsonWord(value))))
    }
}

#[derive(Serialize)]
struct Document<'a, Steps> {
    verdict: &'a str,
    property: Option<&'a str>,
    reason: Option<&'a str>,
    inputs: Option<Inputs<'a>>,
    output: Option<JsonWord<'a>>,
    other_output: Option<JsonWord<'a>>,
    steps: Option<Steps>,
    warnings: &'a [String],
    replayed: bool,
    assumes: &'a [String],
}

impl<'a, Steps: Serialize> Document<'a, Steps> {
    fn new(verdict: &'a str, reason: Option<&'a str>) -> Self {
        let (property, inputs, output, other_output, steps) = (None, None, None, None, None);
        Self {
            verdict,
            property,
            reason,
            inputs,
            output,
            other_output,
            steps,
            warnings: &[],
            replayed: false,
            assumes: &[],
        }
    }

    fn line(&self) -> Vec<u8> {
        let mut text = serde_json::to_vec(self).expect("every key is a string");
        text.push(b'\n');
        text
    }
}

pub fn failure(error: &Error) -> Vec<u8> {
    let verdict = if let Error::Stopped(_) = error { "unknown" } else { "error" };
    Document::<()>::new(verdict, Some(&error.to_string())).line()
}

fn shown(output: &Option<Word>) -> String {
    output.as_ref().map_or("none: the call throws".into(), |word| format!("\"{}\"", visible(word)))
}

impl Outcome {
    pub fn new(question: &Question, report: Report) -> Self {
        let labels = match question.property {
            Property::Undoes(_) => ["middle", "output"],
            Property::Idempotent => ["output", "again"],
            _ => ["output", "other"],
        };
        Self { report, claim: question.claim(), labels }
    }

    pub fn text(&self) -> String {
        let Report { verdict, sentence, explanation, .. } = &self.report;
        let mut text = format!("{}: {}\n", verdict.word(), visible_text(sentence));
        self.report
            .assumes
            .iter()
            .for_each(|sentence| _ = writeln!(text, "  assumes that {}", visible_text(sentence)));
        let Verdict::Violated(witness) = verdict else {
            return text
                + &self
                    .report
                    .replayed
                    .map(|program| format!("  agrees with {program} on samples\n"))
                    .unwrap_or_default();
        };
        let inputs = witness.inputs.iter().map(|(name, value)| (&**name, Some(value.clone())));
        let values: Vec<_> = inputs
            .chain(self.labels.into_iter().zip(witness.calls.iter().map(|call| call.output.clone())))
            .collect();
        let width = values.iter().map(|value| value.0.chars().count()).max().unwrap_or(0);
        for (name, value) in values {
            _ = writeln!(text, "  {name:width$} = {}", shown(&value));
        }
        if let Some(program) = self.report.replayed {
            _ = writeln!(text, "  confirmed by {program}");
        }
        text + "\n" + &explanation.steps_text(wants_colour())
    }

    pub fn json(&self) -> Vec<u8> {
        let Report { verdict, warnings, explanation, .. } = &self.report;
        let mut document = Document::new(
            verdict.word(),
            if let Verdict::Unknown(reason) = verdict { Some(reason.as_str()) } else { None },
        );
        (document.property, document.warnings, document.replayed) =
            (Some(self.claim.as_str()), &warnings[..], self.report.replayed.is_some());
        document.assumes = &self.report.assumes;
        if let Verdict::Violated(witness) = verdict {
            let other = self.labels.iter().zip(&witness.calls).find(|call| *call.0 != "output");
            document.inputs = Some(Inputs(&witness.inputs));
            document.output = witness.output().map(|word| JsonWord(word));
            document.other_output = other.and_then(|call| call.1.output.as_deref()).map(JsonWord);
            document.steps = Some(explanation.steps_json());
        }
        document.line()
    }
}
