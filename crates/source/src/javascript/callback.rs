//! `replace` with a function, as one transducer.
//!
//! The function is first called on variables, the probes, that are taken to differ from every
//! constant that they are compared with. That gives its usual result, and the constants for which it
//! must be called again. A pattern with few words is called on each of them instead.

use automata::pattern::{Pattern, Piece, Replacement, Rule, Template, constant};
use automata::{Char, CharSet};
use dialects::Parsed;
use terms::{Op, Sort, Term, find_matches};

use super::machine::{Exit, Machine, Run};
use super::regexes::always_captures;
use super::value::Value;
use crate::Error;

const MAX_TABLE: usize = 4096;

/// A variable for the match, or for a group from which the match follows.
pub struct Probe {
    variable: Term,
    /// The rest of the match, before and after the group.
    around: [Vec<Char>; 2],
    /// The matches that the function tells from the others.
    words: Vec<Vec<Char>>,
}

struct Probed {
    result: Term,
    /// The variable of each group, and then all others that differ from match to match.
    variables: Vec<Term>,
    words: Vec<Vec<Char>>,
}

/// The constant words before and after `group`, if they are all that the pattern has beside it.
fn around(pattern: &Pattern, group: u32) -> Option<[Vec<Char>; 2]> {
    let parts = if let Pattern::Sequence(parts) = pattern { parts } else { std::slice::from_ref(pattern) };
    let Some(at) =
        parts.iter().position(|part| matches!(part, Pattern::Group(number, _) if *number == group))
    else {
        return (group == 0).then(Default::default);
    };
    let word = |parts: &[Pattern]| Pattern::sequence(parts.iter().cloned()).as_word();
    Some([word(&parts[..at])?, word(&parts[at + 1..])?]).filter(|_| !pattern.has_looks())
}

fn letters_of(pattern: &Pattern) -> CharSet {
    match pattern {
        Pattern::Set(set) => *set & super::units(),
        Pattern::Look { .. } => CharSet::EMPTY,
        _ => pattern.parts().iter().fold(CharSet::EMPTY, |all, part| all | letters_of(part)),
    }
}

impl<'a> Machine<'a, '_, '_> {
    pub fn equal_terms(&mut self, left: Term, right: Term) -> Run<Term> {
        for (one, other) in [(left, right), (right, left)] {
            if let Some(probe) = self.probes.iter_mut().find(|probe| probe.variable == one)
                && let Some(word) = self.builder.terms.as_word(other)
            {
                probe.words.push([&probe.around[0], &word[..], &probe.around[1]].concat());
                return Ok(Term::FALSE);
            }
        }
        Ok(self.builder.eq(left, right)?)
    }

    /// The result of a function that is called any number of times, so that it may do nothing else.
    pub fn pure_call(&mut self, function: &Value<'a>, args: &[Value<'a>]) -> Run<Term> {
        let (before, cells) = (self.state.clone(), self.cells);
        self.builder.budget.spend(before.heap.len() / 4)?;
        let result = self.call(function, &Value::Undefined, args).and_then(|result| self.text(&result));
        let is_pure = result.is_ok() && self.state.path == before.path && !self.has_changed(&before);
        self.rewind(before, cells);
        match result {
            Err(Exit::Failed(_)) => result,
            _ if is_pure => result,
            _ => self.refuse("a callback that throws, or changes a variable outside it,"),
        }
    }

    fn callback_arguments(
        &mut self,
        regex: &Parsed,
        mut groups: Vec<Value<'a>>,
        offset: Option<usize>,
        subject: Term,
    ) -> Run<Vec<Value<'a>>> {
        let named = self.named_groups(regex, &groups)?;
        let offset =
            offset.map_or(self.unknown("the use of the offset of a match"), |offset| self.number(offset));
        groups.extend([offset, Value::Str(subject)]);
        groups.extend((!regex.names.is_empty()).then_some(named));
        Ok(groups)
    }

    pub fn replace_by_callback(
        &mut self,
        subject: Term,
        regex: &Parsed,
        rule: Rule,
        function: &Value<'a>,
    ) -> Run<Term> {
        if let Some(text) = self.builder.as_word(subject) {
            let (mut parts, mut copied) = (Vec::new(), 0);
            for found in find_matches(&regex.pattern, rule, &text, self.builder.budget)? {
                let groups = self.captured(regex, &found, &text);
                let args = self.callback_arguments(regex, groups, Some(found.span.start), subject)?;
                let result = self.call(function, &Value::Undefined, &args)?;
                parts.extend([self.builder.word(&text[copied..found.span.start]), self.text(&result)?]);
                copied = found.span.end;
            }
            parts.push(self.builder.word(&text[copied..]));
            return Ok(self.builder.concat(&parts)?);
        }
        let (pattern, mut inserts) = (&regex.pattern, Vec::new());
        let approximations = self.builder.approximations.len();
        let probed = self.probe(subject, regex, function);
        let usual =
            probed.as_ref().ok().and_then(|probed| self.template_of(probed, regex.groups, &mut inserts));
        if usual.is_none() {
            self.builder.approximations.truncate(approximations);
        }
        let (words, otherwise) = match (probed, usual) {
            (Err(Exit::Failed(stop @ Error::Stopped(_))), _) => return Err(stop.into()),
            (Ok(probed), Some(usual)) if probed.words.is_empty() => (Vec::new(), usual),
            _ if let Some(words) = pattern.words(MAX_TABLE) => (words, Template::new()),
            (Ok(probed), Some(usual)) => (probed.words, usual),
            (probed, _) => return self.approximate_callback(subject, regex, rule, function, probed?),
        };
        let cases = self.tabulate(subject, regex, function, words, &mut inserts)?;
        Ok(self.builder.replace(subject, pattern, rule, Replacement::table(cases, otherwise), &inserts)?)
    }

    fn probe(&mut self, subject: Term, regex: &Parsed, function: &Value<'a>) -> Run<Probed> {
        let (outer, approximations, letters) =
            (self.probes.len(), self.builder.approximations.len(), letters_of(&regex.pattern));
        let mut variables: Vec<Term> = (0..=regex.groups).map(|_| self.builder.variable(letters)).collect();
        let mut groups = Vec::new();
        for (group, variable) in (0..).zip(variables.clone()) {
            self.probes.extend(around(&regex.pattern, group).map(|around| Probe {
                variable,
                around,
                words: Vec::new(),
            }));
            let takes_part = if always_captures(&regex.pattern, group) {
                Term::TRUE
            } else {
                self.builder.terms.var(Sort::Bool)
            };
            variables.extend((takes_part != Term::TRUE).then_some(takes_part));
            groups.push(match regex.require_group(group, 0) {
                Ok(_) => self.either(takes_part, Value::Str(variable), Value::Undefined),
                Err(_) => self.unknown("the use of a group inside a lookahead or lookbehind"),
            });
        }
        let result = self
            .callback_arguments(regex, groups, None, subject)
            .and_then(|args| self.pure_call(function, &args));
        let words = self.probes.drain(outer..).flat_map(|probe| probe.words).collect();
        // An approximation stands for one string, which is right only if the match plays no part in it.
        if !matches!(function, Value::Closure(closure) if closure.code.parameters().is_empty() && closure.code.parameters().rest.is_none())
        {
            variables
                .extend(self.builder.approximations[approximations..].iter().map(|entry| entry.variable));
        }
        Ok(Probed { result: result?, variables, words })
    }

    /// The result as a template, if it joins groups and strings that do not depend on the match.
    fn template_of(&mut self, probed: &Probed, groups: u32, inserts: &mut Vec<Term>) -> Option<Template> {
        let (mut template, mut found, mut pending) = (Template::new(), inserts.clone(), vec![probed.result]);
        while let Some(part) = pending.pop() {
            let terms = &self.builder.terms;
            match probed.variables[..=groups as usize].iter().position(|&variable| variable == part) {
                Some(group) => template.push(Piece::Group(group as u32)),
                None if !terms.subterms(&[part]).iter().any(|inner| probed.variables.contains(inner)) => {
                    template.extend(self.builder.template_for(part, &mut found));
                }
                None if terms.op(part) == Op::Concat && template.len() < MAX_TABLE => {
                    pending.extend(terms.args(part).iter().rev())
                }
                None => return None,
            }
        }
        *inserts = found;
        Some(template)
    }

    /// Calls the function on those of `words` that may be a match.
    fn tabulate(
        &mut self,
        subject: Term,
        regex: &Parsed,
        function: &Value<'a>,
        words: Vec<Vec<Char>>,
        inserts: &mut Vec<Term>,
    ) -> Run<Vec<(Vec<Char>, Template)>> {
        let (whole, mut cases) = (regex.pattern.clone().at_start().at_end(), Vec::new());
        for word in words {
            let groups = if regex.pattern.has_looks() {
                let unknown = self.unknown("this use of the groups of a pattern with anchors or lookarounds");
                [vec![self.word(&word)], vec![unknown; regex.groups as usize]].concat()
            } else {
                let Some(found) =
                    find_matches(&whole, Rule::JAVASCRIPT.once(), &word, self.builder.budget)?.pop()
                else {
                    continue;
                };
                self.captured(regex, &found, &word)
            };
            let args = self.callback_arguments(regex, groups, None, subject)?;
            let result = self.pure_call(function, &args)?;
            cases.push((word, self.builder.template_for(result, inserts)));
        }
        Ok(cases)
    }

    /// Exact where each match is one ASCII letter or a listed word. Elsewhere only the letters are known.
    fn approximate_callback(
        &mut self,
        subject: Term,
        regex: &Parsed,
        rule: Rule,
        function: &Value<'a>,
        probed: Probed,
    ) -> Run<Term> {
        let ascii =
            (0..128).filter(|&letter| letters_of(&regex.pattern).contains(letter)).map(|letter| vec![letter]);
        let mut inserts = Vec::new();
        let cases = self.tabulate(
            subject,
            regex,
            function,
            probed.words.into_iter().chain(ascii).collect(),
            &mut inserts,
        )?;
        let listed = cases.iter().map(|case| (case.0.clone(), Template::new())).collect();
        let mut unlisted = Replacement::table(listed, constant(&['|'.into()]));
        (unlisted.keeps_before, unlisted.keeps_after) = (false, false);
        let strokes = self.builder.replace(subject, &regex.pattern, rule, unlisted, &[])?;
        let is_inexact = self.builder.is_found(strokes, &Pattern::ANY)?;
        let exact = self.builder.replace(
            subject,
            &regex.pattern,
            rule,
            Replacement::table(cases, Template::new()),
            &inserts,
        )?;
        let letters = self.builder.letters(probed.result);
        Ok(self.builder.approximate(
            is_inexact,
            exact,
            &[exact],
            letters,
            "a callback that computes with its match",
        ))
    }
}
