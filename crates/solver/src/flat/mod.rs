//! A conjunction seen as word equations, one language for each unknown, and arithmetic over lengths
//! and `str.to_int`: the input of [`crate::equations`] and [`crate::numerals`].
//!
//! Whatever does not fit becomes an unknown or an atom of its own. That only adds solutions, so a
//! refutation stands, and a model counts only once the evaluator has accepted it.

mod read;
#[cfg(test)]
pub mod testing;

use automata::{Char, Lang, Languages, MAX_CHAR, Progression};
use budget::{Budget, Result};
use terms::{Evaluator, Int, Model, Op, Sort, Term, Terms, Value};

use crate::boolean::Search;
use crate::{equations, numerals};

/// The work that the equations alone get before the numerals' procedure takes over.
const EQUATIONS_TURN: u64 = 5_000;

pub enum Answer {
    Sat(Model),
    Unsat,
}

/// Decides a conjunction; `None` if no procedure here applies or can go on.
pub fn solve(
    terms: &mut Terms,
    languages: &mut Languages,
    literals: &[Term],
    budget: &Budget,
) -> Result<Option<Answer>> {
    let mut context = Context { terms, languages, budget };
    let Some(flat) = Flat::read(&mut context, literals)? else { return Ok(None) };
    if flat.unknowns.iter().any(|unknown| unknown.language == Lang::NONE) {
        return Ok(Some(Answer::Unsat));
    }
    match (flat.equations.is_empty(), flat.unknowns.iter().any(|unknown| unknown.number.is_some())) {
        (true, false) => Ok(None),
        (true, true) => numerals::solve(&mut context, &flat),
        (false, false) => equations::solve(&mut context, &flat),
        (false, true) => {
            match budget.turn(EQUATIONS_TURN, || equations::solve(&mut context, &flat))?.flatten() {
                None => numerals::solve(&mut context, &flat),
                answer => Ok(answer),
            }
        }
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
    pub fn search(&self, context: &mut Context) -> Result<Search> {
        let mut search = Search::new();
        for &formula in &self.arithmetic {
            search.assert(context.terms, formula, context.budget)?;
        }
        Ok(search)
    }

    /// The model with these words and the search's other values, if the evaluator accepts it.
    pub fn answer(
        &self,
        context: &mut Context,
        words: Vec<Vec<Char>>,
        search: &mut Search,
    ) -> Result<Option<Answer>> {
        let (mut model, terms) = (Model::default(), &*context.terms);
        for (unknown, word) in self.unknowns.iter().zip(words).filter(|pair| terms.is_var(pair.0.term)) {
            model.set(unknown.term, Value::Word(word.into()));
        }
        for &scalar in &self.scalars {
            let value = match terms.sort(scalar) {
                Sort::Bool => Value::Bool(search.holds(terms, scalar)),
                _ => Value::Int(search.value(terms, scalar)),
            };
            model.set(scalar, value);
        }
        let mut evaluator = Evaluator::new(terms, &model, &mut context.languages.regexes, context.budget);
        for &literal in &self.literals {
            if !evaluator.holds(literal)? {
                return Ok(None);
            }
        }
        Ok(Some(Answer::Sat(model)))
    }
}

pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub languages: &'a mut Languages,
    pub budget: &'a Budget,
}

impl Context<'_> {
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
        let cases = progressions.into_iter().map(|Progression { first, step, last }| {
            let end = last.map_or(Term::TRUE, |last| self.at_most(length, last));
            let parts = [self.at_least(length, first), end, self.congruent(length, first, step)];
            self.terms.and(&parts)
        });
        let cases: Vec<Term> = cases.collect();
        Ok(self.terms.or(&cases))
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
