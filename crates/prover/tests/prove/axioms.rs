//! Each axiom is true of all small arguments.

use verifier::Meter;
use verifier::read::{Parser, Sexp};
use verifier::rules::axioms::TEXT;

use crate::replies;

/// The auxiliary functions in the standard's terms, for strings of at most three letters.
const AUXILIARY: &str = r#"
    (define-fun aux.last () Int 196607)
    (define-fun aux.code ((s String) (i Int)) Int (str.to_code (str.at s i)))
    (define-fun agree ((s String) (t String) (n Int)) Int
      (ite (and (<= n (str.len s)) (str.prefixof (str.substr s 0 n) t)) 1 0))
    (define-fun aux.common ((s String) (t String)) Int (+ (agree s t 1) (agree s t 2) (agree s t 3)))
    (define-fun aux.count ((s String) (t String)) Int
      (- (str.len (str.replace_all s t (str.++ t "!"))) (str.len s)))
"#;

/// The most telling first: an axiom with many parameters gets only the first few.
const STRINGS: [&str; 16] =
    ["", "a", "b", "aa", "ab", "aba", "aaa", "ba", "0", "10", "07", "1a", "A", "bab", "990", "\\u{2ffff}"];
const NUMBERS: [&str; 10] = ["0", "1", "(- 1)", "2", "3", "(- 3)", "10", "97", "196607", "196608"];

fn values(sort: &Sexp, parameters: usize) -> Vec<String> {
    let most = [16, 16, 16, 9, 6][parameters];
    match sort {
        Sexp::Symbol("String") => STRINGS.iter().take(most).map(|word| format!("\"{word}\"")).collect(),
        Sexp::Symbol("Int") => NUMBERS.iter().take(most).map(|&number| number.into()).collect(),
        _ => vec!["true".into(), "false".into()],
    }
}

/// The arguments of which the axiom with this text is false.
fn counterexamples(axiom: &str) -> Vec<String> {
    let (_, items) = Parser::new(axiom.as_bytes()).command(&Meter::new(|_| None)).unwrap().unwrap();
    let [Sexp::Symbol(name), Sexp::List(parameters), _] = &items[..] else { panic!("{axiom}") };
    let mut calls = vec![String::new()];
    for parameter in parameters {
        let Sexp::List(pair) = parameter else { panic!("{axiom}") };
        let values = values(&pair[1], parameters.len());
        calls =
            calls.iter().flat_map(|call| values.iter().map(move |value| format!("{call} {value}"))).collect();
    }
    let definition = axiom[1 + name.len()..].replace('#', "aux.").replacen("))", ")) Bool", 1);
    let questions: String = calls.iter().map(|call| format!("(get-value ((axiom{call})))")).collect();
    let output = replies(
        &format!("{AUXILIARY} (define-fun axiom {definition}\n(check-sat) {questions}"),
        Default::default(),
    );
    assert_eq!(output.lines().count(), 1 + calls.len(), "{name}: {output:.300}");
    output.lines().skip(1).filter(|line| !line.ends_with(" true))")).map(String::from).collect()
}

#[test]
fn no_axiom_has_a_small_counterexample() {
    for axiom in TEXT.split("\n(").skip(1) {
        assert_eq!(counterexamples(&format!("({axiom}")), [""; 0], "{axiom}");
    }
}

#[test]
fn a_false_axiom_has_one() {
    assert!(
        !counterexamples("(wrong ((s String) (t String)) (= (#count (str.++ s s) t) (* 2 (#count s t))))")
            .is_empty()
    );
}
