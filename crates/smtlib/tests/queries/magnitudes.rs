//! Numbers around the limits of machine integers, size limits, and quotients by zero.

use crate::{check, replies, star};

#[test]
fn numbers_around_the_limits_of_machine_integers() {
    let pairs = star("ab");
    for number in
        [31, 32, 63, 64].into_iter().flat_map(|bits| (0..4).map(move |step| (1u128 << bits) - 2 + step))
    {
        let claims = [
            (format!("(= (str.len x) @) (str.in_re x {pairs})"), number % 2 == 0),
            (format!(r#"(str.in_re x {pairs}) (= (str.at x @) "b")"#), number % 2 == 1),
            (
                format!(r#"(str.in_re x {}) (= (str.len (str.replace_all x "a" "bbb")) @)"#, star("a")),
                number % 3 == 0,
            ),
            ("(= (str.len (str.++ x x y y)) @)".into(), number % 2 == 0),
            ("(< (str.len x) 9) (distinct (str.substr x 0 @) x)".into(), false),
            (r#"(< (str.len x) 9) (distinct (str.substr x @ @) "")"#.into(), false),
            (r#"(distinct (str.substr x (- @) (+ @ @)) "")"#.into(), false),
            ("(= (str.len (str.substr x @ @)) 3) (< (str.len x) (+ @ 4))".into(), true),
            ("(= (str.len (str.substr (str.++ x y) 1 @)) (+ @ 1))".into(), false),
            (r#"(< (str.len x) 9) (>= (str.indexof x "" @) 0)"#.into(), false),
            (r#"(distinct (str.from_code @) "")"#.into(), false),
            ("(= (str.to_code x) @)".into(), false),
            (format!("(= (str.to_int x) @) (= (str.len x) {})", number.ilog10() + 1), true),
            (format!("(= (str.to_int x) @) (= (str.len x) {})", number.ilog10()), false),
            ("(= (* 3 i) (* @ @))".into(), number % 3 == 0),
            ("(= (div i @) 2) (= (mod i @) (- @ 1)) (distinct (+ i 1) (* 3 @))".into(), false),
        ];
        for (claim, holds) in claims {
            let expected = if holds { "sat" } else { "unsat" };
            check(expected, &claim.replace('@', &number.to_string()));
            // The rewriter does not see a number that only the arithmetic fixes.
            check(expected, &format!("(<= {number} n) (< n {}) {}", number + 1, claim.replace('@', "n")));
        }
    }
}

#[test]
fn a_length_of_two_to_the_64_does_not_wrap() {
    let grown = (0..8)
        .fold("x".to_owned(), |inner, _| format!(r#"(str.replace_all {inner} "b" "{}")"#, "b".repeat(256)));
    let query = format!("(assert (= (str.len x) 1)) (assert (> (str.len {grown}) 1))");
    let reply = replies(&format!("(set-option :timeout 1000) {query} (check-sat)"));
    assert!(matches!(&*reply, "sat" | "unknown"), "{reply}");
}

#[test]
fn a_size_limit_in_one_branch_leaves_the_others() {
    let too_long = "(str.in_re x ((_ re.^ 100000) ((_ re.^ 100000) re.allchar)))";
    let other = r#"(and (= (str.++ y "ab" z) (str.++ z "ba" y)) (> (str.len y) 70))"#;
    check("sat", &format!("(or {too_long} {other})"));
    check("sat", &format!("(or {other} {too_long})"));
}

#[test]
fn a_concatenation_that_doubles_stays_within_the_limits() {
    let doubled = format!("{}x{}", r#"(let ((x (str.++ x "-" x))) "#.repeat(60), ")".repeat(60));
    let reply = replies(&format!("(set-option :timeout 300) (assert (str.< {doubled} y)) (check-sat)"));
    assert!(matches!(&*reply, "sat" | "unknown"), "{reply}");
}

#[test]
fn a_quotient_by_zero_is_any_function_of_the_dividend() {
    check("sat", "(= (div 7 0) 3) (= (mod 7 0) 9) (= (div 8 0) 4)");
    check("unsat", "(= (div i 0) 3) (= (div j n) 4) (<= 0 n 0) (<= i j i)");
    check("sat", r#"(str.in_re "4242" (re.* (str.to_re (str.from_int (mod 3 0)))))"#);
    check("sat", r#"(= (str.replace_re "x7" (re.+ (str.to_re (str.from_int (div 3 (- 1 1))))) "") "x")"#);
    assert_eq!(
        replies("(assert (= (div i 0) (+ i 5) 6)) (check-sat) (get-value ((div 1 0)))"),
        "sat\n(((div 1 0) 6))"
    );
}
