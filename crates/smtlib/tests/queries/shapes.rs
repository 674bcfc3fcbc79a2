//! Programs as people and tools write them: branches, second definitions, repeated variables.

use crate::{around, check, replies, star};

#[test]
fn a_variable_has_one_value_in_all_its_uses() {
    let odd = format!(r#"(re.++ (str.to_re "a") {})"#, star("aa"));
    check("unsat", &format!("(str.in_re (str.++ x y x y) {odd})"));
    check("unsat", &format!(r#"(str.in_re x {}) (str.in_re (str.replace_all x "b" y) {odd})"#, star("bb")));
    check("sat", &format!(r#"(str.in_re x {}) (str.in_re (str.replace_all x "b" y) {odd})"#, star("bbb")));
}

#[test]
fn a_field_that_stands_three_times_in_a_long_template_is_found() {
    let mut page = "\"<p>{f0}</p><b>{f0}</b>".to_owned()
        + &(1..14).map(|field| format!("<i>{{f{field}}}</i>")).collect::<String>()
        + "go('{f0}')\"";
    let mut declarations = String::new();
    for field in 0..14 {
        declarations += &format!("(declare-const f{field} String)");
        let quoted =
            if field == 0 { format!("f{field}") } else { format!(r#"(str.replace_all f{field} "'" "")"#) };
        page = format!(r#"(str.replace_all {page} "{{f{field}}}" (str.replace_all {quoted} "<" "&lt;"))"#);
    }
    assert_eq!(
        replies(&format!(r#"{declarations} (assert (str.contains {page} "go('');x(")) (check-sat)"#)),
        "sat"
    );
}

#[test]
fn a_chain_of_choices_is_one_choice() {
    let mut commands = r#"(declare-const c0 String) (define-fun b0 () Bool (= c0 "w0"))"#.to_owned();
    for step in 1..60 {
        let before = step - 1;
        commands += &format!(
            r#"(declare-const c{step} String) (define-fun b{step} () Bool (or (and (= c{step} c{before}) b{before}) (= c{step} "w{step}")))"#
        );
    }
    let asking = |word| {
        replies(&format!(
            r#"{commands} (assert b59) (assert (str.contains (str.++ c59 "-" c59) "{word}")) (check-sat)"#
        ))
    };
    assert_eq!([asking("w17-w17"), asking("w17-w18")], ["sat", "unsat"]);
}

#[test]
fn a_definition_in_a_branch_does_not_bind_the_other_branch() {
    check("sat", r#"(or (and (= x y) (str.in_re x re.none)) (and (= x "a") (= y "b")))"#);
    check("sat", r#"(or (not (and (= x y) (= y y))) (= z "a")) (distinct z "a")"#);
}

#[test]
fn two_functions_may_give_one_result() {
    let both = r#"(= (str.replace_all x "a" "bb") (str.replace_all y "b" "cb"))"#;
    check("sat", &format!(r#"{both} (str.contains y "b")"#));
    check("unsat", &format!(r#"{both} (str.contains x "a")"#));
    check(
        "sat",
        &format!(
            r#"(= (str.++ u "-" v) (str.rev w)) (str.in_re u {}) (str.in_re w {})"#,
            around("ab"),
            around("a-b")
        ),
    );
}

#[test]
fn definitions_may_form_a_cycle() {
    check("unsat", r#"(= x (str.++ y "a")) (= y (str.++ x "b"))"#);
    check(
        "sat",
        r#"(= x (str.replace_all y "a" "b")) (= y (str.replace_all x "b" "a")) (str.contains x "bb")"#,
    );
}

#[test]
fn patterns_and_expressions_may_hold_variables() {
    check("sat", r##"(= (str.replace_all "abcabc" x "#") "a#a#")"##);
    check("unsat", r##"(= (str.replace_all "abcabc" x "#") "a#abc")"##);
    check("sat", r#"(str.in_re "ababab" (re.* (str.to_re x))) (< (str.len x) 6)"#);
    check("unsat", r#"(str.in_re "ababa" (re.* (str.to_re x))) (< (str.len x) 5)"#);
}

#[test]
fn models_are_short_and_printable() {
    let reply = replies(
        r#"(assert (str.contains (str.replace_all x "../" "") "../")) (assert (= (str.len y) 2)) (check-sat) (get-value ((str.len x) y))"#,
    );
    assert_eq!(reply.split_whitespace().collect::<Vec<_>>().join(" "), r#"sat (((str.len x) 6) (y "aa"))"#);
}

#[test]
fn a_longer_printable_word_is_preferred() {
    let either = r#"(re.union (str.to_re "\u{0}") (str.to_re "abc"))"#;
    for also in ["true", r#"(not (str.contains x "z"))"#] {
        let reply =
            replies(&format!("(assert (and {also} (str.in_re x {either}))) (check-sat) (get-value (x))"));
        assert_eq!(reply, "sat\n((x \"abc\"))");
    }
}
