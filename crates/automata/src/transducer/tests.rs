//! Chains and their comparison, against `str::replace` on all short inputs.

use budget::Budget;
use fastrand::Rng;

use super::{Agreement, Output, Pair, Transducer};
use crate::{Char, CharSet, Regex, Regexes, Rule, chars, replace_transducer};

#[derive(Clone, Debug)]
enum Stage {
    All(&'static str, &'static str),
    First(&'static str, &'static str),
    Surround(&'static str, &'static str),
    Upper,
    Without(&'static str),
}

fn apply(stages: &[Stage], input: &str) -> Option<String> {
    stages.iter().try_fold(input.to_owned(), |text, stage| match *stage {
        Stage::All(pattern, by) => Some(text.replace(pattern, by)),
        Stage::First(pattern, by) => Some(text.replacen(pattern, by, 1)),
        Stage::Surround(before, after) => Some(format!("{before}{text}{after}")),
        Stage::Upper => Some(text.to_ascii_uppercase()),
        Stage::Without(factor) => (!text.contains(factor)).then_some(text),
    })
}

fn build(stages: &[Stage], domain: Regex, regexes: &mut Regexes) -> Transducer {
    let budget = &Budget::unlimited();
    let mut built = vec![Transducer::filter(regexes, domain, budget).unwrap()];
    for stage in stages {
        let next = match *stage {
            Stage::All(pattern, by) | Stage::First(pattern, by) => {
                let rule = if let Stage::All(..) = stage { Rule::SHORTEST_ALL } else { Rule::SHORTEST };
                let pattern = regexes.word(&chars(pattern));
                replace_transducer(regexes, pattern, rule, budget).unwrap().bind(&[&chars(by)], budget)
            }
            Stage::Surround(before, after) => Transducer::surround(&chars(before), &chars(after), budget),
            Stage::Upper => Transducer::explore((), budget, |(), moves| {
                moves.add(CharSet::range(97, 122), &[Output::Input(-32)], ());
                moves.add(!CharSet::range(97, 122), &[Output::Input(0)], ());
                moves.accept(&[]);
                Ok(())
            }),
            Stage::Without(factor) => {
                let factor = regexes.word(&chars(factor));
                let with = regexes.containing(factor);
                let without = regexes.not(with);
                Transducer::filter(regexes, without, budget)
            }
        };
        built.push(next.unwrap());
    }
    Transducer::chain(&built.iter().collect::<Vec<_>>(), budget).unwrap()
}

fn random_stage(rng: &mut Rng) -> Stage {
    const WORDS: [&str; 11] = ["", "", "a", "a", "b", "b", "A", "ab", "aa", "ba", "aba"];
    let (pattern, [one, other]) = (WORDS[rng.usize(2..11)], [(); 2].map(|()| WORDS[rng.usize(..11)]));
    match rng.u8(..10) {
        0 => Stage::First(pattern, one),
        1 => Stage::Surround(one, other),
        2 => Stage::Upper,
        3 => Stage::Without(pattern),
        _ => Stage::All(pattern, one),
    }
}

fn text(word: &[Char]) -> String {
    word.iter().filter_map(|&letter| char::from_u32(letter)).collect()
}

#[test]
fn comparisons_agree_with_brute_force() {
    let mut inputs = vec![String::new()];
    for index in 0..85 {
        inputs.extend(['a', 'b', 'A', 'c'].map(|letter| format!("{}{letter}", inputs[index])));
    }
    let (mut equivalent, mut refuted) = (0, 0);
    for seed in 0..1500 {
        let (mut rng, mut regexes, budget) = (Rng::with_seed(seed), Regexes::default(), Budget::unlimited());
        let left: Vec<Stage> = (0..rng.usize(1..5)).map(|_| random_stage(&mut rng)).collect();
        let mut right = left.clone();
        match rng.u8(..3) {
            0 => rng.shuffle(&mut right),
            1 => right.insert(rng.usize(..=left.len()), random_stage(&mut rng)),
            _ => right = (0..rng.usize(..4)).map(|_| random_stage(&mut rng)).collect(),
        }
        let shortest = rng.u32(..3);
        let domain = regexes.repeat(Regex::ANY, shortest, None);
        let (first, second) = (build(&left, domain, &mut regexes), build(&right, Regex::ALL, &mut regexes));
        let pair = Pair::new(&first, &second, &budget).unwrap();
        let same = |input: &str| {
            let same = apply(&left, input)? == apply(&right, input)?;
            (input.chars().count() >= shortest as usize).then_some(same)
        };
        let find = |wanted: bool| inputs.iter().find(|input| same(input) == Some(wanted));
        match pair.difference(&budget).unwrap() {
            Some(input) => {
                assert_eq!(same(&text(&input)), Some(false), "seed {seed}");
                assert!(find(false).is_none_or(|known| known.len() >= input.len()), "seed {seed}");
            }
            None => {
                assert_eq!(find(false), None, "seed {seed}");
                equivalent += 1;
            }
        }
        match budget.turn(50_000, || pair.agreement(&budget)).unwrap() {
            Some(Agreement::On(input)) => assert_eq!(same(&text(&input)), Some(true), "seed {seed}"),
            Some(Agreement::Never) => {
                assert_eq!(find(true), None, "seed {seed}");
                refuted += 1;
            }
            None => {}
        }
    }
    assert!(equivalent > 100 && refuted > 100);
}

/// Post's problem for tiles over `0` and `1`; the input names them by `a`, `b` and `c`.
fn post(tiles: [[&'static str; 2]; 3]) -> Option<Agreement> {
    let (mut regexes, budget) = (Regexes::default(), Budget::unlimited());
    let index = regexes.set(CharSet::range(97, 99));
    let domain = regexes.repeat(index, 1, None);
    let sides = [0, 1].map(|side| [0, 1, 2].map(|at| Stage::All(["a", "b", "c"][at], tiles[at][side])));
    let [top, bottom] = [0, 1].map(|side| build(&sides[side], domain, &mut regexes));
    let answer = budget.turn(20_000_000, || Pair::new(&top, &bottom, &budget)?.agreement(&budget)).unwrap();
    if let Some(Agreement::On(input)) = &answer {
        assert!(!input.is_empty());
        assert_eq!(apply(&sides[0], &text(input)), apply(&sides[1], &text(input)));
    }
    answer
}

#[test]
fn a_long_solution_of_posts_problem_is_found() {
    let answer = post([["100", "1"], ["0", "100"], ["1", "0"]]);
    assert!(matches!(answer, Some(Agreement::On(input)) if input.len() >= 75));
}

#[test]
fn counting_refutes_where_the_delays_never_end() {
    assert_eq!(post([["00", "0"], ["000", "0"], ["01", "01"]]), Some(Agreement::On(chars("c"))));
    assert_eq!(post([["00", "0"], ["000", "0"], ["01", "10"]]), Some(Agreement::Never));
}
