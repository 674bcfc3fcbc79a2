//! `tinamou.toml`: properties of code that the user cannot edit. A key is a flag.

use std::path::Path;

use engine::{Place, SourceFile};
use toml::de::{DeTable, DeValue};

use super::declaration::{Declaration, Fault};
use super::files::{plain, relative};
use super::properties::Properties;
use super::target::{Choice, split};

pub fn declarations(path: &Path) -> Vec<Result<Declaration, Fault>> {
    let file = match SourceFile::read(path) {
        Ok(file) => file,
        Err(error) => {
            return vec![Err((
                Place { file: path.display().to_string(), line: 1, column: 1 },
                error.to_string(),
            ))];
        }
    };
    let fault =
        |offset: usize, message: &str| Err((file.place(offset.min(file.text.len())), message.to_owned()));
    let document = match DeTable::parse(&file.text) {
        Ok(document) => document.into_inner(),
        Err(error) => return vec![fault(error.span().map_or(0, |span| span.start), error.message())],
    };
    let mut found = Vec::new();
    for (key, value) in &document {
        let (DeValue::Array(entries), "check") = (value.get_ref(), &**key.get_ref()) else {
            found.push(fault(key.span().start, "expected only tables that are headed [[check]]"));
            continue;
        };
        for entry in entries.iter() {
            let place = file.place(entry.span().start);
            let declared = declaration(entry.get_ref(), place.clone(), path.parent().unwrap_or(path));
            found.push(declared.map_err(|message| {
                let key = key_in(&message, entry.get_ref());
                (key.map_or(place, |offset| file.place(offset)), message)
            }));
        }
    }
    found
}

/// Where the key is whose flag the message names first.
fn key_in(message: &str, entry: &DeValue) -> Option<usize> {
    let named = message.split_once("'--")?.1.split(['\'', ' ', '=']).next()?;
    entry.as_table()?.keys().find(|key| key.get_ref() == named).map(|key| key.span().start)
}

fn declaration(entry: &DeValue, place: Place, folder: &Path) -> Result<Declaration, String> {
    let DeValue::Table(table) = entry else { return Err("expected a table".into()) };
    let (mut function, mut flags) = (None, Vec::new());
    for (key, value) in table {
        match (&**key.get_ref(), value.get_ref()) {
            ("function", DeValue::String(text)) => function = Some(text),
            (key, DeValue::Array(values)) => {
                for value in values.iter() {
                    flags.extend(flag(key, value.get_ref())?);
                }
            }
            (key, value) => flags.extend(flag(key, value)?),
        }
    }
    let function = function.ok_or("expected function = \"FILE:FUNCTION\"")?;
    let (path, name) = split(&folder.join(&**function).display().to_string());
    let properties = Properties::declared(flags, folder)?;
    Ok(Declaration { place, path: plain(&path), choice: Choice::Named(name), properties })
}

fn flag(key: &str, value: &DeValue) -> Result<Option<String>, String> {
    Ok(match value {
        DeValue::Boolean(is_set) => is_set.then(|| format!("--{key}")),
        DeValue::String(text) => Some(format!("--{key}={text}")),
        DeValue::Integer(number) => Some(format!("--{key}={number}")),
        DeValue::Float(number) => Some(format!("--{key}={number}")),
        _ => return Err(format!("`{key}` takes a string, a number, true, or a list of strings")),
    })
}

/// A function, and the contexts that it is safe in.
pub struct Proved<'a> {
    pub path: &'a Path,
    pub name: &'a str,
    pub contexts: Vec<&'static str>,
}

/// Appends what the file lacks, and leaves the user's text as it is. Gives the number of new properties.
pub fn record(config: &Path, proved: Vec<Proved>) -> Result<usize, String> {
    let failed = |error: std::io::Error| format!("{}: {error}", config.display());
    let (mut text, mut known) = (String::new(), Vec::new());
    if config.exists() {
        text = std::fs::read_to_string(config).map_err(failed)?;
        known = (declarations(config).into_iter().collect::<Result<_, _>>())
            .map_err(|(place, message)| format!("{place}: {message}"))?;
    }
    // JSON's strings are TOML's too, but for this letter.
    let quoted = |text: &str| serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f");
    let (folder, mut count) = (config.parent().unwrap_or(config), 0);
    for Proved { path, name, mut contexts } in proved {
        let (path, choice) = (relative(path, folder), Choice::Named(Some(name.into())));
        for same in known.iter().filter(|it| it.choice == choice && relative(&it.path, folder) == path) {
            contexts.retain(|context| !same.properties.has_context(context));
        }
        if contexts.is_empty() {
            continue;
        }
        count += contexts.len();
        while !text.is_empty() && !text.ends_with("\n\n") {
            text.push('\n');
        }
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
        let function = quoted(&format!("{}:{name}", parts.join("/")));
        let contexts: Vec<String> = contexts.into_iter().map(quoted).collect();
        text += &format!("[[check]]\nfunction = {function}\nsafe-in = [{}]\n", contexts.join(", "));
    }
    if count > 0 {
        DeTable::parse(&text).map_err(|error| format!("{}: {}", config.display(), error.message()))?;
        // A failure half-way must not lose the old text.
        let draft = config.with_extension("toml.new");
        std::fs::write(&draft, text).and_then(|()| std::fs::rename(&draft, config)).map_err(failed)?;
    }
    Ok(count)
}
