//! Linear expressions over integer variables.

use smallvec::SmallVec;

use crate::Num;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(crate) u32);

impl Var {
    /// A dense index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The terms are sorted by variable, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub(crate) terms: SmallVec<[(Var, Num); 2]>,
    pub constant: Num,
}

impl Linear {
    /// The terms may come in any order, and may repeat a variable.
    pub fn new(terms: impl IntoIterator<Item = (Var, Num)>, constant: Num) -> Self {
        let mut terms: SmallVec<[(Var, Num); 2]> = terms.into_iter().collect();
        if terms.len() > 1 {
            terms.sort_by_key(|term| term.0);
            terms.dedup_by(|later, first| {
                let same = later.0 == first.0;
                if same {
                    first.1 += &later.1;
                }
                same
            });
        }
        terms.retain(|term| !term.1.is_zero());
        Self { terms, constant }
    }

    /// The sum of the expressions, each times its factor.
    pub fn sum<'a>(parts: impl IntoIterator<Item = (&'a Num, &'a Linear)>) -> Self {
        let mut constant = Num::ZERO;
        let terms = parts.into_iter().flat_map(|(factor, part)| {
            constant += &(factor * &part.constant);
            part.terms.iter().map(move |(var, coefficient)| (*var, factor * coefficient))
        });
        let sum = Self::new(terms, Num::ZERO);
        Self { constant, ..sum }
    }

    pub fn terms(&self) -> &[(Var, Num)] {
        &self.terms
    }

    pub fn as_constant(&self) -> Option<&Num> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn times(&self, factor: &Num) -> Self {
        Self::sum([(factor, self)])
    }

    pub fn minus(&self, other: &Linear) -> Self {
        Self::sum([(&Num::ONE, self), (&Num::MINUS_ONE, other)])
    }

    pub fn plus(mut self, constant: &Num) -> Self {
        self.constant += constant;
        self
    }

    /// In bits.
    pub(crate) fn longest_coefficient(&self) -> usize {
        self.terms.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// The greatest common divisor of `start` and the coefficients.
    pub(crate) fn content(&self, start: Num) -> Num {
        common_divisor(start, &self.terms)
    }

    /// Divides by a common divisor of the coefficients, and rounds the constant.
    pub(crate) fn divide(&mut self, divisor: &Num) {
        for number in self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]) {
            *number = number.div_euclid(divisor);
        }
    }
}

pub(crate) fn common_divisor(start: Num, terms: &[(Var, Num)]) -> Num {
    let mut divisor = start;
    for (_, coefficient) in terms {
        if divisor.is_one() {
            break;
        }
        divisor = coefficient.gcd(&divisor);
    }
    divisor
}

impl From<Var> for Linear {
    fn from(var: Var) -> Self {
        Self::new([(var, Num::ONE)], Num::ZERO)
    }
}

impl From<Num> for Linear {
    fn from(constant: Num) -> Self {
        Self { terms: SmallVec::new(), constant }
    }
}
