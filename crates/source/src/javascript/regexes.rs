//! Regular expressions as values: testing, matching and splitting.

use std::rc::Rc;

use automata::Char;
use automata::pattern::{Pattern, Piece, Replacement, Rule};
use dialects::Parsed;
use dialects::javascript::{Encoding, Flags, parse};
use terms::{Found, Op, Term, find_matches};

use super::machine::{Machine, Run};
use super::value::{Cell, Kind, Regex, Separator, Value};

/// Whether `group` takes part in every match.
pub fn always_captures(pattern: &Pattern, group: u32) -> bool {
    match pattern {
        Pattern::Group(number, _) if *number == group => true,
        Pattern::Choice(_) | Pattern::Repeat { min: 0, .. } | Pattern::Look { .. } => group == 0,
        _ => group == 0 || pattern.parts().iter().any(|part| always_captures(part, group)),
    }
}

impl<'a> Machine<'a, '_, '_> {
    /// A literal's error is placed inside it.
    pub fn regex(&mut self, source: Vec<Char>, flags: &str, is_literal: bool) -> Run<Value<'a>> {
        self.builder.budget.spend(8 * source.len())?;
        let read = Flags::parse(flags).and_then(|flags| Ok((flags, parse(&source, flags, Encoding::Utf16)?)));
        let (flags, parsed) = read.map_err(|error| {
            let start = self.span.start as usize;
            let inside = self.file.text[start..].char_indices().nth(1 + error.offset).filter(|_| is_literal);
            self.file.refuse(start + inside.map_or(0, |inside| inside.0), error.message)
        })?;
        let is_reset = self.new_cell(Value::bool(true));
        // `source` escapes what a literal could not hold.
        let is_verbatim =
            is_literal || !source.iter().any(|unit| [10, 13, 47, 0x2028, 0x2029].contains(unit));
        let source = if is_verbatim { source } else { Vec::new() };
        Ok(Value::Regex(Rc::new(Regex { parsed, flags, source, is_reset })))
    }

    /// `new RegExp(source, flags)`.
    pub fn regex_from(&mut self, source: &Value<'a>, flags: &Value<'a>) -> Run<Value<'a>> {
        let source = match source {
            Value::Regex(regex) if !regex.source.is_empty() && !flags.is_nullish() => {
                self.builder.word(&regex.source)
            }
            Value::Undefined => self.builder.word(&[]),
            _ => self.text(source)?,
        };
        let flags = if let Value::Undefined = flags { self.builder.word(&[]) } else { self.text(flags)? };
        match self.builder.as_word(source).zip(self.text_of(flags)) {
            Some((source, flags)) => self.regex(source.to_vec(), &flags, false),
            None => self.refuse("a regular expression that is built from the input"),
        }
    }

    /// `test`, `exec`, `match` or `search`.
    pub fn regex_method(&mut self, name: &str, regex: &Regex, subject: Term) -> Run<Value<'a>> {
        let pattern = &regex.parsed.pattern;
        let found = self.builder.is_found(subject, pattern)?;
        if regex.flags.global && matches!(name, "test" | "exec") {
            let is_reset = self.truthy(&self.read(regex.is_reset))?;
            if self.decided(is_reset) != Term::TRUE {
                return self.refuse("a search that starts from the `lastIndex` of an earlier one");
            }
            let missed = self.builder.terms.not(found);
            self.write(regex.is_reset, Value::Bool(missed));
        }
        if name == "test" {
            return Ok(Value::Bool(found));
        }
        let (present, absent) = if name == "search" {
            let before = self.builder.piece_of_first(subject, pattern, Rule::JAVASCRIPT, Piece::Before)?;
            (Value::Int(self.builder.app(Op::Len, &[before])?), self.number(-1))
        } else if name == "match" && regex.flags.global {
            self.write(regex.is_reset, Value::bool(true));
            let unknown = self.unknown("a look into the list of all matches");
            (Value::Object(self.new_cell(unknown)), Value::Null)
        } else {
            (self.first_match(&regex.parsed, subject)?, Value::Null)
        };
        Ok(self.either(found, present, absent))
    }

    fn first_match(&mut self, regex: &Parsed, subject: Term) -> Run<Value<'a>> {
        let mut groups = Vec::new();
        for group in 0..=regex.groups {
            groups.push(match always_captures(&regex.pattern, group) {
                true => Value::Str(self.builder.piece_of_first(
                    subject,
                    &regex.pattern,
                    Rule::JAVASCRIPT,
                    Piece::Group(group),
                )?),
                false => self.unknown("the use of a group that may take no part in the match"),
            });
        }
        let before = self.builder.piece_of_first(subject, &regex.pattern, Rule::JAVASCRIPT, Piece::Before)?;
        let index = Value::Int(self.builder.app(Op::Len, &[before])?);
        let properties = [("index", index), ("groups", self.named_groups(regex, &groups)?)];
        let properties = properties.map(|(name, value)| (self.term_of(name), value));
        let cell = self.new_data(Kind::Array, groups);
        self.change(cell, |data| data.properties.extend(properties))?;
        Ok(Value::Object(cell))
    }

    /// The match and its groups.
    pub fn captured(&mut self, regex: &Parsed, found: &Found, subject: &[Char]) -> Vec<Value<'a>> {
        let value = |group| match (regex.require_group(group, 0), found.group(group)) {
            (Err(error), _) => Value::Unknown(Rc::new(self.error(error.message))),
            (_, Some(span)) => self.word(&subject[span]),
            (_, None) => Value::Undefined,
        };
        (0..=regex.groups).map(value).collect()
    }

    pub fn named_groups(&mut self, regex: &Parsed, groups: &[Value<'a>]) -> Run<Value<'a>> {
        if regex.names.is_empty() {
            return Ok(Value::Undefined);
        }
        let object = Value::Object(self.new_data(Kind::Bare, Vec::new()));
        for (name, group) in &regex.names {
            let key = self.string(name);
            self.set_member(&object, &key, groups[*group as usize].clone())?;
        }
        Ok(object)
    }

    pub fn split(&mut self, subject: Term, separator: &Value<'a>) -> Run<Value<'a>> {
        let separator = match separator {
            Value::Str(word) => Separator::Word(*word),
            Value::Regex(regex) if regex.parsed.pattern.lengths().0 > 0 => Separator::Regex(regex.clone()),
            _ => {
                return self
                    .refuse("a separator that is no string, or a pattern that may match the empty string,");
            }
        };
        let Some((text, regex)) = self.builder.as_word(subject).zip(self.separating(&separator)) else {
            return Ok(Value::Object(
                self.new_data(Kind::Split { subject, separator, is_reversed: false }, Vec::new()),
            ));
        };
        let (mut parts, mut start) = (Vec::new(), 0);
        for found in find_matches(&regex.pattern, Rule::JAVASCRIPT, &text, self.builder.budget)? {
            parts.push(self.word(&text[start..found.span.start]));
            parts.extend(self.captured(&regex, &found, &text).into_iter().skip(1));
            start = found.span.end;
        }
        if !text.is_empty() || regex.pattern.lengths().0 > 0 {
            parts.push(self.word(&text[start..]));
        }
        Ok(self.array(parts))
    }

    /// What stands between the parts, if that is known.
    fn separating(&self, separator: &Separator) -> Option<Parsed> {
        Some(match separator {
            Separator::Regex(regex) => regex.parsed.clone(),
            Separator::Word(word) => Parsed::plain(match &*self.builder.as_word(*word)? {
                [] => Pattern::edge(automata::CharSet::ALL, true, true),
                word => Pattern::word(word),
            }),
        })
    }

    pub fn first_part(&mut self, subject: Term, separator: &Separator) -> Run<Value<'a>> {
        match self.separating(separator).filter(|regex| regex.pattern.lengths().0 > 0) {
            Some(regex) => Ok(Value::Str(self.builder.piece_of_first(
                subject,
                &regex.pattern,
                Rule::JAVASCRIPT,
                Piece::Before,
            )?)),
            None => self.refuse("this use of the parts of a `split`"),
        }
    }

    pub fn split_method(
        &mut self,
        name: &str,
        cell: Cell,
        parts: (Term, &Separator, bool),
        argument: &Value<'a>,
    ) -> Run<Value<'a>> {
        let (mut subject, separator, is_reversed) = parts;
        let empty = self.builder.word(&[]);
        let is_by_letter = matches!(separator, Separator::Word(word) if *word == empty);
        if name == "reverse" && is_by_letter {
            let kind = Kind::Split { subject, separator: separator.clone(), is_reversed: !is_reversed };
            return self.change(cell, |data| data.kind = kind).map(|()| Value::Object(cell));
        }
        if name != "join" {
            return self.refuse(&format!("`{name}` on the parts of a `split`"));
        }
        if is_reversed {
            subject = self.builder.app(Op::Reverse, &[subject])?;
        }
        let (joiner, mut inserts) = (self.joiner(argument)?, Vec::new());
        let joint = self.builder.template_for(joiner, &mut inserts);
        let regex = self
            .separating(separator)
            .or_else(|| self.separating(&Separator::Word(empty)))
            .unwrap_or(Parsed::plain(Pattern::EMPTY));
        let mut template = joint.clone();
        for group in 1..=regex.groups {
            regex.require_group(group, 0).map_err(|error| self.error(error.message))?;
            template.extend([&[Piece::Group(group)], &joint[..]].concat());
        }
        let joined = self.builder.replace(
            subject,
            &regex.pattern,
            Rule::JAVASCRIPT,
            Replacement::new(template),
            &inserts,
        )?;
        Ok(Value::Str(match *separator {
            Separator::Word(word) if self.builder.as_word(word).is_none() => {
                let usual =
                    self.builder.app(Op::Replace(terms::Replace::WordAll), &[subject, word, joiner])?;
                let is_empty = self.builder.eq(word, empty)?;
                self.builder.ite(is_empty, joined, usual)
            }
            _ => joined,
        }))
    }
}
