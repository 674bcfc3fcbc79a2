//! Keeps a set of definitions free of cycles.

use std::collections::hash_map::Entry;

use budget::{Budget, Result};
use terms::{Term, TermMap, Terms};

/// Drops one definition of each cycle that a depth-first walk meets.
pub fn break_cycles(
    terms: &Terms,
    chosen: &mut TermMap<Term>,
    variables: impl Iterator<Item = Term>,
    budget: &Budget,
) -> Result<()> {
    let mut finished: TermMap<bool> = TermMap::default();
    let mut path: Vec<(Term, usize)> = Vec::new();
    for variable in variables {
        if let Entry::Vacant(entry) = finished.entry(variable) {
            entry.insert(false);
            path.push((variable, 0));
        }
        while let Some((term, next)) = path.pop() {
            budget.spend(1)?;
            let below = chosen.get(&term).map_or(terms.args(term), std::slice::from_ref);
            let Some(&child) = below.get(next) else {
                finished.insert(term, true);
                continue;
            };
            path.push((term, next + 1));
            match finished.get(&child) {
                None if !terms.is_ground(child) => {
                    finished.insert(child, false);
                    path.push((child, 0));
                }
                Some(false) => {
                    while let Some((open, _)) = path.pop() {
                        if chosen.remove(&open).is_some() {
                            finished.insert(open, true);
                            break;
                        }
                        finished.remove(&open);
                    }
                }
                _ => {}
            }
        }
    }
    Ok(())
}
