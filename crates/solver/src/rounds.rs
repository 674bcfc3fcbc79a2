//! The CDCL(T) loop: Boolean and integer models, checked by the string theory, one round at a time.
//!
//! What a round assumes only for lack of effort hangs on the round's own literal. A refutation that
//! needs that literal is no answer, and the next round starts without it.

use budget::Result;
use terms::{Model, Op, Sort, Term, Value};

use crate::boolean::Verdict;
use crate::fact::conjuncts;
use crate::reduce::{Reduction, Refinement};
use crate::text::Texts;
use crate::theory::{Finding, Theory};
use crate::tools::Tools;

pub enum RoundEnd {
    Sat(Model),
    Unsat,
    /// Nothing is left to try with this much effort.
    Spent,
}

pub struct Rounds {
    pub theory: Theory,
    /// The reduced assertions.
    roots: Vec<Term>,
    /// The variables of the assertions as they were given.
    variables: Vec<Term>,
}

impl Rounds {
    pub fn new(tools: &mut Tools, assertions: &[Term]) -> Result<Self> {
        let mut variables = tools.terms.open_subterms(assertions);
        let terms = &*tools.terms;
        let has_cuts = variables.iter().any(|&term| matches!(terms.op(term), Op::Substr | Op::IndexOf));
        let undecided = variables.iter().find_map(|&term| nonlinear(terms, term));
        variables.retain(|&term| terms.is_var(term));
        let mut theory = Theory::new(Reduction::new(has_cuts));
        theory.undecided = undecided;
        let roots = assertions
            .iter()
            .map(|&formula| theory.reduction.reduce(tools, formula))
            .collect::<Result<Vec<_>>>()?;
        for &root in &roots {
            theory.search.assert(tools.terms, root, tools.budget)?;
        }
        theory.forced.extend(conjuncts(tools.terms, roots.iter().copied()));
        Ok(Self { theory, roots, variables })
    }

    pub fn run(&mut self, tools: &mut Tools) -> Result<RoundEnd> {
        let (mut restricted, mut hint) = (None, None);
        loop {
            let theory = &mut self.theory;
            let axioms = theory.reduction.take_axioms(tools);
            let axioms = tools.terms.and(&axioms);
            theory.search.assert(tools.terms, axioms, tools.budget)?;
            let assumptions: Vec<Term> = restricted.into_iter().chain(hint.take()).collect();
            match theory.search.solve(tools.terms, &assumptions, tools.budget)? {
                Verdict::Unsat(needed) if needed.is_empty() => return Ok(RoundEnd::Unsat),
                Verdict::Unsat(needed) if needed.iter().all(|&assumed| Some(assumed) == restricted) => {
                    return Ok(RoundEnd::Spent);
                }
                Verdict::Unsat(_) => continue,
                Verdict::Sat => {}
            }
            let mut relevant = theory.reduction.relevant(tools, &mut theory.search, &self.roots);
            let deferred = std::mem::take(&mut relevant.deferred);
            let (mut lemmas, mut restrictions, mut hints) = (Vec::new(), Vec::new(), Vec::new());
            for finding in theory.check(tools, relevant)? {
                match finding {
                    Finding::Lemma(lemma) => lemmas.push(lemma),
                    Finding::Restriction(restriction) => restrictions.push(restriction),
                    Finding::Hint(assumption) => hints.push(assumption),
                    Finding::Values(texts) => match self.complete(tools, &texts, &deferred)? {
                        Ok(model) => return Ok(RoundEnd::Sat(model)),
                        Err(restriction) => restrictions.extend(restriction),
                    },
                }
            }
            tools.conflicts += 1;
            if !restrictions.is_empty() {
                let round = *restricted.get_or_insert_with(|| tools.terms.var(Sort::Bool));
                lemmas.extend(
                    restrictions.into_iter().map(|restriction| tools.terms.implies(round, restriction)),
                );
            }
            hint = (!hints.is_empty()).then(|| tools.terms.and(&hints));
            let lemmas = tools.terms.and(&lemmas);
            self.theory.search.assert(tools.terms, lemmas, tools.budget)?;
        }
    }

    /// The model, if it gets the deferred terms right. Else they are refined, or a restriction is returned.
    fn complete(
        &mut self,
        tools: &mut Tools,
        texts: &Texts,
        deferred: &[Term],
    ) -> Result<std::result::Result<Model, Option<Term>>> {
        let theory = &mut self.theory;
        let mut needed: Vec<Term> =
            deferred.iter().map(|&variable| theory.reduction.deferred_term(variable)).collect();
        needed = tools.terms.open_subterms(&needed);
        let mut model = Model::default();
        for &variable in
            needed.iter().chain(deferred).chain(&self.variables).filter(|&&term| tools.terms.is_var(term))
        {
            match tools.terms.sort(variable) {
                Sort::Bool => model.set(variable, Value::Bool(theory.search.holds(tools.terms, variable))),
                Sort::Int => model.set(variable, Value::Int(theory.search.value(tools.terms, variable))),
                Sort::String if let Some(text) = texts.get(&variable) => model.set(variable, text.value()?),
                Sort::String | Sort::Regex | Sort::Other(_) => {}
            }
        }
        let mut is_right = true;
        for &variable in deferred {
            match theory.reduction.refine(tools, variable, &model)? {
                Refinement::NoneNeeded => {}
                Refinement::Made(construct) => {
                    theory.undecided.get_or_insert(construct);
                    is_right = false;
                }
                Refinement::Impossible(construct) => {
                    theory.undecided = Some(construct);
                    return Ok(Err(Some(Term::FALSE)));
                }
            }
        }
        Ok(if is_right { Ok(model) } else { Err(None) })
    }
}

fn nonlinear(terms: &terms::Terms, term: Term) -> Option<&'static str> {
    let mut open = terms.args(term).iter().map(|&arg| terms.as_int(arg).is_none());
    let is_nonlinear = match terms.op(term) {
        Op::Mul => open.filter(|&open| open).count() > 1,
        Op::Div | Op::Mod => open.nth(1) == Some(true),
        _ => false,
    };
    is_nonlinear.then_some("non-linear integer arithmetic")
}
