//! Strings that two chains of functions make of one input, and that are always equal.

use rustc_hash::FxHashSet;
use verifier::rules::chains::chains;
use verifier::term::Term;
use verifier::{Error, Result};

use super::facts::{Definition, Kind, Program};
use crate::classes::sides;
use crate::proof::{Rule, StepId};

/// The ends of chains are compared in pairs if there are no more than this.
const MOST_ENDS: usize = 6;

/// A function all of whose other arguments are constants, with the negated literals that say so.
struct Stage {
    term: Term,
    input: Term,
    output: Term,
    premises: Vec<Term>,
}

impl Program<'_> {
    /// Lemmas that equate the sides of a disequation, or else two ends of chains.
    pub fn equal_chains(&mut self, literals: &[Term]) -> Result<Vec<StepId>> {
        let stages: Vec<Option<Stage>> =
            self.definitions.iter().map(|all| all.iter().find_map(|one| self.stage(one))).collect();
        let denied = literals.iter().filter(|literal| literal.is_negated());
        let mut pairs: Vec<(Term, Term)> = denied.filter_map(|&literal| sides(self.terms, literal)).collect();
        let inputs: FxHashSet<usize> =
            stages.iter().flatten().map(|stage| self.classes.of(stage.input)).collect();
        let outputs = stages.iter().flatten().map(|stage| stage.output);
        let ends: Vec<Term> = outputs.filter(|&output| !inputs.contains(&self.classes.of(output))).collect();
        for (index, &end) in ends.iter().enumerate().filter(|_| ends.len() <= MOST_ENDS) {
            pairs.extend(ends[..index].iter().map(|&other| (end, other)));
            pairs.extend(
                stages
                    .iter()
                    .flatten()
                    .filter(|stage| stages[self.classes.of(stage.input)].is_none())
                    .map(|stage| (end, stage.input)),
            );
        }
        for (left, right) in pairs {
            if let Some(lemma) = self.compare(&stages, left, right)? {
                return Ok(vec![lemma]);
            }
        }
        Ok(Vec::new())
    }

    fn stage(&self, definition: &Definition) -> Option<Stage> {
        let word = |string| self.classes.word(self.terms, string);
        let (input, constants) = match &definition.kind {
            &Kind::Concat(left, right) if word(left).is_some() => (right, vec![left]),
            &Kind::Concat(left, right) => (left, vec![right]),
            Kind::Function(function) => (function.input, function.replacements.clone()),
        };
        let mut premises = definition.conditions.clone();
        for constant in constants {
            self.classes.explain(constant, word(constant)?, &mut premises);
        }
        Some(Stage { term: definition.term, input, output: definition.output, premises })
    }

    /// The string, and then the input of each stage that leads to it.
    fn ancestors(&self, stages: &[Option<Stage>], string: Term) -> Vec<Term> {
        let earlier = |&string: &Term| stages[self.classes.of(string)].as_ref().map(|stage| stage.input);
        let mut seen = FxHashSet::default();
        std::iter::successors(Some(string), earlier)
            .take_while(|&string| seen.insert(self.classes.of(string)))
            .collect()
    }

    fn compare(&mut self, stages: &[Option<Stage>], left: Term, right: Term) -> Result<Option<StepId>> {
        let lines = [left, right].map(|string| self.ancestors(stages, string));
        self.terms.meter.spend(lines[0].len() * lines[1].len())?;
        let place = |line: &[Term], string| {
            line.iter().position(|&own| self.classes.of(own) == self.classes.of(string))
        };
        let Some(&input) = lines[0].iter().find(|&&string| place(&lines[1], string).is_some()) else {
            return Ok(None);
        };
        if self.classes.of(left) == self.classes.of(right) {
            return Ok(None);
        }
        let equation = self.terms.equal(left, right)?;
        let (mut clause, mut terms) =
            ([vec![equation], self.known(input)].concat(), [Vec::new(), Vec::new()]);
        for (line, terms) in lines.iter().zip(&mut terms) {
            for &string in line {
                let Some(stage) = stages[self.classes.of(string)]
                    .as_ref()
                    .filter(|_| self.classes.of(string) != self.classes.of(input))
                else {
                    self.classes.explain(string, input, &mut clause);
                    break;
                };
                self.classes.explain(string, stage.output, &mut clause);
                let given =
                    self.given[self.classes.of(string)].iter().filter(|fact| fact.literal != !equation);
                clause.extend(
                    [self.premises(string, &Vec::from_iter(given.copied())), stage.premises.clone()].concat(),
                );
                terms.insert(0, stage.term);
            }
        }
        match chains(self.terms, &mut self.regular.store.languages, &clause, input, [&terms[0], &terms[1]]) {
            Err(Error::Invalid(_)) => Ok(None),
            outcome => {
                outcome?;
                let step = self.proof.add(clause, Rule::Chains(input, terms));
                Ok(Some(self.conclude_equation(step, equation)))
            }
        }
    }
}
