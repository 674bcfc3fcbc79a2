//! Unbounded integers that cost a machine word while they fit in one.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, Gcd, RemEuclid, UnsignedAbs};

/// `Big` never holds a value that fits `Small`, so equal numbers have equal representations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<IBig>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Num(Repr);

impl Num {
    pub const ZERO: Num = Num(Repr::Small(0));
    pub const ONE: Num = Num(Repr::Small(1));
    pub const MINUS_ONE: Num = Num(Repr::Small(-1));

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Num::ZERO
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Num::ZERO
    }

    pub fn abs(&self) -> Num {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of bits in the magnitude.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(value) => value.unsigned_abs().bit_len(),
            Repr::Big(value) => (&**value).unsigned_abs().bit_len(),
        }
    }

    /// The work of one operation on this number, in the budget's units.
    #[inline]
    pub fn cost(&self) -> usize {
        match self.0 {
            Repr::Small(_) => 1,
            Repr::Big(_) => {
                let words = self.bits() / 64;
                8 + 2 * words * words.isqrt()
            }
        }
    }

    /// Division as in SMT-LIB: it rounds down when `divisor` is positive.
    #[inline]
    pub fn div_euclid(&self, divisor: &Num) -> Num {
        if divisor.is_one() {
            return self.clone();
        }
        self.combine(divisor, i64::checked_div_euclid, |left, right| left.div_euclid(right))
    }

    /// The remainder, from 0 to below the magnitude of `divisor`.
    #[inline]
    pub fn rem_euclid(&self, divisor: &Num) -> Num {
        self.combine(divisor, i64::checked_rem_euclid, |left, right| left.rem_euclid(right).into())
    }

    #[inline]
    pub fn divides(&self, multiple: &Num) -> bool {
        self.is_one() || multiple.rem_euclid(self).is_zero()
    }

    /// Never negative.
    pub fn gcd(&self, other: &Num) -> Num {
        let small = |left: i64, right: i64| {
            let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
            while right != 0 {
                (left, right) = (right, left % right);
            }
            i64::try_from(left).ok()
        };
        self.combine(other, small, |left, right| left.gcd(right).into())
    }

    /// The least common multiple of two positive numbers.
    pub fn lcm(&self, other: &Num) -> Num {
        if other.is_one() { self.clone() } else { self * &other.div_euclid(&self.gcd(other)) }
    }

    /// For two positive numbers, their greatest common divisor `g` and `s`, `t` with `g = s·self + t·other`.
    pub(crate) fn bezout(&self, other: &Num) -> [Num; 3] {
        let (mut last, mut next) =
            ([self.clone(), Num::ONE, Num::ZERO], [other.clone(), Num::ZERO, Num::ONE]);
        while !next[0].is_zero() {
            let quotient = last[0].div_euclid(&next[0]);
            last = std::array::from_fn(|index| &last[index] - &(&quotient * &next[index]));
            std::mem::swap(&mut last, &mut next);
        }
        last
    }

    #[inline]
    fn combine(
        &self,
        other: &Num,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(IBig, IBig) -> IBig,
    ) -> Num {
        if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0)
            && let Some(result) = small(*left, *right)
        {
            return Num(Repr::Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Num, big: fn(IBig, IBig) -> IBig) -> Num {
        Num::from(&big(self.into(), other.into()))
    }

    #[cold]
    fn compare_big(&self, other: &Num) -> Ordering {
        IBig::from(self).cmp(&other.into())
    }
}

impl Default for Num {
    fn default() -> Self {
        Num::ZERO
    }
}

impl From<i64> for Num {
    fn from(value: i64) -> Self {
        Num(Repr::Small(value))
    }
}

impl From<&IBig> for Num {
    fn from(value: &IBig) -> Self {
        Num(i64::try_from(value).map_or_else(|_| Repr::Big(Box::new(value.clone())), Repr::Small))
    }
}

impl From<&Num> for IBig {
    fn from(value: &Num) -> Self {
        match &value.0 {
            Repr::Small(value) => IBig::from(*value),
            Repr::Big(value) => (**value).clone(),
        }
    }
}

impl Ord for Num {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(left), Repr::Small(right)) => left.cmp(right),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Num {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl $name<&Num> for &Num {
            type Output = Num;

            #[inline]
            fn $method(self, other: &Num) -> Num {
                self.combine(other, i64::$checked, <IBig as $name>::$method)
            }
        }

        impl $name<&Num> for Num {
            type Output = Num;

            #[inline]
            fn $method(self, other: &Num) -> Num {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign<&Num> for Num {
    #[inline]
    fn add_assign(&mut self, other: &Num) {
        *self = &*self + other;
    }
}

impl Neg for &Num {
    type Output = Num;

    #[inline]
    fn neg(self) -> Num {
        Num::ZERO - self
    }
}
