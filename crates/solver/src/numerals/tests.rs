use fastrand::Rng;
use terms::Op::{self, Eq, Le, Len, ToInt};
use terms::{Int, Sort};

use crate::conjunctions::testing::{Query, random_text};

const WORK: u64 = 1_000_000;

#[test]
fn refutes_nothing_that_has_a_short_model() {
    const LETTERS: &str = "0019x";
    let mut answers = [0; 2];
    for seed in 0..300 {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        ["A", "B"].into_iter().for_each(|unknown| query.random_member(&mut rng, unknown, LETTERS));
        if rng.u32(..4) == 0 {
            let [left, right] = [(); 2].map(|()| random_text(&mut rng, "AB019", 1..=3));
            query.equation(&left, &right);
        }
        for _ in 0..rng.u32(1..3) {
            let joined = if rng.u32(..8) == 0 { "A1B" } else { "B" };
            let parts = [
                (rng.i64(1..9), ToInt, "A"),
                (rng.i64(-9..9), ToInt, joined),
                (rng.i64(-9..9) * rng.i64(0..2), Len, "B"),
            ];
            let mut sides = [query.sum(&parts), query.terms.int(rng.i64(-20..120))];
            if rng.u32(..6) == 0 {
                let modulus = query.terms.int(rng.u32(2..8));
                sides = sides.map(|side| query.terms.app(Op::Mod, &[side, modulus]));
            }
            let atom = query.terms.app([Le, Eq][rng.usize(..2)], &sides);
            query.literals.push(if rng.u32(..3) == 0 { query.terms.not(atom) } else { atom });
        }
        let Some(sat) = query.solve(WORK / 2) else { continue };
        assert!(sat || !query.has_short_model(2, &LETTERS[1..], 3), "seed {seed}");
        answers[usize::from(sat)] += 1;
    }
    assert!(answers[0] > 60 && answers[1] > 60 && answers[0] + answers[1] > 285, "{answers:?}");
}

/// Short models cannot test the lemmas about long gaps, so these queries are built around a long one.
#[test]
fn refutes_nothing_that_is_built_around_a_model() {
    let mut solved = 0;
    for seed in 0..300 {
        let (mut rng, mut query) = (Rng::with_seed(seed), Query::new());
        let (mut values, mut words) = (Vec::new(), Vec::new());
        for unknown in ["A", "B", "C"] {
            let [before, repeated, after] =
                [0..=2, 1..=3, 1..=2].map(|length| random_text(&mut rng, "00159", length));
            let word = [&before[..], &repeated.repeat(rng.usize(..8)), &after].concat();
            query.member(unknown, [&before, &repeated, &after]);
            values
                .extend([(ToInt, unknown, word.parse::<Int>().unwrap()), (Len, unknown, word.len().into())]);
            words.push(word);
        }
        let joined = ["A", "B", "A7", "A50", "1B", "2B3", "AB", "C0A1"][rng.usize(..8)];
        let spell = |char: char| "ABC".find(char).map_or(char.to_string(), |index| words[index].clone());
        values[4] = (ToInt, joined, joined.chars().map(spell).collect::<String>().parse().unwrap());
        for row in 0..rng.u32(1..4) {
            let factors: Vec<i64> = (0..6)
                .map(|index| if row + index == 0 { 3 } else { rng.i64(-9..10) * rng.i64(0..2) })
                .collect();
            let total: Int = factors.iter().zip(&values).map(|(factor, value)| factor * &value.2).sum();
            let parts: Vec<_> =
                factors.iter().zip(&values).map(|(&factor, value)| (factor, value.0, value.1)).collect();
            query.linear(&parts, [Le, Eq][rng.usize(..2)], total);
        }
        let answer = query.solve(WORK);
        assert_ne!(answer, Some(false), "seed {seed}");
        solved += u32::from(answer.is_some());
    }
    assert!(solved > 270, "{solved}");
}

#[test]
fn a_number_outgrows_its_length() {
    let mut query = Query::new();
    query.member("A", ["12", "12", ""]).linear(&[(1, ToInt, "A"), (-600, Len, "A")], Le, -1189);
    assert_eq!(query.solve(WORK), Some(false));
    let mut query = Query::new();
    query.member("A", ["", "0", "12"]).linear(&[(1, ToInt, "A"), (-1, Len, "A")], Eq, 0);
    assert_eq!(query.solve(WORK), Some(true));
}

#[test]
fn long_numerals_cost_one_period() {
    let mut query = Query::new();
    query.member("A", ["1", "3", ""]).member("B", ["4", "0", ""]).linear(&[(-1, Len, "A")], Le, -2000);
    query.linear(&[(3, ToInt, "A"), (-1, ToInt, "B")], Eq, -1);
    assert_eq!(query.solve(WORK), Some(true));
    let mut query = Query::new();
    query.member("A", ["1", "3", ""]).member("B", ["4", "0", ""]).linear(
        &[(-1, Len, "A")],
        Le,
        -(1i64 << 50),
    );
    query.linear(&[(3, ToInt, "A"), (-1, ToInt, "B")], Eq, 2);
    assert_eq!(query.solve(WORK / 10), Some(false));
}

#[test]
fn knows_remainders() {
    let mut query = Query::new();
    let args = [query.member("A", ["1", "36", "2"]).sum(&[(1, ToInt, "A")]), query.terms.int(9)];
    let sides = [query.terms.app(Op::Mod, &args), query.terms.int(3)];
    let usual = query.terms.app(Eq, &sides);
    query.literals.push(query.terms.not(usual));
    assert_eq!(query.solve(WORK), Some(false));
}

#[test]
fn a_length_cannot_make_up_for_the_last_digits() {
    let mut query = Query::new();
    query.member("A", ["", "1234", "2"]).member("B", ["", "555", ""]);
    query.linear(&[(8, Len, "B"), (-4, Len, "A"), (-3, ToInt, "A")], Eq, 24);
    assert_eq!(query.solve(WORK), Some(false));
}

#[test]
fn writes_numbers_without_leading_zeros() {
    for (prefix, sat) in [("70", true), ("07", false)] {
        let mut query = Query::new();
        let number = query.terms.var(Sort::Int);
        let sides = [query.terms.app(Op::FromInt, &[number]), query.string(&format!("{prefix}A"))];
        let least = query.terms.int(123_456);
        query.literals.extend([query.terms.app(Eq, &sides), query.terms.le(least, number)]);
        assert_eq!(query.solve(WORK), Some(sat));
    }
}

#[test]
fn a_length_may_equal_a_number_of_seven_digits() {
    let mut query = Query::new();
    query.member("X", ["", "12", ""]).member("Y", ["31", "7007", "1"]).member("Z", ["5", "22", "31"]);
    query.linear(&[(7, Len, "X"), (-1, ToInt, "Y"), (-5, ToInt, "Z")], Eq, 2);
    assert_eq!(query.linear(&[(-1, Len, "Y")], Le, -4).solve(10 * WORK), Some(true));
}
