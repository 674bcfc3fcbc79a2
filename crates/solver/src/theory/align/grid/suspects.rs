//! Finds many conflicts of a grid in one pass, so that one assignment gives a lemma for each.
//!
//! The facts are added one by one. One that fails is left out, and is suspected together with the
//! facts that narrowed the cells at which it failed. That is only a guess: the caller tests each set.

use std::collections::VecDeque;

use automata::{CharSet, Nfa, State};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;

use super::{Cell, Grid, Row, find};

/// Of the cells that stopped a run, only the last few are traced.
const MAX_TRACED_CELLS: usize = 6;
/// A trace ends with this many causes, or with this many cells seen.
const MAX_CAUSES: usize = 3;
const MAX_SEEN: usize = 2048;

/// An equation's tie of one cell to another, in a list for each cell.
struct Link {
    to: Cell,
    row: usize,
    next: Option<usize>,
}

struct Pass<'a> {
    grid: &'a Grid,
    parents: Vec<Cell>,
    /// By the root of a class.
    domains: Vec<CharSet>,
    first_links: Vec<Option<usize>>,
    links: Vec<Link>,
    /// The rows that have narrowed a class through this very cell.
    narrowed_by: FxHashMap<Cell, Vec<usize>>,
    budget: &'a Budget,
}

impl Grid {
    /// Small sets of indices of facts that probably have no solution.
    pub fn suspects(&self, budget: &Budget) -> Result<Vec<Vec<usize>>> {
        let count = self.domains.len();
        let (parents, domains) = ((0..count as Cell).collect(), self.domains.clone());
        let (links, narrowed_by) = Default::default();
        let mut pass =
            Pass { grid: self, parents, domains, first_links: vec![None; count], links, narrowed_by, budget };
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_by_key(|&row| !matches!(self.rows[row], Row::Equal(..)));
        let mut suspects = Vec::new();
        for row in order {
            let failed_at = match &self.rows[row] {
                Row::Equal(left, right) => pass.equate(row, left, right)?,
                Row::Member(cells, nfa) => pass.run(row, cells, nfa)?,
                Row::Code(cells, letter) => {
                    cells.first().filter(|&&cell| !pass.narrow(row, cell, *letter)).map(|&cell| vec![cell])
                }
                Row::Differ(..) | Row::Avoid(..) => None,
            };
            let Some(cells) = failed_at else { continue };
            let mut rows = vec![row];
            for &cell in cells.iter().rev().take(MAX_TRACED_CELLS) {
                pass.trace(cell, &mut rows)?;
            }
            rows.sort_unstable();
            rows.dedup();
            suspects.push(rows);
        }
        Ok(suspects)
    }
}

impl Pass<'_> {
    fn domain(&mut self, cell: Cell) -> CharSet {
        self.domains[find(&mut self.parents, cell) as usize]
    }

    /// `false`, with nothing changed, if no letter would be left.
    fn narrow(&mut self, row: usize, cell: Cell, allowed: CharSet) -> bool {
        let domain = &mut self.domains[find(&mut self.parents, cell) as usize];
        if !domain.meets(allowed) {
            return false;
        }
        if !domain.is_subset(allowed) {
            *domain = *domain & allowed;
            self.narrowed_by.entry(cell).or_default().push(row);
        }
        true
    }

    /// The two cells that clash, if any do.
    fn equate(&mut self, row: usize, left: &[Cell], right: &[Cell]) -> Result<Option<Vec<Cell>>> {
        self.budget.spend(left.len() / 2)?;
        for (&left, &right) in left.iter().zip(right) {
            let common = self.domain(left) & self.domain(right);
            if common.is_empty() {
                return Ok(Some(vec![left, right]));
            }
            let (kept, merged) = (find(&mut self.parents, left), find(&mut self.parents, right));
            (self.parents[merged as usize], self.domains[kept as usize]) = (kept, common);
            for (from, to) in [(left, right), (right, left)] {
                let next = self.first_links[from as usize].replace(self.links.len());
                self.links.push(Link { to, row, next });
            }
        }
        Ok(None)
    }

    /// If the automaton has no accepting run, the cells that barred some edge.
    fn run(&mut self, row: usize, cells: &[Cell], nfa: &Nfa) -> Result<Option<Vec<Cell>>> {
        let (mut states, mut next): (Vec<State>, _) = (vec![0], Vec::new());
        let (mut barring, mut usable) = (Vec::new(), Vec::new());
        for &cell in cells {
            let is_universal = |&state: &State| {
                nfa.accepts(state)
                    && nfa.edges(state).iter().any(|edge| (edge.to, edge.set) == (state, CharSet::ALL))
            };
            if states.is_empty() || states.iter().any(is_universal) {
                break;
            }
            self.budget.spend(states.len())?;
            let (domain, edges) = (self.domain(cell), states.iter().flat_map(|&state| nfa.edges(state)));
            if edges.clone().any(|edge| !edge.set.meets(domain)) {
                barring.push(cell);
            }
            usable.push(CharSet::union(edges.clone().map(|edge| edge.set)));
            next.clear();
            next.extend(edges.filter(|edge| edge.set.meets(domain)).map(|edge| edge.to));
            next.sort_unstable();
            next.dedup();
            std::mem::swap(&mut states, &mut next);
        }
        if !states.iter().any(|&state| nfa.accepts(state)) {
            return Ok(Some(barring));
        }
        for (&cell, letters) in cells.iter().zip(usable) {
            self.narrow(row, cell, letters);
        }
        Ok(None)
    }

    /// Adds the nearest rows that narrowed the class of `start`, and the equations on the way to them.
    fn trace(&self, start: Cell, rows: &mut Vec<usize>) -> Result<()> {
        let mut reached_by = FxHashMap::from_iter([(start, None)]);
        let (mut pending, mut causes) = (VecDeque::from([start]), 0);
        while causes < MAX_CAUSES
            && reached_by.len() < MAX_SEEN
            && let Some(cell) = pending.pop_front()
        {
            let is_letter = self.grid.domains[cell as usize] != CharSet::ALL;
            if is_letter || self.narrowed_by.contains_key(&cell) {
                rows.extend(self.narrowed_by.get(&cell).into_iter().flatten());
                let way_back = std::iter::successors(reached_by[&cell], |(earlier, _)| reached_by[earlier]);
                rows.extend(way_back.map(|(_, row)| row));
                causes += 1;
            }
            if is_letter {
                break;
            }
            let mut index = self.first_links[cell as usize];
            while let Some(Link { to, row, next }) = index.map(|index| &self.links[index]) {
                reached_by.entry(*to).or_insert_with(|| {
                    pending.push_back(*to);
                    Some((cell, *row))
                });
                index = *next;
            }
        }
        self.budget.spend(reached_by.len())
    }
}
