//! Files as people save them, and files of unusual size.

use crate::support::{Pipe, replies, run_file};

const SCRIPT: &str =
    "; café\n(declare-const x String)\n(assert (= x \"é😀\n\"))\n(check-sat)\n(get-value (x))\n";
const REPLIES: &str = r#"sat ((x "\u{e9}\u{1f600}\u{a}"))"#;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn the_way_that_a_file_is_saved_does_not_matter() {
    let marked = format!("\u{feff}{SCRIPT}");
    for (form, bytes) in [
        ("plain", Vec::from(SCRIPT)),
        ("byte-order mark", marked.clone().into()),
        ("joined files", format!("\u{feff}(set-logic ALL)\n\u{feff}{SCRIPT}").into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(SCRIPT, u16::to_le_bytes)),
        ("CR LF", SCRIPT.replace('\n', "\r\n").into()),
        ("Latin-1 comment", [b"; caf\xE9\n(set-info :source |\xE9|)", SCRIPT.as_bytes()].concat()),
        ("no final newline", SCRIPT.trim_end().into()),
        ("final comment", format!("{SCRIPT}; end").into()),
    ] {
        assert_eq!(replies(bytes), REPLIES, "{form}");
    }
}

#[test]
fn utf16_works_on_a_pipe() {
    let mut pipe = Pipe::open(&[]);
    assert_eq!(pipe.ask(utf16("\u{feff}(check-sat)", u16::to_le_bytes)), "sat");
    assert_eq!(pipe.ask(utf16("(echo \"😀\")", u16::to_le_bytes)), "\"😀\"");
}

#[test]
fn a_literal_in_a_code_page_is_refused() {
    assert_eq!(
        run_file(&[], b"(assert (= \"\xE9\" \"\"))").stdout,
        "(error \"line 1 column 12: this string literal is not UTF-8: save the file as UTF-8, or write \\u{...}\")\n"
    );
}

fn answer(assertions: &str) -> String {
    replies(format!(
        "(declare-const x String)(declare-const n Int)(declare-const p Bool){assertions}(check-sat)"
    ))
}

fn nested(open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(1_000_000), close.repeat(1_000_000))
}

#[test]
fn formulas_may_be_nested_a_million_deep() {
    assert_eq!(answer(&format!("(assert (not p))(assert {})", nested("(not ", "p", ")"))), "unsat");
    assert_eq!(answer(&format!("(assert {})", nested("(and p ", "(= x \"a\")", ")"))), "sat");
    assert_eq!(answer(&format!("(assert {})", nested("(let ((p (not p))) ", "p", ")"))), "sat");
}

#[test]
fn terms_may_be_nested_a_million_deep() {
    assert_eq!(answer(&format!("(assert (= {} 5))", nested("(+ 1 ", "n", ")"))), "sat");
    assert_eq!(answer(&format!("(assert (= {} \"ab\"))", nested("(str.++ \"a\" ", "x", ")"))), "unsat");
    let regex = nested("(re.++ ", "re.all", " (str.to_re \"a\"))");
    assert_eq!(answer(&format!("(assert (str.in_re x {regex}))")), "sat");
}

#[test]
fn there_may_be_a_hundred_thousand_assertions() {
    let assertion =
        |index| format!("(declare-const x{index} String)(assert (str.prefixof \"{index}\" x{index}))\n");
    assert_eq!(answer(&(0..100_000).map(assertion).collect::<String>()), "sat");
}

#[test]
fn a_literal_may_have_ten_megabytes() {
    let literal = "ab".repeat(5_000_000);
    let script =
        format!("(declare-const x String)(assert (= x \"{literal}\"))(assert (str.suffixof \"bab\" x))");
    assert!(replies(script + "(check-sat)(get-value (x))") == format!("sat ((x \"{literal}\"))"));
}

#[test]
fn a_thousand_bindings_may_each_use_the_last_twice() {
    let chain = |step: &str, body: &str| {
        format!("(assert {}{body}{})", format!("(let ({step}) ").repeat(1000), ")".repeat(1000))
    };
    assert_eq!(answer(&chain("(p (or (and p (> n 0)) (and p (= x \"a\"))))", "p")), "sat");
    assert_eq!(answer(&chain("(n (+ n n))", "(= n 1)")), "unsat");
    assert_eq!(answer(&chain("(x (str.++ x x))", "(= x \"\")")), "sat");
    assert_eq!(answer(&chain("(x (str.++ x x))", "(str.contains x \"ba\")")), "sat");
}

#[test]
fn a_refusal_names_its_limit() {
    let doubling: String =
        (1..40).map(|n| format!("(define-fun f{n} ((a Int)) Int (f{0} (f{0} a)))", n - 1)).collect();
    for (script, limit) in [
        (format!("(assert (= 0 {}))", "1".repeat(100_001)), "100000 digits"),
        (format!("(assert (= \"\" \"{}\"))", "a".repeat((1 << 24) + 1)), "2^24 characters"),
        (format!("(assert (distinct {}))", "1 ".repeat(2001)), "2000 arguments"),
        (format!("(define-fun f0 ((a Int)) Int (abs a)){doubling}"), "2^20 terms"),
        (format!("(define-sort S (X) X)(declare-const x {})", nested("(S ", "Int", ")")), "100 deep"),
        ("(push 18446744073709551616)".into(), "2^64"),
    ] {
        let run = run_file(&[], script);
        assert!(
            run.stdout.contains("too large") && run.stdout.contains(limit) && run.status == Some(1),
            "{run:?}"
        );
    }
}
