//! The four forms of an explanation, and what they share.

mod dot;
mod excerpt;
mod html;
mod json;
mod layout;
mod svg;
mod text;

pub use json::JsonWord;
use terms::Value;

use crate::Explanation;
use crate::notation::place;
use crate::program::{Kind, Role};
use crate::report::Node;
use crate::witness::Flow;

const TOO_LARGE: &str = "(too large to show)";

/// Text for the inside of an HTML element or a quoted attribute.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn scalar(value: &Value) -> String {
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Int(value) => value.to_string(),
        Value::Word(word) => crate::notation::visible(word),
        Value::Long(_) => "(too long to write out)".into(),
    }
}

impl Node {
    /// What stands after the name.
    fn caption(&self) -> String {
        match self.kind {
            Kind::Input if self.is_approximation => "(approximated)".into(),
            Kind::Input => "(input)".into(),
            Kind::Constant => "constant".into(),
            _ => format!("= {}", self.definition),
        }
    }
}

impl Explanation {
    fn is_sat(&self) -> bool {
        self.answer == "sat"
    }

    /// The variables and applications, operands first, with their indices.
    fn named(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.kind != Kind::Constant)
    }

    /// The subject of a step that replaces something.
    fn subject(&self, node: &Node) -> Option<(&Node, &Flow)> {
        node.flow.as_ref()?.matches.as_ref()?;
        let subject = &self.nodes[node.operands.first()?.1];
        Some((subject, subject.flow.as_ref()?))
    }

    /// The nodes to draw. A constant is left to the caption of its user, unless it is a subject.
    fn drawn(&self) -> Vec<bool> {
        let mut drawn: Vec<bool> = self.nodes.iter().map(|node| node.kind != Kind::Constant).collect();
        for &(role, operand) in self.nodes.iter().flat_map(|node| &node.operands) {
            drawn[operand] |= role == Role::Subject;
        }
        drawn
    }

    /// The facts about the program, by name.
    fn facts(&self) -> Vec<(&'static str, String)> {
        let (class, reason) = &self.bound;
        let mut facts = vec![
            ("straight-line", if self.obstacles.is_empty() { "yes" } else { "no" }.to_owned()),
            ("fragment", format!("{}: {}", self.fragment.name(), self.fragment.meaning())),
        ];
        if let Some(measures) = self.measures {
            facts.push(("depth", measures.depth.to_string()));
            facts.push(("diamond index", measures.diamond_index.to_string()));
            facts.push(("l-length", measures.l_length.to_string()));
        }
        facts.push(("bound", class.map_or(format!("none: {reason}"), |class| format!("{class} {reason}"))));
        facts
    }
}
