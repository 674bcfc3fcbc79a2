//! `tinamou check`: properties of JavaScript functions and sed scripts.

mod output;
mod replay;
mod target;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use budget::Budget;
use clap::{ArgGroup, Args};
use source::{Error, Property, Question, Verdict, javascript};

use super::{LimitArgs, after_failed_write, complain};
use output::Outcome;
use target::Target;

const HOLDS: u8 = 0;
const VIOLATED: u8 = 1;
const ERROR: u8 = 2;
const UNKNOWN: u8 = 3;

const DEFAULT_TIME: Duration = Duration::from_secs(60);

const HELP: &str =
    "A REGEX is in JavaScript's syntax, may start with flags such as (?i), and is searched for: \
anchor it with ^ and $.
The exit status is 0 if the properties hold, 1 if one is violated, 2 after an error, and 3 if the answer is \
unknown. Without --timeout a property gets 60 seconds.";

#[derive(Args, Debug)]
#[command(after_help = HELP, group = ArgGroup::new("property").required(true).multiple(true))]
pub struct CheckArgs {
    /// A JavaScript or TypeScript function, or a sed script. FILE:default is the default export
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
    /// Read sed scripts with extended regular expressions
    #[arg(short = 'E', long = "regexp-extended", short_alias = 'r', alias = "extended")]
    extended: bool,
    /// Confirm a witness by running the code with node or sed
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
    #[command(flatten)]
    limits: LimitArgs,
}

fn assumption(text: &str) -> Result<(String, String), &'static str> {
    let (name, regex) =
        text.split_once('=').ok_or("expected a parameter's name, `=` and a regular expression")?;
    Ok((name.into(), regex.into()))
}

impl CheckArgs {
    pub fn run(self) -> u8 {
        let result = std::thread::scope(|scope| {
            match std::thread::Builder::new()
                .stack_size(javascript::STACK_SIZE)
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
        let open = |text: &String| Target::open(text, self.extended, &self.budget());
        let target = open(&self.target)?;
        let others: Vec<Target> =
            self.same_as.iter().chain(&self.undoes).map(open).collect::<Result<_, _>>()?;
        let page = self.html.as_ref().and_then(|page| page.canonicalize().ok());
        if page.is_some()
            && others.iter().chain([&target]).any(|target| target.path.canonicalize().ok() == page)
        {
            return Err(Error::Invalid("the page would overwrite the checked code".into()));
        }

        let test = |text: &String| javascript::test(text, target.encoding());
        let assume = |(name, regex): &(String, String)| Ok((name.clone(), test(regex)?));
        let assumptions: Vec<_> = self.assume.iter().map(assume).collect::<Result<_, Error>>()?;
        let mut properties = Vec::new();
        for regex in &self.never {
            properties.push((Property::Never(test(regex)?), None));
        }
        for regex in &self.always {
            properties.push((Property::Always(test(regex)?), None));
        }
        for (index, other) in others.iter().enumerate() {
            let relation = if index < self.same_as.len() { Property::SameAs } else { Property::Undoes };
            properties.push((relation(other.function()), Some(other)));
        }
        properties.extend(self.idempotent.then_some((Property::Idempotent, None)));
        if self.emit_smt2 && properties.len() > 1 {
            return Err(Error::Invalid("--emit-smt2 takes one property".into()));
        }

        let mut outcomes = Vec::new();
        for (property, other) in properties {
            let question = Question { function: target.function(), property, assumptions: &assumptions };
            if self.emit_smt2 {
                return Ok((question.smt2(&self.budget())?, HOLDS));
            }
            let mut outcome = Outcome::new(&question, question.check(&self.budget())?);
            outcome.report.warnings.iter().for_each(|warning| complain(format_args!("warning: {warning}")));
            if self.replay {
                outcome.replay(&target, other);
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
        for failure in page.chain(outcomes.iter().filter_map(|outcome| outcome.failed_replay.clone())) {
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
