//! The explanation as one page that has no script and loads nothing.
//!
//! Every piece of text from the query goes through `escaped`. The page's security policy forbids
//! scripts and requests as well, in case one is ever missed.

use std::fmt::Write;

use super::excerpt::{Marked, Marks};
use super::{TOO_LARGE, escaped, place, scalar};
use crate::Explanation;
use crate::program::Kind;
use crate::report::{Node, Remark};

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// The columns of a value that are shown.
const VALUE_WIDTH: usize = 1000;
/// The most inputs, and the most results, at the top of the page. The steps have them all.
const MOST_IN_SUMMARY: usize = 8;

impl Explanation {
    pub fn html(&self) -> String {
        let (title, word, sentence) =
            (escaped(&self.title), escaped(&self.verdict.0), escaped(&self.verdict.1));
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}: {word}</title>\n<style>\n{STYLE}</style>\n<main>\n\
             <h1><span class=\"verdict {}\">{word}</span> {title}</h1>\n<p>{sentence}</p>\n",
            self.answer
        );
        if self.is_sat() {
            self.summary(&mut page);
        }
        remarks(&mut page, "conflict", "These assertions conflict", &self.conflict);
        if !self.nodes.is_empty() {
            let (title, legend) = match self.is_sat() {
                true => ("How the values flow", legend(&["matched", "inserted"])),
                false if self.conflict.is_empty() => ("The program", String::new()),
                false => ("The program", legend(&["conflict"])),
            };
            _ = writeln!(page, "<h2>{title}{legend}</h2>\n<figure tabindex=\"0\">{}</figure>", self.svg());
        }
        self.shape(&mut page);
        if self.is_sat() {
            page.push_str("<h2>Each step</h2>\n<table id=\"steps\">\n");
            self.named().for_each(|(_, node)| self.step(&mut page, node));
            for (name, value) in &self.scalars {
                _ = writeln!(page, "<tr><th>{}<td><code>{}</code><td>", escaped(name), scalar(value));
            }
            page.push_str("</table>\n");
        }
        page + "</main>\n</html>\n"
    }

    /// The inputs, and the results with the parts that the inputs have put there.
    fn summary(&self, page: &mut String) {
        let mut is_used = vec![false; self.nodes.len()];
        self.nodes.iter().flat_map(|node| &node.operands).for_each(|edge| is_used[edge.1] = true);
        let has_finding = |node: &Node| node.flow.as_ref().is_some_and(|flow| !flow.found.is_empty());
        let (inputs, mut results): (Vec<_>, Vec<_>) = self
            .named()
            .filter(|entry| !entry.1.is_approximation)
            .partition(|entry| entry.1.kind == Kind::Input);
        results.retain(|&(index, node)| !is_used[index] || has_finding(node));
        results.sort_by_key(|entry| !has_finding(entry.1));
        page.push_str("<table id=\"witness\">\n");
        for (label, nodes) in [("input", &inputs), ("result", &results)] {
            for (_, node) in nodes.iter().take(MOST_IN_SUMMARY) {
                let marked = node.flow.as_ref().map(|flow| Marked::result(flow).without_insertions());
                let name = escaped(&node.name);
                _ = writeln!(
                    page,
                    "<tr class=\"{label}\"><td class=\"label\">{label}<th>{name}<td>{}",
                    value(marked)
                );
            }
            if let Some(rest @ 1..) = nodes.len().checked_sub(MOST_IN_SUMMARY) {
                _ = writeln!(page, "<tr><td><td><td><a href=\"#steps\">{rest} more {label}s</a>");
            }
        }
        let marks = ["from-input", "found"];
        let marks = if self.nodes.iter().any(has_finding) { &marks } else { &marks[..1] };
        _ = writeln!(page, "<tr><td><td><td>{}\n</table>", legend(marks));
    }

    fn shape(&self, page: &mut String) {
        page.push_str("<h2>How hard it is</h2>\n<dl id=\"shape\">\n");
        for (name, fact) in self.facts() {
            _ = writeln!(page, "<dt>{name}<dd>{}", escaped(&fact));
        }
        page.push_str("</dl>\n");
        remarks(page, "obstacles", "Why it is not straight-line", &self.obstacles);
        for extension in &self.extensions {
            _ = writeln!(
                page,
                "<section><b>{}</b> <span class=\"label\">{}</span> <code>{}</code>\
                 <p>{}<p>For a guaranteed answer: {}</section>",
                extension.construct,
                place(&extension.lines),
                escaped(&extension.example),
                escaped(&extension.status),
                escaped(&extension.remedy),
            );
        }
    }

    fn step(&self, page: &mut String, node: &Node) {
        let (name, caption) = (escaped(&node.name), escaped(&node.caption()));
        _ = write!(page, "<tr><th>{name}<td><code class=\"caption\">{caption}</code>");
        if let Some(((_, subject), flow)) = self.subject(node).zip(node.flow.as_ref())
            && !flow.inserted.is_empty()
        {
            page.push_str(&value(Some(Marked::subject(subject, flow))));
        }
        page.push_str(&value(node.flow.as_ref().map(Marked::result)));
        for demand in &node.demands {
            _ = write!(page, "<code class=\"demand\">{}</code>", escaped(demand));
        }
        _ = writeln!(page, "<td class=\"label\">{}", place(node.line.as_slice()));
    }
}

fn value(marked: Option<Marked>) -> String {
    let mut html = String::from("<samp>");
    let runs = marked.map(|marked| marked.runs(VALUE_WIDTH));
    match runs.as_deref() {
        None => _ = write!(html, "<span class=\"gap\">{TOO_LARGE}</span>"),
        Some([]) => html.push_str("<span class=\"gap\">(empty)</span>"),
        Some(runs) => {
            for run in runs {
                _ = match run.marks == Marks::default() {
                    true => write!(html, "{}", escaped(&run.text)),
                    false => {
                        write!(html, "<span class=\"{}\">{}</span>", run.marks.classes(), escaped(&run.text))
                    }
                };
            }
        }
    }
    html + "</samp>"
}

fn legend(classes: &[&str]) -> String {
    let entries = classes.iter().map(|&class| {
        let meaning = match class {
            "matched" => "matched by the next step",
            "inserted" => "inserted by this step",
            "conflict" => "in the conflict",
            "found" => "what the query looks for",
            _ => "copied from an input",
        };
        format!("<span class=\"{class}\">{meaning}</span>")
    });
    format!("<small class=\"legend\">{}</small>", entries.collect::<Vec<_>>().join(" "))
}

fn remarks(page: &mut String, id: &str, title: &str, remarks: &[Remark]) {
    if remarks.is_empty() {
        return;
    }
    _ = writeln!(page, "<h2>{title}</h2>\n<table id=\"{id}\">");
    for remark in remarks {
        _ = writeln!(
            page,
            "<tr><td class=\"label\">{}<td><code>{}</code>",
            place(&remark.lines),
            escaped(&remark.text)
        );
    }
    page.push_str("</table>\n");
}
