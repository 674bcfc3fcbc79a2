//! The commands of SMT-LIB.

use crate::support::{Pipe, replies, run_file};

const X: &str = "(declare-const x String)";

#[test]
fn each_reply_comes_with_the_last_parenthesis() {
    let mut pipe = Pipe::open(&[]);
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(set-logic QF_SLIA)", "success"),
        ("(set-option :no-such-option 1)", "unsupported"),
        (X, "success"),
        ("(assert (= x \"a)\"\"\"))", "success"),
        ("; (check-sat)\n(check-sat)", "sat"),
        ("(get-value (x (str.len  x)))", "((x \"a)\"\"\") ((str.len x) 3))"),
        ("(echo \"a \"\"b\"\"\")", "\"a \"\"b\"\"\""),
        ("(reset)", "success"),
        ("(get-option :print-success)", "false"),
    ] {
        assert_eq!(pipe.ask(command), reply, "{command}");
    }
    pipe.send("(exit)(check-sat");
    assert_eq!(pipe.close(), Some(0));
}

#[test]
fn pop_takes_back_assertions_and_names() {
    let script = r#"(assert (= (str.len x) 1))
        (push 2) (declare-const y Int) (assert (= x "ab")) (check-sat)
        (pop 1) (declare-const y String) (assert (= x y "c")) (check-sat) (get-value (x))
        (push 1000000000000) (get-info :assertion-stack-levels) (pop 1000000000001)
        (assert (= x "d")) (check-sat) (get-model)"#;
    assert_eq!(
        replies(format!("{X}{script}")),
        r#"unsat sat ((x "c")) (:assertion-stack-levels 1000000000001) sat (   (define-fun x () String "d") )"#
    );
}

#[test]
fn global_names_outlive_pop() {
    let script = r#"(set-option :global-declarations true)
        (push) (declare-const x String) (define-const y String (str.++ x "b")) (assert false) (pop)
        (assert (= y "ab")) (check-sat) (get-value (x))"#;
    assert_eq!(replies(script), r#"sat ((x "a"))"#);
}

#[test]
fn names_can_be_used_or_declared_again_after_reset_assertions() {
    let script = r#"(declare-const n Int) (assert false) (push) (check-sat) (reset-assertions)
        (declare-const n Bool) (assert (and n (= x "a"))) (check-sat) (get-model)
        (reset) (declare-const x Int) (assert (= x -2)) (check-sat) (get-value (x))"#;
    assert_eq!(
        replies(format!("{X}{script}")),
        r#"unsat sat (   (define-fun x () String "a")   (define-fun n () Bool true) ) sat ((x (- 2)))"#
    );
}

#[test]
fn a_core_has_only_what_is_needed() {
    let script = r#"(declare-const y String) (declare-const p Bool) (declare-const q Bool)
        (assert (! (str.prefixof "a" x) :named starts))
        (assert (! (= (str.len y) 2) :named idle))
        (assert (=> p (= x "b")))
        (assert (! (or q (not q)) :named |no matter|))
        (check-sat-assuming ((not q) p)) (get-unsat-assumptions) (get-unsat-core)
        (check-sat) (get-assignment)
        (assert (! (str.in_re x (re.* (str.to_re "b"))) :named letters)) (check-sat) (get-unsat-core)"#;
    assert_eq!(
        replies(format!("{X}{script}")),
        "unsat (p) (starts p) sat ((starts true) (idle true) (|no matter| true)) unsat (starts letters)"
    );
}

#[test]
fn objectives_are_met_in_their_order() {
    let script = r#"(declare-const y String) (declare-const n Int)
        (assert (str.in_re (str.++ x y) (re.+ (str.to_re "abc"))))
        (assert (and (> (str.len y) 6) (> (str.len x) 0) (< n 1000)))
        (push) (minimize (str.len x)) (minimize (str.len y)) (maximize n)
        (check-sat) (get-value (x y)) (get-objectives) (pop)
        (minimize n) (check-sat) (get-info :reason-unknown)"#;
    assert_eq!(
        replies(format!("{X}{script}")),
        "sat ((x \"a\") (y \"bcabcabc\")) (objectives ((str.len x) 1) ((str.len y) 8) (n 999)) \
         unknown (:reason-unknown \"incomplete: an objective seems to have no bound\")"
    );
}

#[test]
fn definitions_and_bindings_have_their_scopes() {
    let script = r#"(define-sort Text () String) (define-sort Second (A B) B)
        (define-const |a b| (Second Int Text) "1")
        (define-fun join ((x Text) (y Text)) Text (let ((x y) (y x)) (str.++ y |a b| x)))
        (define-fun twice ((y Text)) Text (join y (join x y)))
        (assert (= x "x")) (check-sat)
        (get-value ((twice "y") (let ((x "i")) (join x x)) |x|))"#;
    assert_eq!(
        replies(format!("{X}{script}")),
        r#"sat (((twice "y") "y1x1y") ((let ((x "i")) (join x x)) "i1i") (|x| "x"))"#
    );
}

#[test]
fn a_model_can_be_read_back() {
    let declarations = "(declare-const |the x| String) (declare-const n Int) (declare-const r RegLan)";
    let assertions = r#"(assert (= r (re.++ (re.+ (re.range "a" "c")) (re.comp (str.to_re "de")))))
        (assert (= |the x| "a\u{5c}u{41}""é\u{d800}")) (assert (str.in_re |the x| r)) (assert (< n -3))"#;
    let output = replies(format!("{declarations}{assertions}(check-sat)(get-model)"));
    let model = output.strip_prefix("sat (").and_then(|model| model.strip_suffix(')')).unwrap();
    assert!(model.contains(r#"|the x| () String "a\u{5c}u{41}""\u{e9}\u{d800}""#), "{model}");
    assert_eq!(replies(format!("{model}{assertions}(check-sat)")), "sat");
}

#[test]
fn information_and_options_are_reported() {
    let script = "(get-info :name) (get-info :error-behavior) (get-info :nothing) (get-option :nothing)
        (set-option :timeout 5000) (get-option :timeout) (set-option :random-seed 7) (get-option :random-seed)";
    assert_eq!(
        replies(script),
        "(:name \"tinamou\") (:error-behavior immediate-exit) unsupported unsupported 5000 7"
    );
}

#[test]
fn statistics_go_to_standard_error() {
    let run = run_file(&["--stats"], "(check-sat)");
    assert_eq!(run.stdout, "sat\n");
    assert!(run.stderr.starts_with("(:read-time ") && run.stderr.contains(":queries 1\n"), "{run:?}");
}

#[test]
fn a_model_that_is_too_large_is_refused_after_the_answer() {
    let script = r#"(assert (= (str.len x) 1000000000000)) (assert (str.in_re x (re.* (str.to_re "ab"))))
        (check-sat) (get-value ((str.at x 999999999999)))
        (get-model)"#;
    assert_eq!(
        run_file(&[], format!("{X}{script}")).stdout,
        "sat\n(((str.at x 999999999999) \"b\"))\n(error \"line 3 column 9: cannot print the values: \
         too large: a string has more than 2^24 characters\")\n"
    );
}
