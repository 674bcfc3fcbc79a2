//! Names with values, as a stack: a name hides its earlier entries until it is taken off again.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

struct Entry<T> {
    /// The name is `Scope::text[start..end]`.
    start: usize,
    end: usize,
    hash: u64,
    hides: Option<usize>,
    value: T,
}

pub struct Scope<T> {
    text: Vec<u8>,
    entries: Vec<Entry<T>>,
    /// The last entry of each name.
    visible: HashTable<usize>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Self { text: Vec::new(), entries: Vec::new(), visible: HashTable::new() }
    }
}

impl<T> Scope<T> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn position(&self, name: &[u8]) -> Option<usize> {
        self.visible.find(FxBuildHasher.hash_one(name), |&index| self.name(index) == name).copied()
    }

    pub fn get(&self, name: &[u8]) -> Option<&T> {
        self.position(name).map(|index| &self.entries[index].value)
    }

    pub fn name(&self, index: usize) -> &[u8] {
        &self.text[self.entries[index].start..self.entries[index].end]
    }

    pub fn push(&mut self, name: &[u8], value: T) {
        let (index, hash, start) = (self.entries.len(), FxBuildHasher.hash_one(name), self.text.len());
        let same = |&other: &usize| self.text[self.entries[other].start..self.entries[other].end] == *name;
        let hides = self.visible.find_mut(hash, same).map(|last| std::mem::replace(last, index));
        if hides.is_none() {
            self.visible.insert_unique(hash, index, |&other| self.entries[other].hash);
        }
        self.text.extend_from_slice(name);
        self.entries.push(Entry { start, end: self.text.len(), hash, hides, value });
    }

    pub fn truncate(&mut self, length: usize) {
        while self.entries.len() > length
            && let Some(entry) = self.entries.pop()
        {
            self.text.truncate(entry.start);
            if let Ok(mut slot) = self.visible.find_entry(entry.hash, |&index| index == self.entries.len()) {
                match entry.hides {
                    Some(hidden) => *slot.get_mut() = hidden,
                    None => _ = slot.remove(),
                }
            }
        }
    }

    /// The entries that are not hidden, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &T)> {
        (0..self.len())
            .filter(|&index| self.position(self.name(index)) == Some(index))
            .map(|index| (self.name(index), &self.entries[index].value))
    }
}
