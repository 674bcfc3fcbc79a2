//! An opponent changes a refuted query until it has a model, and then tries to make the certificate fit.

use std::fs;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use random_terms::{Generator, cases};
use smtlib::{Limits, Options};
use terms::{Sort, TermMap};

use crate::{certified, is_panic, replies, script_of, watch};

/// Words that can take each other's place.
const KIN: [&[&str]; 12] = [
    &["and", "or"],
    &["<=", "<", ">=", "=", "distinct"],
    &["+", "-"],
    &["0", "1", "2", "3", "97", "98"],
    &["x", "y"],
    &["\"\"", "\"a\"", "\"b\"", "\"ab\"", "\"aa\"", "\"1\"", "\"0\"", "\"<\"", "\"&lt;\""],
    &["str.prefixof", "str.suffixof", "str.contains", "str.<="],
    &["str.replace", "str.replace_all"],
    &["str.replace_re", "str.replace_re_all", "str.replace_re_longest", "str.replace_re_longest_all"],
    &["re.++", "re.union", "re.inter"],
    &["re.*", "re.+", "re.opt", "re.comp"],
    &["accept", "reject"],
];

fn tokens(text: &str) -> Vec<String> {
    text.replace('(', "( ").replace(')', " )").replace('\n', " \n ").split(' ').map(String::from).collect()
}

/// The place of a word that has kin, and one of those.
fn change(rng: &mut Rng, tokens: &[String]) -> Option<(usize, &'static str)> {
    (0..100).find_map(|_| {
        let place = rng.usize(..tokens.len());
        let kin = KIN.iter().find(|kin| kin.contains(&&*tokens[place]))?;
        Some((place, kin[rng.usize(..kin.len())])).filter(|change| change.1 != tokens[place])
    })
}

fn alter(rng: &mut Rng, tokens: &mut Vec<String>) {
    let (place, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
    let is_atom = |token: &String| !["(", ")", "\n", ""].contains(&&**token);
    match rng.u8(..4) {
        0 if is_atom(&tokens[place]) => _ = tokens.remove(place),
        1 if is_atom(&tokens[place]) && is_atom(&tokens[other]) => tokens[place] = tokens[other].clone(),
        2 if tokens[place].starts_with('#') => tokens[place] = format!("(not {})", tokens[place]),
        _ => change(rng, tokens).into_iter().for_each(|(place, word)| tokens[place] = word.into()),
    }
}

/// The solver checks its models, so its `sat` can be believed.
fn has_model(script: &str) -> bool {
    let limits = Limits { query_time: Some(Duration::from_millis(200)), ..Limits::default() };
    replies(script, Options { limits, ..Options::default() }) == "sat\n"
}

/// How many forgeries were rejected by a step, and not for their syntax.
fn attack(rng: &mut Rng, script: &str, certificate: &str) -> u64 {
    let mut rejected = 0;
    for _ in 0..6 {
        let mut changed = tokens(script);
        let Some((place, new)) = change(rng, &changed) else { continue };
        let old = std::mem::replace(&mut changed[place], new.into());
        let changed = changed.join(" ");
        if !has_model(&changed) {
            continue;
        }
        assert_eq!(certified(&changed), None, "{changed}");
        for attempt in 0..12 {
            // The same change, in some or all places, gets the certificate past its `input` steps.
            let mut forged = tokens(certificate);
            for token in forged.iter_mut().filter(|token| **token == old) {
                if attempt % 3 == 0 || (attempt % 3 == 1 && rng.bool()) {
                    *token = new.into();
                }
            }
            (0..attempt / 3).for_each(|_| alter(rng, &mut forged));
            let forged = forged.join(" ");
            let outcome = verifier::verify(changed.as_bytes(), forged.as_bytes(), watch(1000));
            assert!(outcome.is_err() && !is_panic(&outcome), "{changed}\n{forged}");
            rejected += u64::from(outcome.is_err_and(|error| error.to_string().starts_with("step")));
        }
    }
    rejected
}

#[test]
fn no_forgery_is_accepted_for_a_random_query_with_a_model() {
    let (count, mut rejected) = (cases(300), 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed);
        let formulas = [(); 3].map(|()| generator.term(Sort::Bool, 2));
        let variables = [(generator.strings[0], "x"), (generator.strings[1], "y"), (generator.number, "n")];
        let names: TermMap<String> = variables.into_iter().map(|(term, name)| (term, name.into())).collect();
        let script = script_of(&mut generator.terms, &formulas, &names);
        if let Some(certificate) = certified(&script) {
            assert!(!has_model(&script), "{script}");
            rejected += attack(&mut generator.rng, &script, &certificate);
        }
    }
    assert!(rejected > count, "only {rejected} forgeries got as far as a step");
}

#[test]
fn nor_for_a_changed_form_of_a_stored_query() {
    let mut rejected = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../verifier/tests/stored")).unwrap()
    {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "smt2" {
            let script = fs::read_to_string(&path).unwrap();
            let certificate = tinamou_prover::prove(script.as_bytes(), || None).unwrap();
            assert_eq!(
                verifier::verify(script.as_bytes(), certificate.as_bytes(), || None),
                Ok(()),
                "{path:?}"
            );
            rejected += attack(&mut Rng::with_seed(script.len() as u64), &script, &certificate);
        }
    }
    assert!(rejected > 100, "only {rejected} forgeries got as far as a step");
}

#[test]
fn two_chains_are_proved_equal_only_if_they_are() {
    let (count, mut proved) = (cases(200), 0);
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let mut chain = || {
            (0..rng.usize(..3)).fold("x".to_owned(), |input, _| {
                let [from, to] = [(); 2].map(|()| ["", "a", "b", "aa", "ab"][rng.usize(..5)]);
                match rng.u8(..8) {
                    0 => format!(r#"(str.++ "{to}" {input})"#),
                    1 => format!(r#"(str.++ {input} "{to}")"#),
                    2 => {
                        format!(r#"(str.replace_re_longest_all {input} (re.+ (str.to_re "{from}")) "{to}")"#)
                    }
                    _ => format!(r#"(str.replace_all {input} "{from}" "{to}")"#),
                }
            })
        };
        let (left, right) = (chain(), chain());
        let letters = ["re.allchar", r#"(str.to_re "a")"#, r#"(re.range "b" "c")"#, r#"(str.to_re "ab")"#]
            [rng.usize(..4)];
        let script = format!(
            "(declare-const x String) (assert (str.in_re x (re.* {letters}))) (assert (distinct {left} {right})) (check-sat)"
        );
        if let Some(certificate) = certified(&script) {
            assert!(!has_model(&script), "{script}");
            proved += u64::from(certificate.contains(" chains "));
            attack(&mut rng, &script, &certificate);
        }
    }
    assert!(proved * 100 > count, "only {proved} pairs were proved equal");
}
