//! Conflict-driven clause learning over the terms themselves, with the simplex as its theory.
//!
//! Every clause is a step of the proof, and so is every literal that is true at level 0.

use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;
use verifier::Result;
use verifier::term::{Int, Op, Term, Terms};

use crate::arithmetic::{Conflict, Simplex};
use crate::proof::{Proof, Rule, StepId};

const CONFLICTS_BETWEEN_RESTARTS: u64 = 150;

#[derive(Clone, Default)]
struct Variable {
    is_known: bool,
    value: Option<bool>,
    last_value: bool,
    level: usize,
    /// The clause that implied the value; at level 0, one with no other literal.
    reason: Option<StepId>,
    activity: u64,
    is_queued: bool,
    is_marked: bool,
    /// The clauses to look at when the variable becomes false, and true.
    watches: [Vec<usize>; 2],
}

#[derive(Default)]
pub struct Sat {
    variables: Vec<Variable>,
    /// The first two literals are watched.
    clauses: Vec<(Vec<Term>, StepId)>,
    trail: Vec<Term>,
    /// The length of the trail before each decision.
    levels: Vec<usize>,
    propagated: usize,
    /// By activity; then atoms come before gates.
    queue: BinaryHeap<(u64, bool, Term)>,
    conflicts: u64,
    /// The comparisons of each form, by their bounds.
    comparisons: FxHashMap<Term, BTreeMap<Int, Term>>,
    /// Steps that are not among the clauses yet.
    waiting: Vec<StepId>,
    pub simplex: Simplex,
}

impl Sat {
    pub fn add(&mut self, step: StepId) {
        self.waiting.push(step);
    }

    pub fn value(&self, literal: Term) -> Option<bool> {
        self.variables.get(literal.index())?.value.map(|value| value != literal.is_negated())
    }

    /// Whether the literal has its value whatever the decisions.
    pub fn is_settled(&self, literal: Term) -> bool {
        self.value(literal).is_some() && self.variables[literal.index()].level == 0
    }

    /// Makes a variable of the formula, and clauses of its definition.
    pub fn introduce(&mut self, terms: &Terms, proof: &mut Proof, formula: Term) -> Result<()> {
        let formula = formula.without_sign();
        if self.variables.len() <= formula.index() {
            self.variables.resize(formula.index() + 1, Variable::default());
        }
        if std::mem::replace(&mut self.variables[formula.index()].is_known, true) {
            return Ok(());
        }
        self.enqueue(terms, formula);
        let mut gate = |clause| self.waiting.push(proof.add(clause, Rule::Gate));
        match (terms.op(formula), terms.args(formula)) {
            (Op::True, _) => self.waiting.push(proof.add(vec![formula], Rule::Resolve(Vec::new()))),
            (Op::And, args) => {
                args.iter().for_each(|&arg| gate(vec![!formula, arg]));
                gate([formula].into_iter().chain(args.iter().map(|&arg| !arg)).collect());
            }
            (Op::Ite, &[test, then, otherwise]) => {
                for (condition, branch) in [(test, then), (!test, otherwise)] {
                    gate(vec![!formula, !condition, branch]);
                    gate(vec![formula, !condition, !branch]);
                }
            }
            (&Op::AtMost(bound), &[form]) => {
                self.simplex.variable(terms, form)?;
                let others = self.comparisons.entry(form).or_default();
                let tighter = others.range(..bound).next_back().map(|other| vec![!*other.1, formula]);
                let looser = others.range(bound..).next().map(|other| vec![!formula, *other.1]);
                for clause in tighter.into_iter().chain(looser) {
                    self.waiting.push(proof.add(clause, Rule::Linear(vec![1, 1])));
                }
                others.insert(bound, formula);
            }
            _ => {}
        }
        Ok(())
    }

    fn enqueue(&mut self, terms: &Terms, atom: Term) {
        let variable = &mut self.variables[atom.index()];
        variable.is_queued = true;
        self.queue.push((variable.activity, !matches!(terms.op(atom), Op::And | Op::Ite), atom));
    }

    /// The empty clause; or none, once all variables have values that the simplex allows.
    pub fn solve(&mut self, terms: &Terms, proof: &mut Proof) -> Result<Option<StepId>> {
        let mut conflict = self.take_waiting(terms, proof)?;
        loop {
            if conflict.is_none() {
                conflict = self.propagate(terms, proof)?;
            }
            if let Some(step) = conflict.take() {
                let learnt = self.analyse(terms, proof, step)?;
                if proof.clause(learnt).is_empty() {
                    return Ok(Some(learnt));
                }
                conflict = self.attach(proof, learnt);
                if self.conflicts.is_multiple_of(CONFLICTS_BETWEEN_RESTARTS) {
                    self.backtrack(terms, 0);
                }
            } else if !self.decide(terms, proof) {
                return Ok(None);
            }
        }
    }

    fn take_waiting(&mut self, terms: &Terms, proof: &mut Proof) -> Result<Option<StepId>> {
        if !self.waiting.is_empty() {
            self.backtrack(terms, 0);
        }
        while let Some(step) = self.waiting.pop() {
            terms.meter.spend(4 + proof.clause(step).len())?;
            for index in 0..proof.clause(step).len() {
                let literal = proof.clause(step)[index];
                self.introduce(terms, proof, literal)?;
            }
            if let Some(conflict) = self.attach(proof, step) {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// Watches a clause. It is returned if it is false.
    fn attach(&mut self, proof: &mut Proof, step: StepId) -> Option<StepId> {
        let mut literals = proof.clause(step).to_vec();
        let falsity = |literal: Term| {
            (self.value(literal) == Some(false)).then(|| !self.variables[literal.index()].level)
        };
        literals.sort_unstable_by_key(|&literal| (falsity(literal), literal));
        literals.dedup();
        let is_false =
            |index: usize| literals.get(index).is_none_or(|&literal| self.value(literal) == Some(false));
        if is_false(0) {
            return Some(step);
        }
        if is_false(1) && self.value(literals[0]).is_none() {
            self.assign(proof, literals[0], Some(step));
        }
        if literals.len() > 1 {
            self.watch(literals[0], self.clauses.len());
            self.watch(literals[1], self.clauses.len());
            self.clauses.push((literals, step));
        }
        None
    }

    fn watch(&mut self, literal: Term, clause: usize) {
        self.variables[literal.index()].watches[usize::from(literal.is_negated())].push(clause);
    }

    fn assign(&mut self, proof: &mut Proof, literal: Term, mut reason: Option<StepId>) {
        if let Some(step) = reason.filter(|&step| self.levels.is_empty() && proof.clause(step).len() > 1) {
            let units = proof.clause(step).iter().filter_map(|other| self.variables[other.index()].reason);
            reason = Some(proof.add(vec![literal], Rule::Resolve(units.chain([step]).collect())));
        }
        let variable = &mut self.variables[literal.index()];
        (variable.value, variable.level, variable.reason) =
            (Some(!literal.is_negated()), self.levels.len(), reason);
        self.trail.push(literal);
    }

    fn backtrack(&mut self, terms: &Terms, level: usize) {
        let Some(length) = self.levels.drain(level..).next() else { return };
        for literal in self.trail.split_off(length) {
            let variable = &mut self.variables[literal.index()];
            (variable.value, variable.reason, variable.last_value) = (None, None, !literal.is_negated());
            if !variable.is_queued {
                self.enqueue(terms, literal.without_sign());
            }
        }
        self.propagated = length;
        self.simplex.retract(length);
    }

    fn decide(&mut self, terms: &Terms, proof: &mut Proof) -> bool {
        while let Some((_, _, atom)) = self.queue.pop() {
            let variable = &mut self.variables[atom.index()];
            variable.is_queued = false;
            if variable.value.is_none() {
                let value = self.simplex.satisfies(terms, atom).unwrap_or(variable.last_value);
                self.levels.push(self.trail.len());
                self.assign(proof, atom.negated_if(!value), None);
                return true;
            }
        }
        false
    }

    fn propagate(&mut self, terms: &Terms, proof: &mut Proof) -> Result<Option<StepId>> {
        let lemma = |conflict: Conflict, proof: &mut Proof| {
            let (clause, factors) = conflict.into_iter().map(|(literal, factor)| (!literal, factor)).unzip();
            proof.add(clause, Rule::Linear(factors))
        };
        while let Some(&literal) = self.trail.get(self.propagated) {
            if let Some(conflict) = self.simplex.assert(terms, literal, self.propagated)? {
                return Ok(Some(lemma(conflict, proof)));
            }
            self.propagated += 1;
            if let Some(conflict) = self.visit_watches(terms, proof, !literal)? {
                return Ok(Some(conflict));
            }
        }
        Ok(self.simplex.check(&terms.meter)?.map(|conflict| lemma(conflict, proof)))
    }

    fn visit_watches(&mut self, terms: &Terms, proof: &mut Proof, falsified: Term) -> Result<Option<StepId>> {
        let side = usize::from(falsified.is_negated());
        let mut watches = std::mem::take(&mut self.variables[falsified.index()].watches[side]);
        terms.meter.spend(4 + watches.len())?;
        let mut conflict = None;
        watches.retain(|&clause| {
            if self.clauses[clause].0[0] == falsified {
                self.clauses[clause].0.swap(0, 1);
            }
            let (literals, step) = &self.clauses[clause];
            let (first, step) = (literals[0], *step);
            if conflict.is_some() || self.value(first) == Some(true) {
                return true;
            }
            if let Some(index) = (2..literals.len()).find(|&index| self.value(literals[index]) != Some(false))
            {
                self.watch(literals[index], clause);
                self.clauses[clause].0.swap(1, index);
                return false;
            }
            match self.value(first) {
                None => self.assign(proof, first, Some(step)),
                Some(_) => conflict = Some(step),
            }
            true
        });
        self.variables[falsified.index()].watches[side] = watches;
        Ok(conflict)
    }

    /// Learns the clause of the first unique implication point, and goes back to where it implies a literal.
    fn analyse(&mut self, terms: &Terms, proof: &mut Proof, conflict: StepId) -> Result<StepId> {
        self.conflicts += 1;
        let level_of = |sat: &Self, literal: &Term| sat.variables[literal.index()].level;
        let level = proof.clause(conflict).iter().map(|literal| level_of(self, literal)).max().unwrap_or(0);
        let (mut learnt, mut units, mut reasons, mut marked) =
            (Vec::new(), Vec::new(), vec![conflict], Vec::new());
        let (mut open, mut position) = (0, self.trail.len());
        loop {
            let clause = proof.clause(reasons[reasons.len() - 1]);
            terms.meter.spend(4 * clause.len())?;
            for &literal in clause {
                let variable = &mut self.variables[literal.index()];
                if !std::mem::replace(&mut variable.is_marked, true) {
                    marked.push(literal.without_sign());
                    match variable.level {
                        0 => units.extend(variable.reason),
                        own if own == level => open += 1,
                        _ => learnt.push(literal),
                    }
                }
            }
            if open == 0 {
                break;
            }
            position -= 1;
            while !self.variables[self.trail[position].index()].is_marked {
                position -= 1;
            }
            open -= 1;
            match self.variables[self.trail[position].index()].reason {
                Some(reason) if open > 0 => reasons.push(reason),
                _ => break,
            }
        }
        let target = learnt.iter().map(|literal| level_of(self, literal)).max().unwrap_or(0);
        if level > 0 {
            learnt.push(!self.trail[position]);
        }
        for atom in marked {
            let variable = &mut self.variables[atom.index()];
            // The mean of the old score and the time, so that recent conflicts count most.
            (variable.is_marked, variable.activity) =
                (false, (variable.activity + (self.conflicts << 8)) / 2);
            variable.is_queued = false;
        }
        self.backtrack(terms, target);
        units.extend(reasons.iter().rev());
        Ok(proof.add(learnt, Rule::Resolve(units)))
    }
}
