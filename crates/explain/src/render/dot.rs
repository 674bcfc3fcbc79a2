//! The dependency graph for Graphviz. Its edges point the way that values flow.

use std::fmt::Write;

use super::excerpt::Marked;
use crate::Explanation;
use crate::notation::clipped;
use crate::program::Kind;

const LABEL_WIDTH: usize = 80;

/// Graphviz reads entities and backslash sequences even inside quotes.
fn quoted(text: &str) -> String {
    super::escaped(text).replace('\\', "\\\\")
}

impl Explanation {
    pub fn dot(&self) -> String {
        let drawn = self.drawn();
        let mut dot = String::from("digraph program {\n  node [shape=box, fontname=monospace];\n");
        for (index, node) in self.nodes.iter().enumerate().filter(|&(index, _)| drawn[index]) {
            let mut lines = vec![match node.kind {
                Kind::Constant if node.name.is_empty() => node.definition.clone(),
                _ => format!("{} {}", node.name, node.caption()),
            }];
            lines.extend(node.demands.iter().cloned());
            if let Some(flow) = node.flow.as_ref().filter(|_| node.kind != Kind::Constant) {
                let value: String =
                    Marked::result(flow).runs(LABEL_WIDTH - 4).into_iter().map(|run| run.text).collect();
                lines.push(format!("\"{value}\""));
            }
            let label: String =
                lines.iter().map(|line| quoted(&clipped(line, LABEL_WIDTH)) + "\\l").collect();
            let shape = if node.kind == Kind::Input { ", style=rounded" } else { "" };
            let colour = if node.in_conflict { ", color=red" } else { "" };
            _ = writeln!(dot, "  n{index} [label=\"{label}\"{shape}{colour}];");
            for &(role, operand) in node.operands.iter().filter(|edge| drawn[edge.1]) {
                let style = if role.is_left() { "" } else { ", style=dashed" };
                _ = writeln!(dot, "  n{operand} -> n{index} [label={}{style}];", role.name());
            }
        }
        dot + "}\n"
    }
}
