//! A transducer with silent steps, which may ask whether a state accepts the rest of the input.

use automata::{Char, CharSet, Output};
use rustc_hash::FxHashMap;

/// It accepts only the empty input.
pub const END: usize = 0;
/// They accept every input, and write nothing or all of it.
pub const SKIP: usize = 1;
pub const COPY: usize = 2;
pub const START: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// `None` for a silent step.
    pub input: Option<CharSet>,
    /// States, each with whether it must accept the rest of the input. Only a silent step has any.
    pub looks: Vec<(usize, bool)>,
    pub output: Vec<Output>,
    pub to: usize,
}

pub struct Automaton {
    pub states: Vec<Vec<Step>>,
    /// The states that were made for one step.
    shared: FxHashMap<Step, usize>,
}

impl Step {
    pub fn silent(output: Vec<Output>, looks: Vec<(usize, bool)>, to: usize) -> Self {
        Self { input: None, looks, output, to }
    }

    pub fn reading((low, high): (Char, Char), output: Vec<Output>, to: usize) -> Self {
        Self { input: Some(CharSet::range(low, high)), looks: Vec::new(), output, to }
    }
}

impl Automaton {
    /// It has the states before [`START`].
    pub fn new() -> Self {
        let endless = |output, own| {
            vec![Step::reading((0, automata::MAX_CHAR), output, own), Step::silent(vec![], vec![], END)]
        };
        let states = vec![Vec::new(), endless(vec![], SKIP), endless(vec![Output::Input(0)], COPY)];
        Self { states, shared: FxHashMap::default() }
    }

    pub fn add_state(&mut self) -> usize {
        self.states.push(Vec::new());
        self.states.len() - 1
    }

    /// A state that has this step alone.
    pub fn state_with(&mut self, step: Step) -> usize {
        if step == Step::silent(vec![], vec![], step.to) {
            return step.to;
        }
        *self.shared.entry(step).or_insert_with_key(|step| {
            self.states.push(vec![step.clone()]);
            self.states.len() - 1
        })
    }

    /// Gives `state` these steps, of which those that differ only in their letters become one.
    pub fn set_steps(&mut self, state: usize, steps: Vec<Step>) {
        let mut places = FxHashMap::<Step, usize>::default();
        for step in steps {
            let own = &mut self.states[state];
            let place = *places
                .entry(Step { input: step.input.map(|_| CharSet::EMPTY), ..step.clone() })
                .or_insert(own.len());
            match own.get_mut(place) {
                Some(known) => known.input = known.input.zip(step.input).map(|(known, more)| known | more),
                None => own.push(step),
            }
        }
    }

    /// The states, each after those that its silent steps lead or look to; `None` if they form a cycle.
    pub fn order(&self) -> Option<Vec<usize>> {
        let (mut waiting, mut users) = (vec![0usize; self.states.len()], vec![Vec::new(); self.states.len()]);
        for (state, steps) in self.states.iter().enumerate() {
            for step in steps.iter().filter(|step| step.input.is_none()) {
                for needed in step.looks.iter().map(|look| look.0).chain([step.to]) {
                    waiting[state] += 1;
                    users[needed].push(state);
                }
            }
        }
        let (mut order, mut next): (Vec<usize>, _) =
            ((0..waiting.len()).filter(|&state| waiting[state] == 0).collect(), 0);
        while let Some(&state) = order.get(next) {
            for &user in &users[state] {
                waiting[user] -= 1;
                order.extend((waiting[user] == 0).then_some(user));
            }
            next += 1;
        }
        (order.len() == self.states.len()).then_some(order)
    }
}
