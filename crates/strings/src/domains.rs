//! The values that a variable can take.

use crate::Lang;

/// No string is longer.
pub(crate) const MAX_LENGTH: i64 = 1 << 40;

/// The values that a variable can take. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Bool,
    Int(Bounds),
    String(Lang),
}

/// `i64::MIN` and `i64::MAX` are no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const ANY: Self = Self { low: i64::MIN, high: i64::MAX };
    pub const LENGTH: Self = Self { low: 0, high: MAX_LENGTH };

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn is_within(self, outer: Self) -> bool {
        self.hull(outer) == outer
    }

    pub(crate) fn wide(self) -> [i128; 2] {
        [self.low, self.high].map(i128::from)
    }

    /// What leaves the middle of the range counts as unbounded, so that no bound is ever moved inwards.
    pub(crate) fn of(low: i128, high: i128) -> Self {
        const EDGE: i128 = 1 << 61;
        let low = if low < -EDGE { i64::MIN } else { low.min(EDGE) as i64 };
        Self::new(low, if high > EDGE { i64::MAX } else { high.max(-EDGE) as i64 })
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.wide(), other.wide());
        Self::of(a + c, b + d)
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.wide(), other.wide());
        let products = [a * c, a * d, b * c, b * d];
        Self::of(
            products.into_iter().fold(i128::MAX, i128::min),
            products.into_iter().fold(i128::MIN, i128::max),
        )
    }
}
