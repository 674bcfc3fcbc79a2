//! Explains the query of an SMT-LIB script.

use smtlib::{Context, Limits};
use solver::Outcome;
use terms::Sort;

use crate::{Answer, Assertion, Explanation, Query};

impl Query {
    /// The assertions of `context`, with its names and lines.
    pub fn of_script(title: &str, context: &Context) -> Self {
        let mut query = Self { title: title.into(), ..Self::default() };
        let stated = context.assertions().iter().map(|it| Assertion { term: it.term, line: Some(it.line) });
        let assumed =
            context.assumptions().iter().map(|&term| Assertion { term, line: context.line_of(term) });
        query.assertions = stated.chain(assumed).collect();
        let asserted: Vec<_> = query.assertions.iter().map(|assertion| assertion.term).collect();
        for term in context.terms.subterms(&asserted) {
            query.lines.extend(context.line_of(term).map(|line| (term, line)));
        }
        for constant in context.constants() {
            if context.terms.is_var(constant.term) || context.terms.sort(constant.term) != Sort::Bool {
                query.names.entry(constant.term).or_insert_with(|| constant.name.into_owned());
                query.lines.entry(constant.term).or_insert(constant.line);
            }
        }
        query
    }
}

impl Explanation {
    /// Solves the query of `context` unless it has its answer. The search, the core and the witness
    /// each have the limits.
    pub fn of_script(title: &str, context: &mut Context, limits: &Limits) -> Self {
        let query = Query::of_script(title, context);
        let outcome = context.outcome().cloned().unwrap_or_else(|| {
            context.begin_query();
            context.check(&[], &limits.budget()).clone()
        });
        let answer = match outcome {
            Outcome::Sat(model) => Answer::Sat(model),
            Outcome::Unsat => {
                let (mut core, assumed) = context.unsat_core(|_| true, &limits.budget()).unwrap_or_default();
                core.extend(assumed.iter().map(|index| context.assertions().len() + index));
                Answer::Unsat(core)
            }
            Outcome::Unknown(reason) => Answer::Unknown(smtlib::print::reason(&reason)),
        };
        Self::new(&query, &mut context.terms, &answer, &limits.budget())
    }
}
