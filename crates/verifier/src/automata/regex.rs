//! Regular expressions as the states of one automaton, which is built on demand from partial derivatives.
//!
//! A word that is not empty is in an expression exactly if an edge for its first letter leads to an
//! expression that has the rest.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automaton, Char, Letters};
use crate::error::require;
use crate::{MAX_DEPTH, Meter, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Regex(u32);

impl Regex {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1);
    pub const EMPTY_WORD: Self = Self(2);
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    /// At least two, sorted; or none, for [`Regex::NONE`].
    Union(Rc<[Regex]>),
    /// The same, for [`Regex::ALL`].
    Intersection(Rc<[Regex]>),
    EmptyWord,
    Letter(Letters),
    Concat(Regex, Regex),
    Complement(Regex),
    Loop(Regex, u64, Option<u64>),
    /// A state of one of [`Regexes::automata`].
    State(usize, usize),
}

/// Sorted by their first letters.
pub type Edges = Rc<[(Letters, Regex)]>;

struct Entry {
    shape: Shape,
    has_empty_word: bool,
    edges: Option<Edges>,
}

pub struct Regexes {
    entries: Vec<Entry>,
    numbers: FxHashMap<Shape, Regex>,
    automata: Vec<Rc<Automaton>>,
    depth: usize,
    pub alphabet: Letters,
    pub meter: Rc<Meter>,
}

impl Regexes {
    pub fn new(meter: Rc<Meter>, last_letter: Char) -> Self {
        let (entries, numbers, automata) = Default::default();
        let alphabet = Letters { first: 0, last: last_letter };
        let mut regexes = Self { entries, numbers, automata, depth: 0, alphabet, meter };
        for shape in [Shape::Union(Rc::new([])), Shape::Intersection(Rc::new([])), Shape::EmptyWord] {
            regexes.intern(shape);
        }
        regexes
    }

    fn shape(&self, regex: Regex) -> &Shape {
        &self.entries[regex.0 as usize].shape
    }

    pub fn has_empty_word(&self, regex: Regex) -> bool {
        self.entries[regex.0 as usize].has_empty_word
    }

    fn intern(&mut self, shape: Shape) -> Regex {
        if let Some(&known) = self.numbers.get(&shape) {
            return known;
        }
        let has_empty_word = match shape {
            Shape::Union(ref parts) => parts.iter().any(|&part| self.has_empty_word(part)),
            Shape::Intersection(ref parts) => parts.iter().all(|&part| self.has_empty_word(part)),
            Shape::EmptyWord => true,
            Shape::Letter(_) => false,
            Shape::Concat(head, tail) => self.has_empty_word(head) && self.has_empty_word(tail),
            Shape::Complement(inner) => !self.has_empty_word(inner),
            Shape::Loop(body, least, _) => least == 0 || self.has_empty_word(body),
            Shape::State(automaton, state) => self.automata[automaton].accepts[state],
        };
        let regex = Regex(u32::try_from(self.entries.len()).expect("memory ends before the numbers do"));
        self.numbers.insert(shape.clone(), regex);
        self.entries.push(Entry { shape, has_empty_word, edges: None });
        regex
    }

    pub fn letter(&mut self, letters: Letters) -> Regex {
        self.intern(Shape::Letter(letters))
    }

    pub fn word(&mut self, word: &[Char]) -> Result<Regex> {
        word.iter().try_rfold(Regex::EMPTY_WORD, |rest, &letter| {
            self.meter.spend(2)?;
            let letter = self.letter(Letters::only(letter));
            Ok(self.concat(letter, rest))
        })
    }

    pub fn automaton(&mut self, automaton: Rc<Automaton>) -> Regex {
        self.automata.push(automaton);
        self.intern(Shape::State(self.automata.len() - 1, 0))
    }

    pub fn concat(&mut self, head: Regex, tail: Regex) -> Regex {
        match (head, tail) {
            (Regex::NONE, _) | (_, Regex::NONE) => Regex::NONE,
            (Regex::EMPTY_WORD, other) | (other, Regex::EMPTY_WORD) => other,
            _ => self.intern(Shape::Concat(head, tail)),
        }
    }

    pub fn repeat(&mut self, body: Regex, least: u64, most: Option<u64>) -> Regex {
        match (least, most) {
            (_, Some(most)) if most < least => Regex::NONE,
            (_, Some(0)) => Regex::EMPTY_WORD,
            (1, Some(1)) => body,
            (0, None) if *self.shape(body) == Shape::Letter(self.alphabet) => Regex::ALL,
            _ => self.intern(Shape::Loop(body, least, most)),
        }
    }

    pub fn complement(&mut self, regex: Regex) -> Regex {
        match (regex, self.shape(regex)) {
            (Regex::NONE, _) => Regex::ALL,
            (Regex::ALL, _) => Regex::NONE,
            (_, &Shape::Complement(inner)) => inner,
            _ => self.intern(Shape::Complement(regex)),
        }
    }

    pub fn union(&mut self, parts: &[Regex]) -> Result<Regex> {
        self.join(parts, true)
    }

    pub fn intersection(&mut self, parts: &[Regex]) -> Result<Regex> {
        self.join(parts, false)
    }

    fn join(&mut self, parts: &[Regex], is_union: bool) -> Result<Regex> {
        if let [only] = *parts {
            return Ok(only);
        }
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            let inner = match (self.shape(*part), is_union) {
                (Shape::Union(inner), true) | (Shape::Intersection(inner), false) => inner,
                _ => std::slice::from_ref(part),
            };
            self.meter.spend(1 + inner.len())?;
            flat.extend_from_slice(inner);
        }
        flat.sort_unstable();
        flat.dedup();
        let absorbing = if is_union { Regex::ALL } else { Regex::NONE };
        let absorbs = |&part: &Regex| match self.shape(part) {
            Shape::Complement(inner) => flat.binary_search(inner).is_ok(),
            _ => part == absorbing,
        };
        Ok(match flat[..] {
            _ if flat.iter().any(absorbs) => absorbing,
            [only] => only,
            _ if is_union => self.intern(Shape::Union(flat.into())),
            _ => self.intern(Shape::Intersection(flat.into())),
        })
    }

    pub fn edges(&mut self, regex: Regex) -> Result<Edges> {
        if let Some(edges) = &self.entries[regex.0 as usize].edges {
            self.meter.spend(1 + edges.len())?;
            return Ok(edges.clone());
        }
        require(self.depth < MAX_DEPTH, "a regular expression is nested too deeply")?;
        self.depth += 1;
        let derived = self.derive(regex);
        self.depth -= 1;
        let edges: Edges = tidy(derived?).into();
        self.meter.spend(4 + edges.len())?;
        self.entries[regex.0 as usize].edges = Some(edges.clone());
        Ok(edges)
    }

    fn derive(&mut self, regex: Regex) -> Result<Vec<(Letters, Regex)>> {
        let mut edges = Vec::new();
        match self.shape(regex).clone() {
            Shape::EmptyWord => {}
            Shape::Letter(letters) => edges.push((letters, Regex::EMPTY_WORD)),
            Shape::Union(parts) => {
                for &part in parts.iter() {
                    edges.extend_from_slice(&self.edges(part)?);
                }
            }
            Shape::Intersection(parts) => {
                edges.push((self.alphabet, Regex::ALL));
                for &part in parts.iter() {
                    let others = self.edges(part)?;
                    edges = self.product(&edges, &others)?;
                }
            }
            Shape::Concat(head, tail) => {
                edges = self.followed_by(head, tail)?;
                if self.has_empty_word(head) {
                    edges.extend_from_slice(&self.edges(tail)?);
                }
            }
            Shape::Loop(body, least, most) => {
                let rest = self.repeat(body, least.saturating_sub(1), most.map(|most| most - 1));
                edges = self.followed_by(body, rest)?;
            }
            Shape::Complement(inner) => {
                edges = self.partition(inner)?;
                edges.iter_mut().for_each(|edge| edge.1 = self.complement(edge.1));
            }
            Shape::State(automaton, state) => {
                for &(letters, target) in &self.automata[automaton].clone().edges[state] {
                    edges.push((letters, self.intern(Shape::State(automaton, target))));
                }
            }
        }
        Ok(edges)
    }

    fn followed_by(&mut self, head: Regex, tail: Regex) -> Result<Vec<(Letters, Regex)>> {
        Ok(self.edges(head)?.iter().map(|&(letters, rest)| (letters, self.concat(rest, tail))).collect())
    }

    fn product(&mut self, left: &[(Letters, Regex)], right: &Edges) -> Result<Vec<(Letters, Regex)>> {
        let mut edges = Vec::new();
        for &(letters, target) in left {
            self.meter.spend(1 + right.len() / 8)?;
            for (common, other) in meeting(right, letters) {
                let both = if target == Regex::ALL { other } else { self.intersection(&[target, other])? };
                edges.push((common, both));
            }
        }
        Ok(tidy(edges))
    }

    /// Exactly one edge for each letter of the alphabet, in order.
    pub fn partition(&mut self, regex: Regex) -> Result<Vec<(Letters, Regex)>> {
        let known = self.edges(regex)?;
        let mut changes: Vec<(Char, i32, Regex)> = vec![(self.alphabet.last + 1, 0, Regex::NONE)];
        for &(letters, target) in known.iter() {
            changes.extend([(letters.first, 1, target), (letters.last + 1, -1, target)]);
        }
        changes.sort_unstable();
        let (mut edges, mut open, mut first) = (Vec::new(), BTreeMap::new(), 0);
        for (letter, change, target) in changes {
            if first < letter {
                let targets: Vec<Regex> = open.keys().copied().collect();
                edges.push((Letters { first, last: letter - 1 }, self.union(&targets)?));
                first = letter;
            }
            let count = open.entry(target).or_insert(0);
            *count += change;
            if *count == 0 {
                open.remove(&target);
            }
        }
        Ok(edges)
    }

    pub fn is_empty(&mut self, regex: Regex) -> Result<bool> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([regex]), vec![regex]);
        while let Some(state) = pending.pop() {
            if self.has_empty_word(state) {
                return Ok(false);
            }
            pending.extend(self.edges(state)?.iter().map(|edge| edge.1).filter(|&next| seen.insert(next)));
        }
        Ok(true)
    }

    pub fn are_equal(&mut self, left: Regex, right: Regex) -> Result<bool> {
        let (not_left, not_right) = (self.complement(left), self.complement(right));
        let differences = [self.intersection(&[left, not_right])?, self.intersection(&[right, not_left])?];
        Ok(left == right || (self.is_empty(differences[0])? && self.is_empty(differences[1])?))
    }
}

/// The parts of sorted edges that lie within `letters`.
pub fn meeting<T: Copy>(edges: &[(Letters, T)], letters: Letters) -> impl Iterator<Item = (Letters, T)> {
    let candidates = edges.iter().take_while(move |edge| edge.0.first <= letters.last);
    candidates.filter_map(move |edge| Some((edge.0.meet(letters)?, edge.1)))
}

/// Drops the edges that lead to no word, joins those that touch and have one target, and sorts them.
fn tidy(mut edges: Vec<(Letters, Regex)>) -> Vec<(Letters, Regex)> {
    edges.retain(|edge| edge.1 != Regex::NONE);
    edges.sort_unstable_by_key(|&(letters, target)| (target, letters));
    edges.dedup_by(|next, kept| {
        let touch = next.1 == kept.1 && next.0.first <= kept.0.last + 1;
        if touch {
            kept.0.last = kept.0.last.max(next.0.last);
        }
        touch
    });
    edges.sort_unstable();
    edges
}
