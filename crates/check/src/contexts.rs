//! The named properties: places in other languages that no output may break out of.

use std::cell::RefCell;
use std::collections::BTreeMap;

use engine::Result;
use strings::Unit;

use crate::{Property, Question, Report, Syntax, Test, Verdict};

/// A regular expression in JavaScript's syntax, as `--never` or `--always` takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Never(&'static str),
    Always(&'static str),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Context {
    pub name: &'static str,
    /// Where the output is put.
    pub place: &'static str,
    pub rule: Rule,
}

pub const CONTEXTS: &[Context] = &[
    Context { name: "html-text", place: "between the tags of an HTML element", rule: Rule::Never("<") },
    Context {
        name: "html-attribute",
        place: "between the quotes of an HTML attribute",
        rule: Rule::Never(r#"["']"#),
    },
    Context {
        name: "js-string",
        place: "between the quotes of a JavaScript string",
        rule: Rule::Always(
            r#"^(?:\d|(?:\\0)*(?:[^\\"'\n\r\d]|\\[^ux\d]|\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}|\\u\{(?:10[0-9A-Fa-f]{4}|[0-9A-Fa-f]{1,5})\}))*(?:\\0)*$"#,
        ),
    },
    Context {
        name: "script-element",
        place: "inside an HTML script element",
        rule: Rule::Never("(?i)</script|<!--"),
    },
    Context {
        name: "sql-string",
        place: "between the quotes of a standard SQL string",
        rule: Rule::Always("^(?:[^']|'')*$"),
    },
    Context {
        name: "shell-word",
        place: "one whole argument of a POSIX shell command",
        rule: Rule::Always(r#"^(?:[\w@%+=:,./-]|[^\x00-\x7f]|\\[^\n]|'[^']*'|"(?:[^"\\$`]|\\[^])*")+$"#),
    },
    Context { name: "path-segment", place: "one name in a folder", rule: Rule::Never(r"[/\\]|^\.\.$") },
    Context {
        name: "relative-path",
        place: "a path below a folder",
        rule: Rule::Never(r"^[/\\]|(?:^|[/\\])\.\.(?:[/\\]|$)"),
    },
    Context { name: "header-value", place: "the value of an HTTP header", rule: Rule::Never(r"[\r\n]") },
    Context {
        name: "url-component",
        place: "a name or a value in the query of a URL",
        rule: Rule::Always(r"^(?:[\w.~!*'()+-]|%[0-9A-Fa-f]{2})*$"),
    },
    Context {
        name: "local-redirect",
        place: "a link or a redirect that stays on the site",
        rule: Rule::Never(r"^[\x00- ]*(?:[/\\][\t\n\r]*[/\\]|[A-Za-z][A-Za-z0-9+.\t\n\r-]*:)"),
    },
    Context {
        name: "regex-literal",
        place: "literal text in a regular expression",
        rule: Rule::Always(
            r"^(?:[^\\^$.*+?()[{|]|\\[^A-Za-z0-9]|\\[fnrtv]|\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4})*$",
        ),
    },
];

/// A pattern of our own, which is parsed once however many functions are asked about.
pub(crate) fn built_in_test(regex: &'static str, unit: Unit) -> Result<Test> {
    thread_local! {
        static PARSED: RefCell<BTreeMap<(&'static str, Unit), Result<Test>>> = RefCell::default();
    }
    let parse = || Syntax::JavaScript.test(regex, unit);
    PARSED.with_borrow_mut(|parsed| parsed.entry((regex, unit)).or_insert_with(parse).clone())
}

impl Rule {
    pub fn property(self, unit: Unit) -> Result<Property<'static>> {
        Ok(match self {
            Self::Never(regex) => Property::Never(built_in_test(regex, unit)?),
            Self::Always(regex) => Property::Always(built_in_test(regex, unit)?),
        })
    }
}

impl Context {
    /// The error lists the names.
    pub fn named(name: &str) -> std::result::Result<&'static Self, String> {
        CONTEXTS.iter().find(|context| context.name == name).ok_or_else(|| {
            let names: Vec<&str> = CONTEXTS.iter().map(|context| context.name).collect();
            format!("there is no context `{name}`; the contexts are: {}", names.join(", "))
        })
    }

    pub fn claim(&self, function: &str) -> String {
        format!("{function} is safe in {}", self.name)
    }

    pub fn denial(&self, function: &str) -> String {
        format!("{function} is not safe in {}", self.name)
    }

    /// The report on a question about this context's rule, with the context's name in the rule's place.
    pub fn reword(&self, question: &Question, report: Report) -> Report {
        let name = &question.function.name;
        let sentence = match report.verdict {
            Verdict::Holds => report.sentence.replacen(&question.claim(), &self.claim(name), 1),
            Verdict::Violated(_) => self.denial(name),
            Verdict::Unknown(_) => return report,
        };
        let on_page = match &report.assumes[..] {
            [] => sentence.clone(),
            assumes => format!("{sentence}: {}", assumes.join("; ")),
        };
        let explanation = report.explanation.with_verdict(report.verdict.word(), &on_page);
        Report { sentence, explanation, ..report }
    }
}
