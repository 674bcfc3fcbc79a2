//! `tinamou scan`.

use serde_json::{Value, json};

use crate::repository::run_on;
use crate::support::{directory, run_in};

fn scanned(files: &[(&str, &str)], flags: &[&str]) -> Value {
    let run = run_on(files, &[&["scan", "--output-format", "json"], flags].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"))
}

/// The function and the context of each finding, which node has confirmed.
fn findings(code: &str) -> Vec<String> {
    let document = scanned(&[("a.js", code)], &["--replay"]);
    assert_eq!(document["summary"]["unread"], json!([]));
    let found = document["results"].as_array().unwrap().iter().filter(|it| it["verdict"] == "violated");
    let confirmed = found.inspect(|it| assert_eq!(it["replayed"], true, "{it}"));
    confirmed.map(|it| format!("{} {}", it["function"], it["rule"]).replace('"', "")).collect()
}

#[test]
fn a_defence_that_can_be_passed_is_a_finding() {
    let code = r#"
        const a = (s) => s.replace("<", "&lt;");
        const b = (s) => s.replace(/<\/?script>/gi, "");
        const c = (s) => s.replace(/</g, "&lt;").replace('"', "&quot;");
        const d = (s) => '"' + s.replace(/"/g, '\\"') + '"';
        const e = (s) => s.replace(/<\/script/g, "<\\/script");
        const f = (s) => s.replace("'", "''");
        const g = (s) => "'" + s.replace("'", "'\\''") + "'";
        const safeFileName = (s) => s.replace(/[/\\]/g, "_");
        const h = (s) => s.replaceAll("../", "");
        const cleanHeader = (s) => s.replace(/\r?\n/g, " ");
        const i = (s) => s.replace("&", "%26");
        const j = (s) => (s.startsWith("/") && !s.startsWith("//") ? s : "/");
        const k = (s) => s.replace(/[.*+?]/g, "\\$&");
        const escapeShellArg = (s) => "'" + s.replace("'", "\\'") + "'";"#;
    let expected = "a html-text, b html-text, c html-attribute, d js-string, e script-element, f sql-string, \
                    g shell-word, safeFileName path-segment, h relative-path, cleanHeader header-value, \
                    i url-component, j local-redirect, k regex-literal, \
                    escapeShellArg shell-word";
    assert_eq!(findings(code).join(", "), expected);
}

#[test]
fn code_with_another_purpose_is_no_finding() {
    let code = r#"
        const escapeHtml = (s) => s.replace(/</g, "&lt;").replace(/"/g, "&quot;").replace(/\//g, "&#47;");
        const code = (s) => "<code>" + escapeHtml(s) + "</code>";
        const literal = (s) => '"' + s.replace(/["\\]/g, "\\$&") + '"';
        const sql = (s) => "'" + s.replace(/'/g, "''") + "'";
        const toPosix = (s) => s.replace(/\\/g, "/");
        const oneLine = (s) => s.replace(/\r?\n/g, " ");
        const collapse = (s) => s.replace(/\/+/g, "/");
        const allowBold = (s) => s.replace(/</g, "&lt;").replace(/&lt;b>/g, "<b>");
        const forCss = (s) => s.replace(/[ !';,.:*]/g, "\\$&");
        const cssName = (s) => s.replace(/[ !';,.:*?]/g, "\\$&").replace(/^\d/, "\\3$& ");
        const urlInAttribute = (s) => encodeURIComponent(s).replace(/'/g, "&#39;");
        const escapeShellCommand = (s) => s.replace(/[;&|$`'"\\]/g, "\\$&");
        const unique = (s) => (/q.*q|e.*e/.test(s) ? "" : s);
        const forLdap = (s) => s.replace(/[,;"+]/g, "\\$&");
        const escapeDoubleQuotedAttribute = (s) => s.replace(/"/g, "&quot;");
        const validFileName = (s) => (s.includes("/") || s === ".." ? "" : s);
        function printer() {
            const quoted = (s) => "'" + s.replace(/'/g, "\\'") + "'";
            return (s) => quoted(s.replace(/\\/g, "\\\\"));
        }
        const print = printer();
        const unescapeHtml = (s) => s.replace(/&lt;/g, "<");"#;
    assert_eq!(findings(code), [""; 0]);
}

#[test]
fn what_is_left_out_or_cannot_be_read_is_counted() {
    let code = "const f = (s) => s.replace(/\\W/g, ''), size = (s) => s.length, g = (s) => eval(s), h = (s) => eval(s);";
    let files = [
        ("a.js", code),
        ("b.js", code),
        ("a.min.js", ""),
        ("a.d.ts", ""),
        ("test/c.js", ""),
        ("test.js", ""),
        ("d.js", "("),
    ];
    let summary = &scanned(&files, &[])["summary"];
    assert_eq!(summary["skipped"], json!({"copies": 1, "minified": 1, "tests": 2, "type declarations": 1}));
    assert_eq!([&summary["files"], &summary["functions"], &summary["proved"]], [2, 1, 1]);
    let mut counts = Vec::from_iter(summary["causes"].as_object().unwrap().values().map(Value::as_u64));
    counts.sort();
    assert_eq!(counts, [Some(1), Some(2)], "{summary}");
    assert_eq!(scanned(&files, &["--all"])["summary"]["files"], 7);
    assert_eq!(run_on(&files, &["scan", "gone"]).status, Some(2));
}

#[test]
fn a_long_table_does_not_make_a_file_minified() {
    let lines = "    s = s + '';\n".repeat(60);
    let code = format!(
        "const table = '{}';\nfunction f(s) {{\n{lines}    return s.replace(/</g, '');\n}}",
        "a".repeat(50_000)
    );
    assert_eq!(scanned(&[("a.js", &code)], &[])["summary"]["proved"], 1);
}

const SLOW_JAVASCRIPT: &str =
    "for (let i = 0; i < 1e5; i++) for (let j = 0; j < 1e5; j++); exports.same = (s) => s;";
const SLOW_PYTHON: &str =
    "for i in range(9999):\n  for j in range(9999):\n    for k in range(9999): pass\ndef same(s): return s";

/// In both languages: `good` needs a chain of two small imports, and `bad` needs one that never ends.
const PROJECT: [(&str, &str); 8] = [
    (
        "a.js",
        "const slow = require('./slow'), helper = require('./helper');
        exports.good = (s) => helper.escape(s);
        exports.bad = (s) => slow.same(s.replace(/</g, ''));",
    ),
    ("helper.js", "require('./slow'); exports.escape = (s) => require('./inner').drop(s);"),
    ("inner.js", "exports.drop = (s) => s.replace(/</g, '');"),
    ("slow.js", SLOW_JAVASCRIPT),
    (
        "a.py",
        "from slow import same\nfrom helper import escape\ndef good(s): return escape(s)\ndef bad(s): return same(s)",
    ),
    ("helper.py", "import slow\nfrom inner import *\ndef escape(s): return drop(s)"),
    ("inner.py", "def drop(s): return s.replace('<', '')"),
    ("slow.py", SLOW_PYTHON),
];

#[test]
fn slow_imports_are_read_only_on_demand() {
    let run =
        run_on(&PROJECT, &["check", "a.js:good", "a.py:good", "--never", "<", "--output-format", "json"]);
    let checked: Value = serde_json::from_str(&run.output()).unwrap();
    for result in checked["results"].as_array().unwrap() {
        assert_eq!(result["verdict"], "holds");
        assert!(result["assumes"].to_string().contains("imports that were left out"), "{result}");
    }
    assert_eq!(checked["summary"]["holds"], 2);

    for file in ["a.js", "a.py"] {
        let document = scanned(&PROJECT, &[file]);
        assert_eq!(document["results"].as_array().unwrap().len(), 1, "{document}");
        assert_eq!(document["results"][0]["function"], "good");
        assert_eq!(document["summary"]["unread"][0]["name"], "bad");
    }
}

#[test]
fn what_comes_through_an_import_that_was_left_out_is_not_taken_for_missing() {
    let files = [
        ("slow.py", SLOW_PYTHON),
        ("pkg/__init__.py", ""),
        ("pkg/sub.py", "def raw(s): return s"),
        ("a.py", "import slow, pkg.sub\ndef escape(s): return pkg.sub.raw(s) if '<' in s else s"),
        ("slow.js", SLOW_JAVASCRIPT),
        ("raw.mjs", "export const raw = (s) => s;"),
        ("all.mjs", "export * from './raw.mjs'; export const LT = '<';"),
        (
            "a.mjs",
            "import './slow.js'; import { raw, LT } from './all.mjs';
            export const escape = (s) => (s.includes(LT) ? raw(s) : s);
            export const escapeOnce = (s) => s.replace(LT, '&lt;');",
        ),
    ];
    let document = scanned(&files, &["a.py", "a.mjs"]);
    assert_eq!([&document["summary"]["functions"], &document["summary"]["proved"]], [3, 0], "{document}");
    assert!(run_on(&files, &["scan", "a.mjs"]).stdout.contains("warning: this takes it that the imports"));
}

#[test]
fn a_proof_lists_what_a_late_import_took_for_granted() {
    let files = [
        ("a.js", "exports.f = (s) => require('./b').drop(s);"),
        ("b.js", "require('gone'); exports.drop = (s) => s.replace(/</g, '');"),
    ];
    assert!(scanned(&files, &["a.js"])["results"][0]["assumes"].to_string().contains("`gone`"));
}

#[test]
fn functions_from_one_factory_are_each_scanned() {
    let code =
        "const make = (re) => (s) => s.replace(re, ''), drop = make(/</g), Other = { drop: make(/'/g) };";
    assert_eq!(scanned(&[("a.js", code)], &[])["summary"]["proved"], 2);
}

#[test]
fn recorded_proofs_are_kept_true_by_check() {
    let own = "# Mine.\n[[check]]\nfunction = 'src/a \"b\".js:f'\nsafe-in = 'html-text'";
    let (file, code) = ("src/a \"b\".js", "const f = (s) => s.replace(/</g, '');");
    let place = directory(&[(file, code.as_bytes()), ("tinamou.toml", own.as_bytes())]);
    for _ in 0..2 {
        assert_eq!(run_in(&place, &["scan", "--write"]).status, Some(0));
        let added = "\n\n[[check]]\nfunction = \"src/a \\\"b\\\".js:f\"\nsafe-in = [\"script-element\"]\n";
        assert_eq!(
            std::fs::read_to_string(place.path().join("tinamou.toml")).unwrap(),
            own.to_owned() + added
        );
    }
    assert!(run_in(&place, &["check"]).output().contains("2 proved"));
    std::fs::write(place.path().join(file), code.replace("/g", "/")).unwrap();
    assert_eq!(run_in(&place, &["check"]).status, Some(1));
}
