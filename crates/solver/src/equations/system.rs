//! A system of equations, and substitution in it.
//!
//! Invariant: no listed language is empty or has all words, and every list of unknowns is sorted.

use std::rc::Rc;

use arith::Num;
use automata::{Char, Lang, State};
use budget::Result;

use crate::flat::{Equation, Exclusion, Flat, Piece, Symbol};
use crate::tools::Tools;

/// Replaces an unknown by a word, in which that unknown stands for its own remainder.
#[derive(Clone, Debug)]
pub struct Rule {
    pub unknown: Symbol,
    pub word: Vec<Symbol>,
}

/// What a look at one equation shows.
pub enum Finding {
    Contradiction,
    Solved,
    /// Both sides fall into equal parts at these positions.
    Split([usize; 2]),
    /// A shorter equation with the same solutions.
    Same(Equation),
    Forced(Rule),
    /// The unknown lies in this language, which leaves out some word of its own.
    Narrowed(Symbol, Lang),
    Stable,
}

/// A length in terms of the present unknowns.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Measure {
    pub letters: Num,
    /// Sorted, each unknown with its number of occurrences.
    pub unknowns: Vec<(Symbol, Num)>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct System {
    /// Simplified, and in a fixed order once `unsettled` is empty.
    pub equations: Vec<Rc<Equation>>,
    pub unsettled: Vec<Equation>,
    pub exclusions: Vec<Exclusion>,
    /// Sorted. An unknown that is not listed may be any word.
    pub languages: Vec<(Symbol, Lang)>,
    /// Sorted. These only keep the cases of a branch apart, so it is safe to forget one.
    pub nonempty: Vec<Symbol>,
    /// The lengths of the query's measured unknowns, in their order; none in the plain graph.
    pub measures: Vec<Measure>,
    /// Keeps solved systems apart: each path to one passes other loops.
    pub serial: usize,
}

impl System {
    pub fn new(flat: &Flat, measured: bool) -> Self {
        let unknowns =
            || flat.unknowns.iter().enumerate().map(|(index, unknown)| (Symbol::unknown(index), unknown));
        let measure = |symbol| Measure { letters: 0.into(), unknowns: vec![(symbol, 1.into())] };
        Self {
            unsettled: flat.equations.clone(),
            exclusions: flat.exclusions.clone(),
            languages: unknowns()
                .map(|pair| (pair.0, pair.1.language))
                .filter(|pair| pair.1 != Lang::ALL)
                .collect(),
            measures: unknowns()
                .filter(|pair| measured && pair.1.measured)
                .map(|pair| measure(pair.0))
                .collect(),
            ..Self::default()
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.equations.iter().flat_map(|equation| equation.iter().flatten()).copied()
    }

    pub fn is_in_exclusion(&self, unknown: Symbol) -> bool {
        self.exclusions.iter().flat_map(Exclusion::symbols).any(|symbol| symbol == unknown)
    }

    pub fn letters(&self) -> Vec<Char> {
        let mut letters: Vec<Char> = self.symbols().filter_map(Symbol::as_letter).collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    pub fn size(&self) -> usize {
        self.equations.iter().map(|equation| equation[0].len() + equation[1].len()).sum()
    }

    pub fn language(&self, unknown: Symbol) -> Lang {
        self.languages
            .binary_search_by_key(&unknown, |pair| pair.0)
            .map_or(Lang::ALL, |at| self.languages[at].1)
    }

    fn set_language(&mut self, unknown: Symbol, language: Lang) {
        debug_assert!(language != Lang::NONE && unknown.as_unknown().is_some());
        self.languages.retain(|pair| pair.0 != unknown);
        if language != Lang::ALL {
            self.languages
                .insert(self.languages.partition_point(|pair| pair.0 < unknown), (unknown, language));
        }
    }

    pub fn is_nonempty(&self, unknown: Symbol) -> bool {
        self.nonempty.binary_search(&unknown).is_ok()
    }

    pub fn mark_nonempty(&mut self, unknown: Symbol) {
        if let Err(at) = self.nonempty.binary_search(&unknown) {
            self.nonempty.insert(at, unknown);
        }
    }

    /// The letters whose removal, with that of the unknowns, makes the sides of each equation the
    /// same. If every unknown repeats such a letter, the equations speak of lengths alone.
    pub fn filler_letters(&self) -> impl Iterator<Item = Char> {
        let mut letters = self.letters();
        if letters.is_empty() {
            letters.push('a'.into());
        }
        letters.into_iter().filter(|&filler| {
            self.equations.iter().all(|equation| {
                let others = |side: usize| {
                    equation[side]
                        .iter()
                        .filter_map(|symbol| symbol.as_letter())
                        .filter(move |&letter| letter != filler)
                };
                others(0).eq(others(1))
            })
        })
    }

    /// The systems whose solutions, through the rule, are this one's solutions of the rule's form:
    /// one for each way to share out the unknown's language.
    pub fn substitute(mut self, tools: &mut Tools, rule: &Rule) -> Result<Vec<System>> {
        if self.is_nonempty(rule.unknown) {
            self.nonempty.retain(|&other| other != rule.unknown);
            match rule.word[..] {
                [] => return Ok(Vec::new()),
                [only] if only.as_unknown().is_some() => self.mark_nonempty(only),
                _ => {}
            }
        }
        tools.budget.spend(8 + self.size() / 16 + self.unsettled.len() + self.measures.len())?;
        let mentions = |equation: &Equation| equation.iter().any(|side| side.contains(&rule.unknown));
        for equation in self.unsettled.iter_mut().filter(|equation| mentions(equation)) {
            *equation = rule.apply(tools, equation)?;
        }
        for equation in self.equations.extract_if(.., |equation| mentions(equation)) {
            self.unsettled.push(rule.apply(tools, &equation)?);
        }
        for exclusion in &mut self.exclusions {
            rule.apply_to_exclusion(tools, exclusion)?;
        }
        self.measures.iter_mut().for_each(|measure| measure.substitute(rule));
        let language = self.language(rule.unknown);
        if language == Lang::ALL {
            return Ok(vec![self]);
        }
        self.set_language(rule.unknown, Lang::ALL);
        self.share_out(tools, language, &rule.word)
    }

    /// The systems in which the word lies in the language: one for each guess of the automaton's
    /// state after each symbol.
    pub fn share_out(self, tools: &mut Tools, language: Lang, word: &[Symbol]) -> Result<Vec<System>> {
        let Tools { languages, budget, .. } = tools;
        let nfa = languages.nfa(language).clone();
        let mut cases: Vec<(System, Vec<State>)> = vec![(self, vec![0])];
        for (index, &symbol) in word.iter().enumerate() {
            let mut next = Vec::new();
            for (system, states) in cases {
                budget.spend(states.len())?;
                if let Some(letter) = symbol.as_letter() {
                    let edges = states.iter().flat_map(|&state| nfa.edges(state));
                    let mut states: Vec<State> =
                        edges.filter(|edge| edge.set.contains(letter)).map(|edge| edge.to).collect();
                    states.sort_unstable();
                    states.dedup();
                    if !states.is_empty() {
                        next.push((system, states));
                    }
                    continue;
                }
                let (own, last) = (system.language(symbol), index + 1 == word.len());
                for from in states {
                    let ends = if last {
                        vec![None]
                    } else {
                        nfa.reach(from, languages.nfa(own), budget)?.into_iter().map(Some).collect()
                    };
                    for to in ends {
                        let part = languages.segment(language, from, to, own, budget)?;
                        if part != Lang::NONE {
                            budget.spend(
                                8 + system.unsettled.iter().flatten().map(Vec::len).sum::<usize>() / 4,
                            )?;
                            let mut system = system.clone();
                            system.set_language(symbol, part);
                            next.push((system, to.into_iter().collect()));
                        }
                    }
                }
            }
            cases = next;
        }
        // A last unknown has taken the rest of the language, and leaves no state.
        cases.retain(|(_, states)| states.is_empty() || states.iter().any(|&state| nfa.accepts(state)));
        Ok(cases.into_iter().map(|case| case.0).collect())
    }
}

impl Rule {
    fn apply_to_exclusion(&self, tools: &Tools, exclusion: &mut Exclusion) -> Result<()> {
        let occurrences = exclusion.symbols().filter(|&symbol| symbol == self.unknown).count();
        tools.budget.spend(1 + (exclusion.size() + occurrences.saturating_mul(self.word.len())) / 4)?;
        if occurrences > 0 {
            exclusion.word = self.replace_in(&exclusion.word, |symbol| symbol);
            exclusion.pattern = self.replace_in(&exclusion.pattern, Piece::Symbol);
        }
        Ok(())
    }

    fn replace_in<T: Copy + PartialEq>(&self, items: &[T], item_of: fn(Symbol) -> T) -> Vec<T> {
        let mut result = Vec::with_capacity(items.len() + self.word.len());
        for &item in items {
            if item == item_of(self.unknown) {
                result.extend(self.word.iter().copied().map(item_of));
            } else {
                result.push(item);
            }
        }
        result
    }

    fn apply(&self, tools: &Tools, equation: &Equation) -> Result<Equation> {
        let mut result = Equation::default();
        for (old, new) in equation.iter().zip(&mut result) {
            new.reserve(old.len() + self.word.len());
            for (index, between) in old.split(|&symbol| symbol == self.unknown).enumerate() {
                tools.budget.spend(1 + (between.len() + self.word.len()) / 8)?;
                new.extend_from_slice(if index == 0 { &[] } else { &self.word });
                new.extend_from_slice(between);
            }
        }
        Ok(result)
    }
}

impl Measure {
    fn substitute(&mut self, rule: &Rule) {
        let Ok(at) = self.unknowns.binary_search_by_key(&rule.unknown, |pair| pair.0) else { return };
        let times = self.unknowns.remove(at).1;
        for &symbol in &rule.word {
            match self.unknowns.binary_search_by_key(&symbol, |pair| pair.0) {
                Ok(at) => self.unknowns[at].1 += &times,
                Err(at) if symbol.as_unknown().is_some() => self.unknowns.insert(at, (symbol, times.clone())),
                Err(_) => self.letters += &times,
            }
        }
    }
}
