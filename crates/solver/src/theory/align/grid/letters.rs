//! Finds letters for cells under memberships and disequalities, by propagation and backtracking.

use automata::{CharSet, Nfa, State};
use budget::{Budget, Result};

pub type Cell = u32;

pub enum Rule<'a> {
    Member(Vec<Cell>, &'a Nfa),
    /// The cells of some pair hold different letters.
    Differ(Vec<(Cell, Cell)>),
}

struct Assignment<'a> {
    rules: &'a [Rule<'a>],
    domains: Vec<CharSet>,
    trail: Vec<(Cell, CharSet)>,
    budget: &'a Budget,
    /// The states reached before each cell of a membership, layer after layer, with whether they lead to an exit.
    reached: Vec<(State, bool)>,
    layer_starts: Vec<usize>,
    /// For each state, the last layer that it was entered in, and its place there.
    marks: Vec<(usize, usize)>,
    clock: usize,
}

/// Narrows `domains` until any choice from them satisfies the rules; `None` if no choice does.
pub fn assign_letters(
    domains: Vec<CharSet>,
    rules: &[Rule],
    budget: &Budget,
) -> Result<Option<Vec<CharSet>>> {
    let (trail, reached, layer_starts, marks) = Default::default();
    let mut state = Assignment { rules, domains, trail, budget, reached, layer_starts, marks, clock: 0 };
    if !state.propagate()? {
        return Ok(None);
    }
    let propagated = state.trail.len();
    if state.settle_greedily()? {
        return Ok(Some(state.domains));
    }
    state.undo(propagated);
    Ok(state.backtrack()?.then_some(state.domains))
}

impl Assignment<'_> {
    fn domain(&self, cell: Cell) -> CharSet {
        self.domains[cell as usize]
    }

    fn narrow(&mut self, cell: Cell, allowed: CharSet) -> bool {
        let (old, new) = (self.domain(cell), self.domain(cell) & allowed);
        if old != new {
            self.trail.push((cell, old));
            self.domains[cell as usize] = new;
        }
        !new.is_empty()
    }

    fn undo(&mut self, length: usize) {
        for (cell, domain) in self.trail.drain(length..).rev() {
            self.domains[cell as usize] = domain;
        }
    }

    fn propagate(&mut self) -> Result<bool> {
        // Goes round the rules until a whole round changes nothing.
        let (mut quiet, mut index) = (0, 0);
        while quiet < self.rules.len() {
            let before = self.trail.len();
            let consistent = match &self.rules[index] {
                Rule::Member(cells, nfa) => self.filter(cells, nfa)?,
                Rule::Differ(pairs) => self.separate(pairs)?,
            };
            if !consistent {
                return Ok(false);
            }
            quiet = if self.trail.len() == before { quiet + 1 } else { 0 };
            index = (index + 1) % self.rules.len();
        }
        Ok(true)
    }

    fn layer(&self, position: usize) -> std::ops::Range<usize> {
        self.layer_starts[position]..self.layer_starts[position + 1]
    }

    /// Makes `marks` point into this layer.
    fn mark_layer(&mut self, position: usize) {
        self.clock += 1;
        for index in self.layer(position) {
            self.marks[self.reached[index].0 as usize] = (self.clock, index);
        }
    }

    fn is_live(&self, state: State) -> bool {
        let (clock, index) = self.marks[state as usize];
        clock == self.clock && self.reached[index].1
    }

    /// Keeps only the letters that some accepting run uses.
    fn filter(&mut self, cells: &[Cell], nfa: &Nfa) -> Result<bool> {
        if nfa.state_count() == 1 {
            self.budget.spend(1 + cells.len() / 8)?;
            let letters = nfa.edges(0).first().map_or(CharSet::EMPTY, |edge| edge.set);
            return Ok(nfa.accepts(0) && cells.iter().all(|&cell| self.narrow(cell, letters)));
        }
        self.marks.resize(self.marks.len().max(nfa.state_count()), (0, 0));
        self.reached.clear();
        self.reached.push((0, false));
        self.layer_starts.clear();
        self.layer_starts.extend([0, 1]);
        for (position, &cell) in cells.iter().enumerate() {
            self.clock += 1;
            self.budget.spend(self.layer(position).len())?;
            for index in self.layer(position) {
                for edge in nfa.edges(self.reached[index].0) {
                    if self.marks[edge.to as usize].0 != self.clock && edge.set.meets(self.domain(cell)) {
                        self.marks[edge.to as usize].0 = self.clock;
                        self.reached.push((edge.to, false));
                    }
                }
            }
            self.layer_starts.push(self.reached.len());
        }
        for index in self.layer(cells.len()) {
            self.reached[index].1 = nfa.accepts(self.reached[index].0);
        }
        for (position, &cell) in cells.iter().enumerate().rev() {
            self.mark_layer(position + 1);
            let mut used = CharSet::EMPTY;
            for index in self.layer(position) {
                for edge in nfa.edges(self.reached[index].0) {
                    if self.is_live(edge.to) && edge.set.meets(self.domain(cell)) {
                        self.reached[index].1 = true;
                        used |= edge.set;
                    }
                }
            }
            if !self.narrow(cell, used) {
                return Ok(false);
            }
        }
        Ok(self.reached[0].1)
    }

    /// The pairs that may still differ; `None` if one surely does.
    fn open_pairs(&self, pairs: &[(Cell, Cell)]) -> Option<Vec<(Cell, Cell)>> {
        let mut open = Vec::new();
        for &(left, right) in pairs {
            let (first, second) = (self.domain(left), self.domain(right));
            if !first.meets(second) {
                return None;
            }
            if open.len() < 2 && (first != second || first.as_single().is_none()) {
                open.push((left, right));
            }
        }
        Some(open)
    }

    fn separate(&mut self, pairs: &[(Cell, Cell)]) -> Result<bool> {
        self.budget.spend(1 + pairs.len() / 2)?;
        Ok(match self.open_pairs(pairs).as_deref() {
            Some([]) => false,
            Some(&[(left, right)]) => [(left, right), (right, left)].into_iter().all(|(fixed, other)| {
                self.domain(fixed).as_single().is_none() || self.narrow(other, !self.domain(fixed))
            }),
            _ => true,
        })
    }

    /// Commits each rule in turn to one way of holding, and never looks back.
    fn settle_greedily(&mut self) -> Result<bool> {
        for rule in self.rules {
            let Rule::Member(cells, nfa) = rule else { continue };
            if !self.filter(cells, nfa)? {
                return Ok(false);
            }
            let mut state = 0;
            for (position, &cell) in cells.iter().enumerate().filter(|_| nfa.state_count() > 1) {
                self.mark_layer(position + 1);
                let usable = nfa
                    .edges(state)
                    .iter()
                    .filter(|edge| self.is_live(edge.to) && edge.set.meets(self.domain(cell)));
                // A loose edge leaves the other rules more room.
                let Some(edge) = usable.min_by_key(|edge| {
                    let letters = edge.set & self.domain(cell);
                    (!letters.has_printable(), letters.as_single().is_some())
                }) else {
                    return Ok(false);
                };
                self.narrow(cell, edge.set);
                state = edge.to;
            }
        }
        for rule in self.rules {
            let Rule::Differ(pairs) = rule else { continue };
            let Some(open) = self.open_pairs(pairs) else { continue };
            let Some(&(left, right)) = open.first() else { return Ok(false) };
            let (fixed, other) =
                if self.domain(right).as_single().is_some() { (right, left) } else { (left, right) };
            let letter = self.domain(fixed).pick().map_or(CharSet::EMPTY, CharSet::single);
            if !self.narrow(fixed, letter) || !self.narrow(other, !letter) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A cell, and a proper part of its letters on which some rule may turn.
    fn open_choice(&mut self) -> Result<Option<(Cell, CharSet)>> {
        for rule in self.rules {
            let Rule::Member(cells, nfa) = rule else { continue };
            self.filter(cells, nfa)?;
            for (position, &cell) in cells.iter().enumerate().filter(|_| nfa.state_count() > 1) {
                let live = self.reached[self.layer(position)].iter().filter(|state| state.1);
                let mut sets =
                    live.flat_map(|state| nfa.edges(state.0)).map(|edge| edge.set & self.domain(cell));
                if let Some(part) = sets.find(|&part| !part.is_empty() && part != self.domain(cell)) {
                    return Ok(Some((cell, part)));
                }
            }
        }
        // Now only disequalities tell letters apart, and a letter that no cell has yet suits them best.
        let differs = self
            .rules
            .iter()
            .filter_map(|rule| if let Rule::Differ(pairs) = rule { Some(pairs) } else { None });
        let Some(&(left, right)) =
            differs.clone().find_map(|pairs| self.open_pairs(pairs)).as_ref().and_then(|open| open.first())
        else {
            return Ok(None);
        };
        let cell = if self.domain(left).as_single().is_some() { right } else { left };
        let held = differs.flatten().flat_map(|&(left, right)| [left, right]).map(|cell| self.domain(cell));
        let taken = held
            .filter(|domain| domain.as_single().is_some())
            .fold(CharSet::EMPTY, |all, domain| all | domain);
        Ok((self.domain(cell) - taken)
            .pick()
            .or(self.domain(cell).pick())
            .map(|letter| (cell, CharSet::single(letter))))
    }

    fn backtrack(&mut self) -> Result<bool> {
        let mut untried: Vec<(usize, Cell, CharSet)> = Vec::new();
        while let Some((cell, part)) = self.open_choice()? {
            untried.push((self.trail.len(), cell, !part));
            self.narrow(cell, part);
            while !self.propagate()? {
                let Some((length, cell, rest)) = untried.pop() else { return Ok(false) };
                self.undo(length);
                self.narrow(cell, rest);
            }
        }
        Ok(true)
    }
}
