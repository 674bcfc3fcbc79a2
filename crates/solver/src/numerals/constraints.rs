//! Reads off a model what the numbers must do for it to stay a model, all else being kept.

use std::collections::BTreeMap;

use budget::{Result, Stop};
use terms::{Int, Op, Sort, Term, TermMap, TermSet};

use crate::boolean::{Search, operands};
use crate::tools::Tools;

/// With larger factors, or more of them in one sum, the automaton's registers could overflow.
pub const MAX_FACTOR: u64 = 1 << 40;
pub const MAX_SUMMANDS: usize = 1 << 12;
const SUM_TOO_LONG: Stop = Stop::TooLarge("a sum has more than 2^12 numerals");
/// The automaton has a state for each remainder.
const MAX_MODULUS: i64 = 1 << 10;

#[derive(Clone, PartialEq)]
pub enum Goal {
    AtMost(Int),
    Remainder { remainder: i64, modulus: i64 },
}

impl Goal {
    pub fn remainder(value: Int, modulus: i64) -> Self {
        Goal::Remainder { remainder: (value % modulus).rem_euclid(modulus), modulus }
    }
}

#[derive(Clone, PartialEq)]
pub struct Constraint {
    /// Unknowns with the factors of their numbers; never empty.
    pub factors: Vec<(usize, i64)>,
    pub sum: Term,
    pub goal: Goal,
}

impl Constraint {
    pub fn formula(&self, tools: &mut Tools) -> Term {
        match self.goal {
            Goal::AtMost(ref limit) => tools.at_most(self.sum, limit.clone()),
            Goal::Remainder { remainder, modulus } => {
                tools.congruent(self.sum, remainder as u64, modulus as u64)
            }
        }
    }
}

struct Collector<'a, 'b> {
    tools: &'a mut Tools<'b>,
    search: &'a mut Search,
    numbers: &'a TermMap<usize>,
    /// The terms whose values must stay as they are.
    kept: Vec<Term>,
    constraints: Vec<Constraint>,
}

/// Constraints that the model meets, and under which the formulas hold whatever the `numbers` are.
/// Those are the `str.to_int` terms that are not negative, each with its unknown.
pub fn sufficient(
    tools: &mut Tools,
    search: &mut Search,
    formulas: &[Term],
    numbers: &TermMap<usize>,
) -> Result<Vec<Constraint>> {
    let mut collector =
        Collector { tools, search, numbers, kept: formulas.to_vec(), constraints: Vec::new() };
    let mut seen = TermSet::default();
    while let Some(term) = collector.kept.pop() {
        collector.tools.budget.spend(4)?;
        if seen.insert(term) {
            collector.keep(term)?;
        }
    }
    Ok(collector.constraints)
}

impl Collector<'_, '_> {
    fn keep(&mut self, term: Term) -> Result<()> {
        let terms = &*self.tools.terms;
        let args = operands(terms, term);
        match terms.op(term) {
            op @ (Op::Le | Op::Eq) if args.first().is_some_and(|&arg| terms.sort(arg) == Sort::Int) => {
                let gap = self.search.value(terms, args[1]) - self.search.value(terms, args[0]);
                let factors = self.linear(&[(args[0], 1), (args[1], -1)])?;
                if gap < Int::ZERO {
                    self.at_most(&factors, -1, -gap - 1);
                } else if op == Op::Le {
                    self.at_most(&factors, 1, gap);
                } else if gap > Int::ZERO {
                    self.at_most(&factors, 1, gap - 1);
                } else {
                    self.fix(&factors);
                }
            }
            Op::Mod
                if let Some(modulus @ 1..=MAX_MODULUS) =
                    terms.as_int(args[1]).and_then(|value| value.try_into().ok()) =>
            {
                let factors = self.linear(&[(args[0], 1)])?;
                self.add(&factors, 1, |value| Some(Goal::remainder(value, modulus)));
            }
            _ if self.numbers.contains_key(&term) => self.fix(&[(term, 1)]),
            _ => self.kept.extend(self.search.support(terms, term)),
        }
        Ok(())
    }

    /// The factors of the numbers in a weighted sum. Its other parts are kept.
    fn linear(&mut self, parts: &[(Term, i64)]) -> Result<Vec<(Term, i64)>> {
        let (terms, mut factors) = (&*self.tools.terms, Vec::new());
        let mut weights: BTreeMap<Term, Int> = BTreeMap::new();
        parts.iter().for_each(|&(term, weight)| *weights.entry(term).or_default() += weight);
        while let Some((term, weight)) = weights.pop_last() {
            self.tools.budget.spend(4)?;
            let Some(weight) = i64::try_from(weight).ok().filter(|it| it.unsigned_abs() <= MAX_FACTOR) else {
                self.kept.push(term);
                continue;
            };
            let mut pass = |term: Term, factor: &Int| *weights.entry(term).or_default() += factor * weight;
            match (terms.op(term), terms.args(term)) {
                _ if weight == 0 => {}
                (Op::Add, args) => args.iter().for_each(|&arg| pass(arg, &Int::ONE)),
                (Op::Mul, &[factor, arg] | &[arg, factor]) if let Some(factor) = terms.as_int(factor) => {
                    pass(arg, factor)
                }
                (Op::Ite, &[test, then, otherwise]) => {
                    self.kept.push(test);
                    pass(if self.search.holds(terms, test) { then } else { otherwise }, &Int::ONE);
                }
                _ if self.numbers.contains_key(&term) => factors.push((term, weight)),
                _ => self.kept.push(term),
            }
        }
        if factors.len() > MAX_SUMMANDS { Err(SUM_TOO_LONG) } else { Ok(factors) }
    }

    fn fix(&mut self, factors: &[(Term, i64)]) {
        self.at_most(factors, 1, Int::ZERO);
        self.at_most(factors, -1, Int::ZERO);
    }

    /// The sum, times `sign`, may rise by `slack` at most.
    fn at_most(&mut self, factors: &[(Term, i64)], sign: i64, slack: Int) {
        let never_positive = factors.iter().all(|factor| sign * factor.1 < 0);
        self.add(factors, sign, |value| {
            Some(value + slack).filter(|limit| !never_positive || *limit < Int::ZERO).map(Goal::AtMost)
        });
    }

    /// Adds the goal that follows from the present value of the sum.
    fn add(&mut self, factors: &[(Term, i64)], sign: i64, goal: impl FnOnce(Int) -> Option<Goal>) {
        let terms = &mut *self.tools.terms;
        let parts: Vec<Term> =
            factors.iter().map(|&(number, factor)| terms.scale(sign * factor, number)).collect();
        let sum = terms.add(&parts);
        let Some(goal) = goal(self.search.value(terms, sum)).filter(|_| !factors.is_empty()) else { return };
        let same_sum = self.constraints.iter_mut().filter(|old| old.sum == sum);
        for old in same_sum {
            if let (Goal::AtMost(old), Goal::AtMost(new)) = (&mut old.goal, &goal) {
                *old = new.min(old).clone();
                return;
            }
        }
        let factors = factors.iter().map(|(number, factor)| (self.numbers[number], sign * factor)).collect();
        self.constraints.push(Constraint { factors, sum, goal });
    }
}
