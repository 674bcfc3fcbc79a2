use budget::Result;
use fastrand::Rng;
use random_terms::cases;
use terms::Op::{Contains, Eq, Le, Len, PrefixOf, SuffixOf};

use super::{End, Graphs, Lengths};
use crate::conjunctions::testing::{Query, random_text};
use crate::flat::{Answer, Flat};
use crate::tools::Tools;

const WORK: u64 = 2_000_000;

#[test]
fn refutes_nothing_that_has_a_short_model() {
    let mut answers = [0; 2];
    for seed in 0..cases(800) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        for _ in 0..rng.u32(1..3) {
            let [left, right] = [(); 2].map(|()| random_text(&mut rng, "AABBCaab", 1..=6));
            query.equation(&left, &right);
        }
        if rng.bool() {
            let string = random_text(&mut rng, "ABC", 1..=2);
            query.random_member(&mut rng, &string, "ab");
        }
        if rng.bool() {
            let parts = ["A", "B", "C"].map(|unknown| (rng.i64(-2..3), Len, unknown));
            query.linear(&parts, [Le, Eq][rng.usize(..2)], rng.i64(-4..4));
        }
        let answer =
            if seed % 2 == 0 { query.solve(100_000) } else { query.solve_with(100_000, solve_thoroughly) };
        let Some(sat) = answer else { continue };
        assert!(sat || !query.has_short_model(3, "ab", 3), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 200 && answers[1] > 150 && answers[0] + answers[1] > 780, "{answers:?}");
}

#[test]
fn refutes_no_exclusions_that_have_a_short_model() {
    let mut answers = [0; 2];
    for seed in 0..cases(600) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        let [left, right] = [(); 2].map(|()| random_text(&mut rng, "AABBCab", 2..=4));
        query.equation(&left, &right);
        for _ in 0..rng.u32(1..3) {
            let [left, right] = [(); 2].map(|()| random_text(&mut rng, "AABBCCab", 1..=3));
            query.relation([Contains, PrefixOf, SuffixOf, Eq][rng.usize(..4)], &left, &right, false);
        }
        if rng.u32(..3) == 0 {
            query.random_member(&mut rng, "A", "ab");
        }
        if rng.u32(..3) == 0 {
            query.linear(&["A", "B", "C"].map(|unknown| (rng.i64(-2..3), Len, unknown)), Eq, rng.i64(-3..4));
        }
        let answer =
            if seed % 2 == 0 { query.solve(100_000) } else { query.solve_with(100_000, solve_thoroughly) };
        let Some(sat) = answer else { continue };
        assert!(sat || !query.has_short_model(3, "ab", 3), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 150 && answers[1] > 150 && answers[0] + answers[1] > 540, "{answers:?}");
}

#[test]
fn commuting_words_contain_each_other() {
    let mut query = Query::new();
    query.equation("XY", "YX").relation(PrefixOf, "X", "Y", false).relation(PrefixOf, "Y", "X", false);
    assert_eq!(query.solve(WORK), Some(false));
}

#[test]
fn unknowns_that_occur_three_times_are_narrowed() {
    let mut query = Query::new();
    query.equation("YYp", "XY").relation(Contains, "X", "q", true);
    assert_eq!(query.solve(WORK), Some(false));
    assert_eq!(Query::new().equation("XXXqpqY", "pXYYqZZZqp").solve(WORK), Some(false));
}

#[test]
fn refutes_no_long_equation_that_has_a_planted_solution() {
    let mut found = 0;
    for seed in 0..cases(300) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        let roots = [["a", "a", "ab"], ["ab", "aba", "b"], ["a", "b", "aab"]][rng.usize(..3)];
        let values = roots.map(|root| root.repeat(rng.usize(..4)));
        let left = random_text(&mut rng, "AAABBCab", 4..=9);
        let whole = left.replace('A', &values[0]).replace('B', &values[1]).replace('C', &values[2]);
        // The same word, cut in another way.
        let (mut right, mut rest) = (String::new(), &whole[..]);
        while !rest.is_empty() {
            let index = rng.usize(..3);
            let taken = rest.starts_with(&values[index]) && !values[index].is_empty();
            if taken || rng.u32(..3) == 0 {
                right += if taken { &"ABC"[index..=index] } else { &rest[..1] };
                rest = &rest[if taken { values[index].len() } else { 1 }..];
            }
        }
        query.equation(&left, &right);
        for (unknown, value) in ["A", "B", "C"].into_iter().zip(&values).take(rng.usize(1..4)) {
            query.linear(&[(1, Len, unknown)], Eq, value.len());
        }
        let answer = query.solve_with(300_000, solve_thoroughly);
        assert_ne!(answer, Some(false), "seed {seed}");
        found += usize::from(answer.is_some());
    }
    assert!(found > 270, "{found}");
}

#[test]
fn decides_quadratic_systems_with_memberships() {
    let mut answers = [0; 2];
    for seed in 0..400 {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        let letters = random_text(&mut rng, "ab", 1..=3);
        let [left, right] = [(); 2].map(|()| {
            let mut symbols: Vec<char> = letters.chars().chain("ABC".chars()).collect();
            rng.shuffle(&mut symbols);
            String::from_iter(symbols)
        });
        query.equation(&left, &right);
        ["A", "B"]
            .into_iter()
            .take(rng.usize(..3))
            .for_each(|unknown| query.random_member(&mut rng, unknown, "ab"));
        let sat = query.solve(20 * WORK).unwrap_or_else(|| panic!("seed {seed} is not decided"));
        assert!(sat || !query.has_short_model(3, "ab", 3), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 50 && answers[1] > 50, "{answers:?}");
}

#[test]
fn counts_letters_in_parts_of_equal_length() {
    assert_eq!(Query::new().equation("XpqYZ", "YprXW").solve(200), Some(false));
    assert_eq!(Query::new().equation("XXp", "YYq").equation("ZXY", "WYX").solve(200), Some(false));
}

#[test]
fn splits_on_choices_among_equations() {
    for (last, sat) in [("qprX", false), ("qrpX", true)] {
        let mut query = Query::new();
        query.equation("Xpqr", "prqX").equation("Xpqr", last);
        query.literals = vec![query.terms.or(&query.literals)];
        assert_eq!(query.solve(WORK), Some(sat));
    }
}

#[test]
fn sees_its_loops() {
    assert_eq!(Query::new().equation("Xpqr", "prqX").solve(WORK), Some(false));
    let mut query = Query::new();
    query.equation("XY", "YX").member("X", ["pq", "pq", ""]).member("Y", ["p", "qp", ""]);
    assert_eq!(query.solve(WORK), Some(false));
}

#[test]
fn pumps_loops_to_meet_lengths() {
    let mut query = Query::new();
    query.equation("XpqrY", "YrqpX").linear(&[(-1, Len, "X")], Le, -10_000_000);
    assert_eq!(query.solve(WORK / 20), Some(true));
    query.linear(&[(1, Len, "X"), (-1, Len, "Y")], Eq, 0);
    assert_eq!(query.solve(WORK / 20), Some(false));
}

#[test]
fn pumps_two_unknowns_through_each_other() {
    let mut query = Query::new();
    query.equation("XpqrY", "YrpqX").linear(&[(-1, Len, "X")], Le, -5000).linear(
        &[(-1, Len, "Y")],
        Le,
        -5000,
    );
    assert_eq!(query.solve(WORK / 20), Some(true));
}

#[test]
fn finds_exponentially_long_solutions_in_one_letter() {
    let mut query = Query::new();
    query.equation("ApAqBqCqDqEqFqGqHqIqJ", "pABBqCCqDDqEEqFFqGGqHHqIIqJJqppp");
    assert_eq!(query.solve(WORK / 20), Some(true));
}

/// The measured graph alone.
fn solve_thoroughly(tools: &mut Tools, flat: &Flat) -> Result<Option<Answer>> {
    let mut graphs = Graphs {
        lengths: Lengths::new(flat),
        room: usize::MAX,
        rejections: 0,
        plain_work: u64::MAX,
        measured_work: 0,
    };
    Ok(if let End::Answer(answer) = graphs.run(tools)? { Some(answer) } else { None })
}
