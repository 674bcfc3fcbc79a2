//! Properties that are declared in a comment above a function.

use std::path::Path;

use engine::{Place, SourceFile};

use super::declaration::{Declaration, Fault};
use super::files::has_extension;
use super::properties::Properties;
use super::target::{Below, Choice};

const MARK: &str = "tinamou";
const PROPERTIES: [&str; 7] = ["safe-in", "safe_in", "never", "always", "idempotent", "same-as", "undoes"];
const FORM: &str = "a declaration is a comment of one line, such as `tinamou: --safe-in html-text`";
const KEYWORDS: [&str; 9] =
    ["export", "default", "const", "let", "var", "async", "function", "def", "declare"];

pub fn may_declare(text: &str) -> bool {
    text.to_ascii_lowercase().contains(MARK)
}

/// Prose such as "tinamou: a solver" is no declaration, but one with a forgotten dash or colon is.
fn looks_declared(after_mark: &str) -> bool {
    let flags = after_mark.trim_start().strip_prefix(':');
    let first = flags.unwrap_or(after_mark).split_whitespace().next().unwrap_or_default();
    let name = first.trim_start_matches(['-', '–', '—']);
    let is_property = PROPERTIES.contains(&name.split('=').next().unwrap_or_default());
    match flags {
        Some(_) => first.is_empty() || first.starts_with('-') || is_property,
        None => after_mark.starts_with([' ', '\t']) && name != first && is_property,
    }
}

pub fn declarations(path: &Path, file: &SourceFile) -> Vec<Result<Declaration, Fault>> {
    let text = file.text.replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let (is_script, is_python) = (has_extension(path, &["sed"]), has_extension(path, &["py"]));
    let mut found = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let lower = line.to_ascii_lowercase();
        let mut marks = lower.match_indices(MARK).map(|found| found.0);
        let Some(at) = marks.find(|at| looks_declared(&line[at + MARK.len()..])) else { continue };
        let (before, rest) = line.split_at(at);
        let code = before.trim_end_matches(['/', '*', '#', '!', ' ', '\t']);
        let opener = before[code.len()..].trim();
        let is_in_string = ['"', '\'', '`'].iter().any(|&quote| code.matches(quote).count() % 2 == 1);
        let is_in_block = code.is_empty() && is_in_block_comment(&lines[..index]);
        let (after, is_bare) = (&rest[MARK.len()..], opener.is_empty() && !is_in_block);
        // A comment may quote a declaration, and a key may be named so.
        let is_quoted = is_in_string || (is_comment(code) && !opener.is_empty());
        let has_flag = after.trim_start_matches([':', ' ']).starts_with("--");
        let is_astray = is_bare && has_flag && (is_comment(code) || (code.is_empty() && is_python));
        if is_quoted || (is_bare && !is_astray) {
            continue;
        }
        let flags = rest.strip_prefix("tinamou:").filter(|_| !is_astray);
        let column = before.chars().count() as u32 + 1;
        let place = Place { file: file.name.clone(), line: index as u32 + 1, column };
        let Some(flags) = flags else {
            found.push(Err((place, FORM.into())));
            continue;
        };
        let flags = match is_in_block || opener.contains('*') {
            true => flags.trim_end().strip_suffix("*/").unwrap_or(flags),
            false => flags,
        };
        let properties = match shlex::split(flags) {
            _ if !code.is_empty() => Err("a declaration needs a line of its own, above the function".into()),
            None => Err("a quote of the declaration is not closed".into()),
            Some(flags) => Properties::declared(flags, path.parent().unwrap_or(path)),
        };
        let choice = if is_script { Choice::Named(None) } else { function_below(&lines, index) };
        found.push(match properties {
            Ok(properties) => Ok(Declaration { place, path: path.into(), choice, properties }),
            Err(message) => Err((place, message)),
        });
    }
    found
}

fn is_comment(line: &str) -> bool {
    ["//", "/*", "* ", "*/", "# "].iter().any(|opener| line.trim_start().starts_with(opener))
}

fn is_in_block_comment(above: &[&str]) -> bool {
    let last = above.iter().rev().find(|line| line.contains("*/") || line.trim_start().starts_with("/*"));
    last.is_some_and(|line| !line.contains("*/"))
}

/// The lines from the first of code after `index` to the one after any decorators.
fn function_below(lines: &[&str], index: usize) -> Choice {
    let is_code = |at: usize| {
        let line = lines[at].trim();
        let is_private_method = line.starts_with('#') && line.ends_with('{') && !is_comment(line);
        let is_blank = line.is_empty() || (line.starts_with('#') && !is_private_method) || is_comment(line);
        !is_blank && !is_in_block_comment(&lines[..at])
    };
    let first = (index + 1..lines.len()).find(|&at| is_code(at)).unwrap_or(index);
    let (mut last, mut depth) = (first, 0);
    while last + 1 < lines.len() && (depth > 0 || lines[last].trim_start().starts_with('@') || !is_code(last))
    {
        depth += lines[last].matches('(').count() as isize - lines[last].matches(')').count() as isize;
        last += 1;
    }
    let (name, is_top_level) = (variable(lines[last].trim_start()), !lines[last].starts_with([' ', '\t']));
    Choice::At(Below { lines: first as u32 + 1..=last as u32 + 1, name, is_top_level })
}

/// The name that a line defines.
fn variable(line: &str) -> Option<String> {
    let is_in_name = |letter: char| letter.is_alphanumeric() || "_$.".contains(letter);
    let (mut rest, mut keywords) = (line, Vec::new());
    loop {
        let (word, after) = rest.split_at(rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()));
        rest = after.trim_start();
        if KEYWORDS.contains(&word) {
            keywords.push(word);
            continue;
        }
        if keywords.contains(&"default") || word == "module.exports" {
            return Some("default".into());
        }
        let is_defined = !word.is_empty() && (!keywords.is_empty() || rest.starts_with(['=', ':']));
        let name = word.trim_start_matches("module.").trim_start_matches("exports.");
        return is_defined.then(|| name.replace(".prototype.", "."));
    }
}
