use fastrand::Rng;
use random_terms::cases;
use terms::Op::{self, Contains, Eq, Le, Len, PrefixOf, SuffixOf};

use crate::conjunctions::testing::{Query, random_text};

const WORK: u64 = 3_000_000;
const UNKNOWNS: [&str; 3] = ["A", "B", "C"];

/// The oracle, on plain strings.
fn holds(relation: Op, left: &str, right: &str) -> bool {
    match relation {
        Contains => left.contains(right),
        PrefixOf => right.starts_with(left),
        SuffixOf => right.ends_with(left),
        _ => left == right,
    }
}

#[test]
fn decides_flat_languages_as_enumeration_does() {
    let mut answers = [0; 2];
    for seed in 0..cases(500) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        let mut values = Vec::new();
        for unknown in UNKNOWNS {
            let root = ["a", "a", "aa", "ab", "ab", "ba", "aab", "b"][rng.usize(..8)];
            let [before, after] = [(); 2].map(|()| ["", "", "", "a", "b"][rng.usize(..5)]);
            query.member(unknown, [before, root, after]);
            values.push(
                (0..6).map(|times| format!("{before}{}{after}", root.repeat(times))).collect::<Vec<_>>(),
            );
        }
        let mut constraints = Vec::new();
        for _ in 0..rng.u32(1..4) {
            let relation = [Contains, Contains, Contains, PrefixOf, SuffixOf, Eq][rng.usize(..6)];
            let mut sides = [2..=5, 1..=3].map(|length| random_text(&mut rng, "AABBCab", length));
            if relation != Contains {
                sides.reverse();
            }
            let wanted = rng.u32(..5) == 0;
            query.relation(relation, &sides[0], &sides[1], wanted);
            constraints.push((relation, sides, wanted));
        }
        let (factors, total) = ([(); 3].map(|()| rng.i64(-2..3)), rng.i64(-4..8));
        let is_measured = rng.bool();
        if is_measured {
            query.linear(&[0, 1, 2].map(|index| (factors[index], Len, UNKNOWNS[index])), Eq, total);
        }
        let is_model = |choice: usize| {
            let words = [&values[0][choice % 6], &values[1][choice / 6 % 6], &values[2][choice / 36]];
            let spell =
                |side: &String| side.replace('A', words[0]).replace('B', words[1]).replace('C', words[2]);
            let sum: i64 = words.iter().zip(factors).map(|(word, factor)| word.len() as i64 * factor).sum();
            (!is_measured || sum == total)
                && constraints
                    .iter()
                    .all(|(op, sides, wanted)| holds(*op, &spell(&sides[0]), &spell(&sides[1])) == *wanted)
        };
        let sat = query.solve(20 * WORK).unwrap_or_else(|| panic!("seed {seed} is not decided"));
        assert!(sat || !(0..216).any(is_model), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 100 && answers[1] > 100, "{answers:?}");
}

#[test]
fn decides_containment_among_free_unknowns_with_lengths() {
    for seed in 0..cases(200) {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        for _ in 0..2 {
            let [whole, part] = [3..=6, 1..=3].map(|length| random_text(&mut rng, "AABBCa", length));
            query.relation(Contains, &whole, &part, false);
        }
        query.linear(&UNKNOWNS.map(|unknown| (rng.i64(0..3), Len, unknown)), Le, rng.i64(0..4));
        let sat = query.solve(WORK).unwrap_or_else(|| panic!("seed {seed} is not decided"));
        assert!(sat || !query.has_short_model(3, "abcd", 1), "seed {seed}");
    }
}

#[test]
fn exponents_of_any_size_cost_the_same() {
    let mut query = Query::new();
    query.member("X", ["", "pq", ""]).member("Y", ["q", "pq", "p"]).relation(Contains, "XpX", "Y", false);
    query.linear(&[(-1, Len, "Y")], Le, -1_000_000_000_000i64).linear(
        &[(1, Len, "Y"), (-1, Len, "X")],
        Le,
        0,
    );
    assert_eq!(query.solve(WORK), Some(false));
}

#[test]
fn an_equation_in_one_unknown_is_decided() {
    assert_eq!(Query::new().equation("XpqXpqXXqp", "pqXXqpXpqX").solve(WORK), Some(false));
    let mut query = Query::new();
    query.equation("XpqXpqX", "pqXXpqX").linear(&[(1, Len, "X")], Eq, 100_001);
    assert_eq!(query.solve(WORK), Some(false));
}
