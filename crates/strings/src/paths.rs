//! Path conditions: interned lists of what has been decided, and what follows from them.

use automata::Numbering;
use budget::Result;
use rustc_hash::FxHashMap;
use terms::{Op, Term};

use crate::{Builder, Domain, Lang};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Path(u32);

impl Path {
    pub const START: Self = Self(0);
}

#[derive(Default)]
pub struct Paths {
    /// Each path but the first, as a shorter one and a condition.
    steps: Numbering<(Path, Term)>,
    languages: FxHashMap<(Path, Term), Lang>,
    implied: FxHashMap<(Path, Term), Option<bool>>,
}

impl Builder {
    pub fn extended(&mut self, path: Path, condition: Term) -> Path {
        if condition == Term::TRUE { path } else { Path(self.paths.steps.number((path, condition)) + 1) }
    }

    pub fn assume(&mut self, condition: Term) {
        self.path = self.extended(self.path, condition);
    }

    fn last_step(&self, path: Path) -> Option<(Path, Term)> {
        path.0.checked_sub(1).map(|index| self.paths.steps[index])
    }

    /// The longest path that both extend.
    pub fn common_path(&self, mut left: Path, mut right: Path) -> Path {
        while left != right {
            let later = if left > right { &mut left } else { &mut right };
            *later = self.last_step(*later).map_or(Path::START, |step| step.0);
        }
        left
    }

    /// What `path` adds to `base`, in order.
    pub fn conditions(&self, mut path: Path, base: Path) -> Vec<Term> {
        let mut conditions = Vec::new();
        while let Some((shorter, condition)) = self.last_step(path).filter(|_| path != base) {
            conditions.push(condition);
            path = shorter;
        }
        conditions.reverse();
        conditions
    }

    pub fn condition(&mut self, path: Path, base: Path) -> Term {
        let conditions = self.conditions(path, base);
        self.and(&conditions)
    }

    /// The value that `test` has wherever the path holds, if that is easy to see.
    pub fn implied(&mut self, test: Term) -> Result<Option<bool>> {
        if let Op::Bool(value) = self.terms.op(test) {
            return Ok(Some(value));
        }
        if let Some(value) = self.stated(test, 2)? {
            return Ok(Some(value));
        }
        let &[root] = &*self.variables_in(test) else { return Ok(None) };
        if !matches!(self.domain(root), Some(Domain::String(_)))
            || (self.is_input(root) && !self.prunes_inputs)
        {
            return Ok(None);
        }
        if let Some(&known) = self.paths.implied.get(&(self.path, test)) {
            return Ok(known);
        }
        let found = self.attempt(self.aid() / 4, |this| {
            let (possible, split) = (this.path_language(this.path, root)?, this.split(root, test)?);
            let budget = &this.budget;
            Ok(if this.langs.is_subset(possible, split.yes, budget)? {
                Some(true)
            } else {
                this.langs.is_subset(possible, split.no, budget)?.then_some(false)
            })
        })?;
        self.paths.implied.insert((self.path, test), found.flatten());
        Ok(found.flatten())
    }

    /// `test`, or its value if that is the same for all inputs on this path.
    pub fn settled(&mut self, test: Term) -> Result<Term> {
        let outer = std::mem::replace(&mut self.prunes_inputs, true);
        let value = self.implied(test);
        self.prunes_inputs = outer;
        Ok(value?.map_or(test, |value| self.terms.bool(value)))
    }

    /// The value of `test` by the letter of the path, looking `depth` levels into it.
    fn stated(&mut self, test: Term, depth: u32) -> Result<Option<bool>> {
        let mut path = self.path;
        while let Some((shorter, condition)) = self.last_step(path) {
            self.budget.spend(1)?;
            if let Some(value) = self.says(condition, true, test, 3) {
                return Ok(Some(value));
            }
            path = shorter;
        }
        let op = self.terms.op(test);
        if depth == 0 || !matches!(op, Op::Not | Op::And | Op::Or) {
            return Ok(None);
        }
        let mut values = Vec::new();
        for part in self.terms.args(test).to_vec() {
            values.push(self.stated(part, if op == Op::Not { depth } else { depth - 1 })?);
        }
        let decisive = op == Op::Or;
        Ok(match op {
            Op::Not => values[0].map(|value| !value),
            _ if values.contains(&Some(decisive)) => Some(decisive),
            _ => (!values.contains(&None)).then_some(!decisive),
        })
    }

    /// What follows for `test` if `condition` has the value `holds`.
    fn says(&self, condition: Term, holds: bool, test: Term, depth: u32) -> Option<bool> {
        let mut parts = self.terms.args(condition).iter();
        match (self.terms.op(condition), holds) {
            _ if condition == test => Some(holds),
            (Op::Not, _) => parts.find_map(|&part| self.says(part, !holds, test, depth)),
            (Op::And, true) | (Op::Or, false) if depth > 0 => {
                parts.find_map(|&part| self.says(part, holds, test, depth - 1))
            }
            _ => None,
        }
    }

    /// Holds each value that the string variable `root` can have on `path`.
    pub fn path_language(&mut self, path: Path, root: Term) -> Result<Lang> {
        if let Some(&known) = self.paths.languages.get(&(path, root)) {
            return Ok(known);
        }
        let lang = match (self.last_step(path), self.domain(root)) {
            (None, Some(Domain::String(lang))) => lang,
            (None, _) => Lang::ALL,
            (Some((shorter, condition)), _) => {
                let before = self.path_language(shorter, root)?;
                if self.variables_in(condition).contains(&root) {
                    let split = self.split(root, condition)?;
                    self.langs.minus(before, split.no, &self.budget)?
                } else {
                    before
                }
            }
        };
        self.paths.languages.insert((path, root), lang);
        Ok(lang)
    }
}
