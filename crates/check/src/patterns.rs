//! The patterns of properties, as the user writes them.

use automata::chars;
use dialects::javascript::{Encoding, Flags};
use engine::{Error, Result};
use strings::Unit;

use crate::Test;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    JavaScript,
    Python,
}

/// The leading flags, as in `(?i)`, and the rest.
fn split_flags(text: &str) -> (&str, &str) {
    let prefix = text.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
    prefix.filter(|parts| parts.0.chars().all(|flag| "imsu".contains(flag))).unwrap_or(("", text))
}

impl Syntax {
    pub fn test(self, text: &str, unit: Unit) -> Result<Test> {
        let (flags, source) = if self == Self::JavaScript { split_flags(text) } else { ("", text) };
        let encoding = if unit == Unit::Utf16 { Encoding::Utf16 } else { Encoding::CodePoints };
        let letters = encoding.encode(&chars(source));
        let parsed = match self {
            Self::JavaScript => {
                Flags::parse(flags).and_then(|flags| dialects::javascript::parse(&letters, flags, encoding))
            }
            Self::Python => dialects::python::parse(&letters, 0),
        };
        let skipped = text.len() - source.len();
        let placed = |error: dialects::Error| {
            Error::Invalid(format!("/{text}/, at character {}: {error}", skipped + error.offset + 1))
        };
        Ok(Test { text: text.into(), pattern: parsed.map_err(placed)?.pattern })
    }

    /// Signs that the pattern does not say what its author meant.
    pub fn doubts(self, text: &str) -> Vec<String> {
        let mut doubts = Vec::new();
        let between_slashes = text
            .strip_prefix('/')
            .and_then(|rest| rest.trim_end_matches(['g', 'i', 'm', 's', 'u']).strip_suffix('/'));
        if let Some(inner) = between_slashes.filter(|inner| !inner.is_empty() && !inner.ends_with('\\')) {
            doubts.push(format!("the slashes of {text} are letters of the pattern; if they are meant to enclose it, write {inner}"));
        }
        if self == Self::JavaScript {
            let (flags, source) = split_flags(text);
            let mut letters = source.chars();
            while let Some(letter) = letters.next() {
                let advice = match (letter == '\\').then(|| letters.next()).flatten() {
                    Some('A') => "\\A is the letter A: write ^ for the start".into(),
                    Some(end @ ('Z' | 'z')) => format!("\\{end} is the letter {end}: write $ for the end"),
                    Some(class @ ('p' | 'P')) if !flags.contains('u') => {
                        format!("\\{class} is the letter {class}: start the pattern with (?u) for a class")
                    }
                    _ => continue,
                };
                doubts.push(format!("in /{text}/, {advice}"));
            }
        }
        doubts
    }
}
