//! The CDCL(T) loop: Boolean and integer models, checked by the string theory, one round at a time.
//!
//! What a round assumes only for lack of effort hangs on the round's own literal. A refutation that
//! needs that literal is no answer, and the next round starts without it.

use budget::{Result, Stop};
use log::debug;
use terms::{Model, Op, Sort, Term, Value};

use crate::boolean::Verdict;
use crate::fact::{clause, conjuncts};
use crate::lemma::{self, Finding, Rule};
use crate::outcome::Reason;
use crate::procedure::{Conclusion, Procedure, Started, started};
use crate::reduce::{Reduction, Refinement, Relevant};
use crate::text::Texts;
use crate::theory::Theory;
use crate::tools::Tools;

pub const NAME: &str = "main loop";

const PREFERRED_ASSIGNMENTS: u32 = 64;

pub enum RoundEnd {
    Sat(Model),
    Unsat,
    /// Nothing is left to try with this much effort.
    Spent,
}

enum Checked {
    Model(Model),
    Findings(Vec<Finding>),
}

pub struct Rounds {
    pub theory: Theory,
    /// The reduced assertions.
    roots: Vec<Term>,
    /// The variables of the assertions as they were given.
    variables: Vec<Term>,
    /// A size limit for which some assignment has been set aside.
    too_large: Option<Stop>,
    /// The assignments since congruence last gave a lemma. It is tried when their number has doubled.
    since_congruence: u64,
    /// An assumption that keeps the search from wandering off, and for how many more assignments.
    preference: Option<(Term, u32)>,
}

pub fn start(tools: &mut Tools, assertions: &[Term]) -> Started {
    started(Rounds::new(tools, assertions)?)
}

impl Procedure for Rounds {
    fn take_turn(&mut self, tools: &mut Tools, _: &[Term]) -> Result<Conclusion> {
        let (decisions, conflicts) = (self.theory.search.decisions(), self.theory.search.conflicts());
        let end = self.run(tools);
        tools.choices += self.theory.search.decisions() - decisions;
        tools.conflicts += self.theory.search.conflicts() - conflicts;
        Ok(match end? {
            RoundEnd::Sat(model) => Conclusion::Sat(model),
            RoundEnd::Unsat => Conclusion::Unsat,
            RoundEnd::Spent => Conclusion::NotYet,
        })
    }

    fn obstacle(&self) -> Option<Reason> {
        self.too_large.map(Reason::Stopped).or(self.theory.undecided.map(Reason::Incomplete))
    }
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
        let preference =
            theory.reduction.small_numerals(tools.terms).map(|small| (small, PREFERRED_ASSIGNMENTS));
        Ok(Self { theory, roots, variables, too_large: None, since_congruence: 0, preference })
    }

    pub fn run(&mut self, tools: &mut Tools) -> Result<RoundEnd> {
        let (mut restricted, mut hint) = (None, None);
        loop {
            let theory = &mut self.theory;
            let axioms = theory.reduction.take_axioms(tools);
            let axioms = tools.terms.and(&axioms);
            theory.search.assert(tools.terms, axioms, tools.budget)?;
            let preferred = self.preference.map(|preference| preference.0);
            let assumptions: Vec<Term> = restricted.into_iter().chain(hint.take()).chain(preferred).collect();
            match theory.search.solve(tools.terms, &assumptions, tools.budget)? {
                Verdict::Unsat(needed) if needed.is_empty() => return Ok(RoundEnd::Unsat),
                Verdict::Unsat(needed) if needed.iter().all(|&assumed| Some(assumed) == restricted) => {
                    theory.may_narrow = false;
                    return Ok(RoundEnd::Spent);
                }
                Verdict::Unsat(needed) => {
                    self.preference.take_if(|preference| needed.contains(&preference.0));
                    continue;
                }
                Verdict::Sat => {
                    self.preference =
                        self.preference.and_then(|(term, left)| Some((term, left.checked_sub(1)?)))
                }
            }
            let relevant = theory.reduction.relevant(tools, &mut theory.search, &self.roots);
            let reasons: Vec<Term> = relevant.facts.iter().map(|fact| fact.because).collect();
            let findings = match self.check(tools, relevant) {
                Ok(Checked::Model(model)) => return Ok(RoundEnd::Sat(model)),
                Ok(Checked::Findings(findings)) => findings,
                Err(limit @ Stop::TooLarge(_)) => {
                    debug!("  an assignment is set aside, {limit}");
                    self.too_large = Some(limit);
                    vec![Finding::Restriction(clause(tools.terms, reasons, &[]))]
                }
                Err(stop) => return Err(stop),
            };
            let (mut lemmas, mut restrictions, mut hints) = (Vec::new(), Vec::new(), Vec::new());
            for finding in findings {
                debug!("  {finding}, at work {}", tools.budget.spent());
                match finding {
                    Finding::Lemma(rule, lemma) => {
                        debug_assert!(
                            !self.theory.search.holds(tools.terms, lemma),
                            "{rule:?} rules nothing out"
                        );
                        lemmas.push(lemma);
                    }
                    Finding::Refined(_) => {}
                    Finding::Restriction(restriction) => restrictions.push(restriction),
                    Finding::Hint(assumption) => hints.push(assumption),
                    Finding::Values(_) => unreachable!("values come alone"),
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

    fn check(&mut self, tools: &mut Tools, mut relevant: Relevant) -> Result<Checked> {
        debug!("assignment with {} facts, at work {}", relevant.facts.len(), tools.budget.spent());
        if self.since_congruence.is_power_of_two() {
            let Theory { reduction, search, .. } = &mut self.theory;
            let lemmas = reduction.congruence_lemmas(tools, search, &relevant.terms)?;
            if !lemmas.is_empty() {
                self.since_congruence = 1;
                let findings = lemmas.into_iter().map(|lemma| Finding::Lemma(Rule::Congruence, lemma));
                return Ok(Checked::Findings(findings.collect()));
            }
        }
        self.since_congruence += 1;
        let deferred = std::mem::take(&mut relevant.deferred);
        let findings = self.theory.check(tools, relevant)?;
        match &findings[..] {
            [Finding::Values(texts)] => self.complete(tools, texts, &deferred),
            _ => Ok(Checked::Findings(findings)),
        }
    }

    /// The model, if it gets the deferred terms right. Else they are refined, or a restriction is returned.
    fn complete(&mut self, tools: &mut Tools, texts: &Texts, deferred: &[Term]) -> Result<Checked> {
        let theory = &mut self.theory;
        let mut needed: Vec<Term> =
            deferred.iter().map(|&variable| theory.reduction.deferred_term(variable)).collect();
        needed = tools.terms.open_subterms(&needed);
        let mut model = Model::default();
        theory.search.record_divisions_by_zero(&mut model);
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
                Refinement::Defined => is_right = false,
                Refinement::Made(construct) => {
                    theory.undecided.get_or_insert(construct);
                    is_right = false;
                }
                Refinement::Impossible(construct) => {
                    theory.undecided = Some(construct);
                    return Ok(Checked::Findings(vec![Finding::Restriction(Term::FALSE)]));
                }
            }
        }
        Ok(if is_right {
            Checked::Model(model)
        } else {
            Checked::Findings(vec![Finding::Refined(lemma::Refinement::DeferredTerm)])
        })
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
