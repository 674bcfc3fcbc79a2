//! `tinamou check PATH…`: every property that is declared there.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::Path;

use engine::{Error, Place, SourceFile};
use serde_json::json;

use super::declaration::{Declaration, Fault};
use super::properties::Properties;
use super::results::{Entry, Format, Kind, Printer, counted};
use super::target::{Choice, Target, split};
use super::{comments, config, files, pool};

pub type Job = Result<Declaration, Fault>;

pub fn start_of(path: &Path) -> Place {
    Place { file: path.display().to_string(), line: 1, column: 1 }
}

fn in_comments(path: &Path) -> Vec<Job> {
    match SourceFile::read(path) {
        Ok(file) if comments::may_declare(&file.text) => comments::declarations(path, &file),
        Ok(_) => Vec::new(),
        // Text in another encoding is of no concern unless it declares something.
        Err(_)
            if std::fs::read(path)
                .is_ok_and(|bytes| !comments::may_declare(&String::from_utf8_lossy(&bytes))) =>
        {
            Vec::new()
        }
        Err(error) => vec![Err((start_of(path), error.to_string()))],
    }
}

/// The declarations in and about the `paths`, each once.
pub fn declared(paths: &[String], flags: &Properties) -> Vec<Job> {
    let mut jobs = Vec::new();
    for path in paths.iter().map(Path::new) {
        let mut found = files::Found::default();
        if path.is_dir() {
            found = files::find(path);
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            found.configs.push(files::plain(path));
        } else {
            found.code.push(files::plain(path));
        }
        jobs.extend(found.failures.into_iter().map(|(path, reason)| Err((start_of(&path), reason))));
        jobs.extend(found.code.iter().flat_map(|path| in_comments(path)));
        jobs.extend(found.configs.iter().flat_map(|path| config::declarations(path)));
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| files::absolute(path));
        let above = files::configs_above(path).into_iter().flat_map(|config| config::declarations(&config));
        let is_inside = |declared: &Declaration| {
            files::absolute(&declared.path).starts_with(files::absolute(path))
                || real(&declared.path).starts_with(real(path))
        };
        jobs.extend(above.filter(|job| job.as_ref().map_or(true, is_inside)));
    }
    let mut seen = HashSet::new();
    jobs.retain(|job| {
        let place = job.as_ref().map_or_else(|fault| &fault.0, |declared| &declared.place);
        seen.insert((files::absolute(place.file.as_ref()), place.line, place.column))
    });
    jobs.iter_mut().flatten().for_each(|declared| declared.properties.inherit(flags));
    jobs
}

/// The properties of the command line, for each of the `targets`.
pub fn given(targets: &[String], properties: &Properties) -> Vec<Job> {
    let each = targets.iter().map(|text| split(text)).map(|(path, name)| Declaration {
        place: start_of(&path),
        path,
        choice: Choice::Named(name),
        properties: properties.clone(),
    });
    each.map(Ok).collect()
}

fn check(job: &Job) -> Vec<Entry> {
    let Declaration { place, path, choice, properties } = match job {
        Ok(declared) => declared,
        Err((place, message)) => return vec![Entry::failure(place, &Error::Invalid(message.clone()))],
    };
    let checked = pool::guarded(|| {
        let outcomes = properties.check(&Target::new(path.clone(), choice.clone())?)?;
        Ok(outcomes.iter().map(Entry::of).collect())
    });
    checked.unwrap_or_else(|error| {
        let mut entry = Entry::failure(place, &error);
        entry.function = choice.name().cloned();
        if entry.place != *place && *place != start_of(path) {
            entry.details.push(format!("declared at {}:{}", explain::visible_text(&place.file), place.line));
        }
        vec![entry]
    })
}

pub fn run(jobs: &[Job], format: Format, workers: Option<NonZeroUsize>) -> u8 {
    let mut printer = Printer::new(format);
    let printed = pool::run(jobs, workers, check, |entries| {
        entries.into_iter().try_for_each(|entry| printer.add(entry))
    });
    let [holds, violated, unknown, errors] =
        [Kind::Holds, Kind::Violated, Kind::Unknown, Kind::Error].map(|kind| printer.count(kind));
    let summary = format!(
        "{}: {holds} proved, {violated} violated, {unknown} unknown, {errors} not checked",
        counted(holds + violated + unknown + errors, "property", "properties")
    );
    let facts = json!({ "holds": holds, "violated": violated, "unknown": unknown, "error": errors });
    printer.finish(printed, &summary, &facts)
}
