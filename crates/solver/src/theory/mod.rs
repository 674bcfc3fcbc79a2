//! The string theory: takes the facts of one Boolean assignment with its integer values, and gives
//! strings for them or lemmas against them. It picks the procedure for each independent component.
//!
//! A lemma holds in every model and is false in the assignment, so no assignment comes twice.

mod absorb;
mod align;
mod components;
mod isolated;
mod substitute;
mod verify;

use budget::Result;
use terms::{Term, TermSet};

use crate::boolean::Search;
use crate::chains::{self, Compared};
use crate::fact::{Constraint, Fact, clause, conjuncts, lone_variable};
use crate::lemma::{Finding, Refinement, Rule};
use crate::minimize::minimal_conflict;
use crate::program::{Flows, Measure, Program, Solution};
use crate::reduce::{Reduction, Relevant};
use crate::text::{Text, Texts};
use crate::tools::Tools;
use align::{Filling, Grid};
use components::{Component, components};
pub use verify::violated;

/// A conflict with more open literals than this is learnt as it is.
const MAX_MINIMIZED: usize = 12;

pub struct Theory {
    pub search: Search,
    pub reduction: Reduction,
    pub flows: Flows,
    /// The literals that are assertions, and cost a lemma nothing.
    pub forced: TermSet,
    /// A construct outside the decided fragments that the search has met.
    pub undecided: Option<&'static str>,
    hints: TermSet,
}

impl Theory {
    pub fn new(reduction: Reduction) -> Self {
        let (flows, forced, hints) = Default::default();
        Self { search: Search::new(), reduction, flows, forced, undecided: None, hints }
    }

    /// One `Values` for all the facts, or other findings.
    pub fn check(&mut self, tools: &mut Tools, relevant: Relevant) -> Result<Vec<Finding>> {
        let mut loose = relevant.measured;
        let measured: TermSet = loose.iter().copied().collect();
        let (facts, substitution) =
            substitute::substitute(tools.terms, relevant.facts, &measured, tools.budget)?;
        let (facts, absorbed) = absorb::absorb(tools, facts, &measured);
        loose.retain(|variable| !substitution.contains_key(variable));
        let (mut texts, mut findings, budget) = (Texts::default(), Vec::new(), tools.budget);
        let mut components = components(&facts, &loose);
        // Small components first: their lemmas come cheap, and may spare the large ones.
        components.sort_by_key(|component| component.facts.len());
        for component in components {
            budget.spend(8 + 8 * component.facts.len())?;
            let finding =
                budget.turn(tools.effort / 4 * 3, || self.check_component(tools, &component, &measured))?;
            match finding.unwrap_or_else(|| Finding::Restriction(denial(tools, &component.facts))) {
                Finding::Values(values) => texts.extend(values),
                finding => findings.push(finding),
            }
        }
        if findings.is_empty() {
            for absorbed in absorbed.iter().rev() {
                absorbed.assign(tools, &mut texts)?;
            }
            for (variable, (side, _)) in substitution {
                texts.insert(variable, Text::of_side(&side, &texts, budget)?);
            }
            findings.push(Finding::Values(texts));
        }
        Ok(findings)
    }

    fn check_component(
        &mut self,
        tools: &mut Tools,
        component: &Component,
        measured: &TermSet,
    ) -> Result<Finding> {
        let facts = &component.facts[..];
        let measured: Vec<Term> =
            component.variables.iter().copied().filter(|variable| measured.contains(variable)).collect();
        if component.variables.is_empty() {
            let broken = violated(tools, &mut self.search, facts, &Texts::default())?;
            match broken.map(|fact| &fact.constraint) {
                None => return Ok(Finding::Values(Texts::default())),
                Some(Constraint::Code(..)) => {}
                Some(_) => return Ok(Finding::Lemma(Rule::FalseOnConstants, denial(tools, facts))),
            }
        }
        let on_one_variable = |fact: &&Fact| matches!(&fact.constraint, Constraint::Member(side, _) if lone_variable(side).is_some());
        if facts.iter().all(on_one_variable) {
            return self.check_isolated(tools, component.variables[0], facts, !measured.is_empty());
        }
        let has_functions = facts.iter().any(|fact| fact.constraint.is_apply());
        let has_relations =
            facts.iter().any(|fact| !fact.constraint.is_apply() && !fact.constraint.is_member());
        if (has_functions || measured.is_empty() || defines_only(facts))
            && let Some(finding) = self.check_without_lengths(tools, facts, &measured, has_functions)?
        {
            return Ok(finding);
        }
        if self.reduction.start_measuring() {
            return Ok(Finding::Refined(Refinement::Lengths));
        }
        if !has_functions || has_relations {
            let plain: Vec<&Fact> =
                facts.iter().copied().filter(|fact| !fact.constraint.is_apply()).collect();
            let budget = tools.budget;
            match budget.turn(tools.effort / 4, || Grid::new(tools, self, &plain)?.fill_or_refute(budget))? {
                Some(Filling::Values(values)) if !has_functions => return Ok(Finding::Values(values)),
                Some(Filling::Conflict(core)) => {
                    return self.explain_conflict(
                        tools,
                        &core.into_iter().map(|index| plain[index]).collect::<Vec<_>>(),
                    );
                }
                _ => {}
            }
        }
        self.solve_aligned(tools, facts, &measured)
    }

    /// Runs the paper's procedure, which settles the component unless lengths or leftover relations object.
    fn check_without_lengths(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        measured: &[Term],
        has_functions: bool,
    ) -> Result<Option<Finding>> {
        let (program, budget) = (Program::new(tools, facts, &Measure::default()), tools.budget);
        let work = if program.is_exact() { u64::MAX } else { tools.effort / 8 };
        let compared =
            if program.is_exact() || !has_functions { None } else { chains::compare(tools, facts)? };
        let solution = match compared {
            Some(Compared::Conflict(core)) => {
                return Ok(Some(Finding::Lemma(Rule::TwoChains, denial(tools, &core))));
            }
            Some(Compared::Candidate(values)) => Some(Solution::Values(values)),
            None => budget.turn(work, || program.solve(tools))?,
        };
        let values = match solution {
            Some(Solution::Unfinished) if program.is_exact() => {
                return Ok(Some(Finding::Restriction(denial(tools, facts))));
            }
            None | Some(Solution::Unfinished) => return Ok(None),
            Some(Solution::Values(values)) => values,
            Some(Solution::Conflict(core)) => {
                let core: Vec<&Fact> = core.into_iter().map(|index| facts[index]).collect();
                let core =
                    self.minimized(tools, core, |tools, facts| Ok(refutation(tools, facts)?.is_some()))?;
                return Ok(Some(Finding::Lemma(Rule::StraightLine, denial(tools, &core))));
            }
        };
        if !program.is_exact() && violated(tools, &mut self.search, facts, &values)?.is_some() {
            return Ok(None);
        }
        let lengths = self.have_lengths(tools, measured, &values);
        if self.search.holds(tools.terms, lengths) {
            return Ok(Some(Finding::Values(values)));
        }
        let assumed: Vec<Term> = facts.iter().map(|fact| fact.because).chain([lengths]).collect();
        let assumed = tools.terms.and(&assumed);
        Ok(self.hints.insert(assumed).then_some(Finding::Hint(assumed)))
    }

    /// Says that the variables have the lengths of these values.
    pub fn have_lengths(&mut self, tools: &mut Tools, variables: &[Term], values: &Texts) -> Term {
        let mut has_length = |&variable: &Term| {
            let Some(value) = values.get(&variable) else { return Term::FALSE };
            let (length, actual) =
                (self.reduction.length(tools.terms, variable), tools.terms.int(value.length()));
            tools.terms.eq(length, actual)
        };
        let equations: Vec<Term> = variables.iter().map(&mut has_length).collect();
        tools.terms.and(&equations)
    }

    /// Drops facts from a conflict, within a share of the effort. Those that are assertions stay.
    fn minimized<'a>(
        &self,
        tools: &mut Tools,
        core: Vec<&'a Fact>,
        mut conflicting: impl FnMut(&mut Tools, &[&Fact]) -> Result<bool>,
    ) -> Result<Vec<&'a Fact>> {
        let is_forced = |fact: &&Fact| {
            conjuncts(tools.terms, [fact.because]).iter().all(|literal| self.forced.contains(literal))
        };
        let (forced, open): (Vec<&Fact>, Vec<&Fact>) = core.iter().copied().partition(is_forced);
        if !(2..=MAX_MINIMIZED).contains(&open.len()) {
            return Ok(core);
        }
        let budget = tools.budget;
        let needed = budget.turn(tools.effort / 16, || {
            minimal_conflict(&open, |subset| conflicting(tools, &[&forced, subset].concat()))
        })?;
        Ok(needed.map_or(core, |needed| [forced, needed].concat()))
    }
}

/// Some of the facts that contradict each other whatever the lengths, if the paper's procedure finds such.
fn refutation<'a>(tools: &mut Tools, facts: &[&'a Fact]) -> Result<Option<Vec<&'a Fact>>> {
    Ok(match Program::new(tools, facts, &Measure::default()).solve(tools)? {
        Solution::Conflict(core) => Some(core.into_iter().map(|index| facts[index]).collect()),
        Solution::Values(_) | Solution::Unfinished => None,
    })
}

/// Whether the facts are memberships and at most one definition for each variable: nothing cuts a string.
fn defines_only(facts: &[&Fact]) -> bool {
    let mut defined = TermSet::default();
    facts.iter().all(|fact| match &fact.constraint {
        Constraint::Equal(left, right) => {
            lone_variable(left).or(lone_variable(right)).is_some_and(|variable| defined.insert(variable))
        }
        other => other.is_member(),
    })
}

/// Says that not all of the facts hold.
fn denial(tools: &mut Tools, facts: &[&Fact]) -> Term {
    clause(tools.terms, facts.iter().map(|fact| fact.because), &[])
}
