//! The arithmetic against brute force, under a plain depth-first driver for its case splits.

use budget::Budget;
use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use fastrand::Rng;
use tinamou_arith::{Arith, Bound, Integers, Linear, Num, Reason, Var};

/// The reason given for case splits.
const SPLIT: Reason = Reason::MAX;

/// `None` if there is a solution, else the reasons that refute every case.
fn solve(arith: &mut Arith) -> Option<Vec<Reason>> {
    let budget = Budget::unlimited();
    if let Some(conflict) = arith.check(&budget).unwrap() {
        return Some(conflict);
    }
    let split = match arith.check_integers(&budget).unwrap() {
        Integers::Solved => return None,
        Integers::Conflict(conflict) => return Some(conflict),
        Integers::Split(bound) => bound,
    };
    let mut reasons = Vec::new();
    for case in [split.clone(), split.negated()] {
        arith.push();
        let conflict = arith.assert(&case, SPLIT).err().or_else(|| solve(arith));
        arith.pop(1);
        reasons.extend(conflict?);
    }
    Some(reasons)
}

/// `Σ factor · variable ≤ limit`, unless all factors are zero.
fn at_most(arith: &mut Arith, terms: impl IntoIterator<Item = (Var, i64)>, limit: i64) -> Option<Bound> {
    let sum = Linear::new(terms.into_iter().map(|(var, factor)| (var, factor.into())), (-limit).into());
    Some(arith.scaled(&sum)?.at_most_zero())
}

#[test]
fn solutions_and_conflicts_agree_with_brute_force() {
    const RADIUS: i64 = 4;
    let range = || -RADIUS..=RADIUS;
    let points: Vec<[i64; 3]> =
        range().flat_map(|x| range().flat_map(move |y| range().map(move |z| [x, y, z]))).collect();
    let holds = |(factors, limit): &([i64; 3], i64), point: &[i64; 3]| {
        factors.iter().zip(point).map(|(&k, &x)| i128::from(k) * i128::from(x)).sum::<i128>()
            <= (*limit).into()
    };
    let (mut solved, mut refuted) = (0, 0);
    for seed in 0..600 {
        let (mut rng, mut arith) = (Rng::with_seed(seed), Arith::default());
        let size = if seed % 5 == 0 { 1 << 60 } else { 8 };
        let vars = [(); 3].map(|()| arith.variable());
        for (var, sign) in vars.into_iter().flat_map(|var| [(var, 1), (var, -1)]) {
            let bound = at_most(&mut arith, [(var, sign)], RADIUS).unwrap();
            arith.assert(&bound, 0).unwrap();
        }
        let mut rows: Vec<([i64; 3], i64)> = Vec::new();
        for _ in 0..14 {
            let row = match rows.last() {
                Some((factors, limit)) if rng.bool() => {
                    (factors.map(|factor| -factor), rng.i64(0..2) - limit)
                }
                _ => ([(); 3].map(|()| rng.i64(-size..size)), rng.i64(-size..size)),
            };
            let Some(bound) = at_most(&mut arith, vars.into_iter().zip(row.0), row.1) else { continue };
            arith.push();
            rows.push(row);
            if let Some(conflict) =
                arith.assert(&bound, rows.len() as Reason - 1).err().or_else(|| solve(&mut arith))
            {
                let blamed = || {
                    conflict.iter().filter(|&&reason| reason != SPLIT).map(|&reason| &rows[reason as usize])
                };
                assert!(!points.iter().any(|point| blamed().all(|row| holds(row, point))), "seed {seed}");
                let count = rng.usize(1..=rows.len());
                arith.pop(count);
                rows.truncate(rows.len() - count);
                refuted += 1;
            } else {
                let point = vars.map(|var| i64::try_from(IBig::from(&arith.value(var))).unwrap());
                assert!(points.contains(&point) && rows.iter().all(|row| holds(row, &point)), "seed {seed}");
                solved += 1;
            }
        }
    }
    assert!(solved > 1000 && refuted > 1000, "{solved} solved, {refuted} refuted");
}

/// The shape of a Parikh image: a flow through a graph, with weighted totals taken from a real walk.
#[test]
fn finds_flows_with_given_totals() {
    const NODES: usize = 100;
    for seed in 0..10 {
        let (mut rng, mut arith) = (Rng::with_seed(seed), Arith::default());
        let edges: Vec<_> =
            (0..3 * NODES).map(|edge| (edge / 3, rng.usize(..NODES), arith.variable())).collect();
        let (mut walked, mut node) = (vec![0; edges.len()], 0);
        for _ in 0..1000 {
            let edge = 3 * node + rng.usize(..3);
            walked[edge] += 1;
            node = edges[edge].1;
        }
        let balance =
            |node| edges.iter().map(|edge| i64::from(edge.0 == node) - i64::from(edge.1 == node)).collect();
        let mut rows: Vec<Vec<i64>> = (0..NODES).map(balance).collect();
        rows.extend((0..3).map(|_| edges.iter().map(|_| rng.i64(0..5)).collect()));
        let total = |row: &[i64], flow: &[i64]| {
            row.iter().zip(flow).map(|(factor, count)| factor * count).sum::<i64>()
        };
        let mut bounds: Vec<_> = edges.iter().map(|edge| at_most(&mut arith, [(edge.2, -1)], 0)).collect();
        for (row, sign) in rows.iter().flat_map(|row| [(row, 1), (row, -1)]) {
            let terms = edges.iter().zip(row).map(|(edge, factor)| (edge.2, sign * factor));
            bounds.push(at_most(&mut arith, terms, sign * total(row, &walked)));
        }
        bounds.iter().flatten().for_each(|bound| arith.assert(bound, 0).unwrap());
        assert_eq!(solve(&mut arith), None, "seed {seed}");
        let flow: Vec<i64> =
            edges.iter().map(|edge| IBig::from(&arith.value(edge.2)).try_into().unwrap()).collect();
        assert!(flow.iter().all(|&count| count >= 0));
        assert!(rows.iter().all(|row| total(row, &flow) == total(row, &walked)), "seed {seed}");
    }
}

#[test]
fn numbers_are_exact_around_the_word_size() {
    let centres = [IBig::ZERO, i64::MAX.into(), i64::MIN.into(), IBig::ONE << 32, IBig::NEG_ONE << 130];
    let samples: Vec<IBig> =
        centres.iter().flat_map(|centre| (-2..=2).map(move |offset| centre + offset)).collect();
    for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        let (x, y) = (Num::from(a), Num::from(b));
        assert_eq!([&x + &y, &x - &y, &x * &y, -&x], [a + b, a - b, a * b, -a].each_ref().map(Num::from));
        assert_eq!(x.cmp(&y), a.cmp(b));
        if !y.is_zero() {
            assert_eq!(x.div_euclid(&y), Num::from(&a.div_euclid(b)));
            assert_eq!(x.rem_euclid(&y), Num::from(&IBig::from(a.rem_euclid(b))));
            let divisor = x.gcd(&y);
            assert!(divisor.is_positive() && divisor.divides(&x) && divisor.divides(&y));
            assert!(x.div_euclid(&divisor).gcd(&y.div_euclid(&divisor)).is_one());
        }
    }
}

#[test]
fn equalities_need_no_split() {
    let (budget, mut verdicts) = (Budget::unlimited(), [0; 2]);
    for seed in 0..500 {
        let (mut rng, mut arith) = (Rng::with_seed(seed), Arith::default());
        let vars = [(); 5].map(|()| arith.variable());
        let mut consistent = true;
        for _ in 0..3 {
            let (factors, total) = (vars.map(|_| rng.i64(-6..7)), rng.i64(-3..4));
            for sign in [1, -1] {
                let terms = vars.into_iter().zip(factors.map(|factor| sign * factor));
                let bound = at_most(&mut arith, terms, sign * total);
                consistent &= bound.is_none_or(|bound| arith.assert(&bound, 0).is_ok());
            }
        }
        if consistent && arith.check(&budget).unwrap().is_none() {
            match arith.check_integers(&budget).unwrap() {
                Integers::Solved => verdicts[0] += 1,
                Integers::Conflict(_) => verdicts[1] += 1,
                Integers::Split(bound) => panic!("seed {seed} splits on {bound:?}"),
            }
        }
    }
    assert!(verdicts[0] > 100 && verdicts[1] > 20, "{verdicts:?}");
}
