//! Identities between functions, and patterns with variables. Each needs the rewriter and a procedure together.

use crate::check;

#[test]
fn replacing_a_variable_pattern() {
    check("unsat", r#"(distinct (str.replace (str.++ "pp" x) x "") "pp")"#);
    check("unsat", "(distinct (str.prefixof x (str.replace y x y)) (str.prefixof x y))");
    check("sat", r#"(distinct (str.replace (str.++ "pq" x "r") x "") "pqr")"#);
}

#[test]
fn a_pattern_that_is_longer_than_the_subject() {
    check("unsat", r#"(distinct (str.replace_re_all x (re.++ (str.to_re x) re.allchar) y) x)"#);
    check("sat", r#"(distinct (str.replace_re_all x (re.++ (str.to_re x) (re.opt re.allchar)) y) x)"#);
}

#[test]
fn a_rule_with_a_name_inside_a_wider_rule() {
    let rules = r#"(str.in_re x (re.++ (str.to_re y) (str.to_re ":") re.all (str.to_re z) (str.to_re ".txt")))
        (not (str.in_re x (re.++ (re.* (re.range "a" "z")) (str.to_re ":") re.all (str.to_re z) re.all)))"#;
    check("sat", rules);
    check("unsat", &format!(r#"{rules} (str.in_re y (re.+ (re.range "a" "f")))"#));
}

#[test]
fn two_chains_on_a_short_input() {
    let differ =
        r#"(distinct (str.replace_all (str.replace_all x "pqr" "s") "s" "t") (str.replace_all x "s" "t"))"#;
    check("unsat", &format!("{differ} (< (str.len x) 3)"));
    check("sat", &format!("{differ} (< (str.len x) 4)"));
}

#[test]
fn many_identities_at_once() {
    let denied = (1..9).map(|count| {
        let word = "p".repeat(count % 3 + 1) + &count.to_string();
        format!(r#"(distinct (str.suffixof (str.++ x "{word}") (str.++ y x "{word}" z z)) (str.suffixof (str.++ x "{word}") (str.++ x "{word}" z)))
            (distinct (str.replace (str.++ "{}" x) x "") "{0}")"#, char::from(b'a' + count as u8))
    });
    check("unsat", &format!("(or {})", denied.collect::<String>()));
}
