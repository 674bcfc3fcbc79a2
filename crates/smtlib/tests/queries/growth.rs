//! Everyday shapes at sizes that only a method of about linear cost can reach.

use crate::replies;

/// Checks formulas over the strings `v0` to `v{count}`. `formula` gives those for each index.
#[track_caller]
fn check_many(expected: &str, count: usize, formula: impl Fn(usize) -> String, last: &str) {
    let declarations: String = (0..=count).map(|index| format!("(declare-const v{index} String)")).collect();
    let formulas: String = (0..count).map(formula).collect();
    assert_eq!(
        replies(&format!("{declarations} (assert (and true {formulas} {last})) (check-sat)")),
        expected,
        "{last}"
    );
}

/// Five letters that differ from index to index.
fn word(index: usize) -> String {
    (0..5).map(|place| char::from(b'a' + ((index * 7919 + 13) >> (4 * place) & 15) as u8)).collect()
}

const NAME: &str = r#"((_ re.loop 1 3) (re.range "a" "z"))"#;

#[test]
fn many_words_denied_or_needed() {
    let denied = |index| format!(r#"(not (str.contains x "{}"))"#, word(index));
    check_many("sat", 600, denied, r#"(> (str.len x) 90) (str.in_re x (re.+ (re.range "a" "p")))"#);
    let needed = |index| format!(r#"(str.contains x "{}")"#, word(index));
    for last in ["", "(<= (str.len x) 200)", r#"(= (str.len x) 300) (str.suffixof ".org" x)"#] {
        check_many("sat", 40, needed, last);
    }
}

#[test]
fn many_distinct_strings() {
    let distinct = format!("(distinct {})", (0..120).map(|index| format!("v{index} ")).collect::<String>());
    check_many("sat", 120, |_| String::new(), &distinct);
    check_many("sat", 120, |index| format!("(str.in_re v{index} {NAME})"), &distinct);
    check_many("sat", 120, |index| format!("(<= (str.len v{index}) 4)"), &distinct);
}

#[test]
fn many_sorted_strings() {
    let sorted = |index| format!("(str.< v{index} v{})", index + 1);
    check_many("sat", 300, sorted, "");
    check_many("unsat", 300, sorted, "(str.<= v300 v0)");
    check_many("sat", 300, |index| format!("{} (str.in_re v{index} {NAME})", sorted(index)), "");
}

#[test]
fn many_numerals() {
    let rising =
        |index| format!("(< 0 (str.to_int v{index}) (str.to_int v{})) (< (str.len v{index}) 5)", index + 1);
    check_many("sat", 200, rising, "");
}

#[test]
fn rules_on_many_letters() {
    let rule = |index| {
        let [this, next] = [index, index + 1].map(|at| format!("(str.at x {at})"));
        format!("(<= (str.to_code {next}) (+ (str.to_code {this}) 2)) (distinct {this} {next})")
    };
    check_many("sat", 150, rule, "(= (str.len x) 151)");
}

#[test]
fn a_line_of_many_fields() {
    let field = |index| {
        let end = format!(r#"(str.indexof v{index} ";" 0)"#);
        format!("(> {end} 2) (= v{} (str.substr v{index} (+ {end} 1) (str.len v{index})))", index + 1)
    };
    check_many("sat", 60, field, r#"(str.prefixof "end" v60)"#);
}

#[test]
fn an_unrolled_escaper() {
    let step = |index| {
        let letter = format!("(str.at x {index})");
        let otherwise =
            format!(r#"(ite (= {letter} "&") (str.++ v{index} "&amp;") (str.++ v{index} {letter}))"#);
        format!(r#"(= v{} (ite (= {letter} "<") (str.++ v{index} "&lt;") {otherwise}))"#, index + 1)
    };
    for (expected, attack) in [("unsat", "<"), ("unsat", "<b>"), ("unsat", "&x"), ("sat", "&lt;b>")] {
        check_many(expected, 40, step, &format!(r#"(= v0 "") (str.contains v40 "{attack}")"#));
    }
}

#[test]
fn many_words_denied_or_needed_in_a_computed_string() {
    let denied =
        |index| format!(r#"(not (str.contains (str.replace_all (str.++ x y) " " "") "{}"))"#, word(index));
    check_many("sat", 500, denied, r#"(> (str.len x) 9) (str.in_re x (re.+ (re.range "a" "p")))"#);
    check_many("unsat", 500, denied, &format!(r#"(str.suffixof "{}" y)"#, word(77)));
    let needed = |index| format!(r#"(str.contains (str.++ x "/" y) "{}")"#, word(index));
    check_many("sat", 30, needed, "(= (str.len x) 7)");
    // The words must stand in another order than they are listed in.
    let letters = |index: usize| format!(r#"(str.contains (str.++ x y) "{index}")"#);
    check_many("sat", 8, letters, r#"(str.prefixof "76" x) (= (str.len (str.++ x y)) 8)"#);
    let needed = |index| format!(r#"(str.contains x "{}")"#, word(index));
    check_many("unsat", 40, needed, &format!(r#"(not (str.contains x "{}"))"#, &word(21)[1..]));
}

#[test]
fn many_distinct_results() {
    let results: String = (0..40).map(|index| format!(r#"(str.replace_all v{index} " " "")"#)).collect();
    check_many("sat", 40, |_| String::new(), &format!("(distinct {results})"));
}

#[test]
fn a_string_that_doubles() {
    let doubled = format!("{}x{}", r#"(let ((x (str.++ x "," x))) "#.repeat(400), ")".repeat(400));
    let only_a = r#"(str.in_re x (re.+ (str.to_re "a")))"#;
    for (expected, part, rule) in [("sat", "ab,c", ""), ("sat", "a,aa", only_a), ("unsat", ",,", only_a)] {
        check_many(expected, 0, |_| String::new(), &format!(r#"(str.contains {doubled} "{part}") {rule}"#));
    }
}

#[test]
fn many_cuts_of_a_replacement() {
    let cut = |index| {
        format!(r#"(= (str.substr (str.replace_all x "<" "&lt;") (+ i {}) 2) "k{}")"#, 9 * index, index % 10)
    };
    check_many("sat", 30, cut, r#"(str.contains x "<") (> i 0)"#);
}

#[test]
fn an_unrolled_loop_with_assignments_under_branches() {
    let step = |index| {
        let (letter, next) = (format!("(str.at x {index})"), index + 1);
        format!(
            r#"(=> (= {letter} "'") (= v{next} (str.++ v{index} "''"))) (=> (not (= {letter} "'")) (= v{next} (str.++ v{index} {letter})))"#
        )
    };
    check_many("unsat", 30, step, r#"(= v0 "") (str.contains v30 "a'b")"#);
}

#[test]
fn composing_effects_agrees_with_a_few_doublings() {
    // From three doublings on, the factors of four letters stay the same.
    for code in 0..81 {
        let part: String = (0..4).map(|place| ['a', 'b', ','][code / 3usize.pow(place) % 3]).collect();
        let [few, many] = [3, 14].map(|count| {
            let doubled = format!(
                "{}(str.++ x y){}",
                r#"(let ((x (str.++ x "," x))) "#.repeat(count),
                ")".repeat(count)
            );
            let inputs = r#"(str.in_re x (re.+ (str.to_re "ab"))) (str.in_re y (re.* (str.to_re "a")))"#;
            replies(&format!(r#"(assert (and {inputs} (str.contains {doubled} "{part}"))) (check-sat)"#))
        });
        assert!(few == many && few != "unknown", "{part}: {few} and {many}");
    }
}
