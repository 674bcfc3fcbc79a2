//! Fractions of machine integers. An overflow ends the search.

use std::cmp::Ordering;

use verifier::term::{Int, gcd};
use verifier::{Error, Result};

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    numerator: i64,
    denominator: i64,
}

pub fn too_large() -> Error {
    Error::Invalid("no rule was found for numbers of more than 63 bits".into())
}

impl Ratio {
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };
    pub const ONE: Self = Self { numerator: 1, denominator: 1 };
    pub const MINUS_ONE: Self = Self { numerator: -1, denominator: 1 };

    #[inline]
    pub fn new(mut numerator: Int, mut denominator: Int) -> Result<Self> {
        if denominator != 1 {
            let divisor = gcd(numerator, denominator) * denominator.signum();
            (numerator, denominator) = (numerator / divisor, denominator / divisor);
        }
        match (numerator.try_into(), denominator.try_into()) {
            (Ok(numerator), Ok(denominator)) => Ok(Self { numerator, denominator }),
            _ => Err(too_large()),
        }
    }

    pub fn numerator(self) -> Int {
        self.numerator.into()
    }

    pub fn denominator(self) -> Int {
        self.denominator.into()
    }

    pub fn floor(self) -> Int {
        self.numerator().div_euclid(self.denominator())
    }

    #[inline]
    pub fn times(self, other: Self) -> Result<Self> {
        Self::new(self.numerator() * other.numerator(), self.denominator() * other.denominator())
    }

    pub fn over(self, other: Self) -> Result<Self> {
        Self::new(self.numerator() * other.denominator(), self.denominator() * other.numerator())
    }

    /// `self + factor · other`.
    #[inline]
    pub fn plus(self, factor: Self, other: Self) -> Result<Self> {
        let other = factor.times(other)?;
        let numerator = self.numerator() * other.denominator() + other.numerator() * self.denominator();
        Self::new(numerator, self.denominator() * other.denominator())
    }

    pub fn compare(self, other: Self) -> Ordering {
        (self.numerator() * other.denominator()).cmp(&(other.numerator() * self.denominator()))
    }
}

/// The least common multiple of the denominators.
pub fn common_denominator(ratios: impl IntoIterator<Item = Ratio>) -> Result<Int> {
    ratios.into_iter().try_fold(1, |multiple: Int, ratio| {
        Ok(Ratio::new(multiple / gcd(multiple, ratio.denominator()) * ratio.denominator(), 1)?.numerator())
    })
}
