//! Each operator on ropes against the same operator on the words that they stand for.

use automata::chars;
use fastrand::Rng;

use super::*;
use crate::eval::tests::{REGEX_REPLACES, random_regex, random_word, text, value};
use crate::matching::Rule;
use crate::{Evaluator, Model, Op, Replace, Sort, Term, Terms, Value};

/// A rope of tiny parts, which the constructors would have joined, with its word.
fn random_rope(rng: &mut Rng, pairs: usize) -> (Rope, Vec<Char>) {
    let mut made: Vec<(Rope, Vec<Char>)> = (0..3)
        .map(|_| [random_word(rng, 1), vec![rng.u32(97..99)]].concat())
        .map(|word| (Rope::word(word.clone()), word))
        .collect();
    for _ in 0..rng.usize(..=pairs) {
        let (left, right) = (&made[rng.usize(made.len() - 3..made.len())], &made[rng.usize(..made.len())]);
        let word = [&left.1[..], &right.1].concat();
        let node =
            Node { shape: Shape::Pair(left.0.clone(), right.0.clone()), length: Some(word.len().into()) };
        made.push((Rope(Arc::new(node)), word));
    }
    made.pop().unwrap()
}

#[test]
fn operators_agree_on_ropes_and_words() {
    let mut rng = Rng::with_seed(3);
    for round in 0..1500 {
        let (mut terms, mut ropes, mut words) = (Terms::default(), Model::default(), Model::default());
        let [x, y, z] = [8, 3, 1].map(|pairs| {
            let (variable, (rope, word)) = (terms.var(Sort::String), random_rope(&mut rng, pairs));
            ropes.set(variable, Value::Long(rope));
            words.set(variable, Value::Word(word.into()));
            variable
        });
        let (regex, word) = (random_regex(&mut terms, &mut rng, 3), terms.word(&random_word(&mut rng, 3)));
        let [start, count] = [(); 2].map(|()| terms.int(rng.i32(-1..12)));
        let mut cases = vec![(Op::InRe, vec![x, regex]), (Op::Substr, vec![x, start, count])];
        cases.extend([Op::Len, Op::Reverse, Op::ToCode, Op::ToInt].map(|op| (op, vec![y])));
        cases.extend(REGEX_REPLACES.map(|kind| (Op::Replace(kind), vec![x, regex, z])));
        for (left, right) in [(x, y), (y, x), (y, z), (z, y), (x, word), (word, y)] {
            let binary = [Op::Concat, Op::Eq, Op::LexLe, Op::PrefixOf, Op::SuffixOf, Op::Contains];
            cases.extend(binary.map(|op| (op, vec![left, right])));
            cases.push((Op::IndexOf, vec![left, right, start]));
            cases.extend(
                [Replace::Word, Replace::WordAll].map(|kind| (Op::Replace(kind), vec![left, right, z])),
            );
        }
        for (op, args) in cases {
            let term = terms.app(op, &args);
            assert_eq!(value(&terms, &ropes, term), value(&terms, &words, term), "{op:?} in round {round}");
        }
    }
}

#[test]
fn replacements_that_are_not_carried_out_have_the_right_memberships() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::unlimited());
    for round in 0..1500 {
        let (mut terms, model, mut regexes) =
            (Terms::default(), Model::default(), automata::Regexes::default());
        let (rope, word) = random_rope(&mut rng, 2);
        let (other, other_word) = random_rope(&mut rng, 0);
        let mut made = vec![(other, terms.word(&other_word)), (rope, terms.word(&word))];
        for _ in 0..rng.usize(1..3) {
            let (kind, pattern) = (REGEX_REPLACES[rng.usize(..4)], random_regex(&mut terms, &mut rng, 2));
            let (subject, by) = (made[made.len() - 1].clone(), made[rng.usize(..made.len())].clone());
            let language = Evaluator::new(&terms, &model, &mut regexes, &budget).regex(pattern).unwrap();
            let rope = subject.0.replace_lazily(Rule::of(kind), language, &by.0, &mut regexes, &budget);
            made.push((rope.unwrap(), terms.app(Op::Replace(kind), &[subject.1, pattern, by.1])));
        }
        let (rope, term) = made.pop().unwrap();
        let Value::Word(word) = value(&terms, &model, term) else { panic!("the word is short") };
        let regex = random_regex(&mut terms, &mut rng, 3);
        let language = Evaluator::new(&terms, &model, &mut regexes, &budget).regex(regex).unwrap();
        let exact = (word.len() < 12).then(|| regexes.word(&word));
        for language in exact.into_iter().chain([language]) {
            assert_eq!(
                rope.is_in(language, &mut regexes, &budget),
                regexes.matches(language, &word, &budget),
                "{round}"
            );
        }
    }
}

fn repeated(terms: &mut Terms, word: &str, min: u32, max: Option<u32>) -> Term {
    let word = terms.text(word);
    let once = terms.app(Op::ToRe, &[word]);
    terms.app(Op::ReLoop(min, max), &[once])
}

#[test]
fn a_word_of_a_trillion_letters_is_checked() {
    let (mut terms, mut model) = (Terms::default(), Model::default());
    let (x, y) = (terms.var(Sort::String), terms.var(Sort::String));
    let count = Int::from(500_000_000_000u64);
    model.set(x, Value::Long(Rope::word(chars("a<")).repeat(count.clone())));
    let middle = Rope::word(chars("<a")).repeat(&count - 1);
    model.set(y, Value::Long(Rope::concat([Rope::word(chars("a")), middle, Rope::word(chars("<"))])));
    let [less, entity] = ["<", "&lt;"].map(|word| terms.text(word));
    let escaped = terms.app(Op::Replace(Replace::WordAll), &[x, less, entity]);
    let [far, five] = [terms.int(1_000_000_000_001u64), terms.int(5)];
    let language = repeated(&mut terms, "a&lt;a&lt;", 0, None);
    for (term, expected) in [
        (terms.eq(x, y), Value::Bool(true)),
        (terms.length(escaped), Value::Int(count * 5)),
        (terms.app(Op::InRe, &[escaped, language]), Value::Bool(true)),
        (terms.app(Op::Contains, &[escaped, less]), Value::Bool(false)),
        (terms.app(Op::Substr, &[escaped, far, five]), text("&lt;a")),
        (terms.app(Op::IndexOf, &[escaped, entity, far]), Value::Int(1_000_000_000_001u64.into())),
    ] {
        assert_eq!(value(&terms, &model, term), expected);
    }
}

#[test]
fn a_doubly_exponential_word_has_its_memberships_checked() {
    let (mut terms, model) = (Terms::default(), Model::default());
    let (letter, mut word) = (terms.text("a"), terms.text("aa"));
    for _ in 0..30 {
        word = terms.app(Op::Replace(Replace::WordAll), &[word, letter, word]);
    }
    // The length is 2^2^30, which leaves 1 when divided by 3.
    let (triples, one) = (repeated(&mut terms, "aaa", 0, None), repeated(&mut terms, "a", 1, Some(1)));
    let one_more = terms.app(Op::ReConcat, &[triples, one]);
    for (language, expected) in [(triples, false), (one_more, true)] {
        let member = terms.app(Op::InRe, &[word, language]);
        assert_eq!(value(&terms, &model, member), Value::Bool(expected));
    }
    let length = terms.length(word);
    let result =
        Evaluator::new(&terms, &model, &mut automata::Regexes::default(), &Budget::unlimited()).value(length);
    assert_eq!(result, Err(WORD_TOO_LONG));
}

#[test]
fn a_deep_rope_is_written_out_and_dropped() {
    let part = Rope::word(vec![97; MIN_PAIR]);
    let rope = (1..200_000).fold(part.clone(), |rope, _| rope.then(&part));
    assert_eq!(rope.written_out(&Budget::unlimited()).unwrap().len(), 200_000 * MIN_PAIR);
}
