//! Equations and occurrences, letter by letter.
//!
//! At the lengths that the arithmetic has chosen, each letter of each string is a cell. Equations,
//! concatenations and substrings link cells. If linked cells hold different letters, or a pattern occurs
//! where `str.indexof` says that it does not, the axioms along the links refute that. Their positions are
//! terms and not numbers, so they refute all other lengths at which the same links meet.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use verifier::Result;
use verifier::term::{Int, Op, Sort, Term};

use crate::classes::sides;
use crate::relevance::Relevant;
use crate::state::Search;

const MOST_CELLS: Int = 400_000;
const MOST_LEMMAS_IN_A_ROUND: usize = 6;

/// A string and a position in it.
type Cell = (Term, Int);

/// An equation, or a function term, by which a cell of one string is a cell of another.
#[derive(Clone, Copy)]
struct Link {
    cause: Term,
    /// The first side of the equation, or the term.
    whole: Term,
    part: Term,
    /// Which argument the part is.
    index: usize,
    /// Where the part starts in the whole.
    offset: Int,
}

/// A link, and whether it is followed from the whole to the part.
type Hop = (Link, bool);

#[derive(Default)]
struct Grid {
    lengths: FxHashMap<Term, Int>,
    hops: FxHashMap<Term, Vec<Hop>>,
    /// The letters that terms `#code` or constants give a cell, each with the term of its position.
    letters: FxHashMap<Cell, Vec<(Int, Option<Term>)>>,
    /// The cells with letters, in a fixed order.
    lettered: Vec<Cell>,
}

/// The cells that are linked with a first one, nearest first, and the way from each back to it.
struct Component {
    cells: Vec<Cell>,
    parents: FxHashMap<Cell, (Cell, Hop)>,
}

impl Component {
    fn way_back(&self, mut cell: Cell) -> Vec<Hop> {
        let mut way = Vec::new();
        while let Some(&(parent, (link, is_down))) = self.parents.get(&cell) {
            way.push((link, !is_down));
            cell = parent;
        }
        way
    }
}

impl Search {
    pub fn check_positions(&mut self, relevant: &Relevant) -> Result<bool> {
        let Some(grid) = self.grid(relevant)? else { return Ok(false) };
        // A letter, or a number below -1 for each component without one.
        let mut contents: FxHashMap<Cell, Int> = FxHashMap::default();
        let mut lemmas = 0;
        for &cell in &grid.lettered {
            let (letter, position) = grid.letters[&cell][0];
            if contents.contains_key(&cell) && position.is_some() || lemmas >= MOST_LEMMAS_IN_A_ROUND {
                continue;
            }
            let component = self.component(&grid, cell)?;
            contents.extend(component.cells.iter().map(|&cell| (cell, letter)));
            let differs =
                |other: &Cell| Some((*other, grid.letters.get(other)?.iter().find(|own| own.0 != letter)?.1));
            if let Some((other, start)) = component.cells.iter().find_map(differs) {
                let start = start.map_or_else(|| self.terms.number(other.1), Ok)?;
                let (reached, mut is_new) = self.follow(start, &component.way_back(other), true)?;
                let position = position.map_or_else(|| self.terms.number(cell.1), Ok)?;
                is_new |= self.add_consequence("equal-code", &[cell.0, cell.0, reached, position])?;
                lemmas += usize::from(is_new);
            }
        }
        if lemmas > 0 {
            return Ok(true);
        }
        for &term in &relevant.terms {
            if *self.terms.op(term) == Op::IndexOf && lemmas < MOST_LEMMAS_IN_A_ROUND {
                lemmas += usize::from(self.check_first(&grid, &mut contents, term)?);
            }
        }
        Ok(lemmas > 0)
    }

    fn grid(&mut self, relevant: &Relevant) -> Result<Option<Grid>> {
        let mut grid = Grid::default();
        for &string in &relevant.terms {
            if self.terms.sort(string) == Sort::String {
                let length = self.terms.apply(Op::Length, &[string])?;
                grid.lengths.insert(string, self.sat.simplex.value(&self.terms, length).min(MOST_CELLS));
            }
        }
        if grid.lengths.values().sum::<Int>() >= MOST_CELLS {
            return Ok(None);
        }
        let value = |term| self.sat.simplex.value(&self.terms, term);
        let mut letters = Vec::new();
        for &cause in relevant.terms.iter().chain(&relevant.literals) {
            let args = self.terms.args(cause);
            let mut link = |whole, index: usize, offset| {
                let link = Link { cause, whole, part: args[index], index, offset };
                grid.hops.entry(whole).or_default().push((link, true));
                grid.hops.entry(link.part).or_default().push((link, false));
            };
            match self.terms.op(cause) {
                Op::Equal if !cause.is_negated() && sides(&self.terms, cause).is_some() => {
                    link(args[0], 1, 0)
                }
                Op::Concat => {
                    link(cause, 0, 0);
                    link(cause, 1, grid.lengths[&args[0]]);
                }
                Op::Substring => link(cause, 0, -value(args[1])),
                Op::Reverse => link(cause, 0, 0),
                Op::CodeAt if (0..grid.lengths[&args[0]]).contains(&value(args[1])) => {
                    letters.push(((args[0], value(args[1])), value(cause), Some(args[1])));
                }
                Op::Word(word) => letters
                    .extend((0..).zip(word.iter()).map(|(at, &letter)| ((cause, at), letter.into(), None))),
                _ => {}
            }
        }
        // A constant comes first in its cell, and its cells come first.
        letters.sort_by_key(|letter| letter.2.is_some());
        for (cell, letter, position) in letters {
            let known = grid.letters.entry(cell).or_default();
            if known.is_empty() {
                grid.lettered.push(cell);
            }
            known.push((letter, position));
        }
        Ok(Some(grid))
    }

    /// It does not go on through other constants: that two cells hold one of their letters is an accident.
    fn component(&self, grid: &Grid, first: Cell) -> Result<Component> {
        let mut component = Component { cells: Vec::new(), parents: FxHashMap::default() };
        let mut pending = VecDeque::from([first]);
        while let Some(cell) = pending.pop_front() {
            component.cells.push(cell);
            if cell != first && matches!(self.terms.op(cell.0), Op::Word(_)) {
                continue;
            }
            let hops = grid.hops.get(&cell.0).map_or(&[][..], Vec::as_slice);
            self.terms.meter.spend(4 + hops.len())?;
            for &(link, is_down) in hops {
                let string = if is_down { link.part } else { link.whole };
                let position = match self.terms.op(link.cause) {
                    Op::Reverse => grid.lengths[&string] - 1 - cell.1,
                    _ if is_down => cell.1 - link.offset,
                    _ => cell.1 + link.offset,
                };
                let next = (string, position);
                if (0..grid.lengths[&string]).contains(&position)
                    && next != first
                    && !component.parents.contains_key(&next)
                {
                    component.parents.insert(next, (cell, (link, is_down)));
                    pending.push_back(next);
                }
            }
        }
        Ok(component)
    }

    /// The term of the position at the end of a way, and whether one of its axioms, if added, was new.
    fn follow(&mut self, mut position: Term, way: &[Hop], adds_axioms: bool) -> Result<(Term, bool)> {
        let mut is_new = false;
        for &(link, is_down) in way {
            let node = self.terms.node(link.cause);
            let sign = if is_down { 1 } else { -1 };
            let length = self.terms.apply(Op::Length, &node.args[..1])?;
            let next = match node.op {
                Op::Concat if link.index == 1 => {
                    self.terms.weighted_sum(0, &[1, -sign], &[position, length])?
                }
                Op::Substring => self.terms.weighted_sum(0, &[1, sign], &[position, node.args[1]])?,
                Op::Reverse => self.terms.weighted_sum(-1, &[-1, 1], &[position, length])?,
                _ => position,
            };
            let in_whole = if is_down { position } else { next };
            let (name, positions) = match node.op {
                Op::Concat => ("concat-code", vec![in_whole]),
                Op::Substring => ("substr-code", vec![in_whole]),
                Op::Reverse => ("reverse-code", vec![in_whole]),
                _ => ("equal-code", vec![in_whole, in_whole]),
            };
            is_new |= adds_axioms && self.add_consequence(name, &[&node.args[..], &positions].concat())?;
            position = next;
        }
        Ok((position, is_new))
    }

    fn content(&self, grid: &Grid, contents: &mut FxHashMap<Cell, Int>, cell: Cell) -> Result<Int> {
        self.terms.meter.spend(1)?;
        if !contents.contains_key(&cell) {
            let fresh = -2 - contents.len() as Int;
            contents.extend(self.component(grid, cell)?.cells.into_iter().map(|cell| (cell, fresh)));
        }
        Ok(contents[&cell])
    }

    /// Refutes an occurrence before the one that a term `str.indexof` names.
    fn check_first(&mut self, grid: &Grid, contents: &mut FxHashMap<Cell, Int>, term: Term) -> Result<bool> {
        let &[subject, pattern, from] = self.terms.args(term) else { unreachable!("it has three arguments") };
        let [found, start] = [term, from].map(|term| self.sat.simplex.value(&self.terms, term));
        let size = grid.lengths[&pattern];
        let end = if found < 0 { grid.lengths[&subject] - size + 1 } else { found };
        'starts: for at in (start..end).take_while(|_| start >= 0) {
            for offset in 0..size {
                if self.content(grid, contents, (subject, at + offset))?
                    != self.content(grid, contents, (pattern, offset))?
                {
                    continue 'starts;
                }
            }
            let position = if size == 0 { from } else { self.name_occurrence(grid, (subject, at), pattern)? };
            return self.add_definition("index-first", &[subject, pattern, from, position]);
        }
        Ok(false)
    }

    /// A term for the position of a cell at which `pattern` starts, from the reason why it does.
    fn name_occurrence(&mut self, grid: &Grid, cell: Cell, pattern: Term) -> Result<Term> {
        let component = self.component(grid, cell)?;
        let is_variable = self.terms.as_word(pattern).is_none();
        let origin = component
            .cells
            .iter()
            .find(|&&other| is_variable && other == (pattern, 0))
            .map(|&other| (other, None));
        let lettered =
            || component.cells.iter().find_map(|other| Some((*other, grid.letters.get(other)?[0].1)));
        let (other, position) = origin.or_else(lettered).unwrap_or((cell, None));
        let position = position.map_or_else(|| self.terms.number(other.1), Ok)?;
        Ok(self.follow(position, &component.way_back(other), false)?.0)
    }
}
