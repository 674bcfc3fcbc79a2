//! The reader never takes for a fact what the last query does not assert.

use crate::{check, rejection};

const FALSE_IS_ASSERTED: &str = "(step 1 (false) input) (step 2 () resolve 1)";

#[track_caller]
fn reads_false(script: &str) {
    assert_eq!(check(script, FALSE_IS_ASSERTED), Ok(()), "{script}");
}

#[track_caller]
fn does_not_read_false(script: &str) {
    assert!(check(script, FALSE_IS_ASSERTED).is_err(), "{script}");
}

#[test]
fn only_the_last_query_counts() {
    for script in [
        "(assert false) (check-sat) (reset)",
        "(check-sat) (check-sat-assuming (false))",
        "(push 2) (pop 1) (assert false) (check-sat) (pop)",
        "(assert false) (push) (pop) (pop 0) (check-sat) (exit) (reset) (check-sat)",
        "(set-option :global-declarations true) (push) (define-const p Bool false) (pop) (assert p) (check-sat)",
    ] {
        reads_false(script);
    }
    for script in [
        "(assert false)",
        "(check-sat) (assert false)",
        "(check-sat-assuming (false)) (check-sat)",
        "(push) (assert false) (check-sat) (pop) (check-sat)",
        "(push 2) (assert false) (pop 1) (check-sat)",
        "(assert false) (reset) (check-sat)",
        "(assert false) (reset-assertions) (check-sat)",
        "(check-sat) (exit) (assert false) (check-sat)",
        "(push) (define-const p Bool false) (pop) (declare-const p Bool) (assert p) (check-sat)",
        "(assert false) (forget-everything) (check-sat)",
        "(assert false) (pop) (check-sat)",
        "(push) (assert false) (check-sat) (pop) (check-sat-using smt)",
    ] {
        does_not_read_false(script);
    }
}

#[test]
fn comments_and_quotations_hide_commands() {
    for hidden in [
        "; (assert false)\n",
        "; a\r(assert false)\n",
        r#"(echo "a"") (assert false) (echo ""b")"#,
        "(set-info :a |) (assert false) (a|)",
        "(set-info :a ') (assert false) (echo ')",
    ] {
        does_not_read_false(&format!("{hidden} (check-sat)"));
    }
    reads_false("\u{feff}; a\r\n(assert false)\r\n(check-sat)\r\n");
}

#[test]
fn names_are_bound_as_the_standard_says() {
    reads_false("(assert (let ((a true) (b false)) (let ((a b) (b a)) a))) (check-sat)");
    reads_false("(assert (! true :named a)) (assert (not |a|)) (check-sat)");
    reads_false("(define-fun f ((a Int) (b Int)) Bool (< a b)) (assert (f 2 1)) (check-sat)");
    for script in [
        "(assert (let ((a true) (b false)) (let ((a b) (b a)) b)))",
        "(define-const a Bool true) (define-fun f ((b Int)) Bool a) (assert (let ((a false)) (f 0)))",
        "(declare-fun str.rev (String) String) (assert (= (str.rev \"a\") \"b\"))",
        "(declare-const -1 Int) (assert (= -1 0))",
        "(declare-const |1| Int) (assert (= |1| 0))",
        "(declare-datatypes ((T 0)) (((abs (a Int))))) (assert (distinct (abs 1) (abs (- 1)))) (assert (= 1 (a (abs 1))))",
        "(declare-const x Int) (define-const y Int x) (reset-assertions) (declare-const x Int) (assert (distinct x y))",
        "(assert (forall ((a Bool)) (or a true))) (assert (= #last 0))",
    ] {
        does_not_read_false(&format!("{script} (check-sat)"));
    }
}

#[test]
fn constants_have_their_standard_values() {
    let equations = [
        r#"(str.len "\u{61}\u0061\u{30000}\x61""") 16"#,
        r#""\u{2FFFF}" (str.from_code 196607) (_ char #x2FFFF)"#,
        r#""" (str.from_code 196608) (str.from_int (- 1)) (str.at "a" 1) (str.substr "ab" (- 1) 2)"#,
        r#"(str.substr "abc" 1 9) "bc""#,
        r#"(- 1) (str.to_int "") (str.to_int "-1") (str.to_code "ab")"#,
        r#"(str.to_int "007") 7 (- 10 1 2)"#,
        "(div (- 7) 2) (- 4) (div 8 (- 2))",
        "(mod (- 7) (- 2)) 1 (abs (- 1))",
        "(=> false true false) (xor true true true) (< 1 2 3) (distinct 1 2 3) (not (distinct 1 2 1))",
    ];
    for sides in equations {
        reads_false(&format!("(assert (not (= {sides}))) (check-sat)"));
    }
    does_not_read_false("(assert (= (div 1 0) 5)) (assert (= (mod 1 0) 5)) (check-sat)");
    reads_false(r#"(set-option :last-character 1114111) (assert (< 1 (str.len "\u{10ffff}"))) (check-sat)"#);
}

#[test]
fn an_assertion_that_is_not_read_is_named() {
    let script = "(assert true)\n(assert (bvult #x1 #x0)) (check-sat)";
    assert!(rejection(script, FALSE_IS_ASSERTED).ends_with("(line 2: #x1 is not known)"));
    reads_false("(assert (bvult #x1 #x0)) (assert false) (check-sat)");
}

#[test]
fn recursion_must_shorten_a_string() {
    let refutes = |body: &str| {
        let script = format!(
            r#"(define-fun-rec t ((x String) (y String)) Bool {body}) (assert (t "a" "b")) (check-sat)"#
        );
        let steps = r#"(step 1 ((t "a" "b")) input) (step 2 ((not (t "a" "b"))) image (t "a" "b"))"#;
        check(&script, &format!("{steps} (step 3 () resolve 1 2)")).is_ok()
    };
    assert!(refutes(r#"(and (not (= x "")) (t (str.tail x) y))"#));
    assert!(!refutes("(t x y)"));
    assert!(!refutes("(t (str.tail x) y)"));
    assert!(!refutes(r#"(and (not (= x "")) (t (str.tail y) x))"#));
    assert!(!refutes(r#"(= x "a")"#));
    assert!(!refutes(r#"(and (not (= x "")) (not (t (str.tail x) y)))"#));
}

#[test]
fn a_move_writes_all_its_pieces() {
    let allows = |pieces: &str, inserted: &str, output: &str| {
        let script = format!(
            r#"(define-fun-rec t ((x String) (y String) (z String)) Bool
                 (or (and (= x "") (= y z))
                     (and (str.in_re (str.at x 0) (re.range "a" "b"))
                          (exists ((r String))
                            (and (= y (str.++ {pieces})) (t (str.substr x 1 (str.len x)) r {inserted}))))))
               (check-sat)"#
        );
        let call = format!(r#"(t "ab" "{output}" "-")"#);
        !rejection(&script, &format!("(step 1 ((not {call})) image {call})")).ends_with("the empty clause")
    };
    let shifted = |offset| format!("(str.from_code (+ (str.to_code (str.at x 0)) {offset})) r");
    for (pieces, output) in [
        ("r", "-"),
        ("(str.at x 0) z r", "a-b--"),
        (r#""<" (str.at x 0) (str.at x 0) r"#, "<aa<bb-"),
        (&shifted("2"), "cd-"),
    ] {
        assert!(allows(pieces, "z", output) && !allows(pieces, "z", "ab-"), "{pieces}");
    }
    // These are not read, so nothing is concluded against their true results.
    assert!(allows(&shifted("(- 98)"), "z", "\\u{0}-"));
    assert!(allows("r (str.at x 0)", "z", "-ba"));
    assert!(allows("x r", "z", "abb-"));
    assert!(allows("r", "\"+\"", "+"));
}

#[test]
fn the_options_choose_the_alphabet() {
    let is_no_letter = r#"(assert (= (str.from_code 300) "")) (check-sat)"#;
    reads_false(is_no_letter);
    reads_false(&format!("(set-option :encoding bmp) {is_no_letter}"));
    for option in [":encoding ascii", ":encoding \"ascii\"", ":Last_Character 299", ":encoding other"] {
        does_not_read_false(&format!("(set-option {option}) {is_no_letter}"));
    }
    does_not_read_false(&format!("(assert true) (set-option :encoding ascii) {is_no_letter}"));
    does_not_read_false(r#"(set-option :encoding ascii) (assert (= (str.len "\u{100}") 1)) (check-sat)"#);
}

#[test]
fn nothing_is_concluded_from_a_value_that_solvers_differ_on() {
    let refutes = |test: &str, input: &str, output: &str| {
        let script = format!(
            r#"(define-fun-rec t ((x String) (y String)) Bool
                 (or (and (= x "") (= y "") {test})
                     (and (not (= x "")) (not (= y "")) (t (str.tail x) (str.tail y))
                          (= (str.head y) (char.from-int (- (char.code (str.head x)) 1))))))
               (check-sat)"#
        );
        let call = format!(r#"(t "{input}" "{output}")"#);
        rejection(&script, &format!("(step 1 ((not {call})) image {call})")).ends_with("the empty clause")
    };
    assert!(refutes("true", "b", "b") && !refutes("true", "b", "a"));
    assert!(!refutes("true", r"\u{0}", r"\u{2ffff}"));
    assert!(refutes("false", "", ""));
    assert!(!refutes("(= (char.code (str.head x)) 97)", "", ""));
    assert!(!refutes(r#"(= (str.tail "") "a")"#, "", ""));
}
