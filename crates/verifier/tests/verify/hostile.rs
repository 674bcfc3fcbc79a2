//! Broken and huge certificates get an error, in bounded work.

use tinamou_verifier::verify;

use crate::rejection;

const SCRIPT: &str = "(declare-const x String) (declare-const i Int) (check-sat)";

#[test]
fn the_version_comes_first() {
    let error = |text: &[u8]| verify(SCRIPT.as_bytes(), text, || None).unwrap_err().to_string();
    for text in [&b""[..], b"unsat", b"(step 1 () input)", b"\x00\x00\xff", b"(tinamou-certificate"] {
        assert_eq!(error(text), "the certificate: it does not start with (tinamou-certificate 1)");
    }
    assert!(
        error(b"(tinamou-certificate 2)").ends_with("it has version 2, and this release reads version 1")
    );
}

#[test]
fn broken_lines_are_named() {
    for (line, cause) in [
        ("(step 2 (true) resolve)", "step 1 (resolve), line 2: the number is out of order"),
        ("(step 1 (x) resolve)", "step 1 (resolve), line 2: a formula was expected"),
        ("(step 1 () trust)", "step 1 (trust), line 2: there is no such rule, or not with these arguments"),
        ("(term #2 x)", "the certificate: line 2: the number is out of order"),
        ("(term #1 #1)", "the certificate: line 2: #1 is not defined"),
        ("(term #1 #0)", "the certificate: line 2: #0 is not defined"),
        (
            "(term #1 (str.len i))",
            "the certificate: line 2: str.len is not known, or not with these arguments",
        ),
        ("(term #1 |\u{1b}[2J|)", "the certificate: line 2: ?[2J is not known, or not with these arguments"),
        ("(automaton #1)", "the certificate: line 2: an automaton has no state"),
        ("(automaton #1 (accept 1 2))", "the certificate: line 2: an edge has three numbers"),
        ("(assert false)", "the certificate: line 2: a term, an automaton or a step was expected"),
        ("(term #1 \"a", "the certificate: line 2: a quotation is not closed"),
        ("(step 1 (", "the certificate: line 2: a parenthesis is not closed"),
        (")", "the certificate: line 2: an opening parenthesis was expected"),
    ] {
        assert_eq!(rejection(SCRIPT, line), cause);
    }
}

/// Terms that each put the one before them into `pattern`, and a step about the last.
fn tower(first: &str, pattern: &str, height: usize, step: &str) -> String {
    let floors = (1..height)
        .map(|below| format!("(term #{} {})", below + 1, pattern.replace('?', &format!("#{below}"))));
    format!("(term #1 {first}) {} {}", floors.collect::<String>(), step.replace('@', &format!("#{height}")))
}

#[test]
fn depth_does_not_overflow_the_stack() {
    assert!(rejection(SCRIPT, &"(".repeat(1 << 20)).ends_with("lists are nested too deeply"));
    let nested = format!("(term #1 {}x{})", "(str.rev ".repeat(19_990), ")".repeat(19_990));
    assert!(rejection(SCRIPT, &nested).ends_with("the empty clause"));
    let member = "(step 1 ((str.in_re x @)) empty x)";
    assert!(
        rejection(SCRIPT, &tower("re.allchar", "(re.* ?)", 30_000, member)).ends_with("nested too deeply")
    );
    assert!(
        rejection(SCRIPT, &tower("re.allchar", "(re.comp (re.opt ?))", 9_900, member)).starts_with("step 1")
    );
    let long = format!("(step 1 ((str.in_re x (re.++ {}))) empty x)", "(re.opt re.allchar)".repeat(30_000));
    assert!(rejection(SCRIPT, &long).ends_with("a regular expression is nested too deeply"));
}

#[test]
fn short_certificates_with_huge_meanings_are_stopped() {
    assert!(rejection(SCRIPT, &tower("2", "(* ? ?)", 20, "")).ends_with("a number is too large"));
    assert!(rejection(SCRIPT, &tower("\"a\"", "(str.++ ? ?)", 200, "")).ends_with("the empty clause"));
    let blow_up = "(re.++ re.all (str.to_re \"a\") ((_ re.^ 60) re.allchar))";
    for lines in [
        "(step 1 ((<= (str.len x) 1000000000000000)) empty x)".to_owned(),
        tower("re.allchar", "(re.++ ? ?)", 100, "(step 1 ((not (str.in_re x @))) empty x)"),
        tower("x", &format!("(str.replace_re_longest_all ? {blow_up} x)"), 2, "(step 1 () image @)"),
    ] {
        assert!(rejection(SCRIPT, &lines).ends_with("too much work"), "{lines}");
    }
}
