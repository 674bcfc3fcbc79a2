//! Terms for those who know only strings and integers.

use budget::{Budget, Stop};
use terms::{Model, Op, Rewriter, Sort, Term, TermMap, TermSet};
use theories::Builder;

use super::Context;
use super::query::small;
use crate::print;
use crate::syntax::spelled;

/// The query with a variable in the place of each greatest term of another theory.
#[derive(Default)]
pub struct PlainView {
    /// For the terms that change.
    pub images: TermMap<Term>,
    /// Those variables, each with the text of its term.
    pub stand_ins: Vec<(Term, String)>,
    /// The last model, with values for them.
    pub model: Option<Model>,
}

impl Context {
    /// Its terms last as long as the query that has begun.
    pub fn plain_view(&mut self, budget: &Budget) -> Result<PlainView, Stop> {
        let (goals, mut view) = (
            self.goals(self.assumptions()),
            PlainView { model: self.model().cloned(), ..PlainView::default() },
        );
        if !self.symbols.has_extras && self.is_plain(&goals) {
            return Ok(view);
        }
        let written = self.terms.subterms(&goals);
        let read = self.elaborated(&goals, &written, budget)?;
        let (mut plain, mut hidden) = (TermMap::default(), Vec::new());
        let (mut pending, mut seen) = (read.goals.clone(), TermSet::default());
        while let Some(term) = pending.pop() {
            let args = self.terms.args(term);
            let is_other = |&arg: &Term| matches!(self.terms.sort(arg), Sort::Other(_));
            if !seen.insert(term) {
                continue;
            }
            if matches!(self.terms.op(term), Op::Other(..)) || args.iter().any(is_other) {
                hidden.push(term);
                plain.insert(term, self.terms.var(self.terms.sort(term)));
            } else {
                pending.extend_from_slice(args);
            }
        }
        let mut seen = Vec::from_iter(seen);
        seen.sort_unstable();
        for term in seen {
            let args: Vec<Term> =
                self.terms.args(term).iter().map(|arg| *plain.get(arg).unwrap_or(arg)).collect();
            if !plain.contains_key(&term) && args != self.terms.args(term) {
                plain.insert(term, self.terms.app(self.terms.op(term), &args));
            }
        }
        for (term, image) in written.into_iter().zip(read.others).chain(goals.into_iter().zip(read.goals)) {
            view.images.insert(term, *plain.get(&image).unwrap_or(&image));
        }
        let names = self.variable_names();
        for term in hidden {
            view.stand_ins
                .push((plain[&term], String::from_utf8_lossy(&self.printed(term, &names, budget)?).into()));
            if let Some(model) = &mut view.model {
                let value = self.other_values(&[term], budget)?[0];
                model.define(plain[&term], value);
            }
        }
        Ok(view)
    }

    /// The name of the recursive function whose transducer `term` applies.
    pub fn transducer_name(&self, term: Term) -> Option<&str> {
        let machine = std::sync::Arc::downgrade(self.terms.as_transform(term)?);
        self.symbols.transducers.iter().find(|known| known.0.ptr_eq(&machine)).map(|known| &*known.1)
    }

    fn variable_names(&self) -> TermMap<String> {
        self.constants()
            .filter(|it| self.terms.is_var(it.term))
            .map(|it| (it.term, spelled(&it.name)))
            .collect()
    }

    fn printed(&mut self, term: Term, names: &TermMap<String>, budget: &Budget) -> Result<Vec<u8>, Stop> {
        let mut text = Vec::new();
        print::term(
            &mut Builder::new(&mut self.terms, &mut self.symbols.signature, budget),
            term,
            names,
            &mut text,
        )?;
        Ok(text)
    }

    /// A term equal to `term`, as text. With other theories, only a term without unknowns becomes simpler.
    pub fn simplified(&mut self, term: Term, budget: &Budget) -> Result<Vec<u8>, Stop> {
        let mut term = self.elaborated(&[], &[term], budget)?.others[0];
        if self.is_plain(&[term]) {
            term = Rewriter::default().rewrite(&mut self.terms, small(&mut self.regexes), term, budget)?;
        } else {
            let mut builder = Builder::new(&mut self.terms, &mut self.symbols.signature, budget);
            term = theories::only_value(&mut builder, &mut self.solver, term)?.unwrap_or(term);
        }
        self.printed(term, &self.variable_names(), budget)
    }
}
