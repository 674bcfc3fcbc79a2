//! `tinamou check` and `tinamou scan`: properties of functions in JavaScript, TypeScript and Python, and of
//! sed scripts.

mod comments;
mod config;
mod declaration;
mod excerpt;
mod files;
mod output;
mod pool;
mod properties;
mod repository;
mod results;
mod scan;
mod skipping;
mod target;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use engine::{Error, Machine};
use explain::visible_text;

use super::{after_failed_write, complain};
use output::Outcome;
use properties::Properties;
use results::{Format, Kind, without_commands};
pub use scan::ScanArgs;
use target::Target;

const HOLDS: u8 = 0;
const VIOLATED: u8 = 1;
const ERROR: u8 = 2;
const UNKNOWN: u8 = 3;

const HELP: &str = r"Examples:
  tinamou check escape.js:escapeHtml --safe-in html-text
  tinamou check paths.py:clean --never '\.\./'
  tinamou check escape.ts:unescape --undoes escape.ts:escape
  tinamou check .       the properties in tinamou.toml and in comments, as in // tinamou: --safe-in html-text

A REGEX is in JavaScript's syntax, or in Python's for a Python file, may start with flags such as (?i), and is
searched for: anchor it with ^ and $.
The exit status is 0 if the properties hold, 1 if one is violated, 2 after an error, and 3 if the answer is
unknown. Without --timeout a property gets 60 seconds.";

const HOW_TO_STATE: &str = "give one, as in `tinamou check FILE:FUNCTION --safe-in html-text` or `--never REGEX`; \
declare it in a comment above the function, as in `// tinamou: --safe-in html-text`; or let `tinamou scan` find some";

#[derive(Args, Debug)]
#[command(after_help = HELP)]
pub struct CheckArgs {
    /// With properties: FILE:FUNCTION in JavaScript, TypeScript or Python, where FILE:default is the default
    /// export, or a sed script. Without: files and folders, whose declared properties are checked
    #[arg(value_name = "FILE[:FUNCTION] | PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    targets: Vec<String>,
    /// Print a result for each property, with its file and line
    #[arg(long, value_name = "FORMAT", value_enum, conflicts_with_all = ["json", "html", "emit_smt2"])]
    output_format: Option<Format>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a self-contained web page to this file
    #[arg(long, value_name = "PAGE")]
    html: Option<PathBuf>,
    /// Print the query in SMT-LIB and do not solve it: unsat means that the property holds
    #[arg(long, conflicts_with_all = ["json", "html", "replay", "certify"])]
    emit_smt2: bool,
    /// Print the intermediate code of the file
    #[arg(long, hide = true)]
    emit_code: bool,
    /// Check this many functions at a time [default: the number of processors]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    properties: Properties,
}

impl CheckArgs {
    pub fn run(self) -> u8 {
        let is_one = self.targets.len() == 1 && !Path::new(&self.targets[0]).is_dir();
        let has_question = !self.properties.is_empty() || self.emit_code;
        let result = match self.output_format {
            None | Some(Format::Text) if is_one && has_question => pool::with_deep_stack(|| self.check()),
            _ => match pool::with_deep_stack(|| self.jobs()) {
                Ok(jobs) => {
                    let format =
                        if self.json { Format::Json } else { self.output_format.unwrap_or_default() };
                    return repository::run(&jobs, format, self.jobs);
                }
                Err(message) => Err(Error::Invalid(message)),
            },
        };
        let (text, status) = result.unwrap_or_else(|error| {
            let message = format!("{}\n{}", visible_text(&error.to_string()), excerpt::of_error(&error));
            complain(without_commands(message.trim_end()));
            (if self.json { output::failure(&error) } else { Vec::new() }, Kind::of_error(&error).status())
        });
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&text).and_then(|()| stdout.flush()) {
            Err(error) if after_failed_write(&error) != 0 => ERROR,
            _ => status,
        }
    }

    /// What a run over many functions has to check.
    fn jobs(&self) -> Result<Vec<repository::Job>, String> {
        let is_declared = self.properties.is_empty();
        let is_function = |text: &String| target::split(text).1.is_some();
        if is_declared && (self.targets.iter().any(is_function) || self.properties.has_qualifiers()) {
            return Err(format!("a property is required: {HOW_TO_STATE}"));
        }
        if self.html.is_some() || self.emit_smt2 || self.emit_code {
            return Err("--html and --emit-smt2 take one function, and a property on the command line".into());
        }
        if !is_declared {
            return match self.targets.iter().find(|text| Path::new(text).is_dir()) {
                Some(folder) => Err(format!(
                    "{folder} is a folder, and a property needs FILE:FUNCTION; leave the property out to check \
                     those that are declared there"
                )),
                None => Ok(repository::given(&self.targets, &self.properties)),
            };
        }
        let jobs = repository::declared(&self.targets, &self.properties);
        if jobs.is_empty() {
            return Err(format!("no property is declared in {}: {HOW_TO_STATE}", self.targets.join(", ")));
        }
        Ok(jobs)
    }

    /// Checks one function. Gives what to print, and the exit status.
    fn check(&self) -> Result<(Vec<u8>, u8), Error> {
        let (target, properties) = (Target::read(&self.targets[0])?, &self.properties);
        if let Some(page) = self.html.as_ref().and_then(|page| page.canonicalize().ok()) {
            let is_page = |target: &Target| target.path.canonicalize().is_ok_and(|path| path == page);
            if is_page(&target) || properties.others()?.iter().any(is_page) {
                return Err(Error::Invalid("the page would overwrite the checked code".into()));
            }
        }
        if self.emit_code {
            let machine = &mut Machine::new(target.front_end.unit, properties.limits().budget().into());
            let module = target.module(machine, &mut Vec::new(), &properties.options())?;
            return Ok((module.code().to_string().into(), HOLDS));
        }
        if self.emit_smt2 {
            return Ok((properties.smt2(&target)?, HOLDS));
        }
        let (outcomes, mut warned) = (properties.check(&target)?, Vec::new());
        for warning in outcomes.iter().flat_map(|outcome| &outcome.report.warnings) {
            if !warned.contains(&warning) {
                complain(format_args!("warning: {}", visible_text(warning)));
                warned.push(warning);
            }
        }
        Ok(self.report(&outcomes))
    }

    /// With several properties, the first violated one decides, or else the first unknown one, or else the
    /// first that lacks its certificate.
    fn report(&self, outcomes: &[Outcome]) -> (Vec<u8>, u8) {
        let rank = |it: &&Outcome| (Kind::of(&it.report.verdict), it.certified == Some(Ok(())));
        let decisive = outcomes.iter().min_by_key(rank).expect("a property is required");
        let mut status = rank(&decisive).0.status();
        if let Some(page) = &self.html
            && let Err(error) = std::fs::write(page, decisive.report.explanation.html())
        {
            complain(format_args!("cannot write {}: {error}", page.display()));
            status = ERROR;
        }
        let text = if self.json {
            decisive.json()
        } else {
            without_commands(&outcomes.iter().map(Outcome::text).collect::<String>()).into()
        };
        (text, status)
    }
}
