//! The verdict, for people and as JSON.

use std::fmt::Write;

use check::{Context, Property, Question, Report, Verdict, Witness};
use engine::{Error, Place};
use explain::{JsonWord, visible, visible_text};
use serde::{Serialize, Serializer};
use terms::Word;

use super::excerpt;
use crate::cli::explain::wants_colour;

pub struct Outcome {
    pub report: Report,
    pub claim: String,
    /// The property's flag or context, without its argument.
    pub rule: &'static str,
    pub function: String,
    pub place: Place,
    /// With `--certify`: whether a certificate was verified, or else why not.
    pub certified: Option<Result<(), String>>,
    /// What the outputs of the first and the second call are called.
    labels: [&'static str; 2],
}

pub struct Inputs<'a>(pub &'a [(String, Word)]);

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
    #[serde(skip_serializing_if = "Option::is_none")]
    certified: Option<bool>,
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
            certified: None,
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

/// The inputs and the outputs, a line for each.
pub fn values(witness: &Witness, labels: [&str; 2]) -> Vec<String> {
    let inputs = witness.inputs.iter().map(|(name, value)| (visible_text(name), Some(value.clone())));
    let outputs =
        labels.into_iter().zip(&witness.calls).map(|(label, call)| (label.into(), call.output.clone()));
    let values: Vec<_> = inputs.chain(outputs).collect();
    let width = values.iter().map(|value| value.0.chars().count()).max().unwrap_or(0);
    values.iter().map(|(name, value)| format!("{name:width$} = {}", shown(value))).collect()
}

impl Outcome {
    pub fn new(
        question: &Question,
        context: Option<&'static Context>,
        report: Report,
        certified: Option<Result<(), String>>,
    ) -> Self {
        let labels = match question.property {
            Property::Undoes(_) => ["middle", "output"],
            Property::Idempotent => ["output", "again"],
            _ => ["output", "other"],
        };
        let (function, place) = (question.function.name.clone(), question.function.place.clone());
        let (report, claim, rule) = match (context, &question.property) {
            (Some(context), _) => (context.reword(question, report), context.claim(&function), context.name),
            (_, Property::Never(_)) => (report, question.claim(), "never"),
            (_, Property::Always(_)) => (report, question.claim(), "always"),
            (_, Property::SameAs(_)) => (report, question.claim(), "same-as"),
            (_, Property::Undoes(_)) => (report, question.claim(), "undoes"),
            (_, Property::Idempotent) => (report, question.claim(), "idempotent"),
        };
        Self { report, claim, rule, function, place, certified, labels }
    }

    /// What belongs under the verdict: the assumptions, the witness, and who confirmed it.
    pub fn details(&self) -> Vec<String> {
        let Report { verdict, assumes, replayed, .. } = &self.report;
        let mut lines = Vec::from_iter(assumes.iter().map(|it| format!("assumes that {}", visible_text(it))));
        if let Verdict::Violated(witness) = verdict {
            lines.extend(values(witness, self.labels));
            lines.extend(replayed.map(|program| format!("confirmed by {program}")));
        } else {
            lines.extend(replayed.map(|program| format!("agrees with {program} on samples")));
        }
        match (verdict, &self.certified) {
            (Verdict::Holds, Some(Ok(()))) => lines.push("certified: the verifier accepts its proof".into()),
            (Verdict::Holds, Some(Err(why))) => lines.push(format!("not certified: {}", visible_text(why))),
            _ => {}
        }
        lines
    }

    pub fn text(&self) -> String {
        let Report { verdict, sentence, explanation, .. } = &self.report;
        let mut text = format!("{}: {}\n", verdict.word(), visible_text(sentence));
        self.details().iter().for_each(|line| _ = writeln!(text, "  {line}"));
        if let Verdict::Violated(_) = verdict {
            let steps = explanation.steps_text(wants_colour());
            _ = write!(text, "\n{steps}\n{}", excerpt::of_function(&self.place, &steps));
        }
        text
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
        document.certified = self.certified.as_ref().map(Result::is_ok);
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
