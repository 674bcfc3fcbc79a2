//! The part of a character set above ASCII, interned once for the whole process.
//!
//! The lowest bit of an id complements the set, so the two common cases, none and all, need no
//! table. A stored set never holds `MAX_CHAR`, which makes ids unique. Entries are never freed:
//! there is one for each distinct set, however many queries use it. A set of one character is not
//! stored either: its id holds the character.

use std::cell::RefCell;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::ASCII_END;
use crate::{Char, MAX_CHAR, Numbering};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Wide(u32);

/// The characters at which membership flips, in order.
type Flips = &'static [Char];

static TABLE: LazyLock<RwLock<Numbering<Flips>>> = LazyLock::new(|| {
    let mut table = Numbering::default();
    table.number(&[][..]);
    RwLock::new(table)
});

/// Marks the id of one character, or of all but that one.
const SINGLE: u32 = 1 << 31;

/// The cache is emptied at this size. Case mappings have some hundred sets, and meet in all pairs.
const CACHE_SIZE: usize = 100_000;

thread_local! {
    static INTERSECTIONS: RefCell<FxHashMap<(Wide, Wide), Wide>> = RefCell::default();
}

impl Wide {
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(1);

    pub fn from_ranges(mut ranges: Vec<(Char, Char)>) -> Self {
        ranges.sort_unstable();
        let mut flips: Vec<Char> = Vec::new();
        for (low, high) in ranges {
            match flips.last_mut() {
                Some(end) if *end >= low => *end = (*end).max(high + 1),
                _ => flips.extend([low, high + 1]),
            }
        }
        let complemented = flips.pop_if(|end| *end > MAX_CHAR).is_some();
        if complemented && flips[0] == ASCII_END {
            flips.remove(0);
        } else if complemented {
            flips.insert(0, ASCII_END);
        }
        Self(intern(flips) << 1 | u32::from(complemented))
    }

    pub fn union(self, others: &[Self]) -> Self {
        match *others {
            [other] => self.complement().and(other.complement()).complement(),
            _ if self == Self::ALL || others.contains(&Self::ALL) => Self::ALL,
            _ => Self::from_ranges(others.iter().chain([&self]).flat_map(|set| set.ranges()).collect()),
        }
    }

    #[inline]
    pub fn complement(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The character that the id holds.
    fn held(self) -> Option<Char> {
        (self.0 & SINGLE != 0).then_some((self.0 ^ SINGLE) >> 1)
    }

    pub fn flips(self) -> Flips {
        let is_stored = self.0 >= 2 && self.held().is_none();
        if is_stored { TABLE.read().unwrap_or_else(PoisonError::into_inner)[self.0 >> 1] } else { &[] }
    }

    pub fn contains(self, char: Char) -> bool {
        let flipped = self.held().map_or_else(
            || self.flips().partition_point(|&flip| flip <= char) as u32,
            |held| (held == char).into(),
        );
        (flipped ^ self.0) & 1 == 1
    }

    pub fn ranges(self) -> impl Iterator<Item = (Char, Char)> {
        let (stored, pair) = (self.flips(), self.held().map(|held| [held, held + 1]));
        (1 - (self.0 & 1) as usize..=pair.map_or(stored.len(), |_| 2)).step_by(2).filter_map(move |index| {
            let flips = pair.as_ref().map_or(stored, |pair| pair);
            let low = if index == 0 { ASCII_END } else { flips[index - 1] };
            let end = flips.get(index).copied().unwrap_or(MAX_CHAR + 1);
            (low < end).then(|| (low, end - 1))
        })
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        if (self.0 | other.0) < 2 { Self(self.0 & other.0) } else { self.and_by_table(other) }
    }

    fn and_by_table(self, other: Self) -> Self {
        let (low, high) = if self.0 <= other.0 { (self, other) } else { (other, self) };
        if low == Self::EMPTY || low == high.complement() {
            return Self::EMPTY;
        }
        if low == Self::ALL || low == high {
            return high;
        }
        for (one, other) in [(high, low), (low, high)] {
            if let Some(held) = one.held().filter(|_| one.0 & 1 == 0) {
                return if other.contains(held) { one } else { Self::EMPTY };
            }
        }
        for (one, other) in [(high, low), (low, high)] {
            if one.held().is_some_and(|held| !other.contains(held)) {
                return other;
            }
        }
        INTERSECTIONS.with_borrow_mut(|cache| {
            if cache.len() >= CACHE_SIZE {
                cache.clear();
            }
            *cache.entry((low, high)).or_insert_with(|| Self::from_ranges(common_ranges(low, high)))
        })
    }
}

fn common_ranges(left: Wide, right: Wide) -> Vec<(Char, Char)> {
    let (mut lefts, mut rights, mut common) =
        (left.ranges().peekable(), right.ranges().peekable(), Vec::new());
    while let (Some(&one), Some(&other)) = (lefts.peek(), rights.peek()) {
        let (low, high) = (one.0.max(other.0), one.1.min(other.1));
        common.extend((low <= high).then_some((low, high)));
        if one.1 == high {
            lefts.next()
        } else {
            rights.next()
        };
    }
    common
}

fn intern(flips: Vec<Char>) -> u32 {
    debug_assert!(flips.is_sorted_by(|low, high| low < high) && flips.last() <= Some(&MAX_CHAR));
    match flips[..] {
        [] => return 0,
        [low, end] if low + 1 == end => return SINGLE >> 1 | low,
        _ => {}
    }
    let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
    let known = (&*table as &Numbering<&[Char]>).find(&&flips[..]);
    known.unwrap_or_else(|| table.number(flips.leak()))
}

#[test]
fn sets_built_in_different_ways_have_one_id() {
    const PLACES: [Char; 6] = [ASCII_END, ASCII_END + 1, 0x3000, 0x3001, MAX_CHAR - 1, MAX_CHAR];
    let set = |mask: u32| {
        let chosen = PLACES.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        Wide::from_ranges(chosen.map(|(_, &char)| (char, char)).collect())
    };
    for (one, other) in (0..64).flat_map(|one| (0..64).map(move |other| (one, other))) {
        assert!(set(one).and(set(other)) == set(one & other));
        assert!(set(one).and(set(other).complement()) == set(one & !other));
        let neither = set(one).complement().and(set(other).complement());
        assert!(Wide::from_ranges(neither.ranges().collect()) == set(one | other).complement());
        assert!((0..6).all(|bit| neither.contains(PLACES[bit]) == ((one | other) >> bit & 1 == 0)));
    }
}
