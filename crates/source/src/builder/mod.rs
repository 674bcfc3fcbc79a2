//! The string operations of programming languages, as terms.
//!
//! Every operation on constants gives a constant. What no term expresses is over-approximated by a
//! new variable, and recorded, so that the checker can keep both of its verdicts true.

mod approximate;
mod replace;
mod text;

use automata::pattern::{Pattern, Rule};
use automata::{Char, CharSet, Regexes};
use budget::{Budget, Result, Stop};
use explain::Query;
use terms::{Evaluator, Model, Op, Sort, Term, TermMap, TermSet, Terms, Value, Word, find_matches};

pub(crate) use approximate::Approximation;

pub(crate) const TOO_LONG: Stop = Stop::TooLarge("a string has more than 2^24 characters");

pub struct Builder<'a> {
    pub terms: Terms,
    pub budget: &'a Budget,
    regexes: Regexes,
    /// The names, lines and code of the steps.
    pub(crate) query: Query,
    pub(crate) approximations: Vec<Approximation>,
    /// For a string, a set that holds all its letters.
    letters: TermMap<CharSet>,
}

impl<'a> Builder<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            terms: Terms::default(),
            budget,
            regexes: Regexes::default(),
            query: Query::default(),
            approximations: Vec::new(),
            letters: TermMap::default(),
        }
    }

    /// A new string variable. The caller sees to it that its letters are in `alphabet`.
    pub fn variable(&mut self, alphabet: CharSet) -> Term {
        let variable = self.terms.var(Sort::String);
        self.letters.insert(variable, alphabet);
        variable
    }

    /// Tells how a step was written, for the explanation. The first telling counts.
    pub fn describe(&mut self, term: Term, line: u32, code: &str) {
        if !self.terms.args(term).is_empty() {
            self.query.lines.entry(term).or_insert(line);
            self.query.code.entry(term).or_insert_with(|| code.into());
        }
    }

    /// As [`Builder::describe`], for a step whose helper transforms come after the first `earlier` terms.
    pub fn describe_parts(&mut self, term: Term, earlier: usize, line: u32, code: &str) {
        self.describe(term, line, code);
        let (mut seen, mut pending) = (TermSet::default(), self.terms.args(term).to_vec());
        while let Some(part) = pending.pop() {
            if part.index() >= earlier && seen.insert(part) {
                if self.terms.as_transform(part).is_some() {
                    self.describe(part, line, &format!("a part of {code}"));
                }
                pending.extend_from_slice(self.terms.args(part));
            }
        }
    }

    pub fn word(&mut self, word: &[Char]) -> Term {
        self.terms.word(word)
    }

    pub fn as_word(&self, term: Term) -> Option<Word> {
        self.terms.as_word(term).cloned()
    }

    pub fn as_small(&self, term: Term) -> Option<i64> {
        self.terms.as_int(term)?.try_into().ok()
    }

    /// `op` on `args`, evaluated if they are constants.
    pub fn app(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        let term = self.terms.app(op, args);
        self.folded(term)
    }

    fn folded(&mut self, term: Term) -> Result<Term> {
        self.budget.spend(1)?;
        if !self.terms.is_ground(term) {
            return Ok(term);
        }
        Ok(
            match Evaluator::new(&self.terms, &Model::default(), &mut self.regexes, self.budget)
                .value(term)?
            {
                Value::Bool(value) => self.terms.bool(value),
                Value::Int(value) => self.terms.int(value),
                Value::Word(value) => self.terms.word(&value),
                Value::Long(_) => return Err(TOO_LONG),
            },
        )
    }

    pub fn concat(&mut self, parts: &[Term]) -> Result<Term> {
        let term = self.terms.concat(parts);
        self.folded(term)
    }

    pub fn ite(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        let denied = self.terms.not(test);
        match (test, then, otherwise) {
            (Term::FALSE, ..) => otherwise,
            _ if test == Term::TRUE || then == otherwise => then,
            _ if then == Term::TRUE || then == test => {
                if otherwise == denied {
                    Term::TRUE
                } else {
                    self.terms.or(&[test, otherwise])
                }
            }
            _ if otherwise == Term::TRUE || otherwise == denied => self.terms.or(&[denied, then]),
            (_, Term::FALSE, _) => self.terms.and(&[denied, otherwise]),
            (.., Term::FALSE) => self.terms.and(&[test, then]),
            _ => self.terms.ite(test, then, otherwise),
        }
    }

    pub fn eq(&mut self, left: Term, right: Term) -> Result<Term> {
        if left == right {
            return Ok(Term::TRUE);
        }
        if self.has_length(left, right) || self.has_length(right, left) {
            let both = [self.le(left, right)?, self.le(right, left)?];
            return Ok(self.terms.and(&both));
        }
        self.app(Op::Eq, &[left, right])
    }

    fn has_length(&self, length: Term, bound: Term) -> bool {
        self.terms.op(length) == Op::Len
            && self.as_small(bound).is_some_and(|bound| (0..1000).contains(&bound))
    }

    /// A small bound on a length is a regular test, which needs no arithmetic.
    pub fn le(&mut self, left: Term, right: Term) -> Result<Term> {
        let (length, min, max) = match (self.as_small(left), self.as_small(right)) {
            (_, Some(max)) if self.has_length(left, right) => (left, 0, Some(max as u32)),
            (Some(min), _) if self.has_length(right, left) => (right, min as u32, None),
            _ => return self.app(Op::Le, &[left, right]),
        };
        self.is_found(self.terms.args(length)[0], &Pattern::ANY.repeat(min, max).at_start().at_end())
    }

    pub fn lt(&mut self, left: Term, right: Term) -> Result<Term> {
        let opposite = self.le(right, left)?;
        Ok(self.terms.not(opposite))
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Result<Term> {
        let difference = self.terms.sub(left, right);
        self.folded(difference)
    }

    /// Whether `pattern` matches somewhere in `subject`.
    pub fn is_found(&mut self, subject: Term, pattern: &Pattern) -> Result<Term> {
        Ok(match self.as_word(subject) {
            Some(word) => self
                .terms
                .bool(!find_matches(pattern, Rule::JAVASCRIPT.once(), &word, self.budget)?.is_empty()),
            None => dialects::is_found(&mut self.terms, subject, pattern),
        })
    }
}
