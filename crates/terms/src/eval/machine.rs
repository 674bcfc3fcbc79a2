//! The function of an explicit transducer: what one accepting run writes.

use std::ops::Range;

use automata::{Char, MAX_CHAR, Output, State, Transducer};
use budget::{Budget, Result, Stop};

use crate::word::{MAX_WORD, WORD_TOO_LONG};

const NO_RUN: Stop = Stop::TooLarge("a transducer has no accepting run on its subject");
const NO_LETTER: Stop = Stop::TooLarge("a transducer writes a letter or a word that does not exist");

/// A state that some run is in after a prefix of the subject.
struct Visit<'a> {
    state: State,
    /// The visit that the run came from, and what it wrote on the way.
    came_from: Option<(usize, &'a [Output])>,
}

/// What an accepting run writes on each letter, and then at the end.
fn accepting_run<'a>(
    machine: &'a Transducer,
    subject: &[Char],
    budget: &Budget,
) -> Result<Vec<&'a [Output]>> {
    let mut visits = vec![Visit { state: 0, came_from: None }];
    let mut layer = 0..1;
    let mut last_seen_at = vec![usize::MAX; machine.state_count()];
    for (position, &letter) in subject.iter().enumerate() {
        for index in layer.clone() {
            let moves = machine.moves(visits[index].state);
            budget.spend(1 + moves.len() / 8)?;
            for step in moves.iter().filter(|step| step.input.contains(letter)) {
                if std::mem::replace(&mut last_seen_at[step.to as usize], position) != position {
                    visits.push(Visit { state: step.to, came_from: Some((index, machine.output(step))) });
                }
            }
        }
        layer = layer.end..visits.len();
    }
    let (mut index, ending) =
        layer.find_map(|index| Some((index, machine.ending(visits[index].state)?))).ok_or(NO_RUN)?;
    let mut outputs = vec![ending];
    while let Some((earlier, output)) = visits[index].came_from {
        outputs.push(output);
        index = earlier;
    }
    outputs.reverse();
    Ok(outputs)
}

/// The places where the run does not just copy, each with what it writes there.
pub(super) fn edits(
    machine: &Transducer,
    subject: &[Char],
    inserts: &[&[Char]],
    budget: &Budget,
) -> Result<Vec<(Range<usize>, Vec<Char>)>> {
    let mut edits: Vec<(Range<usize>, Vec<Char>)> = Vec::new();
    let mut length = 0;
    for (position, output) in accepting_run(machine, subject, budget)?.into_iter().enumerate() {
        let read = position..subject.len().min(position + 1);
        let mut written = Vec::new();
        for &item in output {
            match item {
                Output::Char(letter) => written.push(letter),
                Output::Input(offset) => {
                    let moved = subject.get(position).and_then(|letter| letter.checked_add_signed(offset));
                    written.push(moved.filter(|&letter| letter <= MAX_CHAR).ok_or(NO_LETTER)?);
                }
                Output::Insert(index) => written.extend(*inserts.get(index as usize).ok_or(NO_LETTER)?),
            }
            if length + written.len() > MAX_WORD {
                return Err(WORD_TOO_LONG);
            }
        }
        budget.spend(1 + written.len() / 16)?;
        length += written.len();
        match edits.last_mut() {
            _ if written == subject[read.clone()] => {}
            // A match of several letters is written at its first letter or at its last.
            Some((span, before)) if span.end == position && (before.is_empty() || written.is_empty()) => {
                span.end = read.end;
                before.extend(written);
            }
            _ => edits.push((read, written)),
        }
    }
    Ok(edits)
}
