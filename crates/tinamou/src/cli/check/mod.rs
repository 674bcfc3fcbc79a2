//! `tinamou check`: properties of functions in JavaScript, TypeScript and Python, and of sed scripts.

mod output;
mod target;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use budget::Budget;
use check::{Options, Property, Question, Verdict};
use clap::{ArgGroup, Args};
use engine::{Error, Machine, Request};

use super::{LimitArgs, after_failed_write, complain};
use output::Outcome;
use target::Target;

const HOLDS: u8 = 0;
const VIOLATED: u8 = 1;
const ERROR: u8 = 2;
const UNKNOWN: u8 = 3;

const DEFAULT_TIME: Duration = Duration::from_secs(60);

const HELP: &str =
    "A REGEX is in JavaScript's syntax, or in Python's for a Python file, may start with flags such as (?i), and is searched for: \
anchor it with ^ and $.
The exit status is 0 if the properties hold, 1 if one is violated, 2 after an error, and 3 if the answer is \
unknown. Without --timeout a property gets 60 seconds.";

#[derive(Args, Debug)]
#[command(after_help = HELP, group = ArgGroup::new("property").required(true).multiple(true))]
pub struct CheckArgs {
    /// A function in JavaScript, TypeScript or Python, or a sed script. FILE:default is the default export
    #[arg(value_name = "FILE[:FUNCTION]")]
    target: String,
    /// No output contains a match
    #[arg(long, value_name = "REGEX", group = "property", allow_hyphen_values = true)]
    never: Vec<String>,
    /// Every output contains a match
    #[arg(long, value_name = "REGEX", group = "property", allow_hyphen_values = true)]
    always: Vec<String>,
    /// The two functions agree on every input
    #[arg(long, value_name = "FILE[:FUNCTION]", group = "property")]
    same_as: Vec<String>,
    /// Applied to an output of this function, the checked one gives the input back
    #[arg(long, value_name = "FILE[:FUNCTION]", group = "property")]
    undoes: Vec<String>,
    /// A second application changes nothing
    #[arg(long, group = "property")]
    idempotent: bool,
    /// Consider only the inputs in which this parameter contains a match
    #[arg(long, value_name = "NAME=REGEX", value_parser = assumption)]
    assume: Vec<(String, String)>,
    /// Give this parameter a constant of the checked language, such as true, 3 or '"text"'
    #[arg(long = "arg", value_name = "NAME=VALUE", value_parser = assumption)]
    args: Vec<(String, String)>,
    /// Take the function for a test: the properties speak of the inputs that it accepts
    #[arg(long)]
    accepted: bool,
    /// Read sed scripts with extended regular expressions
    #[arg(short = 'E', long = "regexp-extended", short_alias = 'r', alias = "extended")]
    extended: bool,
    /// Run the real code, on the witness or on samples, and compare
    #[arg(long)]
    replay: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a self-contained web page to this file
    #[arg(long, value_name = "PAGE")]
    html: Option<PathBuf>,
    /// Print the query in SMT-LIB and do not solve it: unsat means that the property holds
    #[arg(long, conflicts_with_all = ["json", "html", "replay"])]
    emit_smt2: bool,
    /// Print the intermediate code of the file
    #[arg(long, hide = true, group = "property")]
    emit_code: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

fn assumption(text: &str) -> Result<(String, String), &'static str> {
    let (name, regex) = text.split_once('=').ok_or("expected a parameter's name, `=` and a value")?;
    Ok((name.into(), regex.into()))
}

impl CheckArgs {
    pub fn run(self) -> u8 {
        let result = std::thread::scope(|scope| {
            match std::thread::Builder::new()
                .stack_size(engine::STACK_SIZE)
                .spawn_scoped(scope, || self.check())
            {
                Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                // Under a limit on address space, the usual stack does for all but extreme nesting.
                Err(_) => self.check(),
            }
        });
        let (text, status) = result.unwrap_or_else(|error| {
            let status = if let Error::Stopped(_) = error { UNKNOWN } else { ERROR };
            complain(explain::visible_text(&error.to_string()));
            (if self.json { output::failure(&error) } else { Vec::new() }, status)
        });
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&text).and_then(|()| stdout.flush()) {
            Err(error) if after_failed_write(&error) != 0 => ERROR,
            _ => status,
        }
    }

    fn budget(&self) -> Budget {
        self.limits.limits_or(DEFAULT_TIME).budget()
    }

    /// What to print, and the exit status.
    fn check(&self) -> Result<(Vec<u8>, u8), Error> {
        let target = Target::read(&self.target)?;
        let others: Vec<Target> = self
            .same_as
            .iter()
            .chain(&self.undoes)
            .map(|text| Target::read(text))
            .collect::<Result<_, _>>()?;
        let page = self.html.as_ref().and_then(|page| page.canonicalize().ok());
        if page.is_some()
            && others.iter().chain([&target]).any(|target| target.path.canonicalize().ok() == page)
        {
            return Err(Error::Invalid("the page would overwrite the checked code".into()));
        }

        let unit = others.iter().fold(target.front_end.unit, |unit, other| unit.max(other.front_end.unit));
        let (machine, modules) = (&mut Machine::new(unit, self.budget().into()), &mut Vec::new());
        let options = Options { is_extended: self.extended };
        if self.emit_code {
            return Ok((target.module(machine, modules, &options)?.code().to_string().into(), HOLDS));
        }
        let request = Request {
            name: None,
            fixed: self.args.clone(),
            accepted: self.accepted,
            is_compared: !self.same_as.is_empty(),
        };
        let function = target.function(machine, modules, &options, &request)?;
        let mut functions = Vec::new();
        for other in &others {
            // The other function need not have the parameters that are fixed.
            let plain = Request { fixed: Vec::new(), ..request.clone() };
            functions.push(
                other
                    .function(machine, modules, &options, &request)
                    .or_else(|_| other.function(machine, modules, &options, &plain))?,
            );
        }

        let syntax = target.front_end.syntax;
        let patterns =
            self.never.iter().chain(&self.always).chain(self.assume.iter().map(|assumption| &assumption.1));
        function.warnings.borrow_mut().extend(patterns.flat_map(|text| syntax.doubts(text)));
        let test = |text: &String| syntax.test(text, function.unit);
        let assume = |(name, regex): &(String, String)| Ok((name.clone(), test(regex)?));
        let assumptions: Vec<_> = self.assume.iter().map(assume).collect::<Result<_, Error>>()?;
        let mut properties = Vec::new();
        for regex in &self.never {
            properties.push(Property::Never(test(regex)?));
        }
        for regex in &self.always {
            properties.push(Property::Always(test(regex)?));
        }
        for (index, other) in functions.iter().enumerate() {
            properties.push(if index < self.same_as.len() {
                Property::SameAs(other)
            } else {
                Property::Undoes(other)
            });
        }
        properties.extend(self.idempotent.then_some(Property::Idempotent));
        if self.emit_smt2 && properties.len() > 1 {
            return Err(Error::Invalid("--emit-smt2 takes one property".into()));
        }

        let (mut outcomes, mut warned) = (Vec::new(), Vec::new());
        for property in properties {
            let question =
                Question { function: &function, property, assumptions: &assumptions, replays: self.replay };
            if self.emit_smt2 {
                return Ok((question.smt2(machine, self.budget())?, HOLDS));
            }
            let outcome = Outcome::new(&question, question.check(machine, self.budget())?);
            for warning in outcome
                .report
                .warnings
                .iter()
                .filter(|warning| !warned.contains(*warning))
                .cloned()
                .collect::<Vec<_>>()
            {
                complain(format_args!("warning: {}", explain::visible_text(&warning)));
                warned.push(warning);
            }
            outcomes.push(outcome);
        }
        Ok(self.report(&outcomes))
    }

    /// With several properties, the first violated one decides, or else the first unknown one.
    fn report(&self, outcomes: &[Outcome]) -> (Vec<u8>, u8) {
        let rank = |outcome: &&Outcome| match outcome.report.verdict {
            Verdict::Violated(_) => (0, VIOLATED),
            Verdict::Unknown(_) => (1, UNKNOWN),
            Verdict::Holds => (2, HOLDS),
        };
        let decisive = outcomes.iter().min_by_key(rank).expect("a property is required");
        let mut status = rank(&decisive).1;
        let page = self.html.iter().filter_map(|page| {
            let error = std::fs::write(page, decisive.report.explanation.html()).err()?;
            Some(format!("cannot write {}: {error}", page.display()))
        });
        for failure in page {
            complain(failure);
            status = ERROR;
        }
        let text = if self.json {
            decisive.json()
        } else {
            outcomes.iter().map(Outcome::text).collect::<String>().into()
        };
        (text, status)
    }
}
