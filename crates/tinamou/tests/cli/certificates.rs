//! `--certificate`, `get-proof`, `tinamou verify`, and the same from Rust.

use std::fs;
use std::time::Duration;

use tinamou::{Answer, Error, Reason, Solver, Str};

use crate::support::{Pipe, directory, run_file, run_in};

const SAFE: &str =
    r#"(declare-const x String) (assert (str.contains (str.replace_all x "<" "&lt;") "<")) (check-sat)"#;
const HOSTILE: &str = "(tinamou-certificate 1) (step 1 ((<= (str.len x) 1000000000000000)) empty x)";

/// The output and the errors of `--certificate`, and the certificate, which is then verified.
#[track_caller]
fn certify(script: impl AsRef<[u8]>) -> (String, Option<String>) {
    let place = directory(&[("query.smt2", script.as_ref())]);
    let run = run_in(&place, &["--certificate", "proof.cert", "query.smt2"]);
    assert_eq!(run.status, Some(0), "{run:?}");
    let certificate = fs::read_to_string(place.path().join("proof.cert")).ok();
    if certificate.is_some() {
        assert_eq!(run_in(&place, &["verify", "query.smt2", "proof.cert"]).output(), "verified\n");
    }
    (run.stdout + &run.stderr, certificate)
}

#[track_caller]
fn refusal(flags: &[&str], script: &str, certificate: &[u8]) -> String {
    let place = directory(&[("query.smt2", script.as_bytes()), ("proof.cert", certificate)]);
    let run = run_in(&place, &[&["verify", "query.smt2", "proof.cert"], flags].concat());
    assert_eq!((run.status, &*run.stderr), (Some(1), ""), "{run:?}");
    run.stdout
}

#[test]
fn get_proof_prints_the_text_of_the_file() {
    let (output, certificate) = certify(SAFE);
    assert_eq!(output, "unsat\n");
    assert_eq!(run_file(&[], format!("{SAFE} (get-proof)")).output(), output + &certificate.unwrap());
}

#[test]
fn the_last_query_is_certified() {
    let script = "(declare-const x String) (push) (assert false) (check-sat) (pop)";
    let assumed = format!("{script} (check-sat-assuming ((< (str.len x) 0))) (reset)");
    assert!(certify(assumed).1.unwrap().contains("axiom length x"));
    let expected = "unsat\nsat\ntinamou: no certificate: the last answer is sat\n";
    assert_eq!(certify(format!("{script} (check-sat)")), (expected.into(), None));
    assert_eq!(certify(""), ("tinamou: no certificate: there was no query\n".into(), None));
}

#[test]
fn every_encoding_of_a_script_is_verified() {
    let script = "; é\r\n(assert (= (str.len \"é\") 2))\r\n(check-sat)\r\n";
    let wide =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{script}").encode_utf16().flat_map(bytes).collect();
    for encoded in [
        script.into(),
        format!("\u{feff}{script}").into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
    ] {
        assert!(certify(encoded).1.is_some());
    }
}

#[test]
fn without_a_rule_the_answer_stays_and_no_file_is_written() {
    let script =
        "(declare-const x String)\n(assert (str.in_re x (re.++ re.allchar re.begin-anchor)))\n(check-sat)";
    let (output, certificate) = certify(script);
    assert!(
        output.starts_with(
            "unsat\ntinamou: no certificate: no rule reads an assertion (line 2: re.begin-anchor"
        ),
        "{output}"
    );
    assert_eq!(certificate, None);
}

#[test]
fn a_conversation_gets_a_proof_only_after_unsat() {
    let mut pipe = Pipe::open(&[]);
    assert!(pipe.ask("(get-proof)").contains("there is no proof: check-sat must come first"));
    assert!(pipe.ask("(declare-const x Int) (declare-const x Bool)").starts_with("(error"));
    assert_eq!(pipe.ask("(check-sat)"), "sat");
    assert!(pipe.ask("(get-proof)").contains("there is no proof: the answer was sat"));
    assert_eq!(pipe.ask("(assert (< x x)) (check-sat)"), "unsat");
    assert_eq!(pipe.ask("(get-proof)"), "(tinamou-certificate 1)");
}

#[test]
fn a_long_script_must_ask_for_proofs() {
    let script = format!("(set-info :note \"{}\") {SAFE} (get-proof)", "a".repeat(1 << 20));
    assert!(run_file(&[], &script).stdout.contains("must start by setting :produce-proofs"));
    assert!(run_file(&[], format!("(set-option :produce-proofs true) {script}")).output().contains("image"));
    assert!(certify(script).1.is_some());
}

#[test]
fn verify_names_the_step_that_fails() {
    let (script, certificate) = (SAFE.replace("&lt;", "<<"), certify(SAFE).1.unwrap());
    let expected = "not verified: step 1 (input), line 4: the query does not assert this\n";
    assert_eq!(refusal(&[], &script, certificate.as_bytes()), expected);
    assert!(refusal(&[], &script, certificate.replace("&lt;", "<<").as_bytes()).contains("step 2 (image)"));
    for length in (0..certificate.trim_end().len()).step_by(23) {
        assert!(
            refusal(&[], SAFE, &certificate.as_bytes()[..length])
                .starts_with("not verified: the certificate")
        );
    }
}

#[test]
fn the_limits_hold_for_a_hostile_certificate() {
    assert!(refusal(&["--timeout", "0.05"], SAFE, HOSTILE.as_bytes()).ends_with("line 1: timeout\n"));
    assert!(refusal(&["--memory", "8M"], SAFE, HOSTILE.as_bytes()).ends_with("line 1: memory limit\n"));
    assert_eq!(
        refusal(&["--memory", "1M"], SAFE, &vec![b' '; 4 << 20]),
        "not verified: cannot read proof.cert: memory limit\n"
    );
}

#[test]
fn wrong_paths_are_errors() {
    let place = directory(&[("query.smt2", SAFE.as_bytes())]);
    for (args, status, message) in [
        (&["--certificate", "./query.smt2", "query.smt2"][..], 2, "would overwrite the query"),
        (&["--certificate", "proof.cert", "query.smt2", "query.smt2"], 2, "takes one script"),
        (&["--certificate", "none/proof.cert", "query.smt2"], 1, "cannot write none/proof.cert"),
        (&["verify", "query.smt2", "none.cert"], 1, "not verified: cannot read none.cert"),
        (&["verify", "-", "-"], 1, "only one of the two"),
    ] {
        let run = run_in(&place, args);
        assert!(
            run.status == Some(status) && format!("{}{}", run.stdout, run.stderr).contains(message),
            "{run:?}"
        );
    }
    assert_eq!(fs::read_to_string(place.path().join("query.smt2")).unwrap(), SAFE);
}

#[test]
fn rust_programs_have_both_halves() {
    let (mut solver, x) = (Solver::new(), Str::var("a name"));
    solver.assert(x.starts_with("ab")).unwrap();
    let error = tinamou::certify(solver.to_smtlib().unwrap(), None).unwrap_err();
    assert_eq!(error, Error::NoCertificate("the last answer is sat".into()));

    assert_eq!(solver.check_assuming([x.len().le(1)]), Ok(Answer::Unsat));
    let script = solver.to_smtlib().unwrap();
    let certificate = tinamou::certify(&script, None).unwrap();
    assert_eq!(tinamou::verify(&script, &certificate, None), Ok(()));
    assert!(matches!(tinamou::verify(SAFE, &certificate, None), Err(Error::Rejected(_))));
    assert_eq!(
        tinamou::verify(SAFE, HOSTILE, Some(Duration::from_millis(20))),
        Err(Error::Stopped(Reason::Timeout))
    );
}
