//! Integers that are linear in the code of one letter and in the lengths of unknown texts.

/// The unknown texts: before the window, after it, and what a relation has still to write.
pub const UNKNOWNS: usize = 3;

/// All arithmetic is checked: `None` is a number that has no such form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Number {
    pub constant: i64,
    /// A place in the window, and the factor of the code there.
    pub letter: Option<(usize, i64)>,
    /// The factor of each unknown length.
    pub lengths: [i64; UNKNOWNS],
}

impl Number {
    pub fn of(constant: impl Into<i64>) -> Self {
        Self { constant: constant.into(), ..Self::default() }
    }

    pub fn as_constant(self) -> Option<i64> {
        (self == Self::of(self.constant)).then_some(self.constant)
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let letter = match (self.letter, other.letter) {
            (Some(left), Some(right)) if left.0 == right.0 => Some((left.0, left.1.checked_add(right.1)?)),
            (Some(_), Some(_)) => return None,
            (left, right) => left.or(right),
        };
        let mut lengths = self.lengths;
        for (own, other) in lengths.iter_mut().zip(other.lengths) {
            *own = own.checked_add(other)?;
        }
        Some(Self {
            constant: self.constant.checked_add(other.constant)?,
            letter: letter.filter(|it| it.1 != 0),
            lengths,
        })
    }

    pub fn times(self, factor: i64) -> Option<Self> {
        let mut lengths = self.lengths;
        for own in &mut lengths {
            *own = own.checked_mul(factor)?;
        }
        let letter = match self.letter.filter(|_| factor != 0) {
            Some((place, own)) => Some((place, own.checked_mul(factor)?)),
            None => None,
        };
        Some(Self { constant: self.constant.checked_mul(factor)?, letter, lengths })
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(other.times(-1)?)
    }
}
