//! The values of string literals and numerals.

use automata::Char;
use budget::{Budget, Stop};
use terms::{Alphabet, Int, MAX_WORD};

use super::command::{Command, Token};
use crate::error::Result;

pub(super) const MAX_DIGITS: usize = 100_000;

/// Puts the characters of a string literal into `word`.
pub(super) fn word(
    command: &Command,
    token: Token,
    alphabet: Alphabet,
    word: &mut Vec<Char>,
    budget: &Budget,
) -> Result<()> {
    let quoted = command.text(token);
    let Ok(mut rest) = str::from_utf8(&quoted[1..quoted.len() - 1]) else {
        let cause = "this string literal is not UTF-8: save the file as UTF-8, or write \\u{...}";
        return Err(command.invalid(token, cause));
    };
    word.clear();
    while let Some(first) = rest.chars().next() {
        let (code, length) = match first {
            '"' | '\\' if quoted[0] == b'\'' => (first.into(), 1),
            '"' => (first.into(), 2),
            '\\' => escape(rest, alphabet).unwrap_or((first.into(), 1)),
            // A line break inside a literal is saved like all others.
            '\r' if command.crlf && rest.starts_with("\r\n") => ('\n'.into(), 2),
            _ => (first.into(), first.len_utf8()),
        };
        if code > alphabet.last() {
            let cause = format!("U+{code:X} is past the last character, U+{:X}", alphabet.last());
            return Err(command.invalid(token, cause));
        }
        word.push(code);
        rest = &rest[length..];
        if word.len().is_multiple_of(1 << 16) {
            budget.spend(1 << 13).map_err(|stop| command.stopped(token, stop))?;
        }
        if word.len() > MAX_WORD {
            return Err(command.stopped(token, Stop::TooLarge("a literal has more than 2^24 characters")));
        }
    }
    Ok(())
}

/// The character and the length of the escape at the start of `text`. Any other backslash is itself.
fn escape(text: &str, alphabet: Alphabet) -> Option<(Char, usize)> {
    let last = alphabet.last().max(Alphabet::SMTLIB.last());
    let rest = text.strip_prefix("\\u")?;
    let Some(braced) = rest.strip_prefix('{') else { return Some((hexadecimal(rest.get(..4)?)?, 6)) };
    let digits = braced.bytes().take(if last > 0xFFFFF { 7 } else { 6 }).position(|byte| byte == b'}')?;
    Some((hexadecimal(&braced[..digits]).filter(|&code| code <= last)?, digits + 4))
}

/// The character with this code.
pub(super) fn hexadecimal(digits: &str) -> Option<Char> {
    Char::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// The value of a token that is a numeral, with or without a minus sign.
pub(super) fn number(command: &Command, token: Token) -> Result<Option<Int>> {
    let text = command.text(token);
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Ok(None);
    }
    if digits.len() > MAX_DIGITS {
        return Err(command.stopped(token, Stop::TooLarge("a numeral has more than 100000 digits")));
    }
    let parsed = |text: &str| text.parse::<i64>().map(Int::from).or_else(|_| text.parse()).ok();
    Ok(str::from_utf8(text).ok().and_then(parsed))
}
