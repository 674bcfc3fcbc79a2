//! The transducers of SMT-LIB's functions against their definitions, on all short words.

use budget::Budget;

use super::{Choice, Rule, replace_transducer};
use crate::{Char, CharSet, Output, Regex, Regexes, Transducer, chars};

const RULES: [Rule; 4] = [Rule::SHORTEST, Rule::SHORTEST_ALL, Rule::LONGEST, Rule::LONGEST_ALL];
const INSERTED: Char = 'X' as Char;

/// The outputs of all accepting runs.
fn outputs(transducer: &Transducer, input: &[Char]) -> Vec<Vec<Char>> {
    let extended = |before: &[Char], output: &[Output], letter: Char| -> Vec<Char> {
        let written = output.iter().map(|&piece| if piece == Output::Insert(0) { INSERTED } else { letter });
        before.iter().copied().chain(written).collect()
    };
    let mut runs = vec![(0, Vec::new())];
    for &letter in input {
        for (state, written) in std::mem::take(&mut runs) {
            let steps = transducer.moves(state).iter().filter(|step| step.input.contains(letter));
            runs.extend(steps.map(|step| (step.to, extended(&written, transducer.output(step), letter))));
        }
    }
    runs.iter()
        .filter_map(|(state, written)| Some(extended(written, transducer.ending(*state)?, 0)))
        .collect()
}

fn by_definition(regexes: &mut Regexes, pattern: Regex, rule: Rule, text: &[Char]) -> Vec<Char> {
    let copies_after_match = rule == Rule::LONGEST_ALL && regexes.nullable(pattern);
    let (mut result, mut at) = (Vec::new(), 0);
    while at <= text.len() {
        let least = at + usize::from(rule == Rule::SHORTEST_ALL);
        let mut ends = (least..=text.len())
            .filter(|&end| regexes.matches(pattern, &text[at..end], &Budget::unlimited()).unwrap());
        let end = if rule.choice == Choice::Longest { ends.next_back() } else { ends.next() };
        if let Some(end) = end {
            result.push(INSERTED);
            if rule.limit.is_some() {
                return [&result, &text[end..]].concat();
            }
            at = end;
        }
        if end.is_none() || copies_after_match {
            result.extend(text.get(at));
            at += 1;
        }
    }
    result
}

fn words(letters: &str, longest: u32) -> Vec<Vec<Char>> {
    let letters = chars(letters);
    let word = |length: u32, number: usize| {
        (0..length).map(|digit| letters[number / letters.len().pow(digit) % letters.len()]).collect()
    };
    (0..=longest)
        .flat_map(|length| (0..letters.len().pow(length)).map(move |number| word(length, number)))
        .collect()
}

fn random_regex(regexes: &mut Regexes, random: &mut fastrand::Rng, depth: u32) -> Regex {
    if depth == 0 {
        return match random.u32(..5) {
            0 => regexes.set(CharSet::range(97, 98)),
            1 => Regex::ANY,
            _ => regexes.word(&chars(["", "a", "b", "c", "ab", "aa"][random.usize(..6)])),
        };
    }
    let parts = [(); 2].map(|()| {
        let depth = random.u32(..depth);
        random_regex(regexes, random, depth)
    });
    match random.u32(..10) {
        0..4 => regexes.sequence(&parts),
        4 | 5 => regexes.union(&parts),
        6 => regexes.inter(&parts),
        7 => regexes.not(parts[0]),
        _ => regexes.repeat(parts[0], random.u32(..3), random.bool().then_some(3)),
    }
}

fn assert_agrees(regexes: &mut Regexes, pattern: Regex, texts: &[Vec<Char>]) {
    for rule in RULES {
        let transducer = replace_transducer(regexes, pattern, rule, &Budget::unlimited()).unwrap();
        for text in texts {
            let expected = by_definition(regexes, pattern, rule, text);
            assert_eq!(
                outputs(&transducer, text),
                [expected],
                "{rule:?} {:?} {text:?}",
                regexes.node(pattern)
            );
        }
    }
}

#[test]
fn one_run_writes_what_the_definition_says() {
    let (mut random, texts) = (fastrand::Rng::with_seed(7), words("abc", 5));
    for _ in 0..250 {
        let mut regexes = Regexes::default();
        let pattern = random_regex(&mut regexes, &mut random, 4);
        assert_agrees(&mut regexes, pattern, &texts);
    }
}

#[test]
fn overlapping_words_are_replaced_from_the_left() {
    let texts = words("ab", 9);
    for word in words("ab", 5) {
        let mut regexes = Regexes::default();
        let pattern = regexes.word(&word);
        assert_agrees(&mut regexes, pattern, &texts);
    }
}

#[test]
fn common_patterns_have_few_states() {
    let mut regexes = Regexes::default();
    let letter = regexes.set(CharSet::range(97, 122));
    let run = regexes.repeat(letter, 1, None);
    let long = regexes.word(&chars(&"aab".repeat(10_000)));
    let mut states = |pattern, rule| {
        replace_transducer(&mut regexes, pattern, rule, &Budget::unlimited()).unwrap().state_count()
    };
    assert_eq!(states(letter, Rule::SHORTEST_ALL), 1);
    assert_eq!(states(run, Rule::SHORTEST_ALL), 1);
    assert_eq!(states(run, Rule::LONGEST_ALL), 2);
    assert_eq!(states(long, Rule::SHORTEST_ALL), 59_999);
}
