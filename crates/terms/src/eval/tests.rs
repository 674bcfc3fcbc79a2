//! The evaluator against known values, and its matchers against a matcher that only follows the
//! definitions of the regular operators.

use automata::{Char, Regexes, chars};
use budget::Budget;
use fastrand::Rng;

use crate::{Evaluator, Int, Model, Op, Replace, Sort, Term, Terms, Value};

pub const REGEX_REPLACES: [Replace; 4] =
    [Replace::Shortest, Replace::ShortestAll, Replace::Longest, Replace::LongestAll];

pub fn value(terms: &Terms, model: &Model, term: Term) -> Value {
    let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
    let plainly =
        Evaluator::new(terms, model, &mut regexes, &budget).with_plain_matcher().value(term).unwrap();
    let value = Evaluator::new(terms, model, &mut regexes, &budget).value(term).unwrap();
    assert!(
        matches!(value, Value::Long(_)) || value == plainly,
        "{value:?} is {plainly:?} to the plain matcher"
    );
    value
}

pub fn text(text: &str) -> Value {
    Value::Word(chars(text).into())
}

pub fn random_word(rng: &mut Rng, longest: usize) -> Vec<Char> {
    (0..rng.usize(..=longest)).map(|_| Char::from(b"aabbc"[rng.usize(..5)])).collect()
}

pub fn random_regex(terms: &mut Terms, rng: &mut Rng, depth: u32) -> Term {
    let (op, arity) = match rng.u32(..if depth == 0 { 5 } else { 14 }) {
        0..=2 => {
            let word = terms.word(&random_word(rng, 2));
            return terms.app(Op::ToRe, &[word]);
        }
        3 => {
            let ends = [terms.word(&random_word(rng, 1)), terms.text("b")];
            return terms.app(Op::ReRange, &ends);
        }
        4 => (Op::ReAllChar, 0),
        5..=7 => (Op::ReConcat, rng.usize(2..4)),
        8 | 9 => (Op::ReUnion, 2),
        10 => (Op::ReInter, 2),
        11 => (Op::ReComp, 1),
        _ => (Op::ReLoop(rng.u32(..3), rng.bool().then(|| rng.u32(..4))), 1),
    };
    let args: Vec<Term> = (0..arity).map(|_| random_regex(terms, rng, depth - 1)).collect();
    terms.app(op, &args)
}

fn is_member(terms: &Terms, regex: Term, word: &[Char]) -> bool {
    let args = terms.args(regex);
    let literal = |index: usize| &**terms.as_word(args[index]).unwrap();
    match terms.op(regex) {
        Op::ToRe => literal(0) == word,
        Op::ReRange => literal(0).len() == 1 && word.len() == 1 && literal(0) <= word && word <= literal(1),
        Op::ReAllChar => word.len() == 1,
        Op::ReConcat => splits_into(terms, args, word),
        Op::ReUnion => args.iter().any(|&arg| is_member(terms, arg, word)),
        Op::ReInter => args.iter().all(|&arg| is_member(terms, arg, word)),
        Op::ReComp => !is_member(terms, args[0], word),
        Op::ReLoop(min, max) => (min..=max.unwrap_or(min.max(word.len() as u32)))
            .any(|count| splits_into(terms, &args.repeat(count as usize), word)),
        op => panic!("{op:?} is not drawn"),
    }
}

fn splits_into(terms: &Terms, parts: &[Term], word: &[Char]) -> bool {
    let [first, rest @ ..] = parts else { return word.is_empty() };
    (0..=word.len())
        .any(|cut| is_member(terms, *first, &word[..cut]) && splits_into(terms, rest, &word[cut..]))
}

/// The recursive definitions of the standard and of the paper, with `X` as the replacement.
fn replaced(kind: Replace, word: &[Char], is_match: &dyn Fn(&[Char]) -> bool) -> Vec<Char> {
    let mut ends =
        (usize::from(kind == Replace::ShortestAll)..=word.len()).filter(|&end| is_match(&word[..end]));
    let end =
        if matches!(kind, Replace::Longest | Replace::LongestAll) { ends.next_back() } else { ends.next() };
    let after_one_letter = |rest: &[Char]| match rest {
        [] => Vec::new(),
        [first, rest @ ..] => [vec![*first], replaced(kind, rest, is_match)].concat(),
    };
    let Some(end) = end else { return after_one_letter(word) };
    let rest = match kind {
        Replace::Shortest | Replace::Longest => word[end..].to_vec(),
        Replace::LongestAll if is_match(&[]) => after_one_letter(&word[end..]),
        _ => replaced(kind, &word[end..], is_match),
    };
    [chars("X"), rest].concat()
}

#[test]
fn regex_matchers_follow_the_definitions() {
    let (mut rng, model) = (Rng::with_seed(1), Model::default());
    for round in 0..4000 {
        let mut terms = Terms::default();
        let (regex, word) = (random_regex(&mut terms, &mut rng, 3), random_word(&mut rng, 5));
        let (subject, by) = (terms.word(&word), terms.text("X"));
        let is_match = |part: &[Char]| is_member(&terms, regex, part);
        let member = is_match(&word);
        let results = REGEX_REPLACES.map(|kind| replaced(kind, &word, &is_match));
        let term = terms.app(Op::InRe, &[subject, regex]);
        assert_eq!(value(&terms, &model, term), Value::Bool(member), "round {round}");
        for (kind, result) in REGEX_REPLACES.into_iter().zip(results) {
            let term = terms.app(Op::Replace(kind), &[subject, regex, by]);
            assert_eq!(value(&terms, &model, term), Value::Word(result.into()), "{kind:?} in round {round}");
        }
    }
}

#[test]
fn word_matchers_agree_with_the_standard_library() {
    let (mut rng, mut terms, model) = (Rng::with_seed(2), Terms::default(), Model::default());
    let mut draw = |longest| (0..rng.usize(..=longest)).map(|_| rng.char('a'..='b')).collect::<String>();
    for _ in 0..3000 {
        let (subject, pattern) = (draw(12), draw(4));
        let args = [terms.text(&subject), terms.text(&pattern), terms.text("X")];
        let zero = terms.int(0);
        let all = if pattern.is_empty() { subject.clone() } else { subject.replace(&pattern, "X") };
        let index = subject.find(&pattern).map_or(Int::NEG_ONE, Int::from);
        for (term, expected) in [
            (terms.app(Op::Replace(Replace::Word), &args), text(&subject.replacen(&pattern, "X", 1))),
            (terms.app(Op::Replace(Replace::WordAll), &args), text(&all)),
            (terms.app(Op::IndexOf, &[args[0], args[1], zero]), Value::Int(index)),
        ] {
            assert_eq!(value(&terms, &model, term), expected, "{pattern:?} in {subject:?}");
        }
    }
}

#[test]
fn a_variable_has_its_value_or_its_definition_or_the_default() {
    let (mut terms, mut model) = (Terms::default(), Model::default());
    let [set, defined, absent] = [(); 3].map(|()| terms.var(Sort::String));
    let language = terms.var(Sort::Regex);
    model.set(set, text("ab"));
    model.define(defined, terms.concat(&[set, absent, set]));
    model.define(language, terms.app(Op::ToRe, &[defined]));
    let word = terms.text("abab");
    let member = terms.app(Op::InRe, &[word, language]);
    assert_eq!(value(&terms, &model, defined), text("abab"));
    assert_eq!(value(&terms, &model, member), Value::Bool(true));
}

#[test]
fn a_branch_that_is_not_taken_is_not_evaluated() {
    let (mut terms, model) = (Terms::default(), Model::default());
    let mut huge = terms.int(3);
    for _ in 0..40 {
        huge = terms.app(Op::Mul, &[huge, huge]);
    }
    let one = terms.int(1);
    let small = terms.le(huge, one);
    let chosen = terms.ite(Term::FALSE, huge, one);
    let either = terms.app(Op::Or, &[Term::TRUE, small]);
    let both = terms.app(Op::And, &[Term::FALSE, small]);
    assert_eq!(value(&terms, &model, chosen), Value::Int(Int::ONE));
    assert_eq!(value(&terms, &model, either), Value::Bool(true));
    assert_eq!(value(&terms, &model, both), Value::Bool(false));
    assert!(
        Evaluator::new(&terms, &model, &mut Regexes::default(), &Budget::unlimited()).holds(small).is_err()
    );
}

#[test]
fn the_plain_matcher_builds_no_expression_in_the_store() {
    let (mut rng, mut terms, model) = (Rng::with_seed(3), Terms::default(), Model::default());
    let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
    let before = regexes.count();
    for _ in 0..300 {
        let args = [terms.word(&random_word(&mut rng, 20)), random_regex(&mut terms, &mut rng, 4)];
        let member = terms.app(Op::InRe, &args);
        Evaluator::new(&terms, &model, &mut regexes, &budget).with_plain_matcher().holds(member).unwrap();
    }
    assert_eq!(regexes.count(), before);
}

#[test]
fn an_expression_too_deep_for_the_plain_matcher_is_still_matched() {
    let mut terms = Terms::default();
    let (letter, other) = (terms.text("a"), terms.text("b"));
    let mut regex = terms.app(Op::ToRe, &[letter]);
    for _ in 0..100_000 {
        regex = terms.app(Op::ReComp, &[regex]);
    }
    for word in [letter, other] {
        let member = terms.app(Op::InRe, &[word, regex]);
        assert_eq!(value(&terms, &Model::default(), member), Value::Bool(word == letter));
    }
}
