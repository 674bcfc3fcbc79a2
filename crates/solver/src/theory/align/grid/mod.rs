//! Solves facts at fixed lengths. Each letter of each variable is a cell; equations merge cells, and
//! memberships and disequalities narrow their sets of letters.

mod letters;
mod suspects;

use std::ops::Range;
use std::sync::Arc;

use automata::{Char, CharSet, Nfa, Numbering};
use budget::{Budget, Result, Stop};
use terms::{MAX_WORD, Term, TermMap};

use crate::fact::{Constraint, Fact, Side, Symbol};
use crate::minimize::minimal_conflict;
use crate::program::natural;
use crate::text::Texts;
use crate::theory::Theory;
use crate::tools::Tools;
use letters::{Cell, Rule, assign_letters};

enum Row {
    Member(Vec<Cell>, Arc<Nfa>),
    Equal(Vec<Cell>, Vec<Cell>),
    Differ(Vec<Cell>, Vec<Cell>),
    Avoid(Vec<Cell>, Vec<Cell>),
    Code(Vec<Cell>, CharSet),
}

#[derive(Default)]
pub struct Grid {
    /// One for each fact.
    rows: Vec<Row>,
    domains: Vec<CharSet>,
    variables: TermMap<Range<Cell>>,
    /// A letter has one cell for all its occurrences.
    letters: Numbering<Char>,
    letter_cells: Vec<Cell>,
}

impl Grid {
    /// The lengths and codes are those of the theory's arithmetic model. The facts apply no function.
    pub fn new(tools: &mut Tools, theory: &mut Theory, facts: &[&Fact]) -> Result<Self> {
        let mut grid = Self::default();
        for fact in facts {
            let mut cells = |side: &Side| grid.cells(tools, theory, side);
            let row = match &fact.constraint {
                Constraint::Equal(left, right) => Row::Equal(cells(left)?, cells(right)?),
                Constraint::Differ(left, right) => Row::Differ(cells(left)?, cells(right)?),
                Constraint::Avoid(whole, part) => Row::Avoid(cells(whole)?, cells(part)?),
                Constraint::Member(side, regex) => {
                    let (cells, lang) = (cells(side)?, tools.languages.regex(*regex, tools.budget)?);
                    Row::Member(cells, tools.languages.nfa(lang).clone())
                }
                Constraint::Code(side, code) => {
                    let cells = cells(side)?;
                    let code = Char::try_from(theory.search.value(tools.terms, *code));
                    Row::Code(cells, code.map_or(CharSet::EMPTY, CharSet::single))
                }
                Constraint::Apply { .. } => Row::Equal(Vec::new(), Vec::new()),
            };
            grid.rows.push(row);
        }
        Ok(grid)
    }

    fn cells(&mut self, tools: &mut Tools, theory: &mut Theory, side: &Side) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        for &symbol in side {
            match symbol {
                Symbol::Char(char) => {
                    let (number, new) = self.letters.insert(char);
                    if new {
                        self.letter_cells.push(self.domains.len() as Cell);
                        self.domains.push(CharSet::single(char));
                    }
                    cells.push(self.letter_cells[number as usize]);
                }
                Symbol::Var(variable) => {
                    let range = self.cells_of(tools, theory, variable)?;
                    tools.budget.spend(1 + range.len() / 8)?;
                    cells.extend(range);
                }
            }
        }
        Ok(cells)
    }

    fn cells_of(&mut self, tools: &mut Tools, theory: &mut Theory, variable: Term) -> Result<Range<Cell>> {
        if let Some(known) = self.variables.get(&variable) {
            return Ok(known.clone());
        }
        let length = theory.reduction.length(tools.terms, variable);
        let length = natural(tools.terms, &mut theory.search, length)?;
        if length + self.domains.len() as u128 > MAX_WORD as u128 {
            // No turn is long enough, so the symbolic procedure takes over.
            return Err(Stop::TurnOver);
        }
        tools.budget.spend(length as usize / 4)?;
        let start = self.domains.len();
        self.domains.resize(start + length as usize, CharSet::ALL);
        self.variables.insert(variable, start as Cell..self.domains.len() as Cell);
        Ok(start as Cell..self.domains.len() as Cell)
    }

    /// `None` if the facts have no solution at these lengths.
    pub fn values(&self, budget: &Budget) -> Result<Option<Texts>> {
        let all: Vec<usize> = (0..self.rows.len()).collect();
        if let Some((classes, domains)) = self.fill(&all, budget)? {
            let letters: Vec<Char> =
                classes.iter().filter_map(|&class| domains[class as usize].pick()).collect();
            let value =
                |cells: &Range<Cell>| letters[cells.start as usize..cells.end as usize].to_vec().into();
            return Ok(Some(
                self.variables.iter().map(|(&variable, cells)| (variable, value(cells))).collect(),
            ));
        }
        Ok(None)
    }

    /// The indices of a minimal set of facts that has no solution, as all of them have none.
    pub fn conflict(&self, budget: &Budget) -> Result<Vec<usize>> {
        let mut all: Vec<usize> = (0..self.rows.len()).collect();
        // The facts that generalise best are preferred.
        all.sort_by_key(|&row| match self.rows[row] {
            Row::Equal(..) => 0,
            Row::Member(..) => 1,
            Row::Differ(..) => 2,
            Row::Avoid(..) => 3,
            Row::Code(..) => 4,
        });
        let mut core = minimal_conflict(&all, |rows| Ok(self.fill(rows, budget)?.is_none()))?;
        core.sort_unstable();
        Ok(core)
    }

    /// The class of each cell and letters for each class, any choice of which satisfies the given rows.
    fn fill(&self, rows: &[usize], budget: &Budget) -> Result<Option<(Vec<Cell>, Vec<CharSet>)>> {
        budget.spend(rows.len() + self.domains.len() / 8)?;
        let (mut parents, mut domains) =
            ((0..self.domains.len() as Cell).collect::<Vec<_>>(), self.domains.clone());
        for &row in rows {
            let Row::Equal(left, right) = &self.rows[row] else { continue };
            budget.spend(left.len() / 4)?;
            for (&left, &right) in left.iter().zip(right) {
                let (left, right) = (find(&mut parents, left), find(&mut parents, right));
                let (kept, merged) = (left.min(right) as usize, left.max(right) as usize);
                parents[merged] = kept as Cell;
                domains[kept] = domains[kept] & domains[merged];
                if domains[kept].is_empty() {
                    return Ok(None);
                }
            }
            if left.len() != right.len() {
                return Ok(None);
            }
        }
        // A parent is never after its child, so one pass flattens the forest.
        for cell in 0..parents.len() {
            parents[cell] = parents[parents[cell] as usize];
        }
        let classes = |cells: &[Cell]| cells.iter().map(|&cell| parents[cell as usize]).collect::<Vec<_>>();
        let differ = |left: &[Cell], right: &[Cell]| {
            Rule::Differ(
                classes(left).into_iter().zip(classes(right)).filter(|(left, right)| left != right).collect(),
            )
        };
        let mut rules = Vec::new();
        for &row in rows {
            match &self.rows[row] {
                Row::Member(cells, nfa) => rules.push(Rule::Member(classes(cells), nfa)),
                Row::Differ(left, right) if left.len() == right.len() => rules.push(differ(left, right)),
                Row::Avoid(_, part) if part.is_empty() => return Ok(None),
                Row::Avoid(whole, part) => {
                    budget.spend(whole.len() * (1 + part.len() / 4))?;
                    rules.extend(whole.windows(part.len()).map(|window| differ(window, part)));
                }
                Row::Code(cells, letter) => {
                    let [class] = classes(cells)[..] else { return Ok(None) };
                    domains[class as usize] = domains[class as usize] & *letter;
                    if domains[class as usize].is_empty() {
                        return Ok(None);
                    }
                }
                Row::Equal(..) | Row::Differ(..) => {}
            }
        }
        Ok(assign_letters(domains, &rules, budget)?.map(|domains| (parents, domains)))
    }
}

fn find(parents: &mut [Cell], mut cell: Cell) -> Cell {
    while parents[cell as usize] != cell {
        parents[cell as usize] = parents[parents[cell as usize] as usize];
        cell = parents[cell as usize];
    }
    cell
}
