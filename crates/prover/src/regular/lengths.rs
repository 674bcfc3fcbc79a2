//! The lengths that a language has no word of.

use rustc_hash::FxHashMap;
use verifier::Result;
use verifier::automata::{Regex, Regexes};
use verifier::term::{Int, Op, Term, Terms};

/// Whether there is a word of each length. From `start` on, the list repeats.
pub struct Lasso {
    has_word: Vec<bool>,
    start: usize,
}

impl Lasso {
    pub fn new(regexes: &mut Regexes, regex: Regex) -> Result<Self> {
        let (mut has_word, mut seen, mut states) = (Vec::new(), FxHashMap::default(), vec![regex]);
        while !seen.contains_key(&states) {
            let mut next = Vec::new();
            for &state in &states {
                next.extend(regexes.edges(state)?.iter().map(|edge| edge.1));
            }
            next.sort_unstable();
            next.dedup();
            has_word.push(states.iter().any(|&state| regexes.has_empty_word(state)));
            seen.insert(std::mem::replace(&mut states, next), has_word.len() - 1);
        }
        let mut start = seen[&states];
        let cycle = &has_word[start..];
        let repeats =
            |period: &usize| cycle.len() % period == 0 && cycle[*period..] == cycle[..cycle.len() - period];
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        while start > 0 && has_word[start - 1] == has_word[start - 1 + period] {
            start -= 1;
        }
        has_word.truncate(start + period);
        Ok(Self { has_word, start })
    }

    fn has(&self, length: Int) -> bool {
        let (start, period) = (self.start as Int, (self.has_word.len() - self.start) as Int);
        self.has_word[if length < start { length } else { start + (length - start) % period } as usize]
    }

    /// If no word has the length `value`: literals on the term `length` that are true of that value, and of
    /// no word.
    pub fn gap(&self, terms: &mut Terms, length: Term, value: Int) -> Result<Option<Vec<Term>>> {
        if value < 0 || self.has(value) {
            return Ok(None);
        }
        let (start, period) = (self.start as Int, (self.has_word.len() - self.start) as Int);
        let mut literals = Vec::new();
        let (form, below, above) = if value >= start && period > 1 {
            literals.push(!terms.apply(Op::AtMost(start - 1), &[length])?);
            let divisor = terms.number(period)?;
            let has = |&remainder: &Int| self.has(start * period + remainder);
            let own = value % period;
            (terms.apply(Op::Mod, &[length, divisor])?, (0..own).rfind(has), (own..period).find(has))
        } else {
            let has = |&other: &Int| self.has(other);
            (length, (0..value.min(start)).rfind(has), (value..start + period).find(has))
        };
        if let Some(below) = below {
            literals.push(!terms.apply(Op::AtMost(below), &[form])?);
        }
        if let Some(above) = above {
            literals.push(terms.apply(Op::AtMost(above - 1), &[form])?);
        }
        Ok(Some(literals))
    }
}
