//! A loop from above: a shape for each carried cell, such that a round keeps all of them.

use std::collections::hash_map::Entry;

use budget::Stop;
use rustc_hash::FxHashMap;

use super::carried::Carried;
use super::{LoopId, Round};
use crate::heap::Location;
use crate::value::Shape;
use crate::{Cause, Exit, Machine, Place, Run, Value};

const MAX_GROWTHS: u32 = 30;
const MAX_FOUND_SINGLY: usize = 12;

/// For each live cell, its shape and how often that has grown.
type Shapes = FxHashMap<Location, (Shape, u32)>;

impl Machine {
    /// Runs `round` once, from any state that rounds can lead to. Its jumps stay pending.
    pub(super) fn run_from_above(&mut self, id: LoopId, round: Round, reason: &str) -> Run<()> {
        log::debug!(
            "{}: {reason} is approximated, after {} units of work",
            self.place(),
            self.text.budget.spent()
        );
        self.has_open_loops = true;
        let (mut carried, mut shapes) = (self.carried(id), Shapes::default());
        self.studying(&mut carried, |machine, carried| {
            machine.keep_shapes(carried, &mut shapes, round, reason).map(drop)
        })
    }

    /// Leaves the state that any number of earlier `call`s can lead to.
    pub(crate) fn after_any_calls(&mut self, place: &Place, call: Round) -> Run<()> {
        let (id, mut shapes) = (self.loop_id(), Shapes::default());
        let mut carried = self.carried(id);
        let message = "state that a call leaves for the next".into();
        let cause =
            self.causes.number(Cause { place: place.clone(), called_from: None, message, is_refusal: false })
                as usize;
        carried.cause = cause;
        let (head, approximations) = self
            .studying(&mut carried, |machine, carried| machine.keep_shapes(carried, &mut shapes, call, ""))?;
        // The checked call meets every refusal that an earlier one could, since it starts from all their states.
        self.rewind(crate::paths::Mark { state: head, approximations, ..carried.entry })?;
        self.text.approximations[carried.entry.approximations..]
            .iter_mut()
            .for_each(|entry| entry.place = Some(cause));
        Ok(())
    }

    /// Gives the state before the round, and the number of approximations in it.
    fn keep_shapes(
        &mut self,
        carried: &mut Carried,
        shapes: &mut Shapes,
        round: Round,
        reason: &str,
    ) -> Run<(crate::paths::State, usize)> {
        // Code that is not followed reads all that it reaches, and each finding would start the study again.
        if carried.live.len() > MAX_FOUND_SINGLY {
            carried.take_all_as_live();
        }
        let first = carried.first;
        let is_kept = move |machine: &Self, id| machine.heap.is_old(id, first);
        let mut heads = Vec::new();
        for (location, value) in carried.live.clone().into_iter().zip(self.live_values(carried)?) {
            if let Entry::Vacant(entry) = shapes.entry(location) {
                entry.insert((self.shape_of(&value, &is_kept, carried.cause)?, 0));
            }
            heads.push(self.instance(&shapes[&location].0, reason)?);
        }
        self.place_approximations();
        self.set_head(carried, &heads)?;
        let head = (self.state(), self.text.approximations.len());
        if !self.study_round(carried, round)? {
            return Ok(head);
        }
        let (values, mut has_grown): (Vec<Value>, _) = (self.live_values(carried)?, false);
        for ((location, before), after) in
            carried.live.iter().zip(&heads).zip(&values).filter(|entry| entry.0.1 != entry.1)
        {
            let (new, (old, growths)) =
                (self.shape_of(after, &is_kept, carried.cause)?, shapes[location].clone());
            if self.joined(&old, &new)? == old {
                continue;
            }
            if growths == MAX_GROWTHS {
                return Err(Stop::TooLarge("the values of a loop do not settle").into());
            }
            shapes
                .insert(*location, (self.widened(&old, &new, growths, Some((before, after)))?, growths + 1));
            has_grown = true;
        }
        if has_grown { Err(Exit::Restudy(carried.id)) } else { Ok(head) }
    }
}
