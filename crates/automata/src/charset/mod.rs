//! Sets of characters as small `Copy` values: a bitmap for ASCII, and an interned id for the rest.

mod partition;
mod wide;

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not, Sub};

pub use partition::partition;
use smallvec::SmallVec;
use wide::Wide;

use crate::{Char, MAX_CHAR};

const ASCII_END: Char = 128;

/// Has no order, since ids depend on what the process did before. Sort by [`CharSet::first`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct CharSet {
    ascii: [u64; 2],
    wide: Wide,
}

const fn bits(low: Char, high: Char) -> u128 {
    (u128::MAX << low) & (u128::MAX >> (127 - high))
}

impl CharSet {
    pub const EMPTY: Self = Self::new(0, Wide::EMPTY);
    pub const ALL: Self = Self::new(u128::MAX, Wide::ALL);
    pub const DIGITS: Self = Self::new(bits(48, 57), Wide::EMPTY);

    #[inline]
    const fn new(ascii: u128, wide: Wide) -> Self {
        Self { ascii: [ascii as u64, (ascii >> 64) as u64], wide }
    }

    #[inline]
    fn bitmap(self) -> u128 {
        u128::from(self.ascii[0]) | u128::from(self.ascii[1]) << 64
    }

    #[inline]
    pub fn single(char: Char) -> Self {
        if char < ASCII_END { Self::new(1 << char, Wide::EMPTY) } else { Self::range(char, char) }
    }

    /// Both ends are included.
    pub fn range(low: Char, high: Char) -> Self {
        Self::from_ranges([(low, high)])
    }

    /// The union of inclusive ranges in any order. What lies past [`MAX_CHAR`] is dropped.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (Char, Char)>) -> Self {
        let (mut ascii, mut wide) = (0, Vec::new());
        for (low, high) in ranges.into_iter().filter(|&(low, high)| low <= high.min(MAX_CHAR)) {
            if low < ASCII_END {
                ascii |= bits(low, high.min(ASCII_END - 1));
            }
            if high >= ASCII_END {
                wide.push((low.max(ASCII_END), high.min(MAX_CHAR)));
            }
        }
        Self::new(ascii, Wide::from_ranges(wide))
    }

    /// The union of any number of sets. Unlike a fold of `|`, it interns no set on the way.
    #[inline]
    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        let (mut ascii, mut first, mut others) = (0, Wide::EMPTY, Vec::new());
        for set in sets {
            ascii |= set.bitmap();
            if first == Wide::EMPTY {
                first = set.wide;
            } else if set.wide != Wide::EMPTY && set.wide != first {
                others.push(set.wide);
            }
        }
        Self::new(ascii, if others.is_empty() { first } else { first.union(&others) })
    }

    /// Whether no letter is in two of the sets.
    pub fn are_disjoint(sets: impl IntoIterator<Item = Self>) -> bool {
        let (mut ascii, mut wides) = (0, SmallVec::<[Wide; 4]>::new());
        for set in sets {
            if ascii & set.bitmap() != 0 {
                return false;
            }
            ascii |= set.bitmap();
            if set.wide != Wide::EMPTY {
                wides.push(set.wide);
            }
        }
        if wides.len() < 2 {
            return true;
        }
        let mut ranges: Vec<(Char, Char)> = wides.iter().flat_map(|wide| wide.ranges()).collect();
        ranges.sort_unstable();
        ranges.windows(2).all(|pair| pair[0].1 < pair[1].0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.ascii[0] | self.ascii[1] == 0 && self.wide == Wide::EMPTY
    }

    #[inline]
    pub fn contains(self, char: Char) -> bool {
        if char < ASCII_END {
            self.ascii[char as usize / 64] >> (char % 64) & 1 == 1
        } else {
            self.wide.contains(char)
        }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (self.ascii[0] & other.ascii[0]) | (self.ascii[1] & other.ascii[1]) != 0
            || self.wide.and(other.wide) != Wide::EMPTY
    }

    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        !self.meets(!other)
    }

    /// The maximal inclusive ranges, in order.
    pub fn ranges(self) -> Vec<(Char, Char)> {
        let (mut ranges, mut rest) = (Vec::new(), self.bitmap());
        while rest != 0 {
            let low = rest.trailing_zeros();
            let high = low + (rest >> low).trailing_ones() - 1;
            ranges.push((low, high));
            rest &= !bits(low, high);
        }
        for (low, high) in self.wide.ranges() {
            match ranges.last_mut() {
                Some(last) if last.1 + 1 == low => last.1 = high,
                _ => ranges.push((low, high)),
            }
        }
        ranges
    }

    /// About how many ranges it has above ASCII.
    pub fn wide_ranges(self) -> usize {
        self.wide.flips().len() / 2
    }

    /// The least member.
    #[inline]
    pub fn first(self) -> Option<Char> {
        match self.bitmap() {
            0 => self.wide.ranges().next().map(|range| range.0),
            bitmap => Some(bitmap.trailing_zeros()),
        }
    }

    #[inline]
    pub fn as_single(self) -> Option<Char> {
        match (self.bitmap().count_ones(), self.wide == Wide::EMPTY) {
            (1, true) => self.first(),
            (0, false) => {
                let mut ranges = self.wide.ranges();
                ranges
                    .next()
                    .filter(|&(low, high)| low == high && ranges.next().is_none())
                    .map(|range| range.0)
            }
            _ => None,
        }
    }

    /// The member that reads best in a model: a letter, a digit, another printable one, or else the least.
    #[inline]
    pub fn pick(self) -> Option<Char> {
        const PREFERRED: [u128; 5] = [bits(97, 122), bits(65, 90), bits(48, 57), bits(33, 126), bits(32, 32)];
        let found = PREFERRED.iter().map(|group| group & self.bitmap()).find(|&common| common != 0);
        found.map(u128::trailing_zeros).or_else(|| self.first())
    }

    #[inline]
    pub fn has_printable(self) -> bool {
        self.bitmap() & bits(32, 126) != 0
    }

    /// Each member moved by `offset`, less those that leave the alphabet.
    #[inline]
    pub fn shifted(self, offset: i32) -> Self {
        if offset == 0 {
            return self;
        }
        let moved = |(low, high): (Char, Char)| {
            Some((low.saturating_add_signed(offset), high.checked_add_signed(offset)?))
        };
        Self::from_ranges(self.ranges().into_iter().filter_map(moved))
    }
}

impl BitAnd for CharSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self::new(self.bitmap() & other.bitmap(), self.wide.and(other.wide))
    }
}

impl Not for CharSet {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self::new(!self.bitmap(), self.wide.complement())
    }
}

impl BitOr for CharSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitOrAssign for CharSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for CharSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self & !other
    }
}

impl fmt::Debug for CharSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:x?}", self.ranges())
    }
}
