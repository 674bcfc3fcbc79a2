//! Proposals that start from the digits: short numerals are tried, and the arithmetic finds the rest.
//!
//! Where a length must equal a number, the lemmas rule out one gap between the values of the numerals
//! at a time. A guess skips all that, if some short numeral will do.

use std::collections::VecDeque;

use automata::{Lang, Numbering, State};
use budget::Result;
use terms::{Int, Term};

use crate::flat::Flat;
use crate::tools::Tools;

/// One guess extends at most this many prefixes of each numeral.
const MAX_STEPS: usize = 64;

/// The words of a language of numerals, shortest first.
struct Numerals {
    language: Lang,
    length: Term,
    number: Term,
    /// Each with its length and value.
    found: Vec<(usize, Int)>,
    prefixes: VecDeque<(State, usize, Int)>,
}

pub struct Guesses {
    numerals: Vec<Numerals>,
    /// For each numeral the rank of a word, in the order of the ranks' sum.
    ranks: Numbering<Vec<usize>>,
    tried: usize,
}

impl Guesses {
    /// `languages` has each unknown's numerals second.
    pub fn new(flat: &Flat, languages: &[[Lang; 2]]) -> Self {
        let mut numerals = Vec::new();
        for (unknown, &[_, language]) in flat.unknowns.iter().zip(languages) {
            if let Some(number) = unknown.number.filter(|_| language != Lang::NONE) {
                let prefixes = [(0, 0, Int::ZERO)].into();
                numerals.push(Numerals {
                    language,
                    length: unknown.length,
                    number,
                    found: Vec::new(),
                    prefixes,
                });
            }
        }
        let mut ranks = Numbering::default();
        ranks.number(vec![0; numerals.len()]);
        Self { numerals, ranks, tried: 0 }
    }

    /// The lengths and values of the next guess, as formulas; `None` if none is at hand now.
    pub fn next(&mut self, tools: &mut Tools) -> Result<Option<Vec<Term>>> {
        let Some(ranks) = self.ranks.keys().get(self.tried).cloned() else { return Ok(None) };
        let mut formulas = Vec::new();
        for (numerals, &rank) in self.numerals.iter_mut().zip(&ranks) {
            numerals.extend_to(tools, rank)?;
            let Some((length, value)) = numerals.found.get(rank) else {
                self.tried += usize::from(numerals.prefixes.is_empty());
                return Ok(None);
            };
            formulas.extend([
                tools.equals(numerals.length, *length),
                tools.equals(numerals.number, value.clone()),
            ]);
        }
        self.tried += 1;
        for index in 0..ranks.len() {
            tools.budget.spend(ranks.len())?;
            let mut later = ranks.clone();
            later[index] += 1;
            self.ranks.number(later);
        }
        Ok(Some(formulas))
    }
}

impl Numerals {
    fn extend_to(&mut self, tools: &Tools, rank: usize) -> Result<()> {
        let nfa = tools.languages.nfa(self.language);
        for _ in 0..MAX_STEPS {
            if self.found.len() > rank {
                break;
            }
            let Some((state, length, value)) = self.prefixes.pop_front() else { break };
            for edge in nfa.edges(state) {
                for digit in (0..10).filter(|digit| edge.set.contains(u32::from('0') + digit)) {
                    tools.budget.spend(2 + length / 16)?;
                    self.prefixes.push_back((edge.to, length + 1, &value * Int::from(10) + Int::from(digit)));
                }
            }
            if nfa.accepts(state) {
                self.found.push((length, value));
            }
        }
        Ok(())
    }
}
