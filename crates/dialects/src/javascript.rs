//! JavaScript's regular expressions and replacement strings, with the web's legacy syntax.

use automata::pattern::{Pattern, Piece, Template};
use automata::{Char, CharSet};

use crate::case::{EQUAL_AS_UNITS, EQUAL_FOLDED};
use crate::class::{Class, MAX_CODE_POINT};
pub use crate::encoding::Encoding;
use crate::encoding::{HIGH, LOW, class_pattern, joined};
use crate::parser::{Bracket, Cursor, Dialect};
use crate::{Error, Parsed, Result};

const LINE_ENDS: &str = "\n\n\r\r\u{2028}\u{2029}";
const SPACES: &str = "\t\r  \u{A0}\u{A0}\u{1680}\u{1680}\u{2000}\u{200A}\u{2028}\u{2029}\
                      \u{202F}\u{202F}\u{205F}\u{205F}\u{3000}\u{3000}\u{FEFF}\u{FEFF}";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub global: bool,
    pub ignore_case: bool,
    pub multiline: bool,
    pub dot_all: bool,
    pub unicode: bool,
}

impl Flags {
    pub fn parse(text: &str) -> Result<Self> {
        for (index, flag) in text.chars().enumerate() {
            if "yv".contains(flag) {
                return Err(Error::unsupported(0, &format!("the flag `{flag}`")));
            }
            if !"dgimsu".contains(flag) || text.chars().take(index).any(|earlier| earlier == flag) {
                return Err(Error::new(0, format!("`{text}` are not flags of a regular expression")));
            }
        }
        let [global, ignore_case, multiline, dot_all, unicode] =
            ['g', 'i', 'm', 's', 'u'].map(|flag| text.contains(flag));
        Ok(Self { global, ignore_case, multiline, dot_all, unicode })
    }
}

/// What `\s` matches and `trim` removes.
pub fn whitespace() -> CharSet {
    Class::of(SPACES).set()
}

/// `source` is in `encoding`, as the subjects of the pattern will be.
pub fn parse(source: &[Char], flags: Flags, encoding: Encoding) -> Result<Parsed> {
    let pairs = if flags.unicode { encoding } else { Encoding::CodePoints };
    let source = pairs.decode(source);
    // The meaning of `\2` and `\k` depends on groups that may come later.
    let read =
        |groups, has_names| Parser { cursor: Cursor::new(&source), flags, pairs, groups, has_names }.whole();
    let mut parsed = read(0, false)?;
    if parsed.groups > 0 {
        parsed = read(parsed.groups, !parsed.names.is_empty())?;
    }
    if pairs == Encoding::Utf16 && parsed.pattern.lengths().0 == 0 {
        let [high, low] = [HIGH, LOW].map(|(first, last)| Pattern::Set(CharSet::range(first, last)));
        let outside_pair = Pattern::choice([high.behind(false), low.ahead(false)]);
        parsed.pattern = Pattern::sequence([outside_pair, parsed.pattern]);
    }
    Ok(parsed)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    flags: Flags,
    /// `Utf16` if one character of the pattern may be two letters of the subject.
    pairs: Encoding,
    groups: u32,
    has_names: bool,
}

enum Member {
    Letter(Char),
    Class(Class),
}

impl Member {
    fn class(self) -> Class {
        match self {
            Self::Letter(letter) => Class::single(letter),
            Self::Class(class) => class,
        }
    }
}

impl<'a> Dialect<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn item(&mut self, before: &mut Vec<Pattern>) -> Result<()> {
        let start = self.cursor.at;
        if self.cursor.bounds("", true)?.is_some() {
            return Err(Error::new(start, "there is nothing to repeat"));
        }
        let (atom, may_repeat) = self.atom()?;
        let bounds = if may_repeat { self.cursor.bounds("", true)? } else { None };
        before.push(match bounds {
            Some((min, max)) => {
                Pattern::Repeat { body: Box::new(atom), min, max, greedy: !self.cursor.eat("?") }
            }
            None => atom,
        });
        Ok(())
    }
}

impl Parser<'_> {
    fn atom(&mut self) -> Result<(Pattern, bool)> {
        let start = self.cursor.at;
        let in_line = if self.flags.multiline { !Class::of(LINE_ENDS).set() } else { CharSet::ALL };
        let (class, negated) = match self.cursor.next_or("the pattern ends too early")? {
            ('^', _) => return Ok((Pattern::Set(in_line).behind(false), false)),
            ('$', _) => return Ok((Pattern::Set(in_line).ahead(false), false)),
            ('(', _) => {
                let outer = self.flags;
                let bracket = self.bracket()?;
                let may_repeat =
                    !matches!(bracket, Bracket::Look { behind, .. } if behind || self.flags.unicode);
                let group = self.group(start, bracket)?;
                self.flags = outer;
                return Ok((group, may_repeat));
            }
            ('\\', _) if matches!(self.cursor.peek(), Some('b' | 'B')) => {
                let holds = self.cursor.next().is_some_and(|next| next.0 == 'b');
                return Ok((Pattern::boundary(self.word().set(), holds), false));
            }
            ('\\', _) => (self.escape(false)?.class(), false),
            ('.', _) => (Class::of(if self.flags.dot_all { "" } else { LINE_ENDS }), true),
            ('[', _) => {
                let negated = self.cursor.eat("^");
                (self.members(start)?, negated)
            }
            (bracket @ ('{' | '}' | ']'), _) if self.flags.unicode => {
                return Err(Error::new(start, format!("`{bracket}` needs a backslash under the flag `u`")));
            }
            (_, code) => (Class::single(code), false),
        };
        Ok((class_pattern(&self.with_cases(class).negated_if(negated), self.pairs), true))
    }

    fn bracket(&mut self) -> Result<Bracket> {
        if let Some(look) = self.cursor.look() {
            Ok(look)
        } else if self.cursor.eat("?<") {
            let name = self
                .cursor
                .until('>')
                .ok_or_else(|| self.cursor.error("the name of a group is not closed"))?;
            Ok(Bracket::Capture(Some(name)))
        } else if self.cursor.eat("?") {
            let mut value = true;
            while !self.cursor.eat(":") {
                match self.cursor.next() {
                    Some(('i', _)) => self.flags.ignore_case = value,
                    Some(('m', _)) => self.flags.multiline = value,
                    Some(('s', _)) => self.flags.dot_all = value,
                    Some(('-', _)) if value => value = false,
                    _ => return Err(self.cursor.error("this is no kind of group")),
                }
            }
            Ok(Bracket::Plain)
        } else {
            Ok(Bracket::Capture(None))
        }
    }

    fn with_cases(&self, class: Class) -> Class {
        match self.flags {
            Flags { ignore_case: false, .. } => class,
            Flags { unicode: true, .. } => class.closed(&EQUAL_FOLDED),
            _ => class.closed(&EQUAL_AS_UNITS),
        }
    }

    fn word(&self) -> Class {
        self.with_cases(Class::of("09AZ__az"))
    }

    fn members(&mut self, start: usize) -> Result<Class> {
        let mut ranges = Vec::new();
        while !self.cursor.eat("]") {
            let at = self.cursor.at;
            let first = self.member(start)?;
            if !self.cursor.sees("-") || self.cursor.sees("-]") {
                ranges.extend(first.class().ranges());
                continue;
            }
            self.cursor.at += 1;
            match (first, self.member(start)?) {
                (Member::Letter(low), Member::Letter(high)) if low <= high => ranges.push((low, high)),
                (Member::Letter(_), Member::Letter(_)) => {
                    return Err(Error::new(at, "this range is out of order"));
                }
                _ if self.flags.unicode => {
                    return Err(Error::new(at, "a class cannot be the end of a range"));
                }
                (first, last) => {
                    ranges.extend(first.class().union(&last.class()).union(&Class::of("--")).ranges())
                }
            }
        }
        Ok(Class::new(ranges))
    }

    fn member(&mut self, start: usize) -> Result<Member> {
        match self.cursor.next().ok_or_else(|| Error::new(start, "this class is not closed"))? {
            ('\\', _) => self.escape(true),
            (_, code) => Ok(Member::Letter(code)),
        }
    }

    /// After a backslash.
    fn escape(&mut self, in_class: bool) -> Result<Member> {
        let (start, strict) = (self.cursor.at, self.flags.unicode);
        let (char, code) = self.cursor.next_or("the pattern ends in a backslash")?;
        let class = |class: Class| Ok(Member::Class(class.negated_if(char.is_ascii_uppercase())));
        let letter = match char {
            'd' | 'D' => return class(Class::of("09")),
            's' | 'S' => return class(Class::of(SPACES)),
            'w' | 'W' => return class(self.word()),
            'p' | 'P' if strict => return class(self.property()?),
            'k' if self.has_names || strict => return Err(Cursor::backreference(start - 1)),
            'b' | 't' | 'n' | 'v' | 'f' | 'r' => "btnvfr".find(char).map(|index| 8 + index as Char),
            'c' => {
                let is_legacy = |next: char| in_class && !strict && (next.is_ascii_digit() || next == '_');
                if self.cursor.peek().is_some_and(|next| next.is_ascii_alphabetic() || is_legacy(next)) {
                    self.cursor.next().map(|next| next.1 % 32)
                } else {
                    self.cursor.at = start;
                    (!strict).then_some('\\'.into())
                }
            }
            '0' if !self.cursor.peek().is_some_and(|next| next.is_ascii_digit()) => Some(0),
            '0'..='9' => {
                self.cursor.at = start;
                let number = self.cursor.number(10, 1, usize::MAX).unwrap_or(0);
                if !in_class && char != '0' && (strict || number <= self.groups) {
                    return Err(Cursor::backreference(start - 1));
                }
                self.cursor.at = start;
                let octal = self.cursor.number(8, 1, if char < '4' { 3 } else { 2 });
                octal.or_else(|| self.cursor.next().map(|next| next.1)).filter(|_| !strict)
            }
            'x' => self.cursor.number(16, 2, 2).or((!strict).then_some(code)),
            'u' if strict => self.code_point(),
            'u' => self.cursor.number(16, 4, 4).or(Some(code)),
            _ => (!strict || "^$\\.*+?()[]{}|/".contains(char) || (in_class && char == '-')).then_some(code),
        };
        letter
            .map(Member::Letter)
            .ok_or_else(|| Error::new(start - 1, "this escape is not valid under the flag `u`"))
    }

    fn code_point(&mut self) -> Option<Char> {
        if self.cursor.eat("{") {
            let code = self.cursor.number(16, 1, usize::MAX)?;
            return (code <= MAX_CODE_POINT && self.cursor.eat("}")).then_some(code);
        }
        let (first, at) = (self.cursor.number(16, 4, 4)?, self.cursor.at);
        if (HIGH.0..=HIGH.1).contains(&first)
            && self.cursor.eat("\\u")
            && let Some(low @ 0xDC00..=0xDFFF) = self.cursor.number(16, 4, 4)
        {
            return Some(joined(first, low));
        }
        self.cursor.at = at;
        Some(first)
    }

    fn property(&mut self) -> Result<Class> {
        let start = self.cursor.at - 2;
        let name = if self.cursor.eat("{") { self.cursor.until('}') } else { None }.unwrap_or_default();
        let surrogates = Class::new([(HIGH.0, LOW.1)]);
        // The tables know nothing of surrogates.
        let class = match name.rsplit('=').next() {
            Some("Cs" | "Surrogate") => return Ok(surrogates),
            _ => Class::unicode(&format!("\\p{{{name}}}")),
        };
        let class =
            class.ok_or_else(|| Error::new(start, format!("`{name}` is not a known Unicode property")))?;
        Ok(match name.rsplit('=').next() {
            Some("Any" | "Assigned" | "C" | "Other") => class.union(&surrogates),
            _ => class.negated_if(true).union(&surrogates).negated_if(true),
        })
    }
}

/// A replacement string, in which `$` is live.
pub fn template(text: &[Char], regex: &Parsed) -> Result<Template> {
    let (mut cursor, mut pieces) = (Cursor::new(text), Template::new());
    while let Some((char, code)) = cursor.next() {
        let start = cursor.at;
        if char == '$' {
            if !regex.names.is_empty()
                && cursor.eat("<")
                && let Some(name) = cursor.until('>')
            {
                let group = regex.group_named(&name).map(|group| regex.require_group(group, start - 1));
                pieces.extend(group.transpose()?.map(Piece::Group));
                continue;
            }
            cursor.at = start;
            if let Some((spelling, piece)) = dollar_signs(regex.groups).find(|sign| cursor.sees(&sign.0)) {
                if let Piece::Group(group) = piece {
                    regex.require_group(group, start - 1)?;
                }
                cursor.at += spelling.len();
                pieces.push(piece);
                continue;
            }
        }
        pieces.push(Piece::Char(code));
    }
    Ok(pieces)
}

/// What may follow a `$` in a replacement string, but for names, in the order in which it is tried.
pub fn dollar_signs(groups: u32) -> impl Iterator<Item = (String, Piece)> {
    let fixed =
        [("$", Piece::Char('$'.into())), ("&", Piece::Group(0)), ("`", Piece::Before), ("'", Piece::After)];
    let long = (1..=groups.min(99)).map(|group| (format!("{group:02}"), Piece::Group(group)));
    let short = (1..=groups.min(9)).map(|group| (group.to_string(), Piece::Group(group)));
    fixed.into_iter().map(|(sign, piece)| (sign.to_owned(), piece)).chain(long).chain(short)
}
