//! The steps that have been derived, whether the proof will need them or not.

use verifier::term::{Int, Term};

pub type StepId = usize;

pub enum Rule {
    Input,
    Gate,
    Resolve(Vec<StepId>),
    Linear(Vec<Int>),
    Axiom(&'static str, Vec<Term>),
    Equal,
    Empty(Term),
    Image(Term),
    Chains(Term, [Vec<Term>; 2]),
    Languages,
}

pub struct Step {
    pub clause: Vec<Term>,
    pub rule: Rule,
}

#[derive(Default)]
pub struct Proof {
    pub steps: Vec<Step>,
}

impl Proof {
    pub fn add(&mut self, clause: Vec<Term>, rule: Rule) -> StepId {
        self.steps.push(Step { clause, rule });
        self.steps.len() - 1
    }

    pub fn clause(&self, step: StepId) -> &[Term] {
        &self.steps[step].clause
    }
}
