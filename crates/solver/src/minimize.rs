//! Shrinks a conflict to one from which nothing can be dropped.

use budget::Result;

/// A minimal subset of `items` that is still `conflicting`, as all of them together are. Early items
/// are preferred. Each one kept costs a logarithmic number of tests.
pub fn minimal_conflict<T: Copy>(
    items: &[T],
    mut conflicting: impl FnMut(&[T]) -> Result<bool>,
) -> Result<Vec<T>> {
    let (mut kept, mut candidates) = (Vec::new(), items);
    while !candidates.is_empty() && (kept.is_empty() || !conflicting(&kept)?) {
        // The shortest prefix that completes the conflict ends with an item that it needs.
        let (mut too_short, mut enough) = (0, candidates.len());
        while enough - too_short > 1 {
            let middle = (too_short + enough) / 2;
            if conflicting(&[&kept, &candidates[..middle]].concat())? {
                enough = middle;
            } else {
                too_short = middle;
            }
        }
        kept.push(candidates[enough - 1]);
        candidates = &candidates[..enough - 1];
    }
    Ok(kept)
}
