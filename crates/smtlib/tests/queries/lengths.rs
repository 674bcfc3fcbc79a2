//! Lengths, positions and codes.

use crate::{around, check, replies, star};

#[test]
fn the_length_of_escaped_text_is_decided() {
    let escaped = r#"(= n (str.len (str.replace_all (str.replace_all x "&" "&amp;") "<" "&lt;")))"#;
    check("sat", &format!("{escaped} (= (str.len x) 1000) (= n 4999)"));
    check("unsat", &format!("{escaped} (<= (str.len x) 1000) (> n 5000)"));
    // Each letter grows by 0, 3 or 4.
    check("unsat", &format!("{escaped} (= n (+ (str.len x) 5))"));
    check("sat", &format!("{escaped} (= n 1000000000001) (= (str.len x) 400000000000)"));
}

#[test]
fn counts_that_only_a_disconnected_flow_has_are_refuted() {
    let language = format!(r#"(re.union {} (re.++ (str.to_re "c") {}))"#, star("a"), star("b"));
    let count = |letter: &str| format!(r#"(- (str.len x) (str.len (str.replace_all x "{letter}" "")))"#);
    check("sat", &format!("(str.in_re x {language}) (> {} 2)", count("b")));
    check("unsat", &format!("(str.in_re x {language}) (> {} 2) (> {} 2)", count("a"), count("b")));
}

#[test]
fn a_result_can_be_cut() {
    let doubled = format!(r#"(= y (str.replace_all x "a" "bb")) (str.in_re x {})"#, star("ac"));
    check("sat", &format!(r#"{doubled} (= (str.at y i) "c") (> i 20)"#));
    check("unsat", &format!(r#"{doubled} (= (str.at y (* 3 i)) "c")"#));
    check("unsat", &format!(r#"{doubled} (= (str.to_code (str.at y i)) 97)"#));
    check(
        "sat",
        &format!(r#"{doubled} (distinct (str.at y i) (str.at y (+ i 1))) (< 5 i (- (str.len y) 1))"#),
    );
}

#[test]
fn many_cuts_of_one_string_are_not_ordered() {
    let positions: String = (0..40).map(|cut| format!("(declare-const p{cut} Int)")).collect();
    let letters: String =
        (0..40).map(|cut| format!(r#"(assert (= (str.at x p{cut}) "{}"))"#, ["a", "b"][cut % 2])).collect();
    let query = format!(
        r#"{positions} {letters} (check-sat) (assert (= (str.indexof x "b" 0) (+ p7 1))) (check-sat)"#
    );
    assert_eq!(replies(&query), "sat\nunsat");
}

#[test]
fn a_large_length_is_decided_at_once() {
    let query = format!("(str.in_re x {}) (= y (str.++ x \"c\" x))", star("ab"));
    check("sat", &format!("{query} (= (str.len y) 4000000000001)"));
    check("unsat", &format!("{query} (= (str.len y) 4000000000003)"));
}

#[test]
fn a_cut_in_a_long_constant_finds_its_place() {
    let text = "ab".repeat(300) + "needle" + &"ba".repeat(300);
    let query = format!(
        r#"(= (str.++ u v w) (str.++ "{text}" t)) (str.in_re v (re.+ (re.range "c" "z"))) (< (+ (str.len u) (str.len v)) 1000)"#
    );
    check("sat", &format!("{query} (= (str.len v) 6)"));
    check("unsat", &format!("{query} (= (str.len v) 7)"));
    check("unsat", &format!("{query} (str.in_re u {})", around("le")));
}

#[test]
fn order_and_codes_agree() {
    check("unsat", "(str.< x y) (str.< y z) (str.<= z x)");
    check("sat", "(str.< x y z) (= (str.len x) (str.len z) 1) (= (+ (str.to_code x) 2) (str.to_code z))");
    check(
        "unsat",
        "(str.< x y z) (= (str.len x) (str.len y) (str.len z) 1) (= (+ (str.to_code x) 1) (str.to_code z))",
    );
    check(
        "unsat",
        r#"(distinct x y z) (str.in_re (str.++ x y z) ((_ re.^ 3) (re.range "a" "b"))) (= (str.len x) (str.len y) 1)"#,
    );
}

#[test]
fn a_counted_loop_across_many_cuts_is_one_lemma() {
    let (whole, parts) = ("(str.++ s t u v w x)", "stuvwx".chars());
    let words: String = parts
        .zip(["a", "b", "c"].iter().cycle())
        .map(|(part, letter)| format!("(str.in_re {part} {})", star(letter)))
        .collect();
    let query = format!(
        r#"{words} (str.in_re {whole} (re.* ((_ re.^ 30) re.allchar))) (= (str.len s) (str.len v)) (= (str.len t) (str.len w))"#
    );
    check("sat", &format!("{query} (= (str.len u) (+ (str.len x) 2))"));
    check("unsat", &format!("{query} (= (str.len u) (+ (str.len x) 1))"));
}

#[test]
fn a_letter_of_the_result_is_compared_with_one_of_the_subject() {
    let query = format!(
        r#"(= y (str.replace_all x "a" "cb")) (str.in_re x {}) (= (str.at x i) (str.at y j)) (< 30 i (str.len x))"#,
        star("ab")
    );
    check("sat", &query);
    check("unsat", &format!("{query} (= (mod i 2) 0)"));
    check("unsat", &format!("{query} (= (mod j 3) 0)"));
}

#[test]
fn the_text_around_a_replaced_substring_gets_its_length() {
    let query = r#"(= y (str.replace_all (str.substr x i i) "ba" "")) (= (str.at y 5) "b") (= (str.len y) 7) (> i 8)"#;
    check("sat", query);
    check("sat", r#"(= (str.at x i) "b") (> i 100000000000) (> (str.len x) (* 2 i))"#);
}
