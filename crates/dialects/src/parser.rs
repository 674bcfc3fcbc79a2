//! What the parsers of the dialects share: the cursor, groups, alternatives and counted loops.

use automata::Char;
use automata::pattern::Pattern;

use crate::{Error, Parsed, Result};

/// A level of groups takes up to four levels of a [`Pattern`], and a class or an anchor a few more.
const MAX_NESTING: usize = Pattern::MAX_DEPTH / 5;

/// Stands for what is no Rust `char`, so that the parsers can match on characters.
const OTHER: char = char::REPLACEMENT_CHARACTER;

pub struct Cursor<'a> {
    text: &'a [Char],
    pub at: usize,
    depth: usize,
    looks: usize,
    groups: u32,
    names: Vec<(String, u32)>,
}

pub enum Bracket {
    Plain,
    Capture(Option<String>),
    Look { behind: bool, holds: bool },
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [Char]) -> Self {
        Self { text, at: 0, depth: 0, looks: 0, groups: 0, names: Vec::new() }
    }

    pub fn peek_at(&self, ahead: usize) -> Option<char> {
        self.text.get(self.at + ahead).map(|&code| char::from_u32(code).unwrap_or(OTHER))
    }

    pub fn peek(&self) -> Option<char> {
        self.peek_at(0)
    }

    /// The next character, with its code.
    pub fn next(&mut self) -> Option<(char, Char)> {
        let next = self.peek()?;
        self.at += 1;
        Some((next, self.text[self.at - 1]))
    }

    pub fn next_or(&mut self, message: &str) -> Result<(char, Char)> {
        self.next().ok_or_else(|| self.error(message))
    }

    pub fn sees(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(index, char)| self.peek_at(index) == Some(char))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        self.at += if seen { text.len() } else { 0 };
        seen
    }

    /// The text up to `end`, which is passed too. Nothing is passed if there is no `end`.
    pub fn until(&mut self, end: char) -> Option<String> {
        let length = self.text[self.at..].iter().position(|&code| code == end.into())?;
        let text = (0..length).filter_map(|index| self.peek_at(index)).collect();
        self.at += length + 1;
        Some(text)
    }

    /// A number of `least` to `most` digits, saturated. Nothing is passed if there are fewer.
    pub fn number(&mut self, radix: u32, least: usize, most: usize) -> Option<u32> {
        let digits: Vec<u32> = (0..most).map_while(|index| self.peek_at(index)?.to_digit(radix)).collect();
        (digits.len() >= least).then(|| {
            self.at += digits.len();
            digits.iter().fold(0u32, |value, &digit| value.saturating_mul(radix).saturating_add(digit))
        })
    }

    /// `*`, or `+`, `?` or `{m,n}` with `escape` before each sign. Passes nothing if there is none.
    pub fn bounds(&mut self, escape: &str, needs_min: bool) -> Result<Option<(u32, Option<u32>)>> {
        let start = self.at;
        if self.eat("*") {
            return Ok(Some((0, None)));
        }
        let sign = if self.eat(escape) { self.next() } else { None };
        match sign {
            Some(('+', _)) => return Ok(Some((1, None))),
            Some(('?', _)) => return Ok(Some((0, Some(1)))),
            Some(('{', _)) => {
                let min = self.number(10, 1, usize::MAX);
                let has_comma = self.eat(",");
                let max = if has_comma { self.number(10, 1, usize::MAX) } else { min };
                if (min.is_some() || (has_comma && !needs_min)) && self.eat(escape) && self.eat("}") {
                    let min = min.unwrap_or(0);
                    if max.is_some_and(|max| max < min) {
                        return Err(Error::new(start, "the numbers of a repetition are out of order"));
                    }
                    return Ok(Some((min, max)));
                }
            }
            _ => {}
        }
        self.at = start;
        Ok(None)
    }

    /// The bracket of a look, after its `(`.
    pub fn look(&mut self) -> Option<Bracket> {
        let kinds = [("?=", false, true), ("?!", false, false), ("?<=", true, true), ("?<!", true, false)];
        let (_, behind, holds) = kinds.into_iter().find(|kind| self.eat(kind.0))?;
        Some(Bracket::Look { behind, holds })
    }

    pub fn error(&self, message: &str) -> Error {
        Error::new(self.at, message)
    }

    pub fn backreference(offset: usize) -> Error {
        Error::unsupported(offset, "a backreference inside a pattern")
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.error(&format!("the pattern is nested more than {MAX_NESTING} deep")));
        }
        Ok(())
    }
}

pub trait Dialect<'a>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'a>;

    /// The signs that part alternatives and that close a group.
    fn signs(&self) -> (&'static str, &'static str) {
        ("|", ")")
    }

    /// Reads one item with its loop, if it has one, and adds what it matches to the items before it.
    fn item(&mut self, before: &mut Vec<Pattern>) -> Result<()>;

    fn alternatives(&mut self) -> Result<Pattern> {
        let ((bar, close), mut alternatives) = (self.signs(), Vec::new());
        loop {
            let mut items = Vec::new();
            while self.cursor().peek().is_some() && !self.cursor().sees(bar) && !self.cursor().sees(close) {
                self.item(&mut items)?;
            }
            alternatives.push(Pattern::sequence(items));
            if !self.cursor().eat(bar) {
                return Ok(Pattern::choice(alternatives));
            }
        }
    }

    /// The rest of a group whose opening bracket stands at `start`.
    fn group(&mut self, start: usize, bracket: Bracket) -> Result<Pattern> {
        let (close, cursor) = (self.signs().1, self.cursor());
        let (depth, looks) = (cursor.depth, cursor.looks);
        cursor.descend()?;
        match &bracket {
            Bracket::Plain => {}
            Bracket::Look { .. } => cursor.looks += 1,
            Bracket::Capture(None) => cursor.groups += 1,
            Bracket::Capture(Some(name)) => {
                let is_name = name.chars().all(|char| char.is_alphanumeric() || char == '_' || char == '$');
                if !is_name || name.chars().next().is_none_or(char::is_numeric) {
                    return Err(Error::new(start, format!("`{name}` is not a name for a group")));
                }
                if cursor.names.iter().any(|entry| entry.0 == *name) {
                    return Err(Error::new(start, format!("two groups have the name `{name}`")));
                }
                cursor.groups += 1;
                cursor.names.push((name.clone(), cursor.groups));
            }
        }
        let number = cursor.groups;
        let body = self.alternatives()?;
        let cursor = self.cursor();
        if !cursor.eat(close) {
            return Err(Error::new(start, "this group is not closed"));
        }
        (cursor.depth, cursor.looks) = (depth, looks);
        Ok(match bracket {
            Bracket::Capture(_) if looks == 0 => Pattern::Group(number, Box::new(body)),
            Bracket::Look { behind, holds } => {
                Pattern::Look { body: Box::new(body), behind, negated: !holds }
            }
            _ => body,
        })
    }

    fn whole(mut self) -> Result<Parsed> {
        let pattern = self.alternatives()?;
        let cursor = self.cursor();
        if cursor.peek().is_some() {
            return Err(cursor.error("this bracket closes no group"));
        }
        Ok(Parsed { pattern, groups: cursor.groups, names: std::mem::take(&mut cursor.names) })
    }
}
