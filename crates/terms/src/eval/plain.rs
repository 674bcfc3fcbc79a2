//! A matcher that follows the definitions of the regular operators, and shares nothing with the search.
//!
//! For an expression and a set of positions in a word, it finds the positions at which a match that
//! starts at one of them can end. It builds no automaton. What it cannot do within a limit on depth
//! and work, it leaves to the derivatives.

use std::ops::{Range, RangeInclusive};

use automata::Char;
use budget::{Budget, Result};
use smallvec::SmallVec;

use crate::matching::Rule;
use crate::{Op, Word};

/// The matcher recurses, so it takes no deeper expression.
const MAX_DEPTH: usize = 128;
/// The work for one word: this much for each letter and each operator, and no less than the least.
const WORK_PER_PART: u64 = 64;
const LEAST_WORK: u64 = 1 << 16;
/// A larger union of letters is matched like any expression, which counts its work at each letter.
const MAX_LETTER_PARTS: usize = 128;

/// An index into [`Expressions`]. Operands have smaller ones.
pub(super) type Id = usize;

/// Sorted, with no position twice.
type Positions = SmallVec<[usize; 4]>;

pub(super) struct Expression {
    pub op: Op,
    pub operands: Vec<Id>,
    pub words: Vec<Word>,
    depth: usize,
    /// If each of its words is one letter: the number of its parts.
    letter_parts: Option<usize>,
}

#[derive(Default)]
pub(super) struct Expressions(pub Vec<Expression>);

impl Expressions {
    pub fn add(&mut self, op: Op, operands: Vec<Id>, words: Vec<Word>) -> Id {
        let depth = 1 + operands.iter().map(|&operand| self.0[operand].depth).max().unwrap_or(0);
        let letter_parts = match op {
            Op::ReAllChar => Some(1),
            Op::ReRange | Op::ToRe => words.iter().all(|word| word.len() == 1).then_some(1),
            Op::ReUnion => {
                operands.iter().try_fold(1, |sum: usize, &id| sum.checked_add(self.0[id].letter_parts?))
            }
            _ => None,
        };
        self.0.push(Expression { op, operands, words, depth, letter_parts });
        self.0.len() - 1
    }

    /// `None` past the limits.
    pub fn is_member(&self, id: Id, word: &[Char], budget: &Budget) -> Result<Option<bool>> {
        self.within_limits(id, word, budget, |matcher| matcher.matches_whole(id))
    }

    /// The parts of `word` that a replace function replaces; `None` past the limits.
    pub fn matches(
        &self,
        rule: Rule,
        id: Id,
        word: &[Char],
        budget: &Budget,
    ) -> Result<Option<Vec<Range<usize>>>> {
        self.within_limits(id, word, budget, |matcher| {
            let (mut found, mut start) = (Vec::new(), 0);
            while start <= word.len() {
                let ends = matcher.ends(id, &[start])?;
                let mut allowed = ends.iter().copied().filter(|&end| end > start || rule.allows_empty());
                let Some(end) = (if rule.longest { allowed.next_back() } else { allowed.next() }) else {
                    start += 1;
                    continue;
                };
                found.push(start..end);
                if !rule.all {
                    break;
                }
                // The paper's rule: a pattern that matches the empty word always copies the next letter.
                start = end + usize::from(rule.allows_empty() && ends[0] == start);
            }
            Ok(found)
        })
    }

    fn within_limits<T>(
        &self,
        id: Id,
        word: &[Char],
        budget: &Budget,
        task: impl FnOnce(&Matcher) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.0[id].depth > MAX_DEPTH {
            return Ok(None);
        }
        let work = LEAST_WORK + WORK_PER_PART * (word.len() + id) as u64;
        budget.turn(work, || task(&Matcher { expressions: &self.0, word, budget }))
    }
}

struct Matcher<'a> {
    expressions: &'a [Expression],
    word: &'a [Char],
    budget: &'a Budget,
}

impl Matcher<'_> {
    fn matches_whole(&self, id: Id) -> Result<bool> {
        let Expression { op, operands, .. } = &self.expressions[id];
        self.budget.spend(1)?;
        match op {
            Op::ReComp => Ok(!self.matches_whole(operands[0])?),
            Op::ReUnion | Op::ReInter => {
                let decisive = *op == Op::ReUnion;
                for &operand in operands {
                    if self.matches_whole(operand)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            _ => Ok(self.ends(id, &[0])?.last() == Some(&self.word.len())),
        }
    }

    fn ends(&self, id: Id, starts: &[usize]) -> Result<Positions> {
        let Expression { op, operands, words, .. } = &self.expressions[id];
        self.budget.spend(1 + starts.len() / 8)?;
        let after_letter = |fits: &dyn Fn(Char) -> bool| {
            let fitting =
                starts.iter().filter(|&&start| self.word.get(start).is_some_and(|&letter| fits(letter)));
            fitting.map(|start| start + 1).collect()
        };
        Ok(match *op {
            _ if starts.is_empty() => Positions::new(),
            Op::ReNone => Positions::new(),
            Op::ReAllChar => after_letter(&|_| true),
            Op::ReRange => match (&*words[0], &*words[1]) {
                (&[low], &[high]) => after_letter(&|letter| low <= letter && letter <= high),
                _ => Positions::new(),
            },
            Op::ToRe => {
                self.budget.spend(starts.len() * (words[0].len() / 64))?;
                let fitting = starts.iter().filter(|&&start| self.word[start..].starts_with(&words[0]));
                fitting.map(|start| start + words[0].len()).collect()
            }
            Op::ReConcat => {
                let mut reached = Positions::from_slice(starts);
                for &operand in operands {
                    reached = self.ends(operand, &reached)?;
                    if reached.is_empty() {
                        break;
                    }
                }
                reached
            }
            Op::ReUnion => joined(operands.iter().map(|&operand| self.ends(operand, starts)))?,
            Op::ReInter | Op::ReComp => joined(starts.iter().map(|&start| self.ends_of_boolean(id, start)))?,
            Op::ReLoop(min, max) => self.ends_of_loop(operands[0], min, max, starts)?,
            _ => unreachable!("{op:?} is no regular operator"),
        })
    }

    /// The operands of an intersection or a complement must all start at one position.
    fn ends_of_boolean(&self, id: Id, start: usize) -> Result<Positions> {
        let Expression { op, operands, .. } = &self.expressions[id];
        let mut ends: Positions = (start..=self.word.len()).collect();
        for &operand in operands {
            self.budget.spend(ends.len() / 4)?;
            let own = self.ends(operand, &[start])?;
            ends.retain(|end| own.binary_search(end).is_ok() == (*op == Op::ReInter));
        }
        Ok(ends)
    }

    fn ends_of_loop(&self, body: Id, min: u32, max: Option<u32>, starts: &[usize]) -> Result<Positions> {
        if max.is_some_and(|max| max < min) {
            return Ok(Positions::new());
        }
        if let Some(parts) = self.expressions[body].letter_parts.filter(|&parts| parts <= MAX_LETTER_PARTS) {
            return self.ends_of_run(
                body,
                parts,
                min as usize..=max.map_or(usize::MAX, |max| max as usize),
                starts,
            );
        }
        let mut latest = Positions::from_slice(starts);
        for _ in 0..min {
            let next = self.ends(body, &latest)?;
            if next == latest {
                break;
            }
            latest = next;
        }
        // A position is worth going on from only when it is first reached, with the most rounds left.
        let mut reached = latest.clone();
        let mut rounds = u64::from(min);
        while !latest.is_empty() && max.is_none_or(|max| rounds < max.into()) {
            latest = self.ends(body, &latest)?;
            self.budget.spend(latest.len())?;
            latest.retain(|end| reached.binary_search(end).is_err());
            let is_in_order = latest.is_empty() || reached.last() < latest.first();
            reached.extend_from_slice(&latest);
            if !is_in_order {
                self.budget.spend(reached.len() / 16)?;
                reached.sort();
            }
            rounds += 1;
        }
        Ok(reached)
    }

    /// A loop over single letters needs one pass over the word.
    fn ends_of_run(
        &self,
        body: Id,
        parts: usize,
        counts: RangeInclusive<usize>,
        starts: &[usize],
    ) -> Result<Positions> {
        // The letters from the latest start up to `stop` fit.
        let (mut ends, mut stop) = (Positions::new(), 0);
        for &start in starts {
            stop = stop.max(start);
            let limit = self.word.len().min(start.saturating_add(*counts.end()));
            let more = self.word[stop..limit].iter().take_while(|&&letter| self.fits(body, letter)).count();
            self.budget.spend((more + 1) * parts / 8)?;
            stop += more;
            let unseen = ends.last().map_or(0, |last| last + 1);
            ends.extend(unseen.max(start.saturating_add(*counts.start()))..stop + 1);
        }
        Ok(ends)
    }

    fn fits(&self, id: Id, letter: Char) -> bool {
        let Expression { op, operands, words, .. } = &self.expressions[id];
        match op {
            Op::ReRange => words[0][0] <= letter && letter <= words[1][0],
            Op::ToRe => words[0][0] == letter,
            Op::ReUnion => operands.iter().any(|&operand| self.fits(operand, letter)),
            _ => *op == Op::ReAllChar,
        }
    }
}

fn joined(sets: impl Iterator<Item = Result<Positions>>) -> Result<Positions> {
    let mut all = Positions::new();
    for set in sets {
        all.extend_from_slice(&set?);
    }
    all.sort_unstable();
    all.dedup();
    Ok(all)
}
