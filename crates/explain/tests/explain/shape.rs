//! The straight-line test, the fragments and their bounds.

use serde_json::{Value, json};

use crate::{script, unsolved};

fn shape(body: &str) -> Value {
    crate::json(&unsolved(&script("x y z w", body)))
}

#[test]
fn the_widest_pattern_decides_the_fragment() {
    for (replace, pattern, fragment) in [
        ("str.replace_all", r#""a""#, "single-letter"),
        ("str.replace_re_longest_all", r#"(str.to_re "a")"#, "single-letter"),
        ("str.replace_all", "(str.from_code 10)", "single-letter"),
        ("str.replace", r#""ab""#, "constant-string"),
        ("str.replace_re_all", r#"(re.++ (str.to_re "a") (str.to_re "b"))"#, "constant-string"),
        ("str.replace_all", "w", "constant-string"),
        ("str.replace_re_longest_all", r#"(str.to_re "")"#, "regex"),
        ("str.replace_re_all", r#"(re.range "a" "c")"#, "regex"),
        ("str.replace_all", "z", "extension"),
        ("str.replace_re", "(re.* (str.to_re z))", "extension"),
    ] {
        let found = shape(&format!(
            r#"(assert (= w "<b>")) (assert (= x ({replace} (str.replace_all y "c" z) {pattern} z)))"#
        ));
        assert_eq!(
            (&found["fragment"], &found["straight_line"]),
            (&json!(fragment), &json!(true)),
            "{pattern}"
        );
    }
}

#[test]
fn the_bound_follows_the_l_length_for_regular_patterns() {
    let step = |subject: &str| format!("(str.replace_re_all {subject} re.allchar z)");
    assert_eq!(shape(&format!("(assert (= x {}))", step("y")))["bound"], "PSPACE");
    assert_eq!(shape(&format!("(assert (= x {}))", step(&step("y"))))["bound"], "EXPSPACE");
    assert_eq!(shape(&format!("(assert (= x (str.++ w {})))", step("y")))["bound"], "EXPSPACE");
    assert_eq!(shape("(assert (= (str.len x) (str.len y)))")["bound"], Value::Null);
}

#[test]
fn an_extension_is_named_with_its_line() {
    for (assertion, construct) in [
        ("(= (str.len x) (str.len w))", "length constraint"),
        ("(= (str.at x 3) (str.at w 1))", "character constraint"),
        ("(not (= (str.at x 3) (str.at w 1)))", "character constraint"),
        ("(> (str.indexof x w 0) 2)", "IndexOf constraint"),
        ("(= w (str.replace_all x y \"\"))", "variable pattern"),
        ("(str.contains x w)", "comparison of two unknown strings"),
        ("(str.in_re x (re.* (str.to_re w)))", "variable in a regular expression"),
    ] {
        let found = shape(&format!("(assert (= x (str.replace_all y \"a\" z)))\n(assert {assertion})"));
        assert_eq!(found["fragment"], "extension", "{assertion}");
        let [extension] = &found["extensions"].as_array().unwrap()[..] else { panic!("{found}") };
        assert_eq!((&extension["construct"], &extension["lines"]), (&json!(construct), &json!([3])));
    }
}

#[test]
fn the_remedy_for_a_length_names_the_variable_replacement() {
    let with = |by: &str| {
        shape(&format!("(assert (> (str.len x) (str.len w)))\n(assert (= x (str.replace_all y \"a\" {by})))"))
            ["extensions"][0]
            .to_string()
    };
    assert!(with("z").contains("make every replacement a constant (line 3)"));
    assert!(with("\"b\"").contains("this query has none"));
}

#[test]
fn what_is_not_straight_line_is_named_with_its_lines() {
    for (body, text, lines) in [
        ("(assert (= x (str.++ y z)))\n\n(assert (= (str.++ z w) x))", "x is defined twice", vec![2, 4]),
        (
            "(assert (= x (str.++ y z)))\n(assert (= w (str.++ z y)))\n(assert (= w x))",
            "x is defined twice",
            vec![2, 3],
        ),
        (
            "(assert (= x (str.++ y \"a\")))\n(assert (= y (str.++ z x)))",
            "the definitions form a cycle: x <- y <- x",
            vec![2, 3],
        ),
        ("(assert (= x (str.++ x y)))", "the definitions form a cycle: x <- x", vec![2]),
        (
            "(assert (= (str.++ x y) (str.++ y x)))",
            "an equation with no variable to define: x + y = y + x",
            vec![2],
        ),
        ("(assert (distinct x y))", "two unknown strings may have to differ: x != y", vec![2]),
        (
            "(assert (or (= x (str.++ y z)) (= w \"\")))\n(assert (= x (str.++ z y)))",
            "x is defined twice",
            vec![2, 3],
        ),
    ] {
        let explanation = unsolved(&script("x y z w", body));
        let found = crate::json(&explanation);
        assert_eq!(found["obstacles"], json!([{ "lines": lines, "text": text }]), "{body}");
        assert_eq!(
            (&found["straight_line"], &found["fragment"]),
            (&json!(false), &json!("not-straight-line"))
        );
        assert_eq!(found["depth"], Value::Null);
        assert!(explanation.html().contains("Why it is not straight-line"));
    }
}

#[test]
fn branches_constants_and_abbreviations_leave_a_query_straight_line() {
    for body in [
        "(assert (= x (str.++ y z))) (assert (= x \"ab\")) (assert (not (= y \"\")))",
        "(assert (= x (str.++ y z))) (assert (= (str.++ y z) x))",
        "(assert (= x y)) (assert (= y z)) (assert (= z x))",
        "(assert (= w \"ab\")) (assert (= w (str.++ x y))) (assert (= w (str.++ y x))) (assert (distinct w z))",
        "(assert (ite (= w \"\") (= x (str.++ y z)) (or (= x (str.++ z y)) (= x y))))",
        "(declare-const b Bool) (assert (= b (= x (str.++ y z)))) (assert b)",
    ] {
        assert_eq!(shape(body)["obstacles"], json!([]), "{body}");
    }
    let denied = "(declare-const b Bool) (assert (= b (= x (str.++ y z)))) (assert (not b))";
    assert_eq!(shape(denied)["straight_line"], false);
}

#[test]
fn deep_nesting_is_explained_in_every_form() {
    let depth = 30_000;
    let nested = format!("{}y{}", "(str.replace_all ".repeat(depth), " \"a\" \"b\")".repeat(depth));
    let regex = format!("{}re.allchar{}", "(re.comp (re.* ".repeat(depth), "))".repeat(depth));
    let explanation = crate::explain(&script("y", &format!("(assert (str.in_re {nested} {regex}))")), |_| {
        tinamou_explain::Answer::Unsat(vec![0])
    });
    assert_eq!(crate::json(&explanation)["depth"], depth);
    for form in [explanation.text(false), explanation.dot(), explanation.html()] {
        assert!(form.contains("#30000"));
    }
}
