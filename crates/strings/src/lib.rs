//! The string operations of programming languages, as terms. Internal to tinamou.
//!
//! Invariants:
//! - An operation on constants gives a constant.
//! - A term means what it says only where the [`Path`] on which it was built holds.
//! - What no term expresses is a new variable that can take the true value, and is recorded as an
//!   [`Approximation`].

mod compile;
mod domains;
mod forward;
mod graph;
mod letters;
mod logic;
mod matches;
mod normalize;
mod numbers;
mod numerals;
mod paths;
mod pieces;
mod positions;
mod regular;
mod replace;
mod streams;
mod text;
mod variables;
mod walk;

use std::rc::Rc;

use automata::{Char, CharSet, MAX_CHAR, Regexes};
use budget::{Budget, Result, Stop};
use explain::Query;
use terms::{Alphabet, Evaluator, Model, Op, Term, TermSet, Terms, Value, Word};

pub use domains::{Bounds, Domain};
pub use matches::{Capture, Search, always_captures};
pub use normalize::Form;
pub use paths::Path;
pub use positions::Window;
pub use regular::{Lang, Langs};
pub use variables::Approximation;
pub use walk::{Case, Goal, Item, Tape, Walk};

pub const TOO_LONG: Stop = Stop::TooLarge("a string has more than 2^24 characters");

/// What a letter of a string is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Utf16,
    CodePoint,
}

impl Unit {
    pub fn last(self) -> Char {
        match self {
            Self::Utf16 => 0xFFFF,
            Self::CodePoint => 0x10FFFF,
        }
    }

    pub fn letters(self) -> CharSet {
        CharSet::range(0, self.last())
    }
}

pub struct Builder {
    pub terms: Terms,
    pub budget: Rc<Budget>,
    pub langs: Langs,
    /// The names, lines and code of the steps.
    pub query: Query,
    /// The conditions under which the code at hand runs.
    pub path: Path,
    /// The number of the next variable. Paths that exclude each other share numbers.
    pub next_variable: u32,
    pub approximations: Vec<Approximation>,
    /// Whether tests of the inputs are checked against the path, as tests of other variables always are.
    pub prunes_inputs: bool,
    /// Whether little work is spent on precision.
    pub is_rough: bool,
    /// The loops whose round is being studied, outermost first.
    pub windows: Vec<Window>,
    /// If set, collects each subject with a number that was used as a position in it.
    pub indexed: Option<Vec<(Term, Term)>>,
    unit: Unit,
    regexes: Regexes,
    variables: variables::Variables,
    paths: paths::Paths,
    compiled: compile::Compiled,
    known: forward::Known,
    cuts: positions::Cuts,
    bounds: terms::TermMap<Bounds>,
    containing: rustc_hash::FxHashMap<automata::pattern::Pattern, Option<Term>>,
}

impl Builder {
    /// `unit` is the widest of the languages that will use the builder.
    pub fn new(unit: Unit, budget: Rc<Budget>) -> Self {
        let terms = match unit {
            Unit::Utf16 => Terms::default(),
            Unit::CodePoint => Terms::over(Alphabet::up_to(MAX_CHAR)),
        };
        Self {
            terms,
            budget,
            langs: Langs::default(),
            query: Query::default(),
            path: Path::START,
            next_variable: 0,
            approximations: Vec::new(),
            prunes_inputs: false,
            is_rough: false,
            windows: Vec::new(),
            indexed: None,
            unit,
            regexes: Regexes::default(),
            variables: Default::default(),
            paths: Default::default(),
            compiled: Default::default(),
            known: Default::default(),
            cuts: Default::default(),
            bounds: Default::default(),
            containing: Default::default(),
        }
    }

    /// The letters that a program's strings can have.
    pub fn alphabet(&self) -> CharSet {
        self.unit.letters()
    }

    /// The work for an automaton that is only an aid: without it a result is less precise.
    fn aid(&self) -> u64 {
        if self.is_rough { 60_000 } else { 1_000_000 }
    }

    /// `None` if `work` did not suffice, or an automaton grew too large.
    pub fn attempt<T>(&mut self, work: u64, task: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.budget.clone().turn(work, || task(self)) {
            Err(Stop::TooLarge(_)) => Ok(None),
            other => other,
        }
    }

    /// Tells how a step was written, for the explanation, and likewise its helper steps, which come
    /// after the first `earlier` terms. The first telling counts.
    pub fn describe(&mut self, term: Term, earlier: usize, line: u32, code: &str) {
        let (mut seen, mut pending) = (TermSet::default(), vec![term]);
        while let Some(part) = pending.pop() {
            if part.index() < earlier || !seen.insert(part) || self.terms.args(part).is_empty() {
                continue;
            }
            pending.extend_from_slice(self.terms.args(part));
            if part == term || self.terms.as_transform(part).is_some() {
                let told = || if part == term { code.into() } else { format!("a part of {code}") };
                self.query.lines.entry(part).or_insert(line);
                self.query.code.entry(part).or_insert_with(told);
            }
        }
    }

    pub fn word(&mut self, word: &[Char]) -> Term {
        self.terms.word(word)
    }

    pub fn int(&mut self, value: i64) -> Term {
        self.terms.int(value)
    }

    pub fn as_word(&self, term: Term) -> Option<Word> {
        self.terms.as_word(term).cloned()
    }

    /// A constant as text for people, in which a surrogate is the replacement character.
    pub fn as_text(&self, term: Term) -> Option<String> {
        let letter = |&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        Some(self.terms.as_word(term)?.iter().map(letter).collect())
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
        if !self.terms.is_ground(term) || self.terms.args(term).is_empty() {
            return Ok(term);
        }
        let value =
            Evaluator::new(&self.terms, &Model::default(), &mut self.regexes, &self.budget).value(term)?;
        Ok(match value {
            Value::Bool(value) => self.terms.bool(value),
            Value::Int(value) => self.terms.int(value),
            Value::Word(value) => self.terms.word(&value),
            Value::Long(_) => return Err(TOO_LONG),
        })
    }

    /// The test and the branches of a choice.
    pub fn as_choice(&self, term: Term) -> Option<[Term; 3]> {
        self.terms.args(term).try_into().ok().filter(|_| self.terms.op(term) == Op::Ite)
    }
}
