//! The results of a run over many functions, in each output format.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Write};

use check::{Context, Verdict};
use clap::ValueEnum;
use engine::{Error, Place};
use explain::visible_text;
use serde_json::{Value, json};

use super::output::{self, Outcome};
use super::{ERROR, HOLDS, UNKNOWN, VIOLATED, excerpt};
use crate::cli::after_failed_write;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations of GitHub Actions
    Github,
}

/// The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Violated,
    Error,
    Unknown,
    Holds,
}

impl Kind {
    pub fn of(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Violated(_) => Self::Violated,
            Verdict::Unknown(_) => Self::Unknown,
            Verdict::Holds => Self::Holds,
        }
    }

    pub fn of_error(error: &Error) -> Self {
        if let Error::Stopped(_) = error { Self::Unknown } else { Self::Error }
    }

    pub fn status(self) -> u8 {
        [VIOLATED, ERROR, UNKNOWN, HOLDS][self as usize]
    }

    fn word(self) -> &'static str {
        ["violated", "error", "unknown", "holds"][self as usize]
    }
}

pub struct Entry {
    pub kind: Kind,
    pub place: Place,
    pub function: Option<String>,
    /// A context, a property's flag, or `unchecked`.
    pub rule: &'static str,
    pub message: String,
    /// Lines in which every letter is visible.
    pub details: Vec<String>,
    /// The code, for the text format.
    pub excerpt: String,
    /// A JSON object with the verdict, as text: a witness may have half of a surrogate pair.
    pub json: String,
}

impl Entry {
    pub fn of(outcome: &Outcome) -> Self {
        let (report, mut details) = (&outcome.report, outcome.details());
        details.extend(report.warnings.iter().map(|warning| format!("warning: {}", visible_text(warning))));
        let kind = Kind::of(&report.verdict);
        let (message, excerpt) = match kind {
            Kind::Unknown => (format!("whether {}: {}", outcome.claim, report.sentence), String::new()),
            Kind::Violated => {
                let excerpt = excerpt::of_function(&outcome.place, &report.explanation.steps_text(false));
                (report.sentence.clone(), excerpt.split_inclusive('\n').skip(1).collect())
            }
            _ => (report.sentence.clone(), String::new()),
        };
        let (place, function) = (outcome.place.clone(), Some(outcome.function.clone()));
        let json = String::from_utf8_lossy(&outcome.json()).into();
        Self { kind, place, function, rule: outcome.rule, message, details, excerpt, json }
    }

    /// `place` counts for an error that has none of its own.
    pub fn failure(place: &Place, error: &Error) -> Self {
        let (place, message, excerpt) = match error {
            Error::Refused(cause) => {
                let library = cause.called_from.as_ref().map(|_| format!(" (in {})", cause.place));
                let message = format!("{}{}", cause.message, library.unwrap_or_default());
                (cause.called_from.as_ref().unwrap_or(&cause.place), message, excerpt::of_error(error))
            }
            _ => (place, error.to_string(), excerpt::at(place)),
        };
        Self {
            kind: Kind::of_error(error),
            place: place.clone(),
            function: None,
            rule: "unchecked",
            message,
            details: Vec::new(),
            excerpt,
            json: String::from_utf8_lossy(&output::failure(error)).into(),
        }
    }

    fn text(&self) -> String {
        let (file, message) = (visible_text(&self.place.file), visible_text(&self.message));
        let mut text = format!("{file}:{}: {}: {message}\n", self.place.line, self.kind.word());
        self.details.iter().for_each(|line| _ = writeln!(text, "  {line}"));
        without_commands(&(text + &self.excerpt))
    }

    /// The message with its details, and with the advice of a refusal.
    fn paragraph(&self) -> String {
        let advice = self.excerpt.lines().filter(|line| line.starts_with("  try: ")).map(str::trim);
        let message = visible_text(&self.message);
        let lines = [&*message].into_iter().chain(self.details.iter().map(String::as_str)).chain(advice);
        lines.collect::<Vec<_>>().join("\n")
    }

    fn json(&self) -> String {
        let Place { file, line, column } = &self.place;
        let own = json!({
            "file": file, "line": line, "column": column,
            "function": self.function, "rule": self.rule, "message": self.message,
        });
        merged(&own.to_string(), &self.json)
    }

    fn github(&self) -> String {
        // The runner also obeys `##[name]` anywhere in a line that is no command, so all is in one.
        let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
        let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
        let Place { file, line, column } = &self.place;
        let title = property(&format!("tinamou: {} ({})", self.kind.word(), self.rule));
        let (file, message) = (property(file).replace(char::is_control, "?"), data(&self.paragraph()));
        format!("::error file={file},line={line},col={column},title={title}::{message}\n")
    }

    fn sarif(&self) -> Value {
        // Brackets would make a link, and braces a placeholder.
        let text = self.paragraph().replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
        json!({
            "ruleId": self.rule,
            "level": "error",
            "message": { "text": text.replace('{', "{{").replace('}', "}}") },
            "locations": [{ "physicalLocation": {
                "artifactLocation": { "uri": uri(&self.place.file) },
                "region": { "startLine": self.place.line.max(1), "startColumn": self.place.column.max(1) },
            } }],
        })
    }
}

/// A CI runner obeys a line that starts with `::`, and `##[` anywhere.
pub fn without_commands(text: &str) -> String {
    let harmless = |line: &str| match line.trim_start().starts_with("::") {
        true => line.replacen("::", r"\u{3a}:", 1),
        false => line.to_owned(),
    };
    text.split_inclusive('\n').map(harmless).collect::<String>().replace("##[", r"#\u{23}[")
}

/// The members of two JSON objects that are not empty.
fn merged(first: &str, second: &str) -> String {
    format!("{},{}", &first[..first.len() - 1], &second.trim_end()[1..])
}

fn uri(path: &str) -> String {
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(if path.starts_with('/') { "file://" } else { "" });
    for byte in path.bytes() {
        match byte {
            _ if byte.is_ascii_alphanumeric() || b"/._~-@".contains(&byte) => uri.push(byte.into()),
            _ => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}

fn rule(id: &str) -> Value {
    let text = match Context::named(id) {
        Ok(context) => format!("No output can break out of its place: {}", context.place),
        Err(_) if id == "unchecked" => "A declared property can be checked".into(),
        Err(_) => format!("A property that is declared with --{id} holds"),
    };
    json!({ "id": id, "shortDescription": { "text": text } })
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Prints lines as they come, and a document at the end.
pub struct Printer {
    format: Format,
    entries: Vec<Entry>,
}

impl Printer {
    pub fn new(format: Format) -> Self {
        Self { format, entries: Vec::new() }
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.entries.iter().filter(|entry| entry.kind == kind).count()
    }

    pub fn add(&mut self, entry: Entry) -> io::Result<()> {
        let text = match self.format {
            Format::Text => entry.text(),
            Format::Github if entry.kind != Kind::Holds => entry.github(),
            _ => String::new(),
        };
        self.entries.push(entry);
        match io::stdout().write_all(text.as_bytes()) {
            // The exit status must not depend on how much a reader wanted to see.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result,
        }
    }

    /// `summary` is for people, and `facts` an object that says the same. Gives the exit status.
    pub fn finish(self, printed: io::Result<()>, summary: &str, facts: &Value) -> u8 {
        let text = match self.format {
            Format::Text | Format::Github => without_commands(summary),
            Format::Json => {
                let results: Vec<String> = self.entries.iter().map(Entry::json).collect();
                format!("{{\"results\":[{}],\"summary\":{facts}}}", results.join(","))
            }
            Format::Sarif => self.sarif(facts).to_string(),
        };
        match printed.and_then(|()| writeln!(io::stdout(), "{text}")) {
            Err(error) if after_failed_write(&error) != 0 => ERROR,
            _ => self.entries.iter().map(|entry| entry.kind).min().unwrap_or(Kind::Holds).status(),
        }
    }

    /// Proofs are left out: code scanning shows every result as an alert.
    fn sarif(&self, facts: &Value) -> Value {
        let failed = || self.entries.iter().filter(|entry| entry.kind != Kind::Holds);
        let rules: BTreeSet<&str> = failed().map(|entry| entry.rule).collect();
        json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": {
                    "name": "tinamou",
                    "version": env!("CARGO_PKG_VERSION"),
                    "rules": Vec::from_iter(rules.into_iter().map(rule)),
                } },
                "columnKind": "unicodeCodePoints",
                "results": Vec::from_iter(failed().map(Entry::sarif)),
                "properties": facts,
            }],
        })
    }
}
