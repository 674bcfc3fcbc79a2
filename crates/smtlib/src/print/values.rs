//! The values of strings, integers and languages.

use std::io::Write;

use automata::{Char, CharSet, Node, Regex, Regexes};
use budget::{Budget, Result, Stop};
use terms::{Alphabet, Int, Value, WORD_TOO_LONG};

/// An expression shares its parts, and may be exponentially longer when it is written out.
const MAX_REGEX_TEXT: usize = 1 << 26;

/// Text for people, as a literal.
pub fn message(text: &str, out: &mut Vec<u8>) {
    _ = write!(out, "\"{}\"", text.replace('"', "\"\""));
}

/// A string literal in printable ASCII.
pub fn word(word: &[Char], out: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    out.push(b'"');
    for piece in word.chunks(1 << 12) {
        budget.spend(piece.len())?;
        for &code in piece {
            match u8::try_from(code) {
                Ok(b'"') => out.extend_from_slice(b"\"\""),
                Ok(byte @ b' '..=b'~') if byte != b'\\' => out.push(byte),
                _ => _ = write!(out, "\\u{{{code:x}}}"),
            }
        }
    }
    out.push(b'"');
    Ok(())
}

pub fn value(value: &Value, out: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    match value {
        Value::Bool(value) => _ = write!(out, "{value}"),
        Value::Int(value) if *value < Int::ZERO => _ = write!(out, "(- {})", -value),
        Value::Int(value) => _ = write!(out, "{value}"),
        Value::Word(value) => word(value, out, budget)?,
        Value::Long(_) => return Err(WORD_TOO_LONG),
    }
    Ok(())
}

pub fn regex(regex: Regex, regexes: &Regexes, out: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    regex_over(regex, regexes, Alphabet::SMTLIB, out, budget)
}

pub fn regex_over(
    regex: Regex,
    regexes: &Regexes,
    alphabet: Alphabet,
    out: &mut Vec<u8>,
    budget: &Budget,
) -> Result<()> {
    let start = out.len();
    // `None` closes a list.
    let mut pending = vec![Some(regex)];
    while let Some(next) = pending.pop() {
        budget.spend(4)?;
        if out.len() - start > MAX_REGEX_TEXT {
            return Err(Stop::TooLarge("a regular expression takes more than 2^26 bytes to print"));
        }
        let Some(regex) = next else {
            out.push(b')');
            continue;
        };
        if out.len() > start {
            out.push(b' ');
        }
        let (head, parts) = match *regexes.node(regex) {
            Node::Concat(head, tail) => ("re.++".into(), vec![head, tail]),
            Node::Union(ref parts) => ("re.union".into(), parts.to_vec()),
            Node::Inter(ref parts) => ("re.inter".into(), parts.to_vec()),
            Node::Not(inner) => ("re.comp".into(), vec![inner]),
            Node::Loop(body, 0, None) => ("re.*".into(), vec![body]),
            Node::Loop(body, 1, None) => ("re.+".into(), vec![body]),
            Node::Loop(body, min, None) => (format!("(_ re.loop {min})"), vec![body]),
            Node::Loop(body, min, Some(max)) => (format!("(_ re.loop {min} {max})"), vec![body]),
            Node::Set(set) => {
                letters(set, alphabet, out, budget)?;
                continue;
            }
            Node::Epsilon | Node::Word(..) => {
                out.extend_from_slice(b"(str.to_re ");
                word(&regexes.as_word(regex).unwrap_or_default(), out, budget)?;
                out.push(b')');
                continue;
            }
        };
        _ = write!(out, "({head}");
        pending.push(None);
        pending.extend(parts.into_iter().rev().map(Some));
    }
    Ok(())
}

pub fn letters(set: CharSet, alphabet: Alphabet, out: &mut Vec<u8>, budget: &Budget) -> Result<()> {
    let ranges = (set & alphabet.letters()).ranges();
    let (open, close) = match ranges.len() {
        0 => ("re.none", ""),
        1 => ("", ""),
        _ => ("(re.union ", ")"),
    };
    out.extend_from_slice(open.as_bytes());
    for (index, (low, high)) in ranges.into_iter().enumerate() {
        out.extend_from_slice(if index == 0 { b"(re.range " } else { b" (re.range " });
        word(&[low], out, budget)?;
        out.push(b' ');
        word(&[high], out, budget)?;
        out.push(b')');
    }
    out.extend_from_slice(close.as_bytes());
    Ok(())
}
