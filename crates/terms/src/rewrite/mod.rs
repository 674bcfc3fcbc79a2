//! The rewriter: an equivalent term in normal form.
//!
//! In normal form
//! - ground Boolean, integer and string terms are constants, unless too large or divided by zero;
//! - `And`, `Or`, `Concat` and `Add` are flat, without units, and with adjacent words merged. Only an
//!   operand that is shared and has more than [`SPLICE_LIMIT`] operands of its own may stay nested;
//! - an integer term is a sum of atoms and `Mul(constant, atom)`s, in the order of the atoms, and then a
//!   constant. `Len` is never applied to a `Concat`;
//! - `Le` has a constant on the right, and on the left coprime factors of which the first is positive;
//! - `Eq` has ordered arguments. Strings share no prefix or suffix, and sums have no negative factor.
//!
//! Every rule keeps the value in every model, whatever quotients by zero are taken to be.
//!
//! This file walks the term, without recursion. The rules, a file for each family of functions, see one
//! application whose arguments are normal.

mod arithmetic;
mod boolean;
mod containment;
mod entail;
mod equality;
mod facts;
mod linear;
mod matching;
mod occurrences;
mod open_regex;
mod pieces;
mod regular;
mod replace;
mod rules;
mod substring;
mod thorough;
mod translation;

use automata::Regexes;
use budget::{Budget, Result};

use crate::{Op, Term, TermMap, Terms};
use facts::Facts;

/// The most operands that are copied from a shared operand into each application that uses it.
const SPLICE_LIMIT: usize = 64;

/// What a rule made of an application. Rules return `None` where they leave it as it is.
enum Step {
    /// The term is in normal form.
    Done(Term),
    /// The term is simpler, and has to be rewritten in its turn.
    Again(Term),
}

/// What the rules work with. Each file of rules adds its methods.
struct Rules<'a> {
    terms: &'a mut Terms,
    regexes: &'a mut Regexes,
    budget: &'a Budget,
    facts: &'a mut Facts,
    is_thorough: bool,
}

#[derive(Clone, Copy, Default)]
enum Status {
    #[default]
    Unseen,
    /// Its operands went straight into an application of the same operator. That happens once at
    /// most, which keeps flattening linear.
    Absorbed,
    Open,
    Normal(Term),
}

enum Task {
    Visit(Term),
    /// The normal forms of the operands are the results from this index on.
    Apply(Term, usize),
    /// The last result is also this term's.
    Record(Term),
}

/// Remembers terms by id, so it must not be used after [`Terms::truncate`] has dropped one that it saw.
#[derive(Default)]
pub struct Rewriter {
    status: Vec<Status>,
    touched: Vec<Term>,
    substitutions: TermMap<Term>,
    facts: Facts,
    is_thorough: bool,
    tasks: Vec<Task>,
    results: Vec<Term>,
}

impl Rewriter {
    /// One that also applies the costly rules.
    pub fn thorough() -> Self {
        Self { is_thorough: true, ..Self::default() }
    }

    /// An equivalent term in normal form, with the substitutions applied.
    pub fn rewrite(
        &mut self,
        terms: &mut Terms,
        regexes: &mut Regexes,
        term: Term,
        budget: &Budget,
    ) -> Result<Term> {
        self.tasks.push(Task::Visit(term));
        while let Some(task) = self.tasks.pop() {
            let done = match task {
                Task::Visit(term) => {
                    self.visit(terms, term);
                    budget.spend(1)
                }
                Task::Apply(term, first) => self.apply(terms, regexes, term, first, budget),
                Task::Record(term) => {
                    self.set(term, Status::Normal(self.results[self.results.len() - 1]));
                    Ok(())
                }
            };
            if let Err(stop) = done {
                self.tasks.clear();
                self.results.clear();
                self.forget();
                return Err(stop);
            }
        }
        Ok(self.results.pop().expect("each visit leaves one result"))
    }

    /// Makes later rewrites replace `term`, a variable or any other, by the rewritten `by`. The caller
    /// rules out cycles, and calls [`Rewriter::forget`] after a batch of substitutions.
    pub fn substitute(&mut self, term: Term, by: Term) {
        self.substitutions.insert(term, by);
    }

    /// Drops the remembered results, and keeps the substitutions.
    pub fn forget(&mut self) {
        for term in self.touched.drain(..) {
            self.status[term.index()] = Status::Unseen;
        }
    }

    fn get(&self, term: Term) -> Status {
        self.status.get(term.index()).copied().unwrap_or_default()
    }

    fn set(&mut self, term: Term, status: Status) {
        if self.status.len() <= term.index() {
            self.status.resize(term.index() + 256, Status::Unseen);
        }
        if let Status::Unseen = std::mem::replace(&mut self.status[term.index()], status) {
            self.touched.push(term);
        }
    }

    fn visit(&mut self, terms: &Terms, term: Term) {
        match self.get(term) {
            Status::Normal(result) => return self.results.push(result),
            // Rules or substitutions led back to a term that they started from.
            Status::Open => return self.results.push(term),
            Status::Unseen | Status::Absorbed => {}
        }
        if let Some(&by) = self.substitutions.get(&term) {
            self.set(term, Status::Open);
            self.tasks.extend([Task::Record(term), Task::Visit(by)]);
        } else if terms.args(term).is_empty() && !is_associative(terms.op(term)) {
            self.results.push(term);
        } else {
            self.set(term, Status::Open);
            self.tasks.push(Task::Apply(term, self.results.len()));
            self.visit_operands(terms, term);
        }
    }

    fn visit_operands(&mut self, terms: &Terms, term: Term) {
        let op = terms.op(term);
        if !is_associative(op) {
            return self.tasks.extend(terms.args(term).iter().rev().map(|&arg| Task::Visit(arg)));
        }
        let mut pending = pieces::Pieces::from_slice(terms.args(term));
        while let Some(operand) = pending.pop() {
            if terms.op(operand) == op
                && matches!(self.get(operand), Status::Unseen)
                && !self.substitutions.contains_key(&operand)
            {
                self.set(operand, Status::Absorbed);
                pending.extend_from_slice(terms.args(operand));
            } else {
                self.tasks.push(Task::Visit(operand));
            }
        }
    }

    fn apply(
        &mut self,
        terms: &mut Terms,
        regexes: &mut Regexes,
        term: Term,
        first: usize,
        budget: &Budget,
    ) -> Result<()> {
        let (op, args) = (terms.op(term), &self.results[first..]);
        let step = Rules { terms, regexes, budget, facts: &mut self.facts, is_thorough: self.is_thorough }
            .apply(op, args)?;
        // This also ends the walk if a proof was dropped for lack of budget.
        budget.spend(2 + args.len())?;
        let step = match step {
            Some(step) => step,
            None if terms.args(term) == args => Step::Done(term),
            None => Step::Done(terms.app(op, args)),
        };
        self.results.truncate(first);
        match step {
            Step::Done(result) if result == term || !self.substitutions.contains_key(&result) => {
                debug_assert_eq!(terms.sort(result), terms.sort(term));
                self.set(result, Status::Normal(result));
                self.set(term, Status::Normal(result));
                self.results.push(result);
            }
            Step::Done(next) | Step::Again(next) => {
                self.tasks.extend([Task::Record(term), Task::Visit(next)])
            }
        }
        Ok(())
    }
}

fn is_associative(op: Op) -> bool {
    matches!(op, Op::And | Op::Or | Op::Add | Op::Concat)
}
