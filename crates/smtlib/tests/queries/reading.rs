//! What a query means follows from its live assertions alone.

use crate::conversation;

const RANGE: &str = r#"(assert (str.in_re "a" (re.range "\x00" "\xff")))"#;
const ANCHORED: &str = r#"(re.++ re.begin-anchor (str.to_re "a") re.all)"#;

#[test]
fn an_equation_on_a_language_goes_with_its_assertion() {
    let other = r#"(assert (= r (str.to_re "b"))) (assert (str.in_re "b" r)) (check-sat)"#;
    for script in [
        format!("(declare-const r RegLan) (assert (= r {ANCHORED})) (reset-assertions) {other}"),
        format!(
            "(set-option :global-declarations true) (declare-const r RegLan) (push) (assert (= r {ANCHORED})) (pop) {other}"
        ),
        format!(
            r#"(set-option :global-declarations true) (declare-const r RegLan) (push) (assert (= r (str.to_re "a")))
            (define-const y String (str.replace_cg "ab" r (str.to_re ""))) (pop) (assert (= y "a")) {other}"#
        ),
    ] {
        assert_eq!(conversation(&script), ["sat"], "{script}");
    }
}

#[test]
fn only_a_live_extension_changes_a_range() {
    let extension = r#"(assert (str.in_re "" (re.*? re.all)))"#;
    assert_eq!(conversation(&format!("(push) {extension} (pop) {RANGE} (check-sat)")), ["unsat"]);
    assert_eq!(conversation(&format!("{RANGE} {extension} (check-sat)")), ["sat"]);
    assert_eq!(
        conversation(&format!("(assert (and (str.in_re \"\" (re.*? re.all)) typo)) {RANGE} (check-sat)"))[1],
        "unsat"
    );
}

#[test]
fn a_popped_extraction_asks_nothing_of_its_twin() {
    let script = r#"(set-option :global-declarations true) (push) (define-const y String ((_ str.extract 0) "b" (str.to_re "a"))) (pop)
        (assert (= "" (str.replace_by "b" "javascript limit=1 drop-before drop-after"
            (re.++ re.begin-anchor (str.to_re "a") re.end-anchor) (_ re.reference 0))))
        (check-sat) (check-sat-assuming ((= y "")))"#;
    assert_eq!(conversation(script), ["sat", "unsat"]);
}

#[test]
fn a_refused_declaration_hides_the_theory_s_function() {
    for declaration in
        ["(declare-fun str.rev (Float32) String)", "(define-fun str.rev ((x String)) String (typo x))"]
    {
        let lines = conversation(&format!(
            r#"(push) {declaration} (assert (= (str.rev "a") "b")) (check-sat) (pop) (simplify (str.rev "ab"))"#
        ));
        assert_eq!(lines[2..], ["unknown", "\"ba\""], "{declaration}");
    }
}

#[test]
fn a_core_keeps_what_the_reader_rewrites_or_builds_in() {
    let script = format!(
        r#"(declare-const x String) (assert (! (str.in_re x {ANCHORED}) :named starts)) (assert (! (= x "b") :named b))"#
    );
    assert_eq!(conversation(&(script + "(check-sat) (get-unsat-core)")), ["unsat", "(starts b)"]);
    let script = r#"(declare-const r RegLan) (assert (! (= "a" (str.replace_cg "a" r (str.to_re "z"))) :named same))
        (assert (! true :named idle)) (assert (! (= r (str.to_re "a")) :named pattern)) (check-sat) (get-unsat-core)"#;
    assert_eq!(conversation(script), ["unsat", "(same pattern)"]);
}

#[test]
fn a_name_is_given_wherever_its_term_is_closed() {
    let script = "(declare-const n Int) (check-sat-assuming ((! (> n 0) :named k)))
        (define-fun f ((m Int)) Bool (and (! (< n 1) :named small) (= m n))) (assert (and k small)) (check-sat)";
    assert_eq!(conversation(script), ["sat", "unsat"]);
    assert!(
        conversation("(define-fun f ((m Int)) Bool (! (< m 1) :named small))")[0]
            .contains("has a bound variable")
    );
}

#[test]
fn a_number_is_never_cut_short() {
    for term in ["(_ re.reference 4294967297)", "((_ re.capture 4294967297) re.all)"] {
        let lines = conversation(&format!(
            r#"(assert (= "" (str.replace_cg "a" ((_ re.capture 1) re.all) {term})))"#
        ));
        assert!(lines[0].starts_with("(error"), "{term}");
    }
    assert_eq!(conversation("(simplify ((_ rotate_left 4294967297) #b001))"), ["#b100"]);
}

#[test]
fn a_core_ends_with_the_work_that_it_is_given() {
    // Without the first assertion this is Post's problem on a hard instance.
    let chain = |images: [&str; 3]| {
        let stage = |inner, (letter, image)| format!(r#"(str.replace_all {inner} "{letter}" "{image}")"#);
        ["a", "b", "c"].into_iter().zip(images).fold("x".to_owned(), stage)
    };
    let script = format!(
        r#"(set-option :rlimit 20000) (declare-const x String) (assert (! (= x "") :named empty))
        (assert (! (and (str.in_re x (re.+ (re.range "a" "c"))) (= {} {})) :named post)) (check-sat) (get-unsat-core)"#,
        chain(["10", "0", "001"]),
        chain(["0", "001", "1"])
    );
    assert_eq!(conversation(&script), ["unsat", "(empty post)"]);
}
