//! Asks the arithmetic whether a system's lengths and letter counts can be met.

use automata::{Char, Lang};
use budget::Result;
use terms::{Rope, Sort, Term};

use super::system::System;
use crate::boolean::{Search, Verdict};
use crate::flat::{Exclusion, Flat, Symbol};
use crate::powers::{Forms, Problem};
use crate::tools::Tools;

/// Every question leaves atoms that later ones must decide, so the search is renewed this often.
const QUESTIONS_PER_SEARCH: usize = 16;
/// Letters are counted only while that takes at most this many variables.
const MAX_COUNTERS: usize = 256;

pub struct Lengths<'a> {
    pub flat: &'a Flat,
    pub search: Search,
    /// By unknown: its length in the system at hand.
    present: Vec<Term>,
    questions: usize,
    forms: Forms,
}

impl<'a> Lengths<'a> {
    pub fn new(flat: &'a Flat) -> Self {
        Self { flat, search: Search::new(), present: Vec::new(), questions: 0, forms: Forms::default() }
    }

    pub fn present(&mut self, tools: &mut Tools) -> Vec<Term> {
        self.present.resize_with(self.flat.unknowns.len(), || tools.terms.var(Sort::Int));
        self.present.clone()
    }

    /// Whether the conditions have a solution in which the measured unknowns have these lengths.
    pub fn ask(&mut self, tools: &mut Tools, mut conditions: Vec<Term>, measures: Vec<Term>) -> Result<bool> {
        if self.questions.is_multiple_of(QUESTIONS_PER_SEARCH) {
            self.search = self.flat.search(tools)?;
            for &length in &self.present {
                let natural = tools.at_least(length, 0);
                self.search.assert(tools.terms, natural, tools.budget)?;
            }
        }
        self.questions += 1;
        conditions.extend(self.measured_as(tools, measures));
        Ok(self.search.solve(tools.terms, &conditions, tools.budget)? == Verdict::Sat)
    }

    /// As [`Lengths::ask`], with the constraints of the problem. Returns words of the lengths found.
    pub fn ask_powers(
        &mut self,
        tools: &mut Tools,
        problem: &Problem,
        mut conditions: Vec<Term>,
        measures: Vec<Term>,
    ) -> Result<Option<Vec<Rope>>> {
        // The lemmas hold for this problem alone, so the next question gets a new search too.
        self.questions = 0;
        self.search = self.flat.search(tools)?;
        conditions.extend(self.measured_as(tools, measures));
        let conditions = tools.terms.and(&conditions);
        self.search.assert(tools.terms, conditions, tools.budget)?;
        problem.solve(tools, &mut self.forms, &mut self.search)
    }

    fn measured_as(&self, tools: &mut Tools, measures: Vec<Term>) -> Vec<Term> {
        let measured = self.flat.unknowns.iter().filter(|unknown| unknown.measured);
        measured.zip(measures).map(|(unknown, measure)| tools.terms.eq(unknown.length, measure)).collect()
    }

    /// False only if the exclusions of a solved system cannot be met, whatever the arithmetic says.
    pub fn meets_exclusions(&mut self, tools: &mut Tools, system: &System) -> Result<bool> {
        if system.exclusions.is_empty() {
            return Ok(true);
        }
        let (lengths, languages) = (self.present(tools), self.languages(system));
        let mut conditions: Vec<Term> =
            system.nonempty.iter().map(|it| tools.at_least(lengths[it.index()], 1)).collect();
        for (&length, &language) in lengths.iter().zip(&languages) {
            conditions.push(tools.length_in(length, language)?);
        }
        let factors = system.exclusions.iter().filter_map(Exclusion::as_factor).collect();
        let problem = Problem { languages: &languages, lengths: &lengths, equations: Vec::new(), factors };
        Ok(self.ask_powers(tools, &problem, conditions, Vec::new())?.is_some())
    }

    /// By unknown.
    pub fn languages(&self, system: &System) -> Vec<Lang> {
        (0..self.flat.unknowns.len()).map(|index| system.language(Symbol::unknown(index))).collect()
    }

    /// Whether the equations are over flat languages, but for unknowns that occur once and may be any word.
    pub fn is_flat(&mut self, tools: &Tools, system: &System) -> Result<bool> {
        let unknowns = system.symbols().filter(|symbol| symbol.as_unknown().is_some());
        let mut has_flat = false;
        for (unknown, occurrences) in Symbol::tally(unknowns.map(|unknown| (unknown, 1))) {
            let language = system.language(unknown);
            if self.forms.of(tools, language)?.is_some() {
                has_flat = true;
            } else if language != Lang::ALL || occurrences > 1 {
                return Ok(false);
            }
        }
        Ok(has_flat)
    }

    /// False only if the system, which carries measures, has no solution that meets the arithmetic.
    pub fn admits(&mut self, tools: &mut Tools, system: &System, count_letters: bool) -> Result<bool> {
        let (present, mut conditions) = (self.present(tools), Vec::new());
        let length = |unknown: Symbol| present[unknown.index()];
        tools.budget.spend(system.size() / 4)?;
        conditions
            .extend(system.equations.iter().map(|sides| tools.same_length([&sides[0], &sides[1]], &present)));
        conditions.extend(system.nonempty.iter().map(|&unknown| tools.at_least(length(unknown), 1)));
        for &(unknown, language) in &system.languages {
            conditions.push(tools.length_in(length(unknown), language)?);
        }
        if count_letters {
            conditions.extend(letter_counts(tools, system, &present));
        }
        let measures = system.measures.iter().map(|measure| {
            let mut parts = vec![tools.terms.int(&measure.letters)];
            parts.extend(
                measure.unknowns.iter().map(|(unknown, times)| tools.terms.scale(times, length(*unknown))),
            );
            tools.terms.add(&parts)
        });
        let measures = measures.collect();
        self.ask(tools, conditions, measures)
    }
}

/// Says that each letter occurs equally often on both sides of every equation.
fn letter_counts(tools: &mut Tools, system: &System, lengths: &[Term]) -> Vec<Term> {
    let mut letters: Vec<Char> = system.letters();
    letters.truncate(MAX_COUNTERS / lengths.len().max(1));
    let (mut conditions, mut uncounted) = (Vec::new(), lengths.to_vec());
    for letter in letters {
        let counts: Vec<Term> = lengths.iter().map(|_| tools.terms.var(Sort::Int)).collect();
        for (rest, &count) in uncounted.iter_mut().zip(&counts) {
            conditions.push(tools.at_least(count, 0));
            *rest = tools.terms.sub(*rest, count);
        }
        for equation in &system.equations {
            let [left, right] =
                equation.each_ref().map(|side| tools.weigh(side, &counts, |other| other == letter));
            conditions.push(tools.terms.eq(left, right));
        }
    }
    conditions.extend(uncounted.into_iter().map(|rest| tools.at_least(rest, 0)));
    conditions
}
