//! `str.to_int` with lengths, languages and word equations.
//!
//! The arithmetic proposes lengths and values, knowing nothing of digits. Its model gives linear
//! constraints on the numbers that would keep it a model. An automaton that reads all the numerals
//! together, from the highest digit, then either finds digits that meet those constraints at those
//! lengths, or yields a lemma that rules out a whole periodic family of lengths.

mod constraints;
mod facts;
mod group;
mod meter;
mod overlay;
mod refute;
mod sweep;
#[cfg(test)]
mod tests;
mod witness;

use budget::Result;
use terms::{Int, Term, Value};

use crate::boolean::{Search, Verdict};
use crate::flat::{Answer, Flat};
use crate::tools::Tools;
use constraints::{Constraint, Goal};
use group::Group;
use witness::Found;

/// The work that a refutation gets before digits are looked for.
const QUICK_REFUTATION: u64 = 50_000;
/// After this many lemmas the sums' remainders are examined too, by one of the moduli in each round.
const ROUNDS_BEFORE_REMAINDERS: usize = 12;
const MODULI: [i64; 12] = [2, 3, 4, 5, 8, 9, 7, 11, 16, 25, 13, 27];

/// `None` if the digits found do not satisfy the whole conjunction, or would be too many.
pub fn solve(tools: &mut Tools, flat: &Flat) -> Result<Option<Answer>> {
    let (facts, languages) = facts::describe(tools, flat)?;
    let lengths: Vec<Term> = flat.unknowns.iter().map(|unknown| unknown.length).collect();
    let mut proposer =
        Proposer { search: flat.search(tools)?, total: tools.terms.add(&lengths), limit: None };
    facts.into_iter().try_for_each(|fact| proposer.search.assert(tools.terms, fact, tools.budget))?;
    let (mut round, mut modulus) = (0, 0);
    while proposer.propose(tools)? {
        let search = &mut proposer.search;
        let Some(groups) = Group::all(tools, flat, &languages, search)? else { return Ok(None) };
        let mut refuted = Vec::new();
        round += 1;
        if round > ROUNDS_BEFORE_REMAINDERS {
            refuted = wrong_remainders(tools, search, &groups, MODULI[modulus % MODULI.len()])?;
            modulus += usize::from(refuted.is_empty());
        }
        for group in &groups {
            for equation in &group.equations {
                refuted.extend(overlay::refute(tools, group, equation)?);
            }
            let quickly =
                tools.budget.turn(QUICK_REFUTATION, || refute::refute(tools, group, &group.constraints));
            refuted.extend(quickly?.flatten());
        }
        let mut words = vec![Value::Word([].into()); flat.unknowns.len()];
        for group in if refuted.is_empty() { &groups[..] } else { &[] } {
            match witness::find(tools, group)? {
                Found::Words(found) => {
                    group.tracks.iter().zip(found).for_each(|(track, word)| words[track.unknown] = word)
                }
                Found::TooLong => return Ok(None),
                Found::Nothing => {
                    let general = refute::refute(tools, group, &group.constraints)?;
                    refuted.push(general.unwrap_or_else(|| group.exactly(tools)));
                }
            }
        }
        if refuted.is_empty() {
            return flat.answer(tools, words, search);
        }
        for conditions in refuted {
            let case = tools.terms.and(&conditions);
            let lemma = tools.terms.not(case);
            search.assert(tools.terms, lemma, tools.budget)?;
        }
    }
    Ok(Some(Answer::Unsat))
}

/// Refutes the remainders that sums at their limits leave. That ends a search in which every value
/// of a sum fails by its last digits, each for a different length.
fn wrong_remainders(
    tools: &mut Tools,
    search: &mut Search,
    groups: &[Group],
    modulus: i64,
) -> Result<Vec<Vec<Term>>> {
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
