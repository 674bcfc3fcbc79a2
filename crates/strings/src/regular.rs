//! Regular languages as interned minimal automata, so that equal languages have equal ids.
//!
//! Invariant: a stored automaton is deterministic, has no dead state, and is numbered breadth-first.

use std::hash::Hash;
use std::rc::Rc;

use automata::{Char, CharSet, Nfa, Numbering, Regex, Regexes, State, Weight, partition};
use budget::{Budget, Result, Stop};
use rustc_hash::FxHashMap;

const MAX_STATES: usize = 100_000;
const TOO_LARGE: Stop = Stop::TooLarge("an automaton of the code has too many states");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lang(u32);

impl Lang {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1);
    pub const EPSILON: Self = Self(2);
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    pub edges: Vec<Vec<(CharSet, State)>>,
    pub accepts: Vec<bool>,
}

impl Dfa {
    pub fn edges(&self, state: State) -> &[(CharSet, State)] {
        &self.edges[state as usize]
    }

    pub fn accepts(&self, state: State) -> bool {
        self.accepts[state as usize]
    }

    pub fn step(&self, state: State, letter: Char) -> Option<State> {
        self.edges(state).iter().find(|edge| edge.0.contains(letter)).map(|edge| edge.1)
    }

    pub fn contains(&self, word: &[Char]) -> bool {
        word.iter()
            .try_fold(0, |state, &letter| self.step(state, letter))
            .is_some_and(|end| self.accepts(end))
    }

    /// The letters that lead nowhere from `state`.
    pub fn stuck(&self, state: State) -> CharSet {
        self.edges(state).iter().fold(CharSet::ALL, |rest, edge| rest - edge.0)
    }
}

/// Takes the edges of one state during [`Langs::explore`].
pub struct Steps<K>(Vec<(Option<CharSet>, K)>);

impl<K> Steps<K> {
    pub fn read(&mut self, letters: CharSet, to: K) {
        if !letters.is_empty() {
            self.0.push((Some(letters), to));
        }
    }

    pub fn skip(&mut self, to: K) {
        self.0.push((None, to));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    Not(Lang),
    And(Lang, Lang),
    Concat(Lang, Lang),
    Between(Lang, State, Option<State>),
}

pub struct Langs {
    dfas: Numbering<Rc<Dfa>>,
    made: FxHashMap<Recipe, Lang>,
}

impl Default for Langs {
    fn default() -> Self {
        let mut dfas = Numbering::default();
        for (edges, accepts) in [(vec![], false), (vec![(CharSet::ALL, 0)], true), (vec![], true)] {
            dfas.number(Rc::new(Dfa { edges: vec![edges], accepts: vec![accepts] }));
        }
        Self { dfas, made: FxHashMap::default() }
    }
}

impl Langs {
    pub fn dfa(&self, lang: Lang) -> Rc<Dfa> {
        self.dfas[lang.0].clone()
    }

    pub fn size(&self, lang: Lang) -> usize {
        self.dfas[lang.0].accepts.len()
    }

    /// The language of any automaton. `expand` gives the edges of a state, and whether it accepts.
    pub fn explore<K: Hash + Eq + Clone>(
        &mut self,
        start: K,
        budget: &Budget,
        mut expand: impl FnMut(K, &mut Steps<K>) -> bool,
    ) -> Result<Lang> {
        let (mut keys, mut steps) = (Numbering::default(), Steps(Vec::new()));
        let (mut edges, mut accepts) = (Vec::<Vec<(Option<CharSet>, State)>>::new(), Vec::new());
        keys.number(start);
        while let Some(key) = keys.keys().get(edges.len()).cloned() {
            accepts.push(expand(key, &mut steps));
            budget.spend(4 + 2 * steps.0.len())?;
            edges.push(steps.0.drain(..).map(|(letters, to)| (letters, keys.number(to))).collect());
        }
        let targets = |state: usize| edges[state].iter().map(|edge| edge.1).collect();
        let is_live = live_states(&accepts, targets);
        if !is_live[0] {
            return Ok(Lang::NONE);
        }
        edges.iter_mut().for_each(|edges| edges.retain(|edge| is_live[edge.1 as usize]));
        self.intern(&determinised(&edges, &accepts, budget)?.reduced(budget)?)
    }

    fn intern(&mut self, minimal: &Nfa) -> Result<Lang> {
        let (mut states, mut dfa) = (Numbering::default(), Dfa { edges: Vec::new(), accepts: Vec::new() });
        states.number(0);
        while let Some(&state) = states.keys().get(dfa.edges.len()) {
            let mut edges = minimal.edges(state).to_vec();
            edges.sort_by_cached_key(|edge| edge.set.first());
            dfa.edges.push(edges.iter().map(|edge| (edge.set, states.number(edge.to))).collect());
            dfa.accepts.push(minimal.accepts(state));
        }
        debug_assert!(minimal.is_deterministic());
        Ok(Lang(self.dfas.number(Rc::new(dfa))))
    }

    fn cached(&mut self, recipe: Recipe, make: impl FnOnce(&mut Self) -> Result<Lang>) -> Result<Lang> {
        if let Some(&known) = self.made.get(&recipe) {
            return Ok(known);
        }
        let lang = make(self)?;
        self.made.insert(recipe, lang);
        Ok(lang)
    }

    pub fn of_regex(&mut self, regexes: &mut Regexes, regex: Regex, budget: &Budget) -> Result<Lang> {
        let nfa = Nfa::from_regex(regexes, regex, budget)?;
        self.explore(0, budget, |state, steps| {
            nfa.edges(state).iter().for_each(|edge| steps.read(edge.set, edge.to));
            nfa.accepts(state)
        })
    }

    pub fn word(&mut self, word: &[Char]) -> Lang {
        let mut edges: Vec<_> =
            word.iter().zip(1..).map(|(&letter, to)| vec![(CharSet::single(letter), to)]).collect();
        edges.push(Vec::new());
        let accepts = (0..edges.len()).map(|state| state == word.len()).collect();
        Lang(self.dfas.number(Rc::new(Dfa { edges, accepts })))
    }

    /// All words over `letters`.
    pub fn over(&mut self, letters: CharSet) -> Lang {
        if letters.is_empty() {
            return Lang::EPSILON;
        }
        Lang(self.dfas.number(Rc::new(Dfa { edges: vec![vec![(letters, 0)]], accepts: vec![true] })))
    }

    /// The words of `min` to `max` of the `letters`.
    pub fn counted(&mut self, letters: CharSet, min: u32, max: Option<u32>, budget: &Budget) -> Result<Lang> {
        self.explore(0, budget, |count, steps| {
            match max {
                Some(max) if count >= max => {}
                Some(_) => steps.read(letters, count + 1),
                None => steps.read(letters, min.min(count + 1)),
            }
            count >= min
        })
    }

    pub fn not(&mut self, lang: Lang, budget: &Budget) -> Result<Lang> {
        let dfa = self.dfa(lang);
        self.cached(Recipe::Not(lang), |this| {
            this.explore(Some(0), budget, |state, steps| {
                let Some(state) = state else {
                    steps.read(CharSet::ALL, None);
                    return true;
                };
                dfa.edges(state).iter().for_each(|&(letters, to)| steps.read(letters, Some(to)));
                steps.read(dfa.stuck(state), None);
                !dfa.accepts(state)
            })
        })
    }

    pub fn and(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Lang> {
        let (left, right) = (left.min(right), left.max(right));
        match left {
            Lang::NONE => return Ok(left),
            _ if left == Lang::ALL || left == right => return Ok(right),
            _ => {}
        }
        let (first, second) = (self.dfa(left), self.dfa(right));
        self.cached(Recipe::And(left, right), |this| {
            this.explore((0, 0), budget, |(one, other), steps| {
                for &(letters, to) in first.edges(one) {
                    second.edges(other).iter().for_each(|edge| steps.read(letters & edge.0, (to, edge.1)));
                }
                first.accepts(one) && second.accepts(other)
            })
        })
    }

    pub fn minus(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Lang> {
        let outside = self.not(right, budget)?;
        self.and(left, outside, budget)
    }

    pub fn or(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Lang> {
        if left.min(right) == Lang::NONE || left == right {
            return Ok(left.max(right));
        }
        let outside = self.not(left, budget)?;
        let neither = self.minus(outside, right, budget)?;
        self.not(neither, budget)
    }

    pub fn is_subset(&mut self, small: Lang, large: Lang, budget: &Budget) -> Result<bool> {
        Ok(self.minus(small, large, budget)? == Lang::NONE)
    }

    pub fn concat(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Lang> {
        if left == Lang::EPSILON || right == Lang::EPSILON {
            return Ok(if left == Lang::EPSILON { right } else { left });
        }
        let dfas = [self.dfa(left), self.dfa(right)];
        self.cached(Recipe::Concat(left, right), |this| {
            this.explore((0, 0), budget, |(part, state): (usize, State), steps| {
                dfas[part].edges(state).iter().for_each(|&(letters, to)| steps.read(letters, (part, to)));
                if part == 0 && dfas[0].accepts(state) {
                    steps.skip((1, 0));
                }
                part == 1 && dfas[1].accepts(state)
            })
        })
    }

    pub fn star(&mut self, lang: Lang, budget: &Budget) -> Result<Lang> {
        let dfa = self.dfa(lang);
        self.explore(None, budget, |state, steps| {
            match state {
                None => steps.skip(Some(0)),
                Some(state) => {
                    dfa.edges(state).iter().for_each(|&(letters, to)| steps.read(letters, Some(to)));
                    if dfa.accepts(state) {
                        steps.skip(None);
                    }
                }
            }
            state.is_none()
        })
    }

    /// The words that lead from `from` to `to`, or to acceptance, in the automaton of `lang`.
    pub fn between(&mut self, lang: Lang, from: State, to: Option<State>, budget: &Budget) -> Result<Lang> {
        if (from, to) == (0, None) {
            return Ok(lang);
        }
        let dfa = self.dfa(lang);
        self.cached(Recipe::Between(lang, from, to), |this| {
            this.explore(from, budget, |state, steps| {
                dfa.edges(state).iter().for_each(|&(letters, to)| steps.read(letters, to));
                to.map_or(dfa.accepts(state), |to| to == state)
            })
        })
    }

    /// The words that stand in a word of `lang` after a letter of `edges` or at its start, and
    /// before such a letter or at its end. They have none of those letters, unless that is all letters.
    pub fn factors(&mut self, lang: Lang, edges: CharSet, budget: &Budget) -> Result<Lang> {
        let dfa = self.dfa(lang);
        let inner = if edges == CharSet::ALL { edges } else { !edges };
        self.explore(None, budget, |state, steps| {
            let Some(state) = state else {
                steps.skip(Some(0));
                let starts = dfa.edges.iter().flatten().filter(|edge| edge.0.meets(edges));
                starts.for_each(|edge| steps.skip(Some(edge.1)));
                return false;
            };
            dfa.edges(state).iter().for_each(|&(letters, to)| steps.read(letters & inner, Some(to)));
            dfa.edges(state).iter().any(|edge| edge.0.meets(edges))
                || (edges == CharSet::ALL && dfa.accepts(state))
        })
    }

    /// The classes of words that none of the `tests` can tell apart, whatever follows.
    pub fn classes(&mut self, tests: &[Lang], limit: usize, budget: &Budget) -> Result<Vec<Lang>> {
        let dfas: Vec<Rc<Dfa>> = tests.iter().map(|&test| self.dfa(test)).collect();
        let product =
            Nfa::explore(vec![Some(0); dfas.len()], budget, |states: Vec<Option<State>>, edges| {
                let all = dfas.iter().zip(&states).filter_map(|(dfa, state)| Some(dfa.edges((*state)?)));
                let sets = all.flatten().map(|edge| edge.0).chain([CharSet::ALL]);
                for (letters, _) in partition(sets.map(|set| (set, ()))) {
                    let letter = letters.first().unwrap_or_default();
                    let next = dfas.iter().zip(&states).map(|(dfa, state)| dfa.step((*state)?, letter));
                    edges.add(letters, Weight::FREE, next.collect());
                }
                Ok(Weight::FREE)
            })?;
        if product.state_count() > limit {
            return Err(TOO_LARGE);
        }
        let class = |end| {
            self.explore(0, budget, |state, steps| {
                product.edges(state).iter().for_each(|edge| steps.read(edge.set, edge.to));
                state == end
            })
        };
        product.states().map(class).collect()
    }

    /// The words whose first letter, last letter and pairs of neighbours all occur so in `lang`.
    pub fn by_neighbours(&mut self, lang: Lang, budget: &Budget) -> Result<Lang> {
        let dfa = self.dfa(lang);
        let classes = partition(dfa.edges.iter().flatten().copied());
        // A state is the class of the last letter, which stands for all the states that it leads to.
        self.explore(None, budget, |last: Option<usize>, steps| {
            let states = last.map_or(&[0][..], |class| &classes[class].1);
            let next = states.iter().fold(CharSet::EMPTY, |all, &state| all | !dfa.stuck(state));
            (0..classes.len()).for_each(|class| steps.read(classes[class].0 & next, Some(class)));
            states.iter().any(|&state| dfa.accepts(state))
        })
    }

    pub fn letters(&self, lang: Lang) -> CharSet {
        self.dfas[lang.0].edges.iter().flatten().fold(CharSet::EMPTY, |all, edge| all | edge.0)
    }

    pub fn contains(&self, lang: Lang, word: &[Char]) -> bool {
        self.dfas[lang.0].contains(word)
    }

    /// All the words, if there are at most `limit`.
    pub fn words(&self, lang: Lang, limit: usize) -> Option<Vec<Vec<Char>>> {
        let dfa = self.dfa(lang);
        let (mut words, mut pending) = (Vec::new(), vec![(0, Vec::new())]);
        while let Some((state, word)) = pending.pop() {
            for &(letters, to) in dfa.edges(state) {
                let each = letters.ranges().into_iter().flat_map(|(low, high)| low..=high).take(limit + 1);
                pending.extend(each.map(|letter| (to, [&word[..], &[letter]].concat())));
            }
            // No state is dead, so each pending word starts one more.
            if word.len() > dfa.accepts.len() || words.len() + pending.len() > limit {
                return None;
            }
            if dfa.accepts(state) {
                words.push(word);
            }
        }
        (words.len() <= limit).then_some(words)
    }
}

/// The states from which an accepting one can be reached.
pub fn live_states(accepts: &[bool], targets: impl Fn(usize) -> Vec<State>) -> Vec<bool> {
    let mut sources = vec![Vec::new(); accepts.len()];
    for state in 0..accepts.len() {
        targets(state).into_iter().for_each(|to| sources[to as usize].push(state));
    }
    let mut is_live = accepts.to_vec();
    let mut pending: Vec<usize> = (0..accepts.len()).filter(|&state| accepts[state]).collect();
    while let Some(state) = pending.pop() {
        for &source in &sources[state] {
            if !std::mem::replace(&mut is_live[source], true) {
                pending.push(source);
            }
        }
    }
    is_live
}

/// The subset construction. An edge without letters reads nothing.
fn determinised(edges: &[Vec<(Option<CharSet>, State)>], accepts: &[bool], budget: &Budget) -> Result<Nfa> {
    let (mut seen_in, mut round) = (vec![0; edges.len()], 0);
    let mut closed = |mut pending: Vec<State>| {
        let mut states = Vec::new();
        round += 1;
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut seen_in[state as usize], round) != round {
                let own = &edges[state as usize];
                budget.spend(1 + own.len() / 4)?;
                pending.extend(own.iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1));
                if accepts[state as usize] || own.iter().any(|edge| edge.0.is_some()) {
                    states.push(state);
                }
            }
        }
        states.sort_unstable();
        Ok(states)
    };
    let mut count = 0;
    Nfa::explore(closed(vec![0])?, budget, |states: Vec<State>, built| {
        count += 1;
        if count > MAX_STATES {
            return Err(TOO_LARGE);
        }
        let leaving = states.iter().flat_map(|&state| &edges[state as usize]);
        for (letters, targets) in partition(leaving.filter_map(|&(letters, to)| Some((letters?, to)))) {
            // A set with many ranges, such as that of all letters, is slow to cut and to join.
            budget.spend(letters.wide_ranges() / 4)?;
            built.add(letters, Weight::FREE, closed(targets.to_vec())?);
        }
        Ok(Weight::accepting(states.iter().any(|&state| accepts[state as usize])))
    })
}
