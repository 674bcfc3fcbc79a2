//! Checks linear constraints on numerals that are read together from the highest digit.
//!
//! For `sum ≤ limit`, with `place` digits still to come, a register holds the sum over the digits read
//! so far plus `⌊−limit / 10^place⌋`. The digits to come can add only so much, so the register soon
//! shows that the constraint must fail, or must hold, or else it stays small. Above the digits of the
//! limits, the steps do not depend on the place.
//!
//! Invariant: the factors of a constraint add up to at most 2^52, and a register stays below 2^8 times that.

use budget::Budget;
use dashu_int::ops::BitTest;
use terms::Int;

use super::constraints::{Constraint, Goal, MAX_FACTOR, MAX_SUMMANDS};
use super::group::Track;
use super::sweep::Point;

/// The register of a constraint that holds whatever follows.
const MET: i64 = i64::MIN;

struct Gauge {
    /// By track.
    factors: Vec<i64>,
    /// The sums of the negative and of the positive factors, from each track on.
    ranges: Vec<(i64, i64)>,
    /// The digits of `−limit` in ten's complement, lowest first; all higher ones are 9 if it is negative.
    digits: Vec<u8>,
    negative: bool,
    remainder: Option<(i64, i64)>,
}

/// Its points hold a register for each constraint, then a state of its automaton for each track.
pub struct Meter {
    gauges: Vec<Gauge>,
    tracks: usize,
    /// No limit has more digits. It is at least 1.
    pub places: u64,
}

impl Meter {
    pub fn new(constraints: &[Constraint], tracks: &[&Track], budget: &Budget) -> budget::Result<Self> {
        for Constraint { factors, goal, .. } in constraints {
            debug_assert!(
                factors.len() <= MAX_SUMMANDS && factors.iter().all(|it| it.1.unsigned_abs() <= MAX_FACTOR)
            );
            let bits = if let Goal::AtMost(limit) = goal { limit.bit_len() } else { 0 };
            budget.spend((tracks.len() * factors.len() + bits) / 8)?;
        }
        let gauges: Vec<Gauge> =
            constraints.iter().map(|constraint| Gauge::new(constraint, tracks)).collect();
        let places = gauges.iter().map(|gauge| gauge.digits.len() as u64).max().unwrap_or(1);
        Ok(Self { gauges, tracks: tracks.len(), places })
    }

    /// The point above all digits.
    pub fn start(&self) -> Point {
        self.gauges
            .iter()
            .map(|gauge| -i64::from(gauge.negative))
            .chain((0..self.tracks).map(|_| 0))
            .collect()
    }

    /// Where a point holds the state of a track.
    pub fn slot(&self, track: usize) -> usize {
        self.gauges.len() + track
    }

    /// Takes a track's digit at a place, 0 for the units. At each place, every track has its turn in
    /// order. An error gives a constraint that must fail, and its excess: the sum will be at least
    /// `10^place · (excess − ⌊−limit / 10^place⌋)`.
    pub fn read(&self, point: &mut Point, place: u64, track: usize, digit: i64) -> Result<(), (usize, i64)> {
        for (index, (gauge, register)) in self.gauges.iter().zip(point).enumerate() {
            if *register == MET {
                continue;
            }
            if track == 0 {
                let high = if gauge.negative { 9 } else { 0 };
                let own = usize::try_from(place).ok().and_then(|place| gauge.digits.get(place));
                *register = *register * 10 + i64::from(own.copied().unwrap_or(high));
            }
            *register += gauge.factors[track] * digit;
            if let Some((remainder, modulus)) = gauge.remainder {
                *register = register.rem_euclid(modulus);
                if place == 0 && track + 1 == self.tracks && *register != remainder {
                    return Err((index, 1));
                }
                continue;
            }
            let (low, high) = gauge.ranges[track + 1];
            let (later_low, later_high) =
                if place == 0 { (0, 0) } else { (gauge.ranges[0].0, gauge.ranges[0].1 + 1) };
            let excess = *register + 9 * low + later_low;
            if excess > 0 {
                return Err((index, excess));
            }
            if *register + 9 * high + later_high <= 0 {
                *register = MET;
            }
        }
        Ok(())
    }
}

impl Gauge {
    fn new(constraint: &Constraint, tracks: &[&Track]) -> Self {
        let factor = |track: &&Track| {
            constraint.factors.iter().find(|pair| pair.0 == track.unknown).map_or(0, |pair| pair.1)
        };
        let factors: Vec<i64> = tracks.iter().map(factor).collect();
        let mut ranges = vec![(0, 0); factors.len() + 1];
        for (track, &factor) in factors.iter().enumerate().rev() {
            ranges[track] = (ranges[track + 1].0 + factor.min(0), ranges[track + 1].1 + factor.max(0));
        }
        let (offset, remainder) = match constraint.goal {
            Goal::AtMost(ref limit) => (-limit, None),
            Goal::Remainder { remainder, modulus } => (Int::ZERO, Some((remainder, modulus))),
        };
        // The digits of a negative number are those of its complement, each taken from 9.
        let negative = offset < Int::ZERO;
        let written = if negative { -offset - Int::ONE } else { offset }.to_string();
        let digits =
            written.bytes().rev().map(|digit| if negative { b'9' - digit } else { digit - b'0' }).collect();
        Self { factors, ranges, digits, negative, remainder }
    }
}
