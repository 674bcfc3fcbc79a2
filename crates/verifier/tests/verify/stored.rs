//! Certificates of earlier releases stay valid. The files in `stored/` are never written again.

use std::fs;
use std::path::{Path, PathBuf};

use tinamou_verifier::rules::axioms;
use tinamou_verifier::verify;

fn certificates() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() == "cert").collect()
}

#[test]
fn each_is_verified_for_its_own_script_and_for_no_other() {
    let paths = certificates();
    for script in &paths {
        let text = fs::read(script.with_extension("smt2")).unwrap();
        for certificate in &paths {
            let outcome = verify(&text, &fs::read(certificate).unwrap(), || None);
            assert_eq!(outcome.is_ok(), script == certificate, "{script:?} {certificate:?} {outcome:?}");
        }
    }
}

#[test]
fn they_use_every_rule_and_every_axiom() {
    let all: String = certificates().iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let rules =
        ["input)", "gate)", "resolve ", "linear ", "equal)", "empty ", "image ", "chains ", "languages)"];
    let names = axioms::TEXT.lines().filter_map(|line| line.strip_prefix('(')?.split(' ').next());
    let wanted = rules.map(String::from).into_iter().chain(names.map(|name| format!("axiom {name} ")));
    let missing: Vec<String> = wanted.filter(|rule| !all.contains(&format!(") {rule}"))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
