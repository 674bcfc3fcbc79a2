//! Recursive functions that walk a string.

use automata::pattern::Transform;
use automata::{CharSet, Output, Regexes, Transducer};
use budget::Budget;
use fastrand::Rng;
use terms::{Alphabet, Evaluator, Model, Op, Sort, TermMap, Terms, Value};

use crate::{around, cases, conversation, replies};

const REST: &str = "(str.substr w 1 (str.len w))";

#[track_caller]
fn table(definition: &str, cases: &[(&str, &str)]) {
    for (expected, formulas) in cases {
        assert_eq!(
            replies(&format!("{definition} (assert (and {formulas})) (check-sat)")),
            *expected,
            "{formulas}"
        );
    }
}

#[test]
fn a_walk_is_decided_for_all_lengths() {
    let escape = format!(
        r#"(define-fun-rec escape ((w String) (by String)) String
            (ite (= w "") "" (str.++ (ite (= (str.at w 0) "<") by (str.at w 0)) (escape {REST} by))))"#
    );
    table(
        &escape,
        &[
            ("unsat", r#"(str.contains (escape x "&lt;") "<")"#),
            ("unsat", r#"(distinct (escape x "&lt;") (str.replace_all x "<" "&lt;"))"#),
            (
                "sat",
                r#"(str.contains (escape (str.replace_all x "a" "") y) "<b") (not (str.contains y "b"))"#,
            ),
            (
                "unsat",
                &format!(
                    r#"(str.in_re (str.replace_all (escape x y) "b" "") {}) (str.in_re y (re.* (re.range "a" "z")))"#,
                    around("<")
                ),
            ),
        ],
    );
}

#[test]
fn a_walk_may_look_ahead_keep_a_state_and_use_an_index() {
    let unescape = format!(
        r#"(define-fun-rec f ((w String)) String (ite (= (str.len w) 0) ""
            (ite (str.prefixof "&lt;" w) (str.++ "<" (f (str.substr w 4 (- (str.len w) 4)))) (str.++ (str.at w 0) (f {REST})))))"#
    );
    table(&unescape, &[("unsat", r#"(distinct (f x) (str.replace_all x "&lt;" "<"))"#)]);
    let unquoted = r#"(define-fun-rec f ((w String) (k Int) (inside Bool)) String (ite (>= k (str.len w)) ""
        (ite (= (str.at w k) "'") (f w (+ k 1) (not inside)) (str.++ (ite inside "" (str.at w k)) (f w (+ k 1) inside)))))"#;
    table(
        unquoted,
        &[
            ("unsat", r#"(str.contains (f x 0 false) "'")"#),
            ("unsat", r#"(= x "a'b'c'd") (distinct (f x 0 false) "ac")"#),
        ],
    );
    let count = format!(
        r#"(define-fun-rec f ((w String)) Int (ite (= w "") 0 (+ (ite (str.is_digit (str.at w 0)) 1 0) (f {REST}))))"#
    );
    table(&count, &[("unsat", "(> (f x) (str.len x))"), ("sat", "(= (f x) 40) (= (str.len x) 50)")]);
    let lower = format!(
        r#"(define-fun-rec f ((w String)) Bool (or (= w "") (and (str.<= "a" (str.at w 0) "z") (f {REST}))))"#
    );
    table(
        &lower,
        &[("unsat", r#"(f x) (not (f (str.++ x x)))"#), ("sat", r#"(not (f x)) (str.prefixof "abc" x)"#)],
    );
}

/// A step of a relation in OSTRICH's form, which reads `input` and writes `output` if they are not empty.
fn step(input: &str, output: &str, next: &str) -> String {
    let side = |name: &str, letter: &str| match letter {
        "" => (String::new(), name.to_owned()),
        _ => (
            format!(r#"(not (= {name} "")) (= (str.head_code {name}) (str.to_code "{letter}"))"#),
            format!("(str.tail {name})"),
        ),
    };
    let ((reads, input), (writes, output)) = (side("x", input), side("y", output));
    format!("(and {reads} {writes} ({next} {input} {output}))")
}

const END: &str = r#"(and (= x "") (= y ""))"#;

fn relations(bodies: &[String]) -> String {
    let heads: String =
        (0..bodies.len()).map(|state| format!("(q{state} ((x String) (y String)) Bool)")).collect();
    format!("(define-funs-rec ({heads}) ({}))", bodies.concat())
}

#[test]
fn a_relation_may_be_partial_or_have_many_outputs() {
    let partial = relations(&[format!("(or {END} {})", step("a", "b", "q0"))]);
    table(
        &partial,
        &[
            ("unsat", r#"(q0 x y) (str.contains x "c")"#),
            ("unsat", r#"(not (q0 x y)) (= x "aa") (= y "bb")"#),
        ],
    );
    let many = relations(&[format!("(or {END} {} {})", step("a", "b", "q0"), step("a", "", "q0"))]);
    table(
        &many,
        &[
            ("sat", r#"(q0 x y) (q0 x z) (distinct y z)"#),
            ("unsat", r#"(q0 x y) (str.contains y "a")"#),
            ("unsat", r#"(q0 x y) (> (str.len y) (str.len x))"#),
            ("unsat", r#"(not (q0 "aaa" y)) (= y "bb")"#),
        ],
    );
}

/// Reads a letter or none, writes one or none, goes to a state, and is barred if another state accepts.
struct Step(&'static str, &'static str, usize, Option<usize>);

fn outputs(states: &[(bool, Vec<Step>)], state: usize, input: &str) -> Vec<String> {
    let mut found = Vec::from_iter((states[state].0 && input.is_empty()).then(String::new));
    for Step(read, written, next, barred) in &states[state].1 {
        if let Some(rest) = input
            .strip_prefix(read)
            .filter(|_| barred.is_none_or(|other| outputs(states, other, input).is_empty()))
        {
            found.extend(outputs(states, *next, rest).iter().map(|output| format!("{written}{output}")));
        }
    }
    found
}

#[test]
fn random_relations_with_priorities_mean_what_they_say() {
    const WORDS: [&str; 8] = ["", "a", "b", "aa", "ab", "ba", "bb", "aba"];
    for seed in 0..cases(25) {
        let mut rng = Rng::with_seed(seed);
        let draw = |state: usize| {
            let is_final = rng.bool();
            let step = |_| {
                // What reads nothing goes to a later state, so that every run ends.
                let later = (state < 2).then(|| rng.usize(state + 1..3));
                let (read, next) = later
                    .filter(|_| rng.u8(..4) == 0)
                    .map_or((WORDS[rng.usize(1..3)], rng.usize(..3)), |later| ("", later));
                Step(read, WORDS[rng.usize(..3)], next, later.filter(|_| rng.u8(..3) == 0))
            };
            (is_final, (0..3).map(step).collect())
        };
        let states: Vec<(bool, Vec<Step>)> = (0..3).map(draw).collect();
        let case = |Step(read, written, next, barred): &Step| {
            let guard =
                barred.map_or("true".into(), |other| format!("(not (exists ((z String)) (q{other} x z)))"));
            format!("(and {guard} {})", step(read, written, &format!("q{next}")))
        };
        let body = |state: &(bool, Vec<Step>)| {
            format!(
                "(or {} {})",
                if state.0 { END } else { "false" },
                String::from_iter(state.1.iter().map(case))
            )
        };
        let definition = relations(&Vec::from_iter(states.iter().map(body)));
        for input in WORDS {
            let expected = outputs(&states, 0, input);
            let others =
                String::from_iter(expected.iter().map(|output| format!(r#"(distinct y "{output}")"#)));
            let mut script =
                format!(r#"{definition} (assert (q0 "{input}" y)) (check-sat-assuming ({others}))"#);
            script.extend(
                expected.iter().take(2).map(|output| format!(r#"(check-sat-assuming ((= y "{output}")))"#)),
            );
            assert_eq!(
                replies(&script),
                format!("unsat{}", "\nsat".repeat(expected.len().min(2))),
                "{script}"
            );
        }
    }
}

/// It guesses at each `a` whether the input ends with `b`, and inserts a word if so. Other letters move up by one.
fn guessing_machine(budget: &Budget) -> Transducer {
    let (a, b) = (CharSet::single(b'a'.into()), CharSet::single(b'b'.into()));
    let movable = CharSet::range(0, 0x10FFFE) - a - b;
    // A state is the guess, and whether the last letter was `b`.
    let machine = Transducer::explore(None, budget, |state: Option<(bool, bool)>, moves| {
        for guess in [false, true].into_iter().filter(|&guess| state.is_none_or(|state| state.0 == guess)) {
            moves.add(
                a,
                &[if guess { Output::Insert(0) } else { Output::Char(0x10FFFF) }],
                Some((guess, false)),
            );
            moves.add(
                b,
                &[Output::Input(0), Output::Char(b'"'.into()), Output::Input(-1)],
                Some((guess, true)),
            );
            moves.add(movable, &[Output::Input(1)], Some((guess, false)));
            moves.add(!(movable | a | b), &[], Some((guess, false)));
        }
        if state.is_none_or(|state| state.0 == state.1) {
            moves.accept(&[Output::Char(b'.'.into())]);
        }
        Ok(())
    });
    machine.unwrap()
}

#[test]
fn a_printed_transducer_is_read_back() {
    let (budget, mut terms) = (Budget::unlimited(), Terms::over(Alphabet::UNICODE));
    let (subject, insert, result) =
        (terms.var(Sort::String), terms.var(Sort::String), terms.var(Sort::String));
    let applied = terms.transform(Transform::Machine(guessing_machine(&budget)), &[subject, insert]);
    let names = TermMap::from_iter([(subject, "x".into()), (insert, "z".into()), (result, "y".into())]);
    let (assertion, mut script) = (terms.app(Op::Eq, &[result, applied]), Vec::new());
    tinamou_smtlib::script(&mut terms, &[assertion], &names, &mut script, &budget).unwrap();
    let script = String::from_utf8(script).unwrap();
    for input in ["", "a", "ab", "cabab", "aba\u{30000}\u{10FFFF}"] {
        let (mut model, mut literals) = (Model::default(), [Vec::new(), Vec::new()]);
        model.set(subject, Value::Word(automata::chars(input).into()));
        model.set(insert, Value::Word(automata::chars("<>").into()));
        for (term, literal) in [subject, applied].into_iter().zip(&mut literals) {
            let value = Evaluator::new(&terms, &model, &mut Regexes::default(), &budget).value(term).unwrap();
            tinamou_smtlib::print::value(&value, literal, &budget).unwrap();
        }
        let [input, output] = literals.map(|literal| String::from_utf8(literal).unwrap());
        let questions = format!(
            r#"(assert (and (= x {input}) (= z "<>"))) (check-sat) (assert (distinct y {output})) (check-sat)"#
        );
        assert_eq!(conversation(&format!("{script}{questions}")), ["sat", "sat", "unsat"], "{input}");
    }
    assert_eq!(
        conversation(&format!(r#"{script} (assert (not (str.suffixof "." y))) (check-sat)"#)),
        ["sat", "unsat"]
    );
}
