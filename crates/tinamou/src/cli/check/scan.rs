//! `tinamou scan`: what the string functions of a repository are safe in, with no properties given.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use check::scan::{Scan, Scanned};
use check::{Context, Witness};
use clap::Args;
use engine::{Error, Function, Place, SourceFile};
use explain::{JsonWord, visible_text};
use serde_json::json;
use smtlib::Limits;

use super::config::{self, Proved};
use super::output::{Inputs, values};
use super::repository::start_of;
use super::results::{Entry, Format, Kind, Printer, counted};
use super::skipping::reason_to_skip;
use super::{ERROR, excerpt, files, pool};
use crate::cli::{LimitArgs, complain};

const MOST_CAUSES: usize = 10;

const HELP: &str = "\
Examples:
  tinamou scan src                           what each function is proved safe in, and the flaws
  tinamou scan src --write                   also record the proofs, for `tinamou check` to keep them true
  tinamou scan node_modules/some-package     installed packages are read only if they are named

The exit status is 0 without findings, 1 with some, and 2 after an error. Each question gets a fixed amount of work,
so that results are the same on every machine; --timeout gives it time instead.";

#[derive(Args, Debug)]
#[command(after_help = HELP)]
pub struct ScanArgs {
    /// Files and folders of JavaScript, TypeScript, Python and sed
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Add the proved properties to the tinamou.toml in or above the working folder
    #[arg(long)]
    write: bool,
    /// Also read tests, copies, minified and large files, and those with no sign of string handling
    #[arg(long)]
    all: bool,
    /// Run the real code on the input of each finding, and compare
    #[arg(long)]
    replay: bool,
    /// List each function that could not be read, with its place and the cause
    #[arg(long, short)]
    verbose: bool,
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t)]
    output_format: Format,
    /// Short for --output-format json
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    /// Read this many files at a time [default: the number of processors]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitArgs,
}

/// What one file has given, or all of them.
#[derive(Default)]
struct Tally {
    entries: Vec<Entry>,
    functions: usize,
    /// Each file and function, with its contexts.
    proved: Vec<(PathBuf, String, Vec<&'static str>)>,
    /// The place and the name of each function or file, with the cause.
    unread: Vec<(Place, String, Error)>,
}

/// The message without its names and numbers, so that like causes are counted together.
fn cause(error: &Error) -> String {
    let message = match error {
        _ if error.skipped_import().is_some() => "it needs an import that was left out to save time",
        Error::Refused(cause) => &cause.message,
        Error::Stopped(_) => return "a limit on work, time or memory".into(),
        Error::Invalid(message) if message.contains("loading it throws") => "loading the file throws",
        Error::Invalid(message) if message.contains("needs an instance") => "its class needs arguments",
        Error::Invalid(message) if message.contains("there is no function") => "it cannot be reached by name",
        Error::Invalid(message) => {
            message.split_once(" has ").or(message.split_once(": ")).map_or(&**message, |it| it.1)
        }
    };
    let message = message.trim_end_matches(", which is followed only in part");
    message.split('`').step_by(2).collect::<Vec<_>>().join("`…`")
}

fn told<'a>(name: &'a str, function: &Function) -> &'a str {
    match name {
        "default" if function.object.is_none() => "the script",
        "default" => "the default export",
        _ => name,
    }
}

impl ScanArgs {
    pub fn run(self) -> u8 {
        let (mut paths, mut skipped, mut all) = (Vec::new(), BTreeMap::<_, usize>::new(), Tally::default());
        let (mut texts, mut seen) = (HashSet::new(), HashSet::new());
        for root in &self.paths {
            if let Err(error) = root.metadata() {
                complain(visible_text(&format!("{}: {error}", root.display())));
                return ERROR;
            }
            if !root.is_dir() {
                paths.push(files::plain(root));
                continue;
            }
            let found = files::find(root);
            for (path, reason) in found.failures {
                all.unread.push((start_of(&path), "the folder".into(), Error::Invalid(reason)));
            }
            for path in found.code {
                match (!self.all).then(|| reason_to_skip(&path, root, &mut texts)).flatten() {
                    Some(reason) => *skipped.entry(reason).or_default() += 1,
                    None => paths.push(path),
                }
            }
        }
        paths.retain(|path| seen.insert(files::absolute(path)));

        let format = if self.json { Format::Json } else { self.output_format };
        let (mut printer, limits) = (Printer::new(format), self.limits.limits());
        let printed = pool::run(
            &paths,
            self.jobs,
            |path| self.file(path, &limits),
            |tally| {
                all.functions += tally.functions;
                all.proved.extend(tally.proved);
                all.unread.extend(tally.unread);
                tally.entries.into_iter().try_for_each(|entry| printer.add(entry))
            },
        );
        let recorded = if self.write { self.record(&all) } else { Ok(()) };
        let (summary, facts) = self.summary(&all, paths.len(), printer.count(Kind::Violated), &skipped);
        let status = printer.finish(printed, &summary, &facts);
        recorded.map_err(complain).map_or(ERROR, |()| status)
    }

    fn record(&self, all: &Tally) -> Result<(), String> {
        let config = files::configs_above(Path::new("")).into_iter().next().unwrap_or(files::CONFIG.into());
        let proved = all.proved.iter().map(|it| Proved { path: &it.0, name: &it.1, contexts: it.2.clone() });
        let count = config::record(&config, proved.collect())?;
        complain(format_args!("added {} to {}", counted(count, "property", "properties"), config.display()));
        Ok(())
    }

    fn summary(
        &self,
        all: &Tally,
        files: usize,
        findings: usize,
        skipped: &BTreeMap<&str, usize>,
    ) -> (String, serde_json::Value) {
        let mut text = format!(
            "{} in {}: {} proved safe in some context, {}",
            counted(all.functions, "string function", "string functions"),
            counted(files, "file", "files"),
            all.proved.len(),
            counted(findings, "finding", "findings"),
        );
        if !skipped.is_empty() {
            let each = skipped.iter().map(|(reason, count)| format!("{count} {reason}"));
            _ = write!(text, "\nfiles left out without --all: {}", each.collect::<Vec<_>>().join(", "));
        }
        let mut causes = BTreeMap::<String, usize>::new();
        all.unread.iter().for_each(|unread| *causes.entry(cause(&unread.2)).or_default() += 1);
        let mut commonest = Vec::from_iter(&causes);
        commonest.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        _ = write!(text, "\ncould not be read or decided: {}", all.unread.len());
        let (listed, others) =
            commonest.split_at(if self.verbose { causes.len() } else { causes.len().min(MOST_CAUSES) });
        for (cause, count) in listed {
            _ = write!(
                text,
                "\n{count:>7}  {}",
                cause.split('…').map(visible_text).collect::<Vec<_>>().join("…")
            );
        }
        if !others.is_empty() {
            _ = write!(
                text,
                "\n{:>7}  other causes; see --verbose",
                others.iter().map(|it| it.1).sum::<usize>()
            );
        }
        for (place, name, error) in all.unread.iter().filter(|_| self.verbose) {
            let line = format!("{}:{}: {name}: {error}", place.file, place.line);
            _ = write!(text, "\nnot read: {}", visible_text(&line));
        }
        let unread = all.unread.iter().map(|(place, name, error)| {
            json!({ "file": place.file, "line": place.line, "name": name, "reason": error.to_string() })
        });
        let facts = json!({
            "files": files, "functions": all.functions, "proved": all.proved.len(), "findings": findings,
            "skipped": skipped, "causes": causes, "unread": Vec::from_iter(unread),
        });
        (text, facts)
    }

    fn file(&self, path: &Path, limits: &Limits) -> Tally {
        let mut tally = Tally::default();
        let loaded = pool::guarded(|| {
            for Scanned { name, place, result } in check::scan::file(&SourceFile::read(path)?, limits)? {
                match result {
                    Ok((function, scan)) => self.note(&mut tally, path, &name, &function, scan),
                    Err(error) => tally.unread.push((place, name, error)),
                }
            }
            Ok(())
        });
        tally.unread.extend(loaded.err().map(|error| (start_of(path), "the file".into(), error)));
        tally
    }

    fn note(&self, tally: &mut Tally, path: &Path, name: &str, function: &Function, scan: Scan) {
        tally.functions += 1;
        if let Some(first) = scan.safe.first() {
            let contexts: Vec<&str> = scan.safe.iter().map(|context| context.name).collect();
            tally.entries.push(Entry {
                kind: Kind::Holds,
                place: function.place.clone(),
                function: Some(name.into()),
                rule: first.name,
                message: format!("{} is safe in {}", told(name, function), contexts.join(", ")),
                details: scan.assumes.iter().map(|it| format!("assumes that {}", visible_text(it))).collect(),
                excerpt: String::new(),
                json: json!({ "verdict": "holds", "safe_in": contexts, "assumes": scan.assumes }).to_string(),
            });
            tally.proved.push((path.into(), name.into(), contexts));
        }
        for (context, witness) in &scan.findings {
            match self.finding(name, function, context, witness) {
                Ok(mut entry) => {
                    let is_doubtful = scan.has_skipped_imports && !self.replay;
                    entry.details.extend(is_doubtful.then(|| format!("warning: {}", check::UNCONFIRMED)));
                    tally.entries.push(entry)
                }
                Err(error) => tally.unread.push((function.place.clone(), name.into(), error)),
            }
        }
        tally.unread.extend(scan.obstacle.map(|error| (function.place.clone(), name.into(), error)));
    }

    fn finding(
        &self,
        name: &str,
        function: &Function,
        context: &'static Context,
        witness: &Witness,
    ) -> engine::Result<Entry> {
        let (mut details, mut replayed) = (values(witness, ["output"; 2]), false);
        if let Some(replay) = function.replay.as_ref().filter(|_| self.replay) {
            match (replay.run)(&[witness.inputs.iter().map(|input| input.1.to_vec()).collect()]) {
                Ok(outputs) if outputs == [witness.output().map(|word| word.to_vec())] => {
                    details.push(format!("confirmed by {}", replay.program));
                    replayed = true;
                }
                Ok(_) => return Err(Error::Invalid(format!("{} did not confirm a finding", replay.program))),
                Err(reason) => details.push(format!("the replay could not run: {}", visible_text(&reason))),
            }
        }
        #[derive(serde::Serialize)]
        struct Finding<'a> {
            verdict: &'a str,
            inputs: Inputs<'a>,
            output: Option<JsonWord<'a>>,
            replayed: bool,
        }
        let (inputs, output) = (Inputs(&witness.inputs), witness.output().map(|word| JsonWord(word)));
        let finding = Finding { verdict: "violated", inputs, output, replayed };
        Ok(Entry {
            kind: Kind::Violated,
            place: function.place.clone(),
            function: Some(name.into()),
            rule: context.name,
            message: format!("{} protects {} only in part", told(name, function), context.name),
            details,
            excerpt: excerpt::at(&function.place),
            json: serde_json::to_string(&finding).expect("every key is a string"),
        })
    }
}
