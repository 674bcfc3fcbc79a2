//! Languages as minimal automata, which are terms: equal languages are one term. Results are remembered.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use verifier::Result;
use verifier::automata::{Automaton, Regex};
use verifier::languages::{Function, Languages};
use verifier::term::{Char, Op, Term, Terms};

use super::images;
use super::minimal::Graph;

/// A transducer by its address, and its start. [`Languages`] and [`Terms`] keep each alive.
type FunctionKey = (usize, usize);

#[derive(PartialEq, Eq, Hash)]
enum Operation {
    OfRegex(Regex),
    Meet(Term, Term),
    Concat(Term, Term),
    Before(Term, Term),
    After(Term, Term),
    Image(FunctionKey, Term, Vec<Term>),
    Preimage(FunctionKey, Vec<Term>, Term),
}

pub struct Store {
    pub languages: Languages,
    results: FxHashMap<Operation, Term>,
}

fn key(function: &Function) -> FunctionKey {
    (Rc::as_ptr(&function.transducer).addr(), function.start)
}

pub fn automaton(terms: &Terms, language: Term) -> Rc<Automaton> {
    let Op::Automaton(automaton) = terms.op(language) else { unreachable!("a language is an automaton") };
    automaton.clone()
}

pub fn automata(terms: &Terms, languages: &[Term]) -> Vec<Rc<Automaton>> {
    languages.iter().map(|&language| automaton(terms, language)).collect()
}

pub fn is_empty(terms: &Terms, language: Term) -> bool {
    let automaton = automaton(terms, language);
    !automaton.accepts[0] && automaton.edges[0].is_empty()
}

/// The only word of the language, if it has exactly one.
pub fn only_word(terms: &Terms, language: Term) -> Option<Vec<Char>> {
    let (automaton, mut word, mut state) = (automaton(terms, language), Vec::new(), 0);
    loop {
        match (automaton.accepts[state], &automaton.edges[state][..]) {
            (true, []) => return Some(word),
            (false, &[(letters, target)]) if letters.first == letters.last => {
                word.push(letters.first);
                state = target;
            }
            _ => return None,
        }
    }
}

impl Store {
    pub fn new(terms: &Terms) -> Self {
        Self { languages: Languages::new(terms), results: FxHashMap::default() }
    }

    pub fn language<S>(&self, terms: &mut Terms, graph: Graph<S>) -> Result<Term> {
        let minimal = graph.into_minimal(self.languages.regexes.alphabet, &terms.meter)?;
        terms.apply(Op::Automaton(Rc::new(minimal)), &[])
    }

    fn remembered<S>(
        &mut self,
        terms: &mut Terms,
        operation: Operation,
        build: impl FnOnce(&mut Languages, &Terms) -> Result<Graph<S>>,
    ) -> Result<Term> {
        terms.meter.spend(2)?;
        if let Some(&known) = self.results.get(&operation) {
            return Ok(known);
        }
        let graph = build(&mut self.languages, terms)?;
        let language = self.language(terms, graph)?;
        self.results.insert(operation, language);
        Ok(language)
    }

    pub fn of_regex(&mut self, terms: &mut Terms, regex: Regex) -> Result<Term> {
        self.remembered(terms, Operation::OfRegex(regex), |languages, terms| {
            Graph::explore(regex, &terms.meter, |&state, found| {
                found.extend(languages.regexes.edges(state)?.iter().map(|edge| (Some(edge.0), edge.1)));
                Ok(languages.regexes.has_empty_word(state))
            })
        })
    }

    pub fn everything(&mut self, terms: &mut Terms) -> Result<Term> {
        self.of_regex(terms, Regex::ALL)
    }

    pub fn meet(&mut self, terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
        let everything = self.everything(terms)?;
        if left == right || left == everything || right == everything {
            return Ok(if left == everything { right } else { left });
        }
        self.remembered(terms, Operation::Meet(left.min(right), left.max(right)), |_, terms| {
            images::product(&automaton(terms, left), &automaton(terms, right), 0, &terms.meter)
        })
    }

    pub fn includes(&self, terms: &Terms, outer: Term, inner: Term) -> Result<bool> {
        let (outer, inner) = (automaton(terms, outer), automaton(terms, inner));
        let (mut seen, mut pending) = (FxHashSet::from_iter([(0, 0)]), vec![(0, 0)]);
        while let Some((own, other)) = pending.pop() {
            terms.meter.spend(2 + inner.edges[own].len())?;
            if inner.accepts[own] && !outer.accepts[other] {
                return Ok(false);
            }
            for &(letters, target) in &inner.edges[own] {
                let mut covered = 0;
                for (common, next) in images::within(&outer, other, letters) {
                    covered += common.last - common.first + 1;
                    pending.extend(Some((target, next)).filter(|&pair| seen.insert(pair)));
                }
                if covered <= letters.last - letters.first {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    pub fn concat(&mut self, terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
        self.remembered(terms, Operation::Concat(left, right), |_, terms| {
            images::concatenation([&automaton(terms, left), &automaton(terms, right)], &terms.meter)
        })
    }

    /// The words that some word of `right` continues to one of `whole`.
    pub fn before(&mut self, terms: &mut Terms, whole: Term, right: Term) -> Result<Term> {
        self.remembered(terms, Operation::Before(whole, right), |_, terms| {
            let whole = automaton(terms, whole);
            let accepts = images::states_before(&whole, &automaton(terms, right), &terms.meter)?;
            images::between(&whole, 0, |state| accepts[state], &terms.meter)
        })
    }

    /// The words that continue some word of `left` to one of `whole`.
    pub fn after(&mut self, terms: &mut Terms, whole: Term, left: Term) -> Result<Term> {
        self.remembered(terms, Operation::After(whole, left), |_, terms| {
            let whole = automaton(terms, whole);
            let starts = images::states_after(&whole, 0, &automaton(terms, left), &terms.meter)?;
            let start = if let [only] = starts[..] { Some(only) } else { None };
            Graph::explore(start, &terms.meter, |&state, found| {
                match state {
                    None => found.extend(starts.iter().map(|&start| (None, Some(start)))),
                    Some(state) => {
                        found.extend(whole.edges[state].iter().map(|edge| (Some(edge.0), Some(edge.1))))
                    }
                }
                Ok(state.is_some_and(|state| whole.accepts[state]))
            })
        })
    }

    pub fn image(
        &mut self,
        terms: &mut Terms,
        function: &Function,
        input: Term,
        replacements: &[Term],
    ) -> Result<Term> {
        self.remembered(terms, Operation::Image(key(function), input, replacements.to_vec()), |_, terms| {
            images::image(function, &automaton(terms, input), &automata(terms, replacements), &terms.meter)
        })
    }

    pub fn preimage(
        &mut self,
        terms: &mut Terms,
        function: &Function,
        replacements: &[Term],
        output: Term,
    ) -> Result<Term> {
        self.remembered(
            terms,
            Operation::Preimage(key(function), replacements.to_vec(), output),
            |_, terms| {
                images::preimage(
                    function,
                    &automata(terms, replacements),
                    &automaton(terms, output),
                    &terms.meter,
                )
            },
        )
    }

    /// Splits `words` by their effects on `starts` in `output`. The part with the shortest word is first.
    pub fn split_by_effect(
        &mut self,
        terms: &mut Terms,
        words: Term,
        output: Term,
        starts: &[usize],
    ) -> Result<Effects> {
        let graph =
            images::effects(&automaton(terms, words), &automaton(terms, output), starts, &terms.meter)?;
        let mut numbers = FxHashMap::default();
        let mut number = |effect| {
            let count = numbers.len();
            *numbers.entry(effect).or_insert(count)
        };
        let parts: Vec<_> = graph
            .states
            .iter()
            .zip(&graph.accepts)
            .map(|(state, accepts)| accepts.then(|| number(&state.1)))
            .collect();
        Ok(Effects { count: numbers.len(), parts, edges: graph.edges })
    }

    pub fn part(&mut self, terms: &mut Terms, effects: &Effects, index: usize) -> Result<Term> {
        terms.meter.spend(effects.edges.iter().map(|edges| 4 + edges.len()).sum())?;
        let accepts = effects.parts.iter().map(|&part| part == Some(index)).collect();
        self.language(terms, Graph::<()> { states: Vec::new(), accepts, edges: effects.edges.clone() })
    }
}

/// A deterministic automaton whose accepting states are divided into parts.
pub struct Effects {
    pub count: usize,
    parts: Vec<Option<usize>>,
    edges: Vec<super::minimal::Edges<usize>>,
}
