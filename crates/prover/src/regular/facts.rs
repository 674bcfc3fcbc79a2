//! What is known of each class of equal strings, and the steps by which it is known.

use rustc_hash::{FxHashMap, FxHashSet};
use verifier::Result;
use verifier::automata::Regex;
use verifier::languages::Function;
use verifier::term::{Op, Term, Terms};

use super::lengths::Lasso;
use super::{Goal, Regular, store, unless_open};
use crate::classes::Classes;
use crate::proof::{Proof, Rule, StepId};
use crate::relevance::Relevant;
use crate::sat::Sat;
use crate::state::Search;

/// `literal` puts `subject` into `language`. For a constant it is just true.
#[derive(Clone, Copy)]
pub struct Fact<L = Term> {
    pub literal: Term,
    pub subject: Term,
    pub language: L,
}

#[derive(Clone)]
pub enum Kind {
    Concat(Term, Term),
    Function(Function),
}

/// A function term, or a relation that is true.
#[derive(Clone)]
pub struct Definition {
    pub term: Term,
    pub output: Term,
    pub kind: Kind,
    /// The negated literals that make it a function with a constant pattern.
    pub conditions: Vec<Term>,
    /// The literal that `forward` has derived from it.
    pub image: Option<Term>,
}

impl Definition {
    pub fn args(&self) -> Vec<Term> {
        match &self.kind {
            Kind::Concat(left, right) => vec![*left, *right],
            Kind::Function(function) => {
                [function.input].into_iter().chain(function.replacements.iter().copied()).collect()
            }
        }
    }
}

pub struct Program<'a> {
    pub terms: &'a mut Terms,
    pub proof: &'a mut Proof,
    pub regular: &'a mut Regular,
    pub sat: &'a Sat,
    pub classes: &'a Classes,
    pub goal: Goal,
    /// By class, as are the next two.
    pub given: Vec<Vec<Fact<Regex>>>,
    pub definitions: Vec<Vec<Definition>>,
    /// Each fact, with the intersection of its language and those before it.
    pub facts: Vec<Vec<(Fact, Term)>>,
    /// The literals that were derived or supposed, each with its class.
    pub trail: Vec<(Term, usize)>,
    /// Their places in the trail, and their steps unless they are supposed.
    pub reasons: FxHashMap<Term, (usize, Option<StepId>)>,
}

impl<'a> Program<'a> {
    pub fn new(
        search: &'a mut Search,
        regular: &'a mut Regular,
        relevant: &Relevant,
        classes: &'a Classes,
        literals: &[Term],
        goal: Goal,
    ) -> Result<Self> {
        let Search { terms, proof, sat, .. } = search;
        let (count, languages) = (classes.members.len(), &mut regular.store.languages);
        let (mut given, mut definitions) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for &term in relevant.terms.iter().chain(literals) {
            terms.meter.spend(4)?;
            let mut conditions = Vec::new();
            let kind = match (terms.op(term), terms.args(term)) {
                (Op::Word(_), _) => {
                    let language = languages.of_term(terms, term)?;
                    given[classes.of(term)].push(Fact { literal: Term::TRUE, subject: term, language });
                    continue;
                }
                (Op::Equal, _) if !term.is_negated() => continue,
                (Op::Concat, &[left, right]) => Kind::Concat(left, right),
                _ => {
                    if let Some((subject, language)) = unless_open(languages.of_literal(terms, term))? {
                        given[classes.of(subject)].push(Fact { literal: term, subject, language });
                    }
                    let constant = |pattern| {
                        classes
                            .word(terms, pattern)
                            .inspect(|&word| classes.explain(pattern, word, &mut conditions))
                    };
                    let Some(function) = unless_open(languages.function(terms, term, constant))? else {
                        continue;
                    };
                    Kind::Function(function)
                }
            };
            let output = if let Kind::Function(function) = &kind { function.output } else { term };
            if output != term {
                conditions.push(!term);
            }
            definitions[classes.of(output)].push(Definition { term, output, kind, conditions, image: None });
        }
        // What holds whatever the decisions comes first, so that a conflict keeps it rather than the rest.
        given.iter_mut().for_each(|facts| {
            facts.sort_by_key(|fact| fact.literal != Term::TRUE && !sat.is_settled(fact.literal))
        });
        let (facts, trail, reasons) = (vec![Vec::new(); count], Vec::new(), FxHashMap::default());
        Ok(Self { terms, proof, regular, sat, classes, goal, given, definitions, facts, trail, reasons })
    }

    pub fn lemmas(&mut self, literals: &[Term]) -> Result<Vec<StepId>> {
        let mut lemmas = Vec::new();
        for class in 0..self.given.len() {
            lemmas.extend(self.check_given(class)?);
        }
        if !lemmas.is_empty() {
            return Ok(lemmas);
        }
        let order = self.order();
        let conflict = match self.forward(&order)? {
            None if self.goal == Goal::FindEquations => {
                return Ok([self.only_words(&order)?, self.equal_chains(literals)?].concat());
            }
            None => self.backward(&order)?,
            conflict => conflict,
        };
        Ok(Vec::from_iter(conflict.map(|conflict| self.conclude(conflict, 0))))
    }

    /// Intersects the memberships of one class, without making anything deterministic.
    fn check_given(&mut self, class: usize) -> Result<Option<StepId>> {
        let mut facts = self.given[class].clone();
        if facts.iter().all(|fact| fact.literal == Term::TRUE) && facts.len() < 2 {
            return Ok(None);
        }
        let (subject, all) = (facts[0].subject, self.intersection(&facts)?);
        if self.goal == Goal::RefuteLengths {
            let Some(gap) = self.gap(subject, all)? else { return Ok(None) };
            let clause = [gap, self.premises(subject, &facts)].concat();
            return Ok(Some(self.proof.add(clause, Rule::Empty(subject))));
        }
        if !self.has_no_word(all)? {
            return Ok(None);
        }
        for index in (0..facts.len()).rev() {
            if facts[index].literal == Term::TRUE || self.sat.is_settled(facts[index].literal) {
                continue;
            }
            let others = self.intersection(&[&facts[..index], &facts[index + 1..]].concat())?;
            if self.regular.turns.clone().within(self.regular.effort / 32, || self.has_no_word(others))?
                == Some(true)
            {
                facts.remove(index);
            }
        }
        let clause = self.premises(facts[0].subject, &facts);
        Ok(Some(self.proof.add(clause, Rule::Empty(facts[0].subject))))
    }

    fn intersection(&mut self, facts: &[Fact<Regex>]) -> Result<Regex> {
        self.regular
            .store
            .languages
            .regexes
            .intersection(&Vec::from_iter(facts.iter().map(|fact| fact.language)))
    }

    fn has_no_word(&mut self, regex: Regex) -> Result<bool> {
        if !self.regular.nonempty.contains(&regex) && self.regular.store.languages.regexes.is_empty(regex)? {
            return Ok(true);
        }
        self.regular.nonempty.insert(regex);
        Ok(false)
    }

    /// A clause on the length of `subject` that is false now, and true of every word of `language`.
    fn gap(&mut self, subject: Term, language: Regex) -> Result<Option<Vec<Term>>> {
        if !self.regular.lassos.contains_key(&language) {
            let lasso = Lasso::new(&mut self.regular.store.languages.regexes, language)?;
            self.regular.lassos.insert(language, lasso);
        }
        let length = self.terms.apply(Op::Length, &[subject])?;
        let gap = self.regular.lassos[&language].gap(
            self.terms,
            length,
            self.sat.simplex.value(self.terms, length),
        )?;
        Ok(gap.map(|literals| literals.into_iter().map(|literal| !literal).collect()))
    }

    /// The negated literals from which the verifier learns that `string` is in the languages of `facts`.
    pub fn premises<L>(&self, string: Term, facts: &[Fact<L>]) -> Vec<Term> {
        let mut clause = Vec::new();
        for fact in facts {
            clause.extend(Some(!fact.literal).filter(|&literal| literal != Term::FALSE));
            self.classes.explain(string, fact.subject, &mut clause);
        }
        clause
    }

    pub fn facts_of(&self, string: Term) -> Vec<Fact> {
        self.facts[self.classes.of(string)].iter().map(|entry| entry.0).collect()
    }

    /// The same for all that is known of `string`.
    pub fn known(&self, string: Term) -> Vec<Term> {
        if self.terms.as_word(string).is_some() {
            Vec::new()
        } else {
            self.premises(string, &self.facts_of(string))
        }
    }

    pub fn language(&mut self, string: Term) -> Result<Term> {
        match self.facts[self.classes.of(string)].last() {
            _ if self.terms.as_word(string).is_some() => {
                let regex = self.regular.store.languages.of_term(self.terms, string)?;
                self.regular.store.of_regex(self.terms, regex)
            }
            Some(entry) => Ok(entry.1),
            None => self.regular.store.everything(self.terms),
        }
    }

    pub fn languages(&mut self, strings: &[Term]) -> Result<Vec<Term>> {
        strings.iter().map(|&string| self.language(string)).collect()
    }

    pub fn meet_all(&mut self, facts: &[Fact]) -> Result<Term> {
        let everything = self.regular.store.everything(self.terms)?;
        facts.iter().try_fold(everything, |all, fact| self.regular.store.meet(self.terms, all, fact.language))
    }

    /// Notes that `subject` is in `language`: by a rule from the negations of `premises`, or as a case.
    /// A clause that is false may come of it.
    pub fn derive(
        &mut self,
        subject: Term,
        language: Term,
        reason: Option<(Vec<Term>, Rule)>,
    ) -> Result<Option<StepId>> {
        let literal = self.terms.apply(Op::Member, &[subject, language])?;
        if self.reasons.contains_key(&literal) {
            return Ok(None);
        }
        let step = reason.map(|(premises, rule)| self.proof.add([premises, vec![literal]].concat(), rule));
        self.reasons.insert(literal, (self.trail.len(), step));
        self.trail.push((literal, self.classes.of(subject)));
        self.add_fact(Fact { literal, subject, language })
    }

    pub fn add_fact(&mut self, fact: Fact) -> Result<Option<StepId>> {
        let (subject, class) = (fact.subject, self.classes.of(fact.subject));
        let before = self.facts[class].last().map_or(fact.language, |entry| entry.1);
        let all = self.regular.store.meet(self.terms, before, fact.language)?;
        self.facts[class].push((fact, all));
        if store::is_empty(self.terms, all) {
            let mut facts = self.facts_of(subject);
            for index in
                (0..facts.len() - 1).rev().filter(|_| self.facts[class].len() > 2).collect::<Vec<_>>()
            {
                let others = self.meet_all(&[&facts[..index], &facts[index + 1..]].concat())?;
                if store::is_empty(self.terms, others) {
                    facts.remove(index);
                }
            }
            return Ok(Some(self.proof.add(self.premises(subject, &facts), Rule::Empty(subject))));
        }
        if self.goal == Goal::RefuteLengths && self.terms.as_word(subject).is_none() {
            let regex = self.regular.store.languages.of_term(self.terms, all)?;
            if let Some(gap) = self.gap(subject, regex)? {
                return Ok(Some(self.proof.add([gap, self.known(subject)].concat(), Rule::Empty(subject))));
            }
        }
        Ok(None)
    }

    /// Forgets what was derived or supposed from `time` on.
    pub fn retract(&mut self, time: usize) {
        for (literal, class) in self.trail.drain(time..).rev() {
            self.reasons.remove(&literal);
            self.facts[class].pop_if(|entry| entry.0.literal == literal);
        }
    }

    /// From a clause, one without the literals that were derived from `time` on.
    pub fn conclude(&mut self, conflict: StepId, time: usize) -> StepId {
        let (mut pending, mut seen) = (self.proof.clause(conflict).to_vec(), FxHashSet::default());
        let (mut clause, mut steps) = (Vec::new(), Vec::new());
        while let Some(literal) = pending.pop() {
            match self.reasons.get(&!literal) {
                _ if !seen.insert(literal) => {}
                Some(&(place, Some(step))) if place >= time => {
                    steps.push((place, step));
                    pending.extend(self.proof.clause(step).iter().filter(|&&other| other != !literal));
                }
                _ => clause.push(literal),
            }
        }
        if steps.is_empty() {
            return conflict;
        }
        steps.sort_unstable();
        self.proof
            .add(clause, Rule::Resolve(steps.into_iter().map(|step| step.1).chain([conflict]).collect()))
    }
}
