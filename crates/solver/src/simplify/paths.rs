//! The words that lead between two states of an automaton, as a regular expression, by eliminating states.

use std::collections::BTreeMap;

use automata::{CharSet, Nfa, State};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;
use terms::{Op, Term, Terms};

/// The most sets of letters in an expression, written as a tree: its automaton may have a state for each.
const MAX_SIZE: usize = 400;

/// An expression and its size.
type Label = (Term, usize);

pub struct Paths<'a> {
    nfa: &'a Nfa,
    known: FxHashMap<(State, State), Term>,
}

pub fn letters_term(terms: &mut Terms, set: CharSet) -> Term {
    if set == CharSet::ALL {
        return terms.app(Op::ReAllChar, &[]);
    }
    let mut ranges = Vec::new();
    for (low, high) in (set & terms.alphabet().letters()).ranges() {
        let ends = [terms.word(&[low]), terms.word(&[high])];
        ranges.push(terms.app(Op::ReRange, &ends));
    }
    match ranges[..] {
        [] => terms.app(Op::ReNone, &[]),
        [only] => only,
        _ => terms.app(Op::ReUnion, &ranges),
    }
}

impl<'a> Paths<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Self { nfa, known: FxHashMap::default() }
    }

    /// `None` if the expression is too large.
    pub fn between(
        &mut self,
        terms: &mut Terms,
        from: State,
        to: State,
        budget: &Budget,
    ) -> Result<Option<Term>> {
        if let Some(&known) = self.known.get(&(from, to)) {
            return Ok(Some(known));
        }
        let (entry, exit, empty) = (State::MAX - 1, State::MAX, terms.word(&[]));
        let nothing = (terms.app(Op::ToRe, &[empty]), 0);
        let mut labels = BTreeMap::from([((entry, from), nothing), ((to, exit), nothing)]);
        for state in self.nfa.states() {
            for edge in self.nfa.edges(state) {
                let label = (letters_term(terms, edge.set), 1);
                add(terms, &mut labels, (state, edge.to), label);
            }
        }
        // The states far from the start have the fewest edges into them.
        for state in self.nfa.states().rev() {
            budget.spend(labels.len() / 4)?;
            let around = labels
                .remove(&(state, state))
                .map(|(body, size)| (terms.app(Op::ReLoop(0, None), &[body]), size));
            let entering: Vec<_> = labels.extract_if(.., |ends, _| ends.1 == state).collect();
            let leaving: Vec<_> = labels.extract_if(.., |ends, _| ends.0 == state).collect();
            for &((source, _), first) in &entering {
                for &((_, target), last) in &leaving {
                    budget.spend(2)?;
                    let parts = [first, around.unwrap_or(nothing), last];
                    let size = parts.iter().map(|part| part.1).fold(0, usize::saturating_add);
                    let path = terms.app(Op::ReConcat, &parts.map(|part| part.0));
                    add(terms, &mut labels, (source, target), (path, size));
                }
            }
        }
        let (language, size) =
            labels.remove(&(entry, exit)).unwrap_or_else(|| (terms.app(Op::ReNone, &[]), 0));
        Ok((size <= MAX_SIZE).then(|| *self.known.entry((from, to)).or_insert(language)))
    }
}

fn add(terms: &mut Terms, labels: &mut BTreeMap<(State, State), Label>, ends: (State, State), label: Label) {
    let join = |known: &mut Label| {
        *known = (terms.app(Op::ReUnion, &[known.0, label.0]), known.1.saturating_add(label.1))
    };
    labels.entry(ends).and_modify(join).or_insert(label);
}
