//! The evaluator: the definition of every operator, and the judge of every model.
//!
//! It shares no code with the transducers. This file walks the terms, with a stack of its own, and
//! computes each shared term once; the files beside it define the operators.

mod backtrack;
mod edits;
mod functions;
mod languages;
mod long;
mod machine;
mod plain;
mod replace;
mod search;
#[cfg(test)]
pub(crate) mod tests;
mod transform;
mod vast;

use automata::{Regex, Regexes};
use budget::{Budget, Result};

use crate::matching::Rule;
use crate::{
    Alphabet, Int, MAX_WORD, Model, Note, Op, Rope, Sort, Term, TermMap, TermSet, Terms, Value, Word,
};

pub use backtrack::{Found, find_matches};
pub use edits::Edit;
pub use transform::transform_edits;

/// What a term of any sort stands for.
#[derive(Clone)]
enum Meaning {
    Value(Value),
    Language(Regex),
    /// A language as it is written, for the plain matcher.
    Expression(plain::Id),
    Vast(vast::Vast),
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
    /// Set if the plain matcher is used.
    expressions: Option<plain::Expressions>,
    /// The languages of the first few expressions, for what the plain matcher leaves.
    translated: Vec<Regex>,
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
            expressions: None,
            translated: Vec::new(),
        }
    }

    /// Matches regular expressions by their definitions: slower on many words, but independent of
    /// the search. Not for use with a [`Memo`].
    pub fn with_plain_matcher(self) -> Self {
        Self { expressions: Some(plain::Expressions::default()), ..self }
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
        let meaning = self.meaning(term)?;
        Ok(self.translate(meaning)?.language())
    }

    pub fn regexes(&mut self) -> &mut Regexes {
        self.regexes
    }

    fn written_out(&mut self, term: Term) -> Result<Meaning> {
        let meaning = self.meaning(term)?;
        self.translate(meaning)?.written_out(self.budget)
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
            let meaning = self.apply(term, results)?;
            self.known.insert(term, meaning.clone());
            self.frames.pop();
            self.results.truncate(results);
            self.results.push(meaning);
        }
        match self.results.swap_remove(0) {
            Meaning::Vast(_) => Err(functions::NUMBER_TOO_LARGE),
            meaning => Ok(meaning),
        }
    }

    /// The meaning of `term`, whose operands have theirs in the results from `first` on.
    fn apply(&mut self, term: Term, first: usize) -> Result<Meaning> {
        let (op, args) = (self.terms.op(term), &self.results[first..]);
        if let Some(function) = self.terms.as_transform(term) {
            let args: Vec<_> = args.iter().map(|arg| arg.written_out(self.budget)).collect::<Result<_>>()?;
            let words: Vec<_> = args.iter().map(|arg| &**arg.word()).collect();
            return Ok(Meaning::Value(Value::Word(transform::apply(function, &words, self.budget)?)));
        }
        match (op, args) {
            // A defined variable has its definition as its operand, and `Ite` its test and one branch.
            (Op::Var(..) | Op::Ite | Op::ReNote(Note::Capture(_) | Note::Lazy), [.., last]) => {
                return Ok(last.clone());
            }
            _ if args.iter().any(|arg| matches!(arg, Meaning::Vast(_))) => return vast::apply(op, args),
            (Op::ToInt, [text])
                if let Some(vast) = vast::numeral(text.value(), self.regexes, self.budget)? =>
            {
                return Ok(Meaning::Vast(vast));
            }
            (Op::Div | Op::Mod, [dividend, divisor]) if divisor.int().is_zero() => {
                let [quotient, remainder] = self.model.divided_by_zero(dividend.int());
                return Ok(Meaning::Value(Value::Int(if op == Op::Div { quotient } else { remainder })));
            }
            _ => {}
        }
        if let Some(expressions) = &mut self.expressions {
            if let Some(meaning) = apply_plainly(op, args, expressions, self.budget)? {
                return Ok(meaning);
            }
            for index in first..self.results.len() {
                if let Meaning::Expression(id) = self.results[index] {
                    self.results[index] = self.translate(Meaning::Expression(id))?;
                }
            }
        }
        let (args, alphabet) = (&self.results[first..], self.terms.alphabet());
        if args.iter().any(|arg| matches!(arg, Meaning::Value(Value::Long(_)))) {
            long::apply(op, args, alphabet, self.regexes, self.budget)
        } else {
            apply_to_words(op, args, alphabet, self.regexes, self.budget)
        }
    }

    /// An expression as a language of the store; any other meaning as it is.
    fn translate(&mut self, meaning: Meaning) -> Result<Meaning> {
        let (&Meaning::Expression(id), Some(expressions)) = (&meaning, &self.expressions) else {
            return Ok(meaning);
        };
        for expression in expressions.0.iter().take(id + 1).skip(self.translated.len()) {
            let operands =
                expression.operands.iter().map(|&operand| Meaning::Language(self.translated[operand]));
            let words = expression.words.iter().map(|word| Meaning::Value(Value::Word(word.clone())));
            let args: Vec<Meaning> = operands.chain(words).collect();
            self.budget.spend(1 + args.len())?;
            self.translated.push(languages::apply(
                expression.op,
                &args,
                self.terms.alphabet(),
                self.regexes,
            )?);
        }
        Ok(Meaning::Language(self.translated[id]))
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

/// `None` if the operator involves no language, or the plain matcher leaves it.
fn apply_plainly(
    op: Op,
    args: &[Meaning],
    expressions: &mut plain::Expressions,
    budget: &Budget,
) -> Result<Option<Meaning>> {
    Ok(match (op, args) {
        (Op::InRe, [Meaning::Value(Value::Word(word)), Meaning::Expression(id)]) => {
            expressions.is_member(*id, word, budget)?.map(|is_member| Meaning::Value(Value::Bool(is_member)))
        }
        (Op::Replace(kind), [Meaning::Value(Value::Word(word)), Meaning::Expression(id), by]) => {
            let Some(matches) = expressions.matches(Rule::of(kind), *id, word, budget)? else {
                return Ok(None);
            };
            Some(Meaning::Value(replace::splice(word, &matches, by.value(), budget)?))
        }
        (Op::ReNote(_), _) => None,
        _ if op.sort() == Some(Sort::Regex) => {
            let (mut operands, mut words) = (Vec::new(), Vec::new());
            for arg in args {
                match arg {
                    Meaning::Expression(id) => operands.push(*id),
                    Meaning::Value(Value::Word(word)) => words.push(word.clone()),
                    Meaning::Value(_) | Meaning::Language(_) | Meaning::Vast(_) => return Ok(None),
                }
            }
            Some(Meaning::Expression(expressions.add(op, operands, words)))
        }
        _ => None,
    })
}

fn apply_to_words(
    op: Op,
    args: &[Meaning],
    alphabet: Alphabet,
    regexes: &mut Regexes,
    budget: &Budget,
) -> Result<Meaning> {
    match op {
        _ if op.sort() == Some(Sort::Regex) => {
            languages::apply(op, args, alphabet, regexes).map(Meaning::Language)
        }
        _ => functions::apply(op, args, alphabet, regexes, budget).map(Meaning::Value),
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
