//! Explains the query of an SMT-LIB script.

use smtlib::{Context, Limits, PlainView};
use solver::Outcome;
use terms::{Sort, Term};

use crate::notation::Notation;
use crate::{Answer, Assertion, Explanation, Query};

impl Query {
    /// The assertions of a `context` that has only strings and integers, with their names and lines.
    pub fn of_script(title: &str, context: &Context) -> Self {
        Self::of_view(title, context, &PlainView::default())
    }

    fn of_view(title: &str, context: &Context, view: &PlainView) -> Self {
        let image = |term: Term| *view.images.get(&term).unwrap_or(&term);
        let mut query = Self { title: title.into(), ..Self::default() };
        let stated = context.assertions().iter().map(|it| (it.term, Some(it.line)));
        let written: Vec<_> =
            stated.chain(context.assumptions().iter().map(|&term| (term, context.line_of(term)))).collect();
        query.assertions =
            written.iter().map(|&(term, line)| Assertion { term: image(term), line }).collect();
        let subterms =
            context.terms.subterms(&written.iter().map(|assertion| assertion.0).collect::<Vec<_>>());
        for &term in &subterms {
            query.lines.extend(context.line_of(term).map(|line| (image(term), line)));
        }
        for constant in context.constants() {
            let term = image(constant.term);
            if context.terms.is_var(term) || context.terms.sort(term) != Sort::Bool {
                query.names.entry(term).or_insert_with(|| constant.name.into_owned());
                query.lines.entry(term).or_insert(constant.line);
            }
        }
        for (variable, text) in &view.stand_ins {
            query.names.entry(*variable).or_insert_with(|| text.clone());
        }
        for term in subterms.into_iter().map(image) {
            let Some(function) = context.transducer_name(term) else { continue };
            let name_of = |term| query.names.get(&term).or(query.code.get(&term)).cloned();
            let mut notation = Notation::new(&context.terms, &name_of);
            let args: Vec<String> =
                context.terms.args(term).iter().map(|&arg| notation.reference(arg)).collect();
            query.code.insert(term, format!("{function}({})", args.join(", ")));
        }
        query
    }
}

impl Explanation {
    /// Solves the query of `context` unless it has its answer. The search, the core and the witness
    /// each have the limits. A term of another theory is shown as an input.
    pub fn of_script(title: &str, context: &mut Context, limits: &Limits) -> Self {
        let outcome = context.outcome().cloned().unwrap_or_else(|| {
            context.begin_query();
            context.check(&[], &limits.budget()).clone()
        });
        let mut view = match context.plain_view(&limits.budget()) {
            Ok(view) => view,
            Err(stop) => {
                let (query, answer) =
                    (Query { title: title.into(), ..Query::default() }, Answer::Unknown(stop.to_string()));
                return Self::new(&query, &mut context.terms, &answer, &limits.budget());
            }
        };
        let query = Query::of_view(title, context, &view);
        let answer = match outcome {
            Outcome::Sat(model) => Answer::Sat(view.model.take().unwrap_or(model)),
            Outcome::Unsat => {
                let (mut core, assumed) = context.unsat_core(|_| true, &limits.budget()).unwrap_or_default();
                core.extend(assumed.iter().map(|index| context.assertions().len() + index));
                Answer::Unsat(core)
            }
            Outcome::Unknown(reason) => Answer::Unknown(smtlib::print::reason(&reason)),
        };
        let mut this = Self::new(&query, &mut context.terms, &answer, &limits.budget());
        if !view.stand_ins.is_empty() {
            this.verdict.1 +=
                " Terms of other theories are shown as inputs, and the fragment is that of the rest.";
        }
        this
    }
}
