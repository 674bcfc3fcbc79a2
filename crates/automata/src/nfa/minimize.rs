//! The coarsest bisimulation of an automaton, which for a deterministic one is its minimisation.
//!
//! Blocks are split by the signatures of their states. Only states with a successor that changed its
//! block are looked at again, and the largest piece keeps the block's number, so each state changes
//! its block at most log n times.

use std::hash::BuildHasher;
use std::ops::Range;

use budget::{Budget, Result};
use rustc_hash::FxBuildHasher;

use super::{Edge, Incoming, Nfa, merge_parallel};
use crate::State;

struct Partition {
    /// The states, block by block; within a block the dirty ones come first.
    order: Vec<State>,
    position: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have dirty states.
    pending: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    dirty_end: u32,
    end: u32,
}

impl Partition {
    fn mark_dirty(&mut self, state: State) {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        let position = self.position[state as usize];
        if position < block.dirty_end || block.end - block.start == 1 {
            return;
        }
        if block.dirty_end == block.start {
            self.pending.push(number);
        }
        let displaced = self.order[block.dirty_end as usize];
        self.order.swap(position as usize, block.dirty_end as usize);
        self.position[displaced as usize] = position;
        self.position[state as usize] = block.dirty_end;
        block.dirty_end += 1;
    }
}

/// For each state, one chosen member of its class.
pub fn bisimilar_classes(nfa: &Nfa, incoming: &Incoming, budget: &Budget) -> Result<Vec<State>> {
    let count = nfa.state_count() as u32;
    let mut partition = Partition {
        order: (0..count).collect(),
        position: (0..count).collect(),
        block_of: vec![0; count as usize],
        blocks: vec![Block { start: 0, dirty_end: count, end: count }],
        pending: vec![0],
    };
    let mut edges: Vec<Edge> = Vec::with_capacity(nfa.all_edges().len());
    let mut signatures: Vec<(u64, State, Range<usize>)> = Vec::with_capacity(count as usize);
    let (mut pieces, mut moved) = (Vec::new(), Vec::new());
    while let Some(number) = partition.pending.pop() {
        let block = partition.blocks[number as usize];
        edges.clear();
        signatures.clear();
        for &state in &partition.order[block.start as usize..block.dirty_end as usize] {
            let start = edges.len();
            edges.extend(
                nfa.edges(state)
                    .iter()
                    .map(|edge| Edge { to: partition.block_of[edge.to as usize], ..*edge }),
            );
            merge_parallel(&mut edges, start);
            signatures.push((
                FxBuildHasher.hash_one((nfa.exit(state), &edges[start..])),
                state,
                start..edges.len(),
            ));
        }
        budget.spend(signatures.len() + edges.len())?;
        signatures.sort_unstable_by_key(|signature| (signature.0, signature.1));

        // Two signatures with one hash may interleave. That splits too finely, which is still sound.
        pieces.clear();
        let mut end = block.start;
        let same = |a: &(u64, State, Range<usize>), b: &(u64, State, Range<usize>)| {
            a.0 == b.0 && nfa.exit(a.1) == nfa.exit(b.1) && edges[a.2.clone()] == edges[b.2.clone()]
        };
        for group in signatures.chunk_by(same) {
            pieces.push(end..end + group.len() as u32);
            for &(_, state, _) in group {
                partition.order[end as usize] = state;
                partition.position[state as usize] = end;
                end += 1;
            }
        }
        pieces.extend((end < block.end).then_some(end..block.end));
        let largest = pieces.iter().map(|piece| (piece.len(), piece.start)).max();
        for piece in &pieces {
            let clean = Block { start: piece.start, dirty_end: piece.start, end: piece.end };
            if Some((piece.len(), piece.start)) == largest {
                partition.blocks[number as usize] = clean;
                continue;
            }
            for &state in &partition.order[piece.start as usize..piece.end as usize] {
                partition.block_of[state as usize] = partition.blocks.len() as u32;
                moved.push(state);
            }
            partition.blocks.push(clean);
        }
        for state in moved.drain(..) {
            for &(source, _) in incoming.of(state) {
                partition.mark_dirty(source);
            }
        }
    }
    // The least member, since the order within a block depends on hashes.
    let mut least = vec![State::MAX; partition.blocks.len()];
    let choose = |(state, &block): (State, &u32)| {
        least[block as usize] = least[block as usize].min(state);
        least[block as usize]
    };
    Ok((0..).zip(&partition.block_of).map(choose).collect())
}
