//! Takes a query apart into conjunctions, where it has choices among string atoms.

use budget::Result;
use terms::{Op, Sort, Term, TermMap, TermSet, Terms};

use super::definitions::definitions;
use crate::boolean::{Search, Verdict, operands};
use crate::fact::{clause, conjuncts};
use crate::flat::Answer;
use crate::minimize::minimal_conflict;
use crate::procedure::{Conclusion, Procedure};
use crate::tools::Tools;

/// Each test of whether a literal is needed gets the work of the refutation, and this much more.
const SHRINKING_TURN: u64 = 2_000;

/// More numerals are seldom read together, and the main loop spells each by itself.
const MAX_FIRST_NUMERALS: usize = 12;

pub struct Cases {
    assertions: Vec<Term>,
    /// Whether the query is of the kind that these procedures are best at.
    pub go_first: bool,
    choices: Option<Choices>,
    /// Some case has been set aside without a refutation.
    incomplete: bool,
}

/// The Boolean structure of the query.
struct Choices {
    /// Knows the assertions, the definitions and the cases that are done with.
    search: Search,
    definitions: TermMap<Term>,
    /// The formulas that have a string atom under a connective other than one negation.
    formulas: TermSet,
}

impl Procedure for Cases {
    fn take_turn(&mut self, tools: &mut Tools, _: &[Term]) -> Result<Conclusion> {
        Ok(match self.run(tools)? {
            Some(Answer::Sat(model)) => Conclusion::Sat(model),
            Some(Answer::Unsat) => Conclusion::Unsat,
            None => Conclusion::GivenUp,
        })
    }
}

impl Cases {
    /// `None` if the query has no equation, exclusion or numeral.
    pub fn new(terms: &Terms, assertions: &[Term]) -> Option<Self> {
        let (mut has_equation, mut numerals, mut has_other) = (false, 0, false);
        for term in terms.open_subterms(assertions) {
            let is_string = |index: usize| terms.sort(terms.args(term)[index]) == Sort::String;
            match terms.op(term) {
                Op::ToInt | Op::FromInt => numerals += 1,
                Op::Eq => has_equation |= is_string(0),
                Op::Contains | Op::PrefixOf | Op::SuffixOf => has_equation = true,
                Op::Ite => has_other |= is_string(1),
                Op::InRe => has_equation |= !terms.is_ground(terms.args(term)[1]),
                Op::Var(..) | Op::Concat | Op::Len => {}
                _ => has_other |= operands(terms, term).is_empty(),
            }
        }
        let has_numeral = numerals > 0;
        let assertions = conjuncts(terms, assertions.iter().copied());
        let go_first = !has_other
            && numerals <= MAX_FIRST_NUMERALS
            && (has_numeral || assertions.iter().any(|&formula| is_tangled(terms, formula)));
        (has_equation || has_numeral).then_some(Self {
            assertions,
            go_first,
            choices: None,
            incomplete: false,
        })
    }

    /// `None` if more work would not help.
    fn run(&mut self, tools: &mut Tools) -> Result<Option<Answer>> {
        let budget = tools.budget;
        let choices = match &mut self.choices {
            Some(choices) => choices,
            none => none.insert(Choices::new(tools, &self.assertions)?),
        };
        let fixed: Vec<Term> =
            self.assertions.iter().copied().filter(|it| !choices.formulas.contains(it)).collect();
        if choices.definitions.is_empty() && fixed.len() == self.assertions.len() {
            return super::solve(tools, &fixed);
        }
        let mut known = self.assertions.clone();
        known.extend(choices.definitions.values());
        let known = tools.terms.and(&known);
        choices.search.assert(tools.terms, known, budget)?;
        while choices.search.solve(tools.terms, &[], budget)? == Verdict::Sat {
            let mut chosen = choices.implicant(tools, &self.assertions, &fixed)?;
            let start = budget.spent();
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
            choices.search.assert(tools.terms, lemma, budget)?;
        }
        Ok((!self.incomplete).then_some(Answer::Unsat))
    }
}

impl Choices {
    fn new(tools: &mut Tools, assertions: &[Term]) -> Result<Self> {
        let definitions = definitions(tools, assertions)?;
        let roots: Vec<Term> = assertions.iter().chain(definitions.values()).copied().collect();
        let (terms, mut textual, mut formulas) = (&*tools.terms, TermSet::default(), TermSet::default());
        for term in terms.subterms(&roots).into_iter().filter(|&term| terms.sort(term) == Sort::Bool) {
            let args = operands(terms, term);
            tools.budget.spend(1 + args.len())?;
            if args.is_empty() && !terms.args(term).is_empty() {
                textual.insert(term);
            } else if args.iter().any(|arg| textual.contains(arg)) {
                textual.insert(term);
                if terms.op(term) != Op::Not || formulas.contains(&args[0]) {
                    formulas.insert(term);
                }
            }
        }
        Ok(Self { search: Search::new(), definitions, formulas })
    }

    /// Literals that hold in the last model, and that imply the assertions together with the `fixed` ones.
    /// The definitions of the terms in them count as assertions.
    fn implicant(&mut self, tools: &mut Tools, assertions: &[Term], fixed: &[Term]) -> Result<Vec<Term>> {
        let (mut pending, mut seen, mut literals) = (assertions.to_vec(), TermSet::default(), Vec::new());
        let fixed: TermSet = fixed.iter().copied().collect();
        while let Some(formula) = pending.pop() {
            tools.budget.spend(2)?;
            if !seen.insert(formula) {
                continue;
            }
            if self.formulas.contains(&formula) {
                pending.extend(self.search.support(tools.terms, formula));
                continue;
            }
            if !self.definitions.is_empty() {
                let inner = tools.terms.open_subterms(&[formula]);
                tools.budget.spend(inner.len())?;
                pending.extend(inner.iter().filter_map(|term| self.definitions.get(term)));
            }
            if !fixed.contains(&formula) {
                let holds = self.search.holds(tools.terms, formula);
                literals.push(if holds { formula } else { tools.terms.not(formula) });
            }
        }
        Ok(literals)
    }
}

/// Whether this is an equation with an unknown on both sides, or denies that one unknown word has another in
/// it. Alignment may never finish either.
fn is_tangled(terms: &Terms, formula: Term) -> bool {
    let unknowns = |side: Term| {
        let parts = if terms.op(side) == Op::Concat { terms.args(side).to_vec() } else { vec![side] };
        parts.into_iter().filter(|&part| terms.is_var(part) && terms.sort(part) == Sort::String)
    };
    match (terms.op(formula), terms.args(formula)) {
        (Op::Eq, &[left, right]) => {
            let on_left: TermSet = unknowns(left).collect();
            unknowns(right).any(|unknown| on_left.contains(&unknown))
        }
        (Op::Not, &[atom]) => {
            terms.op(atom) == Op::Contains && terms.args(atom).iter().all(|&arg| !terms.is_ground(arg))
        }
        _ => false,
    }
}
