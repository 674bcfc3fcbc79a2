//! Properties that are declared in a comment above a function.
//!
//! What looks like a declaration and is none is an error: to pass over it would let a proof lapse.

use std::path::Path;

use check::FrontEnd;
use engine::{Place, SourceFile};

use super::below::Below;
use super::declaration::{Declaration, Fault};
use super::properties::Properties;
use super::target::Choice;

const MARK: &str = "tinamou";
/// Without their dashes.
const PROPERTIES: [&str; 6] = ["safein", "never", "always", "idempotent", "sameas", "undoes"];
const FORM: &str = "a declaration is a comment of one line, such as `tinamou: --safe-in html-text`";

pub fn may_declare(text: &str) -> bool {
    text.contains(": --") || text.to_ascii_lowercase().contains(MARK)
}

fn is_dashed(word: &str) -> bool {
    word.starts_with(['-', '–', '—'])
}

fn is_property(word: &str) -> bool {
    PROPERTIES.contains(&&*word.split('=').next().unwrap_or(word).replace(['-', '–', '—', '_'], ""))
}

/// Prose such as "tinamou: a solver" is no declaration, but one with a slip in it is.
fn looks_declared(word: &str, after: &str) -> bool {
    let flags = after.trim_start().strip_prefix(':');
    let mut words = flags.unwrap_or(after).split_whitespace().skip_while(|&word| word == "check").peekable();
    let first = words.peek().copied().unwrap_or_default();
    let has_property = words.any(|word| is_dashed(word) && is_property(word));
    match flags {
        _ if !word.eq_ignore_ascii_case(MARK) => {
            flags.is_some() && has_property && strsim::osa_distance(&word.to_ascii_lowercase(), MARK) <= 2
        }
        Some(flags) => flags.trim().is_empty() || is_dashed(first) || is_property(first) || has_property,
        None => after.starts_with([' ', '\t']) && is_dashed(first) && has_property,
    }
}

/// Where the mark of a declaration starts.
fn mark_in(line: &str) -> Option<usize> {
    let mut at = 0;
    for piece in line.split_inclusive(|letter: char| !letter.is_ascii_alphabetic()) {
        let word = piece.trim_end_matches(|letter: char| !letter.is_ascii_alphabetic());
        if word.len().abs_diff(MARK.len()) <= 2 && looks_declared(word, &line[at + word.len()..]) {
            return Some(at);
        }
        at += piece.len();
    }
    None
}

/// Where the comment of a line starts. A quote that is not closed is taken for a part of a pattern.
fn comment_in(line: &str, openers: &[&str]) -> Option<usize> {
    let mut letters = line.char_indices();
    while let Some((at, letter)) = letters.next() {
        if openers.iter().any(|opener| line[at..].starts_with(opener)) {
            return Some(at);
        }
        let mut ahead = letters.clone();
        while "\"'`".contains(letter)
            && let Some((_, inner)) = ahead.next()
        {
            if inner == '\\' {
                ahead.next();
            } else if inner == letter {
                letters = ahead;
                break;
            }
        }
    }
    None
}

fn is_in_block_comment(above: &[&str]) -> bool {
    let last = above.iter().rev().find(|line| line.contains("*/") || line.trim_start().starts_with("/*"));
    last.is_some_and(|line| !line.contains("*/"))
}

fn without_opener(comment: &str) -> &str {
    comment.trim_start_matches(['/', '*', '#', '!', ' ', '\t'])
}

/// The flags of a declaration, from its mark on. `next` is the line below.
fn flags(marked: &str, next: &str) -> Result<Vec<String>, String> {
    let text = marked.strip_prefix("tinamou:").ok_or(FORM)?;
    if without_opener(next).starts_with("--") && without_opener(next).split_whitespace().any(is_property) {
        return Err("each line of a declaration starts with `tinamou:`".into());
    }
    let flags = shlex::split(text).ok_or("a quote of the declaration is not closed")?;
    let with_remark = shlex::split(&text.replace('#', "_")).unwrap_or_default();
    if with_remark.iter().skip(flags.len()).any(|word| is_property(word) && word.contains("--")) {
        return Err("a property after `#` would not be checked".into());
    }
    Ok(flags)
}

pub fn declarations(path: &Path, file: &SourceFile) -> Vec<Result<Declaration, Fault>> {
    let text = file.text.replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let language = FrontEnd::of(file).name;
    let has_blocks = language == "JavaScript";
    let openers: &[&str] = if has_blocks { &["//", "/*"] } else { &["#"] };
    let mut found = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let Some(at) = mark_in(line) else { continue };
        let (before, marked) = line.split_at(at);
        let column = before.chars().count() as u32 + 1;
        let place = Place { file: file.name.clone(), line: index as u32 + 1, column };
        let is_in_block = has_blocks && is_in_block_comment(&lines[..index]);
        let comment = if is_in_block { Some(0) } else { comment_in(line, openers) };
        let Some(start) = comment.filter(|&start| start <= at) else {
            // A string may hold a declaration, and a key may be named so. But a docstring is meant as one.
            let is_docstring = before.trim_matches([' ', '\t', '"', '\'']).is_empty()
                && before.trim().len() % 3 == 0
                && marked.contains("--");
            found.extend((language == "Python" && is_docstring).then(|| Err((place, FORM.into()))));
            continue;
        };
        let (code, prose) = (line[..start].trim(), without_opener(&before[start..]));
        if ['`', '"'].iter().any(|&quote| prose.matches(quote).count() % 2 == 1) {
            continue;
        }
        let is_block = is_in_block || line[start..].starts_with("/*");
        let closed = marked.trim_end().strip_suffix("*/").filter(|_| is_block);
        let properties = match flags(closed.unwrap_or(marked), lines.get(index + 1).unwrap_or(&"")) {
            _ if !prose.is_empty() => Err(FORM.into()),
            _ if !code.is_empty() => Err("a declaration needs a line of its own, above the function".into()),
            flags => flags.and_then(|flags| Properties::declared(flags, path.parent().unwrap_or(path))),
        };
        let choice = match language {
            "sed" => Choice::Named(None),
            _ => Choice::At(Below::new(&lines, index + 1, !has_blocks, is_block && !marked.contains("*/"))),
        };
        found.push(match properties {
            Ok(properties) => Ok(Declaration { place, path: path.into(), choice, properties }),
            Err(message) => Err((place, message)),
        });
    }
    found
}
