//! Interned languages with cached operations.
//!
//! Every stored automaton is reduced, so the empty language is always [`Lang::NONE`]. Two ids may
//! still stand for one language when its minimal deterministic automaton is too large to keep.

use std::sync::Arc;

use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use crate::{Char, CharSet, LengthSet, Nfa, Numbering, Regex, Regexes, State, Weight, Weights};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lang(u32);

impl Lang {
    pub const NONE: Lang = Lang(0);
    pub const ALL: Lang = Lang(1);
}

/// What a cached language was made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Recipe {
    Regex(Regex),
    Segment(Lang, State, Option<State>, Lang),
    Concat(Vec<Lang>),
    Union(Vec<Lang>),
    Reverse(Lang),
    /// A function, by the caller's number, with its subject and replacements.
    Image(u32, Vec<Lang>),
    /// A function, the language of its result, and those of its subject and replacements.
    PreImage(u32, Lang, Vec<Lang>),
}

pub struct Languages {
    pub regexes: Regexes,
    pub weights: Weights,
    automata: Numbering<Arc<Nfa>>,
    made: FxHashMap<Recipe, Lang>,
    common_words: FxHashMap<(Lang, Lang), Option<Arc<[Char]>>>,
    length_sets: FxHashMap<Lang, Arc<LengthSet>>,
    states_built: u64,
    size: usize,
}

impl Default for Languages {
    fn default() -> Self {
        let mut automata = Numbering::default();
        automata.number(Arc::new(Nfa::single_state(CharSet::EMPTY, Weight::FREE, Weight::NEVER)));
        automata.number(Arc::new(Nfa::single_state(CharSet::ALL, Weight::FREE, Weight::FREE)));
        Self {
            regexes: Regexes::default(),
            weights: Weights::default(),
            automata,
            made: FxHashMap::default(),
            common_words: FxHashMap::default(),
            length_sets: FxHashMap::default(),
            states_built: 0,
            size: 0,
        }
    }
}

impl Languages {
    pub fn nfa(&self, lang: Lang) -> &Arc<Nfa> {
        &self.automata[lang.0]
    }

    /// States of explicit automata and of derivatives.
    pub fn states_built(&self) -> u64 {
        self.states_built + self.regexes.count() as u64
    }

    /// The states, edges and cache entries held, as a measure of memory.
    pub fn size(&self) -> usize {
        self.size + self.made.len() + self.common_words.len() + self.regexes.size() + self.weights.size()
    }

    pub fn intern(&mut self, nfa: &Nfa, budget: &Budget) -> Result<Lang> {
        self.states_built += nfa.state_count() as u64;
        Ok(self.intern_reduced(nfa.reduced(budget)?))
    }

    fn intern_reduced(&mut self, nfa: Nfa) -> Lang {
        debug_assert!(nfa.trimmed().size() == nfa.size(), "a stored automaton has no dead state");
        let size = nfa.size();
        let (number, new) = self.automata.insert(Arc::new(nfa));
        self.size += if new { size } else { 0 };
        Lang(number)
    }

    /// The language that `build` gives, built at most once for each recipe.
    pub fn cached(
        &mut self,
        recipe: Recipe,
        budget: &Budget,
        build: impl FnOnce(&mut Self) -> Result<Nfa>,
    ) -> Result<Lang> {
        budget.spend(1)?;
        if let Some(&known) = self.made.get(&recipe) {
            return Ok(known);
        }
        let nfa = build(self)?;
        let lang = self.intern(&nfa, budget)?;
        self.made.insert(recipe, lang);
        Ok(lang)
    }

    pub fn word(&mut self, word: &[Char]) -> Lang {
        self.intern_reduced(Nfa::word(word))
    }

    /// All words, with each letter adding one to `counter`.
    pub fn counting(&mut self, counter: u32) -> Lang {
        let tick = self.weights.tick(counter);
        self.intern_reduced(Nfa::single_state(CharSet::ALL, tick, Weight::FREE))
    }

    /// The empty word, at a weight.
    pub fn weighing(&mut self, weight: Weight) -> Lang {
        self.intern_reduced(Nfa::single_state(CharSet::EMPTY, Weight::FREE, weight))
    }

    pub fn regex(&mut self, regex: Regex, budget: &Budget) -> Result<Lang> {
        if regex == Regex::ALL {
            return Ok(Lang::ALL);
        }
        self.cached(Recipe::Regex(regex), budget, |this| Nfa::from_regex(&mut this.regexes, regex, budget))
    }

    /// The common words. Their weights add up.
    pub fn intersect(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Lang> {
        match (left.min(right), left.max(right)) {
            (Lang::NONE, _) => Ok(Lang::NONE),
            (Lang::ALL, other) => Ok(other),
            (low, high) if low == high && !self.nfa(low).is_weighted() => Ok(low),
            (low, high) => self.segment(low, 0, None, high, budget),
        }
    }

    /// See [`Nfa::segment`].
    pub fn segment(
        &mut self,
        whole: Lang,
        from: State,
        to: Option<State>,
        within: Lang,
        budget: &Budget,
    ) -> Result<Lang> {
        self.cached(Recipe::Segment(whole, from, to, within), budget, |this| {
            this.automata[whole.0].segment(from, to, &this.automata[within.0], &mut this.weights, budget)
        })
    }

    pub fn concat(&mut self, parts: &[Lang], budget: &Budget) -> Result<Lang> {
        self.cached(Recipe::Concat(parts.to_vec()), budget, |this| {
            let parts: Vec<&Nfa> = parts.iter().map(|part| &*this.automata[part.0]).collect();
            Nfa::concat(&parts, &mut this.weights, budget)
        })
    }

    pub fn union(&mut self, parts: &[Lang], budget: &Budget) -> Result<Lang> {
        self.cached(Recipe::Union(parts.to_vec()), budget, |this| {
            let parts: Vec<&Nfa> = parts.iter().map(|part| &*this.automata[part.0]).collect();
            Nfa::union(&parts, &mut this.weights, budget)
        })
    }

    pub fn reversed(&mut self, lang: Lang, budget: &Budget) -> Result<Lang> {
        self.cached(Recipe::Reverse(lang), budget, |this| {
            this.automata[lang.0].reversed(&mut this.weights, budget)
        })
    }

    /// A small language that holds `lang`: all words over its letters, the empty one only if it has it.
    pub fn widened(&mut self, lang: Lang, budget: &Budget) -> Result<Lang> {
        let nfa = self.nfa(lang);
        let (letters, min) = (CharSet::union(nfa.all_edges().iter().map(|edge| edge.set)), !nfa.accepts(0));
        let letters = self.regexes.set(letters);
        let words = self.regexes.repeat(letters, min.into(), None);
        self.regex(words, budget)
    }

    /// A shortest word of both languages.
    pub fn common_word(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<Option<Arc<[Char]>>> {
        if let Some(known) = self.common_words.get(&(left, right)) {
            return Ok(known.clone());
        }
        let word: Option<Arc<[Char]>> = self.nfa(left).common_word(self.nfa(right), budget)?.map(Arc::from);
        self.size += word.as_ref().map_or(0, |word| word.len() / 8);
        self.common_words.insert((left, right), word.clone());
        Ok(word)
    }

    pub fn meets(&mut self, left: Lang, right: Lang, budget: &Budget) -> Result<bool> {
        if left.min(right) <= Lang::ALL {
            return Ok(left.min(right) == Lang::ALL);
        }
        Ok(self.common_word(left, right, budget)?.is_some())
    }

    pub fn length_set(&mut self, lang: Lang, budget: &Budget) -> Result<Arc<LengthSet>> {
        if let Some(known) = self.length_sets.get(&lang) {
            return Ok(known.clone());
        }
        let set = Arc::new(LengthSet::new(self.nfa(lang).clone(), budget)?);
        self.size += set.size();
        self.length_sets.insert(lang, set.clone());
        Ok(set)
    }
}
