//! The evaluator: the definition of every operator, and the judge of every model.
//!
//! It shares no code with the transducers. This file walks the terms, with a stack of its own, and
//! computes each shared term once; the files beside it define the operators.

mod backtrack;
mod edits;
mod functions;
mod languages;
mod long;
pub(crate) mod replace;
mod search;
#[cfg(test)]
pub(crate) mod tests;
mod transform;

use automata::{Regex, Regexes};
use budget::{Budget, Result};

use crate::{Int, MAX_WORD, Model, Op, Rope, Sort, Term, TermMap, TermSet, Terms, Value, Word};

pub use backtrack::{Found, find_matches};
pub use edits::Edit;
pub use transform::transform_edits;

/// What a term of any sort stands for.
#[derive(Clone)]
enum Meaning {
    Value(Value),
    Language(Regex),
}

/// An application whose operands are being evaluated.
struct Frame {
    term: Term,
    /// The operands still to evaluate are `Evaluator::waiting[waiting..]`, the next one last.
    waiting: usize,
    /// The operands evaluated so far are `Evaluator::results[results..]`.
    results: usize,
}

/// Values of terms that are kept from one evaluator to the next, while their variables keep theirs.
#[derive(Default)]
pub struct Memo(TermMap<Meaning>);

impl Memo {
    pub fn forget(&mut self, terms: &[Term]) {
        for term in terms {
            self.0.remove(term);
        }
    }
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    regexes: &'a mut Regexes,
    budget: &'a Budget,
    known: TermMap<Meaning>,
    /// Terms whose arguments have been spliced into their parent's. Each is spliced once at most,
    /// so a term that is shared many times is not unfolded into a tree.
    spliced: TermSet,
    frames: Vec<Frame>,
    waiting: Vec<Term>,
    results: Vec<Meaning>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model, regexes: &'a mut Regexes, budget: &'a Budget) -> Self {
        Self {
            terms,
            model,
            regexes,
            budget,
            known: TermMap::default(),
            spliced: TermSet::default(),
            frames: Vec::new(),
            waiting: Vec::new(),
            results: Vec::new(),
        }
    }

    /// The value of a Boolean, integer or string term. It is [`Value::Long`] only if it cannot be written out.
    pub fn value(&mut self, term: Term) -> Result<Value> {
        self.meaning(term)?.value().clone().written_out_within(MAX_WORD, self.budget)
    }

    /// As [`Evaluator::value`], reading from `memo` and adding to it.
    pub fn value_with(&mut self, memo: &mut Memo, term: Term) -> Result<Value> {
        std::mem::swap(&mut self.known, &mut memo.0);
        let value = self.value(term);
        std::mem::swap(&mut self.known, &mut memo.0);
        value
    }

    /// The value of a Boolean term.
    pub fn holds(&mut self, term: Term) -> Result<bool> {
        Ok(self.meaning(term)?.bool())
    }

    /// The language of a term of sort `Regex`.
    pub fn regex(&mut self, term: Term) -> Result<Regex> {
        Ok(self.meaning(term)?.language())
    }

    pub fn regexes(&mut self) -> &mut Regexes {
        self.regexes
    }

    fn written_out(&mut self, term: Term) -> Result<Meaning> {
        self.meaning(term)?.written_out(self.budget)
    }

    fn meaning(&mut self, root: Term) -> Result<Meaning> {
        // An earlier call may have been stopped half-way.
        self.frames.clear();
        self.waiting.clear();
        self.results.clear();
        self.enter(root)?;
        while let Some(&Frame { term, waiting, results }) = self.frames.last() {
            let op = self.terms.op(term);
            match (op, &self.results[results..]) {
                (Op::And, [.., last]) if !last.bool() => self.waiting.truncate(waiting),
                (Op::Or, [.., last]) if last.bool() => self.waiting.truncate(waiting),
                (Op::Ite, [test]) => {
                    self.waiting.truncate(waiting);
                    self.waiting.push(self.terms.args(term)[if test.bool() { 1 } else { 2 }]);
                }
                _ => {}
            }
            if self.waiting.len() > waiting
                && let Some(next) = self.waiting.pop()
            {
                if self.splices(op, next) {
                    self.waiting.extend(self.terms.args(next).iter().rev());
                } else {
                    self.enter(next)?;
                }
                continue;
            }
            let args = &self.results[results..];
            let meaning = match self.terms.as_transform(term) {
                Some(function) => {
                    let args: Vec<_> =
                        args.iter().map(|arg| arg.written_out(self.budget)).collect::<Result<_>>()?;
                    let words: Vec<_> = args.iter().map(|arg| &**arg.word()).collect();
                    Meaning::Value(Value::Word(transform::apply(function, &words, self.budget)?))
                }
                None => apply(op, args, self.regexes, self.budget)?,
            };
            self.known.insert(term, meaning.clone());
            self.frames.pop();
            self.results.truncate(results);
            self.results.push(meaning);
        }
        Ok(self.results.swap_remove(0))
    }

    /// Whether the arguments of `operand` should stand in its place, which keeps a long chain linear.
    fn splices(&mut self, parent: Op, operand: Term) -> bool {
        matches!(parent, Op::Concat | Op::ReConcat | Op::ReUnion | Op::ReInter)
            && self.terms.op(operand) == parent
            && !self.known.contains_key(&operand)
            && self.spliced.insert(operand)
    }

    /// Pushes the meaning of `term` if it is at hand, and else a frame that will compute it.
    fn enter(&mut self, term: Term) -> Result<()> {
        self.budget.spend(1)?;
        if let Some(meaning) = self.leaf(term).or_else(|| self.known.get(&term).cloned()) {
            self.results.push(meaning);
            return Ok(());
        }
        self.frames.push(Frame { term, waiting: self.waiting.len(), results: self.results.len() });
        if self.terms.is_var(term) {
            self.waiting.extend(self.model.definition(term));
        } else {
            self.waiting.extend(self.terms.args(term).iter().rev());
        }
        Ok(())
    }

    fn leaf(&self, term: Term) -> Option<Meaning> {
        Some(Meaning::Value(match self.terms.op(term) {
            Op::Bool(value) => Value::Bool(value),
            Op::Int(_) => Value::Int(self.terms.as_int(term)?.clone()),
            Op::Word(_) => Value::Word(self.terms.as_word(term)?.clone()),
            Op::Var(_, sort) => match (self.model.get(term), sort) {
                (Some(value), _) => value.clone(),
                _ if self.model.definition(term).is_some() => return None,
                (None, Sort::Bool) => Value::Bool(false),
                (None, Sort::Int) => Value::Int(Int::ZERO),
                (None, Sort::String) => Value::Word(Word::default()),
                (None, Sort::Regex) => return Some(Meaning::Language(Regex::NONE)),
                (None, Sort::Other(_)) => unreachable!("other theories have their own evaluator"),
            },
            _ => return None,
        }))
    }
}

fn apply(op: Op, args: &[Meaning], regexes: &mut Regexes, budget: &Budget) -> Result<Meaning> {
    match (op, args) {
        // A defined variable has its definition as its operand, and `Ite` its test and one branch.
        (Op::Var(..) | Op::Ite, [.., last]) => Ok(last.clone()),
        _ if args.iter().any(|arg| matches!(arg, Meaning::Value(Value::Long(_)))) => {
            long::apply(op, args, regexes, budget)
        }
        _ => apply_to_words(op, args, regexes, budget),
    }
}

fn apply_to_words(op: Op, args: &[Meaning], regexes: &mut Regexes, budget: &Budget) -> Result<Meaning> {
    match op {
        _ if op.sort() == Some(Sort::Regex) => languages::apply(op, args, regexes).map(Meaning::Language),
        _ => functions::apply(op, args, regexes, budget).map(Meaning::Value),
    }
}

/// Terms are well sorted, so each of these is asked only of a meaning of its sort.
impl Meaning {
    fn value(&self) -> &Value {
        let Self::Value(value) = self else { unreachable!("a language is not a value") };
        value
    }

    fn language(&self) -> Regex {
        let Self::Language(regex) = self else { unreachable!("a value is not a language") };
        *regex
    }

    fn bool(&self) -> bool {
        let Self::Value(Value::Bool(value)) = self else { unreachable!("not a Boolean") };
        *value
    }

    fn int(&self) -> &Int {
        let Self::Value(Value::Int(value)) = self else { unreachable!("not an integer") };
        value
    }

    fn rope(&self) -> Rope {
        self.value().to_rope()
    }

    fn written_out(&self, budget: &Budget) -> Result<Self> {
        match self {
            Self::Value(Value::Long(rope)) => Ok(Self::Value(Value::Word(rope.written_out(budget)?))),
            _ => Ok(self.clone()),
        }
    }

    fn word(&self) -> &Word {
        let Self::Value(Value::Word(value)) = self else { unreachable!("not a word") };
        value
    }
}
