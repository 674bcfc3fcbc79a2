//! The examples of "What Is Decidable about String Constraints with the ReplaceAll Function".

use crate::{around, check, replies, star};

const ALL: &str = "str.replace_re_longest_all";
const BITS: &str = r#"(re.* (re.range "0" "1"))"#;
const E0: &str = r#"(re.++ (re.* (str.to_re "0")) (str.to_re "01") (re.union (re.* (str.to_re "0")) (re.* (str.to_re "1"))))"#;

/// The running example's constraints: `x` has two equal bits in a row.
fn running() -> String {
    let (doubled, y, z) = (format!("(re.union {} {})", around("00"), around("11")), star("01"), star("10"));
    format!("(str.in_re x (re.inter {BITS} {doubled})) (str.in_re y {y}) (str.in_re z {z})")
}

#[test]
fn replace_all_has_the_papers_values_forwards_and_backwards() {
    for (subject, pattern, replacement, result) in [
        ("abab", r#"(str.to_re "ab")"#, "d", "dd"),
        ("baac", r#"(re.+ (str.to_re "a"))"#, "b", "bbc"),
        ("aaaa", r#"(str.to_re "")"#, "d", "dadadadad"),
        ("baac", &star("a"), "b", "bbbcb"),
        ("01010101", r#"(str.to_re "010")"#, "10", "101101"),
        ("010101", E0, "10", "10110"),
    ] {
        check("unsat", &format!(r#"(distinct ({ALL} "{subject}" {pattern} "{replacement}") "{result}")"#));
        // The same through the automata: the loops hide that the arguments are constants.
        let is = |variable: &str, word: &str| {
            format!(
                r#"(str.in_re {variable} (re.inter {} ((_ re.^ {}) re.allchar)))"#,
                star(word),
                word.len()
            )
        };
        let program = format!("(= x ({ALL} y {pattern} z)) {} {}", is("y", subject), is("z", replacement));
        check("sat", &format!(r#"{program} (= x "{result}")"#));
        check("unsat", &format!(r#"{program} (distinct x "{result}")"#));
    }
}

#[test]
fn the_three_cases_of_the_running_example_are_satisfiable() {
    for pattern in [r#"(str.to_re "0")"#, r#"(str.to_re "010")"#, E0] {
        let query = format!("(= x ({ALL} y {pattern} z)) {}", running());
        check("sat", &query);
        check("unsat", &format!("{query} (str.in_re y (re.opt (str.to_re \"1\")))"));
    }
}

#[test]
fn the_nested_examples_are_satisfiable() {
    let (zeros, ones) = (star("0"), star("1"));
    let chain = format!(r#"(= x ({ALL} y (str.to_re "0") z)) (= y ({ALL} u (str.to_re "1") v))"#);
    check(
        "sat",
        &format!(
            "{chain} {} (str.in_re u (re.++ {zeros} {ones} {zeros} {ones})) (str.in_re v (re.++ {zeros} {ones}))",
            running()
        ),
    );
    let swap = format!(
        r#"(= t ({ALL} s (str.to_re "0") u)) (= x ({ALL} t (str.to_re "1") v)) (str.in_re s {BITS}) (str.in_re u {ones}) (str.in_re v {zeros})"#
    );
    check("sat", &swap);
    check("unsat", &format!(r#"{swap} (str.contains x "1")"#));
}

#[test]
fn concatenation_is_two_replace_alls() {
    let encoded = format!(r#"({ALL} ({ALL} "ab" (str.to_re "a") y) (str.to_re "b") z)"#);
    let query = format!("(= x {encoded}) {}", running());
    check("sat", &query);
    check("unsat", &format!("{query} (not (str.in_re x (re.++ {} {})))", star("01"), star("10")));
}

#[test]
fn the_empty_pattern_inserts_exactly_once_between_letters() {
    let program = format!(
        r#"(= x ({ALL} y (str.to_re "") z)) (str.in_re y {}) (str.in_re z (re.range "b" "c"))"#,
        star("a")
    );
    check("sat", &format!("{program} (str.in_re x {})", around("cacac")));
    for word in ["aa", "bb", "bac"] {
        check("unsat", &format!("{program} (str.in_re x {})", around(word)));
    }
}

#[test]
fn the_template_of_the_introduction_admits_an_injection_until_quotes_are_escaped() {
    let attack = |bio: &str| {
        let page = r#""<span onMouseOver=""popupText('{{bio}}')"">{{userName}}</span>""#;
        format!(
            r#"(str.contains (str.replace_all (str.replace_all {page} "{{{{bio}}}}" {bio}) "{{{{userName}}}}" u) "popupText('');") (not (str.contains u "'"))"#
        )
    };
    check("sat", &attack("v"));
    check("unsat", &attack(r#"(str.++ "." (str.replace_all v "'" "&#39;"))"#));
}

#[test]
fn squaring_thirty_times_is_checked_without_writing_the_result() {
    let squares =
        (0..30).fold("s".to_owned(), |inner, _| format!(r#"(let ((s {inner})) (str.replace_all s "a" s))"#));
    let (even, odd) = (star("aa"), format!(r#"(re.++ (str.to_re "aaa") {})"#, star("aa")));
    check("sat", &format!("(str.in_re s {odd}) (str.in_re {squares} {odd})"));
    check("unsat", &format!("(str.in_re s {odd}) (str.in_re {squares} {even})"));
}

#[test]
fn lengths_multiply_under_a_variable_replacement() {
    let product = format!(
        r#"(str.in_re (str.++ x y) {}) (> (str.len x) 1) (> (str.len y) 1) (= n (str.len (str.replace_all x "a" y)))"#,
        star("a")
    );
    check("sat", &format!("{product} (= n 91)"));
    check("unsat", &format!("{product} (= n 43)"));
    check("unsat", &format!("{product} (< n (str.len y))"));
}

#[test]
fn an_undecided_query_names_its_construct() {
    let reply = replies(
        "(declare-const r RegLan) (assert (str.in_re x (re.++ r r))) (assert (not (str.in_re x r))) (check-sat) (get-info :reason-unknown)",
    );
    assert!(reply.starts_with("unknown") && reply.contains("RegLan"), "{reply}");
}
