//! A flat language as a finite union of forms such as `a·(bc)ⁿ·d·eᵐ`.
//!
//! A language is flat if no state of its automaton lies on two cycles, and each cycle spells one word.

use std::rc::Rc;

use automata::{Char, Edge, Lang, Nfa, State};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use crate::tools::Tools;

/// A language with more forms or states does not count as flat.
const MAX_FORMS: usize = 64;
const MAX_STATES: usize = 512;

/// A primitive word: it is no power of a shorter one.
pub type Root = Rc<[Char]>;

#[derive(Clone)]
pub enum Part {
    /// Not empty.
    Word(Vec<Char>),
    /// The first `least + step·n` letters of `root·root·…`, for any `n ≥ 0`.
    Power { root: Root, least: usize, step: usize },
}

pub type Form = Vec<Part>;

/// Remembers the forms of each language.
#[derive(Default)]
pub struct Forms(FxHashMap<Lang, Option<Rc<[Form]>>>);

impl Forms {
    /// `None` if the language is not flat.
    pub fn of(&mut self, tools: &Tools, language: Lang) -> Result<Option<Rc<[Form]>>> {
        if let Some(known) = self.0.get(&language) {
            return Ok(known.clone());
        }
        let found: Option<Rc<[Form]>> = forms(tools.languages.nfa(language), tools.budget)?.map(Rc::from);
        self.0.insert(language, found.clone());
        Ok(found)
    }
}

/// The shortest word of which this one, which is not empty, is a power.
pub fn root_of(word: &[Char]) -> Root {
    let is_period =
        |&period: &usize| word.len().is_multiple_of(period) && word[period..] == word[..word.len() - period];
    word[..(1..word.len()).find(is_period).unwrap_or(word.len())].into()
}

fn forms(nfa: &Nfa, budget: &Budget) -> Result<Option<Vec<Form>>> {
    let Some(cycles) = cycle_edges(nfa, budget)? else { return Ok(None) };
    let mut paths = Paths { nfa, cycles: &cycles, open: vec![(0, Form::new())], complete: Vec::new() };
    while let Some((state, form)) = paths.open.pop() {
        budget.spend(4 + form.len())?;
        if cycles[state as usize].is_some() {
            paths.go_round(state, &form);
        } else {
            if nfa.accepts(state) {
                paths.complete.push(form.clone());
            }
            paths.leave(state, &form);
        }
        // The automaton is trimmed, so each open path gives a form at last.
        if paths.open.len() + paths.complete.len() > MAX_FORMS {
            return Ok(None);
        }
    }
    Ok(Some(paths.complete))
}

/// For each state on a cycle, the letter that it reads there and the next state.
type Cycles = Vec<Option<(Char, State)>>;

fn cycle_edges(nfa: &Nfa, budget: &Budget) -> Result<Option<Cycles>> {
    if nfa.state_count() > MAX_STATES {
        return Ok(None);
    }
    let mut cycles = Cycles::new();
    for state in nfa.states() {
        let mut returning: Vec<&Edge> = Vec::new();
        for edge in nfa.edges(state) {
            if leads_to(nfa, edge.to, state, budget)? {
                returning.push(edge);
            }
        }
        cycles.push(match returning[..] {
            [] => None,
            [edge] if let Some(letter) = edge.set.as_single() => Some((letter, edge.to)),
            _ => return Ok(None),
        });
    }
    Ok(Some(cycles))
}

fn leads_to(nfa: &Nfa, from: State, to: State, budget: &Budget) -> Result<bool> {
    let (mut seen, mut pending) = (vec![false; nfa.state_count()], vec![from]);
    while let Some(state) = pending.pop() {
        budget.spend(1)?;
        if state == to {
            return Ok(true);
        }
        if !std::mem::replace(&mut seen[state as usize], true) {
            pending.extend(nfa.edges(state).iter().map(|edge| edge.to));
        }
    }
    Ok(false)
}

/// The walk over the paths that enter each cycle once.
struct Paths<'a> {
    nfa: &'a Nfa,
    cycles: &'a Cycles,
    /// Each with the state that it has come to.
    open: Vec<(State, Form)>,
    complete: Vec<Form>,
}

impl Paths<'_> {
    /// Goes round the cycle of `entry` any number of times, and on to any of its states.
    fn go_round(&mut self, entry: State, form: &Form) {
        let (mut states, mut letters) = (vec![entry], Vec::new());
        while let Some((letter, next)) = self.cycles[states[letters.len()] as usize] {
            letters.push(letter);
            if next == entry {
                break;
            }
            states.push(next);
        }
        let root = root_of(&letters);
        let with_power =
            |least, step| [&form[..], &[Part::Power { root: root.clone(), least, step }]].concat();
        let ends_anywhere = states.iter().all(|&state| self.nfa.accepts(state));
        if ends_anywhere {
            self.complete.push(with_power(0, 1));
        }
        for (distance, &state) in states.iter().enumerate() {
            let form = with_power(distance, letters.len());
            self.leave(state, &form);
            if !ends_anywhere && self.nfa.accepts(state) {
                self.complete.push(form);
            }
        }
    }

    /// Takes each letter of each edge that is on no cycle, until there are too many paths.
    fn leave(&mut self, state: State, form: &Form) {
        for edge in self.nfa.edges(state) {
            for letter in edge.set.ranges().into_iter().flat_map(|(low, high)| low..=high) {
                if self.open.len() > MAX_FORMS {
                    return;
                }
                if self.cycles[state as usize] == Some((letter, edge.to)) {
                    continue;
                }
                let mut form = form.clone();
                match form.last_mut() {
                    Some(Part::Word(word)) => word.push(letter),
                    _ => form.push(Part::Word(vec![letter])),
                }
                self.open.push((edge.to, form));
            }
        }
    }
}
