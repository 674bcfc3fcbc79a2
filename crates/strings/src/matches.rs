//! The matches of a pattern: the first one from a position on, or all of them as a list.

use automata::Char;
use automata::pattern::{Pattern, Piece, Replacement, Rule, Template};
use budget::Result;
use terms::{Op, Term, find_matches};

use crate::{Builder, Domain};

#[derive(Clone, Copy, Debug)]
pub struct Capture {
    pub takes_part: Term,
    /// Empty if the group takes no part.
    pub text: Term,
}

/// All but `found` have a meaning only where that holds.
#[derive(Clone, Debug)]
pub struct Search {
    pub found: Term,
    pub start: Term,
    pub end: Term,
    /// The match, and then its groups.
    pub groups: Vec<Capture>,
}

/// Whether `group` takes part in every match.
pub fn always_captures(pattern: &Pattern, group: u32) -> bool {
    match pattern {
        Pattern::Group(number, _) if *number == group => true,
        Pattern::Choice(_) | Pattern::Repeat { min: 0, .. } | Pattern::Look { .. } => group == 0,
        _ => group == 0 || pattern.parts().iter().any(|part| always_captures(part, group)),
    }
}

fn body_of(pattern: &Pattern, group: u32) -> Option<&Pattern> {
    match pattern {
        Pattern::Group(number, body) if *number == group => Some(body),
        Pattern::Look { .. } => None,
        _ => pattern.parts().iter().find_map(|part| body_of(part, group)),
    }
}

/// A pattern cut into fields: parts that have no group, each captured as a group of its own.
#[derive(Default)]
struct Fields {
    count: u32,
    /// For each of the pattern's own groups, its first field and the one after its last.
    groups: Vec<(u32, u32, u32)>,
}

impl Fields {
    /// A group inside a loop is lost.
    fn cut(&mut self, pattern: &Pattern) -> Pattern {
        let has_group = pattern.contains(&|part| matches!(part, Pattern::Group(..)));
        let mut each = |parts: &[Pattern]| parts.iter().map(|part| self.cut(part)).collect();
        match pattern {
            Pattern::Look { .. } => pattern.clone(),
            Pattern::Group(group, body) => {
                let (first, body) = (self.count, self.cut(body));
                self.groups.push((*group, first, self.count));
                body
            }
            Pattern::Sequence(parts) if has_group => Pattern::Sequence(each(parts)),
            Pattern::Choice(parts) if has_group => Pattern::Choice(each(parts)),
            &Pattern::Repeat { ref body, min, max: max @ Some(1), greedy } if has_group => {
                Pattern::Repeat { body: Box::new(self.cut(body)), min, max, greedy }
            }
            _ => {
                self.count += 1;
                Pattern::Group(self.count, Box::new(without_groups(pattern)))
            }
        }
    }

    /// Without looks the text of a match settles its groups, and it needs no fields.
    fn of(pattern: &Pattern, groups: u32) -> Option<(Pattern, Self)> {
        let mut fields = Self::default();
        let cut = (groups > 0 && pattern.has_looks()).then(|| fields.cut(pattern))?;
        (fields.count <= 32).then_some((cut, fields))
    }
}

fn without_groups(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Group(_, body) => without_groups(body),
        Pattern::Sequence(parts) => Pattern::Sequence(parts.iter().map(without_groups).collect()),
        Pattern::Choice(parts) => Pattern::Choice(parts.iter().map(without_groups).collect()),
        &Pattern::Repeat { ref body, min, max, greedy } => {
            Pattern::Repeat { body: Box::new(without_groups(body)), min, max, greedy }
        }
        Pattern::Set(_) | Pattern::Look { .. } => pattern.clone(),
    }
}

impl Builder {
    /// `text` is `None` for a group whose capture is not followed.
    fn capture(&mut self, pattern: &Pattern, group: u32, text: Option<Term>, whole: Term) -> Result<Capture> {
        let Some((text, body)) = text.zip(body_of(pattern, group)) else {
            let reason = "a group inside a lookaround, or inside a loop beside one";
            let letters = if pattern.has_group(group) { self.letters(whole) } else { self.alphabet() };
            return Ok(Capture {
                takes_part: self.unknown_bool(reason),
                text: self.unknown_string(letters, reason),
            });
        };
        if always_captures(pattern, group) {
            return Ok(Capture { takes_part: Term::TRUE, text });
        }
        let is_empty = self.is_empty(text)?;
        let is_open = if body.lengths().0 == 0 { is_empty } else { Term::FALSE };
        let has_text = self.not(is_empty);
        let takes_part =
            self.approximate(is_open, has_text, Domain::Bool, "an optional group that can be empty");
        Ok(Capture { takes_part, text })
    }

    /// The matches in a constant, from the letter at `from` on.
    pub fn search_word(
        &mut self,
        word: &[Char],
        from: usize,
        pattern: &Pattern,
        groups: u32,
        rule: Rule,
    ) -> Result<Vec<Search>> {
        // A look behind sees the letters that are passed over.
        let looks_behind = pattern.contains(&|part| matches!(part, Pattern::Look { behind: true, .. }));
        let (skipped, passed) = if looks_behind { (0, from as u32) } else { (from, 0) };
        let after = Pattern::ANY.repeat(passed, Some(passed)).behind(true);
        let placed = (passed > 0).then(|| Pattern::sequence([after, pattern.clone()]));
        let text = &word[skipped..];
        let mut all = Vec::new();
        for found in find_matches(placed.as_ref().unwrap_or(pattern), rule, text, &self.budget.clone())? {
            let mut captures = Vec::new();
            for group in 0..=groups {
                let span = found.group(group);
                let (takes_part, text) =
                    (self.terms.bool(span.is_some()), self.word(&text[span.unwrap_or_default()]));
                let is_followed = group == 0 || body_of(pattern, group).is_some();
                captures.push(if is_followed {
                    Capture { takes_part, text }
                } else {
                    self.capture(pattern, group, None, text)?
                });
            }
            let [start, end] = [found.span.start, found.span.end].map(|at| self.terms.int(skipped + at));
            all.push(Search { found: Term::TRUE, start, end, groups: captures });
        }
        Ok(all)
    }

    /// The first match from the position `from` on, which lies within the subject on this path.
    /// If `is_anchored`, it must start there.
    pub fn search(
        &mut self,
        subject: Term,
        (from, is_anchored): (Term, bool),
        pattern: &Pattern,
        groups: u32,
        rule: Rule,
    ) -> Result<Search> {
        let (rule, zero) = (rule.once(), self.int(0));
        if let Some((word, at)) = self.as_word(subject).zip(self.as_small(from)) {
            let first =
                self.search_word(&word, (at.max(0) as usize).min(word.len()), pattern, groups, rule)?.pop();
            let nothing =
                vec![Capture { takes_part: Term::FALSE, text: self.word(&[]) }; groups as usize + 1];
            let none = Search { found: Term::FALSE, start: zero, end: zero, groups: nothing };
            return Ok(first.filter(|first| !is_anchored || first.start == from).unwrap_or(none));
        }
        self.note_index(subject, from);
        if from != zero && pattern.contains(&|part| matches!(part, Pattern::Look { behind: true, .. })) {
            return self.unknown_search(
                subject,
                groups,
                "a search from a position, with a pattern that looks behind",
            );
        }
        let (tape, base) = self.innermost(subject)?;
        let local = self.sub(from, base)?;
        let is_ahead = self.le(zero, local)?;
        let is_local = !self.terms.is_ground(from) && self.implied(is_ahead)? == Some(true);
        let (text, base, local) = if is_local { (tape, base, local) } else { (subject, zero, from) };
        let pattern = &if is_anchored { pattern.clone().at_start() } else { pattern.clone() };
        let length = self.length(text)?;
        let (passed, rest) = (self.substring(text, zero, local)?, self.substring(text, local, length)?);
        let (before, whole) = (
            self.piece_of_first(rest, pattern, rule, Piece::Before)?,
            self.piece_of_first(rest, pattern, rule, Piece::Group(0))?,
        );
        let mut ends = [self.concat(&[passed, before])?, self.concat(&[passed, before, whole])?];
        for end in &mut ends {
            *end = self.end_of_prefix(text, *end)?;
        }
        if !self.terms.is_ground(whole) {
            let length = self.sub(ends[1], ends[0])?;
            self.cuts.lengths.insert(whole, length);
        }
        let mut captures = vec![Capture { takes_part: Term::TRUE, text: whole }];
        for group in 1..=groups {
            let text = pattern
                .has_group(group)
                .then(|| self.piece_of_first(rest, pattern, rule, Piece::Group(group)));
            captures.push(self.capture(pattern, group, text.transpose()?, whole)?);
        }
        let (start, end) = (self.add(base, ends[0])?, self.add(base, ends[1])?);
        Ok(Search { found: self.is_found(rest, pattern)?, start, end, groups: captures })
    }

    /// A search of which only the letters are known.
    pub fn unknown_search(&mut self, subject: Term, groups: u32, reason: &str) -> Result<Search> {
        let (found, lang) = (self.unknown_bool(reason), self.language(subject)?);
        let [start, end] = [(); 2].map(|()| self.unknown(Domain::Int(crate::Bounds::LENGTH), reason));
        let letters = self.langs.letters(lang);
        let mut capture = |group| {
            let takes_part = if group == 0 { Term::TRUE } else { self.unknown_bool(reason) };
            Capture { takes_part, text: self.unknown_string(letters, reason) }
        };
        Ok(Search { found, start, end, groups: (0..=groups).map(&mut capture).collect() })
    }

    /// Where `word` first stands from the position `from` on, or -1. `from` lies within the subject.
    pub fn index_of(&mut self, subject: Term, word: Term, from: Term) -> Result<Term> {
        let Some(word) = self.as_word(word) else { return self.app(Op::IndexOf, &[subject, word, from]) };
        if word.is_empty() {
            return Ok(from);
        }
        let (search, missing) =
            (self.search(subject, (from, false), &Pattern::word(&word), 0, Rule::JAVASCRIPT)?, self.int(-1));
        Ok(self.ite(search.found, search.start, missing))
    }

    /// Where the constant `word` last stands, or -1.
    pub fn last_index_of(&mut self, subject: Term, word: &[Char]) -> Result<Term> {
        let pattern =
            Pattern::sequence([Pattern::ANY.repeat(0, None), Pattern::word(word).ahead(true)]).at_start();
        let (zero, missing) = (self.int(0), self.int(-1));
        let search = self.search(subject, (zero, false), &pattern, 0, Rule::JAVASCRIPT)?;
        let found = self.is_found(subject, &Pattern::word(word))?;
        Ok(self.ite(found, search.end, missing))
    }

    /// A list with a piece for each match, which also holds the text before it, and a last piece with
    /// the text after the last match. [`Builder::read_match`] takes a piece apart.
    pub fn mark_matches(
        &mut self,
        subject: Term,
        pattern: &Pattern,
        groups: u32,
        rule: Rule,
    ) -> Result<Term> {
        let (separator, end) = (Piece::Char(self.separator()), Piece::Char(self.terminator()));
        let (pattern, count) =
            Fields::of(pattern, groups).map_or((pattern.clone(), 0), |(cut, fields)| (cut, fields.count));
        let fields = if count == 0 { 0..=0 } else { 1..=count };
        let mut template: Template = fields.flat_map(|field| [separator, Piece::Group(field)]).collect();
        template.push(end);
        let marked = self.replace(subject, &pattern, rule, Replacement::new(template), &[])?;
        self.list_of(&[marked])
    }

    pub fn has_match(&mut self, piece: Term) -> Result<Term> {
        self.is_found(piece, &Pattern::letter(self.separator()))
    }

    /// The groups of a match that is the constant `word`; `None` if there is no such match.
    /// The pattern has no looks, or no groups.
    pub fn match_of_word(
        &mut self,
        word: &[Char],
        pattern: &Pattern,
        groups: u32,
        rule: Rule,
    ) -> Result<Option<Vec<Capture>>> {
        if groups == 0 {
            return Ok(Some(vec![Capture { takes_part: Term::TRUE, text: self.word(word) }]));
        }
        let anchored = pattern.clone().at_start().at_end();
        Ok(self.search_word(word, 0, &anchored, groups, rule.once())?.pop().map(|search| search.groups))
    }

    /// The text before a match, and its groups.
    pub fn read_match(
        &mut self,
        piece: Term,
        pattern: &Pattern,
        groups: u32,
        rule: Rule,
    ) -> Result<(Term, Vec<Capture>)> {
        let (before, whole) = (self.fields(piece, 0..1)?, self.fields(piece, 1..u32::MAX)?);
        let (fields, anchored) = (Fields::of(pattern, groups), pattern.clone().at_start().at_end());
        let mut captures = vec![Capture { takes_part: Term::TRUE, text: whole }];
        for group in 1..=groups {
            let text = match &fields {
                Some((_, fields)) => {
                    let own = fields.groups.iter().find(|own| own.0 == group);
                    own.map(|&(_, first, end)| self.fields(piece, first + 1..end + 1)).transpose()?
                }
                None if pattern.has_looks() => None,
                None => Some(self.piece_of_first(whole, &anchored, rule, Piece::Group(group))?),
            };
            captures.push(self.capture(pattern, group, text, whole)?);
        }
        Ok((before, captures))
    }
}
