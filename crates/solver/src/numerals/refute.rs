//! Shows that no numerals of the given lengths meet the constraints, and generalises the lengths.
//!
//! The events of the sweep are where a numeral begins, and where the digits of the limits begin. Of
//! an equation it knows only that the last unknowns of its two sides overlap.

use std::cmp::Reverse;
use std::sync::Arc;

use automata::{Nfa, State};
use budget::Result;
use dashu_int::ops::DivEuclid;
use terms::{Int, Term};

use super::constraints::{Constraint, Goal};
use super::group::{Group, Track};
use super::meter::Meter;
use super::sweep::{Height, Point, Sweep, tidy};
use crate::flat::Equation;
use crate::tools::Tools;

/// An overlap needs a state for each word of its shift's length.
const MAX_SHIFT: u32 = 3;
/// The digits 0 to 9 are remembered as 1 to 10, and 0 is no digit.
const MEMORY_BASE: i64 = 11;

/// Where both have a digit, that of `follower` is the one that `leader` has `shift` places higher.
struct Overlap {
    leader: usize,
    follower: usize,
    shift: u32,
}

/// What the points that a constraint has removed have in common.
#[derive(Clone, Default)]
struct Blame {
    /// Each of those removed above the limits had at least so many digits to come: a height less a number.
    high: Option<(Term, u64)>,
    /// Each of the others had at least this sum.
    low: Option<Int>,
    /// The last step since the last event that removed one.
    step: u64,
}

/// Its points are the meter's, followed by the leader's last digits for each overlap.
struct Digitwise {
    meter: Meter,
    automata: Vec<Arc<Nfa>>,
    overlaps: Vec<Overlap>,
    begun: Vec<bool>,
}

/// Conditions that hold in the present model and in no solution.
pub fn refute(tools: &mut Tools, group: &Group, constraints: &[Constraint]) -> Result<Option<Vec<Term>>> {
    let is_mentioned =
        |track: &&Track| constraints.iter().flat_map(|it| &it.factors).any(|pair| pair.0 == track.unknown);
    let tracks: Vec<&Track> = group.tracks.iter().filter(is_mentioned).collect();
    if tracks.is_empty() {
        return Ok(None);
    }
    let mut digitwise = Digitwise {
        meter: Meter::new(constraints, &tracks, tools.budget)?,
        automata: tracks.iter().map(|track| tools.languages.nfa(track.language).clone()).collect(),
        overlaps: group.equations.iter().filter_map(|equation| Overlap::of(equation, &tracks)).collect(),
        begun: vec![false; tracks.len()],
    };
    let places = digitwise.meter.places;
    let mut heights: Vec<Height> = tracks.iter().map(|track| track.length).collect();
    heights.extend([places, 0].map(|value| Height { value, term: tools.terms.int(value) }));
    let mut order: Vec<usize> = (0..heights.len()).collect();
    order.sort_by_key(|&event| Reverse(heights[event].value));
    let heights: Vec<Height> = order.iter().map(|&event| heights[event]).collect();

    let start = digitwise.meter.start().into_iter().chain(digitwise.overlaps.iter().map(|_| 0)).collect();
    let mut sweep =
        Sweep { points: vec![start], conditions: tracks.iter().map(|track| track.kind).collect() };
    let mut blames = vec![Blame::default(); constraints.len()];
    for (index, pair) in heights.windows(2).enumerate() {
        if let Some(begun) = digitwise.begun.get_mut(order[index]) {
            *begun = true;
        }
        let high = pair[1].value >= places;
        let cycle = sweep.cross(tools, &heights[index..], high, |tools, points, step| {
            let (place, mut excesses) = (pair[0].value - step, vec![None; constraints.len()]);
            let next = digitwise.step(tools, points, place, &mut excesses)?;
            for ((blame, constraint), excess) in blames.iter_mut().zip(constraints).zip(excesses) {
                match excess {
                    Some(_) if high => (blame.high, blame.step) = (Some((pair[0].term, step)), step),
                    Some(excess) => {
                        // Below the limits' digits, so the place is an index into those.
                        tools.budget.spend(place as usize / 16)?;
                        blame.lower(&constraint.goal, place, excess)
                    }
                    None => {}
                }
            }
            Ok(next)
        })?;
        for blame in &mut blames {
            if std::mem::take(&mut blame.step) > cycle.unwrap_or(u64::MAX) {
                blame.high = Some((pair[1].term, 0));
            }
        }
        if sweep.points.is_empty() {
            break;
        }
    }
    if sweep.points.iter().any(|point| digitwise.accepts(point)) {
        return Ok(None);
    }
    for (blame, constraint) in blames.into_iter().zip(constraints) {
        sweep.conditions.extend(blame.conditions(tools, constraint, places));
    }
    Ok(Some(sweep.conditions))
}

impl Overlap {
    fn of(equation: &Equation, tracks: &[&Track]) -> Option<Self> {
        let last = |side: usize| {
            let (after, unknown) =
                equation[side].iter().rev().enumerate().find(|pair| pair.1.as_unknown().is_some())?;
            Some((
                u32::try_from(after).ok()?,
                tracks.iter().position(|track| track.unknown == unknown.index())?,
            ))
        };
        let (left, right) = (last(0)?, last(1)?);
        // With no shift this makes the track that is read first the leader.
        let ((near, leader), (far, follower)) = (left.min(right), left.max(right));
        (far - near <= MAX_SHIFT).then_some(Self { leader, follower, shift: far - near })
    }
}

impl Digitwise {
    fn accepts(&self, point: &Point) -> bool {
        self.automata
            .iter()
            .enumerate()
            .all(|(track, nfa)| nfa.accepts(point[self.meter.slot(track)] as State))
    }

    /// Reads one place. Records for each constraint the least excess among the points that it removes.
    fn step(
        &self,
        tools: &Tools,
        points: &[Point],
        place: u64,
        excesses: &mut [Option<i64>],
    ) -> Result<Vec<Point>> {
        let mut points = points.to_vec();
        for (track, nfa) in self.automata.iter().enumerate() {
            let (mut next, slot) = (Vec::new(), self.meter.slot(track));
            for point in points {
                let mut read = |digit: Option<i64>, state: State| {
                    let mut point = point.clone();
                    point[slot] = state.into();
                    if !self.remember(&mut point, track, digit) {
                        return;
                    }
                    match self.meter.read(&mut point, place, track, digit.unwrap_or(0)) {
                        Ok(()) if next.last() == Some(&point) => {}
                        Ok(()) => next.push(point),
                        Err((index, excess)) => {
                            excesses[index] = Some(excesses[index].map_or(excess, |old| old.min(excess)))
                        }
                    }
                };
                if !self.begun[track] {
                    read(None, 0);
                    continue;
                }
                for edge in nfa.edges(point[slot] as State) {
                    let digits = (0..10).filter(|digit| edge.set.contains(u32::from('0') + digit));
                    tools.budget.spend(4 * digits.clone().count())?;
                    digits.for_each(|digit| read(Some(digit.into()), edge.to));
                }
            }
            tidy(tools, &mut next)?;
            points = next;
        }
        Ok(points)
    }

    /// Passes a track's digit through the overlaps; false if it breaks one.
    fn remember(&self, point: &mut Point, track: usize, digit: Option<i64>) -> bool {
        let (code, first) = (digit.map_or(0, |digit| digit + 1), self.meter.slot(self.automata.len()));
        self.overlaps.iter().zip(&mut point[first..]).all(|(overlap, memory)| {
            // A follower that is read before its leader finds one digit fewer in the memory.
            let weight = MEMORY_BASE.pow(overlap.shift - u32::from(overlap.follower < overlap.leader));
            if track == overlap.leader {
                *memory = *memory * MEMORY_BASE + code;
            }
            if track != overlap.follower {
                return true;
            }
            let expected = *memory / weight;
            *memory %= weight;
            expected == 0 || code == 0 || expected == code
        })
    }
}

impl Blame {
    fn lower(&mut self, goal: &Goal, place: u64, excess: i64) {
        let mut least = Int::ZERO;
        if let Goal::AtMost(limit) = goal {
            let unit = Int::from(10).pow(place as usize);
            least = (Int::from(excess) - (-limit).div_euclid(&unit)) * unit;
        }
        self.low = self.low.take().into_iter().chain([least]).min();
    }

    /// Says that the constraint's sum is not that of any point removed for it.
    fn conditions(self, tools: &mut Tools, constraint: &Constraint, places: u64) -> Vec<Term> {
        let Goal::AtMost(limit) = &constraint.goal else {
            return self.low.map(|_| constraint.formula(tools)).into_iter().collect();
        };
        let mut conditions: Vec<Term> =
            self.low.map(|least| tools.at_most(constraint.sum, least - 1)).into_iter().collect();
        if let Some((height, steps)) = self.high {
            // The sum was at least 10^place, and twice that under a positive limit. The chord
            // through two neighbouring powers of ten lies below all the others.
            let power = Int::from(10).pow(places as usize - 1) * if *limit > Int::ZERO { 2 } else { 1 };
            let slope = &power * Int::from(9);
            let offset = power - &slope * Int::from(steps + places - 1);
            let parts = [tools.terms.int(offset), tools.terms.scale(slope, height)];
            let chord = tools.terms.add(&parts);
            conditions.push(tools.terms.lt(constraint.sum, chord));
        }
        conditions
    }
}
