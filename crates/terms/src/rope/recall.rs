//! A recursive function with a memory, run without recursion.

use std::hash::Hash;

use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use crate::word::WORD_TOO_LONG;

const MAX_RESULTS: usize = 1 << 19;

pub(super) enum Step<K, V> {
    Done(V),
    /// The function is to be called again when these have their results.
    Needs(Vec<K>),
}

impl<K: Hash + Eq, V> Step<K, V> {
    /// Combines the results for two keys.
    pub fn after(keys: [K; 2], known: &FxHashMap<K, V>, combine: impl FnOnce([&V; 2]) -> V) -> Self {
        match (known.get(&keys[0]), known.get(&keys[1])) {
            (Some(first), Some(second)) => Self::Done(combine([first, second])),
            _ => Self::Needs(keys.into()),
        }
    }
}

/// The result for `root`. No key may need itself.
pub(super) fn recall<K: Hash + Eq, V>(
    root: K,
    budget: &Budget,
    mut function: impl FnMut(&K, &FxHashMap<K, V>) -> Result<Step<K, V>>,
) -> Result<V> {
    let (mut known, mut pending) = (FxHashMap::default(), vec![root]);
    loop {
        budget.spend(4)?;
        let key = pending.pop().expect("the root stays until it is done");
        if known.len() + pending.len() > MAX_RESULTS {
            return Err(WORD_TOO_LONG);
        }
        if known.contains_key(&key) {
            continue;
        }
        match function(&key, &known)? {
            Step::Done(result) if pending.is_empty() => return Ok(result),
            Step::Done(result) => _ = known.insert(key, result),
            Step::Needs(keys) => {
                pending.push(key);
                pending.extend(keys);
            }
        }
    }
}
