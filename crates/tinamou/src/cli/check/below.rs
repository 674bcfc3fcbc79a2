//! The code below a declaration, and what it defines.

const KEYWORDS: [&str; 14] = [
    "export",
    "default",
    "const",
    "let",
    "var",
    "async",
    "function",
    "def",
    "declare",
    "static",
    "public",
    "private",
    "protected",
    "readonly",
];

/// The first line of code after a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Below {
    pub line: u32,
    /// The letters before the code: blanks and comments.
    skipped: usize,
    code: String,
    /// The name that it defines.
    pub name: Option<String>,
    pub is_top_level: bool,
    /// The class that it is a member of.
    pub class: Option<String>,
}

impl Below {
    /// `start` is the index of the line after the declaration, which may be inside a `/*` comment.
    pub fn new(lines: &[&str], start: usize, is_python: bool, mut is_in_block: bool) -> Self {
        let mut codes =
            (start..lines.len()).map(|at| (at, after_comments(lines[at], is_python, &mut is_in_block)));
        let (at, code) = codes.find(|own| !own.1.is_empty()).unwrap_or((start - 1, ""));
        Self {
            line: at as u32 + 1,
            skipped: lines[at].chars().count() - code.chars().count(),
            code: code.into(),
            name: defined_name(code),
            is_top_level: indentation(lines[at]) == 0,
            class: class_around(lines, at),
        }
    }

    pub fn is_decorated(&self) -> bool {
        self.code.starts_with('@')
    }

    /// Whether the function that starts at this column is the whole of what the line defines, and no argument,
    /// member or alternative.
    pub fn defines(&self, column: u32) -> bool {
        let Some(length) = (column as usize - 1).checked_sub(self.skipped) else { return false };
        let head = String::from_iter(self.code.chars().take(length));
        let (mut depth, mut quote) = (0, None);
        for letter in head.chars() {
            match (quote, letter) {
                (Some(open), _) => quote = quote.filter(|_| letter != open),
                (None, '"' | '\'') => quote = Some(letter),
                (None, '(' | '[' | '{') => depth += 1,
                (None, ')' | ']' | '}') => depth -= 1,
                (None, ',' | ';' | '?' | '|' | '&' | '`' | '/') if depth == 0 => return false,
                _ => {}
            }
        }
        depth == 0 && quote.is_none() && !head.trim_end().ends_with("=>")
    }
}

fn after_comments<'a>(line: &'a str, is_python: bool, is_in_block: &mut bool) -> &'a str {
    let mut rest = line;
    loop {
        if *is_in_block {
            let Some((_, after)) = rest.split_once("*/") else { return "" };
            (rest, *is_in_block) = (after, false);
        }
        rest = rest.trim_start();
        match rest.strip_prefix("/*") {
            Some(comment) if !is_python => (rest, *is_in_block) = (comment, true),
            _ if rest.starts_with(if is_python { "#" } else { "//" }) => return "",
            _ => return rest,
        }
    }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_$.".contains(letter)
}

fn class_around(lines: &[&str], at: usize) -> Option<String> {
    let is_outer = |line: &&&str| !line.trim().is_empty() && indentation(line) < indentation(lines[at]);
    let mut words = lines[..at].iter().rfind(is_outer)?.split(|letter| !is_in_name(letter));
    words.find(|&word| word == "class")?;
    words.next().map(String::from)
}

fn defined_name(code: &str) -> Option<String> {
    let (mut rest, mut keywords) = (code, Vec::new());
    loop {
        let (word, after) = rest.split_at(rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()));
        rest = after.trim_start();
        if KEYWORDS.contains(&word) {
            keywords.push(word);
            continue;
        }
        if keywords.contains(&"default") || (word == "module.exports" && !rest.starts_with('[')) {
            return Some("default".into());
        }
        let is_defined = !word.is_empty() && (!keywords.is_empty() || rest.starts_with(['=', ':']));
        return is_defined.then(|| word.trim_start_matches("module.").trim_start_matches("exports.").into());
    }
}
