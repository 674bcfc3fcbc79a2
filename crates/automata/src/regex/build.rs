//! Constructors. They normalise enough that an expression has finitely many derivatives.

use smallvec::SmallVec;

use super::{Node, Regex, Regexes};
use crate::{Char, CharSet};

/// How many factors `concat` moves to the right at once. Deriving rotates the rest as it meets them,
/// which keeps a long left-nested chain linear.
const EAGER_ROTATIONS: usize = 8;

type Parts = SmallVec<[Regex; 8]>;

impl Regexes {
    pub fn set(&mut self, set: CharSet) -> Regex {
        self.intern(Node::Set(set))
    }

    pub fn word(&mut self, word: &[Char]) -> Regex {
        match word {
            [] => Regex::EPSILON,
            [only] => self.set(CharSet::single(*only)),
            _ => {
                let (index, new) = self.words.insert(word.into());
                let last_unprintable = word.iter().rposition(|char| !(32..=126).contains(char));
                self.printable_from.extend(new.then_some(last_unprintable.map_or(0, |last| last as u32 + 1)));
                self.intern(Node::Word(index, 0))
            }
        }
    }

    pub fn concat(&mut self, mut head: Regex, mut tail: Regex) -> Regex {
        if head == Regex::NONE || tail == Regex::NONE {
            return Regex::NONE;
        }
        if tail == Regex::EPSILON {
            return head;
        }
        let mut factors = Parts::new();
        while let Node::Concat(first, rest) = *self.node(head)
            && factors.len() < EAGER_ROTATIONS - 1
        {
            factors.push(first);
            head = rest;
        }
        factors.push(head);
        for &factor in factors.iter().rev() {
            tail = self.prepend(factor, tail);
        }
        tail
    }

    pub(super) fn prepend(&mut self, head: Regex, tail: Regex) -> Regex {
        if head == Regex::EPSILON || (self.nullable(head) && self.starts_with_all(tail)) {
            tail
        } else if head == Regex::ALL && self.nullable(tail) {
            head
        } else {
            self.intern(Node::Concat(head, tail))
        }
    }

    fn starts_with_all(&self, regex: Regex) -> bool {
        regex == Regex::ALL || matches!(self.node(regex), Node::Concat(Regex::ALL, _))
    }

    pub fn sequence(&mut self, parts: &[Regex]) -> Regex {
        parts.iter().rev().fold(Regex::EPSILON, |tail, &head| self.concat(head, tail))
    }

    /// The words that have a factor in `regex`.
    pub fn containing(&mut self, regex: Regex) -> Regex {
        self.sequence(&[Regex::ALL, regex, Regex::ALL])
    }

    /// Whether the expression is written as [`Regexes::containing`] writes one.
    pub fn is_containing(&self, regex: Regex) -> bool {
        let mut rest = regex;
        while let Node::Concat(_, tail) = *self.node(rest) {
            rest = tail;
        }
        rest == Regex::ALL && self.starts_with_all(regex)
    }

    pub fn union(&mut self, operands: &[Regex]) -> Regex {
        if let [only] = operands {
            return *only;
        }
        let (mut parts, mut letters) = (Parts::new(), SmallVec::<[CharSet; 4]>::new());
        for operand in operands {
            for &part in self.alternatives(operand) {
                match *self.node(part) {
                    Node::Set(set) => letters.push(set),
                    _ => parts.push(part),
                }
            }
        }
        let letters = CharSet::union(letters);
        if !letters.is_empty() {
            parts.push(self.set(letters));
        }
        parts.sort_unstable();
        parts.dedup();
        if parts.contains(&Regex::ALL) || self.has_opposites(&parts) {
            return Regex::ALL;
        }
        if parts.first() == Some(&Regex::EPSILON) && parts[1..].iter().any(|&part| self.nullable(part)) {
            parts.remove(0);
        }
        match parts[..] {
            [] => Regex::NONE,
            [only] => only,
            _ => self.intern(Node::Union(parts[..].into())),
        }
    }

    pub fn inter(&mut self, operands: &[Regex]) -> Regex {
        let mut parts = Parts::new();
        for &operand in operands {
            match self.node(operand) {
                Node::Inter(inner) => parts.extend_from_slice(inner),
                _ if operand == Regex::NONE => return Regex::NONE,
                _ if operand == Regex::ALL => {}
                _ => parts.push(operand),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => return Regex::ALL,
            [only] => return only,
            _ => {}
        }
        let min = parts.iter().map(|&part| self.facts(part).min).fold(0, u64::max);
        let max = parts.iter().map(|&part| self.facts(part).max).fold(u64::MAX, u64::min);
        let bans_another = |&part: &Regex| matches!(self.node(part), Node::Not(inner) if self.alternatives(inner).iter().any(|banned| parts.binary_search(banned).is_ok()));
        if min > max || self.has_opposites(&parts) || parts.iter().any(bans_another) {
            return Regex::NONE;
        }
        if max == 0 {
            return Regex::EPSILON;
        }
        if (min, max) == (1, 1)
            && let Some(letters) =
                parts.iter().try_fold(CharSet::ALL, |all, &part| Some(all & self.letters(part)?))
        {
            return self.set(letters);
        }
        self.intern(Node::Inter(parts[..].into()))
    }

    /// The parts of a union, or else the expression alone.
    pub(super) fn alternatives<'a>(&'a self, regex: &'a Regex) -> &'a [Regex] {
        if let Node::Union(parts) = self.node(*regex) { parts } else { std::slice::from_ref(regex) }
    }

    /// The words of one letter, where they can be read off.
    fn letters(&self, regex: Regex) -> Option<CharSet> {
        match *self.node(regex) {
            Node::Set(set) => Some(set),
            Node::Not(inner) if let Node::Set(set) = *self.node(inner) => Some(!set),
            _ => None,
        }
    }

    fn has_opposites(&self, sorted: &[Regex]) -> bool {
        sorted
            .iter()
            .any(|&part| matches!(self.node(part), Node::Not(inner) if sorted.binary_search(inner).is_ok()))
    }

    pub fn not(&mut self, regex: Regex) -> Regex {
        match *self.node(regex) {
            Node::Not(inner) => inner,
            _ if regex == Regex::NONE => Regex::ALL,
            _ if regex == Regex::ALL => Regex::NONE,
            _ => self.intern(Node::Not(regex)),
        }
    }

    pub fn star(&mut self, body: Regex) -> Regex {
        self.repeat(body, 0, None)
    }

    /// From `min` to `max` repetitions; `None` is no bound.
    pub fn repeat(&mut self, body: Regex, min: u32, max: Option<u32>) -> Regex {
        if max.is_some_and(|max| max < min) || (body == Regex::NONE && min > 0) {
            return Regex::NONE;
        }
        if max == Some(0) || body == Regex::EPSILON || body == Regex::NONE {
            return Regex::EPSILON;
        }
        let min = if self.nullable(body) { 0 } else { min };
        match *self.node(body) {
            Node::Loop(_, 0, None) => body,
            Node::Loop(inner, 0 | 1, _) if max.is_none() && min <= 1 => {
                self.intern(Node::Loop(inner, min, None))
            }
            _ if max == Some(1) && (min == 1 || self.nullable(body)) => body,
            _ => self.intern(Node::Loop(body, min, max)),
        }
    }
}
