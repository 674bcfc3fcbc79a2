//! Finds the contexts that a function is safe in, and those that it protects only in part.
//!
//! Runs on constants come first, since they rule out nearly every function for nearly every context.
//! The solver gets the rest, with one reading of the function for all contexts.

mod signs;

use automata::chars;
use budget::Stop;
use engine::{Error, Function, Machine, Mode, Result};
use smtlib::Limits;
use terms::{Term, Word};

use crate::contexts::{CONTEXTS, Context, Rule};
use crate::search::{Search, TURN};
use crate::{Question, Syntax, Test, Verdict, Witness};
use signs::{SIGNS, Signs};

/// The work for a run on constants, and for a question.
const RUNNING: u64 = TURN / 2;
const SOLVING: u64 = 4 * TURN;

/// A string function returns text for one of these, and not the same for all.
const HARMLESS: [&str; 3] = ["qz", "/qz", "zq.txt"];
/// Each breaks many contexts at once.
const MIXED: [&str; 2] = ["//q/../<'\" \r\n&(</script>'z\\", "q/../<'\" \r\n&(</script>z"];

#[derive(Default)]
pub struct Scan {
    pub safe: Vec<&'static Context>,
    /// What those proofs took for granted.
    pub assumes: Vec<String>,
    /// The contexts that the function is meant to protect, and does not.
    pub findings: Vec<(&'static Context, Witness)>,
    /// Why a context that may be safe was not decided.
    pub obstacle: Option<Error>,
}

struct Scanner<'a> {
    machine: &'a mut Machine,
    function: &'a Function,
    limits: &'a Limits,
    /// The inputs that have been run.
    runs: Vec<(&'static str, Output)>,
}

#[derive(Clone, PartialEq)]
enum Output {
    Text(Term),
    /// The call throws, or returns no string.
    Nothing,
    /// Some text that is known to lack a dangerous letter.
    Filtered,
    Unknown(Error),
}

/// Runs `task` with a new budget. `work` applies only if there is no time limit.
pub fn limited<T>(
    machine: &mut Machine,
    limits: &Limits,
    work: u64,
    task: impl FnOnce(&mut Machine) -> Result<T>,
) -> Result<T> {
    machine.text.budget = limits.budget().into();
    let work = if limits.query_time.is_some() { u64::MAX } else { work };
    let result = machine.text.budget.clone().turn(work, || match task(machine) {
        Err(Error::Stopped(stop)) => Err(stop),
        other => Ok(other),
    })?;
    machine.text.budget = limits.budget().into();
    result.unwrap_or(Err(Stop::TurnOver.into()))
}

/// `None` if it is no function from strings to strings. An error says why that is not known.
pub fn scan(machine: &mut Machine, function: &Function, limits: &Limits) -> Result<Option<Scan>> {
    let mut scanner = Scanner { machine, function, limits, runs: Vec::new() };
    if function.parameters.is_empty() || !scanner.is_string_function()? {
        return Ok(None);
    }
    let mut scan = Scan::default();
    for (context, signs) in CONTEXTS.iter().zip(SIGNS) {
        debug_assert_eq!(context.name, signs.context);
        // After one refusal or limit, the other contexts would mostly meet the same.
        let is_stuck = matches!(scan.obstacle, Some(Error::Refused(_) | Error::Stopped(_)));
        if !is_stuck && !scanner.is_ruled_out(context, signs)? {
            match scanner.ask(context.rule, &[]) {
                Ok((Verdict::Holds, assumes)) => {
                    scan.safe.push(context);
                    scan.assumes.extend(assumes);
                    continue;
                }
                Ok((Verdict::Violated(_), _)) => {}
                Ok((Verdict::Unknown(reason), _)) => scan.obstacle = Some(Error::Invalid(reason)),
                Err(error) => scan.obstacle = Some(error),
            }
        }
        scan.findings.extend(scanner.flaw(context, signs)?.map(|witness| (context, witness)));
    }
    scan.assumes = crate::without_repeats(scan.assumes);
    Ok(Some(scan))
}

impl Scanner<'_> {
    fn test(&self, regex: &str) -> Result<Test> {
        Syntax::JavaScript.test(regex, self.function.unit)
    }

    fn is_found(&mut self, regex: &str, word: Term) -> Result<bool> {
        let test = self.test(regex)?;
        Ok(self.machine.text.is_found(word, &test.pattern)? == Term::TRUE)
    }

    fn breaks(&mut self, rule: Rule, word: Term) -> Result<bool> {
        Ok(match rule {
            Rule::Never(regex) => self.is_found(regex, word)?,
            Rule::Always(regex) => !self.is_found(regex, word)?,
        })
    }

    /// The first parameter gets the input, and the others are empty.
    fn run(&mut self, input: &'static str) -> Output {
        if let Some((_, output)) = self.runs.iter().find(|run| run.0 == input) {
            return output.clone();
        }
        let (function, earlier) = (self.function, self.machine.text.approximations.len());
        let output = limited(self.machine, self.limits, RUNNING, |machine| {
            let mut args = vec![machine.text.word(&[]); function.parameters.len()];
            args[0] = machine.text.word(&chars(input));
            let applied = machine.apply(function, &args, Term::TRUE, Mode::Below(1))?;
            let refused = applied.refused.first().map(|refusal| refusal.1);
            if refused.is_none() && [applied.returns, applied.is_string].contains(&Term::FALSE) {
                return Ok(Output::Nothing);
            }
            if applied.returns == Term::TRUE && machine.text.as_word(applied.output).is_some() {
                return Ok(Output::Text(applied.output));
            }
            let letters = machine.text.letters(applied.output);
            if refused.is_none() && chars("<\"'/\n").into_iter().any(|letter| !letters.contains(letter)) {
                return Ok(Output::Filtered);
            }
            let approximated = machine.text.approximations.iter().skip(earlier).find_map(|entry| entry.place);
            Err(match refused.or(approximated) {
                Some(cause) => Error::Refused(Box::new(machine.cause(cause).clone())),
                None => Error::Invalid("its result depends on more than its arguments".into()),
            })
        });
        self.machine.text.approximations.truncate(earlier);
        let output = output.unwrap_or_else(Output::Unknown);
        self.runs.push((input, output.clone()));
        output
    }

    fn is_string_function(&mut self) -> Result<bool> {
        let mut outputs = Vec::new();
        for input in HARMLESS {
            match self.run(input) {
                Output::Unknown(error) => return Err(error),
                Output::Filtered => return Ok(true),
                output => outputs.push(output),
            }
            if outputs.iter().any(|output| *output != outputs[0]) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_ruled_out(&mut self, context: &Context, signs: &Signs) -> Result<bool> {
        for input in HARMLESS[..2].iter().chain(&MIXED).chain(signs.threats) {
            if let Output::Text(output) = self.run(input)
                && self.breaks(context.rule, output)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn ask(&mut self, rule: Rule, assumptions: &[(String, Test)]) -> Result<(Verdict, Vec<String>)> {
        let (function, property) = (self.function, rule.property(self.function.unit)?);
        let question = Question { function, property, assumptions, replays: false };
        limited(self.machine, self.limits, SOLVING, |machine| {
            let mut search = Search::new(&question, machine);
            Ok((search.run()?.0, search.assumes))
        })
    }

    fn treats(&mut self, pairs: &[(&'static str, &str)]) -> Result<bool> {
        for &(input, expected) in pairs {
            let output = match self.run(input) {
                Output::Text(output) => output,
                Output::Nothing => self.machine.text.word(&[]),
                Output::Filtered | Output::Unknown(_) => return Ok(false),
            };
            if !self.is_found(expected, output)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_named_for(&mut self, context: &Context, signs: &Signs) -> Result<bool> {
        let name = self.function.name.rsplit('.').next().unwrap_or_default();
        let word = self.machine.text.word(&chars(name));
        if !name.is_ascii() || name.to_lowercase().contains("unescape") || !self.is_found(signs.name, word)? {
            return Ok(false);
        }
        // One that adds its own quotes, say, is made for another place.
        if let Output::Text(output) = self.run(HARMLESS[0])
            && self.breaks(context.rule, output)?
        {
            return Ok(false);
        }
        for threat in signs.threats {
            match self.run(threat) {
                Output::Nothing => return Ok(true),
                Output::Text(output) if !self.breaks(context.rule, output)? => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    /// An input that gets past the function's own defence of the context.
    fn flaw(&mut self, context: &Context, signs: &Signs) -> Result<Option<Witness>> {
        let mut goals = Vec::new();
        for defence in signs.defences {
            if self.treats(defence.treats)? {
                goals.push(defence.goal.unwrap_or(context.rule));
            }
        }
        goals.extend(self.is_named_for(context, signs)?.then_some(context.rule));
        goals.dedup();
        for goal in goals {
            let regexes = [signs.carrier].into_iter().chain(std::iter::repeat("^$"));
            let assumptions = (self.function.parameters.iter().zip(regexes))
                .map(|(name, regex)| Ok((name.clone(), self.test(regex)?)))
                .collect::<Result<Vec<_>>>()?;
            if let Ok((Verdict::Violated(witness), _)) = self.ask(goal, &assumptions)
                && let Some(output) = witness.output().map(|output: &Word| self.machine.text.word(output))
                && self.breaks(context.rule, output)?
            {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }
}
