//! Gives words to variables one by one, where only memberships, disequalities and wishes speak of them.
//!
//! Each variable takes the next word of its language that differs from those it must differ from. So
//! any number of distinct names, sorted words or numerals with given values cost one assignment, where
//! lemmas would part one pair at a time. The search never backtracks, and a failure proves nothing.

use automata::{Char, CharSet, Regex, Words};
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Int, Term, TermMap, TermSet};

use super::Theory;
use super::components::Component;
use crate::fact::{Constraint, Demand, Fact, Side, Symbol, Wish, lone_variable};
use crate::lemma::Finding;
use crate::program::natural;
use crate::reduce::words_beside;
use crate::text::Texts;
use crate::tools::Tools;

/// Longer words are left to the other procedures.
const MAX_LENGTH: usize = 1 << 10;
/// How much longer than planned a word may be, if its length is free.
const SLACK: usize = 8;
/// Sorted words need room for their successors. In each attempt they get this many letters more.
const EXTRA_LENGTHS: [usize; 4] = [0, 1, 2, 4];
/// The arithmetic may refuse every proposal of other lengths, so their number is limited.
const MAX_PROPOSALS: u32 = 8;

/// All that is asked of one variable.
#[derive(Default)]
struct Slot<'a> {
    languages: Vec<Regex>,
    differences: Vec<(&'a Side, &'a Side)>,
    /// Another variable, whether it is an upper bound, and whether it may be equal.
    bounds: Vec<(Term, bool, bool)>,
    rank: Option<&'a Int>,
    /// In the arithmetic model, if it matters.
    length: Option<usize>,
}

struct Attempt<'a> {
    /// The values that other components have, and those given so far.
    words: TermMap<Vec<Char>>,
    slots: &'a TermMap<Slot<'a>>,
    /// Variables with one language share its list of words, so that most take the first that they try.
    lists: FxHashMap<(Regex, usize), Words>,
    keeps_lengths: bool,
    extra_length: usize,
}

/// Whether the component is of this kind, and has more than the memberships of one variable.
pub fn applies(component: &Component, wished: &TermSet) -> bool {
    let fits = |fact: &&Fact| match &fact.constraint {
        Constraint::Member(side, _) => lone_variable(side).is_some(),
        other => matches!(other, Constraint::Differ(..)) && other.variables().next().is_some(),
    };
    component.facts.iter().all(fits)
        && (component.variables.len() > 1
            || component.variables.iter().any(|variable| wished.contains(variable)))
}

impl Theory {
    /// Values for all the components, or a hint at lengths that have some. `known` has those of the others.
    pub(super) fn one_by_one(
        &mut self,
        tools: &mut Tools,
        components: &[Component],
        wishes: &[Wish],
        measured: &TermSet,
        known: &Texts,
    ) -> Result<Option<Finding>> {
        let mut variables: Vec<Term> =
            components.iter().flat_map(|component| &component.variables).copied().collect();
        let facts = || components.iter().flat_map(|component| component.facts.iter().copied());
        let mut slots = slots(&variables, facts(), wishes);
        let measured: Vec<Term> =
            variables.iter().copied().filter(|variable| measured.contains(variable)).collect();
        for &variable in &measured {
            let length = self.reduction.length(tools.terms, variable);
            let Ok(length @ ..MAX_LENGTH) = usize::try_from(natural(tools.terms, &mut self.search, length)?)
            else {
                return Ok(None);
            };
            slots.entry(variable).or_default().length = Some(length);
        }
        variables.sort_by_key(|variable| slots[variable].rank);
        let mut given = TermMap::default();
        for &(other, ..) in slots.values().flat_map(|slot| &slot.bounds) {
            if let Some(text) = known.get(&other).filter(|text| text.length() < MAX_LENGTH as u128) {
                given.insert(other, text.written()?);
            }
        }

        let is_sorted = slots.values().any(|slot| slot.rank.is_some());
        let extra_lengths = &EXTRA_LENGTHS[..if is_sorted { EXTRA_LENGTHS.len() } else { 1 }];
        let mut plans: Vec<(bool, usize)> = extra_lengths.iter().map(|&extra| (true, extra)).collect();
        if !measured.is_empty() && self.proposals < MAX_PROPOSALS {
            plans.extend(extra_lengths.iter().map(|&extra| (false, extra)));
        }
        for (keeps_lengths, extra_length) in plans {
            let lists = FxHashMap::default();
            let attempt = Attempt { words: given.clone(), slots: &slots, lists, keeps_lengths, extra_length };
            let Some(values) = attempt.run(tools, &variables)? else { continue };
            let lengths = self.have_lengths(tools, &measured, &values);
            if self.search.holds(tools.terms, lengths) {
                return Ok(Some(Finding::Values(values)));
            }
            let reasons = facts().map(|fact| fact.because).chain(wishes.iter().map(|wish| wish.because));
            let assumed: Vec<Term> =
                reasons.filter(|reason| !self.forced.contains(reason)).chain([lengths]).collect();
            let assumed = tools.terms.and(&assumed);
            if self.hints.insert(assumed) {
                self.proposals += 1;
                return Ok(Some(Finding::Hint(assumed)));
            }
        }
        Ok(None)
    }
}

fn slots<'a>(
    variables: &[Term],
    facts: impl Iterator<Item = &'a Fact>,
    wishes: &'a [Wish],
) -> TermMap<Slot<'a>> {
    let mut slots: TermMap<Slot> = variables.iter().map(|&variable| (variable, Slot::default())).collect();
    for fact in facts {
        for variable in fact.constraint.variables() {
            let slot = slots.entry(variable).or_default();
            match &fact.constraint {
                Constraint::Member(_, language) => slot.languages.push(*language),
                Constraint::Differ(left, right) => slot.differences.push((left, right)),
                _ => unreachable!("the component has only memberships and disequalities"),
            }
        }
    }
    for wish in wishes {
        match &wish.demand {
            Demand::Member(variable, language) => {
                slots.entry(*variable).and_modify(|slot| slot.languages.push(*language));
            }
            Demand::Before { variables, ranks, may_equal } => {
                for own in 0..2 {
                    let Some(slot) = slots.get_mut(&variables[own]) else { continue };
                    slot.bounds.push((variables[1 - own], own == 0, *may_equal));
                    slot.rank = Some(&ranks[own]);
                }
            }
        }
    }
    slots
}

impl Attempt<'_> {
    fn run(mut self, tools: &mut Tools, variables: &[Term]) -> Result<Option<Texts>> {
        for &variable in variables {
            if !self.assign(tools, variable)? {
                return Ok(None);
            }
        }
        let value = |&variable: &Term| (variable, self.words.remove(&variable).unwrap_or_default().into());
        Ok(Some(variables.iter().map(value).collect()))
    }

    fn assign(&mut self, tools: &mut Tools, variable: Term) -> Result<bool> {
        let (slot, regexes, budget) = (&self.slots[&variable], &mut tools.languages.regexes, tools.budget);
        let mut languages = slot.languages.clone();
        let own = regexes.inter(&languages);
        let Some(shortest) = regexes.short_word(own, budget)?.filter(|word| word.len() < MAX_LENGTH) else {
            return Ok(false);
        };
        for &(other, is_upper, may_equal) in &slot.bounds {
            if let Some(bound) = self.words.get(&other) {
                budget.spend(4 * bound.len())?;
                languages.push(words_beside(regexes, bound, is_upper, may_equal));
            }
        }
        let least = slot.length.unwrap_or(shortest.len());
        let is_fixed = slot.length.is_some() && self.keeps_lengths;
        let planned = if is_fixed || slot.rank.is_none() { least } else { least + self.extra_length };
        let most = if is_fixed { least } else { planned.max(shortest.len()) + SLACK };
        // A longer word reads better than one with a control character.
        let can_grow = !is_fixed && regexes.length_bounds(own).1.is_none_or(|max| max > planned as u64 + 1);
        if can_grow && shortest.iter().all(|&letter| CharSet::single(letter).has_printable()) {
            let printable = regexes.set(CharSet::range(32, 126));
            languages.push(regexes.star(printable));
        }
        let language = regexes.inter(&languages);
        let (min, max) = regexes.length_bounds(language);
        for length in (planned..=most).chain((least..planned).rev()) {
            if min <= length as u64
                && max.is_none_or(|max| length as u64 <= max)
                && self.take_word(tools, variable, language, length)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries the words that no variable has taken, and then those that some have.
    fn take_word(
        &mut self,
        tools: &mut Tools,
        variable: Term,
        language: Regex,
        length: usize,
    ) -> Result<bool> {
        let (slot, regexes, budget) = (&self.slots[&variable], &mut tools.languages.regexes, tools.budget);
        let mut fresh = Words::new(regexes, language, Some(length));
        if slot.rank.is_some() {
            fresh = fresh.ascending();
        }
        let shared = self.lists.remove(&(language, length));
        let can_grow = (slot.length.is_none() || !self.keeps_lengths)
            && regexes.length_bounds(language).1.is_none_or(|max| max > length as u64 + 1);
        let fresh = Some(fresh).filter(|_| shared.is_none() || !can_grow || slot.differences.len() < SLACK);
        for mut list in shared.into_iter().chain(fresh) {
            let mut is_found = false;
            while !is_found && let Some(word) = list.next(regexes, budget)? {
                budget.spend(1 + slot.differences.len())?;
                self.words.insert(variable, word);
                is_found = slot.differences.iter().all(|(left, right)| !self.are_equal(left, right));
            }
            if !slot.differences.is_empty() {
                self.lists.insert((language, length), list);
            }
            if is_found {
                return Ok(true);
            }
        }
        self.words.remove(&variable);
        Ok(false)
    }

    /// Whether both sides have their values, and those are the same.
    fn are_equal(&self, left: &Side, right: &Side) -> bool {
        let ([Symbol::Var(left)], [Symbol::Var(right)]) = (&left[..], &right[..]) else {
            return self.spelled(left).is_some_and(|left| Some(left) == self.spelled(right));
        };
        self.words.get(left).is_some_and(|left| Some(left) == self.words.get(right))
    }

    fn spelled(&self, side: &Side) -> Option<Vec<Char>> {
        let mut word = Vec::new();
        for symbol in side {
            match symbol {
                Symbol::Char(letter) => word.push(*letter),
                Symbol::Var(variable) => word.extend(self.words.get(variable)?),
            }
        }
        Some(word)
    }
}
