//! The SAT solver with arithmetic as its theory. No other module knows which solver it is.
//!
//! It is `batsat`. Making a solver, adding 19 clauses and solving takes it 4 µs, against 140 µs for
//! `cadical-sys` (release builds, mean of 200). A query may make many solvers, its Boolean part is
//! rarely hard, and `batsat` needs no C++ compiler.
//!
//! A literal's bound reaches the simplex only once [`Sat::enforce`] has said that some clause relies
//! on it. So an atom that is false, and that no clause needs to be false, constrains no value.

use arith::{Arith, Bound, Integers, Reason};
use batsat::callbacks::{AsyncInterrupt, AsyncInterruptHandle};
use batsat::intmap::AsIndex;
use batsat::{SolverInterface, SolverOpts, TheoryArg, lbool};
use budget::{Budget, Stop};
use rustc_hash::FxHashMap;

pub use batsat::Lit;

/// `batsat` would keep only a third as many learnt clauses as there are given ones.
const LEAST_LEARNT_CLAUSES: i32 = 2000;

/// A dense index of literals.
pub fn index(literal: Lit) -> usize {
    literal.as_index()
}

pub struct Sat {
    solver: batsat::Solver<AsyncInterrupt>,
    link: Link,
    clause: Vec<Lit>,
    pub truth: Lit,
}

/// What the theory keeps from one solve to the next.
#[derive(Default)]
struct Link {
    arith: Arith,
    /// By literal.
    bounds: Vec<Option<Bound>>,
    /// Literals that were enforced after they had become true for ever.
    late: Vec<Lit>,
    /// The atoms made for case splits, and those among them that this solve has enforced.
    splits: FxHashMap<Bound, Lit>,
    live_splits: Vec<Lit>,
    /// How much of the trail the simplex has seen, now and at each decision.
    seen: usize,
    levels: Vec<usize>,
    refuted: bool,
}

impl Link {
    fn set_bound(&mut self, literal: Lit, bound: Option<Bound>) {
        if self.bounds.len() <= index(literal) {
            self.bounds.resize(index(literal) + 1, None);
        }
        self.bounds[index(literal)] = bound;
    }

    fn assert(&mut self, literal: Lit) -> Result<(), Vec<Reason>> {
        match self.bounds.get(index(literal)) {
            Some(Some(bound)) => self.arith.assert(bound, index(literal) as Reason),
            _ => Ok(()),
        }
    }
}

impl Sat {
    pub fn new() -> Self {
        let options = SolverOpts { min_learnts_lim: LEAST_LEARNT_CLAUSES, ..SolverOpts::default() };
        let mut solver = batsat::Solver::new(options, AsyncInterrupt::default());
        let truth = Lit::new(solver.new_var_default(), true);
        let mut sat = Self { solver, link: Link::default(), clause: Vec::new(), truth };
        sat.add_clause(&[truth]);
        sat
    }

    pub fn arith(&mut self) -> &mut Arith {
        &mut self.link.arith
    }

    pub fn values(&self) -> &Arith {
        &self.link.arith
    }

    /// A new literal, which the search first tries with the value `guess`.
    pub fn literal(&mut self, guess: bool) -> Lit {
        // A variable starts out false. To give it a polarity instead would turn off phase saving.
        Lit::new(self.solver.new_var_default(), !guess)
    }

    /// The value in the last model, or else the first guess.
    pub fn value(&self, literal: Lit) -> bool {
        (self.solver.value_var(literal.var()) == lbool::TRUE) == literal.sign()
    }

    /// The value that the next search will probably give.
    pub fn guess(&self, literal: Lit) -> bool {
        self.settled(literal).unwrap_or_else(|| self.value(literal))
    }

    /// The value that the literal is known to have in every model.
    pub fn settled(&self, literal: Lit) -> Option<bool> {
        let value = self.solver.raw_value_lit(literal);
        (value != lbool::UNDEF).then_some(value == lbool::TRUE)
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// From now on, `bound` holds in every model in which `literal` does.
    pub fn enforce(&mut self, literal: Lit, bound: Bound) {
        self.link.set_bound(literal, Some(bound));
        if self.settled(literal) == Some(true) {
            self.link.late.push(literal);
        }
    }

    /// `None` if there is a model, else assumptions that cannot all hold.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> budget::Result<Option<Vec<Lit>>> {
        let interrupt = self.solver.cb().get_handle();
        let mut theory = Theory { link: &mut self.link, truth: self.truth, budget, interrupt, stop: None };
        let answer = self.solver.solve_limited_th(&mut theory, assumptions);
        let stop = theory.stop;
        while let Some(literal) = self.link.live_splits.pop() {
            self.link.set_bound(literal, None);
        }
        if self.link.refuted || !self.solver.is_ok() {
            self.add_clause(&[]);
            return Ok(Some(Vec::new()));
        }
        if let Some(stop) = stop {
            return Err(stop);
        }
        Ok((answer != lbool::TRUE).then(|| self.solver.unsat_core().iter().map(|&denied| !denied).collect()))
    }

    pub fn decisions(&self) -> u64 {
        self.solver.num_decisions()
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.num_conflicts()
    }
}

struct Theory<'a> {
    link: &'a mut Link,
    truth: Lit,
    budget: &'a Budget,
    interrupt: AsyncInterruptHandle,
    stop: Option<Stop>,
}

type Checked = budget::Result<Option<Vec<Reason>>>;

impl Theory<'_> {
    fn check_rationals(&mut self, search: &mut TheoryArg) -> Checked {
        let link = &mut *self.link;
        self.budget.spend(2 + 2 * (search.model().len() - link.seen))?;
        while let Some(literal) = link.late.pop() {
            if let Err(conflict) = link.assert(literal) {
                return Ok(Some(conflict));
            }
        }
        while let Some(&literal) = search.model().get(link.seen) {
            if let Err(conflict) = link.assert(literal) {
                return Ok(Some(conflict));
            }
            link.seen += 1;
        }
        link.arith.check(self.budget)
    }

    fn check_integers(&mut self, search: &mut TheoryArg) -> Checked {
        let link = &mut *self.link;
        loop {
            let preferred = match link.arith.check_integers(self.budget)? {
                Integers::Solved => return Ok(None),
                Integers::Conflict(conflict) => return Ok(Some(conflict)),
                Integers::Split(bound) => bound,
            };
            // The search makes a new literal false first.
            let literal = *link.splits.entry(preferred.clone()).or_insert_with(|| !search.mk_new_lit());
            link.set_bound(!literal, Some(preferred.negated()));
            link.set_bound(literal, Some(preferred));
            link.live_splits.extend([literal, !literal]);
            let value = search.value(literal.var());
            if value == lbool::UNDEF {
                // Only a lemma makes the search go on.
                search.add_theory_lemma(&[literal, !literal]);
                return Ok(None);
            }
            if let Err(conflict) = link.assert(Lit::new(literal.var(), value == lbool::TRUE)) {
                return Ok(Some(conflict));
            }
            if let Some(conflict) = link.arith.check(self.budget)? {
                return Ok(Some(conflict));
            }
        }
    }

    fn run(&mut self, search: &mut TheoryArg, check: fn(&mut Self, &mut TheoryArg) -> Checked) {
        if self.stop.is_some() || self.link.refuted {
            return;
        }
        match check(self, search) {
            Ok(None) => return,
            Ok(Some(conflict)) if conflict.is_empty() => self.link.refuted = true,
            Ok(Some(conflict)) => {
                // `batsat` mishandles a conflict of one literal that is false for ever.
                let causes =
                    conflict.iter().map(|&reason| Lit::from_index(reason as usize)).chain([self.truth]);
                return search.raise_conflict(&causes.map(|cause| !cause).collect::<Vec<_>>(), false);
            }
            Err(stop) => self.stop = Some(stop),
        }
        self.interrupt.interrupt_async();
    }
}

impl batsat::Theory for Theory<'_> {
    fn partial_check(&mut self, search: &mut TheoryArg) {
        self.run(search, Self::check_rationals);
    }

    fn final_check(&mut self, search: &mut TheoryArg) {
        self.run(search, Self::check_integers);
    }

    fn create_level(&mut self) {
        self.link.levels.push(self.link.seen);
        self.link.arith.push();
    }

    fn pop_levels(&mut self, count: usize) {
        let link = &mut *self.link;
        link.seen = link.levels.drain(link.levels.len() - count..).next().unwrap_or(link.seen);
        link.arith.pop(count);
    }

    fn n_levels(&self) -> usize {
        self.link.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("the theory propagates no literal")
    }
}
