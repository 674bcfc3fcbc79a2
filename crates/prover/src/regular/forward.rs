//! From the languages of the arguments to one for the result, as if each insertion chose its own word.

use verifier::Result;
use verifier::term::{Op, Term};

use super::facts::{Definition, Fact, Kind, Program};
use super::{Goal, store};
use crate::proof::{Rule, StepId};

impl Program<'_> {
    /// The classes that a constraint depends on, each after its arguments unless they form a cycle.
    pub fn order(&self) -> Vec<usize> {
        let is_constrained = |&class: &usize| {
            let definitions = &self.definitions[class];
            let has_transducer =
                definitions.iter().any(|definition| matches!(definition.kind, Kind::Function(_)));
            let has_membership = self.given[class].iter().any(|fact| fact.literal != Term::TRUE);
            (!definitions.is_empty() && definitions.len() + self.given[class].len() > 1)
                || (matches!(self.goal, Goal::RefuteLengths | Goal::FindEquations) && has_transducer)
                || (self.goal == Goal::FindEquations && has_membership)
                || definitions.iter().any(|definition| definition.term != definition.output)
        };
        let mut pending: Vec<_> =
            (0..self.given.len()).filter(is_constrained).map(|class| (class, false)).collect();
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.given.len()]);
        while let Some((class, is_finished)) = pending.pop() {
            if is_finished {
                order.push(class);
            } else if !std::mem::replace(&mut is_seen[class], true) {
                pending.push((class, true));
                let args = self.definitions[class].iter().flat_map(Definition::args);
                pending.extend(args.map(|arg| (self.classes.of(arg), false)));
            }
        }
        order
    }

    /// Runs a construction that the proof may do without.
    fn if_cheap(&mut self, task: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Option<Term>> {
        let result = self.regular.turns.clone().within(self.regular.effort / 4, || task(self))?;
        self.regular.lacked_effort |= result.is_none();
        Ok(result)
    }

    pub fn forward(&mut self, order: &[usize]) -> Result<Option<StepId>> {
        for &class in order {
            for Fact { literal, subject, language } in self.given[class].clone() {
                if let Some(language) =
                    self.if_cheap(|program| program.regular.store.of_regex(program.terms, language))?
                    && let Some(conflict) = self.add_fact(Fact { literal, subject, language })?
                {
                    return Ok(Some(conflict));
                }
            }
        }
        self.add_images(order)
    }

    pub fn add_images(&mut self, order: &[usize]) -> Result<Option<StepId>> {
        let everything = self.regular.store.everything(self.terms)?;
        for &class in order {
            for (index, definition) in self.definitions[class].clone().into_iter().enumerate() {
                let image = self.if_cheap(|program| program.image(&definition))?;
                let Some(image) = image.filter(|&image| image != everything) else { continue };
                let mut premises = definition.conditions.clone();
                definition.args().into_iter().for_each(|arg| premises.extend(self.known(arg)));
                let conflict =
                    self.derive(definition.output, image, Some((premises, Rule::Image(definition.term))))?;
                if conflict.is_some() {
                    return Ok(conflict);
                }
                self.definitions[class][index].image =
                    Some(self.terms.apply(Op::Member, &[definition.output, image])?);
            }
        }
        Ok(None)
    }

    fn image(&mut self, definition: &Definition) -> Result<Term> {
        let args = self.languages(&definition.args())?;
        match &definition.kind {
            Kind::Concat(..) => self.regular.store.concat(self.terms, args[0], args[1]),
            Kind::Function(function) => self.regular.store.image(self.terms, function, args[0], &args[1..]),
        }
    }

    /// Lemmas that equate strings with the only words of their languages.
    pub fn only_words(&mut self, order: &[usize]) -> Result<Vec<StepId>> {
        let mut lemmas = Vec::new();
        for &class in order {
            let string = self.classes.members[class][0];
            let language = self.language(string)?;
            if self.classes.word(self.terms, string).is_none()
                && let Some(word) = store::only_word(self.terms, language)
            {
                let word = self.terms.word(&word)?;
                let equation = self.terms.equal(string, word)?;
                let step = self.proof.add([self.known(string), vec![equation]].concat(), Rule::Empty(string));
                lemmas.push(self.conclude_equation(step, equation));
            }
        }
        Ok(lemmas)
    }

    /// The lemma with the equation first, and without the derived literals.
    pub fn conclude_equation(&mut self, step: StepId, equation: Term) -> StepId {
        let step = self.conclude(step, 0);
        let others = self.proof.clause(step).iter().copied().filter(|&literal| literal != equation);
        self.proof.add([equation].into_iter().chain(others).collect(), Rule::Resolve(vec![step]))
    }
}
