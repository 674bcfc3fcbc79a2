//! The joining of branches and the run of an automaton over choices, against the evaluator.

use automata::Regexes;
use budget::Budget;
use random_terms::{Generator, cases, show};
use terms::{Evaluator, Op, Sort, Term};

use super::branches::join_branches;
use super::choices::run_over_choices;

/// What a loop of five rounds may have built.
fn unrolled(generator: &mut Generator) -> Term {
    let piece = |generator: &mut Generator| {
        let (position, one) = (generator.terms.int(generator.rng.u8(..3)), generator.terms.int(1));
        match generator.rng.u8(..4) {
            0 => generator.word(),
            1 => generator.strings[1],
            _ => generator.terms.app(Op::Substr, &[generator.strings[0], position, one]),
        }
    };
    (0..5).fold(piece(generator), |built, _| {
        let [tested, first, second] = [(); 3].map(|()| piece(generator));
        let (word, terms) = (generator.word(), &mut generator.terms);
        let (test, then) = (terms.eq(tested, word), terms.concat(&[built, first]));
        let otherwise = terms.concat(&if generator.rng.bool() { [built, second] } else { [second, built] });
        terms.ite(test, then, otherwise)
    })
}

#[test]
fn a_membership_and_its_run_over_the_choices_agree() {
    let (total, mut changed, budget) = (cases(300), 0, Budget::unlimited());
    for seed in 0..total {
        let (mut generator, mut regexes) = (Generator::new(seed), Regexes::default());
        let (built, word, language) =
            (unrolled(&mut generator), generator.word(), generator.term(Sort::Regex, 2));
        let (op, args) = match seed % 6 {
            0 => (Op::Contains, [built, word]),
            1 => (Op::PrefixOf, [word, built]),
            2 => (Op::SuffixOf, [word, built]),
            3 => (Op::Eq, [word, built]),
            _ => (Op::InRe, [built, language]),
        };
        let test = generator.terms.app(op, &args);
        let Some(run) = run_over_choices(&mut generator.terms, &mut regexes, &[test], &budget).unwrap()
        else {
            continue;
        };
        changed += 1;
        for model in generator.small_models(&[test]) {
            let mut evaluator = Evaluator::new(&generator.terms, &model, &mut regexes, &budget);
            assert_eq!(
                evaluator.holds(test),
                evaluator.holds(run[0]),
                "{} under {model:?}",
                show(&generator.terms, test)
            );
        }
    }
    assert!(changed * 2 > total, "{changed}");
}

#[test]
fn joined_branches_have_the_same_models() {
    let (total, mut changed, budget) = (cases(100), 0, Budget::unlimited());
    for seed in 0..total {
        let (mut generator, mut regexes) = (Generator::new(seed), Regexes::default());
        let ([x, y], test, other) =
            (generator.strings, generator.term(Sort::Bool, 1), generator.term(Sort::Bool, 1));
        let [then, otherwise] = [(); 2].map(|()| {
            let parts = [y, generator.word()];
            let value = generator.terms.app(Op::Concat, &parts);
            generator.terms.eq(x, value)
        });
        let terms = &mut generator.terms;
        let opposite = terms.not(if seed % 5 == 0 { other } else { test });
        let cases = [terms.and(&[test, then]), terms.and(&[otherwise, opposite])];
        let step = match seed % 3 {
            0 => vec![terms.ite(test, then, otherwise)],
            1 => vec![terms.or(&cases)],
            _ => vec![terms.implies(test, then), terms.implies(opposite, otherwise)],
        };
        let mut joined = step.repeat(4);
        join_branches(terms, &mut joined);
        changed += u64::from(joined[0] != step[0]);
        let (step, joined) = (terms.and(&step), terms.and(&joined));
        for model in generator.small_models(&[step]) {
            let mut evaluator = Evaluator::new(&generator.terms, &model, &mut regexes, &budget);
            assert_eq!(evaluator.holds(step), evaluator.holds(joined), "{}", show(&generator.terms, step));
        }
    }
    assert!(changed * 2 > total, "{changed}");
}
