//! The names and the options that clients of z3, cvc5 and OSTRICH send.

use crate::{check, conversation, replies};

#[test]
fn each_function_has_its_value() {
    for (term, value) in [
        (r#"(seq.last_indexof "a.b.c" ".")"#, "3"),
        (r#"(seq.last_indexof "abc" "")"#, "3"),
        (r#"(seq.last_indexof "abc" "d")"#, "(- 1)"),
        (r#"(seq.unit (seq.nth "abc" 1))"#, r#""b""#),
        (r#"(seq.extract (seq.++ "ab" "cd") 1 2)"#, r#""bc""#),
        ("(char.to_int (_ Char 98))", "98"),
        ("(char.<= (_ Char 98) (_ Char 97))", "false"),
        ("(char.from_bv (char.to_bv (_ Char 65)))", "(_ Char 65)"),
        (r#"(str.update "abcd" 2 "XYZ")"#, r#""abXY""#),
        (r#"(str.update "abcd" 4 "X")"#, r#""abcd""#),
        (r#"(str.indexof_re "a1b22" (re.+ (re.range "0" "9")) 2)"#, "3"),
        (r#"(str.indexof_re "ab" (re.* re.none) 2)"#, "2"),
        (r#"(str.indexof_re "ab" re.all 3)"#, "(- 1)"),
        (r#"(str.replaceallre "aXaa" (re.+ (str.to_re "a")) "b")"#, r#""bXbb""#),
        (r#"(str.in_re "aB" (re.case_insensitive (re.from.str "^A[a-c]$")))"#, "true"),
        (r#"(str.in_re "y" (re.charrange (char.from-int 120) (char.from-int 122)))"#, "true"),
        ("(div_total 7 0)", "0"),
        ("(mod_total 7 0)", "7"),
        ("(rem 7 (- 2))", "(- 1)"),
        ("((_ at-most 1) true false true)", "false"),
        ("((_ at-least 2) true false true)", "true"),
        ("((_ pbeq 5 2 7 3) true false true)", "true"),
        ("(and (and) (not (or)))", "true"),
        ("(/ 1 (- 3))", "(- (/ 1.0 3.0))"),
        ("((_ repeat 2) ((_ rotate_right 1) #b011))", "#b101101"),
    ] {
        assert_eq!(
            replies(&format!("(check-sat) (eval {term}) (simplify {term})")),
            format!("sat\n{value}\n{value}"),
            "{term}"
        );
    }
}

#[test]
fn a_total_quotient_is_fixed() {
    check("unsat", "(= (div_total i 0) 1)");
    check("sat", "(= (div i 0) 1)");
}

#[test]
fn the_commands_of_z3() {
    let script = r#"(declare-const x String) (declare-const n Int) (model-add n () Int (str.len x)) (model-del k!0)
        (simplify (str.len (str.++ x "ab")) :som true) (assert (= x "abc"))
        (check-sat-using (then simplify smt)) (eval n :completion true)"#;
    assert_eq!(conversation(script), ["(+ (str.len x) 2)", "sat", "3"]);
}

/// The commands are of the kinds that SBV sends to z3, and it waits for a reply to each.
#[test]
fn a_client_that_asks_for_success() {
    let commands = [
        "(set-option :print-success true)",
        "(set-option :global-declarations true)",
        "(set-option :smtlib2_compliant true)",
        "(set-option :diagnostic-output-channel \"stdout\")",
        "(set-option :produce-models true)",
        "(set-option :pp.max_depth      4294967295)",
        "(set-option :pp.min_alias_size 4294967295)",
        "(set-option :model.inline_def  true      )",
        "(set-option :smt.random_seed 3)",
        "(set-logic ALL) ; has strings, using catch-all.",
        "(declare-datatypes ((SBVTuple2 2)) ((par (T1 T2) ((mkSBVTuple2 (proj_1_SBVTuple2 T1) (proj_2_SBVTuple2 T2))))))",
        "(declare-datatypes ((SBVMaybe 1)) ((par (T) ((nothing_SBVMaybe) (just_SBVMaybe (get_just_SBVMaybe T))))))",
        "(define-fun s2 () (_ BitVec 8) #x03)",
        "(declare-fun s0 () (SBVTuple2 String (_ BitVec 8)))",
        "(declare-fun s1 () (SBVMaybe Int))",
        "(define-fun s3 () String (proj_1_SBVTuple2 s0))",
        "(define-fun s4 () Bool (= s0 ((as mkSBVTuple2 (SBVTuple2 String (_ BitVec 8))) (str.++ (_ char #x61) \"b\") s2)))",
        "(define-fun s5 () Bool ((_ is (just_SBVMaybe (Int) (SBVMaybe Int))) s1))",
        "(assert (and s4 s5 (= (get_just_SBVMaybe s1) (str.len s3))))",
    ];
    let lines = conversation(
        &(commands.join("\n") + "(check-sat) (get-value (s0)) (get-value (s1)) (echo \"done\") (exit)"),
    );
    assert_eq!(lines[..commands.len()], vec!["success"; commands.len()]);
    let rest = ["sat", "((s0 (mkSBVTuple2 \"ab\" #x03)))", "((s1 (just_SBVMaybe 2)))", "\"done\"", "success"];
    assert_eq!(lines[commands.len()..], rest);
}

#[test]
fn an_option_that_changes_replies_takes_effect_or_is_refused() {
    for (script, expected) in [
        ("(set-option :smtlib2_compliant true) (assert true)", &["success", "success"][..]),
        ("(set-option :dump_models true) (check-sat)", &["sat", "(", ")"]),
        ("(set-option :dump-unsat-cores true) (assert (! false :named a)) (check-sat)", &["unsat", "(a)"]),
        (
            "(set-option :pp.decimal true) (set-option :pp.decimal false) (set-option :opt.priority box)",
            &["unsupported"; 2],
        ),
        (
            "(set-option :encoding ascii) (declare-const x String) (assert (= (str.to_code x) 256)) (check-sat)",
            &["unsat"],
        ),
        ("(set-option :last-character 1114111) (simplify (str.to_code \"\\u{10ffff}\"))", &["1114111"]),
        (
            "(set-option :rlimit 1) (declare-const x String) (assert (distinct (str.rev x) x)) (check-sat) (get-info :reason-unknown)",
            &["unknown", "(:reason-unknown \"work limit\")"],
        ),
    ] {
        assert_eq!(conversation(script), expected, "{script}");
    }
    assert!(
        conversation("(declare-const x String) (set-option :encoding bmp)")[0]
            .contains("before the first term")
    );
}
