//! A bound on the nesting of a file, found before the parser recurses into it.

use engine::{Result, SourceFile};

const MAX_NESTING: usize = 20_000;

/// Without parsing, a quote in a regular expression looks like a string. So the file is read both ways.
pub fn require_shallow(file: &SourceFile) -> Result<()> {
    match [false, true].into_iter().find_map(|skips| too_deep_at(file.text.as_bytes(), skips)) {
        Some(offset) => Err(file.refuse(offset, "the code is nested too deeply")),
        None => Ok(()),
    }
}

/// A level takes an open bracket, or a token since the last `;`, `,` or new statement. `skips` passes over comments and strings.
fn too_deep_at(text: &[u8], skips: bool) -> Option<usize> {
    let (mut open, mut tokens, mut in_word, mut offset) = (0usize, 0, false, 0);
    while let Some(&byte) = text.get(offset) {
        let is_word = byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'\\';
        match byte {
            b'(' | b'[' | b'{' => open += 1,
            b')' | b']' | b'}' => (open, tokens) = (open.saturating_sub(1), tokens + 1),
            b';' | b',' => tokens = 0,
            b'\n' if tokens > MAX_NESTING && is_between_statements(&text[..offset], &text[offset..]) => {
                tokens = 0
            }
            _ => tokens += usize::from(!(byte.is_ascii_whitespace() || (is_word && in_word))),
        }
        if open + tokens / 4 > MAX_NESTING {
            return Some(offset);
        }
        in_word = is_word;
        offset += if skips { width(&text[offset..]) } else { 1 };
    }
    None
}

/// Whether a line break surely ends a statement that has no semicolon.
fn is_between_statements(before: &[u8], after: &[u8]) -> bool {
    const STARTS: &str = "const let var export import";
    const JOINS: &str =
        "else in instanceof as satisfies is extends typeof keyof new await yield void delete do readonly";
    const NEARBY: usize = 64;
    let is_in = |list: &str, word: &[u8]| list.split(' ').any(|known| known.as_bytes() == word);
    let is_break = |byte: &u8| !byte.is_ascii_alphanumeric() && !b"_$".contains(byte);
    let before = before[before.len().saturating_sub(NEARBY)..].trim_ascii_end();
    let last = before.rsplit(is_break).next().unwrap_or_default();
    let next = after[..after.len().min(NEARBY)].trim_ascii_start().split(is_break).next().unwrap_or_default();
    let is_complete = !last.is_empty() || before.last().is_some_and(|byte| b"}]\"'".contains(byte));
    let is_complete = is_complete || (before.ends_with(b")") && is_in(STARTS, next));
    is_complete && !next.is_empty() && !is_in(JOINS, last) && !is_in(JOINS, next)
}

/// Of the comment or the string that `text` starts with, or else 1.
fn width(text: &[u8]) -> usize {
    match *text {
        [b'/', b'*', ..] => {
            text[2..].windows(2).position(|pair| pair == b"*/").map_or(text.len(), |at| at + 4)
        }
        [b'/', b'/', ..] => text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len()),
        [quote @ (b'"' | b'\'' | b'`'), ..] => {
            let mut at = 1;
            while text.get(at).is_some_and(|&byte| byte != quote && (byte != b'\n' || quote == b'`')) {
                at += if text[at] == b'\\' { 2 } else { 1 };
            }
            at + 1
        }
        _ => 1,
    }
}
