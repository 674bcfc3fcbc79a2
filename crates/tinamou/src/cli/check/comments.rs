//! Properties that are declared in a comment above a function.
//!
//! What looks like a declaration and is none is an error: to pass over it would let a proof lapse.

use std::ops::Range;
use std::path::Path;

use check::{Context, FrontEnd, Syntax};
use engine::{Definition, Error, Outline, SourceFile};

use super::declaration::{Declaration, Fault};
use super::properties::Properties;
use super::target::{Below, Choice};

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
fn looks_declared(word: &str, after: &str, is_first_word: bool) -> bool {
    let has_colon = after.trim_start().starts_with([':', ';']);
    let rest = after.trim_start().trim_start_matches([':', ';']).split_whitespace();
    let words: Vec<&str> = rest.skip_while(|&word| word == "check").collect();
    let has_property = words.iter().any(|word| is_dashed(word) && is_property(word));
    let has_context = words.iter().take(3).any(|word| Context::named(word).is_ok());
    let first = words.first().copied();
    if !word.eq_ignore_ascii_case(MARK) {
        return has_colon && has_property && strsim::osa_distance(&word.to_ascii_lowercase(), MARK) <= 2;
    }
    match (has_colon, is_first_word) {
        (true, true) => {
            has_property || has_context || first.is_none_or(|it| is_dashed(it) || is_property(it))
        }
        (true, false) => has_property,
        (false, _) if !after.starts_with([' ', '\t']) => false,
        (false, true) if has_context && first.is_some_and(|it| is_dashed(it) || is_property(it)) => true,
        (false, _) => has_property && first.is_some_and(is_dashed),
    }
}

fn without_opener(comment: &str) -> &str {
    comment.trim_start_matches(['/', '*', '#', '!', ' ', '\t'])
}

/// Where the mark of a declaration starts, in a line of a comment. A comment may quote one.
fn mark_in(line: &str) -> Option<usize> {
    let mut at = 0;
    for piece in line.split_inclusive(|letter: char| !letter.is_ascii_alphabetic()) {
        let word = piece.trim_end_matches(|letter: char| !letter.is_ascii_alphabetic());
        let (before, after) = (&line[..at], &line[at + word.len()..]);
        let is_quoted = |quote| before.matches(quote).count() % 2 == 1 && after.contains(quote);
        if word.len().abs_diff(MARK.len()) <= 2
            && (word.eq_ignore_ascii_case(MARK) || after.starts_with(": --"))
            && looks_declared(word, after, without_opener(before).is_empty())
            && !['`', '"'].into_iter().any(is_quoted)
        {
            return Some(at);
        }
        at += piece.len();
    }
    None
}

/// Each line of the `range`, with its offset.
fn lines(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    text[range.clone()]
        .split('\n')
        .scan(range.start, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

/// The flags of a declaration, from its mark on. `next` is the line below.
fn flags(marked: &str, next: &str) -> Result<Vec<String>, String> {
    let text = marked.strip_prefix("tinamou:").ok_or(FORM)?;
    if without_opener(next).strip_prefix("--").is_some_and(|flag| flag.starts_with(char::is_alphabetic)) {
        return Err("each line of a declaration starts with `tinamou:`".into());
    }
    let flags = shlex::split(text).ok_or("a quote of the declaration is not closed")?;
    let with_remark = shlex::split(&text.replace('#', "_")).unwrap_or_default();
    if with_remark.iter().skip(flags.len()).any(|word| is_property(word) && word.contains("--")) {
        return Err("a property after `#` would not be checked".into());
    }
    Ok(flags)
}

struct Reader<'a> {
    path: &'a Path,
    file: SourceFile,
    outline: Outline,
    is_one_function: bool,
}

impl Reader<'_> {
    /// What the first code after the comment with this index defines.
    fn below(&self, index: usize) -> Choice {
        let (text, Outline { comments, definitions }) = (&self.file.text, &self.outline);
        let is_between = |letter: char| letter.is_whitespace() || letter == ',';
        let after =
            |comment: &Range<usize>| text.len() - text[comment.end..].trim_start_matches(is_between).len();
        let mut start = after(&comments[index]);
        for comment in &comments[index + 1..] {
            if comment.start != start {
                break;
            }
            start = after(comment);
        }
        let own = definitions.iter().find(|own| own.start == start).cloned().unwrap_or_default();
        let is_namesake =
            |other: &Definition| other.is_top_level && other.start > start && other.name == own.name;
        Choice::At(Below {
            place: self.file.place(if start < text.len() { start } else { comments[index].start }),
            function: own.function.map(|offset| self.file.place(offset)),
            is_defined_again: definitions.iter().any(is_namesake),
            name: own.name,
            is_top_level: own.is_top_level,
        })
    }

    /// `line` is a part of the comment with this index, and starts at `offset`. The mark is `at` bytes further.
    fn declaration(
        &self,
        index: usize,
        (offset, line): (usize, &str),
        at: usize,
    ) -> Result<Declaration, Fault> {
        let (file, place) = (&self.file, self.file.place(offset + at));
        let is_block = file.text[self.outline.comments[index].start..].starts_with("/*");
        let code = file.text[..offset].rsplit('\n').next().unwrap_or_default();
        let marked = line[at..].strip_suffix("*/").filter(|_| is_block).unwrap_or(&line[at..]);
        let properties = match flags(marked, file.lines(place.line + 1..place.line + 2)) {
            _ if !without_opener(&line[..at]).is_empty() => Err(FORM.into()),
            _ if !code.trim().is_empty() => {
                Err("a declaration needs a line of its own, above the function".into())
            }
            _ if is_block && line.trim_start().starts_with("//") => {
                Err("the declaration is commented out".into())
            }
            flags => {
                flags.and_then(|flags| Properties::declared(flags, self.path.parent().unwrap_or(self.path)))
            }
        };
        let choice = if self.is_one_function { Choice::Named(None) } else { self.below(index) };
        match properties {
            Ok(properties) => Ok(Declaration { place, path: self.path.into(), choice, properties }),
            Err(message) => Err((place, message)),
        }
    }

    /// A string may hold a declaration, but one that stands alone in a docstring is meant as one.
    fn in_docstrings(&self) -> Vec<Fault> {
        let is_meant = |&(_, line): &(usize, &str)| {
            let text = line.trim_start().trim_start_matches("\"\"\"").trim_start_matches("'''");
            mark_in(text) == Some(0) && text.contains("--")
        };
        let meant = lines(&self.file.text, 0..self.file.text.len()).filter(is_meant);
        meant.map(|(offset, _)| (self.file.place(offset), FORM.into())).collect()
    }
}

fn comments_of_script(text: &str) -> Outline {
    let each = lines(text, 0..text.len())
        .filter_map(|(offset, line)| Some(offset + line.find('#')?..offset + line.len()));
    Outline { comments: each.collect(), definitions: Vec::new() }
}

pub fn declarations(path: &Path, file: &SourceFile) -> Vec<Result<Declaration, Fault>> {
    let file = SourceFile::new(&file.name, &file.text.replace("\r\n", "\n").replace('\r', "\n"));
    // Most files need no parsing, and one that declares nothing need not parse.
    let may_be_marked = |line: &str| {
        let lower = line.to_ascii_lowercase();
        let is_marked = |(at, _)| looks_declared(MARK, &line[at + MARK.len()..], true);
        may_declare(line) && (lower.match_indices(MARK).any(is_marked) || mark_in(line).is_some())
    };
    let Some((first, _)) = lines(&file.text, 0..file.text.len()).find(|line| may_be_marked(line.1)) else {
        return Vec::new();
    };
    let front_end = FrontEnd::of(&file);
    let outline =
        match front_end.outline.map_or_else(|| Ok(comments_of_script(&file.text)), |read| read(&file)) {
            Ok(outline) => outline,
            Err(Error::Refused(cause)) => return vec![Err((cause.place, cause.message))],
            Err(error) => return vec![Err((file.place(first), error.to_string()))],
        };
    let reader = Reader { path, file, outline, is_one_function: front_end.outline.is_none() };
    let mut found = Vec::new();
    for (index, comment) in reader.outline.comments.iter().enumerate() {
        for line in lines(&reader.file.text, comment.clone()) {
            found.extend(mark_in(line.1).map(|at| reader.declaration(index, line, at)));
        }
    }
    if matches!(front_end.syntax, Syntax::Python) {
        found.extend(reader.in_docstrings().into_iter().map(Err));
    }
    found
}
