//! `JSON.parse`, for constants.

use automata::Char;
use engine::{Kind, Machine, Native, Run, Value};

use crate::builtins::unsupported;
use crate::runtime::convert::to_string;
use crate::runtime::{array, members, numbers, throw};

struct Reader<'a> {
    rest: &'a [Char],
}

impl Reader<'_> {
    fn take_while(&mut self, test: impl Fn(char) -> bool) -> String {
        let text: String =
            self.rest.iter().map_while(|&code| char::from_u32(code).filter(|&letter| test(letter))).collect();
        self.rest = &self.rest[text.len()..];
        text
    }

    fn eat(&mut self, sign: char) -> bool {
        self.take_while(|letter| " \t\n\r".contains(letter));
        self.rest.first() == Some(&sign.into()) && self.next().is_some()
    }

    fn next(&mut self) -> Option<Char> {
        self.rest.split_off_first().copied()
    }

    /// After the opening quote.
    fn string(&mut self) -> Option<Vec<Char>> {
        let mut letters = Vec::new();
        loop {
            letters.push(match self.next().filter(|&code| code >= 32)? {
                34 => return Some(letters),
                92 => match char::from_u32(self.next()?)? {
                    'u' => (0..4).try_fold(0, |code, _| {
                        Some(16 * code + char::from_u32(self.next()?)?.to_digit(16)?)
                    })?,
                    sign => "\"\\/\u{8}\u{C}\n\r\t".chars().nth("\"\\/bfnrt".find(sign)?)?.into(),
                },
                code => code,
            });
        }
    }

    /// `None` if the text is no JSON.
    fn value(&mut self, m: &mut Machine) -> Run<Option<Value>> {
        if self.eat('"') {
            return Ok(self.string().map(|letters| Value::Str(m.text.word(&letters))));
        }
        if self.eat('[') {
            let mut items = Vec::new();
            while !self.eat(']') {
                let item =
                    if items.is_empty() || self.eat(',') { m.deeper(|m| self.value(m))? } else { None };
                let Some(item) = item else { return Ok(None) };
                items.push(item);
            }
            return array(m, items).map(Some);
        }
        if self.eat('{') {
            let (object, mut is_first) = (m.new_object("Object", Kind::Plain), true);
            while !self.eat('}') {
                let has_key = (std::mem::take(&mut is_first) || self.eat(',')) && self.eat('"');
                let Some(key) = has_key.then(|| self.string()).flatten().filter(|_| self.eat(':')) else {
                    return Ok(None);
                };
                let (key, Some(value)) = (Value::Str(m.text.word(&key)), m.deeper(|m| self.value(m))?) else {
                    return Ok(None);
                };
                members::define(m, object, &key, value, 0)?;
            }
            return Ok(Some(Value::Object(object)));
        }
        let word = self.take_while(|letter| letter.is_ascii_alphanumeric() || "+-.".contains(letter));
        Ok(match word.as_str() {
            "true" | "false" => Some(Value::bool(word == "true")),
            "null" => Some(Value::Null),
            _ => word.parse().ok().filter(|_| is_numeral(&word)).map(|number| numbers::number(m, number)),
        })
    }
}

/// Of a text that Rust reads as a number.
fn is_numeral(word: &str) -> bool {
    let mantissa = word.strip_prefix('-').unwrap_or(word).split(['e', 'E']).next().unwrap_or_default();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}

pub fn native(path: &str) -> Option<Native> {
    let parse: Native = |m, call| {
        let string = to_string(m, &call.get(0))?;
        let Some(word) = m
            .text
            .as_word(string)
            .filter(|_| call.get(1).as_object().is_none() && !matches!(call.get(1), Value::Unknown(_)))
        else {
            return unsupported(
                m,
                "`JSON.parse` with a reviver, or of a string that depends on the input, is not supported",
                &[call.get(1)],
            );
        };
        let mut reader = Reader { rest: &word };
        match reader.value(m)? {
            Some(value) if !reader.eat('\0') && reader.rest.is_empty() => Ok(value),
            _ => throw(m, "SyntaxError", "a text is no JSON"),
        }
    };
    (path == "JSON.parse").then_some(parse)
}
