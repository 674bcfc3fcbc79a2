//! For each rule, true instances that it accepts and false ones, close to them, that it rejects.

use crate::rejection;

const SCRIPT: &str = r#"
    (declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
    (declare-const i Int) (declare-const j Int)
    (declare-const x String) (declare-const y String) (declare-const z String)
    (define-fun-rec next ((a String) (b String)) Bool
      (or (and (= a "") (= b ""))
          (and (not (= a "")) (not (= b "")) (= (str.head_code b) (+ (str.head_code a) 1))
               (next (str.tail a) (str.tail b)))))
    (assert (and (or p q) (not p)))
    (check-sat)"#;

const PREMISES: &str =
    "(step 1 ((or p q)) input) (step 2 ((not p)) input) (step 3 ((and (not p) (not q)) p q) gate)";

fn outcome(step: &str) -> String {
    rejection(SCRIPT, &format!("{PREMISES} (step 4 {step})"))
}

/// Each pair is a true step and a false one.
#[track_caller]
fn tell_apart(pairs: &[(&str, &str)]) {
    for (true_step, false_step) in pairs {
        assert_eq!(
            outcome(true_step),
            "the certificate: it does not end with the empty clause",
            "{true_step}"
        );
        let refusal = outcome(false_step);
        assert!(refusal.starts_with("step 4 ("), "{false_step}: {refusal}");
        assert!(
            !refusal.contains("is not known") && !refusal.contains("no such rule"),
            "{false_step}: {refusal}"
        );
    }
}

#[test]
fn input() {
    tell_apart(&[
        ("((not p)) input", "(p) input"),
        ("((or q p)) input", "((and p q)) input"),
        ("((not p)) input", "() input"),
    ]);
}

#[test]
fn gate() {
    tell_apart(&[
        ("((not (and q r)) r) gate", "((not (and q r)) p) gate"),
        ("((not (and q r)) r) gate", "((not (and q r)) (not r)) gate"),
        ("((and q r) (not q) (not r)) gate", "((and q r) (not q)) gate"),
        ("((ite r p q) (not r) (not p)) gate", "((ite r p q) (not r) (not q)) gate"),
        ("((ite q r p) (not q) (not r)) gate", "((ite q r p) (not r)) gate"),
        ("((not (ite r q p)) (not r) q) gate", "((not (ite r q p)) (not r) p) gate"),
        ("((or p r) (not r)) gate", "(r) gate"),
        ("((or p r) (not r)) gate", "() gate"),
    ]);
}

#[test]
fn resolve() {
    tell_apart(&[
        ("(q) resolve 1 2 3", "((not q)) resolve 1 2 3"),
        ("(q) resolve 1 2 3", "() resolve 1 2 3"),
        ("(q) resolve 1 2 3", "(r) resolve 3 1 2"),
        ("((not p)) resolve 2", "(r) resolve 4"),
        ("((not p)) resolve 2", "(r) resolve 0"),
        ("(true) resolve", "(false) resolve"),
    ]);
}

#[test]
fn linear() {
    tell_apart(&[
        ("((<= i 3) (> i 2)) linear 1 1", "((<= i 3) (> i 4)) linear 1 1"),
        ("((<= (* 2 i) 1) (>= i 1)) linear 1 1", "((<= (* 2 i) (- 1)) (>= i 1)) linear 1 1"),
        ("((>= (* 2 i) (- 1)) (< i 0)) linear 1 1", "((>= (* 2 i) 1) (< i 0)) linear 1 1"),
        ("((< i j) (< j 0) (>= i 0)) linear 1 1 1", "((< i j) (< j 0) (>= i 1)) linear 1 1 1"),
        ("((<= (+ i (* 2 j)) 0) (> i 0) (> j 0)) linear 1 1 2", "((<= (+ i (* 2 j)) 0) (> i 0)) linear 1 1"),
        ("((<= i 3) (> i 2)) linear 5 5", "((<= i 3) (<= i 2)) linear 0 0"),
        ("((<= i 3) (> i 2)) linear 1 1", "((<= i 3) (<= i 2)) linear -1 1"),
        ("((<= i 3) (> i 2)) linear 1 1", "(p) linear 1"),
        ("((<= i 3) (> i 2)) linear 1 1", "() linear"),
        // The product of the factor and the bound is 2^128.
        ("((<= i 3) (> i 2)) linear 1 1", "((<= (* 4 i) 0)) linear 340282366920938463463374607431768211456"),
        (
            "((<= i 3) (> i 2)) linear 1 1",
            "((<= (+ i (* 4 j)) 0) (<= (- (* 4 j) i) 0)) linear 42535295865117307932921825928971026432 42535295865117307932921825928971026432",
        ),
    ]);
}

#[test]
fn axiom() {
    tell_apart(&[
        ("((<= 0 (str.len x))) axiom length x", "((<= 1 (str.len x))) axiom length x"),
        ("((<= 0 (str.len x))) axiom length x", "((<= 0 i)) axiom length i"),
        ("((<= 0 (str.len x))) axiom length x", "() axiom length x"),
        ("((<= 0 (str.len x))) axiom length x", "(r) axiom trust r"),
        ("(true) axiom division i 0", "((= (div i 0) 0)) axiom division i 0"),
    ]);
}

#[test]
fn equal() {
    tell_apart(&[
        ("((= x z) (not (= x y)) (not (= y z))) equal", "((= x z) (not (= x y))) equal"),
        ("((= x z) (not (= x y)) (not (= y z))) equal", "((= x z) (not (= x y)) (= y z)) equal"),
        ("((= x y) (not (= y x))) equal", "((not (= x y)) (not (= y x))) equal"),
        (
            "((= (str.++ x z) (str.++ y z)) (not (= x y))) equal",
            "((= (str.++ x z) (str.++ z y)) (not (= x y))) equal",
        ),
        (
            "((= (str.rev x) (str.rev y)) (not (= x y))) equal",
            "((= (str.rev x) (str.to_lower y)) (not (= x y))) equal",
        ),
        (
            "((= (str.at x i) (str.at y i)) (not (= x y))) equal",
            "((= (str.at x i) (str.at y j)) (not (= x y))) equal",
        ),
        (
            "((= (ite r x z) (ite r y z)) (not (= x y))) equal",
            "((= (ite r x z) (ite (not r) y z)) (not (= x y))) equal",
        ),
    ]);
}

#[test]
fn empty() {
    tell_apart(&[
        (
            r#"((not (= x "ab")) (str.prefixof "a" x)) empty x"#,
            r#"((not (= x "ab")) (str.suffixof "a" x)) empty x"#,
        ),
        (
            r#"((not (= x "ab")) (str.contains x "b")) empty x"#,
            r#"((not (= x "ab")) (str.contains y "b")) empty x"#,
        ),
        (
            r#"((not (= x "ab")) (str.contains x "b")) empty x"#,
            r#"((not (= x "ab")) (str.contains "b" x)) empty x"#,
        ),
        (
            r#"((not (= x y)) (not (= y "a")) (= x "a")) empty x"#,
            r#"((= x y) (not (= y "a")) (= x "a")) empty x"#,
        ),
        (
            r#"((not (= x "ab")) (<= (str.len x) 2)) empty x"#,
            r#"((not (= x "ab")) (<= (str.len x) 1)) empty x"#,
        ),
        (
            r#"((not (str.in_re x (re.* (str.to_re "ab")))) (<= (mod (str.len x) 2) 0)) empty x"#,
            r#"((not (str.in_re x (re.* (str.to_re "ab")))) (<= (mod (str.len x) 4) 1)) empty x"#,
        ),
        ("((> (mod (str.len x) 2) (- 1))) empty x", "((> (mod (str.len x) 0) (- 1))) empty x"),
        (
            r#"((str.in_re x (re.* (re.range "\u{0}" "\u{2ffff}")))) empty x"#,
            r#"((str.in_re x (re.* (re.range "\u{0}" "\u{2fffe}")))) empty x"#,
        ),
        (
            "((not (str.in_re x ((_ re.loop 3 2) re.all)))) empty x",
            "((not (str.in_re x ((_ re.loop 0 0) re.none)))) empty x",
        ),
        ("((not (str.in_re x re.none))) empty x", "((not (str.in_re x (str.to_re y)))) empty x"),
    ]);
}

#[test]
fn image_of_a_concatenation() {
    tell_apart(&[
        (
            r#"((not (= x "a")) (str.prefixof "a" (str.++ x y))) image (str.++ x y)"#,
            r#"((not (= x "a")) (str.suffixof "a" (str.++ x y))) image (str.++ x y)"#,
        ),
        (
            r#"((not (= z (str.++ "a" y))) (str.prefixof "a" z)) image (str.++ "a" y)"#,
            r#"((str.prefixof "a" z)) image (str.++ "a" y)"#,
        ),
    ]);
}

#[test]
fn image_of_a_replace_function() {
    let lacks = |term: &str, word: &str| format!(r#"((not (str.contains {term} "{word}"))) image {term}"#);
    let is = |term: &str, word: &str| format!(r#"((= {term} "{word}")) image {term}"#);
    let on =
        |function: &str, regex: &str| format!(r#"(str.{function} "baab" ({regex} (str.to_re "a")) "-")"#);
    let results = [
        ("replace_re", "re.+", "b-ab"),
        ("replace_re", "re.*", "-baab"),
        ("replace_re_all", "re.*", "b--b"),
        ("replace_re_longest", "re.+", "b-b"),
        ("replace_re_longest_all", "re.*", "-b-b-"),
    ];
    for (function, regex, result) in results {
        for (.., other) in results.into_iter().filter(|other| other.2 != result) {
            tell_apart(&[(&is(&on(function, regex), result), &is(&on(function, regex), other))]);
        }
    }
    tell_apart(&[
        (&lacks(r#"(str.replace_all x "<" "")"#, "<"), &lacks(r#"(str.replace x "<" "")"#, "<")),
        (&lacks(r#"(str.replace_all x "ab" "c")"#, "ab"), &lacks(r#"(str.replace_all x "ab" "")"#, "ab")),
        (&lacks(r#"(str.replace_all x "a" "b")"#, "a"), &lacks(r#"(str.replace_all x "a" y)"#, "a")),
        (&lacks(r#"(str.replace_all x "a" "b")"#, "a"), &lacks(r#"(str.replace_all x y "b")"#, "a")),
        (&is(r#"(str.replace_all "a" "" "-")"#, "a"), &is(r#"(str.replace "a" "" "-")"#, "a")),
        (&lacks("(str.to_lower x)", "Z"), &lacks("(str.to_lower x)", "[")),
        (&lacks("(str.to_upper x)", "a"), &lacks("(str.to_upper x)", "A")),
        (&lacks("(str.to_upper x)", "a"), &lacks("(str.rev x)", "a")),
    ]);
}

#[test]
fn image_of_a_relation() {
    let true_step = r#"((not (next x y)) (not (= x "ab")) (= y "bc")) image (next x y)"#;
    tell_apart(&[
        (true_step, r#"((not (next x y)) (not (= x "ab")) (= y "ab")) image (next x y)"#),
        (true_step, r#"((not (= x "ab")) (= y "bc")) image (next x y)"#),
        (true_step, r#"((next x y) (not (= x "ab")) (= y "bc")) image (not (next x y))"#),
        (true_step, r#"((not (next y x)) (not (= x "ab")) (= y "bc")) image (next y x)"#),
    ]);
}

#[test]
fn languages() {
    tell_apart(&[
        ("((= (re.+ re.all) re.all)) languages", "((= (re.+ re.allchar) re.all)) languages"),
        ("((= (re.+ re.all) re.all)) languages", "((= re.all (re.opt re.allchar))) languages"),
        ("((not (= re.none re.all))) languages", "((not (= (re.comp re.none) re.all))) languages"),
        ("((not (= re.none re.all))) languages", "((not (= (str.to_re x) (str.to_re y)))) languages"),
        ("((not (= re.none re.all))) languages", "((not (= x y))) languages"),
    ]);
}

#[test]
fn an_automaton_has_the_words_of_all_its_runs() {
    let with = |edges: &str| {
        let automaton = format!("(automaton #1 (reject {edges}) (reject) (accept))");
        rejection(SCRIPT, &format!(r#"{automaton} (step 1 ((not (str.in_re "a" #1))) empty "a")"#))
    };
    assert!(with("97 97 1 98 99 2").ends_with("the empty clause"));
    assert!(with("97 97 1 90 99 2").ends_with("a word in common"));
    for edges in ["97 97 3", "98 97 1", "0 196608 1"] {
        assert!(with(edges).ends_with("no such letters or no such target"), "{edges}");
    }
}

#[test]
fn chains() {
    let stage = |input: &str, from: &str, to: &str| format!(r#"(str.replace_all {input} "{from}" "{to}")"#);
    let undoes = |first: [&str; 2], second: [&str; 2], assumed: &str| {
        let inner = stage("x", first[0], first[1]);
        let outer = stage(&inner, second[0], second[1]);
        format!("((= x {outer}) {assumed}) chains x ({inner} {outer}) ()")
    };
    let true_step = &undoes(["a", "aa"], ["aa", "a"], "");
    let lacks_b = r#"(str.contains x "b")"#;
    tell_apart(&[
        (true_step, &undoes(["aa", "a"], ["a", "aa"], "")),
        (true_step, &undoes(["a", ""], ["b", "b"], "")),
        (&undoes(["a", "b"], ["b", "a"], lacks_b), &undoes(["a", "b"], ["b", "a"], "")),
        (true_step, &true_step.replacen("(= x", "(= y", 1)),
        (true_step, &true_step.replacen("chains x", "chains y", 1).replacen("(= x", "(= y", 1)),
        ("((= x y) (not (= x y))) chains x () ()", "((= x y)) chains x () ()"),
        (true_step, r#"((= x (str.++ x "a"))) chains x ((str.++ x "a")) ()"#),
        (true_step, r#"((= (str.++ "a" x) (str.++ x "a"))) chains x ((str.++ "a" x)) ((str.++ x "a"))"#),
        (
            r#"((= (str.++ "a" x) (str.++ x "a")) (not (str.in_re x (re.* (str.to_re "a"))))) chains x ((str.++ "a" x)) ((str.++ x "a"))"#,
            r#"((= (str.++ "a" x) (str.++ x "a")) (not (str.in_re x (re.* (re.range "a" "b"))))) chains x ((str.++ "a" x)) ((str.++ x "a"))"#,
        ),
        (true_step, r#"((= x (str.replace_all x "a" y))) chains x ((str.replace_all x "a" y)) ()"#),
        (true_step, "((= x (str.to_lower x))) chains x ((str.to_lower x)) ()"),
        (
            "((= y z) (not (next x y)) (not (next x z))) chains x ((next x y)) ((next x z))",
            "((= y z) (not (next x y))) chains x ((next x y)) ((next x z))",
        ),
        (true_step, "((= x y) (not (next x y))) chains x ((next x y)) ()"),
    ]);
}
