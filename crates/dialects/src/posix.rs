//! POSIX's basic and extended regular expressions, as GNU sed reads them in the locale `C.UTF-8`.

use automata::pattern::{Pattern, Piece, Template};
use automata::{Char, CharSet};

use crate::case::EQUAL_IN_UPPER;
use crate::class::Class;
use crate::parser::{Bracket, Cursor, Dialect};
use crate::{Error, Parsed, Result};

const MAX_STACKED_LOOPS: usize = 2;
const ALPHANUMERIC: &str = r"[\p{Alphabetic}\p{Nd}]";
const SPACES: &str = "\t\r  \u{1680}\u{1680}\u{2000}\u{2006}\u{2008}\u{200A}\u{2028}\u{2029}\
                      \u{205F}\u{205F}\u{3000}\u{3000}";

#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub extended: bool,
    pub ignore_case: bool,
    pub multiline: bool,
}

pub fn parse(source: &[Char], flags: Flags) -> Result<Parsed> {
    Parser { cursor: Cursor::new(source), flags }.whole()
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    flags: Flags,
}

impl<'a> Dialect<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn signs(&self) -> (&'static str, &'static str) {
        if self.flags.extended { ("|", ")") } else { ("\\|", "\\)") }
    }

    fn item(&mut self, before: &mut Vec<Pattern>) -> Result<()> {
        let (start, escape) = (self.cursor.at, if self.flags.extended { "" } else { "\\" });
        if let Some(anchor) = self.anchor(before.is_empty()) {
            before.push(anchor);
            return Ok(());
        }
        // Where nothing precedes it, a basic expression takes `*`, `\+` and `\?` as plain characters.
        if (self.flags.extended && matches!(self.cursor.peek(), Some('*' | '+' | '?')))
            || self.cursor.sees(&format!("{escape}{{"))
        {
            return Err(Error::new(start, "there is nothing to repeat, or the count is not valid"));
        }
        let mut atom = match self.cursor.eat(&format!("{escape}(")) {
            true => self.group(start, Bracket::Capture(None))?,
            false => Pattern::Set(self.letters()?.set()),
        };
        for stacked in 0.. {
            let Some((min, max)) = self.cursor.bounds(escape, false)? else { break };
            if stacked == MAX_STACKED_LOOPS {
                return Err(Error::unsupported(start, "a third loop on one item"));
            }
            atom = atom.repeat(min, max);
        }
        before.push(atom);
        Ok(())
    }
}

fn word() -> Class {
    Class::known(ALPHANUMERIC).union(&Class::of("__"))
}

impl Parser<'_> {
    fn anchor(&mut self, is_first: bool) -> Option<Pattern> {
        let (bar, close) = self.signs();
        let is_last = self.cursor.peek_at(1).is_none()
            || [bar, close].iter().any(|sign| self.cursor.sees(&format!("${sign}")));
        let in_line = Pattern::Set(if self.flags.multiline { !CharSet::single(10) } else { CharSet::ALL });
        let (anchor, length) = match (self.cursor.peek()?, self.cursor.peek_at(1)) {
            ('^', _) if self.flags.extended || is_first => (in_line.behind(false), 1),
            ('$', _) if self.flags.extended || is_last => (in_line.ahead(false), 1),
            ('\\', Some('`')) => (Pattern::start(), 2),
            ('\\', Some('\'')) => (Pattern::end(), 2),
            ('\\', Some(sign @ ('b' | 'B'))) => (Pattern::boundary(word().set(), sign == 'b'), 2),
            ('\\', Some(sign @ ('<' | '>'))) => (Pattern::edge(word().set(), sign == '>', sign == '<'), 2),
            _ => return None,
        };
        self.cursor.at += length;
        Some(anchor)
    }

    fn letters(&mut self) -> Result<Class> {
        let start = self.cursor.at;
        let (class, negated) = match self.cursor.next_or("the pattern ends too early")? {
            ('.', _) => (Class::default(), true),
            ('[', _) => {
                let negated = self.cursor.eat("^");
                (self.members(start)?, negated)
            }
            ('\\', _) if let Some(letter) = control(&mut self.cursor)? => {
                if char::from_u32(letter).is_some_and(|char| "\\[]().*+?{}|^$".contains(char)) {
                    return Err(Error::unsupported(start, "an operator given by its code"));
                }
                (Class::single(letter), false)
            }
            ('\\', _) => match self.cursor.next_or("the pattern ends in a backslash")? {
                (sign @ ('w' | 'W'), _) => return Ok(word().negated_if(sign == 'W')),
                (sign @ ('s' | 'S'), _) => return Ok(Class::of(SPACES).negated_if(sign == 'S')),
                ('1'..='9', _) => return Err(Cursor::backreference(start)),
                (_, code) => (Class::single(code), false),
            },
            (_, code) => (Class::single(code), false),
        };
        let class = if self.flags.ignore_case { class.closed(&EQUAL_IN_UPPER) } else { class };
        let excluded = Class::of(if negated && self.flags.multiline { "\n\n" } else { "" });
        Ok(class.union(&excluded).negated_if(negated))
    }

    fn members(&mut self, start: usize) -> Result<Class> {
        let (first, mut ranges) = (self.cursor.at, Vec::new());
        while self.cursor.at == first || !self.cursor.eat("]") {
            let at = self.cursor.at;
            if self.cursor.eat("[:") {
                let class = self
                    .cursor
                    .until(':')
                    .filter(|_| self.cursor.eat("]"))
                    .and_then(|name| self.named(&name));
                ranges
                    .extend(class.ok_or_else(|| Error::new(at, "this is not the name of a class"))?.ranges());
                continue;
            }
            let low = self.member(start)?;
            let high =
                if !self.cursor.sees("-]") && self.cursor.eat("-") { self.member(start)? } else { low };
            if high < low {
                return Err(Error::new(at, "this range is out of order"));
            }
            // The C library raises the ends of a range before it looks at what lies between them.
            let kind = |code| char::from_u32(code).map(|char| (char.is_lowercase(), char.is_uppercase()));
            if self.flags.ignore_case && (low..=high).any(|code| kind(code) != kind(low)) {
                return Err(Error::unsupported(at, "a range across the cases under the flag `I`"));
            }
            ranges.push((low, high));
        }
        Ok(Class::new(ranges))
    }

    fn member(&mut self, start: usize) -> Result<Char> {
        let at = self.cursor.at;
        if ["[.", "[=", "[:"].iter().any(|opening| self.cursor.sees(opening)) {
            return Err(Error::unsupported(at, "a collating element or an equivalence class"));
        }
        match self.cursor.next().ok_or_else(|| Error::new(start, "this class is not closed"))? {
            // The first of two backslashes only keeps the second from starting an escape.
            ('\\', code) if self.cursor.sees("\\") && !self.cursor.sees("\\-") && self.cursor.eat("\\") => {
                Ok(code)
            }
            ('\\', _) if let Some(letter) = control(&mut self.cursor)? => {
                if char::from_u32(letter).is_some_and(|char| "[]^-".contains(char)) {
                    return Err(Error::unsupported(at, "an operator given by its code"));
                }
                Ok(letter)
            }
            (_, code) => Ok(code),
        }
    }

    fn named(&self, name: &str) -> Option<Class> {
        let without = |class: Class, other: &Class| class.negated_if(true).union(other).negated_if(true);
        let printable = || Class::known(r"[\p{Assigned}--[\p{Cc}\u2028\u2029]]");
        Some(match name {
            "upper" | "lower" if self.flags.ignore_case => return self.named("alpha"),
            "upper" => Class::known(r"[\p{Uppercase}\p{Lt}]"),
            "lower" => Class::known(r"[\p{Lowercase}\u01C5\u01C8\u01CB\u01F2]"),
            "alpha" => without(Class::known(ALPHANUMERIC), &Class::of("09")),
            "alnum" => Class::known(ALPHANUMERIC),
            "digit" => Class::of("09"),
            "xdigit" => Class::of("09AFaf"),
            "space" => Class::of(SPACES),
            "blank" => without(Class::of(SPACES), &Class::of("\n\r\u{2028}\u{2029}")),
            "cntrl" => Class::of("\0\u{1F}\u{7F}\u{9F}\u{2028}\u{2029}"),
            "print" => printable(),
            "graph" => without(printable(), &Class::of(SPACES)),
            "punct" => without(printable(), &Class::of(SPACES).union(&Class::known(ALPHANUMERIC))),
            _ => return None,
        })
    }
}

/// GNU's escapes for single characters, after the backslash.
fn control(cursor: &mut Cursor) -> Result<Option<Char>> {
    let start = cursor.at;
    let letter = match cursor.next() {
        Some((sign @ ('a' | 't' | 'n' | 'v' | 'f' | 'r'), _)) => {
            "a-tnvfr".find(sign).map(|index| 7 + index as Char)
        }
        Some(('d', _)) => cursor.number(10, 1, 3),
        Some(('o', _)) => cursor.number(8, 1, 3),
        Some(('x', _)) => cursor.number(16, 1, 2),
        Some(('c', _)) => cursor.next().map(|(char, _)| Char::from(char.to_ascii_uppercase()) ^ 64),
        _ => None,
    };
    match letter {
        Some(128..) => {
            return Err(Error::unsupported(start - 1, "a byte that is only a part of a character"));
        }
        Some(_) => {}
        None => cursor.at = start,
    }
    Ok(letter)
}

/// The replacement of sed's `s`. Without a pattern it is a side of `y`, where `&` and `\1` are not live.
pub fn template(text: &[Char], regex: Option<&Parsed>) -> Result<Template> {
    let (mut cursor, mut pieces) = (Cursor::new(text), Template::new());
    while let Some(next) = cursor.next() {
        let start = cursor.at - 1;
        pieces.push(match (next, regex) {
            (('&', _), Some(_)) => Piece::Group(0),
            (('\\', _), _) if let Some(letter) = control(&mut cursor)? => Piece::Char(letter),
            (('\\', _), _) => match (cursor.next_or("the text ends in a backslash")?, regex) {
                (('0'..='9', code), Some(regex)) if code - 48 <= regex.groups => Piece::Group(code - 48),
                (('0'..='9', _), Some(_)) => return Err(Error::new(start, "the pattern has no such group")),
                (('L' | 'U' | 'l' | 'u' | 'E', _), Some(_)) => {
                    return Err(Error::unsupported(start, "a change of case in a replacement"));
                }
                (('\\' | '\n', code), _) | ((_, code), Some(_)) => Piece::Char(code),
                _ => return Err(Error::new(start, "this escape is not valid")),
            },
            ((_, code), _) => Piece::Char(code),
        });
    }
    Ok(pieces)
}
