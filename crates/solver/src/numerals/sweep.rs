//! Follows a set of points from the first letter of some words to the last, and records for which
//! lengths the outcome is the same.
//!
//! Between two events every step is alike, so the sets repeat: a gap of any size costs one period,
//! and all gaps that lead to the same set are treated at once.

use automata::Numbering;
use budget::Result;
use smallvec::SmallVec;
use terms::Term;

use crate::tools::Tools;

/// Registers, and states of automata.
pub type Point = SmallVec<[i64; 8]>;

/// A position, as the number of letters after it: in the present model, and as a term.
#[derive(Clone, Copy)]
pub struct Height {
    pub value: u64,
    pub term: Term,
}

pub struct Sweep {
    pub points: Vec<Point>,
    /// In every model of these, the points so far are the same.
    pub conditions: Vec<Term>,
}

impl Sweep {
    /// Goes from the first of the `events`, which are sorted, to the second, or until no point is
    /// left. `step` also gets its own number, from 1. If the steps are `alike` and the sets repeat,
    /// returns the number of steps before the cycle.
    pub fn cross(
        &mut self,
        tools: &mut Tools,
        events: &[Height],
        alike: bool,
        mut step: impl FnMut(&Tools, &[Point], u64) -> Result<Vec<Point>>,
    ) -> Result<Option<u64>> {
        let (from, to, mut layers) = (events[0], events[1], Numbering::default());
        let (gap, gap_term) = (from.value - to.value, tools.terms.sub(from.term, to.term));
        let mut steps = 0;
        while !self.points.is_empty() {
            if steps == gap {
                self.conditions.push(tools.equals(gap_term, gap));
                return Ok(None);
            }
            if alike && let (first, false) = layers.insert(self.points.clone()) {
                let (first, period) = (u64::from(first), steps - u64::from(first));
                self.conditions
                    .extend([tools.at_least(gap_term, first), tools.congruent(gap_term, gap, period)]);
                self.points = layers[(first + (gap - first) % period) as u32].clone();
                return Ok(Some(first));
            }
            steps += 1;
            self.points = step(tools, &self.points, steps)?;
            tidy(tools, &mut self.points)?;
        }
        // It is enough that no other event comes this early.
        for event in &events[1..] {
            let distance = tools.terms.sub(from.term, event.term);
            self.conditions.push(tools.at_least(distance, steps));
        }
        Ok(None)
    }
}

pub fn tidy(tools: &Tools, points: &mut Vec<Point>) -> Result<()> {
    points.sort_unstable();
    points.dedup();
    tools.budget.spend(4 + 4 * points.len())
}
