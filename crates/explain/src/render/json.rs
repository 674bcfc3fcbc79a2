//! The explanation as JSON. Spans are pairs of offsets in code points, the end excluded.

use std::fmt::Write;

use automata::Char;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use terms::Value;

use super::scalar;
use crate::Explanation;
use crate::program::Kind;
use crate::report::Remark;
use crate::witness::Span;

/// A word as a JSON string in ASCII. Unlike a Rust string it may hold a lone surrogate.
pub struct JsonWord<'a>(pub &'a [Char]);

impl Serialize for JsonWord<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut text = String::from('"');
        for &code in self.0 {
            _ = match char::from_u32(code) {
                Some(char @ ('"' | '\\')) => write!(text, "\\{char}"),
                Some(char @ ' '..='~') => write!(text, "{char}"),
                Some(char) => {
                    (char.encode_utf16(&mut [0; 2]).iter()).try_for_each(|unit| write!(text, "\\u{unit:04x}"))
                }
                None => write!(text, "\\u{code:04x}"),
            };
        }
        text.push('"');
        RawValue::from_string(text).map_err(S::Error::custom)?.serialize(serializer)
    }
}

#[derive(Serialize)]
struct Document<'a, Steps> {
    answer: &'a str,
    reason: Option<&'a str>,
    straight_line: bool,
    fragment: &'a str,
    depth: Option<usize>,
    diamond_index: Option<usize>,
    l_length: Option<usize>,
    bound: Option<&'a str>,
    obstacles: Vec<Note<'a>>,
    extensions: Vec<Extension<'a>>,
    conflict: Vec<Note<'a>>,
    scalars: std::collections::BTreeMap<&'a str, Option<Box<RawValue>>>,
    steps: Steps,
}

#[derive(Serialize)]
struct Note<'a> {
    lines: &'a [u32],
    text: &'a str,
}

#[derive(Serialize)]
struct Extension<'a> {
    construct: &'a str,
    lines: &'a [u32],
    status: &'a str,
    remedy: &'a str,
}

#[derive(Serialize)]
struct Step<'a> {
    name: &'a str,
    line: Option<u32>,
    definition: Option<&'a str>,
    operands: Vec<Operand<'a>>,
    value: Option<JsonWord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replaced: Option<Replaced<'a>>,
}

#[derive(Serialize)]
struct Operand<'a> {
    name: &'a str,
    role: &'a str,
}

#[derive(Serialize)]
struct Replaced<'a> {
    subject: JsonWord<'a>,
    matches: Vec<[usize; 2]>,
    inserted: Vec<[usize; 2]>,
}

fn pairs(spans: &[Span]) -> Vec<[usize; 2]> {
    spans.iter().map(|span| [span.start, span.end]).collect()
}

fn notes(remarks: &[Remark]) -> Vec<Note<'_>> {
    remarks.iter().map(|remark| Note { lines: &remark.lines, text: &remark.text }).collect()
}

impl Explanation {
    pub fn json(&self) -> String {
        let number = |value: &Value| RawValue::from_string(scalar(value)).ok();
        let document = Document {
            answer: self.answer,
            reason: (self.answer == "unknown").then_some(&self.verdict.1),
            straight_line: self.obstacles.is_empty(),
            fragment: self.fragment.name(),
            depth: self.measures.map(|measures| measures.depth),
            diamond_index: self.measures.map(|measures| measures.diamond_index),
            l_length: self.measures.map(|measures| measures.l_length),
            bound: self.bound.0,
            obstacles: notes(&self.obstacles),
            extensions: (self.extensions.iter())
                .map(|it| Extension {
                    construct: it.construct,
                    lines: &it.lines,
                    status: &it.status,
                    remedy: &it.remedy,
                })
                .collect(),
            conflict: notes(&self.conflict),
            scalars: self.scalars.iter().map(|(name, value)| (name.as_str(), number(value))).collect(),
            steps: self.steps_json(),
        };
        serde_json::to_string(&document).expect("strings and numbers can be written") + "\n"
    }

    /// The inputs and the steps, operands first, as a list for `serde_json` to write.
    pub fn steps_json(&self) -> impl Serialize + use<'_> {
        let steps = self.named().map(|(_, node)| Step {
            name: &node.name,
            line: node.line,
            definition: (node.kind != Kind::Input).then_some(&node.definition),
            operands: (node.operands.iter())
                .filter(|edge| self.nodes[edge.1].kind != Kind::Constant)
                .map(|&(role, operand)| Operand { name: &self.nodes[operand].name, role: role.name() })
                .collect(),
            value: node.flow.as_ref().map(|flow| JsonWord(&flow.value)),
            replaced: self.subject(node).zip(node.flow.as_ref()).map(|((_, subject), flow)| Replaced {
                subject: JsonWord(&subject.value),
                matches: pairs(flow.matches.as_deref().unwrap_or_default()),
                inserted: pairs(&flow.inserted),
            }),
        });
        steps.collect::<Vec<_>>()
    }
}
