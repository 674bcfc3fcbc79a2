//! Refutes lengths at which the two sides of an equation have no word in common, even if each
//! occurrence of an unknown chooses its own word.

use std::cmp::Reverse;
use std::sync::Arc;

use automata::{Char, Nfa, State};
use budget::Result;
use terms::Term;

use super::group::Group;
use super::sweep::{Height, Point, Sweep, tidy};
use crate::flat::{Context, Equation};

/// Conditions that hold in the present model and in no solution.
pub fn refute(context: &mut Context, group: &Group, equation: &Equation) -> Result<Option<Vec<Term>>> {
    // A point holds a state for each side. At each event, one side goes on to its next automaton.
    let mut sweep = Sweep { points: vec![Point::from_slice(&[0, 0])], conditions: Vec::new() };
    let mut events: Vec<(Height, usize, Arc<Nfa>)> = Vec::new();
    let nothing = Arc::new(Nfa::word(&[]));
    for (side, symbols) in equation.iter().enumerate() {
        let mut height = Height { value: 0, term: context.terms.int(0) };
        events.push((height, side, nothing.clone()));
        for run in symbols.chunk_by(|left, right| left.as_letter().and(right.as_letter()).is_some()).rev() {
            context.budget.spend(8 + run.len())?;
            let (length, nfa) = if let Some(track) = group.position(run[0]).map(|track| &group.tracks[track])
            {
                sweep.conditions.push(track.kind);
                (track.length, context.languages.nfa(track.language).clone())
            } else {
                let word: Vec<Char> = run.iter().filter_map(|symbol| symbol.as_letter()).collect();
                (
                    Height { value: run.len() as u64, term: context.terms.int(run.len()) },
                    Arc::new(Nfa::word(&word)),
                )
            };
            let Some(value) = height.value.checked_add(length.value) else { return Ok(None) };
            height = Height { value, term: context.terms.add(&[height.term, length.term]) };
            events.push((height, side, nfa));
        }
    }
    events.reverse();
    events.sort_by_key(|event| Reverse(event.0.value));
    let heights: Vec<Height> = events.iter().map(|event| event.0).collect();
    let mut automata = [nothing.clone(), nothing];
    for (index, (_, side, next)) in events.into_iter().enumerate() {
        sweep.points.retain_mut(|point| automata[side].accepts(std::mem::take(&mut point[side]) as State));
        tidy(context, &mut sweep.points)?;
        automata[side] = next;
        if index + 1 < heights.len() {
            sweep.cross(context, &heights[index..], true, |context, points, _| {
                step(context, &automata, points)
            })?;
        }
        if sweep.points.is_empty() {
            return Ok(Some(sweep.conditions));
        }
    }
    Ok(None)
}

fn step(context: &Context, automata: &[Arc<Nfa>; 2], points: &[Point]) -> Result<Vec<Point>> {
    let mut next = Vec::new();
    for point in points {
        let [lefts, rights] = [0, 1].map(|side| automata[side].edges(point[side] as State));
        context.budget.spend(lefts.len() * rights.len())?;
        for left in lefts {
            let meeting = rights.iter().filter(|right| right.set.meets(left.set));
            next.extend(meeting.map(|right| Point::from_slice(&[left.to.into(), right.to.into()])));
        }
    }
    Ok(next)
}
