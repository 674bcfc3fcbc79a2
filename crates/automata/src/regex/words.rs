//! Spells words of an intersection letter by letter, without building the product of its parts.
//!
//! Each part keeps its own derivative. A letter must leave every part alive, and is chosen to bring
//! one part, the focus, nearer to its end; then the next part becomes the focus. So a thousand rules
//! on one string cost a thousand steps a letter. Where that fails the search backtracks.

use budget::{Budget, Result};
use rustc_hash::FxHashSet;

use super::{Node, Regex, Regexes};
use crate::{Char, CharSet};

/// The place after a prefix of the word.
struct Place {
    states: Vec<Regex>,
    focus: usize,
    /// The letters that are still to be tried here.
    untried: CharSet,
    has_led_to_word: bool,
}

pub struct Words {
    /// With no length only one word is looked for.
    length: Option<usize>,
    is_ascending: bool,
    /// The start, until the search has begun.
    parts: Option<Vec<Regex>>,
    /// One place before each letter of `word`, and one after the last.
    path: Vec<Place>,
    word: Vec<Char>,
    /// States that are not worth a visit, with the letters that are left.
    closed: FxHashSet<(Vec<Regex>, Option<usize>)>,
}

impl Regexes {
    /// The operands of an intersection, or else the expression alone.
    pub fn conjuncts<'a>(&'a self, regex: &'a Regex) -> &'a [Regex] {
        if let Node::Inter(parts) = self.node(*regex) { parts } else { std::slice::from_ref(regex) }
    }
}

impl Words {
    pub fn new(regexes: &Regexes, regex: Regex, length: Option<usize>) -> Self {
        let (parts, (path, word, closed)) = (Some(regexes.conjuncts(&regex).to_vec()), Default::default());
        Self { length, is_ascending: false, parts, path, word, closed }
    }

    /// Tries low letters first, but those below the digits last: they are separators or unprintable.
    pub fn ascending(self) -> Self {
        Self { is_ascending: true, ..self }
    }

    /// A word that has not been given before; `None` if none is left. After an error the search is lost.
    pub fn next(&mut self, regexes: &mut Regexes, budget: &Budget) -> Result<Option<Vec<Char>>> {
        if let Some(parts) = self.parts.take() {
            self.enter(parts, 0, regexes, budget)?;
        }
        loop {
            let left = self.left();
            let Some(place) = self.path.last_mut() else { return Ok(None) };
            let is_word = left.is_none_or(|left| left == 0)
                && place.states.iter().all(|&state| regexes.nullable(state));
            if is_word && !std::mem::replace(&mut place.has_led_to_word, true) {
                return Ok(Some(self.word.clone()));
            }
            let Some(letter) =
                (if self.is_ascending { lowest(place.untried) } else { place.nearest(regexes) })
            else {
                self.leave(regexes);
                continue;
            };
            place.untried = place.untried - CharSet::single(letter);
            let states = place.states.iter().map(|&state| regexes.step(state, letter, budget));
            let (states, focus) = (states.collect::<Result<_>>()?, place.focus);
            self.word.push(letter);
            self.enter(states, focus, regexes, budget)?;
        }
    }

    fn left(&self) -> Option<usize> {
        self.length.map(|length| length - self.word.len())
    }

    fn enter(
        &mut self,
        states: Vec<Regex>,
        focus: usize,
        regexes: &mut Regexes,
        budget: &Budget,
    ) -> Result<()> {
        let left = self.left();
        let key = (states, left);
        let is_closed =
            if left.is_none() { !self.closed.insert(key.clone()) } else { self.closed.contains(&key) };
        let (states, mut untried) = (key.0, CharSet::EMPTY);
        budget.spend(4 + states.len())?;
        if !is_closed && left != Some(0) {
            untried = CharSet::ALL;
            for &state in &states {
                regexes.edges(state, budget)?;
                let fits = |target| {
                    let facts = regexes.facts(target);
                    left.is_none_or(|left| (facts.min..=facts.max).contains(&(left as u64 - 1)))
                };
                let edges = regexes.known_edges(state).iter().filter(|edge| fits(edge.1));
                untried = untried & CharSet::union(edges.map(|edge| edge.0));
            }
        }
        let unfinished = (focus..states.len()).chain(0..focus).find(|&part| !regexes.nullable(states[part]));
        self.path.push(Place { states, focus: unfinished.unwrap_or(focus), untried, has_led_to_word: false });
        Ok(())
    }

    /// Takes the last letter back. If it led to no word, neither will the letters that act as it does.
    fn leave(&mut self, regexes: &Regexes) {
        let left = self.left();
        let (Some(last), Some(letter), Some(place)) =
            (self.path.pop(), self.word.pop(), self.path.last_mut())
        else {
            return;
        };
        if last.has_led_to_word {
            place.has_led_to_word = true;
            return;
        }
        self.closed.insert((last.states, left));
        // A letter with fewer edges can only do worse.
        let edges = place.states.iter().flat_map(|&state| regexes.known_edges(state));
        place.untried =
            place.untried & CharSet::union(edges.map(|edge| edge.0).filter(|set| !set.contains(letter)));
    }
}

impl Place {
    /// The untried letter that brings the focus nearest to its end.
    fn nearest(&self, regexes: &Regexes) -> Option<Char> {
        if self.untried.is_empty() {
            return None;
        }
        let edges = regexes.known_edges(self.states[self.focus]).iter();
        let usable =
            edges.map(|&(set, target)| (set & self.untried, target)).filter(|edge| !edge.0.is_empty());
        usable.min_by_key(|&(set, target)| (regexes.facts(target).distance, !set.has_printable()))?.0.pick()
    }
}

fn lowest(letters: CharSet) -> Option<Char> {
    (letters - CharSet::range(0, 47)).first().or(letters.first())
}
