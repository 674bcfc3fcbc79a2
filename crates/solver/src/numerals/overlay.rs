//! Refutes lengths at which the two sides of an equation have no word in common, even if each
//! occurrence of an unknown chooses its own word.

use std::cmp::Reverse;
use std::sync::Arc;

use automata::{Nfa, State};
use budget::Result;
use terms::Term;

use super::group::Group;
use super::sweep::{Height, Point, Sweep, tidy};
use crate::flat::{Equation, Symbol};
use crate::tools::Tools;

/// Conditions that hold in the present model and in no solution.
pub fn refute(tools: &mut Tools, group: &Group, equation: &Equation) -> Result<Option<Vec<Term>>> {
    // A point holds a state for each side. At each event, one side goes on to its next automaton.
    let mut sweep = Sweep { points: vec![Point::from_slice(&[0, 0])], conditions: Vec::new() };
    let mut events: Vec<(Height, usize, Arc<Nfa>)> = Vec::new();
    let nothing = Arc::new(Nfa::word(&[]));
    for (side, symbols) in equation.iter().enumerate() {
        let mut height = Height { value: 0, term: tools.terms.int(0) };
        events.push((height, side, nothing.clone()));
        for run in Symbol::runs(symbols).rev() {
            tools.budget.spend(8 + run.len())?;
            let (length, nfa) = if let Some(track) = group.position(run[0]).map(|track| &group.tracks[track])
            {
                sweep.conditions.push(track.kind);
                (track.length, tools.languages.nfa(track.language).clone())
            } else {
                let word = Symbol::letters(run);
                (
                    Height { value: run.len() as u64, term: tools.terms.int(run.len()) },
                    Arc::new(Nfa::word(&word)),
                )
            };
            let Some(value) = height.value.checked_add(length.value) else { return Ok(None) };
            height = Height { value, term: tools.terms.add(&[height.term, length.term]) };
            events.push((height, side, nfa));
        }
    }
    events.reverse();
    events.sort_by_key(|event| Reverse(event.0.value));
    let heights: Vec<Height> = events.iter().map(|event| event.0).collect();
    let mut automata = [nothing.clone(), nothing];
    for (index, (_, side, next)) in events.into_iter().enumerate() {
        sweep.points.retain_mut(|point| automata[side].accepts(std::mem::take(&mut point[side]) as State));
        tidy(tools, &mut sweep.points)?;
        automata[side] = next;
        if index + 1 < heights.len() {
            sweep.cross(tools, &heights[index..], true, |tools, points, _| step(tools, &automata, points))?;
        }
        if sweep.points.is_empty() {
            return Ok(Some(sweep.conditions));
        }
    }
    Ok(None)
}

fn step(tools: &Tools, automata: &[Arc<Nfa>; 2], points: &[Point]) -> Result<Vec<Point>> {
    let mut next = Vec::new();
    for point in points {
        let [lefts, rights] = [0, 1].map(|side| automata[side].edges(point[side] as State));
        tools.budget.spend(lefts.len() * rights.len())?;
        for left in lefts {
            let meeting = rights.iter().filter(|right| right.set.meets(left.set));
            next.extend(meeting.map(|right| Point::from_slice(&[left.to.into(), right.to.into()])));
        }
    }
    Ok(next)
}
