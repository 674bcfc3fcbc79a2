//! From the language of a result to languages of the arguments, case by case.
//!
//! Take `x = replace_all(y, "a", z)` where `x` must have an odd length. The words of `z` fall into two
//! cases by their effect on that automaton: even and odd. In each, the pre-image says what `y` must be, and
//! the search goes on with the definitions of `y` and `z`. If all cases fail, a step shows that there is no
//! other. A failure that does not use its case refutes the others too, and each failure is remembered.

use verifier::Result;
use verifier::term::{Op, Term};

use super::facts::{Definition, Fact, Kind, Program};
use super::{Goal, images, store};
use crate::proof::{Rule, StepId};

const ROUNDS: usize = 6;

/// The definitions, users first, and for each the clauses by which it and those after it have failed.
struct Agenda {
    definitions: Vec<Definition>,
    failures: Vec<Vec<StepId>>,
    /// After so many definitions, the images are taken again in this order.
    round: usize,
    order: Vec<usize>,
}

/// What the result of a definition must be in, and the negated literals that say so.
struct Demand {
    language: Term,
    premises: Vec<Term>,
}

impl Program<'_> {
    pub fn backward(&mut self, order: &[usize]) -> Result<Option<StepId>> {
        let definitions: Vec<_> =
            order.iter().rev().flat_map(|&class| self.definitions[class].clone()).collect();
        let rounds = if self.goal == Goal::RefuteByRounds { ROUNDS } else { 1 };
        let count = definitions.len() * rounds;
        if count > verifier::MAX_DEPTH / 4 {
            return Ok(None);
        }
        let (order, round) = (order.to_vec(), definitions.len());
        let definitions = definitions.into_iter().cycle().take(count).collect();
        self.refute_from(&mut Agenda { definitions, failures: vec![Vec::new(); count], order, round }, 0)
    }

    /// A clause that is false by what is known now. Without one, the search is over.
    fn refute_from(&mut self, agenda: &mut Agenda, index: usize) -> Result<Option<StepId>> {
        let Some(definition) = agenda.definitions.get(index).cloned() else { return Ok(None) };
        if index > 0
            && index.is_multiple_of(agenda.round)
            && let Some(conflict) = self.add_images(&agenda.order)?
        {
            return Ok(Some(conflict));
        }
        let Some(demand) = self.demand(&definition)? else { return self.refute_from(agenda, index + 1) };
        let time = self.trail.len();
        let recalled = self.recall(&agenda.failures[index])?;
        let found = if recalled.is_some() { recalled } else { self.split(agenda, index, &demand)? };
        let Some(conflict) = found else { return Ok(None) };
        let conflict = self.conclude(conflict, time);
        self.retract(time);
        if recalled.is_none() {
            agenda.failures[index].push(conflict);
        }
        Ok(Some(conflict))
    }

    /// None if the definition meets it whatever its arguments.
    fn demand(&mut self, definition: &Definition) -> Result<Option<Demand>> {
        let (own, others): (Vec<Fact>, _) = self
            .facts_of(definition.output)
            .into_iter()
            .partition(|fact| Some(fact.literal) == definition.image);
        let mut facts = Vec::new();
        for fact in others {
            if !own.first().map_or(Ok(false), |image| {
                self.regular.store.includes(self.terms, fact.language, image.language)
            })? {
                facts.push(fact);
            }
        }
        // A relation may also fail to have any result.
        if facts.is_empty() && definition.term == definition.output {
            return Ok(None);
        }
        let premises = [self.premises(definition.output, &facts), definition.conditions.clone()].concat();
        Ok(Some(Demand { language: self.meet_all(&facts)?, premises }))
    }

    /// An earlier failure all of whose memberships follow from what is known now.
    fn recall(&mut self, failures: &[StepId]) -> Result<Option<StepId>> {
        'failures: for &failure in failures.iter().rev() {
            let mut missing = Vec::new();
            for literal in self.proof.clause(failure).to_vec() {
                self.terms.meter.spend(1)?;
                if let (Op::Member, &[subject, language]) = (self.terms.op(literal), self.terms.args(literal))
                    && matches!(self.terms.op(language), Op::Automaton(_))
                    && !self.reasons.contains_key(&!literal)
                {
                    let known = self.language(subject)?;
                    if !self.regular.store.includes(self.terms, language, known)? {
                        continue 'failures;
                    }
                    missing.push((!literal, subject));
                }
            }
            for (literal, subject) in missing {
                let step =
                    self.proof.add([self.known(subject), vec![literal]].concat(), Rule::Empty(subject));
                self.reasons.insert(literal, (self.trail.len(), Some(step)));
                self.trail.push((literal, self.classes.of(subject)));
            }
            return Ok(Some(failure));
        }
        Ok(None)
    }

    fn split(&mut self, agenda: &mut Agenda, index: usize, demand: &Demand) -> Result<Option<StepId>> {
        let definition = agenda.definitions[index].clone();
        let (pivot, starts) = match &definition.kind {
            &Kind::Concat(left, right) => {
                let rest = self.language(right)?;
                let before = self.regular.store.before(self.terms, demand.language, rest)?;
                let premises = [demand.premises.clone(), self.known(right)].concat();
                if let Some(conflict) =
                    self.derive(left, before, Some((premises, Rule::Image(definition.term))))?
                {
                    return Ok(Some(conflict));
                }
                if store::only_word(self.terms, rest).is_some() {
                    return self.refute_from(agenda, index + 1);
                }
                (left, vec![0])
            }
            Kind::Function(function) => {
                // Of several replacements, only the first that is open is split.
                let words = self.languages(&function.replacements)?;
                let Some(open) =
                    words.iter().position(|&words| store::only_word(self.terms, words).is_none())
                else {
                    return self.go_on(agenda, index, demand, None);
                };
                let input = self.language(function.input)?;
                let [input, output] =
                    [input, demand.language].map(|language| store::automaton(self.terms, language));
                let runs = images::preimage(
                    function,
                    &store::automata(self.terms, &words),
                    &output,
                    &self.terms.meter,
                )?;
                (
                    function.replacements[open],
                    images::insertion_states(function, &runs, &input, &self.terms.meter)?,
                )
            }
        };
        let words = self.language(pivot)?;
        let effects = self.regular.store.split_by_effect(self.terms, words, demand.language, &starts)?;
        if effects.count <= 1 {
            return self.go_on(agenda, index, demand, None);
        }
        let (time, known) = (self.trail.len(), self.known(pivot));
        let (mut cases, mut steps, mut clause) = (Vec::new(), Vec::new(), known.clone());
        for part in 0..effects.count {
            let language = self.regular.store.part(self.terms, &effects, part)?;
            let case =
                Fact { literal: self.terms.apply(Op::Member, &[pivot, language])?, subject: pivot, language };
            let found = match self.derive(pivot, language, None)? {
                None => self.go_on(agenda, index, demand, Some(case))?,
                conflict => conflict,
            };
            let Some(conflict) = found else { return Ok(None) };
            let conflict = self.conclude(conflict, time);
            self.retract(time);
            if !self.proof.clause(conflict).contains(&!case.literal) {
                return Ok(Some(conflict));
            }
            clause.extend(self.proof.clause(conflict).iter().filter(|&&literal| literal != !case.literal));
            cases.push(case.literal);
            steps.push(conflict);
        }
        steps.push(self.proof.add([known, cases].concat(), Rule::Empty(pivot)));
        clause.sort_unstable();
        clause.dedup();
        Ok(Some(self.proof.add(clause, Rule::Resolve(steps))))
    }

    /// Takes the demand to the other argument, with the pivot in `case` or in all that is known of it.
    fn go_on(
        &mut self,
        agenda: &mut Agenda,
        index: usize,
        demand: &Demand,
        case: Option<Fact>,
    ) -> Result<Option<StepId>> {
        let definition = &agenda.definitions[index];
        let (pivots, other) = match &definition.kind {
            Kind::Concat(left, right) => (std::slice::from_ref(left), *right),
            Kind::Function(function) => (&function.replacements[..], function.input),
        };
        let (mut words, mut premises) = (Vec::new(), demand.premises.clone());
        for &pivot in pivots {
            let case = case.filter(|case| case.subject == pivot);
            words.push(case.map_or_else(|| self.language(pivot), |case| Ok(case.language))?);
            premises.extend(case.map_or_else(|| self.known(pivot), |case| vec![!case.literal]));
        }
        let language = match &definition.kind {
            Kind::Concat(..) => self.regular.store.after(self.terms, demand.language, words[0])?,
            Kind::Function(function) => {
                self.regular.store.preimage(self.terms, function, &words, demand.language)?
            }
        };
        let reason = (premises, Rule::Image(definition.term));
        match self.derive(other, language, Some(reason))? {
            None => self.refute_from(agenda, index + 1),
            conflict => Ok(conflict),
        }
    }
}
