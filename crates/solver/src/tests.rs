//! Whole random queries against brute force with the evaluator.

use automata::pattern::Transform;
use automata::{CharSet, Nfa, Output, Regexes, Transducer};
use budget::Budget;
use random_terms::{Generator, SIGNATURES, cases, show};
use terms::{Alphabet, Evaluator, Model, Op, Replace, Sort, Term, Terms, Value};

use crate::{Outcome, Reason, Solver};

/// The work that one query may take.
const WORK: u64 = 400_000;

/// Checks the answers to `count` drawn queries. Both answers must be common, and `percent` be given.
fn assert_sound(count: u64, percent: u64, draw: impl Fn(&mut Generator) -> Vec<Term>) {
    let (total, mut satisfied, mut refuted) = (cases(count), 0, 0);
    for seed in 0..total {
        let mut generator = Generator::new(seed);
        let assertions = draw(&mut generator);
        let (query, budget) = (generator.terms.and(&assertions), Budget::unlimited());
        let outcome =
            budget.turn(WORK, || Ok(Solver::default().check(&mut generator.terms, &assertions, &budget)));
        let (terms, mut regexes) = (&generator.terms, Regexes::default());
        let mut holds =
            |model: &Model| Evaluator::new(terms, model, &mut regexes, &budget).holds(query) == Ok(true);
        match outcome.unwrap().unwrap() {
            Outcome::Sat(model) => {
                assert!(holds(&model), "seed {seed}: {} is false under {model:?}", show(terms, query));
                satisfied += 1;
            }
            Outcome::Unsat => {
                let model = generator.small_models(&[query]).into_iter().find(holds);
                assert!(model.is_none(), "seed {seed}: {} is true under {model:?}", show(terms, query));
                refuted += 1;
            }
            Outcome::Unknown(Reason::Internal(fault)) => {
                panic!("seed {seed}: {fault} in {}", show(terms, query))
            }
            Outcome::Unknown(_) => {}
        }
    }
    let enough = (satisfied + refuted) * 100 >= total * percent && satisfied.min(refuted) * 10 > total;
    assert!(enough, "{satisfied} sat and {refuted} unsat of {total}");
}

fn either_way(generator: &mut Generator, formula: Term) -> Term {
    if generator.rng.bool() { generator.terms.not(formula) } else { formula }
}

#[test]
fn queries_over_all_functions() {
    assert_sound(1500, 97, |generator| {
        let count = generator.rng.usize(1..4);
        let assertion = |_| {
            let depth = generator.rng.u32(1..4);
            let formula = generator.term(Sort::Bool, depth);
            either_way(generator, formula)
        };
        (0..count).map(assertion).collect()
    });
}

/// The ends of two chains that draw on the same stages, and memberships of strings on and off their way.
fn two_chains(generator: &mut Generator) -> ([Term; 2], Vec<Term>) {
    let input = generator.strings[0];
    let language = |generator: &mut Generator| loop {
        let language = generator.term(Sort::Regex, 1);
        if generator.terms.is_ground(language) {
            return language;
        }
    };
    let stages: [(Op, [Term; 2]); 3] = [(); 3].map(|()| {
        let kinds = [
            Replace::Word,
            Replace::WordAll,
            Replace::Shortest,
            Replace::ShortestAll,
            Replace::Longest,
            Replace::LongestAll,
        ];
        let kind = generator.rng.usize(..8);
        let pattern = if (2..6).contains(&kind) { language(generator) } else { generator.word() };
        let op = if kind == 7 { Op::Concat } else { Op::Replace(kinds[if kind == 6 { 1 } else { kind }]) };
        (op, [pattern, generator.word()])
    });
    let mut strings = vec![input];
    let [left, right, _] = [(); 3].map(|()| {
        (0..generator.rng.usize(..4)).fold(input, |subject, _| {
            let (op, [first, second]) = stages[generator.rng.usize(..3)];
            let args = if op == Op::Concat { [first, subject, second] } else { [subject, first, second] };
            strings.push(generator.terms.app(op, &args));
            strings[strings.len() - 1]
        })
    });
    let count = generator.rng.usize(..3);
    let condition = |_| {
        let args = [strings[generator.rng.usize(..strings.len())], language(generator)];
        let membership = generator.terms.app(Op::InRe, &args);
        either_way(generator, membership)
    };
    ([left, right], (0..count).map(condition).collect())
}

#[test]
fn a_difference_between_two_chains_is_always_decided() {
    assert_sound(1000, 100, |generator| {
        let ([left, right], mut assertions) = two_chains(generator);
        let same = generator.terms.eq(left, right);
        assertions.push(generator.terms.not(same));
        assertions
    });
}

#[test]
fn equations_between_two_chains() {
    assert_sound(1000, 98, |generator| {
        let ([left, right], mut assertions) = two_chains(generator);
        assertions.push(generator.terms.eq(left, right));
        assertions
    });
}

#[test]
fn chains_defined_by_cases_and_compared_by_letters() {
    assert_sound(300, 85, |generator| {
        let ([left, right], mut assertions) = two_chains(generator);
        let ([input, output], special) = (generator.strings, [generator.word(), generator.word()]);
        let terms = &mut generator.terms;
        let apart = [terms.eq(input, special[0]), terms.eq(output, special[1])];
        let cases = [terms.and(&apart), terms.eq(output, left)];
        let one = terms.int(1);
        let letters = [output, right].map(|string| terms.app(Op::Substr, &[string, generator.number, one]));
        let same = terms.eq(letters[0], letters[1]);
        assertions.extend([terms.or(&cases), terms.not(same)]);
        assertions
    });
}

fn is_satisfiable(terms: &mut Terms, assertions: &[Term]) -> bool {
    match Solver::default().check(terms, assertions, &Budget::unlimited()) {
        Outcome::Unknown(reason) => panic!("{reason:?}"),
        outcome => matches!(outcome, Outcome::Sat(_)),
    }
}

#[test]
fn a_letter_past_smtlib_exists_only_in_unicode() {
    for alphabet in [Alphabet::SMTLIB, Alphabet::UNICODE] {
        let terms = &mut Terms::over(alphabet);
        let (x, one, past) = (terms.var(Sort::String), terms.int(1), terms.int(0x30000));
        let [first, last] = [0, 0x2FFFF].map(|letter| terms.word(&[letter]));
        let (range, any) = (terms.app(Op::ReRange, &[first, last]), terms.app(Op::ReAllChar, &[]));
        let (length, code, letter) =
            (terms.length(x), terms.app(Op::ToCode, &[x]), terms.app(Op::FromCode, &[past]));
        let tests =
            [terms.app(Op::InRe, &[x, range]), terms.app(Op::LexLe, &[x, last]), terms.eq(range, any)];
        let mut claims = tests.map(|test| terms.not(test)).to_vec();
        claims.extend([terms.le(past, code), terms.eq(x, letter)]);
        let is_letter = terms.eq(length, one);
        for (index, claim) in claims.into_iter().enumerate() {
            assert_eq!(is_satisfiable(terms, &[is_letter, claim]), alphabet == Alphabet::UNICODE, "{index}");
        }
    }
}

/// Guesses whether the subject ends in `b`. If so it inserts a word after each `a`, and else it drops them.
fn guessing_machine() -> Transducer {
    let (a, b, copy) = (CharSet::single(97), CharSet::single(98), Output::Input(0));
    let machine = Transducer::explore((None, false), &Budget::unlimited(), |(guess, after_b), moves| {
        for ends_in_b in [true, false].into_iter().filter(|&way| guess.is_none_or(|guess| guess == way)) {
            let for_a: &[Output] = if ends_in_b { &[copy, Output::Insert(0)] } else { &[] };
            moves.add(a, for_a, (Some(ends_in_b), false));
            moves.add(b, &[copy], (Some(ends_in_b), true));
            moves.add(!(a | b), &[copy], (Some(ends_in_b), false));
        }
        if guess.is_none_or(|guess| guess == after_b) {
            moves.accept(&[]);
        }
        Ok(())
    });
    machine.unwrap()
}

#[test]
fn an_explicit_transducer_is_a_function() {
    let terms = &mut Terms::default();
    for (subject, result) in [("", ""), ("aca", "c"), ("acab", "a-ca-b")] {
        let args = [terms.text(subject), terms.text("-")];
        let term = terms.transform(Transform::Machine(guessing_machine()), &args);
        let value = Evaluator::new(terms, &Model::default(), &mut Regexes::default(), &Budget::unlimited())
            .value(term);
        assert_eq!(value, Ok(Value::Word(automata::chars(result).into())));
    }
    assert_sound(200, 95, |generator| {
        let (args, language) = (generator.strings, generator.term(Sort::Regex, 2));
        let result = generator.terms.transform(Transform::Machine(guessing_machine()), &args);
        let word = Nfa::word(&automata::chars("ab"));
        let accepted = generator.terms.accepted_by(&word, args[0], &Budget::unlimited()).unwrap();
        let member = generator.terms.app(Op::InRe, &[result, language]);
        vec![either_way(generator, accepted), either_way(generator, member)]
    });
}

#[test]
fn one_function_on_arguments_that_may_be_equal() {
    assert_sound(500, 90, |generator| {
        let has_strings = |(_, sorts): &&(Op, &[Sort])| sorts.contains(&Sort::String);
        let functions: Vec<_> = SIGNATURES
            .iter()
            .filter(has_strings)
            .filter(|(op, _)| op.sort().is_some_and(|sort| sort != Sort::Regex))
            .collect();
        let &(op, sorts) = functions[generator.rng.usize(..functions.len())];
        let first: Vec<Term> = sorts.iter().map(|&sort| generator.term(sort, 0)).collect();
        let (mut second, mut assertions) = (first.clone(), Vec::new());
        for (arg, &sort) in second.iter_mut().zip(sorts).filter(|(_, sort)| **sort != Sort::Regex) {
            let (other, excuse) = (generator.term(sort, 1), generator.term(Sort::Bool, 1));
            let same = generator.terms.eq(std::mem::replace(arg, other), other);
            assertions.push(generator.terms.or(&[same, excuse]));
        }
        let [first, second] = [first, second].map(|args| generator.terms.app(op, &args));
        let same = generator.terms.eq(first, second);
        assertions.push(generator.terms.not(same));
        assertions
    });
}

#[test]
fn orders_and_disequalities_with_memberships() {
    assert_sound(500, 97, |generator| {
        let assertion = |_| {
            let [left, right] = [(); 2].map(|()| generator.term(Sort::String, 0));
            let atom = match generator.rng.u8(..4) {
                0 => generator.terms.eq(left, right),
                1 => generator.term(Sort::Bool, 1),
                _ => generator.terms.app(Op::LexLe, &[left, right]),
            };
            either_way(generator, atom)
        };
        (0..3).map(assertion).collect()
    });
}
