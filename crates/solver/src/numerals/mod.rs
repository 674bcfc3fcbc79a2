//! `str.to_int` with lengths, languages and word equations.
//!
//! The arithmetic proposes lengths and values, knowing nothing of digits. Its model gives linear
//! constraints on the numbers that would keep it a model. An automaton that reads all the numerals
//! together, from the highest digit, then either finds digits that meet those constraints at those
//! lengths, or yields a lemma that rules out a whole periodic family of lengths.
//!
//! Invariant: the conditions of each refutation hold in the present model, and in no solution.

mod constraints;
mod facts;
mod group;
mod guess;
mod meter;
mod overlay;
mod refute;
mod sweep;
#[cfg(test)]
mod tests;
mod witness;

use automata::Lang;
use budget::Result;
use terms::{Int, Term, Value};

use crate::boolean::{Search, Verdict};
use crate::flat::{Answer, Flat};
use crate::tools::Tools;
use constraints::{Constraint, Goal};
use group::Group;
use guess::Guesses;
use witness::Found;

/// The work that a refutation gets before digits are looked for.
const QUICK_REFUTATION: u64 = 50_000;
/// After this many lemmas the sums' remainders are examined too, by one of the moduli in each round.
const ROUNDS_BEFORE_REMAINDERS: usize = 12;
/// Guesses double the cost of a round, so they wait until most searches have ended.
const ROUNDS_BEFORE_GUESSES: usize = 48;
const MODULI: [i64; 12] = [2, 3, 4, 5, 8, 9, 7, 11, 16, 25, 13, 27];
const GUESSES_PER_ROUND: usize = 4;

/// Conditions that hold in the present model and in no solution.
type Refutation = Vec<Term>;

enum Digits {
    /// By unknown.
    Words(Vec<Value>),
    Refuted(Vec<Refutation>),
    TooLong,
}

/// `None` if the digits found do not satisfy the whole conjunction, or would be too many.
pub fn solve(tools: &mut Tools, flat: &Flat) -> Result<Option<Answer>> {
    let (facts, languages) = facts::describe(tools, flat)?;
    let lengths: Vec<Term> = flat.unknowns.iter().map(|unknown| unknown.length).collect();
    let mut proposer =
        Proposer { search: search_with(tools, flat, &facts)?, total: tools.terms.add(&lengths), limit: None };
    let (mut guesses, mut round, mut modulus) = (Guesses::new(flat, &languages), 0, 0);
    while proposer.propose(tools)? {
        let search = &mut proposer.search;
        let Some(groups) = Group::all(tools, flat, &languages, search)? else { return Ok(None) };
        let mut refuted = Vec::new();
        round += 1;
        if round > ROUNDS_BEFORE_GUESSES
            && flat.equations.is_empty()
            && let Some(answer) = guess(tools, flat, &facts, &languages, &mut guesses)?
        {
            return Ok(Some(answer));
        }
        if round > ROUNDS_BEFORE_REMAINDERS {
            refuted = wrong_remainders(tools, search, &groups, MODULI[modulus % MODULI.len()])?;
            modulus += usize::from(refuted.is_empty());
        }
        refuted.extend(quick_refutations(tools, &groups)?);
        if refuted.is_empty() {
            match digits(tools, flat, &groups)? {
                Digits::Words(words) => return flat.answer(tools, words, search),
                Digits::Refuted(found) => refuted = found,
                Digits::TooLong => return Ok(None),
            }
        }
        for conditions in refuted {
            let case = tools.terms.and(&conditions);
            debug_assert!(search.holds(tools.terms, case), "a lemma rules out the present model");
            let lemma = tools.terms.not(case);
            search.assert(tools.terms, lemma, tools.budget)?;
        }
    }
    Ok(Some(Answer::Unsat))
}

fn search_with(tools: &mut Tools, flat: &Flat, facts: &[Term]) -> Result<Search> {
    let mut search = flat.search(tools)?;
    facts.iter().try_for_each(|&fact| search.assert(tools.terms, fact, tools.budget))?;
    Ok(search)
}

fn quick_refutations(tools: &mut Tools, groups: &[Group]) -> Result<Vec<Refutation>> {
    let mut refuted = Vec::new();
    for group in groups {
        for equation in &group.equations {
            refuted.extend(overlay::refute(tools, group, equation)?);
        }
        let quickly =
            tools.budget.turn(QUICK_REFUTATION, || refute::refute(tools, group, &group.constraints));
        refuted.extend(quickly?.flatten());
    }
    Ok(refuted)
}

/// Searches all words of the proposed lengths.
fn digits(tools: &mut Tools, flat: &Flat, groups: &[Group]) -> Result<Digits> {
    let (mut words, mut refuted) = (vec![Value::Word([].into()); flat.unknowns.len()], Vec::new());
    for group in groups {
        match witness::find(tools, group)? {
            Found::Words(found) => {
                group.tracks.iter().zip(found).for_each(|(track, word)| words[track.unknown] = word)
            }
            Found::TooLong => return Ok(Digits::TooLong),
            Found::Nothing => {
                let general = refute::refute(tools, group, &group.constraints)?;
                refuted.push(general.unwrap_or_else(|| group.exactly(tools)));
            }
        }
    }
    Ok(if refuted.is_empty() { Digits::Words(words) } else { Digits::Refuted(refuted) })
}

/// Tries the next few guesses, in a search of their own: their atoms would only slow the other.
fn guess(
    tools: &mut Tools,
    flat: &Flat,
    facts: &[Term],
    languages: &[[Lang; 2]],
    guesses: &mut Guesses,
) -> Result<Option<Answer>> {
    let mut search = search_with(tools, flat, facts)?;
    for _ in 0..GUESSES_PER_ROUND {
        if let Some(guess) = guesses.next(tools)?
            && search.solve(tools.terms, &guess, tools.budget)? == Verdict::Sat
            && let Some(groups) = Group::all(tools, flat, languages, &mut search)?
            && let Digits::Words(words) = digits(tools, flat, &groups)?
        {
            return flat.answer(tools, words, &mut search);
        }
    }
    Ok(None)
}

/// Refutes the remainders that sums at their limits leave. That ends a search in which every value
/// of a sum fails by its last digits, each for a different length.
fn wrong_remainders(
    tools: &mut Tools,
    search: &mut Search,
    groups: &[Group],
    modulus: i64,
) -> Result<Vec<Refutation>> {
    let mut refuted = Vec::new();
    for (group, constraint) in
        groups.iter().flat_map(|group| group.constraints.iter().map(move |it| (group, it)))
    {
        let value = search.value(tools.terms, constraint.sum);
        if constraint.factors[0].1 > 0 && constraint.goal == Goal::AtMost(value.clone()) {
            let weaker = [Constraint { goal: Goal::remainder(value, modulus), ..constraint.clone() }];
            refuted.extend(
                tools.budget.turn(QUICK_REFUTATION, || refute::refute(tools, group, &weaker))?.flatten(),
            );
        }
    }
    Ok(refuted)
}

/// Asks the arithmetic for models with short words first, or lemmas about single lengths could lead
/// away from every solution.
struct Proposer {
    search: Search,
    total: Term,
    limit: Option<Int>,
}

impl Proposer {
    /// False if there is no model left.
    fn propose(&mut self, tools: &mut Tools) -> Result<bool> {
        loop {
            if let Some(limit) = &self.limit {
                let short = tools.at_most(self.total, limit.clone());
                match self.search.solve(tools.terms, &[short], tools.budget)? {
                    Verdict::Sat => return Ok(true),
                    Verdict::Unsat(needed) if needed.is_empty() => return Ok(false),
                    Verdict::Unsat(_) => {}
                }
            }
            if self.search.solve(tools.terms, &[], tools.budget)? != Verdict::Sat {
                return Ok(false);
            }
            let limit =
                self.limit.insert(self.limit.as_ref().map_or(Int::from(32), |limit| limit * Int::from(4)));
            if self.search.value(tools.terms, self.total) <= *limit {
                return Ok(true);
            }
        }
    }
}
