//! Whole queries with known answers. Every `sat` has passed the evaluator.

mod congruence;
mod growth;
mod lengths;
mod magnitudes;
mod paper;
mod shapes;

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
