//! Builds terms of other theories. The caller has checked the sorts.
//!
//! A value is a term too: a literal, or constructors, lists and writes applied to values.

mod bits;
mod fold;
mod real;
mod sequence;

use automata::{Char, Regexes};
use budget::{Budget, Result};
use terms::{Int, Op, Sort, Term, Terms};

pub use bits::power;
pub use real::Ratio;

use crate::signature::{Definition, Kind, Signature, Symbol};

pub struct Builder<'a> {
    pub terms: &'a mut Terms,
    pub signature: &'a mut Signature,
    pub budget: &'a Budget,
    regexes: Option<Regexes>,
    /// For some constant languages, their words of one letter.
    letter_ranges: terms::TermMap<Vec<(Char, Char)>>,
}

/// The parts of a `forall`.
pub struct Quantifier {
    pub variables: Vec<Term>,
    pub body: Term,
    pub triggers: Vec<Vec<Term>>,
}

impl<'a> Builder<'a> {
    pub fn new(terms: &'a mut Terms, signature: &'a mut Signature, budget: &'a Budget) -> Self {
        Self { terms, signature, budget, regexes: None, letter_ranges: terms::TermMap::default() }
    }

    pub fn app(&mut self, symbol: Symbol, sort: Sort, args: &[Term]) -> Term {
        let op = self.signature.op(symbol, sort);
        self.terms.app(op, args)
    }

    pub fn symbol(&self, term: Term) -> Option<Symbol> {
        self.signature.symbol(self.terms.op(term))
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.terms.sort(term)
    }

    pub fn kind(&self, term: Term) -> Option<&Kind> {
        self.signature.kind(self.terms.sort(term))
    }

    pub fn args(&self, term: Term) -> Vec<Term> {
        self.terms.args(term).to_vec()
    }

    pub fn arg(&self, term: Term, index: usize) -> Term {
        self.terms.args(term)[index]
    }

    pub fn call(&mut self, function: u32, args: &[Term]) -> Term {
        self.app(Symbol::Function(function), self.signature.functions[function as usize].range, args)
    }

    /// The definition of the recursive function that `term` calls.
    pub fn definition(&self, term: Term) -> Option<&Definition> {
        let Some(Symbol::Function(function)) = self.symbol(term) else { return None };
        self.signature.functions[function as usize].definition.as_ref()
    }

    /// Quantifiers that follow each other become one.
    pub fn forall(&mut self, variables: &[Term], body: Term, triggers: &[Vec<Term>]) -> Term {
        if variables.is_empty() || matches!(body, Term::TRUE | Term::FALSE) {
            return body;
        }
        if triggers.is_empty()
            && let Some(inner) = self.quantifier(body)
            && inner.variables.len() < 64
            && !inner.variables.iter().any(|variable| variables.contains(variable))
        {
            return self.forall(&[variables, &inner.variables].concat(), inner.body, &inner.triggers);
        }
        let mut args = [variables, &[body]].concat();
        args.extend(triggers.iter().map(|trigger| self.app(Symbol::Trigger, Sort::Bool, trigger)));
        let count = u32::try_from(variables.len()).expect("a command has fewer than 2^30 bytes");
        self.app(Symbol::Forall(count), Sort::Bool, &args)
    }

    pub fn exists(&mut self, variables: &[Term], body: Term, triggers: &[Vec<Term>]) -> Term {
        let denied = self.terms.not(body);
        let never = self.forall(variables, denied, triggers);
        self.terms.not(never)
    }

    pub fn quantifier(&self, term: Term) -> Option<Quantifier> {
        let Some(Symbol::Forall(count)) = self.symbol(term) else { return None };
        let (variables, rest) = self.terms.args(term).split_at(count as usize);
        let triggers = rest[1..].iter().map(|&trigger| self.args(trigger)).collect();
        Some(Quantifier { variables: variables.to_vec(), body: rest[0], triggers })
    }

    pub fn is_quantifier(&self, term: Term) -> bool {
        matches!(self.symbol(term), Some(Symbol::Forall(_)))
    }

    pub fn construct(&mut self, sort: Sort, constructor: u32, fields: &[Term]) -> Term {
        self.app(Symbol::Construct(constructor), sort, fields)
    }

    pub fn select(&mut self, value: Term, constructor: u32, field: u32) -> Result<Term> {
        let sort = self.signature.fields(self.sort(value), constructor)?[field as usize];
        let op = self.signature.op(Symbol::Select(constructor, field), sort);
        self.fold(op, &[value])
    }

    /// Whether `value` is built by `constructor`.
    pub fn is(&mut self, value: Term, constructor: u32) -> Result<Term> {
        let op = self.signature.op(Symbol::Tag, Sort::Int);
        let args = [self.fold(op, &[value])?, self.terms.int(constructor)];
        self.fold(Op::Eq, &args)
    }

    pub fn size(&mut self, value: Term) -> Term {
        self.app(Symbol::Size, Sort::Int, &[value])
    }

    pub fn read(&mut self, array: Term, index: Term) -> Term {
        let Some(&Kind::Array(_, element)) = self.kind(array) else { unreachable!("not an array") };
        self.app(Symbol::Read, element, &[array, index])
    }

    pub fn write(&mut self, array: Term, index: Term, element: Term) -> Term {
        self.app(Symbol::Write, self.sort(array), &[array, index, element])
    }

    pub fn last_letter(&self) -> Char {
        self.terms.alphabet().last()
    }

    pub fn letter(&mut self, code: Term) -> Result<Term> {
        let sort = self.signature.sort(Kind::Char)?;
        let code = if self.terms.as_int(code).is_some() { self.wrapped_code(code)? } else { code };
        Ok(self.app(Symbol::Letter, sort, &[code]))
    }

    pub(crate) fn wrapped_code(&mut self, code: Term) -> Result<Term> {
        let letters = self.terms.int(self.last_letter() + 1);
        self.fold(Op::Mod, &[code, letters])
    }

    pub fn code(&mut self, letter: Term) -> Result<Term> {
        if self.symbol(letter) == Some(Symbol::Letter) {
            return self.wrapped_code(self.arg(letter, 0));
        }
        Ok(self.app(Symbol::Code, Sort::Int, &[letter]))
    }

    /// `low <= number < high`
    pub fn within(&mut self, low: Term, number: Term, high: Term) -> Term {
        let bounds = [self.terms.le(low, number), self.terms.lt(number, high)];
        self.terms.and(&bounds)
    }

    /// `0 <= number < count`
    pub fn below(&mut self, number: Term, count: Term) -> Term {
        let zero = self.terms.int(0);
        self.within(zero, number, count)
    }

    pub fn equals(&mut self, number: Term, value: impl Into<Int>) -> Term {
        let value = self.terms.int(value);
        self.terms.eq(number, value)
    }

    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        let same = self.terms.eq(left, right);
        self.terms.not(same)
    }

    /// The operands of `op`, through nested applications and through negations of its dual.
    pub fn flattened(&mut self, op: Op, roots: &[Term]) -> Vec<Term> {
        let dual = if op == Op::And { Op::Or } else { Op::And };
        let (mut found, mut seen) = (Vec::new(), terms::TermSet::default());
        let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            match (self.terms.op(term), self.terms.args(term)) {
                _ if !seen.insert(term) => {}
                (own, args) if own == op => pending.extend(args.iter().rev()),
                (Op::Not, &[inner]) if self.terms.op(inner) == dual => {
                    pending.extend(self.args(inner).into_iter().rev().map(|arg| self.terms.not(arg)));
                }
                _ => found.push(term),
            }
        }
        found
    }

    /// The bound that `case` excuses, if it compares `position` with a term free of it: `(true, low)` if it
    /// holds just below `low`, and `(false, high)` if it holds just from `high` on.
    pub(crate) fn bound(&mut self, case: Term, position: Term, variables: &[Term]) -> Option<(bool, Term)> {
        let is_denied = self.terms.op(case) == Op::Not;
        let atom = if is_denied { self.arg(case, 0) } else { case };
        let (Op::Le, &[left, right]) = (self.terms.op(atom), self.terms.args(atom)) else { return None };
        let (is_left, other) = if left == position { (true, right) } else { (false, left) };
        if (!is_left && right != position) || self.mentions(other, variables) {
            return None;
        }
        let one = self.terms.int(1);
        let limit = if is_left { self.fold(Op::Add, &[other, one]).ok()? } else { other };
        Some((is_left != is_denied, limit))
    }

    /// Whether one of `variables` occurs in `term`.
    pub fn mentions(&self, term: Term, variables: &[Term]) -> bool {
        let Some(&oldest) = variables.iter().min() else { return false };
        self.newer_subterms(term, oldest).iter().any(|part| variables.contains(part))
    }

    /// The subterms that can hold `oldest` or a later variable, arguments first.
    pub fn newer_subterms(&self, root: Term, oldest: Term) -> Vec<Term> {
        let (mut seen, mut pending) = (terms::TermSet::default(), vec![root]);
        while let Some(term) = pending.pop() {
            if term >= oldest && !self.terms.is_ground(term) && seen.insert(term) {
                pending.extend_from_slice(self.terms.args(term));
            }
        }
        let mut found: Vec<Term> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }
}
