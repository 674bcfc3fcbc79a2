//! The steps of a witness, and the conflict of a refutation.

use serde_json::json;
use terms::{Model, Value};
use tinamou_explain::Answer;

use crate::{explain, satisfied, script};

const STRIP: &str = r#"(assert (= x (str.replace_all y "../" z)))
(assert (str.contains x "../"))"#;

#[test]
fn matches_and_insertions_are_marked() {
    let explanation =
        satisfied(&script("x y z", STRIP), &[("y", "a../.../b"), ("z", "./"), ("x", "a./../b")]);
    let expected = r#"y (input)  [line 1]
    is   "a../.../b"
z (input)  [line 1]
    is   "./"
x = y with every "../" replaced by z  [line 2]
    must contain "../"
    from "a../.../b"
           ^^^ ^^^ matched
    to   "a./../b"
           ++ ++ inserted
             ~~~ found
"#;
    assert_eq!(explanation.steps_text(false), expected);
    let replaced =
        json!({ "subject": "a../.../b", "matches": [[1, 4], [5, 8]], "inserted": [[1, 3], [4, 6]] });
    assert_eq!(crate::json(&explanation)["steps"][2]["replaced"], replaced);
}

#[test]
fn a_deletion_is_marked_where_it_was() {
    let text = satisfied(&script("x y z", STRIP), &[("y", "....//"), ("x", "../")]).steps_text(false);
    assert!(text.contains("    to   \"../\"\n            | inserted\n"), "{text}");
}

#[test]
fn what_a_membership_looks_for_is_found_inside_nested_sequences() {
    let body = r#"(assert (str.in_re x
        (re.++ (re.++ re.all (str.to_re "a")) (re.++ (re.+ (str.to_re "b")) (re.++ (str.to_re "c") re.all)))))"#;
    let text = satisfied(&script("x", body), &[("x", "cbabbcc")]).steps_text(false);
    assert!(
        text.ends_with("must match /.*ab+c.*/\n    is   \"cbabbcc\"\n            ~~~~ found\n"),
        "{text}"
    );
}

#[test]
fn a_definition_in_a_branch_not_taken_is_not_marked() {
    let body = r#"(assert (or (= x (str.replace_all y "a" "bb")) (= x "c")))"#;
    let step = &crate::json(&satisfied(&script("x y", body), &[("y", "aa"), ("x", "c")]))["steps"][1];
    assert_eq!((&step["value"], step.get("replaced")), (&json!("c"), None));
}

#[test]
fn a_long_value_is_cut_around_its_mark() {
    let long = format!("{}../{}", "a".repeat(50_000), "b".repeat(50_000));
    let explanation = satisfied(&script("x", r#"(assert (str.contains x "../"))"#), &[("x", &long)]);
    let text = explanation.steps_text(false);
    assert!(text.len() < 1000 && text.contains("a../b") && text.matches('…').count() == 2, "{text}");
    assert_eq!(crate::json(&explanation)["steps"][0]["value"], long);
}

#[test]
fn control_characters_reach_no_terminal_and_quotes_end_no_label() {
    let hostile = "\x1b[2J\u{202e}\"];\\l&lt;";
    let explanation = satisfied(&script("|a\x1b\"b|", ""), &[("a\x1b\"b", hostile)]);
    let text = explanation.text(false);
    assert!(
        text.contains(r#""\u{1b}[2J\u{202e}"];\l&lt;""#) && !text.contains(['\x1b', '\u{202e}']),
        "{text}"
    );
    let label = r#"label="a\\u{1b}&quot;b (input)\l&quot;\\u{1b}[2J\\u{202e}&quot;];\\l&amp;lt;&quot;\l""#;
    assert!(explanation.dot().contains(label), "{}", explanation.dot());
    assert_eq!(crate::json(&explanation)["steps"][0]["value"], hostile);
}

#[test]
fn json_holds_a_lone_surrogate() {
    let explanation = explain(&script("x", ""), |context| {
        let mut model = Model::default();
        model.set(context.constant("x").unwrap(), Value::Word([0xD800, 0x1F600].into()));
        Answer::Sat(model)
    });
    assert!(explanation.json().contains(r#""value":"\ud800\ud83d\ude00""#));
}

#[test]
fn the_solver_supplies_the_witness_or_the_conflict() {
    let solved = |body: &str| {
        let limits = smtlib::Limits::default();
        let mut context = smtlib::load(script("x y z", body).as_bytes(), &limits).unwrap();
        crate::json(&tinamou_explain::Explanation::of_script("", &mut context, &limits))
    };
    let sat = solved(STRIP);
    assert_eq!(sat["answer"], "sat");
    assert!(sat["steps"][2]["value"].as_str().unwrap().contains("../"));
    let unsat = solved(
        "(assert (= x (str.replace_all y \"<\" \"&lt;\")))\n(assert (= z \"a\"))\n(assert (str.contains x \"<\"))",
    );
    let conflict = json!([
        { "lines": [2], "text": r#"x = y with every "<" replaced by "&lt;""# },
        { "lines": [4], "text": r#"x contains "<""# },
    ]);
    assert_eq!((&unsat["answer"], &unsat["conflict"]), (&json!("unsat"), &conflict));
}
