//! The assertion stack: names, assertions, their levels, and the last answer.
//!
//! Memory stays flat because terms are freed in the order of a stack too: those of a level when it is
//! popped, and those of a query when its answer is forgotten.

mod core;
mod optimize;
mod query;
mod values;
mod view;

use std::borrow::Cow;

use automata::Regexes;
use budget::Budget;
use solver::{Reason, Solver};
use terms::{Alphabet, Mark, Term, Terms};

pub use self::core::Core;
use crate::read::{Role, Scene, Symbol, Symbols};
use query::Query;
pub use view::PlainView;

/// A name for a term.
#[derive(Clone, Debug)]
pub struct Constant<'a> {
    pub name: Cow<'a, str>,
    pub term: Term,
    pub role: Role,
    pub line: u32,
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub term: Term,
    /// Its name in an unsat core.
    pub name: Option<Box<str>>,
    pub line: u32,
}

/// What `pop` returns to.
struct Level {
    /// How many pushes stand here with nothing between them.
    pushes: u64,
    terms: Mark,
    symbols: usize,
    sorts: usize,
    signature: theories::Mark,
    assertions: usize,
    objectives: usize,
    gap: Option<Reason>,
}

#[derive(Default)]
pub struct Context {
    pub terms: Terms,
    pub(crate) symbols: Symbols,
    /// Names outlive `pop`.
    pub(crate) global_names: bool,
    /// The symbols before this one have outlived `reset-assertions`.
    leftovers: usize,
    /// The terms that the names outside all levels need.
    named_terms: Option<Mark>,
    assertions: Vec<Assertion>,
    /// Integer terms to minimise, the most important first.
    objectives: Vec<Term>,
    levels: Vec<Level>,
    /// Why an assertion is missing, which rules out `sat`.
    gap: Option<Reason>,
    solver: Solver,
    /// For the values of terms.
    regexes: Option<Regexes>,
    query: Option<Query>,
    /// The terms since this mark are needed by the last query alone.
    query_terms: Option<Mark>,
}

impl Context {
    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// In the order in which they were given their names.
    pub fn constants(&self) -> impl Iterator<Item = Constant<'_>> {
        self.symbols.terms.iter().filter_map(|(name, symbol)| match *symbol {
            Symbol::Constant { term, role, line } => {
                Some(Constant { name: String::from_utf8_lossy(name), term, role, line })
            }
            _ => None,
        })
    }

    /// The term with this name.
    pub fn constant(&self, name: &str) -> Option<Term> {
        match self.symbols.terms.get(name.as_bytes()) {
            Some(&Symbol::Constant { term, .. }) => Some(term),
            _ => None,
        }
    }

    /// The line on which a term of the script was first written.
    pub fn line_of(&self, term: Term) -> Option<u32> {
        self.symbols.lines.get(term.index()).copied()
    }

    pub(crate) fn scene<'a>(&'a mut self, budget: &'a Budget) -> Scene<'a> {
        Scene { terms: &mut self.terms, symbols: &mut self.symbols, budget }
    }

    /// Changes the letters; `false` if a term has been made over others.
    #[must_use]
    pub(crate) fn set_alphabet(&mut self, alphabet: Alphabet) -> bool {
        if alphabet != self.terms.alphabet() && self.terms.count() == Terms::default().count() {
            self.terms = Terms::over(alphabet);
        }
        alphabet == self.terms.alphabet()
    }

    /// Whether `name` is a declared constant that no other term has.
    pub(crate) fn is_unused(&self, name: &[u8]) -> bool {
        let Some(&Symbol::Constant { term, role: Role::Declared, .. }) = self.symbols.terms.get(name) else {
            return false;
        };
        !self.terms.open_subterms(&self.goals(&self.objectives)).contains(&term)
    }

    /// Whether a declaration of `name` would be the second.
    pub(crate) fn is_taken(&self, name: &[u8]) -> bool {
        self.symbols.terms.position(name).is_some_and(|index| index >= self.leftovers)
            && !matches!(self.symbols.terms.get(name), Some(Symbol::Refused))
    }

    /// Makes a variable and gives it a name.
    pub fn declare(&mut self, name: &[u8], sort: terms::Sort, line: u32) -> Term {
        if let Some(&Symbol::Constant { term, role: Role::Declared, .. }) = self.symbols.terms.get(name)
            && self.terms.sort(term) == sort
            && self.terms.is_var(term)
        {
            return term;
        }
        let term = self.terms.var(sort);
        self.symbols.note_line(&self.terms, line);
        self.bind(name, Symbol::Constant { term, role: Role::Declared, line });
        term
    }

    pub(crate) fn bind(&mut self, name: &[u8], symbol: Symbol) {
        self.symbols.bind(name, symbol);
        self.keep_terms();
    }

    /// Keeps all terms so far for as long as the last name.
    pub(crate) fn keep_terms(&mut self) {
        self.query_terms = None;
        if self.levels.is_empty() || self.global_names {
            self.named_terms = Some(self.terms.mark());
        }
    }

    /// What [`Context::keep_terms`] has kept so far.
    pub(crate) fn kept(&self) -> Option<Mark> {
        self.named_terms
    }

    pub(crate) fn keep_only(&mut self, kept: Option<Mark>) {
        self.named_terms = kept;
    }

    /// Its term was built after [`Context::forget_answer`].
    pub fn assert(&mut self, assertion: Assertion) {
        (self.query, self.query_terms) = (None, None);
        self.assertions.push(assertion);
    }

    /// Its term was built after [`Context::forget_answer`].
    pub fn minimize(&mut self, objective: Term) {
        (self.query, self.query_terms) = (None, None);
        self.objectives.push(objective);
    }

    pub(crate) fn objective_count(&self) -> usize {
        self.objectives.len()
    }

    /// Notes that an assertion of this level has been left out.
    pub(crate) fn leave_gap(&mut self, reason: Reason) {
        if !self.is_abandoned() {
            self.gap = Some(reason);
        }
    }

    /// Whether a limit was reached while this level was read, so that more reading is of no use.
    pub(crate) fn is_abandoned(&self) -> bool {
        matches!(self.gap, Some(Reason::Stopped(_)))
    }

    /// Drops the last answer with the terms that only it needed.
    pub fn forget_answer(&mut self) {
        self.query = None;
        if let Some(mark) = self.query_terms.take() {
            self.truncate_terms(mark);
        }
    }

    /// Frees the terms of a command that failed, perhaps for lack of memory.
    pub(crate) fn discard_terms(&mut self, mark: Mark) {
        let made = self.terms.count();
        self.truncate_terms(mark);
        if made > 2 * self.terms.count() {
            self.terms.shrink_to_fit();
            self.symbols.lines.shrink_to_fit();
        }
    }

    pub(crate) fn truncate_terms(&mut self, mark: Mark) {
        self.terms.truncate(mark);
        self.symbols.lines.truncate(self.terms.count());
    }

    pub fn depth(&self) -> u64 {
        self.levels.iter().fold(0, |depth, level| depth.saturating_add(level.pushes))
    }

    pub fn push(&mut self, count: u64) {
        self.forget_answer();
        if count > 0 {
            self.levels.push(Level {
                pushes: count,
                terms: self.terms.mark(),
                symbols: self.symbols.terms.len(),
                sorts: self.symbols.sorts.len(),
                signature: self.symbols.signature.mark(),
                assertions: self.assertions.len(),
                objectives: self.objectives.len(),
                gap: self.gap.clone(),
            });
        }
    }

    /// Does nothing and returns `false` if fewer levels are open.
    #[must_use]
    pub fn pop(&mut self, mut count: u64) -> bool {
        if count > self.levels.len() as u64 && count > self.depth() {
            return false;
        }
        self.forget_answer();
        while count > 0
            && let Some(level) = self.levels.pop()
        {
            self.restore(&level);
            if level.pushes > count {
                self.levels.push(Level { pushes: level.pushes - count, ..level });
            }
            count = count.saturating_sub(level.pushes);
        }
        true
    }

    fn restore(&mut self, level: &Level) {
        self.assertions.truncate(level.assertions);
        self.objectives.truncate(level.objectives);
        self.gap = level.gap.clone();
        if !self.global_names || self.symbols.terms.len() == level.symbols {
            self.symbols.terms.truncate(level.symbols);
            self.truncate_terms(level.terms);
        }
        if !self.global_names {
            self.symbols.sorts.truncate(level.sorts);
            self.symbols.signature.truncate(level.signature);
        }
    }

    /// Pops every level and drops every assertion. The outermost names stay, as they do in z3, and
    /// may be declared again, as the standard allows.
    pub fn reset_assertions(&mut self) {
        _ = self.pop(self.depth());
        self.assertions.clear();
        self.objectives.clear();
        self.gap = None;
        self.leftovers = self.symbols.terms.len();
        self.truncate_terms(self.named_terms.unwrap_or_else(|| Terms::default().mark()));
    }

    /// Starts afresh, but for the solver's caches.
    pub fn reset(&mut self) {
        let solver = std::mem::take(self).solver;
        self.solver = solver;
    }
}
