//! A conjunction seen as word equations, one language for each unknown, and arithmetic over lengths
//! and `str.to_int`: the input of [`crate::equations`] and [`crate::numerals`].
//!
//! Whatever does not fit becomes an unknown or an atom of its own. That only adds solutions, so a
//! refutation stands, and a model counts only once the evaluator has accepted it.

mod cases;
mod formulas;
mod read;
#[cfg(test)]
pub mod testing;

use automata::{Char, Lang, MAX_CHAR};
use budget::Result;
use terms::{Evaluator, Model, Sort, Term, Value};

use crate::boolean::Search;
use crate::outcome::Outcome;
use crate::tools::Tools;
use crate::{equations, numerals};
pub use cases::Cases;

/// The work that the equations alone get before the numerals' procedure takes over.
const EQUATIONS_TURN: u64 = 5_000;

pub enum Answer {
    Sat(Model),
    Unsat,
}

impl From<Answer> for Outcome {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Sat(model) => Outcome::Sat(model),
            Answer::Unsat => Outcome::Unsat,
        }
    }
}

/// Decides a conjunction; `None` if no procedure here applies or can go on.
fn solve(tools: &mut Tools, literals: &[Term]) -> Result<Option<Answer>> {
    let budget = tools.budget;
    let Some(flat) = Flat::read(tools, literals)? else { return Ok(None) };
    if flat.unknowns.iter().any(|unknown| unknown.language == Lang::NONE) {
        return Ok(Some(Answer::Unsat));
    }
    match (flat.equations.is_empty(), flat.unknowns.iter().any(|unknown| unknown.number.is_some())) {
        (true, false) => Ok(None),
        (true, true) => numerals::solve(tools, &flat),
        (false, false) => equations::solve(tools, &flat),
        (false, true) => match budget.turn(EQUATIONS_TURN, || equations::solve(tools, &flat))?.flatten() {
            None => numerals::solve(tools, &flat),
            answer => Ok(answer),
        },
    }
}

/// A letter, or an unknown by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    pub fn letter(letter: Char) -> Self {
        Self(letter)
    }

    pub fn unknown(index: usize) -> Self {
        Self(MAX_CHAR + 1 + index as u32)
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
    pub arithmetic: Vec<Term>,
    /// The integer and Boolean variables.
    scalars: Vec<Term>,
    literals: Vec<Term>,
}

impl Flat {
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
        let mut evaluator = Evaluator::new(terms, &model, &mut tools.languages.regexes, tools.budget);
        for &literal in &self.literals {
            if !evaluator.holds(literal)? {
                return Ok(None);
            }
        }
        Ok(Some(Answer::Sat(model)))
    }
}
