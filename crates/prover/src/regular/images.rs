//! Products, images and pre-images of deterministic automata, as graphs that are not yet deterministic.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use verifier::automata::{Automaton, Letters, Move};
use verifier::languages::Function;
use verifier::{Meter, Result};

use super::minimal::{Edges, Graph, split};

/// The parts of the edges of a state that lie within `letters`.
pub fn within(
    automaton: &Automaton,
    state: usize,
    letters: Letters,
) -> impl Iterator<Item = (Letters, usize)> {
    let edges = &automaton.edges[state];
    let from = edges.partition_point(|edge| edge.0.last < letters.first);
    edges[from..].iter().map_while(move |edge| Some((edge.0.meet(letters)?, edge.1)))
}

/// The runs of `left` from its start and of `right` from `start`, on one word.
pub fn product(
    left: &Automaton,
    right: &Automaton,
    start: usize,
    meter: &Meter,
) -> Result<Graph<(usize, usize)>> {
    Graph::explore((0, start), meter, |&(own, other), found| {
        for &(letters, target) in &left.edges[own] {
            found.extend(within(right, other, letters).map(|edge| (Some(edge.0), (target, edge.1))));
        }
        Ok(left.accepts[own] && right.accepts[other])
    })
}

/// The states to which a word of `words` leads from `start`.
pub fn states_after(
    automaton: &Automaton,
    start: usize,
    words: &Automaton,
    meter: &Meter,
) -> Result<Vec<usize>> {
    let pairs = product(words, automaton, start, meter)?.states;
    let mut ends: Vec<usize> =
        pairs.into_iter().filter(|pair| words.accepts[pair.0]).map(|pair| pair.1).collect();
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

/// The automaton with another start and other accepting states.
pub fn between(
    automaton: &Automaton,
    start: usize,
    accepts: impl Fn(usize) -> bool,
    meter: &Meter,
) -> Result<Graph<usize>> {
    Graph::explore(start, meter, |&state, found| {
        found.extend(automaton.edges[state].iter().map(|edge| (Some(edge.0), edge.1)));
        Ok(accepts(state))
    })
}

/// Which states have a word of `words`.
pub fn states_before(automaton: &Automaton, words: &Automaton, meter: &Meter) -> Result<Vec<bool>> {
    let count = automaton.edges.len();
    let mut graph = Graph::explore(None, meter, |&pair: &Option<(usize, usize)>, found| {
        let Some((state, word)) = pair else {
            found.extend((0..count).map(|state| (None, Some((state, 0)))));
            return Ok(false);
        };
        for &(letters, target) in &words.edges[word] {
            found.extend(within(automaton, state, letters).map(|edge| (None, Some((edge.1, target)))));
        }
        Ok(automaton.accepts[state] && words.accepts[word])
    })?;
    Ok(graph.trim()[1..=count].to_vec())
}

pub fn concatenation(parts: [&Automaton; 2], meter: &Meter) -> Result<Graph<(usize, usize)>> {
    Graph::explore((0, 0), meter, |&(part, state): &(usize, usize), found| {
        found.extend(parts[part].edges[state].iter().map(|edge| (Some(edge.0), (part, edge.1))));
        if part == 0 && parts[0].accepts[state] {
            found.push((None, (1, 0)));
        }
        Ok(part == 1 && parts[1].accepts[state])
    })
}

/// A state of the input, one of the transducer, and a replacement with its state while that is being written.
type Forward = (usize, usize, Option<(usize, usize)>);

pub fn image(
    function: &Function,
    input: &Automaton,
    replacements: &[Rc<Automaton>],
    meter: &Meter,
) -> Result<Graph<Forward>> {
    Graph::explore((0, function.start, None), meter, |&(read, state, inserting): &Forward, found| {
        if let Some((index, at)) = inserting {
            let replacement = &replacements[index];
            found.extend(
                replacement.edges[at].iter().map(|edge| (Some(edge.0), (read, state, Some((index, edge.1))))),
            );
            if replacement.accepts[at] {
                found.push((None, (read, state, None)));
            }
            return Ok(false);
        }
        meter.spend(function.transducer.moves[state].len())?;
        for &(step, target) in &function.transducer.moves[state] {
            let mut reading = |letters, written: &dyn Fn(Letters) -> Option<Letters>| {
                found.extend(
                    within(input, read, letters).map(|edge| (written(edge.0), (edge.1, target, None))),
                );
            };
            match step {
                Move::Read(letters) => reading(letters, &|_| None),
                Move::Exchange(letters, written) => reading(letters, &|_| Some(written)),
                Move::Copy(letters, offset) => reading(letters, &|common| Some(common.shifted(offset))),
                Move::Write(letters) => found.push((Some(letters), (read, target, None))),
                Move::Skip => found.push((None, (read, target, None))),
                Move::Insert(index) => found.push((None, (read, target, Some((index, 0))))),
            }
        }
        Ok(function.transducer.accepts[state] && input.accepts[read])
    })
}

/// The inputs with a result in `output`. A state is one of the transducer and one of the output.
pub fn preimage(
    function: &Function,
    replacements: &[Rc<Automaton>],
    output: &Automaton,
    meter: &Meter,
) -> Result<Graph<(usize, usize)>> {
    let mut jumps = FxHashMap::default();
    Graph::explore((function.start, 0), meter, |&(state, at), found| {
        meter.spend(function.transducer.moves[state].len())?;
        for &(step, target) in &function.transducer.moves[state] {
            let mut writing = |letters, read: &dyn Fn(Letters) -> Option<Letters>| {
                found.extend(within(output, at, letters).map(|edge| (read(edge.0), (target, edge.1))));
            };
            match step {
                Move::Write(letters) => writing(letters, &|_| None),
                Move::Exchange(read, letters) => writing(letters, &|_| Some(read)),
                Move::Copy(letters, offset) => {
                    writing(letters.shifted(offset), &|common| Some(common.shifted(-offset)))
                }
                Move::Read(letters) => found.push((Some(letters), (target, at))),
                Move::Skip => found.push((None, (target, at))),
                Move::Insert(index) => {
                    let ends = match jumps.entry((index, at)) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => {
                            new.insert(states_after(output, at, &replacements[index], meter)?)
                        }
                    };
                    found.extend(ends.iter().map(|&end| (None, (target, end))));
                }
            }
        }
        Ok(function.transducer.accepts[state] && output.accepts[at])
    })
}

/// The states of the output at which an accepting run of `preimage` on a word of `input` inserts.
pub fn insertion_states(
    function: &Function,
    preimage: &Graph<(usize, usize)>,
    input: &Automaton,
    meter: &Meter,
) -> Result<Vec<usize>> {
    let mut runs = Graph::explore((0, 0), meter, |&(state, read): &(usize, usize), found| {
        for &(letters, target) in &preimage.edges[state] {
            match letters {
                Some(letters) => {
                    found.extend(within(input, read, letters).map(|edge| (None, (target, edge.1))))
                }
                None => found.push((None, (target, read))),
            }
        }
        Ok(preimage.accepts[state] && input.accepts[read])
    })?;
    let live =
        runs.trim().into_iter().zip(&runs.states).filter(|run| run.0).map(|run| preimage.states[run.1.0]);
    let inserts =
        |state: usize| function.transducer.moves[state].iter().any(|step| matches!(step.0, Move::Insert(_)));
    let mut states: Vec<usize> = live.filter(|pair| inserts(pair.0)).map(|pair| pair.1).collect();
    states.sort_unstable();
    states.dedup();
    Ok(states)
}

/// Where a word leads from each of some states, if anywhere: the paper's `T_z`.
pub type Effect = Vec<Option<usize>>;

/// A deterministic automaton of `words` whose states also know the effect on `starts`.
pub fn effects(
    words: &Automaton,
    output: &Automaton,
    starts: &[usize],
    meter: &Meter,
) -> Result<Graph<(usize, Effect)>> {
    let identity: Effect = starts.iter().copied().map(Some).collect();
    Graph::explore((0, identity), meter, |(state, effect), found: &mut Edges<_>| {
        let mut ranges: Vec<_> = words.edges[*state].iter().map(|edge| (edge.0, (None, edge.1))).collect();
        for (index, at) in effect.iter().enumerate() {
            ranges.extend(
                at.iter().flat_map(|&at| &output.edges[at]).map(|edge| (edge.0, (Some(index), edge.1))),
            );
        }
        for (letters, steps) in split(ranges) {
            meter.spend(2 + effect.len())?;
            let (mut word, mut next) = (None, vec![None; effect.len()]);
            for (index, target) in steps {
                *index.map_or(&mut word, |index| &mut next[index]) = Some(target);
            }
            found.extend(word.map(|word| (Some(letters), (word, next))));
        }
        Ok(words.accepts[*state])
    })
}
