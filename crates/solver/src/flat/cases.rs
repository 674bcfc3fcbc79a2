//! Takes a query apart into conjunctions, where it has choices among string atoms.

use budget::{Result, Stop};
use terms::{Op, Sort, Term, TermSet, Terms};

use super::Answer;
use crate::boolean::{Search, Verdict, operands};
use crate::fact::{clause, conjuncts};
use crate::minimize::minimal_conflict;
use crate::tools::Tools;

/// Each test of whether a literal is needed gets the work of the refutation, and this much more.
const SHRINKING_TURN: u64 = 2_000;

pub struct Cases {
    assertions: Vec<Term>,
    /// The query has an equation or a numeral.
    applies: bool,
    go_first: bool,
    /// Knows the assertions and the cases that are done with.
    search: Option<Search>,
    /// Some case has been set aside without a refutation.
    incomplete: bool,
}

impl Cases {
    pub fn new(terms: &Terms, assertions: &[Term]) -> Self {
        let (mut has_equation, mut has_numeral, mut has_other) = (false, false, false);
        for term in terms.open_subterms(assertions) {
            let is_string = |index: usize| terms.sort(terms.args(term)[index]) == Sort::String;
            match terms.op(term) {
                Op::ToInt | Op::FromInt => has_numeral = true,
                Op::Eq => has_equation |= is_string(0),
                Op::Contains | Op::PrefixOf | Op::SuffixOf => has_equation = true,
                Op::Ite => has_other |= is_string(1),
                Op::Var(..) | Op::Concat | Op::Len | Op::InRe => {}
                _ => has_other |= operands(terms, term).is_empty(),
            }
        }
        let assertions = conjuncts(terms, assertions.iter().copied());
        let go_first =
            !has_other && (has_numeral || assertions.iter().any(|&formula| is_tangled(terms, formula)));
        Self { assertions, applies: has_equation || has_numeral, go_first, search: None, incomplete: false }
    }

    /// Whether the query is of the kind that these procedures are best at.
    pub fn go_first(&self) -> bool {
        self.go_first
    }

    pub fn take_turn(&mut self, tools: &mut Tools, work: u64) -> Result<Option<Answer>> {
        if !self.applies {
            return Ok(None);
        }
        match tools.budget.turn(work, || self.run(tools)) {
            Err(Stop::TooLarge(_)) => {
                self.applies = false;
                Ok(None)
            }
            result => result.map(Option::flatten),
        }
    }

    fn run(&mut self, tools: &mut Tools) -> Result<Option<Answer>> {
        let (budget, choices) = (tools.budget, self.choices(tools)?);
        let (open, fixed): (Vec<Term>, Vec<Term>) =
            self.assertions.iter().partition(|formula| choices.contains(formula));
        if open.is_empty() {
            let answer = super::solve(tools, &fixed)?;
            self.applies = false;
            return Ok(answer);
        }
        let (search, all) = (self.search.get_or_insert_with(Search::new), tools.terms.and(&self.assertions));
        search.assert(tools.terms, all, budget)?;
        while search.solve(tools.terms, &[], budget)? == Verdict::Sat {
            let (mut chosen, start) = (implicant(tools, search, &open, &choices)?, budget.spent());
            match super::solve(tools, &[&fixed[..], &chosen].concat())? {
                Some(Answer::Sat(model)) => return Ok(Some(Answer::Sat(model))),
                Some(Answer::Unsat) => {
                    let work = budget.spent() - start + SHRINKING_TURN;
                    let mut refutes = |some: &[Term]| {
                        let answer =
                            budget.turn(work, || super::solve(tools, &[&fixed[..], some].concat()))?;
                        Ok(matches!(answer, Some(Some(Answer::Unsat))))
                    };
                    chosen = if refutes(&[])? { Vec::new() } else { minimal_conflict(&chosen, refutes)? };
                }
                None => self.incomplete = true,
            }
            let lemma = clause(tools.terms, chosen, &[]);
            search.assert(tools.terms, lemma, budget)?;
        }
        self.applies = false;
        Ok((!self.incomplete).then_some(Answer::Unsat))
    }

    /// The formulas that have a string atom under a connective other than one negation.
    fn choices(&self, tools: &Tools) -> Result<TermSet> {
        let (terms, mut textual, mut choices) = (&*tools.terms, TermSet::default(), TermSet::default());
        for term in
            terms.open_subterms(&self.assertions).into_iter().filter(|&term| terms.sort(term) == Sort::Bool)
        {
            let args = operands(terms, term);
            tools.budget.spend(1 + args.len())?;
            if args.is_empty() && !terms.is_var(term) {
                textual.insert(term);
            } else if args.iter().any(|arg| textual.contains(arg)) {
                textual.insert(term);
                choices.extend((terms.op(term) != Op::Not || choices.contains(&args[0])).then_some(term));
            }
        }
        Ok(choices)
    }
}

/// Parts of the formulas, none of them a choice, that hold in the last model and imply them all.
fn implicant(
    tools: &mut Tools,
    search: &mut Search,
    formulas: &[Term],
    choices: &TermSet,
) -> Result<Vec<Term>> {
    let (mut pending, mut seen, mut literals) = (formulas.to_vec(), TermSet::default(), Vec::new());
    while let Some(formula) = pending.pop() {
        tools.budget.spend(2)?;
        if !seen.insert(formula) {
            continue;
        } else if choices.contains(&formula) {
            pending.extend(search.support(tools.terms, formula));
        } else {
            literals.push(if search.holds(tools.terms, formula) {
                formula
            } else {
                tools.terms.not(formula)
            });
        }
    }
    Ok(literals)
}

/// Whether this is an equation with an unknown on both sides, which alignment may never finish.
fn is_tangled(terms: &Terms, formula: Term) -> bool {
    let (Op::Eq, &[left, right]) = (terms.op(formula), terms.args(formula)) else { return false };
    let unknowns = |side: Term| {
        let parts = if terms.op(side) == Op::Concat { terms.args(side).to_vec() } else { vec![side] };
        parts.into_iter().filter(|&part| terms.is_var(part) && terms.sort(part) == Sort::String)
    };
    let on_left: TermSet = unknowns(left).collect();
    unknowns(right).any(|unknown| on_left.contains(&unknown))
}
