//! A variable that has only memberships. Without a length it needs no automaton, only derivatives.

use automata::Regex;
use budget::Result;
use terms::Term;

use super::{Theory, denial};
use crate::fact::{Constraint, Fact, clause, lone_variable};
use crate::lemma::{Finding, Rule};
use crate::program::natural;
use crate::ranges::{in_progressions, within};
use crate::text::{Text, Texts};
use crate::tools::Tools;

/// With fewer facts, a conflict in each assignment is quick enough.
const MANY_FACTS: usize = 48;
/// The work for the memberships of one variable among many.
const WORK_PER_VARIABLE: u64 = 2_000;
const MAX_TRIED_LENGTH: usize = 1 << 14;

fn language(tools: &mut Tools, facts: &[&Fact]) -> Regex {
    let regex =
        |fact: &&Fact| if let Constraint::Member(_, regex) = fact.constraint { Some(regex) } else { None };
    tools.regexes().inter(&facts.iter().filter_map(regex).collect::<Vec<_>>())
}

impl Theory {
    /// A lemma for each variable whose own memberships plainly contradict each other.
    pub(super) fn empty_intersections(&mut self, tools: &mut Tools, facts: &[Fact]) -> Result<Vec<Finding>> {
        let (mut memberships, mut lemmas, budget) = (Vec::new(), Vec::new(), tools.budget);
        for fact in facts.iter().filter(|_| facts.len() >= MANY_FACTS) {
            if let Constraint::Member(side, _) = &fact.constraint {
                memberships.extend(lone_variable(side).map(|variable| (variable, fact)));
            }
        }
        memberships.sort_by_key(|membership| membership.0);
        // Many memberships of one variable are no plain case.
        for group in memberships
            .chunk_by(|left, right| left.0 == right.0)
            .filter(|group| (2..8).contains(&group.len()))
        {
            let facts: Vec<&Fact> = group.iter().map(|membership| membership.1).collect();
            let regex = language(tools, &facts);
            if self.passed.contains(&regex) {
                continue;
            }
            if budget.turn(WORK_PER_VARIABLE, || tools.regexes().is_empty(regex, budget))? == Some(true) {
                lemmas.push(self.empty_intersection(tools, &facts)?);
            } else {
                self.passed.insert(regex);
            }
        }
        Ok(lemmas)
    }

    fn empty_intersection(&self, tools: &mut Tools, facts: &[&Fact]) -> Result<Finding> {
        let core = self.minimized(tools, facts.to_vec(), |tools, facts| {
            let regex = language(tools, facts);
            tools.languages.regexes.is_empty(regex, tools.budget)
        })?;
        Ok(Finding::Lemma(Rule::EmptyIntersection, denial(tools, &core)))
    }

    pub(super) fn check_isolated(
        &mut self,
        tools: &mut Tools,
        variable: Term,
        facts: &[&Fact],
        measured: bool,
    ) -> Result<Finding> {
        let (regex, budget) = (language(tools, facts), tools.budget);
        let found = |text: Text| Ok(Finding::Values(Texts::from_iter([(variable, text)])));
        let Some(word) = tools.regexes().short_word(regex, budget)? else {
            return self.empty_intersection(tools, facts);
        };
        if !measured {
            return found(word.into());
        }
        let length = self.reduction.length(tools.terms, variable);
        let wanted = natural(tools.terms, &mut self.search, length)?;
        if wanted == word.len() as u128 {
            return found(word.into());
        }
        // The length is first tried without an automaton, whose length set may be dear.
        if let Ok(wanted @ ..MAX_TRIED_LENGTH) = usize::try_from(wanted)
            && let Some(word) = tools.regexes().quick_word(regex, Some(wanted), budget)?
        {
            return found(word.into());
        }
        if tools.regexes().has_many_parts(regex) {
            let (terms, size) = (&mut *tools.terms, word.len() as u64);
            let fits = within(terms, length, size, (wanted > size.into()).then_some(size));
            let assumed: Vec<Term> = facts.iter().map(|fact| fact.because).chain([fits]).collect();
            let assumed = terms.and(&assumed);
            if self.hints.insert(assumed) {
                return Ok(Finding::Hint(assumed));
            }
        }
        let lang = tools.languages.regex(regex, budget)?;
        let lengths = tools.languages.length_set(lang, budget)?;
        if let Some(word) = lengths.word(wanted, budget)? {
            return found(word.into());
        }
        let allowed = in_progressions(tools.terms, length, &lengths.progressions());
        Ok(Finding::Lemma(
            Rule::LengthSet,
            clause(tools.terms, facts.iter().map(|fact| fact.because), &[allowed]),
        ))
    }
}
