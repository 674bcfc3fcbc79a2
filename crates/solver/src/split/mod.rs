//! A second look at a small query: splits it into cases, and rewrites each thoroughly.
//!
//! In one case an `ite` or a replace function is a plain concatenation, so the rewriter sees through the
//! functions around it. That proves identities between nested functions, which the main loop meets
//! only as long word equations. What is left of a case goes to the main loop and to the word equations.
//!
//! Invariant: every model of the query extends to one of some case, so refuting each refutes the query.
//! A case may have more models than that, so the evaluator checks each on its way up.

mod cases;
#[cfg(test)]
mod tests;

use budget::Result;
use log::debug;
use terms::{Evaluator, Rewriter, Term, TermSet};

use crate::conjunctions::Cases;
use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::rounds::Rounds;
use crate::simplify::simplify;
use crate::tools::Tools;
use cases::{Case, by_disjunct, first_cases};

/// Queries with more subterms have too many cases.
const MAX_SIZE: usize = 120;
const MAX_DEPTH: usize = 8;
/// Before a case is split again, each procedure gets the effort divided by this.
const SHARE: u64 = 48;
/// For a case that is not split, each gets this many times as much.
const LEAF_FACTOR: u64 = 8;

#[derive(Default)]
struct Splitter {
    /// The effort for one case. It grows only after a turn that has come to every case, however many there are.
    effort: Option<u64>,
    /// Variables and terms that are not to be split again.
    settled: TermSet,
}

pub fn start(tools: &mut Tools, assertions: &[Term]) -> Started {
    if is_small(tools, assertions) || has_small_parts(tools, assertions) {
        started(Splitter::default())
    } else {
        Ok(None)
    }
}

fn is_small(tools: &Tools, assertions: &[Term]) -> bool {
    tools.terms.open_subterms(assertions).len() <= MAX_SIZE
}

fn has_small_parts(tools: &Tools, assertions: &[Term]) -> bool {
    let is_small_case = |case: &Case| case.equal.iter().all(|&(_, part)| is_small(tools, &[part]));
    by_disjunct(tools.terms, assertions)
        .is_some_and(|cases| cases.len() <= MAX_SIZE && cases.iter().all(is_small_case))
}

impl Procedure for Splitter {
    fn take_turn(&mut self, tools: &mut Tools, assertions: &[Term]) -> Result<Conclusion> {
        self.settled.clear();
        let effort = tools.effort;
        tools.effort = *self.effort.get_or_insert(effort / SHARE);
        let conclusion = self.solve_case(tools, assertions, Case::default(), 0);
        tools.effort = effort;
        if conclusion.is_ok() {
            self.effort = None;
        }
        conclusion
    }
}

impl Splitter {
    fn solve_case(
        &mut self,
        tools: &mut Tools,
        assertions: &[Term],
        case: Case,
        depth: usize,
    ) -> Result<Conclusion> {
        let mut definitions = Vec::new();
        let formulas = simplified(tools, assertions, case, &mut definitions)?;
        debug!("case at depth {depth}: {} assertions", formulas.len());
        let is_new = depth > 0 || formulas != assertions;
        let mut model = match self.solve(tools, &formulas, depth, is_new)? {
            Conclusion::Sat(model) => model,
            other => return Ok(other),
        };
        definitions.into_iter().for_each(|(variable, term)| model.define(variable, term));
        let mut evaluator = Evaluator::new(tools.terms, &model, &mut tools.languages.regexes, tools.budget);
        for &assertion in assertions {
            if !evaluator.holds(assertion)? {
                return Ok(Conclusion::NotYet);
            }
        }
        Ok(Conclusion::Sat(model))
    }

    /// The other procedures have had their turns on assertions that are not new.
    fn solve(
        &mut self,
        tools: &mut Tools,
        assertions: &[Term],
        depth: usize,
        is_new: bool,
    ) -> Result<Conclusion> {
        if assertions == [Term::FALSE] {
            return Ok(Conclusion::Unsat);
        }
        let settled_before = self.settled.clone();
        let cases = match by_disjunct(tools.terms, assertions) {
            _ if depth == MAX_DEPTH => None,
            None if is_small(tools, assertions) => first_cases(tools.terms, assertions, &mut self.settled),
            cases => cases,
        };
        let mut conclusion = Conclusion::GivenUp;
        if is_new {
            let work = if cases.is_some() { tools.effort } else { tools.effort * LEAF_FACTOR };
            conclusion = without_cases(tools, assertions, work)?;
        }
        if let (Some(cases), Conclusion::NotYet | Conclusion::GivenUp) = (cases, &conclusion) {
            conclusion = self.solve_each(tools, assertions, cases, depth + 1)?;
        }
        self.settled = settled_before;
        Ok(conclusion)
    }

    fn solve_each(
        &mut self,
        tools: &mut Tools,
        assertions: &[Term],
        cases: Vec<Case>,
        depth: usize,
    ) -> Result<Conclusion> {
        let mut conclusion = Conclusion::Unsat;
        for case in cases {
            match self.solve_case(tools, assertions, case, depth)? {
                Conclusion::Unsat => {}
                model @ Conclusion::Sat(_) => return Ok(model),
                _ => conclusion = Conclusion::NotYet,
            }
        }
        Ok(conclusion)
    }
}

/// The assertions in one case. Inlining makes room for the thorough rules, so they come twice.
fn simplified(
    tools: &mut Tools,
    assertions: &[Term],
    case: Case,
    definitions: &mut Vec<(Term, Term)>,
) -> Result<Vec<Term>> {
    let Tools { terms, languages, budget, .. } = tools;
    let mut rewriter = Rewriter::thorough();
    case.equal.into_iter().for_each(|(term, value)| rewriter.substitute(term, value));
    let mut formulas = case.conditions;
    for &assertion in assertions {
        formulas.push(rewriter.rewrite(terms, &mut languages.regexes, assertion, budget)?);
    }
    let mut formulas = simplify(terms, &mut languages.regexes, &formulas, definitions, budget)?;
    let (mut rewriter, mut has_changed) = (Rewriter::thorough(), false);
    for formula in &mut formulas {
        let rewritten = rewriter.rewrite(terms, &mut languages.regexes, *formula, budget)?;
        has_changed |= std::mem::replace(formula, rewritten) != rewritten;
    }
    if has_changed {
        simplify(terms, &mut languages.regexes, &formulas, definitions, budget)
    } else {
        Ok(formulas)
    }
}

/// Gives the main loop and the word equations this much work each.
fn without_cases(tools: &mut Tools, assertions: &[Term], work: u64) -> Result<Conclusion> {
    let budget = tools.budget;
    let turn = |tools: &mut Tools, procedure: &mut dyn Procedure| {
        let conclusion = budget.turn(work, || procedure.take_turn(tools, assertions))?;
        Ok(conclusion.filter(|it| matches!(it, Conclusion::Sat(_) | Conclusion::Unsat)))
    };
    let mut rounds = Rounds::new(tools, assertions)?;
    if let Some(answer) = turn(tools, &mut rounds)? {
        return Ok(answer);
    }
    let Some(mut cases) = Cases::new(tools.terms, assertions) else { return Ok(Conclusion::NotYet) };
    Ok(turn(tools, &mut cases)?.unwrap_or(Conclusion::NotYet))
}
