//! The lengths of a regular language: a finite union of arithmetic progressions.
//!
//! Layer `k` holds the states that reach an exit in exactly `k` letters. The layers repeat at last,
//! so any length, however large, falls on a known one.

use std::sync::Arc;

use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use super::Repeats;
use crate::{Char, Nfa, Numbering, State};

/// `first`, `first + step`, … up to `last`, or without end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progression {
    pub first: u64,
    pub step: u64,
    pub last: Option<u64>,
}

pub struct LengthSet {
    nfa: Arc<Nfa>,
    layers: Numbering<Vec<State>>,
    /// The layer that follows the last.
    cycle_start: usize,
}

impl LengthSet {
    pub fn new(nfa: Arc<Nfa>, budget: &Budget) -> Result<Self> {
        let incoming = nfa.incoming();
        let mut layers = Numbering::default();
        let mut layer: Vec<State> = nfa.states().filter(|&state| nfa.accepts(state)).collect();
        loop {
            let (number, new) = layers.insert(layer);
            if !new {
                return Ok(Self { nfa, layers, cycle_start: number as usize });
            }
            layer = layers[number].iter().flat_map(|&state| incoming.of(state)).map(|edge| edge.0).collect();
            budget.spend(2 + layer.len() / 2)?;
            layer.sort_unstable();
            layer.dedup();
        }
    }

    pub fn size(&self) -> usize {
        self.layers.keys().iter().map(|layer| 1 + layer.len() / 8).sum()
    }

    fn layer_of(&self, length: u128) -> u32 {
        let (start, count) = (self.cycle_start as u128, self.layers.keys().len() as u128);
        (if length < count { length } else { start + (length - start) % (count - start) }) as u32
    }

    fn leads_out(&self, state: State, length: u128) -> bool {
        self.layers[self.layer_of(length)].binary_search(&state).is_ok()
    }

    pub fn contains(&self, length: u128) -> bool {
        self.leads_out(0, length)
    }

    pub fn progressions(&self) -> Vec<Progression> {
        let has = |length: u64| self.contains(length.into());
        let (start, count) = (self.cycle_start as u64, self.layers.keys().len() as u64);
        let is_period = |step: &u64| {
            (count - start) % step == 0 && (start..count).all(|length| has(length) == has(length + step))
        };
        let period = (1..=count - start).find(is_period).unwrap_or(1);
        let mut progressions = Vec::new();
        let mut covered = vec![false; start as usize];
        for mut first in (start..start + period).filter(|&length| has(length)) {
            while first >= period && has(first - period) {
                first -= period;
                covered[first as usize] = true;
            }
            progressions.push(Progression { first, step: period, last: None });
        }
        let mut rest = (0..start).filter(|&length| has(length) && !covered[length as usize]).peekable();
        while let Some(first) = rest.next() {
            let step = rest.peek().map_or(1, |next| next - first);
            let mut last = first;
            while let Some(next) = rest.next_if_eq(&(last + step)) {
                last = next;
            }
            if step > 1 && last == first + step {
                progressions.extend([first, last].map(|only| Progression {
                    first: only,
                    step: 1,
                    last: Some(only),
                }));
            } else {
                progressions.push(Progression { first, step, last: Some(last) });
            }
        }
        progressions
    }

    /// A word of exactly this length.
    pub fn word(&self, mut length: u128, budget: &Budget) -> Result<Option<Repeats>> {
        let (mut pieces, mut word, mut state) = (Repeats::new(), Vec::<Char>::new(), 0);
        if !self.contains(length) {
            return Ok(None);
        }
        let mut seen_at: FxHashMap<(State, u32), usize> = FxHashMap::default();
        while length > 0 {
            budget.spend(2)?;
            // The choice below depends on the state and the layer alone, so it repeats when they do.
            let periodic = length.saturating_sub(self.cycle_start as u128);
            if pieces.is_empty()
                && periodic > 0
                && let Some(earlier) = seen_at.insert((state, self.layer_of(length)), word.len())
            {
                let cycle = word.split_off(earlier);
                let more = periodic / cycle.len() as u128;
                length -= more * cycle.len() as u128;
                pieces = vec![(std::mem::take(&mut word), 1), (cycle, more + 1)];
                continue;
            }
            let usable = self.nfa.edges(state).iter().filter(|edge| self.leads_out(edge.to, length - 1));
            let Some(edge) = usable.min_by_key(|edge| !edge.set.has_printable()) else { return Ok(None) };
            word.extend(edge.set.pick());
            state = edge.to;
            length -= 1;
        }
        pieces.push((word, 1));
        Ok(Some(pieces))
    }
}
