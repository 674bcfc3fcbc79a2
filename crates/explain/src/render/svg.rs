//! The dependency graph as SVG: a box for each value, with its marks. The page's style colours it.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::excerpt::{Marked, Marks, Run};
use super::layout::{Layout, Rect, layout};
use super::{TOO_LARGE, escaped, place};
use crate::Explanation;
use crate::notation::clipped;
use crate::program::{Kind, Role};
use crate::report::Node;
use crate::witness::Span;

const COLUMN: f64 = 7.8;
const LINE: f64 = 21.0;
const PADDING: f64 = 10.0;
const COLUMNS: usize = 82;
const MOST_DEMANDS: usize = 3;

/// A line of a box: pieces of text, each with its class and its marks.
type Line = Vec<(String, String, Marks)>;

fn plain(text: &str, class: &str) -> Line {
    vec![(text.to_owned(), class.to_owned(), Marks::default())]
}

fn columns(line: &Line) -> usize {
    line.iter().map(|piece| piece.0.width()).sum()
}

impl Explanation {
    pub(super) fn svg(&self) -> String {
        let drawn = self.drawn();
        let shown: Vec<usize> = (0..self.nodes.len()).filter(|&index| drawn[index]).collect();
        let mut matched = vec![Vec::<Span>::new(); self.nodes.len()];
        let (mut edges, mut roles) = (Vec::new(), Vec::new());
        for (user, node) in shown.iter().map(|&index| &self.nodes[index]).enumerate() {
            for &(role, operand) in &node.operands {
                let Ok(from) = shown.binary_search(&operand) else { continue };
                edges.push((from, user));
                roles.push((
                    role,
                    self.nodes[operand].flow.as_ref().is_some_and(|flow| flow.from_input.contains(&true)),
                ));
                if role == Role::Subject {
                    matched[operand]
                        .extend(node.flow.iter().flat_map(|flow| &flow.matches).flatten().cloned());
                }
            }
        }
        let cards: Vec<Vec<Line>> =
            shown.iter().map(|&at| self.card(&self.nodes[at], &matched[at])).collect();
        let sizes = cards.iter().map(|lines| Rect {
            width: lines.iter().map(columns).max().unwrap_or(0) as f64 * COLUMN + 2.0 * PADDING,
            height: lines.len() as f64 * LINE + PADDING,
            ..Rect::default()
        });
        let Layout { boxes, routes } = layout(sizes.collect(), &edges);
        let width = boxes.iter().map(|rect| rect.x + rect.width).fold(0.0, f64::max) + 4.0;
        let height = boxes.iter().map(|rect| rect.y + rect.height).fold(0.0, f64::max) + 4.0;

        let mut svg = format!(
            r#"<svg id="graph" role="img" aria-label="The dependency graph" width="{width:.0}" viewBox="-2 -2 {width:.0} {height:.0}">"#
        );
        for class in ["edge", "carries"] {
            _ = write!(
                svg,
                r#"<marker id="{class}-head" class="{class}" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="9" refY="4" orient="auto"><path d="M0 0L9 4L0 8z"/></marker>"#
            );
        }
        for (route, (role, carries_input)) in routes.iter().zip(roles) {
            let class = if carries_input { "carries" } else { "edge" };
            let dashes = if role.is_left() { "" } else { r#" stroke-dasharray="5 3""# };
            _ = write!(
                svg,
                "\n<path class=\"{class}\" d=\"{}\" marker-end=\"url(#{class}-head)\"{dashes}/>",
                route.path
            );
            if let Some((x, y)) = route.label.filter(|_| !matches!(role, Role::Part | Role::LastPart)) {
                _ = write!(svg, r#"<text class="role" x="{x:.0}" y="{:.0}">{}</text>"#, y + 4.0, role.name());
            }
        }
        for ((&index, lines), rect) in shown.iter().zip(&cards).zip(boxes) {
            draw(&mut svg, &self.nodes[index], lines, rect);
        }
        svg + "</svg>"
    }

    fn card(&self, node: &Node, matched: &[Span]) -> Vec<Line> {
        let name = if node.name.is_empty() { String::new() } else { format!("{} ", node.name) };
        let caption = clipped(&node.caption(), (COLUMNS + 8).saturating_sub(name.width()).max(20));
        let mut lines = vec![[plain(&name, "name"), plain(&caption, "caption")].concat()];
        match &node.flow {
            Some(flow) if flow.value.is_empty() && matched.is_empty() => lines.push(plain("(empty)", "gap")),
            Some(flow) => {
                let runs = Marked::result(flow).with_matches(matched).runs(COLUMNS);
                lines.push(
                    runs.into_iter().map(|Run { text, marks }| (text, marks.classes(), marks)).collect(),
                );
            }
            None if self.is_sat() => lines.push(plain(TOO_LARGE, "gap")),
            None if node.kind == Kind::Constant => lines.push(plain(&node.definition, "")),
            None => {}
        }
        lines.extend(
            node.demands.iter().take(MOST_DEMANDS).map(|text| plain(&clipped(text, COLUMNS), "demand")),
        );
        if node.demands.len() > MOST_DEMANDS {
            lines.push(plain(&format!("and {} more", node.demands.len() - MOST_DEMANDS), "demand"));
        }
        lines
    }
}

fn draw(svg: &mut String, node: &Node, lines: &[Line], Rect { x, y, width, height }: Rect) {
    let class = match node.kind {
        _ if node.in_conflict => " conflict",
        Kind::Input if node.flow.as_ref().is_none_or(|flow| !flow.from_input.contains(&false)) => " input",
        _ => "",
    };
    let tip = escaped(format!("{} {} {}", node.name, node.caption(), place(node.line.as_slice())).trim());
    _ = write!(svg, "\n<g class=\"node{class}\" transform=\"translate({x:.0} {y:.0})\"><title>{tip}</title>");
    _ = write!(svg, r#"<rect class="box" width="{width:.0}" height="{height:.0}" rx="7"/>"#);
    for (row, line) in lines.iter().enumerate() {
        let (top, mut left, mut text) = (PADDING / 2.0 + row as f64 * LINE, PADDING, String::new());
        for (piece, class, marks) in line {
            let width = piece.width() as f64 * COLUMN;
            let background = (marks.matched || marks.inserted, &**class, 1.0, 18);
            for (marked, class, offset, height) in [background, (marks.found, "underline", 19.0, 2)] {
                let (x, width) = if piece.is_empty() { (left - 1.0, 2.0) } else { (left, width) };
                if marked {
                    let y = top + offset;
                    _ = write!(
                        svg,
                        r#"<rect class="{class}" x="{x:.1}" y="{y:.0}" width="{width:.1}" height="{height}"/>"#
                    );
                }
            }
            _ = write!(text, r#"<tspan class="{class}">{}</tspan>"#, escaped(piece));
            left += width;
        }
        // The length is fixed so that the backgrounds fit in any monospaced font.
        _ = write!(
            svg,
            r#"<text x="{PADDING}" y="{:.0}" textLength="{:.1}">{text}</text>"#,
            top + 15.0,
            left - PADDING
        );
    }
    svg.push_str("</g>");
}
