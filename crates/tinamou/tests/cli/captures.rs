//! OSTRICH's and cvc5's extra functions in SMT-LIB.

use crate::support::{replies, run_file};

const PRELUDE: &str = r#"(declare-const x String) (declare-const y String)
(define-fun a () RegLan (str.to_re "a")) (define-fun b () RegLan (str.to_re "b"))
(define-fun first () RegLan (_ re.reference 1))"#;

fn answer(assertions: &str) -> String {
    replies(format!("{PRELUDE} {assertions} (check-sat)"))
}

#[test]
fn each_function_has_its_value() {
    let cases = [
        ("(str.replace_cg x (re.+ a) b)", "caaca", "cbca"),
        ("(str.replace_cg x (re.+? a) b)", "caa", "cba"),
        ("(str.replace_cg_all x (re.union a (re.++ a b)) b)", "abab", "bbbb"),
        ("(str.replace_cg_all x (re.* a) b)", "caac", "bcbbcb"),
        ("(str.replace_cg_all x ((_ re.loop? 2 3) a) b)", "aaaaa", "bba"),
        ("(str.replace_cg_all x (re.++ a re.end-anchor) b)", "aa", "ab"),
        (
            "(str.replace_cg x (re.++ ((_ re.capture 1) (re.+ a)) b) (re.++ first b first))",
            "caabc",
            "caabaac",
        ),
        (r#"(str.replace_cg_all x (re.from_ecma2020 '\((\d+)"?\)') first)"#, "(12)(a)", "12(a)"),
        (r#"(str.replace_cg_all x (re.from_ecma2020_flags "^a" "im") b)"#, "Aa\\u{a}a", "ba\\u{a}b"),
        (
            "((_ str.extract 1) x (re.++ (re.*? re.allchar) ((_ re.capture 1) (re.+ a)) re.all))",
            "baaba",
            "aa",
        ),
        (r#"(str.replace_by x "sed skip=1" (re.+ a) b a (re.++ re.before re.after))"#, "acaaca", "acbcacaac"),
        (r#"(str.translate x "a" "xy" "ab" "")"#, "abb", "xyb"),
        ("(str.to_lower x)", "A\\u{c9}", "a\\u{c9}"),
        ("(str.to_upper x)", "a1", "A1"),
    ];
    for (term, input, output) in cases {
        assert_eq!(
            answer(&format!(r#"(assert (= x "{input}")) (assert (= {term} "{output}"))"#)),
            "sat",
            "{term}"
        );
    }
}

#[test]
fn unknown_strings_are_solved_for() {
    let cases = [
        (r#"(assert (str.contains (str.to_lower x) "A"))"#, "unsat"),
        (r#"(assert (= (str.to_upper x) "AB")) (assert (str.in_re x (re.++ a (re.comp b))))"#, "sat"),
        (r#"(assert (str.suffixof "a" (str.replace_cg_all x (re.++ a re.end-anchor) b)))"#, "unsat"),
        ("(assert (str.in_re x (re.++ a re.begin-anchor re.all)))", "unsat"),
        (r#"(assert (str.in_re x (re.+ (re.++ a re.end-anchor)))) (assert (distinct x "a"))"#, "unsat"),
        (r#"(assert (str.in_re x (re.comp (re.++ re.begin-anchor (re.* a))))) (assert (= x "aa"))"#, "unsat"),
        (
            r#"(assert (str.in_re x (re.from_ecma2020 "(?=.*1)(?!.*a)\w{2}"))) (assert (= y (str.rev x)))"#,
            "sat",
        ),
        (r#"(assert (= y ((_ str.extract 0) x (re.+ a)))) (assert (= y ""))"#, "unsat"),
        (
            r#"(declare-const r RegLan) (assert (= r (re.++ re.begin-anchor a)))
               (assert (str.in_re x (re.++ re.all r))) (assert (distinct x "a"))"#,
            "unsat",
        ),
    ];
    for (assertions, expected) in cases {
        assert_eq!(answer(assertions), expected, "{assertions}");
    }
}

#[test]
fn hexadecimal_ends_of_a_range_need_an_extra_function() {
    assert_eq!(answer(r#"(assert (str.in_re x (re.+? (re.range "\x41" "\x42"))))"#), "sat");
    assert_eq!(
        replies(r#"(declare-const x String) (assert (str.in_re x (re.range "\x41" "\x42"))) (check-sat)"#),
        "unsat"
    );
}

#[test]
fn a_pattern_that_cannot_be_read_is_an_error() {
    for (term, cause) in [
        (
            "(str.replace_cg x (str.to_re y) a)",
            "argument 2 of str.replace_cg must be a pattern without variables",
        ),
        ("(str.replace_cg x a (re.* a))", "argument 3 of str.replace_cg must be made of"),
        (r#"(str.replace_cg x (re.from_ecma2020 "(a") a)"#, "this group is not closed"),
    ] {
        let run = run_file(&[], format!("{PRELUDE} (assert (= x {term}))"));
        assert!(run.stdout.contains(cause), "{run:?}");
    }
}
