//! The rewriter against the evaluator, and its normal form.

use automata::Regexes;
use automata::pattern::{Transform, Translation};
use budget::Budget;
use random_terms::{Generator, cases, show};
use tinamou_terms::{Evaluator, Int, Op, Replace, Rewriter, Sort, Term, Terms};

fn rewrite(terms: &mut Terms, term: Term) -> Term {
    Rewriter::default().rewrite(terms, &mut Regexes::default(), term, &Budget::unlimited()).unwrap()
}

/// Rewrites each subterm by itself too, so that no fault hides under a term that ignores its argument.
fn assert_meaning_kept(generator: &mut Generator, root: Term, mut rewriter: Rewriter) {
    let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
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
        assert_meaning_kept(
            &mut generator,
            root,
            if seed % 5 < 2 { Rewriter::thorough() } else { Rewriter::default() },
        );
    }
}

/// A concatenation of the variables and a few letters.
fn spelled(generator: &mut Generator, most: usize) -> Term {
    let [x, y] = generator.strings;
    let symbols = [x, x, x, y, y, generator.terms.text("a"), generator.terms.text("b")];
    let pieces: Vec<Term> =
        (0..generator.rng.usize(..=most)).map(|_| symbols[generator.rng.usize(..7)]).collect();
    generator.terms.concat(&pieces)
}

fn open_regex(generator: &mut Generator, depth: u32) -> Term {
    let rng = &mut generator.rng;
    let (op, arity) = match rng.u32(..if depth == 0 { 5 } else { 16 }) {
        0 => return generator.term(Sort::Regex, 0),
        1 => return generator.terms.re_all(),
        2..=4 => {
            let word = spelled(generator, 2);
            return generator.terms.app(Op::ToRe, &[word]);
        }
        5..=8 => (Op::ReConcat, rng.usize(2..4)),
        9 | 10 => (Op::ReUnion, 2),
        11 => (Op::ReInter, 2),
        12 => (Op::ReComp, 1),
        _ => (Op::ReLoop(rng.u32(..3), rng.bool().then(|| rng.u32(..5))), 1),
    };
    let args: Vec<Term> = (0..arity).map(|_| open_regex(generator, depth - 1)).collect();
    generator.terms.app(op, &args)
}

#[test]
fn expressions_with_variables_keep_their_matches() {
    for seed in 0..cases(1500) {
        let mut generator = Generator::new(seed);
        let (subject, regex) = (spelled(&mut generator, 3), open_regex(&mut generator, 1 + seed as u32 % 3));
        let (by, terms) = (spelled(&mut generator, 2), &mut generator.terms);
        let kinds = [Replace::Shortest, Replace::ShortestAll, Replace::Longest, Replace::LongestAll];
        let replaced = terms.app(Op::Replace(kinds[generator.rng.usize(..4)]), &[subject, regex, by]);
        let (before, after) = (terms.length(subject), terms.length(replaced));
        let (growth, limit) = (terms.sub(after, before), terms.int(generator.rng.i32(-2..3)));
        let tests = [terms.app(Op::InRe, &[subject, regex]), terms.le(growth, limit)];
        let root = terms.and(&tests);
        assert_meaning_kept(&mut generator, root, Rewriter::thorough());
    }
}

#[test]
fn relations_between_concatenations_keep_their_values() {
    for seed in 0..cases(1000) {
        let mut generator = Generator::new(seed);
        let [part, period, rest] = [2, 2, 1].map(|most| spelled(&mut generator, most));
        let terms = &mut generator.terms;
        let (front, back) =
            (terms.concat(&[period, period, part, rest]), terms.concat(&[rest, part, period, period]));
        let tests = [terms.app(Op::PrefixOf, &[part, front]), terms.app(Op::SuffixOf, &[part, back])];
        let sides = [4, 4].map(|most| spelled(&mut generator, most));
        let same = generator.terms.eq(sides[0], sides[1]);
        let root = generator.terms.and(&[tests[0], tests[1], same]);
        assert_meaning_kept(&mut generator, root, Rewriter::default());
    }
}

#[test]
fn maps_of_letters_keep_their_values() {
    for seed in 0..cases(300) {
        let mut generator = Generator::new(seed);
        let mut image = || automata::chars(["a", "b", "1", "b", "", "ab"][generator.rng.usize(..6)]);
        let entries = vec![
            (automata::chars("a"), image()),
            (automata::chars(["b", "ab"][seed as usize % 5 / 4]), image()),
        ];
        let (subject, terms) = (generator.term(Sort::String, seed as u32 % 2), &mut generator.terms);
        let mapped = terms.transform(Transform::Translate(Translation::new(entries)), &[subject]);
        let lengths = [terms.length(mapped), terms.length(subject)];
        let tests = [terms.eq(mapped, subject), terms.app(Op::Le, &lengths)];
        let root = terms.and(&tests);
        assert_meaning_kept(&mut generator, root, Rewriter::thorough());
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
fn nested_loops_are_not_unrolled() {
    let mut terms = Terms::default();
    let [x, y] = [(); 2].map(|()| terms.var(Sort::String));
    let word = terms.app(Op::ToRe, &[y]);
    let star = terms.app(Op::ReLoop(0, Some(5)), &[word]);
    let nest = (0..7).fold(star, |body, _| terms.app(Op::ReLoop(60, Some(61)), &[body]));
    let (member, budget) = (terms.app(Op::InRe, &[x, nest]), Budget::unlimited());
    Rewriter::default().rewrite(&mut terms, &mut Regexes::default(), member, &budget).unwrap();
    assert!(budget.spent() < 10_000);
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
