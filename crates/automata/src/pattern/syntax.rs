//! Patterns as programming languages have them: with priorities, groups and looks around.
//!
//! Whoever builds a pattern keeps it within [`Pattern::MAX_DEPTH`], so recursion on it is safe.

use crate::{Char, CharSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Set(CharSet),
    Sequence(Vec<Pattern>),
    /// The alternatives in the order of their priority.
    Choice(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    /// A capturing group, numbered from 1. Inside a look it captures nothing.
    Group(u32, Box<Pattern>),
    /// Reads nothing, and tests whether a match of `body` starts here or, if `behind`, ends here.
    Look {
        body: Box<Pattern>,
        behind: bool,
        negated: bool,
    },
}

impl Pattern {
    pub const MAX_DEPTH: usize = 400;
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const ANY: Self = Self::Set(CharSet::ALL);

    pub fn letter(letter: Char) -> Self {
        Self::Set(CharSet::single(letter))
    }

    pub fn word(word: &[Char]) -> Self {
        Self::sequence(word.iter().copied().map(Self::letter))
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Sequence(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::Sequence(flat) }
    }

    pub fn choice(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut merged = Vec::new();
        for part in parts {
            match (merged.last_mut(), part) {
                (Some(Self::Set(last)), Self::Set(set)) => *last |= set,
                (_, part) => merged.push(part),
            }
        }
        match merged.len() {
            0 => Self::Set(CharSet::EMPTY),
            1 => merged.swap_remove(0),
            _ => Self::Choice(merged),
        }
    }

    /// A greedy loop.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max, greedy: true }
    }

    pub fn ahead(self, holds: bool) -> Self {
        Self::Look { body: Box::new(self), behind: false, negated: !holds }
    }

    pub fn behind(self, holds: bool) -> Self {
        Self::Look { body: Box::new(self), behind: true, negated: !holds }
    }

    pub fn start() -> Self {
        Self::ANY.behind(false)
    }

    pub fn end() -> Self {
        Self::ANY.ahead(false)
    }

    /// Matches only at the start of the text.
    pub fn at_start(self) -> Self {
        Self::sequence([Self::start(), self])
    }

    /// Matches only at the end of the text.
    pub fn at_end(self) -> Self {
        Self::sequence([self, Self::end()])
    }

    /// A place with a letter of `word` before it or not, and after it or not.
    pub fn edge(word: CharSet, before: bool, after: bool) -> Self {
        Self::sequence([Self::Set(word).behind(before), Self::Set(word).ahead(after)])
    }

    /// `\b`, or `\B` if not `holds`.
    pub fn boundary(word: CharSet, holds: bool) -> Self {
        Self::choice([Self::edge(word, true, !holds), Self::edge(word, false, holds)])
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Set(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { body, .. } | Self::Group(_, body) | Self::Look { body, .. } => {
                std::slice::from_ref(body)
            }
        }
    }

    /// Whether `test` holds of this pattern or of one inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.contains(test))
    }

    pub fn has_group(&self, number: u32) -> bool {
        self.contains(&|part| matches!(part, Self::Group(group, _) if *group == number))
    }

    pub fn has_looks(&self) -> bool {
        self.contains(&|part| matches!(part, Self::Look { .. }))
    }

    /// Bounds on the length of a match; `usize::MAX` is no bound.
    pub fn lengths(&self) -> (usize, usize) {
        let parts = self.parts().iter().map(Self::lengths);
        match self {
            Self::Set(_) => (1, 1),
            Self::Look { .. } => (0, 0),
            Self::Sequence(_) | Self::Group(..) => {
                parts.fold((0, 0), |sum, part| (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1)))
            }
            Self::Choice(_) => {
                parts.fold((usize::MAX, 0), |all, part| (all.0.min(part.0), all.1.max(part.1)))
            }
            Self::Repeat { body, min, max, .. } => {
                let (least, most) = body.lengths();
                let rounds = max.map_or(usize::MAX, |max| max as usize);
                (least.saturating_mul(*min as usize), most.saturating_mul(rounds))
            }
        }
    }

    /// Every word that a match could be if all looks held, sorted; `None` past `limit` of them.
    pub fn words(&self, limit: usize) -> Option<Vec<Vec<Char>>> {
        let product = |mut left: Vec<Vec<Char>>, right: &[Vec<Char>]| {
            if let [only] = right {
                left.iter_mut().for_each(|word| word.extend(only));
                return Some(left);
            }
            let joined = left.iter().flat_map(|head| right.iter().map(|tail| [&head[..], tail].concat()));
            (left.len() * right.len() <= limit).then(|| joined.collect())
        };
        let mut words = Vec::new();
        match self {
            Self::Set(set) => {
                let letters = set.ranges().into_iter().flat_map(|(low, high)| low..=high);
                words.extend(letters.take(limit + 1).map(|letter| vec![letter]));
            }
            Self::Look { .. } => words.push(Vec::new()),
            Self::Sequence(_) | Self::Group(..) => {
                words.push(Vec::new());
                for part in self.parts() {
                    words = product(words, &part.words(limit)?)?;
                }
            }
            Self::Choice(parts) => {
                for part in parts {
                    words.extend(part.words(limit.checked_sub(words.len())?)?);
                }
            }
            Self::Repeat { body, min, max, .. } => {
                let max = max.filter(|_| self.lengths().1 <= 1024).filter(|&max| max <= 1024)?;
                let (body, mut power) = (body.words(limit)?, vec![Vec::new()]);
                for rounds in 0..=max {
                    if rounds > 0 {
                        power = product(power, &body)?;
                    }
                    if rounds >= *min {
                        words.extend_from_slice(&power);
                    }
                }
            }
        }
        words.sort_unstable();
        words.dedup();
        (words.len() <= limit).then_some(words)
    }

    /// The word, if the pattern matches it wherever it stands, and nothing else.
    pub fn as_word(&self) -> Option<Vec<Char>> {
        self.words(1).filter(|_| !self.has_looks())?.pop()
    }
}
