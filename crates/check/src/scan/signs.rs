//! How to tell that a function is meant to protect a context.
//!
//! Most functions that change a dangerous letter do so for another purpose. So a flaw is only looked
//! for where the function treats the letter in the context's own way, or is named for the job.

use crate::contexts::Rule::{self, Always, Never};

pub struct Signs {
    pub context: &'static str,
    /// Inputs that break the context if they are left alone.
    pub threats: &'static [&'static str],
    /// Inputs that get past the usual mistakes. They are tried before the solver, being cheaper and easier to read.
    pub tricks: &'static [&'static str],
    /// The input of a flaw contains a match. This leaves out markup that the function writes on purpose.
    pub carrier: &'static str,
    /// A name that matches promises the whole context, if the function disarms one of the threats.
    pub name: &'static str,
    /// What the name promises, if that is less than the context's rule.
    pub promise: Option<Rule>,
    /// A name that matches says that the function is made for another place.
    pub foreign: Option<&'static str>,
    pub defences: &'static [Defence],
}

pub struct Defence {
    /// Inputs, each with what its output matches. A call that throws has the empty output.
    pub treats: &'static [(&'static str, &'static str)],
    /// What such a function is then expected to achieve, which is a part of the context's rule.
    /// `None` for all of it.
    pub goal: Option<Rule>,
}

const fn defence(treats: &'static [(&'static str, &'static str)], goal: Rule) -> Defence {
    Defence { treats, goal: Some(goal) }
}

/// Escapers for LDAP, CSS and shells put a backslash before quotes too, and before much else.
const KEEPS_COMMA: (&str, &str) = ("q,;z", "^q,;z$");
const DROPS_PARENTS: &[(&str, &str)] = &[("q/../z", "^/?q/[/_]*z$"), ("q/z", "^/?q/z$")];

/// In the order of the contexts.
pub const SIGNS: &[Signs] = &[
    Signs {
        context: "html-text",
        threats: &["q<z", "q<b>z", "q<script>z</script>"],
        tricks: &["<<script>", "<SCRIPT>", "<scr<script>ipt>", "<scr<script></script>ipt>"],
        carrier: "<",
        name: "(?i)^_*(?:(?:escape|encode)_?(?:html|xml)|(?:html|xml)_?(?:escape|encode))$",
        promise: None,
        foreign: None,
        defences: &[
            // One that lets other tags through may have a list of harmless ones.
            defence(&[("q<z", "(?i)^q&(?:lt|#0*60|#x0*3c);z$")], Never("(?i)<script")),
            defence(&[("q<script>z</script>q", r"^q\s*z?\s*q$"), ("q/z", "^q/z$")], Never("(?i)<script")),
            defence(&[("q<script>z", r"^q\s*z$"), ("q/z", "^q/z$")], Never("(?i)<script")),
        ],
    },
    Signs {
        context: "html-attribute",
        threats: &["q\"z", "q'z"],
        tricks: &["\"", "'", "\"\"", "''"],
        carrier: "[\"']",
        name: r"(?i)^(?!.*(?:double|single|selector|css))(?:\w*(?:escape|encode|saniti[sz]e)\w*attr|\w*attr\w*(?:escape|encode))",
        promise: None,
        foreign: None,
        defences: &[
            defence(&[("q\"z", "(?i)^q&(?:quot|#0*34|#x0*22);z$")], Never("\"")),
            defence(&[("q'z", "(?i)^q&(?:apos|#0*39|#x0*27);z$")], Never("'")),
        ],
    },
    Signs {
        context: "js-string",
        threats: &["q\"z", "q'z", "qz\\", "q\nz"],
        tricks: &["\"\"", "''", "\\\"", "\\'"],
        carrier: r#"["'\\\r\n]"#,
        name: "(?i)escape_?(?:js|javascript)(?:_?str|$)|(?:js|javascript)_?(?:string_?)?escape",
        promise: None,
        foreign: Some("(?i)shell"),
        defences: &[
            defence(&[("q\"z", r#"^q\\"z$"#), KEEPS_COMMA], Always(r#"^(?:[^\\"]|\\[^])*$"#)),
            defence(&[("q'z", r"^q\\'z$"), KEEPS_COMMA], Always(r"^(?:[^\\']|\\[^])*$")),
            defence(&[("q\"z", r#"^"q\\"z"$"#)], Never(r#"^"(?:[^\\"]|\\[^])*(?:"[^]|\\"$)"#)),
            defence(&[("q'z", r"^'q\\'z'$")], Never(r"^'(?:[^\\']|\\[^])*(?:'[^]|\\'$)")),
        ],
    },
    Signs {
        context: "script-element",
        threats: &["q</script>z", "q<!--z"],
        tricks: &["</script></script>", "</SCRIPT>", "</script >"],
        carrier: "<",
        name: "(?i)escape_?(?:inline_?)?script",
        promise: None,
        foreign: None,
        defences: &[defence(
            &[("q</script>z", r"(?i)q(?:<\\/|\\u003c|\\x3c|<\\u002f)"), ("q/z", "q/z")],
            Never("(?i)</script"),
        )],
    },
    Signs {
        context: "sql-string",
        threats: &["q'z"],
        tricks: &["a'b'c"],
        carrier: "'",
        // MySQL's escapers have such names too, and are right to use backslashes.
        name: "[]",
        promise: None,
        foreign: None,
        defences: &[
            Defence { treats: &[("q'z", "^q''z$")], goal: None },
            defence(&[("q'z", "^'q''z'$")], Never("^'(?:[^']|'')*'[^']")),
        ],
    },
    Signs {
        context: "shell-word",
        threats: &["q z", "q;z", "q'z", "q$(z)"],
        tricks: &["';id;'", "'';id;'", "$(id)", "`id`", "a;id", "a|id", "a>b", "a b"],
        carrier: r"\W",
        name: "(?i)(?:escape|quote)_?(?:for_?)?(?:shell|sh$|bash)|(?:shell|^sh|bash)_?(?:escape|quote)",
        promise: None,
        foreign: Some("(?i)shell_?(?:cmd|command)$"),
        defences: &[
            Defence { treats: &[("q'z", r#"^'q'(?:\\'|"'")'z'$"#)], goal: None },
            // An escaper for CSS or for patterns treats the dot too.
            Defence { treats: &[("q z", r"^q\\ z$"), ("q;z", r"^q\\;z$"), ("q.z", r"^q\.z$")], goal: None },
        ],
    },
    Signs {
        context: "path-segment",
        threats: &["q/z", "q\\z", "../qz", ".."],
        tricks: &["..", "a/b/c"],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|secure|clean|valid)\\w*(?:file_?name|segment)|file_?name\\w*saniti",
        // Code that uses its platform's library is right to pass a backslash where that is no separator.
        promise: Some(Never(r"/|^\.\.$")),
        foreign: None,
        defences: &[],
    },
    Signs {
        context: "relative-path",
        threats: &["../qz", "q/../z", "/qz"],
        tricks: &["....//a", "../../a", "..././a"],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|secure)\\w*path$",
        promise: Some(Never(r"^/|(?:^|/)\.\.(?:/|$)")),
        foreign: None,
        // A new `../` shows the flaw better than a last `..` does.
        defences: &[
            defence(DROPS_PARENTS, Never(r"(?:^|/)\.\./")),
            defence(DROPS_PARENTS, Never(r"(?:^|/)\.\.$")),
        ],
    },
    Signs {
        context: "header-value",
        threats: &["q\r\nz", "q\nz", "q\rz"],
        tricks: &["a\r\nb\r\nc", "a\r\r\n\nb", "a\rb", "a\nb"],
        carrier: r"[\r\n]",
        name: "(?i)(?:saniti[sz]e|safe|clean|escape|strip|remove)\\w*(?:header|crlf)|header\\w*(?:saniti|safe)",
        promise: None,
        foreign: None,
        defences: &[defence(&[("q\r\nz", "^qz$"), ("q z", "^q z$")], Never(r"\r\n"))],
    },
    Signs {
        context: "url-component",
        threats: &["q&z", "q#z", "q z"],
        tricks: &["a&b&c", "a#b"],
        carrier: r"\W",
        name: "(?i)(?:escape|encode)_?(?:ur[il]_?component|(?:query_?)?param$)",
        promise: None,
        foreign: None,
        // A character reference is written on purpose, for a URL inside HTML.
        defences: &[defence(&[("q&z", "^q%26z$")], Never(r"(?:^|[^&])#|&(?!#?\w+;)"))],
    },
    Signs {
        context: "local-redirect",
        threats: &["//qz.example", "https://qz.example", "/\\qz.example"],
        tricks: &["/\\example.com", "/\t/example.com"],
        carrier: "[^]",
        name: "(?i)(?:saniti[sz]e|safe|local|clean|valid)\\w*(?:redirect|next|return_?(?:to|url))",
        promise: None,
        foreign: None,
        defences: &[Defence {
            treats: &[("/qz/qz", "^/qz/qz$"), ("//qz.example", "^[/#]?$"), ("https://qz.example", "^[/#]?$")],
            goal: None,
        }],
    },
    Signs {
        context: "regex-literal",
        threats: &["q.z", "q*z", "q(z", "q\\"],
        tricks: &["a(", "a[", "a|b", "a+", "a{1}", "^a$", "a\\", "a.."],
        carrier: r"\W",
        name: "(?i)(?:escape|quote)_?(?:string_?)?reg_?exp?$|reg_?exp?_?(?:escape|quote)",
        promise: None,
        foreign: None,
        defences: &[Defence {
            // An escaper for Markdown treats the underscore too, and one for CSS a first digit.
            treats: &[("q.z", r"^q\\\.z$"), ("q*z", r"^q\\\*z$"), ("q?z", r"^q\\\?z$"), ("1_z", "^1_z$")],
            goal: None,
        }],
    },
];
