//! Shorthands for formulas about lengths and numbers, and for the words that meet them.

use automata::{Char, CharSet, Lang};
use budget::Result;
use terms::{Int, Op, Rope, Term, WORD_TOO_LONG};

use super::Symbol;
use crate::ranges::in_progressions;
use crate::tools::Tools;

impl Tools<'_> {
    pub fn at_least(&mut self, term: Term, least: impl Into<Int>) -> Term {
        let least = self.terms.int(least);
        self.terms.le(least, term)
    }

    pub fn at_most(&mut self, term: Term, most: impl Into<Int>) -> Term {
        let most = self.terms.int(most);
        self.terms.le(term, most)
    }

    pub fn equals(&mut self, term: Term, value: impl Into<Int>) -> Term {
        let value = self.terms.int(value);
        self.terms.eq(term, value)
    }

    pub fn congruent(&mut self, term: Term, residue: u64, modulus: u64) -> Term {
        if modulus == 1 {
            return Term::TRUE;
        }
        let divisor = self.terms.int(modulus);
        let remainder = self.terms.app(Op::Mod, &[term, divisor]);
        self.equals(remainder, residue % modulus)
    }

    /// Says that some word of the language has this length.
    pub fn length_in(&mut self, length: Term, language: Lang) -> Result<Term> {
        let progressions = self.languages.length_set(language, self.budget)?.progressions();
        Ok(in_progressions(self.terms, length, &progressions))
    }

    pub fn word_of_length(&mut self, language: Lang, length: &Int) -> Result<Option<Rope>> {
        let length = u128::try_from(length).map_err(|_| WORD_TOO_LONG)?;
        let Some(pieces) = self.languages.length_set(language, self.budget)?.word(length, self.budget)?
        else {
            return Ok(None);
        };
        Ok(Some(Rope::concat(
            pieces.into_iter().map(|(piece, times)| Rope::word(piece).repeat(times.into())),
        )))
    }

    /// The letters that occur in the words of a language.
    pub fn alphabet(&self, language: Lang) -> CharSet {
        self.languages.nfa(language).all_edges().iter().fold(CharSet::EMPTY, |all, edge| all | edge.set)
    }

    /// The sum of `weights` over the unknowns of the word, plus the number of its letters that count.
    pub fn weigh(&mut self, word: &[Symbol], weights: &[Term], counts: impl Fn(Char) -> bool) -> Term {
        let mut parts: Vec<Term> =
            word.iter().filter_map(|symbol| Some(weights[symbol.as_unknown()?])).collect();
        parts.push(
            self.terms.int(word.iter().filter(|symbol| symbol.as_letter().is_some_and(&counts)).count()),
        );
        self.terms.add(&parts)
    }

    /// Says that the two words are equally long.
    pub fn same_length(&mut self, sides: [&[Symbol]; 2], lengths: &[Term]) -> Term {
        let [left, right] = sides.map(|side| self.weigh(side, lengths, |_| true));
        self.terms.eq(left, right)
    }
}
