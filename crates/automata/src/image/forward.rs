//! The image of a language under a transducer.

use budget::{Budget, Result};

use super::runs::{Point, Runs};
use crate::{CharSet, Nfa, Numbering, Transducer, Weight};

/// Every output for a subject in `subject`, as if each insertion chose its own word of `inserts`,
/// and each copy of a letter its own letter. So it is exact if the replacements are single words
/// and no move copies its letter twice, and too large otherwise.
pub fn image(transducer: &Transducer, subject: &Nfa, inserts: &[&Nfa], budget: &Budget) -> Result<Nfa> {
    let runs = Runs { transducer, subject, inserts };
    let mut points = Numbering::with_capacity(56);
    points.number(Point::START);
    // `None` labels an edge that writes nothing.
    let (mut bounds, mut steps) = (vec![0], Vec::<(Option<CharSet>, u32)>::new());
    while let Some(&point) = points.keys().get(bounds.len() - 1) {
        runs.successors(point, |event, next| steps.push((event.written(), points.number(next))));
        budget.spend(2 + 2 * (steps.len() - bounds[bounds.len() - 1]))?;
        bounds.push(steps.len());
    }
    let leaving = |point: u32| &steps[bounds[point as usize]..bounds[point as usize + 1]];

    // A long match is a long silent line. Skipping it once keeps the closures below short.
    let mut skip_to: Vec<u32> = (0..points.keys().len() as u32).collect();
    for point in (0..skip_to.len()).rev() {
        if let &[(None, next)] = leaving(point as u32) {
            skip_to[point] = skip_to[next as usize];
        }
    }

    let mut visited_from = vec![u32::MAX; skip_to.len()];
    let mut pending = Vec::new();
    Nfa::explore(0, budget, |start: u32, edges| {
        let mut accepts = false;
        pending.push(start);
        while let Some(point) = pending.pop() {
            if std::mem::replace(&mut visited_from[point as usize], start) == start {
                continue;
            }
            budget.spend(1)?;
            accepts |= points[point].is_final();
            for &(written, next) in leaving(point) {
                match written {
                    Some(set) => edges.add(set, Weight::FREE, skip_to[next as usize]),
                    None => pending.push(skip_to[next as usize]),
                }
            }
        }
        Ok(Weight::accepting(accepts))
    })
}
