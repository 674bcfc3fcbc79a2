//! The part of a character set above ASCII, interned once for the whole process.
//!
//! The lowest bit of an id complements the set, so the two common cases, none and all, need no
//! table. A stored set never holds `MAX_CHAR`, which makes ids unique. Entries are never freed:
//! there is one for each distinct set, however many queries use it.

use std::cell::RefCell;
use std::sync::{LazyLock, PoisonError, RwLock};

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

const CACHE_SIZE: usize = 1024;

thread_local! {
    /// Recent intersections, as the two operands and the result.
    static INTERSECTIONS: RefCell<Vec<[Wide; 3]>> = RefCell::new(vec![[Wide::EMPTY; 3]; CACHE_SIZE]);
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

    #[inline]
    pub fn complement(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn flips(self) -> Flips {
        if self.0 < 2 { &[] } else { TABLE.read().unwrap_or_else(PoisonError::into_inner)[self.0 >> 1] }
    }

    pub fn contains(self, char: Char) -> bool {
        (self.flips().partition_point(|&flip| flip <= char) as u32 ^ self.0) & 1 == 1
    }

    pub fn ranges(self) -> impl Iterator<Item = (Char, Char)> {
        let flips = self.flips();
        (1 - (self.0 & 1) as usize..=flips.len()).step_by(2).filter_map(move |index| {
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
        INTERSECTIONS.with_borrow_mut(|cache| {
            let slot = &mut cache[(low.0 as usize * 613 + high.0 as usize) % CACHE_SIZE];
            if slot[..2] != [low, high] {
                let outside = low.complement().ranges().chain(high.complement().ranges());
                *slot = [low, high, Self::from_ranges(outside.collect()).complement()];
            }
            slot[2]
        })
    }
}

fn intern(flips: Vec<Char>) -> u32 {
    if flips.is_empty() {
        return 0;
    }
    let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
    let known = (&*table as &Numbering<&[Char]>).find(&&flips[..]);
    known.unwrap_or_else(|| table.number(flips.leak()))
}
