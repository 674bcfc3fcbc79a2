//! Each of the other theories beside strings.

use crate::{conversation, replies};

const LIST: &str = "(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))
    (declare-const k (List String)) (declare-const l (List String))";

#[track_caller]
fn table(prelude: &str, cases: &[(&str, &str)]) {
    for (expected, formulas) in cases {
        assert_eq!(
            replies(&format!("{prelude} (assert (and {formulas})) (check-sat)")),
            *expected,
            "{formulas}"
        );
    }
}

#[test]
fn functions_and_sorts() {
    table(
        "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-fun f (String) String) (declare-fun g (U) U)",
        &[
            ("unsat", r#"(= (str.++ x ":") "k:") (distinct (f x) (f "k"))"#),
            ("sat", r#"(distinct (f x) (f y) (f (f x))) (= (str.len x) (str.len y) 1)"#),
            ("unsat", "(= (g (g (g a))) a) (= (g (g (g (g (g a))))) a) (distinct (g a) a)"),
            ("sat", "(= (g (g a)) a) (distinct (g a) a b)"),
        ],
    );
}

#[test]
fn datatypes() {
    table(
        LIST,
        &[
            ("unsat", "(= k (cons x (cons y k)))"),
            ("unsat", r#"(= k (cons x l)) (= k (cons "a" (tail k))) (distinct x "a")"#),
            ("sat", r#"(distinct k l (tail k) (as nil (List String))) (= (head k) (head l))"#),
            ("sat", r#"(= (head (as nil (List String))) "open")"#),
            ("unsat", r#"(is-cons k) (= 0 (match k ((nil 0) ((cons h _) (+ 1 (str.len h))))))"#),
            ("sat", "(= (_size k) 4)"),
        ],
    );
    let older =
        "(declare-datatypes (T) ((Tree leaf (node (kids Kids))) (Kids none (some (kid Tree) (label T)))))";
    table(
        &format!("{older} (declare-const a (Tree Int))"),
        &[("sat", "(is-node a) (is-some (kids a)) (> (label (kids a)) 3)")],
    );
    let json = "(declare-datatype J ((text (letters String)) (items (parts (Seq J))))) (declare-const a J)";
    table(
        json,
        &[("sat", r#"((_ is items) a) (= (parts a) (seq.++ (seq.unit (text x)) (seq.unit (text "b"))))"#)],
    );
}

#[test]
fn arrays() {
    table(
        "(declare-const a (Array String Int)) (declare-const b (Array String Int)) (declare-fun f ((Array String Int)) Int)
         (define-fun all ((n Int)) (Array Bool Int) ((as const (Array Bool Int)) n))",
        &[
            ("unsat", r#"(= (select (store a x 1) "k") 2) (= (select a "k") 3)"#),
            ("unsat", "(distinct a (store a x (select a x)))"),
            ("unsat", "(= b (store (store a x 1) y 2)) (distinct x y) (distinct (f b) (f (store (store a y 2) x 1)))"),
            ("sat", "(distinct (f a) (f b))"),
            ("unsat", "(= (store ((as const (Array String Int)) 0) x 1) ((as const (Array String Int)) 1))"),
            ("sat", "(= (store (store (all 0) true 1) false 1) (all 1))"),
            ("unsat", "(= (store (all 0) (= i j) 1) (all 1))"),
        ],
    );
}

#[test]
fn bit_vectors() {
    table(
        "(declare-const a (_ BitVec 32)) (declare-const b (_ BitVec 32)) (declare-const c (_ BitVec 64))",
        &[
            (
                "unsat",
                "(= a ((_ int2bv 32) (str.len x))) (< (str.len x) 100) (bvugt (bvadd a #x00000001) #x00000100)",
            ),
            (
                "sat",
                r#"(= (str.at "0123456789abcdef" (bv2nat (bvand a #x0000000f))) "c") (bvslt a #x00000000)"#,
            ),
            ("unsat", "(distinct (bvxor a b) (bvand (bvor a b) (bvnot (bvand a b))))"),
            (
                "unsat",
                r#"(= (bvand ((_ int2bv 32) (str.len x)) #x00000003) #x00000001) (str.in_re x (re.* (str.to_re "ab")))"#,
            ),
            ("sat", "(bvult (bvadd c (_ bv1 64)) c)"),
            ("unsat", "(= c (concat a b)) (distinct ((_ extract 63 32) c) a)"),
            ("unsat", "(distinct (bvudiv a #x00000000) #xffffffff)"),
        ],
    );
}

#[test]
fn reals() {
    table(
        "(declare-const a Real) (declare-const b Real)",
        &[
            ("sat", "(< 0 a b (/ 1 1000000)) (= (* 3 a) b)"),
            ("unsat", "(< a b) (< (/ (+ a b) 2) a)"),
            ("unsat", "(= a (to_real (str.len x))) (< 0.25 a 0.75)"),
            ("sat", "(= (to_int a) (- 2)) (not (is_int a)) (< (str.len x) (+ a 3))"),
            ("sat", "(= (/ a 0) 7)"),
            ("unsat", "(< (* a a) 0)"),
        ],
    );
    // No rational is a solution, and so that must not count as a refutation.
    assert_eq!(
        replies("(set-option :rlimit 200000) (declare-const a Real) (assert (= (* a a) 2)) (check-sat)"),
        "unknown"
    );
}

#[test]
fn sequences() {
    table(
        "(declare-const a (Seq String)) (declare-const b (Seq String))",
        &[
            (
                "sat",
                r#"(= (seq.++ a b) (seq.++ b a)) (distinct a b) (= (seq.nth a 0) "k") (> (seq.len a) 0) (> (seq.len b) 0)"#,
            ),
            ("unsat", "(distinct (seq.nth (seq.++ (seq.unit x) a) 0) x)"),
            (
                "unsat",
                r#"(= (seq.len a) 3) (seq.contains a (seq.unit "k")) (not (seq.contains (seq.rev a) (seq.unit "k")))"#,
            ),
            (
                "sat",
                r#"(= (seq.indexof a (seq.unit x) 0) 2) (= (seq.update a 0 b) (seq.rev a)) (distinct a (seq.rev a))"#,
            ),
            ("unsat", "(seq.prefixof a b) (> (seq.len a) (seq.len b))"),
        ],
    );
}

#[test]
fn quantifiers() {
    table(
        "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-fun f (Int) Int) (declare-fun g (String) String)",
        &[
            ("sat", r#"(exists ((p String)) (= x (str.++ p p))) (> (str.len x) 2)"#),
            ("unsat", r#"(forall ((p String)) (distinct x (str.++ p ".log"))) (str.suffixof "a.log" x)"#),
            (
                "unsat",
                r#"(forall ((k Int)) (=> (and (<= 0 k) (< k (str.len x))) (str.is_digit (str.at x k)))) (str.contains x "a")"#,
            ),
            (
                "sat",
                "(forall ((k Int)) (=> (and (<= 1 k) (< k (str.len x))) (str.< (str.at x (- k 1)) (str.at x k)))) (> (str.len x) 3)",
            ),
            ("sat", r#"(forall ((p String)) (= (g p) (str.++ p "!"))) (= (g x) "a!")"#),
            ("unsat", "(forall ((k Int)) (! (< (f k) (f (+ k 1))) :pattern ((f k)))) (= (f 0) (f 3))"),
            ("sat", "(forall ((k Int)) (> (f k) i)) (= (f 1) 5)"),
            ("sat", "(forall ((k Int) (m Int)) (=> (<= k m) (<= (f k) (f m)))) (< (f 0) (f 5) (f 10))"),
            (
                "sat",
                r#"(forall ((p String)) (=> (str.contains p "..") (= (g p) "denied"))) (= (g x) "ok") (= (g y) "denied")"#,
            ),
            (
                "unsat",
                r#"(forall ((k Int)) (=> (< 0 k (str.len x)) (distinct (str.at x (- k 1)) (str.at x k)))) (str.contains x "aa")"#,
            ),
            ("unsat", "(forall ((p U) (q U)) (= p q)) (distinct a b)"),
            ("sat", "(forall ((p U)) (or (= p a) (= p b))) (distinct a b)"),
            ("unsat", "(forall ((k Int)) (> (f k) 0)) (exists ((k Int)) (< (f (* 2 k)) 0))"),
            ("unsat", r#"(not (forall ((r RegLan)) (=> (str.in_re x (re.+ r)) (str.in_re x (re.* r)))))"#),
        ],
    );
    // A definition that is applied to itself binds one variable twice.
    let nested = "(define-fun below ((m Int)) Bool (exists ((k Int)) (and (<= 0 k) (< k m))))";
    table(nested, &[("unsat", "(below (ite (below 1) 0 1))"), ("sat", "(below (ite (below 0) 0 1))")]);
}

#[test]
fn a_quantifier_that_is_met_again_catches_no_variable() {
    let template = "(define-fun g ((b Bool) (m Int)) Bool (exists ((k Int)) (and b (> (abs k) m))))";
    let nested = r#"(define-fun-rec f ((s String)) Bool
        (or (= s "") (exists ((r String)) (and (= s (str.++ "(" r ")")) (f r)))))"#;
    // Both formulas are true, though the search may not show it.
    for (definition, formula) in
        [(template, "(g (forall ((m Int)) (g true (abs m))) 5)"), (nested, r#"(f "(())")"#)]
    {
        let answer = replies(&format!(
            "(set-option :rlimit 200000) {definition} (assert (not {formula})) (check-sat)"
        ));
        assert!(answer == "unsat" || answer == "unknown", "{answer} for {formula}");
    }
}

#[test]
fn a_tester_in_a_model_has_its_name() {
    let script = "(declare-datatype E ((a) (b))) (declare-fun f (E) Bool)
        (assert (forall ((e E)) (= (f e) ((_ is b) e)))) (check-sat) (get-model)";
    assert_eq!(conversation(script)[2], "  (define-fun f ((x!0 E)) Bool ((_ is b) x!0))");
}

#[test]
fn recursive_functions() {
    let definitions = format!(
        r#"{LIST} (define-fun-rec join ((l (List String))) String (match l ((nil "") ((cons h t) (str.++ h "/" (join t))))))
        (define-fun-rec factorial ((n Int)) Int (ite (= n 0) 1 (* n (factorial (- n 1)))))
        (define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool)) ((or (<= n 0) (odd (- n 1))) (and (> n 0) (even (- n 1)))))"#
    );
    table(
        &definitions,
        &[
            ("sat", r#"(= (join k) "usr/lib/") (is-cons (tail k))"#),
            ("unsat", r#"(= (join k) "usr")"#),
            ("sat", "(= (factorial n) 120) (>= n 0)"),
            ("unsat", "(odd 200)"),
        ],
    );
}

#[test]
fn a_definition_without_a_solution_gives_no_model() {
    for definition in [
        "(define-fun-rec f ((n Int)) Int (+ 1 (f n)))",
        "(define-fun-rec f ((n Int)) Bool (not (f n)))",
        r#"(define-fun-rec f ((n Int)) String (ite (= n 0) "" (str.++ "a" (f (- n 1)))))"#,
    ] {
        let expected =
            "unknown\n(:reason-unknown \"incomplete: a recursive definition that may have no solution\")";
        assert_eq!(
            replies(&format!("{definition} (check-sat) (get-info :reason-unknown)")),
            expected,
            "{definition}"
        );
    }
}

#[test]
fn a_model_can_be_read_back() {
    let sorts = format!("{} (declare-datatype Colour ((red) (green)))", LIST.split('\n').next().unwrap());
    let declarations = "(declare-const a (Array Int (List Real))) (declare-const b (_ BitVec 5)) (declare-const c Unicode)
        (declare-const q (Seq Colour)) (declare-fun f (String Colour) Real) (declare-fun g (Int) Int) (declare-const n Int)";
    let assertions = r#"(assert (= (select a 3) (cons (- 0.5) (select a 4)))) (assert (bvsgt #b00000 b)) (assert (char.is_digit c))
        (assert (= (seq.len q) 2)) (assert (distinct (seq.nth q 0) (seq.nth q 1))) (assert (< (f "a" red) (f "a" green) (f "" red)))
        (assert (forall ((k Int)) (= (g k) (+ k n)))) (assert (= (g 1) 3)) (check-sat)"#;
    let lines = conversation(&format!("{sorts}{declarations}{assertions}(get-model)"));
    let model = lines[2..lines.len() - 1].concat();
    assert_eq!(conversation(&format!("{sorts}{model}{assertions}")), ["sat"], "{model}");
    assert_eq!(lines.len(), 3 + 7);
}

#[test]
fn values_cores_and_objectives() {
    let script = r#"(declare-fun f (Int) String) (declare-const b (_ BitVec 8))
        (assert (! (= (f (bv2nat b)) "k") :named stored)) (assert (! (bvugt b #x10) :named large))
        (push) (minimize (bv2nat b)) (check-sat) (get-value (b (f 17) (exists ((k Int)) (= (f k) "k")))) (pop)
        (assert (! (forall ((k Int)) (= (str.len (f k)) 2)) :named long)) (check-sat) (get-unsat-core)"#;
    let values = r#"((b #x11) ((f 17) "k") ((exists ((k Int)) (= (f k) "k")) true))"#;
    assert_eq!(conversation(script), ["sat", values, "unsat", "(stored long)"]);
}

#[test]
fn a_model_shows_its_quotients_by_zero() {
    let lines = conversation("(assert (= (div 7 0) 5)) (check-sat) (get-model)");
    assert_eq!(lines[2], "  (define-fun div0 ((x!0 Int) (x!1 Int)) Int (ite (= x!0 7) 5 0))");
}

#[test]
fn depth_needs_no_stack() {
    const DEPTH: usize = 20_000;
    let nested = |open: &str, leaf: &str| format!("{}{leaf}{}", open.repeat(DEPTH), ")".repeat(DEPTH));
    let script = format!(
        "(declare-const b (_ BitVec 8)) (assert (= b {})) (assert {}) (check-sat)",
        nested("(bvnot ", "b"),
        nested("(exists ((k Int)) ", "(< k k)")
    );
    assert_eq!(conversation(&script), ["unsat"]);
}
