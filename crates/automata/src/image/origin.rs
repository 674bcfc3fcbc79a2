//! A transducer on single words: forwards, and backwards from an output to where it came from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use budget::{Budget, Result, Stop};

use super::runs::{Event, Point, Runs};
use crate::{Char, CharSet, Nfa, Numbering, Output, State, Transducer};

pub struct Origin {
    pub subject: Vec<Char>,
    /// The index of the replacement and the word inserted, for each insertion in order.
    pub inserted: Vec<(u32, Vec<Char>)>,
}

/// A short subject in `subject`, and a word of `inserts` for each insertion, that give `output`.
pub fn origin(
    transducer: &Transducer,
    subject: &Nfa,
    inserts: &[&Nfa],
    output: &[Char],
    budget: &Budget,
) -> Result<Option<Origin>> {
    let runs = Runs { transducer, subject, inserts };
    let mut nodes = Numbering::with_capacity(2 * output.len());
    nodes.number((Point::START, 0));
    let mut reached_by = vec![(0, Event::EndInput)];
    // The furthest goes first, so the search is nearly linear; then the one that read least without copying.
    let mut queue = BinaryHeap::from([(0, Reverse(0u32), Reverse(0))]);
    while let Some((_, Reverse(cost), Reverse(node))) = queue.pop() {
        let (point, position): (Point, u32) = nodes[node];
        let expected = output.get(position as usize).copied();
        if point.is_final() && expected.is_none() {
            return Ok(Some(read_back(&reached_by, node)));
        }
        budget.spend(6)?;
        runs.successors(point, |event, next| {
            let Some((event, next)) = writing(event, next, expected) else { return };
            let position = position
                + u32::from(!matches!(event, Event::Read(_) | Event::EndInsert(_) | Event::EndInput));
            if let (number, true) = nodes.insert((next, position)) {
                reached_by.push((node, event));
                queue.push((
                    position,
                    Reverse(cost + u32::from(matches!(event, Event::Read(_)))),
                    Reverse(number),
                ));
            }
        });
    }
    Ok(None)
}

/// The step, narrowed so that any letter it writes is `expected`.
fn writing(event: Event, next: Point<'_>, expected: Option<Char>) -> Option<(Event, Point<'_>)> {
    let source = |set: CharSet, offset: i32| {
        expected?.checked_add_signed(-offset).filter(|&char| set.contains(char)).map(CharSet::single)
    };
    Some(match event {
        Event::Copy(set, offset) => {
            let letter = source(set, offset)?;
            (Event::Copy(letter, offset), next.narrowed(letter))
        }
        Event::ReadAndCopy(set, offset) => (Event::ReadAndCopy(source(set, offset)?, offset), next),
        Event::Write(set) => (Event::Write(source(set, 0)?), next),
        Event::Insert(set, slot) => (Event::Insert(source(set, 0)?, slot), next),
        Event::Read(_) | Event::EndInsert(_) | Event::EndInput => (event, next),
    })
}

fn read_back(reached_by: &[(u32, Event)], mut node: u32) -> Origin {
    let mut events = Vec::new();
    while node != 0 {
        events.push(reached_by[node as usize].1);
        node = reached_by[node as usize].0;
    }
    let (mut origin, mut word) = (Origin { subject: Vec::new(), inserted: Vec::new() }, Vec::new());
    for &event in events.iter().rev() {
        match event {
            Event::Read(set) | Event::ReadAndCopy(set, _) => origin.subject.extend(set.pick()),
            Event::Copy(set, _) => {
                origin.subject.pop();
                origin.subject.extend(set.pick());
            }
            Event::Insert(set, _) => word.extend(set.pick()),
            Event::EndInsert(slot) => origin.inserted.push((slot, std::mem::take(&mut word))),
            Event::Write(_) | Event::EndInput => {}
        }
    }
    origin
}

/// The output for `subject`; [`Stop::TooLarge`] if it has more than `limit` letters.
pub fn apply(
    transducer: &Transducer,
    subject: &[Char],
    inserts: &[&[Char]],
    limit: usize,
    budget: &Budget,
) -> Result<Vec<Char>> {
    // Layer by layer, each state reached, with the entry and the output that led to it.
    let mut entries: Vec<(State, usize, &[Output])> = vec![(0, 0, &[])];
    let mut layer = 0..1;
    for &char in subject {
        budget.spend(layer.len())?;
        for index in layer.clone() {
            for step in transducer.moves(entries[index].0).iter().filter(|step| step.input.contains(char)) {
                if entries[layer.end..].iter().all(|entry| entry.0 != step.to) {
                    entries.push((step.to, index, transducer.output(step)));
                }
            }
        }
        layer = layer.end..entries.len();
    }
    let (mut index, ending) = layer
        .find_map(|index| Some((index, transducer.ending(entries[index].0)?)))
        .ok_or(Stop::TooLarge("a transducer has no accepting run on its subject"))?;
    let mut outputs = vec![ending];
    while index != 0 {
        outputs.push(entries[index].2);
        index = entries[index].1;
    }
    let size =
        |item: &Output| if let Output::Insert(slot) = item { inserts[*slot as usize].len() } else { 1 };
    let length: usize = outputs.iter().copied().flatten().map(size).sum();
    if length > limit {
        return Err(Stop::TooLarge("the length of a value"));
    }
    budget.spend(length / 16)?;
    let mut word = Vec::with_capacity(length);
    for (position, output) in outputs.into_iter().rev().enumerate() {
        for &item in output {
            match item {
                Output::Input(offset) => word.push(subject[position].wrapping_add_signed(offset)),
                Output::Char(char) => word.push(char),
                Output::Insert(slot) => word.extend_from_slice(inserts[slot as usize]),
            }
        }
    }
    Ok(word)
}
