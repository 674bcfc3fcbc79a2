//! True statements that give the uninterpreted images their meaning back, as far as models need it.
//!
//! Each lemma holds in every model of the goals, once its fresh variables have suitable values. A term
//! has a *depth*: the number of lemmas that led to it. The search bounds the depth, and raises the bound.

pub mod arrays;
mod axioms;
mod datatypes;
pub mod recursion;
mod sequences;

use budget::Result;
use terms::{Op, Sort, Term, TermMap, TermSet};

pub use axioms::axiom;
pub use sequences::MAX_LENGTH;

use crate::build::Builder;
use crate::signature::{Kind, RealOp, Symbol};
use crate::snapshot::Snapshot;

pub struct Lemma {
    /// The lemma is relevant if this term is.
    pub subject: Term,
    pub formula: Term,
}

#[derive(Default)]
pub struct Lemmas {
    pub all: Vec<Lemma>,
    formulas: TermSet,
    depths: TermMap<u32>,
    /// The bound on the depth of new lemmas.
    pub level: u32,
    /// Some lemma was left out because of the level.
    pub has_postponed: bool,
    /// A construct that has been met whose lemmas may have no end.
    pub unbounded: Option<&'static str>,
    /// The terms whose one lemma has been made.
    done: TermSet,
    /// Formulas that keep a model from needing lemmas beyond a depth, each with that depth.
    fences: Vec<(u32, Term)>,
    /// For a call inside a definition, the condition under which it is made.
    guards: TermMap<Term>,
    /// For a call that has been true, whether it is one of a transducer.
    has_run: TermMap<bool>,
    /// The calls that were unfolded without a look at a model.
    unfolded_early: usize,
    /// The sequences that have been met.
    sequences: TermSet,
}

impl Lemmas {
    pub fn new(builder: &Builder, goals: &[Term]) -> Self {
        let mut this = Self { level: 1, ..Self::default() };
        goals.iter().for_each(|&goal| this.note_depth(builder, goal, 0));
        this
    }

    pub fn depth(&self, term: Term) -> u32 {
        self.depths.get(&term).copied().unwrap_or(0)
    }

    pub fn note_depth(&mut self, builder: &Builder, root: Term, depth: u32) {
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            if !self.depths.contains_key(&term) && !builder.terms.is_ground(term) {
                self.depths.insert(term, depth);
                if !builder.is_quantifier(term) {
                    pending.extend_from_slice(builder.terms.args(term));
                }
            }
        }
    }

    /// Whether it is new.
    pub fn add(&mut self, builder: &Builder, subject: Term, formula: Term, depth: u32) -> bool {
        let is_new = formula != Term::TRUE && self.formulas.insert(formula);
        if is_new {
            self.note_depth(builder, formula, depth);
            self.all.push(Lemma { subject, formula });
        }
        is_new
    }

    /// Whether the level allows a lemma of this depth.
    pub fn allows(&mut self, depth: u32) -> bool {
        self.has_postponed |= depth > self.level;
        depth <= self.level
    }

    pub fn raise_level(&mut self) {
        self.level = self.level.saturating_add(1 + self.level / 4);
        self.has_postponed = false;
    }

    /// Assumptions under which the lemmas of this level are enough. They may lose models.
    pub fn fences(&self, builder: &mut Builder) -> Vec<Term> {
        let mut fences: Vec<Term> =
            self.fences.iter().filter(|fence| fence.0 > self.level).map(|fence| fence.1).collect();
        let longest = builder.terms.int(u64::from(self.level) * 4);
        for &sequence in &self.sequences {
            let length = builder.seq_len(sequence);
            fences.push(builder.terms.le(length, longest));
        }
        fences
    }

    /// Adds the lemmas of the theories that the relevant terms lack.
    pub fn refine(&mut self, builder: &mut Builder, snapshot: &mut Snapshot) -> Result<()> {
        self.expand_datatypes(builder, snapshot)?;
        self.read_arrays(builder, snapshot)?;
        self.read_sequences(builder, snapshot)?;
        for term in snapshot.relevant.clone() {
            match (builder.symbol(term), builder.terms.op(term)) {
                _ if builder.definition(term).is_some() => self.call(builder, snapshot, term)?,
                (Some(Symbol::Real(RealOp::Mul)), _) => self.multiply(builder, snapshot, term)?,
                (_, Op::Eq)
                    if is_extensional(builder, builder.arg(term, 0)) && !snapshot.holds(builder, term)? =>
                {
                    self.tell_apart(builder, builder.arg(term, 0), builder.arg(term, 1))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Says that two arrays or sequences that are not equal differ in some place.
    pub fn tell_apart(&mut self, builder: &mut Builder, left: Term, right: Term) -> Result<()> {
        let same = builder.terms.eq(left, right);
        if !self.done.insert(same) {
            return Ok(());
        }
        let differ = if let Some(&Kind::Array(index, _)) = builder.kind(left) {
            let place = builder.terms.var(index);
            let reads = [builder.read(left, place), builder.read(right, place)];
            builder.differ(reads[0], reads[1])
        } else {
            let place = builder.terms.var(Sort::Int);
            let lengths = [builder.seq_len(left), builder.seq_len(right)];
            let reads = [builder.nth(left, place)?, builder.nth(right, place)?];
            let inside = [builder.below(place, lengths[0]), builder.differ(reads[0], reads[1])];
            let cases = [builder.differ(lengths[0], lengths[1]), builder.terms.and(&inside)];
            builder.terms.or(&cases)
        };
        let lemma = builder.terms.or(&[same, differ]);
        self.add(builder, left.max(right), lemma, self.depth(left).max(self.depth(right)));
        Ok(())
    }

    /// A product of two reals is linear while either keeps its value.
    fn multiply(&mut self, builder: &mut Builder, snapshot: &mut Snapshot, product: Term) -> Result<()> {
        let factors = builder.args(product);
        let values = snapshot.classes(builder, &factors)?;
        if builder.real(RealOp::Mul, &values)? == snapshot.value(builder, product)? {
            return Ok(());
        }
        self.unbounded = Some("non-linear real arithmetic");
        // Each such lemma counts as deeper than the last, as there is no end to them.
        let depth = self.depth(product) + 1;
        if !self.allows(depth / 4) {
            return Ok(());
        }
        self.depths.insert(product, depth);
        for (fixed, other) in [(0, 1), (1, 0)] {
            let linear = builder.real(RealOp::Mul, &[values[fixed], factors[other]])?;
            let cases = [builder.differ(factors[fixed], values[fixed]), builder.terms.eq(product, linear)];
            let lemma = builder.terms.or(&cases);
            self.add(builder, product, lemma, 0);
        }
        Ok(())
    }
}

pub fn is_extensional(builder: &Builder, term: Term) -> bool {
    matches!(builder.kind(term), Some(Kind::Array(..) | Kind::Seq(_)))
}
