//! Equations and exclusions over flat languages, such as `a*` or `(ab)*c`.
//!
//! A word of a flat language is a row of powers of constants, and so it is known once the exponents are.
//! The arithmetic proposes them. Where the words then break a constraint, the reason is a linear condition
//! on the exponents, whose negation the arithmetic learns. There are finitely many reasons, so this ends.
//!
//! An unknown whose language is not flat is *opaque*: it is known to equal itself, and nothing else.
//! Every lemma holds whatever its letters are. If it may be any word and occurs in no equation, letters
//! of its own make it differ from everything else, so the procedure still decides.

mod compare;
mod forms;
mod layout;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeMap;

use automata::Lang;
use budget::Result;
use terms::{Rewriter, Rope, Sort, Term};

use crate::boolean::{Search, Verdict};
use crate::flat::{Equation, Factor, Symbol};
use crate::tools::Tools;
pub use forms::Forms;
use forms::{Form, Part, root_of};
use layout::{Content, Layout, Place};

pub struct Problem<'a> {
    /// By unknown.
    pub languages: &'a [Lang],
    pub lengths: &'a [Term],
    pub equations: Vec<&'a Equation>,
    /// None of these may occur.
    pub factors: Vec<Factor>,
}

/// One form of an unknown.
struct Choice {
    chosen: Term,
    /// Each with its length.
    blocks: Vec<(Content, Term)>,
}

/// The forms of the unknowns that the constraints mention and that are not opaque.
struct Choices(BTreeMap<usize, Vec<Choice>>);

impl Problem<'_> {
    /// Words for all unknowns, of the lengths in the last model of `search`; `None` if there is no
    /// solution. The search must know that each length is one of its language, and it learns lemmas
    /// that hold for this problem alone. With opaque unknowns the words are only a candidate.
    pub fn solve(
        &self,
        tools: &mut Tools,
        forms: &mut Forms,
        search: &mut Search,
    ) -> Result<Option<Vec<Rope>>> {
        let (choices, mut rewriter) = (self.declare(tools, forms, search)?, Rewriter::default());
        while search.solve(tools.terms, &[], tools.budget)? == Verdict::Sat {
            let reasons = self.broken(tools, &choices, search)?;
            if reasons.is_empty() {
                return self.words(tools, &choices, search).map(Some);
            }
            for conditions in reasons {
                let reason = tools.terms.and(&conditions);
                debug_assert!(search.holds(tools.terms, reason), "a lemma rules out the present model");
                let lemma = tools.terms.not(reason);
                let lemma =
                    rewriter.rewrite(tools.terms, &mut tools.languages.regexes, lemma, tools.budget)?;
                search.assert(tools.terms, lemma, tools.budget)?;
            }
        }
        Ok(None)
    }

    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let in_equations = self.equations.iter().flat_map(|equation| equation.iter().flatten());
        in_equations.chain(self.factors.iter().flat_map(|it| it.whole.iter().chain(&it.part))).copied()
    }

    /// Tells the search that each flat unknown has one of its forms, and that equal words are equally long.
    fn declare(&self, tools: &mut Tools, forms: &mut Forms, search: &mut Search) -> Result<Choices> {
        let (mut choices, mut facts) = (BTreeMap::new(), Vec::new());
        for unknown in self.symbols().filter_map(Symbol::as_unknown) {
            if choices.contains_key(&unknown) {
                continue;
            }
            let Some(forms) = forms.of(tools, self.languages[unknown])? else { continue };
            let mut own = Vec::new();
            for form in forms.iter() {
                tools.budget.spend(8 * form.len())?;
                let chosen = if forms.len() == 1 { Term::TRUE } else { tools.terms.var(Sort::Bool) };
                let blocks = blocks_of(tools, form, &mut facts);
                let total = tools.terms.add(&blocks.iter().map(|block| block.1).collect::<Vec<_>>());
                let fits = tools.terms.eq(self.lengths[unknown], total);
                facts.push(tools.terms.implies(chosen, fits));
                own.push(Choice { chosen, blocks });
            }
            facts.push(tools.terms.or(&own.iter().map(|choice| choice.chosen).collect::<Vec<_>>()));
            choices.insert(unknown, own);
        }
        facts.extend(
            self.equations.iter().map(|[left, right]| tools.same_length([left, right], self.lengths)),
        );
        let facts = tools.terms.and(&facts);
        search.assert(tools.terms, facts, tools.budget)?;
        Ok(Choices(choices))
    }

    /// For each constraint that the present model breaks, conditions under which it is broken.
    fn broken(&self, tools: &mut Tools, choices: &Choices, search: &mut Search) -> Result<Vec<Vec<Term>>> {
        let mut reasons = Vec::new();
        for [left, right] in &self.equations {
            let (left, right) =
                (self.lay_out(tools, choices, search, left)?, self.lay_out(tools, choices, search, right)?);
            if let Some(reason) = compare::mismatch(tools, &left, &right)? {
                reasons.push([reason, left.conditions, right.conditions].concat());
            }
        }
        for factor in &self.factors {
            let whole = self.lay_out(tools, choices, search, &factor.whole)?;
            let part = self.lay_out(tools, choices, search, &factor.part)?;
            if let Some(reason) = compare::occurrence(tools, &whole, &part, factor)? {
                reasons.push([reason, whole.conditions, part.conditions].concat());
            }
        }
        Ok(reasons)
    }

    fn lay_out(
        &self,
        tools: &mut Tools,
        choices: &Choices,
        search: &mut Search,
        word: &[Symbol],
    ) -> Result<Layout> {
        let mut layout = Layout::new(tools);
        for run in Symbol::runs(word) {
            tools.budget.spend(16 + run.len())?;
            let blocks = match run[0].as_unknown() {
                None => vec![(Content::Repeat(root_of(&Symbol::letters(run))), tools.terms.int(run.len()))],
                Some(unknown) if let Some(own) = choices.0.get(&unknown) => {
                    let choice = own.iter().find(|choice| search.holds(tools.terms, choice.chosen));
                    let choice = choice.expect("the search knows that some form is chosen");
                    layout.conditions.push(choice.chosen);
                    choice.blocks.clone()
                }
                Some(unknown) => vec![(Content::Opaque(unknown), self.lengths[unknown])],
            };
            for (content, term) in blocks {
                let length = Place { value: search.value(tools.terms, term), term };
                layout.push(tools, content, &length);
            }
        }
        Ok(layout)
    }
}

/// Each power gets a new exponent, and `facts` the news that it is not negative.
fn blocks_of(tools: &mut Tools, form: &Form, facts: &mut Vec<Term>) -> Vec<(Content, Term)> {
    let block = |part: &Part| match part {
        Part::Word(word) => (Content::Repeat(root_of(word)), tools.terms.int(word.len())),
        Part::Power { root, least, step } => {
            let exponent = tools.terms.var(Sort::Int);
            facts.push(tools.at_least(exponent, 0));
            let length = [tools.terms.scale(*step, exponent), tools.terms.int(*least)];
            (Content::Repeat(root.clone()), tools.terms.add(&length))
        }
    };
    form.iter().map(block).collect()
}
