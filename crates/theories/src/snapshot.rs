//! What one model of the images says of the terms that matter.
//!
//! A term is *relevant* if the goals need its value, or a lemma about a relevant term does. Relevant
//! terms fall into *classes*. For most sorts a class is a value. For a named sort it holds only the
//! terms that true equations and congruence make equal, since nothing else forces two names to agree.

use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Memo, Model, Op, Sort, Term, TermMap, TermSet};

use crate::build::Builder;
use crate::lower::Lowering;
use crate::signature::Symbol;

pub struct Snapshot<'a> {
    pub lowering: &'a Lowering,
    pub model: Model,
    memo: Memo,
    values: TermMap<Term>,
    /// One expression for each language that is a value.
    pub languages: Vec<Term>,
    /// Arguments first.
    pub relevant: Vec<Term>,
    is_relevant: TermSet,
    parents: TermMap<Term>,
}

impl<'a> Snapshot<'a> {
    /// `notes` gives the lemmas about a term.
    pub fn new(
        builder: &mut Builder,
        lowering: &'a Lowering,
        model: Model,
        goals: &[Term],
        notes: &TermMap<Vec<Term>>,
    ) -> Result<Self> {
        let mut this = Self {
            lowering,
            model,
            memo: Memo::default(),
            values: TermMap::default(),
            languages: Vec::new(),
            relevant: Vec::new(),
            is_relevant: TermSet::default(),
            parents: TermMap::default(),
        };
        let mut pending = goals.to_vec();
        while let Some(term) = pending.pop() {
            if this.is_relevant.insert(term) {
                builder.budget.spend(4)?;
                this.relevant.push(term);
                this.visit(builder, term, &mut pending)?;
                pending.extend(notes.get(&term).into_iter().flatten());
            }
        }
        this.relevant.sort_unstable();
        Ok(this)
    }

    /// Adds to `pending` the operands that are enough to give `term` its value.
    fn visit(&mut self, builder: &mut Builder, term: Term, pending: &mut Vec<Term>) -> Result<()> {
        let args = self.lowering.operands(builder, term).to_vec();
        let is_named = args.last().is_some_and(|&arg| self.lowering.is_named(builder, builder.sort(arg)));
        match builder.terms.op(term) {
            op @ (Op::And | Op::Or) => {
                for &arg in &args {
                    if self.holds(builder, arg)? == (op == Op::Or) {
                        pending.push(arg);
                        return Ok(());
                    }
                }
            }
            Op::Ite => {
                let chosen = args[if self.holds(builder, args[0])? { 1 } else { 2 }];
                if is_named {
                    self.merge(term, chosen);
                }
                pending.extend([args[0], chosen]);
                return Ok(());
            }
            Op::Eq if is_named && self.holds(builder, term)? => self.merge(args[0], args[1]),
            _ => {}
        }
        pending.extend(args);
        Ok(())
    }

    pub fn is_relevant(&self, term: Term) -> bool {
        self.is_relevant.contains(&term)
    }

    /// The relevant applications of `symbol`.
    pub fn applications(&self, builder: &Builder, symbol: Symbol) -> Vec<Term> {
        self.relevant.iter().copied().filter(|&term| builder.symbol(term) == Some(symbol)).collect()
    }

    /// Of a term that has an image. For a named sort, it is the name.
    pub fn value(&mut self, builder: &mut Builder, term: Term) -> Result<Term> {
        if let Some(&value) = self.values.get(&term) {
            return Ok(value);
        }
        let mut value = self.lowering.value(builder, term, &self.model, &mut self.memo)?;
        if builder.sort(value) == Sort::Regex {
            value = builder.canonical(value, &mut self.languages)?;
        }
        self.values.insert(term, value);
        Ok(value)
    }

    pub fn holds(&mut self, builder: &mut Builder, formula: Term) -> Result<bool> {
        Ok(self.value(builder, formula)? == Term::TRUE)
    }

    /// The oldest term of the class, or the value.
    pub fn class(&mut self, builder: &mut Builder, term: Term) -> Result<Term> {
        if self.lowering.is_named(builder, builder.sort(term)) {
            Ok(self.root(term))
        } else {
            self.value(builder, term)
        }
    }

    pub fn classes(&mut self, builder: &mut Builder, terms: &[Term]) -> Result<Vec<Term>> {
        terms.iter().map(|&term| self.class(builder, term)).collect()
    }

    /// The class of a term of a named sort.
    pub fn root(&mut self, term: Term) -> Term {
        root(&mut self.parents, term)
    }

    fn merge(&mut self, left: Term, right: Term) {
        merge(&mut self.parents, left, right);
    }

    /// Closes the classes under congruence. Returns the lemmas that the model lacks for that.
    pub fn close(&mut self, builder: &mut Builder) -> Result<Vec<Term>> {
        let mut open = self.relevant.clone();
        open.retain(|&term| self.lowering.is_uninterpreted(builder, term));
        let (mut lemmas, mut compared) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut has_merged = true;
        while std::mem::take(&mut has_merged) {
            let mut groups = FxHashMap::<(Op, Vec<Term>), Vec<Term>>::default();
            for &term in &open {
                builder.budget.spend(8)?;
                let key = (builder.terms.op(term), self.classes(builder, &builder.args(term))?);
                let group = groups.entry(key).or_default();
                // More pairs than the closure needs save rounds, as the next model may part any of them.
                for &other in group.iter().rev().take(PAIRS_PER_TERM) {
                    if compared.insert((other, term)) && !self.agree(builder, other, term)? {
                        lemmas.push(congruence(builder, other, term));
                    }
                }
                if let Some(&last) = group.last()
                    && self.lowering.is_named(builder, builder.sort(term))
                    && self.root(last) != self.root(term)
                {
                    self.merge(last, term);
                    has_merged = true;
                }
                group.push(term);
            }
        }
        Ok(lemmas)
    }

    /// Whether the model gives two applications the same arguments and the same value.
    fn agree(&mut self, builder: &mut Builder, left: Term, right: Term) -> Result<bool> {
        for (left, right) in builder.args(left).into_iter().zip(builder.args(right)).chain([(left, right)]) {
            if self.value(builder, left)? != self.value(builder, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The truth of a formula, if the values of relevant terms settle it.
    pub fn peek(&mut self, builder: &mut Builder, formula: Term) -> Result<Option<bool>> {
        Ok(self.glance(builder, formula, MAX_GLANCE)?.map(|value| value == Term::TRUE))
    }

    fn glance(&mut self, builder: &mut Builder, term: Term, mut allowance: usize) -> Result<Option<Term>> {
        builder.budget.spend(2)?;
        if self.is_relevant(term) {
            return self.class(builder, term).map(Some);
        }
        let (op, args) = (builder.terms.op(term), builder.args(term));
        if matches!(op, Op::Bool(_) | Op::Int(_)) {
            return Ok(Some(term));
        }
        if allowance == 0
            || !matches!(op, Op::Not | Op::And | Op::Or | Op::Ite | Op::Eq | Op::Le | Op::Add | Op::Mul)
        {
            return Ok(None);
        }
        allowance = (allowance - 1) / args.len();
        let values = args.iter().map(|&arg| self.glance(builder, arg, allowance));
        let values = values.collect::<Result<Vec<Option<Term>>>>()?;
        Ok(match (op, &values[..]) {
            (Op::And, _) if values.contains(&Some(Term::FALSE)) => Some(Term::FALSE),
            (Op::Or, _) if values.contains(&Some(Term::TRUE)) => Some(Term::TRUE),
            (Op::Ite, &[Some(Term::TRUE), chosen, _] | &[Some(Term::FALSE), _, chosen]) => chosen,
            (Op::Eq, &[Some(left), Some(right)]) => Some(builder.terms.bool(left == right)),
            _ => match values.into_iter().collect::<Option<Vec<Term>>>() {
                Some(values) => Some(builder.fold(op, &values)?).filter(|&value| builder.is_literal(value)),
                None => None,
            },
        })
    }
}

const PAIRS_PER_TERM: usize = 8;
/// Bounds the size of the tree that [`Snapshot::peek`] walks.
const MAX_GLANCE: usize = 1 << 12;

fn congruence(builder: &mut Builder, left: Term, right: Term) -> Term {
    let mut cases = vec![builder.terms.eq(left, right)];
    for (left, right) in builder.args(left).into_iter().zip(builder.args(right)) {
        if left != right {
            cases.push(builder.differ(left.min(right), left.max(right)));
        }
    }
    builder.terms.or(&cases)
}

/// The oldest term of a set, in a forest of `parents`.
pub fn root(parents: &mut TermMap<Term>, mut term: Term) -> Term {
    while let Some(&parent) = parents.get(&term) {
        let above = *parents.get(&parent).unwrap_or(&parent);
        parents.insert(term, above);
        term = above;
    }
    term
}

pub fn merge(parents: &mut TermMap<Term>, left: Term, right: Term) {
    let (left, right) = (root(parents, left), root(parents, right));
    if left != right {
        parents.insert(left.max(right), left.min(right));
    }
}
