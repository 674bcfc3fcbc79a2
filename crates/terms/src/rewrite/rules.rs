//! Chooses the rules for one application, and evaluates it if its arguments are constants.

use automata::Regex;
use budget::{Result, Stop};

use super::pieces::End;
use super::{Rules, Step};
use crate::{Evaluator, Model, Op, Sort, Term, Value};

impl Rules<'_> {
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Option<Step>> {
        Ok(match op {
            Op::Not => Some(Step::Done(self.terms.not(args[0]))),
            Op::And | Op::Or => Some(Step::Done(self.junction(op, args))),
            Op::Ite => self.ite(args[0], args[1], args[2]).map(Step::Again),
            Op::Add => Some(Step::Done(self.sum(args))),
            Op::Mul => self.product(args)?.map(Step::Done),
            Op::Le => Some(self.at_most(args[0], args[1])),
            Op::Eq if self.terms.sort(args[0]) == Sort::Int => Some(self.equal_numbers(args[0], args[1])),
            Op::Concat => Some(Step::Done(self.concat(args)?)),
            Op::Len => self.length(args[0]),
            _ if op.sort() == Some(Sort::Regex) && args.iter().all(|&arg| self.terms.is_ground(arg)) => None,
            _ if op.sort() == Some(Sort::Regex) => self.open_regex(op, args).map(Step::Again),
            _ => match self.evaluate(op, args)? {
                Some(constant) => Some(Step::Done(constant)),
                None => self.simplify(op, args)?.map(Step::Again),
            },
        })
    }

    fn simplify(&mut self, op: Op, args: &[Term]) -> Result<Option<Term>> {
        let size = |&arg: &Term| {
            self.terms.args(arg).len() + self.terms.as_word(arg).map_or(0, |word| word.len() / 8)
        };
        self.budget.spend(args.iter().map(size).sum())?;
        if let Some(simpler) = self.lift_ite(op, args) {
            return Ok(Some(simpler));
        }
        let simpler = match (op, args) {
            (Op::Eq, &[left, right]) => self.equal(left, right),
            (Op::Div | Op::Mod, &[dividend, divisor]) => self.division(op, dividend, divisor),
            (Op::Abs, &[number]) => self.absolute(number),
            (Op::LexLe, &[left, right]) => self.lexicographic(left, right),
            (Op::PrefixOf, &[part, whole]) => self.affix(End::Front, part, whole),
            (Op::SuffixOf, &[part, whole]) => self.affix(End::Back, part, whole),
            (Op::Contains, &[whole, part]) => self.contains(whole, part),
            (Op::IndexOf, &[whole, part, from]) => self.index_of(whole, part, from),
            (Op::Substr, &[whole, start, count]) => self.substring(whole, start, count),
            (Op::Replace(kind), &[subject, pattern, by]) => self.replace(kind, subject, pattern, by)?,
            (Op::ToInt | Op::ToCode, &[string]) => self.conversion(op, string),
            (Op::FromInt | Op::FromCode, &[number]) => self.is_negative(number).then(|| self.empty()),
            (Op::Reverse, &[string]) => self.reverse(string),
            (Op::InRe, &[string, regex]) => self.membership(string, regex),
            _ => None,
        };
        if simpler.is_some() {
            return Ok(simpler);
        }
        match self.window_test(op, args)? {
            None if self.is_thorough => self.thoroughly(op, args),
            simpler => Ok(simpler),
        }
    }

    /// Pays for a step of a proof. If the budget has ended, the proof is to be dropped, which is always safe.
    pub fn affords(&self, work: usize) -> bool {
        self.budget.spend(work).is_ok()
    }

    /// Of a constant regular expression.
    pub fn language(&mut self, regex: Term) -> Result<Regex> {
        debug_assert!(self.is_constant(regex));
        Evaluator::new(self.terms, &Model::default(), self.regexes, self.budget).regex(regex)
    }

    /// The value of an application to constants. `None` for other arguments, and where it has no one value.
    pub fn evaluate(&mut self, op: Op, args: &[Term]) -> Result<Option<Term>> {
        if !args.iter().all(|&arg| self.is_constant(arg)) {
            return Ok(None);
        }
        if matches!(op, Op::Div | Op::Mod) && self.terms.as_int(args[1]).is_some_and(|by| by.is_zero()) {
            return Ok(None);
        }
        let term = self.terms.app(op, args);
        let value = Evaluator::new(self.terms, &Model::default(), self.regexes, self.budget).value(term);
        Ok(match value {
            Ok(Value::Bool(value)) => Some(self.terms.bool(value)),
            Ok(Value::Int(value)) => Some(self.terms.int(value)),
            Ok(Value::Word(value)) => Some(self.terms.word(&value)),
            Ok(Value::Long(_)) | Err(Stop::TooLarge(_)) => None,
            Err(stop) => return Err(stop),
        })
    }

    /// Whether a normal term is a literal, or a regular expression that has one meaning.
    pub fn is_constant(&self, term: Term) -> bool {
        match self.terms.op(term) {
            Op::Bool(_) | Op::Int(_) | Op::Word(_) => true,
            _ => self.terms.sort(term) == Sort::Regex && self.terms.is_ground(term),
        }
    }

    /// The arguments of `term`, if its operator is `op`.
    pub fn applied<const N: usize>(&self, op: Op, term: Term) -> Option<[Term; N]> {
        if self.terms.op(term) == op { self.terms.args(term).try_into().ok() } else { None }
    }

    pub fn small(&self, term: Term) -> Option<i64> {
        self.terms.as_int(term)?.try_into().ok()
    }

    pub fn empty(&mut self) -> Term {
        self.terms.word(&[])
    }

    pub fn is_empty(&self, term: Term) -> bool {
        self.terms.as_word(term).is_some_and(|word| word.is_empty())
    }

    /// The formula `string = ""`.
    pub fn emptiness(&mut self, string: Term) -> Term {
        let empty = self.empty();
        self.terms.eq(string, empty)
    }
}
