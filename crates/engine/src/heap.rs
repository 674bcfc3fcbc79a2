//! The heap, with all its versions. A version is a node in a tree of single writes, so a path can be
//! put aside and taken up again, and two paths compared, at the cost of the writes between them.
//!
//! Invariant: the cells hold the present version. Each change on the way to it from the root holds
//! the cell that it replaced, and every other change holds the cell that it would write.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{Code, Scope};
use crate::{Arguments, Id, Key, Machine, Run, Value};

pub type Version = u32;
pub type Location = (Id, Key);

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub value: Value,
    /// The front end's own bits, such as whether a member can be written.
    pub flags: u8,
    /// Keys are listed in this order.
    pub(crate) stamp: u32,
}

impl Cell {
    pub const ABSENT: Self = Self::new(Value::Absent, 0);

    pub const fn new(value: Value, flags: u8) -> Self {
        Self { value, flags, stamp: 0 }
    }
}

/// A function of a front end. Its arguments are never choices.
pub type Native = fn(&mut Machine, &Arguments) -> Run<Value>;

/// What never changes about an object. All that it refers to besides stands in its cells.
#[derive(Clone)]
pub enum Kind {
    Plain,
    Scope {
        scope: Rc<Scope>,
        parent: Option<Id>,
        globals: Id,
        code: Rc<Code>,
    },
    Closure {
        code: Rc<Code>,
        scope: Option<Id>,
        globals: Id,
    },
    Native(Native),
    /// The front end's own data, such as a pattern.
    Host(Rc<dyn Any>),
}

pub struct Object {
    /// The front end's name for the sort of object.
    pub class: &'static str,
    pub kind: Kind,
    pub cells: FxHashMap<Key, Cell>,
    /// The language has yet to give some of its cells.
    pub is_lazy: bool,
    /// It is in every version.
    pub is_eternal: bool,
    /// It belongs to the runtime.
    pub is_builtin: bool,
}

struct Change {
    parent: Version,
    location: Location,
    cell: Cell,
}

#[derive(Default)]
pub struct Heap {
    pub objects: Vec<Object>,
    /// Version `n` is made by change `n - 1`.
    changes: Vec<Change>,
    pub version: Version,
    stamps: u32,
}

impl std::ops::Index<Id> for Heap {
    type Output = Object;

    fn index(&self, id: Id) -> &Object {
        &self.objects[id.0 as usize]
    }
}

impl std::ops::IndexMut<Id> for Heap {
    fn index_mut(&mut self, id: Id) -> &mut Object {
        &mut self.objects[id.0 as usize]
    }
}

impl Heap {
    pub fn size(&self) -> usize {
        self.changes.len()
    }

    pub fn next_id(&self) -> Id {
        Id(self.objects.len() as u32)
    }

    pub fn add(&mut self, class: &'static str, kind: Kind, is_eternal: bool) -> Id {
        let id = self.next_id();
        self.objects.push(Object {
            class,
            kind,
            cells: FxHashMap::default(),
            is_lazy: false,
            is_eternal,
            is_builtin: false,
        });
        if !is_eternal {
            self.write((id, Key::BORN), Cell::new(Value::TRUE, 0));
        }
        id
    }

    pub fn stamp(&mut self) -> u32 {
        self.stamps += 1;
        self.stamps
    }

    pub fn cell(&self, (id, key): Location) -> &Cell {
        self[id].cells.get(&key).unwrap_or(const { &Cell::ABSENT })
    }

    pub fn write(&mut self, location: Location, cell: Cell) {
        self.changes.push(Change { parent: self.version, location, cell });
        self.version = self.changes.len() as Version;
        self.swap(self.version);
    }

    fn swap(&mut self, version: Version) {
        let Change { location: (id, key), cell, .. } = &mut self.changes[version as usize - 1];
        std::mem::swap(self.objects[id.0 as usize].cells.entry(*key).or_insert(Cell::ABSENT), cell);
    }

    /// The changes from each of two versions up to their common ancestor.
    fn arms(&self, mut left: Version, mut right: Version) -> (Vec<Version>, Vec<Version>) {
        let mut arms = (Vec::new(), Vec::new());
        while left != right {
            let (later, arm) =
                if left > right { (&mut left, &mut arms.0) } else { (&mut right, &mut arms.1) };
            arm.push(*later);
            *later = self.changes[*later as usize - 1].parent;
        }
        arms
    }

    /// Gives the number of changes that it took.
    pub fn check_out(&mut self, version: Version) -> usize {
        let (undone, redone) = self.arms(self.version, version);
        undone.iter().chain(redone.iter().rev()).for_each(|&change| self.swap(change));
        self.version = version;
        undone.len() + redone.len()
    }

    /// The locations in which two versions may differ, sorted.
    pub fn differences(&self, left: Version, right: Version) -> Vec<Location> {
        let (one, other) = self.arms(left, right);
        let mut locations: Vec<Location> =
            one.iter().chain(&other).map(|&change| self.changes[change as usize - 1].location).collect();
        locations.sort_unstable();
        locations.dedup();
        locations
    }

    /// The locations of objects older than `first` that were written since `version`.
    pub fn written_since(&self, version: Version, first: Id) -> Vec<Location> {
        let mut locations = self.differences(version, self.version);
        locations.retain(|&(id, _)| self.is_old(id, first));
        locations
    }

    pub fn is_old(&self, id: Id, first: Id) -> bool {
        id < first || self[id].is_eternal
    }
}
