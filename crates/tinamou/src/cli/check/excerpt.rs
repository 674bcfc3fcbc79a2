//! The line of code that a message is about, and what to try.

use std::path::Path;

use engine::{Cause, Error, Place, SourceFile};
use explain::visible_text;

/// The letters that are shown of a long line, and how many of them come before the place.
const WIDTH: usize = 120;
const BEFORE: usize = 40;
const MOST_LINES: usize = 8;

/// Words of a message, and the advice for it. The first that fits counts.
const ADVICE: &[(&[&str], &str)] = &[
    (
        &["declaration stands above"],
        "put it right above a function of the top level, or name the function in tinamou.toml",
    ),
    (
        &["several functions", "makes another one"],
        "name the one that you mean, as in FILE:NAME or in tinamou.toml",
    ),
    (&["is named `"], "rename one of them, or name the function in tinamou.toml"),
    (
        &["syntax", "unexpected", "expected", "unterminated"],
        "mend the syntax, or give the file the extension of its language",
    ),
    (&["parameter"], "give the parameter a constant with --arg NAME=VALUE, or declare it as a string"),
    (&["can be changed", "can replace"], "make it a constant, or keep it from code outside the function"),
    (
        &["has no model"],
        "install the module and put its folder in PYTHONPATH, or call tinamou.check from Python",
    ),
    (
        &["cannot be found", "not found", "cannot find"],
        "install the dependencies, or check a function that does not need this one",
    ),
    (&["module", "import", "require"], "check a function that does not need this module"),
    (&["the commands `"], "check a script that has only those commands"),
    (&["eval"], "write the code out, in place of building it from text"),
    (
        &["backreference", "back-reference", "pattern", "regular expression"],
        "use a constant pattern with no backreference",
    ),
    (&["recurs"], "write the recursion as a loop"),
];
const USUAL_ADVICE: &str =
    "move this out of the function that is checked, or check the string function that it calls";

fn line_of(file: &SourceFile, number: u32) -> Option<&str> {
    let mut starts = file.text.match_indices(['\n', '\r']).map(|(at, _)| at + 1);
    let start = if number == 1 { 0 } else { starts.find(|&start| file.line(start) == number)? };
    file.text[start..].split(['\n', '\r']).next()
}

fn shown(file: &SourceFile, line: u32, column: Option<u32>) -> String {
    let Some(text) = line_of(file, line) else { return String::new() };
    let letters: Vec<char> = text.chars().map(|letter| if letter == '\t' { ' ' } else { letter }).collect();
    let at = (column.unwrap_or(1).saturating_sub(1) as usize).min(letters.len());
    let start = if letters.len() > WIDTH { at.saturating_sub(BEFORE) } else { 0 };
    let end = letters.len().min(start + WIDTH);
    let piece = |letters: &[char]| visible_text(&String::from_iter(letters));
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    let before = format!("{}{}", cut(start > 0), piece(&letters[start..at]));
    let mut excerpt =
        format!("{line:>5} | {before}{}{}\n", piece(&letters[at..end]), cut(end < letters.len()));
    if column.is_some() {
        excerpt += &format!("      | {}^\n", " ".repeat(before.chars().count()));
    }
    excerpt
}

fn read(place: &Place) -> Option<SourceFile> {
    // A pipe cannot be read twice.
    let path = Path::new(&place.file);
    path.is_file().then(|| SourceFile::read(path).ok()).flatten()
}

/// The line, with a mark at the column.
pub fn at(place: &Place) -> String {
    read(place).map(|file| shown(&file, place.line, Some(place.column))).unwrap_or_default()
}

/// The function's first line, and those after it that hold the code of the `steps` of a witness.
pub fn of_function(place: &Place, steps: &str) -> String {
    let Some(file) = read(place) else { return String::new() };
    let mut lines = vec![place.line];
    for step in steps.lines().filter_map(|step| step.strip_suffix(']')?.rsplit_once("  [line ")) {
        // The step may be in another file.
        let code = step.0.split_once(" = ").map_or(step.0, |both| both.1).trim_start_matches("a part of ");
        let is_here = |&line: &u32| {
            let text = visible_text(line_of(&file, line).unwrap_or_default().trim());
            let [text_start, code_start] = [&*text, code].map(|it| &it[..it.floor_char_boundary(12)]);
            !text.is_empty() && (text.contains(code_start) || code.contains(text_start))
        };
        lines.extend(step.1.parse().ok().filter(is_here));
    }
    lines.sort_unstable();
    lines.dedup();
    let is_long = |line| line == place.line && line_of(&file, line).is_some_and(|text| text.len() > WIDTH);
    let each =
        lines.iter().take(MOST_LINES).map(|&line| shown(&file, line, is_long(line).then_some(place.column)));
    format!("{}:{}\n{}", visible_text(&place.file), place.line, each.collect::<String>())
}

pub fn advice(cause: &Cause) -> &'static str {
    let message = cause.message.to_lowercase();
    let fitting = ADVICE.iter().find(|entry| entry.0.iter().any(|word| message.contains(word)));
    fitting.map_or(USUAL_ADVICE, |entry| entry.1)
}

/// What goes under the message of an error: the user's own line first, then the library's.
pub fn of_error(error: &Error) -> String {
    let Error::Refused(cause) = error else { return String::new() };
    let lines = match &cause.called_from {
        Some(own) => {
            format!("{}  in {}\n{}", at(own), visible_text(&cause.place.to_string()), at(&cause.place))
        }
        None => at(&cause.place),
    };
    format!("{lines}  try: {}\n", advice(cause))
}
