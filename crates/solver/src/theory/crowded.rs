//! Components with many facts of one kind, whose automata would multiply: words that a string must not
//! have, words that it must have, and disequalities. Each is first tried in a smaller form.

use automata::{Node, Regex};
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Term, TermSet};

use super::components::{Component, components};
use super::{Theory, violated};
use crate::fact::{Constraint, Fact, Side, lone_variable, variables};
use crate::lemma::Finding;
use crate::text::{Text, Texts};
use crate::tools::Tools;

/// The most facts of a kind that are no crowd.
const FEW: usize = 6;

/// The facts of a component, by what is done with them.
#[derive(Default)]
struct Crowd {
    kept: Vec<Fact>,
    /// Left out until a candidate breaks them. Fewer facts have more models, so lemmas stay true.
    waiting: Vec<Fact>,
    /// The needed words of a side have been put in one order. That loses models, so no lemma holds for good.
    is_narrowed: bool,
}

impl Theory {
    /// As [`Theory::check_component`].
    pub(super) fn check_crowded(
        &mut self,
        tools: &mut Tools,
        component: &Component,
        measured: &TermSet,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Finding>> {
        if let Some(finding) = self.check_one_after_another(tools, component, measured)? {
            return Ok(Some(finding));
        }
        let Some(mut crowd) = self.crowd(tools, component) else {
            return self.check_component(tools, component, measured, findings);
        };
        let weakened = |finding| match finding {
            Finding::Lemma(_, lemma) if crowd.is_narrowed => Finding::Restriction(lemma),
            finding => finding,
        };
        loop {
            let smaller =
                Component { facts: crowd.kept.iter().collect(), variables: component.variables.clone() };
            let mut lemmas = Vec::new();
            let finding = self.check_component(tools, &smaller, measured, &mut lemmas);
            findings.extend(lemmas.into_iter().map(weakened));
            let values = match finding? {
                Some(Finding::Values(values)) => values,
                finding => return Ok(finding.map(weakened)),
            };
            let before = crowd.kept.len();
            for fact in std::mem::take(&mut crowd.waiting) {
                let is_broken = crowd.kept.len() < before + FEW
                    && violated(tools, &mut self.search, &[&fact], &values)?.is_some();
                if is_broken { &mut crowd.kept } else { &mut crowd.waiting }.push(fact);
            }
            if crowd.kept.len() == before {
                return Ok(Some(Finding::Values(values)));
            }
        }
    }

    /// `None` if no side has many memberships, or derivatives will do.
    fn crowd(&self, tools: &mut Tools, component: &Component) -> Option<Crowd> {
        let regexes = &mut tools.languages.regexes;
        let is_isolated = |fact: &&Fact| matches!(&fact.constraint, Constraint::Member(side, _) if lone_variable(side).is_some());
        let count = |fact: &&Fact| {
            if let Constraint::Member(_, regex) = &fact.constraint {
                regexes.conjuncts(regex).len()
            } else {
                0
            }
        };
        if component.variables.is_empty()
            || component.facts.iter().map(count).sum::<usize>() <= FEW
            || component.facts.iter().all(is_isolated)
        {
            return None;
        }
        let (mut crowd, mut is_crowded) = (Crowd::default(), false);
        let mut memberships: FxHashMap<&Side, Vec<(Regex, Term)>> = FxHashMap::default();
        for fact in &component.facts {
            if let Constraint::Member(side, regex) = &fact.constraint {
                memberships
                    .entry(side)
                    .or_default()
                    .extend(regexes.conjuncts(regex).iter().map(|&part| (part, fact.because)));
            }
        }
        for &fact in &component.facts {
            let Constraint::Member(side, _) = &fact.constraint else {
                crowd.kept.push(fact.clone());
                continue;
            };
            let Some(mut parts) = memberships.remove(side) else { continue };
            let member =
                |(regex, because)| Fact { constraint: Constraint::Member(side.clone(), regex), because };
            let is_denial = |part: &(Regex, Term)| matches!(*regexes.node(part.0), Node::Not(inner) if regexes.is_containing(inner));
            if parts.iter().filter(|part| is_denial(part)).count() > FEW {
                // One stays, so that every variable of the side is still spoken of.
                let mut denials = parts.extract_if(.., |part| is_denial(part)).map(member);
                crowd.kept.extend(denials.next());
                crowd.waiting.extend(denials);
                is_crowded = true;
            }
            if self.may_narrow && parts.iter().filter(|part| regexes.is_containing(part.0)).count() > FEW {
                let (needed, reasons): (Vec<Regex>, Vec<Term>) =
                    parts.extract_if(.., |part| regexes.is_containing(part.0)).unzip();
                parts.push((regexes.sequence(&needed), tools.terms.and(&reasons)));
                crowd.is_narrowed = true;
            }
            crowd.kept.extend(parts.into_iter().map(member));
        }
        (is_crowded || crowd.is_narrowed).then_some(crowd)
    }

    /// Where only disequalities hold the parts of a component together, solves each part by itself, with
    /// the words of the earlier ones as constants. It gives values or a hint, and a failure proves nothing.
    fn check_one_after_another(
        &mut self,
        tools: &mut Tools,
        component: &Component,
        measured: &TermSet,
    ) -> Result<Option<Finding>> {
        let is_differ = |fact: &&Fact| matches!(fact.constraint, Constraint::Differ(..));
        if component.facts.iter().filter(|fact| is_differ(fact)).count() <= FEW
            || !component.facts.iter().any(|fact| fact.constraint.is_apply())
        {
            return Ok(None);
        }
        let (differences, others): (Vec<&Fact>, Vec<&Fact>) =
            component.facts.iter().copied().partition(is_differ);
        let (others, budget): (Vec<Fact>, _) = (others.into_iter().cloned().collect(), tools.budget);
        let (mut texts, unmeasured) = (Texts::default(), TermSet::default());
        for mut part in components(&others, &component.variables) {
            budget.spend(differences.len() / 4)?;
            let mut taken: Vec<(&Side, Vec<Regex>)> = Vec::new();
            for fact in &differences {
                let Constraint::Differ(left, right) = &fact.constraint else { continue };
                for (own, other) in [(left, right), (right, left)] {
                    if variables(own).next().is_some()
                        && variables(own).all(|variable| part.variables.contains(&variable))
                        && variables(other).all(|variable| texts.contains_key(&variable))
                    {
                        let word = tools.regexes().word(&Text::of_side(other, &texts, budget)?.written()?);
                        match taken.iter_mut().find(|known| known.0 == own) {
                            Some(known) => known.1.push(word),
                            None => taken.push((own, vec![word])),
                        }
                    }
                }
            }
            let avoiding = |(side, words): (&Side, Vec<Regex>)| {
                let any = tools.regexes().union(&words);
                Fact {
                    constraint: Constraint::Member(side.clone(), tools.regexes().not(any)),
                    because: Term::TRUE,
                }
            };
            let avoided: Vec<Fact> = taken.into_iter().map(avoiding).collect();
            part.facts.extend(&avoided);
            match self.check_component(tools, &part, &unmeasured, &mut Vec::new())? {
                Some(Finding::Values(values)) => texts.extend(values),
                _ => return Ok(None),
            }
        }
        if violated(tools, &mut self.search, &differences, &texts)?.is_some() {
            return Ok(None);
        }
        let measured: Vec<Term> =
            component.variables.iter().copied().filter(|variable| measured.contains(variable)).collect();
        Ok(self.values_or_hint(tools, &component.facts, &measured, texts))
    }
}
