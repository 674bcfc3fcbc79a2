//! Whole queries with known answers. Every `sat` has passed the evaluator.

mod congruence;
mod finite;
mod growth;
mod identities;
mod lengths;
mod magnitudes;
mod names;
mod paper;
mod reading;
mod shapes;
mod theories;
mod transducers;

use tinamou_smtlib::{Options, Session};

/// The replies to `commands`, where `s` to `z` are strings and `i`, `j` and `n` are integers.
fn replies(commands: &str) -> String {
    let strings = "stuvwxyz".chars().map(|name| format!("(declare-const {name} String)"));
    let integers = "ijn".chars().map(|name| format!("(declare-const {name} Int)"));
    let script = strings.chain(integers).collect::<String>() + "(set-option :timeout 20000)" + commands;
    let mut output = Vec::new();
    let _ = Session::new(Options::default()).run(&mut script.as_bytes(), &mut output);
    String::from_utf8(output).unwrap().trim_end().to_owned()
}

/// The replies to a script that goes on after errors, one on a line.
fn conversation(script: &str) -> Vec<String> {
    let mut output = Vec::new();
    let _ =
        Session::new(Options { live: true, ..Options::default() }).run(&mut script.as_bytes(), &mut output);
    String::from_utf8(output).unwrap().lines().map(String::from).collect()
}

/// How many cases a random test runs: `usual`, or what the variable `TINAMOU_CASES` says.
fn cases(usual: u64) -> u64 {
    std::env::var("TINAMOU_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(usual)
}

#[track_caller]
fn check(expected: &str, formulas: &str) {
    assert_eq!(replies(&format!("(assert (and {formulas})) (check-sat)")), expected, "{formulas}");
}

/// The words that have `word` in them.
fn around(word: &str) -> String {
    format!(r#"(re.++ re.all (str.to_re "{word}") re.all)"#)
}

fn star(word: &str) -> String {
    format!(r#"(re.* (str.to_re "{word}"))"#)
}
