//! Random words and regular expressions over `a` and `b`, and a place to build in.

use automata::{Char, Languages};
use budget::Budget;
use fastrand::Rng;
use terms::{Evaluator, Model, Op, Term, Terms, Value};

use crate::function::Functions;
use crate::tools::Tools;

pub fn with_tools<T>(test: impl FnOnce(&mut Tools) -> T) -> T {
    let (mut terms, mut languages, mut functions) =
        (Terms::default(), Languages::default(), Functions::default());
    let (terms, languages, functions, budget) =
        (&mut terms, &mut languages, &mut functions, &Budget::unlimited());
    test(&mut Tools { effort: 1 << 22, ..Tools::new(terms, languages, functions, budget) })
}

pub fn evaluate(tools: &mut Tools, model: &Model, term: Term) -> Value {
    Evaluator::new(tools.terms, model, &mut tools.languages.regexes, tools.budget).value(term).unwrap()
}

/// Shortest first.
pub fn words_up_to(letters: &str, length: usize) -> Vec<Vec<Char>> {
    let (mut words, mut index): (Vec<Vec<Char>>, _) = (vec![Vec::new()], 0);
    while let Some(word) = words.get(index).filter(|word| word.len() < length).cloned() {
        words.extend(letters.chars().map(|letter| [&word[..], &[letter.into()]].concat()));
        index += 1;
    }
    words
}

pub fn random_word(rng: &mut Rng, max_length: usize) -> Vec<Char> {
    (0..rng.usize(..=max_length)).map(|_| rng.u32(97..=98)).collect()
}

pub fn random_regex(terms: &mut Terms, rng: &mut Rng, depth: u32) -> Term {
    let (op, arity) = match rng.u32(..if depth == 0 { 4 } else { 16 }) {
        0 => (Op::ReAllChar, 0),
        1..=3 => {
            let word = terms.word(&random_word(rng, 2));
            return terms.app(Op::ToRe, &[word]);
        }
        4..=7 => (Op::ReConcat, 2),
        8 | 9 => (Op::ReUnion, 2),
        10 => (Op::ReInter, 2),
        11 => (Op::ReComp, 1),
        12 => (Op::ReLoop(rng.u32(..2), Some(rng.u32(1..4))), 1),
        _ => (Op::ReLoop(rng.u32(..2), None), 1),
    };
    let args: Vec<Term> = (0..arity).map(|_| random_regex(terms, rng, depth - 1)).collect();
    terms.app(op, &args)
}
