//! The stores that every procedure of one query builds in, and the budget that they share.

use automata::{Lang, Languages, Regexes};
use budget::Budget;
use rustc_hash::FxHashSet;
use terms::Terms;

use crate::function::Functions;

pub struct Tools<'a> {
    pub terms: &'a mut Terms,
    pub languages: &'a mut Languages,
    pub functions: &'a mut Functions,
    pub budget: &'a Budget,
    /// The work of the current round. Optional steps take a fraction of it.
    pub effort: u64,
    /// The forward languages of the programs on which a dive has failed, and would fail again.
    pub failed_dives: FxHashSet<Vec<Lang>>,
    pub choices: u64,
    pub conflicts: u64,
}

impl<'a> Tools<'a> {
    pub fn new(
        terms: &'a mut Terms,
        languages: &'a mut Languages,
        functions: &'a mut Functions,
        budget: &'a Budget,
    ) -> Self {
        Self {
            terms,
            languages,
            functions,
            budget,
            effort: 0,
            failed_dives: FxHashSet::default(),
            choices: 0,
            conflicts: 0,
        }
    }

    pub fn regexes(&mut self) -> &mut Regexes {
        &mut self.languages.regexes
    }
}
