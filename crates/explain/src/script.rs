//! Explains the query of an SMT-LIB script.

use smtlib::{Context, Limits};
use solver::Outcome;
use terms::Sort;

use crate::{Answer, Assertion, Explanation, Query};

impl Query {
    /// The assertions of `context`, with its names and lines.
    pub fn of_script(title: &str, context: &Context) -> Self {
        let mut query = Self { title: title.into(), ..Self::default() };
        let asserted: Vec<_> = context.assertions().iter().map(|assertion| assertion.term).collect();
        query.assertions = (context.assertions().iter())
            .map(|assertion| Assertion { term: assertion.term, line: Some(assertion.line) })
            .collect();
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
    /// Solves the assertions of `context`. The search, the core and the witness each have the limits.
    pub fn of_script(title: &str, context: &mut Context, limits: &Limits) -> Self {
        let query = Query::of_script(title, context);
        context.begin_query();
        let answer = match context.check(&[], &limits.budget()).clone() {
            Outcome::Sat(model) => Answer::Sat(model),
            Outcome::Unsat => {
                Answer::Unsat(context.unsat_core(|_| true, &limits.budget()).unwrap_or_default().0)
            }
            Outcome::Unknown(reason) => Answer::Unknown(smtlib::print::reason(&reason)),
        };
        Self::new(&query, &mut context.terms, &answer, &limits.budget())
    }
}
