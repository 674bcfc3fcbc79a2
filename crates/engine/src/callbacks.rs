//! Replacing the matches of a pattern by what a function makes of them.

use std::rc::Rc;

use automata::pattern::{Pattern, Replacement, Rule, Template};
use strings::{Bounds, Capture, Domain};
use terms::Term;

use crate::{Consumer, Key, Kind, Machine, Run, Value};

/// A pattern with no more words has the function called on each.
const MAX_TABLE: usize = 1024;
const RESULT: Key = Key::Hidden("result");

pub struct Match {
    pub start: Term,
    /// The match, and then its groups.
    pub groups: Vec<Capture>,
}

/// Gives the text for a match.
type Callback = Rc<dyn Fn(&mut Machine, &Match) -> Run<Term>>;

/// Whether its transducer would be too large.
fn has_long_loop(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Repeat { max: Some(100..), .. }) || pattern.parts().iter().any(has_long_loop)
}

impl Machine {
    /// `groups` is the number of the pattern's groups.
    pub fn replace_each(
        &mut self,
        subject: Term,
        (pattern, groups): (&Pattern, u32),
        rule: Rule,
        callback: Callback,
    ) -> Run<Term> {
        let text_for =
            |machine: &mut Self, found: Match| machine.explore_text(|machine| callback(machine, &found));
        let (zero, length) = (self.text.int(0), self.text.length(subject)?);
        if let Some(word) = self.text.as_word(subject) {
            let (mut parts, mut copied) = (Vec::new(), zero);
            for found in self.text.search_word(&word, 0, pattern, groups, rule)? {
                parts.push(self.text.substring(subject, copied, found.start)?);
                parts.push(text_for(self, Match { start: found.start, groups: found.groups })?);
                copied = found.end;
            }
            parts.push(self.text.substring(subject, copied, length)?);
            return Ok(self.text.concat(&parts)?);
        }
        if let Some((table, inserts)) = self.tabulated((pattern, groups), rule, &callback)? {
            return Ok(self.text.replace(subject, pattern, rule, table, &inserts)?);
        }
        if self.text.is_rough && has_long_loop(pattern) {
            return self.replace_in_any_order(subject, (pattern, groups), rule, &callback);
        }
        let marked = self.text.mark_matches(subject, pattern, groups, rule)?;
        let (result, empty, pattern) =
            (self.new_object("cell", Kind::Plain), self.text.word(&[]), pattern.clone());
        self.write(result, RESULT, Value::Str(empty))?;
        let text_so_far = move |machine: &mut Self| match machine.read(result, RESULT)? {
            Value::Str(text) => Ok(text),
            _ => machine.refuse("this replacement"),
        };
        let consumer: Consumer = Rc::new(move |machine, piece| {
            let Value::Str(piece) = piece else { return machine.refuse("this replacement") };
            let (mut parts, has_match) = (vec![text_so_far(machine)?, piece], machine.text.has_match(piece)?);
            if machine.decide(has_match)? {
                let (before, groups) = machine.text.read_match(piece, &pattern, groups, rule)?;
                let found = Match { start: machine.unknown_offset(), groups };
                parts[1] = before;
                parts.push(machine.explore_text(|machine| callback(machine, &found))?);
            }
            let longer = machine.text.concat(&parts)?;
            machine.write(result, RESULT, Value::Str(longer))
        });
        self.explore(|machine| machine.each_piece(marked, &consumer).map(|()| Value::Undefined))?;
        text_so_far(self)
    }

    /// From above: any letters that no match takes, and the results for any letters that one can.
    fn replace_in_any_order(
        &mut self,
        subject: Term,
        (pattern, groups): (&Pattern, u32),
        rule: Rule,
        callback: &Callback,
    ) -> Run<Term> {
        const REASON: &str = "a pattern with a long loop";
        let (kept, matched) = self.text.letters_by_match(subject, pattern, rule);
        let (result, start) = (self.new_object("cell", Kind::Plain), self.text.unknown_string(kept, REASON));
        self.write(result, RESULT, Value::Str(start))?;
        let text_so_far = |machine: &mut Self| match machine.read(result, RESULT)? {
            Value::Str(text) => Ok(text),
            _ => machine.refuse("this replacement"),
        };
        self.any_number_of_times(&|machine| {
            let any = |group| Capture {
                takes_part: if group == 0 { Term::TRUE } else { machine.text.unknown_bool(REASON) },
                text: machine.text.unknown_string(matched, REASON),
            };
            let groups = (0..=groups).map(any).collect();
            let found = Match { start: machine.unknown_offset(), groups };
            let text = machine.explore_text(|machine| callback(machine, &found))?;
            let parts = [text_so_far(machine)?, text, machine.text.unknown_string(kept, REASON)];
            let longer = machine.text.concat(&parts)?;
            machine.write(result, RESULT, Value::Str(longer))
        })?;
        text_so_far(self)
    }

    fn unknown_offset(&mut self) -> Term {
        self.text.unknown(Domain::Int(Bounds::LENGTH), "the offset of a match")
    }

    /// The text that `callback` gives for any offset, if it does nothing else and the text is always the same.
    pub fn constant_result(
        &mut self,
        mut callback: impl FnMut(&mut Self, Term) -> Run<Term>,
    ) -> Run<Option<Term>> {
        let (start, first) = (self.mark(), self.heap.next_id());
        let offset = self.unknown_offset();
        let ends = self.outcomes(|machine| machine.explore_text(|machine| callback(machine, offset)))?;
        let is_plain = self.pending.len() == start.pending && self.drops == start.drops;
        let text = match ends[..] {
            [(_, text)] if is_plain && !self.text.is_newer(text, start.state.next_variable) => {
                self.changed_since(start.state.heap, first)?.is_empty().then_some(text)
            }
            _ => None,
        };
        self.rewind(start)?;
        Ok(text)
    }

    /// Runs `body`. A path on which it changes an older object is refused as `what`.
    pub fn without_effects<T>(&mut self, what: &str, body: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let (before, first) = (self.heap.version, self.heap.next_id());
        let result = body(self)?;
        if self.changed_since(before, first)?.is_empty() { Ok(result) } else { self.refuse(what) }
    }

    /// The function's results on all the words of a small pattern, or the one result of a function that ignores its match.
    fn tabulated(
        &mut self,
        (pattern, groups): (&Pattern, u32),
        rule: Rule,
        callback: &Callback,
    ) -> Run<Option<(Replacement, Vec<Term>)>> {
        let (all, mut inserts) = (self.text.langs.over(self.text.alphabet()), Vec::new());
        let Some(words) = pattern.words(MAX_TABLE).filter(|_| groups == 0 || !pattern.has_looks()) else {
            let text = self.constant_result(|machine, start| {
                let any = |group| {
                    let takes_part =
                        if group == 0 { Term::TRUE } else { machine.text.variable(Domain::Bool) };
                    Capture { takes_part, text: machine.text.variable(Domain::String(all)) }
                };
                let groups = (0..=groups).map(any).collect();
                callback(machine, &Match { start, groups })
            })?;
            return Ok(
                text.map(|text| (Replacement::new(self.text.template_for(text, &mut inserts)), inserts))
            );
        };
        let mut cases = Vec::new();
        for word in words {
            let Some(groups) = self.text.match_of_word(&word, pattern, groups, rule)? else { continue };
            let Some(text) = self.constant_result(|machine, start| {
                callback(machine, &Match { start, groups: groups.clone() })
            })?
            else {
                return Ok(None);
            };
            cases.push((word, self.text.template_for(text, &mut inserts)));
        }
        let table = match &cases[..] {
            [first, rest @ ..] if rest.iter().all(|case| case.1 == first.1) => {
                Replacement::new(first.1.clone())
            }
            _ => Replacement::table(cases, Template::new()),
        };
        Ok(Some((table, inserts)))
    }
}
