//! Questions answered by walking the derivatives: membership, a short word, equivalence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use budget::{Budget, Result, Stop};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Node, Regex, Regexes, Words};
use crate::Char;

/// In the search for a word, a letter costs 4, and one that is not printable this much more.
const UNPRINTABLE_COST: u64 = 16;
/// An intersection of more parts is first tried without its product.
const MAX_MULTIPLIED: usize = 6;
const MAX_WORD: usize = 1 << 26;

/// The expanded states of the form `p ∩ ¬n₁ ∩ … ∩ ¬nₖ`. One with the same `p` and more of the `n`
/// has fewer words and needs no visit, which spares most of a complement's subset construction.
#[derive(Default)]
struct Antichain(FxHashMap<SmallVec<[Regex; 4]>, Vec<SmallVec<[Regex; 4]>>>);

impl Antichain {
    /// How many states with one `p` are compared with.
    const WIDTH: usize = 64;

    fn admits(&mut self, regexes: &Regexes, state: Regex, budget: &Budget) -> Result<bool> {
        let Node::Inter(parts) = regexes.node(state) else { return Ok(true) };
        let (mut wanted, mut banned) = (SmallVec::new(), SmallVec::<[Regex; 4]>::new());
        for &part in parts.iter() {
            match regexes.node(part) {
                Node::Not(inner) => banned.extend_from_slice(regexes.alternatives(inner)),
                _ => wanted.push(part),
            }
        }
        if banned.is_empty() {
            return Ok(true);
        }
        banned.sort_unstable();
        let is_subset = |small: &[Regex], large: &[Regex]| {
            small.len() <= large.len() && small.iter().all(|part| large.binary_search(part).is_ok())
        };
        let known = self.0.entry(wanted).or_default();
        budget.spend(known.len() / 2)?;
        if known.iter().any(|earlier| is_subset(earlier, &banned)) {
            return Ok(false);
        }
        if known.len() < Self::WIDTH {
            known.push(banned);
        }
        Ok(true)
    }
}

impl Regexes {
    pub fn matches(&mut self, regex: Regex, word: &[Char], budget: &Budget) -> Result<bool> {
        let facts = self.facts(regex);
        if !(facts.min..=facts.max).contains(&(word.len() as u64)) {
            return Ok(false);
        }
        // The operands one by one are cheaper than their product.
        match self.node(regex).clone() {
            Node::Word(index, offset) => Ok(self.words[index][offset as usize..] == *word),
            Node::Inter(parts) => {
                for &part in parts.iter() {
                    if !self.run_signed(part, word, budget)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => self.run_signed(regex, word, budget),
        }
    }

    fn run_signed(&mut self, regex: Regex, word: &[Char], budget: &Budget) -> Result<bool> {
        match *self.node(regex) {
            Node::Not(inner) => Ok(!self.run(inner, word, budget)?),
            _ => self.run(regex, word, budget),
        }
    }

    fn run(&mut self, regex: Regex, word: &[Char], budget: &Budget) -> Result<bool> {
        let (mut threads, mut next) = (vec![regex], Vec::new());
        for (index, &char) in word.iter().enumerate() {
            for thread in threads.drain(..) {
                let edges = self.edges(thread, budget)?;
                budget.spend(1)?;
                next.extend(edges.iter().filter(|edge| edge.0.contains(char)).map(|edge| edge.1));
            }
            let left = (word.len() - index - 1) as u64;
            next.retain(|&thread| (self.facts(thread).min..=self.facts(thread).max).contains(&left));
            next.sort_unstable();
            next.dedup();
            if next.is_empty() || next.contains(&Regex::ALL) {
                return Ok(!next.is_empty());
            }
            std::mem::swap(&mut threads, &mut next);
        }
        Ok(threads.iter().any(|&thread| self.nullable(thread)))
    }

    /// Whether the automaton of `regex` is a product that may be far too large to build.
    pub fn has_many_parts(&self, regex: Regex) -> bool {
        self.conjuncts(&regex).len() > MAX_MULTIPLIED
    }

    /// A word, of this length if one is given, that is found with little backtracking. `None` proves nothing.
    pub fn quick_word(
        &mut self,
        regex: Regex,
        length: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Vec<Char>>> {
        let letters = 32 + length.map_or(self.facts(regex).distance.into(), |length| length as u64);
        let steps = letters.saturating_mul(8 + self.conjuncts(&regex).len() as u64);
        let work = steps.saturating_mul(8).saturating_add(16 * self.count() as u64);
        let mut words = Words::new(self, regex, length);
        Ok(budget.turn(work, || words.next(self, budget))?.flatten())
    }

    /// Whether the parts that only forbid something leave no word to one of those that need something.
    fn has_hopeless_part(&mut self, regex: Regex, budget: &Budget) -> Result<bool> {
        let forbids =
            |part: &Regex| self.nullable(*part) || matches!(self.node(*part), Node::Not(_) | Node::Loop(..));
        let (limits, needs): (Vec<Regex>, Vec<Regex>) =
            self.conjuncts(&regex).iter().copied().partition(forbids);
        if needs.len() < 2 {
            return Ok(false);
        }
        for need in needs {
            let alone = self.inter(&[&limits[..], &[need]].concat());
            if alone != regex && self.is_empty(alone, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A short word of the language, printable where that costs little; `None` if it is empty.
    pub fn short_word(&mut self, regex: Regex, budget: &Budget) -> Result<Option<Vec<Char>>> {
        if self.has_many_parts(regex) {
            if let Some(word) = self.quick_word(regex, None, budget)? {
                return Ok(Some(word));
            }
            if self.has_hopeless_part(regex, budget)? {
                return Ok(None);
            }
        }
        let mut reached_by: FxHashMap<Regex, (Regex, Char, u64)> = FxHashMap::default();
        reached_by.insert(regex, (regex, 0, 0));
        let mut antichain = Antichain::default();
        let mut queue = BinaryHeap::from([(Reverse(0), 0u64, Reverse(0), regex)]);
        while let Some((_, cost, _, mut state)) = queue.pop() {
            let facts = self.facts(state);
            if facts.min == 0 || (facts.plain && state != Regex::NONE) {
                let (mut word, rest) = (Vec::new(), state);
                while state != regex {
                    word.push(reached_by[&state].1);
                    state = reached_by[&state].0;
                }
                word.reverse();
                self.append_word(rest, &mut word, budget)?;
                return Ok(Some(word));
            }
            if !antichain.admits(self, state, budget)? {
                continue;
            }
            budget.spend(4 * self.edges(state, budget)?.len())?;
            for &(set, target) in self.known_edges(state) {
                let (order, left) = (reached_by.len(), self.facts(target));
                let cost = cost + 4 + if set.has_printable() { 0 } else { UNPRINTABLE_COST };
                // Only a state at which the search ends is worth reaching again more cheaply.
                let is_better = reached_by.get(&target).is_none_or(|known| left.min == 0 && cost < known.2);
                if let Some(char) = set.pick().filter(|_| is_better) {
                    reached_by.insert(target, (state, char, cost));
                    // The distance left weighs more than the way behind, so the search dives.
                    let guess =
                        cost + 6 * u64::from(left.distance) + UNPRINTABLE_COST * u64::from(left.unprintable);
                    queue.push((Reverse(guess), cost, Reverse(order), target));
                }
            }
        }
        Ok(None)
    }

    /// Reads a word off an expression that is nullable, or plain and not empty.
    fn append_word(&self, regex: Regex, word: &mut Vec<Char>, budget: &Budget) -> Result<()> {
        let mut pending = vec![(regex, 1)];
        while let Some((regex, times)) = pending.pop() {
            budget.spend(1)?;
            if self.facts(regex).min.saturating_mul(times.into()) > MAX_WORD.saturating_sub(word.len()) as u64
            {
                return Err(Stop::TooLarge("a regular expression has no word of at most 2^26 characters"));
            }
            pending.extend((times > 1).then(|| (regex, times - 1)));
            match *self.node(regex) {
                _ if self.nullable(regex) => {}
                Node::Set(set) => word.extend(set.pick()),
                Node::Word(index, offset) => word.extend_from_slice(&self.words[index][offset as usize..]),
                Node::Concat(head, tail) => pending.extend([(tail, 1), (head, 1)]),
                Node::Loop(body, min, _) => pending.push((body, min)),
                Node::Union(ref parts) => {
                    let best = parts
                        .iter()
                        .min_by_key(|&&part| (self.facts(part).unprintable, self.facts(part).min));
                    pending.extend(best.map(|&part| (part, 1u32)));
                }
                Node::Epsilon | Node::Inter(_) | Node::Not(_) => {}
            }
        }
        Ok(())
    }

    pub fn is_empty(&mut self, regex: Regex, budget: &Budget) -> Result<bool> {
        if self.facts(regex).plain {
            return Ok(regex == Regex::NONE);
        }
        Ok(self.short_word(regex, budget)?.is_none())
    }

    pub fn is_subset(&mut self, small: Regex, large: Regex, budget: &Budget) -> Result<bool> {
        let outside = self.not(large);
        let excess = self.inter(&[small, outside]);
        self.is_empty(excess, budget)
    }

    pub fn equivalent(&mut self, left: Regex, right: Regex, budget: &Budget) -> Result<bool> {
        Ok(left == right || (self.is_subset(left, right, budget)? && self.is_subset(right, left, budget)?))
    }
}
