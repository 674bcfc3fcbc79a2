//! The image of the goals and of the lemmas so far, at one level of detail.

use budget::{Result, Stop};
use solver::{Outcome, Reason, Solver};
use terms::{Term, TermMap};

use crate::build::Builder;
use crate::lemmas::{Lemmas, axiom};
use crate::lower::Lowering;

/// The work of starting the string solver, which it does not count itself.
pub const START_COST: usize = 1 << 11;

pub struct Engine {
    pub lowering: Lowering,
    /// The lemmas about each term.
    pub notes: TermMap<Vec<Term>>,
    /// Formulas that have no image yet.
    pub waiting: Vec<Term>,
    images: Vec<Term>,
    /// How many of the shared lemmas it has.
    taken: usize,
}

impl Engine {
    pub fn new(lowering: Lowering, goals: &[Term]) -> Self {
        let waiting = goals.iter().rev().copied().collect();
        Self { lowering, notes: TermMap::default(), waiting, images: Vec::new(), taken: 0 }
    }

    /// Asks the string solver. A stop leaves the engine fit for another try.
    pub fn solve(
        &mut self,
        builder: &mut Builder,
        solver: &mut Solver,
        lemmas: &mut Lemmas,
        assumed: &[Term],
    ) -> Result<Outcome> {
        for lemma in &lemmas.all[self.taken..] {
            self.notes.entry(lemma.subject).or_default().push(lemma.formula);
            self.waiting.push(lemma.formula);
        }
        self.taken = lemmas.all.len();
        let assumed = assumed
            .iter()
            .map(|&formula| self.lowering.lower(builder, formula))
            .collect::<Result<Vec<_>>>()?;
        self.catch_up(builder, lemmas)?;
        builder.budget.spend(START_COST + 16 * self.images.len())?;
        let mark = builder.terms.mark();
        let outcome = solver.check(builder.terms, &[&self.images[..], &assumed].concat(), builder.budget);
        if !matches!(outcome, Outcome::Sat(_)) {
            builder.terms.truncate(mark);
        }
        match outcome {
            Outcome::Unknown(Reason::Stopped(stop)) if !matches!(stop, Stop::TooLarge(_)) => Err(stop),
            outcome => Ok(outcome),
        }
    }

    fn catch_up(&mut self, builder: &mut Builder, lemmas: &mut Lemmas) -> Result<()> {
        loop {
            if let Some(&term) = self.lowering.news.last() {
                let axiom = axiom(builder, term, self.lowering.detail)?;
                self.lowering.news.pop();
                if axiom != Term::TRUE {
                    lemmas.note_depth(builder, axiom, lemmas.depth(term));
                    self.notes.entry(term).or_default().push(axiom);
                    self.waiting.push(axiom);
                }
            } else if let Some(&formula) = self.waiting.last() {
                self.images.push(self.lowering.lower(builder, formula)?);
                self.waiting.pop();
            } else {
                self.images.append(&mut self.lowering.facts);
                return Ok(());
            }
        }
    }
}
