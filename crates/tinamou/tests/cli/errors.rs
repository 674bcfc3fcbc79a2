//! Bad input: the place, the cause, and what happens next.

use crate::support::{Pipe, directory, run_file, run_in};

const ONLY: &str = "is not supported";

#[test]
fn a_file_stops_at_its_first_error() {
    for (command, column, cause) in [
        ("(assert (= x y))", 14, "unknown constant y"),
        ("(assert (= \"é\" (length x)))", 17, "unknown function length"),
        ("(assert (= x (+ 1 2)))", 14, "argument 2 of = must be String, found Int"),
        ("(assert (str.in_re x x))", 22, "argument 2 of str.in_re must be RegLan, found String"),
        ("(assert (not))", 10, "not takes 1 argument, found 0"),
        ("(assert (x 1))", 10, "x takes no arguments"),
        ("(assert str.len)", 9, "str.len needs arguments"),
        ("(assert x)", 9, "expected a term of sort Bool, found String"),
        ("(assert)", 8, "expected a term, found )"),
        ("(assert true false)", 14, "expected ), found false"),
        ("(assert (let ((a true) (b)) a))", 26, "expected a term, found )"),
        ("(assert (and (let ((a true)) a) a))", 33, "unknown constant a"),
        ("(assert (str.in_re x ((_ re.loop 1 2 3) re.all)))", 26, "wrong indices for re.loop"),
        ("(assert (= x (_ char #x30000)))", 22, "expected #x0 to #x2FFFF, found #x30000"),
        ("(assert (= x \"\u{30000}\"))", 14, "U+30000 is past the last character, U+2FFFF"),
        ("(assert (! true :named x))", 24, "x is already declared"),
        ("(declare-const x Int)", 16, "x is already declared"),
        ("(declare-const 1 Int)", 16, "expected a name, found 1"),
        ("(declare-const r Float32)", 18, &format!("the sort Float32 {ONLY}")),
        ("(assert (< (sin 0.5) 1))", 13, &format!("sin {ONLY}")),
        ("(assert (= #x0 #b0))", 16, "argument 2 of = must be (_ BitVec 4), found (_ BitVec 1)"),
        ("(assert (forall ((y Int)) (! (> y 0) :named p)))", 45, "the term named p has a bound variable"),
        ("(declare-datatype T ((wrap (inner T))))", 19, "the datatype T has no finite value"),
        ("(assert (= #b0 ((_ extract 1 1) #b0)))", 20, "wrong indices for extract"),
        ("(pop 1)", 6, "cannot pop 1: the stack has 0 pushed"),
        ("(get-model)", 1, "there is no model: check-sat must come first"),
        ("(solve)", 2, "unknown command solve"),
        (")", 1, "expected a command in parentheses, found )"),
        ("(assert \u{1b})", 9, "unexpected control character U+001B"),
        ("(assert (= x \"a))", 14, "this string literal is never closed"),
        ("(assert (= x |a))", 14, "this quoted symbol is never closed"),
        ("(assert (= x x)", 1, "this parenthesis is never closed"),
    ] {
        let run = run_file(&[], format!("(declare-const x String)\n{command}\n(check-sat)\n"));
        let expected = format!("(error \"line 2 column {column}: {cause}\")\n");
        assert_eq!((run.stdout, run.status), (expected, Some(1)), "{command}");
    }
}

#[test]
fn a_place_far_into_a_file_is_exact() {
    let script =
        format!("{}{} (assert y)", "(assert true) ; note\n".repeat(9000), "(assert true)".repeat(9000));
    assert_eq!(run_file(&[], script).stdout, "(error \"line 9001 column 117010: unknown constant y\")\n");
}

#[test]
fn a_conversation_goes_on_after_an_error() {
    let mut pipe = Pipe::open(&[]);
    assert!(
        pipe.ask("(declare-const x String)(assert (let ((a 1)) (and false y)))")
            .ends_with("unknown constant y\")")
    );
    assert!(pipe.ask("(assert (= a 1))").ends_with("unknown constant a\")"));
    assert_eq!(pipe.ask("(assert (= x \"a\"))(check-sat)"), "sat");
    assert!(pipe.ask("(get-unsat-core)").ends_with("there is no unsat core: the answer was sat\")"));
    assert_eq!(pipe.ask("(get-value (x))"), "((x \"a\"))");
    assert_eq!(pipe.close(), Some(1));
}

#[test]
fn no_answer_ignores_an_assertion_from_another_theory() {
    let mut pipe = Pipe::open(&[]);
    for (declaration, assertion) in [
        ("", "(< (sin 0.0) 0.0)"),
        ("", "(select (lambda ((n Int)) false) 0)"),
        ("(declare-const r Float32)", "(distinct r r)"),
        ("(declare-fun f (Float32) Int)", "(< (f 1) (f 1))"),
        ("(define-fun p () Bool (fp.isNaN 0))", "p"),
        ("(declare-codatatypes ((T 0)) (((one) (two))))", "(= one two)"),
    ] {
        pipe.send("(push)");
        if !declaration.is_empty() {
            assert!(pipe.ask(declaration).contains(ONLY), "{declaration}");
        }
        assert!(pipe.ask(format!("(assert {assertion})")).contains(ONLY), "{assertion}");
        assert_eq!(pipe.ask("(check-sat)"), "unknown");
        assert_eq!(pipe.ask("(check-sat-assuming (false))"), "unsat");
        assert_eq!(pipe.ask("(pop)(check-sat)"), "sat");
    }
}

#[test]
fn a_missing_file_is_named() {
    let run = run_in(&directory(&[]), &["absent.smt2"]);
    assert_eq!((&*run.stdout, run.status), ("", Some(1)));
    assert!(run.stderr.starts_with("tinamou: cannot read absent.smt2: "), "{run:?}");
}
