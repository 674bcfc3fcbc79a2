//! Transducers that may write without reading, and need not be functions.

use std::hash::Hash;

use automata::{CharSet, Numbering, Output, State, Transducer};
use budget::{Budget, Result};
use rustc_hash::FxHashSet;

use crate::regular::{Lang, Langs, live_states};

#[derive(Clone)]
pub struct Edge<K = State> {
    /// `None` reads nothing.
    pub input: Option<CharSet>,
    pub output: Vec<Output>,
    pub to: K,
}

#[derive(Default)]
pub struct Graph {
    edges: Vec<Vec<Edge>>,
    accepts: Vec<bool>,
}

impl Graph {
    /// `expand` gives the edges of a state, and whether it accepts. Dead states lose their edges.
    pub fn explore<K: Hash + Eq + Clone>(
        start: K,
        budget: &Budget,
        mut expand: impl FnMut(K, &mut Vec<Edge<K>>) -> Result<bool>,
    ) -> Result<Self> {
        let (mut keys, mut graph, mut edges) = (Numbering::default(), Self::default(), Vec::new());
        keys.number(start);
        while let Some(key) = keys.keys().get(graph.edges.len()).cloned() {
            graph.accepts.push(expand(key, &mut edges)?);
            budget.spend(4 + 4 * edges.len())?;
            let usable = edges.drain(..).filter(|edge| edge.input.is_none_or(|letters| !letters.is_empty()));
            let numbered =
                usable.map(|Edge { input, output, to }| Edge { input, output, to: keys.number(to) });
            graph.edges.push(numbered.collect());
        }
        let is_live =
            live_states(&graph.accepts, |state| graph.edges[state].iter().map(|edge| edge.to).collect());
        graph.edges.iter_mut().for_each(|edges| edges.retain(|edge| is_live[edge.to as usize]));
        Ok(graph)
    }

    pub fn of(transducer: &Transducer) -> Self {
        let end = transducer.state_count() as State;
        let edges_of = |state| {
            let moves = transducer.moves(state).iter();
            let reading = moves.map(|step| Edge {
                input: Some(step.input),
                output: transducer.output(step).to_vec(),
                to: step.to,
            });
            let ending =
                transducer.ending(state).map(|output| Edge { input: None, output: output.to_vec(), to: end });
            reading.chain(ending).collect()
        };
        let edges = (0..end).map(edges_of).chain([Vec::new()]).collect();
        Self { edges, accepts: (0..=end).map(|state| state == end).collect() }
    }

    pub fn outputs(&self) -> impl Iterator<Item = Output> {
        self.edges.iter().flatten().flat_map(|edge| edge.output.iter().copied())
    }

    /// The inputs that have a run.
    pub fn domain(&self, langs: &mut Langs, budget: &Budget) -> Result<Lang> {
        langs.explore(0, budget, |state: State, steps| {
            for edge in &self.edges[state as usize] {
                match edge.input {
                    Some(letters) => steps.read(letters, edge.to),
                    None => steps.skip(edge.to),
                }
            }
            self.accepts[state as usize]
        })
    }

    /// The runs that write only what is `allowed`, which must agree on each input.
    pub fn function(&self, allowed: impl Fn(Output) -> bool, budget: &Budget) -> Result<Transducer> {
        let whole = Transducer::explore(0, budget, |start: State, moves| {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![(start, Vec::new())]);
            while let Some((state, written)) = pending.pop() {
                if !seen.insert(state) {
                    continue;
                }
                budget.spend(2 + written.len())?;
                if self.accepts[state as usize] {
                    moves.accept(&written);
                }
                let edges = self.edges[state as usize].iter();
                for edge in edges.filter(|edge| edge.output.iter().all(|&output| allowed(output))) {
                    let output = [&written[..], &edge.output].concat();
                    match edge.input {
                        Some(letters) => moves.add(letters, &output, edge.to),
                        None => pending.push((edge.to, output)),
                    }
                }
            }
            Ok(())
        })?;
        whole.reduced(budget)
    }

    /// Holds every output for an input of `inputs`. `inserted` gives the language of an insertion.
    pub fn image(
        &self,
        inputs: Lang,
        inserted: impl Fn(u32) -> Lang,
        langs: &mut Langs,
        budget: &Budget,
    ) -> Result<Lang> {
        /// Where a run goes on once the rest of an output, and of an insertion, is written.
        #[derive(Clone, PartialEq, Eq, Hash)]
        struct Point<'a> {
            state: State,
            input: State,
            rest: &'a [Output],
            letters: CharSet,
            inside: State,
        }
        let subject = langs.dfa(inputs);
        let indices = self
            .outputs()
            .filter_map(|output| if let Output::Insert(index) = output { Some(index) } else { None });
        let insertions: rustc_hash::FxHashMap<_, _> =
            indices.map(|index| (index, langs.dfa(inserted(index)))).collect();
        let point = |state, input, rest, letters| {
            let copies = <[Output]>::iter(rest).any(|output| matches!(output, Output::Input(_)));
            Point { state, input, rest, letters: if copies { letters } else { CharSet::EMPTY }, inside: 0 }
        };
        langs.explore(point(0, 0, &[], CharSet::EMPTY), budget, |here, steps| {
            let Some((&first, rest)) = here.rest.split_first() else {
                for edge in &self.edges[here.state as usize] {
                    let Some(letters) = edge.input else {
                        steps.skip(point(edge.to, here.input, &edge.output, CharSet::EMPTY));
                        continue;
                    };
                    for &(own, to) in subject.edges(here.input).iter().filter(|own| own.0.meets(letters)) {
                        steps.skip(point(edge.to, to, &edge.output, own & letters));
                    }
                }
                return self.accepts[here.state as usize] && subject.accepts(here.input);
            };
            let next = point(here.state, here.input, rest, here.letters);
            match first {
                Output::Char(letter) => steps.read(CharSet::single(letter), next),
                Output::Input(offset) => steps.read(here.letters.shifted(offset), next),
                Output::Insert(index) => {
                    let dfa = &insertions[&index];
                    for &(letters, inside) in dfa.edges(here.inside) {
                        steps.read(letters, Point { inside, ..here.clone() });
                    }
                    if dfa.accepts(here.inside) {
                        steps.skip(next);
                    }
                }
            }
            false
        })
    }
}
