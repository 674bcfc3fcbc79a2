//! The explanation for a terminal. Marks are drawn under the text, so they survive without colour.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::excerpt::{Marked, Marks};
use super::{TOO_LARGE, place, scalar};
use crate::Explanation;
use crate::report::{Node, Remark};

/// The columns of a value that are shown, and how many of them go on one line.
const VALUE_WIDTH: usize = 360;
const LINE_WIDTH: usize = 90;

impl Explanation {
    /// All of it, with ANSI colours if `colour`.
    pub fn text(&self, colour: bool) -> String {
        let mut text = format!("{}: {}\n", self.verdict.0, self.verdict.1);
        if self.is_sat() {
            _ = write!(text, "\n{}", self.steps_text(colour));
        }
        remarks(&mut text, "These assertions conflict:", &self.conflict);
        if !self.is_sat() && self.named().next().is_some() {
            text.push('\n');
            self.named().for_each(|(_, node)| heading(&mut text, node));
        }
        text.push('\n');
        for (name, fact) in self.facts() {
            _ = writeln!(text, "{name:<15}{fact}");
        }
        remarks(&mut text, "Why it is not straight-line:", &self.obstacles);
        for extension in &self.extensions {
            _ = writeln!(text, "\n{}{}: {}", extension.construct, aside(&extension.lines), extension.example);
            _ = writeln!(text, "  {}\n  For a guaranteed answer: {}", extension.status, extension.remedy);
        }
        text
    }

    /// Each step of the witness, from the inputs to the result; nothing if there is no witness.
    pub fn steps_text(&self, colour: bool) -> String {
        let mut text = String::new();
        for (name, value) in &self.scalars {
            _ = writeln!(text, "{name} = {}", scalar(value));
        }
        for (_, node) in self.named().filter(|_| self.is_sat()) {
            heading(&mut text, node);
            let Some(flow) = &node.flow else {
                _ = writeln!(text, "    {TOO_LARGE}");
                continue;
            };
            match self.subject(node) {
                Some((_, subject)) if !flow.inserted.is_empty() => {
                    value(&mut text, "from", Marked::subject(subject, flow), colour);
                    value(&mut text, "to", Marked::result(flow), colour);
                }
                _ => value(&mut text, "is", Marked::result(flow), colour),
            }
        }
        text
    }
}

fn aside(lines: &[u32]) -> String {
    if lines.is_empty() { String::new() } else { format!("  [{}]", place(lines)) }
}

fn heading(text: &mut String, node: &Node) {
    _ = writeln!(text, "{} {}{}", node.name, node.caption(), aside(node.line.as_slice()));
    for demand in &node.demands {
        _ = writeln!(text, "    {demand}");
    }
}

fn remarks(text: &mut String, title: &str, remarks: &[Remark]) {
    if !remarks.is_empty() {
        _ = writeln!(text, "\n{title}");
    }
    for remark in remarks {
        let colon = if remark.lines.is_empty() { "" } else { ": " };
        _ = writeln!(text, "  {}{colon}{}", place(&remark.lines), remark.text);
    }
}

/// One kind of mark: its name, its sign, its ANSI style, and whether a run has it.
type Underline = (&'static str, char, &'static str, fn(Marks) -> bool);

const UNDERLINES: [Underline; 3] = [
    ("found", '~', "1;31", |marks| marks.found),
    ("inserted", '+', "32", |marks| marks.inserted),
    ("matched", '^', "33", |marks| marks.matched),
];

/// A character, or the place of an empty match or insertion.
type Cell = (Option<char>, Marks);

/// Writes the value between quotes, with a line under it for each kind of mark.
fn value(text: &mut String, label: &str, marked: Marked, colour: bool) {
    let quote = (Some('"'), Marks::default());
    let mut cells = vec![quote];
    for run in marked.runs(VALUE_WIDTH) {
        cells.extend(run.text.is_empty().then_some((None, run.marks)));
        cells.extend(run.text.chars().map(|char| (Some(char), run.marks)));
    }
    cells.push(quote);
    for (index, line) in cells.chunks(LINE_WIDTH).enumerate() {
        _ = write!(text, "    {:<5}", if index == 0 { label } else { "" });
        for run in line.chunk_by(|left, right| left.1 == right.1) {
            let letters: String = run.iter().filter_map(|cell| cell.0).collect();
            match UNDERLINES.iter().find(|underline| colour && underline.3(run[0].1)) {
                Some((_, _, style, _)) => _ = write!(text, "\x1b[{style}m{letters}\x1b[0m"),
                None => text.push_str(&letters),
            }
        }
        text.push('\n');
        for &(name, sign, _, has) in UNDERLINES.iter().rev() {
            let signs = underline(line, sign, has);
            if !signs.is_empty() {
                _ = writeln!(text, "         {signs} {name}");
            }
        }
    }
}

/// An empty span is a bar under the character that follows it.
fn underline(line: &[Cell], sign: char, has: fn(Marks) -> bool) -> String {
    let (mut signs, mut column) = (String::new(), 0);
    for &(letter, marks) in line {
        let end = column + letter.and_then(UnicodeWidthChar::width).unwrap_or(0);
        if has(marks) {
            signs.extend(std::iter::repeat_n(' ', column.saturating_sub(signs.width())));
            signs.extend(letter.is_none().then_some('|'));
            signs.extend(std::iter::repeat_n(sign, end.saturating_sub(signs.width())));
        }
        column = end;
    }
    signs
}
