//! Counting arguments: how far the rest of an input can change the difference between the two outputs,
//! in their lengths and in the number of each letter. A delay beyond that can never be closed.

use std::collections::VecDeque;

use budget::{Budget, Result};

use super::{Delay, Edge, Outputs, Pair};
use crate::{Char, CharSet, Output};

/// A bound that has moved this often is taken to be on a cycle, and given up.
const WIDENING: u8 = 24;

/// The most letters that are counted by themselves.
const COUNTED_LETTERS: usize = 4;

/// A word's weight is `each` for each of its letters, and `extra` more for each that is `letter`.
#[derive(Clone, Copy)]
struct Weight {
    each: i64,
    letter: Char,
    extra: i64,
}

impl Weight {
    fn of(self, letter: Char) -> i64 {
        self.each + if letter == self.letter { self.extra } else { 0 }
    }

    /// The most by which the left output outweighs the right one, on a letter of `input`.
    fn gain(self, outputs: Outputs, input: CharSet) -> i64 {
        let signed = outputs
            .into_iter()
            .zip([1, -1])
            .flat_map(|(side, sign)| side.iter().map(move |item| (*item, sign)));
        let (mut gain, mut copies) = (0, 0);
        for (item, sign) in signed {
            match item {
                Output::Char(letter) => gain += sign * self.of(letter),
                Output::Input(0) => copies += sign,
                _ => gain += sign * self.each + (sign * self.extra).max(0),
            }
        }
        let counted = input.contains(self.letter).then_some(copies * self.extra);
        let other = (input.as_single() != Some(self.letter)).then_some(0);
        gain + copies * self.each + counted.max(other).unwrap_or(0)
    }
}

/// For some weights and each state, the most that the left output can still gain; `i64::MAX` for no bound.
#[derive(Default)]
pub(super) struct Balance(Vec<(Weight, Vec<i64>)>);

impl Balance {
    pub fn new(pair: &Pair, letters: &[Char], budget: &Budget) -> Result<Self> {
        let sources = pair.sources();
        let mut weights = vec![Weight { each: 1, letter: 0, extra: 0 }];
        for &letter in letters.iter().take(COUNTED_LETTERS) {
            let mixes = [(0, 1), (1, -1), (1, -2), (1, 1), (1, -3), (2, -3), (2, -1)];
            weights.extend(mixes.map(|(each, extra)| Weight { each, letter, extra }));
        }
        let opposite = |weight: &Weight| Weight { each: -weight.each, extra: -weight.extra, ..*weight };
        let mut balance = Self::default();
        for weight in weights.iter().flat_map(|weight| [*weight, opposite(weight)]) {
            let gains = greatest_gains(pair, &sources, weight, budget)?;
            if gains.iter().any(|&gain| gain != i64::MAX) {
                balance.0.push((weight, gains));
            }
        }
        Ok(balance)
    }

    /// False if no rest of the input leads from `state` to equal outputs.
    pub fn allows(&self, state: usize, delay: &Delay) -> bool {
        self.0.iter().all(|(weight, gains)| {
            let lead = || delay.letters.iter().map(|&letter| weight.of(letter)).sum::<i64>();
            gains[state] == i64::MAX || gains[state] >= if delay.right_leads { lead() } else { -lead() }
        })
    }
}

/// Longest paths to an ending, by Bellman and Ford.
fn greatest_gains(pair: &Pair, sources: &[Vec<Edge>], weight: Weight, budget: &Budget) -> Result<Vec<i64>> {
    let at_end =
        |ending: &Option<Outputs>| ending.map_or(i64::MIN, |ending| weight.gain(ending, CharSet::ALL));
    let mut gains: Vec<i64> = pair.endings.iter().map(at_end).collect();
    let mut moved = vec![0; gains.len()];
    let mut pending: VecDeque<usize> = (0..gains.len()).filter(|&state| gains[state] > i64::MIN).collect();
    while let Some(state) = pending.pop_front() {
        budget.spend(1 + sources[state].len())?;
        for edge in &sources[state] {
            let source = edge.to as usize;
            let gain = if gains[state] == i64::MAX {
                i64::MAX
            } else {
                gains[state] + weight.gain(edge.outputs, edge.input)
            };
            if gain > gains[source] {
                moved[source] += 1;
                gains[source] = if moved[source] > WIDENING { i64::MAX } else { gain };
                pending.push_back(source);
            }
        }
    }
    Ok(gains)
}
