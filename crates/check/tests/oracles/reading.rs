//! A function as the engine reads it, to be compared with what the real one returned.

use automata::Char;
use budget::Budget;
use engine::{Applied, Function, Machine, Mode, Request, SourceFile};
use solver::Outcome;
use terms::{Term, Value};
use tinamou_check::{FrontEnd, Options};

use crate::support::{compare_transducers, value_at};

/// The work for one reading, and for one question to the solver.
const READING: u64 = 1 << 23;
const SOLVING: u64 = 1 << 19;

/// `None` if the call threw.
pub type Real = Option<Vec<Char>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Exact,
    /// The real result is one of several that the reading allows.
    Covered,
    /// The call is refused, or a limit was reached.
    Open,
    Differs,
}

pub struct Reading {
    machine: Machine,
    function: Function,
    inputs: Vec<Term>,
    /// The precise reading and the rough one, of all calls.
    general: Vec<Applied>,
}

impl Reading {
    pub fn new(file: SourceFile, name: Option<&str>, is_extended: bool) -> engine::Result<Self> {
        let front_end = FrontEnd::of(&file);
        let mut machine = Machine::new(front_end.unit, Budget::unlimited().into());
        let module = front_end.load(&mut machine, file, &Options { is_extended })?;
        let request = Request { name: name.map(String::from), ..Request::default() };
        let function = module.function(&mut machine, &request)?;
        let inputs = machine.inputs_of(&function);
        let mut this = Self { machine, function, inputs: inputs.clone(), general: Vec::new() };
        for is_rough in [false, true] {
            this.machine.text.is_rough = is_rough;
            let applied = this.apply(&inputs, Mode::Above);
            this.general.extend(applied);
        }
        this.machine.text.is_rough = false;
        Ok(this)
    }

    fn apply(&mut self, args: &[Term], mode: Mode) -> Option<Applied> {
        let budget = self.machine.text.budget.clone();
        let applied =
            budget.turn(READING, || match self.machine.apply(&self.function, args, Term::TRUE, mode) {
                Err(engine::Error::Stopped(stop)) => Err(stop),
                other => Ok(other.ok()),
            });
        applied.ok().flatten().flatten()
    }

    /// Whether an assumption of the reading has these words.
    pub fn assumes(&self, words: &str) -> bool {
        self.function.assumes.iter().chain(&self.machine.assumed).any(|sentence| sentence.contains(words))
    }

    /// Compares a first call, as it is run to confirm a witness.
    pub fn on_constants(&mut self, words: &[Vec<Char>], real: &Real) -> Agreement {
        let constants =
            Vec::from_iter(words[..self.inputs.len()].iter().map(|word| self.machine.text.word(word)));
        let Some(applied) = self.apply(&constants, Mode::Below(1)) else { return Agreement::Open };
        let ours = match self.machine.text.as_word(applied.output) {
            Some(output) if applied.returns == Term::TRUE => Some(output.to_vec()),
            _ if applied.throws == Term::TRUE => None,
            _ => return Agreement::Open,
        };
        if ours == *real { Agreement::Exact } else { Agreement::Differs }
    }

    /// Compares any call with the terms that a proof rests on.
    pub fn on_terms(&mut self, words: &[Vec<Char>], real: &Real) -> Agreement {
        let all =
            Vec::from_iter(self.general.clone().iter().map(|applied| self.allows(applied, words, real)));
        if all.contains(&Agreement::Differs) {
            Agreement::Differs
        } else {
            *all.first().unwrap_or(&Agreement::Open)
        }
    }

    fn allows(&mut self, applied: &Applied, words: &[Vec<Char>], real: &Real) -> Agreement {
        let terms = &mut self.machine.text.terms;
        let refused = terms.or(&Vec::from_iter(applied.refused.iter().map(|refusal| refusal.0)));
        let agrees = match real {
            Some(output) => {
                let output = terms.word(output);
                let is_same = terms.eq(applied.output, output);
                terms.and(&[applied.returns, is_same])
            }
            None => applied.throws,
        };
        match (self.is_possible(agrees, words), self.is_possible(refused, words)) {
            (Some(false), Some(false)) => Agreement::Differs,
            (Some(true), _) if self.has_only_inputs(agrees) => Agreement::Exact,
            (Some(true), _) => Agreement::Covered,
            _ => Agreement::Open,
        }
    }

    fn has_only_inputs(&mut self, term: Term) -> bool {
        self.machine.text.variables_in(term).iter().all(|variable| self.inputs.contains(variable))
    }

    fn is_possible(&mut self, formula: Term, words: &[Vec<Char>]) -> Option<bool> {
        if self.has_only_inputs(formula) {
            return Some(
                value_at(&self.machine.text.terms, formula, &self.inputs, words) == Value::Bool(true),
            );
        }
        let mut query = self.machine.with_domains(formula).ok()?;
        let Machine { solver, text, .. } = &mut self.machine;
        for (&input, word) in self.inputs.iter().zip(words) {
            let word = text.word(word);
            query.push(text.terms.eq(input, word));
        }
        match text.budget.turn(SOLVING, || Ok(solver.check(&mut text.terms, &query, &text.budget))) {
            Ok(Some(Outcome::Sat(_))) => Some(true),
            Ok(Some(Outcome::Unsat)) => Some(false),
            _ => None,
        }
    }

    pub fn compare_transducers(&mut self, inputs: &[Vec<Vec<Char>>], context: &str) -> usize {
        let Some(output) = self.general.first().map(|applied| applied.output) else { return 0 };
        if !self.has_only_inputs(output) {
            return 0;
        }
        compare_transducers(&self.machine.text.terms, output, &self.inputs, inputs, context)
    }
}
