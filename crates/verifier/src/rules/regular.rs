//! The rules `empty`, `image` and `languages`.
//!
//! If a clause is false, the negations of its literals put strings into regular languages. These rules
//! follow every edge of a product of those languages, and require that no accepting state is reached.

use rustc_hash::FxHashMap;

use super::equality::{Classes, sides};
use crate::Result;
use crate::automata::{Regex, Transducer};
use crate::error::{invalid, require};
use crate::languages::{Function, Languages};
use crate::term::{Op, Sort, Term, Terms};

/// What is known of the strings if a clause is false.
pub(super) struct Known {
    pub classes: Classes,
    /// By the root of a class, as is the next.
    languages: FxHashMap<Term, Vec<Regex>>,
    words: FxHashMap<Term, Term>,
}

impl Known {
    pub fn new(terms: &Terms, languages: &mut Languages, clause: &[Term]) -> Result<Self> {
        let mut classes = Classes::new(terms, clause);
        let (mut found, mut words) = (FxHashMap::<Term, Vec<Regex>>::default(), FxHashMap::default());
        for &literal in clause {
            if let Some((subject, language)) = languages.of_literal(terms, !literal)? {
                found.entry(classes.root(subject)).or_default().push(language);
            }
            for side in sides(terms, !literal).map_or(Vec::new(), |(left, right)| vec![left, right]) {
                if terms.as_word(side).is_some() {
                    words.insert(classes.root(side), side);
                }
            }
        }
        Ok(Self { classes, languages: found, words })
    }

    pub fn word(&mut self, terms: &Terms, string: Term) -> Option<Term> {
        terms.as_word(string).map(|_| string).or_else(|| self.words.get(&self.classes.root(string)).copied())
    }

    pub fn language(&mut self, terms: &Terms, languages: &mut Languages, string: Term) -> Result<Regex> {
        let mut parts = self.languages.get(&self.classes.root(string)).cloned().unwrap_or_default();
        if let Some(word) = self.word(terms, string) {
            parts.push(languages.of_term(terms, word)?);
        }
        languages.regexes.intersection(&parts)
    }

    /// The transducer of a function term, or of a relation whose negation is in the clause.
    pub fn function(
        &mut self,
        terms: &Terms,
        languages: &mut Languages,
        clause: &[Term],
        term: Term,
    ) -> Result<Function> {
        terms.meter.spend(clause.len() + terms.args(term).len())?;
        require(terms.sort(term) == Sort::String || clause.contains(&!term), "the relation is not assumed")?;
        let function = languages.function(terms, term, |pattern| self.word(terms, pattern))?;
        function.map_or_else(|| invalid("the term has no transducer"), Ok)
    }
}

/// No word is in all the languages of `string`.
pub fn empty(terms: &Terms, languages: &mut Languages, clause: &[Term], string: Term) -> Result<()> {
    require(terms.sort(string) == Sort::String, "a string was expected")?;
    let language = Known::new(terms, languages, clause)?.language(terms, languages, string)?;
    require(languages.regexes.is_empty(language)?, "the languages have a word in common")
}

/// On arguments from their languages, the function at the top of `term` has no result in its language.
pub fn image(terms: &Terms, languages: &mut Languages, clause: &[Term], term: Term) -> Result<()> {
    let mut known = Known::new(terms, languages, clause)?;
    let is_possible = if let (Op::Concat, &[left, right]) = (terms.op(term), terms.args(term)) {
        let [left, right, result] =
            [left, right, term].map(|string| known.language(terms, languages, string));
        let joined = languages.regexes.concat(left?, right?);
        let both = languages.regexes.intersection(&[joined, result?])?;
        !languages.regexes.is_empty(both)?
    } else {
        let function = known.function(terms, languages, clause, term)?;
        let mut language = |string| known.language(terms, languages, string);
        let replacements =
            function.replacements.iter().map(|&string| language(string)).collect::<Result<Vec<_>>>()?;
        let (input, output) = (language(function.input)?, language(function.output)?);
        let inputs = Transducer::filter(&mut languages.regexes, input)?;
        let runs = inputs.then(&function.transducer, function.start, &terms.meter)?;
        runs.can_write(&mut languages.regexes, &replacements, output)?
    };
    require(!is_possible, "the function has a result in the language")
}

/// The only literal is an equation of two constant languages, or its negation, and is true.
pub fn languages(terms: &Terms, languages: &mut Languages, clause: &[Term]) -> Result<()> {
    let &[literal] = clause else { return invalid("the clause must have one literal") };
    let (Op::Equal, &[left, right]) = (terms.op(literal), terms.args(literal)) else {
        return invalid("the literal is no equation");
    };
    let (left, right) = (languages.of_term(terms, left)?, languages.of_term(terms, right)?);
    require(languages.regexes.are_equal(left, right)? != literal.is_negated(), "the literal is false")
}
