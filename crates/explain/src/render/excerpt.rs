//! Cuts a value into runs of text with the same marks, and a long value down to its first mark.

use unicode_width::UnicodeWidthStr;

use crate::notation::visible;
use crate::witness::{Flow, Span};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Marks {
    pub matched: bool,
    pub inserted: bool,
    pub found: bool,
    pub from_input: bool,
    /// An ellipsis, and no part of the value.
    pub gap: bool,
}

impl Marks {
    /// The names of the marks, which are the page's classes.
    pub fn classes(self) -> String {
        let Marks { matched, inserted, found, from_input, gap } = self;
        [
            (matched, "matched"),
            (inserted, "inserted"),
            (found, "found"),
            (from_input, "from-input"),
            (gap, "gap"),
        ]
        .iter()
        .filter_map(|&(marked, name)| marked.then_some(name))
        .collect::<Vec<_>>()
        .join(" ")
    }
}

/// An empty match or insertion is a run with no text.
pub struct Run {
    pub text: String,
    pub marks: Marks,
}

/// A value with the spans to mark in it.
#[derive(Clone, Copy)]
pub struct Marked<'a> {
    flow: &'a Flow,
    matched: &'a [Span],
    inserted: &'a [Span],
    found: &'a [Span],
}

impl<'a> Marked<'a> {
    /// The value as its step has made it.
    pub fn result(flow: &'a Flow) -> Self {
        Self { flow, matched: &[], inserted: &flow.inserted, found: &flow.found }
    }

    /// The value as the step that made `result` reads it.
    pub fn subject(flow: &'a Flow, result: &'a Flow) -> Self {
        Self { flow, matched: result.matches.as_deref().unwrap_or_default(), inserted: &[], found: &[] }
    }

    pub fn with_matches(self, matched: &'a [Span]) -> Self {
        Self { matched, ..self }
    }

    pub fn without_insertions(self) -> Self {
        Self { inserted: &[], ..self }
    }

    /// The runs, about `width` columns of them at most.
    pub fn runs(self, width: usize) -> Vec<Run> {
        let window = self.window(width);
        let near = |spans: &[Span]| -> Vec<Span> {
            spans
                .iter()
                .filter(|span| span.end >= window.start && span.start <= window.end)
                .cloned()
                .collect()
        };
        let (matched, inserted, found) = (near(self.matched), near(self.inserted), near(self.found));
        let from_input = &self.flow.from_input;
        let mut cuts = vec![window.start, window.end];
        cuts.extend(
            [&matched, &inserted, &found].into_iter().flatten().flat_map(|span| [span.start, span.end]),
        );
        cuts.extend(window.clone().skip(1).filter(|&at| from_input[at] != from_input[at - 1]));
        cuts.retain(|cut| (window.start..=window.end).contains(cut));
        cuts.sort_unstable();
        cuts.dedup();

        let gap = || Run { text: "…".into(), marks: Marks { gap: true, ..Marks::default() } };
        let mut runs = Vec::from_iter((window.start > 0).then(gap));
        for (index, &start) in cuts.iter().enumerate() {
            let point = |spans: &[Span]| spans.contains(&(start..start));
            let marks = Marks { matched: point(&matched), inserted: point(&inserted), ..Marks::default() };
            if marks != Marks::default() {
                runs.push(Run { text: String::new(), marks });
            }
            let Some(&end) = cuts.get(index + 1) else { break };
            let covers = |spans: &[Span]| spans.iter().any(|span| span.contains(&start));
            let marks = Marks {
                matched: covers(&matched),
                inserted: covers(&inserted),
                found: covers(&found),
                from_input: from_input[start],
                gap: false,
            };
            runs.push(Run { text: visible(&self.flow.value[start..end]), marks });
        }
        runs.extend((window.end < self.flow.value.len()).then(gap));
        runs
    }

    /// The characters to show: from a little before the most telling mark.
    fn window(self, width: usize) -> Span {
        let value = &self.flow.value;
        let focus = self.found.first().or(self.inserted.first()).or(self.matched.first());
        let focus = focus.map_or(0, |span| span.start);
        let mut used = 0;
        let mut fits = |at: usize, limit: usize| {
            let wider = used + visible(&value[at..=at]).width();
            if wider <= limit {
                used = wider;
            }
            wider <= limit
        };
        let start = focus - (0..focus).rev().take_while(|&at| fits(at, width / 4)).count();
        let end = focus + (focus..value.len()).take_while(|&at| fits(at, width)).count();
        start - (0..start).rev().take_while(|&at| fits(at, width)).count()..end
    }
}
