//! The cells that one round of a loop leaves for the next.
//!
//! They are found by trial. A cell that a round writes first holds a mark, and counts as *live* only
//! once a round reads the mark. Every finding starts the study again.

use rustc_hash::FxHashSet;

use super::{LoopId, Round};
use crate::heap::{Location, Version};
use crate::paths::Mark;
use crate::{Cell, Exit, Id, Key, Machine, Run, Value};

pub(super) struct Carried {
    pub id: LoopId,
    /// The state in which the loop is entered.
    pub entry: Mark,
    /// Later objects belong to one round.
    pub first: Id,
    /// Why an object that a round hands to the next is unknown.
    pub cause: usize,
    /// With the flags and the stamp of each cell.
    written: Vec<(Location, Cell)>,
    pub live: Vec<Location>,
}

impl Carried {
    pub fn take_all_as_live(&mut self) {
        let live = FxHashSet::from_iter(self.live.iter().copied());
        self.live
            .extend(self.written.iter().map(|entry| entry.0).filter(|location| !live.contains(location)));
    }
}

impl Machine {
    pub(super) fn carried(&mut self, id: LoopId) -> Carried {
        let cause = self.cause_here("an object that one round of a loop makes for the next", false);
        Carried {
            id,
            entry: self.mark(),
            first: self.heap.next_id(),
            cause,
            written: Vec::new(),
            live: Vec::new(),
        }
    }

    /// The locations of objects older than `first` whose cells differ from those in `version`.
    pub(crate) fn changed_since(&mut self, version: Version, first: Id) -> Run<Vec<Location>> {
        let (now, mut locations) = (self.heap.version, self.heap.written_since(version, first));
        if locations.is_empty() {
            return Ok(locations);
        }
        let mut cells = locations
            .iter()
            .map(|&location| self.heap.cell(location).clone())
            .collect::<Vec<_>>()
            .into_iter();
        let work = self.heap.check_out(version);
        locations.retain(|&location| cells.next().as_ref() != Some(self.heap.cell(location)));
        self.heap.check_out(now);
        self.spend(work)?;
        Ok(locations)
    }

    /// Repeats `study` for as long as it finds out more about the carried cells.
    pub(super) fn studying<T>(
        &mut self,
        carried: &mut Carried,
        mut study: impl FnMut(&mut Self, &mut Carried) -> Run<T>,
    ) -> Run<T> {
        loop {
            self.rewind(carried.entry)?;
            self.studies.push((carried.id, FxHashSet::from_iter(carried.live.iter().copied())));
            let result = study(self, carried);
            let mut found: Vec<Location> =
                self.studies.pop().unwrap_or((carried.id, FxHashSet::default())).1.into_iter().collect();
            found.retain(|location| !carried.live.contains(location));
            found.sort_unstable();
            carried.live.extend(found);
            if !matches!(result, Err(Exit::Restudy(id)) if id == carried.id) {
                return result;
            }
        }
    }

    /// The values of the live cells, which may be choices.
    pub(super) fn live_values(&mut self, carried: &Carried) -> Run<Vec<Value>> {
        let value = |&location: &Location| {
            let value = self.heap.cell(location).value.clone();
            let is_unread = value.alternatives().iter().any(|entry| matches!(entry.1, Value::Unread(_)));
            if is_unread { self.load(location) } else { self.narrowed(value) }
        };
        carried.live.iter().map(value).collect()
    }

    /// Puts `values` in the live cells, and marks the other written ones.
    pub(super) fn set_head(&mut self, carried: &Carried, values: &[Value]) -> Run<()> {
        for (location, cell) in &carried.written {
            let value = carried
                .live
                .iter()
                .position(|live| live == location)
                .map_or(Value::Unread(carried.id), |index| values[index].clone());
            self.store(*location, Cell { value, ..cell.clone() })?;
        }
        Ok(())
    }

    /// Runs a round, and gives whether it can go round again, in the state that it then leaves.
    pub(super) fn study_round(&mut self, carried: &mut Carried, round: Round) -> Run<bool> {
        let head = self.heap.version;
        let whole = |machine: &mut Self| {
            machine.run_round(round)?;
            let mut fresh = Vec::new();
            for value in machine.live_values(carried)? {
                value.each_object(&mut |id| {
                    fresh.extend((!machine.heap.is_old(id, carried.first)).then_some(Value::Object(id)))
                });
            }
            machine.escape(&fresh, carried.cause)
        };
        match self.run_round(&whole) {
            Err(Exit::Gone) => return Ok(false),
            other => other?,
        }
        let (now, mut is_new) = (self.heap.version, false);
        for location in self.changed_since(head, carried.first)? {
            let after = self.heap.cell(location).clone();
            self.heap.check_out(carried.entry.state.heap);
            let before = self.heap.cell(location).clone();
            self.heap.check_out(now);
            let known = carried.written.iter().position(|entry| entry.0 == location);
            let cell = known
                .map_or(if before.value.is_absent() { after.clone() } else { before.clone() }, |index| {
                    carried.written[index].1.clone()
                });
            if !after.value.is_absent() && after.flags != cell.flags {
                return Err(budget::Stop::TooLarge("a loop changes the attributes of a member").into());
            }
            if known.is_none() {
                is_new = true;
                carried.written.push((location, cell));
                // A write does not look at a shared variable, but must not undo that it is shared.
                let is_shared = [&before, &after].iter().any(|cell| {
                    cell.value.alternatives().iter().any(|entry| matches!(entry.1, Value::Shared(_)))
                });
                if is_shared || self.read_later.contains(&(carried.id, location.1)) {
                    carried.live.push(location);
                }
            }
            let is_shared =
                after.value.alternatives().iter().any(|entry| matches!(entry.1, Value::Shared(_)));
            if is_shared && !carried.live.contains(&location) {
                is_new = true;
                carried.live.push(location);
            }
            let order = (location.0, Key::DISORDERED);
            if location.1.value().is_some() && (before.stamp != after.stamp || before.value.is_absent()) {
                self.store(order, Cell::new(Value::TRUE, 0))?;
                if !carried.written.iter().any(|entry| entry.0 == order) {
                    is_new = true;
                    carried.written.push((order, Cell::ABSENT));
                }
            }
        }
        if is_new { Err(Exit::Restudy(carried.id)) } else { Ok(true) }
    }
}
