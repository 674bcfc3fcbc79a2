//! The patterns and the replacement strings of Python's `re`, on `str`.

use automata::pattern::{Pattern, Piece, Template};
use automata::{Char, CharSet};

use crate::case::{EQUAL_IN_ASCII, EQUAL_IN_PYTHON};
use crate::class::{Class, MAX_CODE_POINT};
use crate::parser::{Bracket, Cursor, Dialect};
use crate::{Error, Parsed, Result};

// The values of `re`'s flags.
const IGNORECASE: u32 = 2;
const MULTILINE: u32 = 8;
const DOTALL: u32 = 16;
const UNICODE: u32 = 32;
const VERBOSE: u32 = 64;
const ASCII: u32 = 256;

const SPACES: &str = "\t\r\u{1C} \u{85}\u{85}\u{A0}\u{A0}\u{1680}\u{1680}\u{2000}\u{200A}\u{2028}\u{2029}\
                      \u{202F}\u{202F}\u{205F}\u{205F}\u{3000}\u{3000}";
/// What `str.isdigit` accepts.
const OTHER_DIGITS: &str = r"[\p{Nd}²³¹\u1369-\u1371\u19DA⁰⁴-⁹₀-₉①-⑨⑴-⑼⒈-⒐⓪⓵-⓽⓿❶-❾➀-➈➊-➒\x{10A40}-\x{10A43}\x{10E60}-\x{10E68}\x{11052}-\x{1105A}\x{1F100}-\x{1F10A}]";

/// The classes that depend on the version of Unicode.
pub trait Letters {
    /// The ranges of `word`, of `cased`, of a general category, or of a test of `str`, such as `isalpha`.
    fn class(&self, name: &str) -> Vec<(Char, Char)>;
}

/// The classes of our own tables.
pub struct OwnLetters;

impl Letters for OwnLetters {
    fn class(&self, name: &str) -> Vec<(Char, Char)> {
        let notation = match name {
            "Cs" => return vec![(0xD800, 0xDFFF)],
            "cased" => return vec![(0, MAX_CODE_POINT)],
            "word" => r"[\p{L}\p{N}_]",
            "isalnum" => r"[\p{L}\p{N}]",
            "isalpha" => r"\p{L}",
            "isdecimal" => r"\p{Nd}",
            "isdigit" => OTHER_DIGITS,
            "isnumeric" => r"\p{N}",
            "islower" => r"\p{Lowercase}",
            "isupper" => r"\p{Uppercase}",
            "isprintable" => r"[[\p{L}\p{M}\p{N}\p{P}\p{S}]\x20]",
            "isidentifier" => r"[\p{XID_Start}_]",
            "continues" => r"\p{XID_Continue}",
            category => &format!(r"\p{{gc={category}}}"),
        };
        Class::unicode(notation).unwrap_or_default().ranges().to_vec()
    }
}

/// What `\s` matches and `strip` removes.
pub fn whitespace() -> CharSet {
    Class::of(SPACES).set()
}

/// `flags` is the integer that `re.compile` takes.
pub fn parse(source: &[Char], flags: u32) -> Result<Parsed> {
    parse_with(source, flags, &OwnLetters)
}

pub fn parse_with(source: &[Char], flags: u32, letters: &dyn Letters) -> Result<Parsed> {
    Parser { cursor: Cursor::new(source), flags, may_set_flags: true, letters }.whole()
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    flags: u32,
    may_set_flags: bool,
    letters: &'a dyn Letters,
}

impl<'a> Dialect<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn item(&mut self, before: &mut Vec<Pattern>) -> Result<()> {
        if self.skip_comments()? {
            return Ok(());
        }
        let start = self.cursor.at;
        if self.cursor.bounds("", false)?.is_some() {
            return Err(Error::new(start, "there is nothing to repeat"));
        }
        let Some(mut atom) = self.atom()? else { return Ok(()) };
        self.may_set_flags = false;
        self.skip_comments()?;
        if let Some((min, max)) = self.cursor.bounds("", false)? {
            if self.cursor.sees("+") {
                return Err(Error::unsupported(self.cursor.at, "a possessive loop"));
            }
            atom = Pattern::Repeat { body: Box::new(atom), min, max, greedy: !self.cursor.eat("?") };
        }
        before.push(atom);
        Ok(())
    }
}

impl Parser<'_> {
    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Even in a comment, a backslash hides the letter after it.
    fn skip_past(&mut self, end: char) -> bool {
        while let Some((letter, _)) = self.cursor.next() {
            if letter == end {
                return true;
            }
            if letter == '\\' {
                self.cursor.next();
            }
        }
        false
    }

    fn skip_comments(&mut self) -> Result<bool> {
        let start = self.cursor.at;
        loop {
            if self.cursor.eat("(?#") {
                if !self.skip_past(')') {
                    return Err(self.cursor.error("this comment is not closed"));
                }
            } else if self.has(VERBOSE) && self.cursor.eat("#") {
                self.skip_past('\n');
            } else if self.has(VERBOSE) && matches!(self.cursor.peek(), Some('\t'..='\r' | ' ')) {
                self.cursor.at += 1;
            } else {
                return Ok(self.cursor.at > start);
            }
        }
    }

    /// `None` for flags that hold for the whole pattern.
    fn atom(&mut self) -> Result<Option<Pattern>> {
        let start = self.cursor.at;
        let newline = CharSet::single('\n'.into());
        Ok(Some(match self.cursor.next_or("the pattern ends too early")? {
            ('^', _) if self.has(MULTILINE) => Pattern::Set(!newline).behind(false),
            ('^', _) => Pattern::start(),
            ('$', _) if self.has(MULTILINE) => Pattern::Set(!newline).ahead(false),
            ('$', _) => Pattern::choice([Pattern::end(), Pattern::Set(newline).at_end().ahead(true)]),
            ('.', _) => Pattern::Set(if self.has(DOTALL) { CharSet::ALL } else { !newline }),
            ('(', _) => return self.bracketed(start),
            ('[', _) => Pattern::Set(self.members(start)?.set()),
            ('\\', _) if self.cursor.eat("A") => Pattern::start(),
            ('\\', _) if self.cursor.eat("Z") || self.cursor.eat("z") => Pattern::end(),
            ('\\', _) if self.cursor.eat("b") => Pattern::boundary(self.word().set(), true),
            // Before Python 3.14, `\B` does not match the empty string.
            ('\\', _) if self.cursor.eat("B") => Pattern::sequence([
                Pattern::boundary(self.word().set(), false),
                Pattern::choice([Pattern::ANY.behind(true), Pattern::ANY.ahead(true)]),
            ]),
            ('\\', _) => Pattern::Set(match self.category() {
                Some(class) => class.set(),
                None => {
                    let letter = self.escape(false)?;
                    self.with_cases(Class::single(letter)).set()
                }
            }),
            (_, code) => Pattern::Set(self.with_cases(Class::single(code)).set()),
        }))
    }

    fn bracketed(&mut self, start: usize) -> Result<Option<Pattern>> {
        let outer = self.flags;
        let bracket = if let Some(look) = self.cursor.look() {
            look
        } else if self.cursor.eat("?P<") {
            let name = self
                .cursor
                .until('>')
                .ok_or_else(|| self.cursor.error("the name of a group is not closed"))?;
            Bracket::Capture(Some(name))
        } else if self.cursor.sees("?P=") {
            return Err(Cursor::backreference(start));
        } else if self.cursor.sees("?>") || self.cursor.sees("?(") {
            return Err(Error::unsupported(start, "an atomic or conditional group"));
        } else if self.cursor.eat("?") {
            let set = self.flag_letters();
            self.flags = if set & UNICODE != 0 { outer & !ASCII } else { outer } | set;
            if set != 0 && self.may_set_flags && self.cursor.eat(")") {
                return Ok(None);
            }
            if self.cursor.eat("-") {
                self.flags &= !self.flag_letters();
            }
            if !self.cursor.eat(":") {
                return Err(Error::new(
                    start,
                    "this is no kind of group, nor flags at the start of the pattern",
                ));
            }
            Bracket::Plain
        } else {
            Bracket::Capture(None)
        };
        self.may_set_flags = false;
        let group = self.group(start, bracket)?;
        self.flags = outer;
        Ok(Some(group))
    }

    fn flag_letters(&mut self) -> u32 {
        let letters = [
            ("i", IGNORECASE),
            ("m", MULTILINE),
            ("s", DOTALL),
            ("u", UNICODE),
            ("x", VERBOSE),
            ("a", ASCII),
        ];
        let mut flags = 0;
        while let Some((_, flag)) = letters.iter().find(|letter| self.cursor.eat(letter.0)) {
            flags |= flag;
        }
        flags
    }

    fn with_cases(&self, class: Class) -> Class {
        match (self.has(IGNORECASE), self.has(ASCII)) {
            (false, _) => class,
            (true, true) => class.closed(&EQUAL_IN_ASCII),
            // The letters that equal an ASCII one are the same in all versions.
            (true, false) if class.ranges().iter().all(|range| range.1 < 128) => {
                class.closed(&EQUAL_IN_PYTHON)
            }
            (true, false) => {
                let cased = Class::new(self.letters.class("cased"));
                let known =
                    |group: &Vec<Char>| group.iter().copied().filter(|&it| cased.contains(it)).collect();
                class.closed(&EQUAL_IN_PYTHON.iter().map(known).collect::<Vec<_>>())
            }
        }
    }

    fn word(&self) -> Class {
        if self.has(ASCII) { Class::of("09AZ__az") } else { Class::new(self.letters.class("word")) }
    }

    /// `\d` and its kin, after the backslash.
    fn category(&mut self) -> Option<Class> {
        let letter = self.cursor.peek()?;
        let class = match (letter.to_ascii_lowercase(), self.has(ASCII)) {
            ('d', true) => Class::of("09"),
            ('d', false) => Class::new(self.letters.class("isdecimal")),
            ('s', true) => Class::of("\t\r  "),
            ('s', false) => Class::of(SPACES),
            ('w', _) => self.word(),
            _ => return None,
        };
        self.cursor.at += 1;
        Some(class.negated_if(letter.is_ascii_uppercase()))
    }

    fn members(&mut self, start: usize) -> Result<Class> {
        let negated = self.cursor.eat("^");
        let (first, mut ranges, mut categories) = (self.cursor.at, Vec::new(), Class::default());
        while self.cursor.at == first || !self.cursor.eat("]") {
            let at = self.cursor.at;
            let low = self.member(start, &mut categories)?;
            let is_range = !self.cursor.sees("-]") && self.cursor.eat("-");
            let high = if is_range { self.member(start, &mut categories)? } else { low };
            match low.zip(high).filter(|(low, high)| low <= high) {
                None if is_range => return Err(Error::new(at, "this is not a range of characters")),
                range => ranges.extend(range),
            }
        }
        Ok(self.with_cases(Class::new(ranges)).union(&categories).negated_if(negated))
    }

    /// A letter, or `None` for a category, which is added to `categories`.
    fn member(&mut self, start: usize, categories: &mut Class) -> Result<Option<Char>> {
        match self.cursor.next().ok_or_else(|| Error::new(start, "this class is not closed"))? {
            ('\\', _) if let Some(class) = self.category() => {
                *categories = categories.union(&class);
                Ok(None)
            }
            ('\\', _) => self.escape(true).map(Some),
            (_, code) => Ok(Some(code)),
        }
    }

    /// One letter, after the backslash.
    fn escape(&mut self, in_class: bool) -> Result<Char> {
        let start = self.cursor.at - 1;
        if let Some(letter) = control_or_octal(&mut self.cursor, in_class)? {
            return Ok(letter);
        }
        let letter = match self.cursor.next_or("the pattern ends in a backslash")? {
            ('x', _) => self.cursor.number(16, 2, 2),
            ('u', _) => self.cursor.number(16, 4, 4),
            ('U', _) => self.cursor.number(16, 8, 8).filter(|&code| code <= MAX_CODE_POINT),
            ('N', _) => return Err(Error::unsupported(start, "a character given by its name")),
            ('1'..='9', _) if !in_class => return Err(Cursor::backreference(start)),
            (char, code) => (!char.is_ascii_alphanumeric()).then_some(code),
        };
        letter.ok_or_else(|| Error::new(start, "this escape is not valid"))
    }
}

/// The escapes that patterns and replacements share, after the backslash.
fn control_or_octal(cursor: &mut Cursor, any_octal: bool) -> Result<Option<Char>> {
    if let Some(index) = cursor.peek().and_then(|next| "abtnvfr".find(next)) {
        cursor.at += 1;
        return Ok(Some(7 + index as Char));
    }
    let (start, least) = (cursor.at - 1, if any_octal || cursor.sees("0") { 1 } else { 3 });
    match cursor.number(8, least, 3) {
        Some(0o400..) => Err(Error::new(start, "an octal escape is at most \\377")),
        octal => Ok(octal),
    }
}

/// The replacement string of `re.sub`, in which backslashes are live.
pub fn template(text: &[Char], regex: &Parsed) -> Result<Template> {
    let (mut cursor, mut pieces) = (Cursor::new(text), Template::new());
    while let Some((char, code)) = cursor.next() {
        let start = cursor.at - 1;
        let group = |number: Option<u32>| match number.filter(|&number| number <= regex.groups) {
            Some(number) => regex.require_group(number, start).map(Piece::Group),
            None => Err(Error::new(start, "the pattern has no such group")),
        };
        if char != '\\' || cursor.eat("\\") {
            pieces.push(Piece::Char(code));
        } else if let Some(letter) = control_or_octal(&mut cursor, false)? {
            pieces.push(Piece::Char(letter));
        } else if let Some(number) = cursor.number(10, 1, 2) {
            pieces.push(group(Some(number))?);
        } else if cursor.eat("g<") {
            let name = cursor.until('>').unwrap_or_default();
            pieces.push(group(name.parse().ok().or_else(|| regex.group_named(&name)))?);
        } else if cursor.peek().is_none_or(|next| next.is_ascii_alphabetic()) {
            return Err(Error::new(start, "this escape is not valid"));
        } else {
            pieces.push(Piece::Char(code));
        }
    }
    Ok(pieces)
}
