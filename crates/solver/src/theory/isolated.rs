//! A variable that has only memberships. Without a length it needs no automaton, only derivatives.

use automata::Regex;
use budget::Result;
use terms::Term;

use super::{Theory, denial};
use crate::fact::{Constraint, Fact, clause};
use crate::lemma::{Finding, Rule};
use crate::program::natural;
use crate::ranges::in_progressions;
use crate::text::{Text, Texts};
use crate::tools::Tools;

const MAX_TRIED_LENGTH: u32 = 64;

fn language(tools: &mut Tools, facts: &[&Fact]) -> Regex {
    let regex =
        |fact: &&Fact| if let Constraint::Member(_, regex) = fact.constraint { Some(regex) } else { None };
    tools.regexes().inter(&facts.iter().filter_map(regex).collect::<Vec<_>>())
}

impl Theory {
    pub(super) fn check_isolated(
        &mut self,
        tools: &mut Tools,
        variable: Term,
        facts: &[&Fact],
        measured: bool,
    ) -> Result<Finding> {
        let (regex, budget) = (language(tools, facts), tools.budget);
        let found = |text: Text| Ok(Finding::Values(Texts::from_iter([(variable, text)])));
        let Some(word) = tools.regexes().short_word(regex, budget)? else {
            let core = self.minimized(tools, facts.to_vec(), |tools, facts| {
                let regex = language(tools, facts);
                tools.regexes().is_empty(regex, budget)
            })?;
            return Ok(Finding::Lemma(Rule::EmptyIntersection, denial(tools, &core)));
        };
        if !measured {
            return found(word.into());
        }
        let length = self.reduction.length(tools.terms, variable);
        let wanted = natural(tools.terms, &mut self.search, length)?;
        if wanted == word.len() as u128 {
            return found(word.into());
        }
        // One short length is tried without an automaton, whose length set may be dear.
        if let Ok(wanted @ ..MAX_TRIED_LENGTH) = u32::try_from(wanted) {
            let fitting = tools.regexes().repeat(Regex::ANY, wanted, Some(wanted));
            let fitting = tools.regexes().inter(&[regex, fitting]);
            let work = 2048 + 16 * tools.regexes().count() as u64;
            if let Some(Some(word)) = budget.turn(work, || tools.regexes().short_word(fitting, budget))? {
                return found(word.into());
            }
        }
        let lang = tools.languages.regex(regex, budget)?;
        let lengths = tools.languages.length_set(lang, budget)?;
        if let Some(word) = lengths.word(wanted, budget)? {
            return found(word.into());
        }
        let allowed = in_progressions(tools.terms, length, &lengths.progressions());
        Ok(Finding::Lemma(
            Rule::LengthSet,
            clause(tools.terms, facts.iter().map(|fact| fact.because), &[allowed]),
        ))
    }
}
