//! The string theory: takes the facts of one Boolean assignment with its integer values, and gives
//! strings for them or lemmas against them. It picks the procedure for each independent component.
//!
//! A lemma holds in every model and is false in the assignment, so no assignment comes twice.

mod absorb;
mod align;
mod components;
mod crowded;
mod isolated;
mod one_by_one;
mod substitute;
mod verify;

use automata::Regex;
use budget::Result;
use rustc_hash::FxHashSet;
use terms::{Term, TermMap, TermSet};

use crate::boolean::Search;
use crate::chains::{self, Compared};
use crate::fact::{Constraint, Fact, clause, conjuncts, lone_variable};
use crate::lemma::{Finding, Refinement, Rule};
use crate::minimize::minimal_conflict;
use crate::program::{Flows, Measure, Program, Solution};
use crate::reduce::{Reduction, Relevant};
use crate::text::{Text, Texts};
use crate::tools::Tools;
use align::Filling;
use components::{Component, components};
pub use verify::violated;

/// A conflict with more open literals than this is learnt as it is.
const MAX_MINIMIZED: usize = 256;

const MAX_CUTS_WITHOUT_LENGTHS: usize = 6;

pub struct Theory {
    pub search: Search,
    pub reduction: Reduction,
    pub flows: Flows,
    /// The literals that are assertions, and cost a lemma nothing.
    pub forced: TermSet,
    /// A construct outside the decided fragments that the search has met.
    pub undecided: Option<&'static str>,
    /// Whether needed words may be put in one order. That ends when a round has run out of assignments.
    pub may_narrow: bool,
    hints: TermSet,
    /// Intersections in which `empty_intersections` has nothing to find.
    passed: FxHashSet<Regex>,
    /// How often `one_by_one` has hinted at other lengths.
    proposals: u32,
}

impl Theory {
    pub fn new(reduction: Reduction) -> Self {
        let (flows, forced, hints, passed) = Default::default();
        Self {
            search: Search::new(),
            reduction,
            flows,
            forced,
            undecided: None,
            hints,
            passed,
            proposals: 0,
            may_narrow: true,
        }
    }

    /// One `Values` for all the facts, or other findings.
    pub fn check(&mut self, tools: &mut Tools, relevant: Relevant) -> Result<Vec<Finding>> {
        let local = self.empty_intersections(tools, &relevant.facts)?;
        if !local.is_empty() {
            return Ok(local);
        }
        let mut loose = relevant.measured;
        let measured: TermSet = loose.iter().copied().collect();
        let (facts, substitution) =
            substitute::substitute(tools.terms, relevant.facts, &measured, tools.budget)?;
        let (facts, absorbed) = absorb::absorb(tools, facts, &measured);
        loose.retain(|variable| !substitution.contains_key(variable));
        let (mut texts, mut findings, budget) = (Texts::default(), Vec::new(), tools.budget);
        let in_patterns: TermSet = absorbed.iter().flat_map(|pattern| pattern.variables()).collect();
        let (mut wishes, mut wished) = (relevant.wishes, TermSet::default());
        for variable in wishes.iter_mut().flat_map(|wish| wish.demand.variables_mut()) {
            *variable = substitution.get(variable).and_then(|by| lone_variable(&by.0)).unwrap_or(*variable);
            if !substitution.contains_key(variable)
                && !in_patterns.contains(variable)
                && wished.insert(*variable)
            {
                loose.push(*variable);
            }
        }
        let mut components = components(&facts, &loose);
        // Small components first: their lemmas come cheap, and may spare the large ones.
        components.sort_by_key(|component| component.facts.len());
        let (simple, others): (Vec<_>, Vec<_>) =
            components.into_iter().partition(|component| one_by_one::applies(component, &wished));
        self.check_components(tools, &others, &measured, &mut texts, &mut findings)?;
        if !simple.is_empty() {
            match budget
                .turn(tools.effort / 4, || self.one_by_one(tools, &simple, &wishes, &measured, &texts))?
                .flatten()
            {
                Some(Finding::Values(values)) => texts.extend(values),
                Some(finding) => findings.push(finding),
                None => self.check_components(tools, &simple, &measured, &mut texts, &mut findings)?,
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

    fn check_components(
        &mut self,
        tools: &mut Tools,
        components: &[Component],
        measured: &TermSet,
        texts: &mut Texts,
        findings: &mut Vec<Finding>,
    ) -> Result<()> {
        let budget = tools.budget;
        for component in components {
            budget.spend(8 + 8 * component.facts.len())?;
            let earlier = findings.len();
            match budget
                .turn(tools.effort / 4 * 3, || self.check_crowded(tools, component, measured, findings))?
            {
                Some(Some(Finding::Values(values))) => texts.extend(values),
                Some(Some(finding)) => findings.push(finding),
                _ if findings.len() > earlier => {}
                _ => findings.push(Finding::Restriction(denial(tools, &component.facts))),
            }
        }
        Ok(())
    }

    /// `None` if it has added lemmas to `findings` itself.
    fn check_component(
        &mut self,
        tools: &mut Tools,
        component: &Component,
        measured: &TermSet,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Finding>> {
        let facts = &component.facts[..];
        let measured: Vec<Term> =
            component.variables.iter().copied().filter(|variable| measured.contains(variable)).collect();
        if component.variables.is_empty() {
            let broken = violated(tools, &mut self.search, facts, &Texts::default())?;
            match broken.map(|fact| &fact.constraint) {
                None => return Ok(Some(Finding::Values(Texts::default()))),
                Some(Constraint::Code(..)) => {}
                Some(_) => return Ok(Some(Finding::Lemma(Rule::FalseOnConstants, denial(tools, facts)))),
            }
        }
        let on_one_variable = |fact: &&Fact| matches!(&fact.constraint, Constraint::Member(side, _) if lone_variable(side).is_some());
        if facts.iter().all(on_one_variable) {
            return self.check_isolated(tools, component.variables[0], facts, !measured.is_empty()).map(Some);
        }
        let has_functions = facts.iter().any(|fact| fact.constraint.is_apply());
        let has_relations =
            facts.iter().any(|fact| !fact.constraint.is_apply() && !fact.constraint.is_member());
        if (measured.is_empty() || defines_only(facts) || (has_functions && !has_many_cuts(facts)))
            && let Some(finding) = self.check_without_lengths(tools, facts, &measured, has_functions)?
        {
            return Ok(Some(finding));
        }
        if self.reduction.start_measuring() {
            return Ok(Some(Finding::Refined(Refinement::Lengths)));
        }
        if !has_functions || has_relations {
            let plain: Vec<&Fact> =
                facts.iter().copied().filter(|fact| !fact.constraint.is_apply()).collect();
            match self.fill_grid(tools, &plain, findings)? {
                Filling::Values(values) if !has_functions => return Ok(Some(Finding::Values(values))),
                Filling::Explained => return Ok(None),
                Filling::Values(_) | Filling::Unfinished => {}
            }
        }
        self.solve_aligned(tools, facts, &measured).map(Some)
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
        Ok(self.values_or_hint(tools, facts, measured, values))
    }

    /// For values that satisfy the facts: themselves if they have the model's lengths, or a new hint at theirs.
    fn values_or_hint(
        &mut self,
        tools: &mut Tools,
        facts: &[&Fact],
        measured: &[Term],
        values: Texts,
    ) -> Option<Finding> {
        let lengths = self.have_lengths(tools, measured, &values);
        if self.search.holds(tools.terms, lengths) {
            return Some(Finding::Values(values));
        }
        let assumed: Vec<Term> = facts.iter().map(|fact| fact.because).chain([lengths]).collect();
        let assumed = tools.terms.and(&assumed);
        self.hints.insert(assumed).then_some(Finding::Hint(assumed))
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

/// Whether one variable is cut so often that the product of its patterns is too large to be worth a try.
fn has_many_cuts(facts: &[&Fact]) -> bool {
    let mut cuts = TermMap::<usize>::default();
    for fact in facts {
        if let Constraint::Equal(left, right) = &fact.constraint
            && let Some(variable) = lone_variable(left).or(lone_variable(right))
        {
            *cuts.entry(variable).or_default() += 1;
        }
    }
    cuts.values().any(|&count| count > MAX_CUTS_WITHOUT_LENGTHS)
}

/// Says that not all of the facts hold.
fn denial(tools: &mut Tools, facts: &[&Fact]) -> Term {
    clause(tools.terms, facts.iter().map(|fact| fact.because), &[])
}
