//! Drops the dead states of a transducer, and merges those that behave alike (bisimulation).

use budget::{Budget, Result};

use crate::{CharSet, Numbering, Output, State, Transducer};

/// A class of targets and an output, by number, with the letters that lead there.
type Edge = (u32, u32, CharSet);
/// Sorted.
type Signature = Vec<Edge>;

pub(super) fn reduce(whole: &Transducer, budget: &Budget) -> Result<Transducer> {
    let states = 0..whole.state_count() as State;
    let mut sources = vec![Vec::new(); states.len()];
    for state in states.clone() {
        for step in whole.moves(state) {
            let known = &mut sources[step.to as usize];
            if known.last() != Some(&state) {
                known.push(state);
            }
        }
    }
    let mut is_live: Vec<bool> = states.clone().map(|state| whole.ending(state).is_some()).collect();
    let mut pending: Vec<State> = states.clone().filter(|&state| is_live[state as usize]).collect();
    while let Some(state) = pending.pop() {
        for &source in &sources[state as usize] {
            if !std::mem::replace(&mut is_live[source as usize], true) {
                pending.push(source);
            }
        }
    }

    let mut outputs: Numbering<&[Output]> = Numbering::default();
    let mut edges: Vec<Signature> = Vec::new();
    for state in states.clone() {
        let live = whole.moves(state).iter().filter(|step| is_live[step.to as usize]);
        let mut own = Vec::with_capacity(whole.moves(state).len());
        own.extend(live.map(|step| (step.to, outputs.number(whole.output(step)), step.input)));
        edges.push(own);
    }
    let signature = |state: State, classes: &[u32]| {
        let mut signature = edges[state as usize].clone();
        signature.iter_mut().for_each(|edge| edge.0 = classes[edge.0 as usize]);
        signature.sort_unstable_by_key(|edge| (edge.0, edge.1));
        let is_parallel = |left: &Edge, right: &Edge| (left.0, left.1) == (right.0, right.1);
        if !signature.windows(2).any(|pair| is_parallel(&pair[0], &pair[1])) {
            return signature;
        }
        let joined = |same: &[Edge]| (same[0].0, same[0].1, CharSet::union(same.iter().map(|edge| edge.2)));
        signature.chunk_by(is_parallel).map(joined).collect()
    };

    // A round looks only at the states with a target that changed its class in the round before.
    let mut stale: Vec<State> = states.filter(|&state| is_live[state as usize]).collect();
    let (mut classes, mut sizes) = (vec![0; edges.len()], vec![stale.len()]);
    while !stale.is_empty() {
        let (mut keys, mut groups) = (Numbering::default(), Vec::<Vec<State>>::new());
        for state in stale.drain(..) {
            budget.spend(2 + edges[state as usize].len())?;
            let (group, new) =
                keys.insert((classes[state as usize], whole.ending(state), signature(state, &classes)));
            groups.extend(new.then(Vec::new));
            groups[group as usize].push(state);
        }
        // The largest group goes last, so that it keeps its class if nobody else is left there.
        groups.sort_by_key(Vec::len);
        for group in groups {
            let old = classes[group[0] as usize] as usize;
            if sizes[old] > group.len() {
                sizes[old] -= group.len();
                for &state in &group {
                    classes[state as usize] = sizes.len() as u32;
                    stale.extend(&sources[state as usize]);
                }
                sizes.push(group.len());
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }

    let mut members = vec![0; sizes.len()];
    for (state, &class) in classes.iter().enumerate().filter(|&(state, _)| is_live[state]) {
        members[class as usize] = state as State;
    }
    Transducer::explore(classes[0], budget, |class, moves| {
        let member = members[class as usize];
        for (to, output, input) in signature(member, &classes) {
            moves.add(input, outputs[output], to);
        }
        if let Some(ending) = whole.ending(member) {
            moves.accept(ending);
        }
        Ok(())
    })
}
