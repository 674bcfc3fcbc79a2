//! The rewriter against the evaluator, and its normal form.

use automata::Regexes;
use budget::Budget;
use random_terms::{Generator, cases, show};
use tinamou_terms::{Evaluator, Int, Op, Replace, Rewriter, Sort, Term, Terms};

fn rewrite(terms: &mut Terms, term: Term) -> Term {
    Rewriter::default().rewrite(terms, &mut Regexes::default(), term, &Budget::unlimited()).unwrap()
}

/// Rewrites each subterm by itself too, so that no fault hides under a term that ignores its argument.
fn assert_meaning_kept(generator: &mut Generator, root: Term) {
    let (mut regexes, budget, mut rewriter) = (Regexes::default(), Budget::unlimited(), Rewriter::default());
    let mut pairs = Vec::new();
    for term in std::iter::once(root).chain(generator.terms.subterms(&[root])) {
        if generator.terms.sort(term) != Sort::Regex {
            let normal = budget
                .turn(1_000_000, || rewriter.rewrite(&mut generator.terms, &mut regexes, term, &budget));
            let normal =
                normal.unwrap().unwrap_or_else(|| panic!("no end: {}", show(&generator.terms, term)));
            assert!(!generator.terms.is_ground(normal) || generator.terms.args(normal).is_empty());
            pairs.push((term, normal));
        }
    }
    pairs.retain(|(term, normal)| term != normal);
    let terms = &generator.terms;
    for model in generator.small_models(&[root]) {
        let mut evaluator = Evaluator::new(terms, &model, &mut regexes, &budget);
        for &(term, normal) in pairs.iter().rev() {
            let same = evaluator.value(term).unwrap() == evaluator.value(normal).unwrap();
            assert!(same, "{} became {} under {model:?}", show(terms, term), show(terms, normal));
        }
    }
}

#[test]
fn random_terms_keep_their_values() {
    for seed in 0..cases(4000) {
        let mut generator = Generator::new(seed);
        if seed % 3 > 0 {
            generator.strings[1] = generator.strings[0];
        }
        let root = generator.term(Sort::Bool, 2 + (seed % 4) as u32 / 2 + (seed % 8 == 7) as u32);
        assert_meaning_kept(&mut generator, root);
    }
}

#[test]
fn a_deep_nest_becomes_flat() {
    for op in [Op::And, Op::Or, Op::Add, Op::Concat] {
        let mut terms = Terms::default();
        let variables: Vec<Term> = (0..100_000).map(|_| terms.var(op.sort().unwrap())).collect();
        let nest = variables.iter().copied().reduce(|nest, next| terms.app(op, &[nest, next])).unwrap();
        let flat = rewrite(&mut terms, nest);
        assert_eq!(terms.args(flat), variables);
    }
}

#[test]
fn sharing_is_not_unfolded() {
    let mut terms = Terms::default();
    for seed in [terms.var(Sort::String), terms.text("ab")] {
        let doubled = (0..1000).fold(seed, |half, _| terms.app(Op::Concat, &[half, half]));
        let (length, seed_length) = (terms.length(doubled), terms.length(seed));
        let expected = terms.scale(Int::ONE << 1000, seed_length);
        assert_eq!(rewrite(&mut terms, length), rewrite(&mut terms, expected));
    }
    assert!(terms.count() < 20_000);
}

#[test]
fn a_test_encoded_as_a_number_is_the_test() {
    let mut terms = Terms::default();
    let (test, zero, one) = (terms.var(Sort::Bool), terms.int(0), terms.int(1));
    let encoded = terms.ite(test, one, zero);
    let fails = terms.eq(encoded, zero);
    assert_eq!(rewrite(&mut terms, fails), terms.not(test));
}

#[test]
fn a_division_by_zero_stays_open() {
    let mut terms = Terms::default();
    let (zero, one) = (terms.int(0), terms.int(1));
    let quotient = terms.app(Op::Div, &[one, zero]);
    let (written, digit) = (terms.app(Op::FromInt, &[quotient]), terms.text("7"));
    let once = terms.app(Op::ToRe, &[written]);
    let repeated = terms.app(Op::ReLoop(0, None), &[once]);
    let test = terms.app(Op::InRe, &[digit, repeated]);
    assert_eq!(rewrite(&mut terms, test), test);
}

#[test]
fn substitutions_apply_after_forgetting() {
    let (mut terms, mut regexes, budget) = (Terms::default(), Regexes::default(), Budget::unlimited());
    let [x, y] = [(); 2].map(|()| terms.var(Sort::String));
    let (a, b) = (terms.text("a"), terms.text("b"));
    let (replaced, doubled) = (terms.app(Op::Replace(Replace::WordAll), &[x, a, b]), terms.concat(&[y, y]));
    let mut rewriter = Rewriter::default();
    assert_eq!(rewriter.rewrite(&mut terms, &mut regexes, replaced, &budget), Ok(replaced));
    rewriter.substitute(x, doubled);
    rewriter.substitute(y, a);
    rewriter.forget();
    assert_eq!(rewriter.rewrite(&mut terms, &mut regexes, replaced, &budget), Ok(terms.text("bb")));
}
