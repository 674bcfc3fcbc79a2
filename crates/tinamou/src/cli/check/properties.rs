//! The flags that state properties, on the command line or in a declaration, and deciding them.

use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use check::{CONTEXTS, Context, Options, Property, Question, Verdict};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, FromArgMatches};
use engine::{Error, Imports, Machine, Request, Result};
use smtlib::Limits;

use super::output::Outcome;
use super::target::{Modules, Target};
use crate::cli::LimitArgs;

const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// The work for loading files with all their imports: about a second.
const LOADING_ALL: u64 = 8 << 20;

type Answer<'a, T> = dyn Fn(&Question, Option<&'static Context>, &mut Machine) -> Result<T> + 'a;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Properties")]
pub struct Properties {
    /// No output can break out of this place
    #[arg(long, value_name = "CONTEXT", value_delimiter = ',', value_parser = contexts())]
    safe_in: Vec<&'static Context>,
    /// No output contains a match
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    never: Vec<String>,
    /// Every output contains a match
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    always: Vec<String>,
    /// The two functions agree on every input
    #[arg(long, value_name = "FILE[:FUNCTION]")]
    same_as: Vec<String>,
    /// Applied to an output of this function, the checked one gives the input back
    #[arg(long, value_name = "FILE[:FUNCTION]")]
    undoes: Vec<String>,
    /// A second application changes nothing
    #[arg(long)]
    idempotent: bool,
    /// Consider only the inputs in which this parameter contains a match
    #[arg(long, value_name = "NAME=REGEX", value_parser = assumption, help_heading = "How they are checked")]
    assume: Vec<(String, String)>,
    /// Give this parameter a constant of the checked language, such as true, 3 or '"text"'
    #[arg(long = "arg", value_name = "NAME=VALUE", value_parser = assumption, help_heading = "How they are checked")]
    args: Vec<(String, String)>,
    /// Take the function for a test: the properties speak of the inputs that it accepts
    #[arg(long, help_heading = "How they are checked")]
    accepted: bool,
    /// Read sed scripts with extended regular expressions
    #[arg(short = 'E', long = "regexp-extended", short_alias = 'r', alias = "extended")]
    #[arg(help_heading = "How they are checked")]
    extended: bool,
    /// Run the real code, on the witness or on samples, and compare
    #[arg(long, help_heading = "How they are checked")]
    pub replay: bool,
    /// Make a certificate for each proof, and verify it
    #[arg(long, help_heading = "How they are checked")]
    certify: bool,
    #[command(flatten, next_help_heading = "How they are checked")]
    limits: LimitArgs,
    /// In a declaration: those of the command line.
    #[arg(skip)]
    outer_limits: Option<Limits>,
}

fn contexts() -> impl TypedValueParser<Value = &'static Context> {
    let names = CONTEXTS.iter().map(|context| PossibleValue::new(context.name).help(context.place));
    PossibleValuesParser::new(names).try_map(|name| Context::named(&name))
}

fn assumption(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, regex) = text.split_once('=').ok_or("expected a parameter's name, `=` and a value")?;
    Ok((name.into(), regex.into()))
}

impl Properties {
    /// The flags of a declaration, whose paths start from `folder`.
    pub fn declared(flags: Vec<String>, folder: &Path) -> std::result::Result<Self, String> {
        let command = clap::Command::new("tinamou").no_binary_name(true).disable_help_flag(true);
        let parsed = Self::augment_args(command).try_get_matches_from(flags);
        let mut properties =
            parsed.and_then(|matches| Self::from_arg_matches(&matches)).map_err(|error| {
                let text = error.to_string();
                let lines = text.lines().take_while(|line| !line.starts_with("Usage:")).map(str::trim);
                let lines = lines.filter(|line| !line.is_empty() && !line.starts_with("For more"));
                lines.collect::<Vec<_>>().join("; ").trim_start_matches("error: ").to_owned()
            })?;
        if properties.is_empty() {
            return Err("the declaration has no property".into());
        }
        // To check a stranger's repository must be safe.
        if properties.replay {
            return Err("--replay runs the code, so only the command line can ask for it".into());
        }
        for other in properties.same_as.iter_mut().chain(&mut properties.undoes) {
            *other = folder.join(&*other).display().to_string();
        }
        Ok(properties)
    }

    fn count(&self) -> usize {
        let lists = [&self.never, &self.always, &self.same_as, &self.undoes];
        self.safe_in.len() + lists.map(Vec::len).iter().sum::<usize>() + usize::from(self.idempotent)
    }

    pub fn is_empty(&self) -> bool {
        self.count() == 0
    }

    /// Whether a flag is given that says something about one function.
    pub fn has_qualifiers(&self) -> bool {
        !self.assume.is_empty() || !self.args.is_empty() || self.accepted
    }

    pub fn has_context(&self, name: &str) -> bool {
        !self.has_qualifiers() && self.safe_in.iter().any(|context| context.name == name)
    }

    /// Takes over the flags of the command line that apply to every declaration.
    pub fn inherit(&mut self, outer: &Self) {
        self.extended |= outer.extended;
        self.replay |= outer.replay;
        self.certify |= outer.certify;
        self.outer_limits = Some(outer.limits());
    }

    pub fn limits(&self) -> Limits {
        let Some(outer) = &self.outer_limits else { return self.limits.limits_or(DEFAULT_TIME) };
        let own = self.limits.limits_or(outer.query_time.unwrap_or_default());
        Limits { memory: own.memory.or(outer.memory), ..own }
    }

    pub fn options(&self) -> Options {
        Options { is_extended: self.extended }
    }

    /// The functions that the properties name.
    pub fn others(&self) -> Result<Vec<Target>> {
        self.same_as.iter().chain(&self.undoes).map(|text| Target::read(text)).collect()
    }

    /// Loads the functions, and gives `answer` the question of each property. If loading every import
    /// takes long, it starts again with none, and adds each one that a refusal names.
    fn ask<T>(&self, target: &Target, answer: &Answer<T>) -> Result<Vec<T>> {
        let (others, budget) = (self.others()?, Rc::new(self.limits().budget()));
        let unit = others.iter().fold(target.front_end.unit, |unit, other| unit.max(other.front_end.unit));
        let mut imports = Imports::All;
        loop {
            let (machine, modules) = (&mut Machine::new(unit, budget.clone()), &mut Vec::new());
            machine.imports = imports.clone();
            let work = if imports == Imports::All { LOADING_ALL } else { u64::MAX };
            let loaded = budget.turn(work, || {
                let mut all = [target].into_iter().chain(&others);
                match all.try_for_each(|own| own.module(machine, modules, &self.options()).map(drop)) {
                    Err(Error::Stopped(stop)) => Err(stop),
                    result => Ok(result),
                }
            })?;
            match loaded.map(|loaded| {
                loaded.and_then(|()| self.ask_loaded(machine, modules, target, &others, answer))
            }) {
                None => imports = Imports::NONE,
                Some(Err(error)) if imports.learn(&error) => {}
                Some(result) => return result,
            }
        }
    }

    fn ask_loaded<T>(
        &self,
        machine: &mut Machine,
        modules: &mut Modules,
        target: &Target,
        others: &[Target],
        answer: &Answer<T>,
    ) -> Result<Vec<T>> {
        let options = self.options();
        let request = Request {
            name: None,
            fixed: self.args.clone(),
            accepted: self.accepted,
            is_compared: !self.same_as.is_empty(),
            is_name_whole: self.outer_limits.is_some(),
        };
        let function = target.function(machine, modules, &options, &request)?;
        let mut functions = Vec::new();
        for other in others {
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
        let assumptions: Vec<_> = self.assume.iter().map(assume).collect::<Result<_>>()?;
        let mut properties = Vec::new();
        for &context in &self.safe_in {
            properties.push((context.rule.property(function.unit)?, Some(context)));
        }
        for regex in &self.never {
            properties.push((Property::Never(test(regex)?), None));
        }
        for regex in &self.always {
            properties.push((Property::Always(test(regex)?), None));
        }
        let (same, undone) = functions.split_at(self.same_as.len());
        properties.extend(same.iter().map(|other| (Property::SameAs(other), None)));
        properties.extend(undone.iter().map(|other| (Property::Undoes(other), None)));
        properties.extend(self.idempotent.then_some((Property::Idempotent, None)));

        let each = properties.into_iter().map(|(property, context)| {
            let question =
                Question { function: &function, property, assumptions: &assumptions, replays: self.replay };
            answer(&question, context, machine)
        });
        each.collect()
    }

    pub fn check(&self, target: &Target) -> Result<Vec<Outcome>> {
        self.ask(target, &|question, context, machine| {
            let report = question.check(machine, self.limits().budget())?;
            let certified = self.certify.then(|| match report.verdict {
                Verdict::Holds => question.certify(machine, &self.limits()),
                _ => Err("only a proof has a certificate".into()),
            });
            Ok(Outcome::new(question, context, report, certified))
        })
    }

    pub fn smt2(&self, target: &Target) -> Result<Vec<u8>> {
        if self.count() > 1 {
            return Err(Error::Invalid("--emit-smt2 takes one property".into()));
        }
        let scripts =
            self.ask(target, &|question, _, machine| question.smt2(machine, self.limits().budget()))?;
        Ok(scripts.concat())
    }
}
