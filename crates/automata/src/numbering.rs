//! Dense numbers for keys, in the order of their first appearance.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An index that was cut short would name another state or edge, so a table that large must fail.
pub(crate) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("a table has fewer than 2^32 entries")
}

/// Serves as an interner, and as the queue of a breadth-first construction.
#[derive(Clone, Debug)]
pub struct Numbering<K> {
    keys: Vec<K>,
    table: HashTable<u32>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), table: HashTable::new() }
    }
}

impl<K: Hash + Eq> Numbering<K> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { keys: Vec::with_capacity(capacity), table: HashTable::with_capacity(capacity) }
    }

    /// The key's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(&key);
        match self.table.find(hash, |&number| self.keys[number as usize] == key) {
            Some(&number) => (number, false),
            None => (self.push(hash, key), true),
        }
    }

    fn push(&mut self, hash: u64, key: K) -> u32 {
        let number = narrow(self.keys.len());
        self.table.insert_unique(hash, number, |&other| FxBuildHasher.hash_one(&self.keys[other as usize]));
        self.keys.push(key);
        number
    }

    #[inline]
    pub fn number(&mut self, key: K) -> u32 {
        self.insert(key).0
    }

    pub fn find(&self, key: &K) -> Option<u32> {
        self.table.find(FxBuildHasher.hash_one(key), |&number| self.keys[number as usize] == *key).copied()
    }

    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.table.clear();
    }
}

impl<K> Index<u32> for Numbering<K> {
    type Output = K;

    fn index(&self, number: u32) -> &K {
        &self.keys[number as usize]
    }
}
