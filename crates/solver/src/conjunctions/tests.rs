use fastrand::Rng;
use random_terms::cases;
use terms::{Op, Term};

use super::testing::{Query, random_text};

const WORK: u64 = 200_000;

/// A regular expression in which unknowns stand as words.
fn open_regex(query: &mut Query, rng: &mut Rng, depth: u32) -> Term {
    let (op, arity) = match rng.u32(..if depth == 0 { 4 } else { 14 }) {
        0 => return query.terms.re_all(),
        1..=3 => {
            let word = query.string(&random_text(rng, "BBCab", 1..=2));
            return query.terms.app(Op::ToRe, &[word]);
        }
        4..=7 => (Op::ReConcat, 3),
        8 => (Op::ReUnion, 2),
        9 => ([Op::ReInter, Op::ReUnion][rng.usize(..2)], 2),
        10 => (Op::ReComp, 1),
        11 => (Op::ReLoop(rng.u32(..3), Some(rng.u32(1..5))), 1),
        _ => (Op::ReLoop(rng.u32(..3), None), 1),
    };
    let args: Vec<Term> = (0..arity).map(|_| open_regex(query, rng, depth - 1)).collect();
    query.terms.app(op, &args)
}

#[test]
fn refutes_no_membership_with_variables_that_has_a_short_model() {
    let mut answers = [0; 2];
    for seed in 0..cases(400) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        for wanted in [true, false] {
            let args =
                [query.string(&random_text(&mut rng, "AAAABa", 1..=2)), open_regex(&mut query, &mut rng, 2)];
            let member = query.terms.app(Op::InRe, &args);
            query.literals.push(if wanted { member } else { query.terms.not(member) });
        }
        if rng.bool() {
            query.random_member(&mut rng, "B", "ab");
        }
        let Some(sat) = query.solve(WORK) else { continue };
        assert!(sat || !query.has_short_model(3, "ab", 2), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 40 && answers[1] > 80, "{answers:?}");
}

#[test]
fn a_choice_of_words_is_a_choice_of_equations() {
    for (otherwise, sat) in [("qpX", true), ("qqX", false)] {
        let mut query = Query::new();
        let [left, then, otherwise, y, z] =
            ["Xpq", "prX", otherwise, "Y", "Z"].map(|text| query.string(text));
        let test = query.terms.eq(y, z);
        let choice = query.terms.ite(test, then, otherwise);
        query.literals.push(query.terms.eq(left, choice));
        assert_eq!(query.solve(WORK), Some(sat));
    }
}
