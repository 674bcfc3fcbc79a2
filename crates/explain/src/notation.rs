//! Writes characters and terms for people to read.
//!
//! All text from a query passes through [`visible`], so no control or invisible character of it
//! reaches a terminal or a page.

use std::fmt::Write;

use automata::Char;
use terms::{Op, Replace, Sort, Term, Terms};
use unicode_width::UnicodeWidthChar;

/// The characters, with SMT-LIB's escapes for all but printable ASCII, letters and digits.
pub fn visible(word: &[Char]) -> String {
    let mut text = String::with_capacity(word.len());
    for (at, &code) in word.iter().enumerate() {
        const BLANK_LETTERS: [char; 4] = ['\u{115f}', '\u{1160}', '\u{3164}', '\u{ffa0}'];
        let plain = char::from_u32(code).filter(|&char| match char {
            '\\' => word.get(at + 1) != Some(&Char::from('u')),
            ' '..='~' => true,
            _ => char.is_alphanumeric() && char.width() > Some(0) && !BLANK_LETTERS.contains(&char),
        });
        match plain {
            Some(char) => text.push(char),
            None => _ = write!(text, "\\u{{{code:x}}}"),
        }
    }
    text
}

/// A name or a piece of code. Its backslashes are its own, and stay.
pub fn visible_text(text: &str) -> String {
    text.split('\\').map(|part| visible(&automata::chars(part))).collect::<Vec<_>>().join("\\")
}

/// At most `limit` characters of the text.
pub fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        None => text.into(),
        Some(_) => text.chars().take(limit - 1).chain(['…']).collect(),
    }
}

/// The longest formula, and the longest constant in one.
const FORMULA_LIMIT: usize = 160;
pub const WORD_LIMIT: usize = 32;
/// This bounds the recursion.
const DEPTH_LIMIT: usize = 40;

pub struct Notation<'a> {
    terms: &'a Terms,
    name_of: &'a dyn Fn(Term) -> Option<String>,
    text: String,
    depth: usize,
}

impl<'a> Notation<'a> {
    pub fn new(terms: &'a Terms, name_of: &'a dyn Fn(Term) -> Option<String>) -> Self {
        Self { terms, name_of, text: String::new(), depth: 0 }
    }

    /// The term, spelled out even if it has a name.
    pub fn definition(&mut self, term: Term) -> String {
        self.application(term);
        self.finish()
    }

    /// The term's name if it has one.
    pub fn reference(&mut self, term: Term) -> String {
        self.term(term, false);
        self.finish()
    }

    fn finish(&mut self) -> String {
        clipped(&std::mem::take(&mut self.text), FORMULA_LIMIT)
    }

    fn deeper(&mut self, write: impl FnOnce(&mut Self)) {
        if self.depth >= DEPTH_LIMIT || self.text.len() > 4 * FORMULA_LIMIT {
            return self.text.push('…');
        }
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    fn term(&mut self, term: Term, bracket: bool) {
        if let Some(name) = (self.name_of)(term) {
            return self.text.push_str(&name);
        }
        let op = self.terms.op(term);
        let bracket = bracket && (infix(op).is_some() || matches!(op, Op::Ite | Op::Replace(_)));
        self.text.push_str(if bracket { "(" } else { "" });
        self.deeper(|this| this.application(term));
        self.text.push_str(if bracket { ")" } else { "" });
    }

    /// Writes each piece of text and the term after it.
    fn phrase<'t>(&mut self, pieces: impl IntoIterator<Item = (&'t str, Term)>, bracket: bool) {
        for (text, term) in pieces.into_iter().take(FORMULA_LIMIT) {
            self.text.push_str(text);
            self.term(term, bracket);
        }
    }

    fn application(&mut self, term: Term) {
        let (terms, op) = (self.terms, self.terms.op(term));
        let separated = |separator| {
            terms
                .args(term)
                .iter()
                .enumerate()
                .map(move |(at, &arg)| (if at == 0 { "" } else { separator }, arg))
        };
        if let Some(word) = terms.as_word(term) {
            let start = visible(&word[..word.len().min(WORD_LIMIT + 1)]);
            _ = write!(self.text, "\"{}\"", clipped(&start, WORD_LIMIT).replace('"', "\"\""));
            return;
        }
        if let Some(number) = terms.as_int(term) {
            _ = write!(self.text, "{number}");
            return;
        }
        match (op, terms.args(term)) {
            (Op::Bool(value), _) => _ = write!(self.text, "{value}"),
            (Op::Var(number, _), _) => _ = write!(self.text, "_{number}"),
            (Op::ToRe, &[word]) if terms.as_word(word).is_some() => self.term(word, false),
            _ if terms.sort(term) == Sort::Regex => {
                self.text.push('/');
                self.regex(term, Binding::Union);
                self.text.push('/');
            }
            (Op::Not, &[inner]) => match (terms.op(inner), terms.args(inner)) {
                (Op::Eq, &[left, right]) => self.phrase([("", left), (" != ", right)], true),
                (Op::Le, &[left, right]) => self.phrase([("", left), (" > ", right)], false),
                _ => self.phrase([("not ", inner)], true),
            },
            (Op::Ite, &[test, then, otherwise]) => {
                self.phrase([("if ", test), (" then ", then), (" else ", otherwise)], false);
            }
            (Op::Replace(kind), &[subject, pattern, by]) => {
                let is_word = matches!(terms.op(pattern), Op::ToRe) || terms.sort(pattern) == Sort::String;
                let which = match kind {
                    Replace::ShortestAll if !is_word => " with every shortest ",
                    Replace::LongestAll if !is_word => " with every longest ",
                    Replace::Shortest if !is_word => " with the first shortest ",
                    Replace::Longest if !is_word => " with the first longest ",
                    Replace::WordAll | Replace::ShortestAll | Replace::LongestAll => " with every ",
                    Replace::Word | Replace::Shortest | Replace::Longest => " with the first ",
                };
                self.phrase([("", subject), (which, pattern), (" replaced by ", by)], true);
            }
            _ if let Some(symbol) = infix(op) => {
                self.phrase(separated(symbol), !matches!(op, Op::Eq | Op::Le))
            }
            _ => {
                let name = format!("{op:?}").to_lowercase();
                self.text.extend(name.chars().take_while(char::is_ascii_alphabetic).chain(['(']));
                self.phrase(separated(", "), false);
                self.text.push(')');
            }
        }
    }

    /// Writes a regular expression where one that binds less tightly than `context` needs brackets.
    fn regex(&mut self, term: Term, context: Binding) {
        let terms = self.terms;
        let (op, args) = (terms.op(term), terms.args(term));
        let word = args.first().and_then(|&arg| terms.as_word(arg));
        let binding = match op {
            Op::ReUnion | Op::ReInter => Binding::Union,
            Op::ToRe if word.is_some_and(|word| word.len() == 1) => Binding::Atom,
            Op::ReConcat | Op::ToRe | Op::ReLoop(..) | Op::ReComp => Binding::Sequence,
            _ => Binding::Atom,
        };
        self.text.push_str(if binding < context { "(" } else { "" });
        self.deeper(|this| match (op, args) {
            (Op::ReNone, _) => this.text.push_str("[]"),
            (Op::ReAllChar, _) => this.text.push('.'),
            (Op::ToRe, &[string]) => this.letters(string),
            (Op::ReRange, &[low, high]) => {
                for (text, end) in [('[', low), ('-', high)] {
                    this.text.push(text);
                    this.letters(end);
                }
                this.text.push(']');
            }
            (Op::ReConcat | Op::ReUnion | Op::ReInter, _) => {
                for (at, &part) in args.iter().take(FORMULA_LIMIT).enumerate() {
                    if at > 0 && op != Op::ReConcat {
                        this.text.push(if op == Op::ReUnion { '|' } else { '&' });
                    }
                    this.regex(part, if terms.op(part) == op { binding } else { Binding::Sequence });
                }
            }
            (Op::ReComp, &[inner]) => {
                this.text.push('~');
                this.regex(inner, Binding::Atom);
            }
            (Op::ReLoop(min, max), &[body]) => {
                this.regex(body, Binding::Atom);
                this.text.push_str(&match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (_, None) => format!("{{{min},}}"),
                    (_, Some(max)) if min == max => format!("{{{min}}}"),
                    (_, Some(max)) => format!("{{{min},{max}}}"),
                });
            }
            _ if terms.is_var(term) => this.hole(term),
            _ => this.text.push('…'),
        });
        self.text.push_str(if binding < context { ")" } else { "" });
    }

    fn letters(&mut self, string: Term) {
        let Some(word) = self.terms.as_word(string) else { return self.hole(string) };
        for &code in word.iter().take(FORMULA_LIMIT + 1) {
            if char::from_u32(code).is_some_and(|char| r"\/.*+?()[]{}|&~".contains(char)) {
                self.text.push('\\');
            }
            self.text.push_str(&visible(&[code]));
        }
    }

    /// A term inside a regular expression.
    fn hole(&mut self, term: Term) {
        let name = (self.name_of)(term);
        _ = write!(self.text, "${{{}}}", name.as_deref().unwrap_or("…"));
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Sequence,
    Atom,
}

fn infix(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::And => " and ",
        Op::Or => " or ",
        Op::Eq => " = ",
        Op::Le | Op::LexLe => " <= ",
        Op::Add | Op::Concat => " + ",
        Op::Mul => " * ",
        Op::Div => " div ",
        Op::Mod => " mod ",
        Op::InRe => " matches ",
        Op::Contains => " contains ",
        Op::PrefixOf => " is a prefix of ",
        Op::SuffixOf => " is a suffix of ",
        _ => return None,
    })
}

/// "line 3", "lines 3, 7", or nothing.
pub fn place(lines: &[u32]) -> String {
    let numbers = lines.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    match lines.len() {
        0 => numbers,
        1 => format!("line {numbers}"),
        _ => format!("lines {numbers}"),
    }
}
