//! `tinamou check`. How the code is read is compared with node and sed in the crate that reads it.

use serde_json::{Value, json};

use crate::support::{Run, directory, replies, run_in};

const FUNCTIONS: &str = r#"
const fs = require("fs");
const entities = { "&": "&amp;", "<": "&lt;" };
const escape = (s) => s.replace(/[&<]/g, (letter) => entities[letter]);
fs.watch("/no/such/place", () => escape("<"));
const chained = (s) => s.split("&").join("&amp;").replaceAll("<", "&lt;");
const unescape = (s) => s.replace(/&lt;/g, "<").replace(/&amp;/g, "&");
const once = (s) => s.replace("<", "&lt;");
const pair = (second, first) => first + second.trim();
const greet = (name) => "<p>Hi {{name}}</p>".replace("{{name}}", name.replace(/[<>]/g, ""));
const fill = (page, value) => page.replace(/{{x}}/g, escape(value));
const numbered = (s) => s.replace(/[^\w ]/g, (letter) => `&#${letter.charCodeAt(0)};`);
const swap = (s) => s.replace(/(\w+) (\w+)/g, "$2 $1");
const half = (s) => s.replace(/^./u, "").slice(0, 1);
const decode = (s) => s.replace(/\w{5,}/g, (word) => ({ smile: ":)" })[word] ?? word);
const accept = (s) => { if (s.includes("<")) throw new Error("no"); return s; };
const untilStable = (s) => { let old; do { old = s; s = s.replace(/ab/g, ""); } while (s !== old); return s; };
"#;

fn check_files(files: &[(&str, &str)], args: &[&str]) -> Run {
    let files: Vec<_> = files.iter().map(|&(name, text)| (name, text.as_bytes())).collect();
    run_in(&directory(&files), &[&["check"], args].concat())
}

fn check(args: &[&str]) -> Run {
    check_files(&[("f.js", FUNCTIONS)], args)
}

#[track_caller]
fn witness(args: &[&str]) -> Value {
    let run = check(&[args, &["--json"]].concat());
    assert_eq!(run.status, Some(1), "{run:?}");
    serde_json::from_str(&run.stdout).unwrap()
}

#[track_caller]
fn assert_refused(file: &str, text: &str, place_and_cause: &str) {
    let run = check_files(&[(file.split(':').next().unwrap(), text)], &[file, "--never", "<"]);
    assert!(run.status == Some(2) && run.stderr.contains(place_and_cause), "{run:?}");
}

const HOLDING: [&[&str]; 10] = [
    &["f.js:escape", "--never", "<"],
    &["f.js:escape", "--always", "^([^&]|&amp;|&lt;)*$"],
    &["f.js:escape", "--same-as", "f.js:chained"],
    &["f.js:unescape", "--undoes", "f.js:escape"],
    &["f.js:accept", "--idempotent"],
    &["f.js:once", "--never", "<", "--assume", "s=^[^<]*<?$"],
    &["f.js:fill", "--never", "<", "--assume", "page=^[^<]*$"],
    &["f.js:numbered", "--never", "[<>]"],
    &["f.js:swap", "--never", "<", "--assume", "s=^[^<]*$"],
    &["f.js:untilStable", "--never", "ab"],
];

#[test]
fn true_properties_hold() {
    for args in HOLDING {
        assert!(check(args).output().starts_with("holds: "), "{args:?}");
    }
}

#[test]
fn a_violation_has_a_shortest_input() {
    let cases: [(&[&str], Value, &str); 7] = [
        (&["f.js:once", "--never", "<"], json!({"s": "<<"}), "&lt;<"),
        (&["f.js:once", "--same-as", "f.js:escape"], json!({"s": "&"}), "&"),
        (&["f.js:escape", "--undoes", "f.js:unescape", "--assume", "s=^[^&]*$"], json!({"s": "<"}), "&lt;"),
        (&["f.js:greet", "--never", "<p>.*<p>"], json!({"name": "$`"}), "<p>Hi <p>Hi </p>"),
        (&["f.js:numbered", "--never", "&#60;"], json!({"s": "<"}), "&#60;"),
        (&["f.js:swap", "--never", "^b a$"], json!({"s": "a b"}), "b a"),
        (
            &["f.js:decode", "--never", "^function Object", "--assume", "s=^\\w*$"],
            json!({"s": "constructor"}),
            "function Object() { [native code] }",
        ),
    ];
    for (args, inputs, output) in cases {
        let report = witness(args);
        assert_eq!((&report["inputs"], &report["output"]), (&inputs, &json!(output)), "{args:?}");
    }
}

#[test]
fn json_keeps_the_order_of_parameters_and_lone_surrogates() {
    let run = check(&[
        "f.js:pair",
        "--never",
        "(?i)^AB$",
        "--assume",
        "first=^a$",
        "--assume",
        "second=b",
        "--json",
    ]);
    assert!(run.stdout.contains(r#""inputs":{"second":"b","first":"a"},"output":"ab""#), "{run:?}");
    let run = check(&["f.js:half", "--never", "\\ud83d", "--assume", "s=^a\\ud83d\\ude00$", "--json"]);
    assert!(run.stdout.contains(r#""output":"\ud83d""#), "{run:?}");
}

#[test]
fn what_is_followed_only_in_part_gives_unknown_with_its_line() {
    let code = "const f = (s) =>\n  Math.random() > 1 ? s : '';";
    let run = check_files(&[("m.js", code)], &["m.js:f", "--never", "<"]);
    assert!(run.status == Some(3) && run.stdout.starts_with("unknown: line 2 has "), "{run:?}");
}

#[test]
fn the_emitted_query_has_the_same_answer() {
    for args in HOLDING {
        assert_eq!(replies(check(&[args, &["--emit-smt2"]].concat()).output()), "unsat", "{args:?}");
    }
    for (function, regex) in [("f.js:greet", "<p>.*<p>"), ("f.js:pair", "\\bx\\b"), ("f.js:half", "a")] {
        assert_eq!(
            replies(check(&[function, "--never", regex, "--emit-smt2"]).output()),
            "sat",
            "{function}"
        );
    }
    let script = [("s.sed", "y/ab/ba/\ns/\\(a*\\)b/<\\1>/2\n")];
    for (regex, answer) in [("<a>", "sat"), ("^<a>", "unsat")] {
        let run =
            check_files(&script, &["s.sed", "--never", regex, "--assume", "line=^[ab]*$", "--emit-smt2"]);
        assert_eq!(replies(run.output()), answer);
    }
}

#[test]
fn a_check_that_cannot_fail_gets_a_warning() {
    let run = check(&["f.js:escape", "--always", "[a-z]*"]);
    assert!(run.status == Some(0) && run.stderr.contains("anchor it"), "{run:?}");
    let run = check(&["f.js:accept", "--never", "a", "--assume", "s=<"]);
    assert!(run.status == Some(0) && run.stderr.contains("no input meets"), "{run:?}");
}

#[test]
fn every_kind_of_module_is_read_and_replayed() {
    let umd = "(function (root, make) { if (typeof define === 'function' && define.amd) define([], make);
        else if (typeof module === 'object' && module.exports) module.exports = make(); else root.lib = make();
        })(this, function () { const hidden = (s) => s + '!'; return { open: (s) => hidden(s) }; });";
    let modules = [
        ("m.js:default", "module.exports = (s) => s + '!';"),
        ("m.js", "export default function (s) { return s + '!' }"),
        ("m.mjs:other", "const mark = '!'; function inner(s) { return s + mark } export { inner as other };"),
        ("m.mjs:inner", "export const unused = 1; const inner = (s) => `${s}!`;"),
        (
            "m.cjs:f",
            "Object.defineProperty(exports, '__esModule', { value: true }); exports.f = (s) => s + '!';",
        ),
        ("m.js:Tools.f", "class Tools { static end = '!'; static f(s) { return s + this.end } }"),
        ("m.js:f", "\u{FEFF}window.f = function (s) {\r\n  return s + '!';\r\n};\r\n"),
        ("m.js:open", umd),
        ("m.js:hidden", umd),
    ];
    for (target, text) in modules {
        let run =
            check_files(&[(target.split(':').next().unwrap(), text)], &[target, "--never", "a!", "--replay"]);
        assert!(run.stdout.contains("output = \"a!\"\n  confirmed by node"), "{target}: {run:?}");
    }
    let typed = "interface I { a: 1 }\nconst t: Record<string, string> = { '<': '' } as const;
        export function f(s: string): string;\nexport function f(s: string, n?: number) { return s.replace(/</g, (c) => t[c]!) }";
    assert_eq!(check_files(&[("m.ts", typed)], &["m.ts:f", "--never", "<"]).status, Some(0));
}

#[test]
fn the_code_runs_only_with_replay() {
    let code = "require('fs').writeFileSync('ran', ''); exports.f = (s) => s;";
    let place = directory(&[("m.js", code.as_bytes())]);
    let args = ["check", "m.js:f", "--never", "a", "--html", "page.html", "--replay"];
    assert_eq!(run_in(&place, &args[..6]).status, Some(1));
    assert!(std::fs::read_to_string(place.path().join("page.html")).unwrap().contains("violated"));
    assert!(!place.path().join("ran").exists());
    assert_eq!(run_in(&place, &args).status, Some(1));
    assert!(place.path().join("ran").exists());
}

#[test]
fn a_replay_that_disagrees_withdraws_the_verdict() {
    let patch = "require('vm').runInThisContext('String.prototype.trimEnd = () => \"b\"');";
    let files = [("m.js", &*format!("{patch} exports.f = (s) => s.trimEnd();"))];
    for regex in ["a", " $"] {
        let run = check_files(&files, &["m.js:f", "--never", regex, "--replay"]);
        assert!(run.status == Some(3) && run.stdout.contains("node gives \"b\""), "{run:?}");
    }
}

#[test]
fn a_replay_that_cannot_run_is_a_warning() {
    let files = [("m.tsx", "enum Mark { End = '!' }\nexport const f = (s: string) => s + Mark.End;")];
    let run = check_files(&files, &["m.tsx:f", "--never", "a!", "--replay"]);
    assert!(run.status == Some(1) && run.stderr.contains("the replay could not run"), "{run:?}");
}

#[test]
fn a_proof_lists_its_assumptions_and_a_parameter_can_be_fixed() {
    let files = [("m.js", "exports.f = (s, raw = false) => (raw ? s : '');")];
    let run = check_files(&files, &["m.js:f", "--never", "<", "--json"]);
    assert!(run.stdout.contains(r#""assumes":["`raw` keeps its default"]"#), "{run:?}");
    let run = check_files(&files, &["m.js:f", "--never", "<", "--arg", "raw=0"]);
    assert!(run.stdout.ends_with("for all inputs\n"), "{run:?}");
    assert_eq!(check_files(&files, &["m.js:f", "--never", "<", "--arg", "raw=true"]).status, Some(1));
}

#[test]
fn the_properties_of_a_test_can_speak_of_the_inputs_that_it_accepts() {
    let files = [("m.js", "exports.f = (s) => s.startsWith('/');")];
    let run = check_files(&files, &["m.js:f", "--never", "^//"]);
    assert!(run.status == Some(0) && run.stderr.contains("--accepted"), "{run:?}");
    let run = check_files(&files, &["m.js:f", "--never", "^//", "--accepted"]);
    assert!(run.status == Some(1) && run.stdout.contains("\"//\""), "{run:?}");
}

#[test]
fn a_pattern_that_looks_mistyped_gets_a_warning() {
    for (regex, advice) in [("/</", "slashes"), ("\\A<", "write ^"), ("<\\p{Ll}", "(?u)")] {
        let run = check(&["f.js:escape", "--never", regex]);
        assert!(run.status == Some(0) && run.stderr.contains(advice), "{run:?}");
    }
}

#[test]
fn a_function_that_can_be_one_of_two_gets_the_parameters_of_both() {
    let files = [("m.js", "exports.f = process.env.PLAIN ? (s) => '' : (s, raw) => (raw ? s : '');")];
    assert_ne!(check_files(&files, &["m.js:f", "--never", "<"]).status, Some(0));
}

#[test]
fn state_that_one_call_leaves_reaches_the_next() {
    let cases: [(&str, &[&str]); 4] = [
        ("let n = false; function f(s) { n = !n; return n ? 'a' : 'b' }", &["--idempotent"]),
        (
            "let k = ''; function g(s) { k = '!'; return s } function f(s) { return s + k }",
            &["--undoes", "m.js:g"],
        ),
        (
            "var on = true; function off() { on = false } function f(s) { return on ? '' : s }",
            &["--never", "<"],
        ),
        (
            "let on = true; function f(s) { if (s === 'x') with ({}) { on = false } return on ? '' : s }",
            &["--never", "<", "--assume", "s=^<$"],
        ),
    ];
    for (code, flags) in cases {
        let run = check_files(&[("m.js", code)], &[&["m.js:f"], flags].concat());
        assert!(
            run.status != Some(0) || run.stdout.contains("assumes that earlier calls"),
            "{code}: {run:?}"
        );
    }
}

#[test]
fn sed_takes_the_longest_match() {
    let script = [("s.sed", "# A comment.\ns/a|ab/x/g; s,/,_,g\n")];
    let args = ["s.sed", "--never", "xb", "--assume", "line=^[ab]*$"];
    assert_eq!(check_files(&script, &[&args[..], &["-E"]].concat()).status, Some(1));
    let run = check_files(&script, &["s.sed", "-E", "--never", "xb", "--assume", "line=^(ab)*$"]);
    assert_eq!(run.status, Some(0));
    let run = check_files(&[("s", "#!/bin/sed -Ef\ns/(ab)+//\n")], &["s", "--idempotent", "--replay"]);
    assert!(run.status == Some(1) && run.stdout.contains("confirmed by sed"), "{run:?}");
}

#[test]
fn what_is_not_followed_is_refused_with_its_place() {
    let cases = [
        ("const f = (s) =>\n  s.trim().bold();", "m.js:2:3: `String.prototype.bold` is not"),
        ("const f = (s) => s.replace(/(<)\\1*/g, '');", "m.js:1:18: a backreference"),
        ("const f = (s) => s.replace(new RegExp(s), '');", "m.js:1:28: a regular expression that is built"),
        ("import g from 'g';\nconst f = (s) => g(s);", "m.js:1:15: the module `g` was not found"),
        ("const f = (s) => s.replace(/a/, ;", "m.js:1:33: syntax error"),
        ("const f = (s) => f(s + 'a');", "recursion"),
        ("let by = '';\nexports.set = (s) => { by = s };\nexports.f = (s) => by;", "`by` can be changed"),
        ("const t = { a: '' };\nrequire('x')(t);\nconst f = (s) => t.a;", "m.js:2:1: the module `x`"),
        (
            "const t = { a: '' };\nconst g = () => { t.a = '<' };\nsetTimeout(g);\nconst f = (s) => t.a;",
            "m.js:3:1: `setTimeout`",
        ),
        ("const g = (s) => s;", "there is no function `f`; it has: g"),
    ];
    for (text, message) in cases {
        assert_refused("m.js:f", text, message);
    }
    assert_refused("m.js:f", &format!("const f = (s) => {}s;", "(".repeat(100_000)), "nested too deeply");
    assert_refused(
        "m.js:f",
        &format!("const f = (s) => {}s;", "!".repeat(70_000)),
        "nesting as deep as this",
    );
    assert_refused("m.js:f", &format!("x = {}", "[/*],*/".repeat(100_000)), "nested too deeply");
    assert_refused("s.sed", "s/a/b/\n/a/d\n", "s.sed:2:4: only the commands");
    assert_refused("s.sed", "s/a\\(b/c/", "s.sed:1:4: this group is not closed");
    assert_refused("m.js:f", "\r\r\nconst f = (s) => s.trim().bold();", "m.js:3:18: ");
    assert_refused("s.sed", "# Old line ends.\rs/<//g\r", "s.sed:1:17: sed does not end a line");
    assert_refused("s.sed", "s/a/b/w out", "s.sed:1:7: the command should end here");
}

#[test]
fn a_wrong_question_is_an_error() {
    let cases: [(&[&str], &str); 5] = [
        (&["f.js:escape"], "required"),
        (&["f.js:escape", "--never", "(a"], "/(a/, at character 1: this group is not closed"),
        (&["f.js:escape", "--never", "a", "--assume", "t=a"], "there is no parameter `t`"),
        (&["f.js:escape", "--same-as", "f.js:pair"], "1 and 2 parameters"),
        (&["g.js:escape", "--idempotent"], "g.js: "),
    ];
    for (args, message) in cases {
        let run = check(args);
        assert!(run.status == Some(2) && run.stderr.contains(message), "{run:?}");
    }
}
