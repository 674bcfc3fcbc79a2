//! A conjunction seen as word equations, exclusions, one language for each unknown, and arithmetic over
//! lengths and `str.to_int`: the input of the procedures for equations, powers and numerals.
//!
//! Invariant: every model of the literals solves what is read from them. Whatever does not fit becomes
//! an unknown or an atom of its own, which only adds solutions. So a refutation stands, and a model
//! counts only once the evaluator has accepted it.

mod exclusion;
mod formulas;
mod narrow;
mod patterns;
mod read;

use automata::{Char, Lang, MAX_CHAR};
use budget::Result;
use terms::{Evaluator, Model, Sort, Term, Value};

use crate::boolean::Search;
use crate::tools::Tools;
pub use exclusion::{Exclusion, Factor, Margin, Piece};
pub use narrow::narrow_side;

pub enum Answer {
    Sat(Model),
    Unsat,
}

/// A letter, or an unknown by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    pub fn letter(letter: Char) -> Self {
        debug_assert!(letter <= MAX_CHAR);
        Self(letter)
    }

    pub fn unknown(index: usize) -> Self {
        Self(u32::try_from(MAX_CHAR as usize + 1 + index).expect("the reader limits the unknowns"))
    }

    pub fn as_letter(self) -> Option<Char> {
        (self.0 <= MAX_CHAR).then_some(self.0)
    }

    pub fn as_unknown(self) -> Option<usize> {
        (self.0 > MAX_CHAR).then(|| self.index())
    }

    /// Cuts a word into single unknowns and longest runs of letters.
    pub fn runs(word: &[Symbol]) -> impl DoubleEndedIterator<Item = &[Symbol]> {
        word.chunk_by(|left, right| left.as_letter().and(right.as_letter()).is_some())
    }

    pub fn letters(word: &[Symbol]) -> Vec<Char> {
        word.iter().filter_map(|symbol| symbol.as_letter()).collect()
    }

    /// The sum of the numbers that stand with each symbol, where it is not zero, in the order of the symbols.
    pub fn tally(counts: impl Iterator<Item = (Symbol, i64)>) -> Vec<(Symbol, i64)> {
        let mut counts: Vec<(Symbol, i64)> = counts.collect();
        counts.sort_unstable();
        let sum = |same: &[(Symbol, i64)]| (same[0].0, same.iter().map(|pair| pair.1).sum());
        counts.chunk_by(|left, right| left.0 == right.0).map(sum).filter(|pair| pair.1 != 0).collect()
    }

    /// The index of a symbol that is an unknown.
    pub fn index(self) -> usize {
        (self.0 - MAX_CHAR - 1) as usize
    }
}

pub type Equation = [Vec<Symbol>; 2];

pub struct Unknown {
    pub term: Term,
    pub language: Lang,
    pub length: Term,
    /// Whether the arithmetic mentions its length.
    pub measured: bool,
    /// Its `str.to_int`, if the arithmetic mentions that.
    pub number: Option<Term>,
}

#[derive(Default)]
pub struct Flat {
    pub unknowns: Vec<Unknown>,
    pub equations: Vec<Equation>,
    pub exclusions: Vec<Exclusion>,
    pub arithmetic: Vec<Term>,
    /// The integer and Boolean variables.
    scalars: Vec<Term>,
    literals: Vec<Term>,
}

impl Flat {
    pub fn is_measured(&self) -> bool {
        self.unknowns.iter().any(|unknown| unknown.measured)
    }

    /// A search that knows the arithmetic.
    pub fn search(&self, tools: &mut Tools) -> Result<Search> {
        let mut search = Search::new();
        for &formula in &self.arithmetic {
            search.assert(tools.terms, formula, tools.budget)?;
        }
        Ok(search)
    }

    /// The model with these words and the search's other values, if the evaluator accepts it.
    pub fn answer(
        &self,
        tools: &mut Tools,
        words: Vec<Value>,
        search: &mut Search,
    ) -> Result<Option<Answer>> {
        let (mut model, terms) = (Model::default(), &*tools.terms);
        for (unknown, word) in self.unknowns.iter().zip(words).filter(|pair| terms.is_var(pair.0.term)) {
            model.set(unknown.term, word);
        }
        for &scalar in &self.scalars {
            let value = match terms.sort(scalar) {
                Sort::Bool => Value::Bool(search.holds(terms, scalar)),
                _ => Value::Int(search.value(terms, scalar)),
            };
            model.set(scalar, value);
        }
        search.record_divisions_by_zero(&mut model);
        let mut evaluator = Evaluator::new(terms, &model, &mut tools.languages.regexes, tools.budget);
        for &literal in &self.literals {
            if !evaluator.holds(literal)? {
                return Ok(None);
            }
        }
        Ok(Some(Answer::Sat(model)))
    }
}
