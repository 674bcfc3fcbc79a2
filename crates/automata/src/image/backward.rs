//! The pre-image of an automaton under a transducer.

use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use crate::{CharSet, Nfa, Output, State, Transducer, Weight, Weights};

/// A way to write some output: the input letters that allow it, the state reached and the weight.
type Way = (CharSet, State, Weight);

struct Writer<'a, F> {
    result: &'a Nfa,
    jump: F,
    jumps: FxHashMap<(u32, State), Vec<(State, Weight)>>,
    ways: Vec<Way>,
    next: Vec<Way>,
}

impl<F: FnMut(u32, State, &mut Weights) -> Result<Vec<(State, Weight)>>> Writer<'_, F> {
    /// Leaves in `self.ways` the ways to write `output` from `from`.
    fn write(
        &mut self,
        output: &[Output],
        letters: CharSet,
        from: State,
        weights: &mut Weights,
        budget: &Budget,
    ) -> Result<()> {
        self.ways.clear();
        self.ways.push((letters, from, Weight::FREE));
        for &item in output {
            budget.spend(self.ways.len())?;
            for (letters, state, carried) in self.ways.drain(..) {
                let edges = self.result.edges(state).iter();
                match item {
                    Output::Input(offset) => self.next.extend(edges.filter_map(|edge| {
                        let letters = letters & edge.set.shifted(-offset);
                        (!letters.is_empty()).then(|| (letters, edge.to, weights.then(carried, edge.weight)))
                    })),
                    Output::Char(char) => {
                        let edges = edges.filter(|edge| edge.set.contains(char));
                        self.next
                            .extend(edges.map(|edge| (letters, edge.to, weights.then(carried, edge.weight))));
                    }
                    Output::Insert(slot) => {
                        if !self.jumps.contains_key(&(slot, state)) {
                            let targets = (self.jump)(slot, state, weights)?;
                            self.jumps.insert((slot, state), targets);
                        }
                        let targets = self.jumps[&(slot, state)].iter();
                        self.next.extend(
                            targets.map(|&(to, weight)| (letters, to, weights.then(carried, weight))),
                        );
                    }
                }
            }
            std::mem::swap(&mut self.ways, &mut self.next);
            if output.len() > 1 {
                self.ways.sort_by_key(|way| (way.1, way.2));
                self.ways.dedup();
            }
        }
        Ok(())
    }
}

/// The words of `within` whose output `result` accepts, if inserting replacement `k` leads from a
/// state `p` of `result` to those of `jump(k, p)`. Each such question is asked at most once.
pub fn pre_image(
    transducer: &Transducer,
    result: &Nfa,
    within: &Nfa,
    jump: impl FnMut(u32, State, &mut Weights) -> Result<Vec<(State, Weight)>>,
    weights: &mut Weights,
    budget: &Budget,
) -> Result<Nfa> {
    let mut writer = Writer { result, jump, jumps: FxHashMap::default(), ways: Vec::new(), next: Vec::new() };
    Nfa::explore((0, 0, 0), budget, |(mode, written, read): (State, State, State), edges| {
        let allowed = CharSet::union(within.edges(read).iter().map(|edge| edge.set));
        for step in transducer.moves(mode).iter().filter(|step| step.input.meets(allowed)) {
            writer.write(transducer.output(step), step.input & allowed, written, weights, budget)?;
            for &(letters, to, weight) in &writer.ways {
                for edge in within.edges(read).iter().filter(|edge| edge.set.meets(letters)) {
                    edges.add(letters & edge.set, weights.then(weight, edge.weight), (step.to, to, edge.to));
                }
            }
        }
        let mut exit = Weight::NEVER;
        if let Some(ending) = transducer.ending(mode).filter(|_| within.accepts(read)) {
            writer.write(ending, CharSet::ALL, written, weights, budget)?;
            for &(_, state, weight) in &writer.ways {
                let total = weights.then(weight, result.exit(state));
                exit = weights.or(exit, total);
            }
        }
        Ok(weights.then(exit, within.exit(read)))
    })
}
