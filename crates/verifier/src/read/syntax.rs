//! S-expressions, for scripts and certificates alike.

use std::borrow::Cow;

use crate::error::{invalid, require};
use crate::term::{Char, LAST_STANDARD_LETTER};
use crate::{Error, MAX_DEPTH, Meter, Result};

#[derive(Debug)]
pub enum Sexp<'a> {
    /// Without its bars, if it has them.
    Symbol(&'a str),
    /// A numeral, a keyword, or something that starts with `#`.
    Token(&'a str),
    /// The text between the outer quotes.
    Literal(&'a str),
    /// Any of those, if it is not UTF-8.
    Garbled,
    List(Vec<Sexp<'a>>),
}

impl Sexp<'_> {
    pub fn numeral<N: std::str::FromStr>(&self) -> Result<N> {
        match self {
            Self::Token(text) if is_numeral(text) => {
                text.parse().or_else(|_| invalid("a numeral is too large"))
            }
            _ => invalid("a numeral was expected"),
        }
    }
}

pub fn is_numeral(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The text as UTF-8, without a byte-order mark.
pub fn decode(text: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match text {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return Ok(rest.into()),
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=255, 0, ..] => (text, u16::from_le_bytes),
        [0, 1..=255, ..] => (text, u16::from_be_bytes),
        _ => return Ok(text.into()),
    };
    let (pairs, odd) = rest.as_chunks();
    match char::decode_utf16(pairs.iter().copied().map(unit)).collect::<std::result::Result<String, _>>() {
        Ok(decoded) if odd.is_empty() => Ok(decoded.into_bytes().into()),
        _ => invalid("the text is not valid UTF-16"),
    }
}

pub struct Parser<'a> {
    rest: &'a [u8],
    /// The line on which `rest` starts.
    line: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1 }
    }

    /// The items of the next outermost list, and its line.
    pub fn command(&mut self, meter: &Meter) -> Result<Option<(usize, Vec<Sexp<'a>>)>> {
        self.skip_blanks().map_err(|error| error.within(format_args!("line {}", self.line)))?;
        let line = self.line;
        let items = match self.rest.first() {
            None => return Ok(None),
            Some(b'(') => self.list(0, meter),
            Some(_) => invalid("an opening parenthesis was expected"),
        };
        items.map(|items| Some((line, items))).map_err(|error| error.within(format_args!("line {line}")))
    }

    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(count);
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, ends: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().position(|&byte| ends(byte)).unwrap_or(self.rest.len()))
    }

    fn skip_blanks(&mut self) -> Result<()> {
        self.take_until(|byte| !byte.is_ascii_whitespace());
        while self.rest.first() == Some(&b';') {
            // Readers differ on whether what follows it is a part of the comment.
            let comment = self.take_until(|byte| byte == b'\n').trim_ascii_end();
            require(!comment.contains(&b'\r'), "a comment holds a carriage return")?;
            self.take_until(|byte| !byte.is_ascii_whitespace());
        }
        Ok(())
    }

    fn list(&mut self, depth: usize, meter: &Meter) -> Result<Vec<Sexp<'a>>> {
        require(depth < MAX_DEPTH, "lists are nested too deeply")?;
        self.take(1);
        let mut items = Vec::new();
        loop {
            meter.spend(2)?;
            self.skip_blanks()?;
            items.push(match self.rest.first() {
                None => return invalid("a parenthesis is not closed"),
                Some(b')') => break,
                Some(b'(') => Sexp::List(self.list(depth + 1, meter)?),
                Some(_) => self.atom()?,
            });
        }
        self.take(1);
        Ok(items)
    }

    fn atom(&mut self) -> Result<Sexp<'a>> {
        let (text, kind): (_, fn(&'a str) -> Sexp<'a>) = match self.rest[0] {
            b'"' => (self.quoted(b'"')?, Sexp::Literal),
            b'|' => (self.quoted(b'|')?, Sexp::Symbol),
            // Such a literal may hold parentheses, and so hide where its command ends.
            b'\'' => return invalid("a literal in single quotes is not read"),
            first => {
                let text = self.take_until(|byte| byte.is_ascii_whitespace() || b"()\"|;".contains(&byte));
                (text, if matches!(first, b'0'..=b'9' | b':' | b'#') { Sexp::Token } else { Sexp::Symbol })
            }
        };
        Ok(str::from_utf8(text).map_or(Sexp::Garbled, kind))
    }

    fn quoted(&mut self, quote: u8) -> Result<&'a [u8]> {
        let mut end = 1;
        loop {
            match self.rest[end..] {
                [] => return invalid("a quotation is not closed"),
                [b'"', b'"', ..] if quote == b'"' => end += 2,
                [byte, ..] if byte == quote => return Ok(&self.take(end + 1)[1..end]),
                _ => end += 1,
            }
        }
    }
}

/// The letters of a string literal.
pub fn letters(mut text: &str, last_letter: Char, meter: &Meter) -> Result<Vec<Char>> {
    let mut letters = Vec::new();
    while let Some(first) = text.chars().next() {
        meter.spend(1)?;
        let (letter, length) = match first {
            '"' => (first.into(), 2),
            '\\' => escape(text, last_letter.max(LAST_STANDARD_LETTER)).unwrap_or((first.into(), 1)),
            // Readers differ on whether it belongs to the string or to the file's line ends.
            '\r' => return invalid("a string literal holds a raw carriage return"),
            _ => (first.into(), first.len_utf8()),
        };
        require(letter <= last_letter, "a string literal holds a letter outside the alphabet")?;
        letters.push(letter);
        text = &text[length..];
    }
    Ok(letters)
}

/// The letter and the length of the escape at the start of `text`.
fn escape(text: &str, last_letter: Char) -> Option<(Char, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let Some(braced) = rest.strip_prefix('{') else {
        return Some((hexadecimal(rest.get(..4)?, last_letter).ok()?, 6));
    };
    let most_digits = 1 + last_letter.ilog(16) as usize;
    let digits = braced.bytes().take(most_digits + 1).position(|byte| byte == b'}')?;
    Some((hexadecimal(&braced[..digits], last_letter).ok()?, digits + 4))
}

pub fn hexadecimal(digits: &str, last_letter: Char) -> Result<Char> {
    let code = Char::from_str_radix(digits, 16).ok().filter(|&code| code <= last_letter);
    code.filter(|_| !digits.starts_with('+')).ok_or_else(|| Error::Invalid("this is no letter".into()))
}
