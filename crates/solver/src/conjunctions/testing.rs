//! Builds small conjunctions, and checks answers on them by trying every short word.

use automata::{Char, Lang, Languages};
use budget::{Budget, Result};
use fastrand::Rng;
use terms::{Evaluator, Int, Model, Op, Sort, Term, Terms, Value};

use super::Cases;
use crate::flat::{Answer, Flat};
use crate::procedure::{Conclusion, Procedure};
use crate::tools::Tools;

pub struct Query {
    pub terms: Terms,
    pub literals: Vec<Term>,
    unknowns: Vec<Term>,
    languages: Languages,
}

impl Query {
    pub fn new() -> Self {
        let mut terms = Terms::default();
        let unknowns = (0..26).map(|_| terms.var(Sort::String)).collect();
        Self { terms, literals: Vec::new(), unknowns, languages: Languages::default() }
    }

    /// Capital letters are unknowns.
    pub fn string(&mut self, text: &str) -> Term {
        let part = |char: char| match char {
            'A'..='Z' => self.unknowns[char as usize - 'A' as usize],
            _ => self.terms.word(&[char.into()]),
        };
        let parts: Vec<Term> = text.chars().map(part).collect();
        self.terms.concat(&parts)
    }

    pub fn equation(&mut self, left: &str, right: &str) -> &mut Self {
        self.relation(Op::Eq, left, right, true)
    }

    pub fn relation(&mut self, op: Op, left: &str, right: &str, wanted: bool) -> &mut Self {
        let sides = [self.string(left), self.string(right)];
        let atom = self.terms.app(op, &sides);
        self.literals.push(if wanted { atom } else { self.terms.not(atom) });
        self
    }

    /// The string is `before`, then any number of `repeated`, then `after`.
    pub fn member(&mut self, string: &str, [before, repeated, after]: [&str; 3]) -> &mut Self {
        let mut parts = [before, repeated, after].map(|text| {
            let word = self.terms.text(text);
            self.terms.app(Op::ToRe, &[word])
        });
        parts[1] = self.terms.app(Op::ReLoop(0, None), &parts[1..2]);
        let args = [self.string(string), self.terms.app(Op::ReConcat, &parts)];
        self.literals.push(self.terms.app(Op::InRe, &args));
        self
    }

    pub fn random_member(&mut self, rng: &mut Rng, string: &str, letters: &str) {
        let args = [self.string(string), self.random_regex(rng, letters, 3)];
        self.literals.push(self.terms.app(Op::InRe, &args));
    }

    fn random_regex(&mut self, rng: &mut Rng, letters: &str, depth: u32) -> Term {
        let (op, arity) = match rng.u32(..if depth == 0 { 1 } else { 7 }) {
            0 => {
                let word = self.terms.text(&random_text(rng, letters, 1..=2));
                return self.terms.app(Op::ToRe, &[word]);
            }
            1 | 2 => (Op::ReConcat, 2),
            3 | 4 => (Op::ReUnion, 2),
            _ => (Op::ReLoop(rng.u32(..2), None), 1),
        };
        let args: Vec<Term> = (0..arity).map(|_| self.random_regex(rng, letters, depth - 1)).collect();
        self.terms.app(op, &args)
    }

    /// Each part is a factor, `Op::Len` or `Op::ToInt`, and a string.
    pub fn sum(&mut self, parts: &[(i64, Op, &str)]) -> Term {
        let part = |&(factor, op, string): &(i64, Op, &str)| {
            let string = self.string(string);
            let measure = self.terms.app(op, &[string]);
            self.terms.scale(factor, measure)
        };
        let parts: Vec<Term> = parts.iter().map(part).collect();
        self.terms.add(&parts)
    }

    /// `relation` is `Op::Le` or `Op::Eq`.
    pub fn linear(&mut self, parts: &[(i64, Op, &str)], relation: Op, constant: impl Into<Int>) -> &mut Self {
        let args = [self.sum(parts), self.terms.int(constant)];
        self.literals.push(self.terms.app(relation, &args));
        self
    }

    /// Whether there is a model; `None` if that stays open.
    pub fn solve(&mut self, work: u64) -> Option<bool> {
        let budget = Budget::unlimited();
        let (terms, languages, functions) = (&mut self.terms, &mut self.languages, &mut Default::default());
        let mut tools = Tools::new(terms, languages, functions, &budget);
        let mut cases = Cases::new(tools.terms, &self.literals)?;
        match budget.turn(work, || cases.take_turn(&mut tools, &self.literals)) {
            Ok(Some(Conclusion::Sat(model))) => assert!(self.accepts(&model)),
            Ok(Some(Conclusion::Unsat)) => return Some(false),
            _ => return None,
        }
        Some(true)
    }

    /// As [`Query::solve`], for a conjunction and one procedure.
    pub fn solve_with(
        &mut self,
        work: u64,
        procedure: fn(&mut Tools, &Flat) -> Result<Option<Answer>>,
    ) -> Option<bool> {
        let budget = Budget::unlimited();
        let (terms, languages, functions) = (&mut self.terms, &mut self.languages, &mut Default::default());
        let mut tools = Tools::new(terms, languages, functions, &budget);
        let flat = Flat::read(&mut tools, &self.literals).unwrap()?;
        if flat.unknowns.iter().any(|unknown| unknown.language == Lang::NONE) {
            return Some(false);
        }
        match budget.turn(work, || procedure(&mut tools, &flat)).unwrap()?? {
            Answer::Sat(model) => assert!(self.accepts(&model)),
            Answer::Unsat => return Some(false),
        }
        Some(true)
    }

    fn accepts(&mut self, model: &Model) -> bool {
        let budget = Budget::unlimited();
        let mut evaluator = Evaluator::new(&self.terms, model, &mut self.languages.regexes, &budget);
        self.literals.iter().all(|&literal| evaluator.holds(literal).unwrap())
    }

    /// Whether some words of at most `length` letters, for the first `count` unknowns, are a model.
    pub fn has_short_model(&mut self, count: u32, letters: &str, length: usize) -> bool {
        let (mut words, mut index): (Vec<Vec<Char>>, _) = (vec![Vec::new()], 0);
        while let Some(word) = words.get(index).filter(|word| word.len() < length).cloned() {
            words.extend(letters.chars().map(|letter| [&word[..], &[letter.into()]].concat()));
            index += 1;
        }
        (0..words.len().pow(count)).any(|choice| {
            let mut model = Model::default();
            for unknown in 0..count {
                let word = &words[choice / words.len().pow(unknown) % words.len()];
                model.set(self.unknowns[unknown as usize], Value::Word(word[..].into()));
            }
            self.accepts(&model)
        })
    }
}

pub fn random_text(rng: &mut Rng, letters: &str, length: std::ops::RangeInclusive<usize>) -> String {
    (0..rng.usize(length)).map(|_| char::from(letters.as_bytes()[rng.usize(..letters.len())])).collect()
}
