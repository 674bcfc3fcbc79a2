//! A declaration is about the function that it stands above, or fails the run.

use crate::repository::run_on;

const PASSING: (&str, &str) = ("ok.js", "// tinamou: --never '<'\nexport const f = (s) => '';\n");
const HELPERS: &str = "const tagged = (inner) => (s) => '<i>' + inner(s);\n";

/// `@` stands for a declaration that no output has a `<`.
#[track_caller]
fn assert_ends(name: &str, code: &str, status: i32, told: &str) {
    let (helpers, opener) =
        if name.ends_with("js") || name.ends_with("ts") { (HELPERS, "//") } else { ("", "#") };
    let code = helpers.to_owned() + &code.replace("@\n", &format!("{opener} tinamou: --never '<'\n"));
    let run = run_on(&[PASSING, (name, &code)], &["check", "."]);
    assert!(run.status == Some(status) && run.stdout.contains(told), "{code}\n{run:?}");
}

#[test]
fn a_part_of_the_definition_is_not_proved_in_its_place() {
    for code in [
        "export const all = {\n  @\n  'a-b': tagged((s) => ''),\n};",
        "export const all = {\n  @\n  inner: tagged((s) => ''),\n};",
        "export class A {\n  @\n  static g = tagged((s) => '');\n}",
    ] {
        assert_ends("a.js", code, 1, "violated");
    }
    for code in [
        "@\nexports['a'] = tagged((s) => '');",
        "const kept = {}, keep = (f) => kept.g = tagged(f);\n@\nkeep((s) => '');",
        "export class A {\n  static g = (s) => '';\n  @\n  g = tagged((s) => '');\n}",
    ] {
        assert_ends("a.js", code, 2, "above no function");
    }
    assert_ends(
        "a.js",
        "const raw = (s) => s;\n@\nexport const g = Object.assign(raw, { h: (s) => '' });",
        1,
        "output of g",
    );
    let method = "function A() {}\nA.g = (s) => '';\n@\nA.prototype.g = tagged(A.g);";
    assert_ends("a.js", method, 1, "violated: an output of A.prototype.g");
}

#[test]
fn one_closure_does_not_stand_for_all_that_a_factory_makes() {
    let uses = "export const a = without(/</g), b = without(/>/g);";
    let direct = format!("function without(bad) {{\n  @\n  return (s) => s.replace(bad, '');\n}}\n{uses}");
    assert_ends("a.js", &direct, 2, "several functions");
    let named = format!(
        "function without(bad) {{\n  function g(s) {{ return s.replace(bad, '') }}\n  return g;\n}}\n{uses}"
    );
    let run = run_on(&[("a.js", &named)], &["check", "a.js:g", "--never", "<"]);
    assert!(run.status == Some(2) && run.stderr.contains("makes another one"), "{run:?}");
}

#[test]
fn the_first_line_of_code_counts_even_if_it_looks_like_a_comment() {
    let safe = "\nexport const safe = (s) => '';";
    assert_ends("a.js", &format!("@\n/* why */ export const g = (s) => s;{safe}"), 1, "output of g");
    assert_ends(
        "a.js",
        &format!("/*\ntinamou: --never '<'\n*/ export const g = (s) => s;{safe}"),
        1,
        "output of g",
    );
    assert_ends("a.js", "export class A {\n  @\n  #g = (s) => s;\n  h(s) { return '' }\n}", 2, "above no");
    let nested = "def at(text):\n    return lambda f: f\nif at:\n    @\n    @at('(')\n    def g(s):\n        return s\n\
                  def h(s):\n    return ''";
    assert_ends("a.py", nested, 2, "above no");
}

#[test]
fn fields_methods_and_scripts_can_be_declared() {
    assert_ends(
        "a.ts",
        "export class A {\n  @\n  readonly g = (s: string): string => s;\n}",
        1,
        "output of A.g",
    );
    assert_ends("a.js", "export class A {\n  @\n  call(s) { return s }\n}", 1, "output of A.call");
    let heir =
        "class A { static g(s) { return '' } }\nexport class B extends A {\n  @\n  g(s) { return s }\n}";
    assert_ends("a.js", heir, 1, "output of B.g");
    assert_ends("tidy", "#!/bin/sed -f\n@\ns/a/b/\n", 1, "tidy:1: violated");
    assert_ends("tool", "#!/usr/bin/env python3\n@\ndef g(s):\n    return s\n", 1, "tool:3: violated");
}

#[test]
fn a_namesake_is_not_proved_in_its_place() {
    for (name, code) in [
        ("a.js", "export * from './ok.js';\n@\nfunction f(s) { return s }"),
        ("a.js", "@\nlet g = (s) => s;\ng = (s) => '';"),
        ("a.js", "@\nlet g = tagged(String);\ng = (s) => '';"),
        (
            "a.js",
            "(() => {\nfunction g(s) { return '' }\n})();\n(() => {\n@\nfunction g(s) { return s }\n})();",
        ),
        ("a.js", "export class A {\n  constructor() { this.g = (s) => '' }\n  @\n  g(s) { return s }\n}"),
        ("a.py", "@\ndef g(s):\n    return s\nif g:\n    def g(s):\n        return ''"),
        ("a.py", "@\n@staticmethod\ndef escape(s):\n    return s\nfrom html import escape"),
    ] {
        assert_ends(name, code, 2, "another function is named");
    }
    let fixed = "import functools\n@\ndef g(s, on=False):\n    return '' if on else s\ng = functools.partial(g, on=True)";
    assert_ends("a.py", fixed, 2, "another function is named");
    let fallback = "try:\n    from html import escape\nexcept ImportError:\n    @\n    escape = lambda s: s";
    assert_ends("a.py", fallback, 2, "above no function");
}

#[test]
fn comments_are_those_that_the_parser_sees() {
    let both = "@\nexport const g = (s) => s;\n/** Other. */\nexport const h = (s) => '';";
    assert_ends("a.js", &format!("const rules = `\n/* /index.html\n`;\n{both}"), 1, "output of g");
    assert_ends("a.js", "/* a */ /**\n * tinamou: --never '<'\n */\nconst g = (s) => s;", 1, "output of g");
    assert_ends("a.js", "/*\n@\nfunction old(s) { return s }\n*/\nconst g = (s) => '';", 2, "commented out");
    assert_ends("a.js", "const example = `\n@\n`;", 0, "1 property");
}

#[test]
fn types_and_line_breaks_do_not_hide_the_function() {
    for code in [
        "export class A {\n  @\n  static g: Map<A, A> | null = (s: string) => s;\n}",
        "export class A {\n  @\n  g(s: string): string;\n  g(s: string) { return s }\n}",
        "export const all = {\n  @\n  g:\n    ((s: string) => s) as unknown,\n};",
        "(() => {\n  var n = 1\n  @\n  , g = (exports.g = (s: string) => s);\n})();",
        "const all = {\n  @\n  g(s: string) { return s },\n};\nexport const a = tagged(all.g), b = tagged(String);",
        "@\nfunction g(s: string) { return s }\nfor (const g of [String]) g(1);",
    ] {
        assert_ends("a.ts", code, 1, "g matches");
    }
}

#[test]
fn a_slip_in_a_declaration_is_an_error() {
    for comment in [
        "/** It's safe. tinamou: --never a */",
        "/*\nSafe; tinamou: --never a\n*/",
        "// eslint-disable-line // tinamou: --never a",
        "// tinamou safe-in html-text",
        "// tinamou --saf-in html-text",
        "// Escapes \" too. tinamou: --never a",
        "// tinamou: --never a\n//   --assume s=a",
        "// tinamuo: --never a",
        "// tinamou: check --never a",
        "// tinamou check --never a",
        "// tinamou: safein html-text",
        "// tinamou --assume s=a --never a",
        "// tinamou: --never a\n//   --never b",
        "// tinamou: --never a #--never b",
        "const q = /'/; // tinamou: --never a",
    ] {
        assert_ends("a.js", &format!("{comment}\nconst g = (s) => '';"), 2, ": error: ");
    }
    assert_ends("a.py", "def g(s):\n    \"\"\"tinamou: --never a\"\"\"\n    return ''", 2, "one line");
}

#[test]
fn to_speak_of_declarations_is_no_error() {
    let code = "// Write `// tinamou: --never a` above it.\n// Run tinamou check a.js:g --never a\n\
                // tinamou: a solver\n// For tinamou: always keep it.\nconst example = '// tinamou: --never a', tools = { tinamou: 1 };\n\
                // tinamou: --never a # since it is empty\nconst g = (s) => '';";
    assert_ends("a.js", code, 0, "2 proved");
}

#[test]
fn an_entry_of_the_configuration_has_the_whole_name() {
    let code = "export const old = { g: (s) => '', 'a:b': (s) => '' };";
    let status = |name| {
        let config = format!("[[check]]\nfunction = 'a.js:{name}'\nnever = '<'");
        run_on(&[("a.js", code), ("tinamou.toml", &config)], &["check"]).status
    };
    assert_eq!(["g", "old.g", "old.a:b"].map(status), [2, 0, 0].map(Some));
    let misspelt = "[[check]]\nfunction = 'a.js:old.g'\nnevr = '<'";
    assert!(run_on(&[("tinamou.toml", misspelt)], &["check"]).stdout.starts_with("tinamou.toml:3: "));
}

#[test]
fn what_one_user_hides_from_git_is_checked() {
    let files =
        [PASSING, (".git/info/exclude", "b/\n"), ("b/a.js", "// tinamou: --never a\nconst g = (s) => s;")];
    assert_eq!(run_on(&files, &["check"]).status, Some(1));
}

#[test]
fn a_proof_says_what_may_take_the_place_of_the_function() {
    let told = |name: &str, code: &str| {
        run_on(&[(name, code)], &["check", &format!("{name}:g"), "--never", "<"]).stdout
    };
    let opened = "Object.assign(exports, require('node:querystring'));";
    let private = "function g(s) { return '' }\n";
    assert!(!told("a.cjs", &format!("{private}exports.g = (s) => s;\n{opened}")).contains("holds"));
    assert!(told("a.cjs", &format!("{private}{opened}")).contains("have no other `g`"));
    let live = "export let g = (s) => '';\nfunction set(h) { g = h }\nexport const use = (h) => set(h);";
    assert!(told("a.js", live).contains("no call replaces `g`"));
    let rebound = "def g(s):\n    global g\n    g = str\n    return ''";
    assert!(told("a.py", rebound).contains("no call replaces `g`"));
    assert!(
        told("a.py", "def g(s, raw):\n    return s if raw is True else ''").contains("`raw` is a string")
    );
}
