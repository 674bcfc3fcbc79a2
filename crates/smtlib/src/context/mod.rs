//! The assertion stack: names, assertions, their levels, and the last answer.
//!
//! Memory stays flat because terms are freed in the order of a stack too: those of a level when it is
//! popped, and those of a query when its answer is forgotten.

mod core;
mod optimize;
mod query;
mod scope;

use std::borrow::Cow;
use std::sync::Arc;

use automata::Regexes;
use solver::{Reason, Solver};
use terms::{Mark, Term, Terms};

use crate::read::extras::Extras;
use crate::read::{SortAlias, Template};
use query::Query;
pub(crate) use scope::Scope;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// By `define-fun` or `define-const`.
    Defined,
    /// By `:named`.
    Named,
}

/// A name for a term.
#[derive(Clone, Debug)]
pub struct Constant<'a> {
    pub name: Cow<'a, str>,
    pub term: Term,
    pub role: Role,
    pub line: u32,
}

pub(crate) enum Symbol {
    Constant {
        term: Term,
        role: Role,
        line: u32,
    },
    /// A parameter, or a name that `let` binds.
    Local(Term),
    Template(Arc<Template>),
    /// Its declaration belongs to another theory.
    Refused,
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
    assertions: usize,
    objectives: usize,
    gap: Option<Reason>,
}

#[derive(Default)]
pub struct Context {
    pub terms: Terms,
    pub(crate) symbols: Scope<Symbol>,
    pub(crate) sorts: Scope<SortAlias>,
    /// Names outlive `pop`.
    pub(crate) global_names: bool,
    /// The symbols before this one have outlived `reset-assertions`.
    leftovers: usize,
    /// The terms that the names outside all levels need.
    named_terms: Option<Mark>,
    has_templates: bool,
    pub(crate) extras: Extras,
    /// For each term, the line on which it was first written.
    lines: Vec<u32>,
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
        self.symbols.iter().filter_map(|(name, symbol)| match *symbol {
            Symbol::Constant { term, role, line } => {
                Some(Constant { name: String::from_utf8_lossy(name), term, role, line })
            }
            _ => None,
        })
    }

    /// The term with this name.
    pub fn constant(&self, name: &str) -> Option<Term> {
        match self.symbols.get(name.as_bytes()) {
            Some(&Symbol::Constant { term, .. }) => Some(term),
            _ => None,
        }
    }

    /// The line on which a term of the script was first written.
    pub fn line_of(&self, term: Term) -> Option<u32> {
        self.lines.get(term.index()).copied()
    }

    pub(crate) fn note_line(&mut self, line: u32) {
        self.lines.resize(self.terms.count(), line);
    }

    pub(crate) fn function(&self, name: &[u8]) -> Option<Arc<Template>> {
        match self.has_templates.then(|| self.symbols.get(name))? {
            Some(Symbol::Template(template)) => Some(template.clone()),
            _ => None,
        }
    }

    /// Whether a declaration of `name` would be the second.
    pub(crate) fn is_taken(&self, name: &[u8]) -> bool {
        self.symbols.position(name).is_some_and(|index| index >= self.leftovers)
            && !matches!(self.symbols.get(name), Some(Symbol::Refused))
    }

    /// Makes a variable and gives it a name.
    pub fn declare(&mut self, name: &[u8], sort: terms::Sort, line: u32) -> Term {
        if let Some(&Symbol::Constant { term, role: Role::Declared, .. }) = self.symbols.get(name)
            && self.terms.sort(term) == sort
        {
            return term;
        }
        let term = self.terms.var(sort);
        self.note_line(line);
        self.bind(name, Symbol::Constant { term, role: Role::Declared, line });
        term
    }

    /// Makes the name of `variable` stand for `term` from here on; `false` if it has none of its own.
    pub(crate) fn redefine(&mut self, variable: Term, term: Term) -> bool {
        let declared =
            self.constants().find(|constant| constant.term == variable && constant.role == Role::Declared);
        let Some((name, line)) = declared.map(|constant| (constant.name.into_owned(), constant.line)) else {
            return false;
        };
        self.bind(name.as_bytes(), Symbol::Constant { term, role: Role::Defined, line });
        true
    }

    pub(crate) fn bind(&mut self, name: &[u8], symbol: Symbol) {
        self.has_templates |= matches!(symbol, Symbol::Template(_));
        self.symbols.push(name, symbol);
        self.keep_terms();
    }

    /// Keeps all terms so far for as long as the last name.
    pub(crate) fn keep_terms(&mut self) {
        self.query_terms = None;
        if self.levels.is_empty() || self.global_names {
            self.named_terms = Some(self.terms.mark());
        }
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
            self.lines.shrink_to_fit();
        }
    }

    pub(crate) fn truncate_terms(&mut self, mark: Mark) {
        self.terms.truncate(mark);
        self.lines.truncate(self.terms.count());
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
                symbols: self.symbols.len(),
                sorts: self.sorts.len(),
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
        if !self.global_names || self.symbols.len() == level.symbols {
            self.symbols.truncate(level.symbols);
            self.truncate_terms(level.terms);
        }
        if !self.global_names {
            self.sorts.truncate(level.sorts);
        }
    }

    /// Pops every level and drops every assertion. The outermost names stay, as they do in z3, and
    /// may be declared again, as the standard allows.
    pub fn reset_assertions(&mut self) {
        _ = self.pop(self.depth());
        self.assertions.clear();
        self.objectives.clear();
        self.gap = None;
        self.leftovers = self.symbols.len();
        self.truncate_terms(self.named_terms.unwrap_or_else(|| Terms::default().mark()));
    }

    /// Starts afresh, but for the solver's caches.
    pub fn reset(&mut self) {
        let solver = std::mem::take(self).solver;
        self.solver = solver;
    }
}
