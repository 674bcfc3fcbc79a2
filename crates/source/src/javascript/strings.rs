//! The methods of strings that take no regular expression.

use automata::Char;
use automata::pattern::{Pattern, Piece, Rule};
use dialects::case::Case;
use dialects::javascript::{Encoding, whitespace};
use terms::{MAX_WORD, Op, Term};

use super::machine::{Machine, Run};
use super::value::{Value, nth};

impl<'a> Machine<'a, '_, '_> {
    pub fn string_method(&mut self, name: &str, text: Term, args: &[Value<'a>]) -> Run<Value<'a>> {
        let (first, second) = (nth(args, 0), nth(args, 1));
        let (zero, length) = (self.builder.terms.int(0), self.builder.app(Op::Len, &[text])?);
        Ok(Value::Str(match name {
            "toString" | "valueOf" => text,
            "replace" | "replaceAll" => {
                return self.each(&first, |this, pattern| {
                    this.each(&second, |this, by| {
                        this.replace(text, &pattern, &by, name == "replaceAll").map(Value::Str)
                    })
                });
            }
            "split" if args.len() == 1 => {
                return self.each(&first, |this, separator| this.split(text, &separator));
            }
            "match" | "search" if let Value::Regex(regex) = &first => {
                return self.regex_method(name, regex, text);
            }
            "trim" => self.builder.trim(text, whitespace(), true, true)?,
            "trimStart" | "trimLeft" => self.builder.trim(text, whitespace(), true, false)?,
            "trimEnd" | "trimRight" => self.builder.trim(text, whitespace(), false, true)?,
            "toLowerCase" => self.builder.change_case(text, Case::Lower, Encoding::Utf16)?,
            "toUpperCase" => self.builder.change_case(text, Case::Upper, Encoding::Utf16)?,
            "concat" => {
                let parts: Vec<Term> = args.iter().map(|part| self.text(part)).collect::<Run<_>>()?;
                self.builder.concat(&[&[text], &parts[..]].concat())?
            }
            "slice" => {
                let (start, end) = (self.integer(&first, zero)?, self.integer(&second, length)?);
                self.builder.slice(text, start, (end != length).then_some(end))?
            }
            "substring" => {
                let (start, end) = (self.integer(&first, zero)?, self.integer(&second, length)?);
                let start = self.builder.max(start, zero)?;
                if end == length {
                    self.builder.slice(text, start, None)?
                } else {
                    let end = self.builder.max(end, zero)?;
                    let low = if start == zero { zero } else { self.builder.min(start, end)? };
                    let high = if start == zero { end } else { self.builder.max(start, end)? };
                    self.builder.slice(text, low, Some(high))?
                }
            }
            "substr" => {
                let (start, count) = (self.integer(&first, zero)?, self.integer(&second, length)?);
                let (rest, most) = (self.builder.slice(text, start, None)?, self.builder.max(count, zero)?);
                self.builder.slice(rest, zero, (count != length).then_some(most))?
            }
            "charAt" | "charCodeAt" | "codePointAt" | "at" => {
                let index = self.integer(&first, zero)?;
                return self.letter_method(name, text, index);
            }
            "includes" | "startsWith" | "endsWith" | "indexOf" | "lastIndexOf" => {
                if let Value::Regex(_) = first {
                    return self.refuse(&format!("`{name}` with a regular expression"));
                }
                let part = self.text(&first)?;
                return self.search(name, text, part, &second);
            }
            "repeat" => match usize::try_from(self.constant_integer(&first, 0)?) {
                Ok(count @ ..MAX_WORD) => self.builder.concat(&vec![text; count])?,
                Ok(_) => return self.refuse("so many repetitions"),
                Err(_) => return self.throw(),
            },
            "padStart" | "padEnd" => self.padded(text, &first, &second, name == "padStart")?,
            _ => return self.refuse(&format!("this call of `{name}`")),
        }))
    }

    /// The string of the letter at `index`, or `outside`.
    pub fn letter_at(&mut self, text: Term, index: Term, outside: Value<'a>) -> Run<Value<'a>> {
        let (zero, one) = (self.builder.terms.int(0), self.builder.terms.int(1));
        let letter = match self.builder.as_small(index) {
            Some(0..) => {
                let rest = self.builder.slice(text, index, None)?;
                self.builder.slice(rest, zero, Some(one))?
            }
            _ => self.builder.app(Op::Substr, &[text, index, one])?,
        };
        let empty = self.builder.word(&[]);
        if outside.is(&Value::Str(empty)) {
            return Ok(Value::Str(letter));
        }
        let is_outside = self.builder.eq(letter, empty)?;
        Ok(self.either(is_outside, outside, Value::Str(letter)))
    }

    fn letter_method(&mut self, name: &str, text: Term, index: Term) -> Run<Value<'a>> {
        let position = self.builder.as_small(index);
        match (name, position) {
            ("charAt", _) => {
                let empty = self.string("");
                self.letter_at(text, index, empty)
            }
            ("at", Some(0..)) => self.letter_at(text, index, Value::Undefined),
            ("at", Some(back)) => {
                let (tail, zero) = (self.builder.slice(text, index, None)?, self.builder.terms.int(0));
                let (length, needed) = (self.builder.app(Op::Len, &[text])?, self.builder.terms.int(-back));
                let (is_inside, letter) =
                    (self.builder.le(needed, length)?, self.letter_at(tail, zero, Value::Undefined)?);
                Ok(self.either(is_inside, letter, Value::Undefined))
            }
            ("codePointAt", Some(at @ 0..)) if let Some(word) = self.builder.as_word(text) => {
                let rest = Encoding::Utf16.decode(word.get(at as usize..).unwrap_or_default());
                Ok(rest.first().map_or(Value::Undefined, |&code| self.number(code)))
            }
            ("charCodeAt", _) => {
                let letter = self.letter_at(text, index, Value::NaN)?;
                self.each(&letter, |this, letter| match letter {
                    Value::Str(letter) => Ok(Value::Int(this.builder.app(Op::ToCode, &[letter])?)),
                    _ => Ok(letter),
                })
            }
            _ => self.refuse(&format!("this call of `{name}`")),
        }
    }

    fn search(&mut self, name: &str, text: Term, part: Term, position: &Value<'a>) -> Run<Value<'a>> {
        let (zero, length) = (self.builder.terms.int(0), self.builder.app(Op::Len, &[text])?);
        let default = if matches!(name, "endsWith" | "lastIndexOf") { length } else { zero };
        let given = self.integer(position, default)?;
        let position = if given == default { given } else { self.builder.max(given, zero)? };
        let (op, args) = match name {
            "includes" => (Op::Contains, [self.builder.slice(text, position, None)?, part]),
            "startsWith" => (Op::PrefixOf, [part, self.builder.slice(text, position, None)?]),
            "endsWith" => {
                (Op::SuffixOf, [part, self.builder.slice(text, zero, (given != length).then_some(position))?])
            }
            "indexOf" => {
                let from = if position == zero { zero } else { self.builder.min(position, length)? };
                return Ok(Value::Int(self.builder.app(Op::IndexOf, &[text, part, from])?));
            }
            _ => {
                let word = self.builder.as_word(part).filter(|_| given == length);
                return word
                    .map_or(self.refuse("this call of `lastIndexOf`"), |word| self.last_index(text, &word));
            }
        };
        Ok(Value::Bool(self.builder.app(op, &args)?))
    }

    fn last_index(&mut self, text: Term, word: &[Char]) -> Run<Value<'a>> {
        let pattern =
            Pattern::sequence([Pattern::ANY.repeat(0, None), Pattern::word(word).ahead(true)]).at_start();
        let before = self.builder.piece_of_first(text, &pattern, Rule::JAVASCRIPT, Piece::Group(0))?;
        let (found, index) =
            (self.builder.is_found(text, &Pattern::word(word))?, self.builder.app(Op::Len, &[before])?);
        let missing = self.number(-1);
        Ok(self.either(found, Value::Int(index), missing))
    }

    /// A table of the lengths below the wanted one.
    fn padded(&mut self, text: Term, wanted: &Value<'a>, filler: &Value<'a>, at_start: bool) -> Run<Term> {
        const MAX_PADDED: i64 = 64;
        let filler = if let Value::Undefined = filler { self.term_of(" ") } else { self.text(filler)? };
        let (wanted, filler) = match (self.constant_integer(wanted, 0)?, self.builder.as_word(filler)) {
            (wanted @ ..=MAX_PADDED, Some(filler)) => (wanted.max(0) as usize, filler),
            _ => return self.refuse("this padding"),
        };
        let (length, mut padding) = (self.builder.app(Op::Len, &[text])?, self.builder.word(&[]));
        for short in 0..wanted {
            let letters: Vec<Char> = filler.iter().copied().cycle().take(wanted - short).collect();
            let (letters, short) = (self.builder.word(&letters), self.builder.terms.int(short));
            let fits = self.builder.eq(length, short)?;
            padding = self.builder.ite(fits, letters, padding);
        }
        Ok(self.builder.concat(&if at_start { [padding, text] } else { [text, padding] })?)
    }
}
