//! Judges a quantifier in a model. It holds if its variables have few values and each passes, or if the
//! solver refutes the opposite. It fails only at values that the evaluator has tried.

use budget::Result;
use terms::{Int, Op, Sort, Term};

use super::eval::{Evaluator, Judgement, Search};
use crate::build::{Builder, Quantifier};
use crate::signature::{Kind, Symbol};
use crate::values;

const MAX_NESTING: usize = 32;
const MAX_RANGE: usize = 1 << 12;
const MAX_COUNTEREXAMPLES: usize = 16;
const UNPROVED: &str = "a quantifier that is not proved in the model";

impl Evaluator<'_> {
    pub fn judge(&mut self, builder: &mut Builder, term: Term) -> Result<Judgement> {
        if let Some(judgement) = self.judgements.get(&term) {
            return Ok(judgement.clone());
        }
        let Some(quantifier) = builder.quantifier(term).filter(|_| self.nesting < MAX_NESTING) else {
            return Ok(Judgement::Undecided(UNPROVED));
        };
        self.nesting += 1;
        let judgement = self.judge_afresh(builder, term, &quantifier);
        self.nesting -= 1;
        self.judgements.insert(term, judgement.clone()?);
        judgement
    }

    fn judge_afresh(
        &mut self,
        builder: &mut Builder,
        term: Term,
        quantifier: &Quantifier,
    ) -> Result<Judgement> {
        let Quantifier { variables, body, .. } = quantifier;
        if let Some(hint) = self.model.hints.get(&term)
            && let Some(values) = self.counterexample(builder, *body, variables, hint)?
        {
            return Ok(Judgement::Fails(vec![values]));
        }
        let (mut listed, mut lists, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for &variable in variables {
            lists.extend(self.candidates(builder, quantifier, variable)?);
            if lists.len() > listed.len() && values::product(&lists).is_some() {
                listed.push(variable);
            } else {
                lists.truncate(listed.len());
                open.push(variable);
            }
        }
        let (mut failures, mut lacking) = (Vec::new(), None);
        for mut row in values::product(&lists).unwrap_or_default() {
            let instance = builder.substitute(*body, &listed, &row)?;
            match self.judge_by_search(builder, instance, &open)? {
                Judgement::Holds => {}
                Judgement::Undecided(construct) => lacking = Some(construct),
                Judgement::Fails(found) => {
                    row.extend(&found[0]);
                    let place = |variable| listed.iter().chain(&open).position(|other| other == variable);
                    failures
                        .push(variables.iter().filter_map(|variable| Some(row[place(variable)?])).collect());
                }
            }
            if failures.len() == MAX_COUNTEREXAMPLES {
                break;
            }
        }
        Ok(if failures.is_empty() {
            lacking.map_or(Judgement::Holds, Judgement::Undecided)
        } else {
            Judgement::Fails(failures)
        })
    }

    /// The values of `variable` at which the body can be false, if they are few.
    fn candidates(
        &mut self,
        builder: &mut Builder,
        quantifier: &Quantifier,
        variable: Term,
    ) -> Result<Option<Vec<Term>>> {
        if builder.sort(variable) != Sort::Int {
            return values::elements(builder, builder.sort(variable), &|sort| self.model.size(sort));
        }
        let (mut low, mut high): (Option<Int>, Option<Int>) = (None, None);
        for case in builder.flattened(Op::Or, &[quantifier.body]) {
            let Some((is_low, limit)) = builder.bound(case, variable, &quantifier.variables) else {
                continue;
            };
            let limit =
                self.known(builder, limit)?.ok().and_then(|limit| builder.terms.as_int(limit).cloned());
            if is_low {
                low = low.max(limit);
            } else {
                high = high.into_iter().chain(limit).min();
            }
        }
        let Some((low, high)) = low.zip(high) else { return Ok(None) };
        let count = usize::try_from((high - &low).max(Int::ZERO)).ok().filter(|&count| count <= MAX_RANGE);
        Ok(count.map(|count| (0..count).map(|step| builder.terms.int(&low + step)).collect()))
    }

    fn judge_by_search(
        &mut self,
        builder: &mut Builder,
        body: Term,
        variables: &[Term],
    ) -> Result<Judgement> {
        if variables.is_empty() {
            return Ok(match self.known(builder, body)? {
                Ok(Term::TRUE) => Judgement::Holds,
                Ok(_) => Judgement::Fails(vec![Vec::new()]),
                Err(construct) => Judgement::Undecided(construct),
            });
        }
        // The search treats them as constants, and may meet their quantifier again in a definition.
        let fresh: Vec<Term> = variables.iter().map(|&it| builder.terms.var(builder.sort(it))).collect();
        let (body, variables) = (builder.substitute(body, variables, &fresh)?, &fresh[..]);
        // What the model fixes and this formula leaves open can only add counterexamples.
        let special = self.model.specialized(builder, body, variables)?;
        let mut demands = vec![builder.terms.not(special)];
        for &variable in variables {
            if matches!(builder.kind(variable), Some(Kind::Declared(..))) {
                let elements =
                    values::elements(builder, builder.sort(variable), &|sort| self.model.size(sort))?;
                let cases: Vec<Term> =
                    elements.iter().flatten().map(|&it| builder.terms.eq(variable, it)).collect();
                demands.push(builder.terms.or(&cases));
            }
        }
        let formula = builder.terms.and(&demands);
        let values = match self.prover.search(builder, formula, variables)? {
            Search::None => return Ok(Judgement::Holds),
            Search::Found(values) => self.counterexample(builder, body, variables, &values)?,
            Search::Undecided => None,
        };
        Ok(values.map_or(Judgement::Undecided(UNPROVED), |values| Judgement::Fails(vec![values])))
    }

    /// The values of `terms`, if they are this model's and the body is false at them.
    fn counterexample(
        &mut self,
        builder: &mut Builder,
        body: Term,
        variables: &[Term],
        terms: &[Term],
    ) -> Result<Option<Vec<Term>>> {
        let is_foreign = |part: Term| match builder.symbol(part) {
            Some(Symbol::Element(number)) => Some(number) >= self.model.size(builder.sort(part)),
            _ => false,
        };
        if builder.terms.open_subterms(terms).into_iter().any(is_foreign) {
            return Ok(None);
        }
        let mut values = Vec::new();
        for &term in terms {
            let Ok(value) = self.known(builder, term)? else { return Ok(None) };
            values.push(value);
        }
        let instance = builder.substitute(body, variables, &values)?;
        Ok((self.known(builder, instance)? == Ok(Term::FALSE)).then_some(values))
    }
}
