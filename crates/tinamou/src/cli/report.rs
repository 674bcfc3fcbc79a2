//! What became of one file among many, as a line of text or of JSON.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

use automata::Char;
use budget::Budget;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use smtlib::{Context, Options, Role, Session, print};
use solver::Outcome;
use terms::{Sort, Term, Value};

use super::input::open;

/// What is shown of each file.
#[derive(Clone, Copy)]
pub struct Format {
    pub json: bool,
    pub model: bool,
    pub stats: bool,
}

#[derive(Serialize)]
pub struct Report {
    file: String,
    /// The last of `answers`; `error` after an error, and `none` if nothing was asked.
    pub answer: &'static str,
    answers: Vec<&'static str>,
    reason: Option<String>,
    model: Option<JsonModel>,
    error: Option<String>,
    seconds: f64,
    #[serde(skip)]
    statistics: Option<String>,
}

/// A value that is too large to print is `null`.
struct JsonModel(Vec<(String, Option<Box<RawValue>>)>);

impl Serialize for JsonModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Report {
    fn new(path: &Path) -> Self {
        Self {
            file: path.display().to_string(),
            answer: "none",
            answers: Vec::new(),
            reason: None,
            model: None,
            error: None,
            seconds: 0.0,
            statistics: None,
        }
    }

    pub fn failed(path: &Path, reason: &str) -> Self {
        Self { answer: "error", error: Some(reason.into()), ..Self::new(path) }
    }

    pub fn solve(path: &Path, format: Format, options: &Options) -> Self {
        let (start, mut report, mut session) =
            (Instant::now(), Self::new(path), Session::new(options.clone()));
        let mut answered = |context: &mut Context| {
            let Some(outcome) = context.outcome() else { return };
            report.answer = print::answer(outcome);
            report.answers.push(report.answer);
            report.reason =
                if let Outcome::Unknown(reason) = outcome { Some(print::reason(reason)) } else { None };
            report.model = (report.answer == "sat" && (format.json || format.model))
                .then(|| model(context, &options.limits.budget()));
        };
        let run = || session.run_with(&mut open(path)?, &mut io::sink(), &mut answered);
        report.error = match catch_unwind(AssertUnwindSafe(run)) {
            Ok(result) => result.err().map(|failure| failure.to_string()),
            Err(_) => Some("internal error".into()),
        };
        if report.error.is_some() {
            report.answer = "error";
        }
        report.seconds = start.elapsed().as_micros() as f64 / 1e6;
        report.statistics = format.stats.then(|| session.statistics());
        report
    }

    pub fn print(&self, format: Format) -> io::Result<()> {
        let mut line = if format.json { serde_json::to_string(self)? } else { self.line()? };
        line.push('\n');
        io::stdout().write_all(line.as_bytes())?;
        if let Some(statistics) = &self.statistics {
            _ = writeln!(io::stderr(), "{statistics}");
        }
        Ok(())
    }

    fn line(&self) -> io::Result<String> {
        let answers =
            if self.error.is_none() && self.answers.len() > 1 { &self.answers[..] } else { &[self.answer] };
        let mut line = format!("{}: {}", self.file, answers.join(" "));
        if let Some(detail) = self.error.as_ref().or(self.reason.as_ref()) {
            _ = write!(line, " ({detail})");
        }
        if let Some(model) = &self.model {
            _ = write!(line, " {}", serde_json::to_string(model)?);
        }
        Ok(line.replace(char::is_control, "?"))
    }
}

fn model(context: &mut Context, budget: &Budget) -> JsonModel {
    let (names, terms): (Vec<String>, Vec<Term>) = context
        .constants()
        .filter(|constant| {
            constant.role == Role::Declared && context.terms.sort(constant.term) != Sort::Regex
        })
        .map(|constant| (constant.name.into_owned(), constant.term))
        .unzip();
    let values = terms.iter().zip(context.values(&terms, budget)).map(|(&term, value)| {
        // The value of another theory's sort is given as SMT-LIB writes it.
        if matches!(context.terms.sort(term), Sort::Other(_)) {
            let text = context.printed_values(&[term], budget)?.ok()?.concat();
            return serde_json::value::to_raw_value(&String::from_utf8_lossy(&text)).ok();
        }
        let text = match value? {
            Value::Bool(value) => value.to_string(),
            Value::Int(value) => value.to_string(),
            Value::Word(word) => json_string(&word),
            Value::Long(_) => return None,
        };
        RawValue::from_string(text).ok()
    });
    JsonModel(names.into_iter().zip(values).collect())
}

/// A word may hold surrogates, which a Rust string cannot and JSON can.
pub(super) fn json_string(word: &[Char]) -> String {
    let mut text = String::from('"');
    for &code in word {
        match char::from_u32(code) {
            Some(char @ ('"' | '\\')) => text.extend(['\\', char]),
            Some(char) if !char.is_control() => text.push(char),
            _ => _ = write!(text, "\\u{code:04x}"),
        }
    }
    text + "\""
}
