//! Many files at a time.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{directory, endless, run_file, run_in};

fn files() -> TempDir {
    let sat = br#"(declare-const x String)(declare-const n Int)(assert (= x "a""\u{a}\u{1f600}"))(assert (= n -1))"#;
    directory(&[
        ("all/a.smt2", &[sat, &b"(check-sat)"[..]].concat()),
        ("all/b.smt2", b"(assert y)(check-sat)"),
        ("all/deeper/c.smt2", b"(check-sat)(assert false)(check-sat)(get-model)"),
        ("all/deeper/d.smt2", (endless() + "(set-option :timeout 20)(check-sat)").as_bytes()),
        ("all/notes.txt", b"not a script"),
        ("empty/notes.txt", b""),
    ])
}

#[test]
fn each_file_has_a_line_and_a_bad_one_stops_no_other() {
    for jobs in ["1", "3"] {
        let run = run_in(&files(), &["--jobs", jobs, "all", "empty"]);
        let (lines, summary) = run.stdout.trim_end().rsplit_once('\n').unwrap();
        assert_eq!(
            lines,
            "all/a.smt2: sat\n\
             all/b.smt2: error (line 1 column 9: unknown constant y)\n\
             all/deeper/c.smt2: sat unsat\n\
             all/deeper/d.smt2: unknown (timeout)\n\
             empty: error (the directory holds no .smt2 file)"
        );
        assert!(
            summary.starts_with("5 files in ") && summary.ends_with(" s: 1 sat, 1 unsat, 1 unknown, 2 error")
        );
        assert_eq!((run.status, &*run.stderr), (Some(1), ""));
    }
}

#[test]
fn json_has_an_object_for_each_file() {
    let run = run_in(&files(), &["--json", "all/deeper", "absent.smt2", "all/a.smt2"]);
    let objects: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let column = |key: &str| Value::from_iter(objects.iter().map(|object| object[key].clone()));
    assert_eq!(
        column("file"),
        json!(["all/deeper/c.smt2", "all/deeper/d.smt2", "absent.smt2", "all/a.smt2"])
    );
    assert_eq!(column("answer"), json!(["unsat", "unknown", "error", "sat"]));
    assert_eq!(column("answers"), json!([["sat", "unsat"], ["unknown"], [], ["sat"]]));
    assert_eq!(column("reason"), json!([null, "timeout", null, null]));
    assert_eq!(column("model"), json!([null, null, null, {"x": "a\"\n😀", "n": -1}]));
    assert!(objects[2]["error"].is_string() && objects[0]["seconds"].is_number());
}

#[test]
fn json_keeps_surrogates_and_large_numbers() {
    let script = r#"(declare-const x String)(declare-const n Int)
        (assert (= x "\u{d800}"))(assert (= n 123456789012345678901234567890))(check-sat)"#;
    let output = run_file(&["--json"], script).output();
    assert!(output.contains(r#""model":{"x":"\ud800","n":123456789012345678901234567890}"#), "{output}");
}
