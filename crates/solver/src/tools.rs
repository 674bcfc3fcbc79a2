//! The stores that every procedure of one query builds in, and the budget that they share.

use automata::{Languages, Regexes};
use budget::Budget;
use terms::Terms;

use crate::function::Functions;

pub struct Tools<'a> {
    pub terms: &'a mut Terms,
    pub languages: &'a mut Languages,
    pub functions: &'a mut Functions,
    pub budget: &'a Budget,
    /// The work of the current round. Optional steps take a fraction of it.
    pub effort: u64,
    pub choices: u64,
    pub conflicts: u64,
}

impl Tools<'_> {
    pub fn regexes(&mut self) -> &mut Regexes {
        &mut self.languages.regexes
    }
}
