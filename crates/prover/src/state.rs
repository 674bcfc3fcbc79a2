//! What the procedures share.

use rustc_hash::FxHashSet;
use verifier::Result;
use verifier::rules::axioms::Axioms;
use verifier::term::{Term, Terms};

use crate::proof::{Proof, Rule, StepId};
use crate::sat::Sat;

/// The groups of axioms that a term can call for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    /// `ite`, and arithmetic.
    Choices,
    Lengths,
    Letters,
    /// A string as the concatenation around its substring.
    Splits,
}

pub struct Search {
    pub terms: Terms,
    pub proof: Proof,
    pub sat: Sat,
    pub axioms: Axioms,
    /// The formulas whose literals the procedures look at, while they are true.
    pub roots: Vec<Term>,
    pub instances: FxHashSet<(&'static str, Vec<Term>)>,
    pub instantiated: FxHashSet<(Term, Stage)>,
}

impl Search {
    pub fn new(terms: Terms, facts: &[Term]) -> Self {
        let (proof, sat, axioms, instances, instantiated) = Default::default();
        let mut search = Self { terms, proof, sat, axioms, roots: facts.to_vec(), instances, instantiated };
        for &fact in facts {
            search.sat.add(search.proof.add(vec![fact], Rule::Input));
        }
        search
    }

    /// Lets the procedures look at a formula whenever it is true.
    pub fn add_root(&mut self, formula: Term) -> Result<()> {
        self.roots.push(formula);
        self.sat.introduce(&self.terms, &mut self.proof, formula)
    }

    /// Adds lemmas whose first literals are equations that the procedures should use.
    pub fn add_equations(&mut self, lemmas: &[StepId]) -> Result<bool> {
        for &lemma in lemmas {
            self.sat.add(lemma);
            self.add_root(self.proof.clause(lemma)[0])?;
        }
        Ok(!lemmas.is_empty())
    }
}
