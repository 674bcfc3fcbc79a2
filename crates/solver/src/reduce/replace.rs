//! The replace functions: a transducer where the pattern is constant, else cuts at its occurrences.

use budget::Result;
use terms::{Op, Replace, Sort, Term};

use super::{Reduction, ground_regex};
use crate::tools::Tools;

impl Reduction {
    pub(super) fn replace(
        &mut self,
        tools: &mut Tools,
        kind: Replace,
        args: &[Term],
        term: Term,
    ) -> Result<Term> {
        let (subject, pattern, replacement) = (args[0], args[1], args[2]);
        let regex = match tools.terms.as_word(pattern) {
            Some(word) if kind != Replace::Word || !self.has_cuts => tools.languages.regexes.word(word),
            _ if kind == Replace::Word => {
                let result = tools.terms.var(Sort::String);
                let definition = self.first_replaced(tools, result, args, |_, after| after)?;
                return self.define(tools, result, definition);
            }
            _ if tools.terms.sort(pattern) == Sort::Regex && tools.terms.is_ground(pattern) => {
                ground_regex(tools, pattern)?
            }
            _ => return Ok(self.defer(tools, term)),
        };
        let function = tools.functions.replace(&mut tools.languages.regexes, regex, kind, tools.budget)?;
        Ok(self.application(tools, function, &[subject, replacement], term))
    }

    pub(super) fn transform(&mut self, tools: &mut Tools, args: &[Term], term: Term) -> Result<Term> {
        let Some(transform) = tools.terms.as_transform(term).filter(|transform| transform.is_one_way())
        else {
            return Ok(self.defer(tools, term));
        };
        let function = tools.functions.transform(transform, tools.budget)?;
        Ok(self.application(tools, function, args, term))
    }

    /// Says that `result` is the subject with its first match replaced and `rest` done to what follows.
    fn first_replaced(
        &mut self,
        tools: &mut Tools,
        result: Term,
        args: &[Term],
        rest: impl FnOnce(&mut Tools, Term) -> Term,
    ) -> Result<Term> {
        let (subject, pattern, replacement) = (args[0], args[1], args[2]);
        let (before, after) = self.first_occurrence(tools, subject, pattern)?;
        let after = rest(tools, after);
        let terms = &mut *tools.terms;
        let (found, replaced) =
            (terms.app(Op::Contains, &[subject, pattern]), terms.concat(&[before, replacement, after]));
        let (changed, unchanged) = (terms.eq(result, replaced), terms.eq(result, subject));
        Ok(terms.ite(found, changed, unchanged))
    }

    /// One step of `str.replace_all` with a variable pattern.
    pub(super) fn unfold_replace_all(
        &mut self,
        tools: &mut Tools,
        result: Term,
        args: &[Term],
    ) -> Result<Term> {
        let again = |tools: &mut Tools, after| {
            tools.terms.app(Op::Replace(Replace::WordAll), &[after, args[1], args[2]])
        };
        let step = self.first_replaced(tools, result, args, again)?;
        let terms = &mut *tools.terms;
        let empty = terms.word(&[]);
        let (no_pattern, unchanged) = (terms.eq(args[1], empty), terms.eq(result, args[0]));
        Ok(terms.ite(no_pattern, unchanged, step))
    }
}
