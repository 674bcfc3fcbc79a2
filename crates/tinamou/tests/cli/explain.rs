//! `tinamou explain`: its files and its failures. What it says is tested in `crates/explain`.

use std::fs;

use crate::support::{directory, run_file, run_in};

const QUERY: &[u8] =
    br#"(declare-const x String) (assert (= (str.replace_all x "a" "bc") "bc")) (check-sat)"#;

#[test]
fn the_page_is_written_beside_the_other_output() {
    let folder = directory(&[("query.smt2", QUERY)]);
    let json = run_in(&folder, &["explain", "query.smt2", "--json", "--html", "page.html"]).output();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((&json["answer"], &json["fragment"]), (&"sat".into(), &"single-letter".into()));
    assert!(fs::read_to_string(folder.path().join("page.html")).unwrap().contains("<svg id=\"graph\""));
}

#[test]
fn a_transducer_is_a_step_and_another_theory_an_input() {
    let script = r#"(define-fun-rec drop ((w String)) String (ite (= w "") ""
        (str.++ (ite (= (str.at w 0) "<") "" (str.at w 0)) (drop (str.substr w 1 (str.len w))))))
        (declare-fun page (Int) String) (declare-const y String)
        (assert (= y (drop (page 1)))) (assert (= y "a")) (assert (str.prefixof "<" (page 1))) (check-sat)"#;
    let text = run_file(&["explain"], script).output();
    assert!(text.contains("drop((page 1))") && text.contains("Terms of other theories"), "{text}");
}

#[test]
fn a_page_that_cannot_be_written_loses_neither_the_text_nor_the_query() {
    let folder = directory(&[("query.smt2", QUERY)]);
    let run = run_in(&folder, &["explain", "query.smt2", "--html", "missing/page.html"]);
    assert_eq!(run.status, Some(1));
    assert!(
        run.stdout.starts_with("sat") && run.stderr.contains("cannot write missing/page.html"),
        "{run:?}"
    );
    assert_eq!(run_in(&folder, &["explain", "query.smt2", "--html", "./query.smt2"]).status, Some(1));
    assert_eq!(fs::read(folder.path().join("query.smt2")).unwrap(), QUERY);
}

#[test]
fn bad_input_is_named_with_its_place() {
    let run = run_file(&["explain"], "\n(assert y)");
    assert_eq!((run.status, &*run.stdout), (Some(1), ""));
    assert!(run.stderr.starts_with("tinamou: query.smt2: line 2 column 9: "), "{run:?}");
}
