//! Matches patterns against the relevant terms, up to their classes. Any instance is true, so a match
//! may be loose.

use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Int, Op, Term};

use super::triggers::is_matched;
use crate::build::Builder;
use crate::snapshot::Snapshot;

/// For one trigger in one round.
const MAX_MATCHES: usize = 2000;

/// The relevant terms, by what a pattern asks for.
pub struct Index {
    applications: FxHashMap<Op, Vec<Term>>,
}

pub struct Match {
    /// A term for each variable.
    pub terms: Vec<Term>,
    /// The terms that the patterns met.
    pub sources: Vec<Term>,
}

/// A match under way.
#[derive(Clone)]
struct Partial {
    terms: Vec<Option<Term>>,
    sources: Vec<Term>,
}

struct Matcher<'a, 'b, 'c> {
    index: &'a Index,
    builder: &'a mut Builder<'b>,
    snapshot: &'a mut Snapshot<'c>,
    variables: &'a [Term],
}

impl Index {
    pub fn new(builder: &Builder, snapshot: &Snapshot) -> Self {
        let mut applications = FxHashMap::<Op, Vec<Term>>::default();
        for &term in &snapshot.relevant {
            if is_matched(builder, term) && !snapshot.lowering.operands(builder, term).is_empty() {
                applications.entry(builder.terms.op(term)).or_default().push(term);
            }
        }
        Self { applications }
    }

    pub fn matches(
        &self,
        builder: &mut Builder,
        snapshot: &mut Snapshot,
        variables: &[Term],
        patterns: &[Term],
    ) -> Result<Vec<Match>> {
        let mut matcher = Matcher { index: self, builder, snapshot, variables };
        let mut partials = vec![Partial { terms: vec![None; variables.len()], sources: Vec::new() }];
        for &pattern in patterns {
            let mut extended = Vec::new();
            for partial in partials {
                matcher.anywhere(pattern, &partial, &mut extended)?;
                if extended.len() > MAX_MATCHES {
                    break;
                }
            }
            partials = extended;
        }
        let complete = |partial: Partial| {
            Some(Match { terms: partial.terms.into_iter().collect::<Option<_>>()?, sources: partial.sources })
        };
        Ok(partials.into_iter().filter_map(complete).collect())
    }
}

impl<'a> Matcher<'a, '_, '_> {
    fn like(&self, pattern: Term) -> &'a [Term] {
        self.index.applications.get(&self.builder.terms.op(pattern)).map_or(&[], |terms| terms)
    }

    fn anywhere(&mut self, pattern: Term, partial: &Partial, found: &mut Vec<Partial>) -> Result<()> {
        if self.variables.contains(&pattern) {
            for term in self.snapshot.relevant.clone() {
                if self.builder.sort(term) == self.builder.sort(pattern)
                    && self.snapshot.class(self.builder, term)? == term
                {
                    let mut partial = partial.clone();
                    partial.sources.push(term);
                    self.up_to_class(pattern, term, partial, found)?;
                }
            }
        }
        self.like(pattern).iter().try_for_each(|&term| self.application(pattern, term, partial, found))
    }

    /// `term` has the operator of `pattern`.
    fn application(
        &mut self,
        pattern: Term,
        term: Term,
        partial: &Partial,
        found: &mut Vec<Partial>,
    ) -> Result<()> {
        let (patterns, args) = (self.builder.args(pattern), self.builder.args(term));
        let sorts = |terms: &[Term]| terms.iter().map(|&term| self.builder.sort(term)).collect::<Vec<_>>();
        self.builder.budget.spend(8)?;
        if found.len() > MAX_MATCHES || sorts(&patterns) != sorts(&args) {
            return Ok(());
        }
        let mut partials = vec![partial.clone()];
        partials[0].sources.push(term);
        for (pattern, arg) in patterns.into_iter().zip(args) {
            let mut extended = Vec::new();
            for partial in partials {
                self.up_to_class(pattern, arg, partial, &mut extended)?;
            }
            partials = extended;
        }
        found.extend(partials);
        Ok(())
    }

    fn up_to_class(
        &mut self,
        pattern: Term,
        term: Term,
        mut partial: Partial,
        found: &mut Vec<Partial>,
    ) -> Result<()> {
        let place = self.variables.iter().position(|&variable| variable == pattern);
        let expected = match place.map(|place| &mut partial.terms[place]) {
            Some(slot) => *slot.get_or_insert(term),
            None if self.builder.mentions(pattern, self.variables) => {
                return self.compound(pattern, term, partial, found);
            }
            None => pattern,
        };
        if self.may_equal(expected, term)? {
            found.push(partial);
        }
        Ok(())
    }

    fn compound(
        &mut self,
        pattern: Term,
        term: Term,
        partial: Partial,
        found: &mut Vec<Partial>,
    ) -> Result<()> {
        if !is_matched(self.builder, pattern) {
            return self.sum(pattern, term, partial, found);
        }
        for &other in self.like(pattern) {
            if self.snapshot.is_relevant(term) && self.may_equal(other, term)? {
                self.application(pattern, other, &partial, found)?;
            }
        }
        Ok(())
    }

    /// Solves `pattern = term` for the one operand that has variables, or else matches operand by operand.
    fn sum(&mut self, pattern: Term, term: Term, partial: Partial, found: &mut Vec<Partial>) -> Result<()> {
        let (op, args) = (self.builder.terms.op(pattern), self.builder.args(pattern));
        let (open, fixed): (Vec<Term>, Vec<Term>) =
            args.iter().partition(|&&arg| self.builder.mentions(arg, self.variables));
        let is_alike = self.builder.terms.op(term) == op && self.builder.terms.args(term).len() == args.len();
        if is_alike && self.snapshot.is_relevant(term) {
            let before = found.len();
            self.application(pattern, term, &partial, found)?;
            if found.len() > before {
                return Ok(());
            }
        }
        let ([open], false) = (&open[..], fixed.is_empty()) else { return Ok(()) };
        let rest = if let [only] = fixed[..] { only } else { self.builder.fold(op, &fixed)? };
        let solved = match self.builder.terms.as_int(rest) {
            _ if op == Op::Add => {
                let negated = self.builder.terms.scale(-1, rest);
                self.builder.fold(Op::Add, &[term, negated])?
            }
            Some(factor) if *factor == Int::NEG_ONE => self.builder.terms.scale(-1, term),
            Some(factor) if !factor.is_zero() => self.builder.fold(Op::Div, &[term, rest])?,
            _ => return Ok(()),
        };
        self.up_to_class(*open, solved, partial, found)
    }

    /// A term that is not relevant has no class, and is given the benefit of the doubt.
    fn may_equal(&mut self, left: Term, right: Term) -> Result<bool> {
        self.builder.budget.spend(1)?;
        let is_plain = |term| matches!(self.builder.terms.op(term), Op::Bool(_) | Op::Int(_));
        if left == right
            || ![left, right].iter().all(|&term| self.snapshot.is_relevant(term) || is_plain(term))
        {
            return Ok(left == right || !self.builder.terms.args(left).is_empty());
        }
        let [left, right] = [left, right].map(|term| {
            if self.snapshot.is_relevant(term) { self.snapshot.class(self.builder, term) } else { Ok(term) }
        });
        Ok(left? == right?)
    }
}
