//! Reads the text of a script.

use std::ops::Range;

use automata::pattern::{Pattern, Piece, Replacement, Rule, Transform, Translation};
use automata::{Char, chars};
use dialects::{Parsed, posix};
use engine::{Result, SourceFile};

pub struct Command {
    /// The command runs only where this pattern is found, or only where it is not.
    pub address: Option<(Pattern, bool)>,
    pub transform: Transform,
    pub span: Range<usize>,
}

/// The commands, and whether their syntax is the extended one, which a first line such as
/// `#!/bin/sed -Ef` selects too.
pub fn parse(file: &SourceFile, extended: bool) -> Result<(Vec<Command>, bool)> {
    let first = file.text.lines().next().unwrap_or_default();
    let options = first.strip_prefix("#!").unwrap_or_default().split_whitespace();
    let has = |letters: &[char], long: &str| {
        options.clone().any(|word| {
            word == long || (word.starts_with('-') && !word.starts_with("--") && word.contains(letters))
        })
    };
    if first == "#n" || has(&['n'], "--quiet") || has(&['z'], "--null-data") {
        return Err(file.refuse(0, "the options `-n` and `-z` are not supported"));
    }
    if let Some(at) = first.find('\r').filter(|_| first.starts_with('#')) {
        return Err(
            file.refuse(at, "sed does not end a line at a carriage return: save the script with line feeds")
        );
    }
    let extended = extended || has(&['E', 'r'], "--regexp-extended");
    let mut reader = Reader { file, at: 0, extended, last: None };
    let commands = std::iter::from_fn(|| reader.command().transpose()).collect::<Result<_>>()?;
    Ok((commands, extended))
}

struct Reader<'a> {
    file: &'a SourceFile,
    at: usize,
    extended: bool,
    /// What an empty pattern stands for, where that does not depend on the line.
    last: Option<Parsed>,
}

/// The text between two delimiters, with the place of each character.
struct Field {
    letters: Vec<Char>,
    places: Vec<usize>,
}

impl Reader<'_> {
    fn peek(&self) -> Option<char> {
        self.file.text[self.at..].chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.at += next.len_utf8())
    }

    fn eat(&mut self, any_of: &str) -> bool {
        self.peek().is_some_and(|next| any_of.contains(next)) && self.next().is_some()
    }

    fn command(&mut self) -> Result<Option<Command>> {
        while self.eat(" \t\r\n;") || self.peek() == Some('#') {
            if self.peek() == Some('#') {
                while self.next().is_some_and(|next| next != '\n') {}
            }
        }
        let start = self.at;
        let address = if self.eat("/") { Some(self.address()?) } else { None };
        let (at, before) = (self.at, self.last.clone());
        let transform = match self.next() {
            None if address.is_none() => return Ok(None),
            Some('s') => self.substitution()?,
            Some('y') => self.translation()?,
            _ => {
                return Err(self
                    .file
                    .refuse(at, "only the commands `s` and `y` are supported, with no address but /regex/"));
            }
        };
        if address.is_some() && self.last != before {
            self.last = None;
        }
        let span = start..self.at;
        while self.eat(" \t\r") {}
        if self.peek().is_some_and(|next| !"\n;#".contains(next)) {
            return Err(self
                .file
                .refuse(self.at, "the command should end here; the flags of `s` are g, I, M and a number"));
        }
        Ok(Some(Command { address, transform, span }))
    }

    fn address(&mut self) -> Result<(Pattern, bool)> {
        let field = self.field('/', true)?;
        let mut flags = posix::Flags { extended: self.extended, ..posix::Flags::default() };
        while let Some(flag @ ('I' | 'M')) = self.peek() {
            *if flag == 'I' { &mut flags.ignore_case } else { &mut flags.multiline } = self.eat("IM");
        }
        while self.eat(" \t") {}
        let wanted = !self.eat("!");
        while self.eat(" \t") {}
        Ok((self.regex(&field, flags)?.pattern, wanted))
    }

    fn delimiter(&mut self) -> Result<char> {
        let (at, delimiter) = (self.at, self.next());
        let delimiter = delimiter.filter(|&char| char.is_ascii() && char != '\n' && char != '\\');
        delimiter.ok_or_else(|| self.file.refuse(at, "expected a delimiter, such as `/`"))
    }

    fn field(&mut self, delimiter: char, is_regex: bool) -> Result<Field> {
        let mut field = Field { letters: Vec::new(), places: Vec::new() };
        // Inside the brackets of a class the delimiter is an ordinary character.
        let mut class_end = 0;
        loop {
            let at = self.at;
            let unfinished = || self.file.refuse(at, format!("expected `{delimiter}`"));
            let letters = match self.next().filter(|&next| next != '\n').ok_or_else(unfinished)? {
                next if at < class_end => chars(&next.to_string()),
                next if next == delimiter => {
                    field.places.push(at);
                    return Ok(field);
                }
                '\\' => match self.next().ok_or_else(unfinished)? {
                    next if next == delimiter && (is_regex || next != '&') => vec![next.into()],
                    next => vec!['\\'.into(), next.into()],
                },
                next => {
                    if next == '[' && is_regex {
                        class_end = end_of_class(&self.file.text, self.at);
                    }
                    vec![next.into()]
                }
            };
            field.places.extend(letters.iter().map(|_| at));
            field.letters.extend(letters);
        }
    }

    fn placed<T>(&self, field: &Field, result: dialects::Result<T>) -> Result<T> {
        result.map_err(|error| {
            self.file.refuse(field.places[error.offset.min(field.letters.len())], error.message)
        })
    }

    fn regex(&mut self, field: &Field, flags: posix::Flags) -> Result<Parsed> {
        if field.letters.is_empty() {
            let last = self.last.clone().filter(|_| !flags.ignore_case && !flags.multiline);
            return last.ok_or_else(|| {
                self.file.refuse(field.places[0], "this empty pattern stands for no one earlier pattern")
            });
        }
        let regex = self.placed(field, posix::parse(&field.letters, flags))?;
        if !flags.multiline && has_inner_anchor(&regex.pattern) {
            let message = "an anchor in the middle of a pattern is not supported: the C library lets it match at a newline";
            return Err(self.file.refuse(field.places[0], message));
        }
        Ok(self.last.insert(regex).clone())
    }

    fn substitution(&mut self) -> Result<Transform> {
        let delimiter = self.delimiter()?;
        let (pattern, replacement) = (self.field(delimiter, true)?, self.field(delimiter, false)?);
        let (mut rule, mut flags) =
            (Rule::SED.once(), posix::Flags { extended: self.extended, ..Default::default() });
        loop {
            let start = self.at;
            if self.eat("g") {
                rule.limit = None;
            } else if self.eat("iI") {
                flags.ignore_case = true;
            } else if self.eat("mM") {
                flags.multiline = true;
            } else if self.eat("0123456789") {
                while self.eat("0123456789") {}
                let skip = self.file.text[start..self.at]
                    .parse::<u16>()
                    .ok()
                    .and_then(|number| number.checked_sub(1));
                rule.skip =
                    skip.ok_or_else(|| self.file.refuse(start, "expected a number from 1 to 65535"))?.into();
            } else {
                break;
            }
        }
        let regex = self.regex(&pattern, flags)?;
        let template = self.placed(&replacement, posix::template(&replacement.letters, Some(&regex)))?;
        if template.iter().any(|piece| matches!(piece, Piece::Group(1..))) && has_unruly_loop(&regex.pattern)
        {
            let message = "the use of groups beside a loop whose rounds may be empty, or are counted and vary in length, is not supported";
            return Err(self.file.refuse(pattern.places[0], message));
        }
        Ok(Transform::Replace { pattern: regex.pattern, rule, replacement: Replacement::new(template) })
    }

    fn translation(&mut self) -> Result<Transform> {
        let (start, delimiter) = (self.at, self.delimiter()?);
        let mut side = || {
            let field = self.field(delimiter, false)?;
            let pieces = self.placed(&field, posix::template(&field.letters, None))?.into_iter();
            Ok::<Vec<_>, engine::Error>(
                pieces
                    .filter_map(
                        |piece| if let Piece::Char(letter) = piece { Some(vec![letter]) } else { None },
                    )
                    .collect(),
            )
        };
        let (from, to) = (side()?, side()?);
        if from.len() != to.len() {
            return Err(self.file.refuse(start, "the two strings of `y` differ in length"));
        }
        Ok(Transform::Translate(Translation::new(from.into_iter().zip(to).collect())))
    }
}

/// Where the class that opens just before `at` ends; 0 if it does not end on its line.
fn end_of_class(text: &str, at: usize) -> usize {
    let line = text[at..].lines().next().unwrap_or_default();
    let rest = line.strip_prefix('^').unwrap_or(line);
    let mut rest = rest.strip_prefix(']').unwrap_or(rest);
    while let Some(index) = rest.find(['[', ']']) {
        let (bracket, after) = rest[index..].split_at(1);
        if bracket == "]" {
            return at + line.len() - after.len();
        }
        rest = after.strip_prefix(':').and_then(|name| name.split_once(":]")).map_or(after, |parts| parts.1);
    }
    0
}

/// Whether a loop's rounds may be empty, or are counted and may differ in length. What the C library
/// captures in and around such a loop follows no stated rule.
fn has_unruly_loop(pattern: &Pattern) -> bool {
    pattern.contains(&|part| {
        let Pattern::Repeat { body, max, .. } = part else { return false };
        let (least, most) = body.lengths();
        least == 0 || (least != most && max.is_some_and(|max| max > 1))
    })
}

/// Whether the pattern can read a newline, and has an anchor that letters of a match can stand on both sides of.
fn has_inner_anchor(pattern: &Pattern) -> bool {
    fn reads(pattern: &Pattern) -> bool {
        pattern.lengths().1 > 0
    }
    fn search(pattern: &Pattern, after_text: bool, before_text: bool) -> bool {
        match pattern {
            Pattern::Look { .. } => {
                (after_text && *pattern == Pattern::start()) || (before_text && *pattern == Pattern::end())
            }
            Pattern::Sequence(parts) => (0..parts.len()).any(|at| {
                search(
                    &parts[at],
                    after_text || parts[..at].iter().any(reads),
                    before_text || parts[at + 1..].iter().any(reads),
                )
            }),
            Pattern::Repeat { body, max, .. } if *max != Some(1) && reads(body) => search(body, true, true),
            _ => pattern.parts().iter().any(|part| search(part, after_text, before_text)),
        }
    }
    fn reads_newline(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Set(set) => set.contains('\n'.into()),
            Pattern::Look { .. } => false,
            _ => pattern.parts().iter().any(reads_newline),
        }
    }
    reads_newline(pattern) && search(pattern, false, false)
}
