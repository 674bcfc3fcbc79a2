//! Weights: what an edge or an exit adds to the counters that carry lengths through a pre-image.
//!
//! No amount wraps, and the store's work is bounded: what does not fit is [`Weight::TOO_LARGE`], which
//! absorbs every other weight on its run. The words of an automaton stay right; only its counts are refused.

use budget::{Result, Stop};
use rustc_hash::FxHashMap;

use crate::Numbering;

/// The most alternatives of one weight.
const MAX_CHOICES: usize = 1 << 12;
/// The most entries that one store computes.
const MAX_SIZE: usize = 1 << 22;
pub(crate) const COUNTS_TOO_LARGE: Stop = Stop::TooLarge("the counters of lengths are too many or pass 2^64");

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
    /// Counts something that cannot be stored.
    const TOO_LARGE: Weight = Weight(u32::MAX);

    pub fn accepting(accepts: bool) -> Self {
        Weight(accepts.into())
    }
}

pub struct Weights {
    sets: Numbering<Vec<Counts>>,
    sums: FxHashMap<(Weight, Weight), Weight>,
    size: usize,
}

impl Default for Weights {
    fn default() -> Self {
        let mut weights = Self { sets: Numbering::default(), sums: FxHashMap::default(), size: 0 };
        weights.intern(Vec::new());
        weights.intern(vec![Counts::new()]);
        weights
    }
}

/// `None` if an amount does not fit.
pub fn add_counts(left: &Counts, right: &Counts) -> Option<Counts> {
    let mut sum = left.clone();
    for &(counter, amount) in right {
        match sum.binary_search_by_key(&counter, |entry| entry.0) {
            Ok(index) => sum[index].1 = sum[index].1.checked_add(amount)?,
            Err(index) => sum.insert(index, (counter, amount)),
        }
    }
    Some(sum)
}

impl Weights {
    fn intern(&mut self, mut choices: Vec<Counts>) -> Weight {
        self.size += choices.iter().map(|counts| 1 + counts.len()).sum::<usize>();
        choices.sort_unstable();
        choices.dedup();
        Weight(self.sets.number(choices))
    }

    /// Adds one to `counter`.
    pub fn tick(&mut self, counter: u32) -> Weight {
        self.intern(vec![vec![(counter, 1)]])
    }

    pub fn choices(&self, weight: Weight) -> Result<&[Counts]> {
        if weight == Weight::TOO_LARGE { Err(COUNTS_TOO_LARGE) } else { Ok(&self.sets[weight.0]) }
    }

    /// The entries computed so far, as a measure of work and of memory.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The choices of both, unless combining them is past the limits.
    fn operands(&self, left: Weight, right: Weight) -> Option<(&[Counts], &[Counts])> {
        let (lefts, rights) = (self.choices(left).ok()?, self.choices(right).ok()?);
        (self.size < MAX_SIZE && lefts.len() * rights.len() <= MAX_CHOICES).then_some((lefts, rights))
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
        let Some((firsts, seconds)) = self.operands(first, second) else { return Weight::TOO_LARGE };
        let sums: Option<Vec<Counts>> =
            firsts.iter().flat_map(|left| seconds.iter().map(|right| add_counts(left, right))).collect();
        let sum = sums.map_or(Weight::TOO_LARGE, |sums| self.intern(sums));
        self.sums.insert((first, second), sum);
        sum
    }

    /// One or the other.
    #[inline]
    pub fn or(&mut self, left: Weight, right: Weight) -> Weight {
        match (left, right) {
            (Weight::NEVER, other) | (other, Weight::NEVER) => other,
            _ if left == right => left,
            _ => match self.operands(left, right) {
                Some((lefts, rights)) => self.intern([lefts, rights].concat()),
                None => Weight::TOO_LARGE,
            },
        }
    }
}

#[test]
fn a_count_of_two_to_the_64_is_refused() {
    let mut weights = Weights::default();
    let mut weight = weights.tick(0);
    for doublings in 1..64 {
        weight = weights.then(weight, weight);
        assert_eq!(weights.choices(weight), Ok(&[vec![(0, 1 << doublings)]][..]));
    }
    let wrapped = weights.then(weight, weight);
    for weight in [wrapped, weights.or(wrapped, Weight::FREE), weights.then(weight, wrapped)] {
        assert_eq!(weights.choices(weight), Err(COUNTS_TOO_LARGE));
    }
}
