//! Weights: what an edge or an exit adds to the counters that carry lengths through a pre-image.

use rustc_hash::FxHashMap;

use crate::Numbering;

/// Amounts by counter, sorted by counter, with no zero.
pub type Counts = Vec<(u32, u64)>;

/// An interned set of [`Counts`], of which a run takes any one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Weight(u32);

impl Weight {
    /// The empty set: as an exit, the state does not accept.
    pub const NEVER: Weight = Weight(0);
    /// Counts nothing.
    pub const FREE: Weight = Weight(1);

    pub fn accepting(accepts: bool) -> Self {
        Weight(accepts.into())
    }
}

pub struct Weights {
    sets: Numbering<Vec<Counts>>,
    sums: FxHashMap<(Weight, Weight), Weight>,
}

impl Default for Weights {
    fn default() -> Self {
        let mut weights = Self { sets: Numbering::default(), sums: FxHashMap::default() };
        weights.intern(Vec::new());
        weights.intern(vec![Counts::new()]);
        weights
    }
}

pub fn add_counts(left: &Counts, right: &Counts) -> Counts {
    let mut sum = left.clone();
    for &(counter, amount) in right {
        match sum.binary_search_by_key(&counter, |entry| entry.0) {
            Ok(index) => sum[index].1 += amount,
            Err(index) => sum.insert(index, (counter, amount)),
        }
    }
    sum
}

impl Weights {
    fn intern(&mut self, mut choices: Vec<Counts>) -> Weight {
        choices.sort_unstable();
        choices.dedup();
        Weight(self.sets.number(choices))
    }

    /// Adds one to `counter`.
    pub fn tick(&mut self, counter: u32) -> Weight {
        self.intern(vec![vec![(counter, 1)]])
    }

    pub fn choices(&self, weight: Weight) -> &[Counts] {
        &self.sets[weight.0]
    }

    /// One after the other.
    #[inline]
    pub fn then(&mut self, first: Weight, second: Weight) -> Weight {
        match (first, second) {
            (Weight::FREE, other) | (other, Weight::FREE) => other,
            (Weight::NEVER, _) | (_, Weight::NEVER) => Weight::NEVER,
            _ => self.sum(first, second),
        }
    }

    fn sum(&mut self, first: Weight, second: Weight) -> Weight {
        if let Some(&known) = self.sums.get(&(first, second)) {
            return known;
        }
        let (firsts, seconds) = (self.choices(first), self.choices(second));
        let sums =
            firsts.iter().flat_map(|left| seconds.iter().map(|right| add_counts(left, right))).collect();
        let sum = self.intern(sums);
        self.sums.insert((first, second), sum);
        sum
    }

    /// One or the other.
    #[inline]
    pub fn or(&mut self, left: Weight, right: Weight) -> Weight {
        match (left, right) {
            (Weight::NEVER, other) | (other, Weight::NEVER) => other,
            _ if left == right => left,
            _ => self.intern([self.choices(left), self.choices(right)].concat()),
        }
    }
}
