//! `tinamou check` on folders, its contexts, certificates and messages.

use serde_json::{Value, json};

use crate::support::{Run, directory, run_in};

pub fn run_on(files: &[(&str, &str)], args: &[&str]) -> Run {
    let files: Vec<_> = files.iter().map(|&(name, text)| (name, text.as_bytes())).collect();
    run_in(&directory(&files), args)
}

/// The exit status, and `FILE:LINE verdict` for each result.
#[track_caller]
fn results(files: &[(&str, &str)], paths: &[&str]) -> (i32, Vec<String>) {
    let run = run_on(files, &[&["check", "--output-format", "json"], paths].concat());
    let document: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"));
    let each = document["results"].as_array().unwrap().iter();
    let told = each.map(|it| format!("{}:{} {}", it["file"], it["line"], it["verdict"]).replace('"', ""));
    (run.status.unwrap(), told.collect())
}

const SAFE: &str = "// tinamou: --safe-in html-text\nexport const f = (s) => s.replace(/</g, '');\n";
const UNSAFE: &str = "// tinamou: --safe-in html-text\nexport const f = (s) => s.replace('<', '');\n";

#[test]
fn each_context_has_a_function_that_is_safe_in_it_and_one_that_nearly_is() {
    let cases = [
        ("html-text", r#"s.replace(/</g, "&lt;")"#, r#"s.replace(/<\w/g, "")"#),
        ("html-attribute", r#"s.replace(/["']/g, "")"#, r#"s.replace(/"/g, "")"#),
        ("js-string", r#"s.replace(/["'\\\n\r]/g, "\\$&")"#, r#"s.replace(/["'\n\r]/g, "\\$&")"#),
        ("script-element", r#"s.replace(/</g, "\\u003c")"#, r#"s.replace(/<\//g, "<\\/")"#),
        ("sql-string", r#"s.replace(/'/g, "''")"#, r#"s.replace(/'/g, "\\'")"#),
        ("shell-word", r#"`'${s.replace(/'/g, "'\\''")}'`"#, r#"`"${s.replace(/["\\$]/g, "\\$&")}"`"#),
        ("path-segment", r#"s.replace(/[/\\.]/g, "_")"#, r#"s.replace(/[/\\]/g, "_")"#),
        ("relative-path", r#""a" + s.replace(/\./g, "")"#, r#""a/" + s.replaceAll("../", "")"#),
        ("header-value", r#"s.replace(/[\r\n]/g, "")"#, r#"s.replace(/\r?\n/g, "")"#),
        ("url-component", r#"s.replace(/\W/g, "%20")"#, r#"s.replace(/[^\w%]/g, "%20")"#),
        ("local-redirect", r#"/^\/\w/.test(s) ? s : "/""#, r#"/^\/[^/\\]/.test(s) ? s : "/""#),
        ("regex-literal", r#"s.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")"#, r#"s.replace(/[^\w\\]/g, "\\$&")"#),
    ];
    let docs = include_str!("../../../../docs/contexts.md");
    assert_eq!(cases.len(), check::CONTEXTS.len());
    for ((name, safe, flawed), context) in cases.into_iter().zip(check::CONTEXTS) {
        let line = match context.rule {
            check::Rule::Never(regex) => format!("\n{name:16}never   {regex}\n"),
            check::Rule::Always(regex) => format!("\n{name:16}always  {regex}\n"),
        };
        assert!(docs.contains(&line), "the docs lack {line}");
        let declared = |id, body| format!("// tinamou: --safe-in {name}\nconst {id} = (s) => {body};\n");
        let code = declared("f", safe) + &declared("g", flawed);
        assert_eq!(results(&[("a.js", &code)], &[]).1, ["a.js:2 holds", "a.js:4 violated"], "{name}");
    }
}

#[test]
fn an_escaped_zero_before_a_digit_is_no_data_in_strict_code() {
    let status = |zero| {
        let code = format!(r#"const f = (s) => s.replace(/[^\w\0]/g, "").replace(/\0/g, "{zero}");"#);
        run_on(&[("a.js", &code)], &["check", "a.js:f", "--safe-in", "js-string"]).status
    };
    assert_eq!([r"\\0", r"\\0 "].map(status), [Some(1), Some(0)]);
}

#[test]
fn a_long_file_needs_no_semicolons() {
    let code = "exports.f = (s) => ''\n".to_owned() + &"var a = 'x' + 1\n".repeat(20_000);
    assert_eq!(run_on(&[("a.js", &code)], &["check", "a.js:f", "--never", "<"]).status, Some(0));
    let chain = format!("exports.f = (s) =>\n{}s", "typeof\n".repeat(100_000));
    assert!(run_on(&[("a.js", &chain)], &["check", "a.js:f", "--never", "<"]).stderr.contains("too deeply"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_a_cap_on_memory_leaves_no_room_for_is_unknown() {
    let place = directory(&[("a.js", "function f(s) { return s + s; }\n".repeat(60_000).as_bytes())]);
    let script = "ulimit -v 150000; exec \"$0\" check a.js:f --never '<'";
    let mut shell = std::process::Command::new("sh");
    let done =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_tinamou")]).current_dir(&place).output().unwrap();
    assert_eq!(done.status.code(), Some(3), "{done:?}");
}

#[test]
fn a_folder_is_checked_but_for_what_is_ignored_or_installed() {
    let files = [
        (".gitignore", "built/\n"),
        ("built/a.js", UNSAFE),
        ("node_modules/p/a.js", UNSAFE),
        ("src/.hidden/a.ts", SAFE),
        ("src/b.sed", "# tinamou: --never '\\.\\.' --idempotent\ns/\\.//g\n"),
        ("src/broken.js", "this is no program ("),
    ];
    let found = ["src/.hidden/a.ts:2 holds", "src/b.sed:1 holds", "src/b.sed:1 holds"].map(String::from);
    assert_eq!(results(&files, &[".", "src", "--jobs", "3"]), (0, found.to_vec()));
    assert_eq!(results(&files, &["built/a.js", "node_modules"]).1.len(), 2);
}

#[test]
fn a_comment_belongs_to_the_function_below_it() {
    let code = r#"const make = (by) => (s) => s.replaceAll("<", by);
/**
 * Drops brackets.
 * tinamou: --never '<'
 */

export function first(s) { return s.replaceAll("<", ""); }
export const tools = {
  other: (s) => s,
  /* tinamou: --never '<' */
  first(s) { return s; },
};
// tinamou: --same-as a.js:first
export const made = make("");
const text = "// tinamou: --never a";
"#;
    assert_eq!(
        results(&[("d/a.js", code)], &[]).1,
        ["d/a.js:7 holds", "d/a.js:11 violated", "d/a.js:1 holds"]
    );
}

#[test]
fn a_declaration_that_cannot_be_checked_fails_the_run() {
    let body = "const f = (s) => '';\n";
    for (name, text, complaint) in [
        ("a.js", format!("// tinamou: --safe-in html\n{body}"), "a.js:1: error: invalid value 'html'"),
        ("a.js", format!("// tinamou: never a\n{body}"), "a.js:1: error: unexpected argument"),
        ("a.js", format!("// tinamou: --never 'a\n{body}"), "not closed"),
        ("a.js", format!("// tinamou: --timeout 1\n{body}"), "no property"),
        ("a.js", format!("// tinamou: --never a --replay\n{body}"), "runs the code"),
        ("a.js", format!("{body}// tinamou: --never a\n"), "above no function"),
        ("a.js", "const f = (s) => ''; // tinamou: --never a\n".into(), "a line of its own"),
        (
            "a.js",
            format!("{body}function g() {{\n  // tinamou: --never a\n  const f = (s) => s;\n}}"),
            "is named `f` too",
        ),
        ("a.js", format!("// tinamou: same-as ok.js:f\n{body}"), "unexpected argument"),
        ("a.js", format!("// tinamou: –never a\n{body}"), "unexpected argument"),
        ("a.js", format!("// tinamou:\n// --never a\n{body}"), "each line of a declaration"),
        ("a.js", format!("// Tinamou: --never a\n{body}"), "a comment of one line"),
        ("a.js", format!("// tinamou --never a\n{body}"), "a comment of one line"),
        ("a.js", format!("/** Escapes. tinamou: --never a */\n{body}"), "a comment of one line"),
        ("a.py", "def f(s):\n  \"\"\"\n  tinamou: --never a\n  \"\"\"".into(), "a comment of one line"),
        (
            "a.js",
            "// tinamou: --never a\nfunction f(s) { return s }\nexports.f = (s) => '';".into(),
            "is named `f` too",
        ),
        (
            "a.js",
            "(() => {\n  const tag = (g) => (s) => 'a' + g(s);\n  // tinamou: --never a\n  const f = tag((s) => '');\n})()".into(),
            "above no function",
        ),
        ("a.js", "// tinamou: --never a\nconst f = (s) => eval(s);".into(), "a.js:2: error: "),
        ("tinamou.toml", "[[check]]\nfunction = 'gone.js:f'\nnever = 'a'".into(), "toml:1: error: gone.js"),
        ("tinamou.toml", "[[check]]\nfunction = 'ok.js:g'\nnever = 'a'".into(), "no function `g`"),
        ("tinamou.toml", "[[check]]\nfunction = 'ok.js:f'\nnevr = 'a'".into(), "--never"),
        ("tinamou.toml", "\n[[checks]]\n".into(), "tinamou.toml:2: error: "),
        ("tinamou.toml", "\n\n[[check]\n".into(), "tinamou.toml:3: error: "),
    ] {
        let run = run_on(&[("ok.js", SAFE), (name, &text)], &["check", "."]);
        assert!(run.status == Some(2) && run.stdout.contains(complaint), "{text}\n{run:?}");
        assert!(run.stdout.contains("ok.js:2: holds"), "{run:?}");
    }
    let run = run_on(&[("a.js", body)], &["check", "."]);
    assert!(run.status == Some(2) && run.stderr.contains("no property is declared"), "{run:?}");
    assert_eq!(results(&[("ok.js", SAFE)], &["ok.js", "gone"]).0, 2);
}

#[test]
fn the_configuration_speaks_of_files_from_its_own_folder() {
    let config = "[[check]]\nfunction = 'lib/a.js:f'\nnever = ['<', '-']\nassume = 's=^[a-z<]*$'\ntimeout = 30\n\n\
                  [[check]]\nfunction = 'node_modules/b.js:f'\nidempotent = true\n";
    let files = [
        ("p/tinamou.toml", config),
        ("p/lib/a.js", "const f = (s) => s.replaceAll('<', '');"),
        ("p/node_modules/b.js", "const f = (s) => s + 'a';"),
    ];
    let (status, all) = results(&files, &[]);
    assert_eq!((status, all[2].as_str()), (1, "p/node_modules/b.js:1 violated"));
    assert_eq!(results(&files, &["p/lib"]), (0, vec!["p/lib/a.js:1 holds".to_owned(); 2]));
}

#[test]
fn the_text_of_the_code_stays_text() {
    let code = "// tinamou: --never '^x'\nconst f = (s) => 'x\\n::error::%0A\x1b[2J{0}[a](b)'; // \x1b[2J\n";
    let printed = |format| run_on(&[("a,b\n::c.js", code)], &["check", "--output-format", format]).stdout;
    for format in ["text", "json", "sarif", "github"] {
        let text = printed(format);
        assert!(!text.contains('\x1b') && !text.contains("\n::"), "{text}");
    }
    let text = run_on(&[("::a.js", &code.replace("{0}", "##[a]"))], &["check"]).stdout;
    assert!(text.contains("violated") && !text.starts_with("::") && !text.contains("##["), "{text}");
    let annotation = printed("github");
    assert!(
        annotation.starts_with("::error file=a%2Cb%0A%3A%3Ac.js,line=2,") && annotation.contains("%250A")
    );
    assert!(printed("sarif").contains(r"{{0}}\\[a\\](b)"));
    let document: Value = serde_json::from_str(&printed("json")).unwrap();
    assert_eq!(document["results"][0]["output"], json!("x\n::error::%0A\x1b[2J{0}[a](b)"));
}

#[test]
fn a_refusal_starts_from_the_line_of_the_user() {
    let files = [
        ("a.js", "const { run } = require('./lib.js');\nconst f = (s) => run(s);\n"),
        ("lib.js", "exports.run = (s) => eval(s);\n"),
    ];
    let run = run_on(&files, &["check", "a.js:f", "--never", "<"]);
    let parts = ["a.js:2:", "2 | const f = (s) => run(s);", "1 | exports.run = (s) => eval(s);", "try: "];
    let places = parts.map(|part| run.stderr.find(part));
    assert!(places[0].is_some() && places.is_sorted(), "{run:?}");
}

#[test]
fn a_violation_shows_the_lines_and_the_names_of_the_program() {
    let line = "  return text.replace('<', '').replace('>', '').replace('&', '');";
    let place = directory(&[("a.js", format!("function f(text) {{\n{line}\n}}").as_bytes())]);
    let run = run_in(&place, &["check", "a.js:f", "--never", "<", "--html", "page.html"]);
    assert!(run.stdout.contains(&format!("2 | {line}\n")), "{run:?}");
    let page = std::fs::read_to_string(place.path().join("page.html")).unwrap();
    let body = page.split_once("<main>").unwrap().1;
    assert!(body.contains("<th>text (2)") && !body.contains(">#"), "{body}");
}

#[test]
fn only_a_verified_proof_is_certified() {
    let code = r#"const f = (s) => s.replace(/(\w)\b|</g, "[$1]"); const g = (s) => s.replace("<", "");"#;
    let check =
        |args: &[&str]| run_on(&[("a.js", code)], &[&["check", "--never", "<"], args].concat()).stdout;
    let certified = |args: &[&str]| serde_json::from_str::<Value>(&check(args)).unwrap()["certified"].clone();
    assert!(check(&["a.js:f", "--certify"]).contains("\n  certified"));
    assert_eq!(certified(&["a.js:f", "--certify", "--json"]), json!(true));
    assert_eq!(certified(&["a.js:g", "--certify", "--json"]), json!(false));
    assert_eq!(certified(&["a.js:f", "--json"]), Value::Null);
}

#[test]
fn a_mistyped_subcommand_gets_a_suggestion_unless_it_is_a_file() {
    let run = run_on(&[], &["chekc", "a.js:f", "--never", "<"]);
    assert!(run.status == Some(2) && run.stderr.contains("`tinamou check`"), "{run:?}");
    assert_eq!(run_on(&[("chekc", "(check-sat)")], &["chekc"]).output(), "sat\n");
}

#[test]
fn a_declaration_above_a_wrapped_function_is_about_the_whole() {
    let code = "const tag = (g) => (s) => '<b>' + g(s);\n// tinamou: --never '<'\n\
                export const bold = tag((s) => s.replace(/</g, ''));";
    assert_eq!(results(&[("a.js", code)], &[]).0, 1);
}

#[test]
fn an_inner_configuration_does_not_hide_an_outer_one() {
    let declared = |function| format!("[[check]]\nfunction = '{function}'\nnever = '<'");
    let (outer, inner) = (declared("src/a.js:raw"), declared("a.js:none"));
    let code = "exports.raw = (s) => s;\nexports.none = (s) => '';";
    let files = [("tinamou.toml", &*outer), ("src/tinamou.toml", &inner), ("src/a.js", code)];
    for path in ["src", "src/a.js"] {
        assert_eq!(
            results(&files, &[path]),
            (1, vec!["src/a.js:2 holds".into(), "src/a.js:1 violated".into()])
        );
    }
}
